/* Sweeps over the subdomains, and the sums over their interfaces. */
#include "system/system.h"

#include "base/dense.h"
#include "parallel/threads.h"

#include <math.h>

typedef struct {
    const pdwg_system *system;
    pdwg_subdomain_task task;
    void *context;
} sweep;

static pdwg_status visit_subdomain(void *context, int index, int worker)
{
    const sweep *work = context;
    return work->task(work->context, &work->system->subdomains[work->system->schedule[index]],
                      worker);
}

pdwg_status pdwg_sweep(const pdwg_system *system, const char *phase, pdwg_subdomain_task task,
                       void *context)
{
    /* Starting a thread takes longer than a small system's whole sweep. */
    int threads = phase || system->size > 20000 ? system->threads : 1;
    sweep work = {system, task, context};
    return pdwg_comm_agree(system->comm, pdwg_run_tasks(threads, system->subdomain_count, phase,
                                                        visit_subdomain, &work));
}

pdwg_status pdwg_agree_arena(const pdwg_system *system, const pdwg_arena *arena)
{
    return pdwg_comm_agree(system->comm, arena->failed ? PDWG_ERROR_MEMORY : PDWG_OK);
}

void pdwg_gather_results(const pdwg_system *system, double *most)
{
    most[0] = most[1] = 0;
    for (int i = 0; i < 2 * system->subdomain_count; i++)
        most[i % 2] = isnan(system->results[i]) ? INFINITY : fmax(most[i % 2], system->results[i]);
    pdwg_comm_max(system->comm, 2, most);
}

void pdwg_collect_interfaces(const pdwg_system *system, const double *vector, double *schur)
{
    pdwg_zero(system->schur_size, schur);
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int i = 0; i < pdwg_interface_count(subdomain); i++)
            schur[subdomain->schur[i]] += vector[subdomain->offset + subdomain->inner_count + i];
    }
    pdwg_comm_sum(system->comm, system->schur_size, schur);
}

void pdwg_spread_interfaces(const pdwg_system *system, const double *schur, double *vector)
{
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int i = 0; i < pdwg_interface_count(subdomain); i++)
            vector[subdomain->offset + subdomain->inner_count + i] = schur[subdomain->schur[i]];
    }
}
