/* A strict order of a simplicial mesh's edges, by length and then by number. Edges that periodic
 * sides identify share one rank, so that twin faces are bisected alike. */
#ifndef PDWG_ADAPT_EDGE_ORDER_H
#define PDWG_ADAPT_EDGE_ORDER_H

#include "mesh/mesh.h"

typedef struct {
    double length; /* squared */
    int64_t number;
} pdwg_edge_rank;

typedef struct {
    const pdwg_mesh *mesh;
    pdwg_index count;   /* of the edges of periodic faces in 3D */
    int64_t *numbers;   /* of those, rising */
    pdwg_index *leader; /* for each, the one among them that gives its rank */
} pdwg_edge_order;

pdwg_status pdwg_edge_order_create(pdwg_arena *arena, const pdwg_mesh *mesh,
                                   pdwg_edge_order *order);
pdwg_edge_rank pdwg_rank_edge(const pdwg_edge_order *order, pdwg_index a, pdwg_index b);

static inline bool pdwg_outranks(pdwg_edge_rank rank, pdwg_edge_rank other)
{
    return rank.length == other.length ? rank.number > other.number : rank.length > other.length;
}

#endif
