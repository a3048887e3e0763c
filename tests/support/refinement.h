/* Refinement with every promise checked. */
#ifndef TESTS_SUPPORT_REFINEMENT_H
#define TESTS_SUPPORT_REFINEMENT_H

#include "support/harness.h"
#include "support/meshes.h"
#include "support/shorthand.h"

/* A mesh of one polygon or solid, whose vertices are listed in order. */
pdwg_mesh *lone_cell(int dimension, int count, const double *vertices);

/* The box with n divisions of each side. Its sides are 1, 2 and 0.3 long if it is `stretched`. */
pdwg_mesh *refinable_box(int dimension, int n, pdwg_box_shape shape, bool stretched);

/* Replaces *mesh by its refinement, which is uniform if `marked` is NULL. Asserts that the result
 * conforms, that children tile their parents, and that each cell and face hands down its tag. */
void refine_checked(pdwg_mesh **mesh, const unsigned char *marked);

/* The same, for a random share of the cells, or for the one that holds a point. */
void refine_randomly(pdwg_mesh **mesh, double share, uint64_t *seed);
void refine_at(pdwg_mesh **mesh, const double *x);

/* The greatest diameter^dimension / measure of any cell. */
double worst_shape(const pdwg_mesh *mesh);

#endif
