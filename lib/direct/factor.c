/* The calls to the backend, whichever the form. */
#include "direct/factor.h"

#include "parallel/threads.h"

static const pdwg_form_steps *steps_of(const pdwg_factor *factor)
{
    return factor->options.saddle_point ? &pdwg_saddle_point_steps : &pdwg_cholesky_steps;
}

/* Call just before the backend, so that a failure without a message gets no stale one. */
static bool calling_backend(const pdwg_factor *factor)
{
    pdwg_set_message("%s", "");
    return factor->matrix.order > 0;
}

static pdwg_status backend_outcome(const pdwg_factor *factor, const char *step, pdwg_status status)
{
    if (status != PDWG_OK) {
        bool too_early_or_late = status == PDWG_ERROR_STATE && pdwg_comm_check_runtime() != PDWG_OK;
        pdwg_set_message("the %s backend failed to %s: %s", factor->backend->name, step,
                         *pdwg_error_message() ? pdwg_error_message() : pdwg_status_name(status));
        if (status != PDWG_ERROR_MEMORY && status != PDWG_ERROR_SINGULAR &&
            status != PDWG_ERROR_LIMIT && !too_early_or_late)
            status = PDWG_ERROR_BACKEND;
    }
    return pdwg_comm_agree(factor->system->comm, status);
}

static pdwg_status describe(pdwg_factor *factor)
{
    const pdwg_system *system = factor->system;
    factor->matrix = (pdwg_matrix){.definite = !factor->options.saddle_point,
                                   .single_precision = factor->options.single,
                                   .threads = system->threads,
                                   .rank = system->comm->rank,
                                   .rank_count = system->comm->size,
                                   .communicator = system->comm->handle};
    PDWG_ARRAY(&factor->arena, factor->first_entry, system->subdomain_count + 1);
    PDWG_TRY_ARENA(&factor->arena);
    PDWG_TRY(steps_of(factor)->describe(factor));
    PDWG_ARRAY(&factor->arena, factor->rhs, factor->matrix.order);
    PDWG_TRY_ARENA(&factor->arena);
    return PDWG_OK;
}

static pdwg_status analyse(pdwg_factor *factor)
{
    const pdwg_comm *comm = factor->system->comm;
    pdwg_status status = pdwg_progress("analysing", 0);
    PDWG_TRY(pdwg_comm_agree(comm, status == PDWG_OK ? describe(factor) : status));
    if (calling_backend(factor))
        PDWG_TRY(backend_outcome(
            factor, "analyse",
            factor->backend->analyse(factor->context, &factor->matrix, &factor->state)));
    factor->analysed = true;
    factor->statistics->analyses++;
    factor->statistics->backend_unknowns = factor->matrix.order;
    return PDWG_OK;
}

static pdwg_status factor_values(pdwg_factor *factor, void *values)
{
    const pdwg_comm *comm = factor->system->comm;
    pdwg_matrix *matrix = &factor->matrix;
    PDWG_TRY(pdwg_comm_agree(comm, values ? PDWG_OK : PDWG_ERROR_MEMORY));
    PDWG_TRY(steps_of(factor)->fill(factor, values));
    PDWG_TRY(pdwg_comm_agree(comm, pdwg_progress("factoring", 0)));
    if (!calling_backend(factor))
        return PDWG_OK;
    matrix->threads = factor->system->threads;
    matrix->values = matrix->single_precision ? NULL : values;
    matrix->single_values = matrix->single_precision ? values : NULL;
    pdwg_status status = factor->backend->factor(factor->state, matrix);
    matrix->values = NULL;
    matrix->single_values = NULL;
    if (status == PDWG_OK && factor->backend->flops)
        factor->statistics->flops += factor->backend->flops(factor->state);
    return backend_outcome(factor, "factor", status);
}

pdwg_status pdwg_factor_compute(pdwg_factor *factor, pdwg_factor_options options)
{
    if (!factor->analysed || options.saddle_point != factor->options.saddle_point ||
        options.single != factor->options.single)
        pdwg_factor_reset(factor);
    factor->ready = false;
    factor->options = options;
    factor->version = factor->system->version;
    double start = pdwg_seconds();
    if (!factor->analysed)
        PDWG_TRY(analyse(factor));
    double analysed = pdwg_seconds();
    void *values =
        pdwg_allocate(factor->matrix.entry_count, options.single ? sizeof(float) : sizeof(double));
    pdwg_status status = factor_values(factor, values);
    pdwg_free(values);
    factor->ready = status == PDWG_OK;
    factor->statistics->factorisations++;
    factor->statistics->seconds_setup += analysed - start;
    factor->statistics->seconds_factor += pdwg_seconds() - analysed;
    return status;
}

pdwg_status pdwg_factor_solve_backend(const pdwg_factor *factor)
{
    if (!calling_backend(factor))
        return PDWG_OK;
    return backend_outcome(factor, "solve", factor->backend->solve(factor->state, factor->rhs));
}

static pdwg_status apply(void *state, double *x, double *scratch)
{
    return steps_of(state)->apply(state, x, scratch);
}

pdwg_inverse pdwg_factor_inverse(pdwg_factor *factor)
{
    return (pdwg_inverse){.system = factor->system,
                          .state = factor,
                          .apply = apply,
                          .distortion = pdwg_distortion(factor->system, factor->options),
                          .stale = pdwg_factor_is_old(factor)};
}

void pdwg_factor_reset(pdwg_factor *factor)
{
    if (factor->state)
        factor->backend->destroy(factor->state);
    while (factor->plan_count > 0)
        pdwg_plan_free(&factor->plans[--factor->plan_count]);
    pdwg_arena_free(&factor->arena);
    factor->state = NULL;
    factor->analysed = factor->ready = false;
}
