/* The solution for a controlled process that never leaves the domain. */
#ifndef PDWG_NONLINEAR_CONFINED_H
#define PDWG_NONLINEAR_CONFINED_H

#include "nonlinear/step.h"

/* Solves from u if the drift of the solution leads away from every Dirichlet face. Otherwise it
 * soon gives PDWG_ERROR_STAGNATED, and u is lost. `spare` has the size of u. Collective. */
pdwg_status pdwg_solve_confined(pdwg_stepper *stepper, double *spare);

#endif
