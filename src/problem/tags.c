#include "problem/tags.h"

#include "runtime/status.h"

#include <stdio.h>
#include <stdlib.h>

pdwg_cell_info tags_cell(const pdwg_mesh *mesh, pdwg_index index)
{
    pdwg_cell_info cell = {.size = sizeof cell};
    pdwg_mesh_get_cell(mesh, index, &cell);
    return cell;
}

pdwg_face_info tags_face(const pdwg_mesh *mesh, pdwg_index index)
{
    pdwg_face_info face = {.size = sizeof face};
    pdwg_mesh_get_face(mesh, index, &face);
    return face;
}

static int by_tag(const void *left, const void *right)
{
    int a = ((const tag_total *)left)->tag;
    int b = ((const tag_total *)right)->tag;
    return (a > b) - (a < b);
}

/* Adds up the entries of each tag, and looks up its name. */
static void merge(tag_list *list, const pdwg_mesh *mesh,
                  const char *(*name_of)(const pdwg_mesh *, int))
{
    qsort(list->totals, list->count, sizeof *list->totals, by_tag);
    pdwg_index kept = 0;
    for (pdwg_index i = 0; i < list->count; i++) {
        tag_total entry = list->totals[i];
        if (kept == 0 || list->totals[kept - 1].tag != entry.tag)
            list->totals[kept++] = (tag_total){.tag = entry.tag, .name = name_of(mesh, entry.tag)};
        list->totals[kept - 1].count++;
        list->totals[kept - 1].measure += entry.measure;
    }
    list->count = kept;
}

bool tags_of_regions(const pdwg_mesh *mesh, tag_list *list)
{
    *list = (tag_list){.totals = calloc(pdwg_mesh_cell_count(mesh), sizeof *list->totals)};
    if (!allocated(list->totals))
        return false;
    for (pdwg_index c = 0; c < pdwg_mesh_cell_count(mesh); c++) {
        pdwg_cell_info cell = tags_cell(mesh, c);
        list->totals[list->count++] = (tag_total){.tag = cell.region, .measure = cell.measure};
    }
    merge(list, mesh, pdwg_mesh_region_name);
    return true;
}

bool tags_of_boundaries(const pdwg_mesh *mesh, tag_list *list)
{
    *list = (tag_list){.totals = calloc(pdwg_mesh_face_count(mesh), sizeof *list->totals)};
    if (!allocated(list->totals))
        return false;
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = tags_face(mesh, f);
        if (face.cells[1] < 0)
            list->totals[list->count++] =
                (tag_total){.tag = face.boundary, .measure = face.measure};
    }
    merge(list, mesh, pdwg_mesh_boundary_name);
    return true;
}

bool tags_any_region(const pdwg_mesh *mesh)
{
    for (pdwg_index c = 0; c < pdwg_mesh_cell_count(mesh); c++)
        if (tags_cell(mesh, c).region)
            return true;
    return false;
}

bool tags_any_boundary(const pdwg_mesh *mesh)
{
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++)
        if (tags_face(mesh, f).boundary)
            return true;
    return false;
}

bool tags_on_boundary(const pdwg_mesh *mesh, int tag)
{
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = tags_face(mesh, f);
        if (face.cells[1] < 0 && face.boundary == tag)
            return true;
    }
    return false;
}

static const tag_total *find_by_number_or_name(const tag_list *list, text_span name)
{
    for (pdwg_index i = 0; i < list->count; i++) {
        char number[16];
        snprintf(number, sizeof number, "%d", list->totals[i].tag);
        if (span_is(name, number))
            return &list->totals[i];
    }
    for (pdwg_index i = 0; i < list->count; i++)
        if (list->totals[i].name && span_is(name, list->totals[i].name))
            return &list->totals[i];
    return NULL;
}

static void refuse_name(const tag_list *list, const char *flag, text_span name)
{
    char known[256] = "";
    size_t used = 0;
    for (pdwg_index i = 0; i < list->count && used < sizeof known; i++) {
        const tag_total *total = &list->totals[i];
        used += snprintf(known + used, sizeof known - used, total->name ? "%s%d (%s)" : "%s%d%s",
                         i ? ", " : "", total->tag, total->name ? total->name : "");
    }
    console_error("%s: the mesh has no boundary '%.*s'; its tags are %s%s", flag, name.length,
                  name.start, known, used < sizeof known ? "" : "...");
}

bool tags_find_boundary(const pdwg_mesh *mesh, const char *flag, text_span name, int *tag)
{
    tag_list list;
    if (!tags_of_boundaries(mesh, &list))
        return false;
    const tag_total *found = find_by_number_or_name(&list, name);
    bool good = found != NULL;
    if (good)
        *tag = found->tag;
    else
        refuse_name(&list, flag, name);
    free(list.totals);
    return good;
}
