#include "solve/adapt.h"

#include "runtime/clock.h"
#include "runtime/status.h"

#include <stdio.h>
#include <stdlib.h>

/* Each round refines the cells that hold this share of the squared estimate. */
static const double marked_share = 0.5;
/* A cell this much smaller than the largest points to a singularity. */
static const double tiny_cell = 1e-6;
/* From round to round at a singularity, the relative estimate was seen to swing by a third. */
static const double clear_rise = 2;

typedef struct adaptation {
    problem_data *problem;
    double first_estimate, first_relative;
    mesh_solution *last; /* the latest round that succeeded */
    mesh_solution best;  /* of the rounds before it, that with the least estimate */
    mesh_solution next;
} adaptation;

static double estimate_of(const mesh_solution *solution)
{
    return solution->figures.value[FIGURE_ESTIMATE];
}

static double relative_of(const mesh_solution *solution)
{
    return solution->figures.value[FIGURE_RELATIVE_ESTIMATE];
}

static bool meets_tolerance(const mesh_solution *solution, const command_options *options)
{
    return estimate_of(solution) < options->adapt || estimate_of(solution) == 0;
}

/* Where u is not in H2, the cells shrink until round-off stops the refinement. That is a failure
 * of the round, as one of the solve is. */
static bool refine(adaptation *run)
{
    pdwg_mesh **mesh = &run->problem->domain.mesh;
    unsigned char *marked = malloc(pdwg_mesh_cell_count(*mesh));
    if (!allocated(marked))
        return false;
    pdwg_mesh *refined = NULL;
    pdwg_status status = pdwg_mesh_mark(*mesh, run->last->indicators, marked_share, marked);
    if (status == PDWG_OK)
        status = pdwg_mesh_refine_marked(*mesh, marked, &refined);
    free(marked);
    if (status == PDWG_ERROR_LIMIT || status == PDWG_ERROR_MESH) {
        snprintf(run->next.failure, sizeof run->next.failure, "%s", pdwg_error_message());
        return false;
    }
    if (!accepted("--adapt", status))
        return false;
    pdwg_mesh_destroy(*mesh);
    *mesh = refined;
    return true;
}

static void move(mesh_solution *to, mesh_solution *from)
{
    solution_release(to);
    *to = *from;
    *from = (mesh_solution){0};
}

static bool take_round(adaptation *run, int round)
{
    console_hold_warnings(&run->next.warnings);
    bool good = solution_attempt(&run->next, run->problem, run->last->u, NULL);
    console_hold_warnings(NULL);
    if (!good)
        return false;
    figures_set(&run->next.figures, FIGURE_REFINEMENTS, round);
    console_milestone("round %2d: %8.0f cells, estimate %.3e, relative %.3e", round,
                      run->next.figures.value[FIGURE_CELLS], estimate_of(&run->next),
                      relative_of(&run->next));
    if (round == 0) {
        run->first_estimate = estimate_of(&run->next);
        run->first_relative = relative_of(&run->next);
    } else if (!run->best.u || estimate_of(run->last) < estimate_of(&run->best)) {
        move(&run->best, run->last);
    }
    move(run->last, &run->next);
    return true;
}

static void explain_stop(const adaptation *run)
{
    const command_options *options = run->problem->options;
    const double *value = run->last->figures.value;
    if (*run->next.failure)
        console_warn("--adapt stopped at %.0f cells, the smallest %.1e across, with the estimate "
                     "%.3g, since the next round failed: %s",
                     value[FIGURE_CELLS], value[FIGURE_H_MIN], value[FIGURE_ESTIMATE],
                     run->next.failure);
    else
        console_warn("stopped at %.0f cells, since --max-cells is %d; the estimate %.3g is not yet "
                     "below the tolerance %g",
                     value[FIGURE_CELLS], options->max_cells, value[FIGURE_ESTIMATE],
                     options->adapt);
    if (*run->next.failure && value[FIGURE_H_MIN] < tiny_cell * value[FIGURE_H])
        console_warn("the estimate cannot fall where u is not in H2, as at a jump in --g");
}

/* The estimate also rises when refinement uncovers a layer, a peak or a jump in g. But the size of
 * u in the same norm then rises with it, and the later round is the better one. */
static void keep_best_if_worse(adaptation *run)
{
    if (estimate_of(run->last) <= run->first_estimate ||
        relative_of(run->last) <= clear_rise * run->first_relative)
        return;
    const double *best = run->best.figures.value;
    console_warn("--adapt raised the estimate from %.3g to %.3g, so the result is that of round "
                 "%.0f, with %.0f cells and the least estimate",
                 run->first_estimate, estimate_of(run->last), best[FIGURE_REFINEMENTS],
                 best[FIGURE_CELLS]);
    move(run->last, &run->best);
}

static bool run_rounds(adaptation *run)
{
    const command_options *options = run->problem->options;
    if (!take_round(run, 0)) {
        console_warn_all(&run->next.warnings);
        return *run->next.failure && console_error("%s", run->next.failure);
    }
    for (int round = 1; !meets_tolerance(run->last, options); round++) {
        bool may_grow = pdwg_mesh_cell_count(run->problem->domain.mesh) < options->max_cells;
        if (may_grow && refine(run) && take_round(run, round))
            continue;
        if (may_grow && !*run->next.failure)
            return false;
        explain_stop(run);
        keep_best_if_worse(run);
        break;
    }
    console_warn_all(&run->last->warnings);
    return true;
}

bool adapt_solve(mesh_solution *solution, problem_data *problem)
{
    double start = clock_seconds();
    adaptation run = {.problem = problem, .last = solution};
    bool good = run_rounds(&run);
    solution_release(&run.best);
    solution_release(&run.next);
    figure_set *figures = &solution->figures;
    figures_set(figures, FIGURE_TOLERANCE_MET, meets_tolerance(solution, problem->options));
    figures_set(figures, FIGURE_SECONDS, clock_seconds() - start);
    return good;
}
