/* Monge-Ampere as users pose it: what it must solve, and when it must warn. */
#include "support/posed.h"

#include "base/vector.h"
#include "support/round_meshes.h"

static rig unit_load(pdwg_mesh *mesh, element_choice element)
{
    rig r = blank_rig(mesh, element);
    ASSERT_OK(pdwg_coefficients_set_monge_ampere(r.coefficients));
    set_scalar(r.coefficients, PDWG_TERM_F, 1);
    record_warnings();
    return r;
}

static int concave(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = -pow(points->x[q * points->dimension], 2);
    return 0;
}

START_TEST(concave_boundary_values_get_a_warning)
{
    pdwg_mesh *mesh = plain_box(_i == 3 ? 3 : 2, 0, _i == 0 ? 16 : _i == 3 ? 2 : 6, _i == 1);
    rig r = unit_load(mesh, (element_choice){.degree = _i == 2 ? 3 : 2});
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, concave, NULL));
    rig_newton(&r);
    ck_assert(warned_of("not convex"));
    rig_destroy(&r);
}
END_TEST

START_TEST(a_domain_with_a_hole_gets_a_warning)
{
    rig r = unit_load(annulus_mesh(0.4, 16, 3, false), (element_choice){0});
    rig_newton(&r);
    ck_assert(warned_of("not convex"));
    rig_destroy(&r);
}
END_TEST

START_TEST(convex_solutions_get_none)
{
    const nonlinear_problem *p =
        &nonlinear_problems[(int[]){MA_SMOOTH, MA_UNBOUNDED, MA_SMOOTH_3D}[_i % 3]];
    int d = p->exact.dimension;
    rig r = _i >= 6 ? unit_load(plain_box(2, 0, _i - 3, _i % 2), (element_choice){0})
                    : nonlinear_rig(p, plain_box(d, 0, 8 - 2 * d, _i > 2), (element_choice){0});
    record_warnings();
    rig_newton(&r);
    ck_assert_int_eq(warning_count(), 0);
    rig_destroy(&r);
}
END_TEST

START_TEST(a_constant_in_g_changes_nothing_or_gets_a_warning)
{
    double offset = pow(1e3, _i);
    rig r = unit_load(plain_box(2, 0, 16, false), (element_choice){0});
    set_scalar(r.coefficients, PDWG_TERM_G, offset);
    rig_newton(&r);
    ck_assert(warned_of("subtract a constant") == (offset > 1e9));
    if (offset <= 1e9)
        ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.5, 0) - offset, -0.1857, 1e-4);
    rig_destroy(&r);
}
END_TEST

/* The solution lies between those on the inscribed and the circumscribed ball. */
START_TEST(the_cube_converges_and_says_that_it_is_rough)
{
    rig r =
        unit_load(plain_box(3, 0, _i == 2 ? 4 : 3, _i == 2), (element_choice){.normal = _i == 1});
    ck_assert_double_le(rig_newton(&r).residual, 1e-10);
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.5, 0.5), -0.25, 0.125);
    ck_assert_int_gt(warning_count(), 0);
    ck_assert(!warned_of("Cordes"));
    rig_destroy(&r);
}
END_TEST

static int circle(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = pdwg_dot(2, points->x + 2 * q, points->x + 2 * q) - 1;
    return 0;
}

/* g is the constant that the solution has on the true circle only. */
static double error_on_disc(int n, element_choice element)
{
    const nonlinear_problem *p = &nonlinear_problems[MA_SMOOTH];
    pdwg_mesh *mesh = ball_mesh(2, n, false);
    ASSERT_OK(pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, circle, NULL));
    rig r = nonlinear_rig(p, mesh, element);
    set_scalar(r.coefficients, PDWG_TERM_G, exp(0.5));
    record_warnings();
    ck_assert_int_le(rig_newton(&r).steps, 7);
    ck_assert(!warned_of("convex"));
    double error = rig_h1_error(&r, p);
    rig_destroy(&r);
    return error;
}

START_TEST(a_disc_has_order_k)
{
    element_choice element = {.degree = 2 + _i % 3, .discontinuous = _i > 2};
    double order = log2(error_on_disc(6, element) / error_on_disc(12, element));
    ck_assert_double_ge(order, element.degree - 0.25);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, concave_boundary_values_get_a_warning, 0, 4);
    tcase_add_test(tests, a_domain_with_a_hole_gets_a_warning);
    tcase_add_loop_test(tests, convex_solutions_get_none, 0, 12);
    tcase_add_loop_test(tests, a_constant_in_g_changes_nothing_or_gets_a_warning, 2, 6);
    tcase_add_loop_test(tests, the_cube_converges_and_says_that_it_is_rough, 0, 3);
    tcase_add_loop_test(tests, a_disc_has_order_k, 0, 4);
}
