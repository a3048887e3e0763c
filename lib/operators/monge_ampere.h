/* What the Monge-Ampere and transport operators share. */
#ifndef PDWG_OPERATORS_MONGE_AMPERE_H
#define PDWG_OPERATORS_MONGE_AMPERE_H

#include "operators/spectrum.h"

/* The tangent of t(H, f), the lowest root of det(H - t I) = f >= 0. Writes a = dt/dH, which has
 * trace 1, and returns m = -f dt/df. Then t = a:H - dimension m. Where f = 0, `a` is the limit: the
 * projector on the lowest eigenspace. But `a` keeps its eigenvalues at `rounding` or above,
 * which changes t only where H is far from isotropic. */
double pdwg_monge_ampere_tangent(int dimension, const pdwg_spectrum *hessian, double f,
                                 double rounding, double *a);

#endif
