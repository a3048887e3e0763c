/* The inside of an adjoint. The system is symmetric, so the adjoint of the discrete problem is the
 * same system with the functional's derivatives on the right:
 *
 *     S w + B^T mu = dI/du,      B w + kappa e - D mu = 0,      e^T mu = dI/dkappa.
 *
 * The multiplier mu approximates rho, and w is of the size of the discretisation error. */
#ifndef PDWG_SOLVER_ADJOINT_H
#define PDWG_SOLVER_ADJOINT_H

#include "solver/solver.h"

#include <pdwg/adjoint.h>

/* What defines an adjoint problem, whatever the element. */
typedef struct {
    const pdwg_coefficients *coefficients;
    const pdwg_function *u; /* may be NULL */
    pdwg_source source;     /* its field is NULL for the invariant density */
} pdwg_adjoint_problem;

/* Start from {0}. */
typedef struct {
    pdwg_arena arena;
    pdwg_function *w; /* with mu for its multiplier */
    bool one_sign;    /* the maximum principle gives rho one sign */

    /* The derivatives of I by the fixed degrees of freedom, and by the moments of g on the faces
     * that springs hold. They have the places of a function's values and stretches. */
    double *reactions;
    unsigned char *kind; /* of each boundary face, as in pdwg_boundary */
} pdwg_adjoint_solution;

struct pdwg_adjoint {
    pdwg_solver *solver;
    pdwg_adjoint_problem problem;
    pdwg_adjoint_solution solution; /* in the solver's space, if there is a `u` */
};

/* The function that the callbacks see. */
static inline const pdwg_function *pdwg_adjoint_about(const pdwg_adjoint_problem *problem)
{
    return problem->u ? problem->u : problem->coefficients->attached;
}

/* Assembles and solves. Collective. Free the solution even after a failure. */
pdwg_status pdwg_solve_adjoint(pdwg_solver *solver, const pdwg_adjoint_problem *problem,
                               pdwg_adjoint_solution *solution);
void pdwg_adjoint_solution_free(pdwg_adjoint_solution *solution);

/* Creates rho as a function, and warns if the mesh has not resolved it. Destroy it even after a
 * failure. */
pdwg_status pdwg_create_density(const pdwg_adjoint_problem *problem,
                                const pdwg_adjoint_solution *solution, pdwg_function **density);

/* Finds whether this element's multiplier is the density at full order. Fails if it is not, and the
 * mesh allows no element whose multiplier is. */
pdwg_status pdwg_check_density_element(const pdwg_space *space, const pdwg_adjoint_problem *problem,
                                       bool *sound);

#endif
