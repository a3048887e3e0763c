/* Uniform refinement, and what all kinds of refinement share. */
#include "mesh/build.h"
#include "support/refinement.h"

static const struct {
    mesh_family family;
    int children; /* of each cell, or 0 if that varies */
} cases[] = {{MESH_TRIANGLES, 4},  {MESH_QUADRILATERALS, 4}, {MESH_HEXAGONS, 0},
             {MESH_VORONOI_2D, 0}, {MESH_NONCONVEX_2D, 0},   {MESH_NONSTAR_2D, 0},
             {MESH_TETRAHEDRA, 8}, {MESH_HEXAHEDRA, 8},      {MESH_PRISMS, 8},
             {MESH_PYRAMIDS, 10}};

static double largest_cell(const pdwg_mesh *mesh)
{
    double largest = 0;
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        largest = fmax(largest, mesh->cell_diameter[cell]);
    return largest;
}

START_TEST(every_family_refines)
{
    int dimension = family_dimension(cases[_i].family);
    pdwg_mesh *mesh = family_mesh(cases[_i].family, dimension == 2 ? 6 : 2, 5);
    pdwg_index count = mesh->cell_count;
    double size = largest_cell(mesh);
    double shape = worst_shape(mesh);
    refine_checked(&mesh, NULL);
    if (cases[_i].children)
        ck_assert_int_eq(mesh->cell_count, cases[_i].children * count);
    for (int level = 2; level <= 5 - dimension; level++)
        refine_checked(&mesh, NULL);
    ck_assert_double_lt(largest_cell(mesh), 1.6 * ldexp(size, dimension - 5));
    ck_assert_double_lt(worst_shape(mesh), 4 * shape);
    pdwg_mesh_destroy(mesh);
}
END_TEST

/* Equal counts, and a cell of the finer box with the same centroid and diameter for each child. */
START_TEST(a_box_refines_to_the_finer_box)
{
    int dimension = 2 + _i % 2;
    pdwg_box_shape shape = _i & 2 ? PDWG_BOX_CUBES : PDWG_BOX_SIMPLICES;
    pdwg_mesh *box = refinable_box(dimension, _i & 8 ? 1 : 3, shape, _i & 4);
    pdwg_mesh *finer = refinable_box(dimension, _i & 8 ? 4 : 6, shape, _i & 4);
    pdwg_mesh *mesh = mapped_mesh(box, NULL, NULL, _i);
    while (mesh->cell_count < finer->cell_count)
        refine_checked(&mesh, NULL);
    ck_assert_int_eq(mesh->vertex_count, finer->vertex_count);
    ck_assert_int_eq(mesh->face_count, finer->face_count);
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        pdwg_cell_info child = cell_of(mesh, cell);
        pdwg_index found;
        ASSERT_OK(pdwg_mesh_locate(finer, 1, child.centroid, &found));
        pdwg_cell_info twin = cell_of(finer, found);
        double gap = fabs(child.diameter - twin.diameter);
        for (int axis = 0; axis < dimension; axis++)
            gap += fabs(child.centroid[axis] - twin.centroid[axis]);
        ck_assert_double_lt(gap, 1e-14);
    }
    pdwg_mesh_destroy(mesh);
    pdwg_mesh_destroy(finer);
    pdwg_mesh_destroy(box);
}
END_TEST

/* The worst child of a lone cell, as a lone cell of the parent's size at the origin. */
static pdwg_mesh *worst_child(pdwg_mesh *mesh)
{
    refine_checked(&mesh, NULL);
    pdwg_cell_info worst = cell_of(mesh, 0);
    for (pdwg_index cell = 1; cell < mesh->cell_count; cell++) {
        pdwg_cell_info child = cell_of(mesh, cell);
        if (pow(child.diameter / worst.diameter, mesh->dimension) > child.measure / worst.measure)
            worst = child;
    }
    double x[64];
    for (int i = 0; i < worst.vertex_count; i++)
        for (int axis = 0; axis < mesh->dimension; axis++)
            x[i * mesh->dimension + axis] =
                2 * (pdwg_vertex_at(mesh, worst.vertices[i])[axis] - worst.centroid[axis]);
    pdwg_mesh *child = lone_cell(mesh->dimension, worst.vertex_count, x);
    pdwg_mesh_destroy(mesh);
    return child;
}

START_TEST(tetrahedra_stay_regular)
{
    uint64_t seed = _i;
    double x[12];
    for (int i = 0; i < COUNT(x); i++)
        x[i] = random_uniform(&seed);
    pdwg_mesh *mesh = lone_cell(3, 4, x);
    double shape = worst_shape(mesh);
    for (int level = 0; level < 20; level++) {
        mesh = worst_child(mesh);
        ck_assert_double_lt(worst_shape(mesh), 3 * shape);
    }
    pdwg_mesh_destroy(mesh);
}
END_TEST

/* A hexahedron with a pyramid on top, a prism at its side, and a tetrahedron on the pyramid. */
START_TEST(mixed_solids_stay_conforming)
{
    double x[][3] = {{0, 0, 0},       {1, 0, 0},   {1, 1, 0},   {0, 1, 0},
                     {0, 0, 1},       {1, 0, 1},   {1, 1, 1},   {0, 1, 1},
                     {0.5, 0.5, 1.7}, {2, 0, 0.5}, {2, 1, 0.5}, {0.5, -0.5, 1.7}};
    const pdwg_index cells[] = {0, 1, 2, 3, 4, 5, 6,  7, 4, 5, 6, 7,
                                8, 1, 5, 9, 2, 6, 10, 4, 5, 8, 11};
    uint64_t seed = _i;
    for (int i = 0; i < 3 * COUNT(x) && _i > 0; i++)
        x[i / 3][i % 3] += 0.2 * random_uniform(&seed);
    pdwg_mesh *mesh;
    ASSERT_OK(
        pdwg_mesh_create(3, COUNT(x), x[0], 4, (pdwg_index[]){0, 8, 13, 19, 23}, cells, &mesh));
    for (int level = 0; level < 3; level++)
        refine_checked(&mesh, NULL);
    pdwg_mesh_destroy(mesh);
}
END_TEST

/* Either diagonal suits a gently warped square, so round-off must not choose between them. */
START_TEST(gently_warped_faces_keep_their_creases)
{
    double x[] = {1, 1, 1, 2, 1, 1, 2, 2, 1, 1, 2, 1, 1, 1, 2, 2, 1, 2, 2, 2, 2.01, 1, 2, 2};
    uint64_t seed = _i;
    for (int i = 0; i < COUNT(x); i++)
        x[i] += 6e-16 * random_uniform(&seed);
    pdwg_mesh *mesh = lone_cell(3, 8, x);
    for (int level = 0; level < 2; level++)
        refine_checked(&mesh, NULL);
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(units_and_position_do_not_matter)
{
    static const double scales[] = {1e-16, 1e9, 1};
    double s = scales[_i];
    for (int i = 0; i < COUNT(cases); i++) {
        bool flat = family_dimension(cases[i].family) == 2;
        pdwg_mesh *mesh = family_mesh(cases[i].family, flat ? 4 : 1, 2);
        pdwg_mesh *moved =
            mapped_mesh(mesh,
                        flat ? (double[]){0.6 * s, -0.8 * s, 0.8 * s, 0.6 * s}
                             : (double[]){0.6 * s, -0.8 * s, 0, 0.8 * s, 0.6 * s, 0, 0, 0, s},
                        (double[]){1e3 * s, -s, 0}, 3);
        for (int level = 0; level < 2; level++)
            refine_checked(&moved, NULL);
        pdwg_mesh_destroy(moved);
        pdwg_mesh_destroy(mesh);
    }
}
END_TEST

START_TEST(names_outlive_the_coarse_mesh)
{
    pdwg_mesh_input input = {.dimension = 2,
                             .vertex_count = 3,
                             .cell_count = 1,
                             .vertices = (double[]){0, 0, 1, 0, 0, 1},
                             .cells = (pdwg_index[]){0, 1, 2},
                             .region_names = {1, &(pdwg_name){1, "steel"}},
                             .boundary_names = {1, &(pdwg_name){2, "wall"}}};
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_build(&input, &mesh));
    refine_checked(&mesh, NULL);
    refine_at(&mesh, input.vertices);
    ck_assert_str_eq(pdwg_mesh_region_name(mesh, 1), "steel");
    ck_assert_str_eq(pdwg_mesh_boundary_name(mesh, 2), "wall");
    pdwg_mesh_destroy(mesh);
}
END_TEST

static void assert_refused(pdwg_mesh *mesh, const char *words)
{
    pdwg_mesh *fine = mesh;
    ASSERT_FAILS(pdwg_mesh_refine(mesh, &fine), PDWG_ERROR_UNSUPPORTED, words);
    ck_assert_ptr_null(fine);
    pdwg_mesh_destroy(mesh);
}

START_TEST(other_solids_are_refused_by_name)
{
    assert_refused(family_mesh(MESH_VORONOI_3D, 2, 1), "cell 0 at");

    const double dart[] = {0, 0, 0, 1, 0, 0, 0.1, 0.1, 0, 0, 1, 0, 0, 0, 1};
    assert_refused(lone_cell(3, 5, dart), "cell 0");

    /* Two tetrahedra under the warped base of a pyramid, whichever way that is creased. */
    const double x[] = {0, 0, 0.1, 1, 0, 0, 1, 1, 0.1, 0, 1, 0, 0.5, 0.5, 1, 0.5, 0.5, -1};
    pdwg_mesh *mesh = lone_cell(3, 5, x);
    pdwg_index cells[13] = {0, 1, 2, 3, 4};
    for (pdwg_index face = 0, *next = cells + 5; face < mesh->face_count; face++)
        if (mesh->face_normal[3 * face + 2] < 0) {
            memcpy(next, mesh->face_vertex + mesh->face_vertex_start[face], 3 * sizeof *next);
            next[3] = 5;
            next += 4;
        }
    pdwg_mesh_destroy(mesh);
    ASSERT_OK(pdwg_mesh_create(3, 6, x, 3, (pdwg_index[]){0, 5, 9, 13}, cells, &mesh));
    assert_refused(mesh, "cells 0 and");
}
END_TEST

/* The mesh only claims to be huge, so any work on it would run off its arrays. */
START_TEST(the_limit_is_checked_first)
{
    pdwg_mesh *mesh = refinable_box(3, 1, PDWG_BOX_SIMPLICES, false);
    pdwg_mesh *fine;
    mesh->cell_count = PDWG_MAX_CELLS / 8 + 1;
    ASSERT_FAILS(pdwg_mesh_refine(mesh, &fine), PDWG_ERROR_LIMIT, "too large");
    pdwg_mesh_destroy(mesh);
}
END_TEST

START_TEST(null_arguments_are_refused)
{
    pdwg_mesh *mesh = refinable_box(2, 1, PDWG_BOX_CUBES, false);
    pdwg_mesh *fine;
    const unsigned char marked[] = {1};
    ASSERT_FAILS(pdwg_mesh_refine(NULL, &fine), PDWG_ERROR_ARGUMENT, "`mesh`");
    ASSERT_FAILS(pdwg_mesh_refine(mesh, NULL), PDWG_ERROR_ARGUMENT, "`refined`");
    ASSERT_FAILS(pdwg_mesh_refine_marked(NULL, marked, &fine), PDWG_ERROR_ARGUMENT, "`mesh`");
    ASSERT_FAILS(pdwg_mesh_refine_marked(mesh, NULL, &fine), PDWG_ERROR_ARGUMENT, "`marked`");
    ASSERT_FAILS(pdwg_mesh_refine_marked(mesh, marked, NULL), PDWG_ERROR_ARGUMENT, "`refined`");
    pdwg_mesh_destroy(mesh);
}
END_TEST

static int cancel_at_zero(void *countdown, const pdwg_event *event)
{
    (void)event;
    return (*(int *)countdown)-- == 0;
}

START_TEST(every_phase_can_be_cancelled)
{
    pdwg_mesh *mesh =
        refinable_box(2 + _i % 2, 1, _i == 2 ? PDWG_BOX_CUBES : PDWG_BOX_SIMPLICES, false);
    const unsigned char marked[6] = {1};
    pdwg_mesh *fine = NULL;
    int phase = 0;
    for (; !fine; phase++) {
        int countdown = phase;
        pdwg_monitor_set(cancel_at_zero, &countdown);
        pdwg_status status =
            _i < 3 ? pdwg_mesh_refine_marked(mesh, marked, &fine) : pdwg_mesh_refine(mesh, &fine);
        pdwg_monitor_set(NULL, NULL);
        ck_assert_int_eq(status, countdown < 0 ? PDWG_ERROR_CANCELLED : PDWG_OK);
    }
    ck_assert_int_gt(phase, 1);
    pdwg_mesh_destroy(fine);
    pdwg_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_family_refines, 0, COUNT(cases));
    tcase_add_loop_test(tests, a_box_refines_to_the_finer_box, 0, 16);
    tcase_add_loop_test(tests, tetrahedra_stay_regular, 1, 21);
    tcase_add_loop_test(tests, mixed_solids_stay_conforming, 0, 3);
    tcase_add_loop_test(tests, gently_warped_faces_keep_their_creases, 1, 11);
    tcase_add_loop_test(tests, units_and_position_do_not_matter, 0, 3);
    tcase_add_test(tests, names_outlive_the_coarse_mesh);
    tcase_add_test(tests, other_solids_are_refused_by_name);
    tcase_add_test(tests, the_limit_is_checked_first);
    tcase_add_test(tests, null_arguments_are_refused);
    tcase_add_loop_test(tests, every_phase_can_be_cancelled, 0, 4);
}
