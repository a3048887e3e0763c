/* Whether an element's multiplier is the density at full order.
 *
 * Across a face, n.(a rho)n is continuous. The shear t.(a rho)n is continuous only if the
 * *conormal* a n / n.a n is, and an element with a free tangential gradient, or with a vb that
 * jumps from face to face, wrongly forces it to be. Its density then has order 1/2. The same holds
 * for a discontinuous element at a face whose oblique condition is not along the conormal. */
#include "solver/adjoint.h"

#include "base/dense.h"
#include "base/vector.h"
#include "equation/face_evaluator.h"
#include "mesh/curved.h"

/* `a` is sampled this share of a cell's thickness inside it. An `a` that the mesh resolves changes
 * far less than LEAST_JUMP over that distance. */
#define INSET 1e-6
#define LEAST_JUMP 1e-4

typedef struct {
    pdwg_arena arena;
    const pdwg_space *space;
    const pdwg_adjoint_problem *problem;
    pdwg_batch *faces;
    pdwg_points points; /* just inside one side of those faces */
    double *x, *value, *gradient, *hessian, *conormal[2];
    pdwg_index *cell;
    int *region;
    pdwg_terms terms;
    pdwg_face_evaluator boundary;

    pdwg_index offender; /* a face, or -1 */
} survey;

static pdwg_status prepare(survey *work)
{
    const pdwg_element *e = &work->space->element;
    const pdwg_adjoint_problem *problem = work->problem;
    PDWG_TRY(pdwg_batch_create(&work->arena, work->space, PDWG_FACES, 2, &work->faces));
    PDWG_TRY(pdwg_face_evaluator_create(&work->arena, work->space, problem->coefficients,
                                        pdwg_adjoint_about(problem), &work->boundary));
    ptrdiff_t count = PDWG_MAX(work->faces->capacity, work->boundary.faces.batch->capacity);
    ptrdiff_t d = e->dimension;
    double *pool;
    PDWG_ARRAY(&work->arena, pool, count * (5 * d + 2 * e->tensor_size + 3));
    PDWG_ARRAY(&work->arena, work->cell, count);
    PDWG_ARRAY(&work->arena, work->region, count);
    PDWG_TRY_ARENA(&work->arena);
    work->x = pdwg_take(&pool, count * d);
    work->value = pdwg_take(&pool, count);
    work->gradient = pdwg_take(&pool, count * d);
    work->hessian = pdwg_take(&pool, count * e->tensor_size);
    work->conormal[0] = pdwg_take(&pool, count * d);
    work->conormal[1] = pdwg_take(&pool, count * d);
    work->terms.a = pdwg_take(&pool, count * e->tensor_size);
    work->terms.b = pdwg_take(&pool, count * d);
    work->terms.c = pdwg_take(&pool, count);
    work->terms.f = pool;
    work->points = (pdwg_points){
        .dimension = e->dimension, .x = work->x, .cell = work->cell, .region = work->region};
    return PDWG_OK;
}

/* Moves the points of the faces into their first cells, or into those across from them. */
static void step_inside(survey *work, const pdwg_batch *faces, bool across)
{
    const pdwg_mesh *mesh = work->space->mesh;
    ptrdiff_t d = mesh->dimension;
    work->points.count = faces->points.count;
    for (int i = 0; i < faces->count; i++) {
        pdwg_index face = faces->item[i];
        pdwg_index cell = pdwg_first_cell(mesh, face);
        double shift[3] = {0};
        if (across)
            cell = pdwg_periodic_neighbour(mesh, cell, face);
        if (across && pdwg_face_twin(mesh, face) >= 0)
            pdwg_face_period(mesh, face, shift);
        double thickness = mesh->cell_measure[cell] / pow(mesh->cell_diameter[cell], (int)d - 1);
        double depth = (across ? INSET : -INSET) * thickness;
        for (ptrdiff_t q = faces->first[i]; q < faces->first[i] + faces->samples[i].count; q++) {
            work->cell[q] = cell;
            work->region[q] = mesh->region[cell];
            for (ptrdiff_t j = 0; j < d; j++)
                work->x[q * d + j] =
                    faces->x[q * d + j] + shift[j] + depth * mesh->face_normal[face * d + j];
        }
    }
}

static pdwg_status evaluate_terms(survey *work)
{
    const pdwg_function *u = pdwg_adjoint_about(work->problem);
    const pdwg_coefficients *coefficients = work->problem->coefficients;
    pdwg_points *points = &work->points;
    pdwg_setting setting = {.space = work->space};
    if (u) {
        int count = points->count;
        PDWG_TRY(pdwg_function_evaluate(u, PDWG_VALUE, count, work->x, work->cell, work->value));
        PDWG_TRY(pdwg_function_evaluate(u, PDWG_WEAK_GRADIENT, count, work->x, work->cell,
                                        work->gradient));
        PDWG_TRY(pdwg_function_evaluate(u, PDWG_WEAK_HESSIAN, count, work->x, work->cell,
                                        work->hessian));
        points->value = work->value;
        points->gradient = work->gradient;
        points->hessian = work->hessian;
        setting.constant = *pdwg_constant_of(u);
    }
    return pdwg_coefficients_evaluate(coefficients, &setting, points, &work->terms);
}

/* Scales a vector so that its normal component is 1. That of a degenerate `a` may be 0. */
static void normalise(int dimension, const double *normal, double *vector)
{
    double along = pdwg_dot(dimension, vector, normal);
    for (int i = 0; i < dimension; i++)
        vector[i] = along > 0 ? vector[i] / along : normal[i];
}

static void conormal_of(int dimension, const double *a, const double *normal, double *conormal)
{
    for (int i = 0; i < dimension; i++) {
        conormal[i] = 0;
        for (int j = 0; j < dimension; j++)
            conormal[i] += a[pdwg_tensor_index(dimension, i, j)] * normal[j];
    }
    normalise(dimension, normal, conormal);
}

static bool differ(int dimension, const double *one, const double *other)
{
    return pdwg_distance(dimension, one, other) > LEAST_JUMP * sqrt(pdwg_dot(dimension, one, one));
}

static pdwg_status survey_inner_batch(survey *work)
{
    const pdwg_mesh *mesh = work->space->mesh;
    const pdwg_batch *faces = work->faces;
    ptrdiff_t d = mesh->dimension;
    for (int side = 0; side < 2; side++) {
        step_inside(work, faces, side);
        PDWG_TRY(evaluate_terms(work));
        for (int i = 0; i < faces->count; i++)
            for (ptrdiff_t q = faces->first[i]; q < faces->first[i] + faces->samples[i].count;
                 q++) {
                conormal_of((int)d, work->terms.a + q * PDWG_TENSOR_SIZE(d),
                            mesh->face_normal + faces->item[i] * d, work->conormal[side] + q * d);
                if (side && differ((int)d, work->conormal[0] + q * d, work->conormal[1] + q * d))
                    work->offender = faces->item[i];
            }
    }
    return PDWG_OK;
}

static pdwg_status survey_inner_faces(survey *work)
{
    const pdwg_mesh *mesh = work->space->mesh;
    pdwg_index *list;
    PDWG_ARRAY(&work->arena, list, mesh->face_count);
    PDWG_TRY_ARENA(&work->arena);
    pdwg_index count = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (!pdwg_face_takes_condition(mesh, face) && !pdwg_face_follows(mesh, face))
            list[count++] = face;
    for (pdwg_index first = 0; first < count && work->offender < 0; first += work->faces->count) {
        PDWG_TRY(pdwg_progress("looking for jumps", (double)first / count));
        pdwg_batch_fill(work->faces, list, first, count);
        PDWG_TRY(survey_inner_batch(work));
    }
    return PDWG_OK;
}

static pdwg_status survey_oblique_face(survey *work, pdwg_index face)
{
    const pdwg_mesh *mesh = work->space->mesh;
    const pdwg_conditions *conditions = &work->problem->coefficients->conditions;
    if (pdwg_condition_of(conditions, mesh->boundary[face])->kind != PDWG_OBLIQUE)
        return PDWG_OK;
    ptrdiff_t d = mesh->dimension;
    PDWG_TRY(pdwg_face_evaluator_fill(&work->boundary, &face, 1));
    step_inside(work, work->boundary.faces.batch, false);
    PDWG_TRY(evaluate_terms(work));
    for (ptrdiff_t q = 0; q < work->points.count; q++) {
        const double *normal = work->boundary.normal + q * d;
        double *beta = work->boundary.terms.beta + q * d;
        double conormal[3];
        conormal_of((int)d, work->terms.a + q * PDWG_TENSOR_SIZE(d), normal, conormal);
        normalise((int)d, normal, beta);
        if (differ((int)d, conormal, beta))
            work->offender = face;
    }
    return PDWG_OK;
}

static pdwg_status find_offender(survey *work)
{
    const pdwg_mesh *mesh = work->space->mesh;
    PDWG_TRY(prepare(work));
    PDWG_TRY(survey_inner_faces(work));
    if (work->space->element.continuous)
        return PDWG_OK;
    for (pdwg_index face = 0; face < mesh->face_count && work->offender < 0; face++)
        if (pdwg_face_takes_condition(mesh, face))
            PDWG_TRY(survey_oblique_face(work, face));
    return PDWG_OK;
}

static pdwg_status refuse(const pdwg_mesh *mesh, pdwg_index face)
{
    const double *x = pdwg_vertex_at(mesh, mesh->face_vertex[mesh->face_vertex_start[face]]);
    return PDWG_FAIL(
        PDWG_ERROR_UNSUPPORTED,
        "%s near %s, where the density would have only order 1/2 on these cells; use a "
        "mesh of %s",
        pdwg_face_takes_condition(mesh, face) ? "the wall does not reflect along a n"
                                              : "the direction of a n jumps",
        pdwg_point_text(mesh->dimension, x).text,
        mesh->dimension == 2 ? "triangles" : "tetrahedra");
}

pdwg_status pdwg_check_density_element(const pdwg_space *space, const pdwg_adjoint_problem *problem,
                                       bool *sound)
{
    *sound = true;
    if (space->element.continuous && space->element.normal_gradient)
        return PDWG_OK;
    survey work = {.space = space, .problem = problem, .offender = -1};
    pdwg_status status = find_offender(&work);
    pdwg_arena_free(&work.arena);
    *sound = work.offender < 0;
    return status != PDWG_OK || *sound || space->mesh->simplicial
               ? status
               : refuse(space->mesh, work.offender);
}
