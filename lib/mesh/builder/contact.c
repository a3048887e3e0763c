/* Boundary faces that lie against each other: a slit if they match, and a mistake if not. */
#include "mesh/builder/boundary.h"

#define REMEDY                                                                                     \
    "so an inner face would count as boundary; make the mesh conforming, or have both cells list " \
    "the same vertices and faces there" PDWG_JOIN_PARTS

typedef struct {
    const pdwg_shard *a, *b;
    double reach, depth;
    double gap; /* the widest that counts as contact */
} pair;

void pdwg_note_double(pdwg_boundary *boundary, pdwg_index vertex, pdwg_index other)
{
    pdwg_index later = PDWG_MAX(vertex, other);
    if (vertex == other || boundary->doubled[later])
        return;
    boundary->doubled[later] = true;
    if (boundary->doubles++ == 0) {
        boundary->example[0] = PDWG_MIN(vertex, other);
        boundary->example[1] = later;
    }
}

/* The face's vertex that is nearest to x, if it is within `reach`; otherwise -1. */
static pdwg_index vertex_near(const pdwg_mesh *mesh, pdwg_index face, const double *x, double reach)
{
    pdwg_index nearest = -1;
    for (int i = 0; i < pdwg_face_vertex_count(mesh, face); i++) {
        pdwg_index vertex = pdwg_face_vertices(mesh, face)[i];
        double distance = pdwg_distance(mesh->dimension, x, pdwg_vertex_at(mesh, vertex));
        if (distance <= reach) {
            reach = distance;
            nearest = vertex;
        }
    }
    return nearest;
}

static bool touches(const pair *two, const double *x)
{
    double height = pdwg_height_over(two->a, x);
    return height <= two->gap && height >= -two->depth;
}

/* Whether the two faces are copies of each other, on vertices that are not all the same. */
static bool note_slit(pdwg_boundary *boundary, const pair *two)
{
    const pdwg_mesh *mesh = boundary->builder->mesh;
    int count = pdwg_face_vertex_count(mesh, two->b->face);
    const pdwg_index *vertices = pdwg_face_vertices(mesh, two->b->face);
    pdwg_index twins[PDWG_MAX_CELL_VERTICES];
    bool distinct = false;
    if (count != pdwg_face_vertex_count(mesh, two->a->face))
        return false;
    for (int i = 0; i < count; i++) {
        twins[i] = vertex_near(mesh, two->a->face, pdwg_vertex_at(mesh, vertices[i]), two->reach);
        if (twins[i] < 0)
            return false;
        distinct |= twins[i] != vertices[i];
    }
    for (int i = 0; i < count && touches(two, two->b->corner[0]); i++)
        pdwg_note_double(boundary, vertices[i], twins[i]);
    return distinct;
}

/* Whether the edge b runs back from the given end of the edge a, just outside it. */
static bool doubles_back(const pdwg_shard *a, int end, const pdwg_shard *b)
{
    int shared = pdwg_position(2, b->vertex, a->vertex[end]);
    if (shared < 0)
        return false;
    const double *x = b->corner[1 - shared];
    double height = pdwg_height_over(a, x), along = pdwg_inset_from(a, end, x);
    return height >= 0 && height <= PDWG_WIDEST_GAP * along && pdwg_inset(2, a, x) > 0 &&
           pdwg_position(2, a->vertex, b->vertex[1 - shared]) < 0;
}

/* With few decimals, hanging nodes lie well off their edge, and open a thin hole along all of it.
 * A notch or a cusp is sharp at one end only. */
static bool borders_thin_hole(const pdwg_boundary *boundary, const pair *two)
{
    const pdwg_shard *a = two->a;
    if (boundary->dimension != 2 || !doubles_back(a, 0, two->b))
        return false;
    pdwg_search search;
    pdwg_search_start(&search, boundary->tree, a->corner[1], a->rounding);
    for (pdwg_index other; (other = pdwg_search_next(&search)) >= 0;)
        if (doubles_back(a, 1, boundary->shards + other))
            return true;
    return false;
}

static pdwg_status check_hanging(const pdwg_boundary *boundary, const pair *two)
{
    const pdwg_builder *builder = boundary->builder;
    bool hole = borders_thin_hole(boundary, two);
    for (int i = 0; i < boundary->dimension; i++) {
        const double *x = two->b->corner[i];
        if ((hole || touches(two, x)) &&
            pdwg_inset(boundary->dimension, two->a, x) >= -two->reach / 8 &&
            vertex_near(builder->mesh, two->a->face, x, 2 * two->reach) < 0)
            return PDWG_FAIL(PDWG_ERROR_MESH,
                             "vertex %lld at %s is a hanging node: cell %lld has it, and it lies "
                             "on a face of cell %lld that does not list it, " REMEDY,
                             pdwg_vertex_label(builder, two->b->vertex[i]),
                             pdwg_point_text(boundary->dimension, x).text,
                             pdwg_cell_label(builder, two->b->cell),
                             pdwg_cell_label(builder, two->a->cell));
    }
    return PDWG_OK;
}

/* Whether one of a's sides keeps b out, but for `margin`. */
static bool keeps_out(const pdwg_shard *a, const pdwg_shard *b, double margin)
{
    for (int side = 0; side < 3; side++) {
        bool out = true;
        for (int i = 0; i < 3; i++)
            out &= pdwg_inset_from(a, side, b->corner[i]) <= margin;
        if (out)
            return true;
    }
    return false;
}

static bool cover_each_other(const pair *two)
{
    for (int i = 0; i < 3; i++)
        if (!touches(two, two->b->corner[i]))
            return false;
    return !keeps_out(two->a, two->b, two->reach) && !keeps_out(two->b, two->a, two->reach);
}

/* A warped quadrilateral that two cells split along different diagonals leaves four triangles on
 * the boundary that close round a thin tetrahedron. */
static bool close_round_sliver(const pdwg_boundary *boundary, const pair *two)
{
    const pdwg_shard *a = two->a, *b = two->b;
    int shared = 0, apex = 0;
    for (int i = 0; i < 3; i++) {
        if (pdwg_position(3, a->vertex, b->vertex[i]) >= 0)
            shared++;
        else
            apex = i;
    }
    if (shared != 2 || pdwg_dot(3, a->normal, b->normal) > -0.7)
        return false;
    pdwg_index corners[] = {a->vertex[0], a->vertex[1], a->vertex[2], b->vertex[apex]};
    pdwg_search search; /* each face of the tetrahedron has one of any two of its corners */
    pdwg_search_between(&search, boundary, a->corner[0], a->corner[1], a->rounding);
    int found = 0;
    for (pdwg_index other; (other = pdwg_search_next(&search)) >= 0;) {
        bool within = true;
        for (int i = 0; i < 3; i++)
            within &= pdwg_position(4, corners, boundary->shards[other].vertex[i]) >= 0;
        found += within;
    }
    /* The four may also be the whole boundary of a mesh that is a thin tetrahedron. */
    return found == 4 && (pdwg_height_over(a, b->corner[apex]) > 0 || boundary->count > 4);
}

/* A change of units hides how few digits a file once had. So faces with a vertex in common, as
 * beside a hanging node, get the whole reach whatever the digits. */
static double widest_gap(int dimension, const pdwg_shard *a, const pdwg_shard *b)
{
    double reach = PDWG_MIN(a->reach, b->reach);
    for (int i = 0; i < dimension; i++)
        if (pdwg_position(dimension, a->vertex, b->vertex[i]) >= 0)
            return reach;
    return PDWG_MIN(reach, PDWG_MAX(a->misplaced, b->misplaced));
}

pdwg_status pdwg_check_contact(pdwg_boundary *boundary, const pdwg_shard *a, const pdwg_shard *b)
{
    const pdwg_builder *builder = boundary->builder;
    double rounding = PDWG_MAX(a->rounding, b->rounding);
    pair two = {a, b, PDWG_MAX(rounding, PDWG_MIN(a->reach, b->reach)),
                PDWG_MAX(rounding, PDWG_MIN(a->depth, b->depth)),
                PDWG_MAX(rounding, widest_gap(boundary->dimension, a, b))};
    if (note_slit(boundary, &two))
        return PDWG_OK;
    PDWG_TRY(check_hanging(boundary, &two));
    if (boundary->dimension == 2 || !(cover_each_other(&two) || close_round_sliver(boundary, &two)))
        return PDWG_OK;
    return PDWG_FAIL(
        PDWG_ERROR_MESH,
        "cells %lld and %lld meet in faces that do not match, at %s: as with a hanging "
        "node, they are split differently, " REMEDY,
        pdwg_cell_label(builder, a->cell), pdwg_cell_label(builder, b->cell),
        pdwg_vertices_text(builder, 3, b->vertex).text);
}
