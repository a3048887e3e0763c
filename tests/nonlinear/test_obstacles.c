/* Controls with no diffusion or of any size, and equations that only seem to be ergodic. */
#include "support/posed.h"

#include "base/vector.h"

static int paraboloid(void *factor, const pdwg_points *points, double *values)
{
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] =
            *(double *)factor * (2 * pdwg_dot(d, points->x + q * d, points->x + q * d) - 0.5);
    return 0;
}

/* A membrane above 1/2 - 2 r^2, or its mirror image if the factor is negative. */
static rig membrane(pdwg_mesh *mesh, element_choice element, double a, double *factor)
{
    rig r = blank_rig(mesh, element);
    pdwg_coefficients *controls[] = {new_control(1, 0, 0), new_control(a, -fabs(*factor), 0)};
    ASSERT_OK(pdwg_coefficients_set_field(controls[1], PDWG_TERM_F, paraboloid, factor));
    give_controls(&r, *factor < 0, 2, controls);
    return r;
}

/* 0.1960 is from projected finite differences. */
START_TEST(an_obstacle_is_a_control_without_diffusion)
{
    rig r = membrane(plain_box(2, -1, 32, false), (element_choice){0}, 0, &(double){1});
    int best[2];
    record_warnings();
    ck_assert_int_le(rig_newton(&r).steps, 11);
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0, 0), 0.1960, 0.002 * 0.1960);
    ck_assert_int_eq(warning_count(), 0);
    ASSERT_OK(pdwg_function_best_control(r.u, r.coefficients, 2, (double[]){0.5, 0.1, 0.1, 0.05},
                                         NULL, best));
    ck_assert(best[0] == 0 && best[1] == 1);
    rig_destroy(&r);
}
END_TEST

/* Outside the contact set r < s the solution is harmonic, and it meets the obstacle smoothly. */
static int radial(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    const double s = 0.5;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double r = sqrt(pdwg_dot(d, points->x + q * d, points->x + q * d));
        double harmonic = d == 2 ? log(r / s) : 1 - s / r;
        values[q] = r < s ? 0.5 - 2 * r * r : 0.5 - 2 * s * s - 4 * s * s * harmonic;
    }
    return 0;
}

START_TEST(every_element_finds_the_radial_solution)
{
    mesh_family family = _i < 4 ? MESH_HEXAGONS : MESH_TRIANGLES;
    pdwg_mesh *mesh = _i < 8 ? family_box(family, -1, 10) : plain_box(3, -1, 4, _i == 9);
    rig r = membrane(mesh,
                     element_variant(_i < 8 ? 3 : 2, _i < 8    ? _i
                                                     : _i == 8 ? 5
                                                               : 1),
                     0, &(double){1});
    double error;
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, radial, NULL));
    ck_assert_int_le(rig_newton(&r).steps, 12);
    ASSERT_OK(pdwg_function_error(r.u, PDWG_NORM_L2, radial, NULL, &error));
    ck_assert_double_le(error, _i < 8 ? 0.01 : 0.15); /* the norm of u is 1 in 2D, and 1.4 in 3D */
    rig_destroy(&r);
}
END_TEST

static double membrane_height(double a, double factor)
{
    rig r = membrane(plain_box(2, -1, 8, false), (element_choice){0}, a, &factor);
    rig_newton(&r);
    double height = value_at(r.u, 0.5, 0, 0);
    rig_destroy(&r);
    return height;
}

START_TEST(an_obstacle_may_have_any_size_or_be_a_penalty_or_a_ceiling)
{
    double expected = membrane_height(0, 1);
    ck_assert_double_eq_tol(membrane_height(0, 1e-9), expected, 1e-9);
    ck_assert_double_eq_tol(membrane_height(0, 1e12), expected, 1e-9);
    ck_assert_double_eq_tol(membrane_height(1e-8, 1), expected, 1e-6);
    ck_assert_double_eq_tol(membrane_height(1, 1e8), expected, 1e-6);
    ck_assert_double_eq_tol(membrane_height(0, -1), -expected, 1e-9);
}
END_TEST

static double two_diffusions(double size)
{
    rig r = blank_rig(plain_box(2, 0, 8, false), (element_choice){0});
    pdwg_coefficients *controls[] = {new_control(1, 0, -1), new_control(1, 0, -size)};
    ASSERT_OK(pdwg_coefficients_set_constant(controls[0], PDWG_TERM_A, 3, (double[]){3, 1, 1}));
    ASSERT_OK(pdwg_coefficients_set_constant(controls[1], PDWG_TERM_A, 3,
                                             (double[]){size, -size / 2, 2 * size}));
    give_controls(&r, false, 2, controls);
    ck_assert_int_le(rig_newton(&r).steps, 8);
    double height = value_at(r.u, 0.5, 0.5, 0);
    rig_destroy(&r);
    return height;
}

START_TEST(the_size_of_a_control_does_not_matter)
{
    double expected = two_diffusions(1);
    for (int power = -12; power <= 12; power += 4)
        ck_assert_double_eq_tol(two_diffusions(pow(10, power)), expected, 1e-3 * expected);
}
END_TEST

/* With q = 1 - 2 x, u'' = q - kappa where that is positive, and (q - kappa) / 2 elsewhere. */
static int tilt(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = 1 - 2 * points->x[q * points->dimension];
    return 0;
}

/* u'' has mean 0, so (1 - kappa)^2 = (1 + kappa)^2 / 2. Weighted controls must not change that. */
START_TEST(a_bellman_equation_has_its_ergodic_constant)
{
    double ratio = _i == 2 ? 1e4 : 2;
    rig r = blank_rig(plain_box(2, 0, 12, _i == 1), (element_choice){.degree = 3});
    give_controls(&r, true, 2,
                  (pdwg_coefficients *[]){new_control(1, 0, 0), new_control(ratio, 0, 0)});
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_F, tilt, NULL));
    ASSERT_OK(pdwg_coefficients_set_neumann(r.coefficients, PDWG_ALL_TAGS, NULL, NULL));
    rig_newton(&r);
    double kappa;
    double mean;
    ASSERT_OK(pdwg_function_get_constant(r.u, &kappa));
    ASSERT_OK(pdwg_function_integrate(r.u, NULL, NULL, &mean));
    ck_assert_double_eq_tol(kappa, (sqrt(ratio) - 1) / (sqrt(ratio) + 1), _i == 2 ? 0.02 : 1e-3);
    ck_assert_double_eq_tol(mean, 0, 1e-12);
    rig_destroy(&r);
}
END_TEST

/* The obstacle is far below, so that a cold start does not touch it. */
START_TEST(an_untouched_obstacle_does_not_make_the_equation_ergodic)
{
    rig r = blank_rig(plain_box(2, 0, 4, false), (element_choice){0});
    pdwg_newton_report report;
    double kappa;
    give_controls(&r, false, 2,
                  (pdwg_coefficients *[]){new_control(1, 0, _i ? -1 : 1), new_control(0, -1, 30)});
    ASSERT_OK(pdwg_coefficients_set_neumann(r.coefficients, PDWG_ALL_TAGS, NULL, NULL));
    if (_i) { /* the load lifts the membrane, and nothing holds it */
        ASSERT_FAILS(solve_nonlinear(r.coefficients, r.u, &report), PDWG_ERROR_STAGNATED,
                     "no solution");
    } else {
        rig_newton(&r);
        ck_assert_double_eq_tol(value_at(r.u, 0.3, 0.6, 0), -30, 1e-8);
        ck_assert_int_eq(pdwg_function_get_constant(r.u, &kappa), PDWG_ERROR_STATE);
    }
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_obstacle_is_a_control_without_diffusion);
    tcase_add_loop_test(tests, every_element_finds_the_radial_solution, 0, 10);
    tcase_add_test(tests, an_obstacle_may_have_any_size_or_be_a_penalty_or_a_ceiling);
    tcase_add_test(tests, the_size_of_a_control_does_not_matter);
    tcase_add_loop_test(tests, a_bellman_equation_has_its_ergodic_constant, 0, 3);
    tcase_add_loop_test(tests, an_untouched_obstacle_does_not_make_the_equation_ergodic, 0, 2);
}
