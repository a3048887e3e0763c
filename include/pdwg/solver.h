/* Assembling and solving the linear problem. */
#ifndef PDWG_SOLVER_H
#define PDWG_SOLVER_H

#include <pdwg/backend.h>

PDWG_BEGIN_DECLARATIONS

PDWG_API pdwg_status pdwg_solver_create(const pdwg_space *space, pdwg_solver **solver);
PDWG_API void pdwg_solver_destroy(pdwg_solver *solver);

/* Options may change at any time, and none changes the answer by more than the tolerance. */

typedef enum pdwg_form {
    PDWG_FORM_AUTOMATIC = 0,    /* the fastest of the three that works; the default */
    PDWG_FORM_CHOLESKY = 1,     /* factor S + gamma B^T B and iterate */
    PDWG_FORM_SADDLE_POINT = 2, /* factor the whole indefinite system */
    /* Since 1.1. Iterate in linear time, and factor only if that converges badly or the element is
     * not covered. The automatic form tries it on large meshes, unless a backend or a precision has
     * been set. */
    PDWG_FORM_MULTIGRID = 3
} pdwg_form;

typedef enum pdwg_precision {
    PDWG_PRECISION_AUTOMATIC = 0, /* single where it pays and converges; the default */
    PDWG_PRECISION_DOUBLE = 1,
    PDWG_PRECISION_SINGLE = 2 /* tried first, if the backend offers it */
} pdwg_precision;

PDWG_API pdwg_status pdwg_solver_set_form(pdwg_solver *solver, pdwg_form form);

/* The precision of the backend's Cholesky factor. Residuals and answers are always double. */
PDWG_API pdwg_status pdwg_solver_set_precision(pdwg_solver *solver, pdwg_precision precision);

/* Copies the table. `context` goes to its `analyse`. NULL restores the default,
 * pdwg_backend_mumps(). The built-in backends take a NULL context. */
PDWG_API pdwg_status pdwg_solver_set_backend(pdwg_solver *solver, const pdwg_backend *backend,
                                             void *context);

/* Default: 1. With more, the coefficients' callbacks are called from several threads at once. */
PDWG_API pdwg_status pdwg_solver_set_threads(pdwg_solver *solver, int threads);

/* A solve stops once the relative residual and the estimated relative error of the coefficients
 * are both below this, or at round-off. From 1e-15 to 1e-2; default: 1e-11. */
PDWG_API pdwg_status pdwg_solver_set_tolerance(pdwg_solver *solver, double tolerance);

/* What the solver adds to the paper's method, for problems that the mesh does not resolve. */
enum {
    PDWG_SAFEGUARD_LAYERS = 1,  /* springs hold g beside a boundary layer thinner than the cells */
    PDWG_SAFEGUARD_CORNERS = 2, /* the stabiliser is weighted towards re-entrant corners */
    PDWG_SAFEGUARD_CHECK = 4,   /* a solve warns if the mesh is too coarse for the equation */
    PDWG_SAFEGUARD_ALL = 7
};

/* Turns off those in the mask, and on all others, from the next pdwg_solver_assemble on. The
 * default is 0. Unlike the options above, the first two change the answer. Since 1.1. */
PDWG_API pdwg_status pdwg_solver_disable_safeguards(pdwg_solver *solver, unsigned safeguards);

/* Evaluates all the terms and builds the system; the coefficients are not used afterwards. Later
 * calls reuse the geometry, stabiliser, ordering and analysis. After a failure, assemble again.
 * A doubtful `a` gives a warning, which is not repeated until an `a` has been sound. */
PDWG_API pdwg_status pdwg_solver_assemble(pdwg_solver *solver,
                                          const pdwg_coefficients *coefficients);

/* Takes only f and g anew, and keeps the operator and its factorisation. Not for the steps of a
 * Newton loop: the f of a new linearisation with the old a, b and c is another equation, so an
 * operator from pdwg/nonlinear.h gives PDWG_ERROR_STATE. */
PDWG_API pdwg_status pdwg_solver_assemble_data(pdwg_solver *solver,
                                               const pdwg_coefficients *coefficients);

/* Factors if need be, solves, and checks the true residual. `u` must be in the solver's space, and
 * only a success changes it. */
PDWG_API pdwg_status pdwg_solver_solve(pdwg_solver *solver, pdwg_function *u);

/* Adds to `u` the du with the least jumps s(du, du) for which u + du meets the assembled equation
 * and boundary values. Use it in a Newton loop once plain solves have stopped improving. */
PDWG_API pdwg_status pdwg_solver_correct(pdwg_solver *solver, pdwg_function *u);

/* The L2 norm of a:Hu + b.Gu + c u0 - f, projected on the multipliers, over the norm of the
 * terms' sizes; or the same with each cell's equation divided by the size of its coefficients, if
 * that is larger. The size of Hu includes |u| / diameter^2, so keep large constants out of u.
 *
 * When the assembled equation is a linearisation about `u`, this is the nonlinear residual. It sees
 * neither jumps nor boundary values, so trust it only after a plain solve. */
PDWG_API pdwg_status pdwg_solver_residual(const pdwg_solver *solver, const pdwg_function *u,
                                          double *residual);

typedef struct pdwg_statistics {
    size_t size;              /* set by the caller to sizeof(pdwg_statistics) */
    int64_t unknowns;         /* free coefficients and multipliers */
    int64_t backend_unknowns; /* those left for the backend after condensation */
    double cordes_epsilon;    /* the smallest tr(a)^2 / |a|^2 - (d - 1) in the last assembly */
    /* The last solve. */
    double residual; /* the true residual over the size of the solution and data, rows scaled */
    int passes;      /* applications of the factor, or multigrid cycles */
    pdwg_form form;
    pdwg_precision precision;
    /* Totals since the solver was created. */
    int analyses;
    int factorisations;
    double flops;            /* of condensation, and of factorisation if the backend counts them */
    double seconds_setup;    /* ordering and analysis */
    double seconds_assembly; /* local matrices and callbacks */
    double seconds_factor;   /* condensation and factorisation */
    double seconds_solve;    /* the passes */
    /* Since 1.1. The check's rough figure for the error of the last solve, relative to the largest
     * |u|; 0 if the equation needed no check. It is no bound. */
    double suspected_error;
} pdwg_statistics;

PDWG_API pdwg_status pdwg_solver_get_statistics(const pdwg_solver *solver,
                                                pdwg_statistics *statistics);

PDWG_END_DECLARATIONS

#endif
