/* Boundary layers that are thinner than the cells: u must be right away from them. */
#include "support/posed.h"

static void assert_centre(rig r, double expected)
{
    rig_solve(&r);
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.5, 0.5), expected, 0.01 * expected);
    rig_destroy(&r);
}

START_TEST(drift_layer_with_every_element)
{
    element_choice element = element_variant(2 + _i / 8, _i % 8);
    assert_centre(layer_rig(plain_box(2, 0, 16, false), element, 1e-3), 0.5);
    assert_centre(layer_rig(plain_box(2, 0, 16, false), element, 1e-8), 0.5);
}
END_TEST

START_TEST(drift_layer_on_every_shape_of_cell)
{
    int n = family_dimension(_i) == 2 ? 16 : 4;
    assert_centre(layer_rig(family_box(_i, 0, n), (element_choice){.degree = 2}, 1e-6), 0.5);
}
END_TEST

static rig reaction_rig(pdwg_mesh *mesh, element_choice element)
{
    rig r = blank_rig(mesh, element);
    set_scalar(r.coefficients, PDWG_TERM_A, 1e-5);
    set_scalar(r.coefficients, PDWG_TERM_C, -1);
    set_scalar(r.coefficients, PDWG_TERM_F, -1);
    return r;
}

START_TEST(reaction_layer_with_every_element)
{
    assert_centre(reaction_rig(plain_box(2, 0, 8, false), element_variant(2 + _i / 8, _i % 8)), 1);
}
END_TEST

START_TEST(reaction_layer_on_every_shape_of_cell)
{
    assert_centre(reaction_rig(family_box(_i, 0, 3), (element_choice){.degree = 2}), 1);
}
END_TEST

/* Diffusion along x alone leaves u = x (1 - x) / 2, with layers at the bottom and the top. */
START_TEST(diffusion_aligned_with_a_wall)
{
    rig r = blank_rig(plain_box(2, 0, 16, false), element_variant(2, _i));
    ASSERT_OK(
        pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 3, (double[]){1, 0, 1e-6}));
    set_scalar(r.coefficients, PDWG_TERM_F, -1);
    rig_solve(&r);
    double least, largest;
    ASSERT_OK(pdwg_function_range(r.u, &least, &largest));
    ck_assert_double_eq_tol(largest, 0.125, 0.00125);
    rig_destroy(&r);
}
END_TEST

START_TEST(one_warning_names_the_boundary_and_the_width)
{
    record_warnings();
    assert_centre(layer_rig(plain_box(2, 0, 16, false), (element_choice){.degree = 2}, 1e-3), 0.5);
    ck_assert_int_eq(warning_count(), 1);
    ck_assert(warned_of("a boundary layer of width 0.001"));
    ck_assert(warned_of("boundary 1"));
}
END_TEST

/* With the safeguard, and without it. */
static void solve_both_ways(double a, rig r[2])
{
    for (int i = 0; i < 2; i++)
        r[i] = layer_rig(plain_box(2, 0, 16, false), (element_choice){.degree = 2}, a);
    ASSERT_OK(pdwg_solver_disable_safeguards(r[1].solver, PDWG_SAFEGUARD_LAYERS));
    rig_solve(&r[0]);
    rig_solve(&r[1]);
}

START_TEST(springs_can_be_turned_off)
{
    rig r[2];
    solve_both_ways(1e-3, r);
    ck_assert_double_gt(value_at(r[0].u, 0, 0.5, 0), 0.99);
    ck_assert_double_eq_tol(value_at(r[1].u, 0, 0.5, 0), 0, 1e-12);
    rig_destroy(&r[0]);
    rig_destroy(&r[1]);
}
END_TEST

START_TEST(a_resolved_layer_is_left_alone)
{
    rig r[2];
    record_warnings();
    solve_both_ways(0.2, r);
    ck_assert_double_eq(coefficient_gap(r[0].u, r[1].u), 0);
    ck_assert_int_eq(warning_count(), 0);
    rig_destroy(&r[0]);
    rig_destroy(&r[1]);
}
END_TEST

START_TEST(threads_find_the_same_springs)
{
    rig r[2];
    for (int i = 0; i < 2; i++) {
        r[i] = layer_rig(plain_box(2, 0, 24, false), (element_choice){.degree = 2}, 1e-3);
        ASSERT_OK(pdwg_solver_set_threads(r[i].solver, 1 + 2 * i));
        rig_solve(&r[i]);
    }
    ck_assert_double_le(coefficient_gap(r[0].u, r[1].u), 1e-8);
    rig_destroy(&r[0]);
    rig_destroy(&r[1]);
}
END_TEST

/* Heston's operator, whose diffusion vanishes where the variance y does. */
enum {
    ZERO_VARIANCE = 3
};

static double discounted_variance(double y)
{
    return 0.8 + (y - 0.04) / 2.05;
}

static int heston_terms(void *context, const pdwg_points *points, const pdwg_terms *out)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++) {
        double y = points->x[2 * i + 1];
        memcpy(out->a + 3 * i, (double[]){y / 2, -0.075 * y, 0.045 * y}, 3 * sizeof(double));
        memcpy(out->b + 2 * i, (double[]){0.05 - y / 2, 2 * (0.04 - y)}, 2 * sizeof(double));
        out->c[i] = -0.05;
        out->f[i] = -y;
    }
    return 0;
}

/* The value at zero variance is a user's wrong guess, which the process never meets. */
static int heston_boundary(void *context, const pdwg_points *points, double *g)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++)
        g[i] = points->boundary[i] == ZERO_VARIANCE ? 0 : discounted_variance(points->x[2 * i + 1]);
    return 0;
}

static rig heston_rig(element_choice element)
{
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_box(2, (double[]){-1, 1, 0, 0.5}, (pdwg_index[]){32, 32},
                                   PDWG_BOX_SIMPLICES, &mesh));
    rig r = blank_rig(mesh, element);
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, heston_terms, NULL));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, heston_boundary, NULL));
    return r;
}

START_TEST(a_value_where_the_diffusion_degenerates_is_let_go)
{
    rig r = heston_rig(element_variant(2, _i));
    record_warnings();
    rig_solve(&r);
    double exact = discounted_variance(0.0625);
    ck_assert_double_eq_tol(value_at(r.u, 0, 0.0625, 0), exact, 0.06 * exact);
    ck_assert(warned_of("diffusion degenerates at boundary 3"));
    rig_destroy(&r);
}
END_TEST

START_TEST(an_open_side_there_is_exact)
{
    rig r = heston_rig(element_variant(2, _i));
    ASSERT_OK(pdwg_coefficients_set_open(r.coefficients, ZERO_VARIANCE));
    record_warnings();
    rig_solve(&r);
    ck_assert_double_eq_tol(value_at(r.u, 0, 0.0625, 0), discounted_variance(0.0625), 1e-8);
    ck_assert_int_eq(warning_count(), 0);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, drift_layer_with_every_element, 0, 24);
    tcase_add_loop_test(tests, drift_layer_on_every_shape_of_cell, 0, MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, reaction_layer_with_every_element, 0, 24);
    tcase_add_loop_test(tests, reaction_layer_on_every_shape_of_cell, 0, MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, diffusion_aligned_with_a_wall, 0, 8);
    tcase_add_test(tests, one_warning_names_the_boundary_and_the_width);
    tcase_add_test(tests, springs_can_be_turned_off);
    tcase_add_test(tests, a_resolved_layer_is_left_alone);
    tcase_add_test(tests, threads_find_the_same_springs);
    tcase_add_loop_test(tests, a_value_where_the_diffusion_degenerates_is_let_go, 0, 8);
    tcase_add_loop_test(tests, an_open_side_there_is_exact, 0, 8);
}
