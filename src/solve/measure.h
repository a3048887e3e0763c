/* The figures of a solution. Each call reports its own failure. */
#ifndef SRC_SOLVE_MEASURE_H
#define SRC_SOLVE_MEASURE_H

#include "solve/solution.h"

/* Finds out, before the solve, whether `u` can be evaluated at every probe. */
bool measure_check_probes(const pdwg_function *u, const problem_data *problem);

/* Adds the estimate and its indicators, if u solves a stationary equation. */
bool measure_estimate(mesh_solution *solution, const problem_data *problem);

/* Adds the range, the probes, any constant, and each error whose exact solution was given. */
bool measure_result(mesh_solution *solution, const problem_data *problem);

#endif
