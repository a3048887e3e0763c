/* Weights for the corners of a domain at which solutions have no square-integrable Hessian.
 *
 * The method picks the function with the least jumps. Near such a corner the jumps of the true
 * solution grow without bound as the cells shrink, and it becomes cheaper to spoil the answer
 * everywhere. A weight that vanishes at the corner keeps them bounded. */
#ifndef PDWG_SPACE_CORNERS_H
#define PDWG_SPACE_CORNERS_H

#include "space/space.h"

/* A vertex in 2D, where both ends are the same, or an edge in 3D. */
typedef struct {
    double end[2][3];
    double reach; /* the distance at which its weight has risen to 1 */
} pdwg_corner;

typedef struct {
    pdwg_corner *items;
    pdwg_index count;
} pdwg_corners;

/* Lists the re-entrant corners, and those where a Dirichlet face meets a face of another kind.
 * `dirichlet` has an entry for each face; NULL makes all boundary faces Dirichlet. */
pdwg_status pdwg_find_singular_corners(pdwg_arena *arena, const pdwg_mesh *mesh,
                                       const bool *dirichlet, pdwg_corners *corners);

/* Lists the sharp convex corners of the chosen faces. */
pdwg_status pdwg_find_convex_corners(pdwg_arena *arena, const pdwg_mesh *mesh, const bool *chosen,
                                     pdwg_corners *corners);

/* Multiplies each cell's weight by min(1, (r + h) / R)^power, for the corner that makes this least.
 * r is the distance from the cell's centroid to the corner, and R the corner's reach. *weights is
 * NULL for as long as all are 1, and then comes from `arena`. */
pdwg_status pdwg_weigh_cells(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_corners corners,
                             double power, double **weights);

/* The weights of the stabiliser, for the singular corners. Only they stay in `arena`. */
pdwg_status pdwg_corner_weights(pdwg_arena *arena, const pdwg_space *space, const bool *dirichlet,
                                double **weights);

#endif
