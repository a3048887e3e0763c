/* The range and the integral of a function, on every cell shape. */
#include "support/sweep.h"

static const double summit[3] = {0.3141, 0.5772, 0.6931};

/* A tilted dome of height 2, whose top is at no node. */
static int dome(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0, d = points->dimension; q < points->count; q++) {
        double sum = 0;
        values[q] = 2;
        for (int i = 0; i < d; i++) {
            sum += points->x[q * d + i] - summit[i];
            values[q] -= pow(points->x[q * d + i] - summit[i], 2);
        }
        values[q] -= sum * sum;
    }
    return 0;
}

static void check_dome(const trial *t)
{
    double min, max, lowest = INFINITY;
    for (int corner = 0; corner < 8; corner++) {
        double value, x[3] = {corner & 1, corner >> 1 & 1, corner >> 2};
        dome(NULL, &(pdwg_points){.dimension = t->dimension, .count = 1, .x = x}, &value);
        lowest = fmin(lowest, value);
    }
    ASSERT_OK(pdwg_function_project(t->u, dome, NULL, NULL));
    ASSERT_OK(pdwg_function_range(t->u, &min, &max));
    ASSERT_SMALL(t, max - 2, 1e-11);
    ASSERT_SMALL(t, min - lowest, 1e-11);
}

START_TEST(the_range_of_a_quadratic_is_exact)
{
    try_family(_i, family_dimension(_i) == 2 ? 3 : 2, check_dome);
}
END_TEST

static void check_random(const trial *t)
{
    double min, max;
    randomise(t->u, 7);
    ASSERT_OK(pdwg_function_range(t->u, &min, &max));
    enum {
        POINTS = 3000
    };
    double x[3 * POINTS], values[POINTS], outside = 0;
    uint64_t seed = 3;
    for (int i = 0; i < 3 * POINTS; i++)
        x[i] = random_uniform(&seed);
    ASSERT_OK(pdwg_function_evaluate(t->u, PDWG_VALUE, POINTS, x, NULL, values));
    for (int q = 0; q < POINTS; q++)
        outside = fmax(outside, fmax(values[q] - max, min - values[q]));
    ASSERT_SMALL(t, outside, 0);
}

START_TEST(no_value_of_a_random_function_is_outside_its_range)
{
    try_family(_i, family_dimension(_i) == 2 ? 4 : 2, check_random);
}
END_TEST

static int arch(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[q * points->dimension] * (1 - points->x[q * points->dimension]);
    return 0;
}

static void check_arch(const trial *t)
{
    double min, max, integral;
    ASSERT_OK(pdwg_function_project(t->u, arch, NULL, NULL));
    ASSERT_OK(pdwg_function_range(t->u, &min, &max));
    ASSERT_SMALL(t, min, t->info.continuity == PDWG_CONTINUITY_C0 ? 0 : 1e-13);
    ASSERT_SMALL(t, max - 0.25, 1e-12);
    ASSERT_OK(pdwg_function_integrate(t->u, NULL, NULL, &integral));
    ASSERT_SMALL(t, integral - 1.0 / 6, 1e-14);
    ASSERT_OK(pdwg_function_integrate(t->u, arch, NULL, &integral));
    ASSERT_SMALL(t, integral - 1.0 / 30, 1e-14);
}

START_TEST(an_arch_has_its_exact_range_and_integrals)
{
    try_family(_i, 2, check_arch);
}
END_TEST

static int failing(void *context, const pdwg_points *points, double *values)
{
    values[points->count - 1] = NAN;
    return context == NULL;
}

static void check_refusals(const trial *t)
{
    double x = 5;
    ASSERT_NULL_REFUSED(pdwg_function_range(NULL, &x, &x));
    ASSERT_NULL_REFUSED(pdwg_function_range(t->u, NULL, &x));
    ASSERT_NULL_REFUSED(pdwg_function_range(t->u, &x, NULL));
    ASSERT_NULL_REFUSED(pdwg_function_integrate(NULL, NULL, NULL, &x));
    ASSERT_NULL_REFUSED(pdwg_function_integrate(t->u, NULL, NULL, NULL));
    ASSERT_FAILS(pdwg_function_integrate(t->u, failing, NULL, &x), PDWG_ERROR_CALLBACK, "weight");
    ASSERT_FAILS(pdwg_function_integrate(t->u, failing, &x, &x), PDWG_ERROR_DATA, "NaN");
    ASSERT_SMALL(t, x - 5, 0);
}

START_TEST(bad_input_is_refused)
{
    try_family(MESH_QUADRILATERALS, 2, check_refusals);
}
END_TEST

void add_tests(TCase *tests)
{
    int families = MESH_FAMILY_COUNT;
    tcase_add_loop_test(tests, the_range_of_a_quadratic_is_exact, 0, families);
    tcase_add_loop_test(tests, no_value_of_a_random_function_is_outside_its_range, 0,
                        MESH_TETRAHEDRA + 1);
    tcase_add_loop_test(tests, an_arch_has_its_exact_range_and_integrals, 0, families);
    tcase_add_test(tests, bad_input_is_refused);
}
