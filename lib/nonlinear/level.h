/* With no Dirichlet face, a linearisation that has c = 0 and sigma = 0 gains the constant kappa.
 * But that of an obstacle problem has them too, for as long as u stays clear of the obstacle. The
 * equation is ergodic only if it is blind to the level of u at every level. */
#ifndef PDWG_NONLINEAR_LEVEL_H
#define PDWG_NONLINEAR_LEVEL_H

#include "nonlinear/step.h"

/* For a u that has converged with a kappa. If the equation is not ergodic, this drops kappa and
 * moves u to a level that the equation feels, or fails if that cannot make up for kappa. It leaves
 * the solver linearised about u. Collective. */
pdwg_status pdwg_check_level(pdwg_stepper *stepper, bool *moved);

#endif
