#include "mesh/mesh.h"
#include "support/refinement.h"

#include <stdlib.h>

static double size_ratio(const pdwg_mesh *mesh)
{
    double least = INFINITY;
    double most = 0;
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        least = fmin(least, mesh->cell_diameter[cell]);
        most = fmax(most, mesh->cell_diameter[cell]);
    }
    return most / least;
}

static int most_vertices(const pdwg_mesh *mesh)
{
    int most = 0;
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        if (pdwg_cell_vertex_count(mesh, cell) > most)
            most = pdwg_cell_vertex_count(mesh, cell);
    return most;
}

/* Families up to MESH_TETRAHEDRA can be refined locally. */
START_TEST(random_marking_keeps_the_mesh_whole)
{
    mesh_family family = _i % (MESH_TETRAHEDRA + 1);
    uint64_t seed = _i + 1;
    pdwg_mesh *mesh = family_mesh(family, family == MESH_TETRAHEDRA ? 2 : 6, seed);
    bool simplicial = mesh->simplicial;
    double shape = worst_shape(mesh);
    while (mesh->cell_count < 2000)
        refine_randomly(&mesh, 0.15, &seed);
    ck_assert(mesh->simplicial == simplicial);
    ck_assert_double_lt(worst_shape(mesh), 5 * shape);
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(steep_grading_keeps_shapes_and_stays_local)
{
    bool solid = _i == MESH_TETRAHEDRA;
    pdwg_mesh *mesh = family_mesh(_i, solid ? 2 : 6, 4);
    double shape = worst_shape(mesh);
    int vertices = most_vertices(mesh);
    for (int round = 0; size_ratio(mesh) < 1e8; round++) {
        ck_assert_int_lt(round, 100);
        refine_at(&mesh, (double[]){0.61, 0.37, 0.83});
    }
    ck_assert_double_lt(worst_shape(mesh), 5 * shape);
    ck_assert_int_le(most_vertices(mesh), mesh->simplicial ? vertices : 2 * vertices + 4);
    ck_assert_int_lt(mesh->cell_count, solid ? 20000 : 1500);
    pdwg_mesh_destroy(mesh);
}
END_TEST

static int count_shapes(const pdwg_mesh *mesh, double *shapes, int count)
{
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        shapes[count] = pow(mesh->cell_diameter[cell], mesh->dimension) / mesh->cell_measure[cell];
        int i = 0;
        while (fabs(shapes[i] / shapes[count] - 1) > 1e-8)
            i++;
        count += i == count;
        if (count > 72)
            break;
    }
    return count;
}

/* The published bounds on the classes of similar descendants are 4 and 72. */
START_TEST(bisection_makes_finitely_many_shapes)
{
    int dimension = _i < 3 ? 2 : 3;
    uint64_t seed = _i;
    double x[12];
    double centre[3] = {0};
    for (int i = 0; i < dimension * (dimension + 1); i++) {
        x[i] = random_uniform(&seed);
        centre[i % dimension] += x[i] / (dimension + 1);
    }
    pdwg_mesh *mesh = lone_cell(dimension, dimension + 1, x);
    double shapes[74];
    int count = 0;
    for (int round = 0; round < 18; round++) {
        count = count_shapes(mesh, shapes, count);
        ck_assert_int_le(count, dimension == 2 ? 4 : 72);
        refine_at(&mesh, centre);
    }
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(tetrahedra_that_share_only_an_edge_agree_on_it)
{
    const double x[] = {0, 0, 0, 0, 0, 2, 1, 0, 1, 0, 1, 1, -4, 0, 1, 0, -3, 1};
    pdwg_mesh *mesh;
    ASSERT_OK(
        pdwg_mesh_create_simplices(3, 6, x, 2, (pdwg_index[]){0, 1, 4, 5, 0, 1, 2, 3}, &mesh));
    refine_checked(&mesh, (unsigned char[]){0, 1});
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        const pdwg_index *v = cell_of(mesh, cell).vertices;
        ck_assert_int_lt((v[0] < 2) + (v[1] < 2) + (v[2] < 2) + (v[3] < 2), 2);
    }
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(no_marks_give_a_copy)
{
    pdwg_mesh *mesh = family_mesh(_i, 2, 1);
    pdwg_index faces = mesh->face_count;
    uint64_t seed = 1;
    refine_randomly(&mesh, 0, &seed);
    ck_assert_int_eq(mesh->face_count, faces);
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(squares_stay_squares_with_one_hanging_node_a_side)
{
    uint64_t seed = 1;
    pdwg_mesh *mesh = refinable_box(2, 3, PDWG_BOX_CUBES, false);
    for (int round = 0; round < 16; round++)
        refine_at(&mesh, (double[]){0.34, 0.6});
    for (int round = 0; round < 3; round++)
        refine_randomly(&mesh, 0.2, &seed);
    refine_checked(&mesh, NULL);
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        pdwg_cell_info square = cell_of(mesh, cell);
        double side = sqrt(square.measure);
        double shortest = side;
        for (int i = 0; i < square.face_count; i++)
            shortest = fmin(shortest, mesh->face_measure[square.faces[i]]);
        ck_assert(fabs(square.diameter / side - M_SQRT2) < 1e-8 && shortest > 0.49 * side);
    }
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(triangles_among_polygons_keep_their_shape)
{
    const double x[] = {0, 0, 1, 0, 1, 1, 0, 1, 2, 0, 2, 1};
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create(2, 6, x, 3, (pdwg_index[]){0, 4, 7, 10},
                               (pdwg_index[]){0, 1, 2, 3, 1, 4, 5, 1, 5, 2}, &mesh));
    for (int round = 0; round < 20; round++)
        refine_at(&mesh, (double[]){1.001, 0.3});
    ck_assert_double_eq_tol(worst_shape(mesh), 4, 1e-8);
    ck_assert_int_le(most_vertices(mesh), 8);
    pdwg_mesh_destroy(mesh);
}
END_TEST

/* Cutting to the middle of every edge would make needles at the first vertex of each. */
START_TEST(short_edges_and_blunt_corners_make_no_needles)
{
    static const double pentagons[][10] = {{0, 0, 1e-9, -1e-9, 1, 0, 1, 1, 0, 1},
                                           {0, 0, 0.7, 0.001, 0.7, 1, -0.3, 1, -0.3, 0.001},
                                           {0, 0, 1e-4, 0, 0.5, 1, 0, 1, -0.5, 1}};
    pdwg_mesh *mesh = lone_cell(2, 5, pentagons[_i]);
    for (int round = 0; round < 25; round++)
        refine_at(&mesh, pentagons[_i]);
    ck_assert_double_lt(worst_shape(mesh), 12);
    ck_assert_int_le(most_vertices(mesh), 10);
    pdwg_mesh_destroy(mesh);
}
END_TEST

/* Stars with random spikes, and discs, up to the largest number of vertices. */
START_TEST(any_simple_polygon_splits)
{
    int count = 4 << _i / 2;
    uint64_t seed = _i;
    double x[PDWG_MAX_CELL_VERTICES][2];
    for (int i = 0; i < count; i++) {
        double radius = _i % 2 ? 1 : 0.2 + random_uniform(&seed);
        x[i][0] = radius * cos(2 * M_PI * i / count);
        x[i][1] = radius * sin(2 * M_PI * i / count);
    }
    pdwg_mesh *mesh = lone_cell(2, count, x[0]);
    refine_randomly(&mesh, 1, &seed);
    refine_randomly(&mesh, 0.3, &seed);
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(refinement_stops_at_the_limit_of_precision)
{
    const double x[] = {1, 1, 1 + 1e-11, 1, 1 + 1e-11, 1 + 1e-11, 1, 1 + 1e-11};
    pdwg_mesh *mesh = lone_cell(2, 3 + _i, x);
    unsigned char marked[1000] = {1};
    pdwg_mesh *fine;
    while (pdwg_mesh_refine_marked(mesh, marked, &fine) == PDWG_OK) {
        pdwg_mesh_destroy(mesh);
        mesh = fine;
        ck_assert_int_lt(mesh->cell_count, COUNT(marked));
    }
    ASSERT_FAILS(pdwg_mesh_refine_marked(mesh, marked, &fine), PDWG_ERROR_LIMIT, "too short");
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(other_solids_are_refused_by_name)
{
    pdwg_mesh *mesh = family_mesh(_i, 2, 1);
    unsigned char *marked = calloc(mesh->cell_count, 1);
    pdwg_mesh *fine;
    ASSERT_FAILS(pdwg_mesh_refine_marked(mesh, marked, &fine), PDWG_ERROR_UNSUPPORTED, "cell 0 at");
    free(marked);
    pdwg_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests)
{
    const int families = MESH_TETRAHEDRA + 1;
    tcase_add_loop_test(tests, random_marking_keeps_the_mesh_whole, 0, 3 * families);
    tcase_add_loop_test(tests, steep_grading_keeps_shapes_and_stays_local, 0, families);
    tcase_add_loop_test(tests, bisection_makes_finitely_many_shapes, 0, 20);
    tcase_add_test(tests, tetrahedra_that_share_only_an_edge_agree_on_it);
    tcase_add_loop_test(tests, no_marks_give_a_copy, 0, families);
    tcase_add_test(tests, squares_stay_squares_with_one_hanging_node_a_side);
    tcase_add_test(tests, triangles_among_polygons_keep_their_shape);
    tcase_add_loop_test(tests, short_edges_and_blunt_corners_make_no_needles, 0, 3);
    tcase_add_loop_test(tests, any_simple_polygon_splits, 0, 18);
    tcase_add_loop_test(tests, refinement_stops_at_the_limit_of_precision, 0, 2);
    tcase_add_loop_test(tests, other_solids_are_refused_by_name, families, MESH_FAMILY_COUNT);
}
