/* Implicit Euler and BDF2. Every solve of either scheme is a *stage*
 *
 *     (u - past) / span = F(u) - f,
 *
 * where `past` combines earlier levels. The span is dt for Euler and 2 dt / 3 for BDF2, whose first
 * step is arranged to have that span too, so that one matrix serves the whole run. */
#include "time/evolution.h"

#include "base/dense.h"
#include "solver/collective.h"

#include <float.h>
#include <math.h>

typedef struct {
    const pdwg_evolution *evolution;
    pdwg_solver *solver;
    pdwg_coefficients stage; /* a shallow copy of the caller's, with the stage's time and past */
    double end;
    bool nonlinear;
    bool warned;
    bool assembled; /* the solver holds the operator of an earlier stage */
    pdwg_function *u, *past;
    pdwg_function *last, *before_last; /* the two levels before the step that is being taken */
    pdwg_evolution_report report;
} run;

/* to = alpha x + (1 - alpha) y */
static void blend(double alpha, const pdwg_function *x, const pdwg_function *y, pdwg_function *to)
{
    for (int64_t i = 0; i < pdwg_function_size(to->space); i++)
        to->values[i] = alpha * x->values[i] + (1 - alpha) * y->values[i];
}

static void copy(const pdwg_function *from, pdwg_function *to)
{
    pdwg_copy(pdwg_function_size(to->space), from->values, to->values);
}

/* Any callback may depend on time. */
static bool operator_is_constant(const pdwg_coefficients *coefficients)
{
    for (int64_t i = 0; i < coefficients->conditions.count; i++)
        if (coefficients->conditions.items[i].varies)
            return false;
    return !coefficients->equation && !coefficients->term[PDWG_TERM_A].field &&
           !coefficients->term[PDWG_TERM_B].field && !coefficients->term[PDWG_TERM_C].field;
}

static pdwg_status solve_linear(run *work)
{
    if (work->assembled && operator_is_constant(&work->stage))
        PDWG_TRY(pdwg_solver_assemble_data(work->solver, &work->stage));
    else
        PDWG_TRY(pdwg_solver_assemble(work->solver, &work->stage));
    work->assembled = true;
    work->report.solves++;
    PDWG_TRY(pdwg_solver_solve_with(work->solver, work->u, (pdwg_solve_options){0}));
    return work->stage.time == work->end ? pdwg_solver_review(work->solver, work->u) : PDWG_OK;
}

static pdwg_status solve_stage(run *work, double time)
{
    work->stage.time = time;
    if (!work->nonlinear)
        return solve_linear(work);
    pdwg_newton *newton = work->evolution->newton;
    pdwg_status status = pdwg_newton_solve(newton, &work->stage, work->u);
    work->report.solves += newton->report.steps;
    return status;
}

/* The first step is the Runge-Kutta method with stages at 2/3 and 1, and weights 1/3 and 2/3. Like
 * Euler's method it damps every mode without changing its sign, which smooths a kinked start. */
static pdwg_status start_bdf2(run *work, double time, double dt)
{
    copy(work->last, work->past);
    PDWG_TRY(solve_stage(work, time - dt / 3));
    blend(0.5, work->last, work->u, work->past);
    return solve_stage(work, time);
}

/* An implicit step turns a mode that grows faster than 1 / span into one that flips its sign. */
static pdwg_status check_growth(run *work)
{
    if (work->warned || work->solver->system.ranges.c.high < 0)
        return PDWG_OK;
    work->warned = true;
    return pdwg_comm_agree(
        &work->solver->comm,
        pdwg_warn("at t = %g the steps are too long for the growth rate c, which "
                  "exceeds %g, so u may be far too small; take more steps",
                  work->report.time, work->stage.inverse_step));
}

static pdwg_status take_step(run *work, double time, double dt)
{
    /* Multigrid starts from u. Newton's method is safer from the last level, which is a solution.
     */
    if (!work->nonlinear && work->report.step > 2)
        blend(2, work->last, work->before_last, work->u);
    if (work->evolution->scheme == PDWG_SCHEME_EULER)
        copy(work->last, work->past);
    else if (work->report.step == 1)
        return start_bdf2(work, time, dt);
    else
        blend(4.0 / 3, work->last, work->before_last, work->past);
    return solve_stage(work, time);
}

static pdwg_status tell_monitor(const run *work)
{
    const pdwg_evolution *evolution = work->evolution;
    pdwg_status status = PDWG_OK;
    if (evolution->monitor && evolution->monitor(evolution->context, &work->report))
        status = PDWG_FAIL(PDWG_ERROR_CANCELLED, "cancelled by the monitor after time step %d",
                           work->report.step);
    return pdwg_comm_agree(&work->solver->comm, status);
}

static pdwg_status take_steps(run *work, double start, double end, int steps)
{
    double dt = (end - start) / steps;
    work->stage.past = work->past;
    work->stage.inverse_step = (work->evolution->scheme == PDWG_SCHEME_EULER ? 1 : 1.5) / dt;
    for (int done = 0; done < steps; done++) {
        double time = done + 1 == steps ? end : start + (done + 1) * dt;
        work->report = (pdwg_evolution_report){.step = done + 1, .time = time};
        copy(work->last, work->before_last);
        copy(work->u, work->last);
        pdwg_status status = take_step(work, time, dt);
        if (status == PDWG_OK)
            status = check_growth(work);
        if (status != PDWG_OK) {
            copy(work->last, work->u);
            return PDWG_FAIL(status, "in time step %d, to t = %g: %s", done + 1, time,
                             pdwg_error_message());
        }
        PDWG_TRY(tell_monitor(work));
    }
    return PDWG_OK;
}

static pdwg_status check_times(double start, double end, int steps)
{
    if (steps < 1)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`steps` is %d, but must be at least 1", steps);
    if (!(start < end && isfinite(end - start)))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "the times are %g and %g, but must be finite and increasing; for a final "
                         "value, let t be the time that remains",
                         start, end);
    double dt = (end - start) / steps;
    if (dt < 4 * DBL_EPSILON * fmax(fabs(start), fabs(end)) || dt < 1e-100)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "a step of %g is too short to resolve at t = %g", dt,
                         end);
    return PDWG_OK;
}

static pdwg_status create_levels(run *work)
{
    PDWG_TRY(pdwg_function_create(work->u->space, &work->past));
    PDWG_TRY(pdwg_function_create(work->u->space, &work->last));
    return pdwg_function_create(work->u->space, &work->before_last);
}

pdwg_status pdwg_evolution_advance(pdwg_evolution *evolution, const pdwg_coefficients *coefficients,
                                   double start, double end, int steps, pdwg_function *u)
{
    PDWG_REQUIRE(evolution);
    pdwg_solver *solver = evolution->newton->solver;
    pdwg_status given = coefficients ? PDWG_GIVEN(u) : PDWG_GIVEN(coefficients);
    given = given ? given : pdwg_solver_check_space(solver, u);
    PDWG_TRY(pdwg_solver_enter(solver, __func__, given ? given : check_times(start, end, steps)));
    bool nonlinear = coefficients->nonlinear.linearise || coefficients->attached == u ||
                     pdwg_conditions_are_nonlinear(&coefficients->conditions);
    const pdwg_fact facts[] = {{"the starting time", start},
                               {"the final time", end},
                               {"the number of steps", steps},
                               {"the scheme", evolution->scheme},
                               {"whether the equation is linear", nonlinear}};
    PDWG_TRY(pdwg_compare_facts(&solver->comm, sizeof facts / sizeof *facts, facts));
    PDWG_TRY(pdwg_compare_functions(&solver->comm, u));

    run work = {
        .evolution = evolution, .solver = solver, .end = end, .nonlinear = nonlinear, .u = u};
    work.stage = *coefficients;
    pdwg_status status = pdwg_comm_agree(&solver->comm, create_levels(&work));
    if (status == PDWG_OK && work.before_last)
        status = take_steps(&work, start, end, steps);
    pdwg_solver_forget_operator(solver); /* it holds a stage, not the caller's equation */
    pdwg_function_destroy(work.past);
    pdwg_function_destroy(work.last);
    pdwg_function_destroy(work.before_last);
    return status;
}
