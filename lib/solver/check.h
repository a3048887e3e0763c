/* Tests of whether the mesh is fine enough for the equation. Each figure is a rough one for the
 * error, relative to the largest |u|. */
#ifndef PDWG_SOLVER_CHECK_H
#define PDWG_SOLVER_CHECK_H

#include "solver/solver.h"

typedef struct {
    double amplification; /* what the equation makes of the jumps of u, or 0 if it damps them */
    double violation;     /* of the maximum principle */
} pdwg_check_result;

double pdwg_solution_size(const pdwg_function *u);

/* `u` solves the assembled system. Collective. */
pdwg_status pdwg_check_solution(pdwg_solver *solver, const pdwg_function *u,
                                pdwg_check_result *result);

#endif
