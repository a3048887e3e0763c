/* Turns the adjoint's multiplier into a function of its own. */
#include "solver/adjoint.h"

#include "equation/roughness.h"

/* The share of the mass that may have the wrong sign. For a drift against a reflecting wall, four
 * times this came with an L2 error of 20%. */
#define WRONG_MASS 0.005

/* The shares of its height that rho may reach on a Dirichlet face, and in that face's cell if it is
 * a small one. Beyond them, the layers of a drift or a reaction overshot by 30% or more. */
#define WRONG_TRACE 0.4
#define STEEP_RISE 0.65

typedef struct {
    pdwg_arena arena;
    const pdwg_function *w;
    pdwg_function *density;
    pdwg_evaluator evaluator;
    double *rho;    /* at the points of one cell */
    double height;  /* its largest mean in a cell, in size */
    double mass[2]; /* of its positive and negative parts */
} projection;

/* Where the equation was multiplied by a weight at each point, rho is mu times that weight. */
static void project_cell(projection *work, int item)
{
    pdwg_evaluator *evaluator = &work->evaluator;
    const pdwg_batch *batch = evaluator->batch;
    const pdwg_samples *samples = &batch->samples[item];
    pdwg_index cell = batch->item[item];
    if (pdwg_equilibration(evaluator, item, work->rho))
        pdwg_equilibrate(evaluator, item, work->rho, false);
    pdwg_workspace_enter(&evaluator->workspace, cell);
    pdwg_workspace_values(&evaluator->workspace, work->w, PDWG_MULTIPLIER, samples, work->rho);
    for (int q = 0; q < samples->count; q++) {
        work->rho[q] *= evaluator->column[batch->first[item] + q];
        work->mass[work->rho[q] < 0] +=
            evaluator->workspace.cell.measure * samples->weight[q] * fabs(work->rho[q]);
    }
    double *modes = work->density->values + pdwg_cell_indices(work->density->space, cell)[0];
    pdwg_project_samples(samples, 1, work->rho, work->w->space->element.multiplier_size, modes);
    work->height = fmax(work->height, fabs(modes[0]));
}

static pdwg_status project(projection *work, const pdwg_adjoint_problem *problem)
{
    const pdwg_space *space = work->w->space;
    PDWG_TRY(pdwg_evaluator_create(&work->arena, space, problem->coefficients,
                                   pdwg_adjoint_about(problem), pdwg_term_quadrature(space),
                                   &work->evaluator));
    const pdwg_batch *batch = work->evaluator.batch;
    PDWG_ARRAY(&work->arena, work->rho, batch->capacity);
    PDWG_TRY_ARENA(&work->arena);
    pdwg_index count = space->mesh->cell_count;
    for (pdwg_index first = 0; first < count; first += batch->count) {
        PDWG_TRY(pdwg_progress("projecting", (double)first / count));
        PDWG_TRY(pdwg_evaluator_fill(&work->evaluator, NULL, first, count, false));
        for (int item = 0; item < batch->count; item++)
            project_cell(work, item);
    }
    return pdwg_average_on_faces(&work->arena, work->density->space, true, work->density->values);
}

static pdwg_status check_signs(const double *mass)
{
    double wrong = fmin(mass[0], mass[1]);
    if (wrong <= WRONG_MASS * (mass[0] + mass[1]))
        return PDWG_OK;
    return pdwg_warn("the mesh is too coarse for the density: it should have one sign, but %.2g%% "
                     "of its mass has the other; refine where it is steep, or raise the degree",
                     100 * wrong / (mass[0] + mass[1]));
}

static bool has_thin_layer(const projection *work, pdwg_index face)
{
    const pdwg_space *space = work->density->space;
    const pdwg_mesh *mesh = space->mesh;
    const double *values = work->density->values;
    double trace = fabs(values[pdwg_face_dofs(space, face)]);
    double beside = fabs(values[pdwg_cell_indices(space, pdwg_first_cell(mesh, face))[0]]);
    double width = 2 * mesh->dimension * mesh->measure / mesh->boundary_measure;
    bool small = pdwg_thickness_at(mesh, face) < width / 6;
    return trace > WRONG_TRACE * work->height || (small && beside > STEEP_RISE * work->height);
}

static pdwg_status check_traces(projection *work, unsigned char *kind)
{
    const pdwg_space *space = work->density->space;
    pdwg_boundary boundary = {0};
    boundary.kind = kind;
    PDWG_TRY(pdwg_list_boundary(&work->arena, space->mesh, &boundary.faces, &boundary.count));
    for (pdwg_index slot = 0; slot < boundary.count; slot++) {
        pdwg_index face = boundary.faces[slot];
        if (pdwg_has_values(&boundary, slot) && has_thin_layer(work, face))
            return pdwg_warn("the density should vanish at boundary %s, but its layer there is too "
                             "thin for the mesh, so it oscillates in the nearest cells; grade the "
                             "mesh towards that boundary",
                             pdwg_tag_text(space->mesh, space->mesh->boundary[face]).text);
    }
    return PDWG_OK;
}

pdwg_status pdwg_create_density(const pdwg_adjoint_problem *problem,
                                const pdwg_adjoint_solution *solution, pdwg_function **density)
{
    const pdwg_space *model = solution->w->space;
    pdwg_space *space;
    PDWG_TRY(pdwg_space_create(model->mesh, model->element.degree, &space));
    space->quadrature = model->quadrature;
    space->element.continuous = false;
    pdwg_status status = pdwg_function_create(space, density);
    pdwg_space_destroy(space);
    PDWG_TRY(status);
    projection work = {.w = solution->w, .density = *density};
    status = project(&work, problem);
    if (status == PDWG_OK)
        status = check_traces(&work, solution->kind);
    pdwg_arena_free(&work.arena);
    return status == PDWG_OK && solution->one_sign ? check_signs(work.mass) : status;
}
