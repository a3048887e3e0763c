/* Whether a solution of det D2u = f is convex. */
#ifndef PDWG_NONLINEAR_CONVEXITY_H
#define PDWG_NONLINEAR_CONVEXITY_H

#include "equation/coefficients.h"

/* Warns if g allows no convex solution, or if u is clearly not convex. If it `may_be_steep`, since
 * f is not 0, it also warns of the infinite slope at the flat sides of a solid with an affine g. */
pdwg_status pdwg_review_convexity(const pdwg_coefficients *coefficients, const pdwg_function *u,
                                  bool may_be_steep);

#endif
