/* Finds faces by their vertices: to join each cell to its neighbours, and to tag the boundary. */
#include "mesh/builder/builder.h"

#include <string.h>

static inline pdwg_status reserve_faces(pdwg_builder *builder, int64_t faces, int64_t corners)
{
    PDWG_TRY(PDWG_GROW(builder, face_vertex_start, faces + 1, 1));
    PDWG_TRY(PDWG_GROW(builder, face_vertex, corners, 1));
    PDWG_TRY(PDWG_GROW(builder, face_cell, faces, 2));
    return pdwg_grow(&builder->link, &builder->capacity.link, faces, sizeof *builder->link);
}

pdwg_status pdwg_prepare_faces(pdwg_builder *builder)
{
    const pdwg_mesh_input *input = builder->input;
    PDWG_ARRAY(&builder->scratch, builder->uses, builder->vertex_room);
    PDWG_ARRAY(&builder->scratch, builder->first_face, builder->vertex_room);
    PDWG_TRY_ARENA(&builder->scratch);
    memset(builder->first_face, -1, (size_t)builder->vertex_room * sizeof *builder->first_face);

    /* The counts among a polyhedron's entries pass for vertices here, which does no harm. */
    int64_t least_sides = (int64_t)input->cell_count * (input->dimension + 1);
    int64_t end = input->offsets ? input->offsets[input->cell_count] : least_sides;
    for (int64_t i = input->offsets ? input->offsets[0] : 0; i < end; i++)
        if (input->cells[i] >= 0 && input->cells[i] < input->vertex_count)
            builder->uses[input->cells[i]]++;

    int64_t faces = least_sides / 2 + least_sides / 32;
    PDWG_TRY(reserve_faces(builder, faces, faces * input->dimension));
    builder->mesh->face_vertex_start[0] = 0;
    PDWG_TRY(PDWG_GROW(builder, cell_vertex, least_sides, 1));
    return PDWG_GROW(builder, cell_face, least_sides, 1);
}

/* The vertex under which a face is filed, and a hash that ignores the order of its vertices. */
static inline pdwg_index file_under(const pdwg_builder *builder, int count, const pdwg_index *loop,
                                    uint32_t *hash)
{
    uint64_t least = UINT64_MAX;
    *hash = 0;
    for (int i = 0; i < count; i++) {
        uint32_t vertex = (uint32_t)loop[i];
        uint64_t rank = (uint64_t)builder->uses[vertex] << 32 | vertex;
        least = PDWG_MIN(least, rank);
        *hash += vertex * (vertex + 0x9e3779b9U);
    }
    return (pdwg_index)(least & UINT32_MAX);
}

/* 1 if the loop is the face, -1 if it is the face turned over, and otherwise 0. */
static inline int compare(const pdwg_mesh *mesh, pdwg_index face, int count, const pdwg_index *loop)
{
    const pdwg_index *known = pdwg_face_vertices(mesh, face);
    if (count == 2)
        return (known[0] == loop[0] && known[1] == loop[1]) -
               (known[0] == loop[1] && known[1] == loop[0]);
    int at = pdwg_face_vertex_count(mesh, face) == count ? pdwg_position(count, known, *loop) : -1;
    bool same = at >= 0, reversed = same;
    for (int i = 1; i < count && (same || reversed); i++) {
        same &= loop[i] == known[at + i < count ? at + i : at + i - count];
        reversed &= loop[i] == known[at >= i ? at - i : at - i + count];
    }
    return same - reversed;
}

static inline pdwg_index add_face(pdwg_builder *builder, int count, const pdwg_index *loop)
{
    pdwg_mesh *mesh = builder->mesh;
    pdwg_index face = mesh->face_count++, start = mesh->face_vertex_start[face];
    for (int i = 0; i < count; i++)
        mesh->face_vertex[start + i] = loop[i];
    mesh->face_vertex_start[face + 1] = start + count;
    mesh->face_cell[2 * (int64_t)face] = mesh->cell_count;
    mesh->face_cell[2 * (int64_t)face + 1] = -1;
    return face;
}

/* Finds the face or adds it. *side is where the outlined cell lies: 0 or 1, or -1 if it is new. */
static PDWG_SPECIALISED pdwg_index find_face(pdwg_builder *builder, int count,
                                             const pdwg_index *loop, int *side)
{
    uint32_t hash;
    pdwg_index *first = builder->first_face + file_under(builder, count, loop, &hash);
    for (pdwg_index face = *first; face >= 0; face = builder->link[face].next) {
        int sense =
            builder->link[face].hash == hash ? compare(builder->mesh, face, count, loop) : 0;
        if (sense) {
            *side = sense < 0;
            return face;
        }
    }
    pdwg_index face = add_face(builder, count, loop);
    builder->link[face] = (pdwg_face_link){*first, hash};
    *first = face;
    *side = -1;
    return face;
}

static bool repeats(const pdwg_builder *builder, pdwg_index cell)
{
    const pdwg_outline *outline = &builder->outline;
    int count = outline->vertex_count;
    if (cell == builder->mesh->cell_count || pdwg_cell_vertex_count(builder->mesh, cell) != count)
        return false;
    for (int i = 0; i < count; i++)
        if (pdwg_position(count, pdwg_cell_vertices(builder->mesh, cell), outline->vertex[i]) < 0)
            return false;
    return true;
}

/* The outlined cell wants a side of the face that is taken, or already has the other side. */
static pdwg_status refuse_clash(const pdwg_builder *builder, pdwg_index face, int side)
{
    const pdwg_mesh *mesh = builder->mesh;
    const pdwg_index *cells = mesh->face_cell + 2 * (int64_t)face;
    pdwg_vertices_string place = pdwg_vertices_text(builder, pdwg_face_vertex_count(mesh, face),
                                                    pdwg_face_vertices(mesh, face));
    if (cells[0] == mesh->cell_count || cells[1] == mesh->cell_count)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH,
                              "touches itself: it has the face with %s twice", place.text);
    if (repeats(builder, cells[side]))
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH, "repeats cell %lld, so the two overlap",
                              pdwg_cell_label(builder, cells[side]));
    if (cells[1] >= 0)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH,
                              "overlaps another: three cells share the face with %s; the others "
                              "are %lld and %lld",
                              place.text, pdwg_cell_label(builder, cells[0]),
                              pdwg_cell_label(builder, cells[1]));
    return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH,
                          "overlaps cell %lld: the mesh is folded, with both on the same side of "
                          "the face with %s",
                          pdwg_cell_label(builder, cells[0]), place.text);
}

pdwg_status pdwg_join_cell(pdwg_builder *builder, bool *repeated)
{
    pdwg_mesh *mesh = builder->mesh;
    const pdwg_face_list *faces = &builder->outline.faces;
    pdwg_index cell = mesh->cell_count;
    int64_t start = mesh->cell_face_start[cell];
    int64_t corners = mesh->face_vertex_start[mesh->face_count];
    PDWG_TRY(reserve_faces(builder, (int64_t)mesh->face_count + faces->count,
                           corners + faces->start[faces->count]));
    PDWG_TRY(PDWG_GROW(builder, cell_face, start + faces->count, 1));
    *repeated = false;
    for (int f = 0; f < faces->count; f++) {
        int side, count = faces->start[f + 1] - faces->start[f];
        const pdwg_index *loop = faces->corner + faces->start[f];
        pdwg_index face = count == 2 ? find_face(builder, 2, loop, &side)
                                     : find_face(builder, count, loop, &side);
        pdwg_index *cells = mesh->face_cell + 2 * (int64_t)face;
        mesh->cell_face[start + f] = face;
        if (side < 0) {
            if (count > 3)
                PDWG_TRY(pdwg_tile_face(builder, face));
        } else if (cells[side] < 0 && cells[0] != cell) {
            cells[side] = cell;
        } else {
            *repeated = f == 0 && builder->sources && repeats(builder, cells[side]);
            if (*repeated && builder->input->regions)
                pdwg_note_hidden(&builder->hidden_region, builder->input->regions[builder->source],
                                 mesh->region[cells[side]]);
            return *repeated ? PDWG_OK : refuse_clash(builder, face, side);
        }
    }
    mesh->cell_face_start[cell + 1] = (pdwg_index)(start + faces->count);
    return PDWG_OK;
}

typedef struct {
    pdwg_index *facet_of; /* for each vertex, 1 + the latest facet that lists it */
    bool *tagged;         /* for each face */
    int inner_tag;        /* the first, other than 0, that fell on an inner face */
} tagging;

/* Tags each face that has only the facet's vertices, or with `whole` all of them, and returns
 * whether there was one. */
static bool tag_facet(pdwg_builder *builder, tagging *state, pdwg_index facet, bool whole)
{
    const pdwg_mesh_input *input = builder->input;
    const pdwg_index *offsets = input->facet_offsets;
    pdwg_mesh *mesh = builder->mesh;
    int count = offsets ? offsets[facet + 1] - offsets[facet] : mesh->dimension;
    const pdwg_index *listed = input->facets + (offsets ? offsets[facet] : (int64_t)count * facet);
    for (int i = 0; i < count; i++) {
        if (listed[i] < 0 || listed[i] >= input->vertex_count)
            return false;
        state->facet_of[listed[i]] = facet + 1;
    }
    pdwg_index centre = count == 4 ? pdwg_find_centre(builder, listed) : -1;
    if (centre >= 0)
        state->facet_of[centre] = facet + 1;
    bool found = false;
    for (int i = 0; i < count; i++)
        for (pdwg_index f = builder->first_face[listed[i]]; f >= 0; f = builder->link[f].next) {
            bool within = !whole || pdwg_face_vertex_count(mesh, f) == count;
            for (int j = 0; j < pdwg_face_vertex_count(mesh, f) && within; j++)
                within = state->facet_of[pdwg_face_vertices(mesh, f)[j]] == facet + 1;
            if (within && pdwg_face_on_boundary(mesh, f) && !state->tagged[f]) {
                mesh->boundary[f] = input->facet_tags[facet];
                state->tagged[f] = true;
            }
            if (within && pdwg_face_on_boundary(mesh, f))
                pdwg_note_hidden(&builder->hidden_boundary, input->facet_tags[facet],
                                 mesh->boundary[f]);
            if (within && !pdwg_face_on_boundary(mesh, f) && !state->inner_tag)
                state->inner_tag = input->facet_tags[facet];
            found |= within;
        }
    return found;
}

pdwg_status pdwg_tag_faces(pdwg_builder *builder)
{
    const pdwg_mesh_input *input = builder->input;
    if (input->facet_count <= 0)
        return PDWG_OK;
    tagging state = {0};
    PDWG_ARRAY(&builder->scratch, state.facet_of, builder->mesh->vertex_count);
    PDWG_ARRAY(&builder->scratch, state.tagged, builder->mesh->face_count);
    PDWG_TRY_ARENA(&builder->scratch);
    pdwg_index strays = 0, first_stray = 0;
    /* Pieces come second, since the face in a facet's notch also has only the facet's vertices. */
    for (pdwg_index facet = 0; facet < input->facet_count; facet++)
        if (!tag_facet(builder, &state, facet, true) && !tag_facet(builder, &state, facet, false) &&
            strays++ == 0)
            first_stray = facet;
    if (state.inner_tag)
        PDWG_TRY(pdwg_warn("tags on inner faces, such as tag %d, are ignored: only the boundary "
                           "takes conditions",
                           state.inner_tag));
    if (strays == 0)
        return PDWG_OK;
    return pdwg_warn("ignored %d tagged %s%s matching no face of any cell; the first has tag %d",
                     strays, input->dimension == 2 ? "line" : "facet", strays == 1 ? "" : "s",
                     input->facet_tags[first_stray]);
}
