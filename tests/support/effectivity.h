/* Problems on which a plain residual estimate is wrong by orders of magnitude. */
#ifndef TESTS_SUPPORT_EFFECTIVITY_H
#define TESTS_SUPPORT_EFFECTIVITY_H

#include "support/problems.h"

typedef enum {
    HARD_DRIFT,      /* a = 1e-8 I and b = (1, 0.6), with u = sin(x + 2y) on the unit square */
    HARD_REACTION,   /* the same with b = 0 and c = -1 */
    HARD_UNRESOLVED, /* u = exp(-pi x) sin(pi y) on (0, 1000) x (0, 1) */
    HARD_ALIGNED,    /* u = sin(3x / 1000) there */
    HARD_ESTIMATES
} hard_estimate;

/* The estimate over the H2 error, on a box of 8 x 8 cubes or their simplices. In 3D the box is one
 * cube deep. */
pdwg_status measure_effectivity(hard_estimate kind, int dimension, bool cubes,
                                element_choice element, double *ratio);

#endif
