/* A polygon in its own plane: whether it is simple, and how to cut it into triangles. */
#ifndef PDWG_MESH_POLYGON_H
#define PDWG_MESH_POLYGON_H

#include "mesh/geometry.h"

typedef struct {
    int count;
    double rounding; /* of its coordinates */
    pdwg_index vertex[PDWG_MAX_CELL_VERTICES];
    double x[PDWG_MAX_CELL_VERTICES][2];
    /* For the cutting: the ring of corners that are left, and how good an ear each would make. */
    int previous[PDWG_MAX_CELL_VERTICES], next[PDWG_MAX_CELL_VERTICES];
    double merit[PDWG_MAX_CELL_VERTICES];
} pdwg_polygon;

/* Takes the vertices of a cell in 2D or of a face in 3D. A face is seen along its mean normal, so
 * that it runs anticlockwise. Returns whether it is flat to round-off. */
bool pdwg_polygon_set(pdwg_polygon *polygon, const pdwg_mesh *mesh, int count,
                      const pdwg_index *vertices);

/* The rest expect a polygon that runs anticlockwise, if it runs either way. */

/* Whether it neither crosses nor touches itself. */
bool pdwg_polygon_is_simple(const pdwg_polygon *polygon);

/* Removes corners of 180 degrees, which would only add triangles. */
void pdwg_polygon_drop_straight_corners(pdwg_polygon *polygon, double area);

/* Write the vertices of count - 2 anticlockwise triangles, or fail if round-off leaves no way to.
 * The first avoids thin triangles; the second is faster. */
bool pdwg_polygon_cut_well(pdwg_polygon *polygon, pdwg_index *triangles);
bool pdwg_polygon_cut(pdwg_polygon *polygon, pdwg_index *triangles);

#endif
