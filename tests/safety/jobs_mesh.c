/* Meshes with names, periodic sides and a true boundary. */
#include "safety/job_plan.h"

static int unit_cylinder(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (int q = 0; q < points->count; q++) {
        const double *x = points->x + 3 * (ptrdiff_t)q;
        values[q] = x[0] * x[0] + x[1] * x[1] - 1;
    }
    return 0;
}

/* A square pipe that is periodic along its axis, and stands for a round one. */
double shape_boundary(const job_plan *plan)
{
    const double bounds[] = {-M_SQRT1_2, M_SQRT1_2, -M_SQRT1_2, M_SQRT1_2, 0, 1};
    pdwg_mesh *mesh;
    pdwg_mesh *finer;
    pdwg_space *space;
    pdwg_space_info info = {.size = sizeof info};
    pdwg_index face;
    pdwg_index cell;
    STEP(pdwg_mesh_create_box(3, bounds, (pdwg_index[]){1, 1, plan->n}, PDWG_BOX_SIMPLICES, &mesh));
    STEP(pdwg_mesh_find_face(mesh, 3, (pdwg_index[]){0, 1, 3}, &face));
    STEP(pdwg_mesh_set_boundary_name(mesh, 5, "inlet"));
    STEP(pdwg_mesh_set_region_name(mesh, 0, "water"));
    STEP(pdwg_mesh_set_periodic(mesh, 5, 6, NULL));
    STEP(pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, unit_cylinder, NULL));
    STEP(pdwg_mesh_refine_marked(mesh, (unsigned char[12]){1}, &finer));
    STEP(pdwg_mesh_locate(finer, 1, (double[]){0.95, 0.2, 0.5}, &cell));
    STEP(pdwg_space_create(finer, 2, &space));
    STEP(pdwg_space_get_info(space, &info));
    pdwg_space_destroy(space);
    return digest_mesh(mesh) + digest_mesh(finer) + face + cell + info.coefficient_count;
}

double read_geometry(const job_plan *plan)
{
    pdwg_mesh *mesh;
    pdwg_mesh *finer;
    STEP(pdwg_mesh_read_with(plan->files, NULL, (unsigned)plan->n, &mesh));
    STEP(pdwg_mesh_refine(mesh, &finer));
    return digest_mesh(mesh) + digest_mesh(finer);
}
