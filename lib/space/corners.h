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

/* Lists the re-entrant corners, and those where a Dirichlet face meets a face of another kind.
 * `dirichlet` has an entry for each face; NULL makes all boundary faces Dirichlet. */
pdwg_status pdwg_find_corners(pdwg_arena *arena, const pdwg_mesh *mesh, const bool *dirichlet,
                              pdwg_corner **corners, pdwg_index *count);

/* Sets *weights to a number in (0, 1] for each cell, or to NULL if all are 1. Only the weights stay
 * in `arena`. */
pdwg_status pdwg_corner_weights(pdwg_arena *arena, const pdwg_space *space, const bool *dirichlet,
                                double **weights);

#endif
