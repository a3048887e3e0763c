/* No step is too short, in the driver or in a loop written by hand. */
#include "support/growth.h"
#include "support/meshes.h"
#include "support/rig.h"

enum {
    N = 2 /* cells across */
};

static const double anisotropic[] = {1, 0.8, 1};

static void check_growth(pdwg_mesh *mesh, element_choice element, bool reflecting)
{
    const double ratios[] = {1e-5, 1e-3, 0.02, 0.2};
    pdwg_space *space = chosen_space(mesh, element);
    pdwg_coefficients *equation;
    ASSERT_OK(pdwg_coefficients_create(&equation));
    if (pdwg_mesh_dimension(mesh) == 2)
        ASSERT_OK(pdwg_coefficients_set_constant(equation, PDWG_TERM_A, 3, anisotropic));
    if (reflecting)
        ASSERT_OK(pdwg_coefficients_set_neumann(equation, PDWG_ALL_TAGS, NULL, NULL));
    for (int i = 0; i < COUNT(ratios); i++) {
        growth_rates rates;
        ASSERT_OK(measure_growth(space, equation, ratios[i] / (N * N), &rates));
        ck_assert_msg(fmax(rates.euler, rates.bdf2) < (reflecting ? 1e-4 : -3),
                      "rates %g and %g at dt = %g h^2", rates.euler, rates.bdf2, ratios[i]);
    }
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

START_TEST(no_mode_of_any_element_grows)
{
    check_growth(family_mesh(MESH_TRIANGLES, N, 1), element_variant(2 + _i / 8, _i % 8),
                 _i % 3 == 1);
}
END_TEST

START_TEST(nor_on_other_cells)
{
    const mesh_family families[] = {MESH_QUADRILATERALS, MESH_VORONOI_2D, MESH_NONCONVEX_2D,
                                    MESH_TETRAHEDRA};
    check_growth(family_mesh(families[_i], _i < 3 ? N : 1, 1), element_variant(2, 0), false);
}
END_TEST

START_TEST(nor_on_stretched_cells)
{
    pdwg_mesh *square = family_mesh(_i ? MESH_QUADRILATERALS : MESH_TRIANGLES, 3, 1);
    check_growth(mapped_mesh(square, (double[]){1, 0, 0, 10}, NULL, 0), element_variant(2, 0),
                 false);
    pdwg_mesh_destroy(square);
}
END_TEST

static int hill(void *height, const pdwg_points *points, double *u)
{
    for (ptrdiff_t q = 0; q < points->count; q++)
        u[q] =
            1 + *(double *)height * sin(M_PI * points->x[2 * q]) * sin(M_PI * points->x[2 * q + 1]);
    return 0;
}

static int value_times_c(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        terms->f[q] = terms->c[q] * points->value[q];
    return 0;
}

static rig heat_rig(element_choice element)
{
    double height = 1;
    problem heat = {.dimension = 2, .high = 1};
    rig r = rig_create(&heat, problem_box(&heat, 4), element);
    pdwg_coefficients_destroy(r.coefficients);
    ASSERT_OK(pdwg_coefficients_create(&r.coefficients));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_G, 1, &height));
    ASSERT_OK(pdwg_function_project(r.u, hill, NULL, &height));
    return r;
}

START_TEST(a_loop_by_hand_gives_what_the_driver_does)
{
    enum {
        STEPS = 200
    };
    double dt = 1e-4, height = exp(-2 * M_PI * M_PI * STEPS * dt), error;
    pdwg_evolution *evolution;
    rig driven = heat_rig(element_variant(3, _i ? 4 : 0));
    rig r = heat_rig(element_variant(3, _i ? 4 : 0));
    record_warnings();
    ASSERT_OK(pdwg_evolution_create(driven.solver, &evolution));
    ASSERT_OK(pdwg_evolution_set_scheme(evolution, PDWG_SCHEME_EULER));
    ASSERT_OK(
        pdwg_evolution_advance(evolution, driven.coefficients, 0, STEPS * dt, STEPS, driven.u));

    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_C, 1, &(double){-1 / dt}));
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, value_times_c, NULL));
    ASSERT_OK(pdwg_coefficients_attach(r.coefficients, r.u));
    for (int step = 0; step < STEPS; step++)
        rig_solve(&r);
    ASSERT_OK(pdwg_function_error(r.u, PDWG_NORM_L2, hill, &height, &error));
    ck_assert_double_le(error, 2e-3);
    ck_assert_double_le(coefficient_gap(r.u, driven.u), 1e-8);
    ck_assert_int_eq(warning_count(), 0);
    pdwg_evolution_destroy(evolution);
    rig_destroy(&r);
    rig_destroy(&driven);
}
END_TEST

static int wave(void *time, const pdwg_points *points, double *u)
{
    for (ptrdiff_t q = 0; q < points->count; q++)
        u[q] = sin(2 * M_PI * (points->x[2 * q] + *(double *)time));
    return 0;
}

START_TEST(short_steps_carry_a_wave_without_smearing_it)
{
    double start = 0, end = 0.5, error;
    pdwg_mesh *mesh;
    pdwg_evolution *evolution;
    ASSERT_OK(pdwg_mesh_create_box(2, (double[]){0, 1, 0, 0.25}, (pdwg_index[]){12, 3},
                                   (pdwg_box_shape)_i, &mesh));
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, 1, 2, NULL));
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, 3, 4, NULL));
    rig r = rig_create(&drift_problem, mesh, (element_choice){2, .discontinuous = _i});
    pdwg_coefficients_destroy(r.coefficients);
    ASSERT_OK(pdwg_coefficients_create(&r.coefficients));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 1, &(double){1e-6}));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_B, 2, (double[]){1, 0}));
    ASSERT_OK(pdwg_function_project(r.u, wave, NULL, &start));
    ASSERT_OK(pdwg_evolution_create(r.solver, &evolution));
    ASSERT_OK(pdwg_evolution_advance(evolution, r.coefficients, start, end, 200, r.u));
    ASSERT_OK(pdwg_function_error(r.u, PDWG_NORM_L2, wave, &end, &error));
    ck_assert_double_le(error, 1e-3);
    pdwg_evolution_destroy(evolution);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, no_mode_of_any_element_grows, 0, 16);
    tcase_add_loop_test(tests, nor_on_other_cells, 0, 4);
    tcase_add_loop_test(tests, nor_on_stretched_cells, 0, 2);
    tcase_add_loop_test(tests, short_steps_carry_a_wave_without_smearing_it, 0, 2);
    tcase_add_loop_test(tests, a_loop_by_hand_gives_what_the_driver_does, 0, 2);
}
