/* The estimate's terms on the boundary, taken on the true boundary where that is curved:
 *
 *     h^-3 |U - g|^2                                           with boundary values,
 *     h^-1 |beta.G + sigma U - g|^2 / (|beta| + h |sigma|)^2    with an oblique condition.
 *
 * Beside a thin layer both are divided by 1 + the compliance of its springs. The solver has given
 * such a layer up, so the estimate is for the solution outside it. Open faces add nothing. */
#include "adapt/estimator.h"

#include "base/dense.h"
#include "equation/face_evaluator.h"

typedef struct {
    pdwg_face_evaluator evaluator;
    double *value, *gradient; /* U and G on one face */
} face_terms;

/* The root mean square of (beta.G + sigma U - g) / (|beta| + h |sigma|), for a split vector. */
static double misfit_of(const face_terms *work, const pdwg_face_view *view,
                        pdwg_oblique_terms terms, const double *split, double h)
{
    int d = view->cell->element->dimension;
    pdwg_norm_sum sum = {0};
    pdwg_face_values(view, split, work->value, work->gradient);
    for (ptrdiff_t q = 0; q < view->samples.count; q++) {
        const double *beta = terms.beta + q * d;
        double size =
            hypot(hypot(beta[0], beta[1]), d == 3 ? beta[2] : 0) + h * fabs(terms.sigma[q]);
        double misfit = pdwg_dot(d, beta, work->gradient + q * d) +
                        terms.sigma[q] * work->value[q] - terms.g[q];
        pdwg_add_square(&sum, misfit / size, view->samples.weight[q]);
    }
    return pdwg_norm_of(&sum);
}

static void add_misfit(pdwg_estimator *estimator, face_terms *work, int item, double compliance)
{
    const pdwg_mesh *mesh = estimator->u->space->mesh;
    pdwg_face_view view = pdwg_face_evaluator_view(&work->evaluator, item);
    pdwg_oblique_terms terms = pdwg_face_evaluator_terms(&work->evaluator, item);
    pdwg_workspace *workspace = &work->evaluator.faces.workspace;
    const pdwg_element *e = view.cell->element;
    double width;
    double length;
    pdwg_face_extents(mesh, work->evaluator.faces.batch->item[item], &width, &length);
    double h = pdwg_fading_length(view.cell, length);
    pdwg_workspace_split(workspace, estimator->u->values);
    double misfit = misfit_of(work, &view, terms, workspace->split, h);
    if (e->continuous) { /* under a strong drift, grad u0 meets the condition in place of ug */
        pdwg_zero(e->side_size, workspace->split + pdwg_local_size(e, view.side));
        misfit = fmin(misfit, misfit_of(work, &view, terms, workspace->split, h));
    }
    double measure = view.cell->sides[view.side].measure;
    pdwg_add_square(&estimator->eta[workspace->index], misfit, measure / h / (1 + compliance));
    if (compliance > 0) /* the layer is part of the solution's size */
        pdwg_add_square(&estimator->size, misfit * h / mesh->diameter, measure / mesh->diameter);
}

pdwg_status pdwg_estimate_faces(pdwg_estimator *estimator)
{
    const pdwg_function *u = estimator->u;
    const pdwg_coefficients *coefficients = estimator->coefficients;
    pdwg_boundary *boundary = &estimator->boundary;
    bool uses_u = coefficients->nonlinear.linearise || coefficients->attached ||
                  pdwg_conditions_are_nonlinear(&coefficients->conditions);
    PDWG_TRY(pdwg_find_layers(boundary, u->space, &(pdwg_comm){.size = 1}, coefficients,
                              uses_u ? u : NULL));
    face_terms work;
    PDWG_TRY(
        pdwg_face_evaluator_create(&estimator->arena, u->space, coefficients, u, &work.evaluator));
    const pdwg_batch *batch = work.evaluator.faces.batch;
    PDWG_ARRAY(&estimator->arena, work.value, batch->capacity);
    PDWG_ARRAY(&estimator->arena, work.gradient, 3 * (int64_t)batch->capacity);
    PDWG_TRY_ARENA(&estimator->arena);

    for (pdwg_index slot = 0; slot < boundary->count;) {
        if (boundary->kind[slot] == PDWG_FACE_OPEN) {
            slot++;
            continue;
        }
        PDWG_TRY(pdwg_face_evaluator_fill(&work.evaluator, boundary->faces + slot,
                                          boundary->count - slot));
        for (int item = 0; item < batch->count; item++, slot++)
            add_misfit(estimator, &work, item, boundary->layers[slot].compliance);
    }
    return PDWG_OK;
}
