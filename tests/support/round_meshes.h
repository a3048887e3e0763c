/* Meshes of round domains, with no true boundary set. None of their cells straddles a coordinate
 * plane. The outer boundary has tag 1 and the inner one tag 0. Failure gives NULL. */
#ifndef TESTS_SUPPORT_ROUND_MESHES_H
#define TESTS_SUPPORT_ROUND_MESHES_H

#include <pdwg/mesh.h>

#include <stdbool.h>

/* The unit disc or ball, with n cells across; n is even. */
pdwg_mesh *ball_mesh(int dimension, int n, bool cubes);

/* inner < r < 1, between two regular polygons. */
pdwg_mesh *annulus_mesh(double inner, int sides, int rings, bool cubes);

/* Gives tag 1 to the boundary faces whose normal points along x, or else along (1, 1, 1). */
pdwg_status tag_facing(pdwg_mesh *mesh, bool radial);

#endif
