/* Between a function's dofs and the split form of element/cell.h, for vectors and matrices.
 * With T the cell's trace matrix, splitting is the map (v0, sides) -> (v0, T v0 - sides). */
#ifndef PDWG_ELEMENT_SPLIT_H
#define PDWG_ELEMENT_SPLIT_H

#include "base/simd.h"
#include "element/element.h"

/* Gathers v0. A C0 cell spans it by 1, phi_1, phi_2, ..., so it takes differences of nodal values.
 */
PDWG_INLINE void pdwg_gather_cell(const pdwg_element *e, const pdwg_index *index, const double *x,
                                  double *v0)
{
    v0[0] = x[index[0]];
    double base = e->continuous ? v0[0] : 0;
    for (int j = 1; j < e->cell_size; j++)
        v0[j] = x[index[j]] - base;
}

PDWG_INLINE void pdwg_split(const pdwg_element *e, int sides, const double *trace,
                            const pdwg_index *index, const double *x, double *split)
{
    int n = e->cell_size;
    pdwg_gather_cell(e, index, x, split);
    for (int i = 0; i < sides * e->side_size; i++)
        split[n + i] = pdwg_long_dot(n, trace + (ptrdiff_t)i * n, split) - x[index[n + i]];
}

/* x += the transpose of pdwg_gather_cell, applied to the sum of two vectors. */
PDWG_INLINE void pdwg_scatter_cell(const pdwg_element *e, const pdwg_index *index,
                                   const double *first, const double *second, double *x)
{
    double others = 0;
    for (int j = 1; j < e->cell_size; j++) {
        double entry = first[j] + second[j];
        x[index[j]] += entry;
        others += entry;
    }
    x[index[0]] += first[0] + second[0] - (e->continuous ? others : 0);
}

/* x += the transpose of pdwg_split, applied to `split`. */
PDWG_INLINE void pdwg_unsplit(const pdwg_element *e, int sides, const double *trace,
                              const pdwg_index *index, const double *split, double *x)
{
    int n = e->cell_size;
    int jumps = sides * e->side_size;
    double from_jumps[PDWG_MAX_MODES];
    pdwg_combine(jumps, n, trace, split + n, from_jumps);
    pdwg_scatter_cell(e, index, split, from_jumps, x);
    for (int i = 0; i < jumps; i++)
        x[index[n + i]] -= split[n + i];
}

/* jumps = U jumps. On each side U is a diagonal, which a tangential element multiplies from the
 * left by a triangle on the jumps of vb; the diagonal is constant there, so the two commute. */
PDWG_INLINE void pdwg_weigh(const pdwg_element *e, int sides, const double *weights, double *jumps)
{
    int n = e->value_size;
    for (int s = 0; s < sides; s++, weights += e->weight_size, jumps += e->side_size) {
        for (int p = 0; e->tangential && p < n; p++)
            jumps[p] = pdwg_long_dot(n - p, weights + e->side_size + p * n + p, jumps + p);
        for (int p = 0; p < e->side_size; p++)
            jumps[p] *= weights[p];
    }
}

/* jumps = U^T jumps */
PDWG_INLINE void pdwg_weigh_transposed(const pdwg_element *e, int sides, const double *weights,
                                       double *jumps)
{
    int n = e->value_size;
    for (int s = 0; s < sides; s++, weights += e->weight_size, jumps += e->side_size) {
        for (int p = 0; p < e->side_size; p++)
            jumps[p] *= weights[p];
        for (int p = n - 1; e->tangential && p >= 0; p--) {
            jumps[p] *= weights[e->side_size + p * n + p];
            for (int i = 0; i < p; i++)
                jumps[p] += weights[e->side_size + i * n + p] * jumps[i];
        }
    }
}

/* The two functions below write matrices that act on a function's own dofs, in rows of
 * length `stride`, with zeros past the local size. */

/* The sides side_size rows of J, with s_T(v, v) = |J v|^2. */
void pdwg_jump_rows(const pdwg_element *e, int sides, const double *trace, const double *weights,
                    double *rows, int stride);

/* The `count` rows that the columns of a moment matrix stand for, times `scale`. */
void pdwg_moment_rows(const pdwg_element *e, int sides, const double *trace, const double *moments,
                      int count, double scale, double *rows, int stride);

#endif
