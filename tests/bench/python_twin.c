/* The C side of `make bench-python`:  python_twin PROBLEM DIMENSION DEGREE DIVISIONS  prints the
 * CPU seconds from mesh to solution, and the solution's norm. python_twin.py poses the same. */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const int time_steps = 20;

static int jumping_a(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    const double *x = points->x;
    for (int q = 0; q < points->count; q++, x += points->dimension)
        for (int i = 0; i < points->dimension; i++)
            for (int j = i; j < points->dimension; j++)
                *a++ = i == j ? points->dimension : copysign(1, x[i] * x[j]);
    return 0;
}

static int bell(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    const double *x = points->x;
    for (int q = 0; q < points->count; q++, x += points->dimension)
        values[q] = exp((x[0] * x[0] + x[1] * x[1]) / 2);
    return 0;
}

static int solve(const char *problem, pdwg_solver *solver, pdwg_coefficients *equation,
                 pdwg_function *u)
{
    pdwg_newton *newton = NULL;
    pdwg_evolution *evolution = NULL;
    int failed = 0;
    if (strcmp(problem, "newton") == 0)
        failed = pdwg_coefficients_set_monge_ampere(equation) ||
                 pdwg_newton_create(solver, &newton) || pdwg_newton_solve(newton, equation, u);
    else if (strcmp(problem, "time") == 0)
        failed = pdwg_function_project(u, bell, NULL, NULL) ||
                 pdwg_evolution_create(solver, &evolution) ||
                 pdwg_evolution_advance(evolution, equation, 0, 1, time_steps, u);
    else
        failed = pdwg_solver_assemble(solver, equation) || pdwg_solver_solve(solver, u);
    pdwg_newton_destroy(newton);
    pdwg_evolution_destroy(evolution);
    return failed;
}

int main(int count, char **words)
{
    if (count != 5) {
        fprintf(stderr, "usage: python_twin linear|newton|time DIMENSION DEGREE DIVISIONS\n");
        return EXIT_FAILURE;
    }
    int dimension = (int)strtol(words[2], NULL, 10);
    int degree = (int)strtol(words[3], NULL, 10);
    pdwg_index n = (pdwg_index)strtol(words[4], NULL, 10);
    pdwg_mesh *mesh = NULL;
    pdwg_space *space = NULL;
    pdwg_coefficients *equation = NULL;
    pdwg_solver *solver = NULL;
    pdwg_function *u = NULL;
    clock_t start = clock();
    int failed = pdwg_mesh_create_box(dimension, (double[]){-1, 1, -1, 1, -1, 1},
                                      (pdwg_index[]){n, n, n}, PDWG_BOX_SIMPLICES, &mesh) ||
                 pdwg_space_create(mesh, degree, &space) || pdwg_function_create(space, &u) ||
                 pdwg_coefficients_create(&equation) ||
                 pdwg_coefficients_set_field(equation, PDWG_TERM_A, jumping_a, NULL) ||
                 pdwg_coefficients_set_field(equation, PDWG_TERM_F, bell, NULL) ||
                 pdwg_coefficients_set_field(equation, PDWG_TERM_G, bell, NULL) ||
                 pdwg_solver_create(space, &solver) || solve(words[1], solver, equation, u);
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    double norm = 0;
    if (failed || pdwg_function_norm(u, PDWG_NORM_L2, &norm)) {
        fprintf(stderr, "python_twin: %s\n", pdwg_error_message());
        failed = 1;
    }
    printf("%g %.17g\n", seconds, norm);
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return failed;
}
