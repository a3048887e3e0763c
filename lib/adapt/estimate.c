/* Weighs the cells' indicators at corners, adds them up, and compares the total with u. */
#include "adapt/estimator.h"

#include "mesh/geometry.h"
#include "space/corners.h"
#include "space/workspace.h"

#include <pdwg/adapt.h>

/* Whether ub is linear on a face, next to the curvature of u0 in the face's cell. */
static pdwg_status is_linear_on(const pdwg_function *u, pdwg_workspace *workspace, pdwg_index face,
                                bool *linear)
{
    const pdwg_mesh *mesh = u->space->mesh;
    ptrdiff_t d = mesh->dimension;
    const double *first = pdwg_vertex_at(mesh, pdwg_face_vertices(mesh, face)[0]);
    const double *second = pdwg_vertex_at(mesh, pdwg_face_vertices(mesh, face)[1]);
    double x[9];
    double ub[3];
    for (int i = 0; i < d; i++) {
        x[i] = first[i];
        x[d + i] = (first[i] + second[i]) / 2;
        x[2 * d + i] = second[i];
    }
    PDWG_TRY(
        pdwg_function_evaluate_faces(u, PDWG_VALUE, 3, x, (pdwg_index[]){face, face, face}, ub));
    double half = pdwg_distance((int)d, first, second) / 2;
    pdwg_workspace_enter(workspace, pdwg_first_cell(mesh, face));
    *linear = fabs(ub[0] - 2 * ub[1] + ub[2]) / half / half <
              1e-4 * pdwg_workspace_size(workspace, u, PDWG_CELL_HESSIAN);
    return PDWG_OK;
}

/* det D2u > 0 cannot hold up to a flat side along which g is linear, and at that side's corners D2u
 * grows like 1 / r. Without a weight, adapting would refine nothing else. */
static pdwg_status weigh_linear_sides(pdwg_estimator *estimator, double **weights)
{
    const pdwg_function *u = estimator->u;
    const pdwg_mesh *mesh = u->space->mesh;
    const pdwg_boundary *boundary = &estimator->boundary;
    pdwg_workspace workspace;
    pdwg_corners corners;
    bool *linear;
    PDWG_ARRAY(&estimator->arena, linear, mesh->face_count);
    PDWG_TRY(pdwg_workspace_create(&estimator->arena, u->space, &workspace));
    for (pdwg_index slot = 0; slot < boundary->count; slot++) {
        pdwg_index face = boundary->faces[slot];
        if (boundary->kind[slot] == PDWG_FACE_FIXED)
            PDWG_TRY(is_linear_on(u, &workspace, face, &linear[face]));
    }
    PDWG_TRY(pdwg_find_convex_corners(&estimator->arena, mesh, linear, &corners));
    return pdwg_weigh_cells(&estimator->arena, mesh, corners, weights);
}

static pdwg_status find_weights(pdwg_estimator *estimator, double **weights)
{
    const pdwg_space *space = estimator->u->space;
    const pdwg_boundary *boundary = &estimator->boundary;
    bool *dirichlet;
    PDWG_ARRAY(&estimator->arena, dirichlet, space->mesh->face_count);
    PDWG_TRY_ARENA(&estimator->arena);
    for (pdwg_index slot = 0; slot < boundary->count; slot++)
        dirichlet[boundary->faces[slot]] = pdwg_has_values(boundary, slot);
    PDWG_TRY(pdwg_corner_weights(&estimator->arena, space, dirichlet, weights));
    return estimator->coefficients->nonlinear.convex ? weigh_linear_sides(estimator, weights)
                                                     : PDWG_OK;
}

/* The weighted H2 seminorm of u0. The lower terms give a size to a function that has no curvature,
 * and the last is so small that adding a constant to u changes next to nothing. */
static pdwg_status measure_solution(pdwg_estimator *estimator, const double *weights)
{
    const pdwg_function *u = estimator->u;
    const pdwg_mesh *mesh = u->space->mesh;
    double length = mesh->diameter;
    pdwg_workspace workspace;
    PDWG_TRY(pdwg_workspace_create(&estimator->arena, u->space, &workspace));
    pdwg_norm_sum *sum = &estimator->size;
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        double measure = mesh->cell_measure[cell];
        pdwg_workspace_enter(&workspace, cell);
        pdwg_add_square(sum, pdwg_workspace_size(&workspace, u, PDWG_CELL_HESSIAN),
                        measure * (weights ? weights[cell] : 1));
        pdwg_add_square(sum, pdwg_workspace_size(&workspace, u, PDWG_GRADIENT) / length, measure);
        pdwg_add_square(sum, pdwg_workspace_size(&workspace, u, PDWG_VALUE) / length / length,
                        measure * 1e-12);
    }
    return PDWG_OK;
}

static pdwg_status estimate(pdwg_estimator *estimator, double *indicators, double *total,
                            double *relative)
{
    const pdwg_function *u = estimator->u;
    pdwg_index count = u->space->mesh->cell_count;
    pdwg_norm_sum *eta = PDWG_ARRAY(&estimator->arena, estimator->eta, count);
    double *weights;
    PDWG_TRY_ARENA(&estimator->arena);
    PDWG_TRY(
        pdwg_boundary_create(&estimator->boundary, u->space, &estimator->coefficients->conditions));
    PDWG_TRY(find_weights(estimator, &weights));
    PDWG_TRY(pdwg_estimate_cells(estimator));
    PDWG_TRY(pdwg_estimate_faces(estimator));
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
        PDWG_TRY(measure_solution(estimator, weights));
        *relative = whole > 0 ? whole / fmax(pdwg_norm_of(&estimator->size), whole) : 0;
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
    pdwg_estimator estimator = {.u = u, .coefficients = coefficients};
    pdwg_status status = estimate(&estimator, indicators, total, relative);
    pdwg_arena_free(&estimator.boundary.arena);
    pdwg_arena_free(&estimator.arena);
    return status;
}

pdwg_status pdwg_function_estimate(const pdwg_function *u, const pdwg_coefficients *coefficients,
                                   double *indicators, double *total)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(coefficients);
    return pdwg_function_relative_estimate(u, coefficients, indicators, total, NULL);
}
