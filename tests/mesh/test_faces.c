/* Faces: finding them by their vertices, and splitting those that are warped. */
#include "mesh/geometry.h"
#include "support/mesh_checks.h"
#include "support/problems.h"
#include "support/refinement.h"

#include <stdlib.h>

START_TEST(every_face_is_found_by_its_vertices)
{
    pdwg_mesh *unit = family_mesh(_i, 2, 1),
              *mesh = mapped_mesh(unit, NULL, (double[]){50, 0, -3}, 2);
    pdwg_index vertices[PDWG_MAX_CELL_VERTICES] = {0}, found;
    for (pdwg_index f = 0; f < mesh->face_count; f++) {
        pdwg_face_info face = face_of(mesh, f);
        for (int i = 0; i < face.vertex_count; i++)
            vertices[i] = face.vertices[(f + face.vertex_count - i) % face.vertex_count];
        ASSERT_OK(pdwg_mesh_find_face(mesh, face.vertex_count, vertices, &found));
        ck_assert_int_eq(found, f);
    }
    int d = mesh->dimension;
    vertices[1] = vertices[0];
    ASSERT_FAILS(pdwg_mesh_find_face(mesh, d, vertices, &found), PDWG_ERROR_ARGUMENT, "no face");
    ck_assert_int_eq(found, -1);
    vertices[1] = mesh->vertex_count;
    ASSERT_FAILS(pdwg_mesh_find_face(mesh, d, vertices, &found), PDWG_ERROR_ARGUMENT,
                 "out of range");
    ASSERT_FAILS(pdwg_mesh_find_face(mesh, 1, vertices, &found), PDWG_ERROR_ARGUMENT, "`count`");
    pdwg_mesh_destroy(mesh);
    pdwg_mesh_destroy(unit);
}

/* The integral of the Jacobian of a hexahedron's trilinear map, by Gauss's rule, which is exact. */
static double trilinear_volume(const pdwg_mesh *mesh, pdwg_index cell)
{
    static const int bits[] = {0, 1, 3, 2, 4, 5, 7, 6};
    double volume = 0;
    for (int point = 0; point < 8; point++) {
        double jacobian[3][3] = {{0}}, product[3];
        for (int v = 0; v < 8; v++)
            for (int a = 0; a < 3; a++) {
                double slope = bits[v] >> a & 1 ? 1 : -1;
                for (int b = 0; b < 3; b++)
                    if (b != a)
                        slope *= 0.5 + ((bits[v] ^ point) >> b & 1 ? -0.5 : 0.5) / sqrt(3);
                for (int k = 0; k < 3; k++)
                    jacobian[a][k] +=
                        slope * pdwg_vertex_at(mesh, pdwg_cell_vertices(mesh, cell)[v])[k];
            }
        pdwg_cross(jacobian[0], jacobian[1], product);
        volume += pdwg_dot(3, product, jacobian[2]) / 8;
    }
    return fabs(volume);
}

/* A plate 2 x thickness x 3 in 4 x 2 x 6 hexahedra, twisted about its long axis. */
static pdwg_mesh *twisted_plate(double thickness, double angle)
{
    pdwg_mesh *box, *mesh;
    ASSERT_OK(pdwg_mesh_create_box(3, (double[]){-1, 1, 0, thickness, 0, 3},
                                   (pdwg_index[]){4, 2, 6}, PDWG_BOX_CUBES, &box));
    double x[105][3];
    for (int v = 0; v < 105; v++) {
        const double *p = pdwg_vertex_at(box, v);
        double c = cos(angle * p[2] / 3), s = sin(angle * p[2] / 3);
        memcpy(x[v], (double[]){c * p[0] - s * p[1], s * p[0] + c * p[1], p[2]}, sizeof *x);
    }
    ASSERT_OK(pdwg_mesh_create(3, 105, x[0], 48, box->cell_vertex_start, box->cell_vertex, &mesh));
    pdwg_mesh_destroy(box);
    return mesh;
}

START_TEST(a_twisted_plate_keeps_its_volume)
{
    uint64_t seed = 1 + (uint64_t)_i;
    double thickness = _i ? pow(10, -3 * random_uniform(&seed)) / 2 : 0.05;
    pdwg_mesh *mesh = twisted_plate(thickness, _i ? 3 * random_uniform(&seed) : M_PI / 2);
    double volume = 0;
    for (pdwg_index cell = 0; cell < 48; cell++) {
        volume += trilinear_volume(mesh, cell);
        ck_assert_double_eq_tol(mesh->cell_measure[cell] / trilinear_volume(mesh, cell), 1,
                                mesh->centre_corner ? 1e-10 : 0.5);
    }
    ck_assert_double_eq_tol(mesh->measure / volume, 1, thickness < 0.1 ? 0.01 : 0.1);
    assert_sound_mesh(mesh, 1e-9);
    if (_i == 0) {
        ck_assert_double_eq_tol(mesh->measure, 0.29659, 1e-5);
        problem p = polynomial_problem(3, 2);
        error_norms errors;
        ASSERT_OK(problem_errors(&p, mesh, (element_choice){.discontinuous = true, .normal = true},
                                 &errors));
        ck_assert_double_lt(errors.h1, 1e-8);
        pdwg_mesh *fine;
        ASSERT_OK(pdwg_mesh_refine(mesh, &fine));
        ck_assert_double_eq_tol(fine->measure, mesh->measure, 1e-14);
        pdwg_mesh_destroy(fine);
    }
    pdwg_mesh_destroy(mesh);
}

/* Stored coefficients fit only as long as such meshes keep their faces. */
START_TEST(a_shaken_grid_keeps_its_diagonals)
{
    static const double stretch[] = {1, 0, 0, 0, 1, 0, 0, 0, 1e-3};
    int n = 2 + _i % 4;
    pdwg_mesh *shaken = family_mesh(MESH_HEXAHEDRA, n, 1 + (uint64_t)_i);
    pdwg_mesh *thin = mapped_mesh(shaken, stretch, NULL, 0);
    ck_assert_int_eq(shaken->vertex_count, (int)pow(n + 1, 3));
    ck_assert(thin->vertex_count == shaken->vertex_count && thin->face_count == shaken->face_count);
    pdwg_mesh_destroy(shaken);
    pdwg_mesh_destroy(thin);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_face_is_found_by_its_vertices, 0, MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, a_twisted_plate_keeps_its_volume, 0, 24);
    tcase_add_loop_test(tests, a_shaken_grid_keeps_its_diagonals, 0, 8);
}
