/* What the stages of pdwg_mesh_build share. Each cell in turn is outlined, joined to its neighbours
 * and tiled; then the faces are measured and tagged, and the boundary is checked. */
#ifndef PDWG_MESH_BUILDER_H
#define PDWG_MESH_BUILDER_H

#include "mesh/build.h"
#include "mesh/builder/polygon.h"

/* The most vertices that the faces of one cell may list between them. */
#define PDWG_MAX_CORNERS (8 * PDWG_MAX_CELL_FACES)

/* Inlined always, so that a constant dimension or count unrolls its loops. */
#define PDWG_SPECIALISED inline __attribute__((always_inline))

/* Face f runs from corner[start[f]] up to corner[start[f + 1]]. */
typedef struct {
    int count;
    int start[PDWG_MAX_CELL_FACES + 1];
    pdwg_index corner[PDWG_MAX_CORNERS];
} pdwg_face_list;

/* One cell, with flat faces that turn outwards. */
typedef struct {
    pdwg_shape shape;
    double measure;
    double rounding; /* how much of the measure the rounding of coordinates could account for */
    double bulge;    /* how much of it comes from the diagonals of warped quadrilaterals */
    int vertex_count;
    pdwg_index vertex[PDWG_MAX_CELL_VERTICES];
    pdwg_face_list faces;
} pdwg_outline;

typedef struct {
    pdwg_index next;
    uint32_t hash;
} pdwg_face_link;

/* The first tag to be lost because a cell or face had one already. */
typedef struct {
    int lost, kept; /* equal if there is none */
} pdwg_hidden_tag;

static inline void pdwg_note_hidden(pdwg_hidden_tag *hidden, int lost, int kept)
{
    if (hidden->lost == hidden->kept && lost != 0)
        *hidden = (pdwg_hidden_tag){lost, kept};
}

typedef struct {
    const pdwg_mesh_input *input;
    pdwg_mesh *mesh; /* its counts of cells and faces are those added so far */
    pdwg_arena scratch;
    pdwg_index source;   /* the input's cell that is being added */
    pdwg_index *sources; /* of each cell of the mesh; NULL if none can be dropped */

    /* A face is filed under its least used vertex, which keeps every chain short. */
    uint32_t *uses;
    pdwg_index *first_face;
    pdwg_face_link *link;

    pdwg_hidden_tag hidden_region, hidden_boundary;

    pdwg_warp_split warp_split;
    pdwg_index vertex_room;  /* the input's vertices, and as many centres as there could be */
    pdwg_index *next_centre; /* chains each centre to its lowest corner; 0 ends a chain */
    struct {
        bool seen, thin_cell, spoilt_cell;
        double excess; /* of the mesh's volume */
    } warp;

    int *slot; /* for each vertex, where it may stand in outline.vertex */
    pdwg_index extra_point_count;
    struct {
        int64_t cell_vertex, cell_face, cell_tile, extra_point;
        int64_t face_vertex_start, face_vertex, face_cell, face_tile, link;
    } capacity;

    pdwg_outline outline;
    pdwg_face_list unsplit;
    pdwg_polygon polygon;
} pdwg_builder;

/* input.c */
pdwg_status pdwg_check_input(const pdwg_mesh_input *input);
long long pdwg_vertex_label(const pdwg_builder *builder, pdwg_index vertex);
long long pdwg_cell_label(const pdwg_builder *builder, pdwg_index cell);

/* Set the message to "cell N", for the cell that is being added, followed by the complaint. */
void pdwg_blame_cell(const pdwg_builder *builder, const char *format, ...) PDWG_PRINTF(2);
#define PDWG_FAIL_CELL(builder, status, ...) (pdwg_blame_cell(builder, __VA_ARGS__), (status))

/* "vertices 3, 7, 8 near (x, y, z)" for a message. */
typedef struct {
    char text[240];
} pdwg_vertices_string;
pdwg_vertices_string pdwg_vertices_text(const pdwg_builder *builder, int count,
                                        const pdwg_index *vertices);

/* outline.c: fills builder->outline from the input's cell builder->source. */
pdwg_status pdwg_outline_cell(pdwg_builder *builder);

/* Append the vertex to the outline's, if it is not among them. The second is for one that the input
 * names, and checks its range. */
pdwg_status pdwg_outline_include(pdwg_builder *builder, pdwg_index vertex);
pdwg_status pdwg_outline_add_vertex(pdwg_builder *builder, pdwg_index vertex);

/* Copies a loop of vertices without those that repeat the one before, and adds them likewise. */
pdwg_status pdwg_outline_add_loop(pdwg_builder *builder, int count, const pdwg_index *given,
                                  pdwg_index *loop, int *kept);

void pdwg_reverse_loop(int count, pdwg_index *loop);

/* polyhedron.c: gives the outline the flat faces of a cell in 3D, all turning in or all out. */
pdwg_status pdwg_outline_polyhedron(pdwg_builder *builder, int count, const pdwg_index *entries);

/* warp.c: keeps account of the volume that diagonals add, for each quadrilateral and then for the
 * cell that has been stored, and gives a verdict on the measured mesh. */
void pdwg_note_diagonal(pdwg_builder *builder, const pdwg_index *quad, const pdwg_index *triangles);
void pdwg_judge_cell(pdwg_builder *builder, pdwg_index cell);
bool pdwg_diagonals_spoil(const pdwg_builder *builder);

/* The vertex at the centre of a quadrilateral. The first gives -1 if there is none. */
pdwg_index pdwg_find_centre(const pdwg_builder *builder, const pdwg_index *quad);
pdwg_index pdwg_add_centre(pdwg_builder *builder, const pdwg_index *quad);

/* faces.c */
pdwg_status pdwg_prepare_faces(pdwg_builder *builder);
pdwg_status pdwg_join_cell(pdwg_builder *builder, bool *repeated);
pdwg_status pdwg_tag_faces(pdwg_builder *builder);

/* tiles.c: the newest face, and the cell that has just been joined. */
pdwg_status pdwg_tile_face(pdwg_builder *builder, pdwg_index face);
pdwg_status pdwg_tile_cell(pdwg_builder *builder, pdwg_index cell);

/* conformity.c */
pdwg_status pdwg_check_conformity(const pdwg_builder *builder);

/* Makes room in one of the mesh's growing arrays for items that a pdwg_index can still count. */
static inline pdwg_status pdwg_grow(void *array, int64_t *capacity, int64_t needed, size_t size)
{
    if (needed > INT32_MAX)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "the mesh is too large: its lists of vertices, faces or "
                                           "tiles overflow a 32-bit index");
    return needed <= *capacity ? PDWG_OK : pdwg_reserve(array, capacity, needed, size);
}

/* Room for `needed` items of `width` entries each in mesh->member. */
#define PDWG_GROW(builder, member, needed, width)                                                  \
    pdwg_grow(&(builder)->mesh->member, &(builder)->capacity.member, needed,                       \
              (size_t)(width) * sizeof *(builder)->mesh->member)

#endif
