/* Where to cut one polygon so that its parts are well shaped. */
#ifndef PDWG_ADAPT_CUT_PLAN_H
#define PDWG_ADAPT_CUT_PLAN_H

#include "mesh/mesh.h"

/* Enough for a whole turn in corners. */
#define PDWG_MAX_SIDES 12

/* A simple polygon of a mesh's vertices, anticlockwise. */
typedef struct {
    const pdwg_mesh *mesh;
    int count;
    const pdwg_index *vertex;
} pdwg_ring;

/* The points of the ring at which cuts end, in order: 2 i is vertex i, and 2 i + 1 the midpoint
 * of the edge after it. The cuts meet at a hub, or else join each end to the next. */
typedef struct {
    int count, end[PDWG_MAX_SIDES];
    bool hub;
} pdwg_spokes;

/* True if the ring goes straight on at vertex i, as it does at a hanging node. */
bool pdwg_ring_is_straight(const pdwg_ring *ring, int i);

/* The vertex at which the ring turns furthest clockwise, or -1 if it is convex. */
int pdwg_ring_notch(const pdwg_ring *ring);

/* The far end of the best diagonal from a notch, or -1 if rounding hides them all. */
int pdwg_ring_diagonal(const pdwg_ring *ring, int notch);

/* Plans the split of a convex ring. With `quarter`, any quadrilateral is cut in four. */
pdwg_spokes pdwg_ring_spokes(const pdwg_ring *ring, bool quarter);

#endif
