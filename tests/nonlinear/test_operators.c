/* The operators at single points, against their definitions. */
#include "operators/operator.h"
#include "operators/spectrum.h"
#include "support/newton_rig.h"

/* A tensor with these eigenvalues, and the columns of a random reflection for eigenvectors. */
static void random_tensor(int d, const double *values, uint64_t *seed, double *tensor)
{
    double v[3];
    for (int i = 0; i < d; i++)
        v[i] = random_uniform(seed) < 0.2 && i > 0 ? 0 : random_uniform(seed) - 0.5;
    double twice = 2 / pdwg_dot(d, v, v);
    for (int i = 0; i < d; i++)
        for (int j = i; j < d; j++, tensor++) {
            *tensor = 0;
            for (int k = 0; k < d; k++)
                *tensor +=
                    values[k] * ((i == k) - twice * v[i] * v[k]) * ((j == k) - twice * v[j] * v[k]);
        }
}

/* Ascending, with gaps of any size from 1 down to none. */
static void clustered_values(int d, uint64_t *seed, double *values)
{
    values[0] = random_uniform(seed) - 0.7;
    for (int i = 1; i < d; i++)
        values[i] = values[i - 1] + pow(10, -19 * pow(random_uniform(seed), 2));
}

START_TEST(spectra_are_exact_to_round_off_however_close_the_eigenvalues)
{
    int d = _i;
    uint64_t seed = 1;
    double worst = 0;
    for (int trial = 0; trial < 50000; trial++) {
        double values[3];
        double tensor[6];
        double again[6];
        double scale = pow(10, 500 * random_uniform(&seed) - 250);
        pdwg_spectrum found;
        clustered_values(d, &seed, values);
        double size = scale * fmax(fabs(values[0]), fabs(values[d - 1]));
        for (int i = 0; i < d; i++)
            values[i] *= scale;
        random_tensor(d, values, &seed, tensor);
        pdwg_spectrum_of(d, tensor, &found);
        pdwg_spectral_tensor(d, &found, found.value, again);
        double error = 0;
        for (int i = 0; i < d; i++) {
            error += fabs(found.value[i] - values[i]) / size;
            error += i > 0 && found.value[i] < found.value[i - 1];
            for (int j = i; j < d; j++) {
                int entry = pdwg_tensor_index(d, i, j);
                error += fabs(again[entry] - tensor[entry]) / size;
                error += fabs(pdwg_dot(d, found.vector[i], found.vector[j]) - (i == j));
            }
        }
        worst = error <= worst ? worst : isnan(error) ? INFINITY : error;
    }
    ck_assert_double_le(worst, 2e-14);
}
END_TEST

typedef struct {
    double a[6], b[3], c, f;
    double residual; /* F - f */
} linearised;

/* Two points a unit apart, so that finite differences have a length. */
static linearised linearise_at(const pdwg_coefficients *coefficients, int d, const jet *u)
{
    int size = PDWG_TENSOR_SIZE(d);
    double gradient[6];
    double hessian[12];
    for (int i = 0; i < 2 * size; i++) {
        hessian[i] = u->hessian[i % size];
        gradient[i % (2 * d)] = u->gradient[i % d];
    }
    pdwg_points points = {d,
                          2,
                          (double[6]){1},
                          (pdwg_index[2]){0},
                          (int[2]){0},
                          NULL,
                          .value = (double[]){u->value, u->value},
                          .gradient = gradient,
                          .hessian = hessian};
    double pool[22];
    pdwg_terms terms = pdwg_terms_in(pool, &points);
    ASSERT_OK(pdwg_coefficients_evaluate(coefficients, &(pdwg_setting){0}, &points, &terms));
    linearised l = {.c = terms.c[0], .f = terms.f[0]};
    memcpy(l.a, terms.a, size * sizeof *l.a);
    memcpy(l.b, terms.b, d * sizeof *l.b);
    l.residual = pdwg_apply_terms(&terms, &points, 0) - l.f;
    return l;
}

static pdwg_coefficients *with_f(double f)
{
    pdwg_coefficients *coefficients;
    ASSERT_OK(pdwg_coefficients_create(&coefficients));
    ASSERT_OK(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &f));
    return coefficients;
}

/* Along a random direction. */
static void assert_a_is_the_derivative(const pdwg_coefficients *coefficients, int d, jet u,
                                       uint64_t *seed)
{
    linearised here = linearise_at(coefficients, d, &u);
    double step[6];
    for (int i = 0; i < PDWG_TENSOR_SIZE(d); i++)
        u.hessian[i] += step[i] = 1e-8 * (random_uniform(seed) - 0.5);
    ck_assert_double_eq_tol(linearise_at(coefficients, d, &u).residual - here.residual,
                            pdwg_tensor_dot(d, here.a, step), 1e-12);
}

START_TEST(monge_ampere_gives_the_shift_to_a_convex_root)
{
    int d = _i;
    uint64_t seed = 2;
    for (int trial = 0; trial < 300; trial++) {
        double values[3];
        double f = pow(10, 8 * random_uniform(&seed) - 6);
        jet u = {0};
        clustered_values(d, &seed, values);
        random_tensor(d, values, &seed, u.hessian);
        pdwg_coefficients *coefficients = with_f(f);
        ASSERT_OK(pdwg_coefficients_set_monge_ampere(coefficients));
        double t = linearise_at(coefficients, d, &u).residual;
        double determinant = 1;
        for (int i = 0; i < d; i++)
            determinant *= values[i] - t;
        ck_assert_double_lt(t, values[0]);
        ck_assert_double_eq_tol(determinant / f, 1, 1e-8);
        assert_a_is_the_derivative(coefficients, d, u, &seed);
        pdwg_coefficients_destroy(coefficients);
    }
}
END_TEST

START_TEST(where_f_is_zero_a_projects_on_the_lowest_eigenspace)
{
    pdwg_coefficients *coefficients = with_f(0);
    ASSERT_OK(pdwg_coefficients_set_monge_ampere(coefficients));
    static const double diagonal[][3] = {{0, 0, 0}, {2, -1, 3}, {1, 5, 1}};
    static const double expected[][3] = {{1 / 3.0, 1 / 3.0, 1 / 3.0}, {0, 1, 0}, {0.5, 0, 0.5}};
    const double *h = diagonal[_i];
    linearised l = linearise_at(coefficients, 3, &(jet){.hessian = {h[0], 0, 0, h[1], 0, h[2]}});
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(l.a[pdwg_tensor_index(3, i, i)], expected[_i][i], 1e-15);
    ck_assert_double_eq_tol(l.residual, fmin(h[0], h[1]), 1e-15);
    pdwg_coefficients_destroy(coefficients);
}
END_TEST

START_TEST(a_degenerate_f_warns_once_and_a_negative_one_is_refused)
{
    rig r = boxed_rig(&nonlinear_problems[MA_DEGENERATE], 8, 2);
    record_warnings();
    rig_newton(&r);
    rig_newton(&r);
    ck_assert_int_eq(warning_count(), 1);
    pdwg_newton_report report;
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_F, 1, &(double){-1}));
    ASSERT_FAILS(solve_nonlinear(r.coefficients, r.u, &report), PDWG_ERROR_DATA, "f is negative");
    rig_destroy(&r);
}
END_TEST

START_TEST(pucci_weighs_the_eigenvalues_by_sign)
{
    int d = _i;
    uint64_t seed = 3;
    pdwg_coefficients *coefficients = with_f(0.25);
    ASSERT_FAILS(pdwg_coefficients_set_pucci(coefficients, 1, 0), PDWG_ERROR_ARGUMENT, "weights");
    ASSERT_FAILS(pdwg_coefficients_set_pucci(coefficients, NAN, 1), PDWG_ERROR_ARGUMENT, "weights");
    ASSERT_OK(pdwg_coefficients_set_pucci(coefficients, 5, 2));
    for (int trial = 0; trial < 100; trial++) {
        double values[3];
        double expected = -0.25;
        jet u = {0};
        clustered_values(d, &seed, values);
        random_tensor(d, values, &seed, u.hessian);
        for (int i = 0; i < d; i++)
            expected += fmax(5 * values[i], 2 * values[i]);
        ck_assert_double_eq_tol(linearise_at(coefficients, d, &u).residual, expected, 1e-13);
        assert_a_is_the_derivative(coefficients, d, u, &seed);
    }
    pdwg_coefficients_destroy(coefficients);
}
END_TEST

/* An F of all three arguments, which come in units of `unit`. It spoils
 * the derivatives that it does not claim. */
typedef struct {
    double unit, offset;
    unsigned gives;
} sample;

static int sample_operator(void *context, const pdwg_points *points, const pdwg_derivatives *out)
{
    const sample *s = context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *h = points->hessian + 6 * q;
        const double *p = points->gradient + 3 * q;
        double u = points->value[q] / s->unit;
        out->value[q] = exp(h[0] / s->unit) - 1 + (h[3] + h[5] + h[1] / 2 - 2 * p[2]) / s->unit +
                        sin(p[0] / s->unit) - expm1(u) + s->offset;
        double a[] = {exp(h[0] / s->unit), 0.25, 0, 1, 0, 1};
        double b[] = {cos(p[0] / s->unit), 0, -2};
        for (int i = 0; i < 6; i++)
            out->d_hessian[6 * q + i] += s->gives & PDWG_GIVES_D_HESSIAN ? a[i] / s->unit : NAN;
        for (int i = 0; i < 3; i++)
            out->d_gradient[3 * q + i] += s->gives & PDWG_GIVES_D_GRADIENT ? b[i] / s->unit : NAN;
        out->d_value[q] += s->gives & PDWG_GIVES_D_VALUE ? -exp(u) / s->unit : NAN;
    }
    return 0;
}

START_TEST(finite_differences_suit_any_units_even_at_zero)
{
    static const double states[] = {1, 1e-9, 1e-17, 0};
    pdwg_coefficients *coefficients = with_f(0);
    for (int trial = 0; trial < 4 * 3; trial++) {
        sample s = {.unit = pow(1e15, trial % 3 - 1), .offset = 3, .gives = PDWG_GIVES_ALL};
        double t = s.unit * states[trial / 3];
        jet u = {0.3 * t, {0.5 * t, 0, -t}, {0.7 * t, t, 0, -t, 0.2 * t, 0}};
        ASSERT_OK(pdwg_coefficients_set_operator(coefficients, sample_operator, s.gives, &s));
        linearised exact = linearise_at(coefficients, 3, &u);
        s.gives = _i;
        ASSERT_OK(pdwg_coefficients_set_operator(coefficients, sample_operator, s.gives, &s));
        linearised found = linearise_at(coefficients, 3, &u);
        double error = fabs(found.c - exact.c);
        for (int i = 0; i < 6; i++)
            error += fabs(found.a[i] - exact.a[i]) + fabs(found.b[i % 3] - exact.b[i % 3]);
        ck_assert_msg(error * s.unit < 1e-5, "trial %d: %g", trial, error * s.unit);
        ck_assert_double_eq_tol(found.residual, exact.residual, 1e-14);
    }
    pdwg_coefficients_destroy(coefficients);
}
END_TEST

/* At 0 all its parts cancel, so short steps change nothing at all. */
static double cancelling(int dimension, const jet *u)
{
    (void)dimension;
    return exp(u->hessian[0] + u->hessian[2]) - 1;
}

static double one_sided(int dimension, const jet *u)
{
    (void)dimension;
    return u->hessian[0] + u->hessian[2] - pow(u->value, 1.5) - pow(-u->gradient[0], 1.5);
}

static double lowest_eigenvalue(int dimension, const jet *u)
{
    pdwg_spectrum spectrum;
    pdwg_spectrum_of(dimension, u->hessian, &spectrum);
    return 2 * spectrum.value[0];
}

START_TEST(finite_differences_get_past_cancellation_edges_and_kinks)
{
    double (*const operators[])(int, const jet *) = {cancelling, one_sided, lowest_eigenvalue};
    pdwg_coefficients *coefficients = with_f(0);
    ASSERT_OK(pointwise_problem(MA_SMOOTH, operators[_i]).set_operator(coefficients));
    linearised l = linearise_at(coefficients, 2, &(jet){0});
    ck_assert_double_le(fabs(l.a[0] - 1) + fabs(l.a[1]) + fabs(l.a[2] - 1), 1e-5);
    ck_assert_double_le(fabs(l.b[0]) + fabs(l.b[1]) + fabs(l.c), 1e-5);
    pdwg_coefficients_destroy(coefficients);
}
END_TEST

/* At 0, the middle of each entry's range makes an indefinite tensor. */
static double best_of_three(int dimension, const jet *u)
{
    static const double controls[][3] = {{1, 0.99, 1}, {0.1, 0.3, 1}, {1, 0.3, 0.1}};
    double most = -INFINITY;
    for (int i = 0; i < 3; i++)
        most = fmax(most, pdwg_tensor_dot(dimension, controls[i], u->hessian));
    return most;
}

START_TEST(finite_differences_stay_elliptic_where_many_kinks_meet)
{
    nonlinear_problem p = pointwise_problem(MA_SMOOTH, best_of_three);
    rig r = boxed_rig(&p, 6, 3);
    rig_newton(&r);
    ck_assert_double_le(rig_h1_error(&r, &p), 1e-3);
    rig_destroy(&r);
}
END_TEST

START_TEST(finite_differences_keep_a_semidefinite_a_so)
{
    nonlinear_problem p = pointwise_problem(MA_SMOOTH, lowest_eigenvalue);
    rig r = boxed_rig(&p, 4, 3);
    ASSERT_OK(pdwg_function_project(r.u, exact_value, NULL, &p));
    record_warnings();
    rig_residual(&r);
    ck_assert(warned_of("semidefinite"));
    rig_destroy(&r);
}
END_TEST

static double undefined(int dimension, const jet *u)
{
    return log(u->value - dimension);
}

START_TEST(a_bad_operator_is_named)
{
    nonlinear_problem p = pointwise_problem(MA_SMOOTH, undefined);
    p.f = NULL;
    rig r = boxed_rig(&p, 2, 2);
    pdwg_newton_report report;
    ASSERT_FAILS(solve_nonlinear(r.coefficients, r.u, &report), PDWG_ERROR_DATA, "F is NaN at (");
    ASSERT_FAILS(pdwg_coefficients_set_operator(r.coefficients, NULL, 0, NULL), PDWG_ERROR_ARGUMENT,
                 "callback");
    ASSERT_FAILS(pdwg_coefficients_set_operator(r.coefficients, sample_operator, 8, NULL),
                 PDWG_ERROR_ARGUMENT, "gives");
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, spectra_are_exact_to_round_off_however_close_the_eigenvalues, 2, 4);
    tcase_add_loop_test(tests, monge_ampere_gives_the_shift_to_a_convex_root, 2, 4);
    tcase_add_loop_test(tests, where_f_is_zero_a_projects_on_the_lowest_eigenspace, 0, 3);
    tcase_add_test(tests, a_degenerate_f_warns_once_and_a_negative_one_is_refused);
    tcase_add_loop_test(tests, pucci_weighs_the_eigenvalues_by_sign, 2, 4);
    tcase_add_loop_test(tests, finite_differences_suit_any_units_even_at_zero, 0, PDWG_GIVES_ALL);
    tcase_add_loop_test(tests, finite_differences_get_past_cancellation_edges_and_kinks, 0, 3);
    tcase_add_test(tests, finite_differences_stay_elliptic_where_many_kinks_meet);
    tcase_add_test(tests, finite_differences_keep_a_semidefinite_a_so);
    tcase_add_test(tests, a_bad_operator_is_named);
}
