#include "commands.h"

#include "output/output.h"
#include "output/report.h"
#include "output/series.h"
#include "runtime/ranks.h"
#include "runtime/status.h"
#include "solve/adapt.h"
#include "solve/measure.h"

#include <stdlib.h>

typedef struct command_state {
    const command_options *options;
    const report_style *report;
    problem_data problem;
    mesh_solution solution;
    time_series series;
} command_state;

static bool solve(command_state *run)
{
    step_watcher recorder = {series_add, &run->series};
    const step_watcher *watcher = run->options->format == FORMAT_PVD ? &recorder : NULL;
    bool good = run->options->adapt == UNSET
                    ? solution_compute(&run->solution, &run->problem, watcher)
                    : adapt_solve(&run->solution, &run->problem);
    if (!good || !measure_result(&run->solution, &run->problem))
        return false;
    run->report->solve(&run->solution.figures);
    return console_flush();
}

/* Each level starts cold, so that it gives what `solve` gives on its mesh. */
static bool solve_level(command_state *run, figure_set *levels, int level)
{
    solution_release(&run->solution);
    if (!domain_refine(&run->problem.domain, run->options, level > 0) ||
        !solution_compute(&run->solution, &run->problem, NULL) ||
        !measure_result(&run->solution, &run->problem))
        return false;
    levels[level] = run->solution.figures;
    if (level > 0)
        figures_add_orders(&levels[level], &levels[level - 1]);
    run->report->level(levels, level, run->options->levels);
    return console_flush();
}

static bool converge(command_state *run)
{
    figure_set *levels = calloc(run->options->levels, sizeof *levels);
    bool good = allocated(levels);
    for (int level = 0; good && level < run->options->levels; level++)
        good = solve_level(run, levels, level);
    free(levels);
    return good;
}

static bool describe_mesh(command_state *run)
{
    const pdwg_mesh *mesh = run->problem.domain.mesh;
    tag_list regions = {0};
    tag_list boundaries = {0};
    bool good = tags_of_regions(mesh, &regions) && tags_of_boundaries(mesh, &boundaries);
    if (good) {
        figures_of_mesh(&run->solution.figures, mesh);
        run->report->mesh(&run->solution.figures, &regions, &boundaries);
    }
    free(regions.totals);
    free(boundaries.totals);
    return good && console_flush();
}

/* Whatever can be refused quickly comes before the refinement. */
static bool prepare(command_state *run)
{
    const command_options *options = run->options;
    run->series.problem = &run->problem;
    return output_check_path(options) && problem_load(&run->problem, options) &&
           output_check_content(&run->problem) &&
           domain_refine(&run->problem.domain, options, options->refine);
}

static bool write_output(command_state *run)
{
    if (run->options->format == FORMAT_PVD)
        return series_finish(&run->series);
    return output_write(&run->problem, &run->solution);
}

/* The file comes last: once it is replaced, nothing can fail the run. */
bool command_run(const command_options *options)
{
    static bool (*const commands[])(command_state *) = {
        [COMMAND_SOLVE] = solve, [COMMAND_CONVERGE] = converge, [COMMAND_MESH] = describe_mesh};
    command_state run = {.options = options, .report = options->json ? &report_json : &report_text};
    bool good =
        ranks_agree(prepare(&run) && commands[options->command](&run)) && write_output(&run);
    series_release(&run.series);
    solution_release(&run.solution);
    problem_release(&run.problem);
    return good;
}
