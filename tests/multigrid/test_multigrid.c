/* Multigrid gives the direct solve's answer, in a number of cycles that the mesh hardly changes. */
#include "support/bench_problems.h"
#include "support/boundary_cases.h"
#include "support/posed.h"

#include <stdlib.h>

/* The default tolerance of 1e-11 holds for gradients times the size of their cells, down to 1/20
 * here, and for an estimate of the error. */
#define SAME 5e-10

static pdwg_statistics solve_by(pdwg_form form, const rig *r)
{
    ASSERT_OK(pdwg_solver_set_form(r->solver, form));
    return rig_solve(r);
}

/* Leaves multigrid's answer in r->u. */
static void compare_forms(const rig *r, int most_cycles)
{
    rig direct = *r;
    ASSERT_OK(pdwg_function_create(r->space, &direct.u));
    solve_by(PDWG_FORM_CHOLESKY, &direct);
    pdwg_statistics did = solve_by(PDWG_FORM_MULTIGRID, r);
    ck_assert_int_eq(did.form, PDWG_FORM_MULTIGRID);
    ck_assert_int_le(did.passes, most_cycles);
    ck_assert_double_le(coefficient_gap(direct.u, r->u), SAME);
    pdwg_function_destroy(direct.u);
}

static const struct {
    const problem *p;
    mesh_family family;
    int n;
    element_choice element;
    int cycles;
} cases[] = {
    {&constant_problem, MESH_TRIANGLES, 16, {.degree = 2}, 40},
    {&constant_problem, MESH_TRIANGLES, 12, {.degree = 3, .normal = true}, 40},
    {&drift_problem, MESH_TRIANGLES, 8, {.degree = 4}, 50},
    {&continuous_problem, MESH_TRIANGLES, 12, {.degree = 2}, 50},
    {&radial_problem, MESH_TRIANGLES, 6, {.degree = 5}, 85},
    {&constant_problem, MESH_TRIANGLES, 3, {.degree = 8}, 75},
    {&drift_problem, MESH_TRIANGLES, 12, {.degree = 2, .discontinuous = true}, 80},
    {&drift_problem, MESH_QUADRILATERALS, 12, {.degree = 3}, 60},
    {&continuous_problem, MESH_VORONOI_2D, 12, {.degree = 2}, 35},
    {&constant_problem, MESH_NONSTAR_2D, 8, {.degree = 2}, 60},
    {&drift3d_problem, MESH_TETRAHEDRA, 4, {.degree = 2}, 55},
    {&drift3d_problem, MESH_TETRAHEDRA, 3, {.degree = 3, .normal = true}, 65},
    {&drift3d_problem, MESH_TETRAHEDRA, 2, {.degree = 4}, 70},
    {&drift3d_problem, MESH_TETRAHEDRA, 3, {.degree = 2, .discontinuous = true}, 95},
    {&drift3d_problem, MESH_HEXAHEDRA, 3, {.degree = 2}, 40},
    {&drift3d_problem, MESH_VORONOI_3D, 3, {.degree = 2}, 40},
};

START_TEST(gives_the_direct_answer)
{
    rig r =
        rig_create(cases[_i].p, family_mesh(cases[_i].family, cases[_i].n, 1), cases[_i].element);
    compare_forms(&r, cases[_i].cycles);
    rig_destroy(&r);
}
END_TEST

static const struct {
    boundary_case description;
    int n, cycles;
} boundaries[] = {
    {{2, ON_BOX, WITH_NEUMANN, .jumping = true}, 12, 50},
    {{2, ON_BOX, WITH_OBLIQUE, .polytopes = true}, 12, 40},
    {{2, ON_BOX, WITH_CONSTANT, .jumping = true}, 16, 45},
    {{2, ON_BOX, WITH_CONSTANT, .polytopes = true}, 12, 70},
    {{2, ON_BOX, WITH_PERIODIC, .jumping = false}, 12, 60},
    {{2, ON_BOX, WITH_TORUS, .jumping = false}, 12, 50},
    {{2, ON_BOX, WITH_OPEN, .jumping = false}, 12, 145},
    {{2, ON_BALL, WITH_DIRICHLET, .jumping = true}, 12, 40},
    {{2, ON_BALL, WITH_ROBIN, .jumping = false}, 12, 50},
    {{2, ON_ANNULUS, WITH_LOAD, .polytopes = true}, 8, 40},
    {{3, ON_BOX, WITH_OBLIQUE, .jumping = true}, 4, 65},
    {{3, ON_BALL, WITH_DIRICHLET, .jumping = false}, 4, 65},
    {{3, ON_BOX, WITH_TORUS, .polytopes = true}, 4, 50},
};

START_TEST(covers_each_kind_of_boundary)
{
    boundary_case description = boundaries[_i].description;
    description.element.degree = 2;
    posed_case posed;
    ASSERT_OK(pose_case(description, boundaries[_i].n, &posed));
    compare_forms(&(rig){posed.space, posed.coefficients, posed.solver, posed.u},
                  boundaries[_i].cycles);
    release_case(&posed);
}
END_TEST

START_TEST(cycles_do_not_grow_with_the_mesh)
{
    int cycles[2];
    for (int fine = 0; fine < 2; fine++) {
        rig r = rig_create(&cordes_sine_problem, problem_box(&cordes_sine_problem, fine ? 96 : 24),
                           (element_choice){.degree = 2});
        pdwg_statistics did = solve_by(fine ? PDWG_FORM_AUTOMATIC : PDWG_FORM_MULTIGRID, &r);
        ck_assert_int_eq(did.form, PDWG_FORM_MULTIGRID);
        ck_assert_int_eq(did.factorisations, 0);
        cycles[fine] = did.passes;
        rig_destroy(&r);
    }
    ck_assert_int_le(cycles[1], 1.25 * cycles[0]);
}
END_TEST

/* The cycle works in single precision, whose range these units are far beyond. */
START_TEST(units_do_not_matter)
{
    double length = _i % 2 ? 1e-20 : 1e20;
    const double matrix[] = {length, 0, 0, length};
    pdwg_mesh *unit = family_mesh(_i < 2 ? MESH_TRIANGLES : MESH_HEXAGONS, 8, 1);
    rig r = rig_create(&constant_problem, mapped_mesh(unit, matrix, NULL, 0),
                       (element_choice){.degree = 2});
    pdwg_mesh_destroy(unit);
    pdwg_coefficients_destroy(r.coefficients);
    ASSERT_OK(pdwg_coefficients_create(&r.coefficients));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 3,
                                             (double[]){3e-60, 1e-60, 2e-60}));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_F, 1, &(double){1}));
    compare_forms(&r, 35);
    rig_destroy(&r);
}
END_TEST

static pdwg_mesh *graded_mesh(int rounds)
{
    pdwg_mesh *mesh = problem_box(&constant_problem, 6);
    for (int round = 0; round < rounds; round++) {
        unsigned char *marked = calloc((size_t)pdwg_mesh_cell_count(mesh), 1);
        pdwg_index cell;
        pdwg_mesh *refined;
        ASSERT_OK(pdwg_mesh_locate(mesh, 1, (double[]){0.37, 0.61}, &cell));
        marked[cell] = 1;
        ASSERT_OK(pdwg_mesh_refine_marked(mesh, marked, &refined));
        free(marked);
        pdwg_mesh_destroy(mesh);
        mesh = refined;
    }
    return mesh;
}

START_TEST(graded_meshes_keep_their_digits)
{
    problem p = polynomial_problem(2, 2);
    rig r = rig_create(&p, graded_mesh(30), (element_choice){.degree = 2});
    ck_assert_int_eq(solve_by(PDWG_FORM_MULTIGRID, &r).form, PDWG_FORM_MULTIGRID);
    error_norms errors;
    ASSERT_OK(measure_errors(r.u, &p, &errors));
    ck_assert_double_le(errors.h1, 1e-10);
    rig_destroy(&r);
}
END_TEST

/* This cycle is unstable in the smallest cells. Its failure must leave no trace in the answer. */
START_TEST(the_discontinuous_element_falls_back_on_them)
{
    problem p = polynomial_problem(2, 2);
    element_choice element = {.degree = 2, .discontinuous = true};
    rig r = rig_create(&p, graded_mesh(30), element);
    rig direct = rig_create(&p, graded_mesh(30), element);
    solve_by(PDWG_FORM_MULTIGRID, &r);
    solve_by(PDWG_FORM_CHOLESKY, &direct);
    ck_assert_double_le(coefficient_gap(direct.u, r.u), SAME);
    error_norms errors;
    ASSERT_OK(measure_errors(r.u, &p, &errors));
    ck_assert_double_le(errors.l2, 1e-9);
    rig_destroy(&r);
    rig_destroy(&direct);
}
END_TEST

/* The identity or a strong shear, by stripes that are thinner than the cells. */
static int stripes(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    ptrdiff_t d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++, a += PDWG_TENSOR_SIZE(d)) {
        memset(a, 0, PDWG_TENSOR_SIZE(d) * sizeof *a);
        a[0] = a[d] = a[PDWG_TENSOR_SIZE(d) - 1] = 1;
        a[1] = sin(90 * points->x[q * d] + 50 * points->x[q * d + 1]) > 0 ? 0.7 : -0.7;
    }
    return 0;
}

START_TEST(a_may_jump_within_cells)
{
    bool solid = _i & 1;
    rig r = blank_rig(plain_box(2 + solid, 0, solid ? 4 : 16, false),
                      (element_choice){.degree = 2 + _i / 4, .normal = _i & 2});
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_A, stripes, NULL));
    set_scalar(r.coefficients, PDWG_TERM_F, 1);
    compare_forms(&r, 90);
    rig_destroy(&r);
}
END_TEST

/* Its inexact steps change the path, but by far less than the error of the mesh. */
START_TEST(newton_finds_the_direct_answer)
{
    const bench_problem *p = find_bench_problem(_i ? "bellman3d" : "ma3d");
    rig r[2];
    int steps[2];
    error_norms errors[2];
    for (int i = 0; i < 2; i++) {
        r[i] = blank_rig(plain_box(3, 0, 4, false), (element_choice){.degree = 2});
        pdwg_coefficients_destroy(r[i].coefficients);
        ASSERT_OK(bench_coefficients(p, &r[i].coefficients));
        ASSERT_OK(pdwg_solver_set_form(r[i].solver, i ? PDWG_FORM_MULTIGRID : PDWG_FORM_CHOLESKY));
        steps[i] = rig_newton(&r[i]).steps;
        ASSERT_OK(measure_errors(r[i].u, p->exact, &errors[i]));
    }
    ck_assert_int_eq(rig_statistics(&r[1]).form, PDWG_FORM_MULTIGRID);
    ck_assert_int_le(steps[1], steps[0] + 1);
    ck_assert_double_eq_tol(errors[1].l2, errors[0].l2, 0.02 * errors[0].l2);
    ck_assert_double_eq_tol(errors[1].h1, errors[0].h1, 0.02 * errors[0].h1);
    rig_destroy(&r[0]);
    rig_destroy(&r[1]);
}
END_TEST

START_TEST(hard_cases_fall_back)
{
    const double stretch[] = {1, 0, 0, _i ? 1e-3 : 1};
    pdwg_mesh *square = problem_box(&constant_problem, 24);
    problem p = polynomial_problem(2, 2);
    rig r = rig_create(&p, mapped_mesh(square, stretch, NULL, 0),
                       (element_choice){.degree = 2, .low_multiplier = !_i});
    pdwg_mesh_destroy(square);
    error_norms errors;
    ck_assert_int_eq(solve_by(PDWG_FORM_MULTIGRID, &r).form, PDWG_FORM_CHOLESKY);
    ASSERT_OK(measure_errors(r.u, &p, &errors));
    ck_assert_double_le(errors.l2, 1e-10);
    rig_destroy(&r);
}
END_TEST

START_TEST(a_loop_starts_from_its_iterate)
{
    rig r =
        rig_create(&drift_problem, problem_box(&drift_problem, 12), (element_choice){.degree = 2});
    ASSERT_OK(pdwg_coefficients_attach(r.coefficients, r.u));
    ASSERT_OK(pdwg_solver_disable_safeguards(r.solver, PDWG_SAFEGUARD_CHECK));
    int cold = solve_by(PDWG_FORM_MULTIGRID, &r).passes;
    ck_assert_int_le(rig_solve(&r).passes, cold / 5);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gives_the_direct_answer, 0, COUNT(cases));
    tcase_add_loop_test(tests, covers_each_kind_of_boundary, 0, COUNT(boundaries));
    tcase_add_test(tests, cycles_do_not_grow_with_the_mesh);
    tcase_add_loop_test(tests, units_do_not_matter, 0, 4);
    tcase_add_test(tests, graded_meshes_keep_their_digits);
    tcase_add_test(tests, the_discontinuous_element_falls_back_on_them);
    tcase_add_loop_test(tests, a_may_jump_within_cells, 0, 6);
    tcase_add_loop_test(tests, newton_finds_the_direct_answer, 0, 2);
    tcase_add_loop_test(tests, hard_cases_fall_back, 0, 2);
    tcase_add_test(tests, a_loop_starts_from_its_iterate);
}
