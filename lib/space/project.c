/* Projections of callbacks into a space. */
#include "space/workspace.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"

#include <stdlib.h>

/* Stores the projection of the values at one item of a batch. */
typedef void (*storer)(const pdwg_batch *batch, int item, const double *values, double *dofs);

static void store_cell(const pdwg_batch *batch, int item, const double *values, double *dofs)
{
    pdwg_project_samples(&batch->samples[item], 1, values, batch->basis_size,
                         dofs + pdwg_cell_indices(batch->space, batch->item[item])[0]);
}

static void store_face(const pdwg_batch *batch, int item, const double *values, double *dofs)
{
    pdwg_project_samples(&batch->samples[item], 1, values, batch->basis_size,
                         dofs + pdwg_face_dofs(batch->space, batch->item[item]));
}

static void store_gradient(const pdwg_batch *batch, int item, const double *values, double *dofs)
{
    const pdwg_element *e = &batch->space->element;
    double *ug = dofs + pdwg_face_dofs(batch->space, batch->item[item]) + e->value_size;
    double modes[3 * PDWG_MAX_MODES];
    pdwg_project_samples(&batch->samples[item], e->dimension, values, e->gradient_size,
                         e->normal_gradient ? modes : ug);
    if (e->normal_gradient)
        pdwg_combine(e->dimension, e->gradient_size, modes,
                     pdwg_shared_normal(batch->space->mesh, batch->item[item]), ug);
}

/* Projects on the listed cells or faces; a NULL list stands for all of them. */
static pdwg_status project(pdwg_arena *arena, const pdwg_space *space, const pdwg_source *source,
                           storer store, const pdwg_index *list, pdwg_index count, double *dofs)
{
    pdwg_entity entity = store == store_cell ? PDWG_CELLS : PDWG_FACES;
    ptrdiff_t components = store == store_gradient ? space->element.dimension : 1;
    /* Projecting a polynomial of the space must be exact, whatever degree the user chose. */
    int degree = PDWG_MAX(pdwg_fine_quadrature(space), 2 * space->element.degree);
    pdwg_batch *batch;
    double *values;
    PDWG_TRY(pdwg_batch_create(arena, space, entity, degree, &batch));
    PDWG_ARRAY(arena, values, batch->capacity * components);
    PDWG_TRY_ARENA(arena);
    if (!list) {
        count = pdwg_entity_count(space->mesh, entity);
        batch->points.boundary = NULL;
    }
    for (pdwg_index first = 0; first < count; first += batch->count) {
        PDWG_TRY(pdwg_progress("projecting", (double)first / count));
        pdwg_batch_fill(batch, list, first, count);
        PDWG_TRY(pdwg_source_call(source, &batch->points, (int)components, values));
        for (int i = 0; i < batch->count; i++)
            store(batch, i, values + batch->first[i] * components, dofs);
    }
    return PDWG_OK;
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

pdwg_status pdwg_list_boundary(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_index **faces,
                               pdwg_index *count)
{
    *count = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        *count += pdwg_face_takes_condition(mesh, face);
    int64_t *keys;
    PDWG_ARRAY(arena, keys, *count);
    PDWG_ARRAY(arena, *faces, *count);
    PDWG_TRY_ARENA(arena);
    for (pdwg_index face = 0, i = 0; face < mesh->face_count; face++)
        if (pdwg_face_takes_condition(mesh, face))
            keys[i++] = mesh->boundary[face] * ((int64_t)1 << 32) + face;
    qsort(keys, (size_t)*count, sizeof *keys, compare_keys);
    for (pdwg_index i = 0; i < *count; i++)
        (*faces)[i] = (pdwg_index)(keys[i] & INT32_MAX);
    return PDWG_OK;
}

pdwg_status pdwg_project_on_faces(pdwg_arena *arena, const pdwg_space *space,
                                  const pdwg_source *source, const pdwg_index *faces,
                                  pdwg_index count, double *dofs)
{
    return space->element.continuous
               ? pdwg_interpolate(arena, space, source, faces, count, dofs)
               : project(arena, space, source, store_face, faces, count, dofs);
}

pdwg_status pdwg_project_boundary(const pdwg_space *space, const pdwg_source *source, double *dofs)
{
    pdwg_arena arena = {0};
    pdwg_index *faces;
    pdwg_index count;
    pdwg_status status = pdwg_list_boundary(&arena, space->mesh, &faces, &count);
    if (status == PDWG_OK)
        status = pdwg_project_on_faces(&arena, space, source, faces, count, dofs);
    pdwg_arena_free(&arena);
    return status;
}

pdwg_status pdwg_average_on_faces(pdwg_arena *arena, const pdwg_space *space, bool values_too,
                                  double *dofs)
{
    const pdwg_mesh *mesh = space->mesh;
    const pdwg_element *e = &space->element;
    pdwg_workspace workspace;
    PDWG_TRY(pdwg_workspace_create(arena, space, &workspace));
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        PDWG_TRY(pdwg_progress_at("projecting", cell, mesh->cell_count));
        pdwg_workspace_enter(&workspace, cell);
        pdwg_workspace_split(&workspace, dofs);
        for (int s = 0; s < workspace.cell.side_count; s++) {
            pdwg_index face = pdwg_cell_sides(space, cell)[s];
            /* The first cell to come closes its jump, and the second half of its own. */
            pdwg_index other = pdwg_periodic_neighbour(mesh, cell, face);
            double share = other < 0 || other > cell ? 1 : 0.5;
            for (int p = values_too ? 0 : e->value_size; p < e->side_size; p++)
                dofs[pdwg_face_dofs(space, face) + p] +=
                    share * workspace.split[pdwg_local_size(e, s) + p];
        }
    }
    return PDWG_OK;
}

static pdwg_status project_all(pdwg_arena *arena, const pdwg_space *space, const pdwg_source *value,
                               const pdwg_source *gradient, double *dofs)
{
    if (space->element.continuous) {
        PDWG_TRY(pdwg_interpolate(arena, space, value, NULL, space->mesh->cell_count, dofs));
    } else {
        PDWG_TRY(project(arena, space, value, store_cell, NULL, 0, dofs));
        PDWG_TRY(project(arena, space, value, store_face, NULL, 0, dofs));
    }
    return gradient->field ? project(arena, space, gradient, store_gradient, NULL, 0, dofs)
                           : pdwg_average_on_faces(arena, space, false, dofs);
}

/* Keeps the new values only after a success. */
static pdwg_status replace_values(pdwg_function *u, double *values, pdwg_status status)
{
    pdwg_free(status == PDWG_OK ? u->values : values);
    if (status == PDWG_OK)
        u->values = values;
    return status;
}

pdwg_status pdwg_function_project(pdwg_function *u, pdwg_field value, pdwg_field gradient,
                                  void *context)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(value);
    double *values = pdwg_allocate(pdwg_function_size(u->space), sizeof *values);
    if (!values)
        return PDWG_ERROR_MEMORY;
    pdwg_arena arena = {0};
    pdwg_status status = project_all(&arena, u->space, &(pdwg_source){value, context, "the value"},
                                     &(pdwg_source){gradient, context, "the gradient"}, values);
    pdwg_arena_free(&arena);
    u->has_constant &= status != PDWG_OK;
    return replace_values(u, values, status);
}

pdwg_status pdwg_function_project_boundary(pdwg_function *u, pdwg_field value, void *context)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(value);
    double *values = pdwg_allocate(pdwg_function_size(u->space), sizeof *values);
    if (!values)
        return PDWG_ERROR_MEMORY;
    pdwg_copy(pdwg_function_size(u->space), u->values, values);
    pdwg_source source = {value, context, "the boundary value"};
    return replace_values(u, values, pdwg_project_boundary(u->space, &source, values));
}
