/* What a user assembles from pdwg/element.h and solves with LAPACK is what the solver gives. */
#include "support/sweep.h"

#include <lapacke.h>
#include <stdlib.h>

/* [S B^T; B 0] (u, lambda) = (0, F), by rows. */
typedef struct {
    ptrdiff_t order;
    double *matrix, *right;
} dense_system;

static void add_cell(const trial *t, pdwg_index cell, const pdwg_coefficients *coefficients,
                     dense_system *whole)
{
    int n, m = t->info.multipliers_per_cell;
    ASSERT_OK(pdwg_element_indices(t->space, cell, &n, NULL));
    pdwg_index *index = (pdwg_index *)numbers(n);
    pdwg_index first = t->info.coefficient_count + cell * m;
    double *stabiliser = numbers(n * n), *constraint = numbers(m * n);
    ASSERT_OK(pdwg_element_indices(t->space, cell, &n, index));
    ASSERT_OK(pdwg_element_stabiliser(t->space, cell, stabiliser));
    ASSERT_OK(
        pdwg_element_constraint(t->space, cell, coefficients, constraint, whole->right + first));
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            whole->matrix[index[i] * whole->order + index[j]] += stabiliser[i * n + j];
        for (int i = 0; i < m; i++) {
            whole->matrix[(first + i) * whole->order + index[j]] = constraint[i * n + j];
            whole->matrix[index[j] * whole->order + first + i] = constraint[i * n + j];
        }
    }
    free(index);
    free(stabiliser);
    free(constraint);
}

static void fix_boundary(const trial *t, const problem *p, dense_system *whole)
{
    unsigned char *fixed = (unsigned char *)numbers(whole->order);
    ASSERT_OK(pdwg_space_get_fixed(t->space, fixed));
    ASSERT_OK(pdwg_function_project_boundary(t->u, exact_value, (void *)p));
    double *values = raw_numbers(t->u);
    for (ptrdiff_t i = 0; i < whole->order; i++)
        if (fixed[i]) {
            memset(whole->matrix + i * whole->order, 0, whole->order * sizeof *whole->matrix);
            whole->matrix[i * whole->order + i] = 1;
            whole->right[i] = values[i];
        }
    free(values);
    free(fixed);
}

static void check_assembly(const trial *t)
{
    problem p = varying_polynomial_problem(t->dimension, t->info.degree + 4);
    pdwg_coefficients *coefficients = problem_coefficients(&p);
    int count = t->info.coefficient_count, order = count + t->info.multiplier_count;
    dense_system whole = {order, numbers((ptrdiff_t)order * order), numbers(order)};
    for (pdwg_index cell = 0; cell < pdwg_mesh_cell_count(t->mesh); cell++)
        add_cell(t, cell, coefficients, &whole);
    fix_boundary(t, &p, &whole);
    lapack_int *pivots = (lapack_int *)numbers(order);
    ck_assert_int_eq(
        LAPACKE_dgesv(LAPACK_ROW_MAJOR, order, 1, whole.matrix, order, pivots, whole.right, 1), 0);

    ASSERT_OK(solve_problem(&p, t->u));
    double *solved = raw_numbers(t->u);
    ASSERT_SMALL(t, relative_difference(count, solved, whole.right), 5e-11);
    ASSERT_SMALL(t, relative_difference(order - count, solved + count, whole.right + count), 2e-9);
    free(solved);
    free(pivots);
    free(whole.matrix);
    free(whole.right);
    pdwg_coefficients_destroy(coefficients);
}

START_TEST(dense_assembly_gives_the_solution_and_the_multiplier)
{
    bool plane = family_dimension(_i) == 2;
    bool one_cell = _i == MESH_HEXAHEDRA || _i == MESH_VORONOI_3D; /* at n = 1 */
    pdwg_mesh *mesh = family_mesh(_i, plane ? 3 : 1 + one_cell, 4);
    for (int degree = 2; degree <= (plane ? 4 : 3 - one_cell); degree++)
        for (int variant = 0; variant < variant_count(_i); variant++)
            try_element(mesh, family_name(_i), element_variant(degree, variant), check_assembly);
    pdwg_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, dense_assembly_gives_the_solution_and_the_multiplier, 0,
                        MESH_FAMILY_COUNT);
}
