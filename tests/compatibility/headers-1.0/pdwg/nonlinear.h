/* Fully nonlinear equations F(x, u, grad u, D2u) = f, and Newton's method for them. */
#ifndef PDWG_NONLINEAR_H
#define PDWG_NONLINEAR_H

#include <pdwg/coefficients.h>

PDWG_BEGIN_DECLARATIONS

/* An operator turns coefficients into the linearisation of F = f about their attached function,
 * for pdwg_newton_solve or a loop of your own. It replaces any earlier operator or equation
 * callback, and pdwg_coefficients_set_equation removes it. The terms f and g keep their meaning;
 * the terms a, b and c are not used. */

/* F and its derivatives at a batch of points. The derivatives arrive as zeros. Since a:dH counts xy
 * twice, the xy entry of d_hessian is half the derivative by hessian[1]: for det H it is -H_xy. */
typedef struct pdwg_derivatives {
    double *value;      /* F: count */
    double *d_hessian;  /* the symmetric tensor a with dF = a:dH; positive definite */
    double *d_gradient; /* count x dimension */
    double *d_value;    /* count */
} pdwg_derivatives;

/* Evaluates F at the value, gradient and hessian in `points`. Returns as a pdwg_field does. Where F
 * is not defined, write NaN and return 0: the driver then shortens its step. */
typedef int (*pdwg_operator)(void *context, const pdwg_points *points, const pdwg_derivatives *out);

/* The derivatives that an operator gives. The others come from finite differences. */
enum {
    PDWG_GIVES_NONE = 0,
    PDWG_GIVES_D_HESSIAN = 1,
    PDWG_GIVES_D_GRADIENT = 2,
    PDWG_GIVES_D_VALUE = 4,
    PDWG_GIVES_ALL = 7
};

PDWG_API pdwg_status pdwg_coefficients_set_operator(pdwg_coefficients *coefficients,
                                                    pdwg_operator callback, unsigned gives,
                                                    void *context);

/* det D2u = f, for the convex solution. A negative f gives PDWG_ERROR_DATA at assembly. */
PDWG_API pdwg_status pdwg_coefficients_set_monge_ampere(pdwg_coefficients *coefficients);

/* positive * (the sum of the positive eigenvalues of D2u) + negative * (the sum of the negative
 * ones) = f. Both weights are above 0; positive > negative gives Pucci's maximal operator. */
PDWG_API pdwg_status pdwg_coefficients_set_pucci(pdwg_coefficients *coefficients, double positive,
                                                 double negative);

/* The maximum over i of (a_i:D2u + b_i.grad u + c_i u - f_i) = f, with the terms of controls[i].
 * The controls are linear equations; their g and attached functions are not used. They are
 * referenced, not copied, so later changes count, but an operator gives PDWG_ERROR_STATE. */
PDWG_API pdwg_status pdwg_coefficients_set_bellman(pdwg_coefficients *coefficients, int count,
                                                   pdwg_coefficients *const *controls);

/* Finds the lowest number of a control that attains that maximum for `u` at each point. The points
 * and `cells` are as in pdwg_function_evaluate. */
PDWG_API pdwg_status pdwg_function_best_control(const pdwg_function *u,
                                                const pdwg_coefficients *coefficients,
                                                pdwg_index count, const double *x,
                                                const pdwg_index *cells, int *controls);

typedef struct pdwg_newton pdwg_newton;

/* Creates a driver that takes its steps with `solver`, under that solver's options. */
PDWG_API pdwg_status pdwg_newton_create(pdwg_solver *solver, pdwg_newton **newton);
PDWG_API void pdwg_newton_destroy(pdwg_newton *newton);

/* The bound on pdwg_solver_residual, between 0 and 1. One that round-off does not allow gives
 * PDWG_ERROR_STAGNATED. The default is 1e-10, or round-off up to 1e-6 with a warning. */
PDWG_API pdwg_status pdwg_newton_set_tolerance(pdwg_newton *newton, double tolerance);
/* The most linear solves in one run. Default: 50. */
PDWG_API pdwg_status pdwg_newton_set_step_limit(pdwg_newton *newton, int steps);

typedef struct pdwg_newton_report {
    size_t size;     /* sizeof(pdwg_newton_report), set by whoever allocates it */
    int steps;       /* linear solves so far */
    int corrections; /* those of them that were least-jump corrections */
    double residual; /* of the iterate */
    double damping;  /* the share of the last step that was taken; 0 if it was dropped */
} pdwg_newton_report;

/* Called after each step, and may read the iterate in the function being solved for. Returns 0 to
 * go on, or anything else for PDWG_ERROR_CANCELLED. */
typedef int (*pdwg_newton_monitor)(void *context, const pdwg_newton_report *report);

PDWG_API pdwg_status pdwg_newton_set_monitor(pdwg_newton *newton, pdwg_newton_monitor monitor,
                                             void *context);

/* Solves the equation from the guess in `u`; a new function, zero, is a cold start. The callbacks
 * see the iterate in place of any attached function. It takes at least one step. The coefficients
 * hold an operator, or callbacks that write the linear problem for the next iterate.
 *
 * PDWG_ERROR_STAGNATED, PDWG_ERROR_STEP_LIMIT, PDWG_ERROR_NOT_ELLIPTIC and every other failure
 * leave the iterate with the least residual in `u`, or the guess if no step was taken. The solver
 * then needs a new assembly before it is used on its own. */
PDWG_API pdwg_status pdwg_newton_solve(pdwg_newton *newton, const pdwg_coefficients *coefficients,
                                       pdwg_function *u);

/* Describes the last run and the iterate that it left. */
PDWG_API pdwg_status pdwg_newton_get_report(const pdwg_newton *newton, pdwg_newton_report *report);

PDWG_END_DECLARATIONS

#endif
