#include "solve/solution.h"

#include "runtime/clock.h"
#include "runtime/ranks.h"
#include "runtime/status.h"
#include "solve/measure.h"
#include "solve/methods.h"

#include <stdlib.h>

static bool choose_element(pdwg_space *space, const command_options *options)
{
    return (options->continuity == UNSET ||
            accepted("--continuity", pdwg_space_set_continuity(space, options->continuity))) &&
           (options->gradient == UNSET ||
            accepted("--gradient", pdwg_space_set_gradient(space, options->gradient))) &&
           (options->stabiliser == UNSET ||
            accepted("--stabiliser", pdwg_space_set_stabiliser(space, options->stabiliser))) &&
           (options->multiplier_degree == UNSET ||
            accepted("--multiplier-degree",
                     pdwg_space_set_multiplier_degree(space, options->multiplier_degree))) &&
           (options->quadrature == UNSET ||
            accepted("--quadrature", pdwg_space_set_quadrature(space, options->quadrature)));
}

static bool create_function(const problem_data *problem, pdwg_function **u)
{
    const command_options *options = problem->options;
    pdwg_space *space = NULL;
    bool good = succeeded(pdwg_space_create(problem->domain.mesh, options->degree, &space)) &&
                choose_element(space, options) && succeeded(pdwg_function_create(space, u));
    pdwg_space_destroy(space);
    return good;
}

static bool set_start(pdwg_function *u, const problem_data *problem, const pdwg_function *guess)
{
    if (guess && options_nonlinear(problem->options))
        return succeeded(pdwg_function_transfer(u, guess));
    return !problem->start ||
           succeeded(pdwg_function_project(u, expression_evaluate, NULL, problem->start));
}

static bool create_solver(const pdwg_space *space, const command_options *options,
                          pdwg_solver **solver)
{
    return succeeded(pdwg_solver_create(space, solver)) &&
           (options->backend == BACKEND_MUMPS ||
            accepted("--backend", pdwg_solver_set_backend(*solver, pdwg_backend_lapack(), NULL))) &&
           accepted("--form", pdwg_solver_set_form(*solver, options->form)) &&
           (options->tolerance == UNSET ||
            accepted("--tolerance", pdwg_solver_set_tolerance(*solver, options->tolerance))) &&
           accepted("--disable", pdwg_solver_disable_safeguards(*solver, options->disabled)) &&
           accepted("--threads", pdwg_solver_set_threads(*solver, options->threads));
}

static bool solve(mesh_solution *solution, problem_data *problem, const step_watcher *watcher)
{
    pdwg_solver *solver = NULL;
    const pdwg_space *space = pdwg_function_space(solution->u);
    bool good = ranks_agree(create_solver(space, problem->options, &solver)) &&
                succeeded(ranks_share(solver)) && methods_solve(solution, problem, solver, watcher);
    pdwg_solver_destroy(solver);
    return good;
}

bool solution_attempt(mesh_solution *solution, problem_data *problem, const pdwg_function *guess,
                      const step_watcher *watcher)
{
    figures_of_mesh(&solution->figures, problem->domain.mesh);
    problem->domain.scope.time = 0;
    double start = clock_seconds();
    bool good = create_function(problem, &solution->u) &&
                measure_check_probes(solution->u, problem) &&
                set_start(solution->u, problem, guess) && solve(solution, problem, watcher);
    figures_set(&solution->figures, FIGURE_SECONDS, clock_seconds() - start);
    return good && measure_estimate(solution, problem);
}

bool solution_compute(mesh_solution *solution, problem_data *problem, const step_watcher *watcher)
{
    if (solution_attempt(solution, problem, NULL, watcher))
        return true;
    return *solution->failure && console_error("%s", solution->failure);
}

void solution_release(mesh_solution *solution)
{
    pdwg_function_destroy(solution->u);
    pdwg_function_destroy(solution->density);
    free(solution->indicators);
    warnings_release(&solution->warnings);
    *solution = (mesh_solution){0};
}
