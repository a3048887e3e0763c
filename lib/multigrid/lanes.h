/* Eight floats, one for each cell of a batch, so that a kernel reads like the formula for one cell
 * and runs on vector instructions. */
#ifndef PDWG_MULTIGRID_LANES_H
#define PDWG_MULTIGRID_LANES_H

#include "base/memory.h"
#include "base/simd.h"

#define PDWG_LANES 8

typedef float pdwg_lanes __attribute__((vector_size(4 * PDWG_LANES), aligned(4), may_alias));

/* A place in an array of floats, for each lane. */
typedef struct {
    int at[PDWG_LANES];
} pdwg_places;

/* A macro, because the ABI for returning a vector depends on the instruction set. */
#define PDWG_GATHER(x, at)                                                                         \
    ((pdwg_lanes){(x)[(at)[0]], (x)[(at)[1]], (x)[(at)[2]], (x)[(at)[3]], (x)[(at)[4]],            \
                  (x)[(at)[5]], (x)[(at)[6]], (x)[(at)[7]]})

PDWG_INLINE void pdwg_scatter_add(float *x, const pdwg_places *places, const pdwg_lanes *values)
{
#pragma GCC unroll 8
    for (int lane = 0; lane < PDWG_LANES; lane++)
        x[places->at[lane]] += (*values)[lane];
}

typedef float pdwg_four __attribute__((vector_size(16), aligned(4), may_alias));

/* Transposes the 4 x 4 matrix in each half of four vectors. */
PDWG_INLINE void pdwg_transpose_halves(const pdwg_lanes *x, pdwg_lanes *y)
{
    pdwg_lanes a = __builtin_shufflevector(x[0], x[1], 0, 8, 1, 9, 4, 12, 5, 13);
    pdwg_lanes b = __builtin_shufflevector(x[0], x[1], 2, 10, 3, 11, 6, 14, 7, 15);
    pdwg_lanes c = __builtin_shufflevector(x[2], x[3], 0, 8, 1, 9, 4, 12, 5, 13);
    pdwg_lanes d = __builtin_shufflevector(x[2], x[3], 2, 10, 3, 11, 6, 14, 7, 15);
    y[0] = __builtin_shufflevector(a, c, 0, 1, 8, 9, 4, 5, 12, 13);
    y[1] = __builtin_shufflevector(a, c, 2, 3, 10, 11, 6, 7, 14, 15);
    y[2] = __builtin_shufflevector(b, d, 0, 1, 8, 9, 4, 5, 12, 13);
    y[3] = __builtin_shufflevector(b, d, 2, 3, 10, 11, 6, 7, 14, 15);
}

/* A *record* holds the `width` values of one lane side by side, so that another batch finds them in
 * one cache line. The width is at least 4. Lane i takes record at[i], or record i if `at` is NULL.
 */
PDWG_INLINE void pdwg_read_records(int width, const float *records, const int *at, pdwg_lanes *y)
{
    for (int next = 0; next < width; next += 4) {
        int first = next + 4 <= width ? next : width - 4;
        pdwg_lanes rows[4];
#pragma GCC unroll 4
        for (ptrdiff_t i = 0; i < 4; i++)
            rows[i] = __builtin_shufflevector(
                *(const pdwg_four *)(records + (at ? at[i] : i) * width + first),
                *(const pdwg_four *)(records + (at ? at[i + 4] : i + 4) * width + first), 0, 1, 2,
                3, 4, 5, 6, 7);
        pdwg_transpose_halves(rows, y + first);
    }
}

PDWG_INLINE void pdwg_write_records(int width, const pdwg_lanes *x, float *records)
{
    for (int next = 0; next < width; next += 4) {
        int first = next + 4 <= width ? next : width - 4;
        pdwg_lanes rows[4];
        pdwg_transpose_halves(x + first, rows);
#pragma GCC unroll 4
        for (ptrdiff_t i = 0; i < 4; i++) {
            *(pdwg_four *)(records + i * width + first) =
                __builtin_shufflevector(rows[i], rows[i], 0, 1, 2, 3);
            *(pdwg_four *)(records + (i + 4) * width + first) =
                __builtin_shufflevector(rows[i], rows[i], 4, 5, 6, 7);
        }
    }
}

/* The kernels do too much between their loads for the processor to run far enough ahead by itself.
 * An address past the end of an array is harmless here. */
PDWG_INLINE void pdwg_prefetch(const void *start, ptrdiff_t first, int count)
{
#pragma GCC unroll 16
    for (ptrdiff_t i = 0; i < count; i += 2)
        __builtin_prefetch((const char *)start + (first + i) * (ptrdiff_t)sizeof(pdwg_lanes));
}

static inline int pdwg_batches(int count)
{
    return (count + PDWG_LANES - 1) / PDWG_LANES;
}

/* Where value 0 of an item lies, in an array that holds `width` lanes for each batch of items. */
static inline ptrdiff_t pdwg_lane_place(int item, int width)
{
    return (ptrdiff_t)(item & -PDWG_LANES) * width + (item & (PDWG_LANES - 1));
}

/* Zeroed lanes that start on a cache line. */
static inline pdwg_lanes *pdwg_lanes_allocate(pdwg_arena *arena, int64_t count)
{
    char *memory = pdwg_arena_allocate(arena, count + 2, sizeof(pdwg_lanes));
    return memory ? (pdwg_lanes *)(memory + -(uintptr_t)memory % 64) : NULL;
}

PDWG_INLINE void pdwg_lanes_rows(int rows, int columns, const float *table, const pdwg_lanes *x,
                                 pdwg_lanes *y)
{
    pdwg_lanes sum[6] = {{0}};
    for (int j = 0; j < columns; j++) {
#pragma GCC unroll 6
        for (int i = 0; i < rows; i++)
            sum[i] += table[i * columns + j] * x[j];
    }
#pragma GCC unroll 6
    for (int i = 0; i < rows; i++)
        y[i] = sum[i];
}

/* y = A x, for one matrix A in all lanes. Several rows at a time hide the latency of the sums. */
PDWG_INLINE void pdwg_lanes_apply(int rows, int columns, const float *a, const pdwg_lanes *x,
                                  pdwg_lanes *y)
{
    ptrdiff_t i = 0;
    for (; i + 6 <= rows; i += 6)
        pdwg_lanes_rows(6, columns, a + i * columns, x, y + i);
    if (rows - i >= 4) {
        pdwg_lanes_rows(4, columns, a + i * columns, x, y + i);
        i += 4;
    }
    if (rows - i == 3)
        pdwg_lanes_rows(3, columns, a + i * columns, x, y + i);
    else if (rows - i == 2)
        pdwg_lanes_rows(2, columns, a + i * columns, x, y + i);
    else if (rows - i == 1)
        pdwg_lanes_rows(1, columns, a + i * columns, x, y + i);
}

/* Where entry (i, j) of a symmetric matrix lies, with its lower triangle packed by rows. */
static inline int pdwg_packed(int i, int j)
{
    return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;
}

#endif
