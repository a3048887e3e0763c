/* Solutions that are not in H2. Without weights at the corners, each of these gets worse as the
 * cells there shrink. */
#include "support/harness.h"
#include "support/newton_rig.h"
#include "support/round_meshes.h"
#include "support/shorthand.h"
#include "support/wedge.h"

#include <stdlib.h>

static wedge_history history;

/* From degree 6 on 1200 adapted cells, which agrees with degree 3 to five digits. */
#define L_SHAPE_VALUE 0.131053

START_TEST(adapting_finds_the_torsion_of_an_l_shape)
{
    wedge w = {2, 3, _i >= 4, .loaded = true, .element = {3, _i >= 2, .normal = _i % 2}};
    ASSERT_OK(adapt_wedge(&w, 1000, w.cubes ? 0.03 : 0.1, &history));
    ck_assert_double_eq_tol(history.last.probe, L_SHAPE_VALUE, 1e-3 * L_SHAPE_VALUE);
}
END_TEST

START_TEST(adapting_has_the_best_rate_at_corners_and_junctions)
{
    static const wedge wedges[] = {
        {2, 3, .element = {.degree = 2}},
        {2, 4, .element = {3, .normal = true}},
        {2, 2, .neumann_sides = 1, .element = {.degree = 2}},
        {2, 2, .cubes = true, .neumann_sides = 1, .element = {3, true, .normal = true}},
        {2, 3, .neumann_sides = 2, .element = {2, .discontinuous = true}}};
    ASSERT_OK(adapt_wedge(&wedges[_i], 700, 0, &history));
    double best = (wedges[_i].element.degree - 1) / 2.0; /* for second derivatives */
    wedge_rates rates = rates_of(&history, 100);
    ck_assert_double_gt(rates.estimate, 0.95 * best);
    ck_assert_double_gt(rates.h1, best + 0.2); /* the last 0.5 comes with a logarithm */
    ck_assert_double_lt(history.last.l2, history.round[0].l2 / 100);
}
END_TEST

START_TEST(adapting_converges_at_an_edge)
{
    wedge w = {3, 3, .element = {.degree = 2}};
    ASSERT_OK(adapt_wedge(&w, 600, 0, &history));
    ck_assert_double_gt(rates_of(&history, 50).h1, 0.33);
    ck_assert_double_eq_tol(history.last.probe, pow(0.5, 1.0 / 3), 0.005);
}
END_TEST

static int on_the_hole(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        values[q] = points->boundary[q] == 0;
    return 0;
}

/* Polygons of 24 sides have a conformal radius within 0.6% of their circles'. */
START_TEST(a_small_hole_has_its_logarithmic_potential)
{
    problem laplace = {2, .constant_a = {1, 0, 1}};
    rig r = rig_create(&laplace, annulus_mesh(1e-4, 24, 24, _i), (element_choice){0});
    double value;
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, on_the_hole, NULL));
    rig_solve(&r);
    ASSERT_OK(pdwg_function_evaluate(r.u, PDWG_VALUE, 1, (double[]){0.1, 0}, NULL, &value));
    ck_assert_double_eq_tol(value, 0.25, 0.0025);
    rig_destroy(&r);
}
END_TEST

/* det D2u = 1 with g = 0 on the unit square, which has -0.1856 at its centre. */
START_TEST(adapting_monge_ampere_does_not_dig_into_the_corners)
{
    pdwg_mesh *mesh = problem_box(&constant_problem, 8);
    pdwg_function *u = NULL;
    pdwg_coefficients *coefficients;
    ASSERT_OK(pdwg_coefficients_create(&coefficients));
    ASSERT_OK(pdwg_coefficients_set_monge_ampere(coefficients));
    ASSERT_OK(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, (double[]){1}));
    for (pdwg_index cells = 0; cells < 1000;) {
        cells = pdwg_mesh_cell_count(mesh);
        pdwg_space *space = chosen_space(mesh, (element_choice){0});
        pdwg_function *coarse = u;
        pdwg_newton_report report;
        double *indicators = numbers(cells);
        unsigned char *marked = (unsigned char *)numbers(cells);
        ASSERT_OK(pdwg_function_create(space, &u));
        if (coarse)
            ASSERT_OK(pdwg_function_transfer(u, coarse));
        ASSERT_OK(solve_nonlinear(coefficients, u, &report));
        ASSERT_OK(pdwg_function_estimate(u, coefficients, indicators, NULL));
        ASSERT_OK(pdwg_mesh_mark(mesh, indicators, 0.5, marked));
        pdwg_mesh_destroy(mesh);
        ASSERT_OK(pdwg_mesh_refine_marked(pdwg_space_mesh(space), marked, &mesh));
        pdwg_function_destroy(coarse);
        pdwg_space_destroy(space);
        free(indicators);
        free(marked);
    }
    double value;
    ASSERT_OK(pdwg_function_evaluate(u, PDWG_VALUE, 1, (double[]){0.5, 0.5}, NULL, &value));
    ck_assert_double_eq_tol(value, -0.1856, 0.01 * 0.1856);
    pdwg_function_destroy(u);
    pdwg_coefficients_destroy(coefficients);
    pdwg_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, adapting_finds_the_torsion_of_an_l_shape, 0, 6);
    tcase_add_loop_test(tests, adapting_has_the_best_rate_at_corners_and_junctions, 0, 5);
    tcase_add_test(tests, adapting_converges_at_an_edge);
    tcase_add_loop_test(tests, a_small_hole_has_its_logarithmic_potential, 0, 2);
    tcase_add_test(tests, adapting_monge_ampere_does_not_dig_into_the_corners);
}
