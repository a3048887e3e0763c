#include "output/control.h"

#include "problem/tags.h"

#include <stdlib.h>

/* The share of the way to the centroid: far above round-off, and far below what a picture shows. */
static const double inward = 1e-6;

int control_evaluate(void *context, const pdwg_points *points, double *values)
{
    const control_source *source = context;
    int *controls = malloc(points->count * sizeof *controls);
    bool good =
        controls && pdwg_function_best_control(source->u, source->coefficients, points->count,
                                               points->x, points->cell, controls) == PDWG_OK;
    for (int i = 0; good && i < points->count; i++)
        values[i] = controls[i] + 1;
    free(controls);
    return !good;
}

pdwg_status control_at(const control_source *source, const double *x, pdwg_index cell, int *control)
{
    const pdwg_mesh *mesh = pdwg_space_mesh(pdwg_function_space(source->u));
    pdwg_cell_info info = tags_cell(mesh, cell);
    double inside[3];
    for (int axis = 0; axis < pdwg_mesh_dimension(mesh); axis++)
        inside[axis] = x[axis] + inward * (info.centroid[axis] - x[axis]);
    int best = 0;
    pdwg_status status =
        pdwg_function_best_control(source->u, source->coefficients, 1, inside, &cell, &best);
    *control = best + 1;
    return status;
}
