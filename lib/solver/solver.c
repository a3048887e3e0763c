/* The solver's handle: options, assembly and statistics. */
#include "solver/collective.h"

#include "base/vector.h"
#include "parallel/threads.h"

#include <string.h>

pdwg_status pdwg_solver_create(const pdwg_space *space, pdwg_solver **solver)
{
    PDWG_REQUIRE(solver);
    *solver = NULL;
    PDWG_REQUIRE(space);
    PDWG_TRY(pdwg_space_prepare(space));
    pdwg_solver *created = pdwg_allocate(1, sizeof *created);
    if (!created)
        return PDWG_ERROR_MEMORY;
    *created = (pdwg_solver){.references = 1,
                             .space = space,
                             .backend = *pdwg_backend_mumps(),
                             .chosen.backend = *pdwg_backend_mumps(),
                             .threads = 1,
                             .tolerance = 1e-11,
                             .comm.size = 1,
                             .factor = {.system = &created->system,
                                        .backend = &created->backend,
                                        .statistics = &created->statistics},
                             .statistics.size = sizeof created->statistics};
    pdwg_retain(&space->references);
    *solver = created;
    return PDWG_OK;
}

void pdwg_solver_reset(pdwg_solver *solver)
{
    pdwg_factor_reset(&solver->factor);
    pdwg_multigrid_reset(&solver->multigrid);
    pdwg_system_free(&solver->system);
    solver->has_operator = solver->has_data = false;
}

void pdwg_solver_destroy(pdwg_solver *solver)
{
    if (!solver || !pdwg_release(&solver->references))
        return;
    pdwg_solver_reset(solver);
    pdwg_comm_leave(&solver->comm);
    pdwg_space_destroy((pdwg_space *)solver->space);
    pdwg_free(solver);
}

pdwg_status pdwg_solver_set_form(pdwg_solver *solver, pdwg_form form)
{
    PDWG_REQUIRE(solver);
    if ((unsigned)form > PDWG_FORM_MULTIGRID)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_form", (int)form);
    solver->factor.ready &= form == solver->form;
    solver->multigrid_failed &= form == solver->form;
    solver->form = form;
    return PDWG_OK;
}

pdwg_status pdwg_solver_set_precision(pdwg_solver *solver, pdwg_precision precision)
{
    PDWG_REQUIRE(solver);
    if ((unsigned)precision > PDWG_PRECISION_SINGLE)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_precision", (int)precision);
    solver->factor.ready &= precision == solver->precision;
    solver->precision = precision;
    solver->single_failed = false;
    return PDWG_OK;
}

pdwg_status pdwg_solver_set_backend(pdwg_solver *solver, const pdwg_backend *backend, void *context)
{
    PDWG_REQUIRE(solver);
    backend = backend ? backend : pdwg_backend_mumps();
    if (backend->size < PDWG_SIZE_THROUGH(pdwg_backend, flops) || backend->size > 4096)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`size` is %zu; set it to sizeof(pdwg_backend)",
                         backend->size);
    PDWG_REQUIRE(backend->analyse);
    PDWG_REQUIRE(backend->factor);
    PDWG_REQUIRE(backend->solve);
    PDWG_REQUIRE(backend->destroy);
    solver->chosen.backend = (pdwg_backend){0};
    memcpy(&solver->chosen.backend, backend, PDWG_MIN(backend->size, sizeof *backend));
    solver->chosen.backend.name = backend->name ? backend->name : "user's";
    solver->chosen.context = context;
    solver->chosen.pending = true;
    if (solver->comm.size == 1) /* otherwise destroying the old backend's state is collective */
        pdwg_solver_settle(solver);
    return PDWG_OK;
}

pdwg_status pdwg_solver_set_threads(pdwg_solver *solver, int threads)
{
    PDWG_REQUIRE(solver);
    if (threads < 1 || threads > PDWG_MAX_THREADS)
        return PDWG_FAIL(threads < 1 ? PDWG_ERROR_ARGUMENT : PDWG_ERROR_LIMIT,
                         "`threads` is %d, but must be from 1 to %d", threads, PDWG_MAX_THREADS);
    solver->threads = solver->system.threads = threads;
    return PDWG_OK;
}

pdwg_status pdwg_solver_set_tolerance(pdwg_solver *solver, double tolerance)
{
    PDWG_REQUIRE(solver);
    if (!(tolerance >= 1e-15 && tolerance <= 1e-2))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`tolerance` is %g, but must be from 1e-15 to 1e-2",
                         tolerance);
    solver->tolerance = tolerance;
    return PDWG_OK;
}

pdwg_status pdwg_solver_disable_safeguards(pdwg_solver *solver, unsigned safeguards)
{
    PDWG_REQUIRE(solver);
    if (safeguards & ~(unsigned)PDWG_SAFEGUARD_ALL)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%u is no mask of PDWG_SAFEGUARD bits", safeguards);
    solver->disabled = safeguards;
    return PDWG_OK;
}

void pdwg_solver_forget_operator(pdwg_solver *solver)
{
    solver->has_operator = false;
}

static pdwg_status survey_boundary(const pdwg_solver *solver, const pdwg_coefficients *coefficients,
                                   const pdwg_function *about, bool keep_springs,
                                   pdwg_boundary *boundary)
{
    const pdwg_space *space = solver->space;
    const pdwg_boundary *old = &solver->system.boundary;
    PDWG_TRY(pdwg_comm_agree(&solver->comm,
                             pdwg_boundary_create(boundary, space, &coefficients->conditions)));
    PDWG_TRY(pdwg_compare_boundaries(&solver->comm, boundary));
    if (keep_springs && solver->system.space &&
        pdwg_boundary_fits(old, space->mesh, &coefficients->conditions))
        memcpy(boundary->layers, old->layers, (size_t)old->count * sizeof *old->layers);
    else if (!(solver->disabled & PDWG_SAFEGUARD_LAYERS))
        PDWG_TRY(pdwg_find_layers(boundary, space, &solver->comm, coefficients, about));
    pdwg_boundary_finish(boundary, &space->element);
    return PDWG_OK;
}

/* Hands the boundary to the system, which starts afresh if its unknowns change. */
static pdwg_status adopt_boundary(pdwg_solver *solver, pdwg_boundary *boundary)
{
    pdwg_system *system = &solver->system;
    bool weigh_corners = !(solver->disabled & PDWG_SAFEGUARD_CORNERS);
    if (system->space && system->weighs_corners == weigh_corners &&
        pdwg_same_kinds(&system->boundary, boundary)) {
        memcpy(system->boundary.layers, boundary->layers,
               (size_t)boundary->count * sizeof *boundary->layers);
        system->boundary.has_layers = boundary->has_layers;
        return PDWG_OK;
    }
    pdwg_solver_reset(solver);
    pdwg_status status =
        pdwg_system_create(system, solver->space, &solver->comm, solver->threads, boundary,
                           weigh_corners, !pdwg_solver_wants_multigrid(solver));
    if (status != PDWG_OK)
        pdwg_system_free(system);
    return status;
}

static pdwg_status set_up(pdwg_solver *solver, const pdwg_coefficients *coefficients,
                          const pdwg_function *about, bool keep_springs)
{
    double start = pdwg_seconds();
    pdwg_boundary boundary;
    pdwg_status status = survey_boundary(solver, coefficients, about, keep_springs, &boundary);
    double surveyed = pdwg_seconds();
    if (status == PDWG_OK)
        status = adopt_boundary(solver, &boundary);
    pdwg_arena_free(&boundary.arena);
    solver->statistics.seconds_assembly += surveyed - start;
    solver->statistics.seconds_setup += pdwg_seconds() - surveyed;
    return status;
}

static pdwg_status assemble(pdwg_solver *solver, const pdwg_coefficients *coefficients,
                            const pdwg_function *about, bool only_data)
{
    double start = pdwg_seconds();
    pdwg_status status = pdwg_assemble(&solver->system, coefficients, about, only_data,
                                       !only_data && solver->factor.ready);
    solver->has_data = status == PDWG_OK;
    solver->statistics.seconds_assembly += pdwg_seconds() - start;
    return status;
}

pdwg_status pdwg_solver_assemble_about(pdwg_solver *solver, const pdwg_coefficients *coefficients,
                                       const pdwg_function *about, bool keep_springs)
{
    pdwg_system *system = &solver->system;
    solver->has_operator = solver->multigrid.ready = false;
    pdwg_solver_settle(solver);
    PDWG_TRY(set_up(solver, coefficients, about, keep_springs));
    system->keeps_softening = keep_springs && system->measured;
    if (solver->factor.ready) /* the old factor may serve again, and it needs the old B */
        system->version = !solver->factor.version;
    PDWG_TRY(assemble(solver, coefficients, about, false));
    solver->statistics.unknowns = (int64_t)system->free_count + solver->space->multiplier_count +
                                  system->boundary.first_row[system->boundary.count] +
                                  system->has_constant;
    solver->statistics.cordes_epsilon = system->ellipticity.cordes.value;
    const pdwg_linearisation *nonlinear = &coefficients->nonlinear;
    solver->origin = (pdwg_origin){.linearised = nonlinear->linearise != NULL,
                                   .given = !about || nonlinear->given_terms,
                                   .smooth = nonlinear->smooth,
                                   .stepping = coefficients->past != NULL,
                                   .in_loop = coefficients->past || coefficients->attached};
    solver->has_operator = true;
    return PDWG_OK;
}

pdwg_status pdwg_solver_assemble(pdwg_solver *solver, const pdwg_coefficients *coefficients)
{
    PDWG_REQUIRE(solver);
    PDWG_TRY(pdwg_solver_enter(solver, __func__, PDWG_GIVEN(coefficients)));
    PDWG_TRY(pdwg_solver_assemble_about(solver, coefficients, coefficients->attached, false));
    pdwg_status status = pdwg_solver_review_diffusion(solver);
    solver->has_operator = status == PDWG_OK;
    return status;
}

static pdwg_status check_new_data(const pdwg_solver *solver, const pdwg_coefficients *coefficients)
{
    if (coefficients->nonlinear.linearise ||
        pdwg_conditions_are_nonlinear(&coefficients->conditions))
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "the f of a nonlinear operator goes with its a, b and c; "
                         "call pdwg_solver_assemble for each Newton step");
    if (!solver->has_operator)
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "there is no operator to keep; call pdwg_solver_assemble first");
    if (!pdwg_boundary_fits(&solver->system.boundary, solver->space->mesh,
                            &coefficients->conditions))
        return PDWG_FAIL(PDWG_ERROR_STATE, "some faces have another kind of condition than in the "
                                           "operator; call pdwg_solver_assemble");
    return PDWG_OK;
}

pdwg_status pdwg_solver_assemble_data(pdwg_solver *solver, const pdwg_coefficients *coefficients)
{
    PDWG_REQUIRE(solver);
    pdwg_status given =
        coefficients ? check_new_data(solver, coefficients) : PDWG_GIVEN(coefficients);
    PDWG_TRY(pdwg_solver_enter(solver, __func__, given));
    return assemble(solver, coefficients, coefficients->attached, true);
}

pdwg_status pdwg_solver_check_space(const pdwg_solver *solver, const pdwg_function *u)
{
    if (u->space != solver->space)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the function is not in the solver's space");
    return PDWG_OK;
}

pdwg_status pdwg_solver_check(const pdwg_solver *solver, const pdwg_function *u)
{
    PDWG_TRY(pdwg_solver_check_space(solver, u));
    if (!solver->has_operator || !solver->has_data)
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "the solver holds no system; pdwg_solver_assemble must succeed first");
    return PDWG_OK;
}

pdwg_status pdwg_solver_residual(const pdwg_solver *solver, const pdwg_function *u,
                                 double *residual)
{
    PDWG_REQUIRE(solver);
    pdwg_status given = u ? PDWG_GIVEN(residual) : PDWG_GIVEN(u);
    PDWG_TRY(pdwg_solver_enter(solver, __func__, given ? given : pdwg_solver_check(solver, u)));
    PDWG_TRY(pdwg_compare_functions(&solver->comm, u));
    pdwg_misfit misfit;
    PDWG_TRY(pdwg_equation_residual(&solver->system, u, &misfit));
    *residual = misfit.relative;
    return PDWG_OK;
}

pdwg_status pdwg_solver_get_statistics(const pdwg_solver *solver, pdwg_statistics *statistics)
{
    PDWG_REQUIRE(solver);
    PDWG_REQUIRE(statistics);
    return pdwg_copy_sized(statistics, &solver->statistics,
                           PDWG_SIZE_THROUGH(pdwg_statistics, seconds_solve), "pdwg_statistics");
}
