/* Turns one cell of the input into an outline, or says what is wrong with it. */
#include "mesh/builder/builder.h"

#include <string.h>

static pdwg_status check_index(const pdwg_builder *builder, pdwg_index vertex)
{
    if (vertex < 0 || vertex >= builder->input->vertex_count)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_ARGUMENT,
                              "lists vertex %d, which is out of range: vertices run from 0 to %d",
                              vertex, builder->input->vertex_count - 1);
    return PDWG_OK;
}

pdwg_status pdwg_outline_add_vertex(pdwg_builder *builder, pdwg_index vertex)
{
    PDWG_TRY(check_index(builder, vertex));
    return pdwg_outline_include(builder, vertex);
}

pdwg_status pdwg_outline_include(pdwg_builder *builder, pdwg_index vertex)
{
    pdwg_outline *outline = &builder->outline;
    int slot = builder->slot[vertex];
    if (slot < outline->vertex_count && outline->vertex[slot] == vertex)
        return PDWG_OK;
    if (outline->vertex_count == PDWG_MAX_CELL_VERTICES)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_LIMIT, "is past the limit of %d vertices",
                              PDWG_MAX_CELL_VERTICES);
    builder->slot[vertex] = outline->vertex_count;
    outline->vertex[outline->vertex_count++] = vertex;
    return PDWG_OK;
}

static pdwg_status check_loop(const pdwg_builder *builder, int count, const pdwg_index *loop)
{
    const pdwg_mesh *mesh = builder->mesh;
    for (int i = 0; i < count; i++) {
        if (pdwg_position(i, loop, loop[i]) >= 0)
            return PDWG_FAIL_CELL(
                builder, PDWG_ERROR_MESH, "touches itself: it repeats vertex %lld%s",
                pdwg_vertex_label(builder, loop[i]), mesh->dimension == 3 ? " in one face" : "");
        pdwg_index edge[] = {loop[i ? i - 1 : count - 1], loop[i]};
        double along[3];
        pdwg_subtract(mesh->dimension, pdwg_vertex_at(mesh, edge[0]), pdwg_vertex_at(mesh, edge[1]),
                      along);
        if (count > 1 && pdwg_magnitude(3, along) == 0)
            return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH,
                                  "has a flat edge, of length 0, between %s; merge them",
                                  pdwg_vertices_text(builder, 2, edge).text);
    }
    return PDWG_OK;
}

pdwg_status pdwg_outline_add_loop(pdwg_builder *builder, int count, const pdwg_index *given,
                                  pdwg_index *loop, int *kept)
{
    int length = 0;
    for (int i = 0; i < count; i++) {
        PDWG_TRY(pdwg_outline_add_vertex(builder, given[i]));
        if (i == 0 || given[i] != given[i - 1])
            loop[length++] = given[i];
    }
    if (length > 1 && loop[length - 1] == loop[0])
        length--;
    *kept = length;
    return check_loop(builder, length, loop);
}

void pdwg_reverse_loop(int count, pdwg_index *loop)
{
    for (int i = 1, j = count - 1; i < j; i++, j--) {
        pdwg_index swapped = loop[i];
        loop[i] = loop[j];
        loop[j] = swapped;
    }
}

static pdwg_status refuse_outline(const pdwg_builder *builder, const char *complaint)
{
    const pdwg_outline *outline = &builder->outline;
    return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH, "%s; it has %s", complaint,
                          pdwg_vertices_text(builder, outline->vertex_count, outline->vertex).text);
}

/* A cell is flat if rounding its coordinates could account for all of `measure`. Taking each axis
 * by itself lets a thin layer along a coordinate plane be as thin as it likes. */
static pdwg_status check_not_flat(pdwg_builder *builder, int dimension, double measure)
{
    pdwg_outline *outline = &builder->outline;
    const pdwg_face_list *faces = &outline->faces;
    double reach[3] = {0}, doubt = 0;
    for (int i = 0; i < outline->vertex_count; i++) {
        const double *x = pdwg_vertex_at(builder->mesh, outline->vertex[i]);
        for (int k = 0; k < dimension; k++)
            reach[k] = PDWG_MAX(reach[k], fabs(x[k]));
    }
    for (int f = 0; f < faces->count; f++) {
        double area[3];
        pdwg_area_vector(builder->mesh, faces->start[f + 1] - faces->start[f],
                         faces->corner + faces->start[f], area);
        for (int k = 0; k < dimension; k++)
            doubt += reach[k] * fabs(area[k]);
    }
    outline->rounding = 2 * DBL_EPSILON * doubt;
    if (measure > outline->rounding && measure > DBL_MIN)
        return PDWG_OK;
    return refuse_outline(builder, dimension == 2 ? "is flat: its area is 0 to round-off"
                                                  : "is flat: its volume is 0 to round-off");
}

static inline void list_edges(pdwg_outline *outline, int count)
{
    pdwg_face_list *faces = &outline->faces;
    faces->count = count;
    pdwg_index *corner = faces->corner;
    for (int i = 0; i < count; i++) {
        *corner++ = outline->vertex[i];
        *corner++ = outline->vertex[i + 1 < count ? i + 1 : 0];
        faces->start[i + 1] = 2 * (i + 1);
    }
}

static void list_triangles(pdwg_outline *outline)
{
    static const int corners[] = {1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1};
    pdwg_face_list *faces = &outline->faces;
    faces->count = 4;
    for (int i = 0; i < 12; i++)
        faces->corner[i] = outline->vertex[corners[i]];
    for (int f = 1; f <= 4; f++)
        faces->start[f] = 3 * f;
}

/* A quick way to see that nearly every simplex is far from flat. */
static inline bool is_plump(int dimension, const double *const *corner, double measure)
{
    double size = 0;
    for (int i = 1; i <= dimension; i++)
        for (int k = 0; k < dimension; k++)
            size += fabs(corner[i][k] - corner[0][k]);
    double doubt = 64 * DBL_EPSILON * (pdwg_magnitude(dimension, corner[0]) + size);
    return measure > doubt * size * (dimension == 3 ? size : 1) + DBL_MIN;
}

static PDWG_SPECIALISED pdwg_status outline_simplex(pdwg_builder *builder, int dimension,
                                                    const pdwg_index *vertices)
{
    pdwg_outline *outline = &builder->outline;
    const double *corner[4];
    for (int i = 0; i <= dimension; i++) {
        PDWG_TRY(check_index(builder, vertices[i]));
        outline->vertex[i] = vertices[i];
        corner[i] = pdwg_vertex_at(builder->mesh, vertices[i]);
    }
    outline->shape = PDWG_SHAPE_SIMPLEX;
    outline->vertex_count = dimension + 1;
    double measure = pdwg_signed_measure(dimension, corner);
    outline->measure = fabs(measure);
    if (measure < 0)
        pdwg_reverse_loop(3, outline->vertex + dimension - 2);
    if (dimension == 2)
        list_edges(outline, 3);
    else
        list_triangles(outline);
    return is_plump(dimension, corner, fabs(measure))
               ? PDWG_OK
               : check_not_flat(builder, dimension, outline->measure);
}

static pdwg_status outline_polygon(pdwg_builder *builder, int count, const pdwg_index *vertices)
{
    pdwg_outline *outline = &builder->outline;
    pdwg_polygon *polygon = &builder->polygon;
    if (count < 3)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_ARGUMENT,
                              "has %d vertices; a polygon needs at least 3", count);
    PDWG_TRY(pdwg_outline_add_loop(builder, count, vertices, outline->faces.corner, &count));
    pdwg_polygon_set(polygon, builder->mesh, count, outline->vertex);
    double area = 0, swept = 0;
    for (int i = 2; i < count; i++) {
        double part = pdwg_turn(polygon->x[0], polygon->x[i - 1], polygon->x[i]) / 2;
        area += part;
        swept += fabs(part);
    }
    if (area < 0) {
        pdwg_reverse_loop(count, outline->vertex);
        pdwg_polygon_set(polygon, builder->mesh, count, outline->vertex);
    }
    outline->shape = count == 3 ? PDWG_SHAPE_SIMPLEX : PDWG_SHAPE_POLYTOPE;
    outline->measure = fabs(area);
    list_edges(outline, count);
    /* The halves of a bow tie cancel, but it should not be called flat. */
    PDWG_TRY(check_not_flat(builder, 2, swept));
    if (!pdwg_polygon_is_simple(polygon))
        return refuse_outline(builder, "intersects itself: list a polygon's vertices in order "
                                       "around it");
    return check_not_flat(builder, 2, outline->measure);
}

static double enclosed_volume(const pdwg_mesh *mesh, const pdwg_face_list *faces)
{
    double volume = 0;
    const double *apex = pdwg_vertex_at(mesh, faces->corner[0]);
    for (int f = 1; f < faces->count; f++) {
        const double *first = pdwg_vertex_at(mesh, faces->corner[faces->start[f]]);
        for (int i = faces->start[f] + 2; i < faces->start[f + 1]; i++)
            volume -= pdwg_signed_volume(first, pdwg_vertex_at(mesh, faces->corner[i - 1]),
                                         pdwg_vertex_at(mesh, faces->corner[i]), apex);
    }
    return volume;
}

static pdwg_status outline_solid(pdwg_builder *builder, int count, const pdwg_index *entries)
{
    pdwg_outline *outline = &builder->outline;
    pdwg_face_list *faces = &outline->faces;
    PDWG_TRY(pdwg_outline_polyhedron(builder, count, entries));
    double volume = enclosed_volume(builder->mesh, faces);
    outline->measure = fabs(volume);
    outline->bulge *= volume < 0 ? -1 : 1;
    PDWG_TRY(check_not_flat(builder, 3, outline->measure));
    if (outline->vertex_count == 4)
        return outline_simplex(builder, 3, outline->vertex);
    for (int f = 0; f < faces->count && volume < 0; f++)
        pdwg_reverse_loop(faces->start[f + 1] - faces->start[f], faces->corner + faces->start[f]);
    return PDWG_OK;
}

pdwg_status pdwg_outline_cell(pdwg_builder *builder)
{
    const pdwg_mesh_input *input = builder->input;
    pdwg_index source = builder->source;
    int count = input->dimension + 1;
    const pdwg_index *entries =
        input->cells + (input->offsets ? input->offsets[source] : (int64_t)count * source);
    if (input->offsets)
        count = input->offsets[source + 1] - input->offsets[source];
    builder->outline.vertex_count = 0;
    builder->outline.bulge = 0;
    if (input->dimension == 2)
        return count == 3 ? outline_simplex(builder, 2, entries)
                          : outline_polygon(builder, count, entries);
    return count == 4 ? outline_simplex(builder, 3, entries)
                      : outline_solid(builder, count, entries);
}
