/* Numbers the unknowns and the rows of a subdomain. */
#include "system/subdomain.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

/* The three kinds of dof, in the order of the vector. */
enum {
    INNER,
    INTERFACE,
    FIXED
};

/* A dof on the interface, by its number in the backend. */
typedef struct {
    pdwg_index number, dof;
} shared_dof;

static int kind_of(pdwg_index role)
{
    return role == PDWG_ROLE_INNER ? INNER : role == PDWG_ROLE_FIXED ? FIXED : INTERFACE;
}

static pdwg_status copy_cells(pdwg_subdomain *subdomain, const pdwg_mesh *mesh, pdwg_part part)
{
    subdomain->cell_count = part.cell_count;
    PDWG_ARRAY(&subdomain->arena, subdomain->cells, part.cell_count);
    PDWG_ARRAY(&subdomain->arena, subdomain->first_side, part.cell_count + 1);
    PDWG_TRY_ARENA(&subdomain->arena);
    for (int i = 0; i < part.cell_count; i++) {
        subdomain->cells[i] = part.cells[i];
        subdomain->first_side[i + 1] =
            subdomain->first_side[i] + pdwg_cell_face_count(mesh, part.cells[i]);
    }
    return PDWG_OK;
}

/* Fills `index` with the space's numbers, and lists those dofs in `met` as the cells meet them. */
static void meet_dofs(pdwg_subdomain *subdomain, const pdwg_space *space, pdwg_index *places,
                      pdwg_index *met)
{
    pdwg_index *index = subdomain->index;
    int count = 0;
    for (int c = 0; c < subdomain->cell_count; c++) {
        const pdwg_index *dof = pdwg_cell_indices(space, subdomain->cells[c]);
        for (const pdwg_index *end = subdomain->index + pdwg_subdomain_entries(subdomain, c + 1);
             index < end; index++, dof++) {
            met[count] = *index = *dof;
            count += places[*dof] == 0;
            places[*dof] = 1;
        }
    }
    subdomain->dof_count = count;
}

static int compare_numbers(const void *a, const void *b)
{
    return ((const shared_dof *)a)->number - ((const shared_dof *)b)->number;
}

static pdwg_status sort_dofs(pdwg_arena *scratch, pdwg_subdomain *subdomain, const pdwg_index *role,
                             const pdwg_index *met)
{
    int counts[3] = {0};
    for (int i = 0; i < subdomain->dof_count; i++)
        counts[kind_of(role[met[i]])]++;
    subdomain->inner_count = counts[INNER];
    subdomain->free_count = counts[INNER] + counts[INTERFACE];
    shared_dof *shared;
    PDWG_ARRAY(scratch, shared, counts[INTERFACE]);
    PDWG_TRY_ARENA(scratch);
    PDWG_ARRAY(&subdomain->arena, subdomain->dofs, subdomain->dof_count);
    PDWG_ARRAY(&subdomain->arena, subdomain->schur, counts[INTERFACE]);
    PDWG_TRY_ARENA(&subdomain->arena);
    int next[3] = {0, 0, subdomain->free_count};
    for (int i = 0; i < subdomain->dof_count; i++)
        if (role[met[i]] >= 0)
            shared[next[INTERFACE]++] = (shared_dof){role[met[i]], met[i]};
        else
            subdomain->dofs[next[kind_of(role[met[i]])]++] = met[i];
    qsort(shared, (size_t)counts[INTERFACE], sizeof *shared, compare_numbers);
    for (int i = 0; i < counts[INTERFACE]; i++) {
        subdomain->schur[i] = shared[i].number;
        subdomain->dofs[subdomain->inner_count + i] = shared[i].dof;
    }
    return PDWG_OK;
}

static pdwg_status number_dofs(pdwg_arena *scratch, pdwg_subdomain *subdomain,
                               const pdwg_space *space, const pdwg_index *role, pdwg_index *places)
{
    ptrdiff_t entries = pdwg_subdomain_entries(subdomain, subdomain->cell_count);
    pdwg_index *met;
    PDWG_ARRAY(scratch, met, entries);
    PDWG_TRY_ARENA(scratch);
    PDWG_ARRAY(&subdomain->arena, subdomain->index, entries);
    PDWG_TRY_ARENA(&subdomain->arena);
    meet_dofs(subdomain, space, places, met);
    PDWG_TRY(sort_dofs(scratch, subdomain, role, met));
    for (int i = 0; i < subdomain->dof_count; i++)
        places[subdomain->dofs[i]] = i;
    for (ptrdiff_t i = 0; i < entries; i++)
        subdomain->index[i] = places[subdomain->index[i]];
    for (int i = 0; i < subdomain->dof_count; i++)
        places[subdomain->dofs[i]] = 0;
    return PDWG_OK;
}

pdwg_status pdwg_subdomain_build(pdwg_subdomain *subdomain, const pdwg_space *space, pdwg_part part,
                                 const pdwg_index *role, pdwg_index *places)
{
    subdomain->element = &space->element;
    PDWG_TRY(copy_cells(subdomain, space->mesh, part));
    pdwg_arena scratch = {0};
    pdwg_status status = number_dofs(&scratch, subdomain, space, role, places);
    pdwg_arena_free(&scratch);
    return status;
}

static int compare_slots(const void *a, const void *b)
{
    return ((const pdwg_row_face *)a)->slot - ((const pdwg_row_face *)b)->slot;
}

/* Counts the rows and the faces that have some, and lists those once there is room for them. */
static void walk_rows(pdwg_subdomain *subdomain, const pdwg_space *space,
                      const pdwg_boundary *boundary, const pdwg_index *slots)
{
    subdomain->row_face_count = 0;
    for (int c = 0; c < subdomain->cell_count; c++) {
        int sides = subdomain->first_side[c + 1] - subdomain->first_side[c];
        int rows = space->element.multiplier_size;
        for (int s = 0; boundary->first_row[boundary->count] > 0 && s < sides; s++) {
            pdwg_index slot = slots[pdwg_cell_sides(space, subdomain->cells[c])[s]];
            if (slot < 0 || pdwg_face_row_count(boundary, slot) == 0)
                continue;
            if (subdomain->row_faces)
                subdomain->row_faces[subdomain->row_face_count] =
                    (pdwg_row_face){.slot = slot, .cell = c, .row = rows};
            subdomain->row_face_count++;
            rows += pdwg_face_row_count(boundary, slot);
        }
        if (boundary->floating && subdomain->cells[c] == 0) {
            subdomain->pinned_cell = c;
            rows++;
        }
        subdomain->first_row[c + 1] = subdomain->first_row[c] + rows;
        subdomain->first_moment[c + 1] =
            subdomain->first_moment[c] + (int64_t)rows * pdwg_local_size(&space->element, sides);
    }
}

pdwg_status pdwg_subdomain_add_rows(pdwg_subdomain *subdomain, const pdwg_space *space,
                                    const pdwg_boundary *boundary, const pdwg_index *slots)
{
    subdomain->pinned_cell = -1;
    PDWG_ARRAY(&subdomain->arena, subdomain->first_row, subdomain->cell_count + 1);
    PDWG_ARRAY(&subdomain->arena, subdomain->first_moment, subdomain->cell_count + 1);
    PDWG_TRY_ARENA(&subdomain->arena);
    walk_rows(subdomain, space, boundary, slots);
    subdomain->size = subdomain->dof_count + subdomain->first_row[subdomain->cell_count];
    if (subdomain->row_face_count == 0)
        return PDWG_OK;
    PDWG_ARRAY(&subdomain->arena, subdomain->row_faces, subdomain->row_face_count);
    PDWG_TRY_ARENA(&subdomain->arena);
    walk_rows(subdomain, space, boundary, slots);
    qsort(subdomain->row_faces, (size_t)subdomain->row_face_count, sizeof *subdomain->row_faces,
          compare_slots);
    return PDWG_OK;
}

void pdwg_subdomain_free(pdwg_subdomain *subdomain)
{
    pdwg_arena_free(&subdomain->arena);
    pdwg_free(subdomain->point_weights);
}
