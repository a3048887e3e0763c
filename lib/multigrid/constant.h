/* A system with the constant kappa, as a regular one without it.
 *
 * Let w take the mean of the values of u0, over -(the unit of kappa). Putting kappa = w^T u turns
 * the column e into a reaction term, and the matrix into M + e w^T + w e^T, without the pin. The
 * level of u then carries kappa, and is set right afterwards. In the coarse matrix a reaction term
 * on the diagonal stands for that of rank one. */
#ifndef PDWG_MULTIGRID_CONSTANT_H
#define PDWG_MULTIGRID_CONSTANT_H

#include "multigrid/gmres.h"

/* Adds that reaction term to the cells' coarse matrices. */
void pdwg_add_level_term(const pdwg_cycle *cycle);

/* Gives GMRES the terms of rank one. `vector` is scratch. All three are collective. */
pdwg_status pdwg_set_rank_terms(pdwg_gmres *gmres, double *vector);

/* Turns a residual into one of the regular system, and returns the value that the pinned unknown
 * and its multiplier must take. */
typedef struct {
    double value, multiplier;
} pdwg_pin;
pdwg_pin pdwg_remove_constant(const pdwg_system *system, double *r);

/* Turns a solution of the regular system into one with kappa. */
void pdwg_restore_constant(const pdwg_system *system, pdwg_pin pin, double *x);

#endif
