/* The adjoint equation D2:(a rho) - div(b rho) + c rho = q: densities, and gradients. */
#ifndef PDWG_ADJOINT_H
#define PDWG_ADJOINT_H

#include <pdwg/coefficients.h>

PDWG_BEGIN_DECLARATIONS

typedef struct pdwg_adjoint pdwg_adjoint;

/* Solves the adjoint of the equation in `coefficients` for a functional I of its solution `u`.
 *
 * With a `source` q, I is the integral of q u. The callback sees `u` in points->value, so for the
 * integral of j(x, u) it gives dj/du. If nothing fixes the level of u, the mean of q is dropped.
 * With a NULL source, I is the constant of pdwg_function_get_constant, and rho is the invariant
 * density, whose integral is 1; an equation without that constant gives PDWG_ERROR_ARGUMENT.
 *
 * A nonlinear equation is linearised about `u`; for a Bellman equation that gives the equation of
 * the optimal control. For a linear one `u` may be NULL, if only the density is wanted. The solver
 * is assembled anew, and keeps the factor or the multigrid cycle of the solve for `u`.
 *
 * `u` is copied. The solver may go on to other work, but the coefficients must stay as they are,
 * and all contexts valid, for as long as the adjoint is used. Collective if the solver has ranks.
 */
PDWG_API pdwg_status pdwg_adjoint_create(pdwg_solver *solver, const pdwg_coefficients *coefficients,
                                         const pdwg_function *u, pdwg_field source, void *context,
                                         pdwg_adjoint **adjoint);
PDWG_API void pdwg_adjoint_destroy(pdwg_adjoint *adjoint);

/* Creates a function whose value is rho, to evaluate, integrate or write, and to destroy. It has a
 * discontinuous space of its own on the same mesh. rho vanishes on Dirichlet faces, and is
 * reflected at oblique ones.
 *
 * Where the direction of `a` jumps, only the C0 element with the normal gradient gives rho at full
 * order. Any other element then solves again with that one, which counts in the solver's
 * statistics, or gives PDWG_ERROR_UNSUPPORTED if the cells are not simplices. Collective if the
 * solver has ranks. */
PDWG_API pdwg_status pdwg_adjoint_density(pdwg_adjoint *adjoint, pdwg_function **density);

/* The derivative of I as one term moves along `direction`, a field that is called as the term is,
 * with `u` attached in the cells. NULL means 1, or the identity for `a`. It is the derivative of
 * the discrete problem, so it agrees with differences of solves. PDWG_TERM_G moves the Dirichlet
 * values. In a nonlinear equation a, b and c stand for a linear term that is added to F.
 *
 * `total` gets the derivative. `shares` gets each cell's part of it, which is the gradient for a
 * term with one parameter in each cell. Either may be NULL. Not collective: it solves nothing. */
PDWG_API pdwg_status pdwg_adjoint_derivative(const pdwg_adjoint *adjoint, pdwg_term term,
                                             pdwg_field direction, void *context, double *shares,
                                             double *total);

PDWG_END_DECLARATIONS

#endif
