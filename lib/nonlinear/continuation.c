/* With a drift that the mesh does not resolve, the discrete equation has several roots, and only
 * the limit of vanishing diffusion is the viscosity solution. An obstacle's edge moves by one cell
 * in a step, unless it is blurred. And det D2u = f may have no discrete root at all beside the
 * edges of a polyhedron. Each is solved by following the easier equations for as long as they lead
 * on. */
#include "nonlinear/continuation.h"

#include "base/dense.h"
#include "base/vector.h"
#include "nonlinear/confined.h"
#include "nonlinear/iterate.h"

#include <math.h>

#define STRONG_DRIFT 1 /* a Peclet number on the node spacing; below it, cold starts converge */
#define LAST_LEAP 1.5  /* blur that widens a feature by less than this is not worth a stage */
/* The steps that each part of a run may take, in a default limit of 50. */
#define STAGE_STEPS 8
#define ATTEMPT_STEPS 14
#define RESERVED_STEPS 12 /* for finishing at the last level that was reached */
/* The jumps at a kink grow as its width falls. Roots that have left the path have far more. */
#define MOST_GROWTH 8
#define FAR 0.01 /* a residual */

/* The levels of the stages. Above 4 they fall by the square of the ratio. */
typedef struct {
    double first, ratio, last;
} schedule;

typedef struct {
    pdwg_stepper *stepper;
    pdwg_easing *easing;
    double *safe;      /* the solution of the last stage */
    double safe_level; /* its level, or 0 before the first */
    double safe_jumps;
} path;

static bool is_zero(const pdwg_function *u)
{
    for (pdwg_index i = 0; i < u->space->dof_count; i++)
        if (u->values[i] != 0)
            return false;
    return true;
}

static int steps_left(const path *work)
{
    return work->stepper->newton->step_limit - work->stepper->newton->report.steps;
}

static bool gave_up(const path *work, pdwg_status status)
{
    return steps_left(work) > 0 &&
           (status == PDWG_ERROR_STAGNATED || status == PDWG_ERROR_STEP_LIMIT ||
            status == PDWG_ERROR_SINGULAR);
}

/* An easier equation is no help against a tolerance that round-off forbids. */
static bool may_try_again(const path *work, pdwg_status status)
{
    const pdwg_misfit *now = &work->stepper->now;
    return gave_up(work, status) && !(now->relative > 0 && now->relative <= now->round_off);
}

static pdwg_difficulty difficulty(const path *work)
{
    return pdwg_easing_difficulty(work->easing, pdwg_step_comm(work->stepper));
}

static bool drift_is_strong(const void *work)
{
    return difficulty(work).peclet > STRONG_DRIFT;
}

static bool is_rounding(const path *work)
{
    return work->easing->remedy == PDWG_EASE_BY_ROUNDING;
}

/* The solver must be linearised about u, at any level. */
static pdwg_status solve_at(const path *work, double level, pdwg_aim aim, int steps)
{
    pdwg_goal goal = pdwg_goal_within(work->stepper, aim, steps);
    /* Beside an edge a plain step trades the whole solution for smaller jumps there. */
    goal.by_correction = is_rounding(work) && work->safe_level > 0;
    pdwg_easing_set_level(work->easing, pdwg_step_comm(work->stepper), level);
    PDWG_TRY(pdwg_step_linearise(work->stepper, &work->stepper->now));
    return pdwg_newton_iterate(work->stepper, goal);
}

static pdwg_status return_to_safe(const path *work)
{
    pdwg_step_copy(work->stepper, work->safe, work->stepper->u->values);
    return pdwg_step_linearise(work->stepper, &work->stepper->now);
}

static pdwg_status warn_of_level(const path *work)
{
    if (is_rounding(work))
        return pdwg_warn("D2u is too far from isotropic for this mesh, as it is beside a flat side "
                         "where g is affine; the equation's ellipticity was kept above %.2g, and u "
                         "may be off by tens of percent",
                         work->safe_level);
    return pdwg_warn("the mesh is too coarse for a kink or layer of the solution, so diffusion was "
                     "added to spread it over %.2g node spacings; the error is of first order, and "
                     "refining reduces it",
                     work->safe_level);
}

static pdwg_status settle_for_safe(const path *work)
{
    PDWG_TRY(return_to_safe(work));
    PDWG_TRY(solve_at(work, work->safe_level, PDWG_AIM_SOLUTION, steps_left(work)));
    return pdwg_comm_agree(pdwg_step_comm(work->stepper), warn_of_level(work));
}

static double next_level(const path *work, schedule plan)
{
    double level = work->safe_level * plan.ratio * (work->safe_level > 4 ? plan.ratio : 1);
    pdwg_difficulty now = difficulty(work);
    bool matters = is_rounding(work) || level * fmax(now.peclet, now.obstacle) > LAST_LEAP;
    return matters && level >= plan.last ? level : 0;
}

static pdwg_status follow(path *work, schedule plan)
{
    pdwg_stepper *stepper = work->stepper;
    double level = plan.first;
    PDWG_TRY(solve_at(work, level, PDWG_AIM_FIRST_STAGE, steps_left(work)));
    while (level > 0) {
        pdwg_step_copy(stepper, stepper->u->values, work->safe);
        work->safe_level = level;
        work->safe_jumps = stepper->now.jumps;
        level = next_level(work, plan);
        if (level == 0 && !is_rounding(work) && !drift_is_strong(work))
            return solve_at(work, 0, PDWG_AIM_SOLUTION, steps_left(work));
        int steps =
            PDWG_MIN(level > 0 ? STAGE_STEPS : ATTEMPT_STEPS, steps_left(work) - RESERVED_STEPS);
        if (stepper->newton->step_limit <= 2 * RESERVED_STEPS)
            steps = steps_left(work); /* a short run is to fail, not to make do */
        pdwg_status status =
            solve_at(work, level, level > 0 ? PDWG_AIM_STAGE : PDWG_AIM_ATTEMPT, steps);
        if (status != PDWG_OK)
            return may_try_again(work, status) ? settle_for_safe(work) : status;
        bool resolved = stepper->now.jumps <= MOST_GROWTH * work->safe_jumps;
        if (!resolved && level < 1 && drift_is_strong(work))
            return settle_for_safe(work);
    }
    return PDWG_OK;
}

/* Zero is no better than any other start, so here it is given up as soon as trouble shows. */
static pdwg_status start_cold(path *work, schedule plan)
{
    pdwg_stepper *stepper = work->stepper;
    pdwg_difficulty seen = difficulty(work);
    if (seen.peclet <= STRONG_DRIFT && seen.obstacle > 0 && plan.first > LAST_LEAP)
        return follow(work, plan);
    pdwg_goal goal = pdwg_goal_within(stepper, PDWG_AIM_SOLUTION, steps_left(work));
    goal.interrupt = drift_is_strong;
    goal.context = work;
    pdwg_status status = pdwg_newton_iterate(stepper, goal);
    if (!may_try_again(work, status) || !drift_is_strong(work))
        return status;
    pdwg_step_copy(stepper, stepper->u->values, work->safe);
    if (seen.obstacle == 0) {
        pdwg_zero(pdwg_function_size(stepper->u->space), stepper->u->values);
        status = pdwg_solve_confined(stepper, work->safe + pdwg_function_size(stepper->u->space));
        if (!gave_up(work, status) && status != PDWG_ERROR_STAGNATED)
            return status;
    }
    PDWG_TRY(return_to_safe(work));
    return follow(work, plan);
}

static bool is_still_far(const void *context)
{
    const pdwg_stepper *stepper = ((const path *)context)->stepper;
    return stepper->newton->report.steps >= ATTEMPT_STEPS && stepper->now.relative > FAR;
}

/* In 2D, damping nearly always finds a root of det D2u = f, and so it is given time. */
static pdwg_status start_from_guess(path *work, schedule plan)
{
    pdwg_stepper *stepper = work->stepper;
    bool strong = drift_is_strong(work);
    bool solid = is_rounding(work) && stepper->u->space->mesh->dimension == 3;
    pdwg_goal goal =
        pdwg_goal_within(stepper, strong || solid ? PDWG_AIM_ATTEMPT : PDWG_AIM_SOLUTION,
                         strong ? ATTEMPT_STEPS : steps_left(work));
    goal.interrupt = is_rounding(work) ? is_still_far : NULL;
    goal.context = work;
    pdwg_step_copy(stepper, stepper->u->values, work->safe);
    pdwg_status status = pdwg_newton_iterate(stepper, goal);
    if (!may_try_again(work, status) || !(strong || is_rounding(work) || drift_is_strong(work)))
        return status;
    PDWG_TRY(return_to_safe(work));
    return follow(work, plan);
}

pdwg_status pdwg_continue(pdwg_stepper *stepper, pdwg_easing *easing, double *spare)
{
    path work = {.stepper = stepper, .easing = easing};
    work.safe = spare;
    if (easing->remedy == PDWG_EASE_NOTHING)
        return pdwg_newton_iterate(stepper,
                                   pdwg_goal_within(stepper, PDWG_AIM_SOLUTION, steps_left(&work)));
    if (is_rounding(&work))
        return start_from_guess(&work, (schedule){.first = 0.2, .ratio = 0.6, .last = 0.02});
    schedule plan = {.first = difficulty(&work).most_level, .ratio = 0.5, .last = 0.05};
    return (is_zero(stepper->u) ? start_cold : start_from_guess)(&work, plan);
}
