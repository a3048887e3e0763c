/* Jobs for continuation, nonlinear boundary conditions and optimal transport. */
#include "safety/job_plan.h"

#include "base/vector.h"

/* A failed run leaves some iterate, so a repeated one starts from zero again. */
static pdwg_status solve_from_zero(pdwg_newton *newton, const pdwg_coefficients *coefficients,
                                   pdwg_function *u)
{
    pdwg_function_scale(u, 0);
    return pdwg_newton_solve(newton, coefficients, u);
}

/* Destroys the coefficients. */
static double solve_and_digest(const job_plan *plan, pdwg_coefficients *coefficients)
{
    pdwg_function *u = new_function(plan);
    pdwg_solver *solver = new_solver(plan, u);
    pdwg_newton *newton;
    STEP(pdwg_newton_create(solver, &newton));
    pdwg_solver_destroy(solver);
    STEP(solve_from_zero(newton, coefficients, u));
    pdwg_newton_destroy(newton);
    pdwg_coefficients_destroy(coefficients);
    return digest_function(u);
}

static pdwg_coefficients *loaded(double f)
{
    pdwg_coefficients *coefficients;
    STEP(pdwg_coefficients_create(&coefficients));
    STEP(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &f));
    return coefficients;
}

/* With a discount the driver first tries to stay inside, and then adds diffusion. */
double follow_strong_drift(const job_plan *plan)
{
    pdwg_coefficients *coefficients = loaded(-1);
    pdwg_coefficients *controls[2];
    for (int i = 0; i < 2; i++) {
        controls[i] = loaded(0);
        STEP(pdwg_coefficients_set_constant(controls[i], PDWG_TERM_B, 2, (double[]){8 * i - 4, 0}));
        STEP(pdwg_coefficients_set_constant(controls[i], PDWG_TERM_C, 1, &(double){-1}));
    }
    STEP(pdwg_coefficients_set_bellman_minimum(coefficients, 2, controls));
    pdwg_coefficients_destroy(controls[0]);
    pdwg_coefficients_destroy(controls[1]);
    return solve_and_digest(plan, coefficients);
}

/* It does not feel the level of u until that passes 1. */
static int leak(void *context, const pdwg_points *points, const pdwg_derivatives *out)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        out->value[q] = pdwg_dot(2, points->normal + 2 * q, points->gradient + 2 * q) +
                        fmax(points->value[q] - 1, 0);
    return 0;
}

double meet_boundary_operator(const job_plan *plan)
{
    pdwg_coefficients *coefficients = loaded(-4);
    STEP(pdwg_coefficients_set_boundary_operator(coefficients, PDWG_ALL_TAGS, leak, PDWG_GIVES_NONE,
                                                 NULL));
    return solve_and_digest(plan, coefficients);
}

static int bowl(void *depth, const pdwg_points *points, double *values)
{
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = pdwg_dot(2, points->x + 2 * q, points->x + 2 * q) - *(double *)depth;
    return 0;
}

double transport_to_disc(const job_plan *plan)
{
    pdwg_coefficients *coefficients = loaded(1);
    pdwg_target target = {.size = sizeof target,
                          .dimension = 2,
                          .shape = PDWG_TARGET_LEVEL_SET,
                          .level_set = bowl,
                          .level_set_context = &(double){1},
                          .density = bowl,
                          .density_context = &(double){-9}};
    STEP(pdwg_coefficients_set_transport(coefficients, &target));
    return solve_and_digest(plan, coefficients);
}
