/* Interpolation at the nodes of a C0 space. */
#include "space/function.h"

typedef struct {
    const pdwg_space *space;
    const pdwg_source *source;
    double *dofs;
    unsigned char *taken; /* for each node */

    pdwg_points points; /* waiting for their values */
    double x[3 * PDWG_BATCH_POINTS];
    pdwg_index node[PDWG_BATCH_POINTS], cell[PDWG_BATCH_POINTS];
    int region[PDWG_BATCH_POINTS], boundary[PDWG_BATCH_POINTS];
} interpolator;

static pdwg_status flush(interpolator *work)
{
    double values[PDWG_BATCH_POINTS];
    if (work->points.count > 0)
        PDWG_TRY(pdwg_source_call(work->source, &work->points, 1, values));
    for (int q = 0; q < work->points.count; q++)
        work->dofs[work->node[q]] = values[q];
    work->points.count = 0;
    return PDWG_OK;
}

/* Queues the new nodes of a cell, or with face >= 0 those on that face. */
static pdwg_status add_nodes(interpolator *work, pdwg_index cell, pdwg_index face)
{
    const pdwg_space *space = work->space;
    int d = space->element.dimension;
    unsigned opposite = face < 0 ? 0 : 1U << pdwg_side_of(space, cell, face);
    pdwg_tile simplex;
    pdwg_sorted_simplex(space->mesh, PDWG_CELLS, cell, &simplex);
    for (int j = 0; j < space->element.cell_size; j++) {
        pdwg_index node = pdwg_cell_indices(space, cell)[j];
        if (work->taken[node] || space->nodes[j].support & opposite)
            continue;
        work->taken[node] = 1;
        ptrdiff_t q = work->points.count++;
        pdwg_node_position(&space->nodes[j], d, &simplex, work->x + q * d);
        work->node[q] = node;
        work->cell[q] = cell;
        work->region[q] = space->mesh->region[cell];
        work->boundary[q] = face < 0 ? 0 : space->mesh->boundary[face];
        if (work->points.count == PDWG_BATCH_POINTS)
            PDWG_TRY(flush(work));
    }
    return PDWG_OK;
}

pdwg_status pdwg_interpolate(pdwg_arena *arena, const pdwg_space *space, const pdwg_source *source,
                             const pdwg_index *faces, pdwg_index count, double *dofs)
{
    interpolator work = {.space = space, .source = source};
    work.dofs = dofs;
    work.points = (pdwg_points){.dimension = space->element.dimension,
                                .x = work.x,
                                .cell = work.cell,
                                .region = work.region,
                                .boundary = faces ? work.boundary : NULL};
    PDWG_ARRAY(arena, work.taken, space->first_face_dof);
    PDWG_TRY_ARENA(arena);
    for (pdwg_index i = 0; i < count; i++) {
        PDWG_TRY(pdwg_progress_at("interpolating", i, count));
        PDWG_TRY(faces ? add_nodes(&work, pdwg_first_cell(space->mesh, faces[i]), faces[i])
                       : add_nodes(&work, i, -1));
    }
    return flush(&work);
}
