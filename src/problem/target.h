#ifndef SRC_PROBLEM_TARGET_H
#define SRC_PROBLEM_TARGET_H

#include "problem/domain.h"

/* Makes the coefficients those of optimal transport to --target. Reports its own failure. */
bool target_set(pdwg_coefficients *coefficients, domain_data *domain,
                const command_options *options);

#endif
