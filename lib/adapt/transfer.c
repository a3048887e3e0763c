/* Moves a function to another space by projecting its u0. */
#include "space/function.h"

#include <pdwg/adapt.h>

#include <stdio.h>

typedef struct {
    const pdwg_function *from;
    const pdwg_mesh *mesh; /* of the target */
    pdwg_status status;
    char message[PDWG_MESSAGE_SIZE];
} transfer;

static int evaluate_source(void *context, const pdwg_points *points, double *values)
{
    transfer *work = context;
    const pdwg_mesh *source = work->from->space->mesh;
    bool child = work->mesh->parent && work->mesh->parent_serial == source->serial;
    for (int first = 0; first < points->count; first += PDWG_BATCH_POINTS) {
        pdwg_index cells[PDWG_BATCH_POINTS];
        int count = 0;
        for (; count < PDWG_BATCH_POINTS && first + count < points->count; count++) {
            pdwg_index cell = points->cell[first + count];
            cells[count] = child ? work->mesh->parent[cell] : cell;
        }
        work->status = pdwg_function_evaluate(
            work->from, PDWG_VALUE, count, points->x + (ptrdiff_t)first * points->dimension,
            child || source == work->mesh ? cells : NULL, values + first);
        if (work->status != PDWG_OK) {
            (void)snprintf(work->message, sizeof work->message, "%s", pdwg_error_message());
            return 1;
        }
    }
    return 0;
}

pdwg_status pdwg_function_transfer(pdwg_function *to, const pdwg_function *from)
{
    PDWG_REQUIRE(to);
    PDWG_REQUIRE(from);
    transfer work = {.from = from, .mesh = to->space->mesh};
    if (work.mesh->dimension != from->space->mesh->dimension)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "cannot transfer a function from %dD to %dD",
                         from->space->mesh->dimension, work.mesh->dimension);
    pdwg_status status = pdwg_function_project(to, evaluate_source, NULL, &work);
    if (work.status != PDWG_OK)
        return PDWG_FAIL(work.status, "cannot evaluate the function to transfer: %s", work.message);
    return status;
}
