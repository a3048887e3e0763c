#include "equation/face_evaluator.h"

#include "base/dense.h"
#include "base/vector.h"
#include "mesh/curved.h"

/* Below this cosine between beta and the normal the problem itself degenerates, and in 3D the rows
 * lock: the error grows while the iteration slows. */
#define LEAST_OBLIQUENESS 0.01

static pdwg_status create_sampler(pdwg_arena *arena, const pdwg_space *space, int degree,
                                  pdwg_face_sampler *sampler)
{
    PDWG_TRY(pdwg_batch_create(arena, space, PDWG_FACES, degree, &sampler->batch));
    PDWG_ARRAY(arena, sampler->psi, (int64_t)sampler->batch->capacity * space->element.cell_size);
    return pdwg_workspace_create(arena, space, &sampler->workspace);
}

pdwg_status pdwg_face_evaluator_create(pdwg_arena *arena, const pdwg_space *space,
                                       const pdwg_coefficients *coefficients,
                                       const pdwg_function *about, pdwg_face_evaluator *evaluator)
{
    if (pdwg_conditions_are_nonlinear(&coefficients->conditions) && !about)
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "a nonlinear boundary condition needs a function to be linearised about; "
                         "call pdwg_coefficients_attach, or solve with pdwg_newton_solve");
    *evaluator = (pdwg_face_evaluator){.coefficients = coefficients, .about = about};
    int degree = PDWG_MAX(pdwg_fine_quadrature(space), 2 * space->element.degree);
    PDWG_TRY(create_sampler(arena, space, degree, &evaluator->faces));
    if (about)
        PDWG_TRY(create_sampler(arena, about->space, degree, &evaluator->about_faces));
    ptrdiff_t points = evaluator->faces.batch->capacity;
    ptrdiff_t d = space->element.dimension;
    double *pool;
    PDWG_ARRAY(arena, pool, points * (4 * d + 3));
    PDWG_TRY_ARENA(arena);
    evaluator->terms.beta = pdwg_take(&pool, points * d);
    evaluator->terms.sigma = pdwg_take(&pool, points);
    evaluator->terms.g = pdwg_take(&pool, points);
    evaluator->y = pdwg_take(&pool, points * d);
    evaluator->normal = pdwg_take(&pool, points * d);
    evaluator->value = pdwg_take(&pool, points);
    evaluator->gradient = pool;
    return PDWG_OK;
}

/* `y` has the points of the whole batch. */
static pdwg_face_view view_of(pdwg_face_sampler *sampler, int item, const double *y)
{
    const pdwg_batch *batch = sampler->batch;
    const pdwg_space *space = batch->space;
    const pdwg_cell *cell = &sampler->workspace.cell;
    ptrdiff_t d = space->element.dimension;
    pdwg_index face = batch->item[item];
    pdwg_workspace_enter(&sampler->workspace, pdwg_first_cell(space->mesh, face));
    pdwg_face_view view = {.cell = cell,
                           .side = pdwg_side_of(space, sampler->workspace.index, face),
                           .samples = batch->samples[item],
                           .psi = sampler->psi};
    view.basis = &pdwg_basis_tables_of(space, PDWG_FACES, face, &view.map)->basis;
    for (ptrdiff_t q = 0; q < view.samples.count; q++) {
        double xi[3];
        pdwg_map_point(&cell->map, (int)d, y + (batch->first[item] + q) * d, xi);
        pdwg_basis_evaluate(&cell->tables->basis, 1, xi,
                            sampler->psi + q * space->element.cell_size);
    }
    return view;
}

pdwg_face_view pdwg_face_evaluator_view(pdwg_face_evaluator *evaluator, int item)
{
    return view_of(&evaluator->faces, item, evaluator->y);
}

static pdwg_status find_true_boundary(pdwg_face_evaluator *evaluator)
{
    const pdwg_batch *batch = evaluator->faces.batch;
    const pdwg_mesh *mesh = batch->space->mesh;
    ptrdiff_t d = mesh->dimension;
    for (int i = 0; i < batch->count; i++) {
        ptrdiff_t first = batch->first[i] * d;
        int count = batch->samples[i].count;
        if (pdwg_face_is_curved(mesh, batch->item[i])) {
            PDWG_TRY(pdwg_true_points(batch->space, batch->item[i], count, batch->x + first,
                                      evaluator->y + first, evaluator->normal + first));
            continue;
        }
        pdwg_copy(count * d, batch->x + first, evaluator->y + first);
        for (ptrdiff_t q = 0; q < count; q++)
            pdwg_copy(d, mesh->face_normal + batch->item[i] * d, evaluator->normal + first + q * d);
    }
    return PDWG_OK;
}

static void evaluate_about(pdwg_face_evaluator *evaluator)
{
    pdwg_face_sampler *sampler = &evaluator->about_faces;
    const pdwg_batch *batch = evaluator->faces.batch;
    pdwg_batch_fill(sampler->batch, batch->item, 0, batch->count);
    for (int i = 0; i < batch->count; i++) {
        ptrdiff_t first = batch->first[i];
        pdwg_face_view view = view_of(sampler, i, evaluator->y);
        pdwg_workspace_split(&sampler->workspace, evaluator->about->values);
        pdwg_face_values(&view, sampler->workspace.split, evaluator->value + first,
                         evaluator->gradient + first * evaluator->points.dimension);
    }
    evaluator->points.value = evaluator->value;
    evaluator->points.gradient = evaluator->gradient;
}

static pdwg_status check_obliqueness(const pdwg_mesh *mesh, const pdwg_points *points,
                                     const double *beta)
{
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++, beta += d) {
        double length = hypot(hypot(beta[0], beta[1]), d == 3 ? beta[2] : 0);
        double cosine = length > 0 ? pdwg_dot(d, beta, points->normal + q * d) / length : 0;
        if (cosine >= LEAST_OBLIQUENESS)
            continue;
        const char *fault = length == 0                    ? "is zero"
                            : cosine <= -LEAST_OBLIQUENESS ? "points inward"
                                                           : "is tangential";
        return PDWG_FAIL(PDWG_ERROR_DATA,
                         "beta %s at %s on boundary tag %s; it must point out of the domain, with "
                         "beta.n at least %g |beta|",
                         fault, pdwg_point_text(d, points->x + q * d).text,
                         pdwg_tag_text(mesh, points->boundary[q]).text, LEAST_OBLIQUENESS);
    }
    return PDWG_OK;
}

static pdwg_status evaluate_oblique(pdwg_face_evaluator *evaluator, const pdwg_condition *condition)
{
    pdwg_points *points = &evaluator->points;
    const pdwg_oblique_terms *terms = &evaluator->terms;
    points->normal = evaluator->normal;
    if (evaluator->about)
        evaluate_about(evaluator);
    pdwg_copy((ptrdiff_t)points->count * points->dimension, points->normal, terms->beta);
    pdwg_zero(points->count, terms->sigma);
    pdwg_zero(points->count, terms->g);
    PDWG_TRY(condition->evaluate(condition, points, terms));
    PDWG_TRY(pdwg_check_finite("beta", points, points->dimension, terms->beta));
    PDWG_TRY(pdwg_check_finite("sigma", points, 1, terms->sigma));
    PDWG_TRY(pdwg_check_finite("the oblique condition's g", points, 1, terms->g));
    return check_obliqueness(evaluator->faces.batch->space->mesh, points, terms->beta);
}

pdwg_status pdwg_face_evaluator_fill(pdwg_face_evaluator *evaluator, const pdwg_index *faces,
                                     pdwg_index count)
{
    const pdwg_coefficients *coefficients = evaluator->coefficients;
    pdwg_batch *batch = evaluator->faces.batch;
    const int *tags = batch->space->mesh->boundary;
    pdwg_index alike = 1;
    while (alike < PDWG_MIN(count, PDWG_BATCH_POINTS) && tags[faces[alike]] == tags[faces[0]])
        alike++;
    pdwg_batch_fill(batch, faces, 0, alike);
    PDWG_TRY(find_true_boundary(evaluator));
    pdwg_points *points = &evaluator->points;
    *points = batch->points;
    points->x = evaluator->y;
    points->time = coefficients->time;

    const pdwg_condition *condition = pdwg_condition_of(&coefficients->conditions, tags[faces[0]]);
    if (condition->kind == PDWG_OBLIQUE)
        return evaluate_oblique(evaluator, condition);
    pdwg_zero((ptrdiff_t)points->count * points->dimension, evaluator->terms.beta);
    for (int q = 0; q < points->count; q++)
        evaluator->terms.sigma[q] = 1;
    return pdwg_coefficients_term(coefficients, PDWG_TERM_G, points, evaluator->terms.g);
}
