/* The outer iteration: true residual, approximate inverse, update. With the Cholesky form it is the
 * augmented Lagrangian (Uzawa) iteration, and with any other inverse it is iterative refinement. */
#ifndef PDWG_SOLVER_ITERATION_H
#define PDWG_SOLVER_ITERATION_H

#include "system/inverse.h"

typedef struct {
    const double *data;  /* a right-hand side, as system->data */
    double *x;           /* a vector with the guess and the fixed values, then the solution */
    double *z, *scratch; /* a vector, and pdwg_scratch_size numbers for each worker */
    double tolerance;
    double least_size; /* errors are relative to x, or to this if it is larger */
    double misfit;     /* an inverse that iterates too may stop once |F - B u| is below this */
    int limit;         /* on the steps */
    bool rough; /* a few digits will do, so neither the residual nor a second start is tried */

    int steps;
    double residual;
} pdwg_iteration;

/* Collective. If it will not converge within its limit, PDWG_ERROR_SINGULAR. */
pdwg_status pdwg_iterate(const pdwg_inverse *inverse, pdwg_iteration *run);

/* The largest entry of a vector, in units of u. Collective. */
double pdwg_vector_size(const pdwg_system *system, const double *x);

#endif
