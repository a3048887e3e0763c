/* A strong drift away from a reflecting wall leaves a layer there that no cell resolves. */
#include "support/rig.h"
#include "support/round_meshes.h"

#define DIFFUSION 1e-4

static const problem drifting = {2, 0, 1, .constant_a = {DIFFUSION, 0, DIFFUSION}};

static rig drifting_rig(pdwg_mesh *mesh, int variant)
{
    rig r = rig_create(&drifting, mesh, (element_choice){2, variant >= 2, .normal = variant % 2});
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 3, drifting.constant_a));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_B, 2, (double[]){1, 0}));
    return r;
}

static int abscissa(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[2 * q];
    return 0;
}

/* kappa is the mean of f = x under the invariant density, which is exp(x / a) at the wall x = 1. */
START_TEST(the_constant_comes_from_the_wall_that_the_drift_meets)
{
    rig r = drifting_rig(problem_box(&drifting, 16), _i);
    double kappa;
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_F, abscissa, NULL));
    ASSERT_OK(pdwg_coefficients_set_neumann(r.coefficients, PDWG_ALL_TAGS, NULL, NULL));
    rig_solve(&r);
    ASSERT_OK(pdwg_function_get_constant(r.u, &kappa));
    ck_assert_double_eq_tol(kappa, 1 - DIFFUSION, 1e-6);
    rig_destroy(&r);
}
END_TEST

static int nearly_absorbing(void *context, const pdwg_points *points,
                            const pdwg_oblique_terms *terms)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        terms->sigma[q] = 100;
    return 0;
}

/* Outside the layers u = 1.01 - x. */
START_TEST(a_robin_wall_does_not_spoil_the_solution_outside_its_layer)
{
    rig r = drifting_rig(problem_box(&drifting, 16), _i);
    double value;
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_F, 1, (double[]){-1}));
    ASSERT_OK(pdwg_coefficients_set_oblique(r.coefficients, PDWG_ALL_TAGS, nearly_absorbing, NULL));
    rig_solve(&r);
    ASSERT_OK(pdwg_function_evaluate(r.u, PDWG_VALUE, 1, (double[]){0.5, 0.5}, NULL, &value));
    ck_assert_double_eq_tol(value, 0.51, 0.01 * 0.51);
    rig_destroy(&r);
}
END_TEST

static int ones(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        values[q] = 1;
    return 0;
}

/* u_x - u = -1 with u_x = 1 at x = 1 gives u = 1 + exp(x - 1). */
START_TEST(a_flux_is_felt_where_the_drift_meets_the_wall)
{
    rig r = drifting_rig(problem_box(&drifting, 16), _i);
    double value;
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_C, 1, (double[]){-1}));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_F, 1, (double[]){-1}));
    ASSERT_OK(pdwg_coefficients_set_neumann(r.coefficients, PDWG_ALL_TAGS, ones, NULL));
    rig_solve(&r);
    ASSERT_OK(pdwg_function_evaluate(r.u, PDWG_VALUE, 1, (double[]){0.5, 0.5}, NULL, &value));
    ck_assert_double_eq_tol(value, 1 + exp(-0.5), 0.01);
    rig_destroy(&r);
}
END_TEST

static int circle(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = hypot(points->x[2 * q], points->x[2 * q + 1]) - 1;
    return 0;
}

/* From the centre of a disc, the drift takes the time 1 to leave. */
START_TEST(curved_boundary_values_hold_under_a_strong_drift)
{
    pdwg_mesh *mesh = ball_mesh(2, 16, false);
    ASSERT_OK(pdwg_mesh_set_level_set(mesh, 1, circle, NULL));
    rig r = drifting_rig(mesh, _i);
    double value;
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_F, 1, (double[]){-1}));
    rig_solve(&r);
    ASSERT_OK(pdwg_function_evaluate(r.u, PDWG_VALUE, 1, (double[]){0, 0}, NULL, &value));
    ck_assert_double_eq_tol(value, 1, 0.01);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_constant_comes_from_the_wall_that_the_drift_meets, 0, 4);
    tcase_add_loop_test(tests, a_robin_wall_does_not_spoil_the_solution_outside_its_layer, 0, 4);
    tcase_add_loop_test(tests, a_flux_is_felt_where_the_drift_meets_the_wall, 0, 4);
    tcase_add_loop_test(tests, curved_boundary_values_hold_under_a_strong_drift, 0, 4);
}
