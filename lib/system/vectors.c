/* Moves numbers between subdomains, the schur and functions. */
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

/* Takes a multiplier of the scaled rows to one of the rows (., psi)_T. */
static double multiplier_scale(const pdwg_space *space, const pdwg_subdomain *subdomain, int cell)
{
    return subdomain->sizes[cell].row_scale / space->mesh->cell_measure[subdomain->cells[cell]];
}

/* A solve may start from a `u` that differs between ranks, which must then agree on the interfaces.
 */
static void unify_interfaces(const pdwg_system *system, double *vector)
{
    for (pdwg_index i = 0; i < system->schur_size; i++)
        system->schur[i] = -INFINITY;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int i = 0; i < pdwg_interface_count(subdomain); i++)
            system->schur[subdomain->schur[i]] =
                vector[subdomain->offset + subdomain->inner_count + i];
    }
    pdwg_comm_max(system->comm, system->schur_size, system->schur);
    pdwg_spread_interfaces(system, system->schur, vector);
}

void pdwg_load_vector(const pdwg_system *system, const pdwg_function *u, double *vector)
{
    const pdwg_space *space = system->space;
    ptrdiff_t m = space->element.multiplier_size;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int i = 0; i < subdomain->dof_count; i++)
            *vector++ = u->values[subdomain->dofs[i]];
        for (int cell = 0; cell < subdomain->cell_count; cell++) {
            const double *lambda = u->values + space->dof_count + subdomain->cells[cell] * m;
            double scale = 1 / multiplier_scale(space, subdomain, cell);
            for (int i = 0; i < m; i++)
                *vector++ = lambda[i] * scale;
        }
    }
    if (system->comm->size > 1)
        unify_interfaces(system, vector - system->size);
}

static pdwg_status check_multipliers(const pdwg_system *system, const double *vector)
{
    ptrdiff_t m = system->space->element.multiplier_size;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        const double *lambda = vector + subdomain->offset + subdomain->dof_count;
        for (int cell = 0; cell < subdomain->cell_count; cell++) {
            double scale = multiplier_scale(system->space, subdomain, cell);
            for (int i = 0; i < m; i++)
                if (!isfinite(*lambda++ * scale))
                    return PDWG_FAIL(PDWG_ERROR_DATA,
                                     "the multiplier overflows in cell %d; rescale the equation",
                                     subdomain->cells[cell]);
        }
    }
    return PDWG_OK;
}

pdwg_status pdwg_store_vector(const pdwg_system *system, const double *vector, pdwg_function *u)
{
    PDWG_TRY(pdwg_comm_agree(system->comm, check_multipliers(system, vector)));
    const pdwg_space *space = system->space;
    ptrdiff_t m = space->element.multiplier_size;
    /* Ranks that share a coefficient hold the same value, so the maximum finds it. */
    for (int64_t i = 0; system->comm->size > 1 && i < pdwg_function_size(space); i++)
        u->values[i] = -INFINITY;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int i = 0; i < subdomain->dof_count; i++)
            u->values[subdomain->dofs[i]] = *vector++;
        for (int cell = 0; cell < subdomain->cell_count; cell++) {
            double *lambda = u->values + space->dof_count + subdomain->cells[cell] * m;
            double scale = multiplier_scale(space, subdomain, cell);
            for (int i = 0; i < m; i++)
                lambda[i] = *vector++ * scale;
        }
    }
    pdwg_comm_max(system->comm, pdwg_function_size(space), u->values);
    return PDWG_OK;
}
