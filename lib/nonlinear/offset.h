/* A large constant in u, which takes up the digits that its second derivatives need. */
#ifndef PDWG_NONLINEAR_OFFSET_H
#define PDWG_NONLINEAR_OFFSET_H

#include "space/function.h"

/* How many times larger u is than its variation. 1 unless that ratio is large enough to matter and
 * the variation is no mere noise, as it cannot be if the equation says that u `must_vary`. */
double pdwg_offset_ratio(const pdwg_function *u, bool must_vary);

/* Warns if a constant in u has cost the digits that its second derivatives need. `round_off` is
 * that of the residual. */
pdwg_status pdwg_review_offset(double ratio, double round_off);

#endif
