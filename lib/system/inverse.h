/* An approximate inverse of the matrix [S B^T; B -D], which is all that the outer iteration needs
 * of a direct factor or of a multigrid cycle. */
#ifndef PDWG_SYSTEM_INVERSE_H
#define PDWG_SYSTEM_INVERSE_H

#include "system/system.h"

typedef struct {
    const pdwg_system *system;
    const void *state;

    /* Turns a residual into a correction, in place, and may spoil the vector's entry for kappa. If
     * the system has a constant, the matrix is singular or nearly so, and this must invert a
     * regular one near it. `scratch` has pdwg_scratch_size numbers for each worker. Collective. */
    pdwg_status (*apply)(const void *state, double *x, double *scratch);

    /* How much too stiff round-off may make it in its worst mode, next to that mode's energy. */
    double distortion;
    bool stale; /* it was made for an earlier B */
} pdwg_inverse;

#endif
