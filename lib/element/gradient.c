/* The weak gradient Gv. It differs from grad v0 by a polynomial of the multiplier space, in which
 *
 *     (Gv, phi)_T = (grad v0, phi)_T - <v0 - vb, phi n>_dT
 *
 * So it commutes with projection there, as the weak Hessian does. With grad v0 in its place, a
 * first-order term would cost the discontinuous element one order in L2 at even degrees. */
#include "element/cell.h"

#include "base/dense.h"

void pdwg_cell_gradient_lift(const pdwg_cell *cell, int axis, double *moments)
{
    const pdwg_element *e = cell->element;
    ptrdiff_t m = e->multiplier_size;
    pdwg_zero(pdwg_local_size(e, cell->side_count) * m, moments);
    for (int s = 0; s < cell->side_count; s++) {
        const pdwg_side *side = &cell->sides[s];
        const double *lift = pdwg_tables_side(e, cell->tables, s).lift;
        double weight = -side->sign * side->normal[axis] * side->measure / cell->measure;
        double *rows = moments + pdwg_local_size(e, s) * m;
        for (ptrdiff_t i = 0; i < e->gradient_size * m; i++)
            rows[i] = weight * lift[i];
    }
}
