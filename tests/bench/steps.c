/* The processor time of the first implicit Euler step, and of a later one, with the default element
 * on the unit square or cube.
 *
 *     steps DIMENSION CELLS DEGREE */
#include "support/problems.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    STEPS = 6
};

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "steps: %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static int note_time(void *seconds, const pdwg_evolution_report *report)
{
    ((double *)seconds)[report->step] = (double)clock() / CLOCKS_PER_SEC;
    return 0;
}

static int varying(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    ptrdiff_t d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++, a += PDWG_TENSOR_SIZE(d)) {
        a[0] = a[d] = a[PDWG_TENSOR_SIZE(d) - 1] = 2 + points->x[q * d];
        a[1] = points->x[q * d + 1] < 0.5 ? 1 : -1;
    }
    return 0;
}

static void run(const pdwg_space *space, pdwg_field a)
{
    pdwg_coefficients *equation;
    pdwg_solver *solver;
    pdwg_evolution *evolution;
    pdwg_function *u;
    pdwg_statistics statistics = {.size = sizeof statistics};
    double seconds[STEPS + 1];
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_field(equation, PDWG_TERM_A, a, NULL));
    check(pdwg_coefficients_set_constant(equation, PDWG_TERM_F, 1, &(double){-1}));
    check(pdwg_function_create(space, &u));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_evolution_create(solver, &evolution));
    check(pdwg_evolution_set_scheme(evolution, PDWG_SCHEME_EULER));
    check(pdwg_evolution_set_monitor(evolution, note_time, seconds));
    note_time(seconds, &(pdwg_evolution_report){0});
    check(pdwg_evolution_advance(evolution, equation, 0, 0.002 * STEPS, STEPS, u));
    check(pdwg_solver_get_statistics(solver, &statistics));
    double first = seconds[1] - seconds[0];
    double later = (seconds[STEPS - 1] - seconds[1]) / (STEPS - 2); /* the last is reviewed too */
    printf("%s a: first step %.3f s, later %.3f s (%.0f%%), %d iterations, form %d\n",
           a ? " varying" : "constant", first, later, 100 * later / first, statistics.passes,
           (int)statistics.form);
    pdwg_evolution_destroy(evolution);
    pdwg_solver_destroy(solver);
    pdwg_function_destroy(u);
    pdwg_coefficients_destroy(equation);
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: steps DIMENSION CELLS DEGREE\n");
        return EXIT_FAILURE;
    }
    problem cube = {.dimension = (int)strtol(argv[1], NULL, 10), .high = 1};
    pdwg_mesh *mesh = problem_box(&cube, (int)strtol(argv[2], NULL, 10));
    pdwg_space *space;
    check(pdwg_space_create(mesh, (int)strtol(argv[3], NULL, 10), &space));
    run(space, NULL);
    run(space, varying);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return EXIT_SUCCESS;
}
