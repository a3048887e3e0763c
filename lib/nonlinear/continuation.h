/* Solves an equation directly if it can, and otherwise by way of easier ones. */
#ifndef PDWG_NONLINEAR_CONTINUATION_H
#define PDWG_NONLINEAR_CONTINUATION_H

#include "nonlinear/easing.h"
#include "nonlinear/step.h"

/* The stepper's coefficients are the easing's, at level 0, and the solver is linearised about u. If
 * the mesh does not allow a solution at level 0, it ends at a higher one, with a warning. `spare`
 * is an array of twice the size of u. Collective. */
pdwg_status pdwg_continue(pdwg_stepper *stepper, pdwg_easing *easing, double *spare);

#endif
