/* Orders in time, what is set up once, and how a run ends. The exact solutions are quadratics in
 * space, so that all of the error comes from the steps. */
#include "support/rig.h"

typedef struct {
    pdwg_solver *solver;
    pdwg_evolution *evolution;
    pdwg_coefficients *equation;
    pdwg_function *u;
} stepper;

static stepper stepper_create(int dimension, int n, element_choice element)
{
    stepper s;
    pdwg_mesh *mesh = problem_box(&(problem){.dimension = dimension, .high = 1}, n);
    pdwg_space *space = chosen_space(mesh, element);
    ASSERT_OK(pdwg_solver_create(space, &s.solver));
    ASSERT_OK(pdwg_evolution_create(s.solver, &s.evolution));
    ASSERT_OK(pdwg_coefficients_create(&s.equation));
    ASSERT_OK(pdwg_function_create(space, &s.u));
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return s;
}

static void stepper_destroy(const stepper *s)
{
    pdwg_solver_destroy(s->solver);
    pdwg_evolution_destroy(s->evolution);
    pdwg_coefficients_destroy(s->equation);
    pdwg_function_destroy(s->u);
}

static double paraboloid(const pdwg_points *points, ptrdiff_t q)
{
    double sum = 0;
    for (int i = 0; i < points->dimension; i++)
        sum += pow(points->x[q * points->dimension + i], 2) / 2;
    return sum;
}

/* u = s(t) |x|^2 / 2, whose Hessian is s(t) I. A context overrides the points' time. */
static double height(double t)
{
    return 2 + sin(3 * t);
}

static int solution(void *time, const pdwg_points *points, double *u)
{
    for (int q = 0; q < points->count; q++)
        u[q] = height(time ? *(double *)time : points->time) * paraboloid(points, q);
    return 0;
}

static int growing_a(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        for (int i = 0, d = points->dimension; i < d; i++)
            a[q * PDWG_TENSOR_SIZE(d) + i * d - i * (i - 1) / 2] = 1 + points->time;
    return 0;
}

typedef enum {
    HEAT,
    GROWING,
    BELLMAN,
    PUCCI,
    MONGE_AMPERE,
    CUBIC,
    KINDS
} equation_kind;

static int source(void *kind, const pdwg_points *points, double *f)
{
    int d = points->dimension;
    double t = points->time;
    double s = height(t);
    for (int q = 0; q < points->count; q++) {
        double u = s * paraboloid(points, q);
        double left[KINDS] = {d * s,     (1 + t) * d * s, (1 + t) * d * s,
                              2 * d * s, pow(s, d),       d * s - t * u * u * u};
        f[q] = left[*(equation_kind *)kind] - 3 * cos(3 * t) * paraboloid(points, q);
    }
    return 0;
}

static int cubic(void *context, const pdwg_points *points, const pdwg_derivatives *out)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        out->value[q] = points->hessian[3 * q] + points->hessian[3 * q + 2] -
                        points->time * pow(points->value[q], 3);
    return 0;
}

static void pose(pdwg_coefficients *equation, equation_kind *kind)
{
    ASSERT_OK(pdwg_coefficients_set_field(equation, PDWG_TERM_F, source, kind));
    ASSERT_OK(pdwg_coefficients_set_field(equation, PDWG_TERM_G, solution, NULL));
    if (*kind == GROWING)
        ASSERT_OK(pdwg_coefficients_set_field(equation, PDWG_TERM_A, growing_a, NULL));
    if (*kind == PUCCI)
        ASSERT_OK(pdwg_coefficients_set_pucci(equation, 2, 1));
    if (*kind == MONGE_AMPERE)
        ASSERT_OK(pdwg_coefficients_set_monge_ampere(equation));
    if (*kind == CUBIC)
        ASSERT_OK(pdwg_coefficients_set_operator(equation, cubic, PDWG_GIVES_NONE, NULL));
    if (*kind != BELLMAN)
        return;
    pdwg_coefficients *controls[2];
    ASSERT_OK(pdwg_coefficients_create(&controls[0]));
    ASSERT_OK(pdwg_coefficients_create(&controls[1]));
    ASSERT_OK(pdwg_coefficients_set_field(controls[1], PDWG_TERM_A, growing_a, NULL));
    ASSERT_OK(pdwg_coefficients_set_bellman(equation, 2, controls));
    pdwg_coefficients_destroy(controls[0]);
    pdwg_coefficients_destroy(controls[1]);
}

static double error_at(const stepper *s, double time)
{
    double error;
    ASSERT_OK(pdwg_function_error(s->u, PDWG_NORM_L2, solution, &time, &error));
    return error;
}

static double error_after(const stepper *s, int steps)
{
    double start = 0.25;
    ASSERT_OK(pdwg_function_project(s->u, solution, NULL, &start));
    ASSERT_OK(pdwg_evolution_advance(s->evolution, s->equation, start, 0.75, steps, s->u));
    return error_at(s, 0.75);
}

/* The error itself is no polynomial, so the mesh must be fine enough to carry it. */
static void check_orders(int dimension, element_choice element, equation_kind kind)
{
    stepper s = stepper_create(dimension, dimension == 2 ? 3 : 2, element);
    int steps = dimension == 2 ? 20 : 10;
    pose(s.equation, &kind);
    ck_assert_double_eq_tol(log2(error_after(&s, steps) / error_after(&s, 2 * steps)), 2, 0.15);
    ASSERT_OK(pdwg_evolution_set_scheme(s.evolution, PDWG_SCHEME_EULER));
    ck_assert_double_eq_tol(log2(error_after(&s, steps) / error_after(&s, 2 * steps)), 1, 0.1);
    stepper_destroy(&s);
}

START_TEST(every_element_has_orders_1_and_2)
{
    check_orders(2, element_variant(3, _i), GROWING);
}
END_TEST

START_TEST(every_kind_of_equation_has_orders_1_and_2)
{
    check_orders(2, (element_choice){.degree = 3}, (equation_kind)_i);
}
END_TEST

START_TEST(the_orders_hold_in_3d)
{
    check_orders(3, (element_choice){.degree = 3, .normal = true}, HEAT);
}
END_TEST

static int varying_c(void *context, const pdwg_points *points, double *c)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        c[q] = -paraboloid(points, q);
    return 0;
}

START_TEST(a_steady_operator_is_factored_once)
{
    equation_kind kind = HEAT;
    stepper s = stepper_create(2, 4, (element_choice){.degree = 2});
    pose(s.equation, &kind);
    ASSERT_OK(
        pdwg_coefficients_set_field(s.equation, PDWG_TERM_C, _i % 2 ? varying_c : NULL, NULL));
    ASSERT_OK(pdwg_evolution_set_scheme(s.evolution, (pdwg_scheme)(_i / 2)));
    ASSERT_OK(pdwg_evolution_advance(s.evolution, s.equation, 0, 1, 7, s.u));
    ck_assert_int_eq(rig_statistics(&(rig){.solver = s.solver}).factorisations, 1);
    ASSERT_FAILS(pdwg_solver_solve(s.solver, s.u), PDWG_ERROR_STATE, "assemble");
    stepper_destroy(&s);
}
END_TEST

/* The heat equation takes |x - 1/2| to the mean of |x - 1/2 + a normal variable of variance 2t|. */
static int smoothed_kink(void *time, const pdwg_points *points, double *u)
{
    double width = 2 * sqrt(time ? *(double *)time : points->time);
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double x = points->x[2 * q] - 0.5;
        u[q] = width > 0 ? x * erf(x / width) + width * exp(-x * x / (width * width)) / sqrt(M_PI)
                         : fabs(x);
    }
    return 0;
}

/* With an odd number of cells the kink lies inside them. */
START_TEST(a_kinked_start_is_smoothed)
{
    double start = 0, end = 0.02, error;
    stepper s = stepper_create(2, 8 + _i % 2, element_variant(3, _i));
    ASSERT_OK(pdwg_coefficients_set_field(s.equation, PDWG_TERM_G, smoothed_kink, NULL));
    ASSERT_OK(pdwg_function_project(s.u, smoothed_kink, NULL, &start));
    ASSERT_OK(pdwg_evolution_advance(s.evolution, s.equation, start, end, 20, s.u));
    ASSERT_OK(pdwg_function_error(s.u, PDWG_NORM_L2, smoothed_kink, &end, &error));
    ck_assert_double_le(error, 4e-4);
    stepper_destroy(&s);
}
END_TEST

typedef struct {
    const stepper *stepper;
    int calls, last_step;
} watcher;

static int watch(void *context, const pdwg_evolution_report *report)
{
    watcher *w = context;
    ck_assert_int_eq(report->step, ++w->calls);
    ck_assert_int_eq(report->solves, report->step == 1 ? 2 : 1);
    ck_assert_double_eq_tol(report->time, 0.25 + 0.01 * report->step, 1e-15);
    ck_assert_double_le(error_at(w->stepper, report->time), 2e-4);
    return report->step == w->last_step;
}

static int failing_late(void *kind, const pdwg_points *points, double *f)
{
    return points->time > 0.295 || source(kind, points, f);
}

START_TEST(a_run_that_stops_leaves_the_last_level)
{
    equation_kind kind = HEAT;
    double start = 0.25;
    stepper s = stepper_create(2, 3, (element_choice){.degree = 2});
    watcher w = {.stepper = &s, .last_step = _i ? 0 : 4};
    pose(s.equation, &kind);
    ASSERT_OK(pdwg_coefficients_set_field(s.equation, PDWG_TERM_F, failing_late, &kind));
    ASSERT_OK(pdwg_evolution_set_monitor(s.evolution, watch, &w));
    ASSERT_OK(pdwg_function_project(s.u, solution, NULL, &start));
    ASSERT_FAILS(pdwg_evolution_advance(s.evolution, s.equation, start, 0.35, 10, s.u),
                 _i ? PDWG_ERROR_CALLBACK : PDWG_ERROR_CANCELLED,
                 _i ? "time step 5, to t = 0.3" : "after time step 4");
    ck_assert_int_eq(w.calls, 4);
    ck_assert_double_le(error_at(&s, 0.29), 2e-4);
    stepper_destroy(&s);
}
END_TEST

START_TEST(steps_too_long_for_the_growth_give_one_warning)
{
    stepper s = stepper_create(2, 2, (element_choice){.degree = 2});
    ASSERT_OK(pdwg_coefficients_set_neumann(s.equation, PDWG_ALL_TAGS, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_constant(s.equation, PDWG_TERM_C, 1, &(double){20}));
    record_warnings();
    ASSERT_OK(pdwg_evolution_advance(s.evolution, s.equation, 0, 1, _i ? 40 : 4, s.u));
    ck_assert_int_eq(warning_count(), !_i);
    ck_assert(_i || warned_of("more steps"));
    stepper_destroy(&s);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    stepper s = stepper_create(2, 2, (element_choice){.degree = 2});
    stepper other = stepper_create(2, 2, (element_choice){.degree = 2});
    const struct {
        double start, end;
        int steps;
        const char *words;
    } bad[] = {{0, 1, 0, "steps"},    {1, 0, 1, "remains"},       {1, 1, 1, "increasing"},
               {0, NAN, 1, "finite"}, {0, INFINITY, 1, "finite"}, {1, 1 + 1e-15, 100, "too short"}};
    for (int i = 0; i < COUNT(bad); i++)
        ASSERT_FAILS(pdwg_evolution_advance(s.evolution, s.equation, bad[i].start, bad[i].end,
                                            bad[i].steps, s.u),
                     PDWG_ERROR_ARGUMENT, bad[i].words);
    ASSERT_FAILS(pdwg_evolution_advance(s.evolution, NULL, 0, 1, 1, s.u), PDWG_ERROR_ARGUMENT,
                 "coefficients");
    ASSERT_FAILS(pdwg_evolution_advance(s.evolution, s.equation, 0, 1, 1, other.u),
                 PDWG_ERROR_ARGUMENT, "space");
    ASSERT_FAILS(pdwg_evolution_set_scheme(s.evolution, (pdwg_scheme)2), PDWG_ERROR_ARGUMENT,
                 "pdwg_scheme");
    ck_assert_ptr_null(pdwg_evolution_newton(NULL));
    stepper_destroy(&s);
    stepper_destroy(&other);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_element_has_orders_1_and_2, 0, 8);
    tcase_add_loop_test(tests, every_kind_of_equation_has_orders_1_and_2, 0, KINDS);
    tcase_add_test(tests, the_orders_hold_in_3d);
    tcase_add_loop_test(tests, a_steady_operator_is_factored_once, 0, 4);
    tcase_add_loop_test(tests, a_kinked_start_is_smoothed, 0, 8);
    tcase_add_loop_test(tests, a_run_that_stops_leaves_the_last_level, 0, 2);
    tcase_add_loop_test(tests, steps_too_long_for_the_growth_give_one_warning, 0, 2);
    tcase_add_test(tests, bad_arguments_are_named);
}
