/* What a converged iterate must still be checked for. */
#ifndef PDWG_NONLINEAR_REVIEW_H
#define PDWG_NONLINEAR_REVIEW_H

#include "space/function.h"

/* How many times larger u is than its variation. 1 unless that ratio is large enough to matter and
 * the variation stands clear of round-off. */
double pdwg_offset_ratio(const pdwg_function *u);

/* Warns if a constant in u has cost the digits that its second derivatives need. `round_off` is
 * that of the residual. */
pdwg_status pdwg_review_offset(const pdwg_function *u, double round_off);

/* Warns if u is clearly not convex. */
pdwg_status pdwg_review_convexity(const pdwg_function *u);

#endif
