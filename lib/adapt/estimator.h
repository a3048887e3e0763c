/* The parts of the error estimate. The square of a cell's indicator is
 *
 *     w_T (s_T(u, u) + |residual|^2_T / alpha_T^2 + the misfits of its boundary conditions),
 *
 * where w_T is 1 except near a singular corner. Each part is scaled like a second derivative. */
#ifndef PDWG_ADAPT_ESTIMATOR_H
#define PDWG_ADAPT_ESTIMATOR_H

#include "base/vector.h"
#include "system/boundary.h"

typedef struct {
    pdwg_arena arena;
    const pdwg_function *u;
    const pdwg_coefficients *coefficients;
    pdwg_boundary boundary;
    pdwg_norm_sum *eta; /* for each cell, before its weight */
} pdwg_estimator;

/* Both add to `eta`. */
pdwg_status pdwg_estimate_cells(pdwg_estimator *estimator);
pdwg_status pdwg_estimate_faces(pdwg_estimator *estimator);

/* The diameter of the inscribed ball of a simplex or cube. */
static inline double pdwg_cell_width(const pdwg_cell *cell)
{
    double surface = 0;
    for (int s = 0; s < cell->side_count; s++)
        surface += cell->sides[s].measure;
    return 2 * cell->element->dimension * cell->measure / surface;
}

/* The length over which a jump or a misfit on a face fades into the domain. That is the diameter,
 * unless the cell is stretched: a regular tetrahedron is 2.4 widths across, and one of a box 4.2. */
static inline double pdwg_fading_length(const pdwg_cell *cell)
{
    return fmin(cell->diameter, 10 * pdwg_cell_width(cell));
}

#endif
