/* Jobs that take steps in time. */
#include "safety/job_plan.h"

/* A failed run leaves some later level, so a repeated one starts from zero again. */
static pdwg_status advance_from_zero(pdwg_evolution *evolution,
                                     const pdwg_coefficients *coefficients, pdwg_function *u)
{
    pdwg_function_scale(u, 0);
    return pdwg_evolution_advance(evolution, coefficients, 0, 0.1, 2, u);
}

static double advance(const job_plan *plan, bool nonlinear)
{
    pdwg_function *u = new_function(plan);
    pdwg_solver *solver = new_solver(plan, u);
    pdwg_coefficients *coefficients;
    pdwg_evolution *evolution;
    STEP(pdwg_coefficients_create(&coefficients));
    STEP(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &(double){-1}));
    if (nonlinear)
        STEP(pdwg_coefficients_set_pucci(coefficients, 2, 1));
    STEP(pdwg_evolution_create(solver, &evolution));
    pdwg_solver_destroy(solver);
    STEP(pdwg_evolution_set_scheme(evolution, nonlinear ? PDWG_SCHEME_EULER : PDWG_SCHEME_BDF2));
    STEP(advance_from_zero(evolution, coefficients, u));
    pdwg_evolution_destroy(evolution);
    pdwg_coefficients_destroy(coefficients);
    return digest_function(u);
}

double advance_in_time(const job_plan *plan)
{
    return advance(plan, false);
}

double advance_nonlinear(const job_plan *plan)
{
    return advance(plan, true);
}
