/* The equation a:D2u + b.grad u + c u = f, and its boundary conditions: by default u = g. */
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

/* Boundary conditions, since 1.1. Each call sets the condition on the faces with one boundary tag,
 * in place of any earlier one. PDWG_ALL_TAGS stands for the faces whose own tag has no condition,
 * whatever the order of the calls. A tag that the mesh lacks gives PDWG_ERROR_ARGUMENT at assembly.
 *
 * If no face has boundary values, and c and sigma are 0 everywhere, nothing fixes the level of u.
 * The solver then finds the constant kappa for which a:D2u + b.grad u + kappa = f has a solution,
 * and the u of mean 0. See pdwg_function_get_constant. */

/* u = g, with the term g. This is the default. */
PDWG_API pdwg_status pdwg_coefficients_set_dirichlet(pdwg_coefficients *coefficients, int tag);

/* No condition, for a side that the process never reaches: `a` degenerates there, or a strong drift
 * points inward. The solver picks the smoothest solution, and warns if the side needs a condition.
 */
PDWG_API pdwg_status pdwg_coefficients_set_open(pdwg_coefficients *coefficients, int tag);

/* The outward normal derivative of u is `derivative`, or 0 if that is NULL. */
PDWG_API pdwg_status pdwg_coefficients_set_neumann(pdwg_coefficients *coefficients, int tag,
                                                   pdwg_field derivative, void *context);

/* The terms of beta.grad u + sigma u = g at a batch of points, valid during one callback. */
typedef struct pdwg_oblique_terms {
    double *beta;  /* count x dimension; arrives as the outward normal n */
    double *sigma; /* count; arrives as 0, and any sigma >= 0 is safe */
    double *g;     /* count; arrives as 0 */
} pdwg_oblique_terms;

/* Overwrites the terms that it wants, and returns as a pdwg_field does. The points of one batch
 * share a tag. They have a normal, and the value and gradient of any attached function. */
typedef int (*pdwg_oblique)(void *context, const pdwg_points *points,
                            const pdwg_oblique_terms *terms);

/* An oblique or Robin condition. Assembly gives PDWG_ERROR_DATA unless beta.n >= |beta| / 100. */
PDWG_API pdwg_status pdwg_coefficients_set_oblique(pdwg_coefficients *coefficients, int tag,
                                                   pdwg_oblique terms, void *context);

PDWG_END_DECLARATIONS

#endif
