/* Steps in time for u_t = F - f, where F is a:D2u + b.grad u + c u or a nonlinear operator. */
#ifndef PDWG_EVOLUTION_H
#define PDWG_EVOLUTION_H

#include <pdwg/nonlinear.h>

PDWG_BEGIN_DECLARATIONS

typedef struct pdwg_evolution pdwg_evolution;

/* Creates a driver that takes its steps with `solver`, under that solver's options. */
PDWG_API pdwg_status pdwg_evolution_create(pdwg_solver *solver, pdwg_evolution **evolution);
PDWG_API void pdwg_evolution_destroy(pdwg_evolution *evolution);

typedef enum pdwg_scheme {
    PDWG_SCHEME_BDF2 = 0, /* the backward difference formula of order 2; the default */
    PDWG_SCHEME_EULER = 1 /* implicit Euler, of order 1 */
} pdwg_scheme;

PDWG_API pdwg_status pdwg_evolution_set_scheme(pdwg_evolution *evolution, pdwg_scheme scheme);

/* The driver that solves nonlinear steps, so that you can set its options. It belongs to the
 * evolution: do not destroy it. */
PDWG_API pdwg_newton *pdwg_evolution_newton(pdwg_evolution *evolution);

/* Valid during one call of the monitor. Later releases may add members at the end. */
typedef struct pdwg_evolution_report {
    int step;    /* the one just taken, from 1 */
    int solves;  /* the linear solves that it took */
    double time; /* at its end */
} pdwg_evolution_report;

/* Called after each step, and may read the solution at report->time in the function being advanced.
 * Returns 0 to go on, or anything else for PDWG_ERROR_CANCELLED. */
typedef int (*pdwg_evolution_monitor)(void *context, const pdwg_evolution_report *report);

PDWG_API pdwg_status pdwg_evolution_set_monitor(pdwg_evolution *evolution,
                                                pdwg_evolution_monitor monitor, void *context);

/* Takes `u` from time `start` to time `end` in `steps` equal steps. It arrives holding the initial
 * value, which may have kinks; pdwg_function_project gives one. Any callback may depend on
 * points->time, which is 0 outside this call. The steps use Newton's method if the coefficients
 * hold an operator or have `u` attached. A linear equation is factored once, and again only when a,
 * b or c have changed.
 *
 * Each call starts the scheme afresh, with a step of order 1. So take many steps in one call, and
 * use the monitor to see the times between.
 *
 * A failure leaves in `u` the last time level that was completed. After any outcome the solver
 * needs a new assembly before it is used on its own. Collective if the solver has ranks. */
PDWG_API pdwg_status pdwg_evolution_advance(pdwg_evolution *evolution,
                                            const pdwg_coefficients *coefficients, double start,
                                            double end, int steps, pdwg_function *u);

PDWG_END_DECLARATIONS

#endif
