/* Sparse matrices by compressed rows, for the coarse levels. */
#ifndef PDWG_AMG_SPARSE_H
#define PDWG_AMG_SPARSE_H

#include "base/memory.h"

/* The entries of a row come in no particular order. */
typedef struct {
    int rows, columns;
    int *start, *column;
    float *value;
} pdwg_sparse;

/* Allocates the arrays, with all rows empty. */
pdwg_status pdwg_sparse_create(pdwg_arena *arena, int rows, int columns, int64_t entries,
                               pdwg_sparse *a);

pdwg_status pdwg_sparse_transpose(pdwg_arena *arena, const pdwg_sparse *a, pdwg_sparse *result);
pdwg_status pdwg_sparse_multiply(pdwg_arena *arena, const pdwg_sparse *a, const pdwg_sparse *b,
                                 pdwg_sparse *result);

/* The place of an entry in the row that is being built, which ends at a->start[row + 1]. A new
 * entry is appended. `seen` has a number for each column, and starts as zeros. */
static inline int pdwg_sparse_entry(pdwg_sparse *a, int row, int column, int *seen)
{
    if (seen[column] <= a->start[row]) {
        a->column[a->start[row + 1]++] = column;
        seen[column] = a->start[row + 1];
    }
    return seen[column] - 1;
}

#endif
