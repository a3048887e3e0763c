#include "multigrid/multigrid.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"
#include "multigrid/constant.h"

/* What one solve in single precision can gain; beyond it the true error stopped following. */
#define FLOOR 1e-5

/* A step aims this much further than it must, since falling short costs a whole step. */
#define MARGIN 1.5

/* The gain of an outer step over the cycle's misfit, as measured on smooth coefficients. */
#define MISFIT_GAIN 1

/* Well-shaped cells gain 0.4 to 0.6 in a cycle. Beyond the first of these rates the stronger
 * smoother is worth its cost, and beyond the second restarted GMRES is about to stall. */
#define SLOW 0.8
#define HOPELESS 0.95

/* The share of the direct solve's cost that may be spent before falling back on it. */
#define WASTE 0.3

/* The costs of the set-up, and of an outer step's work in double precision, in cycles. */
#define SET_UP_COST 8
#define STEP_COST 4

bool pdwg_multigrid_covers(const pdwg_space *space)
{
    const pdwg_element *e = &space->element;
    return e->multiplier_degree == e->degree - 1 && !e->tangential && !e->nodal_stabiliser &&
           space->max_sides <= PDWG_MULTIGRID_SIDES;
}

void pdwg_multigrid_reset(pdwg_multigrid *multigrid)
{
    if (multigrid->cycle)
        pdwg_arena_free(&multigrid->cycle->arena);
    pdwg_coarse_free(&multigrid->coarse);
    pdwg_arena_free(&multigrid->elimination.arena);
    pdwg_arena_free(&multigrid->arena);
    *multigrid = (pdwg_multigrid){0};
}

static pdwg_status lay_out(pdwg_multigrid *multigrid, const pdwg_system *system)
{
    const pdwg_cycle_steps *steps =
        system->space->element.continuous ? &pdwg_continuous_cycle : &pdwg_discontinuous_cycle;
    pdwg_cycle *cycle = pdwg_arena_allocate(&multigrid->arena, 1, steps->state_size);
    PDWG_ARRAY(&multigrid->arena, multigrid->solution, system->size);
    PDWG_ARRAY(&multigrid->arena, multigrid->force, system->size);
    PDWG_TRY(pdwg_agree_arena(system, &multigrid->arena));
    *cycle = (pdwg_cycle){.steps = steps,
                          .system = system,
                          .elimination = &multigrid->elimination,
                          .coarse = &multigrid->coarse};
    multigrid->cycle = cycle;
    multigrid->system = system;
    PDWG_TRY(pdwg_elimination_create(&multigrid->elimination, system));
    PDWG_TRY(pdwg_coarse_create(&multigrid->coarse, system));
    PDWG_TRY(steps->lay_out(cycle));
    PDWG_TRY(pdwg_gmres_create(&multigrid->arena, cycle, &multigrid->gmres));
    multigrid->threads = system->threads;
    return PDWG_OK;
}

static pdwg_status update_rank_terms(pdwg_multigrid *multigrid)
{
    if (!multigrid->system->has_constant)
        return PDWG_OK;
    return pdwg_set_rank_terms(&multigrid->gmres, multigrid->solution);
}

pdwg_status pdwg_multigrid_set_up(pdwg_multigrid *multigrid, const pdwg_system *system)
{
    if (multigrid->threads != system->threads) {
        pdwg_multigrid_reset(multigrid);
        PDWG_TRY(lay_out(multigrid, system));
    }
    multigrid->spent = 0;
    if (multigrid->ready)
        return PDWG_OK;
    pdwg_cycle *cycle = multigrid->cycle;
    PDWG_TRY(pdwg_elimination_set_up(&multigrid->elimination));
    PDWG_TRY(pdwg_coarse_begin(&multigrid->coarse));
    PDWG_TRY(cycle->steps->set_up(cycle));
    if (system->has_constant)
        pdwg_add_level_term(cycle);
    PDWG_TRY(pdwg_coarse_finish(&multigrid->coarse));
    PDWG_TRY(update_rank_terms(multigrid));
    multigrid->spent = SET_UP_COST;
    multigrid->total = 0;
    multigrid->ready = true;
    return PDWG_OK;
}

/* One application of the inverse. */
typedef struct {
    pdwg_multigrid *multigrid;
    double *r;
    double scale; /* of the residual, in the units of u */
} application;

static int index_of(const application *work, const pdwg_subdomain *subdomain)
{
    return (int)(subdomain - work->multigrid->system->subdomains);
}

/* Leaves the largest entries of the residual in system->results: those of the unknowns that are
 * eliminated, and of the others. */
PDWG_VECTORISED static void measure(const application *work, const pdwg_subdomain *subdomain)
{
    const pdwg_system *system = work->multigrid->system;
    const double *r = work->r + subdomain->offset;
    const double *scale = system->scale + subdomain->offset;
    const double *unit = system->unit + subdomain->offset;
    const double *eliminated = work->multigrid->solution + subdomain->offset;
    double most[2] = {0};
    for (int i = 0; i < subdomain->size; i++) {
        bool shared = i >= subdomain->inner_count && i < subdomain->free_count;
        double sum = shared ? system->schur[subdomain->schur[i - subdomain->inner_count]] : r[i];
        double sizes[2] = {fabs(eliminated[i] * unit[i]),
                           fabs(sum * scale[i] * (scale[i] * unit[i]))};
        most[0] = PDWG_MAX(most[0], sizes[0]);
        most[1] = PDWG_MAX(most[1], sizes[1]);
    }
    pdwg_copy(2, most, system->results + 2 * (ptrdiff_t)index_of(work, subdomain));
}

static pdwg_status eliminate_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const application *work = context;
    double *x = work->multigrid->solution + subdomain->offset;
    pdwg_zero(subdomain->size, x);
    pdwg_solve_eliminated(&work->multigrid->elimination, index_of(work, subdomain),
                          work->r + subdomain->offset, x);
    measure(work, subdomain);
    return PDWG_OK;
}

static pdwg_status load_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const application *work = context;
    const pdwg_multigrid *multigrid = work->multigrid;
    double *r = work->r + subdomain->offset;
    for (int i = 0; i < pdwg_interface_count(subdomain); i++)
        r[subdomain->inner_count + i] = multigrid->system->schur[subdomain->schur[i]];
    multigrid->cycle->steps->load(multigrid->cycle, index_of(work, subdomain), r,
                                  1 / multigrid->elimination.stiffness / work->scale,
                                  multigrid->gmres.right_side);
    return PDWG_OK;
}

/* Solves for the eliminated unknowns with the others at 0, and hands GMRES the residual of that.
 * After the first step they have no residual to speak of, which spares a product. */
static pdwg_status reduce(application *work, double *scratch)
{
    const pdwg_system *system = work->multigrid->system;
    double *x = work->multigrid->solution;
    double most[2];
    pdwg_collect_interfaces(system, work->r, system->schur);
    PDWG_TRY(pdwg_sweep(system, NULL, eliminate_task, work));
    pdwg_gather_results(system, most);
    x[pdwg_constant_place(system)] = 0;
    if (most[0] > 10 * FLOOR * most[1]) {
        PDWG_TRY(pdwg_system_residual(system, work->r, x, work->r, scratch));
        pdwg_collect_interfaces(system, work->r, system->schur);
    }
    work->scale = fmax(fmax(most[0], most[1]), 1e-290);
    return pdwg_sweep(system, NULL, load_task, work);
}

static pdwg_status store_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const application *work = context;
    const pdwg_multigrid *multigrid = work->multigrid;
    double *x = multigrid->solution + subdomain->offset;
    double *r = work->r + subdomain->offset;
    pdwg_copy(subdomain->size, x, r);
    pdwg_zero(subdomain->size, x);
    multigrid->cycle->steps->store(multigrid->cycle, index_of(work, subdomain),
                                   multigrid->gmres.basis[0], work->scale, x);
    multigrid->cycle->steps->store(multigrid->cycle, index_of(work, subdomain),
                                   multigrid->gmres.basis[0], work->scale, r);
    return PDWG_OK;
}

static pdwg_status complete_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const application *work = context;
    pdwg_solve_eliminated(&work->multigrid->elimination, index_of(work, subdomain),
                          work->multigrid->force + subdomain->offset, work->r + subdomain->offset);
    return PDWG_OK;
}

/* Adds the solution of the reduced system, and what that moves the eliminated unknowns by. */
static pdwg_status expand(application *work, double *scratch)
{
    const pdwg_multigrid *multigrid = work->multigrid;
    const pdwg_system *system = multigrid->system;
    PDWG_TRY(pdwg_sweep(system, NULL, store_task, work));
    PDWG_TRY(pdwg_system_residual(system, NULL, multigrid->solution, multigrid->force, scratch));
    pdwg_collect_interfaces(system, multigrid->force, system->schur);
    return pdwg_sweep(system, NULL, complete_task, work);
}

/* The gain that this step must give, if the reduced unknowns move by `step`.
 *
 * A step claims the gain of its GMRES residual. The next one shows what it really gained, and the
 * ratio of the two corrects later claims. The error that remains is rough, so the gradients on the
 * faces, which the tolerance covers too, are off by more than u0 is. */
static double needed_gain(pdwg_multigrid *multigrid, double step)
{
    const pdwg_demand *demand = &multigrid->demand;
    if (multigrid->last_step > 0) {
        multigrid->optimism = fmax(1, step / multigrid->last_step / multigrid->last_claim);
        if (multigrid->last_step < 0.01 * demand->size)
            multigrid->roughness = fmax(1, demand->last_step / multigrid->last_step);
    }
    double error = MARGIN * multigrid->optimism * multigrid->roughness * step;
    double gain = error > 0 ? demand->tolerance * fmax(demand->size, step) / error : 1;
    return fmax(gain, demand->enough / (MARGIN * multigrid->optimism));
}

static double floor_of(const pdwg_multigrid *multigrid)
{
    return fmin(0.1, fmax(FLOOR, MISFIT_GAIN * multigrid->cycle->misfit));
}

/* Shares the gain that is needed equally among as few steps as can give it. */
static double choose_goal(const pdwg_multigrid *multigrid, double needed)
{
    if (needed > 0.5)
        return 0.5;
    double steps = ceil(log(needed) / log(floor_of(multigrid)) - 0.1);
    return pow(needed, 1 / fmax(1, steps));
}

/* Strengthens the smoother or gives up, if the last run of GMRES was slow. */
static pdwg_status judge(pdwg_multigrid *multigrid, double needed)
{
    const pdwg_gmres *gmres = &multigrid->gmres;
    double cost = multigrid->strong ? 2 : 1;
    multigrid->spent += cost * (gmres->steps + 1) + STEP_COST;
    multigrid->cycles += gmres->steps + 1;
    multigrid->total += gmres->steps + 1;
    if (!isfinite(gmres->reduction))
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "the multigrid cycle overflows");
    if (gmres->steps < PDWG_GMRES_TRIAL || gmres->reduction <= needed)
        return PDWG_OK;
    double rate = pow(gmres->reduction, 1.0 / gmres->steps);
    double remaining = cost * log(needed / gmres->reduction) / log(fmin(rate, 0.999));
    bool losing = remaining > multigrid->rival || rate > HOPELESS;
    if (rate <= SLOW && !losing)
        return PDWG_OK;
    double trial = 2 * (PDWG_GMRES_TRIAL + 1) + STEP_COST + PDWG_STRENGTHENING_COST;
    if (losing && (multigrid->strong || multigrid->spent + trial > WASTE * multigrid->rival))
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "a multigrid cycle gains only %.2g", rate);
    if (multigrid->strong)
        return PDWG_OK;
    multigrid->strong = true;
    multigrid->spent += PDWG_STRENGTHENING_COST;
    PDWG_TRY(multigrid->cycle->steps->strengthen(multigrid->cycle, gmres->basis[0]));
    return update_rank_terms(multigrid);
}

static pdwg_status apply(void *state, double *x, double *scratch)
{
    pdwg_multigrid *multigrid = state;
    const pdwg_system *system = multigrid->system;
    pdwg_gmres *gmres = &multigrid->gmres;
    pdwg_demand *demand = &multigrid->demand;
    application work = {.multigrid = multigrid, .r = x};
    pdwg_pin pin = system->has_constant ? pdwg_remove_constant(system, x) : (pdwg_pin){0};
    PDWG_TRY(reduce(&work, scratch));

    double step;
    PDWG_TRY(pdwg_gmres_start(gmres, &step));
    step *= work.scale;
    double needed = needed_gain(multigrid, step);
    PDWG_TRY(pdwg_gmres_solve(gmres, choose_goal(multigrid, needed),
                              multigrid->strong ? HOPELESS : SLOW, demand->done));
    multigrid->last_step = step;
    multigrid->last_claim = fmax(gmres->reduction, floor_of(multigrid) / 2);
    demand->gain = multigrid->last_claim * multigrid->optimism;

    PDWG_TRY(expand(&work, scratch));
    x[pdwg_constant_place(system)] = 0;
    if (system->has_constant)
        pdwg_restore_constant(system, pin, x);
    return judge(multigrid, needed);
}

pdwg_inverse pdwg_multigrid_inverse(pdwg_multigrid *multigrid, double rival)
{
    multigrid->rival = rival;
    multigrid->cycles = 0;
    multigrid->last_step = 0;
    multigrid->optimism = 1.5;
    multigrid->roughness = 3;
    return (pdwg_inverse){.system = multigrid->system,
                          .state = multigrid,
                          .apply = apply,
                          .demand = &multigrid->demand};
}
