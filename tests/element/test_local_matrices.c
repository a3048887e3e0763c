/* The weak derivatives, the stabiliser and the constraint of one cell against their definitions. */
#include "base/vector.h"
#include "support/integrals.h"

#include <stdlib.h>

#define TOLERANCE 1e-11

/* One cell of a trial's function. */
typedef struct {
    pdwg_index cell;
    int size, multipliers;
    double *v; /* the local coefficients */
} local;

static local gather(const trial *t)
{
    local here = {.cell = t->info.degree % pdwg_mesh_cell_count(t->mesh),
                  .multipliers = t->info.multipliers_per_cell};
    ASSERT_OK(pdwg_element_indices(t->space, here.cell, &here.size, NULL));
    pdwg_index *indices = (pdwg_index *)numbers(here.size);
    ASSERT_OK(pdwg_element_indices(t->space, here.cell, &here.size, indices));
    double *raw = raw_numbers(t->u);
    here.v = numbers(here.size);
    for (int i = 0; i < here.size; i++)
        here.v[i] = raw[indices[i]];
    free(raw);
    free(indices);
    return here;
}

/* x^T matrix v */
static double pair(int rows, const double *x, const double *matrix, const local *here)
{
    double sum = 0;
    for (ptrdiff_t i = 0; i < rows; i++)
        sum += x[i] * pdwg_dot(here->size, matrix + i * here->size, here->v);
    return sum;
}

/* phi = (1 + k.(x - centroid) / h)^r, which holds every monomial of the multiplier space. */
static jet test_polynomial(const trial *t, const pdwg_cell_info *cell, const double *x)
{
    double k[3] = {0.9 / cell->diameter, -1.3 / cell->diameter, 0.7 / cell->diameter};
    double base = 1, power[3] = {1, 0, 0};
    for (int i = 0; i < t->dimension; i++)
        base += k[i] * (x[i] - cell->centroid[i]);
    for (int r = 0; r < t->info.multiplier_degree; r++) {
        power[2] = power[2] * base + 2 * power[1];
        power[1] = power[1] * base + power[0];
        power[0] *= base;
    }
    jet phi = {.value = power[0]};
    for (int i = 0, entry = 0; i < t->dimension; i++) {
        phi.gradient[i] = power[1] * k[i];
        for (int j = i; j < t->dimension; j++)
            phi.hessian[entry++] = power[2] * k[i] * k[j];
    }
    return phi;
}

/* Adds the symmetric part of -<vb n_i, d_j phi> + <vg_i, phi n_j> on one side to the first 6
 * moments, and <vb, phi n_i> to the other 3. */
static void add_side_terms(const trial *t, pdwg_index index, int side, double *moments)
{
    int d = t->dimension;
    pdwg_cell_info cell = cell_of(t->mesh, index);
    point_set points = side_points(t->mesh, index, side, 2 * t->info.degree);
    double *vb = face_values(t->u, PDWG_VALUE, &points);
    double *vg = face_values(t->u, PDWG_GRADIENT, &points);
    for (int q = 0; q < points.count; q++) {
        jet phi = test_polynomial(t, &cell, points.x + q * d);
        for (int i = 0; i < d; i++)
            moments[6 + i] += points.weight[q] * vb[q] * phi.value * points.normal[i];
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                moments[pdwg_tensor_index(d, i, j)] +=
                    points.weight[q] * (i == j ? 1 : 0.5) *
                    (vg[q * d + i] * phi.value * points.normal[j] -
                     vb[q] * points.normal[i] * phi.gradient[j]);
    }
    free(vb);
    free(vg);
    free_points(&points);
}

static void check_definition(const trial *t)
{
    int size = PDWG_TENSOR_SIZE(t->dimension);
    randomise(t->u, 1);
    pdwg_index index = pdwg_mesh_cell_count(t->mesh) - 1;
    pdwg_cell_info cell = cell_of(t->mesh, index);
    point_set points = cell_points(t->mesh, index, 2 * t->info.degree - 2);
    double *v0 = cell_values(t->u, PDWG_VALUE, &points);
    double *hessian = cell_values(t->u, PDWG_WEAK_HESSIAN, &points);
    double *gradient = cell_values(t->u, PDWG_WEAK_GRADIENT, &points);
    double left[9] = {0}, right[9] = {0};
    for (int q = 0; q < points.count; q++) {
        jet phi = test_polynomial(t, &cell, points.x + q * t->dimension);
        for (int entry = 0; entry < size; entry++) {
            left[entry] += points.weight[q] * hessian[q * size + entry] * phi.value;
            right[entry] += points.weight[q] * v0[q] * phi.hessian[entry];
        }
        for (int i = 0; i < t->dimension; i++) {
            left[6 + i] += points.weight[q] * gradient[q * t->dimension + i] * phi.value;
            right[6 + i] -= points.weight[q] * v0[q] * phi.gradient[i];
        }
    }
    for (int side = 0; side < cell.face_count; side++)
        add_side_terms(t, index, side, right);
    ASSERT_SMALL(t, relative_difference(size, left, right), TOLERANCE);
    ASSERT_SMALL(t, relative_difference(3, left + 6, right + 6), TOLERANCE);
    free(gradient);
    free(v0);
    free(hessian);
    free_points(&points);
}

/* (H Q w - D2w, lambda) = 0 for a random lambda. The paper proves this for its discontinuous
 * element; the others interpolate vb or differentiate it, and so commute on P_k only. */
static void check_commuting(const trial *t)
{
    int size = PDWG_TENSOR_SIZE(t->dimension);
    bool proven = t->element.discontinuous && !t->element.normal;
    problem w = polynomial_problem(t->dimension, t->info.degree + (proven ? 3 : 0));
    ASSERT_OK(pdwg_function_project(t->u, exact_value, exact_gradient, &w));
    local here = gather(t);
    point_set points = cell_points(t->mesh, here.cell, w.degree + t->info.degree - 3);
    double *hessian = cell_values(t->u, PDWG_WEAK_HESSIAN, &points);
    randomise(t->u, 2);
    double *lambda = cell_values(t->u, PDWG_MULTIPLIER, &points);
    double *raw = raw_numbers(t->u);
    double *matrices = numbers(size * here.multipliers * here.size);
    ASSERT_OK(pdwg_element_weak_hessian(t->space, here.cell, matrices));

    double exact[6] = {0}, evaluated[6] = {0}, multiplied[6];
    for (int q = 0; q < points.count; q++) {
        jet at = w.u(&w, points.x + q * t->dimension);
        for (int entry = 0; entry < size; entry++) {
            exact[entry] += points.weight[q] * lambda[q] * at.hessian[entry];
            evaluated[entry] += points.weight[q] * lambda[q] * hessian[q * size + entry];
        }
    }
    const double *modes = raw + t->info.coefficient_count + here.cell * here.multipliers;
    for (int entry = 0; entry < size; entry++)
        multiplied[entry] =
            cell_of(t->mesh, here.cell).measure *
            pair(here.multipliers, modes, matrices + entry * here.multipliers * here.size, &here);
    /* Two derivatives of degree 8 magnify the round-off of the projection. */
    ASSERT_SMALL(t, relative_difference(size, evaluated, exact), 1e-10);
    ASSERT_SMALL(t, relative_difference(size, multiplied, exact), 1e-10);
    free(matrices);
    free(raw);
    free(lambda);
    free(hessian);
    free(here.v);
    free_points(&points);
}

/* v^T S v; S must be symmetric, so that this decides it. */
static double matrix_energy(const trial *t, pdwg_index *cell)
{
    local here = gather(t);
    double *matrix = numbers(here.size * here.size);
    double *transposed = numbers(here.size * here.size);
    ASSERT_OK(pdwg_element_stabiliser(t->space, here.cell, matrix));
    for (int i = 0; i < here.size * here.size; i++)
        transposed[i] = matrix[i % here.size * here.size + i / here.size];
    ASSERT_SMALL(t, relative_difference(here.size * here.size, transposed, matrix), 1e-14);
    double energy = pair(here.size, here.v, matrix, &here);
    free(transposed);
    free(matrix);
    free(here.v);
    *cell = here.cell;
    return energy;
}

static void check_stabiliser(const trial *t)
{
    pdwg_index cell;
    randomise(t->u, 3);
    double energy = matrix_energy(t, &cell);
    ASSERT_SMALL(t, energy / jump_energy(t, cell) - 1, TOLERANCE);
}

/* Against a random lambda: (a:Hv + b.Gv + c v0, lambda), (f, lambda), (lambda, lambda) and
 * (1, lambda). The last two show that the basis is orthonormal and starts with 1. */
static void check_constraint(const trial *t)
{
    int d = t->dimension;
    problem p = varying_polynomial_problem(d, t->info.degree);
    randomise(t->u, 4);
    local here = gather(t);
    point_set points = cell_points(t->mesh, here.cell, 2 * t->info.degree - 1);
    double *at[PDWG_WEAK_GRADIENT + 1], expected[4] = {0};
    for (int quantity = 0; quantity < COUNT(at); quantity++)
        at[quantity] = cell_values(t->u, quantity, &points);
    for (int q = 0; q < points.count; q++) {
        double a[6], lambda = at[PDWG_MULTIPLIER][q], weight = points.weight[q] * lambda;
        expected[1] += weight * problem_terms(&p, points.x + q * d, a);
        expected[0] +=
            weight * (pdwg_tensor_dot(d, a, at[PDWG_WEAK_HESSIAN] + q * PDWG_TENSOR_SIZE(d)) +
                      pdwg_dot(d, p.b, at[PDWG_WEAK_GRADIENT] + q * d) + p.c * at[PDWG_VALUE][q]);
        expected[2] += weight * lambda;
        expected[3] += weight;
    }

    int m = here.multipliers;
    double *matrix = numbers(m * here.size + m), *load = matrix + m * here.size;
    double *raw = raw_numbers(t->u), *modes = raw + t->info.coefficient_count + here.cell * m;
    pdwg_coefficients *coefficients = problem_coefficients(&p);
    ASSERT_OK(pdwg_element_constraint(t->space, here.cell, coefficients, matrix, load));
    double measure = cell_of(t->mesh, here.cell).measure;
    ASSERT_SMALL(t, pair(m, modes, matrix, &here) / expected[0] - 1, TOLERANCE);
    ASSERT_SMALL(t, pdwg_dot(m, modes, load) / expected[1] - 1, TOLERANCE);
    ASSERT_SMALL(t, measure * pdwg_dot(m, modes, modes) / expected[2] - 1, TOLERANCE);
    ASSERT_SMALL(t, expected[3] / measure - modes[0], TOLERANCE);
    pdwg_coefficients_destroy(coefficients);
    for (int quantity = 0; quantity < COUNT(at); quantity++)
        free(at[quantity]);
    free(raw);
    free(matrix);
    free(here.v);
    free_points(&points);
}

static void check_all(const trial *t)
{
    check_definition(t);
    check_commuting(t);
    check_stabiliser(t);
    check_constraint(t);
}

START_TEST(every_element_meets_its_definition)
{
    try_family(_i, top_degree(_i), check_all);
}
END_TEST

START_TEST(degree_8_meets_its_definition_in_3d)
{
    pdwg_mesh *mesh = family_mesh(MESH_TETRAHEDRA, 1, 1);
    try_element(mesh, "tetrahedra", element_variant(8, _i), check_all);
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(the_nodal_stabiliser_sums_the_jumps_at_the_ends_of_edges)
{
    pdwg_mesh *mesh = family_mesh(MESH_TRIANGLES, 2, 1);
    pdwg_space *space = chosen_space(mesh, (element_choice){0});
    trial t = {.mesh = mesh, .space = space, .name = "nodal"};
    ASSERT_OK(pdwg_space_set_stabiliser(space, PDWG_STABILISER_NODAL));
    ASSERT_OK(pdwg_function_create(space, &t.u));
    randomise(t.u, 5);
    pdwg_index cell;
    double energy = matrix_energy(&t, &cell), sum = 0;
    for (int i = 0; i < 6; i++) {
        pdwg_index face = cell_of(mesh, cell).faces[i / 2];
        const double *x = pdwg_mesh_vertices(mesh) + 2 * face_of(mesh, face).vertices[i % 2];
        double gradient[2], ug[2];
        ASSERT_OK(pdwg_function_evaluate(t.u, PDWG_GRADIENT, 1, x, &cell, gradient));
        ASSERT_OK(pdwg_function_evaluate_faces(t.u, PDWG_GRADIENT, 1, x, &face, ug));
        sum += pow(pdwg_distance(2, gradient, ug), 2);
    }
    ASSERT_SMALL(&t, energy / sum - 1, TOLERANCE);
    pdwg_function_destroy(t.u);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}
END_TEST

static void check_refusals(const trial *t)
{
    int count;
    double matrix[400], load[3];
    pdwg_coefficients *terms;
    ASSERT_OK(pdwg_coefficients_create(&terms));
    for (pdwg_index cell = -1; cell <= 8; cell += 9) {
        const char *words = "the mesh has 8 cells";
        ASSERT_FAILS(pdwg_element_indices(t->space, cell, &count, NULL), PDWG_ERROR_ARGUMENT,
                     words);
        ASSERT_FAILS(pdwg_element_weak_hessian(t->space, cell, matrix), PDWG_ERROR_ARGUMENT, words);
        ASSERT_FAILS(pdwg_element_stabiliser(t->space, cell, matrix), PDWG_ERROR_ARGUMENT, words);
        ASSERT_FAILS(pdwg_element_constraint(t->space, cell, terms, matrix, load),
                     PDWG_ERROR_ARGUMENT, words);
    }
    ASSERT_NULL_REFUSED(pdwg_element_indices(NULL, 0, &count, NULL));
    ASSERT_NULL_REFUSED(pdwg_element_indices(t->space, 0, NULL, NULL));
    ASSERT_NULL_REFUSED(pdwg_space_get_fixed(NULL, (unsigned char *)matrix));
    ASSERT_NULL_REFUSED(pdwg_space_get_fixed(t->space, NULL));
    ASSERT_NULL_REFUSED(pdwg_element_weak_hessian(NULL, 0, matrix));
    ASSERT_NULL_REFUSED(pdwg_element_weak_hessian(t->space, 0, NULL));
    ASSERT_NULL_REFUSED(pdwg_element_stabiliser(NULL, 0, matrix));
    ASSERT_NULL_REFUSED(pdwg_element_stabiliser(t->space, 0, NULL));
    ASSERT_NULL_REFUSED(pdwg_element_constraint(NULL, 0, terms, matrix, load));
    ASSERT_NULL_REFUSED(pdwg_element_constraint(t->space, 0, NULL, matrix, load));
    ASSERT_NULL_REFUSED(pdwg_element_constraint(t->space, 0, terms, NULL, load));
    ASSERT_NULL_REFUSED(pdwg_element_constraint(t->space, 0, terms, matrix, NULL));
    ASSERT_OK(pdwg_coefficients_set_constant(terms, PDWG_TERM_A, 3, (double[]){1, 2, 1}));
    ASSERT_FAILS(pdwg_element_constraint(t->space, 5, terms, matrix, load), PDWG_ERROR_NOT_ELLIPTIC,
                 "cell 5");
    pdwg_coefficients_destroy(terms);
}

START_TEST(bad_input_is_refused)
{
    try_family(MESH_TRIANGLES, 2, check_refusals);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_element_meets_its_definition, 0, MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, degree_8_meets_its_definition_in_3d, 3, 5);
    tcase_add_test(tests, the_nodal_stabiliser_sums_the_jumps_at_the_ends_of_edges);
    tcase_add_test(tests, bad_input_is_refused);
}
