#include "adapt/cutter.h"

#include "adapt/inherit.h"
#include "mesh/build.h"
#include "mesh/periodic.h"

#include <float.h>
#include <string.h>

enum {
    MAX_SPAN = 4
};

struct pdwg_cut_vertex {
    /* Coarse vertices of which it is a mean. They tell which coarse faces hold it. */
    pdwg_index span[MAX_SPAN];
    pdwg_index ends[2]; /* of the edge that it halves, if it does */
    unsigned char span_count;
    bool inner;            /* the span is longer than that, so no face holds it */
    bool ends_halved_edge; /* saves most searches of the table */
};

/* An empty slot has midpoint 0, which is a coarse vertex. */
struct pdwg_cut_edge {
    pdwg_index low, high, midpoint;
};

static bool reserve(pdwg_cutter *cutter, void *array, int64_t *room, int64_t needed, size_t size)
{
    if (cutter->status == PDWG_OK && needed > *room)
        cutter->status = pdwg_reserve(array, room, needed, size);
    return cutter->status == PDWG_OK;
}

static bool reserve_vertices(pdwg_cutter *cutter, int64_t count)
{
    if (cutter->status == PDWG_OK && count > PDWG_MAX_VERTICES)
        cutter->status = pdwg_mesh_check_counts(count, cutter->coarse->cell_count);
    return reserve(cutter, &cutter->vertex, &cutter->vertex_room, count,
                   cutter->coarse->dimension * sizeof *cutter->vertex) &&
           reserve(cutter, &cutter->origin, &cutter->origin_room, count, sizeof *cutter->origin);
}

pdwg_status pdwg_cutter_start(pdwg_cutter *cutter, const pdwg_mesh *coarse)
{
    *cutter = (pdwg_cutter){.coarse = coarse, .vertex_count = coarse->vertex_count};
    if (!reserve_vertices(cutter, coarse->vertex_count) ||
        !reserve(cutter, &cutter->offset, &cutter->offset_room, 1, sizeof *cutter->offset))
        return cutter->status;
    cutter->offset[0] = 0;
    memcpy(cutter->vertex, coarse->vertex,
           sizeof *coarse->vertex * coarse->dimension * coarse->vertex_count);
    for (pdwg_index v = 0; v < coarse->vertex_count; v++)
        cutter->origin[v] = (struct pdwg_cut_vertex){.span = {v}, .span_count = 1};
    return PDWG_OK;
}

void pdwg_cutter_free(pdwg_cutter *cutter)
{
    pdwg_free(cutter->vertex);
    pdwg_free(cutter->origin);
    pdwg_free(cutter->offset);
    pdwg_free(cutter->corner);
    pdwg_free(cutter->parent);
    pdwg_free(cutter->edge);
    pdwg_arena_free(&cutter->scratch);
}

static void widen_span(struct pdwg_cut_vertex *to, const struct pdwg_cut_vertex *from)
{
    for (int i = 0; i < from->span_count; i++) {
        if (pdwg_position(to->span_count, to->span, from->span[i]) >= 0)
            continue;
        if (to->span_count < MAX_SPAN)
            to->span[to->span_count++] = from->span[i];
        else
            to->inner = true;
    }
}

static int count_held(const pdwg_mesh *mesh, pdwg_index face, const struct pdwg_cut_vertex *origin)
{
    int held = 0;
    for (int j = 0; j < origin->span_count; j++)
        held += pdwg_position(pdwg_face_vertex_count(mesh, face), pdwg_face_vertices(mesh, face),
                              origin->span[j]) >= 0;
    return held;
}

bool pdwg_cutter_lies_in(const pdwg_cutter *cutter, pdwg_index vertex, pdwg_index face)
{
    const struct pdwg_cut_vertex *origin = &cutter->origin[vertex];
    return !origin->inner && count_held(cutter->coarse, face, origin) == origin->span_count;
}

pdwg_index pdwg_cutter_add_mean(pdwg_cutter *cutter, int count, const pdwg_index *vertices)
{
    if (!reserve_vertices(cutter, (int64_t)cutter->vertex_count + 1))
        return vertices[0];
    int dimension = cutter->coarse->dimension;
    pdwg_index mean = cutter->vertex_count++;
    /* Differences keep a coordinate that all share exactly as it is. */
    const double *first = pdwg_cutter_point(cutter, vertices[0]);
    for (int axis = 0; axis < dimension; axis++) {
        double sum = 0;
        for (int i = 1; i < count; i++)
            sum += pdwg_cutter_point(cutter, vertices[i])[axis] - first[axis];
        cutter->vertex[(int64_t)dimension * mean + axis] = first[axis] + sum / count;
    }
    cutter->origin[mean] = (struct pdwg_cut_vertex){0};
    for (int i = 0; i < count; i++)
        widen_span(&cutter->origin[mean], &cutter->origin[vertices[i]]);
    return mean;
}

/* The slot that holds an edge, or else the one that would. `room` is a power of two. */
static struct pdwg_cut_edge *edge_slot(struct pdwg_cut_edge *table, int64_t room, pdwg_index low,
                                       pdwg_index high)
{
    uint64_t hash = ((uint64_t)low << 32 | (uint64_t)high) * 0x9e3779b97f4a7c15U;
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15U >> 32;
    for (;; hash++) {
        struct pdwg_cut_edge *slot = &table[hash & (uint64_t)(room - 1)];
        if (!slot->midpoint || (slot->low == low && slot->high == high))
            return slot;
    }
}

static pdwg_status grow_edge_table(pdwg_cutter *cutter)
{
    int64_t room = PDWG_MAX(256, 4 * cutter->edge_room);
    struct pdwg_cut_edge *table = pdwg_allocate(room, sizeof *table);
    if (!table)
        return PDWG_ERROR_MEMORY;
    for (int64_t i = 0; i < cutter->edge_room; i++)
        if (cutter->edge[i].midpoint)
            *edge_slot(table, room, cutter->edge[i].low, cutter->edge[i].high) = cutter->edge[i];
    pdwg_free(cutter->edge);
    cutter->edge = table;
    cutter->edge_room = room;
    return PDWG_OK;
}

pdwg_index pdwg_cutter_midpoint(const pdwg_cutter *cutter, pdwg_index a, pdwg_index b)
{
    if (!cutter->origin[a].ends_halved_edge || !cutter->origin[b].ends_halved_edge)
        return -1;
    pdwg_index midpoint =
        edge_slot(cutter->edge, cutter->edge_room, PDWG_MIN(a, b), PDWG_MAX(a, b))->midpoint;
    return midpoint ? midpoint : -1;
}

/* How far rounding may move a point near x. */
static double resolution(int dimension, const double *x)
{
    return DBL_EPSILON * sqrt(pdwg_dot(dimension, x, x));
}

static pdwg_status prepare_to_halve(pdwg_cutter *cutter, pdwg_index a, pdwg_index b)
{
    int dimension = cutter->coarse->dimension;
    const double *x = pdwg_cutter_point(cutter, a);
    if (pdwg_distance(dimension, x, pdwg_cutter_point(cutter, b)) < 1024 * resolution(dimension, x))
        return PDWG_FAIL(PDWG_ERROR_LIMIT,
                         "cannot refine cell %d: its edge at %s is too short to halve in double "
                         "precision",
                         cutter->cell, pdwg_point_text(dimension, x).text);
    return 3 * cutter->edge_count < 2 * cutter->edge_room ? PDWG_OK : grow_edge_table(cutter);
}

static pdwg_index halve(pdwg_cutter *cutter, pdwg_index a, pdwg_index b)
{
    pdwg_index midpoint = pdwg_cutter_midpoint(cutter, a, b);
    if (midpoint >= 0)
        return midpoint;
    if (cutter->status == PDWG_OK)
        cutter->status = prepare_to_halve(cutter, a, b);
    pdwg_index ends[2] = {PDWG_MIN(a, b), PDWG_MAX(a, b)};
    midpoint = pdwg_cutter_add_mean(cutter, 2, ends);
    if (cutter->status == PDWG_OK) {
        *edge_slot(cutter->edge, cutter->edge_room, ends[0], ends[1]) =
            (struct pdwg_cut_edge){ends[0], ends[1], midpoint};
        cutter->edge_count++;
        memcpy(cutter->origin[midpoint].ends, ends, sizeof ends);
        cutter->origin[a].ends_halved_edge = cutter->origin[b].ends_halved_edge = true;
    }
    return midpoint;
}

/* The counterpart, on a face's twin, of a vertex that came from halving within the face. The depth
 * is the number of such halvings in one refinement, which is a few. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static pdwg_index repeat_on_twin(pdwg_cutter *cutter, pdwg_index face, pdwg_index vertex)
{
    if (vertex < cutter->coarse->vertex_count)
        return pdwg_twin_vertex(cutter->coarse, face, vertex);
    pdwg_index a = repeat_on_twin(cutter, face, cutter->origin[vertex].ends[0]);
    pdwg_index b = repeat_on_twin(cutter, face, cutter->origin[vertex].ends[1]);
    return halve(cutter, a, b);
}

pdwg_index pdwg_cutter_halve(pdwg_cutter *cutter, pdwg_index a, pdwg_index b)
{
    const pdwg_mesh *mesh = cutter->coarse;
    pdwg_index midpoint = halve(cutter, a, b);
    for (int i = 0; mesh->twin && i < pdwg_cell_face_count(mesh, cutter->cell); i++) {
        pdwg_index face = mesh->cell_face[mesh->cell_face_start[cutter->cell] + i];
        if (cutter->status == PDWG_OK && pdwg_face_twin(mesh, face) >= 0 &&
            pdwg_cutter_lies_in(cutter, midpoint, face))
            repeat_on_twin(cutter, face, midpoint);
    }
    return midpoint;
}

void pdwg_cutter_add_cell(pdwg_cutter *cutter, int count, const pdwg_index *vertices)
{
    pdwg_index cell = cutter->cell_count;
    int64_t end = (int64_t)cutter->offset[cell] + count;
    if (cutter->status == PDWG_OK && (cell == PDWG_MAX_CELLS || end > INT32_MAX))
        cutter->status = PDWG_FAIL(PDWG_ERROR_LIMIT, "the refined mesh would have too many cells");
    if (!reserve(cutter, &cutter->offset, &cutter->offset_room, cell + 2, sizeof(pdwg_index)) ||
        !reserve(cutter, &cutter->parent, &cutter->parent_room, cell + 1, sizeof(pdwg_index)) ||
        !reserve(cutter, &cutter->corner, &cutter->corner_room, end, sizeof(pdwg_index)))
        return;
    memcpy(cutter->corner + cutter->offset[cell], vertices, count * sizeof *vertices);
    cutter->offset[cell + 1] = (pdwg_index)end;
    cutter->parent[cell] = cutter->cell;
    cutter->cell_count++;
}

/* Children fill their parent only if warped faces are split as before. */
static pdwg_warp_split warp_split_after(const pdwg_mesh *coarse)
{
    if (coarse->centre_corner)
        return PDWG_WARP_CENTRES;
    return coarse->face_surface ? PDWG_WARP_AS_NEEDED : PDWG_WARP_DIAGONALS;
}

static pdwg_status build(pdwg_cutter *cutter, pdwg_mesh **refined)
{
    int *regions;
    int64_t *labels;
    PDWG_ARRAY(&cutter->scratch, regions, cutter->cell_count);
    PDWG_ARRAY(&cutter->scratch, labels, cutter->cell_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    for (pdwg_index cell = 0; cell < cutter->cell_count; cell++) {
        regions[cell] = cutter->coarse->region[cutter->parent[cell]];
        labels[cell] = cutter->parent[cell];
    }
    int dimension = cutter->coarse->dimension;
    bool simplicial = cutter->offset[cutter->cell_count] == (dimension + 1) * cutter->cell_count;
    pdwg_mesh_input input = {
        .dimension = dimension,
        .vertex_count = cutter->vertex_count,
        .cell_count = cutter->cell_count,
        .vertices = cutter->vertex,
        .offsets = simplicial ? NULL : cutter->offset,
        .cells = cutter->corner,
        .regions = regions,
        .cell_labels = labels,
        .trusted = true,
        .warp_split = warp_split_after(cutter->coarse),
        .coarse = cutter->coarse,
        .parents = cutter->parent,
    };
    pdwg_status status = pdwg_mesh_build(&input, refined);
    if (status == PDWG_ERROR_MESH)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "cannot refine a cell that is this thin or distorted; once split%s, %s",
                         cutter->coarse->face_surface ? " and fitted to the curved boundary" : "",
                         pdwg_error_message());
    return status;
}

/* The builder turns an inverted child over, so it shows as an excess of measure. Where the
 * boundary has moved, it shows only in the builder, as a clash with a neighbour. */
static pdwg_status check_filling(const pdwg_mesh *coarse, const pdwg_mesh *fine,
                                 const bool *reshaped)
{
    int dimension = coarse->dimension;
    for (pdwg_index cell = 0, child = 0; cell < coarse->cell_count; cell++) {
        double excess = -coarse->cell_measure[cell];
        while (child < fine->cell_count && fine->parent[child] == cell)
            excess += fine->cell_measure[child++];
        const double *x = coarse->cell_centroid + (int64_t)dimension * cell;
        double h = coarse->cell_diameter[cell];
        double rounding = 64 * resolution(dimension, x) * (dimension == 2 ? h : h * h);
        bool comparable = !reshaped[cell] && !coarse->centre_corner == !fine->centre_corner;
        if (comparable && !(fabs(excess) <= 1e-6 * coarse->cell_measure[cell] + rounding))
            return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                             "cannot refine cell %d at %s: it is so distorted that its parts "
                             "would overlap",
                             cell, pdwg_point_text(dimension, x).text);
    }
    return PDWG_OK;
}

/* The parent's boundary face that holds most of the span. */
pdwg_index pdwg_cutter_parent_face(const pdwg_cutter *cutter, const pdwg_mesh *fine,
                                   pdwg_index face)
{
    const pdwg_mesh *coarse = cutter->coarse;
    struct pdwg_cut_vertex all = {0};
    for (pdwg_index i = fine->face_vertex_start[face]; i < fine->face_vertex_start[face + 1]; i++) {
        pdwg_index vertex = fine->face_vertex[i];
        for (int j = 0; j < 4 && vertex >= fine->first_centre; j++)
            widen_span(&all, &cutter->origin[pdwg_centre_corners(fine, vertex)[j]]);
        if (vertex < fine->first_centre)
            widen_span(&all, &cutter->origin[vertex]);
    }
    pdwg_index parent = fine->parent[fine->face_cell[2 * (int64_t)face]], best = -1;
    for (int i = 0, most = 0; i < pdwg_cell_face_count(coarse, parent); i++) {
        pdwg_index candidate = coarse->cell_face[coarse->cell_face_start[parent] + i];
        int held = count_held(coarse, candidate, &all);
        if (held > most && pdwg_face_on_boundary(coarse, candidate)) {
            most = held;
            best = candidate;
        }
    }
    return best;
}

pdwg_status pdwg_cutter_finish(pdwg_cutter *cutter, pdwg_mesh **refined)
{
    PDWG_TRY(cutter->status);
    bool *reshaped;
    PDWG_ARRAY(&cutter->scratch, reshaped, cutter->coarse->cell_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    PDWG_TRY(pdwg_move_to_boundary(cutter, reshaped));
    PDWG_TRY(build(cutter, refined));
    PDWG_TRY(check_filling(cutter->coarse, *refined, reshaped));
    return pdwg_inherit_boundary(cutter, *refined);
}
