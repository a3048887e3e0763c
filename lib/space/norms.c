/* Norms of u0, and of its difference from a callback. */
#include "space/workspace.h"

#include "base/dense.h"
#include "base/vector.h"

static pdwg_status measure_error(pdwg_arena *arena, const pdwg_function *u, pdwg_quantity quantity,
                                 const pdwg_source *exact, double *result)
{
    const pdwg_space *space = u->space;
    const pdwg_mesh *mesh = space->mesh;
    int d = mesh->dimension;
    ptrdiff_t components = pdwg_quantity_size(d, quantity);
    int degree = exact->field ? pdwg_fine_quadrature(space) : 2 * space->element.degree;
    pdwg_workspace workspace;
    pdwg_batch *batch;
    double *theirs;
    double *ours;
    PDWG_TRY(pdwg_workspace_create(arena, space, &workspace));
    PDWG_TRY(pdwg_batch_create(arena, space, PDWG_CELLS, degree, &batch));
    PDWG_ARRAY(arena, theirs, batch->capacity * components);
    PDWG_ARRAY(arena, ours, batch->capacity * components);
    PDWG_TRY_ARENA(arena);

    pdwg_norm_sum sum = {0};
    for (pdwg_index first = 0; first < mesh->cell_count; first += batch->count) {
        PDWG_TRY(pdwg_progress("measuring", (double)first / mesh->cell_count));
        pdwg_batch_fill(batch, NULL, first, mesh->cell_count);
        if (exact->field)
            PDWG_TRY(pdwg_source_call(exact, &batch->points, (int)components, theirs));
        for (int i = 0; i < batch->count; i++) {
            const pdwg_samples *samples = &batch->samples[i];
            const double *expected = theirs + batch->first[i] * components;
            pdwg_workspace_enter(&workspace, batch->item[i]);
            pdwg_workspace_values(&workspace, u, quantity, samples, ours);
            for (ptrdiff_t q = 0, j = 0; q < samples->count; q++)
                for (int c = 0; c < components; c++, j++)
                    pdwg_add_square(&sum, ours[j] - expected[j],
                                    workspace.cell.measure * samples->weight[q] *
                                        pdwg_component_copies(d, quantity, c));
        }
    }
    *result = pdwg_norm_of(&sum);
    return PDWG_OK;
}

static pdwg_status measure(const pdwg_function *u, pdwg_norm norm, pdwg_field exact, void *context,
                           double *result)
{
    static const pdwg_quantity quantities[] = {PDWG_VALUE, PDWG_GRADIENT, PDWG_CELL_HESSIAN};
    static const char *const names[] = {"the exact value", "the exact gradient",
                                        "the exact Hessian"};
    if ((unsigned)norm > PDWG_NORM_H2)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_norm", (int)norm);
    pdwg_arena arena = {0};
    pdwg_status status = measure_error(&arena, u, quantities[norm],
                                       &(pdwg_source){exact, context, names[norm]}, result);
    pdwg_arena_free(&arena);
    return status;
}

pdwg_status pdwg_function_norm(const pdwg_function *u, pdwg_norm norm, double *result)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(result);
    return measure(u, norm, NULL, NULL, result);
}

pdwg_status pdwg_function_error(const pdwg_function *u, pdwg_norm norm, pdwg_field exact,
                                void *context, double *result)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(exact);
    PDWG_REQUIRE(result);
    return measure(u, norm, exact, context, result);
}
