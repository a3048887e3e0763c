/* The jumps and their weights in
 *
 *     s_T(v, v) = h^-3 |v0 - vb|^2_dT + h^-1 |grad v0 - vg|^2_dT
 */
#include "element/cell.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"

#define MAX_FACE_MODES 45 /* degree 8 on a polygon */

PDWG_VECTORISED void pdwg_cell_trace(const pdwg_cell *cell, double *trace)
{
    const pdwg_element *e = cell->element;
    int values = e->value_size * e->cell_size;
    int slopes = e->gradient_size * e->cell_size;
    for (int s = 0; s < cell->side_count; s++) {
        pdwg_side_tables on_side = pdwg_tables_side(e, cell->tables, s);
        if (!e->continuous)
            pdwg_copy(values, on_side.value, pdwg_take(&trace, values));
        for (int i = 0; i < e->directions; i++) {
            double along[3];
            pdwg_map_direction(&cell->map, pdwg_side_direction(e, &cell->sides[s], i), along);
            pdwg_combine(e->dimension, slopes, on_side.slope, along, pdwg_take(&trace, slopes));
        }
    }
}

/* Folds one more row into an upper triangular factor by Givens rotations, which stay accurate on a
 * tiny face, where the gradient's rows dwarf the value's. */
static void absorb_row(int size, double *factor, double *row)
{
    for (int i = 0; i < size; i++, factor += size) {
        if (row[i] == 0)
            continue;
        double length = sqrt(factor[i] * factor[i] + row[i] * row[i]);
        double cosine = factor[i] / length;
        double sine = row[i] / length;
        for (int j = i; j < size; j++) {
            double upper = cosine * factor[j] + sine * row[j];
            row[j] = cosine * row[j] - sine * factor[j];
            factor[j] = upper;
        }
    }
}

/* The triangle R with |R w|^2 = the mean of w^2 + h^2 |tangential gradient of w|^2 on a side. */
static void weigh_tangents(const pdwg_element *e, const pdwg_side *side, double h, double *factor)
{
    int size = e->value_size;
    pdwg_zero((ptrdiff_t)size * size, factor);
    for (int p = 0; p < size; p++)
        factor[p * size + p] = 1;
    for (int i = 0; i < e->dimension; i++)
        for (int mode = 0; mode < e->gradient_size; mode++) {
            double row[MAX_FACE_MODES];
            for (int p = 0; p < size; p++) {
                row[p] = 0;
                for (int a = 0; a < e->dimension - 1; a++)
                    row[p] += h * side->map.matrix[a][i] *
                              side->basis->derivative[(a * size + p) * e->gradient_size + mode];
            }
            absorb_row(size, factor, row);
        }
}

void pdwg_cell_weights(const pdwg_cell *cell, double *weights)
{
    const pdwg_element *e = cell->element;
    double h = cell->diameter;
    for (int s = 0; s < cell->side_count; s++, weights += e->weight_size) {
        double weight = sqrt(cell->sides[s].measure / h);
        for (int p = 0; p < e->value_size; p++)
            weights[p] = weight / h;
        for (int p = e->value_size; p < e->side_size; p++)
            weights[p] = weight;
        if (e->nodal_stabiliser) /* chi_0 and chi_1 are 1 and +-sqrt(3) at an edge's two ends */
            for (int p = 0; p < e->side_size; p++)
                weights[p] = sqrt(p % 2 ? 6 : 2);
        if (e->tangential)
            weigh_tangents(e, &cell->sides[s], h, weights + e->side_size);
    }
}
