/* The time of the check for a coarse mesh, as a share of the assembly and the solve before it. Both
 * are timed in one process, since their difference between runs would drown in the noise. */
#include "solver/check.h"
#include "parallel/threads.h"
#include "support/problems.h"

#include <math.h>
#include <stdio.h>

/* Lowers `seconds` to the times of the solve and of its check, if those are less. */
static pdwg_status measure(const problem *p, int n, double seconds[2])
{
    pdwg_mesh *mesh = problem_box(p, n);
    pdwg_space *space = chosen_space(mesh, (element_choice){.degree = 2});
    pdwg_coefficients *coefficients = problem_coefficients(p);
    pdwg_solver *solver = NULL;
    pdwg_function *u = NULL;
    pdwg_check_result result;
    double start = pdwg_seconds();
    bool failed = pdwg_solver_create(space, &solver) || pdwg_function_create(space, &u) ||
                  pdwg_solver_disable_safeguards(solver, PDWG_SAFEGUARD_CHECK) ||
                  pdwg_solver_assemble(solver, coefficients) || pdwg_solver_solve(solver, u);
    double solved = pdwg_seconds();
    pdwg_status status = failed ? PDWG_ERROR_STATE : pdwg_check_solution(solver, u, &result);
    seconds[0] = fmin(seconds[0], solved - start);
    seconds[1] = fmin(seconds[1], pdwg_seconds() - solved);
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return status;
}

int main(void)
{
    static const struct {
        const problem *p;
        int n;
    } cases[] = {
        {&drift_problem, 32}, {&drift_problem, 256}, {&drift3d_problem, 4}, {&drift3d_problem, 16}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double seconds[2] = {INFINITY, INFINITY};
        for (int run = 0; run < 5; run++)
            if (measure(cases[i].p, cases[i].n, seconds) != PDWG_OK) {
                fprintf(stderr, "check: %s\n", pdwg_error_message());
                return 1;
            }
        printf("%dD, n = %d: the solve takes %.3f s, and the check %.0f%% of that\n",
               cases[i].p->dimension, cases[i].n, seconds[0], 100 * seconds[1] / seconds[0]);
    }
    return 0;
}
