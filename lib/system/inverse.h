/* An approximate inverse of the matrix [S B^T; B -D], which is all that the outer iteration needs
 * of a direct factor or of a multigrid cycle. */
#ifndef PDWG_SYSTEM_INVERSE_H
#define PDWG_SYSTEM_INVERSE_H

#include "system/system.h"

/* What the outer iteration and an inverse that iterates too tell each other, around each step. */
typedef struct {
    double tolerance, size; /* errors are relative to `size`, or to the step if that is larger */
    double last_step;       /* the largest entry of the step before, or 0 */
    double enough;          /* a gain that will do whatever the tolerance, or 0 */
    double done;            /* the progress to report */
    double gain;            /* the answer: the error that remains, relative to the step */
} pdwg_demand;

typedef struct {
    const pdwg_system *system;
    void *state;

    /* Turns a residual into a correction, in place, and may spoil the vector's entry for kappa. If
     * the system has a constant, the matrix is singular or nearly so, and this must invert a
     * regular one near it. `scratch` has pdwg_scratch_size numbers for each worker. Collective. */
    pdwg_status (*apply)(void *state, double *x, double *scratch);

    /* How much too stiff round-off may make it in its worst mode, next to that mode's energy. */
    double distortion;
    bool stale;          /* it was made for an earlier B */
    pdwg_demand *demand; /* NULL if its accuracy is fixed */
} pdwg_inverse;

#endif
