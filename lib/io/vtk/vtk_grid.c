/* From VTK's cell types to polygons and polyhedra. */
#include "io/vtk/vtk_grid.h"

#include <string.h>

const char *const pdwg_vtk_role_names[] = {"connectivity",
                                           "offsets",
                                           "types",
                                           "faces",
                                           "faceoffsets",
                                           "face_connectivity",
                                           "face_offsets",
                                           "polyhedron_to_faces",
                                           "polyhedron_offsets",
                                           "points",
                                           "tags",
                                           "boundary tags"};

typedef enum {
    UNKNOWN = 0,
    IGNORED,
    CORNERS_FIRST,
    GRID_ORDER,   /* a pixel or voxel: x runs fastest */
    CHAIN,        /* each run of dimension + 1 points is a simplex */
    POLYGON,      /* all the points are corners */
    HALF_CORNERS, /* a quadratic polygon */
    PRISM,        /* around the bottom, then around the top */
    POLYHEDRON
} layout;

typedef struct {
    layout layout;
    int dimension;
    int corners; /* or the least number of points */
    int points;  /* 0 if it varies */
} cell_type;

/* clang-format off */
static const cell_type cell_types[] = {
    [0] = {IGNORED, 0, 0, 0},         [1] = {IGNORED, 0, 0, 0},         [2] = {IGNORED, 0, 0, 0},
    [3] = {CORNERS_FIRST, 1, 2, 2},   [4] = {CHAIN, 1, 0, 0},           [5] = {POLYGON, 2, 3, 3},
    [6] = {CHAIN, 2, 3, 0},           [7] = {POLYGON, 2, 3, 0},         [8] = {GRID_ORDER, 2, 4, 4},
    [9] = {POLYGON, 2, 4, 4},         [10] = {CORNERS_FIRST, 3, 4, 4},  [11] = {GRID_ORDER, 3, 8, 8},
    [12] = {CORNERS_FIRST, 3, 8, 8},  [13] = {CORNERS_FIRST, 3, 6, 6},
    [14] = {CORNERS_FIRST, 3, 5, 5},  [15] = {PRISM, 3, 10, 10},        [16] = {PRISM, 3, 12, 12},
    /* Quadratic and cubic */
    [21] = {CORNERS_FIRST, 1, 2, 3},  [22] = {CORNERS_FIRST, 2, 3, 6},
    [23] = {CORNERS_FIRST, 2, 4, 8},  [24] = {CORNERS_FIRST, 3, 4, 10},
    [25] = {CORNERS_FIRST, 3, 8, 20}, [26] = {CORNERS_FIRST, 3, 6, 15},
    [27] = {CORNERS_FIRST, 3, 5, 13}, [28] = {CORNERS_FIRST, 2, 4, 9},
    [29] = {CORNERS_FIRST, 3, 8, 27}, [30] = {CORNERS_FIRST, 2, 4, 6},
    [31] = {CORNERS_FIRST, 3, 6, 12}, [32] = {CORNERS_FIRST, 3, 6, 18},
    [33] = {CORNERS_FIRST, 3, 8, 24}, [34] = {CORNERS_FIRST, 2, 3, 7},
    [35] = {CORNERS_FIRST, 1, 2, 4},  [36] = {HALF_CORNERS, 2, 6, 0},
    [37] = {CORNERS_FIRST, 3, 5, 19}, [42] = {POLYHEDRON, 3, 0, 0},
    /* Lagrange */
    [68] = {CORNERS_FIRST, 1, 2, 0},  [69] = {CORNERS_FIRST, 2, 3, 0},
    [70] = {CORNERS_FIRST, 2, 4, 0},  [71] = {CORNERS_FIRST, 3, 4, 0},
    [72] = {CORNERS_FIRST, 3, 8, 0},  [73] = {CORNERS_FIRST, 3, 6, 0},
    [74] = {CORNERS_FIRST, 3, 5, 0},
    /* Bezier */
    [75] = {CORNERS_FIRST, 1, 2, 0},  [76] = {CORNERS_FIRST, 2, 3, 0},
    [77] = {CORNERS_FIRST, 2, 4, 0},  [78] = {CORNERS_FIRST, 3, 4, 0},
    [79] = {CORNERS_FIRST, 3, 8, 0},  [80] = {CORNERS_FIRST, 3, 6, 0},
    [81] = {CORNERS_FIRST, 3, 5, 0},
};
/* clang-format on */

typedef struct {
    const double *items;
    int64_t count;
} span;

/* The walk over a grid's cells. */
typedef struct {
    const pdwg_vtk_grid *grid;
    pdwg_raw_mesh *raw;
    int64_t first_point;
    int mesh_dimension;
    int64_t stream_end;  /* of the latest polyhedron in the face streams */
    int64_t face_credit; /* how many more points the shared faces may give */
    int64_t cell, label; /* of the cell at hand */
    int dimension;
} walk;

#define CELL_FAIL(at, format, ...)                                                                 \
    PDWG_FAIL(PDWG_ERROR_FORMAT, "cell %" PRId64 ": " format, (at)->label, __VA_ARGS__)

static pdwg_status whole(const walk *at, const char *what, double value, int64_t low, int64_t high,
                         int64_t *result)
{
    if (!(value >= (double)low && value <= (double)high) || value != (double)(int64_t)value)
        return CELL_FAIL(at, "expected %s from %" PRId64 " to %" PRId64 ", found %.17g", what, low,
                         high, value);
    *result = (int64_t)value;
    return PDWG_OK;
}

/* Item `index` of a list, from `begin` up to its offset. The offsets follow their list's role. */
static pdwg_status item_from(const walk *at, pdwg_vtk_role list, int64_t index, double begin,
                             span *item)
{
    const pdwg_numbers *entries = &at->grid->arrays[list], *ends = entries + 1;
    if (index >= ends->count || !entries->items)
        return CELL_FAIL(at, "array `%s` is missing or too short",
                         pdwg_vtk_role_names[entries->items ? list + 1 : list]);
    int64_t first, end;
    PDWG_TRY(whole(at, "an offset", begin, 0, entries->count, &first));
    PDWG_TRY(whole(at, "an offset", ends->items[index], first, entries->count, &end));
    *item = (span){entries->items + first, end - first};
    return PDWG_OK;
}

static pdwg_status item_of(const walk *at, pdwg_vtk_role list, int64_t index, span *item)
{
    const pdwg_numbers *ends = &at->grid->arrays[list + 1];
    return item_from(at, list, index, index && index < ends->count ? ends->items[index - 1] : 0,
                     item);
}

static pdwg_status push_points(walk *at, const double *points, int64_t count)
{
    for (int64_t i = 0, point; i < count; i++) {
        PDWG_TRY(whole(at, "a point number", points[i], 0, at->grid->point_count - 1, &point));
        PDWG_TRY(pdwg_raw_mesh_push(at->raw, at->dimension, at->first_point + point));
    }
    return PDWG_OK;
}

static pdwg_status push_count(walk *at, const char *what, double count, int least, int most)
{
    int64_t checked;
    if (count > most)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "cell %" PRId64 ": %s is %.17g, and the limit is %d",
                         at->label, what, count, most);
    PDWG_TRY(whole(at, what, count, least, most, &checked));
    return pdwg_raw_mesh_push(at->raw, 3, -checked);
}

static pdwg_status push_face_count(walk *at, double count)
{
    return push_count(at, "the number of faces", count, 4, PDWG_MAX_CELL_FACES);
}

static pdwg_status push_face(walk *at, const double *points, double count)
{
    PDWG_TRY(push_count(at, "a face's number of points", count, 3, PDWG_MAX_CELL_VERTICES));
    return push_points(at, points, (int64_t)count);
}

static pdwg_status push_face_stream(walk *at, span stream)
{
    const double *next = stream.items, *end = next + stream.count;
    PDWG_TRY(push_face_count(at, next < end ? *next : 0));
    int64_t faces = (int64_t)*next++;
    for (; faces && next < end && *next < (double)(end - next); faces--) {
        PDWG_TRY(push_face(at, next + 1, *next));
        next += 1 + (int64_t)*next;
    }
    if (faces || next < end)
        return CELL_FAIL(at, "the polyhedron's faces do not fill its %" PRId64 " entries exactly",
                         stream.count);
    return PDWG_OK;
}

static pdwg_status push_shared_faces(walk *at)
{
    span faces, points;
    int64_t face, last = at->grid->arrays[PDWG_VTK_FACE_OFFSETS].count - 1;
    PDWG_TRY(item_of(at, PDWG_VTK_CELL_FACES, at->cell, &faces));
    PDWG_TRY(push_face_count(at, (double)faces.count));
    for (int64_t i = 0; i < faces.count; i++) {
        PDWG_TRY(whole(at, "a face number", faces.items[i], 0, last, &face));
        PDWG_TRY(item_of(at, PDWG_VTK_FACE_POINTS, face, &points));
        at->face_credit -= points.count;
        if (at->face_credit < 0)
            return CELL_FAIL(at, "faces such as %" PRId64 " belong to more than two cells", face);
        PDWG_TRY(push_face(at, points.items, (double)points.count));
    }
    return PDWG_OK;
}

static pdwg_status push_polyhedron(walk *at, span entries)
{
    if (at->grid->arrays[PDWG_VTK_CELL_FACES].count)
        return push_shared_faces(at);
    if (!at->grid->legacy) {
        PDWG_TRY(item_from(at, PDWG_VTK_FACE_STREAMS, at->cell, (double)at->stream_end, &entries));
        at->stream_end += entries.count;
    }
    return push_face_stream(at, entries);
}

static pdwg_status push_prism(walk *at, const double *bottom, int sides)
{
    const double *top = bottom + sides;
    PDWG_TRY(push_face_count(at, sides + 2));
    PDWG_TRY(push_face(at, bottom, sides));
    PDWG_TRY(push_face(at, top, sides));
    for (int i = 0, j = 1; i < sides; i++, j = (i + 1) % sides)
        PDWG_TRY(push_face(at, (const double[]){bottom[i], bottom[j], top[j], top[i]}, 4));
    return PDWG_OK;
}

/* Keeps the nodes of a cell that has more than its corners, if they are wanted. */
static pdwg_status push_nodes(walk *at, const cell_type *type, span entries)
{
    pdwg_raw_mesh *raw = at->raw;
    ptrdiff_t number = type - cell_types;
    raw->curved = true;
    if (!raw->wants_curved || at->dimension < at->mesh_dimension)
        return PDWG_OK;
    bool mixed_order = number == 30 || number == 31 || number == 33;
    if (mixed_order || number >= 74 || entries.count > INT16_MAX)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "cell %" PRId64
                         ": the curved boundary is not read from VTK cell type %td; "
                         "save quadratic or Lagrange cells",
                         at->label, number);
    /* The biquadratic triangle and the triquadratic pyramid are read without their bubbles. */
    int count = number == 34 ? 6 : number == 37 ? 13 : (int)entries.count;
    for (int64_t i = 0, point; i < count; i++) {
        PDWG_TRY(
            whole(at, "a point number", entries.items[i], 0, at->grid->point_count - 1, &point));
        PDWG_TRY(PDWG_APPEND(raw->nodes, (pdwg_index)(at->first_point + point)));
    }
    raw->node_order = PDWG_VTK_NODES;
    bool complete = number == 28 || number == 29 || number == 32 || number >= 69;
    return pdwg_raw_mesh_note_nodes(raw, at->dimension, count, complete);
}

static pdwg_status push_cell(walk *at, const cell_type *type, span entries)
{
    const double *p = entries.items;
    switch (type->layout) {
    case GRID_ORDER:
        for (; p < entries.items + entries.count; p += 4)
            PDWG_TRY(push_points(at, (const double[]){p[0], p[1], p[3], p[2]}, 4));
        return PDWG_OK;
    case POLYGON:
        return push_points(at, p, entries.count);
    case HALF_CORNERS:
        PDWG_TRY(push_nodes(at, type, entries));
        return push_points(at, p, entries.count / 2);
    case PRISM:
        return push_prism(at, p, type->corners / 2);
    case POLYHEDRON:
        return push_polyhedron(at, entries);
    default:
        if (entries.count > type->corners)
            PDWG_TRY(push_nodes(at, type, entries));
        return push_points(at, p, type->corners);
    }
}

static pdwg_status close_cell(walk *at)
{
    const pdwg_numbers *tags = &at->grid->arrays[PDWG_VTK_BOUNDARY_TAGS];
    if (at->dimension == at->mesh_dimension || !tags->count)
        tags = &at->grid->arrays[PDWG_VTK_TAGS];
    int tag = tags->count ? (int)tags->items[at->cell] : 0;
    return pdwg_raw_mesh_close(at->raw, at->dimension, at->label, tag);
}

static pdwg_status add_chain(walk *at, span entries)
{
    int last = at->dimension;
    for (int64_t i = 0; i + last < entries.count; i++) {
        const double *p = entries.items + i;
        /* A strip turns a corner by repeating a point. */
        if (p[0] == p[1] || p[0] == p[last] || p[last - 1] == p[last])
            continue;
        PDWG_TRY(push_points(at, p, last + 1));
        PDWG_TRY(close_cell(at));
    }
    return PDWG_OK;
}

static pdwg_status type_of(const walk *at, const cell_type **type)
{
    int64_t number;
    PDWG_TRY(whole(at, "a cell type", at->grid->arrays[PDWG_VTK_TYPES].items[at->cell], 0,
                   UINT8_MAX, &number));
    if (number >= PDWG_COUNT(cell_types) || cell_types[number].layout == UNKNOWN)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "cell %" PRId64 ": VTK cell type %" PRId64 " is not read; in ParaView, "
                         "apply Tetrahedralize and save the result",
                         at->label, number);
    *type = &cell_types[number];
    return PDWG_OK;
}

static pdwg_status find_dimension(walk *at)
{
    const cell_type *type;
    PDWG_TRY(type_of(at, &type));
    if (type->dimension > at->mesh_dimension)
        at->mesh_dimension = type->dimension;
    return PDWG_OK;
}

static pdwg_status add_cell(walk *at)
{
    const cell_type *type;
    span entries = {NULL, 0};
    PDWG_TRY(pdwg_progress_at("reading the cells", at->cell, at->grid->cell_count));
    PDWG_TRY(type_of(at, &type));
    if (type->layout == IGNORED)
        return PDWG_OK;
    PDWG_TRY(item_of(at, PDWG_VTK_CONNECTIVITY, at->cell, &entries));
    if (entries.count < type->corners || (type->points && entries.count != type->points))
        return CELL_FAIL(at, "it has %" PRId64 " points, but VTK cell type %td needs %s%d",
                         entries.count, type - cell_types, type->points ? "" : "at least ",
                         type->points ? type->points : type->corners);
    at->dimension = type->dimension;
    if (type->layout == CHAIN)
        return add_chain(at, entries);
    PDWG_TRY(push_cell(at, type, entries));
    return close_cell(at);
}

static pdwg_status for_each_cell(walk *at, int64_t first_cell, pdwg_status (*visit)(walk *))
{
    for (at->cell = 0; at->cell < at->grid->cell_count; at->cell++) {
        at->label = first_cell + at->cell;
        PDWG_TRY(visit(at));
    }
    return PDWG_OK;
}

static pdwg_status check_length(const pdwg_vtk_grid *grid, pdwg_vtk_role role, int64_t expected)
{
    if (grid->arrays[role].count == expected)
        return PDWG_OK;
    return PDWG_FAIL(PDWG_ERROR_FORMAT,
                     "array `%s` has %" PRId64 " values, but %" PRId64 " points and %" PRId64
                     " cells need %" PRId64 "; correct the counts or save the file again",
                     pdwg_vtk_role_names[role], grid->arrays[role].count, grid->point_count,
                     grid->cell_count, expected);
}

static pdwg_status add_points(const pdwg_vtk_grid *grid, pdwg_raw_mesh *raw)
{
    for (int64_t p = 0; p < grid->point_count; p++) {
        double x[3] = {0};
        memcpy(x, grid->arrays[PDWG_VTK_POINTS].items + p * grid->components,
               (size_t)grid->components * sizeof *x);
        PDWG_TRY(pdwg_raw_mesh_add_point(raw, raw->point_labels.count, x));
    }
    return PDWG_APPEND(raw->piece_ends, raw->point_labels.count);
}

pdwg_status pdwg_vtk_add_grid(pdwg_vtk_grid *grid, int64_t first_cell, pdwg_raw_mesh *raw)
{
    PDWG_TRY(check_length(grid, PDWG_VTK_POINTS, grid->point_count * grid->components));
    PDWG_TRY(check_length(grid, PDWG_VTK_OFFSETS, grid->cell_count));
    PDWG_TRY(check_length(grid, PDWG_VTK_TYPES, grid->cell_count));
    PDWG_TRY(pdwg_vtk_check_tags(grid, first_cell, raw->tag_array));
    walk at = {.grid = grid,
               .raw = raw,
               .first_point = raw->point_labels.count,
               .mesh_dimension = raw->elements[3].tags.count ? 3 : 2,
               .face_credit = 4 * grid->arrays[PDWG_VTK_FACE_POINTS].count};
    PDWG_TRY(add_points(grid, raw));
    PDWG_TRY(for_each_cell(&at, first_cell, find_dimension));
    return for_each_cell(&at, first_cell, add_cell);
}

void pdwg_vtk_grid_free(pdwg_vtk_grid *grid)
{
    for (int role = 0; role < PDWG_VTK_ROLE_COUNT; role++)
        pdwg_free(grid->arrays[role].items);
}
