/* Solves in the cheapest way that works: multigrid, the factor at hand, then each new one in turn.
 */
#include "solver/collective.h"

#include "base/dense.h"
#include "base/vector.h"
#include "parallel/threads.h"
#include "solver/border.h"
#include "solver/costs.h"
#include "solver/iteration.h"

/* Enough for the check, whose figure has one digit. */
#define ROUGH_TOLERANCE 0.05

/* Multigrid that was asked for by name may take this long, even where a factor would be faster. */
#define REQUESTED_CYCLES 1000

enum {
    STEP_LIMIT = 100,
    LEAST_GAMMA = 30,
    MAX_CHOICES = 4
};

typedef struct {
    pdwg_arena arena;
    pdwg_solver *solver;
    const pdwg_function *guess; /* for multigrid or an old factor to start from; may be NULL */
    bool is_zero;               /* run.x is */
    bool by_multigrid;
    pdwg_iteration run;
} attempt;

/* An iteration leaves about 1/gamma of the error, plus the round-off in the factor, which grows
 * like gamma h^-4. This gamma makes the two about equal, unless tiny cells call for a smaller one.
 */
static pdwg_factor_options balanced(const pdwg_system *system, bool single)
{
    const pdwg_space *space = system->space;
    int d = space->element.dimension;
    double across =
        pow(space->mesh->cell_count / (d == 2 ? 2.0 : 6.0), 1.0 / d) * space->element.degree;
    pdwg_factor_options options = {.single = single};
    double gamma = fmin(1e6, (single ? 2.6e5 : 6.4e9) / (across * across));
    options.gamma =
        fmax(LEAST_GAMMA, fmin(gamma, (single ? 1e-2 : 1e-4) / pdwg_distortion(system, options)));
    return options;
}

/* Single precision halves the time and memory of a 3D factor, which is far the largest cost, for
 * about twice the iterations. A mesh too fine for it leaves no room for gamma. */
static bool wants_single(const pdwg_solver *solver)
{
    if (!(solver->backend.capabilities & PDWG_BACKEND_SINGLE) || solver->single_failed)
        return false;
    if (solver->precision != PDWG_PRECISION_AUTOMATIC)
        return solver->precision == PDWG_PRECISION_SINGLE;
    return solver->space->element.dimension == 3 && solver->system.free_count > 30000 &&
           balanced(&solver->system, true).gamma > LEAST_GAMMA;
}

static int list_choices(const pdwg_solver *solver, pdwg_factor_options *choices)
{
    int count = 0;
    if (solver->form != PDWG_FORM_SADDLE_POINT) {
        if (wants_single(solver))
            choices[count++] = balanced(&solver->system, true);
        choices[count++] = balanced(&solver->system, false);
        /* Stiff enough that round-off cannot make a pivot negative. */
        choices[count++] = (pdwg_factor_options){.gamma = LEAST_GAMMA, .shift = 1e-15};
    }
    if (solver->form != PDWG_FORM_CHOLESKY &&
        solver->backend.capabilities & PDWG_BACKEND_INDEFINITE)
        choices[count++] = (pdwg_factor_options){.saddle_point = true};
    return count;
}

/* Copies the fixed places of `from` to `to`, less those of `minus` unless that is NULL. */
static void set_fixed(const pdwg_system *system, const double *from, const double *minus,
                      double *to)
{
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int64_t i = subdomain->offset + subdomain->free_count;
             i < subdomain->offset + subdomain->dof_count; i++)
            to[i] = from[i] - (minus ? minus[i] : 0);
    }
}

static pdwg_status iterate_from(attempt *work, const pdwg_inverse *inverse,
                                const pdwg_function *guess, int limit)
{
    const pdwg_system *system = &work->solver->system;
    if (guess)
        pdwg_load_vector(system, guess, work->run.x);
    else if (!work->is_zero)
        pdwg_zero(system->size, work->run.x);
    work->is_zero = false;
    set_fixed(system, work->run.data, NULL, work->run.x);
    work->run.limit = limit;
    return pdwg_iterate(inverse, &work->run);
}

static pdwg_status run_iteration(attempt *work, const pdwg_function *guess, int limit)
{
    pdwg_solver *solver = work->solver;
    double start = pdwg_seconds();
    pdwg_inverse inner = pdwg_factor_inverse(&solver->factor);
    pdwg_border border;
    pdwg_inverse inverse;
    pdwg_status status =
        pdwg_border_create(&work->arena, &inner, work->run.scratch, &border, &inverse);
    if (status == PDWG_OK)
        status = iterate_from(work, &inverse, guess, limit);
    solver->statistics.seconds_solve += pdwg_seconds() - start;
    return status;
}

/* Steps in time reuse their matrix. Other callers get a factor once they have spent its cost. */
static bool reuses_matrix(const pdwg_solver *solver)
{
    return solver->origin.stepping ||
           (solver->factor.ready && !pdwg_factor_is_old(&solver->factor)) ||
           (solver->multigrid.ready && solver->multigrid.total > pdwg_direct_cost(solver->space));
}

/* A program that sets a backend or a precision wants a factor. */
bool pdwg_solver_wants_multigrid(const pdwg_solver *solver)
{
    if (solver->multigrid_failed || !pdwg_multigrid_covers(solver->space))
        return false;
    if (solver->form != PDWG_FORM_AUTOMATIC)
        return solver->form == PDWG_FORM_MULTIGRID;
    return solver->precision == PDWG_PRECISION_AUTOMATIC &&
           strcmp(solver->backend.name, pdwg_backend_mumps()->name) == 0 &&
           solver->backend.capabilities == pdwg_backend_mumps()->capabilities &&
           pdwg_multigrid_pays(solver->space) &&
           !(pdwg_factor_repays(solver->space) && reuses_matrix(solver));
}

/* Only in a loop is `u` known to be near the solution. */
static pdwg_status try_multigrid(attempt *work)
{
    pdwg_solver *solver = work->solver;
    double start = pdwg_seconds();
    pdwg_status status = pdwg_multigrid_set_up(&solver->multigrid, &solver->system);
    double ready = pdwg_seconds();
    if (status == PDWG_OK) {
        double rival = fmax(pdwg_direct_cost(solver->space),
                            solver->form == PDWG_FORM_MULTIGRID ? REQUESTED_CYCLES : 0);
        pdwg_inverse inverse = pdwg_multigrid_inverse(&solver->multigrid, rival);
        bool warm = solver->origin.in_loop || solver->origin.linearised;
        status = iterate_from(work, &inverse, warm ? work->guess : NULL, STEP_LIMIT);
    }
    solver->statistics.seconds_factor += ready - start;
    solver->statistics.seconds_solve += pdwg_seconds() - ready;
    work->by_multigrid = status == PDWG_OK;
    solver->multigrid_failed = status == PDWG_ERROR_SINGULAR;
    if (status != PDWG_OK)
        pdwg_multigrid_reset(&solver->multigrid);
    return status;
}

/* Late in a Newton loop B hardly moves, and a few iterations with the old factor cost less than a
 * new one. Each gains about as much as B has changed. */
static pdwg_status try_present_factor(attempt *work)
{
    const pdwg_solver *solver = work->solver;
    if (!solver->factor.ready)
        return PDWG_ERROR_SINGULAR;
    if (!pdwg_factor_is_old(&solver->factor))
        return run_iteration(work, NULL, STEP_LIMIT);
    bool solid = solver->space->element.dimension == 3;
    if (solver->system.change > (solid ? 0.1 : 0.02))
        return PDWG_ERROR_SINGULAR;
    return run_iteration(work, work->guess, solid ? 25 : 7);
}

static pdwg_status solve_directly(attempt *work)
{
    pdwg_solver *solver = work->solver;
    pdwg_factor_options choices[MAX_CHOICES];
    int count = list_choices(solver, choices);
    if (count == 0)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "the %s backend cannot factor the saddle-point form",
                         solver->backend.name);
    if (solver->comm.size > 1 && !(solver->backend.capabilities & PDWG_BACKEND_DISTRIBUTED))
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED, "the %s backend cannot work on several ranks",
                         solver->backend.name);
    pdwg_status status = try_present_factor(work);
    for (int i = 0; i < count && status == PDWG_ERROR_SINGULAR; i++) {
        status = pdwg_factor_compute(&solver->factor, choices[i]);
        if (status == PDWG_OK)
            status = run_iteration(work, NULL, STEP_LIMIT);
        solver->single_failed |= choices[0].single && i > 0 && status == PDWG_OK;
    }
    if (status != PDWG_ERROR_SINGULAR)
        return status;
    solver->factor.ready = false;
    return PDWG_FAIL(status,
                     "the system is singular to working precision (%s); check for a degenerate a, "
                     "a positive c at an eigenvalue, or cells under 1e-8 of the domain across",
                     pdwg_error_message());
}

static pdwg_status find_solution(attempt *work)
{
    if (!pdwg_solver_wants_multigrid(work->solver)) {
        pdwg_multigrid_reset(&work->solver->multigrid);
        return solve_directly(work);
    }
    pdwg_status status = try_multigrid(work);
    return status == PDWG_ERROR_SINGULAR ? solve_directly(work) : status;
}

static pdwg_status begin(attempt *work, const double *data, double tolerance, double *x)
{
    const pdwg_system *system = &work->solver->system;
    pdwg_solver_settle(work->solver);
    work->run = (pdwg_iteration){.data = data, .x = x, .tolerance = tolerance};
    work->is_zero = !x;
    if (!x)
        PDWG_ARRAY(&work->arena, work->run.x, system->size);
    PDWG_ARRAY(&work->arena, work->run.z, system->size);
    PDWG_ARRAY(&work->arena, work->run.scratch, pdwg_workers(system) * pdwg_scratch_size(system));
    return pdwg_agree_arena(system, &work->arena);
}

static void record(const attempt *work)
{
    pdwg_statistics *statistics = &work->solver->statistics;
    const pdwg_factor_options *options = &work->solver->factor.options;
    statistics->residual = work->run.residual;
    statistics->passes = work->run.steps;
    statistics->form = options->saddle_point ? PDWG_FORM_SADDLE_POINT : PDWG_FORM_CHOLESKY;
    statistics->precision = options->single ? PDWG_PRECISION_SINGLE : PDWG_PRECISION_DOUBLE;
    statistics->suspected_error = 0;
    if (work->by_multigrid) {
        statistics->passes = work->solver->multigrid.cycles;
        statistics->form = PDWG_FORM_MULTIGRID;
        statistics->precision = PDWG_PRECISION_SINGLE;
    }
}

/* The correction du solves the same system, for what u leaves of the constraints and of g. */
static pdwg_status correct(attempt *work, const pdwg_function *u)
{
    const pdwg_system *system = &work->solver->system;
    double *start;
    double *data;
    PDWG_ARRAY(&work->arena, start, system->size);
    PDWG_ARRAY(&work->arena, data, system->size);
    PDWG_TRY(pdwg_agree_arena(system, &work->arena));
    pdwg_load_vector(system, u, start);
    PDWG_TRY(pdwg_system_residual(system, system->data, start, data, work->run.scratch));
    pdwg_keep_constraints(system, data);
    set_fixed(system, system->data, start, data);
    work->run.data = data;
    work->run.least_size = pdwg_vector_size(system, start);
    PDWG_TRY(find_solution(work));
    for (int64_t i = 0; i < system->size; i++)
        work->run.x[i] += start[i];
    return PDWG_OK;
}

static pdwg_status solve(attempt *work, pdwg_function *u, pdwg_solve_options options)
{
    const pdwg_system *system = &work->solver->system;
    PDWG_TRY(begin(work, system->data,
                   options.tolerance > 0 ? options.tolerance : work->solver->tolerance, NULL));
    work->run.misfit = options.misfit;
    PDWG_TRY(options.correcting ? correct(work, u) : find_solution(work));
    if (system->has_constant)
        pdwg_raise_vector(system, -pdwg_vector_mean(system, work->run.x), work->run.x);
    PDWG_TRY(pdwg_store_vector(system, work->run.x, u));
    record(work);
    return PDWG_OK;
}

pdwg_status pdwg_solver_solve_with(pdwg_solver *solver, pdwg_function *u,
                                   pdwg_solve_options options)
{
    attempt work = {.solver = solver, .guess = options.correcting ? NULL : u};
    pdwg_status status = solve(&work, u, options);
    pdwg_arena_free(&work.arena);
    return status;
}

pdwg_status pdwg_solver_solve_vector(pdwg_solver *solver, const double *data, bool rough, double *x)
{
    attempt work = {.solver = solver};
    pdwg_status status = begin(&work, data, rough ? ROUGH_TOLERANCE : solver->tolerance, x);
    work.run.rough = rough;
    if (status == PDWG_OK)
        status = find_solution(&work);
    if (status == PDWG_OK && !rough)
        record(&work);
    pdwg_arena_free(&work.arena);
    return status;
}

/* The review can fail or be cancelled too, and only a success may change `u`. */
static pdwg_status solve_and_review(pdwg_solver *solver, pdwg_function *u, bool correcting)
{
    int64_t size = pdwg_function_size(u->space);
    pdwg_function solution = {.space = u->space, .values = pdwg_allocate(size, sizeof(double))};
    pdwg_status status =
        pdwg_comm_agree(&solver->comm, solution.values ? PDWG_OK : PDWG_ERROR_MEMORY);
    if (status == PDWG_OK && solution.values) {
        pdwg_copy(size, u->values, solution.values);
        status = pdwg_solver_solve_with(solver, &solution,
                                        (pdwg_solve_options){.correcting = correcting});
        if (status == PDWG_OK)
            status = pdwg_solver_review(solver, &solution);
        if (status == PDWG_OK) {
            pdwg_copy(size, solution.values, u->values);
            u->has_constant = solution.has_constant;
        }
    }
    pdwg_free(solution.values);
    return status;
}

pdwg_status pdwg_solver_solve(pdwg_solver *solver, pdwg_function *u)
{
    PDWG_REQUIRE(solver);
    PDWG_TRY(pdwg_solver_enter(solver, __func__, u ? pdwg_solver_check(solver, u) : PDWG_GIVEN(u)));
    return solve_and_review(solver, u, false);
}

pdwg_status pdwg_solver_correct(pdwg_solver *solver, pdwg_function *u)
{
    PDWG_REQUIRE(solver);
    PDWG_TRY(pdwg_solver_enter(solver, __func__, u ? pdwg_solver_check(solver, u) : PDWG_GIVEN(u)));
    PDWG_TRY(pdwg_compare_functions(&solver->comm, u));
    return solve_and_review(solver, u, true);
}
