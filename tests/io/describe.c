/* The library's side of the Python tests.
 *
 *   describe FILE                     prints what pdwg_mesh_read makes of a file
 *   describe FILE COPY                and writes the mesh
 *   describe FILE PICTURE DEGREE      or the projection of (1 + x + 2y + 3z)^DEGREE
 *   describe --periodic FILE          prints the mesh with the faces that have twins left out
 *   describe --curved FILE            also prints points of the true boundary
 */
#include "mesh/curved.h"

#include <pdwg/pdwg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(pdwg_status status)
{
    if (status != PDWG_OK) {
        printf("error %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static int print_warning(void *context, const pdwg_event *event)
{
    (void)context;
    if (event->kind == PDWG_EVENT_WARNING)
        printf("warning %s\n", event->text);
    return 0;
}

static void print_mesh(const pdwg_mesh *mesh)
{
    for (pdwg_index c = 0; c < pdwg_mesh_cell_count(mesh); c++) {
        pdwg_cell_info cell = {.size = sizeof cell};
        require(pdwg_mesh_get_cell(mesh, c, &cell));
        const char *name = pdwg_mesh_region_name(mesh, cell.region);
        printf("cell %d %.17g %s\n", cell.region, cell.measure, name ? name : "");
    }
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = {.size = sizeof face};
        require(pdwg_mesh_get_face(mesh, f, &face));
        const char *name = pdwg_mesh_boundary_name(mesh, face.boundary);
        if (face.cells[1] < 0 && face.twin < 0)
            printf("face %d %.17g %s\n", face.boundary, face.measure, name ? name : "");
    }
}

static void print_true_boundary(const pdwg_mesh *mesh)
{
    for (pdwg_index f = 0; f < mesh->face_count; f++) {
        double x[3], y[3] = {0};
        if (!pdwg_face_on_boundary(mesh, f))
            continue;
        pdwg_face_centroid(mesh, f, x);
        for (int k = 0; k < mesh->dimension; k++)
            x[k] += 0.3 * (pdwg_vertex_at(mesh, pdwg_face_vertices(mesh, f)[0])[k] - x[k]);
        require(pdwg_true_boundary(mesh, f, 1, x, y, NULL));
        printf("point %.17g %.17g %.17g\n", y[0], y[1], y[2]);
    }
}

static double ramp(const pdwg_points *points, int i)
{
    const double *x = points->x + i * points->dimension;
    return 1 + x[0] + 2 * x[1] + (points->dimension == 3 ? 3 * x[2] : 0);
}

static int power(void *degree, const pdwg_points *points, double *values)
{
    for (int i = 0; i < points->count; i++)
        values[i] = pow(ramp(points, i), *(int *)degree);
    return 0;
}

/* The estimate of cell c is c / 4, and the multiplier is 0. */
static void write_picture(const pdwg_mesh *mesh, const char *path, int degree)
{
    pdwg_space *space;
    pdwg_function *u;
    double *estimates = calloc((size_t)pdwg_mesh_cell_count(mesh), sizeof *estimates);
    for (pdwg_index c = 0; estimates && c < pdwg_mesh_cell_count(mesh); c++)
        estimates[c] = c / 4.0;
    require(pdwg_space_create(mesh, degree, &space));
    require(pdwg_function_create(space, &u));
    require(pdwg_function_project(u, power, NULL, &degree));
    require(pdwg_function_write(u, estimates, path));
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
    free(estimates);
}

int main(int argc, char **argv)
{
    pdwg_mesh *mesh;
    pdwg_monitor_set(print_warning, NULL);
    unsigned flags = strcmp(argv[1], "--curved") == 0 ? PDWG_READ_CURVED : 0;
    flags |= strcmp(argv[1], "--periodic") == 0 ? PDWG_READ_PERIODIC : 0;
    require(pdwg_mesh_read_with(argv[flags ? 2 : 1], NULL, flags, &mesh));
    print_mesh(mesh);
    if (flags & PDWG_READ_CURVED)
        print_true_boundary(mesh);
    if (argc == 3 && !flags)
        require(pdwg_mesh_write(mesh, argv[2]));
    if (argc == 4)
        write_picture(mesh, argv[2], (int)strtol(argv[3], NULL, 10));
    pdwg_mesh_destroy(mesh);
    return EXIT_SUCCESS;
}
