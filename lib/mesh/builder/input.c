/* Checks of the builder's input that need no geometry, and the input's names for things. */
#include "mesh/builder/builder.h"

#include <stdarg.h>
#include <stdio.h>

/* Beyond this, products of lengths overflow. */
#define MAX_COORDINATE 1e50

long long pdwg_vertex_label(const pdwg_builder *builder, pdwg_index vertex)
{
    if (vertex >= builder->input->vertex_count)
        vertex = pdwg_centre_corners(builder->mesh, vertex)[0];
    return builder->input->vertex_labels ? builder->input->vertex_labels[vertex] : vertex;
}

static long long source_label(const pdwg_mesh_input *input, pdwg_index source)
{
    return input->cell_labels ? input->cell_labels[source] : source;
}

long long pdwg_cell_label(const pdwg_builder *builder, pdwg_index cell)
{
    return source_label(builder->input, builder->sources ? builder->sources[cell] : cell);
}

void pdwg_blame_cell(const pdwg_builder *builder, const char *format, ...)
{
    char complaint[PDWG_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(complaint, sizeof complaint, format, arguments);
    va_end(arguments);
    pdwg_set_message("cell %lld %s", source_label(builder->input, builder->source), complaint);
}

pdwg_vertices_string pdwg_vertices_text(const pdwg_builder *builder, int count,
                                        const pdwg_index *vertices)
{
    enum {
        SHOWN = 6
    };
    const pdwg_mesh *mesh = builder->mesh;
    pdwg_vertices_string list;
    size_t used = 0;
    for (int i = 0; i < PDWG_MIN(count, SHOWN); i++)
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s %lld",
                                 i ? "," : "vertices", pdwg_vertex_label(builder, vertices[i]));
    (void)snprintf(list.text + used, sizeof list.text - used, "%s near %s",
                   count > SHOWN ? ", ..." : "",
                   pdwg_point_text(mesh->dimension, pdwg_vertex_at(mesh, vertices[0])).text);
    return list;
}

pdwg_status pdwg_mesh_check_counts(int64_t vertex_count, int64_t cell_count)
{
    if (cell_count > PDWG_MAX_CELLS)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "%lld cells are past the limit of %d",
                         (long long)cell_count, PDWG_MAX_CELLS);
    if (vertex_count > PDWG_MAX_VERTICES)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "%lld vertices are past the limit of %d",
                         (long long)vertex_count, PDWG_MAX_VERTICES);
    return PDWG_OK;
}

static pdwg_status check_offsets(const pdwg_mesh_input *input)
{
    const pdwg_index *offsets = input->offsets;
    int most =
        input->dimension == 2 ? PDWG_MAX_CELL_VERTICES : 1 + PDWG_MAX_CELL_FACES + PDWG_MAX_CORNERS;
    for (pdwg_index c = 0; c < input->cell_count; c++) {
        if (offsets[c] < 0 || offsets[c + 1] < offsets[c])
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                             "cell %lld runs from offset %d to %d; offsets must start at 0 or "
                             "more, and rise",
                             source_label(input, c), offsets[c], offsets[c + 1]);
        if (offsets[c + 1] - offsets[c] > most)
            return PDWG_FAIL(PDWG_ERROR_LIMIT, "cell %lld has %d entries, past the limit of %d",
                             source_label(input, c), offsets[c + 1] - offsets[c], most);
    }
    return PDWG_OK;
}

static pdwg_status check_coordinates(const pdwg_mesh_input *input)
{
    for (int64_t i = 0; i < (int64_t)input->vertex_count * input->dimension; i++) {
        if (fabs(input->vertices[i]) <= MAX_COORDINATE)
            continue;
        int64_t vertex = i / input->dimension;
        long long label = input->vertex_labels ? input->vertex_labels[vertex] : vertex;
        if (isfinite(input->vertices[i]))
            return PDWG_FAIL(PDWG_ERROR_LIMIT,
                             "vertex %lld has the coordinate %g, past the limit of %g", label,
                             input->vertices[i], MAX_COORDINATE);
        return PDWG_FAIL(PDWG_ERROR_DATA, "vertex %lld has a coordinate that is %s", label,
                         isnan(input->vertices[i]) ? "NaN" : "infinite");
    }
    return PDWG_OK;
}

pdwg_status pdwg_check_input(const pdwg_mesh_input *input)
{
    if (input->dimension != 2 && input->dimension != 3)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`dimension` is %d; it must be 2 or 3",
                         input->dimension);
    if (input->cell_count < 1 || input->vertex_count < 1)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "`vertex_count` is %d and `cell_count` is %d; a mesh needs some of both",
                         input->vertex_count, input->cell_count);
    PDWG_TRY(pdwg_mesh_check_counts(input->vertex_count, input->cell_count));
    if (input->offsets)
        PDWG_TRY(check_offsets(input));
    return check_coordinates(input);
}
