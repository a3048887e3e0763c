/* The true boundary: its points and normals, refinement towards it, and the gap before it. */
#include "mesh/curved.h"
#include "support/mesh_checks.h"
#include "support/refinement.h"

#include <stdlib.h>

/* The points at `radius` from the origin, in the first `axes` coordinates. */
typedef struct {
    int axes;
    double radius, sign;
} sphere;

static int sphere_level(void *context, const pdwg_points *points, double *values)
{
    const sphere *s = context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + q * points->dimension;
        values[q] = s->sign * (pdwg_dot(s->axes, x, x) - s->radius * s->radius);
    }
    return 0;
}

static int sphere_projection(void *context, const pdwg_points *points, double *values)
{
    const sphere *s = context;
    for (ptrdiff_t q = 0, d = points->dimension; q < points->count; q++) {
        const double *x = points->x + q * d;
        for (int k = 0; k < d; k++)
            values[q * d + k] =
                x[k] * (k < s->axes ? s->radius / sqrt(pdwg_dot(s->axes, x, x)) : 1);
    }
    return 0;
}

static void set_sphere(pdwg_mesh *mesh, sphere *s, bool by_projection)
{
    ASSERT_OK(by_projection ? pdwg_mesh_set_projection(mesh, PDWG_ALL_TAGS, sphere_projection, s)
                            : pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, sphere_level, s));
}

/* A grid on a box about 0, blown up in its first `axes` coordinates: a disc, ball or cylinder. */
static pdwg_mesh *round_mesh(int d, int axes, int n, pdwg_box_shape shape, double bottom)
{
    pdwg_mesh *box, *mesh;
    ASSERT_OK(pdwg_mesh_create_box(d, (double[]){-1, 1, bottom, 1, -1, 1}, (pdwg_index[]){n, n, n},
                                   shape, &box));
    double *x = numbers((ptrdiff_t)d * box->vertex_count);
    for (pdwg_index v = 0; v < box->vertex_count; v++) {
        const double *p = pdwg_vertex_at(box, v);
        double radius = sqrt(pdwg_dot(axes, p, p));
        for (int k = 0; k < d; k++)
            x[d * v + k] = p[k] * (k < axes && radius > 0 ? pdwg_magnitude(axes, p) / radius : 1);
    }
    ASSERT_OK(pdwg_mesh_create(d, box->vertex_count, x, box->cell_count, box->cell_vertex_start,
                               box->cell_vertex, &mesh));
    free(x);
    pdwg_mesh_destroy(box);
    return mesh;
}

/* Two rings of n vertices, at the radii `inner` and 1, with quadrilaterals between. */
static pdwg_mesh *annulus(int n, double inner)
{
    double x[64][2][2];
    pdwg_index offsets[65] = {0}, cells[64][4];
    for (int i = 0; i < n; i++) {
        double c = cos(2 * M_PI * i / n), s = sin(2 * M_PI * i / n);
        memcpy(x[i], (double[]){inner * c, inner * s, c, s}, sizeof x[i]);
        int j = (i + 1) % n;
        memcpy(cells[i], (pdwg_index[]){2 * i, 2 * i + 1, 2 * j + 1, 2 * j}, sizeof cells[i]);
        offsets[i + 1] = 4 * (i + 1);
    }
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create(2, 2 * n, x[0][0], n, offsets, cells[0], &mesh));
    return mesh;
}

static void refine(pdwg_mesh **mesh, uint64_t *seed)
{
    pdwg_mesh *fine;
    unsigned char *marked = malloc((size_t)(*mesh)->cell_count);
    for (pdwg_index c = 0; seed && c < (*mesh)->cell_count; c++)
        marked[c] = random_uniform(seed) < 0.3;
    ASSERT_OK(seed ? pdwg_mesh_refine_marked(*mesh, marked, &fine)
                   : pdwg_mesh_refine(*mesh, &fine));
    free(marked);
    pdwg_mesh_destroy(*mesh);
    *mesh = fine;
}

/* Checks the curved faces' corners, true points and normals, and returns the flat faces' measure.
 */
static double check_sphere(const pdwg_mesh *mesh, int axes)
{
    double flat = 0;
    for (pdwg_index f = 0; f < mesh->face_count; f++) {
        pdwg_face_info face = face_of(mesh, f);
        if (!pdwg_face_is_curved(mesh, f)) {
            flat += face.cells[1] < 0 ? face.measure : 0;
            ck_assert(face.cells[1] >= 0 || pdwg_magnitude(3, face.normal) > 1 - 1e-14);
            continue;
        }
        double y[3], normal[3], worst = 0;
        for (int i = 0; i < face.vertex_count; i++) {
            const double *x = pdwg_vertex_at(mesh, face.vertices[i]);
            if (face.vertices[i] < mesh->first_centre)
                worst = fmax(worst, fabs(pdwg_dot(axes, x, x) - 1));
        }
        ASSERT_OK(pdwg_true_boundary(mesh, f, 1, face.centroid, y, normal));
        ck_assert_double_lt(fmax(worst, fabs(pdwg_dot(axes, y, y) - 1)), 1e-14);
        ck_assert_double_lt(pdwg_distance(axes, normal, y), 1e-12 / pdwg_face_width(mesh, f));
    }
    return flat;
}

static const struct {
    int dimension, axes;
    double bottom, measure, flat;
} bodies[] = {{2, 2, -1, M_PI, 0},
              {2, 2, 0, M_PI / 2, 2},
              {3, 3, -1, 4 * M_PI / 3, 0},
              {3, 3, 0, 2 * M_PI / 3, M_PI},
              {3, 2, -1, 2 * M_PI, 2 * M_PI}};

/* Bits of _i: the shape of the cells, the description, and the body. */
START_TEST(refinement_converges_to_the_true_body)
{
    int b = _i / 4, d = bodies[b].dimension;
    sphere s = {bodies[b].axes, 1, _i % 3 ? 1 : -1e6};
    pdwg_mesh *mesh =
        round_mesh(d, s.axes, d == 2 ? 4 : 2 + 2 * (b == 3), _i % 2, bodies[b].bottom);
    set_sphere(mesh, &s, _i / 2 % 2);
    double missing[2];
    for (int level = 0; level < 2; level++) {
        if (level || b != 3)
            refine(&mesh, NULL);
        missing[level] = bodies[b].measure - mesh->measure;
    }
    ck_assert_double_eq_tol(missing[0] / missing[1], 4, 0.5);
    ck_assert_double_eq_tol(check_sphere(mesh, s.axes), bodies[b].flat, 0.1);
    uint64_t seed = 1 + (uint64_t)_i;
    for (int round = 0; round < (d == 2 ? 4 : mesh->simplicial); round++)
        refine(&mesh, &seed);
    ck_assert_double_eq_tol(check_sphere(mesh, s.axes), bodies[b].flat, 0.1);
    pdwg_mesh_destroy(mesh);
}

static int whole_cylinder(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + 3 * q;
        values[q] = fmax(hypot(x[0], x[1]) - 1, fabs(x[2]) - 1);
    }
    return 0;
}

START_TEST(a_level_set_may_have_a_kink_at_an_edge)
{
    pdwg_mesh *mesh = round_mesh(3, 2, 2, PDWG_BOX_SIMPLICES, -1);
    ASSERT_OK(pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, whole_cylinder, NULL));
    refine(&mesh, NULL);
    refine(&mesh, NULL);
    ck_assert_double_eq_tol(check_sphere(mesh, 2), 2 * M_PI, 0.05);
    pdwg_mesh_destroy(mesh);
}

/* The closest point on the sphere would leave the plane z = 0.6 that closes the cap. */
START_TEST(new_vertices_stay_on_a_crease)
{
    sphere s = {3, 1, 1};
    double x[8][3] = {[6] = {0, 0, 0.6}, [7] = {0, 0, 1}};
    pdwg_index cells[6][4];
    for (int i = 0; i < 6; i++) {
        memcpy(x[i], (double[]){0.8 * cos(i * M_PI / 3), 0.8 * sin(i * M_PI / 3), 0.6}, sizeof *x);
        memcpy(cells[i], (pdwg_index[]){i, (i + 1) % 6, 6, 7}, sizeof *cells);
    }
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_simplices(3, 8, x[0], 6, cells[0], &mesh));
    set_sphere(mesh, &s, _i);
    for (int level = 0; level < 3; level++)
        refine(&mesh, NULL);
    ck_assert_double_eq_tol(check_sphere(mesh, 3), 0.64 * M_PI, 0.01);
    ck_assert_double_eq_tol(mesh->measure, M_PI * 0.16 * 2.6 / 3, 0.005);
    pdwg_mesh_destroy(mesh);
}

START_TEST(a_pipe_is_both_curved_and_periodic)
{
    sphere s = {2, 1, 1};
    pdwg_mesh *mesh = round_mesh(3, 2, 2, PDWG_BOX_SIMPLICES, -1);
    int tags[200];
    for (pdwg_index f = 0; f < mesh->face_count; f++)
        tags[f] = (int)lround(face_of(mesh, f).normal[2]);
    ASSERT_OK(pdwg_mesh_set_boundaries(mesh, tags));
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, -1, 1, NULL));
    ASSERT_OK(pdwg_mesh_set_level_set(mesh, 0, sphere_level, &s));
    uint64_t seed = 3;
    for (int round = 0; round < 4; round++)
        refine(&mesh, round == 2 ? NULL : &seed);
    check_sphere(mesh, 2);
    for (pdwg_index f = 0; f < mesh->face_count; f++)
        ck_assert((face_of(mesh, f).twin >= 0) == (face_of(mesh, f).boundary != 0));
    pdwg_mesh_destroy(mesh);
}

START_TEST(each_call_adds_a_piece_and_normals_point_into_a_hole)
{
    sphere outer = {2, 1, 1}, inner = {2, 0.4, 1};
    pdwg_mesh *mesh = annulus(12, 0.4);
    record_warnings();
    set_sphere(mesh, &outer, false);
    set_sphere(mesh, &inner, _i);
    refine(&mesh, NULL);
    refine(&mesh, NULL);
    ck_assert_double_eq_tol(mesh->measure, 0.84 * 24 * sin(M_PI / 24), 1e-13);
    for (pdwg_index f = 0; f < mesh->face_count; f++) {
        double y[2], normal[2];
        if (!pdwg_face_on_boundary(mesh, f))
            continue;
        ASSERT_OK(pdwg_true_boundary(mesh, f, 1, face_of(mesh, f).centroid, y, normal));
        ck_assert_double_eq_tol(pdwg_dot(2, y, normal), hypot(y[0], y[1]) > 0.7 ? 1 : -0.4, 1e-13);
    }
    ck_assert_int_eq(warning_count(), 0);
    pdwg_mesh_destroy(mesh);
}

/* Ten layers, the first of which is a thirtieth as thick as the gap. */
START_TEST(thin_layers_give_way_to_a_new_boundary_vertex)
{
    sphere outer = {2, 1, 1}, inner = {2, 0.5, 1};
    pdwg_mesh *box, *mesh;
    ASSERT_OK(pdwg_mesh_create_box(2, (double[]){0, 1, 0, 1.5}, (pdwg_index[]){10, 3}, _i, &box));
    double x[44][2];
    for (int v = 0; v < 44; v++) {
        double radius = 0.5 + 0.5 * (pow(2, v % 11) - 1) / 1023, angle = pdwg_vertex_at(box, v)[1];
        memcpy(x[v], (double[]){radius * cos(angle), radius * sin(angle)}, sizeof *x);
    }
    ASSERT_OK(pdwg_mesh_create(2, 44, x[0], box->cell_count, box->cell_vertex_start,
                               box->cell_vertex, &mesh));
    set_sphere(mesh, &outer, false);
    set_sphere(mesh, &inner, false);
    for (int level = 0; level < 3; level++)
        refine(&mesh, NULL);
    ck_assert_double_eq_tol(mesh->measure, 0.75 * 12 * sin(1.5 / 24), 1e-13);
    assert_sound_mesh(mesh, 1e-9);
    pdwg_mesh_destroy(mesh);
    pdwg_mesh_destroy(box);
}

/* All four vertices lie on the sphere, but the face in the equator cuts across it. */
START_TEST(a_lid_with_its_vertices_on_the_rim_stays_flat)
{
    sphere s = {3, 1, 1};
    double x[] = {1, 0, 0, 0.8, 0.6, 0, 0.8, -0.6, 0, 0.8, 0, 0.6};
    pdwg_mesh *mesh = lone_cell(3, 4, x);
    set_sphere(mesh, &s, _i);
    pdwg_index lid, side;
    ASSERT_OK(pdwg_mesh_find_face(mesh, 3, (pdwg_index[]){0, 1, 2}, &lid));
    ASSERT_OK(pdwg_mesh_find_face(mesh, 3, (pdwg_index[]){0, 1, 3}, &side));
    ck_assert(!pdwg_face_is_curved(mesh, lid) && pdwg_face_is_curved(mesh, side));
    pdwg_mesh_destroy(mesh);
}

static int height(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[q * points->dimension + 1];
    return 0;
}

/* Points are drawn close to the sphere, on it, and close to the flat side of a half. */
START_TEST(the_gap_belongs_to_the_domain)
{
    int b = _i / 2, d = bodies[b].dimension;
    sphere s = {bodies[b].axes, 1, 1};
    pdwg_mesh *mesh = round_mesh(d, s.axes, 4, PDWG_BOX_SIMPLICES, bodies[b].bottom);
    set_sphere(mesh, &s, _i % 2);
    pdwg_space *space;
    pdwg_function *u;
    ASSERT_OK(pdwg_space_create(mesh, 2, &space));
    ASSERT_OK(pdwg_function_create(space, &u));
    ASSERT_OK(pdwg_function_project(u, height, NULL, NULL));
    uint64_t seed = 7;
    for (int i = 0; i < 600; i++) {
        double x[3], value;
        for (int k = 0; k < 3; k++)
            x[k] = 2.1 * random_uniform(&seed) - 1.05;
        x[1] *= i % 5 ? 1 : 0.01;
        double radius = i % 3 ? 0.97 + 0.04 * random_uniform(&seed) : 1;
        double scale = radius / sqrt(pdwg_dot(s.axes, x, x));
        for (int k = 0; k < s.axes; k++)
            x[k] *= scale;
        bool inside = radius <= 1 && x[1] >= bodies[b].bottom && (d == 2 || fabs(x[2]) <= 1);
        pdwg_status status = pdwg_function_evaluate(u, PDWG_VALUE, 1, x, NULL, &value);
        ck_assert_msg(status == (inside ? PDWG_OK : PDWG_ERROR_OUTSIDE), "%s at radius %g",
                      pdwg_point_text(d, x).text, radius);
        ck_assert(!inside || fabs(value - x[1]) < 1e-13);
    }
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

static int counted_circle(void *calls, const pdwg_points *points, double *values)
{
    ++*(int *)calls;
    return sphere_level(&(sphere){2, 1, 1}, points, values);
}

/* u = (1 - r^2) / 4 solves Poisson's equation on the true disc, but on no polygon. */
START_TEST(a_second_solve_does_not_seek_the_boundary_again)
{
    int calls = 0;
    pdwg_mesh *mesh = round_mesh(2, 2, 4, PDWG_BOX_SIMPLICES, -1);
    ASSERT_OK(pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, counted_circle, &calls));
    pdwg_space *space;
    pdwg_coefficients *equation;
    pdwg_solver *solver;
    pdwg_function *u;
    ASSERT_OK(pdwg_space_create(mesh, 2, &space));
    ASSERT_OK(pdwg_coefficients_create(&equation));
    ASSERT_OK(pdwg_solver_create(space, &solver));
    ASSERT_OK(pdwg_function_create(space, &u));
    for (int load = 1; load <= 2; load++) {
        double value;
        calls = 0;
        ASSERT_OK(pdwg_coefficients_set_constant(equation, PDWG_TERM_F, 1, &(double){-load}));
        ASSERT_OK(pdwg_solver_assemble(solver, equation));
        ASSERT_OK(pdwg_solver_solve(solver, u));
        ck_assert((calls > 0) == (load == 1));
        ASSERT_OK(pdwg_function_evaluate(u, PDWG_VALUE, 1, (double[]){0.97, 0.2}, NULL, &value));
        ck_assert_double_eq_tol(value, load * (1 - 0.97 * 0.97 - 0.04) / 4, 1e-10);
    }
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

static int fails(void *context, const pdwg_points *points, double *values)
{
    for (int q = 0; q < points->count; q++)
        values[q] = NAN;
    return context ? 4 : 0;
}

START_TEST(faults_and_wide_gaps_are_named)
{
    sphere unit = {2, 1, 1}, wide = {2, 1.01, 1}, far = {2, 30, 1}, inner = {2, 0.99, 1};
    pdwg_mesh *mesh = annulus(8, 0.99), *fine;
    ASSERT_OK(pdwg_mesh_set_boundary_name(mesh, 0, "rim"));
    ASSERT_FAILS(pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, sphere_level, &wide), PDWG_ERROR_MESH,
                 "no boundary face has all its vertices");
    ASSERT_FAILS(pdwg_mesh_set_level_set(mesh, 5, sphere_level, &unit), PDWG_ERROR_ARGUMENT,
                 "tag 5");
    ASSERT_FAILS(pdwg_mesh_set_level_set(mesh, 0, sphere_level, &far), PDWG_ERROR_DATA, "\"rim\"");
    ASSERT_FAILS(pdwg_mesh_set_projection(mesh, 0, fails, NULL), PDWG_ERROR_DATA, "NaN");
    ASSERT_FAILS(pdwg_mesh_set_level_set(mesh, 0, fails, &unit), PDWG_ERROR_CALLBACK, "returned 4");
    ck_assert_ptr_null(mesh->face_surface);
    record_warnings();
    set_sphere(mesh, &inner, false);
    ck_assert(warning_count() == 1 && warned_of("(\"rim\") is 8.2 times the thickness"));
    /* The outer side stays flat, so the inner one would pass through it. */
    ASSERT_FAILS(pdwg_mesh_refine(mesh, &fine), PDWG_ERROR_UNSUPPORTED, "curved boundary");
    pdwg_mesh_destroy(mesh);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, refinement_converges_to_the_true_body, 0, 4 * COUNT(bodies));
    tcase_add_test(tests, a_level_set_may_have_a_kink_at_an_edge);
    tcase_add_loop_test(tests, new_vertices_stay_on_a_crease, 0, 2);
    tcase_add_test(tests, a_pipe_is_both_curved_and_periodic);
    tcase_add_loop_test(tests, each_call_adds_a_piece_and_normals_point_into_a_hole, 0, 2);
    tcase_add_loop_test(tests, thin_layers_give_way_to_a_new_boundary_vertex, 0, 2);
    tcase_add_loop_test(tests, a_lid_with_its_vertices_on_the_rim_stays_flat, 0, 2);
    tcase_add_loop_test(tests, the_gap_belongs_to_the_domain, 0, 2 * COUNT(bodies));
    tcase_add_test(tests, a_second_solve_does_not_seek_the_boundary_again);
    tcase_add_test(tests, faults_and_wide_gaps_are_named);
}
