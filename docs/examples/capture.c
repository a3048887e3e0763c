/* The mean time until a molecule is captured by the nucleus of a round cell.
 *
 * It diffuses in the ring 1 < r < 3, three times as fast along circles as across them. The outer
 * wall reflects it, and the nucleus absorbs it at the rate k. The mean time T from each start has
 *
 *     a:D2T = -1,     dT/dn = 0 on the wall,     dT/dn + k T = 0 on the nucleus.
 *
 * The mesh has only 192 flat triangles, and a level set tells the library about the circles. An
 * argument names a VTU file for T. */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    RINGS = 4,
    SECTORS = 24,
    NUCLEUS = 1,
    WALL = 2
};
static const double pi = 3.14159265358979323846, outer = 3, k = 2;

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "capture: %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static int circles(void *context, const pdwg_points *points, double *level)
{
    (void)context;
    const double *x = points->x;
    for (int i = 0; i < points->count; i++, x += 2)
        level[i] = (hypot(x[0], x[1]) - 1) * (hypot(x[0], x[1]) - outer);
    return 0;
}

/* a = I + 2 t t^T, where t is the unit tangent of the circle. */
static int diffusion(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    const double *x = points->x;
    for (int i = 0; i < points->count; i++, x += 2, a += 3) {
        double r2 = x[0] * x[0] + x[1] * x[1];
        a[0] = 1 + 2 * x[1] * x[1] / r2;
        a[1] = -2 * x[0] * x[1] / r2;
        a[2] = 1 + 2 * x[0] * x[0] / r2;
    }
    return 0;
}

static int absorbing(void *context, const pdwg_points *points, const pdwg_oblique_terms *terms)
{
    (void)context;
    for (int i = 0; i < points->count; i++)
        terms->sigma[i] = k;
    return 0;
}

/* T'' + 3 T' / r = -1 gives T' = (outer^4 / r^3 - r) / 4. */
static int exact(void *context, const pdwg_points *points, double *time)
{
    (void)context;
    const double *x = points->x;
    for (int i = 0; i < points->count; i++, x += 2) {
        double r2 = x[0] * x[0] + x[1] * x[1];
        time[i] = (pow(outer, 4) - 1) / (4 * k) + (pow(outer, 4) * (1 - 1 / r2) + 1 - r2) / 8;
    }
    return 0;
}

static pdwg_index vertex(int ring, int sector)
{
    return ring * SECTORS + sector % SECTORS;
}

static pdwg_mesh *ring_mesh(void)
{
    double x[(RINGS + 1) * SECTORS][2];
    pdwg_index cells[RINGS * SECTORS][2][3];
    for (int i = 0; i <= RINGS; i++)
        for (int j = 0; j < SECTORS; j++) {
            double r = pow(outer, (double)i / RINGS);
            x[vertex(i, j)][0] = r * cos(2 * pi * j / SECTORS);
            x[vertex(i, j)][1] = r * sin(2 * pi * j / SECTORS);
            for (int half = 0; half < 2 && i < RINGS; half++) {
                cells[vertex(i, j)][half][0] = vertex(i, j);
                cells[vertex(i, j)][half][1] = vertex(i + 1 - half, j + half);
                cells[vertex(i, j)][half][2] = vertex(i + 1, j + 1);
            }
        }
    pdwg_mesh *mesh;
    check(pdwg_mesh_create_simplices(2, (RINGS + 1) * SECTORS, x[0], 2 * RINGS * SECTORS,
                                     cells[0][0], &mesh));

    int tags[(3 * RINGS + 1) * SECTORS] = {0}; /* one for each face */
    for (int j = 0; j < SECTORS; j++)
        for (int i = 0; i <= RINGS; i += RINGS) {
            pdwg_index face;
            check(pdwg_mesh_find_face(mesh, 2, (pdwg_index[]){vertex(i, j), vertex(i, j + 1)},
                                      &face));
            tags[face] = i == 0 ? NUCLEUS : WALL;
        }
    check(pdwg_mesh_set_boundaries(mesh, tags));
    check(pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, circles, NULL));
    return mesh;
}

int main(int count, char **arguments)
{
    pdwg_mesh *mesh = ring_mesh();
    pdwg_space *space;
    pdwg_coefficients *equation;
    pdwg_solver *solver;
    pdwg_function *time;
    check(pdwg_space_create(mesh, 5, &space));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_function_create(space, &time));
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_field(equation, PDWG_TERM_A, diffusion, NULL));
    check(pdwg_coefficients_set_constant(equation, PDWG_TERM_F, 1, &(double){-1}));
    check(pdwg_coefficients_set_neumann(equation, WALL, NULL, NULL));
    check(pdwg_coefficients_set_oblique(equation, NUCLEUS, absorbing, NULL));
    check(pdwg_solver_assemble(solver, equation));
    check(pdwg_solver_solve(solver, time));

    double least, most, error, norm;
    check(pdwg_function_range(time, &least, &most));
    check(pdwg_function_error(time, PDWG_NORM_L2, exact, NULL, &error));
    check(pdwg_function_norm(time, PDWG_NORM_L2, &norm));
    printf("capture takes %.3f to %.3f; relative L2 error %.1e\n", least, most, error / norm);
    if (count > 1)
        check(pdwg_function_write(time, NULL, arguments[1]));

    pdwg_function_destroy(time);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return error < 1e-4 * norm ? EXIT_SUCCESS : EXIT_FAILURE;
}
