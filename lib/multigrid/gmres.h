/* GMRES in single precision, preconditioned from the left by a cycle. The residual that it
 * minimises is therefore close to the error. */
#ifndef PDWG_MULTIGRID_GMRES_H
#define PDWG_MULTIGRID_GMRES_H

#include "multigrid/cycle.h"

/* The most steps of one run, which the outer iteration restarts, and the fewest that tell its rate.
 */
#define PDWG_GMRES_STEPS 24
#define PDWG_GMRES_TRIAL 8

typedef struct {
    const pdwg_cycle *cycle;
    float *right_side;
    float *basis[PDWG_GMRES_STEPS + 1]; /* pages are touched only as far as the steps go */
    double *partial;                    /* a few numbers for each chunk of a vector */

    /* With a constant, the matrix gains t0 t1^T + t1 t0^T. The images are M t1 and M t0. */
    float *terms[2], *images[2];

    double start; /* the norm of the first residual */
    int steps;
    double reduction; /* of the residual, by those steps */
} pdwg_gmres;

/* All three are collective. */
pdwg_status pdwg_gmres_create(pdwg_arena *arena, const pdwg_cycle *cycle, pdwg_gmres *gmres);

/* Applies the cycle to the right side, and gives the largest entry of that first guess. */
pdwg_status pdwg_gmres_start(pdwg_gmres *gmres, double *size);

/* Leaves x in basis[0]. It stops when the residual has shrunk by `goal`, or by less than `slowest`
 * a step. `done` is the progress to report. */
pdwg_status pdwg_gmres_solve(pdwg_gmres *gmres, double goal, double slowest, double done);

#endif
