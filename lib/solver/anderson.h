/* Anderson acceleration of the iteration x += z. On a linear problem it finds the iterates of
 * GMRES, but from true residuals, so the round-off of an approximate inverse does not limit its
 * accuracy.
 */
#ifndef PDWG_SOLVER_ANDERSON_H
#define PDWG_SOLVER_ANDERSON_H

#include "system/system.h"

#define PDWG_ANDERSON_DEPTH 24

typedef struct {
    pdwg_arena arena;
    const pdwg_system *system;
    double scale; /* of the solution, to keep inner products in range */
    bool primed;
    double *last_z, *last_step;
    int count;
    /* Orthonormal changes of z, and the changes of x + z that go with them. */
    double *z_change[PDWG_ANDERSON_DEPTH], *x_change[PDWG_ANDERSON_DEPTH];
} pdwg_anderson;

/* Replaces z by the step to take. Collective. */
pdwg_status pdwg_anderson_improve(pdwg_anderson *history, double *z);

#endif
