/* Which domains get weights, and that the weights belong to the domain and not to its coordinates.
 */
#include "space/corners.h"
#include "support/round_meshes.h"
#include "support/sweep.h"
#include "support/wedge.h"

#include <stdlib.h>

typedef struct {
    int weighted; /* cells */
    double least, sum;
} weight_summary;

/* Takes over the mesh. Faces with the tag `other` are not Dirichlet. */
static weight_summary weigh(pdwg_mesh *mesh, int other)
{
    ck_assert_msg(mesh, "no mesh: %s", pdwg_error_message());
    pdwg_space *space = chosen_space(mesh, (element_choice){0});
    bool *dirichlet = (bool *)numbers(pdwg_mesh_face_count(mesh));
    for (pdwg_index face = 0; face < pdwg_mesh_face_count(mesh); face++)
        dirichlet[face] = face_of(mesh, face).boundary != other;
    pdwg_arena arena = {0};
    double *weights;
    weight_summary summary = {.least = 1};
    ASSERT_OK(pdwg_corner_weights(&arena, space, dirichlet, &weights));
    for (pdwg_index cell = 0; weights && cell < pdwg_mesh_cell_count(mesh); cell++) {
        summary.weighted += weights[cell] != 1;
        summary.least = fmin(summary.least, weights[cell]);
        summary.sum += 1 - weights[cell];
    }
    ck_assert(summary.least > 0 && (summary.least < 1) == (weights != NULL));
    pdwg_arena_free(&arena);
    free(dirichlet);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return summary;
}

/* Takes over the mesh. */
static pdwg_index count_corners(pdwg_mesh *mesh)
{
    pdwg_arena arena = {0};
    pdwg_corners corners;
    ASSERT_OK(pdwg_find_singular_corners(&arena, mesh, NULL, &corners));
    pdwg_arena_free(&arena);
    pdwg_mesh_destroy(mesh);
    return corners.count / 2; /* each is listed from both of its faces */
}

static pdwg_mesh *refined(pdwg_mesh *mesh, int times)
{
    for (int i = 0; i < times; i++) {
        pdwg_mesh *coarse = mesh;
        ASSERT_OK(pdwg_mesh_refine(coarse, &mesh));
        pdwg_mesh_destroy(coarse);
    }
    return mesh;
}

START_TEST(a_convex_domain_has_no_corners_whatever_its_cells)
{
    ck_assert_int_eq(count_corners(family_mesh(_i, 3, 1)), 0);
}
END_TEST

START_TEST(an_l_shape_and_a_slit_have_one_corner_or_edge)
{
    wedge w = {2 + _i % 2, 3 + _i / 2 % 2, .cubes = _i / 4};
    ck_assert_int_eq(count_corners(wedge_mesh(&w, 3)), w.dimension == 2 ? 1 : 3);
}
END_TEST

START_TEST(a_junction_is_weighted_as_a_corner_is)
{
    wedge w = {2, 2, .cubes = _i};
    ck_assert_int_eq(weigh(wedge_mesh(&w, 32), -1).weighted, 0);
    ck_assert_double_lt(weigh(wedge_mesh(&w, 32), WEDGE_LAST_SIDE).least, 0.25);
}
END_TEST

START_TEST(weights_survive_rotating_scaling_and_renumbering)
{
    wedge w = {2 + _i % 2, 3, .cubes = _i % 2};
    pdwg_mesh *mesh = wedge_mesh(&w, w.dimension == 2 ? 24 : 16);
    double matrix[9];
    rotation_times(w.dimension, (double[]){1e3, 1e3, 1e3}, matrix);
    weight_summary moved = weigh(mapped_mesh(mesh, matrix, (double[]){5, -7e3, 2}, 3), -1);
    weight_summary plain = weigh(mesh, -1);
    ck_assert_int_gt(plain.weighted, 0);
    ck_assert_int_eq(moved.weighted, plain.weighted);
    ck_assert_double_eq_tol(moved.sum, plain.sum, 1e-10 * plain.sum);
}
END_TEST

static int inner_circle(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = hypot(points->x[2 * q], points->x[2 * q + 1]) - 0.4;
    return 0;
}

START_TEST(a_round_hole_is_weighted_only_once_its_sides_are_resolved)
{
    ck_assert_int_eq(weigh(annulus_mesh(0.4, 12, 4, false), -1).weighted, 0);
    ck_assert_int_eq(weigh(annulus_mesh(0.4, 100, 12, false), -1).weighted, 0);
    ck_assert_int_eq(weigh(refined(annulus_mesh(0.4, 24, 4, false), 2), -1).weighted, 0);
    ck_assert_int_gt(weigh(refined(annulus_mesh(0.4, 12, 2, false), 4), -1).weighted, 0);
}
END_TEST

START_TEST(a_small_hole_is_weighted_down_to_its_radius)
{
    double least = weigh(annulus_mesh(1e-3, 32, 35, false), -1).least;
    double reach = 0.25; /* an eighth of the disc's width */
    ck_assert_double_eq_tol(sqrt(least) * reach, 1.4e-3, 0.4e-3);
}
END_TEST

START_TEST(a_coarse_hole_has_no_sharp_corner_if_it_is_curved)
{
    for (int curved = 0; curved < 2; curved++) {
        pdwg_mesh *mesh = annulus_mesh(0.4, 8, 1, false);
        if (curved)
            ASSERT_OK(pdwg_mesh_set_level_set(mesh, 0, inner_circle, NULL));
        pdwg_arena arena = {0};
        pdwg_corners corners;
        ASSERT_OK(pdwg_find_singular_corners(&arena, mesh, NULL, &corners));
        double reach = 0;
        for (pdwg_index i = 0; i < corners.count; i++)
            reach = fmax(reach, corners.items[i].reach);
        ck_assert(curved ? reach < 0.1 : reach > 0.1);
        pdwg_arena_free(&arena);
        pdwg_mesh_destroy(mesh);
    }
}
END_TEST

START_TEST(a_periodic_side_makes_no_junction)
{
    for (int periodic = 0; periodic < 2; periodic++) {
        pdwg_mesh *mesh;
        ASSERT_OK(pdwg_mesh_create_box(2, (double[]){0, 1, 0, 1}, (pdwg_index[]){32, 32},
                                       PDWG_BOX_CUBES, &mesh));
        if (periodic)
            ASSERT_OK(pdwg_mesh_set_periodic(mesh, 1, 2, NULL));
        ck_assert_int_eq(weigh(mesh, 1).weighted == 0, periodic);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_convex_domain_has_no_corners_whatever_its_cells, 0,
                        MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, an_l_shape_and_a_slit_have_one_corner_or_edge, 0, 8);
    tcase_add_loop_test(tests, a_junction_is_weighted_as_a_corner_is, 0, 2);
    tcase_add_loop_test(tests, weights_survive_rotating_scaling_and_renumbering, 0, 2);
    tcase_add_test(tests, a_round_hole_is_weighted_only_once_its_sides_are_resolved);
    tcase_add_test(tests, a_small_hole_is_weighted_down_to_its_radius);
    tcase_add_test(tests, a_coarse_hole_has_no_sharp_corner_if_it_is_curved);
    tcase_add_test(tests, a_periodic_side_makes_no_junction);
}
