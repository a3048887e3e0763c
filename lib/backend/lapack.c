/* The dense backend. LAPACKE's _work routines neither allocate nor print. */
#include "base/dense.h"
#include "base/memory.h"
#include "parallel/backend_lock.h"

#include <pdwg/backend.h>

#include <lapacke.h>

enum {
    PANEL = 64
}; /* columns of workspace for the indefinite factorisation */

typedef struct {
    pdwg_arena arena;
    const pdwg_matrix *matrix;
    double *factor, *work; /* by columns */
    lapack_int *pivots;
} dense_state;

static pdwg_status analyse(void *context, const pdwg_matrix *matrix, void **state)
{
    (void)context;
    int64_t n = matrix->order;
    if (n > PDWG_MAX_DENSE_ORDER)
        return PDWG_FAIL(PDWG_ERROR_LIMIT,
                         "the matrix has order %d, past the dense limit of %d; use MUMPS",
                         matrix->order, PDWG_MAX_DENSE_ORDER);
    dense_state *dense = pdwg_allocate(1, sizeof *dense);
    if (!dense)
        return PDWG_ERROR_MEMORY;
    *state = dense;
    dense->matrix = matrix;
    PDWG_ARRAY(&dense->arena, dense->factor, n * n);
    PDWG_ARRAY(&dense->arena, dense->work, n * PANEL);
    PDWG_ARRAY(&dense->arena, dense->pivots, n);
    PDWG_TRY_ARENA(&dense->arena);
    return PDWG_OK;
}

static pdwg_status factor(void *state, const pdwg_matrix *matrix)
{
    dense_state *dense = state;
    lapack_int n = matrix->order;
    PDWG_TRY(pdwg_blas_prepare(matrix->threads));
    pdwg_zero((ptrdiff_t)n * n, dense->factor);
    for (int64_t e = 0; e < matrix->entry_count; e++)
        dense->factor[(ptrdiff_t)matrix->columns[e] * n + matrix->rows[e]] += matrix->values[e];
    pdwg_backend_lock(matrix->threads);
    lapack_int info = matrix->definite
                          ? LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, dense->factor, n)
                          : LAPACKE_dsytrf_work(LAPACK_COL_MAJOR, 'L', n, dense->factor, n,
                                                dense->pivots, dense->work, n * PANEL);
    pdwg_backend_unlock();
    if (info != 0)
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "pivot %d is %s", (int)info,
                         matrix->definite ? "not positive" : "zero");
    return PDWG_OK;
}

static pdwg_status solve(void *state, double *x)
{
    const dense_state *dense = state;
    lapack_int n = dense->matrix->order;
    pdwg_backend_lock(dense->matrix->threads);
    /* These fail on bad arguments only. */
    if (dense->matrix->definite)
        LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', n, 1, dense->factor, n, x, n);
    else
        LAPACKE_dsytrs_work(LAPACK_COL_MAJOR, 'L', n, 1, dense->factor, n, dense->pivots, x, n);
    pdwg_backend_unlock();
    return PDWG_OK;
}

static void destroy(void *state)
{
    dense_state *dense = state;
    pdwg_arena_free(&dense->arena);
    pdwg_free(dense);
}

static double flops(const void *state)
{
    double n = ((const dense_state *)state)->matrix->order;
    return n * n * n / 3;
}

const pdwg_backend *pdwg_backend_lapack(void)
{
    static const pdwg_backend table = {
        sizeof table, "LAPACK", PDWG_BACKEND_INDEFINITE, analyse, factor, solve, destroy, flops};
    return &table;
}
