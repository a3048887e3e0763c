#include "amg/sparse.h"

#include <string.h>

pdwg_status pdwg_sparse_create(pdwg_arena *arena, int rows, int columns, int64_t entries,
                               pdwg_sparse *a)
{
    if (entries > INT32_MAX)
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "a coarse matrix has over %d entries", INT32_MAX);
    *a = (pdwg_sparse){.rows = rows, .columns = columns};
    PDWG_ARRAY(arena, a->start, rows + 2);
    PDWG_ARRAY(arena, a->column, entries);
    PDWG_ARRAY(arena, a->value, entries);
    PDWG_TRY_ARENA(arena);
    return PDWG_OK;
}

pdwg_status pdwg_sparse_transpose(pdwg_arena *arena, const pdwg_sparse *a, pdwg_sparse *result)
{
    PDWG_TRY(pdwg_sparse_create(arena, a->columns, a->rows, a->start[a->rows], result));
    int *next = result->start + 1; /* each moves from the start of its row to the end */
    for (int e = 0; e < a->start[a->rows]; e++)
        next[a->column[e] + 1]++;
    for (int j = 0; j < a->columns; j++)
        next[j + 1] += next[j];
    for (int i = 0; i < a->rows; i++)
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            int place = next[a->column[e]]++;
            result->column[place] = i;
            result->value[place] = a->value[e];
        }
    return PDWG_OK;
}

static int64_t count_product(const pdwg_sparse *a, const pdwg_sparse *b, int *seen)
{
    int64_t count = 0;
    for (int i = 0; i < a->rows; i++)
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            for (int f = b->start[a->column[e]]; f < b->start[a->column[e] + 1]; f++) {
                count += seen[b->column[f]] <= i;
                seen[b->column[f]] = i + 1;
            }
    memset(seen, 0, (size_t)b->columns * sizeof *seen);
    return count;
}

pdwg_status pdwg_sparse_multiply(pdwg_arena *arena, const pdwg_sparse *a, const pdwg_sparse *b,
                                 pdwg_sparse *result)
{
    int *seen;
    PDWG_ARRAY(arena, seen, b->columns);
    PDWG_TRY_ARENA(arena);
    PDWG_TRY(pdwg_sparse_create(arena, a->rows, b->columns, count_product(a, b, seen), result));
    for (int i = 0; i < a->rows; i++) {
        result->start[i + 1] = result->start[i];
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            for (int f = b->start[a->column[e]]; f < b->start[a->column[e] + 1]; f++)
                result->value[pdwg_sparse_entry(result, i, b->column[f], seen)] +=
                    a->value[e] * b->value[f];
    }
    return PDWG_OK;
}
