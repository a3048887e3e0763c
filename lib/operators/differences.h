/* Finite differences for the derivatives that a user's operator does not give. */
#ifndef PDWG_OPERATORS_DIFFERENCES_H
#define PDWG_OPERATORS_DIFFERENCES_H

#include "operators/operator.h"

typedef struct {
    pdwg_operator callback;
    void *context;
    unsigned gives;
} pdwg_user_operator;

static inline pdwg_status pdwg_call_operator(const pdwg_user_operator *user,
                                             const pdwg_points *points, const pdwg_derivatives *out)
{
    return pdwg_check_callback("the operator", points, user->callback(user->context, points, out));
}

/* Completes `out`, which holds what the operator gave at these points. */
pdwg_status pdwg_difference_operator(const pdwg_user_operator *user, const pdwg_points *points,
                                     const pdwg_derivatives *out);

#endif
