#include "support/refinement.h"

#include <float.h>

enum {
    CELLS = 100
};

/* Marks a mesh of CELLS cells, and counts the marks. */
static int mark(const double *indicators, double fraction, unsigned char *marked)
{
    pdwg_mesh *mesh = refinable_box(2, 10, PDWG_BOX_CUBES, false);
    memset(marked, 7, CELLS);
    ASSERT_OK(pdwg_mesh_mark(mesh, indicators, fraction, marked));
    pdwg_mesh_destroy(mesh);
    int count = 0;
    for (int cell = 0; cell < CELLS; cell++)
        count += marked[cell];
    return count;
}

START_TEST(the_fewest_cells_reach_the_fraction)
{
    uint64_t seed = _i;
    double indicators[CELLS];
    for (int cell = 0; cell < CELLS; cell++)
        indicators[cell] = floor(pow(_i % 2 ? 1e4 : 6, random_uniform(&seed))) - 1;
    double fraction = random_uniform(&seed);
    unsigned char marked[CELLS];
    mark(indicators, fraction, marked);
    double sums[2] = {0};
    double least_marked = INFINITY;
    double greatest_left = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        sums[marked[cell]] += indicators[cell] * indicators[cell];
        if (marked[cell])
            least_marked = fmin(least_marked, indicators[cell]);
        else
            greatest_left = fmax(greatest_left, indicators[cell]);
    }
    ck_assert_double_ge(least_marked, greatest_left);
    ck_assert_double_ge(sums[1], fraction * (sums[0] + sums[1]));
    ck_assert_double_lt(sums[1] - least_marked * least_marked, fraction * (sums[0] + sums[1]));
}
END_TEST

START_TEST(ties_go_to_the_first_cells_at_any_scale)
{
    static const double scales[] = {DBL_TRUE_MIN, 1e-200, 0.1, 1e200, DBL_MAX};
    double indicators[CELLS];
    unsigned char marked[CELLS];
    for (int i = 0; i < COUNT(scales); i++) {
        for (int cell = 0; cell < CELLS; cell++)
            indicators[cell] = scales[i];
        ck_assert_int_eq(mark(indicators, 0.5, marked), CELLS / 2);
        ck_assert_ptr_null(memchr(marked, 0, CELLS / 2));
    }
}
END_TEST

START_TEST(extreme_fractions_and_zeros)
{
    double indicators[CELLS] = {0};
    unsigned char marked[CELLS];
    ck_assert_int_eq(mark(indicators, 0.5, marked), 0);
    indicators[3] = 1e-300;
    indicators[5] = 1e300;
    indicators[8] = -0.0;
    ck_assert_int_eq(mark(indicators, 1, marked), 2);
    ck_assert(marked[3] && marked[5]);
    ck_assert(mark(indicators, 1 - DBL_EPSILON, marked) == 1 && marked[5]);
    ck_assert(mark(indicators, DBL_TRUE_MIN, marked) == 1 && marked[5]);
}
END_TEST

START_TEST(bad_input_is_refused)
{
    pdwg_mesh *mesh = refinable_box(2, 2, PDWG_BOX_CUBES, false);
    const double good[] = {1, 2, 3, 4};
    const double bad[] = {NAN, INFINITY, -1e-300};
    unsigned char marked[4];
    for (int i = 0; i < COUNT(bad); i++) {
        ASSERT_FAILS(pdwg_mesh_mark(mesh, (double[]){1, 2, bad[i], 4}, 0.5, marked),
                     PDWG_ERROR_DATA, "cell 2");
        ASSERT_FAILS(pdwg_mesh_mark(mesh, good, bad[i], marked), PDWG_ERROR_ARGUMENT, "fraction");
    }
    ASSERT_FAILS(pdwg_mesh_mark(mesh, good, 0, marked), PDWG_ERROR_ARGUMENT, "fraction");
    ASSERT_FAILS(pdwg_mesh_mark(NULL, good, 1, marked), PDWG_ERROR_ARGUMENT, "mesh");
    ASSERT_FAILS(pdwg_mesh_mark(mesh, NULL, 1, marked), PDWG_ERROR_ARGUMENT, "indicators");
    ASSERT_FAILS(pdwg_mesh_mark(mesh, good, 1, NULL), PDWG_ERROR_ARGUMENT, "marked");
    pdwg_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_fewest_cells_reach_the_fraction, 1, 21);
    tcase_add_test(tests, ties_go_to_the_first_cells_at_any_scale);
    tcase_add_test(tests, extreme_fractions_and_zeros);
    tcase_add_test(tests, bad_input_is_refused);
}
