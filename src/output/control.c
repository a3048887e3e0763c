#include "output/control.h"

enum {
    BATCH = 1024
};

pdwg_status control_find(const control_source *source, int count, const double *x,
                         const pdwg_index *cells, double *values)
{
    size_t stride = pdwg_mesh_dimension(pdwg_space_mesh(pdwg_function_space(source->u)));
    for (int first = 0; first < count; first += BATCH) {
        int size = count - first < BATCH ? count - first : BATCH;
        int controls[BATCH];
        pdwg_status status = pdwg_function_best_control(
            source->u, source->coefficients, size, x + first * stride, cells + first, controls);
        if (status != PDWG_OK)
            return status;
        for (int i = 0; i < size; i++)
            values[first + i] = controls[i] + 1;
    }
    return PDWG_OK;
}

int control_evaluate(void *context, const pdwg_points *points, double *values)
{
    return control_find(context, points->count, points->x, points->cell, values) != PDWG_OK;
}
