#include "system/boundary.h"

#include "base/vector.h"
#include "element/face_rows.h"
#include "mesh/curved.h"

#include <string.h>

static pdwg_face_kind kind_of(const pdwg_mesh *mesh, const pdwg_conditions *conditions,
                              pdwg_index face)
{
    pdwg_condition_kind condition = pdwg_condition_of(conditions, mesh->boundary[face])->kind;
    if (condition == PDWG_DIRICHLET)
        return pdwg_face_is_curved(mesh, face) ? PDWG_FACE_HELD : PDWG_FACE_FIXED;
    return condition == PDWG_OPEN ? PDWG_FACE_OPEN : PDWG_FACE_OBLIQUE;
}

pdwg_status pdwg_boundary_create(pdwg_boundary *boundary, const pdwg_space *space,
                                 const pdwg_conditions *conditions)
{
    const pdwg_mesh *mesh = space->mesh;
    *boundary = (pdwg_boundary){.floating = true};
    PDWG_TRY(pdwg_list_boundary(&boundary->arena, mesh, &boundary->faces, &boundary->count));
    PDWG_TRY(pdwg_conditions_check_tags(conditions, mesh, boundary->faces, boundary->count));
    PDWG_ARRAY(&boundary->arena, boundary->kind, boundary->count);
    PDWG_ARRAY(&boundary->arena, boundary->layers, boundary->count);
    PDWG_ARRAY(&boundary->arena, boundary->first_row, boundary->count + 1);
    PDWG_TRY_ARENA(&boundary->arena);
    for (pdwg_index slot = 0; slot < boundary->count; slot++) {
        boundary->kind[slot] = (unsigned char)kind_of(mesh, conditions, boundary->faces[slot]);
        boundary->floating &= !pdwg_has_values(boundary, slot);
    }
    return PDWG_OK;
}

void pdwg_boundary_finish(pdwg_boundary *boundary, const pdwg_element *e)
{
    const int rows[] = {[PDWG_FACE_HELD] = pdwg_face_modes(e),
                        [PDWG_FACE_OBLIQUE] = e->gradient_size + pdwg_tie_rows(e),
                        [PDWG_FACE_OPEN] = 0};
    for (pdwg_index slot = 0; slot < boundary->count; slot++) {
        if (boundary->kind[slot] == PDWG_FACE_FIXED && boundary->layers[slot].compliance > 0)
            boundary->kind[slot] = PDWG_FACE_HELD;
        boundary->has_layers |= boundary->layers[slot].compliance > 0;
        boundary->first_row[slot + 1] = boundary->first_row[slot] + rows[boundary->kind[slot]];
    }
}

bool pdwg_same_kinds(const pdwg_boundary *a, const pdwg_boundary *b)
{
    return a->count == b->count && memcmp(a->kind, b->kind, (size_t)a->count) == 0;
}

bool pdwg_boundary_fits(const pdwg_boundary *boundary, const pdwg_mesh *mesh,
                        const pdwg_conditions *conditions)
{
    for (pdwg_index slot = 0; slot < boundary->count; slot++) {
        pdwg_face_kind kind = kind_of(mesh, conditions, boundary->faces[slot]);
        if (kind != boundary->kind[slot] &&
            !(kind == PDWG_FACE_FIXED && boundary->kind[slot] == PDWG_FACE_HELD))
            return false;
    }
    return true;
}

void pdwg_boundary_mark_fixed(const pdwg_boundary *boundary, const pdwg_space *space,
                              unsigned char *fixed)
{
    memset(fixed, 0, (size_t)space->dof_count);
    for (pdwg_index slot = 0; slot < boundary->count; slot++)
        if (boundary->kind[slot] == PDWG_FACE_FIXED)
            pdwg_mark_face_values(space, boundary->faces[slot], fixed);
}

pdwg_status pdwg_boundary_values(const pdwg_boundary *boundary, const pdwg_space *space,
                                 const pdwg_coefficients *coefficients, double *dofs)
{
    pdwg_arena arena = {0};
    pdwg_index *faces;
    if (!PDWG_ARRAY(&arena, faces, boundary->count))
        return PDWG_ERROR_MEMORY;
    pdwg_index count = 0;
    for (pdwg_index slot = 0; slot < boundary->count; slot++)
        if (boundary->kind[slot] == PDWG_FACE_FIXED)
            faces[count++] = boundary->faces[slot];
    pdwg_source g = pdwg_coefficients_g(coefficients);
    pdwg_status status = pdwg_project_on_faces(&arena, space, &g, faces, count, dofs);
    pdwg_arena_free(&arena);
    return status;
}

double pdwg_thickness_at(const pdwg_mesh *mesh, pdwg_index face)
{
    int d = mesh->dimension;
    pdwg_index cell = pdwg_first_cell(mesh, face);
    const double *normal = mesh->face_normal + (int64_t)face * d;
    const double *origin = pdwg_vertex_at(mesh, mesh->face_vertex[mesh->face_vertex_start[face]]);
    double thickness = 0;
    for (pdwg_index v = mesh->cell_vertex_start[cell]; v < mesh->cell_vertex_start[cell + 1]; v++) {
        const double *x = pdwg_vertex_at(mesh, mesh->cell_vertex[v]);
        double depth = 0;
        for (int i = 0; i < d; i++)
            depth += (origin[i] - x[i]) * normal[i];
        thickness = fmax(thickness, depth);
    }
    return thickness;
}
