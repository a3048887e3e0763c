/* A PNG picture: a graph in 1D, colours in 2D, and colours on a slice in 3D. Each call reports its
 * own failure. */
#ifndef SRC_OUTPUT_PICTURE_H
#define SRC_OUTPUT_PICTURE_H

#include "solve/solution.h"

/* Whether --slice suits the mesh. */
bool picture_check(const problem_data *problem);

/* Shows what --plot asks for; or the mesh and its regions, if there is no solution. */
bool picture_write(const problem_data *problem, const mesh_solution *solution, const char *path);

#endif
