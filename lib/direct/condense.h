/* Eliminates the inner unknowns of a subdomain from K = S + B^T Gamma B, with its rows and
 * columns scaled to bring the entries near 1. */
#ifndef PDWG_DIRECT_CONDENSE_H
#define PDWG_DIRECT_CONDENSE_H

#include "direct/plan.h"

typedef struct {
    int version;  /* which of the subdomain's */
    bool repeats; /* a cell may list an unknown twice, as its own periodic neighbour */
    double gamma;
    double shift;        /* each diagonal entry grows by this share of itself */
    const double *scale; /* as a vector of all subdomains */

    /* Scratch. A "matrix" here has pdwg_front_storage entries for the largest cell with its rows.
     */
    void *stack;             /* the plan's stack_size, and two matrices */
    double *rows, *matrices; /* a matrix each */
    int *position;           /* twice the subdomain's size */
} pdwg_condenser;

/* The code for one precision, in which the factor and the interface's matrix are kept too. */
typedef struct {
    size_t entry_size;

    /* Fills plan->factor, and writes the upper triangle of what remains of K, row by row, to
     * `interface`. False if a pivot is not positive. */
    bool (*condense)(const pdwg_plan *plan, const pdwg_condenser *condenser, void *interface);

    /* The two halves of a solve with K, in place; between them the interface is solved for, and the
     * rest is by rank. `scratch` is 4 longer than the subdomain's vector. */
    void (*forward)(const pdwg_plan *plan, double *x, double *scratch);
    void (*backward)(const pdwg_plan *plan, double *x, double *scratch);
} pdwg_condensation;

extern const pdwg_condensation pdwg_double_condensation, pdwg_single_condensation;

#endif
