/* Every element reproduces the polynomials of its degree. */
#include "support/sweep.h"

#include <stdlib.h>

/* The solution must be the projection, in ub and ug too, with a multiplier of 0. */
static void assert_reproduced(const trial *t, const problem *p, double tolerance)
{
    error_norms errors;
    ASSERT_OK(solve_problem(p, t->u));
    ASSERT_OK(measure_errors(t->u, p, &errors));
    ASSERT_SMALL(t, errors.l2, tolerance);
    ASSERT_SMALL(t, errors.h1, 10 * tolerance);
    ASSERT_SMALL(t, errors.h2, 1000 * tolerance);
    double *solved = raw_numbers(t->u);
    ASSERT_OK(pdwg_function_project(t->u, exact_value, exact_gradient, (void *)p));
    double *projected = raw_numbers(t->u);
    ASSERT_SMALL(t,
                 relative_difference(t->info.coefficient_count + t->info.multiplier_count, solved,
                                     projected),
                 10 * tolerance);
    free(solved);
    free(projected);
}

static void check_constant(const trial *t)
{
    problem p = polynomial_problem(t->dimension, t->info.degree);
    assert_reproduced(t, &p, 1e-12);
}

START_TEST(with_constant_coefficients)
{
    try_family(_i, top_degree(_i), check_constant);
}
END_TEST

START_TEST(at_degree_8_in_3d)
{
    pdwg_mesh *mesh = family_mesh(MESH_TETRAHEDRA, 1, 1);
    try_element(mesh, "tetrahedra", element_variant(8, _i), check_constant);
    pdwg_mesh_destroy(mesh);
}
END_TEST

/* Both sides see `a` at the same points, so even a singularity changes nothing. */
static void check_rough(const trial *t)
{
    problem p = polynomial_problem(t->dimension, t->info.degree);
    p.a = radial_problem.a;
    memcpy(p.centre, (double[]){0.3, 0.4, 0.6}, sizeof p.centre);
    assert_reproduced(t, &p, 1e-12);
}

START_TEST(with_a_coefficient_that_is_singular_inside_a_cell)
{
    try_family(_i, 3, check_rough);
}
END_TEST

/* The errors are relative here, because the domain is as thin as its cells. */
static void check_thin(const trial *t)
{
    problem p = polynomial_problem(t->dimension, t->info.degree);
    error_norms errors;
    double root = sqrt(pdwg_mesh_measure(t->mesh));
    ASSERT_OK(solve_problem(&p, t->u));
    ASSERT_OK(measure_errors(t->u, &p, &errors));
    ASSERT_SMALL(t, errors.l2 / root, 1e-11);
    ASSERT_SMALL(t, errors.h1 / root, 2e-8);
}

START_TEST(on_thin_rotated_cells)
{
    static const double stretches[][3] = {{1, 1e-3, 1}, {1e-3, 1, 1e-3}}; /* plates and needles */
    int d = family_dimension(_i);
    pdwg_mesh *mesh = family_mesh(_i, 2, 2);
    for (int shape = 0; shape < d - 1; shape++) {
        double matrix[9];
        rotation_times(d, stretches[shape], matrix);
        pdwg_mesh *thin = mapped_mesh(mesh, matrix, NULL, 3);
        for (int degree = 2; degree <= (d == 2 ? 8 : _i == MESH_TETRAHEDRA ? 5 : 2); degree += 3)
            for (int variant = 0; variant < variant_count(_i); variant++)
                try_element(thin, family_name(_i), element_variant(degree, variant), check_thin);
        pdwg_mesh_destroy(thin);
    }
    pdwg_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, with_constant_coefficients, 0, MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, at_degree_8_in_3d, 3, 5);
    tcase_add_loop_test(tests, with_a_coefficient_that_is_singular_inside_a_cell, 0,
                        MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, on_thin_rotated_cells, 0, MESH_FAMILY_COUNT);
}
