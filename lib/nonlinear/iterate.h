/* Newton's iteration on one equation. */
#ifndef PDWG_NONLINEAR_ITERATE_H
#define PDWG_NONLINEAR_ITERATE_H

#include "nonlinear/step.h"

/* A stage need only come near enough for the next to start. All but the first two aims give
 * PDWG_ERROR_STAGNATED as soon as whole steps fail. */
typedef enum {
    PDWG_AIM_SOLUTION,
    PDWG_AIM_FIRST_STAGE,
    PDWG_AIM_STAGE,
    PDWG_AIM_ATTEMPT /* at the solution */
} pdwg_aim;

typedef struct {
    pdwg_aim aim;
    int last_step;      /* in the count of the driver's report */
    bool by_correction; /* u is sound, so that the run can begin with corrections */
    /* Asked before each step, unless it is NULL. True gives PDWG_ERROR_STAGNATED. */
    bool (*interrupt)(const void *context);
    const void *context;
} pdwg_goal;

/* A goal that takes at most `steps` more, and keeps to the driver's limit. */
pdwg_goal pdwg_goal_within(const pdwg_stepper *stepper, pdwg_aim aim, int steps);

/* Starts from u, about which the solver is linearised, with its misfit in stepper->now. A failure
 * leaves the best iterate and its misfit there, and a message for the user. */
pdwg_status pdwg_newton_iterate(pdwg_stepper *stepper, pdwg_goal goal);

#endif
