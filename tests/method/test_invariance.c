/* Rotating, scaling, shifting and renumbering the mesh and the equation together change nothing.
 * The data are polynomials that the rules integrate exactly, wherever their points fall. */
#include "base/vector.h"
#include "support/integrals.h"

#include <stdlib.h>

/* The problem `original` under y = scale rotation x + shift. */
typedef struct {
    problem moved; /* first, so that its callbacks can find the rest */
    problem original;
    double scale, rotation[9], shift[3];
} motion;

static void pull_back(const motion *m, const double *y, double *x)
{
    int d = m->original.dimension;
    for (int i = 0; i < d; i++) {
        x[i] = 0;
        for (int j = 0; j < d; j++)
            x[i] += m->rotation[j * d + i] * (y[j] - m->shift[j]) / m->scale;
    }
}

static void turn_vector(const motion *m, double factor, const double *from, double *to)
{
    int d = m->original.dimension;
    for (int i = 0; i < d; i++)
        to[i] = factor * pdwg_dot(d, m->rotation + i * d, from);
}

static void turn_tensor(const motion *m, double factor, const double *from, double *to)
{
    int d = m->original.dimension;
    for (int i = 0; i < d; i++)
        for (int j = i; j < d; j++, to++) {
            *to = 0;
            for (int p = 0; p < d * d; p++)
                *to += factor * m->rotation[i * d + p / d] * m->rotation[j * d + p % d] *
                       from[pdwg_tensor_index(d, p / d, p % d)];
        }
}

static void moved_a(const problem *p, const double *y, double *a)
{
    const motion *m = (const motion *)p;
    double x[3], original[6];
    pull_back(m, y, x);
    m->original.a(&m->original, x, original);
    turn_tensor(m, 1, original, a);
}

static jet moved_u(const problem *p, const double *y)
{
    const motion *m = (const motion *)p;
    double x[3];
    pull_back(m, y, x);
    jet original = m->original.u(&m->original, x), u = {.value = original.value};
    turn_vector(m, 1 / m->scale, original.gradient, u.gradient);
    turn_tensor(m, pow(m->scale, -2), original.hessian, u.hessian);
    return u;
}

/* u0, the multiplier, the weak Hessian's norm and the indicator at each cell's centroid, by
 * quantity, in the units and the numbering of `original`. */
static double *describe(const pdwg_function *u, const problem *p, const motion *m,
                        const pdwg_mesh *original)
{
    int d = p->dimension, count = pdwg_mesh_cell_count(original);
    double *found = numbers(5 * count), *indicators = found + 4 * count;
    pdwg_coefficients *coefficients = problem_coefficients(p);
    ASSERT_OK(pdwg_function_estimate(u, coefficients, indicators, NULL));
    pdwg_coefficients_destroy(coefficients);
    const pdwg_mesh *mesh = pdwg_space_mesh(pdwg_function_space(u));
    for (pdwg_index cell = 0; cell < count; cell++) {
        pdwg_cell_info info = cell_of(mesh, cell);
        double x[3], hessian[6];
        pull_back(m, info.centroid, x);
        int twin = 0;
        while (twin < count - 1 && pdwg_distance(d, x, cell_of(original, twin).centroid) > 1e-9)
            twin++;
        ASSERT_OK(pdwg_function_evaluate(u, PDWG_VALUE, 1, info.centroid, &cell, &found[twin]));
        ASSERT_OK(pdwg_function_evaluate(u, PDWG_MULTIPLIER, 1, info.centroid, &cell, x));
        ASSERT_OK(pdwg_function_evaluate(u, PDWG_WEAK_HESSIAN, 1, info.centroid, &cell, hessian));
        found[count + twin] = x[0] * pow(m->scale, 2);
        found[2 * count + twin] = sqrt(pdwg_tensor_dot(d, hessian, hessian)) * pow(m->scale, 2);
        found[3 * count + twin] = indicators[cell] * pow(m->scale, 2 - d / 2.0);
    }
    return found;
}

static double *solve_moved(const trial *t, motion *m, uint64_t shuffle)
{
    int d = t->dimension;
    m->original = varying_polynomial_problem(d, t->info.degree + 1);
    m->moved = (problem){d, .a = moved_a, .u = moved_u, .c = m->original.c / pow(m->scale, 2)};
    turn_vector(m, 1 / m->scale, m->original.b, m->moved.b);
    double matrix[9];
    for (int i = 0; i < d * d; i++)
        matrix[i] = m->scale * m->rotation[i];
    pdwg_mesh *mesh = mapped_mesh(t->mesh, matrix, m->shift, shuffle);
    pdwg_space *space = chosen_space(mesh, t->element);
    pdwg_function *u;
    ASSERT_OK(pdwg_function_create(space, &u));
    ASSERT_OK(solve_problem(&m->moved, u));
    double *found = describe(u, &m->moved, m, t->mesh);
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return found;
}

static void check_invariance(const trial *t)
{
    int d = t->dimension, count = pdwg_mesh_cell_count(t->mesh);
    motion still = {.scale = 1};
    for (int i = 0; i < d; i++)
        still.rotation[i * d + i] = 1;
    double *expected = solve_moved(t, &still, 0);
    for (int large = 0; large < 2; large++) {
        double scale = large ? 1e5 : 1e-6;
        motion m = {.scale = scale, .shift = {3 * scale, -7 * scale, scale}};
        rotation_times(d, (double[]){1, large ? -1 : 1, 1}, m.rotation); /* one is a reflection */
        double *found = solve_moved(t, &m, 5 + large);
        ASSERT_SMALL(t, relative_difference(count, found, expected), 1e-12);
        for (ptrdiff_t first = count; first < 4 * count; first += count)
            ASSERT_SMALL(t, relative_difference(count, found + first, expected + first), 1e-9);
        free(found);
    }
    free(expected);
}

START_TEST(the_solution_and_its_indicators_move_with_the_mesh)
{
    try_family(_i, family_dimension(_i) == 2 || _i == MESH_TETRAHEDRA ? 4 : 2, check_invariance);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_solution_and_its_indicators_move_with_the_mesh, 0,
                        MESH_FAMILY_COUNT);
}
