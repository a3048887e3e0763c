/* Nonlinear boundary conditions. */
#include "support/posed.h"

#include "base/vector.h"

/* A contact angle's flux, plus radiation. */
static double flux(int d, const double *n, double value, const double *p)
{
    return pdwg_dot(d, n, p) * (1 + 1 / sqrt(1 + pdwg_dot(d, p, p))) + value * value * value;
}

/* The context is a problem, whose solution meets the condition. */
static int condition(void *context, const pdwg_points *points, const pdwg_derivatives *out)
{
    const problem *p = context;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *n = points->normal + q * d;
        jet u = p->u(p, points->x + q * d);
        out->value[q] = flux(d, n, points->value[q], points->gradient + q * d) -
                        flux(d, n, u.value, u.gradient);
    }
    return points->hessian || out->d_hessian;
}

/* On one side or all, with a linear equation or with Monge-Ampere. */
static double error_of(int kind, int n, element_choice element)
{
    const nonlinear_problem *bowl = &nonlinear_problems[kind == 3 ? MA_SMOOTH_3D : MA_SMOOTH];
    const problem *p = kind < 2 ? &constant_problem : &bowl->exact;
    pdwg_mesh *mesh = plain_box(p->dimension, 0, n, element.discontinuous);
    rig r = kind < 2 ? rig_create(p, mesh, element) : nonlinear_rig(bowl, mesh, element);
    double error;
    ASSERT_OK(pdwg_coefficients_set_boundary_operator(r.coefficients, kind == 1 ? PDWG_ALL_TAGS : 2,
                                                      condition, PDWG_GIVES_NONE, (void *)p));
    ck_assert_int_le(rig_newton(&r).steps, 12);
    ASSERT_OK(pdwg_function_error(r.u, PDWG_NORM_H1, exact_gradient, (void *)p, &error));
    rig_destroy(&r);
    return error;
}

START_TEST(a_nonlinear_condition_has_order_k)
{
    int kind = _i / 3;
    element_choice element = {2 + _i % 3, .discontinuous = _i % 3 == 1};
    int n = kind == 3 ? 2 : 4;
    double order = log2(error_of(kind, n, element) / error_of(kind, 2 * n, element));
    ck_assert_double_ge(order, element.degree - (kind == 3 ? 0.5 : 0.3));
}
END_TEST

/* du/dn + u^3 = 0, times the context. */
static int radiation(void *sign, const pdwg_points *points, const pdwg_derivatives *out)
{
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *n = points->normal + 2 * q;
        out->value[q] =
            *(double *)sign * (pdwg_dot(2, n, points->gradient + 2 * q) + pow(points->value[q], 3));
        out->d_gradient[2 * q] += *(double *)sign * n[0];
        out->d_gradient[2 * q + 1] += *(double *)sign * n[1];
    }
    return 0;
}

/* u'' = -2 between two radiating sides, where the cold start has sigma = 0. */
START_TEST(a_flat_start_does_not_leave_a_constant)
{
    rig r = blank_rig(plain_box(2, 0, 3, false), (element_choice){0});
    double sign = 1;
    double kappa;
    set_scalar(r.coefficients, PDWG_TERM_F, -2);
    ASSERT_OK(pdwg_coefficients_set_neumann(r.coefficients, PDWG_ALL_TAGS, NULL, NULL));
    for (int tag = 1; tag <= 2; tag++)
        ASSERT_OK(pdwg_coefficients_set_boundary_operator(
            r.coefficients, tag, radiation, _i ? PDWG_GIVES_D_GRADIENT : PDWG_GIVES_NONE, &sign));
    rig_newton(&r);
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.3, 0), 1.25, 1e-9);
    ck_assert_int_eq(pdwg_function_get_constant(r.u, &kappa), PDWG_ERROR_STATE);
    rig_destroy(&r);
}
END_TEST

START_TEST(bad_conditions_are_named)
{
    rig r = blank_rig(plain_box(2, 0, 2, false), (element_choice){0});
    pdwg_newton_report report;
    double sign = -1;
    ASSERT_FAILS(pdwg_coefficients_set_boundary_operator(r.coefficients, 1, NULL, 0, NULL),
                 PDWG_ERROR_ARGUMENT, "callback");
    ASSERT_FAILS(pdwg_coefficients_set_boundary_operator(r.coefficients, 1, radiation, 8, NULL),
                 PDWG_ERROR_ARGUMENT, "gives");
    ASSERT_OK(pdwg_coefficients_set_boundary_operator(r.coefficients, 1, radiation,
                                                      PDWG_GIVES_D_GRADIENT, &sign));
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_STATE, "attach");
    ASSERT_FAILS(solve_nonlinear(r.coefficients, r.u, &report), PDWG_ERROR_DATA, "points inward");
    sign = NAN;
    ASSERT_FAILS(solve_nonlinear(r.coefficients, r.u, &report), PDWG_ERROR_DATA, "G is NaN");
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_nonlinear_condition_has_order_k, 0, 10);
    tcase_add_loop_test(tests, a_flat_start_does_not_leave_a_constant, 0, 2);
    tcase_add_test(tests, bad_conditions_are_named);
}
