/* The equation's terms at the quadrature points of a batch of cells. */
#ifndef PDWG_EQUATION_EVALUATOR_H
#define PDWG_EQUATION_EVALUATOR_H

#include "equation/coefficients.h"
#include "space/workspace.h"

typedef struct {
    const pdwg_coefficients *coefficients;
    pdwg_batch *batch;
    pdwg_terms terms;
    double *column;           /* the factor of the constant kappa, at each point */
    bool has_obstacle;        /* some control has next to no diffusion in this batch */
    pdwg_workspace workspace; /* free for the caller between fills */
    double *past;             /* in a step in time, the coefficients' `past` at the points */
    double *scratch;          /* for pdwg_cell_constraint */

    /* The function that the callbacks see, which may have another element on the same mesh. */
    const pdwg_function *about;
    bool follows;   /* the terms may depend on it; an adjoint shows u to a linear equation too */
    bool classical; /* show the derivatives of u0, not the weak ones */
    pdwg_batch *about_batch;
    pdwg_workspace about_workspace;
    double *value, *gradient, *hessian;
} pdwg_evaluator;

/* `about` may be NULL. */
pdwg_status pdwg_evaluator_create(pdwg_arena *arena, const pdwg_space *space,
                                  const pdwg_coefficients *coefficients, const pdwg_function *about,
                                  int degree, pdwg_evaluator *evaluator);

/* Fills the batch as pdwg_batch_fill does, with the function that the callbacks see. */
void pdwg_evaluator_place(pdwg_evaluator *evaluator, const pdwg_index *list, pdwg_index first,
                          pdwg_index end);

/* Does that, and evaluates the terms, or at least f. */
pdwg_status pdwg_evaluator_fill(pdwg_evaluator *evaluator, const pdwg_index *list, pdwg_index first,
                                pdwg_index end, bool only_f);

/* The terms from the first point of one cell of the batch on. */
static inline pdwg_terms pdwg_evaluator_terms(const pdwg_evaluator *evaluator, int item)
{
    ptrdiff_t d = evaluator->batch->points.dimension;
    ptrdiff_t first = evaluator->batch->first[item];
    return (pdwg_terms){evaluator->terms.a + first * PDWG_TENSOR_SIZE(d),
                        evaluator->terms.b + first * d, evaluator->terms.c + first,
                        evaluator->terms.f + first};
}

#endif
