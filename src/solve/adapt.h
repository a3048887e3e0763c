#ifndef SRC_SOLVE_ADAPT_H
#define SRC_SOLVE_ADAPT_H

#include "solve/solution.h"

/* Solves, estimates, marks and refines as --adapt asks. Only the warnings of the round that it
 * keeps are shown. That round's mesh may be older than the problem's. Reports its own failure. */
bool adapt_solve(mesh_solution *solution, problem_data *problem);

#endif
