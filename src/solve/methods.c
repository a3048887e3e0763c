#include "solve/methods.h"

#include "runtime/ranks.h"
#include "runtime/status.h"

#include <stdio.h>

typedef struct solve_job {
    mesh_solution *solution;
    problem_data *problem;
    const command_options *options;
    pdwg_solver *solver;
    const step_watcher *watcher;
    int solves; /* in the steps in time */
} solve_job;

static const char *advice(const command_options *options, pdwg_status status)
{
    if (status == PDWG_ERROR_STEP_LIMIT)
        return " (the limit is --max-steps)";
    bool lost = status == PDWG_ERROR_NOT_ELLIPTIC || status == PDWG_ERROR_STAGNATED ||
                status == PDWG_ERROR_DATA;
    bool cold = options->equation == EQUATION_GENERAL && !options->guess && !options->time;
    return lost && cold ? " (Newton's method starts from u = 0, unless --guess gives another u)"
                        : "";
}

/* For a collective call, which may have failed at an expression on any rank. */
static bool succeeded_together(const solve_job *job, pdwg_status status)
{
    if (status == PDWG_OK)
        return true;
    const char *fault = ranks_first_text(expression_fault());
    if (fault)
        return console_error("%s", fault);
    if (status == PDWG_ERROR_CANCELLED) /* by the watcher, which has said why */
        return false;
    const char *doubt = ranks_first_text(expression_doubt());
    snprintf(job->solution->failure, sizeof job->solution->failure, "%s%s%s%s", doubt ? doubt : "",
             doubt ? "; " : "", pdwg_error_message(), advice(job->options, status));
    return false;
}

static bool solve_linear(solve_job *job)
{
    return succeeded_together(job, pdwg_solver_assemble(job->solver, job->problem->coefficients)) &&
           succeeded_together(job, pdwg_solver_solve(job->solver, job->solution->u));
}

static int show_newton_step(void *context, const pdwg_newton_report *report)
{
    (void)context;
    console_set_stage("residual %.1e after Newton step %d", report->residual, report->steps);
    return 0;
}

static bool limit_steps(pdwg_newton *newton, int limit)
{
    return limit == UNSET || succeeded(pdwg_newton_set_step_limit(newton, limit));
}

static bool solve_nonlinear(solve_job *job)
{
    pdwg_newton *newton = NULL;
    pdwg_newton_report report = {.size = sizeof report};
    bool good = ranks_agree(succeeded(pdwg_newton_create(job->solver, &newton)) &&
                            limit_steps(newton, job->options->max_steps) &&
                            succeeded(pdwg_newton_set_monitor(newton, show_newton_step, NULL))) &&
                succeeded_together(
                    job, pdwg_newton_solve(newton, job->problem->coefficients, job->solution->u)) &&
                succeeded(pdwg_newton_get_report(newton, &report));
    pdwg_newton_destroy(newton);
    figures_set(&job->solution->figures, FIGURE_RESIDUAL, report.residual);
    figures_set(&job->solution->figures, FIGURE_NEWTON_STEPS, report.steps);
    return good;
}

/* Outside the library's steps the points carry no time, so the expressions are told it. */
static bool watch(const solve_job *job, int step, double time)
{
    if (!job->watcher)
        return true;
    job->problem->domain.scope.time = time;
    bool good = job->watcher->see(job->watcher->context, job->solution, step);
    job->problem->domain.scope.time = 0;
    return ranks_agree(good);
}

static int show_time_step(void *context, const pdwg_evolution_report *report)
{
    solve_job *job = context;
    job->solves += report->solves;
    console_set_stage("t = %g after step %d of %d", report->time, report->step,
                      job->options->steps);
    return !watch(job, report->step, report->time);
}

static bool create_evolution(solve_job *job, pdwg_evolution **evolution)
{
    const command_options *options = job->options;
    return succeeded(pdwg_evolution_create(job->solver, evolution)) &&
           (options->scheme == UNSET ||
            succeeded(pdwg_evolution_set_scheme(*evolution, options->scheme))) &&
           limit_steps(pdwg_evolution_newton(*evolution), options->max_steps) &&
           succeeded(pdwg_evolution_set_monitor(*evolution, show_time_step, job));
}

static bool solve_in_time(solve_job *job)
{
    const command_options *options = job->options;
    pdwg_evolution *evolution = NULL;
    bool good = ranks_agree(create_evolution(job, &evolution)) && watch(job, 0, 0) &&
                succeeded_together(job, pdwg_evolution_advance(
                                            evolution, job->problem->coefficients, 0,
                                            options->end_time, options->steps, job->solution->u));
    pdwg_evolution_destroy(evolution);
    job->problem->domain.scope.time = options->end_time;
    figure_set *figures = &job->solution->figures;
    figures_set(figures, FIGURE_TIME, options->end_time);
    figures_set(figures, FIGURE_STEPS, options->steps);
    if (options_nonlinear(options))
        figures_set(figures, FIGURE_NEWTON_STEPS, job->solves);
    return good;
}

/* The library refuses the invariant density, as a bad argument, if something fixes u's level. */
static bool create_adjoint(const solve_job *job, pdwg_adjoint **adjoint, bool *invariant)
{
    const problem_data *problem = job->problem;
    bool nonlinear = options_nonlinear(job->options);
    const pdwg_function *u = nonlinear ? job->solution->u : NULL;
    const char *flag = nonlinear || job->options->source ? "--source" : "--f";
    pdwg_status status =
        pdwg_adjoint_create(job->solver, problem->coefficients, u, NULL, NULL, adjoint);
    *invariant = status == PDWG_OK;
    if (*invariant && problem->source)
        console_warn("%s is not used: with no Dirichlet face and c = 0, the density is the "
                     "invariant one",
                     flag);
    if (status != PDWG_ERROR_ARGUMENT)
        return succeeded_together(job, status);
    if (!problem->source)
        return console_error("--density needs a source, %s, unless c = 0 and all sides reflect or "
                             "are periodic, as with --neumann all:0",
                             flag);
    return succeeded_together(job,
                              pdwg_adjoint_create(job->solver, problem->coefficients, u,
                                                  expression_evaluate, problem->source, adjoint));
}

/* An invariant density has the integral 1 over a strip, but should have it over the interval. */
static bool solve_adjoint(solve_job *job)
{
    pdwg_function **density = &job->solution->density;
    pdwg_adjoint *adjoint = NULL;
    bool invariant = false;
    bool good = create_adjoint(job, &adjoint, &invariant) &&
                succeeded_together(job, pdwg_adjoint_density(adjoint, density));
    pdwg_adjoint_destroy(adjoint);
    return good &&
           (!invariant || succeeded(pdwg_function_scale(*density, job->problem->domain.width)));
}

static bool add_statistics(const solve_job *job)
{
    pdwg_statistics statistics = {.size = sizeof statistics};
    if (!succeeded(pdwg_solver_get_statistics(job->solver, &statistics)))
        return false;
    figure_set *figures = &job->solution->figures;
    int equation = job->options->equation;
    figures_set(figures, FIGURE_UNKNOWNS, (double)statistics.unknowns);
    figures_set(figures, FIGURE_FORM, statistics.form);
    figures_set(figures, FIGURE_ITERATIONS, statistics.passes);
    if (!figures->known[FIGURE_RESIDUAL])
        figures_set(figures, FIGURE_RESIDUAL, statistics.residual);
    if (equation != EQUATION_MONGE_AMPERE && equation != EQUATION_TRANSPORT)
        figures_set(figures, FIGURE_CORDES_EPSILON, statistics.cordes_epsilon);
    if (statistics.suspected_error > 0)
        figures_set(figures, FIGURE_SUSPECTED_ERROR, statistics.suspected_error);
    return true;
}

static bool solve_for_u(solve_job *job)
{
    if (job->options->time)
        return solve_in_time(job);
    if (options_nonlinear(job->options))
        return solve_nonlinear(job);
    return job->options->density || solve_linear(job);
}

bool methods_solve(mesh_solution *solution, problem_data *problem, pdwg_solver *solver,
                   const step_watcher *watcher)
{
    solve_job job = {solution, problem, problem->options, solver, watcher, 0};
    bool good = solve_for_u(&job);
    console_set_stage("%s", "");
    return good && (!job.options->density || solve_adjoint(&job)) && add_statistics(&job);
}
