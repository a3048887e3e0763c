/* Cuts any polyhedron into tetrahedra, by splitting space along its faces into convex parts. */
#ifndef PDWG_MESH_PARTITION_H
#define PDWG_MESH_PARTITION_H

#include "mesh/geometry.h"

/* Receives a tetrahedron of positive volume. */
typedef pdwg_status pdwg_tile_sink(void *context, const double corner[4][3]);

/* Needs only the cell's vertices and the tiles of its faces. Its tetrahedra fill the cell unless
 * the faces cross each other, which shows in their total volume. `rounding` is how uncertain the
 * vertices are, relative to the cell's thickness. */
pdwg_status pdwg_partition_cell(const pdwg_mesh *mesh, pdwg_index cell, double rounding,
                                pdwg_tile_sink *sink, void *context);

#endif
