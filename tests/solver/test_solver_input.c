/* Bad coefficients and calls get a status that names the cause, and the handles stay usable. */
#include "support/rig.h"

static rig plain_rig(int dimension)
{
    const problem *p = dimension == 2 ? &constant_problem : &drift3d_problem;
    rig r = rig_create(p, problem_box(p, 2), element_variant(2, 4));
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    return r;
}

static void assert_recovers(rig *r)
{
    ASSERT_FAILS(pdwg_solver_solve(r->solver, r->u), PDWG_ERROR_STATE, "assemble");
    for (pdwg_term term = PDWG_TERM_A; term <= PDWG_TERM_F; term++)
        ASSERT_OK(pdwg_coefficients_set_field(r->coefficients, term, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_equation(r->coefficients, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_constant(r->coefficients, PDWG_TERM_G, 1, (double[]){2}));
    rig_solve(r);
    double norm;
    ASSERT_OK(pdwg_function_norm(r->u, PDWG_NORM_L2, &norm));
    ck_assert_double_eq_tol(norm, 2, 1e-12);
    rig_destroy(r);
}

static const struct {
    int dimension, count;
    double a[6];
    const char *words;
} refused[] = {{2, 1, {0}, "a is zero at ("},
               {2, 1, {-2}, "flip the sign"},
               {2, 3, {1, 2, 1}, "indefinite"},
               {2, 3, {1, 0, -1e-9}, "indefinite"},
               {2, 3, {0, 1, 0}, "indefinite"},
               {3, 6, {-3, 1, 1, -3, 1, -3}, "flip the sign"},
               {3, 6, {5, 0, 0, -1, 0, -1}, "indefinite"},
               {3, 6, {1, 0.9, 0.9, 1, -0.9, 1}, "indefinite"}},
  doubted[] = {{2, 3, {1, 1, 1}, "semidefinite"},    {3, 6, {1, 0, 0, 1, 0, 0}, "semidefinite"},
               {3, 6, {2, 1, 1, 2, 1, 2}, "Cordes"}, {3, 6, {1, 0, 0, 1, 0, 50}, "Cordes"},
               {2, 3, {1, 0, 1e-9}, NULL},           {3, 6, {3, 1, 1, 3, 1, 3}, NULL}};

/* The doubted a, or the identity where x > 1/2. */
static int half_doubted(void *context, const pdwg_points *points, double *a)
{
    static const double identity[][6] = {{1, 0, 1}, {1, 0, 0, 1, 0, 1}};
    ptrdiff_t d = points->dimension;
    ptrdiff_t size = PDWG_TENSOR_SIZE(d);
    for (ptrdiff_t q = 0; q < points->count; q++)
        memcpy(a + q * size, points->x[q * d] > 0.5 ? identity[d - 2] : context, size * sizeof *a);
    return 0;
}

START_TEST(an_a_that_is_not_elliptic_is_refused)
{
    rig r = plain_rig(refused[_i].dimension);
    rig_solve(&r);
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, refused[_i].count,
                                             refused[_i].a));
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_NOT_ELLIPTIC,
                 refused[_i].words);
    assert_recovers(&r);
}
END_TEST

START_TEST(a_doubtful_a_gets_one_warning)
{
    rig r = plain_rig(doubted[_i].dimension);
    ASSERT_OK(pdwg_solver_disable_safeguards(r.solver, PDWG_SAFEGUARD_ALL));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_A, half_doubted,
                                          (void *)doubted[_i].a));
    record_warnings();
    rig_solve(&r);
    rig_solve(&r);
    ck_assert_int_eq(warning_count(), doubted[_i].words != NULL);
    ck_assert(!doubted[_i].words || warned_of(doubted[_i].words));
    rig_destroy(&r);
}
END_TEST

static int spoil_first(void *context, const pdwg_points *points, double *values)
{
    (void)points;
    values[0] = *(const double *)context;
    return values[0] == 7 ? 7 : 0;
}

static int spoil_equation(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    return spoil_first(context, points, terms->c);
}

START_TEST(bad_values_and_failing_callbacks_are_named)
{
    static const char *const words[][3] = {
        {"a is NaN at (", "a is infinite", "for a returned 7"},
        {"b is NaN at (", "b is infinite", "for b returned 7"},
        {"c is NaN at (", "c is infinite", "for c returned 7"},
        {"f is NaN at (", "f is infinite", "for f returned 7"},
        {"g is NaN at (", "g is infinite", "for g returned 7"},
        {"c is NaN at (", "c is infinite", "for the equation returned 7"}};
    double values[] = {NAN, -INFINITY, 7};
    for (int i = 0; i < 3; i++) {
        rig r = plain_rig(2);
        ASSERT_OK(_i == 5
                      ? pdwg_coefficients_set_equation(r.coefficients, spoil_equation, &values[i])
                      : pdwg_coefficients_set_field(r.coefficients, (pdwg_term)_i, spoil_first,
                                                    &values[i]));
        ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients),
                     i < 2 ? PDWG_ERROR_DATA : PDWG_ERROR_CALLBACK, words[_i][i]);
        assert_recovers(&r);
    }
}
END_TEST

static double size_with_reaction(const rig *r, double c, pdwg_status *status)
{
    ASSERT_OK(pdwg_coefficients_set_constant(r->coefficients, PDWG_TERM_C, 1, &c));
    ASSERT_OK(pdwg_solver_assemble(r->solver, r->coefficients));
    *status = pdwg_solver_solve(r->solver, r->u);
    double middle;
    ASSERT_OK(pdwg_function_evaluate(r->u, PDWG_VALUE, 1, (double[]){0.5, 0.5}, NULL, &middle));
    return middle;
}

START_TEST(a_singular_system_is_no_success)
{
    /* This element finds the eigenvalue 2 pi^2 of the unit square to round-off. */
    rig r = rig_create(&constant_problem, problem_box(&constant_problem, 6), element_variant(8, 5));
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    pdwg_status status;
    double near = size_with_reaction(&r, 2 * M_PI * M_PI - 1e-2, &status);
    ASSERT_OK(status);
    double after = size_with_reaction(&r, 2 * M_PI * M_PI, &status);
    ASSERT_FAILS(status, PDWG_ERROR_SINGULAR, "eigenvalue");
    ck_assert_double_eq(after, near);
    rig_destroy(&r);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    rig r = plain_rig(2);
    rig other = plain_rig(2);
    pdwg_solver *none = r.solver;
    double three[] = {1, NAN, 1};
    ASSERT_FAILS(pdwg_solver_create(NULL, &none), PDWG_ERROR_ARGUMENT, "`space` is NULL");
    ck_assert_ptr_null(none);
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, NULL), PDWG_ERROR_ARGUMENT, "`coefficients`");
    ASSERT_FAILS(pdwg_solver_assemble_data(r.solver, r.coefficients), PDWG_ERROR_STATE, "first");
    ASSERT_FAILS(pdwg_solver_solve(r.solver, other.u), PDWG_ERROR_ARGUMENT, "solver's space");
    ASSERT_FAILS(pdwg_solver_set_form(r.solver, (pdwg_form)4), PDWG_ERROR_ARGUMENT, "pdwg_form");
    ASSERT_FAILS(pdwg_solver_set_precision(r.solver, (pdwg_precision)-1), PDWG_ERROR_ARGUMENT,
                 "-1");
    ASSERT_FAILS(pdwg_solver_set_threads(r.solver, 0), PDWG_ERROR_ARGUMENT, "`threads`");
    ASSERT_FAILS(pdwg_solver_set_threads(r.solver, 257), PDWG_ERROR_LIMIT, "`threads`");
    ASSERT_FAILS(pdwg_solver_set_tolerance(r.solver, NAN), PDWG_ERROR_ARGUMENT, "`tolerance`");
    ASSERT_FAILS(pdwg_coefficients_set_field(r.coefficients, (pdwg_term)5, NULL, NULL),
                 PDWG_ERROR_ARGUMENT, "pdwg_term");
    ASSERT_FAILS(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 2, three),
                 PDWG_ERROR_ARGUMENT, "`count` is 2");
    ASSERT_FAILS(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 3, three),
                 PDWG_ERROR_DATA, "entry 1 of a is NaN");

    ASSERT_OK(pdwg_coefficients_attach(r.coefficients, other.u));
    rig_destroy(&other);
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_ARGUMENT,
                 "another mesh");
    ASSERT_OK(pdwg_coefficients_attach(r.coefficients, NULL));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_B, 3, (double[]){1, 1, 1}));
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_ARGUMENT, "2D mesh");
    assert_recovers(&r);
}
END_TEST

static int refuse_warnings(void *context, const pdwg_event *event)
{
    (void)context;
    return event->kind == PDWG_EVENT_WARNING;
}

START_TEST(a_warning_comes_again_if_it_cancelled_or_after_a_sound_a)
{
    problem p = constant_problem;
    rig r = rig_create(&p, problem_box(&p, 2), (element_choice){0});
    p.constant_a[0] = p.constant_a[1] = p.constant_a[2] = 1;
    pdwg_monitor_set(refuse_warnings, NULL);
    for (int i = 0; i < 2; i++)
        ck_assert_int_eq(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_CANCELLED);
    record_warnings();
    for (int i = 0; i < 3; i++) {
        p.constant_a[0] = 1 + i % 2;
        ASSERT_OK(pdwg_solver_assemble(r.solver, r.coefficients));
    }
    ck_assert_int_eq(warning_count(), 2);
    rig_destroy(&r);
}
END_TEST

START_TEST(a_multiplier_that_overflows_is_refused)
{
    rig r = rig_create(&constant_problem, problem_box(&constant_problem, 16), (element_choice){0});
    pdwg_coefficients_destroy(r.coefficients);
    ASSERT_OK(pdwg_coefficients_create(&r.coefficients));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 1, (double[]){1e-299}));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_F, 1, (double[]){1}));
    ASSERT_OK(pdwg_solver_assemble(r.solver, r.coefficients));
    ASSERT_FAILS(pdwg_solver_solve(r.solver, r.u), PDWG_ERROR_DATA, "multiplier overflows");
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_warning_comes_again_if_it_cancelled_or_after_a_sound_a);
    tcase_add_test(tests, a_multiplier_that_overflows_is_refused);
    tcase_add_loop_test(tests, an_a_that_is_not_elliptic_is_refused, 0, COUNT(refused));
    tcase_add_loop_test(tests, a_doubtful_a_gets_one_warning, 0, COUNT(doubted));
    tcase_add_loop_test(tests, bad_values_and_failing_callbacks_are_named, 0, 6);
    tcase_add_test(tests, a_singular_system_is_no_success);
    tcase_add_test(tests, bad_arguments_are_named);
}
