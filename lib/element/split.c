#include "element/split.h"

#include "base/dense.h"

/* From the functions 1, phi_1, phi_2, ... to the Lagrange functions phi_0, phi_1, phi_2, ... */
PDWG_INLINE void restore_first_node(const pdwg_element *e, int count, double *rows, int stride)
{
    for (int i = 0; e->continuous && i < count; i++, rows += stride) {
        double others = 0;
        for (int j = 1; j < e->cell_size; j++)
            others += rows[j];
        rows[0] -= others;
    }
}

/* Multiplies one side's rows for the jump of vb by its upper triangle, in place. */
PDWG_INLINE void apply_triangle(int size, const double *triangle, double *rows, int stride)
{
    for (int p = 0; p < size; p++, rows += stride)
        pdwg_combine(size - p, stride, rows, triangle + p * size + p, rows);
}

PDWG_VECTORISED void pdwg_jump_rows(const pdwg_element *e, int sides, const double *trace,
                                    const double *weights, double *rows, int stride)
{
    int n = e->cell_size;
    pdwg_zero((ptrdiff_t)sides * e->side_size * stride, rows);
    for (int s = 0; s < sides; s++, weights += e->weight_size) {
        ptrdiff_t first = (ptrdiff_t)s * e->side_size;
        for (ptrdiff_t p = 0, i = first; p < e->side_size; p++, i++) {
            pdwg_combine(1, n, trace + i * n, &weights[p], rows + i * stride);
            rows[i * stride + n + i] = -weights[p];
        }
        if (e->tangential)
            apply_triangle(e->value_size, weights + e->side_size, rows + first * stride, stride);
    }
    restore_first_node(e, sides * e->side_size, rows, stride);
}

PDWG_VECTORISED void pdwg_moment_rows(const pdwg_element *e, int sides, const double *trace,
                                      const double *moments, int count, double scale, double *rows,
                                      int stride)
{
    ptrdiff_t n = e->cell_size;
    ptrdiff_t m = count;
    int size = pdwg_local_size(e, sides);
    for (ptrdiff_t i = 0; i < m; i++) {
        for (int j = 0; j < size; j++)
            rows[i * stride + j] = (j < n ? scale : -scale) * moments[j * m + i];
        for (int j = size; j < stride; j++)
            rows[i * stride + j] = 0;
    }
    pdwg_add_product(count, e->cell_size, size - e->cell_size, scale,
                     pdwg_transposed(moments + n * m, m), trace, n, rows, stride);
    restore_first_node(e, count, rows, stride);
}
