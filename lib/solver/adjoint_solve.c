/* The adjoint's right-hand side, its solve, and the reactions at the boundary. */
#include "solver/adjoint.h"

#include "base/dense.h"
#include "base/vector.h"
#include "element/split.h"
#include "equation/evaluator.h"

typedef struct {
    pdwg_arena arena;
    const pdwg_system *system;
    const pdwg_adjoint_problem *problem;
    struct worker {
        pdwg_evaluator evaluator;
        double *source;
        pdwg_range range; /* of the source */
    } * workers;
    double *integrals; /* of the source, over each subdomain */
    double mean;       /* which is taken from it */
    double *load, *data, *x, *scratch;
} adjoint_solve;

/* Adds (q - mean, v0) to the load, and returns the integral of q. */
static double load_cell(const adjoint_solve *work, const pdwg_subdomain *subdomain, int c,
                        struct worker *worker, int item)
{
    const pdwg_element *e = subdomain->element;
    const pdwg_batch *batch = worker->evaluator.batch;
    pdwg_workspace *workspace = &worker->evaluator.workspace;
    pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, work->system->version);
    pdwg_workspace_enter(workspace, subdomain->cells[c]);
    pdwg_project_samples(&batch->samples[item], 1, worker->source + batch->first[item],
                         e->cell_size, workspace->modes);
    double integral = workspace->cell.measure * workspace->modes[0];
    workspace->modes[0] -= work->mean;
    pdwg_zero(cell.size, workspace->split);
    for (ptrdiff_t j = 0; j < e->cell_size; j++)
        workspace->split[j] =
            workspace->cell.measure * pdwg_dot(e->cell_size, workspace->modes,
                                               workspace->cell.tables->value + j * e->cell_size);
    pdwg_cell_unsplit(e, &cell, workspace->split, work->load + subdomain->offset);
    return integral;
}

static pdwg_status load_subdomain(void *context, pdwg_subdomain *subdomain, int index)
{
    const adjoint_solve *work = context;
    struct worker *worker = &work->workers[index];
    const pdwg_batch *batch = worker->evaluator.batch;
    double integral = 0;
    pdwg_zero(subdomain->size, work->load + subdomain->offset);
    for (int c = 0; c < subdomain->cell_count;) {
        pdwg_evaluator_place(&worker->evaluator, subdomain->cells, c, subdomain->cell_count);
        PDWG_TRY(pdwg_source_call(&work->problem->source, &batch->points, 1, worker->source));
        pdwg_widen(&worker->range, batch->points.count, worker->source);
        for (int item = 0; item < batch->count; item++, c++)
            integral += load_cell(work, subdomain, c, worker, item);
    }
    work->integrals[subdomain - work->system->subdomains] = integral;
    return PDWG_OK;
}

/* Where u is defined to have mean 0, the source's mean does not count. */
static pdwg_status build_load(adjoint_solve *work)
{
    const pdwg_system *system = work->system;
    if (!work->problem->source.field) {
        work->load[pdwg_constant_place(system)] = 1;
        return PDWG_OK;
    }
    PDWG_TRY(pdwg_sweep(system, "assembling", load_subdomain, work));
    if (!system->has_constant)
        return PDWG_OK;
    double mean = 0;
    for (int p = 0; p < system->subdomain_count; p++)
        mean += work->integrals[p] / system->space->mesh->measure;
    pdwg_comm_sum(system->comm, 1, &mean);
    work->mean = mean;
    return pdwg_sweep(system, "assembling", load_subdomain, work);
}

/* The data are the load, but for the fixed places: w vanishes there. */
static void build_data(const adjoint_solve *work)
{
    const pdwg_system *system = work->system;
    pdwg_copy(system->size, work->load, work->data);
    for (const pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++)
        pdwg_zero(subdomain->dof_count - subdomain->free_count,
                  work->data + subdomain->offset + subdomain->free_count);
}

static pdwg_status find_reactions(const adjoint_solve *work, double *reactions)
{
    const pdwg_system *system = work->system;
    double *left = work->data;
    PDWG_TRY(pdwg_system_reactions(system, work->load, work->x, left, work->scratch));
    for (const pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++) {
        for (int i = subdomain->free_count; i < subdomain->dof_count; i++)
            reactions[subdomain->dofs[i]] += left[subdomain->offset + i];
        for (const pdwg_row_face *face = subdomain->row_faces;
             face < subdomain->row_faces + subdomain->row_face_count; face++) {
            const double *mu = work->x + subdomain->offset + pdwg_face_multipliers(subdomain, face);
            double *moments = reactions + pdwg_stretch_place(system->space, face->slot);
            if (pdwg_has_values(&system->boundary, face->slot))
                for (int i = 0; i < pdwg_face_row_count(&system->boundary, face->slot); i++)
                    moments[i] = face->scale * mu[i];
        }
    }
    pdwg_comm_sum(system->comm, pdwg_function_size(system->space), reactions);
    return PDWG_OK;
}

static bool has_one_sign(const adjoint_solve *work)
{
    const pdwg_system *system = work->system;
    if (system->has_constant)
        return !work->problem->source.field;
    double reach[2] = {0, 0}; /* of the source, above and below 0 */
    for (int i = 0; i < pdwg_workers(system); i++) {
        reach[0] = fmax(reach[0], work->workers[i].range.high);
        reach[1] = fmax(reach[1], work->workers[i].range.minus_low);
    }
    pdwg_comm_max(system->comm, 2, reach);
    return fmin(reach[0], reach[1]) == 0 && system->ranges.c.high <= 0 &&
           system->ranges.sigma.minus_low <= 0;
}

static pdwg_status prepare(adjoint_solve *work, pdwg_adjoint_solution *solution)
{
    const pdwg_system *system = work->system;
    const pdwg_space *space = system->space;
    PDWG_TRY(pdwg_function_create(space, &solution->w));
    PDWG_ARRAY(&solution->arena, solution->reactions, pdwg_function_size(space));
    PDWG_ARRAY(&solution->arena, solution->kind, system->boundary.count);
    PDWG_TRY_ARENA(&solution->arena);
    memcpy(solution->kind, system->boundary.kind, (size_t)system->boundary.count);

    PDWG_ARRAY(&work->arena, work->workers, pdwg_workers(system));
    PDWG_ARRAY(&work->arena, work->integrals, system->subdomain_count);
    PDWG_ARRAY(&work->arena, work->load, system->size);
    PDWG_ARRAY(&work->arena, work->data, system->size);
    PDWG_ARRAY(&work->arena, work->x, system->size);
    PDWG_ARRAY(&work->arena, work->scratch, pdwg_workers(system) * pdwg_scratch_size(system));
    PDWG_TRY_ARENA(&work->arena);
    int degree = PDWG_MAX(pdwg_fine_quadrature(space), 2 * space->element.degree);
    for (struct worker *worker = work->workers; worker < work->workers + pdwg_workers(system);
         worker++) {
        PDWG_TRY(pdwg_evaluator_create(&work->arena, space, work->problem->coefficients,
                                       pdwg_adjoint_about(work->problem), degree,
                                       &worker->evaluator));
        PDWG_ARRAY(&work->arena, worker->source, worker->evaluator.batch->capacity);
    }
    PDWG_TRY_ARENA(&work->arena);
    return PDWG_OK;
}

static pdwg_status solve(adjoint_solve *work, pdwg_solver *solver, pdwg_adjoint_solution *solution)
{
    pdwg_status prepared = prepare(work, solution);
    PDWG_TRY(pdwg_comm_agree(&solver->comm, prepared));
    PDWG_TRY(prepared);
    PDWG_TRY(build_load(work));
    solution->one_sign = has_one_sign(work);
    build_data(work);
    PDWG_TRY(pdwg_solver_solve_vector(solver, work->data, false, work->x));
    PDWG_TRY(pdwg_store_vector(work->system, work->x, solution->w));
    return find_reactions(work, solution->reactions);
}

pdwg_status pdwg_solve_adjoint(pdwg_solver *solver, const pdwg_adjoint_problem *problem,
                               pdwg_adjoint_solution *solution)
{
    PDWG_TRY(pdwg_solver_assemble_about(solver, problem->coefficients, pdwg_adjoint_about(problem),
                                        false));
    if (!problem->source.field && !solver->system.has_constant)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "there is no invariant density, since a Dirichlet face, c or sigma takes "
                         "mass away or adds it; give a source");
    PDWG_TRY(pdwg_solver_review_diffusion(solver));
    adjoint_solve work = {.system = &solver->system, .problem = problem};
    pdwg_status status = solve(&work, solver, solution);
    pdwg_arena_free(&work.arena);
    return status;
}

void pdwg_adjoint_solution_free(pdwg_adjoint_solution *solution)
{
    pdwg_function_destroy(solution->w);
    pdwg_arena_free(&solution->arena);
}
