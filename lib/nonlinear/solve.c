/* A whole run of Newton's method: the guess, the iteration, and the review of what it found. */
#include "nonlinear/continuation.h"
#include "nonlinear/convexity.h"
#include "nonlinear/level.h"
#include "nonlinear/offset.h"
#include "solver/collective.h"

typedef struct {
    pdwg_arena arena;
    const pdwg_coefficients *coefficients;
    pdwg_stepper stepper;
    pdwg_easing easing;
    double *spare;
} run;

static pdwg_status prepare(run *work)
{
    pdwg_stepper *stepper = &work->stepper;
    int64_t size = pdwg_function_size(stepper->u->space);
    PDWG_ARRAY(&work->arena, stepper->start, 4 * size);
    PDWG_TRY_ARENA(&work->arena);
    stepper->best = stepper->start + size;
    work->spare = stepper->best + size;
    PDWG_TRY(
        pdwg_easing_create(&work->arena, work->coefficients, stepper->u->space, &work->easing));
    work->easing.eased.attached = stepper->u;
    stepper->coefficients = &work->easing.eased;
    if (work->coefficients->attached && work->coefficients->attached != stepper->u)
        return pdwg_warn("the callbacks see Newton's iterate, not the attached function; "
                         "they can read another with pdwg_function_evaluate");
    return PDWG_OK;
}

/* Not collective. */
static pdwg_status review(const run *work)
{
    const pdwg_stepper *stepper = &work->stepper;
    if (stepper->now.relative > stepper->newton->tolerance)
        PDWG_TRY(pdwg_warn("Newton's method stopped at a residual of %.1e, since round-off in u "
                           "allows no less on this mesh",
                           stepper->now.relative));
    double offset = pdwg_offset_ratio(stepper->u, pdwg_step_is_forced(stepper));
    PDWG_TRY(pdwg_review_offset(offset, stepper->now.round_off));
    if (!work->coefficients->nonlinear.convex)
        return PDWG_OK;
    bool may_be_steep = pdwg_step_is_forced(stepper) && work->easing.level == 0;
    return pdwg_review_convexity(work->coefficients, stepper->u, may_be_steep);
}

/* Each round takes a step, so the step limit ends the loop. */
static pdwg_status find_solution(run *work)
{
    const pdwg_coefficients *coefficients = work->coefficients;
    bool may_feel_level = coefficients->nonlinear.linearise
                              ? !coefficients->nonlinear.convex
                              : pdwg_conditions_are_nonlinear(&coefficients->conditions);
    for (bool unsolved = true; unsolved;) {
        PDWG_TRY(pdwg_continue(&work->stepper, &work->easing, work->spare));
        unsolved = false;
        if (may_feel_level && pdwg_step_is_ergodic(&work->stepper))
            PDWG_TRY(pdwg_check_level(&work->stepper, &unsolved));
    }
    return PDWG_OK;
}

static pdwg_status solve_from_guess(run *work)
{
    pdwg_stepper *stepper = &work->stepper;
    pdwg_status status = pdwg_step_linearise(stepper, &stepper->now);
    if (status == PDWG_ERROR_NOT_ELLIPTIC)
        return PDWG_FAIL(status, "the equation is not elliptic at the starting guess: %s",
                         pdwg_error_message());
    PDWG_TRY(status);
    status = find_solution(work);
    stepper->newton->report.residual = stepper->now.relative;
    PDWG_TRY(status);
    PDWG_TRY(pdwg_step_review(stepper));
    return pdwg_comm_agree(pdwg_step_comm(stepper), review(work));
}

static pdwg_status compare_ranks(const pdwg_newton *newton, const pdwg_function *u)
{
    const pdwg_comm *comm = &newton->solver->comm;
    const pdwg_fact options[] = {
        {"Newton's tolerance", newton->tolerance_set ? newton->tolerance : 0},
        {"Newton's step limit", newton->step_limit}};
    PDWG_TRY(pdwg_compare_facts(comm, 2, options));
    return pdwg_compare_functions(comm, u);
}

pdwg_status pdwg_newton_solve(pdwg_newton *newton, const pdwg_coefficients *coefficients,
                              pdwg_function *u)
{
    PDWG_REQUIRE(newton);
    pdwg_status given = coefficients ? PDWG_GIVEN(u) : PDWG_GIVEN(coefficients);
    PDWG_TRY(pdwg_solver_enter(newton->solver, __func__,
                               given ? given : pdwg_solver_check_space(newton->solver, u)));
    PDWG_TRY(compare_ranks(newton, u));
    newton->report = pdwg_blank_report();
    run work = {.coefficients = coefficients, .stepper = {.newton = newton, .u = u}};
    pdwg_status status = pdwg_comm_agree(&newton->solver->comm, prepare(&work));
    if (status == PDWG_OK && work.spare) {
        status = solve_from_guess(&work);
        if (status != PDWG_OK)
            pdwg_step_abandon(&work.stepper);
    }
    pdwg_arena_free(&work.arena);
    return status;
}
