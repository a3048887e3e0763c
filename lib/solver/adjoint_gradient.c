/* Derivatives of the functional. With L the operator, dL its change, and lambda the multiplier of
 * u,
 *
 *     dI = (mu, df) - (mu, dL u) - (lambda, dL w) + reactions . dg.
 *
 * The third term is a product of two discretisation errors. It makes the derivative that of the
 * discrete problem, as an optimiser's line search needs. */
#include "solver/adjoint.h"

#include "base/dense.h"
#include "base/vector.h"
#include "equation/evaluator.h"
#include "equation/face_evaluator.h"

typedef struct {
    pdwg_arena arena;
    const pdwg_adjoint *adjoint;
    pdwg_term term;
    pdwg_source direction;
    double *shares; /* for each cell */

    pdwg_evaluator evaluator;
    double *change;                  /* the direction at the points of a batch */
    double *multiplier, *derivative; /* of u or w, at those of one cell */
} differentiation;

/* The quantity that each of a, b and c multiplies. */
static const pdwg_quantity operand[] = {PDWG_WEAK_HESSIAN, PDWG_WEAK_GRADIENT, PDWG_VALUE,
                                        PDWG_VALUE};

/* The mean over the workspace's cell of the multiplier of `tester` times the change in L v - f. */
static double test_change(differentiation *work, int item, const pdwg_function *tester,
                          const pdwg_function *v)
{
    pdwg_evaluator *evaluator = &work->evaluator;
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    int d = evaluator->batch->points.dimension;
    ptrdiff_t size = pdwg_quantity_size(d, operand[work->term]);
    ptrdiff_t first = evaluator->batch->first[item];
    pdwg_workspace_values(&evaluator->workspace, tester, PDWG_MULTIPLIER, samples,
                          work->multiplier);
    pdwg_workspace_values(&evaluator->workspace, v, operand[work->term], samples, work->derivative);
    double sum = 0;
    for (ptrdiff_t q = 0; q < samples->count; q++) {
        const double *change = work->change + (first + q) * size;
        const double *derivative = work->derivative + q * size;
        double effect = work->term == PDWG_TERM_F   ? -change[0]
                        : work->term == PDWG_TERM_A ? pdwg_tensor_dot(d, change, derivative)
                                                    : pdwg_dot((int)size, change, derivative);
        sum += samples->weight[q] * evaluator->column[first + q] * work->multiplier[q] * effect;
    }
    return sum;
}

static pdwg_status differentiate_in_cells(differentiation *work)
{
    const pdwg_adjoint *adjoint = work->adjoint;
    const pdwg_function *u = adjoint->problem.u;
    const pdwg_space *space = u->space;
    pdwg_evaluator *evaluator = &work->evaluator;
    PDWG_TRY(pdwg_evaluator_create(&work->arena, space, adjoint->problem.coefficients, u,
                                   pdwg_term_quadrature(space), evaluator));
    const pdwg_batch *batch = evaluator->batch;
    int size = pdwg_quantity_size(space->element.dimension, operand[work->term]);
    PDWG_ARRAY(&work->arena, work->change, (int64_t)batch->capacity * size);
    PDWG_ARRAY(&work->arena, work->derivative, (int64_t)batch->capacity * size);
    PDWG_ARRAY(&work->arena, work->multiplier, batch->capacity);
    PDWG_TRY_ARENA(&work->arena);
    pdwg_index count = space->mesh->cell_count;
    for (pdwg_index cell = 0; cell < count;) {
        PDWG_TRY(pdwg_progress("differentiating", (double)cell / count));
        PDWG_TRY(pdwg_evaluator_fill(evaluator, NULL, cell, count, false));
        PDWG_TRY(pdwg_source_call(&work->direction, &batch->points, size, work->change));
        for (int item = 0; item < batch->count; item++, cell++) {
            pdwg_workspace_enter(&evaluator->workspace, cell);
            double mean = test_change(work, item, adjoint->solution.w, u);
            if (work->term != PDWG_TERM_F)
                mean += test_change(work, item, u, adjoint->solution.w);
            work->shares[cell] = -space->mesh->cell_measure[cell] * mean;
        }
    }
    return PDWG_OK;
}

/* In a C0 space the first face to hold a node gives its value, and so its cell gets the share. */
static void add_fixed_face(differentiation *work, pdwg_index face, double *change)
{
    const pdwg_space *space = work->adjoint->problem.u->space;
    const pdwg_element *e = &space->element;
    const double *reactions = work->adjoint->solution.reactions;
    pdwg_index cell = pdwg_first_cell(space->mesh, face);
    unsigned opposite = e->continuous ? 1U << pdwg_side_of(space, cell, face) : 0;
    for (int j = 0; j < (e->continuous ? e->cell_size : e->value_size); j++) {
        if (e->continuous && space->nodes[j].support & opposite)
            continue;
        pdwg_index dof =
            e->continuous ? pdwg_cell_indices(space, cell)[j] : pdwg_face_dofs(space, face) + j;
        work->shares[cell] += reactions[dof] * change[dof];
        change[dof] = 0;
    }
}

static pdwg_status add_held_face(differentiation *work, pdwg_face_evaluator *evaluator,
                                 pdwg_index face, pdwg_index slot)
{
    const pdwg_space *space = work->adjoint->problem.u->space;
    int count = pdwg_face_modes(&space->element);
    double moments[PDWG_MAX_MODES];
    PDWG_TRY(pdwg_face_evaluator_fill(evaluator, &face, 1));
    pdwg_project_samples(evaluator->faces.batch->samples, 1, evaluator->terms.g, count, moments);
    work->shares[pdwg_first_cell(space->mesh, face)] += pdwg_dot(
        count, moments, work->adjoint->solution.reactions + pdwg_stretch_place(space, slot));
    return PDWG_OK;
}

/* The direction takes the place of g, so that it is sampled exactly as g is. */
static pdwg_status differentiate_on_faces(differentiation *work)
{
    const pdwg_space *space = work->adjoint->problem.u->space;
    pdwg_coefficients moved = {
        .term[PDWG_TERM_G] = {.field = work->direction.field, .context = work->direction.context}};
    pdwg_boundary boundary = {.kind = work->adjoint->solution.kind};
    pdwg_face_evaluator evaluator;
    double *change;
    PDWG_ARRAY(&work->arena, change, space->dof_count);
    PDWG_TRY_ARENA(&work->arena);
    PDWG_TRY(pdwg_list_boundary(&work->arena, space->mesh, &boundary.faces, &boundary.count));
    PDWG_TRY(pdwg_face_evaluator_create(&work->arena, space, &moved, NULL, &evaluator));
    PDWG_TRY(pdwg_boundary_values(&boundary, space, &moved, change));
    for (pdwg_index slot = 0; slot < boundary.count; slot++)
        if (boundary.kind[slot] == PDWG_FACE_FIXED)
            add_fixed_face(work, boundary.faces[slot], change);
        else if (boundary.kind[slot] == PDWG_FACE_HELD)
            PDWG_TRY(add_held_face(work, &evaluator, boundary.faces[slot], slot));
    return PDWG_OK;
}

/* 1, or the identity for a. */
static int unit(void *term, const pdwg_points *points, double *values)
{
    int d = *(pdwg_term *)term == PDWG_TERM_A ? points->dimension : 1;
    for (ptrdiff_t q = 0; q < points->count; q++)
        for (int i = 0; i < d; i++)
            values[q * PDWG_TENSOR_SIZE(d) + pdwg_tensor_index(d, i, i)] = 1;
    return 0;
}

static pdwg_status check_request(const pdwg_adjoint *adjoint, pdwg_term term, pdwg_field direction)
{
    if ((unsigned)term > PDWG_TERM_G)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_term", (int)term);
    if (term == PDWG_TERM_B && !direction)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`direction` is NULL, but the vector b needs one");
    if (!adjoint->problem.u)
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "the adjoint was created without `u`, so it has only a density");
    if (term == PDWG_TERM_C && adjoint->solution.w->has_constant)
        return PDWG_FAIL(PDWG_ERROR_STATE, "there is no derivative by c: nothing fixes the level "
                                           "of u, and any c other than 0 would");
    return PDWG_OK;
}

static pdwg_status differentiate(differentiation *work, double *shares, double *total)
{
    pdwg_index count = work->adjoint->problem.u->space->mesh->cell_count;
    PDWG_ARRAY(&work->arena, work->shares, count);
    PDWG_TRY_ARENA(&work->arena);
    PDWG_TRY(work->term == PDWG_TERM_G ? differentiate_on_faces(work)
                                       : differentiate_in_cells(work));
    double sum = 0;
    for (pdwg_index cell = 0; cell < count; cell++)
        sum += work->shares[cell];
    if (!isfinite(sum))
        return PDWG_FAIL(PDWG_ERROR_DATA, "the derivative overflows; rescale the direction");
    if (shares)
        pdwg_copy(count, work->shares, shares);
    if (total)
        *total = sum;
    return PDWG_OK;
}

pdwg_status pdwg_adjoint_derivative(const pdwg_adjoint *adjoint, pdwg_term term,
                                    pdwg_field direction, void *context, double *shares,
                                    double *total)
{
    PDWG_REQUIRE(adjoint);
    PDWG_TRY(check_request(adjoint, term, direction));
    differentiation work = {
        .adjoint = adjoint,
        .term = term,
        .direction = {direction ? direction : unit, direction ? context : &term, "the direction"}};
    pdwg_status status = differentiate(&work, shares, total);
    pdwg_arena_free(&work.arena);
    return status;
}
