/* The faces of a cell in 3D: read, turned the same way, and split where they are not flat. */
#include "mesh/builder/builder.h"

#include <string.h>

/* In the layout of a polyhedron's entries, with positions in place of vertices. */
static const pdwg_index pyramid[] = {5, 4, 0, 3, 2, 1, 3, 0, 1, 4, 3,
                                     1, 2, 4, 3, 2, 3, 4, 3, 3, 0, 4};
static const pdwg_index prism[] = {5, 3, 0, 2, 1, 3, 3, 4, 5, 4, 0, 1,
                                   4, 3, 4, 1, 2, 5, 4, 4, 2, 0, 3, 5};
static const pdwg_index hexahedron[] = {6, 4, 0, 3, 2, 1, 4, 4, 5, 6, 7, 4, 0, 1, 5, 4,
                                        4, 1, 2, 6, 5, 4, 2, 3, 7, 6, 4, 3, 0, 4, 7};

static pdwg_status check_room(const pdwg_builder *builder, const pdwg_face_list *faces,
                              int more_faces, int more_corners)
{
    if (more_faces > PDWG_MAX_CELL_FACES - faces->count)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_LIMIT,
                              "is past the limit of %d faces, of which a warped one makes several",
                              PDWG_MAX_CELL_FACES);
    if (more_corners > PDWG_MAX_CORNERS - faces->start[faces->count])
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_LIMIT, "is past the limit of %d edges",
                              PDWG_MAX_CORNERS / 2);
    return PDWG_OK;
}

static void close_face(pdwg_face_list *faces, int count)
{
    faces->start[faces->count + 1] = faces->start[faces->count] + count;
    faces->count++;
}

/* A face that has collapsed to an edge or a point is left out. */
static pdwg_status read_face(pdwg_builder *builder, int count, const pdwg_index *vertices)
{
    pdwg_face_list *faces = &builder->unsplit;
    PDWG_TRY(check_room(builder, faces, 1, count));
    PDWG_TRY(pdwg_outline_add_loop(builder, count, vertices,
                                   faces->corner + faces->start[faces->count], &count));
    if (count >= 3)
        close_face(faces, count);
    return PDWG_OK;
}

static pdwg_status read_named_solid(pdwg_builder *builder, int count, const pdwg_index *vertices)
{
    for (int i = 0; i < count; i++)
        PDWG_TRY(pdwg_outline_add_vertex(builder, vertices[i]));
    if (builder->outline.vertex_count == count)
        builder->outline.shape = count == 5   ? PDWG_SHAPE_PYRAMID
                                 : count == 6 ? PDWG_SHAPE_PRISM
                                              : PDWG_SHAPE_HEXAHEDRON;
    const pdwg_index *table = count == 5 ? pyramid : count == 6 ? prism : hexahedron;
    for (int left = *table++; left > 0; left--) {
        pdwg_index face[4];
        int size = *table++;
        for (int i = 0; i < size; i++)
            face[i] = vertices[*table++];
        PDWG_TRY(read_face(builder, size, face));
    }
    return PDWG_OK;
}

static pdwg_status read_faces(pdwg_builder *builder, int count, const pdwg_index *entries)
{
    if (count <= 8)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_ARGUMENT,
                              "has %d entries; a cell in 3D has 4, 5, 6 or 8 vertices, or a list "
                              "of faces",
                              count);
    int used = 1, read = 0;
    for (; read < entries[0] && used < count; read++) {
        int size = entries[used++];
        if (size < 3 || size > count - used)
            break;
        PDWG_TRY(read_face(builder, size, entries + used));
        used += size;
    }
    if (read != entries[0] || used != count)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_ARGUMENT,
                              "has %d entries that are no list of faces: the number of faces, then "
                              "for each its number of vertices, at least 3, and the vertices",
                              count);
    return PDWG_OK;
}

/* The edge that starts at each corner of the face list. */
typedef struct {
    int16_t face;
    int16_t end;  /* the next corner of that face */
    int16_t next; /* in the chain of edges with the same lower vertex */
    int16_t twin; /* the same edge in another face */
} edge;

static pdwg_status refuse_edge(const pdwg_builder *builder, const edge *edges, int corner,
                               const char *complaint)
{
    pdwg_index ends[] = {builder->unsplit.corner[corner],
                         builder->unsplit.corner[edges[corner].end]};
    return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH, "%s the edge between %s", complaint,
                          pdwg_vertices_text(builder, 2, ends).text);
}

static pdwg_status pair_edges(const pdwg_builder *builder, edge *edges)
{
    const pdwg_face_list *faces = &builder->unsplit;
    const pdwg_index *corner = faces->corner;
    int16_t chain[PDWG_MAX_CELL_VERTICES];
    memset(chain, -1, (size_t)builder->outline.vertex_count * sizeof *chain);
    for (int f = 0, i = 0; f < faces->count; f++)
        for (; i < faces->start[f + 1]; i++) {
            int end = i + 1 < faces->start[f + 1] ? i + 1 : faces->start[f];
            int16_t *first = chain + builder->slot[PDWG_MIN(corner[i], corner[end])];
            int16_t twin = *first;
            while (twin >= 0 && corner[twin] + corner[edges[twin].end] != corner[i] + corner[end])
                twin = edges[twin].next;
            edges[i] = (edge){(int16_t)f, (int16_t)end, *first, twin};
            if (twin < 0)
                *first = (int16_t)i;
            else if (edges[twin].twin < 0)
                edges[twin].twin = (int16_t)i;
            else
                return refuse_edge(builder, edges, i, "touches itself: over two faces share");
        }
    return PDWG_OK;
}

/* Spreads the first face's sense across edges, which neighbours must run in opposite directions. */
static pdwg_status turn_faces_alike(pdwg_builder *builder, const edge *edges)
{
    pdwg_face_list *faces = &builder->unsplit;
    int16_t queue[PDWG_MAX_CELL_FACES];
    signed char sense[PDWG_MAX_CELL_FACES] = {1};
    int reached = 1;
    queue[0] = 0;
    for (int done = 0; done < reached; done++)
        for (int f = queue[done], i = faces->start[f]; i < faces->start[f + 1]; i++) {
            int twin = edges[i].twin;
            if (twin < 0)
                return refuse_edge(builder, edges, i, "is open, not closed: only one face has");
            int16_t other = edges[twin].face;
            int wanted = faces->corner[twin] == faces->corner[i] ? -sense[f] : sense[f];
            if (sense[other] == -wanted)
                return refuse_edge(builder, edges, i, "has no inside: its faces twist at");
            if (!sense[other])
                queue[reached++] = other;
            sense[other] = (signed char)wanted;
        }
    if (reached < faces->count)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH,
                              "has faces that form separate surfaces; split it into cells that "
                              "have one each");
    for (int f = 0; f < faces->count; f++)
        if (sense[f] < 0)
            pdwg_reverse_loop(faces->start[f + 1] - faces->start[f],
                              faces->corner + faces->start[f]);
    return PDWG_OK;
}

static pdwg_status orient_faces(pdwg_builder *builder)
{
    const pdwg_face_list *faces = &builder->unsplit;
    if (faces->count == 0)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH, "is flat: all its faces have collapsed");
    edge *edges = pdwg_allocate(faces->start[faces->count], sizeof *edges);
    if (!edges)
        return PDWG_ERROR_MEMORY;
    pdwg_status status = pair_edges(builder, edges);
    if (status == PDWG_OK)
        status = turn_faces_alike(builder, edges);
    pdwg_free(edges);
    return status;
}

/* Starts and directs the loop by coordinates alone, so that both cells of a face, however they
 * are numbered, do the same arithmetic on it. Returns whether that reversed the loop. */
static bool standardise(const pdwg_mesh *mesh, int count, const pdwg_index *loop,
                        pdwg_index *standard)
{
    int first = 0;
    for (int i = 1; i < count; i++)
        if (pdwg_precedes(pdwg_vertex_at(mesh, loop[i]), pdwg_vertex_at(mesh, loop[first])))
            first = i;
    for (int i = 0; i < count; i++)
        standard[i] = loop[first + i < count ? first + i : first + i - count];
    bool reversed = count > 2 && pdwg_precedes(pdwg_vertex_at(mesh, standard[count - 1]),
                                               pdwg_vertex_at(mesh, standard[1]));
    if (reversed)
        pdwg_reverse_loop(count, standard);
    return reversed;
}

static pdwg_status add_flat_face(pdwg_builder *builder, int count, const pdwg_index *loop)
{
    pdwg_face_list *faces = &builder->outline.faces;
    PDWG_TRY(check_room(builder, faces, 1, count));
    memcpy(faces->corner + faces->start[faces->count], loop, (size_t)count * sizeof *loop);
    close_face(faces, count);
    return PDWG_OK;
}

static pdwg_status add_fan(pdwg_builder *builder, const pdwg_index *quad, pdwg_index centre)
{
    PDWG_TRY(pdwg_outline_include(builder, centre));
    for (int i = 0; i < 4; i++)
        PDWG_TRY(add_flat_face(builder, 3, (pdwg_index[]){quad[i], quad[(i + 1) % 4], centre}));
    return PDWG_OK;
}

static pdwg_status add_face(pdwg_builder *builder, int count, const pdwg_index *loop)
{
    if (count == 3)
        return add_flat_face(builder, count, loop);
    pdwg_index standard[PDWG_MAX_CELL_VERTICES], triangles[3 * PDWG_MAX_CELL_VERTICES];
    bool reversed = standardise(builder->mesh, count, loop, standard);
    bool flat = pdwg_polygon_set(&builder->polygon, builder->mesh, count, standard);
    if (!pdwg_polygon_is_simple(&builder->polygon) ||
        (!flat && !pdwg_polygon_cut_well(&builder->polygon, triangles)))
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH,
                              "has a face that intersects itself or has no area, with %s; check "
                              "the order of the vertices",
                              pdwg_vertices_text(builder, count, loop).text);
    if (flat)
        return add_flat_face(builder, count, loop);
    if (count == 4 && builder->warp_split == PDWG_WARP_CENTRES)
        return add_fan(builder, loop, pdwg_add_centre(builder, standard));
    for (pdwg_index *triangle = triangles; triangle < triangles + 3L * (count - 2); triangle += 3) {
        if (reversed)
            pdwg_reverse_loop(3, triangle);
        PDWG_TRY(add_flat_face(builder, 3, triangle));
    }
    if (count == 4)
        pdwg_note_diagonal(builder, standard, triangles);
    return PDWG_OK;
}

pdwg_status pdwg_outline_polyhedron(pdwg_builder *builder, int count, const pdwg_index *entries)
{
    pdwg_face_list *faces = &builder->unsplit;
    faces->count = builder->outline.faces.count = 0;
    builder->outline.shape = PDWG_SHAPE_POLYTOPE;
    bool named = count == 5 || count == 6 || count == 8;
    PDWG_TRY(named ? read_named_solid(builder, count, entries)
                   : read_faces(builder, count, entries));
    if (builder->outline.shape == PDWG_SHAPE_POLYTOPE) {
        PDWG_TRY(orient_faces(builder));
        /* A collapse may have left a vertex on no face. */
        builder->outline.vertex_count = 0;
        for (int i = 0; i < faces->start[faces->count]; i++)
            PDWG_TRY(pdwg_outline_add_vertex(builder, faces->corner[i]));
    }
    for (int f = 0; f < faces->count; f++)
        PDWG_TRY(add_face(builder, faces->start[f + 1] - faces->start[f],
                          faces->corner + faces->start[f]));
    return PDWG_OK;
}
