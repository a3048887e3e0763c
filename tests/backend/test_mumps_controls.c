/* MUMPS ignores some controls in silence. These tests compare what we ask with what it does. */
#include "support/harness.h"

#include <dmumps_c.h>
#include <stdlib.h>

static int asked_ordering, used_ordering, threads_in_job[4];
static bool other_version;

/* NOLINTBEGIN(bugprone-reserved-identifier) */
__typeof__(dmumps_c) __real_dmumps_c, __wrap_dmumps_c;
void __wrap_dmumps_c(DMUMPS_STRUC_C *instance)
{
    int job = instance->job;
    if (job > 0)
        threads_in_job[job] = instance->icntl[16 - 1];
    if (job == 1)
        asked_ordering = instance->icntl[7 - 1];
    if (job == -1 && other_version) {
        strcpy(instance->version_number, "4.10.0");
        return;
    }
    __real_dmumps_c(instance);
    if (job == 1)
        used_ordering = instance->infog[7 - 1];
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* Solves with a chain of the blocks [2, -1; -1, 2], for the solution 1. */
static pdwg_status solve_chain(ptrdiff_t order, bool as_blocks, int threads)
{
    ptrdiff_t blocks = order - 1;
    int64_t *starts = calloc(order, sizeof *starts);
    pdwg_index *indices = calloc(8 * blocks, sizeof *indices);
    pdwg_index *rows = indices + 2 * blocks, *columns = rows + 3 * blocks;
    double *values = calloc(3 * blocks + order, sizeof *values), *x = values + 3 * blocks;
    for (ptrdiff_t b = 0; b < blocks; b++) {
        starts[b + 1] = 2 * (b + 1);
        for (int i = 0; i < 2; i++) {
            indices[2 * b + i] = (pdwg_index)b + i;
            x[b + i] += 1;
        }
        for (int i = 0; i < 3; i++) {
            rows[3 * b + i] = (pdwg_index)b + (i > 0);
            columns[3 * b + i] = (pdwg_index)b + (i > 1);
            values[3 * b + i] = i == 1 ? -1 : 2;
        }
    }
    pdwg_matrix matrix = {.order = (pdwg_index)order,
                          .definite = 1,
                          .threads = threads,
                          .entry_count = 3 * blocks,
                          .values = values,
                          .rank_count = 1};
    if (as_blocks) {
        matrix.block_count = (pdwg_index)blocks;
        matrix.block_starts = starts;
        matrix.block_indices = indices;
    } else {
        matrix.rows = rows;
        matrix.columns = columns;
    }
    const pdwg_backend *mumps = pdwg_backend_mumps();
    void *state = NULL;
    pdwg_status status = mumps->analyse(NULL, &matrix, &state);
    if (status == PDWG_OK) {
        ASSERT_OK(mumps->factor(state, &matrix));
        ASSERT_OK(mumps->solve(state, x));
        ck_assert_double_eq_tol(x[order / 2], 1, 1e-14);
    }
    mumps->destroy(state);
    free(starts);
    free(indices);
    free(values);
    return status;
}

START_TEST(the_ordering_is_the_one_asked_for)
{
    ASSERT_OK(solve_chain(_i & 1 ? 12000 : 100, _i & 2, 1));
    ck_assert_int_eq(used_ordering, asked_ordering);
}
END_TEST

START_TEST(only_the_factorisation_gets_more_openmp_threads)
{
    ASSERT_OK(solve_chain(100, false, _i));
    ck_assert_int_eq(threads_in_job[1], 1);
    ck_assert_int_eq(threads_in_job[2], _i);
    ck_assert_int_eq(threads_in_job[3], 1);
}
END_TEST

START_TEST(a_library_of_another_version_is_named)
{
    other_version = true;
    ASSERT_FAILS(solve_chain(100, false, 1), PDWG_ERROR_BACKEND, "compiled for version");
    other_version = false;
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_ordering_is_the_one_asked_for, 0, 4);
    tcase_add_loop_test(tests, only_the_factorisation_gets_more_openmp_threads, 1, 3);
    tcase_add_test(tests, a_library_of_another_version_is_named);
}
