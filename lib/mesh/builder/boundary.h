/* Once every cell is sound and every inner face has a cell on each side, the number of cells over a
 * point is the number of times that the boundary winds round it. So the boundary alone shows every
 * overlap, and every face that should have been an inner one. */
#ifndef PDWG_MESH_BOUNDARY_H
#define PDWG_MESH_BOUNDARY_H

#include "mesh/builder/builder.h"
#include "mesh/tree.h"

/* A gap above this share of a face's width is taken to be meant. */
#define PDWG_WIDEST_GAP 0.02

#define PDWG_JOIN_PARTS " (in Gmsh, join parts with BooleanFragments)"

/* A tile of a boundary face: a segment or a triangle. */
typedef struct {
    pdwg_index face, cell;
    const pdwg_index *vertex;
    double corner[3][3], normal[3];
    double inward[3][3]; /* within its plane, the unit normal of the side from corner i */
    double rounding;     /* of its coordinates */
    double reach;        /* what is this close outside may be meant to touch it */
    double depth;        /* the same inside, where a thin cell has a far side that is not */
    double misplaced;    /* along the normal, as far as the digits of the coordinates show */
} pdwg_shard;

typedef struct {
    const pdwg_builder *builder;
    int dimension;
    pdwg_index count;
    pdwg_shard *shards;
    pdwg_tree *tree;
    bool *doubled;      /* for each vertex, whether one with a lower number coincides */
    pdwg_index doubles; /* how many do */
    pdwg_index example[2];
} pdwg_boundary;

static inline double pdwg_height_over(const pdwg_shard *shard, const double x[3])
{
    double offset[3];
    pdwg_subtract(3, x, shard->corner[0], offset);
    return pdwg_dot(3, offset, shard->normal);
}

/* How far within one side of the shard x lies, seen along the normal. */
static inline double pdwg_inset_from(const pdwg_shard *shard, int side, const double x[3])
{
    double offset[3];
    pdwg_subtract(3, x, shard->corner[side], offset);
    return pdwg_dot(3, offset, shard->inward[side]);
}

/* The least over all sides; negative outside. */
static inline double pdwg_inset(int dimension, const pdwg_shard *shard, const double x[3])
{
    double least = INFINITY;
    for (int side = 0; side < dimension; side++)
        least = PDWG_MIN(least, pdwg_inset_from(shard, side, x));
    return least;
}

/* Starts a search along the segment from a to b. */
static inline void pdwg_search_between(pdwg_search *search, const pdwg_boundary *boundary,
                                       const double a[3], const double b[3], double radius)
{
    pdwg_search_start(search, boundary->tree, a, radius);
    pdwg_subtract(3, b, a, search->direction);
    search->length = 1;
}

/* contact.c: for shards of different cells with opposite normals. Refuses them if they touch
 * without matching, and notes their vertices if they are the two sides of a slit. */
pdwg_status pdwg_check_contact(pdwg_boundary *boundary, const pdwg_shard *a, const pdwg_shard *b);
void pdwg_note_double(pdwg_boundary *boundary, pdwg_index vertex, pdwg_index other);

#endif
