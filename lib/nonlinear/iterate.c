/* Chooses the steps of Newton's method, and when to stop. Every decision rests on numbers that all
 * ranks share, and on ratios in which the units of x, u and F cancel.
 *
 * Many weak functions solve the projected equation, and the good ones have small jumps. A plain
 * step seeks the least jumps anew, which may keep it from converging. A correction converges, but
 * keeps the jumps that it finds. So the residual is always weighed against the jumps: they are the
 * size of the discretisation error. */
#include "nonlinear/iterate.h"

#include "nonlinear/offset.h"

#include <math.h>

#define SLOW 0.1         /* a step that leaves this share of the residual */
#define EXCESS_JUMPS 2   /* the most that corrections may leave, over those of a plain step */
#define WORST_FLOOR 1e-6 /* round-off above this is no success */
#define PATIENCE 10      /* steps in which the residual must fall by a tenth */
/* A linear solve may leave this times the square of the residual. It is far enough below what the
 * linearisation leaves that the test problems take as many steps as with exact solves. */
#define FORCING 1e-3
#define LEAST_DAMPING 1e-6
#define HOPELESS_DAMPING 0.3 /* where there is an easier equation to turn to */
#define STAGE_RESIDUAL 0.01  /* most stages reach it in one step */

typedef enum {
    /* Until a whole plain step is taken the iterate holds a share of the guess, whose jumps and
     * boundary values the residual cannot see. Residuals count only from then on. */
    LEAVING_GUESS,
    PLAIN_STEPS,
    CORRECTIONS,
    CORRECTIONS_ONLY /* no damping made a plain step help, so there is no way back */
} phase;

typedef enum {
    JUMPS_TRUSTED,
    JUMPS_IN_DOUBT /* corrections began at a residual that was not harmless; see check_jumps */
} trust;

typedef enum {
    WHOLE_STEPS,
    DESCENT /* whole steps have gone astray, so each step must lower the residual */
} caution;

/* The steps since the guess, or since corrections were found to have gone astray. */
typedef struct {
    phase phase;
    trust trust;
    double terms; /* their size in the first linear equation */
    double gain;  /* the share of the residual that the last step left */
    double mark;  /* the residual `idle` steps ago */
    int idle;
} course;

typedef struct {
    pdwg_stepper *stepper;
    pdwg_goal goal;
    pdwg_misfit least; /* of the best iterate */
    course course;
    caution caution;
    double reach; /* corrections may begin at this ratio of the residual to the jumps */
} run;

static bool settled(const course *past)
{
    return past->phase != LEAVING_GUESS;
}

static bool correcting(const course *past)
{
    return past->phase == CORRECTIONS || past->phase == CORRECTIONS_ONLY;
}

static bool is_stage(const run *work)
{
    return work->goal.aim == PDWG_AIM_FIRST_STAGE || work->goal.aim == PDWG_AIM_STAGE;
}

static bool gives_up_early(const run *work)
{
    return work->goal.aim == PDWG_AIM_STAGE || work->goal.aim == PDWG_AIM_ATTEMPT;
}

static bool strayed(const run *work)
{
    return work->stepper->now.norm > work->least.norm;
}

/* Whether removing the residual can hardly change the jumps or the linearisation. */
static bool harmless(const pdwg_misfit *misfit)
{
    return misfit->scaled < 0.01 * misfit->jumps && misfit->relative < 1e-4;
}

static void begin_corrections(course *past, phase next, const pdwg_misfit *from)
{
    past->phase = next;
    if (!harmless(from))
        past->trust = JUMPS_IN_DOUBT;
    past->idle = 0;
}

/* Plain steps have stalled once they gain little within the discretisation error, or nearly nothing
 * close to it. A damped one gains little anyway; it counts if the jumps have ceased to change. Near
 * the end, it is enough that they no longer gain ever more. */
static bool stalled(const run *work, const pdwg_misfit *trial)
{
    double gain = trial->norm / work->stepper->now.norm;
    if (harmless(trial))
        return gain > fmin(work->course.gain, SLOW);
    bool whole = work->stepper->newton->report.damping == 1;
    bool steady = fabs(log(work->stepper->whole_jumps / work->stepper->now.jumps)) < log(1.5);
    double reach = work->reach * (steady && gain > 0.75 ? 10 : steady || whole ? 1 : 0.1);
    return gain > SLOW && trial->scaled < reach * trial->jumps;
}

/* Chooses between plain steps and corrections, after a step to `trial`. */
static void steer(run *work, const pdwg_misfit *trial)
{
    course *past = &work->course;
    double damping = work->stepper->newton->report.damping;
    if (past->phase == PLAIN_STEPS) {
        if (damping == 1 && trial->norm < work->least.norm)
            past->trust = JUMPS_TRUSTED;
        if (stalled(work, trial))
            begin_corrections(past, CORRECTIONS, trial);
    } else if (past->phase == CORRECTIONS && past->trust == JUMPS_IN_DOUBT && damping < 0.5) {
        past->phase = PLAIN_STEPS; /* corrections began too early */
        work->reach /= 10;
    }
}

static void accept(run *work, const pdwg_misfit *trial)
{
    course *past = &work->course;
    double damping = work->stepper->newton->report.damping;
    bool progress = settled(past) ? trial->norm < 0.9 * past->mark : damping > 0.1;
    past->mark = progress ? trial->norm : past->mark;
    past->idle = progress ? 0 : past->idle + 1;
    if (settled(past))
        steer(work, trial);
    past->gain = settled(past) ? trial->norm / work->stepper->now.norm : SLOW;
    work->stepper->now = *trial;
    if (!settled(past) || trial->norm < work->least.norm) {
        work->least = *trial;
        pdwg_step_copy(work->stepper, work->stepper->u->values, work->stepper->best);
    }
    if (!settled(past) && damping == 1)
        past->phase = PLAIN_STEPS;
}

static double least_share(const run *work)
{
    if (settled(&work->course) && strayed(work))
        return 1;
    if (gives_up_early(work))
        return HOPELESS_DAMPING;
    /* A guess that shows no drift leaves only the diffusion, however small, to bound the step. */
    return work->stepper->newton->report.steps == 1 ? LEAST_DAMPING * LEAST_DAMPING : LEAST_DAMPING;
}

/* Policy iteration and its kin do best with whole steps, even if one raises the residual. So that
 * is allowed, but only once before the next best iterate, and not within the discretisation error.
 */
static pdwg_status finish_step(run *work)
{
    pdwg_misfit trial;
    course *past = &work->course;
    if (past->terms == 0) { /* those at the guess may all be 0 */
        PDWG_TRY(pdwg_step_measure(work->stepper, &trial));
        past->terms = fmax(work->stepper->now.terms, trial.terms);
    }
    pdwg_step_test test = {.bound = fmax(past->terms, work->stepper->now.norm)};
    if (settled(past) && (work->caution == DESCENT || strayed(work) ||
                          work->stepper->now.scaled < work->stepper->now.jumps))
        test = (pdwg_step_test){.bound = work->stepper->now.norm, .must_fall = true};
    /* Springs that came and went with the iterate would keep it from settling. */
    test.least_share = least_share(work);
    work->stepper->keep_springs = correcting(past) || work->caution == DESCENT;
    PDWG_TRY(pdwg_step_damp(work->stepper, test, &trial));
    accept(work, &trial);
    return PDWG_OK;
}

/* Goes back to the best iterate, to try it with damping, and failing that with corrections. */
static pdwg_status recover(run *work, pdwg_status status)
{
    bool stuck = !strayed(work);
    if (gives_up_early(work) && !stuck)
        return status;
    if (stuck && (status == PDWG_ERROR_SINGULAR || !settled(&work->course) ||
                  correcting(&work->course) || work->stepper->obstacle != PDWG_OK))
        return status;
    pdwg_step_copy(work->stepper, work->stepper->best, work->stepper->u->values);
    PDWG_TRY(pdwg_step_linearise(work->stepper, &work->stepper->now));
    work->least = work->stepper->now;
    work->caution = DESCENT;
    work->course.idle = 0;
    if (stuck)
        begin_corrections(&work->course, CORRECTIONS_ONLY, &work->stepper->now);
    return PDWG_OK;
}

/* The residual that the next linear solve may leave. A first step is exact, since the equation may
 * turn out to be linear. */
static double linear_residual(const run *work)
{
    double residual = settled(&work->course) ? work->stepper->now.relative : 0;
    return FORCING * residual * residual;
}

static pdwg_status take_step(run *work)
{
    pdwg_status status = (correcting(&work->course) ? pdwg_step_correct : pdwg_step_solve)(
        work->stepper, linear_residual(work));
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
    PDWG_TRY(pdwg_step_find_least_jumps(work->stepper));
    PDWG_TRY(pdwg_step_measure(work->stepper, &plain));
    if (work->stepper->now.jumps <= EXCESS_JUMPS * plain.jumps) {
        pdwg_step_copy(work->stepper, work->stepper->start, work->stepper->u->values);
        work->course.trust = JUMPS_TRUSTED;
        return PDWG_OK;
    }
    work->course = (course){.phase = LEAVING_GUESS};
    work->reach /= 10;
    return finish_step(work);
}

static bool at_round_off(const run *work)
{
    return settled(&work->course) && work->stepper->now.relative <= work->stepper->now.round_off &&
           work->course.gain > 0.5;
}

static bool small_enough(const run *work)
{
    const pdwg_newton *newton = work->stepper->newton;
    const pdwg_misfit *now = &work->stepper->now;
    if (!settled(&work->course))
        return false;
    if (is_stage(work) && now->relative <= STAGE_RESIDUAL)
        return true;
    if (now->relative > newton->tolerance)
        return !newton->tolerance_set && at_round_off(work) && now->relative < WORST_FLOOR;
    /* The residual is relative to terms that include u itself, so a large constant in u hides it.
     */
    return at_round_off(work) ||
           now->relative *
                   pdwg_offset_ratio(work->stepper->u, pdwg_step_is_forced(work->stepper)) <=
               newton->tolerance;
}

static bool finished(const run *work)
{
    return small_enough(work) && (work->course.trust == JUMPS_TRUSTED || is_stage(work));
}

static pdwg_status tell_monitor(const run *work)
{
    pdwg_newton *newton = work->stepper->newton;
    pdwg_status status = PDWG_OK;
    newton->report.residual = work->stepper->now.relative;
    if (newton->monitor && newton->monitor(newton->context, &newton->report))
        status = PDWG_FAIL(PDWG_ERROR_CANCELLED, "cancelled by the monitor after Newton step %d",
                           newton->report.steps);
    return pdwg_comm_agree(pdwg_step_comm(work->stepper), status);
}

static pdwg_status iterate(run *work)
{
    const pdwg_newton *newton = work->stepper->newton;
    while (!finished(work)) {
        if (!small_enough(work) && at_round_off(work))
            return PDWG_ERROR_STAGNATED;
        int steps = newton->report.steps;
        if (steps >= work->goal.last_step)
            return PDWG_ERROR_STEP_LIMIT;
        if (work->goal.interrupt && work->goal.interrupt(work->goal.context))
            return PDWG_ERROR_STAGNATED;
        bool checking = work->course.trust == JUMPS_IN_DOUBT &&
                        (harmless(&work->stepper->now) || small_enough(work));
        pdwg_status status = checking ? check_jumps(work) : take_step(work);
        bool ended = status == PDWG_ERROR_STAGNATED;
        if ((status == PDWG_OK || ended) && newton->report.steps > steps)
            PDWG_TRY(tell_monitor(work));
        PDWG_TRY(status);
    }
    return PDWG_OK;
}

/* The status and message of a run that failed after its guess was linearised. */
static pdwg_status explain(const run *work, pdwg_status status)
{
    const pdwg_stepper *stepper = work->stepper;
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

pdwg_goal pdwg_goal_within(const pdwg_stepper *stepper, pdwg_aim aim, int steps)
{
    int taken = stepper->newton->report.steps;
    int left = stepper->newton->step_limit - taken;
    return (pdwg_goal){.aim = aim, .last_step = taken + (steps < left ? steps : left)};
}

pdwg_status pdwg_newton_iterate(pdwg_stepper *stepper, pdwg_goal goal)
{
    run work = {.stepper = stepper, .goal = goal, .least = stepper->now, .reach = 1};
    if (goal.by_correction)
        work.course = (course){.phase = CORRECTIONS_ONLY, .gain = SLOW, .mark = stepper->now.norm};
    stepper->obstacle = PDWG_OK;
    pdwg_step_copy(stepper, stepper->u->values, stepper->best);
    pdwg_status status = iterate(&work);
    stepper->keep_springs = false;
    if (status == PDWG_OK)
        return PDWG_OK;
    status = explain(&work, status);
    pdwg_step_copy(stepper, stepper->best, stepper->u->values);
    stepper->now = work.least;
    return status;
}
