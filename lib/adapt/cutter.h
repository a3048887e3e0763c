/* Collects the new vertices and cells of a refinement, and makes a mesh of them. */
#ifndef PDWG_ADAPT_CUTTER_H
#define PDWG_ADAPT_CUTTER_H

#include "mesh/geometry.h"

/* The first failure stays in `status`. Later calls do no harm and return some valid vertex, so a
 * caller need only look between cells. */
typedef struct {
    const pdwg_mesh *coarse;
    pdwg_index cell; /* the coarse cell being cut */
    pdwg_status status;

    pdwg_index vertex_count, cell_count;
    double *vertex;
    struct pdwg_cut_vertex *origin; /* of each vertex */
    pdwg_index *offset, *corner, *parent;
    int64_t vertex_room, origin_room, offset_room, corner_room, parent_room;

    pdwg_arena scratch; /* for the caller's arrays */

    struct pdwg_cut_edge *edge; /* a hash table of the halved edges */
    int64_t edge_count, edge_room;
} pdwg_cutter;

/* Coarse cells that wait to be looked at, none of them twice at once. */
typedef struct {
    pdwg_index count, *cell;
    bool *holds;
} pdwg_worklist;

static inline void pdwg_worklist_add(pdwg_worklist *list, pdwg_index cell)
{
    if (cell >= 0 && !list->holds[cell]) {
        list->holds[cell] = true;
        list->cell[list->count++] = cell;
    }
}

/* Starts with the vertices of `coarse`. Free the cutter even if this fails. */
pdwg_status pdwg_cutter_start(pdwg_cutter *cutter, const pdwg_mesh *coarse);
void pdwg_cutter_free(pdwg_cutter *cutter);

static inline const double *pdwg_cutter_point(const pdwg_cutter *cutter, pdwg_index vertex)
{
    return cutter->vertex + (int64_t)cutter->coarse->dimension * vertex;
}

/* Makes `cell` the current one, and gives any failure so far. */
static inline pdwg_status pdwg_cutter_visit(pdwg_cutter *cutter, pdwg_index cell)
{
    cutter->cell = cell;
    PDWG_TRY(cutter->status);
    return pdwg_progress_at("refining", cell, cutter->coarse->cell_count);
}

/* The midpoint of an edge, or -1 if it has none yet. */
pdwg_index pdwg_cutter_midpoint(const pdwg_cutter *cutter, pdwg_index a, pdwg_index b);

/* The midpoint of an edge in the current cell, which is added if need be. An edge on a periodic
 * side is halved on the other side too. */
pdwg_index pdwg_cutter_halve(pdwg_cutter *cutter, pdwg_index a, pdwg_index b);

/* Adds the mean of some vertices, which must lie within a coarse cell or face. */
pdwg_index pdwg_cutter_add_mean(pdwg_cutter *cutter, int count, const pdwg_index *vertices);

/* Whether a vertex lies in a coarse face. */
bool pdwg_cutter_lies_in(const pdwg_cutter *cutter, pdwg_index vertex, pdwg_index face);

/* The coarse face from which a boundary face of the finished mesh was cut, or -1. */
pdwg_index pdwg_cutter_parent_face(const pdwg_cutter *cutter, const pdwg_mesh *fine,
                                   pdwg_index face);

/* Adds a child of the current cell, in the form that pdwg_mesh_create takes. */
void pdwg_cutter_add_cell(pdwg_cutter *cutter, int count, const pdwg_index *vertices);

/* Builds the mesh, checks that children fill their parents, and hands down the boundary. Children
 * must have come in the order of their parents. A failure may leave a mesh to destroy. */
pdwg_status pdwg_cutter_finish(pdwg_cutter *cutter, pdwg_mesh **refined);

/* The ways to cut, each of which ends with pdwg_cutter_finish. */
pdwg_status pdwg_bisect(pdwg_cutter *cutter, const unsigned char *marked, pdwg_mesh **refined);
pdwg_status pdwg_split_polygons(pdwg_cutter *cutter, const unsigned char *marked /* or NULL */,
                                pdwg_mesh **refined);
pdwg_status pdwg_split_solids(pdwg_cutter *cutter, pdwg_mesh **refined);

#endif
