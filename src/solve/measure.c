#include "solve/measure.h"

#include "runtime/status.h"

#include <math.h>
#include <stdlib.h>

/* A norm over a strip becomes that over the interval. */
static void set_norm(mesh_solution *solution, const problem_data *problem, figure which,
                     double norm)
{
    figures_set(&solution->figures, which, norm / sqrt(problem->domain.width));
}

bool measure_check_probes(const pdwg_function *u, const problem_data *problem)
{
    const text_list *probes = &problem->options->probes;
    size_t stride = pdwg_mesh_dimension(problem->domain.mesh);
    for (int i = 0; i < probes->count; i++) {
        double value = 0;
        pdwg_status status =
            pdwg_function_evaluate(u, PDWG_VALUE, 1, problem->probes + i * stride, NULL, &value);
        if (status == PDWG_ERROR_OUTSIDE)
            return console_error("--probe %s lies outside the mesh", probes->texts[i]);
        if (!accepted("--probe", status))
            return false;
    }
    return true;
}

bool measure_estimate(mesh_solution *solution, const problem_data *problem)
{
    const command_options *options = problem->options;
    if (options->time || (options->density && !options_nonlinear(options)))
        return true;
    double total = 0;
    double relative = 0;
    solution->indicators = calloc(pdwg_mesh_cell_count(problem->domain.mesh), sizeof(double));
    if (!allocated(solution->indicators) ||
        !succeeded(pdwg_function_relative_estimate(solution->u, problem->coefficients,
                                                   solution->indicators, &total, &relative)))
        return false;
    set_norm(solution, problem, FIGURE_ESTIMATE, total);
    figures_set(&solution->figures, FIGURE_RELATIVE_ESTIMATE, relative);
    return true;
}

static bool add_errors(mesh_solution *solution, const problem_data *problem)
{
    for (int norm = 0; norm < NORMS; norm++) {
        if (!problem->exact[norm])
            continue;
        double error = 0;
        if (!succeeded(pdwg_function_error(solution_result(solution), norm, expression_evaluate,
                                           problem->exact[norm], &error)))
            return false;
        set_norm(solution, problem, FIGURE_ERROR_L2 + norm, error);
    }
    return true;
}

static bool add_probes(mesh_solution *solution, const problem_data *problem)
{
    const pdwg_function *result = solution_result(solution);
    probe_set *probes = &solution->figures.probes;
    probes->count = problem->options->probes.count;
    probes->places = problem->options->probes.texts;
    probes->dimension = problem->domain.dimension;
    size_t stride = pdwg_mesh_dimension(problem->domain.mesh);
    for (int i = 0; i < probes->count; i++) {
        const double *x = problem->probes + i * stride;
        probe_reading *reading = &probes->readings[i];
        if (!succeeded(pdwg_function_evaluate(result, PDWG_VALUE, 1, x, NULL, &reading->value)) ||
            !succeeded(
                pdwg_function_evaluate(result, PDWG_GRADIENT, 1, x, NULL, reading->gradient)))
            return false;
    }
    return true;
}

bool measure_result(mesh_solution *solution, const problem_data *problem)
{
    figure_set *figures = &solution->figures;
    double least = 0;
    double most = 0;
    double integral = 0;
    if (!succeeded(pdwg_function_range(solution_result(solution), &least, &most)) ||
        !succeeded(pdwg_function_integrate(solution_result(solution), NULL, NULL, &integral)))
        return false;
    figures_set(figures, FIGURE_U_MIN, least);
    figures_set(figures, FIGURE_U_MAX, most);
    figures_set(figures, FIGURE_INTEGRAL, integral / problem->domain.width);
    double constant = 0;
    if (pdwg_function_get_constant(solution->u, &constant) == PDWG_OK)
        figures_set(figures, FIGURE_CONSTANT, constant);
    return add_errors(solution, problem) && add_probes(solution, problem);
}
