/* One step of Newton's method, and all that the driver asks of the solver. The calls are
 * collective, and give the same on every rank. */
#ifndef PDWG_NONLINEAR_STEP_H
#define PDWG_NONLINEAR_STEP_H

#include "nonlinear/newton.h"

typedef struct {
    pdwg_newton *newton;
    const pdwg_coefficients *coefficients;
    pdwg_function *u;
    pdwg_misfit now;      /* of u, between steps */
    double *start, *best; /* the values of u before the step, and at its least residual */
    double whole_jumps;   /* those of the last step before damping; infinite if F is unfit there */
    bool keep_springs;    /* linearisations leave the boundary layers as they are */

    /* Why the last step was cut to nearly nothing, if that was for anything but its residual. */
    pdwg_status obstacle;
    char obstacle_message[PDWG_MESSAGE_SIZE];
} pdwg_stepper;

/* What the residual must be at the end of a step. */
typedef struct {
    double bound;       /* which a whole step may pass so long as it does not blow up */
    bool must_fall;     /* below the bound in proportion to the step, unless it is at round-off */
    double least_share; /* of the step that is worth trying */
} pdwg_step_test;

/* Measures u against the solver's equation, which after pdwg_step_linearise is the nonlinear one.
 */
pdwg_status pdwg_step_measure(const pdwg_stepper *stepper, pdwg_misfit *misfit);
pdwg_status pdwg_step_linearise(const pdwg_stepper *stepper, pdwg_misfit *misfit);

/* Both move u the whole way to a solution of the linearised equation, and count the step. The
 * linear solve may leave about `residual`, on the scale of Newton's tolerance. */
pdwg_status pdwg_step_solve(const pdwg_stepper *stepper, double residual);
pdwg_status pdwg_step_correct(const pdwg_stepper *stepper, double residual);

/* As pdwg_step_solve, for a caller that wants only the size of the jumps. */
pdwg_status pdwg_step_find_least_jumps(const pdwg_stepper *stepper);

/* Halves the step until F is finite and elliptic at its end and passes the test, and leaves the
 * solver linearised there. PDWG_ERROR_STAGNATED if no share will do. */
pdwg_status pdwg_step_damp(pdwg_stepper *stepper, pdwg_step_test test, pdwg_misfit *misfit);

/* The solver's own checks and warnings, for the last iterate. */
pdwg_status pdwg_step_review(const pdwg_stepper *stepper);

/* Ends a failed run, after which the solver's equation belongs to no iterate that the user has. */
void pdwg_step_abandon(const pdwg_stepper *stepper);

/* Whether the linearised equation leaves the level of u free, and so has a constant kappa. */
bool pdwg_step_is_ergodic(const pdwg_stepper *stepper);

/* Whether it has a source but no c, so that no constant solves it. */
bool pdwg_step_is_forced(const pdwg_stepper *stepper);

/* The open faces through which the linearised equation's process leaves. */
pdwg_index pdwg_step_count_exits(const pdwg_stepper *stepper);

static inline const pdwg_comm *pdwg_step_comm(const pdwg_stepper *stepper)
{
    return &stepper->newton->solver->comm;
}

/* Between two arrays of the size of u. */
void pdwg_step_copy(const pdwg_stepper *stepper, const double *from, double *to);

#endif
