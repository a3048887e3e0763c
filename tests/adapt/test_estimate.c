/* The estimator against its definition, on every cell shape. */
#include "base/vector.h"
#include "support/effectivity.h"
#include "support/integrals.h"
#include "support/rig.h"

#include <stdlib.h>

static double squared_residual(const trial *t, const problem *p, pdwg_index cell)
{
    int d = t->dimension;
    point_set points = cell_points(t->mesh, cell, 2 * p->degree);
    double *value = cell_values(t->u, PDWG_VALUE, &points);
    double *gradient = cell_values(t->u, PDWG_GRADIENT, &points);
    double *hessian = cell_values(t->u, PDWG_CELL_HESSIAN, &points);
    double sum = 0, trace = 0;
    for (int q = 0; q < points.count; q++) {
        double a[6], f = problem_terms(p, points.x + q * d, a);
        double left = pdwg_tensor_dot(d, a, hessian + q * PDWG_TENSOR_SIZE(d)) +
                      pdwg_dot(d, p->b, gradient + q * d) + p->c * value[q];
        sum += points.weight[q] * pow(f - left, 2);
        trace += points.weight[q] * pdwg_tensor_trace(d, a) / cell_of(t->mesh, cell).measure;
    }
    free(value);
    free(gradient);
    free(hessian);
    free_points(&points);
    return sum / pow(trace / d, 2);
}

static double boundary_term(const trial *t, const problem *p, pdwg_index index)
{
    pdwg_cell_info cell = cell_of(t->mesh, index);
    double sum = 0;
    for (int side = 0; side < cell.face_count; side++) {
        if (face_of(t->mesh, cell.faces[side]).cells[1] >= 0)
            continue;
        point_set points = side_points(t->mesh, index, side, 2 * p->degree);
        double *ub = face_values(t->u, PDWG_VALUE, &points);
        for (int q = 0; q < points.count; q++)
            sum += points.weight[q] * pow(p->u(p, points.x + q * t->dimension).value - ub[q], 2);
        free(ub);
        free_points(&points);
    }
    return sum / pow(cell.diameter, 3);
}

/* Such a cell's indicator has a further term. */
static bool is_stretched(const trial *t, pdwg_index index)
{
    pdwg_cell_info cell = cell_of(t->mesh, index);
    double surface = 0;
    for (int side = 0; side < cell.face_count; side++)
        surface += face_of(t->mesh, cell.faces[side]).measure;
    return cell.diameter > (t->dimension == 2 ? 3 : 5) * 2 * t->dimension * cell.measure / surface;
}

static void check_definition(const trial *t)
{
    problem p = varying_polynomial_problem(t->dimension, t->info.degree + 1);
    pdwg_coefficients *coefficients = problem_coefficients(&p);
    int count = pdwg_mesh_cell_count(t->mesh);
    double *indicators = numbers(count), total;
    randomise(t->u, 1);
    ASSERT_OK(pdwg_function_estimate(t->u, coefficients, indicators, &total));
    ASSERT_SMALL(t, sqrt(pdwg_dot(count, indicators, indicators)) / total - 1, 1e-14);
    for (pdwg_index cell = count - 1; cell >= 0; cell -= 1 + count / 3) {
        double square =
            jump_energy(t, cell) + squared_residual(t, &p, cell) + boundary_term(t, &p, cell);
        double excess = indicators[cell] / sqrt(square) - 1;
        ASSERT_SMALL(t, is_stretched(t, cell) ? fmin(excess, 0) : excess, 1e-11);
    }
    free(indicators);
    pdwg_coefficients_destroy(coefficients);
}

START_TEST(an_indicator_is_the_sum_of_its_three_terms)
{
    try_family(_i, family_dimension(_i) == 2 ? 4 : 2, check_definition);
}
END_TEST

static void check_effectivity(const trial *t)
{
    const problem *p = t->dimension == 2 ? &drift_problem : &drift3d_problem;
    problem exact = polynomial_problem(t->dimension, t->info.degree);
    pdwg_coefficients *smooth = problem_coefficients(p), *solved = problem_coefficients(&exact);
    error_norms errors;
    double estimate;
    ASSERT_OK(solve_problem(p, t->u));
    ASSERT_OK(measure_errors(t->u, p, &errors));
    ASSERT_OK(pdwg_function_estimate(t->u, smooth, NULL, &estimate));
    ASSERT_SMALL(t, log2(estimate / errors.h2), 1);
    problem scaled = *p;
    for (int i = 0; i < 6; i++)
        scaled.constant_a[i] *= 1e-12;
    for (int i = 0; i < 3; i++)
        scaled.b[i] *= 1e-12;
    scaled.c *= 1e-12;
    pdwg_coefficients *tiny = problem_coefficients(&scaled);
    double same;
    ASSERT_OK(pdwg_function_estimate(t->u, tiny, NULL, &same));
    ASSERT_SMALL(t, same / estimate - 1, 1e-10);
    pdwg_coefficients_destroy(tiny);
    ASSERT_OK(pdwg_function_project(t->u, exact_value, exact_gradient, &exact));
    ASSERT_OK(pdwg_function_estimate(t->u, solved, NULL, &estimate));
    ASSERT_SMALL(t, estimate, 1e-10);
    pdwg_coefficients_destroy(smooth);
    pdwg_coefficients_destroy(solved);
}

START_TEST(the_estimate_follows_the_error_and_vanishes_with_it)
{
    try_family(_i, family_dimension(_i) == 2 ? 3 : 2, check_effectivity);
}
END_TEST

START_TEST(the_estimate_holds_with_little_diffusion_and_on_thin_cells)
{
    for (int variant = 0; variant < 8; variant++) {
        int dimension = variant < 6 ? 2 : 3;
        element_choice element = {2, variant >= 2 && variant != 6, .normal = variant % 2};
        double ratio;
        if (dimension == 3 && _i == HARD_UNRESOLVED) /* its rule would take seconds */
            continue;
        ASSERT_OK(
            measure_effectivity(_i, dimension, variant >= 4 && variant != 6, element, &ratio));
        ck_assert_msg(ratio > 0.3 && ratio < (dimension == 2 ? 3 : 10), "variant %d: %g", variant,
                      ratio);
    }
}
END_TEST

static int wave_about(void *context, const pdwg_points *points, double *values)
{
    const double *factors = context; /* of x and of u, and an offset */
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = factors[1] * exp(points->x[2 * q] / factors[0]) *
                        sin(points->x[2 * q + 1] / factors[0]) +
                    factors[2];
    return 0;
}

static double relative_estimate(double length, double height, double offset, double *error)
{
    problem laplace = {2, 0, length, .constant_a = {1, 0, 1}};
    rig r = rig_create(&laplace, problem_box(&laplace, 4), (element_choice){0});
    double relative, total, size;
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    double factors[] = {length, height, offset};
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, wave_about, factors));
    rig_solve(&r);
    ASSERT_OK(pdwg_function_relative_estimate(r.u, r.coefficients, NULL, &total, &relative));
    ASSERT_OK(pdwg_function_norm(r.u, PDWG_NORM_H2, &size));
    *error = total / size;
    rig_destroy(&r);
    return relative;
}

START_TEST(the_relative_estimate_has_no_units)
{
    double error, relative = relative_estimate(1, 1, 0, &error);
    ck_assert_double_eq_tol(relative, error, 0.15 * error);
    ck_assert_double_eq_tol(relative_estimate(1e5, 1e-9, 0, &error), relative, 1e-8);
    ck_assert_double_eq_tol(relative_estimate(1, 1, 1000, &error), relative, 1e-6);
    ck_assert_double_lt(relative_estimate(1, 0, 1, &error), 1e-6); /* a constant */
    ck_assert_double_eq(relative_estimate(1, 0, 0, &error), 0);
}
END_TEST

static int quadratic(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = 2 * pow(points->x[2 * q], 2) - pow(points->x[2 * q + 1], 2);
    return 0;
}

/* The Hessian has the eigenvalues 4 and -2, so this operator gives 10, with a = diag(3, 1). */
static void check_nonlinear(const trial *t)
{
    pdwg_coefficients *coefficients;
    double estimate;
    ASSERT_OK(pdwg_coefficients_create(&coefficients));
    ASSERT_OK(pdwg_coefficients_set_pucci(coefficients, 3, 1));
    ASSERT_OK(pdwg_coefficients_set_field(coefficients, PDWG_TERM_G, quadratic, NULL));
    ASSERT_OK(pdwg_function_project(t->u, quadratic, NULL, NULL));
    ASSERT_OK(pdwg_function_estimate(t->u, coefficients, NULL, &estimate));
    ASSERT_SMALL(t, estimate - 10.0 / 2, 1e-10);
    pdwg_coefficients_destroy(coefficients);
}

START_TEST(a_nonlinear_equation_gives_its_own_residual)
{
    try_family(_i, 2, check_nonlinear);
}
END_TEST

static int failing(void *context, const pdwg_points *points, double *values)
{
    for (int q = 0; q < points->count; q++)
        values[q] = NAN;
    return context == NULL;
}

static void check_refusals(const trial *t)
{
    pdwg_coefficients *terms;
    double total = -1;
    ASSERT_OK(pdwg_coefficients_create(&terms));
    ASSERT_NULL_REFUSED(pdwg_function_estimate(NULL, terms, NULL, &total));
    ASSERT_NULL_REFUSED(pdwg_function_estimate(t->u, NULL, NULL, &total));
    for (pdwg_term term = PDWG_TERM_F; term <= PDWG_TERM_G; term++) {
        ASSERT_OK(pdwg_coefficients_set_field(terms, term, failing, NULL));
        ASSERT_FAILS(pdwg_function_estimate(t->u, terms, NULL, &total), PDWG_ERROR_CALLBACK,
                     "cell");
        ASSERT_OK(pdwg_coefficients_set_field(terms, term, failing, terms));
        ASSERT_FAILS(pdwg_function_estimate(t->u, terms, NULL, &total), PDWG_ERROR_DATA, "NaN");
        ASSERT_OK(pdwg_coefficients_set_field(terms, term, NULL, NULL));
    }
    ASSERT_SMALL(t, total + 1, 0);
    ASSERT_OK(pdwg_function_estimate(t->u, terms, NULL, NULL));
    ASSERT_OK(pdwg_function_estimate(t->u, terms, NULL, &total));
    ASSERT_SMALL(t, total, 0);
    pdwg_coefficients_destroy(terms);
}

START_TEST(bad_input_is_refused)
{
    try_family(MESH_QUADRILATERALS, 2, check_refusals);
}
END_TEST

START_TEST(an_estimate_past_the_range_of_doubles_is_refused)
{
    problem tiny = constant_problem;
    tiny.high = 1e-120;
    rig r = rig_create(&tiny, problem_box(&tiny, 2), (element_choice){0});
    double total;
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_G, 1, (double[]){1e200}));
    ASSERT_FAILS(pdwg_function_estimate(r.u, r.coefficients, NULL, &total), PDWG_ERROR_DATA,
                 "range");
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    int families = MESH_FAMILY_COUNT;
    tcase_add_loop_test(tests, an_indicator_is_the_sum_of_its_three_terms, 0, families);
    tcase_add_loop_test(tests, the_estimate_follows_the_error_and_vanishes_with_it, 0, families);
    tcase_add_loop_test(tests, a_nonlinear_equation_gives_its_own_residual, 0, MESH_FIRST_3D);
    tcase_add_loop_test(tests, the_estimate_holds_with_little_diffusion_and_on_thin_cells, 0,
                        HARD_ESTIMATES);
    tcase_add_test(tests, the_relative_estimate_has_no_units);
    tcase_add_test(tests, bad_input_is_refused);
    tcase_add_test(tests, an_estimate_past_the_range_of_doubles_is_refused);
}
