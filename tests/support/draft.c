#include "support/draft.h"

#include <stdlib.h>
#include <string.h>

static size_t append(draft *mesh, draft_list *list, const void *item, size_t size)
{
    if (list->count == list->capacity) {
        void *items = realloc(list->items, (2 * list->capacity + 64) * size);
        if (!items) {
            mesh->failed = true;
            return 0;
        }
        *list = (draft_list){items, list->count, 2 * list->capacity + 64};
    }
    memcpy((char *)list->items + list->count * size, item, size);
    return list->count++;
}

double draft_random(draft *mesh)
{
    uint64_t bits = mesh->seed += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

pdwg_index draft_vertex(draft *mesh, const double *x)
{
    return (pdwg_index)append(mesh, &mesh->coordinates, x, (size_t)mesh->dimension * sizeof *x);
}

static void mark_end(draft *mesh)
{
    pdwg_index end = (pdwg_index)mesh->entries.count;
    append(mesh, &mesh->ends, &end, sizeof end);
}

size_t draft_entry(draft *mesh, pdwg_index entry)
{
    if (mesh->ends.count == 0)
        mark_end(mesh);
    return append(mesh, &mesh->entries, &entry, sizeof entry);
}

void draft_set_entry(draft *mesh, size_t place, pdwg_index entry)
{
    if (!mesh->failed)
        ((pdwg_index *)mesh->entries.items)[place] = entry;
}

void draft_close_cell(draft *mesh)
{
    mark_end(mesh);
}

void draft_cell(draft *mesh, int count, const pdwg_index *entries)
{
    for (int i = 0; i < count; i++)
        draft_entry(mesh, entries[i]);
    draft_close_cell(mesh);
}

pdwg_mesh *draft_finish(draft *mesh)
{
    pdwg_mesh *built = NULL;
    if (!mesh->failed)
        (void)pdwg_mesh_create(mesh->dimension, (pdwg_index)mesh->coordinates.count,
                               mesh->coordinates.items, (pdwg_index)mesh->ends.count - 1,
                               mesh->ends.items, mesh->entries.items, &built);
    free(mesh->coordinates.items);
    free(mesh->ends.items);
    free(mesh->entries.items);
    return built;
}

void draft_box(draft *mesh, const pdwg_index *corner, bool whole)
{
    static const int cube[8] = {0, 1, 3, 2, 4, 5, 7, 6};
    static const int triangles[2][4] = {{0, 1, 3}, {0, 2, 3}};
    static const int tetrahedra[6][4] = {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7},
                                         {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};
    bool flat = mesh->dimension == 2;
    for (int part = 0; part < (whole ? 1 : flat ? 2 : 6); part++) {
        const int *order = whole ? cube : flat ? triangles[part] : tetrahedra[part];
        for (int v = 0; v < (whole ? 1 << mesh->dimension : mesh->dimension + 1); v++)
            draft_entry(mesh, corner[order[v]]);
        draft_close_cell(mesh);
    }
}
