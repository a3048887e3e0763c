/* The C0 cycle: the coarse correction, then damped sweeps of additive Vanka relaxation. Smoothing
 * twice after the correction takes as many iterations as smoothing on both sides of it. */
#include "multigrid/continuous.h"

#include <math.h>

/* The damping times the largest eigenvalue of the relaxed operator, which is about 2.2 on meshes of
 * well-shaped cells. Above 2 a sweep would amplify the error. */
#define REACH 1.6
#define USUAL_EIGENVALUE 2.2

enum {
    SWEEPS = 2,
    STRONG_SWEEPS = 4,
    POWER_STEPS = 8
};

typedef struct {
    const pdwg_continuous *c;
    const float *b;
    float *x;
    bool coarse; /* restrict after the forces, and prolong before the traces */
    bool exact;
} pass;

static int index_of(const pass *work, const pdwg_subdomain *subdomain)
{
    return (int)(subdomain - work->c->cycle.system->subdomains);
}

static pdwg_status start_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pass *work = context;
    const pdwg_batch_range *range = &work->c->ranges[index_of(work, subdomain)];
    pdwg_restrict(work->c, index_of(work, subdomain), work->b);
    memset(work->x + range->first_node, 0,
           (size_t)(range->spare_node - range->first_node) * sizeof *work->x);
    memset(pdwg_multipliers_of(work->c, work->x, range->first_batch), 0,
           (size_t)(range->end_batch - range->first_batch) * work->c->sizes.m * sizeof(pdwg_lanes));
    return PDWG_OK;
}

static pdwg_status trace_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pass *work = context;
    if (work->coarse)
        pdwg_prolong(work->c, index_of(work, subdomain), work->x);
    pdwg_take_traces(work->c, index_of(work, subdomain), work->b, work->x);
    if (work->exact)
        pdwg_take_fluxes(work->c, index_of(work, subdomain), work->x);
    return PDWG_OK;
}

static pdwg_status force_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pass *work = context;
    pdwg_apply_forces(work->c, index_of(work, subdomain), work->b, work->x, work->exact);
    if (work->coarse)
        pdwg_restrict(work->c, index_of(work, subdomain), work->c->residual);
    return PDWG_OK;
}

static pdwg_status relax_task(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pass *work = context;
    pdwg_relax(work->c, index_of(work, subdomain), work->x);
    return PDWG_OK;
}

static pdwg_status find_residual(pass work, bool prolonging, bool restricting)
{
    const pdwg_continuous *c = work.c;
    work.coarse = prolonging;
    PDWG_TRY(pdwg_sweep(c->cycle.system, NULL, trace_task, &work));
    pdwg_exchange_records(c, 2 * c->sizes.g, c->traces);
    if (work.exact)
        pdwg_exchange_records(c, pdwg_flux_width(c), c->fluxes);
    work.coarse = restricting;
    return pdwg_sweep(c->cycle.system, NULL, force_task, &work);
}

static pdwg_status smooth(pass work, bool prolonging)
{
    const pdwg_continuous *c = work.c;
    PDWG_TRY(find_residual(work, prolonging, false));
    pdwg_copies_add(&c->node_copies, 1, c->residual);
    PDWG_TRY(pdwg_sweep(c->cycle.system, NULL, relax_task, &work));
    pdwg_copies_add(&c->node_copies, 1, work.x);
    return PDWG_OK;
}

static pdwg_status run_cycle(pass work)
{
    const pdwg_cycle *cycle = &work.c->cycle;
    PDWG_TRY(work.b ? pdwg_sweep(cycle->system, NULL, start_task, &work)
                    : find_residual(work, false, true));
    pdwg_coarse_solve(cycle->coarse);
    for (int sweep = 0; sweep < work.c->sweeps; sweep++)
        PDWG_TRY(smooth(work, sweep == 0));
    return PDWG_OK;
}

static pdwg_status run(const pdwg_cycle *cycle, const float *b, float *x)
{
    const pdwg_continuous *c = (const pdwg_continuous *)cycle;
    if (b || !c->exact)
        return run_cycle((pass){.c = c, .b = b, .x = x});
    pdwg_continuous into_defect = *c;
    into_defect.residual = c->defect;
    PDWG_TRY(find_residual((pass){.c = &into_defect, .x = x, .exact = true}, false, false));
    PDWG_TRY(run_cycle((pass){.c = c, .b = c->defect, .x = c->correction}));
    for (int64_t i = 0; i < cycle->size; i++)
        x[i] += c->correction[i];
    return PDWG_OK;
}

/* The power method, from a residual that has been relaxed once so that its copies agree. */
static pdwg_status largest_eigenvalue(pdwg_continuous *c, float *x, double *eigenvalue)
{
    int64_t size = c->cycle.size;
    float *before = x + size;
    uint32_t state = 1;
    memset(x, 0, (size_t)size * sizeof *x);
    for (int batch = 0; batch < c->batch_count; batch++)
        for (int i = 0; i < c->sizes.m * PDWG_LANES; i++) {
            state = 1664525 * state + 1013904223;
            bool is_cell = c->coarse_scale[batch][i % PDWG_LANES] > 0;
            ((float *)pdwg_multipliers_of(c, x, batch))[i] =
                is_cell ? (float)(state >> 8) / 0x1p23F - 1 : 0;
        }
    c->damping = 1;
    for (int step = 0; step < POWER_STEPS; step++) {
        memcpy(before, x, (size_t)size * sizeof *x);
        PDWG_TRY(smooth((pass){.c = c, .x = x}, false));
        double norms[2] = {0};
        for (int64_t i = 0; i < size; i++) {
            x[i] = before[i] - x[i];
            norms[0] += (double)before[i] * before[i];
            norms[1] += (double)x[i] * x[i];
        }
        pdwg_comm_sum(c->cycle.system->comm, 2, norms);
        *eigenvalue = sqrt(norms[1] / norms[0]);
    }
    return PDWG_OK;
}

static pdwg_status strengthen(pdwg_cycle *cycle, float *work)
{
    pdwg_continuous *c = (pdwg_continuous *)cycle;
    double eigenvalue = 0;
    pdwg_status status = largest_eigenvalue(c, work, &eigenvalue);
    c->damping = (float)(REACH / fmax(eigenvalue, USUAL_EIGENVALUE));
    c->sweeps = STRONG_SWEEPS;
    return status;
}

static pdwg_status lay_out(pdwg_cycle *cycle)
{
    pdwg_continuous *c = (pdwg_continuous *)cycle;
    c->damping = (float)(REACH / USUAL_EIGENVALUE);
    c->sweeps = SWEEPS;
    return pdwg_continuous_lay_out(cycle);
}

const pdwg_cycle_steps pdwg_continuous_cycle = {sizeof(pdwg_continuous),
                                                lay_out,
                                                pdwg_continuous_set_up,
                                                pdwg_continuous_load,
                                                pdwg_continuous_store,
                                                run,
                                                strengthen};
