/* eta_T^2 = s_T(u, u) + |f - a:D2u0 - b.grad u0 - c u0|^2_T / alpha_T^2 + h_T^-3 |g - ub|^2
 *
 * The last term is on boundary faces only. alpha_T is the mean eigenvalue of `a` over the cell, so
 * the equation's units drop out. */
#include "base/dense.h"
#include "base/vector.h"
#include "element/split.h"
#include "equation/evaluator.h"
#include "space/corners.h"

#include <pdwg/adapt.h>

static void add_stabiliser(pdwg_workspace *workspace, const pdwg_function *u, pdwg_norm_sum *eta)
{
    const pdwg_element *e = workspace->cell.element;
    double *jumps = workspace->split + e->cell_size;
    pdwg_workspace_split(workspace, u->values);
    pdwg_cell_weights(&workspace->cell, workspace->weights);
    pdwg_weigh(e, workspace->cell.side_count, workspace->weights, jumps);
    for (int i = 0; i < workspace->cell.side_count * e->side_size; i++)
        pdwg_add_square(eta, jumps[i], 1);
}

static double mean_eigenvalue(int dimension, const pdwg_samples *samples, const double *a)
{
    double mean = 0;
    for (ptrdiff_t q = 0; q < samples->count; q++, a += PDWG_TENSOR_SIZE(dimension))
        mean += samples->weight[q] * fabs(pdwg_tensor_trace(dimension, a)) / dimension;
    return mean > 0 ? mean : 1; /* a nonlinear operator may be flat at u0 */
}

/* A nonlinear equation is linearised about u0 itself, so this is its residual too. */
static void add_residual(const pdwg_evaluator *evaluator, int item, pdwg_norm_sum *eta)
{
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    const pdwg_terms *terms = &evaluator->terms;
    int d = evaluator->batch->points.dimension;
    ptrdiff_t size = PDWG_TENSOR_SIZE(d);
    double alpha = mean_eigenvalue(d, samples, pdwg_evaluator_terms(evaluator, item).a);
    for (ptrdiff_t i = 0, q = evaluator->batch->first[item]; i < samples->count; i++, q++) {
        double residual = pdwg_tensor_dot(d, terms->a + q * size, evaluator->hessian + q * size) +
                          pdwg_dot(d, terms->b + q * d, evaluator->gradient + q * d) +
                          terms->c[q] * evaluator->value[q] - terms->f[q];
        pdwg_add_square(eta, residual / alpha,
                        evaluator->workspace.cell.measure * samples->weight[i]);
    }
}

static pdwg_status add_cells(pdwg_arena *arena, const pdwg_function *u,
                             const pdwg_coefficients *coefficients, pdwg_norm_sum *eta)
{
    pdwg_index count = u->space->mesh->cell_count;
    pdwg_evaluator evaluator;
    PDWG_TRY(pdwg_evaluator_create(arena, u->space, coefficients, u, pdwg_fine_quadrature(u->space),
                                   &evaluator));
    evaluator.classical = true;
    for (pdwg_index first = 0; first < count; first += evaluator.batch->count) {
        PDWG_TRY(pdwg_progress("estimating", (double)first / count));
        PDWG_TRY(pdwg_evaluator_fill(&evaluator, NULL, first, count, false));
        for (int i = 0; i < evaluator.batch->count; i++) {
            pdwg_workspace_enter(&evaluator.workspace, first + i);
            add_stabiliser(&evaluator.workspace, u, &eta[first + i]);
            add_residual(&evaluator, i, &eta[first + i]);
        }
    }
    return PDWG_OK;
}

static pdwg_status add_boundary(pdwg_arena *arena, const pdwg_function *u,
                                const pdwg_coefficients *coefficients, pdwg_norm_sum *eta)
{
    const pdwg_mesh *mesh = u->space->mesh;
    pdwg_index *faces;
    pdwg_index count;
    pdwg_batch *batch;
    pdwg_index *face_of_point;
    double *g;
    PDWG_TRY(pdwg_list_boundary(arena, mesh, &faces, &count));
    PDWG_TRY(pdwg_batch_create(
        arena, u->space, PDWG_FACES,
        PDWG_MAX(pdwg_fine_quadrature(u->space), 2 * u->space->element.degree + 2), &batch));
    PDWG_ARRAY(arena, face_of_point, batch->capacity);
    PDWG_ARRAY(arena, g, 2 * (int64_t)batch->capacity);
    PDWG_TRY_ARENA(arena);
    double *ub = g + batch->capacity;

    for (pdwg_index first = 0; first < count; first += batch->count) {
        pdwg_batch_fill(batch, faces, first, count);
        for (int i = 0; i < batch->count; i++)
            for (int q = 0; q < batch->samples[i].count; q++)
                face_of_point[batch->first[i] + q] = batch->item[i];
        PDWG_TRY(pdwg_coefficients_term(coefficients, PDWG_TERM_G, &batch->points, g));
        PDWG_TRY(pdwg_function_evaluate_faces(u, PDWG_VALUE, batch->points.count, batch->x,
                                              face_of_point, ub));
        for (int i = 0; i < batch->count; i++) {
            pdwg_index cell = pdwg_first_cell(mesh, batch->item[i]);
            double weight = mesh->face_measure[batch->item[i]] / pow(mesh->cell_diameter[cell], 3);
            for (int j = 0, q = batch->first[i]; j < batch->samples[i].count; j++, q++)
                pdwg_add_square(&eta[cell], g[q] - ub[q], weight * batch->samples[i].weight[j]);
        }
    }
    return PDWG_OK;
}

/* The weighted H2 seminorm of u0. The lower terms give a size to a function that has no curvature,
 * and the last is so small that adding a constant to u changes next to nothing. */
static pdwg_status measure_solution(pdwg_arena *arena, const pdwg_function *u,
                                    const double *weights, double *size)
{
    const pdwg_mesh *mesh = u->space->mesh;
    double length = mesh->diameter;
    pdwg_workspace workspace;
    PDWG_TRY(pdwg_workspace_create(arena, u->space, &workspace));
    pdwg_norm_sum sum = {0};
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        double measure = mesh->cell_measure[cell];
        pdwg_workspace_enter(&workspace, cell);
        pdwg_add_square(&sum, pdwg_workspace_size(&workspace, u, PDWG_CELL_HESSIAN),
                        measure * (weights ? weights[cell] : 1));
        pdwg_add_square(&sum, pdwg_workspace_size(&workspace, u, PDWG_GRADIENT) / length, measure);
        pdwg_add_square(&sum, pdwg_workspace_size(&workspace, u, PDWG_VALUE) / length / length,
                        measure * 1e-12);
    }
    *size = pdwg_norm_of(&sum);
    return PDWG_OK;
}

static pdwg_status estimate(pdwg_arena *arena, const pdwg_function *u,
                            const pdwg_coefficients *coefficients, double *indicators,
                            double *total, double *relative)
{
    pdwg_index count = u->space->mesh->cell_count;
    pdwg_norm_sum *eta;
    double *weights;
    PDWG_ARRAY(arena, eta, count);
    PDWG_TRY_ARENA(arena);
    PDWG_TRY(pdwg_corner_weights(arena, u->space, NULL, &weights));
    PDWG_TRY(add_cells(arena, u, coefficients, eta));
    PDWG_TRY(add_boundary(arena, u, coefficients, eta));
    pdwg_norm_sum sum = {0};
    for (pdwg_index cell = 0; cell < count; cell++) {
        eta[cell].sum *= weights ? weights[cell] : 1;
        pdwg_add_square(&sum, pdwg_norm_of(&eta[cell]), 1);
    }
    double whole = pdwg_norm_of(&sum);
    if (!isfinite(whole))
        return PDWG_FAIL(
            PDWG_ERROR_DATA,
            "the estimate is past the range of double precision; rescale the mesh or the data");
    if (relative) {
        double size;
        PDWG_TRY(measure_solution(arena, u, weights, &size));
        *relative = whole > 0 ? whole / fmax(size, whole) : 0;
    }
    for (pdwg_index cell = 0; indicators && cell < count; cell++)
        indicators[cell] = pdwg_norm_of(&eta[cell]);
    if (total)
        *total = whole;
    return PDWG_OK;
}

pdwg_status pdwg_function_relative_estimate(const pdwg_function *u,
                                            const pdwg_coefficients *coefficients,
                                            double *indicators, double *total, double *relative)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(coefficients);
    pdwg_arena arena = {0};
    pdwg_status status = estimate(&arena, u, coefficients, indicators, total, relative);
    pdwg_arena_free(&arena);
    return status;
}

pdwg_status pdwg_function_estimate(const pdwg_function *u, const pdwg_coefficients *coefficients,
                                   double *indicators, double *total)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(coefficients);
    return pdwg_function_relative_estimate(u, coefficients, indicators, total, NULL);
}
