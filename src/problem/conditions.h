#ifndef SRC_PROBLEM_CONDITIONS_H
#define SRC_PROBLEM_CONDITIONS_H

#include "problem/domain.h"

/* Gives the coefficients the boundary conditions that name tags. Reports its own failure. */
bool conditions_set(pdwg_coefficients *coefficients, domain_data *domain,
                    const command_options *options);

#endif
