/* The public matrices of one cell that need no coefficients. */
#include "space/workspace.h"

#include "base/dense.h"
#include "element/split.h"

#include <pdwg/element.h>

pdwg_status pdwg_check_cell(const pdwg_space *space, pdwg_index cell)
{
    if (cell < 0 || cell >= space->mesh->cell_count)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`cell` is %d, but the mesh has %d cells", cell,
                         space->mesh->cell_count);
    return pdwg_space_prepare(space);
}

pdwg_status pdwg_element_indices(const pdwg_space *space, pdwg_index cell, int *count,
                                 pdwg_index *indices)
{
    PDWG_REQUIRE(space);
    PDWG_REQUIRE(count);
    PDWG_TRY(pdwg_check_cell(space, cell));
    *count = pdwg_local_size(&space->element, pdwg_cell_face_count(space->mesh, cell));
    if (indices)
        memcpy(indices, pdwg_cell_indices(space, cell), (size_t)*count * sizeof *indices);
    return PDWG_OK;
}

pdwg_status pdwg_space_get_fixed(const pdwg_space *space, unsigned char *fixed)
{
    PDWG_REQUIRE(space);
    PDWG_REQUIRE(fixed);
    PDWG_TRY(pdwg_space_prepare(space));
    pdwg_mark_fixed(space, fixed);
    return PDWG_OK;
}

static pdwg_status write_hessian(pdwg_arena *arena, pdwg_workspace *workspace, double *hessian)
{
    (void)arena;
    const pdwg_cell *cell = &workspace->cell;
    const pdwg_element *e = cell->element;
    int size = pdwg_local_size(e, cell->side_count);
    for (int entry = 0; entry < e->tensor_size; entry++) {
        pdwg_cell_hessian_along(cell, pdwg_entry_picker(e->dimension, entry), workspace->moments);
        pdwg_moment_rows(e, cell->side_count, workspace->trace, workspace->moments,
                         e->multiplier_size, 1,
                         pdwg_take(&hessian, (ptrdiff_t)e->multiplier_size * size), size);
    }
    return PDWG_OK;
}

static pdwg_status write_stabiliser(pdwg_arena *arena, pdwg_workspace *workspace,
                                    double *stabiliser)
{
    const pdwg_cell *cell = &workspace->cell;
    const pdwg_element *e = cell->element;
    int size = pdwg_local_size(e, cell->side_count);
    int jumps = size - e->cell_size;
    double *rows;
    PDWG_ARRAY(arena, rows, (int64_t)jumps * size);
    PDWG_TRY_ARENA(arena);
    pdwg_cell_weights(cell, workspace->weights);
    pdwg_jump_rows(e, cell->side_count, workspace->trace, workspace->weights, rows, size);
    pdwg_zero((ptrdiff_t)size * size, stabiliser);
    pdwg_add_product(size, size, jumps, 1, pdwg_transposed(rows, size), rows, size, stabiliser,
                     size);
    return PDWG_OK;
}

static pdwg_status on_cell(const pdwg_space *space, pdwg_index cell,
                           pdwg_status (*write)(pdwg_arena *, pdwg_workspace *, double *),
                           double *matrix)
{
    PDWG_TRY(pdwg_check_cell(space, cell));
    pdwg_arena arena = {0};
    pdwg_workspace workspace;
    pdwg_status status = pdwg_workspace_create(&arena, space, &workspace);
    if (status == PDWG_OK) {
        pdwg_workspace_enter(&workspace, cell);
        pdwg_cell_trace(&workspace.cell, workspace.trace);
        status = write(&arena, &workspace, matrix);
    }
    pdwg_arena_free(&arena);
    return status;
}

pdwg_status pdwg_element_weak_hessian(const pdwg_space *space, pdwg_index cell, double *hessian)
{
    PDWG_REQUIRE(space);
    PDWG_REQUIRE(hessian);
    return on_cell(space, cell, write_hessian, hessian);
}

pdwg_status pdwg_element_stabiliser(const pdwg_space *space, pdwg_index cell, double *stabiliser)
{
    PDWG_REQUIRE(space);
    PDWG_REQUIRE(stabiliser);
    return on_cell(space, cell, write_stabiliser, stabiliser);
}
