/* The weak Hessian, after an integration by parts. For phi in the multiplier space,
 *
 *     (a:Hv, phi)_T = (a:D2v0, phi)_T + <v0 - vb, a n . grad phi>_dT - <a n . (grad v0 - vg),
 * phi>_dT
 */
#include "element/cell.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"

/* y = a x, for vectors of three entries. */
PDWG_INLINE void apply_tensor(int dimension, const double *a, const double *x, double *y)
{
    if (dimension == 2) {
        y[0] = a[0] * x[0] + a[1] * x[1];
        y[1] = a[1] * x[0] + a[2] * x[1];
        y[2] = 0;
    } else {
        y[0] = a[0] * x[0] + a[1] * x[1] + a[2] * x[2];
        y[1] = a[1] * x[0] + a[3] * x[1] + a[4] * x[2];
        y[2] = a[2] * x[0] + a[4] * x[1] + a[5] * x[2];
    }
}

void pdwg_cell_pull_back(const pdwg_cell *cell, const double *a, double *weights)
{
    int d = cell->element->dimension;
    for (int i = 0; i < d; i++) {
        double image[3];
        apply_tensor(d, a, cell->map.matrix[i], image);
        for (int j = i; j < d; j++)
            *weights++ = (i == j ? 1 : 2) * pdwg_dot(3, image, cell->map.matrix[j]);
    }
}

/* The rows for the jump v0 - vb. `flux` is a n |e| / |T|. */
PDWG_INLINE void lift_value(const pdwg_cell *cell, const pdwg_side *side,
                            const pdwg_side_tables *on_side, const double *flux, double *rows)
{
    const pdwg_element *e = cell->element;
    int m = e->multiplier_size;
    int filled = e->gradient_size * m; /* grad phi is orthogonal to the highest chi */
    double along[3] = {0};
    pdwg_map_direction(&cell->map, flux, along);
    pdwg_combine(e->dimension, filled, on_side->lift_slope, along, rows);
    pdwg_zero(e->value_size * m - filled, rows + filled);
    if (!e->tangential)
        return;
    pdwg_map_direction(&side->map, flux, along);
    const double *derivative = side->basis->derivative;
    for (int a = 0; a < e->dimension - 1; a++, derivative += e->value_size * e->gradient_size)
        pdwg_add_product(e->value_size, m, e->gradient_size, -along[a],
                         pdwg_plain(derivative, e->gradient_size), on_side->lift, m, rows, m);
}

PDWG_VECTORISED void pdwg_cell_hessian_along(const pdwg_cell *cell, const double *a,
                                             double *moments)
{
    const pdwg_element *e = cell->element;
    int m = e->multiplier_size;
    double weights[6];
    pdwg_cell_pull_back(cell, a, weights);
    pdwg_combine(e->tensor_size, e->cell_size * m, cell->tables->second, weights,
                 pdwg_take(&moments, e->cell_size * m));

    for (int s = 0; s < cell->side_count; s++) {
        const pdwg_side *side = &cell->sides[s];
        pdwg_side_tables on_side = pdwg_tables_side(e, cell->tables, s);
        double flux[3];
        apply_tensor(e->dimension, a, side->normal, flux);
        for (int i = 0; i < 3; i++)
            flux[i] *= side->sign * side->measure / cell->measure;
        if (!e->continuous)
            lift_value(cell, side, &on_side, flux, pdwg_take(&moments, e->value_size * m));
        for (int i = 0; i < e->directions; i++) {
            double weight = -pdwg_dot(3, flux, pdwg_side_direction(e, side, i));
            pdwg_combine(1, e->gradient_size * m, on_side.lift, &weight,
                         pdwg_take(&moments, e->gradient_size * m));
        }
    }
}
