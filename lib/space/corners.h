/* Weights for the corners of a domain at which solutions have no square-integrable Hessian.
 *
 * The method picks the function with the least jumps. Near such a corner the jumps of the true
 * solution grow without bound as the cells shrink, and it becomes cheaper to spoil the answer
 * everywhere. A weight that vanishes at the corner keeps them bounded. */
#ifndef PDWG_SPACE_CORNERS_H
#define PDWG_SPACE_CORNERS_H

#include "space/space.h"

/* A vertex in 2D, where both ends are the same, or an edge in 3D. It gives a cell of diameter h,
 * whose centroid is at the distance r, the weight min(1, (r + h + radius) / reach)^power. */
typedef struct {
    double end[2][3];
    double reach, power;
    double radius; /* of the boundary's curve, for a rounded corner; otherwise 0 */
} pdwg_corner;

typedef struct {
    pdwg_corner *items;
    pdwg_index count;
} pdwg_corners;

/* Lists the re-entrant corners, small holes, and the places where the kind of condition changes.
 * `dirichlet` has an entry for each face; NULL makes all boundary faces Dirichlet. */
pdwg_status pdwg_find_singular_corners(pdwg_arena *arena, const pdwg_mesh *mesh,
                                       const bool *dirichlet, pdwg_corners *corners);

/* Lists the sharp convex corners of the chosen faces, as Monge-Ampere's estimate weighs them. */
pdwg_status pdwg_find_convex_corners(pdwg_arena *arena, const pdwg_mesh *mesh, const bool *chosen,
                                     pdwg_corners *corners);

/* Lowers each cell's weight to the least that a corner gives it. *weights is NULL for as long as
 * all are 1, and then comes from `arena`. */
pdwg_status pdwg_weigh_cells(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_corners corners,
                             double **weights);

/* The weights of the stabiliser, for the singular corners. Only they stay in `arena`. */
pdwg_status pdwg_corner_weights(pdwg_arena *arena, const pdwg_space *space, const bool *dirichlet,
                                double **weights);

#endif
