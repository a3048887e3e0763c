/* Optimal transport from a cold start. */
#include "support/posed.h"

#include "base/vector.h"
#include "support/transport_pairs.h"

static transport_result solved(transport_case description, int n)
{
    transport_result result;
    record_warnings();
    ASSERT_OK(solve_transport(description, n, &result));
    ck_assert_int_le(result.steps, 9);
    ck_assert(!warned_of("convex"));
    return result;
}

START_TEST(a_smooth_map_has_order_k)
{
    transport_case description = {_i % 3, 2, _i >= 6, {.degree = 2 + (_i + _i / 3) % 3}};
    if (description.cubes)
        description.element = element_variant(2, _i % 2);
    transport_result coarse = solved(description, 4);
    transport_result fine = solved(description, 8);
    ck_assert_double_ge(log2(coarse.map_error / fine.map_error), description.element.degree - 0.35);
    ck_assert_double_le(fine.theta_error, 2e-3);
}
END_TEST

START_TEST(theta_is_the_ratio_of_the_masses)
{
    transport_case description = {FIRST_UNIFORM_PAIR + (_i == 5 ? 3 : _i % 4), 2 + _i / 4,
                                  .element.normal = _i > 3};
    ck_assert_double_le(solved(description, _i < 4 ? 8 : 4).theta_error, _i < 4 ? 5e-3 : 2e-2);
}
END_TEST

static int constant(void *value, const pdwg_points *points, double *values)
{
    for (int q = 0; q < points->count; q++)
        values[q] = *(double *)value;
    return 0;
}

/* A box of any size and place, with densities of any size, is reached by an affine map. */
START_TEST(a_box_is_reached_exactly)
{
    uint64_t seed = _i + 1;
    int d = 2 + _i % 2;
    double scale = pow(10, 8 * random_uniform(&seed) - 4);
    double density = pow(10, 12 * random_uniform(&seed) - 6);
    pdwg_target target = {sizeof target, d, .density = constant, .density_context = &density};
    double mass = density / 7;
    for (int i = 0; i < d; i++) {
        target.centre[i] = scale * (20 * random_uniform(&seed) - 10);
        target.radii[i] = scale * (0.3 + random_uniform(&seed));
        mass *= target.radii[i];
    }
    rig r = blank_rig(family_box(d == 2 ? MESH_VORONOI_2D : MESH_TETRAHEDRA, -1, 2),
                      (element_choice){.discontinuous = d == 2});
    const double x[] = {0.3, -0.6, 0.2};
    double map[3];
    double theta;
    set_scalar(r.coefficients, PDWG_TERM_F, 7);
    ASSERT_OK(pdwg_coefficients_set_transport(r.coefficients, &target));
    ck_assert_int_le(rig_newton(&r).steps, 5);
    ASSERT_OK(pdwg_function_evaluate(r.u, PDWG_GRADIENT, 1, x, NULL, map));
    ASSERT_OK(pdwg_function_get_constant(r.u, &theta));
    for (int i = 0; i < d; i++)
        ck_assert_double_eq_tol(map[i], target.centre[i] + target.radii[i] * x[i], 1e-8 * scale);
    ck_assert_double_eq_tol(pow(theta, d), mass, 1e-8 * mass);
    rig_destroy(&r);
}
END_TEST

/* It is positive in the unit disc only. */
static int dome(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = sqrt(1 - pdwg_dot(2, points->x + 2 * q, points->x + 2 * q)) + 1;
    return 0;
}

START_TEST(the_density_is_asked_for_only_inside_and_a_guess_needs_no_theta)
{
    rig r = blank_rig(plain_box(2, 0, 6, false), (element_choice){0});
    pdwg_target target = {sizeof target, 2, PDWG_TARGET_ELLIPSOID, .radii = {1, 1},
                          .density = dome};
    double theta;
    double values[2000];
    pdwg_space_info info = {.size = sizeof info};
    set_scalar(r.coefficients, PDWG_TERM_F, 1);
    ASSERT_OK(pdwg_coefficients_set_transport(r.coefficients, &target));
    int cold = rig_newton(&r).steps;
    ASSERT_OK(pdwg_space_get_info(r.space, &info));
    ck_assert_int_le(info.coefficient_count, COUNT(values));
    ASSERT_OK(pdwg_function_get_coefficients(r.u, info.coefficient_count, values));
    ASSERT_OK(pdwg_function_scale(r.u, 0));
    ASSERT_OK(pdwg_function_set_coefficients(r.u, info.coefficient_count, values));
    ck_assert_int_lt(rig_newton(&r).steps, cold);
    ASSERT_OK(pdwg_function_get_constant(r.u, &theta));
    ck_assert_double_eq_tol(theta * theta, 5 * M_PI / 3, 0.02);
    rig_destroy(&r);
}
END_TEST

static int first_coordinate(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[2 * q] - 0.5;
    return 0;
}

static pdwg_status solve_for(const rig *r, pdwg_target target)
{
    pdwg_newton_report report;
    pdwg_status status = pdwg_coefficients_set_transport(r->coefficients, &target);
    return status != PDWG_OK ? status : solve_nonlinear(r->coefficients, r->u, &report);
}

START_TEST(bad_targets_and_densities_are_named)
{
    rig r = blank_rig(plain_box(2, 0, 2, false), (element_choice){0});
    const pdwg_target good = {sizeof good, 2, .radii = {1, 1, 1}};
    ASSERT_FAILS(solve_for(&r, good), PDWG_ERROR_DATA, "the term f, is 0");
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_F, first_coordinate, NULL));
    ASSERT_FAILS(solve_for(&r, good), PDWG_ERROR_DATA, "must be positive");
    set_scalar(r.coefficients, PDWG_TERM_F, 1);
    ASSERT_FAILS(solve_for(&r, (pdwg_target){0}), PDWG_ERROR_ARGUMENT, "size");
    ASSERT_FAILS(solve_for(&r, (pdwg_target){.size = sizeof good}), PDWG_ERROR_ARGUMENT,
                 "dimension");
    pdwg_target bad = good;
    bad.dimension = 3;
    ASSERT_FAILS(solve_for(&r, bad), PDWG_ERROR_ARGUMENT, "the mesh is 2D");
    bad = good;
    bad.density = first_coordinate;
    ASSERT_FAILS(solve_for(&r, bad), PDWG_ERROR_DATA, "target's density");
    bad.radii[1] = 0;
    ASSERT_FAILS(solve_for(&r, bad), PDWG_ERROR_ARGUMENT, "radii");
    bad.shape = PDWG_TARGET_LEVEL_SET;
    ASSERT_FAILS(solve_for(&r, bad), PDWG_ERROR_ARGUMENT, "level_set");
    bad.level_set = first_coordinate;
    ASSERT_FAILS(solve_for(&r, bad), PDWG_ERROR_DATA, "no end");
    bad.centre[0] = 1;
    ASSERT_FAILS(solve_for(&r, bad), PDWG_ERROR_DATA, "negative inside");
    ASSERT_OK(solve_for(&r, good));
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_smooth_map_has_order_k, 0, 8);
    tcase_add_loop_test(tests, theta_is_the_ratio_of_the_masses, 0, 6);
    tcase_add_loop_test(tests, a_box_is_reached_exactly, 0, 6);
    tcase_add_test(tests, the_density_is_asked_for_only_inside_and_a_guess_needs_no_theta);
    tcase_add_test(tests, bad_targets_and_densities_are_named);
}
