/* The equation, its data and the exact solution that the flags describe. */
#ifndef SRC_PROBLEM_PROBLEM_H
#define SRC_PROBLEM_PROBLEM_H

#include "problem/domain.h"

/* Starts as zeros. An expression that was not given is NULL; the domain's scope owns the others. */
typedef struct problem_data {
    const command_options *options;
    domain_data domain;
    pdwg_coefficients *coefficients;
    expression *exact[NORMS];
    expression *start;              /* Newton's first iterate, or the value at t = 0 */
    expression *source;             /* of the density */
    double probes[MAX_REPEATS * 3]; /* points of the mesh */
} problem_data;

/* Loads the unrefined mesh and, unless the command is `mesh`, all the rest. Reports a fault. */
bool problem_load(problem_data *problem, const command_options *options);
void problem_release(problem_data *problem);

/* A pdwg_operator whose context is an expression in u. It gives no derivatives. */
int problem_operator(void *context, const pdwg_points *points, const pdwg_derivatives *out);

#endif
