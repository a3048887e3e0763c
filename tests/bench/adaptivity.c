/* The studies of docs/adaptivity.md. Prints a summary of each, or with --csv every round. A further
 * argument picks the studies whose names hold it. --corners and --estimates print the page's other
 * two tables. */
#include "support/adaptive.h"
#include "support/effectivity.h"
#include "support/wedge.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    adaptive_study study;
} studies[] = {
    {"radial", {STUDY_RADIAL, {.degree = 2}, .cells = 4000}},
    {"radial", {STUDY_RADIAL, {.degree = 3}, .cells = 4000}},
    {"radial", {STUDY_RADIAL, {.degree = 4}, .cells = 4000}},
    {"moved", {STUDY_MOVED_RADIAL, {.degree = 6}, .cells = 20000, .grading = 1e6}},
    {"quadrilaterals", {STUDY_RADIAL, {.degree = 3}, MESH_QUADRILATERALS, .cells = 2000}},
    {"voronoi", {STUDY_RADIAL, {.degree = 3}, MESH_VORONOI_2D, .cells = 2000}},
    {"3d", {STUDY_RADIAL_3D, {.degree = 3, .normal = true}, .cells = 3000}},
    {"jump", {STUDY_CUT_CORDES, {.degree = 3}, .cells = 4000}},
    {"ma-unbounded", {STUDY_MA_UNBOUNDED, {.degree = 3}, .cells = 2000}},
    {"ma-cold", {STUDY_MA_UNBOUNDED, {.degree = 3}, .cells = 2000, .cold = true}},
};

static void print_rounds(const char *name, adaptive_study study, const adaptive_history *history)
{
    for (const adaptive_round *r = history->round; r < history->round + history->count; r++) {
        const pdwg_statistics *s = &r->solver;
        printf("%s,%d,%d,%d,%.3e,%.3e,%.3e,%.3e,%.2e,%d,%d,%d,%.3f\n", name, study.element.degree,
               study.uniform, r->cells, r->estimate, r->errors.h2, r->errors.h1, r->errors.l2,
               r->grading, r->solves, s->passes, s->factorisations,
               s->seconds_setup + s->seconds_assembly + s->seconds_factor + s->seconds_solve);
    }
}

static void print_summary(const char *name, adaptive_study study, const adaptive_history *history)
{
    study_summary summary = summarise(history, history->last.cells / 20);
    study_summary whole = summarise(history, 0);
    printf("%-15s %d %-9s %6d %9.1e %5.2f   %4.2f to %4.2f %9.0e\n", name, study.element.degree,
           study.uniform ? "uniform" : "adaptive", history->last.cells, history->last.errors.h2,
           summary.rate, whole.least, whole.greatest, history->last.grading);
}

static pdwg_status print_corners(void)
{
    static const struct {
        const char *name;
        wedge w;
    } corners[] = {{"L-shape", {2, .quadrants = 3}},
                   {"slit", {2, .quadrants = 4}},
                   {"L-shape, Neumann sides", {2, 3, .neumann_sides = 2}},
                   {"junction", {2, 2, .neumann_sides = 1}},
                   {"junction, squares", {2, 2, .cubes = true, .neumann_sides = 1}},
                   {"L-shaped prism", {3, .quadrants = 3}}};
    static wedge_history history;
    puts("domain                  k  cells  H1 error  rates: estimate    H1    L2");
    for (size_t i = 0; i < 2 * sizeof corners / sizeof *corners; i++) {
        wedge w = corners[i / 2].w;
        w.element.degree = 2 + (int)(i % 2);
        if (w.dimension == 3 && w.element.degree > 2)
            continue;
        pdwg_status status = adapt_wedge(&w, 6000, 0, &history);
        if (status != PDWG_OK)
            return status;
        wedge_rates rates = rates_of(&history, history.last.cells / 8);
        printf("%-23s %d %6d %9.1e %16.2f %5.2f %5.2f\n", corners[i / 2].name, w.element.degree,
               history.last.cells, history.last.h1, rates.estimate, rates.h1, rates.l2);
    }
    return PDWG_OK;
}

static pdwg_status print_estimates(void)
{
    static const char *const names[] = {"drift", "reaction", "unresolved", "aligned"};
    puts("estimate/H2       triangles: c0, discontinuous; squares. Each for k = 2, 3");
    for (hard_estimate kind = HARD_DRIFT; kind < HARD_ESTIMATES; kind++) {
        printf("%-12s", names[kind]);
        for (int i = 0; i < 6; i++) {
            double ratio;
            pdwg_status status = measure_effectivity(
                kind, 2, i >= 4, (element_choice){2 + i % 2, .discontinuous = i >= 2}, &ratio);
            if (status != PDWG_OK)
                return status;
            printf(" %6.2f", ratio);
        }
        putchar('\n');
    }
    return PDWG_OK;
}

static int finish(pdwg_status status)
{
    if (status != PDWG_OK)
        fprintf(stderr, "adaptivity: %s\n", pdwg_error_message());
    return status != PDWG_OK;
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "--corners") == 0)
        return finish(print_corners());
    if (argc > 1 && strcmp(argv[1], "--estimates") == 0)
        return finish(print_estimates());
    static adaptive_history history;
    bool csv = argc > 1 && strcmp(argv[1], "--csv") == 0;
    const char *wanted = argc > 1 + csv ? argv[1 + csv] : "";
    puts(csv ? "study,degree,uniform,cells,estimate,h2,h1,l2,grading,solves,passes,"
               "factorisations,seconds"
             : "study           k marking    cells  H2 error  rate   estimate/H2    grading");
    for (size_t i = 0; i < 2 * sizeof studies / sizeof *studies; i++) {
        adaptive_study study = studies[i / 2].study;
        study.uniform = i % 2;
        if (!strstr(studies[i / 2].name, wanted) ||
            (study.uniform && (study.grading > 0 || study.cold)))
            continue;
        pdwg_status status = run_study(study, &history);
        (csv ? print_rounds : print_summary)(studies[i / 2].name, study, &history);
        if (status != PDWG_OK)
            return finish(status);
    }
    return 0;
}
