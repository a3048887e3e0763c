#include "nonlinear/step.h"

#include "base/dense.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#define CREEPING 1e-3     /* steps this short only creep up to their obstacle */
#define BLOW_UP 1e3       /* times the size of the terms */
#define MOST_FORCING 0.03 /* the fastest of 0.01, 0.03 and 0.1 in tests/bench/solve.c */
#define LOOSEST_SOLVE 1e-4
#define TIGHTEST_SOLVE 1e-15 /* as pdwg_solver_set_tolerance allows */

void pdwg_step_copy(const pdwg_stepper *stepper, const double *from, double *to)
{
    pdwg_copy(pdwg_function_size(stepper->u->space), from, to);
}

pdwg_status pdwg_step_measure(const pdwg_stepper *stepper, pdwg_misfit *misfit)
{
    return pdwg_equation_residual(&stepper->newton->solver->system, stepper->u, misfit);
}

pdwg_status pdwg_step_linearise(const pdwg_stepper *stepper, pdwg_misfit *misfit)
{
    PDWG_TRY(pdwg_solver_assemble_about(stepper->newton->solver, stepper->coefficients, stepper->u,
                                        stepper->keep_springs));
    return pdwg_step_measure(stepper, misfit);
}

/* The solver's tolerance is on u, whose error the residual magnifies as it does round-off. */
static double tolerance_for(const pdwg_stepper *stepper, double residual)
{
    double round_off = stepper->now.round_off;
    return round_off > 0 ? fmin(DBL_EPSILON * residual / round_off, LOOSEST_SOLVE) : 0;
}

/* The forcing term of an inexact Newton method: the share of the residual that multigrid may leave.
 * It falls with the residual, which keeps the convergence quadratic, but not past the tolerance. */
static double forcing(const pdwg_stepper *stepper)
{
    double residual = stepper->now.relative;
    double tolerance = stepper->newton->tolerance;
    return fmin(MOST_FORCING, 0.3 * fmax(residual, tolerance / fmax(residual, tolerance)));
}

static pdwg_status move(const pdwg_stepper *stepper, pdwg_solve_options options)
{
    pdwg_newton *newton = stepper->newton;
    if (options.misfit == 0)
        options.misfit = forcing(stepper) * stepper->now.scaled;
    pdwg_step_copy(stepper, stepper->u->values, stepper->start);
    PDWG_TRY(pdwg_solver_solve_with(newton->solver, stepper->u, options));
    newton->report.steps++;
    newton->report.corrections += options.correcting;
    newton->report.damping = 0;
    return PDWG_OK;
}

pdwg_status pdwg_step_solve(const pdwg_stepper *stepper, double residual)
{
    double tolerance = fmax(tolerance_for(stepper, residual), stepper->newton->solver->tolerance);
    return move(stepper, (pdwg_solve_options){.tolerance = tolerance});
}

pdwg_status pdwg_step_find_least_jumps(const pdwg_stepper *stepper)
{
    return move(stepper, (pdwg_solve_options){.misfit = MOST_FORCING * stepper->now.jumps});
}

/* On a fine mesh the solver's own tolerance would cost another step, where a small correction needs
 * only another iteration. */
pdwg_status pdwg_step_correct(const pdwg_stepper *stepper, double residual)
{
    const pdwg_newton *newton = stepper->newton;
    double last = fmin(newton->solver->tolerance, tolerance_for(stepper, newton->tolerance));
    double tolerance = fmax(fmax(tolerance_for(stepper, residual), last), TIGHTEST_SOLVE);
    return move(stepper, (pdwg_solve_options){.correcting = true, .tolerance = tolerance});
}

static bool passes(pdwg_step_test test, double share, const pdwg_misfit *misfit)
{
    if (!test.must_fall)
        return misfit->norm <= (share == 1 ? BLOW_UP : 1) * test.bound;
    return misfit->norm <= (1 - share / 10) * test.bound || misfit->relative <= misfit->round_off;
}

pdwg_status pdwg_step_damp(pdwg_stepper *stepper, pdwg_step_test test, pdwg_misfit *misfit)
{
    pdwg_function *u = stepper->u;
    stepper->obstacle = PDWG_OK;
    for (double share = 1;; share /= 2) { /* NOLINT(cert-flp30-c): powers of 2 are exact */
        pdwg_status status = pdwg_step_linearise(stepper, misfit);
        if (share == 1)
            stepper->whole_jumps = status == PDWG_OK ? misfit->jumps : INFINITY;
        if (status == PDWG_OK && passes(test, share, misfit)) {
            stepper->newton->report.damping = share;
            if (share > CREEPING)
                stepper->obstacle = PDWG_OK;
            return PDWG_OK;
        }
        if (status != PDWG_OK && status != PDWG_ERROR_NOT_ELLIPTIC && status != PDWG_ERROR_DATA)
            return status;
        stepper->obstacle = status;
        (void)snprintf(stepper->obstacle_message, PDWG_MESSAGE_SIZE, "%s", pdwg_error_message());
        if (share / 2 < test.least_share)
            return PDWG_ERROR_STAGNATED;
        for (int64_t i = 0; i < pdwg_function_size(u->space); i++)
            u->values[i] = u->values[i] / 2 + stepper->start[i] / 2;
    }
}

pdwg_status pdwg_step_review(const pdwg_stepper *stepper)
{
    return pdwg_solver_review(stepper->newton->solver, stepper->u);
}

void pdwg_step_abandon(const pdwg_stepper *stepper)
{
    pdwg_solver_forget_operator(stepper->newton->solver);
}

bool pdwg_step_is_ergodic(const pdwg_stepper *stepper)
{
    return stepper->newton->solver->system.has_constant;
}

bool pdwg_step_is_forced(const pdwg_stepper *stepper)
{
    const pdwg_term_ranges *ranges = &stepper->newton->solver->system.ranges;
    return pdwg_range_size(ranges->c) == 0 && pdwg_range_size(ranges->f) > 0;
}

pdwg_index pdwg_step_count_exits(const pdwg_stepper *stepper)
{
    const pdwg_boundary *boundary = &stepper->newton->solver->system.boundary;
    pdwg_index count = 0;
    for (pdwg_index slot = 0; slot < boundary->count; slot++)
        count += boundary->layers[slot].unposed != 0;
    return count;
}
