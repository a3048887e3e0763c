/* Numbers the unknowns and the rows of a subdomain. */
#include "system/subdomain.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

/* A dof as the cells first meet it. */
typedef struct {
    pdwg_index dof, role;
    int branch; /* the lowest that holds all its cells */
    int place;  /* in the vector */
} unknown;

typedef struct {
    pdwg_arena scratch;
    pdwg_subdomain *subdomain;
    const pdwg_space *space;
    pdwg_branch *tree;
    unknown *unknowns;
} builder;

/* Below about this many unknowns, a front's bookkeeping costs more than splitting it saves. */
static pdwg_index leaf_cells(const pdwg_space *space)
{
    return PDWG_MAX(1, 60 / pdwg_local_size(&space->element, space->element.dimension + 1));
}

static pdwg_status copy_cells(builder *b, pdwg_part part)
{
    pdwg_subdomain *subdomain = b->subdomain;
    subdomain->cell_count = part.cell_count;
    PDWG_ARRAY(&subdomain->arena, subdomain->cells, part.cell_count);
    PDWG_ARRAY(&subdomain->arena, subdomain->first_side, part.cell_count + 1);
    PDWG_ARRAY(&subdomain->arena, subdomain->fronts, subdomain->front_count);
    PDWG_TRY_ARENA(&subdomain->arena);
    for (int i = 0; i < part.cell_count; i++) {
        subdomain->cells[i] = part.cells[i];
        subdomain->first_side[i + 1] =
            subdomain->first_side[i] + pdwg_cell_face_count(b->space->mesh, part.cells[i]);
    }
    for (int f = 0; f < subdomain->front_count; f++) {
        int first = (int)(b->tree[f].part.cells - part.cells);
        subdomain->fronts[f] = (pdwg_front){.left = b->tree[f].left,
                                            .first_cell = first,
                                            .end_cell = first + b->tree[f].part.cell_count};
    }
    return PDWG_OK;
}

/* Leaves each cell's entries of subdomain->index pointing into b->unknowns. */
static void meet_unknowns(builder *b, const pdwg_index *role, pdwg_index *places)
{
    pdwg_subdomain *subdomain = b->subdomain;
    pdwg_index *index = subdomain->index;
    for (int leaf = 0; leaf < subdomain->front_count; leaf++) {
        const pdwg_front *front = &subdomain->fronts[leaf];
        for (int i = front->first_cell; front->left < 0 && i < front->end_cell; i++) {
            const pdwg_index *global = pdwg_cell_indices(b->space, subdomain->cells[i]);
            for (; index < subdomain->index + pdwg_subdomain_entries(subdomain, i + 1);
                 index++, global++) {
                if (places[*global] == 0) {
                    b->unknowns[subdomain->dof_count] = (unknown){*global, role[*global], leaf, 0};
                    places[*global] = ++subdomain->dof_count;
                }
                *index = places[*global] - 1;
                unknown *met = &b->unknowns[*index];
                met->branch = pdwg_common_branch(b->tree, met->branch, leaf);
            }
        }
    }
    for (int i = 0; i < subdomain->dof_count; i++)
        places[b->unknowns[i].dof] = 0;
}

static void count_unknowns(const builder *b)
{
    pdwg_subdomain *subdomain = b->subdomain;
    for (int i = 0; i < subdomain->dof_count; i++) {
        const unknown *met = &b->unknowns[i];
        subdomain->free_count += met->role != PDWG_ROLE_FIXED;
        subdomain->fronts[met->branch].pivots += met->role == PDWG_ROLE_INNER;
    }
    for (int f = 0; f < subdomain->front_count; f++) {
        subdomain->fronts[f].first_pivot = subdomain->inner_count;
        subdomain->inner_count += subdomain->fronts[f].pivots;
        subdomain->fronts[f].pivots = 0; /* counted again as they are placed */
    }
}

static int compare_indices(const void *a, const void *b)
{
    return *(const pdwg_index *)a - *(const pdwg_index *)b;
}

static void place_unknowns(const builder *b)
{
    pdwg_subdomain *subdomain = b->subdomain;
    size_t interface = 0;
    for (int i = 0; i < subdomain->dof_count; i++)
        if (b->unknowns[i].role >= 0)
            subdomain->schur[interface++] = b->unknowns[i].role;
    qsort(subdomain->schur, interface, sizeof *subdomain->schur, compare_indices);

    for (int i = 0, next_fixed = subdomain->free_count; i < subdomain->dof_count; i++) {
        unknown *met = &b->unknowns[i];
        pdwg_front *front = &subdomain->fronts[met->branch];
        if (met->role == PDWG_ROLE_INNER) {
            met->place = front->first_pivot + front->pivots++;
        } else if (met->role == PDWG_ROLE_FIXED) {
            met->place = next_fixed++;
        } else {
            const pdwg_index *found =
                bsearch(&met->role, subdomain->schur, interface, sizeof *found, compare_indices);
            met->place = subdomain->inner_count + (int)(found - subdomain->schur);
        }
        subdomain->dofs[met->place] = met->dof;
    }
    for (ptrdiff_t i = 0; i < pdwg_subdomain_entries(subdomain, subdomain->cell_count); i++)
        subdomain->index[i] = b->unknowns[subdomain->index[i]].place;
}

static pdwg_status build(builder *b, const pdwg_graph *graph, pdwg_part part,
                         const pdwg_index *role, pdwg_index *places)
{
    pdwg_subdomain *subdomain = b->subdomain;
    PDWG_ARRAY(&b->scratch, b->tree, pdwg_tree_capacity(part.cell_count, leaf_cells(b->space)));
    PDWG_TRY_ARENA(&b->scratch);
    subdomain->front_count = pdwg_dissect(graph, part, leaf_cells(b->space), b->tree);
    PDWG_TRY(copy_cells(b, part));

    ptrdiff_t entries = pdwg_subdomain_entries(subdomain, subdomain->cell_count);
    PDWG_ARRAY(&b->scratch, b->unknowns, entries);
    PDWG_TRY_ARENA(&b->scratch);
    PDWG_ARRAY(&subdomain->arena, subdomain->index, entries);
    PDWG_TRY_ARENA(&subdomain->arena);
    meet_unknowns(b, role, places);
    count_unknowns(b);
    PDWG_ARRAY(&subdomain->arena, subdomain->dofs, subdomain->dof_count);
    PDWG_ARRAY(&subdomain->arena, subdomain->schur, pdwg_interface_count(subdomain));
    PDWG_TRY_ARENA(&subdomain->arena);
    place_unknowns(b);
    return pdwg_subdomain_plan(subdomain);
}

pdwg_status pdwg_subdomain_build(pdwg_subdomain *subdomain, const pdwg_space *space,
                                 const pdwg_graph *graph, pdwg_part part, const pdwg_index *role,
                                 pdwg_index *places)
{
    builder b = {.subdomain = subdomain, .space = space};
    subdomain->element = &space->element;
    subdomain->repeats = space->mesh->twin != NULL;
    pdwg_status status = build(&b, graph, part, role, places);
    pdwg_arena_free(&b.scratch);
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
    pdwg_free(subdomain->others);
}
