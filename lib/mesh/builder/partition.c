#include "mesh/builder/partition.h"

#include <string.h>

/* Coordinates here run from 0 to 1 across a skew box that fits the cell, so that none is thin. */
typedef struct {
    double x[3];
    double key;   /* its height above the cutting plane */
    int size;     /* at a polygon's first point, the number of its points */
    int triangle; /* likewise, where the surface triangle that it was cut from starts */
} point;

/* Convex polygons, one after another, that turn outwards. */
typedef struct {
    point *points;
    int64_t count, capacity;
} soup;

/* A convex part of space, and the pieces of the cell's surface within it. */
typedef struct {
    soup walls, pieces;
} part;

typedef struct {
    double origin[3], normal[3];
    int triangle; /* of the surface, that lies in it */
} plane;

typedef struct {
    const double *frame[4];   /* vertices that span the cell, as a positive tetrahedron */
    double low[3], extent[3]; /* of the box, along the edges from frame[0] */
    double tolerance;         /* within which a point lies in a plane */
    soup surface, rim;
    part *waiting;
    int64_t waiting_count, waiting_capacity;
    pdwg_tile_sink *sink;
    void *context;
} partition;

static pdwg_status make_room(soup *polygons, int64_t more)
{
    return pdwg_reserve(&polygons->points, &polygons->capacity, polygons->count + more,
                        sizeof *polygons->points);
}

static void free_part(part *region)
{
    pdwg_free(region->walls.points);
    pdwg_free(region->pieces.points);
}

static void set_heights(soup *polygons, const plane *cut, double tolerance)
{
    for (int64_t i = 0; i < polygons->count; i++) {
        double offset[3];
        pdwg_subtract(3, polygons->points[i].x, cut->origin, offset);
        double height = pdwg_dot(3, offset, cut->normal);
        polygons->points[i].key = fabs(height) > tolerance ? height : 0;
    }
}

/* Working from the lower end gives both polygons of an edge the very same point. */
static point crossing(const point *a, const point *b)
{
    const point *below = a->key < 0 ? a : b, *above = a->key < 0 ? b : a;
    double share = below->key / (below->key - above->key);
    point between = {.key = 0};
    for (int k = 0; k < 3; k++)
        between.x[k] = below->x[k] + share * (above->x[k] - below->x[k]);
    return between;
}

/* Appends the polygons' parts on one side, +1 or -1, of the plane. Those in it are left out. */
static pdwg_status clip(const soup *polygons, int side, soup *kept)
{
    for (int64_t first = 0; first < polygons->count; first += polygons->points[first].size) {
        const point *polygon = polygons->points + first;
        PDWG_TRY(make_room(kept, 2 * (int64_t)polygon->size));
        point *clipped = kept->points + kept->count;
        int size = 0;
        bool reaches = false;
        for (int i = 0; i < polygon->size; i++) {
            const point *a = polygon + i, *b = polygon + (i + 1) % polygon->size;
            reaches |= side * a->key > 0;
            if (side * a->key >= 0)
                clipped[size++] = *a;
            if (a->key * b->key < 0)
                clipped[size++] = crossing(a, b);
        }
        if (reaches) {
            clipped->size = size;
            clipped->triangle = polygon->triangle;
            kept->count += size;
        }
    }
    return PDWG_OK;
}

/* `rim` holds edges as pairs of points. Finds one that starts at `from`, and ends at `to` if that
 * is given, and moves it to just past the end. */
static const point *take_edge(soup *rim, const point *from, const point *to)
{
    for (point *edge = rim->points; edge < rim->points + rim->count; edge += 2)
        if (pdwg_distance(3, edge[0].x, from->x) == 0 &&
            (!to || pdwg_distance(3, edge[1].x, to->x) == 0)) {
            point taken[] = {edge[0], edge[1]};
            rim->count -= 2;
            memmove(edge, rim->points + rim->count, sizeof taken);
            return memcpy(rim->points + rim->count, taken, sizeof taken);
        }
    return NULL;
}

/* Closes clipped walls by following their open edges. Unlike sorting the points by angle, this
 * leaves no gap when the plane is nearly that of a wall. */
static pdwg_status add_cap(soup *walls, soup *rim)
{
    rim->count = 0;
    PDWG_TRY(make_room(rim, 2 * walls->count));
    for (int64_t first = 0; first < walls->count; first += walls->points[first].size) {
        const point *wall = walls->points + first;
        for (int i = 0; i < wall->size; i++) {
            const point *a = wall + i, *b = wall + (i + 1) % wall->size;
            if (a->key == 0 && b->key == 0 && !take_edge(rim, a, b)) {
                rim->points[rim->count++] = *b;
                rim->points[rim->count++] = *a;
            }
        }
    }
    PDWG_TRY(make_room(walls, rim->count / 2));
    while (rim->count > 0) {
        point *cap = walls->points + walls->count, at = rim->points[0];
        for (const point *edge; (edge = take_edge(rim, &at, NULL));)
            at = walls->points[walls->count++] = edge[1];
        cap->size = (int)(walls->points + walls->count - cap);
    }
    return PDWG_OK;
}

static void to_space(const partition *state, const double *local, double *x)
{
    for (int k = 0; k < 3; k++) {
        double offset = 0;
        for (int j = 0; j < 3; j++)
            offset += (state->low[j] + state->extent[j] * local[j]) *
                      (state->frame[j + 1][k] - state->frame[0][k]);
        x[k] = state->frame[0][k] + offset;
    }
}

static double along_edge(const partition *state, int edge, const double *x)
{
    const double *corner[] = {state->frame[0], state->frame[1], state->frame[2], state->frame[3]};
    corner[edge + 1] = x;
    return pdwg_signed_measure(3, corner) / pdwg_signed_measure(3, state->frame);
}

static pdwg_status emit(const partition *state, const point *const corners[4])
{
    double volume = pdwg_signed_volume(corners[0]->x, corners[1]->x, corners[2]->x, corners[3]->x);
    if (volume < DBL_EPSILON)
        return PDWG_OK;
    double tile[4][3];
    for (int i = 0; i < 4; i++)
        to_space(state, corners[i]->x, tile[i]);
    return state->sink(state->context, (const double(*)[3])tile);
}

/* Joins the first point of a convex part to all its walls. */
static pdwg_status fill(const partition *state, const soup *walls)
{
    for (int64_t first = 0; first < walls->count; first += walls->points[first].size) {
        const point *wall = walls->points + first;
        for (int i = 2; i < wall->size; i++)
            PDWG_TRY(emit(state, (const point *[]){walls->points, wall, wall + i - 1, wall + i}));
    }
    return PDWG_OK;
}

/* The plane of the largest piece, whose direction is the surest. */
static plane choose_plane(const partition *state, const soup *pieces)
{
    double largest = -1;
    const point *best = pieces->points;
    for (int64_t first = 0; first < pieces->count; first += pieces->points[first].size) {
        const point *piece = pieces->points + first;
        double size = 0, area[3];
        for (int i = 2; i < piece->size; i++) {
            pdwg_triangle_area(piece->x, piece[i - 1].x, piece[i].x, area);
            size += sqrt(pdwg_dot(3, area, area));
        }
        if (size > largest) {
            largest = size;
            best = piece;
        }
    }
    const point *triangle = state->surface.points + best->triangle;
    plane cut = {.triangle = best->triangle};
    memcpy(cut.origin, triangle->x, sizeof cut.origin);
    pdwg_triangle_area(triangle[0].x, triangle[1].x, triangle[2].x, cut.normal);
    pdwg_normalise(cut.normal);
    return cut;
}

/* An empty part on top of those that wait. */
static pdwg_status push_part(partition *state, part **pushed)
{
    PDWG_TRY(pdwg_reserve(&state->waiting, &state->waiting_capacity, state->waiting_count + 1,
                          sizeof *state->waiting));
    *pushed = state->waiting + state->waiting_count++;
    memset(*pushed, 0, sizeof **pushed);
    return PDWG_OK;
}

/* A half with no surface left in it is all inside the cell if it lies behind the cut, and all
 * outside otherwise. */
static pdwg_status split(partition *state, part *whole)
{
    plane cut = choose_plane(state, &whole->pieces);
    set_heights(&whole->pieces, &cut, state->tolerance);
    set_heights(&whole->walls, &cut, state->tolerance);
    /* Whatever round-off says, the cut uses up its own triangle, so that the splitting ends. */
    point *end = whole->pieces.points + whole->pieces.count;
    for (point *piece = whole->pieces.points; piece < end; piece += piece->size)
        for (int i = 0; i < piece->size && piece->triangle == cut.triangle; i++)
            piece[i].key = 0;
    for (int side = -1; side <= 1; side += 2) {
        part *half;
        PDWG_TRY(push_part(state, &half));
        PDWG_TRY(clip(&whole->pieces, side, &half->pieces));
        if (side > 0 && half->pieces.count == 0)
            break;
        PDWG_TRY(clip(&whole->walls, side, &half->walls));
        if (half->walls.count > 0)
            PDWG_TRY(add_cap(&half->walls, &state->rim));
    }
    return PDWG_OK;
}

/* The length, area or volume of the frame's first `count` vertices together with x. */
static double span(const double *const *frame, int count, const double *x)
{
    if (count == 1)
        return pdwg_distance(3, frame[0], x);
    if (count == 3)
        return fabs(pdwg_signed_volume(frame[0], frame[1], frame[2], x));
    double area[3];
    pdwg_triangle_area(frame[0], frame[1], x, area);
    return pdwg_normalise(area);
}

static void find_frame(const double **frame, const pdwg_mesh *mesh, pdwg_index cell)
{
    const pdwg_index *vertices = pdwg_cell_vertices(mesh, cell);
    frame[0] = pdwg_vertex_at(mesh, vertices[0]);
    for (int count = 1; count < 4; count++) {
        frame[count] = frame[0];
        for (int i = 1; i < pdwg_cell_vertex_count(mesh, cell); i++) {
            const double *x = pdwg_vertex_at(mesh, vertices[i]);
            if (span(frame, count, x) > span(frame, count, frame[count]))
                frame[count] = x;
        }
    }
    if (pdwg_signed_measure(3, frame) < 0) {
        const double *swapped = frame[2];
        frame[2] = frame[3];
        frame[3] = swapped;
    }
}

static void find_bounds(partition *state, const pdwg_mesh *mesh, pdwg_index cell)
{
    for (int k = 0; k < 3; k++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < pdwg_cell_vertex_count(mesh, cell); i++) {
            double x =
                along_edge(state, k, pdwg_vertex_at(mesh, pdwg_cell_vertices(mesh, cell)[i]));
            low = PDWG_MIN(low, x);
            high = PDWG_MAX(high, x);
        }
        state->low[k] = low;
        state->extent[k] = high - low;
    }
}

static pdwg_status add_face(partition *state, const pdwg_mesh *mesh, pdwg_index face, bool outward)
{
    soup *surface = &state->surface;
    for (int t = 0; t < pdwg_face_tile_count(mesh, face); t++) {
        PDWG_TRY(make_room(surface, 3));
        const pdwg_index *vertices = pdwg_face_tile_vertices(mesh, face, t);
        int triangle = (int)surface->count;
        for (int i = 0; i < 3; i++) {
            point *corner = surface->points + surface->count++;
            const double *x = pdwg_vertex_at(mesh, vertices[outward ? i : 2 - i]);
            *corner = (point){.size = 3, .triangle = triangle, .key = 1};
            for (int k = 0; k < 3; k++)
                corner->x[k] = (along_edge(state, k, x) - state->low[k]) / state->extent[k];
        }
    }
    return PDWG_OK;
}

static pdwg_status add_unit_cube(soup *walls)
{
    PDWG_TRY(make_room(walls, 24));
    for (int i = 0; i < 24; i++) {
        int axis = i / 8, side = i / 4 % 2;
        point *corner = walls->points + walls->count++;
        *corner = (point){.size = 4};
        corner->x[axis] = side;
        corner->x[(axis + 2 - side) % 3] = i % 4 == 1 || i % 4 == 2;
        corner->x[(axis + 1 + side) % 3] = i % 4 >= 2;
    }
    return PDWG_OK;
}

static pdwg_status run(partition *state, const pdwg_mesh *mesh, pdwg_index cell)
{
    find_frame(state->frame, mesh, cell);
    find_bounds(state, mesh, cell);
    for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++) {
        pdwg_index face = mesh->cell_face[i];
        PDWG_TRY(add_face(state, mesh, face, mesh->face_cell[2 * (int64_t)face] == cell));
    }
    part *box;
    PDWG_TRY(push_part(state, &box));
    PDWG_TRY(add_unit_cube(&box->walls));
    PDWG_TRY(clip(&state->surface, 1, &box->pieces)); /* a copy, since every key is 1 */
    pdwg_status status = PDWG_OK;
    while (state->waiting_count > 0 && status == PDWG_OK) {
        part next = state->waiting[--state->waiting_count];
        status =
            next.pieces.count && next.walls.count ? split(state, &next) : fill(state, &next.walls);
        free_part(&next);
    }
    return status;
}

pdwg_status pdwg_partition_cell(const pdwg_mesh *mesh, pdwg_index cell, double rounding,
                                pdwg_tile_sink *sink, void *context)
{
    partition state = {.tolerance = 1e-13 + rounding, .sink = sink, .context = context};
    pdwg_status status = run(&state, mesh, cell);
    for (int64_t i = 0; i < state.waiting_count; i++)
        free_part(state.waiting + i);
    pdwg_free(state.waiting);
    pdwg_free(state.surface.points);
    pdwg_free(state.rim.points);
    return status;
}
