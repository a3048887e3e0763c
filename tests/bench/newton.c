/* The cost of each Newton step next to a first solve, or the manual's table of steps and orders. */
#include "parallel/threads.h"
#include "support/meshes.h"
#include "support/nonlinear_problems.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] = "usage: newton PROBLEM DEGREE N [full]   the cost of each step\n"
                            "       newton table [PROBLEM]           steps and H1 orders\n";

static void succeed(pdwg_status status)
{
    if (status == PDWG_OK)
        return;
    fprintf(stderr, "newton: %s\n", pdwg_error_message());
    exit(1);
}

typedef struct {
    pdwg_solver *solver;
    double first_solve, last_time;
    pdwg_statistics last;
} stopwatch;

static int print_step(void *context, const pdwg_newton_report *report)
{
    stopwatch *watch = context;
    double seconds = pdwg_seconds() - watch->last_time;
    pdwg_statistics now = {.size = sizeof now};
    succeed(pdwg_solver_get_statistics(watch->solver, &now));
    printf("%4d %9.1e %8.3f %5.0f%% %9.3f %8.3f %8.3f\n", report->steps, report->residual, seconds,
           100 * seconds / watch->first_solve, now.seconds_assembly - watch->last.seconds_assembly,
           now.seconds_factor - watch->last.seconds_factor,
           now.seconds_solve - watch->last.seconds_solve);
    watch->last = now;
    watch->last_time = pdwg_seconds();
    return 0;
}

/* The linear problem of a cold start, from a new solver to its solution. */
static double time_first_solve(const pdwg_space *space, pdwg_coefficients *coefficients)
{
    pdwg_function *u;
    pdwg_solver *solver;
    succeed(pdwg_function_create(space, &u));
    succeed(pdwg_coefficients_attach(coefficients, u));
    double start = pdwg_seconds();
    succeed(pdwg_solver_create(space, &solver));
    succeed(pdwg_solver_assemble(solver, coefficients));
    succeed(pdwg_solver_solve(solver, u));
    double seconds = pdwg_seconds() - start;
    succeed(pdwg_coefficients_attach(coefficients, NULL));
    pdwg_solver_destroy(solver);
    pdwg_function_destroy(u);
    return seconds;
}

/* ma-singular has its largest error near the corner (1, 1), so the grid is fine. */
static double largest_error(const nonlinear_problem *p, const pdwg_function *u)
{
    double most = 0;
    for (int i = 0; i <= 512; i++)
        for (int j = 0; j <= 512; j++) {
            double x[] = {i / 512.0, j / 512.0, 0.5};
            double value;
            succeed(pdwg_function_evaluate(u, PDWG_VALUE, 1, x, NULL, &value));
            most = fmax(most, fabs(value - p->exact.u(&p->exact, x).value));
        }
    return most;
}

static void print_costs(const nonlinear_problem *p, element_choice element, int n)
{
    pdwg_mesh *mesh = problem_box(&p->exact, n);
    pdwg_space *space = mesh ? chosen_space(mesh, element) : NULL;
    succeed(space ? PDWG_OK : PDWG_ERROR_ARGUMENT);
    pdwg_coefficients *coefficients = nonlinear_coefficients(p);
    stopwatch watch = {.first_solve = time_first_solve(space, coefficients)};
    printf("first solve: %.3f s; step 1 also holds a second assembly\n", watch.first_solve);
    puts("step  residual  seconds  share  assembly   factor   passes");

    pdwg_function *u;
    pdwg_newton *newton;
    error_norms errors;
    succeed(pdwg_function_create(space, &u));
    succeed(pdwg_solver_create(space, &watch.solver));
    succeed(pdwg_newton_create(watch.solver, &newton));
    succeed(pdwg_newton_set_monitor(newton, print_step, &watch));
    watch.last_time = pdwg_seconds();
    pdwg_status status = pdwg_newton_solve(newton, coefficients, u);
    puts(status == PDWG_OK ? "converged" : pdwg_error_message());
    succeed(measure_errors(u, &p->exact, &errors));
    printf("errors: L2 %.1e, H1 %.1e, largest %.1e\n", errors.l2, errors.h1, largest_error(p, u));
    pdwg_newton_destroy(newton);
    pdwg_solver_destroy(watch.solver);
    pdwg_function_destroy(u);
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

/* The most steps of both gradients on each mesh, and their lower H1 order on the last two. */
static void print_entry(const nonlinear_problem *p, mesh_family family, int degree)
{
    static const int sizes[2][4] = {{4, 8, 16, 32}, {2, 4, 6}};
    const int *n = sizes[p->exact.dimension - 2];
    double h1[2] = {0};
    double order = 0;
    for (int level = 0; level < 4 && n[level]; level++) {
        pdwg_mesh *mesh = family_mesh(family, n[level], 1);
        int steps = 0;
        order = INFINITY;
        for (int normal = 0; normal < 2; normal++) {
            pdwg_newton_report report;
            error_norms errors;
            succeed(nonlinear_errors(p, mesh, (element_choice){degree, .normal = normal}, &report,
                                     &errors));
            steps = report.steps > steps ? report.steps : steps;
            if (level > 0)
                order =
                    fmin(order, log(h1[normal] / errors.h1) / log(1.0 * n[level] / n[level - 1]));
            h1[normal] = errors.h1;
        }
        printf("%s %d", level ? "," : "", steps);
        pdwg_mesh_destroy(mesh);
    }
    printf(" (%.1f) |", order);
    fflush(stdout);
}

static void print_row(const nonlinear_problem *p)
{
    bool plane = p->exact.dimension == 2;
    printf("| `%s` |", p->name);
    for (int degree = 2; degree <= 3; degree++) {
        print_entry(p, plane ? MESH_TRIANGLES : MESH_TETRAHEDRA, degree);
        print_entry(p, plane ? MESH_VORONOI_2D : MESH_PRISMS, degree);
    }
    puts("");
}

int main(int argc, char **argv)
{
    bool table = (argc == 2 || argc == 3) && strcmp(argv[1], "table") == 0;
    bool costs = argc == 4 || (argc == 5 && strcmp(argv[4], "full") == 0);
    bool found = false;
    for (int kind = 0; kind < NONLINEAR_PROBLEM_COUNT; kind++) {
        const nonlinear_problem *p = &nonlinear_problems[kind];
        if (table && (argc == 2 ? kind != MA_SINGULAR : strcmp(argv[2], p->name) == 0))
            print_row(p);
        else if (costs && strcmp(argv[1], p->name) == 0)
            print_costs(p, (element_choice){(int)strtol(argv[2], NULL, 10), .normal = argc == 4},
                        (int)strtol(argv[3], NULL, 10));
        else
            continue;
        found = true;
    }
    if (!found)
        fputs(usage, stderr);
    return found ? 0 : 2;
}
