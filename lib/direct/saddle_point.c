/* The saddle-point form: the backend gets the whole of [S B^T; B 0], and chooses its own order. */
#include "direct/factor.h"

#include "base/dense.h"
#include "base/vector.h"
#include "element/split.h"

/* Walks the entries of the matrix, and stores whichever of the arrays it is given. */
typedef struct {
    const pdwg_factor *factor;
    int64_t count;
    pdwg_index *rows, *columns;
    double *values;
    double *local, *jumps; /* a cell's [S; B], and room to build it */
} walker;

static void emit(walker *walk, pdwg_index i, pdwg_index j, ptrdiff_t local_entry)
{
    if (i < 0 || j < 0)
        return;
    if (walk->rows) {
        walk->rows[walk->count] = PDWG_MAX(i, j);
        walk->columns[walk->count] = PDWG_MIN(i, j);
    }
    if (walk->values)
        walk->values[walk->count] = walk->local[local_entry];
    walk->count++;
}

static void build_local(const walker *walk, const pdwg_subdomain *subdomain,
                        const pdwg_subdomain_cell *cell)
{
    const pdwg_element *e = subdomain->element;
    const double *scale = walk->factor->system->scale + subdomain->offset;
    ptrdiff_t n = cell->size;
    pdwg_jump_rows(e, cell->sides, cell->trace, cell->weights, walk->jumps, cell->size);
    pdwg_zero(n * n, walk->local);
    pdwg_add_product(cell->size, cell->size, cell->size - e->cell_size, 1,
                     pdwg_transposed(walk->jumps, n), walk->jumps, n, walk->local, n);
    pdwg_moment_rows(e, cell->sides, cell->trace, cell->moments, 1, walk->local + n * n,
                     cell->size);
    for (ptrdiff_t i = 0; i < n + e->multiplier_size; i++)
        for (ptrdiff_t j = 0; j < n; j++)
            walk->local[i * n + j] *=
                scale[i < n ? cell->index[i] : cell->multipliers + i - n] * scale[cell->index[j]];
}

/* Where row i of the upper triangle of S ends. A side's unknowns couple only to v0 and themselves,
 * but for those of vb in a tangential element. */
static int row_end(const pdwg_element *e, int size, int i)
{
    if (i < e->cell_size)
        return size;
    int p = (i - e->cell_size) % e->side_size;
    return e->tangential && p < e->value_size ? i - p + e->value_size : i + 1;
}

static void walk_subdomain(walker *walk, const pdwg_subdomain *subdomain)
{
    const pdwg_element *e = subdomain->element;
    const pdwg_index *number = walk->factor->number + subdomain->offset;
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, walk->factor->version);
        ptrdiff_t stride = cell.size;
        if (walk->values)
            build_local(walk, subdomain, &cell);
        for (int i = 0; i < cell.size; i++)
            for (int j = i, end = row_end(e, cell.size, i); j < end; j++)
                emit(walk, number[cell.index[i]], number[cell.index[j]], i * stride + j);
        for (int i = 0; i < e->multiplier_size; i++)
            for (int j = 0; j < cell.size; j++)
                emit(walk, number[cell.multipliers + i], number[cell.index[j]],
                     (cell.size + i) * stride + j);
    }
}

/* The free coefficients in the space's order, then the multipliers. */
static void number_unknowns(pdwg_factor *factor, unsigned char *fixed, pdwg_index *free_number)
{
    const pdwg_system *system = factor->system;
    int m = system->space->element.multiplier_size;
    pdwg_mark_fixed(system->space, fixed);
    for (pdwg_index i = 0, next = 0; i < system->space->dof_count; i++)
        free_number[i] = fixed[i] ? -1 : next++;
    pdwg_index *number = factor->number;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int i = 0; i < subdomain->dof_count; i++)
            *number++ = free_number[subdomain->dofs[i]];
        for (int i = 0; i < subdomain->cell_count * m; i++)
            *number++ = system->free_count + subdomain->cells[i / m] * m + i % m;
    }
}

static pdwg_status describe(pdwg_factor *factor)
{
    const pdwg_system *system = factor->system;
    unsigned char *fixed;
    pdwg_index *free_number;
    PDWG_ARRAY(&factor->arena, fixed, system->space->dof_count);
    PDWG_ARRAY(&factor->arena, free_number, system->space->dof_count);
    PDWG_ARRAY(&factor->arena, factor->number, system->size);
    PDWG_TRY_ARENA(&factor->arena);
    number_unknowns(factor, fixed, free_number);

    walker walk = {.factor = factor};
    for (int p = 0; p < system->subdomain_count; p++) {
        factor->first_entry[p] = walk.count;
        walk_subdomain(&walk, &system->subdomains[p]);
    }
    factor->matrix.order = system->free_count + system->space->multiplier_count;
    factor->matrix.entry_count = walk.count;
    factor->matrix.rows = PDWG_ARRAY(&factor->arena, walk.rows, walk.count);
    factor->matrix.columns = PDWG_ARRAY(&factor->arena, walk.columns, walk.count);
    PDWG_TRY_ARENA(&factor->arena);
    walk.count = 0;
    for (int p = 0; p < system->subdomain_count; p++)
        walk_subdomain(&walk, &system->subdomains[p]);
    return PDWG_OK;
}

static pdwg_status fill_subdomain(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    walker walk = *(const walker *)context;
    const pdwg_system *system = walk.factor->system;
    int size = pdwg_local_size(subdomain->element, system->space->max_sides);
    int64_t room = (int64_t)(size + subdomain->element->multiplier_size) * size;
    walk.local = pdwg_allocate(2 * room, sizeof *walk.local);
    if (!walk.local)
        return PDWG_ERROR_MEMORY;
    walk.jumps = walk.local + room;
    walk.count = walk.factor->first_entry[subdomain - system->subdomains];
    walk_subdomain(&walk, subdomain);
    pdwg_free(walk.local);
    return PDWG_OK;
}

static pdwg_status fill(pdwg_factor *factor, void *values)
{
    walker walk = {.factor = factor, .values = values};
    return pdwg_sweep(factor->system, "filling the matrix", fill_subdomain, &walk);
}

static pdwg_status apply(const pdwg_factor *factor, double *x, double *scratch)
{
    (void)scratch;
    const pdwg_system *system = factor->system;
    pdwg_zero(factor->matrix.order, factor->rhs);
    for (int64_t i = 0; i < system->size; i++)
        if (factor->number[i] >= 0)
            factor->rhs[factor->number[i]] += system->scale[i] * x[i];
    pdwg_comm_sum(system->comm, factor->matrix.order, factor->rhs);
    PDWG_TRY(pdwg_factor_solve_backend(factor));
    for (int64_t i = 0; i < system->size; i++)
        x[i] = factor->number[i] >= 0 ? system->scale[i] * factor->rhs[factor->number[i]] : 0;
    return PDWG_OK;
}

const pdwg_form_steps pdwg_saddle_point_steps = {describe, fill, apply};
