/* A diffusion that jumps or oscillates within one cell.
 *
 * The method sees only moments of the equation, so it would take the arithmetic mean of such an
 * `a`, where the solution feels the harmonic one. Dividing the equation by the size of `a` at each
 * point mends that. It cannot mend a tensor that turns within the cell. */
#ifndef PDWG_EQUATION_ROUGHNESS_H
#define PDWG_EQUATION_ROUGHNESS_H

#include "equation/evaluator.h"

/* Both take one cell of the evaluator's batch. */

/* The mean square of `a` less its affine fit, over that of its mean. It is about the relative error
 * that averaging makes, and 0 for an `a` that the cell resolves. */
double pdwg_roughness(const pdwg_evaluator *evaluator, int item);

/* Whether the equation is to be divided. If so, writes the weight for each point, by which all its
 * terms and the evaluator's column must be multiplied. */
bool pdwg_equilibration(const pdwg_evaluator *evaluator, int item, double *weights);

/* Multiplies them, or only f. */
void pdwg_equilibrate(const pdwg_evaluator *evaluator, int item, const double *weights,
                      bool only_f);

#endif
