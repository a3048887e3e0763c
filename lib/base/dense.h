/* Products of small matrices, stored by rows. At the sizes of a cell, a call to the BLAS spends
 * most of its time on packing and locking. */
#ifndef PDWG_BASE_DENSE_H
#define PDWG_BASE_DENSE_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Entry (i, j) is at[i * row_stride + j * column_stride]. */
typedef struct {
    const double *at;
    ptrdiff_t row_stride, column_stride;
} pdwg_view;

static inline pdwg_view pdwg_plain(const double *at, ptrdiff_t stride)
{
    return (pdwg_view){at, stride, 1};
}

static inline pdwg_view pdwg_transposed(const double *at, ptrdiff_t stride)
{
    return (pdwg_view){at, 1, stride};
}

static inline void pdwg_zero(ptrdiff_t count, double *x)
{
    memset(x, 0, (size_t)count * sizeof *x);
}

static inline void pdwg_copy(ptrdiff_t count, const double *from, double *to)
{
    memcpy(to, from, (size_t)count * sizeof *to);
}

/* Takes `count` numbers from the front of a pool. */
static inline double *pdwg_take(double **pool, ptrdiff_t count)
{
    *pool += count;
    return *pool - count;
}

/* C += alpha A B, with A of rows x depth and B of depth x columns. */
void pdwg_add_product(int rows, int columns, int depth, double alpha, pdwg_view a, const double *b,
                      ptrdiff_t b_stride, double *c, ptrdiff_t c_stride);

/* Inverts a matrix in place, with partial pivoting; false if it is singular. `pivots` is scratch
 * for `order` numbers. */
bool pdwg_invert(int order, double *a, int *pivots);

#endif
