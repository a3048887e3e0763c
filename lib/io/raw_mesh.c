#include "io/raw_mesh.h"

#include "mesh/build.h"

#include <string.h>

pdwg_status pdwg_raw_mesh_add_point(pdwg_raw_mesh *raw, int64_t label, const double x[3])
{
    if (raw->point_labels.count >= PDWG_MAX_VERTICES)
        PDWG_TRY(pdwg_mesh_check_counts(raw->point_labels.count + 1, 1));
    for (int i = 0; i < 3; i++)
        PDWG_TRY(PDWG_APPEND(raw->xyz, x[i]));
    return PDWG_APPEND(raw->point_labels, label);
}

pdwg_status pdwg_raw_mesh_close(pdwg_raw_mesh *raw, int dimension, int64_t label, int tag)
{
    pdwg_elements *elements = &raw->elements[dimension];
    if (elements->entries.count > INT32_MAX)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "the cells list more than %d vertices in all",
                         INT32_MAX);
    if (!elements->offsets.count)
        PDWG_TRY(PDWG_APPEND(elements->offsets, 0));
    PDWG_TRY(PDWG_APPEND(elements->offsets, (pdwg_index)elements->entries.count));
    PDWG_TRY(PDWG_APPEND(elements->labels, label));
    return PDWG_APPEND(elements->tags, tag);
}

pdwg_status pdwg_raw_mesh_note_nodes(pdwg_raw_mesh *raw, int dimension, int count, bool complete)
{
    pdwg_elements *elements = &raw->elements[dimension];
    pdwg_high_order_cell cell = {elements->tags.count, raw->nodes.count - count, count, complete};
    return PDWG_APPEND(elements->high_order, cell);
}

pdwg_status pdwg_raw_mesh_repeat(pdwg_raw_mesh *raw, int dimension, int tag)
{
    const pdwg_elements *elements = &raw->elements[dimension];
    int64_t last = elements->tags.count - 1;
    for (pdwg_index i = elements->offsets.items[last]; i < elements->offsets.items[last + 1]; i++)
        PDWG_TRY(pdwg_raw_mesh_push(raw, dimension, elements->entries.items[i]));
    return pdwg_raw_mesh_close(raw, dimension, elements->labels.items[last], tag);
}

pdwg_status pdwg_raw_mesh_scan_polygon(pdwg_raw_mesh *raw, pdwg_scanner *in, int64_t size,
                                       int first_point, int64_t label)
{
    int64_t last_point = first_point + raw->point_labels.count - 1;
    int dimension = size < 3 ? (int)size - 1 : 2;
    for (int64_t i = 0, point; i < size; i++) {
        PDWG_TRY(pdwg_scan_integer(in, "a vertex number", first_point, last_point, &point));
        PDWG_TRY(pdwg_raw_mesh_push(raw, dimension, point - first_point));
    }
    PDWG_TRY(pdwg_scan_progress(in, label));
    return pdwg_raw_mesh_close(raw, dimension, label, 0);
}

pdwg_status pdwg_raw_mesh_add_name(pdwg_raw_mesh *raw, int dimension, int tag, pdwg_word name)
{
    char *text;
    PDWG_ARRAY(&raw->arena, text, name.length + 1);
    PDWG_TRY_ARENA(&raw->arena);
    memcpy(text, name.text, (size_t)name.length);
    return PDWG_APPEND(raw->elements[dimension].names, ((pdwg_name){tag, text}));
}

void pdwg_raw_mesh_free(pdwg_raw_mesh *raw)
{
    for (int dimension = 0; dimension <= 3; dimension++) {
        pdwg_elements *elements = &raw->elements[dimension];
        pdwg_free(elements->entries.items);
        pdwg_free(elements->offsets.items);
        pdwg_free(elements->tags.items);
        pdwg_free(elements->labels.items);
        pdwg_free(elements->names.items);
        pdwg_free(elements->high_order.items);
    }
    pdwg_free(raw->xyz.items);
    pdwg_free(raw->point_labels.items);
    pdwg_free(raw->piece_ends.items);
    pdwg_free(raw->nodes.items);
    pdwg_free(raw->links.items);
    pdwg_free(raw->link_points.items);
    pdwg_arena_free(&raw->arena);
}
