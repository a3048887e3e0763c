/* One solve on one mesh. */
#ifndef SRC_SOLVE_SOLUTION_H
#define SRC_SOLVE_SOLUTION_H

#include "problem/problem.h"
#include "runtime/warnings.h"
#include "solve/figures.h"

typedef struct mesh_solution mesh_solution;

/* Sees the solution at t = 0 and after each step in time, and returns false to fail the run. */
typedef struct step_watcher {
    bool (*see)(void *context, const mesh_solution *solution, int step);
    void *context;
} step_watcher;

/* Starts as zeros. */
struct mesh_solution {
    pdwg_function *u;
    pdwg_function *density; /* with --density */
    double *indicators;     /* or NULL, where nothing estimates the error */
    figure_set figures;
    warning_list warnings; /* that were held back while it was computed */
    char failure[1024];    /* why the library could not solve for it; the same on all ranks */
};

/* The function that probes, errors and files are about. */
static inline const pdwg_function *solution_result(const mesh_solution *solution)
{
    return solution->density ? solution->density : solution->u;
}

/* Solves on the problem's mesh. Newton's method starts from `guess`, unless that is NULL. If the
 * library's solve fails, the reason is left in `failure`. Other failures are reported. */
bool solution_attempt(mesh_solution *solution, problem_data *problem, const pdwg_function *guess,
                      const step_watcher *watcher);

/* The same from a cold start, reporting every failure. `watcher` may be NULL. */
bool solution_compute(mesh_solution *solution, problem_data *problem, const step_watcher *watcher);

void solution_release(mesh_solution *solution);

#endif
