/* The system conditions like h^-4, so a small residual alone allows a large error. The iteration
 * therefore stops on the size of the correction, and then checks the residual as well.
 *
 * On a strongly graded mesh even that can deceive: round-off pins the tiny cells in the factor, and
 * their corrections come out far too small. There it runs to round-off, and from two starts.
 */
#include "solver/iteration.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"
#include "solver/anderson.h"

#define ROUND_OFF 1e-14  /* a residual this small cannot be improved on */
#define NOISE_LIMIT 1e-8 /* corrections that stall at round-off must be below this */
#define DOUBTFUL 3       /* the distortion of an inverse whose corrections cannot be trusted */
#define SETTLED 0.1      /* of the longest step: what a solve that stops at its misfit may leave */
#define FAST 0.02        /* steps that gain this much need no acceleration */

typedef struct {
    const pdwg_system *system;
    pdwg_iteration *run;
} sweep;

/* Takes a NaN to infinity, so that a maximum cannot lose it. */
PDWG_INLINE double larger(double most, double value)
{
    return fabs(value) <= most ? most : isnan(value) ? INFINITY : fabs(value);
}

static double largest_in(const pdwg_system *system, int64_t first, int64_t end, const double *x)
{
    double most = 0;
    for (int64_t i = first; i < end; i++)
        most = larger(most, x[i] * system->unit[i]);
    return most;
}

double pdwg_vector_size(const pdwg_system *system, const double *x)
{
    double most = largest_in(system, 0, system->size, x);
    pdwg_comm_max(system->comm, 1, &most);
    return most;
}

static pdwg_status measure_subdomain_residual(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const sweep *work = context;
    const pdwg_system *system = work->system;
    double most = 0;
    for (int64_t i = 0, at = subdomain->offset; i < subdomain->size; i++, at++) {
        bool interface = i >= subdomain->inner_count && i < subdomain->free_count;
        double r = interface ? system->schur[subdomain->schur[i - subdomain->inner_count]]
                             : work->run->z[at];
        most = larger(most, r * system->scale[at] * (system->scale[at] * system->unit[at]));
    }
    system->results[2 * (subdomain - system->subdomains)] = most;
    return PDWG_OK;
}

static pdwg_status measure_residual(const pdwg_system *system, pdwg_iteration *run, double size)
{
    double most[2];
    pdwg_collect_interfaces(system, run->z, system->schur);
    PDWG_TRY(pdwg_sweep(system, NULL, measure_subdomain_residual, &(sweep){system, run}));
    pdwg_gather_results(system, most);
    int64_t last = pdwg_constant_place(system);
    most[0] = larger(most[0],
                     run->z[last] * system->scale[last] * system->scale[last] * system->unit[last]);
    run->residual = most[0] > 0 ? most[0] / size : 0;
    return PDWG_OK;
}

/* |F - B u|. The run must have a goal for it. */
static double measure_misfit(const pdwg_system *system, const pdwg_iteration *run)
{
    const pdwg_subdomain *end = system->subdomains + system->subdomain_count;
    double sum = 0;
    for (const pdwg_subdomain *s = system->subdomains; s < end; s++)
        for (int64_t i = s->offset + s->dof_count; i < s->offset + s->size; i++)
            sum += (run->z[i] / run->misfit) * (run->z[i] / run->misfit);
    pdwg_comm_sum(system->comm, 1, &sum);
    return run->misfit * sqrt(sum);
}

static pdwg_status update_subdomain(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const sweep *work = context;
    const pdwg_system *system = work->system;
    int64_t end = subdomain->offset + subdomain->size;
    for (int64_t i = subdomain->offset; i < end; i++)
        work->run->x[i] += work->run->z[i];
    double *results = system->results + 2 * (subdomain - system->subdomains);
    results[0] = largest_in(system, subdomain->offset, end, work->run->z);
    results[1] = largest_in(system, subdomain->offset, end, work->run->x);
    return PDWG_OK;
}

typedef struct {
    double size; /* of the solution */
    double step; /* the last one, relative to that */
    double gain; /* that step over the one before */
    double last_gain;
    double best_step; /* and how many steps ago it was last halved */
    int idle;
    double longest; /* of all steps, in the units of u */
    double misfit;  /* infinite unless the run may stop at it */
} trend;

static pdwg_status follow_residual(const pdwg_inverse *inverse, const pdwg_iteration *run,
                                   trend *now)
{
    PDWG_TRY(pdwg_system_residual(inverse->system, run->data, run->x, run->z, run->scratch));
    bool inexact = inverse->demand && run->misfit > 0;
    now->misfit = inexact ? measure_misfit(inverse->system, run) : INFINITY;
    return PDWG_OK;
}

static pdwg_status take_step(const pdwg_inverse *inverse, pdwg_iteration *run,
                             pdwg_anderson *history, trend *now)
{
    const pdwg_system *system = inverse->system;
    double done = run->steps / (run->steps + 2.0);
    PDWG_TRY(pdwg_comm_agree(system->comm, pdwg_progress("solving", done)));
    if (inverse->demand)
        *inverse->demand = (pdwg_demand){
            .tolerance = run->tolerance,
            .size = now->size,
            .last_step = now->step * now->size,
            .enough = run->misfit < SETTLED * now->misfit ? run->misfit / now->misfit : SETTLED,
            .done = done};
    PDWG_TRY(inverse->apply(inverse->state, run->z, run->scratch));
    if (!history->primed)
        history->scale = now->size;
    if (run->steps > 1 && (history->primed || now->gain > FAST))
        PDWG_TRY(pdwg_anderson_improve(history, run->z));
    PDWG_TRY(pdwg_sweep(system, NULL, update_subdomain, &(sweep){system, run}));
    double most[2];
    pdwg_gather_results(system, most);
    int64_t last = pdwg_constant_place(system);
    run->x[last] += run->z[last];
    most[0] = larger(most[0], run->z[last] * system->unit[last]);
    most[1] = larger(most[1], run->x[last] * system->unit[last]);
    now->size = fmax(most[1], run->least_size);
    double step = most[0] > 0 ? most[0] / now->size : 0;
    now->last_gain = now->gain;
    now->gain = run->steps++ > 0 && step > 0 ? step / now->step : 1;
    now->step = step;
    now->longest = fmax(now->longest, most[0]);
    bool discovery = now->gain > 100; /* the acceleration has found a mode that was pinned */
    now->idle = discovery || step < now->best_step / 2 ? 0 : now->idle + 1;
    now->best_step = now->idle ? now->best_step : step;
    return follow_residual(inverse, run, now);
}

/* The error that remains is about the next step. Steps shrink unevenly, as error passes between u
 * and lambda, so the forecast takes the mean gain of the last two. */
static bool looks_converged(const pdwg_inverse *inverse, const pdwg_iteration *run,
                            const trend *now)
{
    double distortion = inverse->distortion;
    double gain = fmax(fmin(sqrt(now->gain * now->last_gain), 1), distortion / DOUBTFUL);
    double forecast = fmax(gain, run->steps < 3);
    if (inverse->stale) { /* it may see only a thousandth of a smooth error */
        gain = fmax(gain, fmax(now->gain, now->last_gain));
        forecast = gain < 0.999 ? gain / (1 - gain) : fmax(gain, 1e3);
    }
    if (inverse->demand)
        forecast = inverse->demand->gain < 0.99
                       ? inverse->demand->gain / (1 - inverse->demand->gain)
                       : 100;
    return now->step == 0 || now->step * forecast <= run->tolerance;
}

/* A small misfit does not show that the jumps are least, so the steps must have shrunk too. */
static bool is_close_enough(const pdwg_inverse *inverse, const pdwg_iteration *run,
                            const trend *now)
{
    return inverse->demand && now->misfit <= run->misfit &&
           now->step * now->size * fmin(inverse->demand->gain, 1) <= SETTLED * now->longest;
}

static pdwg_status iterate(const pdwg_inverse *inverse, pdwg_iteration *run, pdwg_anderson *history)
{
    bool old = inverse->stale;
    /* With a doubtful inverse a stall may be a slow mode, which the acceleration needs time to
     * find.
     */
    int patience = old || inverse->distortion > DOUBTFUL ? 5 : 2;
    double noise_limit = old ? run->tolerance : NOISE_LIMIT;
    trend now = {.best_step = INFINITY};
    if (inverse->demand)
        now.size = fmax(pdwg_vector_size(inverse->system, run->x), run->least_size);
    run->steps = 0;
    PDWG_TRY(follow_residual(inverse, run, &now));
    while (run->steps < run->limit && now.idle < 5 * patience) {
        PDWG_TRY(take_step(inverse, run, history, &now));
        if (!isfinite(now.size) || !isfinite(now.step))
            return PDWG_FAIL(PDWG_ERROR_SINGULAR,
                             "the solution overflows, as it does if f or g is too large");
        bool converged = looks_converged(inverse, run, &now);
        if (converged && run->rough)
            return PDWG_OK;
        if (is_close_enough(inverse, run, &now))
            return measure_residual(inverse->system, run, now.size);
        if (!converged && !(now.idle >= patience && now.step <= noise_limit))
            continue;
        PDWG_TRY(measure_residual(inverse->system, run, now.size));
        if (run->residual <= (converged ? fmax(run->tolerance, ROUND_OFF) : ROUND_OFF))
            return PDWG_OK;
    }
    return PDWG_FAIL(PDWG_ERROR_SINGULAR,
                     "after %d iterations the solution still changes by %.1e of its size",
                     run->steps, now.step);
}

static pdwg_status converge(const pdwg_inverse *inverse, pdwg_iteration *run)
{
    pdwg_anderson history = {.system = inverse->system};
    pdwg_status status = iterate(inverse, run, &history);
    pdwg_arena_free(&history.arena);
    return status;
}

static pdwg_status confirm(const pdwg_inverse *inverse, pdwg_iteration *run, double *other)
{
    const pdwg_system *system = inverse->system;
    double size = fmax(pdwg_vector_size(system, run->x), run->least_size);
    if (size == 0)
        return PDWG_OK;
    pdwg_iteration again = *run;
    again.x = other;
    pdwg_copy(system->size, run->x, other);
    pdwg_raise_vector(system, size, other); /* which moves every cell that may be pinned */
    PDWG_TRY(converge(inverse, &again));
    run->steps += again.steps;
    for (int64_t i = 0; i < system->size; i++)
        other[i] -= run->x[i];
    double gap = pdwg_vector_size(system, other) / size;
    /* On rings of cells that shrink by halves, a distortion of 1e13 left errors of 1e-6 with a gap
     * that was small by chance. So from 1e12 on, the two must agree beyond chance. */
    double noise = inverse->distortion < 1e12 ? 10 * NOISE_LIMIT : NOISE_LIMIT / 100;
    if (!(gap <= fmax(noise, 10 * run->tolerance)))
        return PDWG_FAIL(PDWG_ERROR_SINGULAR,
                         "solutions from two starts differ by %.1e of their size", gap);
    return PDWG_OK;
}

pdwg_status pdwg_iterate(const pdwg_inverse *inverse, pdwg_iteration *run)
{
    const pdwg_system *system = inverse->system;
    PDWG_TRY(converge(inverse, run));
    if (inverse->distortion <= DOUBTFUL || run->rough)
        return PDWG_OK;
    pdwg_arena arena = {0};
    double *other;
    PDWG_ARRAY(&arena, other, system->size);
    pdwg_status status = pdwg_agree_arena(system, &arena);
    if (status == PDWG_OK)
        status = confirm(inverse, run, other);
    pdwg_arena_free(&arena);
    return status;
}
