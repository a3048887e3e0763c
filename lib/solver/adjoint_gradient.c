/* Derivatives of the functional. With L the operator, dL its change, and lambda the multiplier of
 * u,
 *
 *     dI = (mu, df) - (mu, dL u) - (lambda, dL w) + reactions . dg.
 *
 * The third term is a product of two discretisation errors. It makes the derivative that of the
 * discrete problem, as an optimiser's line search needs. Where a rough equation is multiplied by
 * weights, these move with a and b, and add (mu, dweight (L u - f)) + (lambda, dweight L w). */
#include "solver/adjoint.h"

#include "base/dense.h"
#include "base/vector.h"
#include "equation/face_evaluator.h"
#include "equation/roughness.h"

#define WEIGHT_STEP 1e-6 /* of central differences, in the size of `a`; they keep 9 digits */

typedef struct {
    pdwg_arena arena;
    const pdwg_adjoint *adjoint;
    pdwg_term term;
    pdwg_source direction;
    double *shares; /* for each cell */

    pdwg_evaluator evaluator;
    double *change;                  /* the direction at the points of a batch */
    double *multiplier, *derivative; /* of u or w, at those of one cell */
    double *weight, *slope, *saved;  /* a rough cell's weights, their change, and its term */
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

static double largest(ptrdiff_t count, const double *values)
{
    double most = 0;
    for (ptrdiff_t i = 0; i < count; i++)
        most = fmax(most, fabs(values[i]));
    return most;
}

/* The change of a rough cell's weights along the direction of a or b. */
static void differentiate_weights(differentiation *work, int item)
{
    const pdwg_batch *batch = work->evaluator.batch;
    pdwg_terms terms = pdwg_evaluator_terms(&work->evaluator, item);
    int d = batch->points.dimension;
    ptrdiff_t count = batch->samples[item].count;
    ptrdiff_t size = pdwg_quantity_size(d, operand[work->term]);
    double *term = work->term == PDWG_TERM_A ? terms.a : terms.b;
    const double *change = work->change + batch->first[item] * size;
    double h = work->term == PDWG_TERM_A ? 1 : batch->space->mesh->cell_diameter[batch->item[item]];
    double step = WEIGHT_STEP * largest(count * PDWG_TENSOR_SIZE(d), terms.a) /
                  (h * largest(count * size, change));
    pdwg_zero(count, work->slope);
    pdwg_copy(count * size, term, work->saved);
    for (int side = -1; isfinite(step) && side <= 1; side += 2) {
        for (ptrdiff_t i = 0; i < count * size; i++)
            term[i] = work->saved[i] + side * step * change[i];
        bool rough = pdwg_equilibration(&work->evaluator, item, work->derivative);
        for (ptrdiff_t q = 0; q < count; q++)
            work->slope[q] += side * (rough ? work->derivative[q] : 1) / (2 * step);
    }
    pdwg_copy(count * size, work->saved, term);
}

/* The mean of the multiplier of `tester` times the weights' change times L v + kappa - load f. */
static double test_weights(differentiation *work, int item, const pdwg_function *tester,
                           const pdwg_function *v, double load)
{
    pdwg_workspace *workspace = &work->evaluator.workspace;
    const pdwg_samples *samples = &work->evaluator.batch->samples[item];
    pdwg_terms terms = pdwg_evaluator_terms(&work->evaluator, item);
    const double *const factors[] = {terms.a, terms.b, terms.c};
    int d = work->evaluator.batch->points.dimension;
    double sum = 0;
    pdwg_workspace_values(workspace, tester, PDWG_MULTIPLIER, samples, work->multiplier);
    for (ptrdiff_t q = 0; q < samples->count; q++) {
        work->multiplier[q] *= samples->weight[q] * work->slope[q];
        sum += work->multiplier[q] * (*pdwg_constant_of(v) - load * terms.f[q]);
    }
    for (pdwg_term term = PDWG_TERM_A; term <= PDWG_TERM_C; term++) {
        ptrdiff_t size = pdwg_quantity_size(d, operand[term]);
        pdwg_workspace_values(workspace, v, operand[term], samples, work->derivative);
        for (ptrdiff_t q = 0; q < samples->count; q++) {
            const double *factor = factors[term] + q * size;
            const double *derivative = work->derivative + q * size;
            sum += work->multiplier[q] * (term == PDWG_TERM_A
                                              ? pdwg_tensor_dot(d, factor, derivative)
                                              : pdwg_dot((int)size, factor, derivative));
        }
    }
    return sum;
}

/* The mean over the workspace's cell of all the terms of -dI. */
static double test_cell(differentiation *work, int item)
{
    const pdwg_function *u = work->adjoint->problem.u;
    const pdwg_function *w = work->adjoint->solution.w;
    double mean = 0;
    if (pdwg_equilibration(&work->evaluator, item, work->weight)) {
        if (work->term == PDWG_TERM_A || work->term == PDWG_TERM_B) {
            differentiate_weights(work, item);
            mean += test_weights(work, item, w, u, 1) + test_weights(work, item, u, w, 0);
        }
        pdwg_equilibrate(&work->evaluator, item, work->weight, false);
    }
    mean += test_change(work, item, w, u);
    return work->term == PDWG_TERM_F ? mean : mean + test_change(work, item, u, w);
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
    int64_t tensors = (int64_t)batch->capacity * space->element.tensor_size;
    PDWG_ARRAY(&work->arena, work->derivative, tensors);
    PDWG_ARRAY(&work->arena, work->saved, tensors);
    PDWG_ARRAY(&work->arena, work->weight, batch->capacity);
    PDWG_ARRAY(&work->arena, work->slope, batch->capacity);
    PDWG_ARRAY(&work->arena, work->multiplier, batch->capacity);
    PDWG_TRY_ARENA(&work->arena);
    pdwg_index count = space->mesh->cell_count;
    for (pdwg_index cell = 0; cell < count;) {
        PDWG_TRY(pdwg_progress("differentiating", (double)cell / count));
        PDWG_TRY(pdwg_evaluator_fill(evaluator, NULL, cell, count, false));
        PDWG_TRY(pdwg_source_call(&work->direction, &batch->points, size, work->change));
        for (int item = 0; item < batch->count; item++, cell++) {
            pdwg_workspace_enter(&evaluator->workspace, cell);
            work->shares[cell] = -space->mesh->cell_measure[cell] * test_cell(work, item);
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
