#include "nonlinear/step.h"

#include "base/dense.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#define LEAST_DAMPING 1e-6
#define CREEPING 1e-3 /* steps this short only creep up to their obstacle */
#define BLOW_UP 1e3

pdwg_status pdwg_step_measure(const pdwg_stepper *stepper, pdwg_misfit *misfit)
{
    return pdwg_equation_residual(&stepper->newton->solver->system, stepper->u, misfit);
}

pdwg_status pdwg_step_linearise(const pdwg_stepper *stepper, pdwg_misfit *misfit)
{
    PDWG_TRY(pdwg_solver_assemble_about(stepper->newton->solver, stepper->coefficients, stepper->u,
                                        false));
    return pdwg_step_measure(stepper, misfit);
}

static pdwg_status move(const pdwg_stepper *stepper, bool correcting)
{
    pdwg_newton *newton = stepper->newton;
    pdwg_function *u = stepper->u;
    pdwg_copy(pdwg_function_size(u->space), u->values, stepper->start);
    PDWG_TRY((correcting ? pdwg_solver_correct : pdwg_solver_solve)(newton->solver, u));
    newton->report.steps++;
    newton->report.corrections += correcting;
    newton->report.damping = 0;
    return PDWG_OK;
}

pdwg_status pdwg_step_solve(const pdwg_stepper *stepper)
{
    return move(stepper, false);
}

/* The solver's tolerance is on u, whose error the residual magnifies as it does round-off. On a
 * fine mesh that would cost another step, where a small correction needs only another pass. */
pdwg_status pdwg_step_correct(const pdwg_stepper *stepper, const pdwg_misfit *misfit)
{
    pdwg_solver *solver = stepper->newton->solver;
    double usual = solver->tolerance;
    double needed = DBL_EPSILON * stepper->newton->tolerance / misfit->round_off;
    solver->tolerance = fmin(usual, fmax(needed, 1e-15));
    pdwg_status status = move(stepper, true);
    solver->tolerance = usual;
    return status;
}

static bool passes(pdwg_step_test test, double share, const pdwg_misfit *misfit)
{
    if (!test.must_fall)
        return misfit->norm <= (share == 1 ? BLOW_UP : 1) * test.norm;
    return misfit->norm <= (1 - share / 10) * test.norm || misfit->relative <= misfit->round_off;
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
        if (test.whole_or_none || share < LEAST_DAMPING)
            return PDWG_ERROR_STAGNATED;
        for (int64_t i = 0; i < pdwg_function_size(u->space); i++)
            u->values[i] = u->values[i] / 2 + stepper->start[i] / 2;
    }
}
