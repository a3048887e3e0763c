/* Each piece of a mesh that is not connected would need a constant kappa of its own. Without one
 * its matrix is singular, or regular by accident, so this is refused from the data. */
#include "system/assembly.h"

#include "mesh/periodic.h"

typedef struct {
    bool *reached;
    pdwg_index *queue; /* all the cells that were reached */
    pdwg_index count;
} flood;

static void reach(flood *f, pdwg_index cell)
{
    if (cell >= 0 && !f->reached[cell]) {
        f->reached[cell] = true;
        f->queue[f->count++] = cell;
    }
}

static pdwg_status check_pieces(pdwg_arena *arena, const pdwg_system *system)
{
    const pdwg_boundary *boundary = &system->boundary;
    const pdwg_mesh *mesh = system->space->mesh;
    flood f = {0};
    double *absorbs;
    PDWG_ARRAY(arena, f.reached, mesh->cell_count);
    PDWG_ARRAY(arena, f.queue, mesh->cell_count);
    PDWG_ARRAY(arena, absorbs, boundary->count);
    PDWG_TRY(pdwg_agree_arena(system, arena));
    for (const pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++)
        for (int i = 0; i < subdomain->row_face_count; i++)
            absorbs[subdomain->row_faces[i].slot] = subdomain->row_faces[i].absorbs;
    pdwg_comm_sum(system->comm, boundary->count, absorbs);
    for (pdwg_index slot = 0; slot < boundary->count; slot++)
        if (pdwg_has_values(boundary, slot) || absorbs[slot] > 0)
            reach(&f, pdwg_first_cell(mesh, boundary->faces[slot]));
    if (system->has_constant)
        reach(&f, 0);
    for (pdwg_index i = 0; i < f.count; i++) {
        pdwg_index cell = f.queue[i];
        for (pdwg_index j = mesh->cell_face_start[cell]; j < mesh->cell_face_start[cell + 1]; j++)
            reach(&f, pdwg_periodic_neighbour(mesh, cell, mesh->cell_face[j]));
    }
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        if (!f.reached[cell])
            return PDWG_FAIL(
                PDWG_ERROR_DATA,
                "the mesh is in several pieces, and nothing fixes the level of u on the one at %s; "
                "give it boundary values or a Robin condition, or solve on each piece alone",
                pdwg_point_text(mesh->dimension,
                                mesh->cell_centroid + (int64_t)cell * mesh->dimension)
                    .text);
    return PDWG_OK;
}

pdwg_status pdwg_check_pieces(const pdwg_system *system)
{
    bool all_values = system->boundary.count > 0;
    for (pdwg_index slot = 0; slot < system->boundary.count; slot++)
        all_values &= pdwg_has_values(&system->boundary, slot);
    if (all_values || pdwg_range_size(system->ranges.c) > 0)
        return PDWG_OK;
    pdwg_arena arena = {0};
    pdwg_status status = check_pieces(&arena, system);
    pdwg_arena_free(&arena);
    return status;
}
