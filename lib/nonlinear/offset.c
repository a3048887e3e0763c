#include "nonlinear/offset.h"

#include "base/vector.h"

#include <float.h>

#define LARGE_OFFSET 1e3 /* below it, the default tolerance leaves 7 digits of the variation */
#define NOISE 1e-9       /* the most that linear solves leave in a constant solution */
#define SPOILT 0.02      /* round-off in the Hessian, over its size */

double pdwg_offset_ratio(const pdwg_function *u, bool must_vary)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (pdwg_index i = 0; i < u->space->first_face_dof; i++)
        if (pdwg_carries_constant(u->space, i)) {
            low = PDWG_MIN(low, u->values[i]);
            high = PDWG_MAX(high, u->values[i]);
        }
    double size = fmax(fabs(low), fabs(high));
    double ratio = high > low ? size / (high - low) : size > 0 ? INFINITY : 1;
    if (!(ratio > LARGE_OFFSET) || (!must_vary && ratio * NOISE > 1))
        return 1;
    return fmin(ratio, 1 / DBL_EPSILON);
}

pdwg_status pdwg_review_offset(double ratio, double round_off)
{
    if (ratio == 1 || round_off * ratio < SPOILT)
        return PDWG_OK;
    return pdwg_warn("u is %.0e times as large as its variation, so round-off spoils its second "
                     "derivatives and the result may be inaccurate; subtract a constant from g",
                     ratio);
}
