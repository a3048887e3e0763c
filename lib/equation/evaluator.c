#include "equation/evaluator.h"

#include "base/dense.h"

static pdwg_status watch(pdwg_arena *arena, int degree, pdwg_evaluator *evaluator)
{
    const pdwg_space *space = evaluator->about->space;
    pdwg_batch *batch = evaluator->batch;
    if (space->mesh != batch->space->mesh)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the attached function is on another mesh; "
                                              "pdwg_function_transfer moves it to this one");
    evaluator->about_batch = batch;
    if (space != batch->space)
        PDWG_TRY(pdwg_batch_create(arena, space, PDWG_CELLS, degree, &evaluator->about_batch));
    batch->points.value = evaluator->value;
    batch->points.gradient = evaluator->gradient;
    batch->points.hessian = evaluator->hessian;
    return pdwg_workspace_create(arena, space, &evaluator->about_workspace);
}

pdwg_status pdwg_evaluator_create(pdwg_arena *arena, const pdwg_space *space,
                                  const pdwg_coefficients *coefficients, const pdwg_function *about,
                                  int degree, pdwg_evaluator *evaluator)
{
    if (coefficients->nonlinear.linearise && !about)
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "a nonlinear operator needs a function to be linearised about; call "
                         "pdwg_coefficients_attach, or solve with pdwg_newton_solve");
    const pdwg_element *e = &space->element;
    *evaluator = (pdwg_evaluator){.coefficients = coefficients, .about = about};
    evaluator->follows = about && (coefficients->attached || coefficients->nonlinear.linearise ||
                                   pdwg_conditions_are_nonlinear(&coefficients->conditions));
    PDWG_TRY(pdwg_batch_create(arena, space, PDWG_CELLS, degree, &evaluator->batch));
    PDWG_TRY(pdwg_workspace_create(arena, space, &evaluator->workspace));
    ptrdiff_t points = evaluator->batch->capacity;
    double *pool;
    PDWG_ARRAY(arena, pool,
               points * (2 * (e->tensor_size + e->dimension) + 5) +
                   pdwg_constraint_scratch(e, space->max_sides, evaluator->batch->capacity));
    PDWG_TRY_ARENA(arena);
    evaluator->terms.a = pdwg_take(&pool, points * e->tensor_size);
    evaluator->terms.b = pdwg_take(&pool, points * e->dimension);
    evaluator->terms.c = pdwg_take(&pool, points);
    evaluator->terms.f = pdwg_take(&pool, points);
    evaluator->column = pdwg_take(&pool, points);
    evaluator->value = pdwg_take(&pool, points);
    evaluator->gradient = pdwg_take(&pool, points * e->dimension);
    evaluator->hessian = pdwg_take(&pool, points * e->tensor_size);
    evaluator->past = pdwg_take(&pool, points);
    evaluator->scratch = pool;
    evaluator->batch->points.time = coefficients->time;
    return about ? watch(arena, degree, evaluator) : PDWG_OK;
}

static void evaluate_about(pdwg_evaluator *evaluator)
{
    pdwg_batch *batch = evaluator->about_batch;
    pdwg_workspace *workspace = &evaluator->about_workspace;
    const pdwg_function *u = evaluator->about;
    ptrdiff_t d = batch->points.dimension;
    pdwg_quantity gradient = evaluator->classical ? PDWG_GRADIENT : PDWG_WEAK_GRADIENT;
    pdwg_quantity hessian = evaluator->classical ? PDWG_CELL_HESSIAN : PDWG_WEAK_HESSIAN;
    if (batch != evaluator->batch)
        pdwg_batch_fill(batch, evaluator->batch->item, 0, evaluator->batch->count);
    for (int i = 0; i < batch->count; i++) {
        const pdwg_samples *samples = &batch->samples[i];
        ptrdiff_t first = batch->first[i];
        pdwg_workspace_enter(workspace, batch->item[i]);
        pdwg_workspace_values(workspace, u, PDWG_VALUE, samples, evaluator->value + first);
        pdwg_workspace_values(workspace, u, gradient, samples, evaluator->gradient + first * d);
        pdwg_workspace_values(workspace, u, hessian, samples,
                              evaluator->hessian + first * PDWG_TENSOR_SIZE(d));
    }
}

static void evaluate_past(pdwg_evaluator *evaluator)
{
    const pdwg_batch *batch = evaluator->batch;
    for (int i = 0; i < batch->count; i++) {
        pdwg_workspace_enter(&evaluator->workspace, batch->item[i]);
        pdwg_workspace_values(&evaluator->workspace, evaluator->coefficients->past, PDWG_VALUE,
                              &batch->samples[i], evaluator->past + batch->first[i]);
    }
}

void pdwg_evaluator_place(pdwg_evaluator *evaluator, const pdwg_index *list, pdwg_index first,
                          pdwg_index end)
{
    pdwg_batch_fill(evaluator->batch, list, first, end);
    if (evaluator->about)
        evaluate_about(evaluator);
}

pdwg_status pdwg_evaluator_fill(pdwg_evaluator *evaluator, const pdwg_index *list, pdwg_index first,
                                pdwg_index end, bool only_f)
{
    const pdwg_coefficients *coefficients = evaluator->coefficients;
    const pdwg_points *points = &evaluator->batch->points;
    pdwg_evaluator_place(evaluator, list, first, end);
    if (coefficients->past)
        evaluate_past(evaluator);
    if (only_f && !coefficients->equation && !coefficients->nonlinear.linearise) {
        PDWG_TRY(pdwg_coefficients_term(coefficients, PDWG_TERM_F, points, evaluator->terms.f));
        pdwg_coefficients_add_step(coefficients, evaluator->past, points->count, &evaluator->terms);
        return PDWG_OK;
    }
    for (int q = 0; q < points->count; q++)
        evaluator->column[q] = 1;
    pdwg_setting setting = {.space = evaluator->batch->space,
                            .constant = evaluator->about ? *pdwg_constant_of(evaluator->about) : 0,
                            .column = evaluator->column,
                            .past = evaluator->past,
                            .has_obstacle = &evaluator->has_obstacle};
    evaluator->has_obstacle = false;
    return pdwg_coefficients_evaluate(coefficients, &setting, points, &evaluator->terms);
}
