/* Periodic sides: their pairing, the unknowns that they share, and solutions across them. */
#include "support/refinement.h"
#include "support/rig.h"

#include <stdlib.h>

/* Tags the sides of the unit square or cube as a box does. */
static void tag_sides(pdwg_mesh *mesh)
{
    int *tags = calloc((size_t)pdwg_mesh_face_count(mesh), sizeof *tags);
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = face_of(mesh, f);
        for (int k = 0; k < 3; k++)
            if (fabs(face.normal[k]) > 0.9)
                tags[f] = 2 * k + 1 + (face.normal[k] > 0);
    }
    ASSERT_OK(pdwg_mesh_set_boundaries(mesh, tags));
    free(tags);
}

/* Joins the sides along each axis whose bit is set. */
static pdwg_mesh *joined(pdwg_mesh *mesh, unsigned axes)
{
    tag_sides(mesh);
    for (int k = 0; k < pdwg_mesh_dimension(mesh); k++)
        if (axes >> k & 1)
            ASSERT_OK(pdwg_mesh_set_periodic(mesh, 2 * k + 1, 2 * k + 2, NULL));
    return mesh;
}

/* A unit box whose vertices and cells come in a random order, unless the seed is 0. */
static pdwg_mesh *grid(int dimension, const pdwg_index *divisions, int shape, uint64_t seed)
{
    pdwg_mesh *box;
    ASSERT_OK(pdwg_mesh_create_box(dimension, (double[]){0, 1, 0, 1, 0, 1}, divisions,
                                   (pdwg_box_shape)shape, &box));
    pdwg_mesh *shuffled = mapped_mesh(box, NULL, NULL, seed);
    pdwg_mesh_destroy(box);
    return shuffled;
}

static void assert_twins(const pdwg_mesh *mesh, unsigned axes)
{
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = face_of(mesh, f);
        int axis = fabs(face.normal[0]) > 0.9 ? 0 : fabs(face.normal[1]) > 0.9 ? 1 : 2;
        ck_assert((face.twin >= 0) == (face.cells[1] < 0 && axes >> axis & 1));
        if (face.twin < 0)
            continue;
        pdwg_face_info twin = face_of(mesh, face.twin);
        ck_assert(twin.twin == f && fabs(twin.measure / face.measure - 1) < 1e-9);
        for (int k = 0; k < 3; k++)
            ck_assert(fabs(fabs(twin.centroid[k] - face.centroid[k]) - (k == axis)) < 1e-13);
    }
}

/* u = sin(2 pi (x + y + z) + 1) / 40, of period 1 along each axis. */
static jet wave(const problem *p, const double *x)
{
    double phase = 1 + 2 * M_PI * (x[0] + x[1] + (p->dimension == 3 ? x[2] : 0));
    jet u = {.value = sin(phase) / 40};
    for (int i = 0; i < 3; i++)
        u.gradient[i] = 2 * M_PI * cos(phase) / 40;
    for (int i = 0; i < 6; i++)
        u.hessian[i] = -4 * M_PI * M_PI * u.value;
    return u;
}

/* A polynomial in x alone, which has every period along the other axes. */
static jet ramp(const problem *p, const double *x)
{
    int k = p->degree;
    return (jet){.value = pow(x[0] + 1, k),
                 .gradient = {k * pow(x[0] + 1, k - 1)},
                 .hessian = {k * (k - 1) * pow(x[0] + 1, k - 2)}};
}

static problem problem_of(int dimension, int degree, jet (*u)(const problem *, const double *))
{
    problem p = polynomial_problem(dimension, degree);
    p.u = u;
    p.c = -1;
    return p;
}

/* Bits of _i: the dimension, then the shape and the element. Sides have one or two cells. */
START_TEST(polynomials_are_exact_across_thin_periods)
{
    int d = 2 + _i % 2, cubes = _i / 2 >= 8, k = d == 2 ? 4 : 3;
    problem p = problem_of(d, k, ramp);
    for (pdwg_index across = 1; across <= 2; across++)
        for (pdwg_form form = PDWG_FORM_CHOLESKY; form <= PDWG_FORM_SADDLE_POINT; form++) {
            pdwg_mesh *mesh = grid(d, (pdwg_index[]){2, across, 1}, cubes, 1 + (uint64_t)_i);
            rig r = rig_create(&p, joined(mesh, 6), element_variant(k, _i / 2 % 8));
            ASSERT_OK(pdwg_solver_set_form(r.solver, form));
            ck_assert_int_le(rig_solve(&r).passes, 6);
            error_norms errors;
            ASSERT_OK(measure_errors(r.u, &p, &errors));
            ck_assert_double_lt(errors.h1, 1e-8);
            rig_destroy(&r);
        }
}

/* A torus has as many vertices as cubes, and Euler's formula gives the rest. */
START_TEST(a_torus_has_no_boundary_and_shares_its_nodes)
{
    int d = 2 + _i % 2, n = 1 + _i / 2, k = 4;
    pdwg_mesh *mesh = joined(grid(d, (pdwg_index[]){n, n, n}, PDWG_BOX_SIMPLICES, 5), 7);
    pdwg_space *space = chosen_space(mesh, (element_choice){.degree = k, .normal = true});
    pdwg_space_info info = {.size = sizeof info};
    ASSERT_OK(pdwg_space_get_info(space, &info));
    int faces = pdwg_mesh_cell_count(mesh) * (d + 1) / 2;
    ck_assert_int_eq(info.coefficient_count, (int)pow(k * n, d) + faces * (d == 2 ? 4 : 10));
    unsigned char *fixed = malloc((size_t)info.coefficient_count);
    ASSERT_OK(pdwg_space_get_fixed(space, fixed));
    ck_assert_ptr_null(memchr(fixed, 1, (size_t)info.coefficient_count));
    free(fixed);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

static const struct {
    int dimension, shape, degree, variant, n;
} studies[] = {{2, 0, 2, 0, 8}, {2, 0, 2, 4, 8}, {2, 0, 3, 5, 6}, {2, 0, 4, 4, 4}, {2, 0, 3, 1, 6},
               {2, 1, 2, 0, 8}, {2, 1, 3, 1, 6}, {3, 0, 2, 5, 4}, {3, 1, 2, 1, 4}};

START_TEST(a_wave_converges_at_order_k_on_a_torus)
{
    int d = studies[_i].dimension, k = studies[_i].degree, n = studies[_i].n;
    problem p = problem_of(d, k, wave);
    error_norms errors[2];
    for (int level = 0; level < 2; level++, n += n / 2) {
        pdwg_mesh *mesh = joined(grid(d, (pdwg_index[]){n, n, n}, studies[_i].shape, 3), 7);
        ASSERT_OK(
            problem_errors(&p, mesh, element_variant(k, studies[_i].variant), &errors[level]));
        pdwg_mesh_destroy(mesh);
    }
    ck_assert_double_gt(log(errors[0].h1 / errors[1].h1) / log(1.5), k - (d == 2 ? 0.2 : 0.5));
}

static double estimate_of(const rig *r, double *indicators)
{
    double total;
    ASSERT_OK(pdwg_function_estimate(r->u, r->coefficients, indicators, &total));
    return total;
}

/* The wave is constant along x + y = const, so the seams must look like any other faces. */
START_TEST(seams_are_invisible_to_the_solution_and_the_estimate)
{
    enum {
        N = 6
    };
    int cubes = _i >= 8, per_cube = cubes ? 1 : 2;
    problem p = problem_of(2, 2, wave);
    rig r = rig_create(&p, joined(grid(2, (pdwg_index[]){N, N}, cubes, 0), 3),
                       element_variant(2, _i % 8));
    ASSERT_OK(pdwg_solver_set_threads(r.solver, 1 + _i % 3));
    rig_solve(&r);
    double eta[2 * N * N], total = estimate_of(&r, eta), u[2];
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++) {
            int here = per_cube * (i + N * j), there = per_cube * ((i + j) % N);
            ck_assert_double_eq_tol(eta[here], eta[there], 1e-5 * total);
        }
    ASSERT_OK(
        pdwg_function_evaluate(r.u, PDWG_VALUE, 2, (double[]){0.01, 0.55, 0.51, 0.05}, NULL, u));
    ck_assert_double_eq_tol(u[0], u[1], 1e-8);
    rig_destroy(&r);
}

/* With and without a gradient to project, both twins give the same ub and ug. */
START_TEST(twins_carry_one_value_and_gradient)
{
    int d = 2 + _i % 2, cubes = _i / 2 >= 8;
    problem p = problem_of(d, 3, wave);
    pdwg_mesh *mesh = joined(grid(d, (pdwg_index[]){6, 6, 6}, cubes, 9), 7);
    rig r = rig_create(&p, mesh, element_variant(3, _i / 2 % 8));
    ASSERT_OK(pdwg_function_project(r.u, exact_value, _i % 3 ? exact_gradient : NULL, &p));
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f += d == 2 ? 1 : 7) {
        pdwg_face_info face = face_of(mesh, f);
        if (face.twin < 0)
            continue;
        double x[3] = {0}, value, gradient[3];
        const double *corner = pdwg_mesh_vertices(mesh) + (ptrdiff_t)d * face.vertices[0];
        for (int k = 0; k < d; k++)
            x[k] = 0.7 * face.centroid[k] + 0.3 * corner[k];
        ASSERT_OK(pdwg_function_evaluate_faces(r.u, PDWG_VALUE, 1, x, &f, &value));
        ASSERT_OK(pdwg_function_evaluate_faces(r.u, PDWG_GRADIENT, 1, x, &f, gradient));
        ck_assert_double_eq_tol(value, wave(&p, x).value, 2e-3);
        for (int k = 0; k < d; k++)
            ck_assert_double_eq_tol(gradient[k], wave(&p, x).gradient[k], 0.04);
    }
    rig_destroy(&r);
}

START_TEST(refinement_keeps_the_sides_matched)
{
    int d = 2 + _i % 2, cubes = _i / 2 % 2, n = 1 + _i / 4 % 3;
    unsigned axes = _i < 12 ? 7 : 2;
    uint64_t seed = 11 + (uint64_t)_i;
    pdwg_mesh *mesh = grid(d, (pdwg_index[]){n, n, n}, cubes, cubes && d == 3 ? 0 : seed);
    joined(mesh, axes);
    for (int round = 0; round < (d == 2 ? 6 : cubes ? 0 : 4); round++) {
        if (round % 2)
            refine_at(&mesh, (double[]){1e-3, 2e-3, 3e-3});
        else
            refine_randomly(&mesh, 0.15, &seed);
        assert_twins(mesh, axes);
    }
    if (pdwg_mesh_cell_count(mesh) < 300)
        refine_checked(&mesh, NULL);
    assert_twins(mesh, axes);
    pdwg_mesh_destroy(mesh);
}

START_TEST(polynomials_are_exact_after_marked_refinement)
{
    int d = _i < 12 ? 2 : 3, cubes = _i / 4 == 2;
    problem p = problem_of(d, 2, ramp);
    pdwg_mesh *mesh = joined(grid(d, (pdwg_index[]){2, d == 2 ? 8 : 2, 1}, cubes, 0), 6);
    uint64_t seed = 1 + (uint64_t)_i;
    for (int round = 0; round < 2; round++)
        refine_randomly(&mesh, 0.15, &seed);
    error_norms errors;
    ASSERT_OK(problem_errors(&p, mesh, element_variant(2, d == 2 ? _i % 8 : _i - 12), &errors));
    ck_assert_double_lt(errors.h1, 1e-8);
    pdwg_mesh_destroy(mesh);
}

START_TEST(a_function_transfers_to_a_refined_torus)
{
    problem p = problem_of(2, 3, wave);
    pdwg_mesh *coarse = joined(grid(2, (pdwg_index[]){4, 4}, PDWG_BOX_SIMPLICES, 2), 3), *fine;
    ASSERT_OK(pdwg_mesh_refine_marked(coarse, (unsigned char[32]){1, 1, 1, 1, 1, 1, 1}, &fine));
    rig from = rig_create(&p, coarse, (element_choice){.degree = 3});
    rig to = rig_create(&p, fine, (element_choice){.degree = 3});
    rig_solve(&from);
    ASSERT_OK(pdwg_function_transfer(to.u, from.u));
    double norms[2];
    ASSERT_OK(pdwg_function_norm(from.u, PDWG_NORM_H1, &norms[0]));
    ASSERT_OK(pdwg_function_norm(to.u, PDWG_NORM_H1, &norms[1]));
    ck_assert_double_eq_tol(norms[0], norms[1], 1e-13);
    rig_destroy(&from);
    rig_destroy(&to);
}

/* The periods of a sheared cell are not along the axes, and rounding differs between its sides. */
START_TEST(a_sheared_cell_is_joined_by_its_own_translations)
{
    static const double shear[] = {1.1, 0.3, -0.1, 0.1, 0.9, 0.2, 0.1, -0.2, 1.3};
    pdwg_mesh *box = grid(3, (pdwg_index[]){2, 3, 2}, PDWG_BOX_SIMPLICES, 0);
    pdwg_mesh *mesh = mapped_mesh(box, shear, (double[]){100, -7, 0.1}, 4);
    tag_sides(mesh);
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, 2, 1, (double[]){-1.1, -0.1, -0.1}));
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, 3, 4, NULL));
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, 5, 6, NULL));
    uint64_t seed = 1;
    for (int round = 0; round < 4; round++)
        refine_randomly(&mesh, 0.1, &seed);
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++)
        ck_assert((face_of(mesh, f).twin >= 0) == (face_of(mesh, f).cells[1] < 0));
    pdwg_mesh_destroy(mesh);
    pdwg_mesh_destroy(box);
}

START_TEST(sides_that_do_not_match_are_named)
{
    double x[] = {0, 0, 1, 0, 1, 0.5001, 1, 1, 0, 1, 0, 0.5};
    pdwg_mesh *mesh = lone_cell(2, 6, x);
    tag_sides(mesh);
    ASSERT_OK(pdwg_mesh_set_boundary_name(mesh, 2, "outlet"));
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 1, 2, NULL), PDWG_ERROR_MESH,
                 "1 and 2 (\"outlet\") do not match");
    ck_assert_ptr_nonnull(strstr(pdwg_error_message(), "by 0.0001"));
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 1, 3, NULL), PDWG_ERROR_MESH, "2 and 1 faces");
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 3, 4, (double[]){0, -1}), PDWG_ERROR_MESH,
                 "(0.5, 0) has no counterpart");
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 3, 4, (double[]){0, NAN}), PDWG_ERROR_DATA, "finite");
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 3, 9, NULL), PDWG_ERROR_ARGUMENT, "tag 9");
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 3, 3, NULL), PDWG_ERROR_ARGUMENT, "both 3");
    assert_twins(mesh, 0);
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, 3, 4, NULL));
    assert_twins(mesh, 2);
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 4, 3, NULL), PDWG_ERROR_ARGUMENT, "already");
    pdwg_space *space = chosen_space(mesh, (element_choice){.degree = 2, .discontinuous = true});
    ASSERT_FAILS(pdwg_mesh_set_periodic(mesh, 1, 2, NULL), PDWG_ERROR_STATE, "a space uses");
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

static double alpha_at(const double *x)
{
    return 2 + sin(2 * M_PI * x[0] + 0.3) * cos(2 * M_PI * x[1] + 1);
}

/* With a = alpha I and f = alpha, the ergodic constant is the homogenised coefficient. */
static int medium(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        terms->a[3 * q] = terms->a[3 * q + 2] = terms->f[q] = alpha_at(points->x + 2 * q);
    return 0;
}

START_TEST(the_homogenised_coefficient_is_the_harmonic_mean)
{
    problem p = problem_of(2, 4, wave);
    pdwg_mesh *mesh = joined(grid(2, (pdwg_index[]){16, 16}, _i == 2, 0), 3);
    rig r = rig_create(&p, mesh, (element_choice){4, .discontinuous = _i == 2, .normal = _i == 1});
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, medium, NULL));
    rig_solve(&r);
    double kappa;
    ASSERT_OK(pdwg_function_get_constant(r.u, &kappa));
    double mean = 0; /* the trapezoidal rule converges geometrically */
    for (int i = 0; i < 64; i++)
        for (int j = 0; j < 64; j++)
            mean += 1 / alpha_at((double[]){i / 64.0, j / 64.0}) / (64 * 64);
    ck_assert_double_eq_tol(kappa, 1 / mean, 1e-8);
    rig_destroy(&r);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, polynomials_are_exact_across_thin_periods, 0, 24);
    tcase_add_loop_test(tests, a_torus_has_no_boundary_and_shares_its_nodes, 0, 6);
    tcase_add_loop_test(tests, a_wave_converges_at_order_k_on_a_torus, 0, COUNT(studies));
    tcase_add_loop_test(tests, seams_are_invisible_to_the_solution_and_the_estimate, 0, 12);
    tcase_add_loop_test(tests, twins_carry_one_value_and_gradient, 0, 24);
    tcase_add_loop_test(tests, refinement_keeps_the_sides_matched, 0, 24);
    tcase_add_loop_test(tests, polynomials_are_exact_after_marked_refinement, 0, 20);
    tcase_add_test(tests, a_function_transfers_to_a_refined_torus);
    tcase_add_test(tests, a_sheared_cell_is_joined_by_its_own_translations);
    tcase_add_test(tests, sides_that_do_not_match_are_named);
    tcase_add_loop_test(tests, the_homogenised_coefficient_is_the_harmonic_mean, 0, 3);
}
