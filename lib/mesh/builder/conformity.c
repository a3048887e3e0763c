/* Searches the boundary for overlaps and for faces in contact; boundary.h says why that is enough.
 */
#include "mesh/builder/boundary.h"

#include <string.h>

/* Files with six digits, or in single precision, misplace vertices by up to this share of their
 * coordinates. */
#define FILE_ROUNDING 2e-5

static bool has_digits(double x, int digits)
{
    double scaled = x * pow(10, digits - 1 - floor(log10(x)));
    return fabs(scaled - rint(scaled)) <= 4 * DBL_EPSILON * scaled;
}

/* The share of a coordinate that a file may have rounded away. Far from the origin, as on a map,
 * six digits would make any narrow gap look like contact, so the digits present are counted. */
static double rounded_share(const pdwg_mesh *mesh, int axis)
{
    const double printed_single = 5e-9; /* a float, written with nine digits or more */
    int digits = 6;
    for (pdwg_index vertex = 0; vertex < mesh->vertex_count && digits < DBL_DIG; vertex++) {
        double x = fabs(pdwg_vertex_at(mesh, vertex)[axis]);
        if (x < FLT_MIN || x > FLT_MAX || fabs(x - (float)x) <= printed_single * x)
            continue;
        while (digits < DBL_DIG && !has_digits(x, digits))
            digits++;
    }
    return FILE_ROUNDING * pow(10, 6 - digits);
}

static double misplaced_by(const pdwg_mesh *mesh, const double *shares, const pdwg_shard *shard)
{
    double most = FILE_ROUNDING * mesh->diameter;
    for (int i = 0; i < mesh->dimension; i++) {
        double along_normal = 0;
        for (int k = 0; k < mesh->dimension; k++)
            along_normal += shares[k] * fabs(shard->normal[k] * shard->corner[i][k]);
        most = PDWG_MAX(most, along_normal);
    }
    return most;
}

static double cell_thickness(const pdwg_mesh *mesh, pdwg_index cell)
{
    double surface = 0;
    for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++)
        surface += mesh->face_measure[mesh->cell_face[i]];
    return 2 * mesh->cell_measure[cell] / surface;
}

/* Sets the normals, and returns the width. */
static double orient_shard(int dimension, pdwg_shard *shard, double measure)
{
    double longest = 0;
    for (int i = 0; i < dimension; i++) {
        double side[3];
        pdwg_subtract(3, shard->corner[(i + 1) % dimension], shard->corner[i], side);
        double length = pdwg_normalise(side);
        longest = PDWG_MAX(longest, length);
        if (dimension == 2)
            memcpy(shard->inward[i], side, sizeof side);
        else
            pdwg_cross(shard->normal, side, shard->inward[i]);
    }
    return dimension == 2 ? longest : 2 * measure / longest;
}

/* Returns false for a shard that is too near round-off to tell anything. */
static bool make_shard(const pdwg_mesh *mesh, const double *shares, pdwg_index face, int index,
                       pdwg_shard *shard)
{
    int dimension = mesh->dimension;
    pdwg_tile tile;
    pdwg_face_tile(mesh, face, index, &tile);
    *shard = (pdwg_shard){.face = face,
                          .cell = mesh->face_cell[2 * (int64_t)face],
                          .vertex = pdwg_face_tile_vertices(mesh, face, index)};
    memcpy(shard->corner, tile.corner, sizeof shard->corner);
    double magnitude = 0;
    for (int i = 0; i < dimension; i++) {
        shard->normal[i] = mesh->face_normal[(int64_t)dimension * face + i];
        magnitude = PDWG_MAX(magnitude, pdwg_magnitude(3, shard->corner[i]));
    }
    double width = orient_shard(dimension, shard, tile.measure);
    double thickness = cell_thickness(mesh, shard->cell);
    shard->rounding = PDWG_MIN(8 * DBL_EPSILON * magnitude, thickness / 4);
    shard->reach =
        PDWG_MIN(FILE_ROUNDING * PDWG_MAX(magnitude, mesh->diameter), PDWG_WIDEST_GAP * width);
    shard->misplaced = misplaced_by(mesh, shares, shard);
    shard->depth = PDWG_MIN(shard->reach, PDWG_WIDEST_GAP * thickness);
    return width > 64 * DBL_EPSILON * magnitude;
}

static pdwg_status collect_shards(pdwg_boundary *boundary, pdwg_arena *arena)
{
    const pdwg_mesh *mesh = boundary->builder->mesh;
    int64_t most = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (pdwg_face_on_boundary(mesh, face))
            most += pdwg_face_tile_count(mesh, face);
    pdwg_index *vertices;
    PDWG_ARRAY(arena, vertices, most * mesh->dimension);
    PDWG_ARRAY(arena, boundary->shards, most);
    PDWG_ARRAY(arena, boundary->doubled, mesh->vertex_count);
    PDWG_TRY_ARENA(arena);
    double shares[3] = {0};
    for (int k = 0; k < mesh->dimension; k++)
        shares[k] = rounded_share(mesh, k);
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        for (int t = 0; pdwg_face_on_boundary(mesh, face) && t < pdwg_face_tile_count(mesh, face);
             t++) {
            pdwg_shard *shard = boundary->shards + boundary->count;
            if (make_shard(mesh, shares, face, t, shard))
                memcpy(vertices + (int64_t)mesh->dimension * boundary->count++, shard->vertex,
                       (size_t)mesh->dimension * sizeof *vertices);
        }
    if (boundary->count == 0)
        return PDWG_OK;
    return pdwg_tree_create(mesh, boundary->count, NULL, vertices, &boundary->tree);
}

/* Whether the side of b from corner i passes through a or its rim; if so, at x. */
static bool pierces(int dimension, const pdwg_shard *a, const pdwg_shard *b, int i, double x[3])
{
    const double *from = b->corner[i], *to = b->corner[(i + 1) % dimension];
    double margin = PDWG_MIN(a->depth, b->depth) + a->rounding + b->rounding;
    double start = pdwg_height_over(a, from), end = pdwg_height_over(a, to);
    if (PDWG_MIN(start, end) >= -margin || PDWG_MAX(start, end) <= margin)
        return false;
    for (int k = 0; k < 3; k++)
        x[k] = from[k] + start / (start - end) * (to[k] - from[k]);
    return pdwg_inset(dimension, a, x) >= -a->rounding;
}

/* The first place where the boundary passes through itself. */
typedef struct {
    const pdwg_shard *a, *b;
    double x[3];
} crossing;

static pdwg_status check_side(pdwg_boundary *boundary, const pdwg_shard *b, int side,
                              crossing *crossed)
{
    int dimension = boundary->dimension, next = (side + 1) % dimension;
    pdwg_search search;
    pdwg_search_between(&search, boundary, b->corner[side], b->corner[next],
                        b->reach + b->rounding);
    search.ends[0] = b->vertex[side];
    search.ends[1] = b->vertex[next];
    for (pdwg_index other; (other = pdwg_search_next(&search)) >= 0;) {
        const pdwg_shard *a = boundary->shards + other;
        if (a->face == b->face)
            continue;
        bool joined = false;
        for (int i = 0; i < dimension; i++)
            for (int end = 0; end < 2; end++) {
                const double *x = b->corner[end ? next : side], *y = a->corner[i];
                joined |= a->vertex[i] == search.ends[end];
                if (x[0] == y[0] && x[1] == y[1] && x[2] == y[2])
                    pdwg_note_double(boundary, a->vertex[i], search.ends[end]);
            }
        if (a->cell != b->cell && pdwg_dot(3, a->normal, b->normal) < -0.5)
            PDWG_TRY(pdwg_check_contact(boundary, a, b));
        if (!joined && !crossed->a && pierces(dimension, a, b, side, crossed->x)) {
            crossed->a = a;
            crossed->b = b;
        }
    }
    return PDWG_OK;
}

/* A ray that leaves the mesh through a shard must enter it before it can leave again. All rays are
 * parallel, and askew to any likely grid. Returns the shard through which it leaves twice. */
static const pdwg_shard *second_exit(const pdwg_boundary *boundary, const pdwg_shard *from,
                                     double centre[3])
{
    int dimension = boundary->dimension;
    double ray[3] = {0.7236067977, 0.5773502692, dimension == 3 ? 0.3819660113 : 0}, start[3];
    double slope = pdwg_dot(3, ray, from->normal);
    if (fabs(slope) < 0.01)
        return NULL;
    double back = (from->depth + from->rounding) / fabs(slope);
    for (int k = 0; k < 3; k++) {
        ray[k] = slope > 0 ? ray[k] : -ray[k];
        centre[k] = (from->corner[0][k] + from->corner[1][k] + from->corner[2][k]) / dimension;
        start[k] = centre[k] - back * ray[k];
    }
    pdwg_search search;
    pdwg_search_start(&search, boundary->tree, start, from->rounding);
    memcpy(search.direction, ray, sizeof ray);
    search.length = 4 * boundary->builder->mesh->diameter + back;
    const pdwg_shard *left_by = NULL;
    double entered = INFINITY, left = INFINITY;
    for (pdwg_index other; (other = pdwg_search_next(&search)) >= 0;) {
        const pdwg_shard *shard = boundary->shards + other;
        double speed = pdwg_dot(3, ray, shard->normal), x[3];
        if (shard->face == from->face || speed == 0)
            continue;
        double t = -pdwg_height_over(shard, centre) / speed;
        double doubt = 4 * (from->rounding + shard->rounding) / fabs(speed);
        for (int k = 0; k < 3; k++)
            x[k] = centre[k] + t * ray[k];
        /* Whatever is in doubt counts as an entry, and not as an exit. */
        double inset = pdwg_inset(dimension, shard, x);
        if (speed < 0 && t >= -back - doubt && inset >= -doubt)
            entered = PDWG_MIN(entered, t - doubt - shard->depth / fabs(speed));
        if (speed > 0 && t >= -back && inset > doubt && t + doubt < left) {
            left = t + doubt;
            left_by = shard;
        }
        search.length =
            PDWG_MIN(search.length, PDWG_MAX(0, PDWG_MIN(entered, 2 * left)) + 2 * back);
    }
    return left < entered ? left_by : NULL;
}

static pdwg_status refuse_overlap(const pdwg_boundary *boundary, const crossing *crossed)
{
    const pdwg_builder *builder = boundary->builder;
    pdwg_point_string place = pdwg_point_text(boundary->dimension, crossed->x);
    long long label = pdwg_cell_label(builder, crossed->b->cell);
    if (!crossed->a)
        return PDWG_FAIL(PDWG_ERROR_MESH,
                         "cell %lld overlaps others: its boundary face at %s lies within another "
                         "part of the mesh" PDWG_JOIN_PARTS,
                         label, place.text);
    if (crossed->a->cell == crossed->b->cell)
        return PDWG_FAIL(PDWG_ERROR_MESH, "cell %lld intersects itself at %s", label, place.text);
    return PDWG_FAIL(PDWG_ERROR_MESH,
                     "cell %lld overlaps cell %lld: their faces cross at %s" PDWG_JOIN_PARTS, label,
                     pdwg_cell_label(builder, crossed->a->cell), place.text);
}

static pdwg_status check_shards(pdwg_boundary *boundary)
{
    /* A misplaced hanging node makes faces cross too, so a crossing is reported only after them. */
    crossing crossed = {0};
    int64_t steps = 2 * (int64_t)boundary->count;
    for (pdwg_index p = 0; p < boundary->count; p++) {
        PDWG_TRY(pdwg_progress_at("checking the mesh", p, steps));
        for (int side = 0; side < (boundary->dimension == 2 ? 1 : 3); side++)
            PDWG_TRY(check_side(boundary, boundary->shards + p, side, &crossed));
        if (crossed.a && p > crossed.b - boundary->shards + 1000)
            break;
    }
    for (pdwg_index p = 0; p < boundary->count && !crossed.b; p++) {
        PDWG_TRY(pdwg_progress_at("checking the mesh", boundary->count + (int64_t)p, steps));
        if (second_exit(boundary, boundary->shards + p, crossed.x))
            crossed.b = boundary->shards + p;
    }
    if (crossed.b)
        return refuse_overlap(boundary, &crossed);
    if (boundary->doubles == 0)
        return PDWG_OK;
    return pdwg_warn(
        "coincident vertices: %d lie on others, as do %s. They stay apart, so the faces "
        "between them are boundary; unless that is a slit, merge them (Coherence in Gmsh, Clean to "
        "Grid in ParaView)",
        boundary->doubles, pdwg_vertices_text(boundary->builder, 2, boundary->example).text);
}

pdwg_status pdwg_check_conformity(const pdwg_builder *builder)
{
    pdwg_boundary boundary = {.builder = builder, .dimension = builder->mesh->dimension};
    pdwg_arena arena = {0};
    pdwg_status status = collect_shards(&boundary, &arena);
    if (status == PDWG_OK)
        status = check_shards(&boundary);
    pdwg_tree_destroy(boundary.tree);
    pdwg_arena_free(&arena);
    return status;
}
