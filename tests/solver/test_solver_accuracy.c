/* The solve keeps its digits on fine, scaled and graded meshes, and with harsh coefficients. */
#include "support/bench_problems.h"
#include "support/meshes.h"
#include "support/rig.h"

#include <stdlib.h>

static error_norms errors_on(const problem *p, pdwg_mesh *mesh, element_choice element)
{
    error_norms errors;
    ASSERT_OK(problem_errors(p, mesh, element, &errors));
    pdwg_mesh_destroy(mesh);
    return errors;
}

START_TEST(errors_reach_round_off)
{
    static const struct {
        int degree, n;
        bool normal;
    } cases[] = {{8, 4, false}, {8, 4, true}, {6, 16, false}, {4, 128, true}};
    pdwg_mesh *mesh;
    ASSERT_OK(bent_mesh(&constant_problem, cases[_i].n, &mesh));
    rig r = rig_create(&constant_problem, mesh,
                       (element_choice){cases[_i].degree, .normal = cases[_i].normal});
    ASSERT_OK(
        pdwg_solver_set_tolerance(r.solver, 1e-15)); /* multigrid goes no further than asked */
    rig_solve(&r);
    error_norms errors;
    ASSERT_OK(measure_errors(r.u, &constant_problem, &errors));
    rig_destroy(&r);
    ck_assert_double_lt(errors.l2, 5e-14);
}
END_TEST

/* The drift problem with x, u and the whole equation in other units. */
typedef struct {
    problem base;
    double length, height;
} scaled_problem;

static jet scaled_solution(const problem *p, const double *x)
{
    const scaled_problem *scaled = (const scaled_problem *)p;
    double y[3] = {0};
    for (int i = 0; i < p->dimension; i++)
        y[i] = x[i] / scaled->length;
    jet u = drift_problem.u(p, y);
    u.value *= scaled->height;
    for (int i = 0; i < 3; i++)
        u.gradient[i] *= scaled->height / scaled->length;
    for (int i = 0; i < 6; i++)
        u.hessian[i] *= scaled->height / (scaled->length * scaled->length);
    return u;
}

static double relative_error(mesh_family family, int variant, const double *units, int *passes)
{
    int d = family_dimension(family);
    double length = units[0];
    scaled_problem p = {d == 2 ? drift_problem : drift3d_problem, length, units[1]};
    p.base.u = scaled_solution;
    for (int i = 0; i < 6; i++)
        p.base.constant_a[i] *= units[2];
    for (int i = 0; i < 3; i++)
        p.base.b[i] *= units[2] / length;
    p.base.c *= units[2] / (length * length);
    double matrix[9] = {0};
    for (int i = 0; i < d; i++)
        matrix[i * d + i] = length;
    pdwg_mesh *mesh = family_mesh(family, d == 2 ? 6 : 2, 1);
    rig r = rig_create(&p.base, mapped_mesh(mesh, matrix, NULL, 0), element_variant(3, variant));
    pdwg_mesh_destroy(mesh);
    ASSERT_OK(pdwg_solver_set_precision(r.solver,
                                        d == 2 ? PDWG_PRECISION_DOUBLE : PDWG_PRECISION_SINGLE));
    pdwg_statistics did = rig_solve(&r);
    ck_assert_int_eq(did.factorisations, 1);
    *passes = did.passes;
    error_norms errors;
    ASSERT_OK(measure_errors(r.u, &p.base, &errors));
    rig_destroy(&r);
    return errors.l2 / (p.height * pow(length, d / 2.0));
}

START_TEST(units_change_nothing_but_round_off)
{
    static const mesh_family families[] = {MESH_TRIANGLES, MESH_HEXAGONS, MESH_TETRAHEDRA};
    static const int variants[] = {4, 1, 5};
    /* Of x, of u and of the equation. */
    static const double units[][3] = {{1, 1, 1},      {1e-6, 1, 1},        {1e5, 1, 1},
                                      {1e-16, 1, 1},  {1, 1, 1e-12},       {1, 1, 1e9},
                                      {1, 1e-200, 1}, {1e9, 1e150, 1e-100}};
    int expected_passes;
    double expected = relative_error(families[_i], variants[_i], units[0], &expected_passes);
    for (int i = 1; i < COUNT(units); i++) {
        int passes;
        ck_assert_double_eq_tol(relative_error(families[_i], variants[_i], units[i], &passes),
                                expected, 1e-11);
        ck_assert_int_le(passes, expected_passes + 2);
    }
}
END_TEST

START_TEST(harsh_coefficients_converge_in_a_few_passes)
{
    problem p = _i < 2 ? chequer_problem : constant_problem;
    p.constant_a[1] = 2.449; /* the determinant is 0.0024 */
    error_norms errors[2];
    for (int level = 0; level < 2; level++) {
        rig r = rig_create(&p, problem_box(&p, 32 << level), element_variant(2, 4 + _i % 2));
        pdwg_statistics did = rig_solve(&r);
        ck_assert_int_eq(did.factorisations, 1);
        ck_assert_int_le(did.passes, 5);
        ASSERT_OK(measure_errors(r.u, &p, &errors[level]));
        rig_destroy(&r);
    }
    ck_assert_double_gt(log2(errors[0].h1 / errors[1].h1), 1.8);
}
END_TEST

/* Rings of 16 triangles about the origin, each half as wide as the one before. */
static pdwg_mesh *ring_mesh(int rings)
{
    static const double ring[8][2] = {{1, 0},  {1, 1},   {0, 1},  {-1, 1},
                                      {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
    double x[8 * 64 + 1][2] = {{0}};
    pdwg_index cells[16 * 64][3];
    pdwg_index count = 0;
    for (int v = 0; v < 8 * rings; v++) {
        pdwg_index next = v - v % 8 + (v + 1) % 8;
        bool last = v >= 8 * (rings - 1);
        for (int i = 0; i < 2; i++)
            x[v][i] = ldexp(ring[v % 8][i], -(v / 8));
        memcpy(cells[count++], (pdwg_index[]){v, next, last ? 8 * rings : v + 8}, sizeof *cells);
        if (!last)
            memcpy(cells[count++], (pdwg_index[]){next, next + 8, v + 8}, sizeof *cells);
    }
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_simplices(2, 8 * rings + 1, *x, count, *cells, &mesh));
    return mesh;
}

START_TEST(cell_sizes_may_differ_by_a_factor_of_1e7)
{
    problem p = polynomial_problem(2, 2);
    for (int rings = 19; rings <= 25; rings += 3)
        ck_assert_double_lt(errors_on(&p, ring_mesh(rings), element_variant(2 + _i % 3, _i)).l2,
                            1e-9);
}
END_TEST

START_TEST(a_mesh_graded_further_never_gives_a_wrong_answer)
{
    problem p = polynomial_problem(2, 2);
    for (int rings = 28; rings <= 60; rings += 4) {
        pdwg_mesh *mesh = ring_mesh(rings);
        error_norms errors;
        pdwg_status status = problem_errors(&p, mesh, element_variant(2, _i), &errors);
        if (status == PDWG_OK)
            ck_assert_double_lt(errors.l2, 1e-6);
        else
            ASSERT_FAILS(status, PDWG_ERROR_SINGULAR, "of the domain across");
        pdwg_mesh_destroy(mesh);
    }
}
END_TEST

START_TEST(thin_cells_in_a_layer_keep_the_solution)
{
    problem p = polynomial_problem(2, 2);
    pdwg_mesh *box = problem_box(&p, 16);
    double x[17 * 17][2];
    pdwg_index cells[2 * 16 * 16][3];
    memcpy(x, pdwg_mesh_vertices(box), sizeof x);
    for (int v = 0; v < COUNT(x); v++) /* aspect ratios up to 4096 */
        x[v][0] = copysign(pow(2 * x[v][0] - 1, 5), 2 * x[v][0] - 1);
    for (int c = 0; c < COUNT(cells); c++) {
        pdwg_cell_info cell = {.size = sizeof cell};
        ASSERT_OK(pdwg_mesh_get_cell(box, c, &cell));
        memcpy(cells[c], cell.vertices, sizeof *cells);
    }
    pdwg_mesh_destroy(box);
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_simplices(2, COUNT(x), *x, COUNT(cells), *cells, &mesh));
    ck_assert_double_lt(errors_on(&p, mesh, element_variant(3, _i)).l2, 1e-9);
}
END_TEST

START_TEST(a_single_precision_factor_gives_a_double_precision_answer)
{
    rig rigs[2];
    for (int i = 0; i < 2; i++)
        rigs[i] = rig_create(&cordes3d_problem, problem_box(&cordes3d_problem, 10),
                             element_variant(2, 5));
    ASSERT_OK(pdwg_solver_set_precision(rigs[1].solver, PDWG_PRECISION_DOUBLE));
    ck_assert_int_eq(rig_solve(&rigs[0]).precision, PDWG_PRECISION_SINGLE);
    ck_assert_int_eq(rig_solve(&rigs[1]).precision, PDWG_PRECISION_DOUBLE);
    ck_assert_double_le(coefficient_gap(rigs[0].u, rigs[1].u), 1e-9);
    rig_destroy(&rigs[0]);
    rig_destroy(&rigs[1]);
}
END_TEST

START_TEST(single_precision_gives_way_to_double_where_it_fails)
{
    problem p = polynomial_problem(2, 2);
    rig r = rig_create(&p, ring_mesh(26), element_variant(2, 4));
    ASSERT_OK(pdwg_solver_set_precision(r.solver, PDWG_PRECISION_SINGLE));
    ck_assert_int_eq(rig_solve(&r).precision, PDWG_PRECISION_DOUBLE);
    error_norms errors;
    ASSERT_OK(measure_errors(r.u, &p, &errors));
    ck_assert_double_lt(errors.l2, 1e-9);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, errors_reach_round_off, 0, 4);
    tcase_add_loop_test(tests, units_change_nothing_but_round_off, 0, 3);
    tcase_add_loop_test(tests, harsh_coefficients_converge_in_a_few_passes, 0, 4);
    tcase_add_loop_test(tests, cell_sizes_may_differ_by_a_factor_of_1e7, 0, 8);
    tcase_add_loop_test(tests, a_mesh_graded_further_never_gives_a_wrong_answer, 0, 8);
    tcase_add_loop_test(tests, thin_cells_in_a_layer_keep_the_solution, 0, 8);
    tcase_add_test(tests, a_single_precision_factor_gives_a_double_precision_answer);
    tcase_add_test(tests, single_precision_gives_way_to_double_where_it_fails);
}
