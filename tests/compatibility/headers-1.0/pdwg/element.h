/* The matrices of one cell, for those who assemble for themselves. */
#ifndef PDWG_ELEMENT_H
#define PDWG_ELEMENT_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

/* Below, n is the cell's number of coefficients and m is multipliers_per_cell. The multiplier basis
 * psi is orthonormal in the mean, (psi_i, psi_j)_T = |T| delta_ij, with psi_0 = 1. Multiplier i of
 * cell c has the number c m + i. Summed over the cells, the method is
 *
 *     S u + B^T lambda = 0 in the rows that are not fixed,     B u = F. */

/* Gets n, and unless `indices` is NULL the number of each coefficient in a function's array. */
PDWG_API pdwg_status pdwg_element_indices(const pdwg_space *space, pdwg_index cell, int *count,
                                          pdwg_index *indices);

/* For each i below coefficient_count, sets fixed[i] to 1 if the boundary values decide coefficient
 * i of a function, and otherwise to 0. pdwg_function_project_boundary gives their values. */
PDWG_API pdwg_status pdwg_space_get_fixed(const pdwg_space *space, unsigned char *fixed);

/* Writes PDWG_TENSOR_SIZE(dimension) matrices of m x n. Each takes v to the coefficients in psi of
 * one entry of the symmetric part of its weak Hessian. */
PDWG_API pdwg_status pdwg_element_weak_hessian(const pdwg_space *space, pdwg_index cell,
                                               double *hessian);

/* Writes the n x n matrix S of s_T(u, v). */
PDWG_API pdwg_status pdwg_element_stabiliser(const pdwg_space *space, pdwg_index cell,
                                             double *stabiliser);

/* Writes the m x n matrix B of (a:Hv + b.Gv + c v0, psi_i)_T, and the m entries F of
 * (f, psi_i)_T. The weak gradient Gv is grad v0 plus the polynomial in the span of psi that makes
 * (Gv, psi_i)_T = -(v0, grad psi_i)_T + <vb, psi_i n>_dT. In a C0 space it is grad v0. */
PDWG_API pdwg_status pdwg_element_constraint(const pdwg_space *space, pdwg_index cell,
                                             const pdwg_coefficients *coefficients,
                                             double *constraint, double *load);

PDWG_END_DECLARATIONS

#endif
