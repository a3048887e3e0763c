/* How fast the worst mode grows under implicit steps in time. A mode that gains 1e-5 in a step
 * would not show in a run of any practical length, so this finds the eigenvalues of the step. */
#ifndef TESTS_SUPPORT_GROWTH_H
#define TESTS_SUPPORT_GROWTH_H

#include <pdwg/pdwg.h>

/* log(spectral radius) / dt. Both are negative for a stable step, and near the operator's highest
 * eigenvalue for an accurate one. */
typedef struct {
    double euler, bdf2;
} growth_rates;

/* For the loop that users write: it sets c = -1 / span and f = -past / span in `equation`, whose
 * boundary data must be 0. The span is dt for Euler, and 2 dt / 3 for BDF2. */
pdwg_status measure_growth(const pdwg_space *space, pdwg_coefficients *equation, double span,
                           growth_rates *rates);

#endif
