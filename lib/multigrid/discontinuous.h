/* The cycle for the discontinuous element, on cells of any shape.
 *
 * The reduced matrix is the sum of the cells' own blocks K, less G^T G, where G has a row for each
 * unknown on a face. The cycle keeps v = G x up to date, so that a cell finds its residual
 * b - K x + G^T v without knowing its neighbours. A vector holds each cell's u0 and lambda, padded
 * to whole lanes. */
#ifndef PDWG_MULTIGRID_DISCONTINUOUS_H
#define PDWG_MULTIGRID_DISCONTINUOUS_H

#include "multigrid/copies.h"
#include "multigrid/cycle.h"
#include "multigrid/lanes.h"

typedef struct {
    int64_t first_cell, first_row; /* among this rank's */
} pdwg_block_range;

typedef struct {
    pdwg_cycle cycle;
    int order, width;         /* of a block, and the lanes that one of its rows takes */
    pdwg_block_range *ranges; /* for each subdomain; one more at the end */
    pdwg_lanes *rows;         /* for each cell: G, K, and the inverse of K - G^T G */
    float *fits;   /* for each vertex of each cell: the d + 1 modes of its linear fit, as in E */
    float *scales; /* for each cell: Q over E */
    float *faces,
        *before; /* v, and half of its interfaces before a sweep; as the system's vectors */
    pdwg_copies copies;
    int sweeps;
} pdwg_discontinuous;

/* One cell's part of the above. */
typedef struct {
    int jumps; /* the rows of G */
    const pdwg_index *places;
    pdwg_lanes *g, *k, *inverse;
    ptrdiff_t at; /* in a vector, in lanes */
} pdwg_cell_block;

static inline pdwg_cell_block pdwg_block_of(const pdwg_discontinuous *c, int subdomain, int cell)
{
    const pdwg_subdomain *part = &c->cycle.system->subdomains[subdomain];
    const pdwg_element *e = part->element;
    pdwg_cell_block block = {
        .jumps = (part->first_side[cell + 1] - part->first_side[cell]) * e->side_size,
        .places = part->index + pdwg_subdomain_entries(part, cell) + e->cell_size,
        .at = (c->ranges[subdomain].first_cell + cell) * c->width};
    block.g = c->rows + c->width * (c->ranges[subdomain].first_row + 2 * (int64_t)cell * c->order +
                                    (int64_t)part->first_side[cell] * e->side_size);
    block.k = block.g + (ptrdiff_t)block.jumps * c->width;
    block.inverse = block.k + (ptrdiff_t)c->order * c->width;
    return block;
}

static inline float *pdwg_fits_of(const pdwg_discontinuous *c, pdwg_index cell)
{
    const pdwg_mesh *mesh = c->cycle.system->space->mesh;
    return c->fits + (ptrdiff_t)mesh->cell_vertex_start[cell] * (mesh->dimension + 1);
}

pdwg_status pdwg_discontinuous_lay_out(pdwg_cycle *cycle);
pdwg_status pdwg_discontinuous_set_up(pdwg_cycle *cycle);

#endif
