/* Jobs that solve the adjoint. */
#include "safety/job_plan.h"

static int position(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[2 * q];
    return 0;
}

static int sheared(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        a[3 * q] = a[3 * q + 2] = 1;
        a[3 * q + 1] = points->cell[q] % 2 ? 0.1 : -0.1;
    }
    return 0;
}

double differentiate(const job_plan *plan)
{
    pdwg_function *u = new_function(plan);
    pdwg_solver *solver = new_solver(plan, u);
    pdwg_coefficients *coefficients;
    pdwg_adjoint *adjoint;
    pdwg_function *density;
    double slopes[2];
    STEP(pdwg_coefficients_create(&coefficients));
    STEP(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &(double){-1}));
    STEP(pdwg_solver_assemble(solver, coefficients));
    STEP(pdwg_solver_solve(solver, u));
    STEP(pdwg_adjoint_create(solver, coefficients, u, position, NULL, &adjoint));
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(coefficients);
    pdwg_function_destroy(u);
    STEP(pdwg_adjoint_derivative(adjoint, PDWG_TERM_A, NULL, NULL, NULL, &slopes[0]));
    STEP(pdwg_adjoint_derivative(adjoint, PDWG_TERM_G, position, NULL, NULL, &slopes[1]));
    STEP(pdwg_adjoint_density(adjoint, &density));
    pdwg_adjoint_destroy(adjoint);
    return digest(COUNT(slopes), slopes) + digest_function(density);
}

/* The jumps of `a` call for a solve with another element. */
double find_density(const job_plan *plan)
{
    pdwg_function *u = new_function(plan);
    pdwg_solver *solver = new_solver(plan, u);
    pdwg_coefficients *coefficients;
    pdwg_adjoint *adjoint;
    pdwg_function *density;
    STEP(pdwg_coefficients_create(&coefficients));
    STEP(pdwg_coefficients_set_field(coefficients, PDWG_TERM_A, sheared, NULL));
    STEP(pdwg_coefficients_set_neumann(coefficients, PDWG_ALL_TAGS, NULL, NULL));
    STEP(pdwg_adjoint_create(solver, coefficients, u, NULL, NULL, &adjoint));
    STEP(pdwg_adjoint_density(adjoint, &density));
    pdwg_adjoint_destroy(adjoint);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(coefficients);
    pdwg_function_destroy(u);
    return digest_function(density);
}
