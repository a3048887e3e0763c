/* Controls: which is best, and how long they live. */
#include "support/newton_rig.h"

static const nonlinear_problem *const two = &nonlinear_problems[HJB_TWO];

START_TEST(the_best_control_is_that_of_the_exact_solution)
{
    enum {
        POINTS = 700
    };
    static double x[2 * POINTS];
    static pdwg_index cells[POINTS];
    static int best[2][POINTS];
    uint64_t seed = 1;
    rig r = boxed_rig(two, 8, 4);
    rig_newton(&r);
    for (int i = 0; i < 2 * POINTS; i++)
        x[i] = random_uniform(&seed);
    ASSERT_OK(pdwg_mesh_locate(pdwg_space_mesh(r.space), POINTS, x, cells));
    ASSERT_OK(pdwg_function_best_control(r.u, r.coefficients, POINTS, x, NULL, best[0]));
    ASSERT_OK(pdwg_function_best_control(r.u, r.coefficients, POINTS, x, cells, best[1]));
    ck_assert_mem_eq(best[0], best[1], sizeof best[0]);
    for (ptrdiff_t q = 0; q < POINTS; q++) {
        jet u = two->exact.u(&two->exact, x + 2 * q);
        const double *a = hjb_two_controls[best[0][q]];
        double chosen = a[0] * u.hessian[0] + 2 * a[1] * u.hessian[1] + a[2] * u.hessian[2];
        ck_assert_double_eq_tol(chosen, two->f(2, &u), 0.5);
    }
    ASSERT_OK(pdwg_function_best_control(r.u, r.coefficients, 0, NULL, NULL, NULL));
    ASSERT_FAILS(pdwg_function_best_control(r.u, r.coefficients, -1, x, NULL, best[0]),
                 PDWG_ERROR_ARGUMENT, "count");
    ASSERT_FAILS(
        pdwg_function_best_control(r.u, r.coefficients, 1, (double[]){2, 2}, NULL, best[0]),
        PDWG_ERROR_OUTSIDE, "outside");
    ASSERT_OK(pdwg_coefficients_set_monge_ampere(r.coefficients));
    ASSERT_FAILS(pdwg_function_best_control(r.u, r.coefficients, 1, x, NULL, best[0]),
                 PDWG_ERROR_ARGUMENT, "no controls");
    rig_destroy(&r);
}
END_TEST

/* Laplace's equation with a cost that rules it out, next to an equation with all four terms. */
START_TEST(a_control_brings_all_its_terms_and_later_changes_count)
{
    const problem *p = _i == 2 ? &drift_problem : &drift3d_problem;
    rig linear = rig_create(p, problem_box(p, 3), (element_choice){0});
    rig r = rig_create(p, problem_box(p, 3), (element_choice){0});
    pdwg_coefficients *controls[] = {NULL, linear.coefficients};
    ASSERT_OK(pdwg_coefficients_create(&controls[0]));
    ASSERT_OK(pdwg_coefficients_set_bellman(r.coefficients, 2, controls));
    ASSERT_OK(pdwg_coefficients_set_constant(controls[0], PDWG_TERM_F, 1, &(double){1e3}));
    rig_solve(&linear);
    ck_assert_int_eq(rig_newton(&r).steps, _i == 2 ? 1 : 4); /* in 3D the drift is not resolved */
    ck_assert_double_le(coefficient_gap(linear.u, r.u), 1e-10);

    pdwg_newton_report report;
    ASSERT_OK(pdwg_coefficients_set_constant(controls[0], PDWG_TERM_B, 5 - _i, (double[3]){0}));
    pdwg_coefficients_destroy(controls[0]);
    rig_destroy(&linear);
    ASSERT_FAILS(solve_nonlinear(r.coefficients, r.u, &report), PDWG_ERROR_ARGUMENT,
                 "control 0: b");
    rig_destroy(&r);
}
END_TEST

START_TEST(controls_are_and_stay_linear)
{
    pdwg_coefficients *outer;
    pdwg_coefficients *inner;
    pdwg_coefficients *third = NULL;
    ASSERT_OK(pdwg_coefficients_create(&outer));
    ASSERT_OK(pdwg_coefficients_create(&inner));
    ASSERT_FAILS(pdwg_coefficients_set_bellman(outer, 0, &inner), PDWG_ERROR_ARGUMENT, "count");
    ASSERT_FAILS(pdwg_coefficients_set_bellman(outer, 1, &third), PDWG_ERROR_ARGUMENT, "NULL");
    ASSERT_FAILS(pdwg_coefficients_set_bellman(outer, 1, &outer), PDWG_ERROR_ARGUMENT, "itself");
    ASSERT_OK(pdwg_coefficients_set_bellman(outer, 1, &inner));
    ASSERT_OK(pdwg_coefficients_set_bellman(outer, 2, (pdwg_coefficients *[]){inner, inner}));
    ASSERT_FAILS(pdwg_coefficients_set_bellman(inner, 1, &outer), PDWG_ERROR_ARGUMENT, "nonlinear");

    ASSERT_OK(pdwg_coefficients_create(&third));
    ASSERT_FAILS(pdwg_coefficients_set_bellman(inner, 1, &third), PDWG_ERROR_STATE, "stay linear");
    ASSERT_FAILS(pdwg_coefficients_set_pucci(inner, 2, 1), PDWG_ERROR_STATE, "stay linear");
    ASSERT_FAILS(pdwg_coefficients_set_monge_ampere(inner), PDWG_ERROR_STATE, "stay linear");
    ASSERT_OK(pdwg_coefficients_set_monge_ampere(third));
    ASSERT_OK(pdwg_coefficients_set_equation(outer, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_bellman(inner, 1, &outer));
    pdwg_coefficients_destroy(outer);
    pdwg_coefficients_destroy(inner);
    pdwg_coefficients_destroy(third);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_best_control_is_that_of_the_exact_solution);
    tcase_add_loop_test(tests, a_control_brings_all_its_terms_and_later_changes_count, 2, 4);
    tcase_add_test(tests, controls_are_and_stay_linear);
}
