/* The Cholesky form. With the diagonal Gamma = 1 / max(D, 1 / gamma), it inverts the nearby matrix
 * [S B^T; B -1/Gamma] by way of the augmented Lagrangian:
 *
 *     (S + B^T Gamma B) du = r + B^T Gamma q,     dlambda = Gamma (B du - q).
 *
 * The subdomains condense that to its Schur complement, which the backend factors. */
#include "direct/factor.h"

#include "backend/entries.h"
#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"
#include "direct/condense.h"

static pdwg_status list_triplets(pdwg_factor *factor)
{
    pdwg_matrix *matrix = &factor->matrix;
    pdwg_index *rows;
    pdwg_index *columns;
    matrix->rows = PDWG_ARRAY(&factor->arena, rows, matrix->entry_count);
    matrix->columns = PDWG_ARRAY(&factor->arena, columns, matrix->entry_count);
    PDWG_TRY_ARENA(&factor->arena);
    pdwg_list_entries(matrix, 0, rows, columns);
    return PDWG_OK;
}

static const pdwg_condensation *condensation(const pdwg_factor *factor)
{
    return factor->options.single ? &pdwg_single_condensation : &pdwg_double_condensation;
}

static const pdwg_plan *plan_of(const pdwg_factor *factor, const pdwg_subdomain *subdomain)
{
    return &factor->plans[subdomain - factor->system->subdomains];
}

/* Whether the backend analyses the blocks as they are; on several ranks MUMPS cannot. */
static bool elemental(const pdwg_factor *factor)
{
    return factor->backend->capabilities & PDWG_BACKEND_BLOCKS && factor->system->comm->size == 1;
}

/* The matrix starts with this many unknowns that couple to nothing. MUMPS analyses blocks in a
 * workspace with no room to spare, and compacts it for each entry of the first pivot's row, which
 * takes seconds. Each of these pivots frees one word first. */
static pdwg_index count_spares(const pdwg_factor *factor)
{
    const pdwg_system *system = factor->system;
    int widest = 0;
    for (int p = 0; elemental(factor) && factor->matrix.ordered && p < system->subdomain_count; p++)
        widest = PDWG_MAX(widest, pdwg_interface_count(&system->subdomains[p]));
    return widest / 2;
}

static pdwg_status describe(pdwg_factor *factor)
{
    const pdwg_system *system = factor->system;
    pdwg_matrix *matrix = &factor->matrix;
    /* Any sensible order of a handful of blocks is as good, and MUMPS finds its own much faster. */
    matrix->ordered = !elemental(factor) ||
                      system->subdomain_count > (system->space->element.dimension == 2 ? 6 : 4);
    PDWG_ARRAY(&factor->arena, factor->plans, system->subdomain_count);
    PDWG_TRY_ARENA(&factor->arena);
    factor->plan_count = system->subdomain_count;
    PDWG_TRY(pdwg_plan_subdomains(system, factor->plans));
    pdwg_index spares = count_spares(factor);
    int64_t listed = spares;
    int64_t factor_size = 0;
    for (int p = 0; p < system->subdomain_count; p++) {
        listed += pdwg_interface_count(&system->subdomains[p]);
        factor_size += factor->plans[p].factor_size;
    }
    int64_t *starts;
    pdwg_index *indices;
    size_t entry_size = condensation(factor)->entry_size;
    matrix->block_starts = PDWG_ARRAY(&factor->arena, starts, spares + system->subdomain_count + 1);
    matrix->block_indices = PDWG_ARRAY(&factor->arena, indices, listed);
    char *pool = pdwg_arena_allocate(&factor->arena, factor_size, entry_size);
    PDWG_TRY_ARENA(&factor->arena);

    matrix->order = spares + system->schur_size;
    matrix->entry_count = matrix->block_count = spares;
    for (pdwg_index i = 0; i < spares; i++) {
        *indices++ = i;
        starts[i + 1] = i + 1;
    }
    for (int p = 0; p < system->subdomain_count; p++) {
        pdwg_subdomain *subdomain = &system->subdomains[p];
        int64_t count = pdwg_interface_count(subdomain);
        factor->plans[p].factor = pool;
        pool += (size_t)factor->plans[p].factor_size * entry_size;
        factor->first_entry[p] = matrix->entry_count;
        matrix->entry_count += count * (count + 1) / 2;
        for (int i = 0; i < count; i++)
            *indices++ = spares + subdomain->schur[i];
        if (count > 0)
            starts[++matrix->block_count] = indices - matrix->block_indices;
    }
    return factor->backend->capabilities & PDWG_BACKEND_BLOCKS ? PDWG_OK : list_triplets(factor);
}

typedef struct {
    const pdwg_factor *factor;
    pdwg_condenser *condensers; /* for each worker */
    char *values;
} filling;

static pdwg_status fill_subdomain(void *context, pdwg_subdomain *subdomain, int worker)
{
    const filling *work = context;
    const pdwg_factor *factor = work->factor;
    const pdwg_condensation *code = condensation(factor);
    size_t first = (size_t)factor->first_entry[subdomain - factor->system->subdomains];
    if (!code->condense(plan_of(factor, subdomain), &work->condensers[worker],
                        work->values + first * code->entry_size))
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "Cholesky's method breaks down near cell %d",
                         subdomain->cells[0]);
    return PDWG_OK;
}

static pdwg_status create_condensers(pdwg_arena *arena, filling *work)
{
    const pdwg_factor *factor = work->factor;
    const pdwg_system *system = factor->system;
    int64_t cell = pdwg_front_storage(
        pdwg_local_size(&system->space->element, system->space->max_sides) + system->most_rows);
    int64_t stack_size = 0;
    for (int p = 0; p < system->subdomain_count; p++)
        stack_size = PDWG_MAX(stack_size, factor->plans[p].stack_size);
    PDWG_ARRAY(arena, work->condensers, pdwg_workers(system));
    for (int worker = 0; !arena->failed && worker < pdwg_workers(system); worker++) {
        pdwg_condenser *condenser = &work->condensers[worker];
        *condenser = (pdwg_condenser){.version = factor->version,
                                      .repeats = system->space->mesh->twin != NULL,
                                      .gamma = factor->options.gamma,
                                      .shift = factor->options.shift,
                                      .scale = system->scale};
        condenser->stack =
            pdwg_arena_allocate(arena, stack_size + 2 * cell, condensation(factor)->entry_size);
        PDWG_ARRAY(arena, condenser->rows, cell);
        PDWG_ARRAY(arena, condenser->matrices, cell);
        PDWG_ARRAY(arena, condenser->position, 2 * (int64_t)system->longest);
    }
    PDWG_TRY_ARENA(arena);
    return PDWG_OK;
}

static pdwg_status fill(pdwg_factor *factor, void *values)
{
    const pdwg_system *system = factor->system;
    for (pdwg_index i = 0; i < factor->matrix.order - system->schur_size; i++)
        if (factor->options.single)
            ((float *)values)[i] = 1;
        else
            ((double *)values)[i] = 1;
    pdwg_arena arena = {0};
    filling work = {.factor = factor, .values = values};
    pdwg_status status = pdwg_comm_agree(system->comm, create_condensers(&arena, &work));
    if (status == PDWG_OK)
        status = pdwg_sweep(system, "condensing", fill_subdomain, &work);
    pdwg_arena_free(&arena);
    double flops = 0;
    for (int p = 0; p < system->subdomain_count; p++)
        flops += factor->plans[p].flops;
    pdwg_comm_sum(system->comm, 1, &flops);
    factor->statistics->flops += flops;
    return status;
}

typedef struct {
    const pdwg_factor *factor;
    double *x, *scratch;
} application;

PDWG_VECTORISED static void rescale(const pdwg_system *system, const pdwg_subdomain *subdomain,
                                    double *x)
{
    for (int i = 0; i < subdomain->free_count; i++)
        x[i] *= system->scale[subdomain->offset + i];
}

static pdwg_status go_forward(void *context, pdwg_subdomain *subdomain, int worker)
{
    const application *work = context;
    const pdwg_factor *factor = work->factor;
    double *x = work->x + subdomain->offset;
    double *scratch = work->scratch + worker * pdwg_scratch_size(factor->system);
    pdwg_subdomain_augment(subdomain, factor->version, factor->options.gamma, x, scratch);
    rescale(factor->system, subdomain, x);
    condensation(factor)->forward(plan_of(factor, subdomain), x, scratch);
    return PDWG_OK;
}

static pdwg_status go_back(void *context, pdwg_subdomain *subdomain, int worker)
{
    const application *work = context;
    const pdwg_factor *factor = work->factor;
    double *x = work->x + subdomain->offset;
    double *scratch = work->scratch + worker * pdwg_scratch_size(factor->system);
    condensation(factor)->backward(plan_of(factor, subdomain), x, scratch);
    rescale(factor->system, subdomain, x);
    pdwg_subdomain_multipliers(subdomain, factor->version, factor->options.gamma, x, scratch);
    return PDWG_OK;
}

static pdwg_status apply(const pdwg_factor *factor, double *x, double *scratch)
{
    const pdwg_system *system = factor->system;
    pdwg_index spares = factor->matrix.order - system->schur_size;
    application work = {factor, x, scratch};
    PDWG_TRY(pdwg_sweep(system, NULL, go_forward, &work));
    pdwg_zero(spares, factor->rhs);
    pdwg_collect_interfaces(system, x, factor->rhs + spares);
    PDWG_TRY(pdwg_factor_solve_backend(factor));
    pdwg_spread_interfaces(system, factor->rhs + spares, x);
    return pdwg_sweep(system, NULL, go_back, &work);
}

const pdwg_form_steps pdwg_cholesky_steps = {describe, fill, apply};
