/* The mesh that the flags describe. Each call reports its own failure. */
#ifndef SRC_PROBLEM_DOMAIN_H
#define SRC_PROBLEM_DOMAIN_H

#include "expression/expression.h"
#include "options/options.h"

/* Starts as zeros, and must not move. */
typedef struct domain_data {
    pdwg_mesh *mesh;
    int dimension; /* of the problem: 1 on a strip */
    double width;  /* of a strip; otherwise 1 */
    expression_scope scope;
} domain_data;

/* Reads or builds it, unrefined. Refuses if the refinements to come would pass PDWG_MAX_CELLS. */
bool domain_load(domain_data *domain, const command_options *options);
void domain_release(domain_data *domain);

/* Replaces the mesh by its uniform refinement, `times` over. */
bool domain_refine(domain_data *domain, const command_options *options, int times);

/* The box around the vertices. Entries past the mesh's dimension are 0. */
void domain_bounds(const pdwg_mesh *mesh, double low[3], double high[3]);

#endif
