/* Chooses the steps of Newton's method, and when to stop. Every decision rests on numbers that all
 * ranks share, and on ratios in which the units of x, u and F cancel.
 *
 * Many weak functions solve the projected equation, and the good ones have small jumps. A plain
 * step seeks the least jumps anew, which may keep it from converging. A correction converges, but
 * keeps the jumps that it finds. So the residual is always weighed against the jumps: they are the
 * size of the discretisation error. */
#include "nonlinear/step.h"

#include "base/dense.h"
#include "solver/collective.h"

#include <math.h>

#define SLOW 0.1         /* a step that leaves this share of the residual */
#define EXCESS_JUMPS 2   /* the most that corrections may leave, over those of a plain step */
#define WORST_FLOOR 1e-6 /* round-off above this is no success */
#define PATIENCE 10      /* steps in which the residual must fall by a tenth */

/* The steps since the guess, or since corrections were found to have gone astray. */
typedef struct {
    /* Until a whole plain step is taken the iterate holds a share of the guess, whose jumps and
     * boundary values the residual cannot see. Residuals count only from then on. */
    bool settled;
    bool correcting;
    bool plain_failed; /* no damping made a plain step help */
    bool in_doubt;     /* corrections began at a residual that was not harmless; see check_jumps */
    double terms;      /* their size in the first linear equation */
    double gain;       /* the share of the residual that the last step left */
    double mark;       /* the residual `idle` steps ago */
    int idle;
} course;

typedef struct {
    pdwg_stepper stepper;
    double *best;
    pdwg_misfit now, least; /* of the iterate, and of the best one */
    course course;
    bool careful; /* every step must lower the residual */
    double reach; /* corrections may begin at this ratio of the residual to the jumps */
} run;

static void copy_values(const run *work, const double *from, double *to)
{
    pdwg_copy(pdwg_function_size(work->stepper.u->space), from, to);
}

static bool strayed(const run *work)
{
    return work->now.norm > work->least.norm;
}

/* Whether removing the residual can hardly change the jumps or the linearisation. */
static bool harmless(const pdwg_misfit *misfit)
{
    return misfit->scaled < 0.01 * misfit->jumps && misfit->relative < 1e-4;
}

static void begin_corrections(course *past, const pdwg_misfit *from)
{
    past->correcting = true;
    past->in_doubt |= !harmless(from);
    past->idle = 0;
}

/* Plain steps have stalled once they gain little within the discretisation error, or nearly nothing
 * close to it. A damped one gains little anyway; it counts if the jumps have ceased to change. Near
 * the end, it is enough that they no longer gain ever more. */
static bool stalled(const run *work, const pdwg_misfit *trial)
{
    double gain = trial->norm / work->now.norm;
    if (harmless(trial))
        return gain > fmin(work->course.gain, SLOW);
    bool whole = work->stepper.newton->report.damping == 1;
    bool steady = fabs(log(work->stepper.whole_jumps / work->now.jumps)) < log(1.5);
    double reach = work->reach * (steady && gain > 0.75 ? 10 : steady || whole ? 1 : 0.1);
    return gain > SLOW && trial->scaled < reach * trial->jumps;
}

/* Chooses between plain steps and corrections, after a step to `trial`. */
static void steer(run *work, const pdwg_misfit *trial)
{
    course *past = &work->course;
    double damping = work->stepper.newton->report.damping;
    if (!past->correcting) {
        past->in_doubt &= damping < 1 || trial->norm >= work->least.norm;
        if (stalled(work, trial))
            begin_corrections(past, trial);
    } else if (past->in_doubt && damping < 0.5 && !past->plain_failed) {
        past->correcting = false; /* they began too early */
        work->reach /= 10;
    }
}

static void accept(run *work, const pdwg_misfit *trial)
{
    course *past = &work->course;
    double damping = work->stepper.newton->report.damping;
    bool progress = past->settled ? trial->norm < 0.9 * past->mark : damping > 0.1;
    past->mark = progress ? trial->norm : past->mark;
    past->idle = progress ? 0 : past->idle + 1;
    if (past->settled)
        steer(work, trial);
    past->gain = past->settled ? trial->norm / work->now.norm : SLOW;
    work->now = *trial;
    if (!past->settled || trial->norm < work->least.norm) {
        work->least = *trial;
        copy_values(work, work->stepper.u->values, work->best);
    }
    past->settled |= damping == 1;
}

/* Policy iteration and its kin do best with whole steps, even if one raises the residual. So that
 * is allowed, but only once before the next best iterate, and not within the discretisation error.
 */
static pdwg_status finish_step(run *work)
{
    pdwg_misfit trial;
    course *past = &work->course;
    if (past->terms == 0) { /* those at the guess may all be 0 */
        PDWG_TRY(pdwg_step_measure(&work->stepper, &trial));
        past->terms = fmax(work->now.terms, trial.terms);
    }
    pdwg_step_test test = {.norm = fmax(past->terms, work->now.norm)};
    if (past->settled && (work->careful || strayed(work) || work->now.scaled < work->now.jumps))
        test = (pdwg_step_test){work->now.norm, .must_fall = true, .whole_or_none = strayed(work)};
    PDWG_TRY(pdwg_step_damp(&work->stepper, test, &trial));
    accept(work, &trial);
    return PDWG_OK;
}

/* Goes back to the best iterate, to try it with damping, and failing that with corrections. */
static pdwg_status recover(run *work, pdwg_status status)
{
    bool stuck = !strayed(work);
    if (stuck && (status == PDWG_ERROR_SINGULAR || !work->course.settled ||
                  work->course.correcting || work->stepper.obstacle != PDWG_OK))
        return status;
    copy_values(work, work->best, work->stepper.u->values);
    PDWG_TRY(pdwg_step_linearise(&work->stepper, &work->now));
    work->least = work->now;
    work->careful = true;
    work->course.idle = 0;
    work->course.plain_failed |= stuck;
    if (stuck)
        begin_corrections(&work->course, &work->now);
    return PDWG_OK;
}

static pdwg_status take_step(run *work)
{
    pdwg_status status = work->course.correcting ? pdwg_step_correct(&work->stepper, &work->now)
                                                 : pdwg_step_solve(&work->stepper);
    if (status == PDWG_OK)
        status = finish_step(work);
    if (status == PDWG_OK && work->course.idle == PATIENCE)
        status = PDWG_ERROR_STAGNATED;
    bool hopeful = status == PDWG_ERROR_STAGNATED || status == PDWG_ERROR_SINGULAR;
    return hopeful ? recover(work, status) : status;
}

/* A plain step shows the least jumps that the linearised equation allows. If the corrected iterate
 * comes near them, so does its error. Otherwise the run goes on from the plain one. */
static pdwg_status check_jumps(run *work)
{
    pdwg_misfit plain;
    PDWG_TRY(pdwg_step_solve(&work->stepper));
    PDWG_TRY(pdwg_step_measure(&work->stepper, &plain));
    if (work->now.jumps <= EXCESS_JUMPS * plain.jumps) {
        copy_values(work, work->stepper.start, work->stepper.u->values);
        work->course.in_doubt = false;
        return PDWG_OK;
    }
    work->course = (course){0};
    work->reach /= 10;
    return finish_step(work);
}

static bool at_round_off(const run *work)
{
    return work->course.settled && work->now.relative <= work->now.round_off &&
           work->course.gain > 0.5;
}

static bool small_enough(const run *work)
{
    const pdwg_newton *newton = work->stepper.newton;
    bool excused = !newton->tolerance_set && at_round_off(work) && work->now.relative < WORST_FLOOR;
    return work->course.settled && (work->now.relative <= newton->tolerance || excused);
}

static pdwg_status tell_monitor(const run *work)
{
    pdwg_newton *newton = work->stepper.newton;
    pdwg_status status = PDWG_OK;
    newton->report.residual = work->now.relative;
    if (newton->monitor && newton->monitor(newton->context, &newton->report))
        status = PDWG_FAIL(PDWG_ERROR_CANCELLED, "cancelled by the monitor after Newton step %d",
                           newton->report.steps);
    return pdwg_comm_agree(&newton->solver->comm, status);
}

static pdwg_status iterate(run *work)
{
    const pdwg_newton *newton = work->stepper.newton;
    while (!small_enough(work) || work->course.in_doubt) {
        if (!small_enough(work) && at_round_off(work))
            return PDWG_ERROR_STAGNATED;
        int steps = newton->report.steps;
        if (steps >= newton->step_limit)
            return PDWG_ERROR_STEP_LIMIT;
        bool checking = work->course.in_doubt && (harmless(&work->now) || small_enough(work));
        pdwg_status status = checking ? check_jumps(work) : take_step(work);
        bool ended = status == PDWG_ERROR_STAGNATED;
        if ((status == PDWG_OK || ended) && newton->report.steps > steps)
            PDWG_TRY(tell_monitor(work));
        PDWG_TRY(status);
    }
    if (work->now.relative <= newton->tolerance)
        return PDWG_OK;
    return pdwg_comm_agree(&newton->solver->comm,
                           pdwg_warn("Newton's method stopped at a residual of %.1e, since "
                                     "round-off in u allows no less on this mesh",
                                     work->now.relative));
}

/* The status and message of a run that failed after its guess was linearised. */
static pdwg_status explain(const run *work, pdwg_status status)
{
    const pdwg_stepper *stepper = &work->stepper;
    int steps = stepper->newton->report.steps;
    double residual = work->least.relative;
    bool stopped = status == PDWG_ERROR_STAGNATED || status == PDWG_ERROR_SINGULAR;
    if (stopped && stepper->obstacle != PDWG_OK)
        return PDWG_FAIL(stepper->obstacle,
                         "Newton's method ended at step %d, where however short the step, %s",
                         steps, stepper->obstacle_message);
    if (status == PDWG_ERROR_STAGNATED && at_round_off(work))
        return PDWG_FAIL(status,
                         "Newton's method stagnated at a residual of %.1e, since round-off in u "
                         "allows no less on this mesh; set a larger tolerance",
                         residual);
    if (status == PDWG_ERROR_STAGNATED)
        return PDWG_FAIL(
            status,
            "Newton's method stagnated at a residual of %.1e after %d steps; check the "
            "derivatives of F and that a solution in H2 exists, or give a closer guess",
            residual, steps);
    if (status == PDWG_ERROR_STEP_LIMIT)
        return PDWG_FAIL(
            status,
            "Newton's method reached its limit of %d steps at a residual of %.1e%s; "
            "check that a solution in H2 exists, raise the limit, or solve again from this iterate",
            steps, residual, small_enough(work) ? ", with its jumps unchecked" : "");
    return PDWG_FAIL(status, "after %d Newton steps: %s", steps, pdwg_error_message());
}

static pdwg_status solve_from_guess(run *work)
{
    pdwg_stepper *stepper = &work->stepper;
    pdwg_status status = pdwg_step_linearise(stepper, &work->now);
    if (status == PDWG_ERROR_NOT_ELLIPTIC)
        return PDWG_FAIL(status, "the equation is not elliptic at the starting guess: %s",
                         pdwg_error_message());
    PDWG_TRY(status);
    work->least = work->now;
    copy_values(work, stepper->u->values, work->best);
    status = iterate(work);
    if (status == PDWG_OK)
        return PDWG_OK;
    copy_values(work, work->best, stepper->u->values);
    stepper->newton->report.residual = work->least.relative;
    stepper->newton->solver->has_operator = false; /* it is linearised about a later trial */
    return explain(work, status);
}

static pdwg_status prepare(run *work)
{
    pdwg_stepper *stepper = &work->stepper;
    int64_t size = pdwg_function_size(stepper->u->space);
    stepper->start = pdwg_allocate(2 * size, sizeof *stepper->start);
    if (!stepper->start)
        return PDWG_ERROR_MEMORY;
    work->best = stepper->start + size;
    if (stepper->coefficients->attached && stepper->coefficients->attached != stepper->u)
        return pdwg_warn("the callbacks see Newton's iterate, not the attached function; "
                         "they can read another with pdwg_function_evaluate");
    return PDWG_OK;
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
    run work = {.stepper = {.newton = newton, .coefficients = coefficients, .u = u}, .reach = 1};
    pdwg_status status = pdwg_comm_agree(&newton->solver->comm, prepare(&work));
    if (status == PDWG_OK && work.best)
        status = solve_from_guess(&work);
    pdwg_free(work.stepper.start);
    return status;
}
