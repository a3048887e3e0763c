/* The integral of u0 times a callback. */
#include "space/workspace.h"

#include <math.h>

static pdwg_status integrate(pdwg_arena *arena, const pdwg_function *u, const pdwg_source *weight,
                             double *result)
{
    const pdwg_space *space = u->space;
    pdwg_index count = space->mesh->cell_count;
    int degree = weight->field ? pdwg_fine_quadrature(space) : space->element.degree;
    pdwg_workspace workspace;
    pdwg_batch *batch;
    double *weights;
    double *values;
    PDWG_TRY(pdwg_workspace_create(arena, space, &workspace));
    PDWG_TRY(pdwg_batch_create(arena, space, PDWG_CELLS, degree, &batch));
    PDWG_ARRAY(arena, weights, batch->capacity);
    PDWG_ARRAY(arena, values, batch->capacity);
    PDWG_TRY_ARENA(arena);
    for (int q = 0; q < batch->capacity; q++)
        weights[q] = 1;

    double sum = 0;
    for (pdwg_index first = 0; first < count; first += batch->count) {
        PDWG_TRY(pdwg_progress("integrating", (double)first / count));
        pdwg_batch_fill(batch, NULL, first, count);
        if (weight->field)
            PDWG_TRY(pdwg_source_call(weight, &batch->points, 1, weights));
        for (int i = 0; i < batch->count; i++) {
            const pdwg_samples *samples = &batch->samples[i];
            pdwg_workspace_enter(&workspace, batch->item[i]);
            pdwg_workspace_values(&workspace, u, PDWG_VALUE, samples, values);
            double mean = 0;
            for (int q = 0; q < samples->count; q++)
                mean += samples->weight[q] * weights[batch->first[i] + q] * values[q];
            sum += workspace.cell.measure * mean;
        }
    }
    if (!isfinite(sum))
        return PDWG_FAIL(PDWG_ERROR_DATA, "the integral is past the range of double precision; "
                                          "rescale the mesh or the data");
    *result = sum;
    return PDWG_OK;
}

pdwg_status pdwg_function_integrate(const pdwg_function *u, pdwg_field weight, void *context,
                                    double *result)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(result);
    pdwg_arena arena = {0};
    pdwg_status status =
        integrate(&arena, u, &(pdwg_source){weight, context, "the weight"}, result);
    pdwg_arena_free(&arena);
    return status;
}
