/* The boundary condition beta.grad u + sigma u = g at the quadrature points of a batch of faces,
 * moved to the true boundary. A Dirichlet condition has beta = 0 and sigma = 1. */
#ifndef PDWG_EQUATION_FACE_EVALUATOR_H
#define PDWG_EQUATION_FACE_EVALUATOR_H

#include "element/face_rows.h"
#include "equation/coefficients.h"
#include "space/workspace.h"

/* A batch of faces, and room to view them from their cells in one space. */
typedef struct {
    pdwg_batch *batch;
    pdwg_workspace workspace;
    double *psi;
} pdwg_face_sampler;

typedef struct {
    const pdwg_coefficients *coefficients;
    pdwg_face_sampler faces;
    pdwg_points points; /* on the true boundary */
    pdwg_oblique_terms terms;
    double *y, *normal;

    /* The function that an oblique condition sees. It may have another element. */
    const pdwg_function *about;
    pdwg_face_sampler about_faces;
    double *value, *gradient;
} pdwg_face_evaluator;

/* `about` may be NULL, and must otherwise be on the space's mesh. */
pdwg_status pdwg_face_evaluator_create(pdwg_arena *arena, const pdwg_space *space,
                                       const pdwg_coefficients *coefficients,
                                       const pdwg_function *about, pdwg_face_evaluator *evaluator);

/* Takes at least one of `count` boundary faces, and as many more as fit and share its tag, and
 * evaluates their condition. That must not be an open one. */
pdwg_status pdwg_face_evaluator_fill(pdwg_face_evaluator *evaluator, const pdwg_index *faces,
                                     pdwg_index count);

/* Enters the cell of one face of the batch. The view holds until the next call. */
pdwg_face_view pdwg_face_evaluator_view(pdwg_face_evaluator *evaluator, int item);

/* The terms from the first point of one face of the batch on. */
static inline pdwg_oblique_terms pdwg_face_evaluator_terms(const pdwg_face_evaluator *evaluator,
                                                           int item)
{
    ptrdiff_t first = evaluator->faces.batch->first[item];
    return (pdwg_oblique_terms){evaluator->terms.beta + first * evaluator->points.dimension,
                                evaluator->terms.sigma + first, evaluator->terms.g + first};
}

#endif
