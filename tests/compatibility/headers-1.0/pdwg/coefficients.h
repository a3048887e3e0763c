/* The equation a:D2u + b.grad u + c u = f, and the boundary values u = g. */
#ifndef PDWG_COEFFICIENTS_H
#define PDWG_COEFFICIENTS_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

typedef enum pdwg_term {
    PDWG_TERM_A = 0, /* a symmetric tensor, positive definite; by default the identity */
    PDWG_TERM_B = 1, /* a vector; this and the scalars below are 0 by default */
    PDWG_TERM_C = 2, /* must avoid the eigenvalues, as any c <= 0 does; near one, u is huge */
    PDWG_TERM_F = 3,
    PDWG_TERM_G = 4
} pdwg_term;

/* Creates Laplace's equation with zero boundary values. It belongs to no mesh. */
PDWG_API pdwg_status pdwg_coefficients_create(pdwg_coefficients **coefficients);
PDWG_API void pdwg_coefficients_destroy(pdwg_coefficients *coefficients);

/* Takes one term from a callback; NULL restores its default. Except for g, the points lie strictly
 * inside the cells that they name, so a term may jump across faces and be singular at vertices.
 * `context` must stay valid for as long as the coefficients are used. */
PDWG_API pdwg_status pdwg_coefficients_set_field(pdwg_coefficients *coefficients, pdwg_term term,
                                                 pdwg_field field, void *context);

/* Makes one term constant. `count` is its number of entries in the dimension of the mesh that it
 * will meet; for `a`, a count of 1 means that multiple of the identity. */
PDWG_API pdwg_status pdwg_coefficients_set_constant(pdwg_coefficients *coefficients, pdwg_term term,
                                                    int count, const double *values);

/* The terms at a batch of points, valid during one callback. */
typedef struct pdwg_terms {
    double *a; /* count x PDWG_TENSOR_SIZE(dimension) */
    double *b; /* count x dimension */
    double *c; /* count */
    double *f; /* count */
} pdwg_terms;

/* Like a pdwg_field, for a, b, c and f together. The arrays arrive holding the terms as set above,
 * and it overwrites those that it wants. */
typedef int (*pdwg_equation)(void *context, const pdwg_points *points, const pdwg_terms *terms);

/* Sets that callback, in place of any earlier one or any operator from pdwg/nonlinear.h. NULL
 * removes it. */
PDWG_API pdwg_status pdwg_coefficients_set_equation(pdwg_coefficients *coefficients,
                                                    pdwg_equation equation, void *context);

/* Hands the callbacks for a, b, c and f the value, weak gradient and weak Hessian that `u` has at
 * the time of each assembly. It must be on the solver's mesh, and may be the function that the
 * solve then overwrites. It is referenced, not copied. NULL detaches it. */
PDWG_API pdwg_status pdwg_coefficients_attach(pdwg_coefficients *coefficients,
                                              const pdwg_function *u);

PDWG_END_DECLARATIONS

#endif
