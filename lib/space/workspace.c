#include "space/workspace.h"

#include "base/dense.h"
#include "base/vector.h"
#include "element/split.h"

pdwg_status pdwg_workspace_create(pdwg_arena *arena, const pdwg_space *space,
                                  pdwg_workspace *workspace)
{
    const pdwg_element *e = &space->element;
    ptrdiff_t sides = space->max_sides;
    ptrdiff_t size = pdwg_local_size(e, space->max_sides);
    ptrdiff_t trace = sides * e->side_size * e->cell_size;
    ptrdiff_t modes = (ptrdiff_t)e->tensor_size * e->cell_size;
    *workspace = (pdwg_workspace){.space = space, .index = -1, .cell.element = e};
    double *pool;
    PDWG_ARRAY(arena, workspace->cell.sides, sides);
    PDWG_ARRAY(arena, pool,
               trace + sides * e->weight_size + size * (e->multiplier_size + 1) + modes);
    PDWG_TRY_ARENA(arena);
    workspace->trace = pdwg_take(&pool, trace);
    workspace->weights = pdwg_take(&pool, sides * e->weight_size);
    workspace->moments = pdwg_take(&pool, size * e->multiplier_size);
    workspace->split = pdwg_take(&pool, size);
    workspace->modes = pool;
    return PDWG_OK;
}

void pdwg_workspace_enter(pdwg_workspace *workspace, pdwg_index cell)
{
    const pdwg_space *space = workspace->space;
    const pdwg_mesh *mesh = space->mesh;
    pdwg_cell *view = &workspace->cell;
    workspace->index = cell;
    view->tables = pdwg_basis_tables_of(space, PDWG_CELLS, cell, &view->map);
    view->measure = mesh->cell_measure[cell];
    view->diameter = mesh->cell_diameter[cell];
    view->side_count = pdwg_cell_face_count(mesh, cell);
    for (int s = 0; s < view->side_count; s++) {
        pdwg_index face = pdwg_cell_sides(space, cell)[s];
        const double *normal = pdwg_shared_normal(mesh, face);
        pdwg_side *side = &view->sides[s];
        side->normal[0] = normal[0];
        side->normal[1] = normal[1];
        side->normal[2] = mesh->dimension == 3 ? normal[2] : 0;
        side->sign = pdwg_shared_sign(mesh, cell, face);
        side->measure = mesh->face_measure[face];
        if (space->element.tangential)
            side->basis = &pdwg_basis_tables_of(space, PDWG_FACES, face, &side->map)->basis;
    }
}

PDWG_VECTORISED void pdwg_workspace_split(pdwg_workspace *workspace, const double *dofs)
{
    pdwg_cell_trace(&workspace->cell, workspace->trace);
    pdwg_split(workspace->cell.element, workspace->cell.side_count, workspace->trace,
               pdwg_cell_indices(workspace->space, workspace->index), dofs, workspace->split);
}

int pdwg_quantity_size(int dimension, pdwg_quantity quantity)
{
    if (quantity == PDWG_WEAK_HESSIAN || quantity == PDWG_CELL_HESSIAN)
        return PDWG_TENSOR_SIZE(dimension);
    return quantity == PDWG_GRADIENT || quantity == PDWG_WEAK_GRADIENT ? dimension : 1;
}

/* Applies `count` tables to v0, and mixes the results by the count x count matrix `mix`. */
PDWG_INLINE int differentiate(pdwg_workspace *workspace, const double *v0, const double *tables,
                              int count, int size, double mix[6][6])
{
    ptrdiff_t n = workspace->cell.element->cell_size;
    double reference[6 * PDWG_MAX_MODES];
    for (ptrdiff_t i = 0; i < count; i++)
        pdwg_combine((int)n, size, tables + i * n * size, v0, reference + i * size);
    for (ptrdiff_t i = 0; i < count; i++)
        pdwg_combine(count, size, reference, mix[i], workspace->modes + i * size);
    return size;
}

PDWG_INLINE int classical_modes(pdwg_workspace *workspace, const double *v0, pdwg_quantity quantity)
{
    const pdwg_cell *cell = &workspace->cell;
    const pdwg_element *e = cell->element;
    double mix[6][6];
    if (quantity == PDWG_VALUE) {
        pdwg_combine(e->cell_size, e->cell_size, cell->tables->value, v0, workspace->modes);
        return e->cell_size;
    }
    if (quantity == PDWG_GRADIENT) {
        for (int i = 0; i < 3; i++)
            for (int a = 0; a < 3; a++)
                mix[i][a] = cell->map.matrix[a][i];
        return differentiate(workspace, v0, cell->tables->first, e->dimension, e->slope_size, mix);
    }
    for (int entry = 0; entry < e->tensor_size; entry++)
        pdwg_cell_pull_back(cell, pdwg_entry_picker(e->dimension, entry), mix[entry]);
    return differentiate(workspace, v0, cell->tables->second, e->tensor_size, e->multiplier_size,
                         mix);
}

/* Adds Gv - grad v0 to the modes of grad v0. */
static void lift_gradient(pdwg_workspace *workspace, const pdwg_function *u)
{
    const pdwg_element *e = workspace->cell.element;
    int m = e->multiplier_size;
    int size = pdwg_local_size(e, workspace->cell.side_count);
    pdwg_workspace_split(workspace, u->values);
    for (int axis = 0; axis < e->dimension; axis++) {
        pdwg_cell_gradient_lift(&workspace->cell, axis, workspace->moments);
        pdwg_add_product(1, m, size, 1, pdwg_plain(workspace->split, size), workspace->moments, m,
                         workspace->modes + axis * e->slope_size, m);
    }
}

PDWG_VECTORISED int pdwg_workspace_modes(pdwg_workspace *workspace, const pdwg_function *u,
                                         pdwg_quantity quantity)
{
    const pdwg_space *space = workspace->space;
    const pdwg_element *e = &space->element;
    ptrdiff_t m = e->multiplier_size;
    if (quantity == PDWG_MULTIPLIER) {
        pdwg_copy(m, u->values + space->dof_count + workspace->index * m, workspace->modes);
        return e->multiplier_size;
    }
    if (quantity != PDWG_WEAK_HESSIAN) {
        pdwg_gather_cell(e, pdwg_cell_indices(space, workspace->index), u->values,
                         workspace->split);
        bool weak = quantity == PDWG_WEAK_GRADIENT;
        int size = classical_modes(workspace, workspace->split, weak ? PDWG_GRADIENT : quantity);
        if (weak && !e->continuous)
            lift_gradient(workspace, u);
        return size;
    }
    pdwg_workspace_split(workspace, u->values);
    for (int entry = 0; entry < e->tensor_size; entry++) {
        pdwg_cell_hessian_along(&workspace->cell, pdwg_entry_picker(e->dimension, entry),
                                workspace->moments);
        pdwg_combine(pdwg_local_size(e, workspace->cell.side_count), e->multiplier_size,
                     workspace->moments, workspace->split, workspace->modes + entry * m);
    }
    return e->multiplier_size;
}

PDWG_VECTORISED void pdwg_workspace_values(pdwg_workspace *workspace, const pdwg_function *u,
                                           pdwg_quantity quantity, const pdwg_samples *samples,
                                           double *values)
{
    int components = pdwg_quantity_size(workspace->space->element.dimension, quantity);
    int size = pdwg_workspace_modes(workspace, u, quantity);
    for (ptrdiff_t q = 0; q < samples->count; q++)
        pdwg_apply(components, size, workspace->modes, samples->basis + q * samples->stride,
                   values + q * components);
}

double pdwg_workspace_size(pdwg_workspace *workspace, const pdwg_function *u,
                           pdwg_quantity quantity)
{
    int d = workspace->space->element.dimension;
    int size = pdwg_workspace_modes(workspace, u, quantity);
    pdwg_norm_sum sum = {0};
    for (int i = 0; i < pdwg_quantity_size(d, quantity); i++)
        for (int m = 0; m < size; m++)
            pdwg_add_square(&sum, workspace->modes[i * size + m],
                            pdwg_component_copies(d, quantity, i));
    return pdwg_norm_of(&sum);
}
