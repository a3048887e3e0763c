/* Solves the system by passes: true residual, approximate inverse, update. */
#ifndef PDWG_SOLVER_ITERATION_H
#define PDWG_SOLVER_ITERATION_H

#include "direct/factor.h"

typedef struct {
    const double *data;  /* as system->data */
    double *x;           /* a vector with the guess and the fixed values, then the solution */
    double *z, *scratch; /* a vector, and pdwg_scratch_size numbers for each worker */
    double tolerance;
    double least_size; /* errors are relative to x, or to this if it is larger */
    int pass_limit;

    int passes;
    double residual;
} pdwg_passes;

/* Collective. If the passes will not converge within their limit, PDWG_ERROR_SINGULAR. */
pdwg_status pdwg_run_passes(const pdwg_factor *factor, pdwg_passes *run);

/* Sets run->z to the residual of run->x. */
pdwg_status pdwg_compute_residual(const pdwg_system *system, pdwg_passes *run);

/* The largest entry of a vector, in units of u. Collective. */
double pdwg_vector_size(const pdwg_system *system, const double *x);

#endif
