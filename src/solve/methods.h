#ifndef SRC_SOLVE_METHODS_H
#define SRC_SOLVE_METHODS_H

#include "solve/solution.h"

/* Runs what the problem needs: a linear solve, Newton's method or steps in time, and then the
 * adjoint. solution->u arrives holding the start. Fails as solution_attempt does. Collective. */
bool methods_solve(mesh_solution *solution, problem_data *problem, pdwg_solver *solver,
                   const step_watcher *watcher);

#endif
