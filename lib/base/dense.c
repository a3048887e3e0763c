#include "base/dense.h"

#include "base/simd.h"

#include "base/vector.h"
#include <math.h>

enum {
    TILE_ROWS = 4, /* with three quads a row, the sums fill 12 of the 16 vector registers */
    TILE_COLUMNS = 12
};

typedef struct {
    int depth;
    double alpha;
    pdwg_view a;
    const double *b;
    ptrdiff_t b_stride;
    double *c;
    ptrdiff_t c_stride;
} product;

/* `rows` and `columns` are constants at each call, so the loops over them unroll. */
PDWG_INLINE void add_tile(int rows, int columns, const product *p, int first_column)
{
    const int quads = (columns + 3) / 4;
    const int width = PDWG_MIN(columns, 4);
    pdwg_quad sum[TILE_ROWS][TILE_COLUMNS / 4];
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < quads; j++)
            sum[i][j] = (pdwg_quad){0};
    const double *a = p->a.at;
    const double *b = p->b + first_column;
    for (int k = 0; k < p->depth; k++) {
        pdwg_quad row[TILE_COLUMNS / 4] = {{0}};
        for (int j = 0; j < quads; j++)
            row[j] = PDWG_QUAD(b + k * p->b_stride + 4 * j, width);
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < quads; j++)
                sum[i][j] += a[i * p->a.row_stride + k * p->a.column_stride] * row[j];
    }
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < quads; j++) {
            double *c = p->c + i * p->c_stride + first_column + 4 * j;
            pdwg_quad entry = PDWG_QUAD(c, width);
            entry += p->alpha * sum[i][j];
            pdwg_quad_store(c, &entry, width);
        }
}

PDWG_INLINE void add_strip_of(int rows, int columns, const product *p)
{
    int j = 0;
    for (; j + TILE_COLUMNS <= columns; j += TILE_COLUMNS)
        add_tile(rows, TILE_COLUMNS, p, j);
    if (columns - j >= 8)
        add_tile(rows, 8, p, j);
    else if (columns - j >= 4)
        add_tile(rows, 4, p, j);
    if (columns % 4 == 3)
        add_tile(rows, 3, p, columns - 3);
    else if (columns % 4 == 2)
        add_tile(rows, 2, p, columns - 2);
    else if (columns % 4 == 1)
        add_tile(rows, 1, p, columns - 1);
}

/* Updates up to TILE_ROWS rows of C. */
PDWG_INLINE void add_strip(int rows, int columns, const product *p)
{
    if (rows >= 4)
        add_strip_of(4, columns, p);
    else if (rows == 3)
        add_strip_of(3, columns, p);
    else if (rows == 2)
        add_strip_of(2, columns, p);
    else
        add_strip_of(1, columns, p);
}

PDWG_VECTORISED void pdwg_add_product(int rows, int columns, int depth, double alpha, pdwg_view a,
                                      const double *b, ptrdiff_t b_stride, double *c,
                                      ptrdiff_t c_stride)
{
    product p = {depth, alpha, a, b, b_stride, c, c_stride};
    for (int i = 0; i < rows; i += TILE_ROWS) {
        p.a.at = a.at + i * a.row_stride;
        p.c = c + i * c_stride;
        add_strip(rows - i, columns, &p);
    }
}

PDWG_INLINE void swap_lines(int count, double *x, double *y, ptrdiff_t stride)
{
    for (ptrdiff_t i = 0; x != y && i < count * stride; i += stride) {
        double kept = x[i];
        x[i] = y[i];
        y[i] = kept;
    }
}

/* Gauss-Jordan elimination. Each column of the identity takes the place of the one it replaces. */
PDWG_VECTORISED bool pdwg_invert(int order, double *a, int *pivots)
{
    ptrdiff_t n = order;
    for (int k = 0; k < n; k++) {
        double *row = a + k * n;
        pivots[k] = k;
        for (int i = k + 1; i < n; i++)
            pivots[k] = fabs(a[i * n + k]) > fabs(a[pivots[k] * n + k]) ? i : pivots[k];
        swap_lines(order, row, a + pivots[k] * n, 1);
        double inverse = 1 / row[k];
        if (!isfinite(inverse))
            return false;
        row[k] = 1;
        pdwg_combine(1, order, row, &inverse, row);
        for (double *other = a; other < a + n * n; other += n) {
            if (other == row)
                continue;
            double factor = other[k];
            ptrdiff_t j = 0;
            for (; j + 4 <= n; j += 4)
                *(pdwg_quad *)(other + j) -= factor * *(const pdwg_quad *)(row + j);
            for (; j < n; j++)
                other[j] -= factor * row[j];
            other[k] = -factor * inverse;
        }
    }
    for (int k = order - 1; k >= 0; k--)
        swap_lines(order, a + k, a + pivots[k], n);
    return true;
}
