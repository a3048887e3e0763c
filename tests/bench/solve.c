/* Times one solve from mesh creation to solution, and prints a JSON line like the peer's. */
#include "parallel/threads.h"
#include "solver/solver.h"
#include "support/bench_problems.h"
#include "support/meshes.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const char usage[] =
    "usage: solve --problem smooth2d|cordes2d|cordes3d|varying3d|ma3d|bellman3d\n"
    "             [--degree K] [--n N] [--threads N] [--tolerance T]\n"
    "             [--gradient full|normal] [--continuity c0|discontinuous]\n"
    "             [--form automatic|cholesky|saddle-point|multigrid]\n"
    "             [--precision automatic|double|single] [--mesh FILE | --family NAME|cubes]\n";

static const char *const forms[] = {"automatic", "cholesky", "saddle-point", "multigrid", NULL};
static const char *const precisions[] = {"automatic", "double", "single", NULL};
static const char *const gradients[] = {"full", "normal", NULL};
static const char *const continuities[] = {"c0", "discontinuous", NULL};

typedef struct {
    const bench_problem *problem;
    element_choice element;
    int n, threads, form, precision;
    double tolerance;
    const char *file, *family;
} settings;

static void require(bool condition)
{
    if (!condition) {
        fputs(usage, stderr);
        exit(2);
    }
}

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "solve: %s: %s\n", pdwg_status_name(status), pdwg_error_message());
        exit(1);
    }
}

static double number(double low, double high)
{
    char *end;
    double value = strtod(optarg, &end);
    require(*end == '\0' && value >= low && value <= high);
    return value;
}

static int choice(const char *const *names)
{
    int i = 0;
    while (names[i] && strcmp(optarg, names[i]) != 0)
        i++;
    require(names[i] != NULL);
    return i;
}

static settings parse(int argc, char **argv)
{
    static const struct option flags[] = {
        {"problem", 1, NULL, 'p'},  {"degree", 1, NULL, 'k'},     {"n", 1, NULL, 'n'},
        {"gradient", 1, NULL, 'g'}, {"continuity", 1, NULL, 'c'}, {"threads", 1, NULL, 't'},
        {"form", 1, NULL, 'f'},     {"precision", 1, NULL, 'r'},  {"mesh", 1, NULL, 'm'},
        {"family", 1, NULL, 'y'},   {"tolerance", 1, NULL, 'e'},  {0}};
    settings s = {.element.degree = 2, .n = 16, .threads = 1, .tolerance = 1e-11};
    for (int flag; (flag = getopt_long(argc, argv, "", flags, NULL)) != -1;) {
        require(flag != '?');
        s.problem = flag == 'p' ? find_bench_problem(optarg) : s.problem;
        s.element.degree = flag == 'k' ? (int)number(2, PDWG_MAX_DEGREE) : s.element.degree;
        s.n = flag == 'n' ? (int)number(1, 5000) : s.n;
        s.element.normal = flag == 'g' ? choice(gradients) : s.element.normal;
        s.element.discontinuous = flag == 'c' ? choice(continuities) : s.element.discontinuous;
        s.threads = flag == 't' ? (int)number(1, PDWG_MAX_THREADS) : s.threads;
        s.form = flag == 'f' ? choice(forms) : s.form;
        s.precision = flag == 'r' ? choice(precisions) : s.precision;
        s.tolerance = flag == 'e' ? number(1e-15, 1e-2) : s.tolerance;
        s.file = flag == 'm' ? optarg : s.file;
        s.family = flag == 'y' ? optarg : s.family;
    }
    require(s.problem && optind == argc);
    require(s.problem->exact->dimension == 2 || s.n <= 250);
    require(s.problem->exact->low == 0 || s.n % 2 == 0); /* the jumps must lie on faces */
    return s;
}

static pdwg_mesh *make_mesh(const settings *s)
{
    const problem *p = s->problem->exact;
    pdwg_mesh *mesh = NULL;
    for (mesh_family family = 0; s->family && family < MESH_FAMILY_COUNT; family++)
        if (strcmp(s->family, family_name(family)) == 0)
            mesh = family_mesh(family, s->n, 1);
    if (s->family && strcmp(s->family, "cubes") == 0)
        check(cube_mesh(p, s->n, &mesh));
    if (!s->family)
        check(s->file ? pdwg_mesh_read(s->file, NULL, &mesh) : bent_mesh(p, s->n, &mesh));
    require(pdwg_mesh_dimension(mesh) == p->dimension);
    return mesh;
}

/* The bytes a second of the multigrid cycle alone, on the vector that the solve left. */
static double cycle_rate(const pdwg_solver *solver)
{
    const pdwg_multigrid *multigrid = &solver->multigrid;
    const pdwg_cycle *cycle = multigrid->cycle;
    enum {
        RUNS = 3
    };
    if (!cycle)
        return 0;
    double start = pdwg_seconds();
    for (int i = 0; i < RUNS; i++)
        check(cycle->steps->run(cycle, NULL, multigrid->gmres.basis[0]));
    return RUNS * cycle->traffic / (pdwg_seconds() - start);
}

/* The times at which the run, the mesh, the space and the solve were ready. */
static void report(const settings *s, const pdwg_solver *solver, const pdwg_function *u,
                   const double *times)
{
    struct rusage resources;
    getrusage(RUSAGE_SELF, &resources);
    pdwg_statistics did = {.size = sizeof did};
    pdwg_space_info space = {.size = sizeof space};
    error_norms errors;
    check(pdwg_solver_get_statistics(solver, &did));
    check(pdwg_space_get_info(pdwg_function_space(u), &space));
    check(measure_errors(u, s->problem->exact, &errors));
    printf("{\"problem\": \"%s\", \"method\": \"pdwg\", \"degree\": %d, \"n\": %d, ",
           s->problem->name, space.degree, s->n);
    printf("\"gradient\": \"%s\", \"continuity\": \"%s\", \"threads\": %d, \"form\": \"%s\", ",
           gradients[s->element.normal], continuities[space.continuity != PDWG_CONTINUITY_C0],
           s->threads, forms[did.form]);
    printf("\"cells\": %d, \"dofs\": %lld, \"passes\": %d, \"gflop\": %.4g, \"cycle_gb_s\": %.3g, ",
           pdwg_mesh_cell_count(pdwg_space_mesh(pdwg_function_space(u))), (long long)did.unknowns,
           did.passes, did.flops / 1e9, cycle_rate(solver) / 1e9);
    printf("\"l2\": %.17g, \"h1\": %.17g, \"h2\": %.17g, \"residual\": %.3g, ", errors.l2,
           errors.h1, errors.h2, did.residual);
    printf("\"t_mesh\": %.4g, \"t_space\": %.4g, \"t_setup\": %.4g, \"t_assembly\": %.4g, ",
           times[1] - times[0], times[2] - times[1], did.seconds_setup, did.seconds_assembly);
    printf("\"t_factor\": %.4g, \"t_passes\": %.4g, \"t_total\": %.4g, ", did.seconds_factor,
           did.seconds_solve, times[3] - times[0]);
    printf("\"rss_mb\": %.1f}\n", (double)resources.ru_maxrss / 1024);
}

static void solve(const settings *s, pdwg_solver *solver, const pdwg_coefficients *coefficients,
                  pdwg_function *u)
{
    check(pdwg_solver_set_threads(solver, s->threads));
    check(pdwg_solver_set_form(solver, (pdwg_form)s->form));
    check(pdwg_solver_set_precision(solver, (pdwg_precision)s->precision));
    check(pdwg_solver_set_tolerance(solver, s->tolerance));
    if (s->problem->equation) {
        check(pdwg_solver_assemble(solver, coefficients));
        check(pdwg_solver_solve(solver, u));
        return;
    }
    pdwg_newton *newton;
    check(pdwg_newton_create(solver, &newton));
    check(pdwg_newton_solve(newton, coefficients, u));
    pdwg_newton_destroy(newton);
}

int main(int argc, char **argv)
{
    settings s = parse(argc, argv);
    pdwg_coefficients *coefficients;
    pdwg_solver *solver;
    pdwg_function *u;
    double times[4] = {pdwg_seconds()};
    pdwg_mesh *mesh = make_mesh(&s);
    times[1] = pdwg_seconds();
    pdwg_space *space = chosen_space(mesh, s.element);
    check(pdwg_solver_create(space, &solver));
    check(pdwg_function_create(space, &u));
    times[2] = pdwg_seconds();
    check(bench_coefficients(s.problem, &coefficients));
    solve(&s, solver, coefficients, u);
    times[3] = pdwg_seconds();
    report(&s, solver, u, times);
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return 0;
}
