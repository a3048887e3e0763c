/* The saddle-point form: the backend gets the whole of [S B^T; B -D], and chooses its own order. */
#include "direct/factor.h"

#include "base/dense.h"
#include "base/vector.h"
#include "element/split.h"

/* If the system has a constant, B lacks full rank, or nearly. This much compliance makes up for it,
 * and costs a step or two of the outer iteration. */
#define SHIFT 1e-7

/* Walks the entries of the matrix, and stores whichever of the arrays it is given. */
typedef struct {
    const pdwg_factor *factor;
    int64_t count;
    pdwg_index *rows, *columns;
    double *values;
    double *local, *jumps, *matrices; /* a cell's [S; B] and then -D, and room to build it */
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
                        pdwg_subdomain_cell *cell)
{
    const pdwg_element *e = subdomain->element;
    const double *scale = walk->factor->system->scale + subdomain->offset;
    ptrdiff_t n = cell->size;
    pdwg_need_trace(e, cell, walk->matrices);
    pdwg_need_moments(e, cell, walk->matrices + n * e->cell_size);
    pdwg_jump_rows(e, cell->sides, cell->trace, cell->weights, walk->jumps, cell->size);
    pdwg_zero(n * n, walk->local);
    pdwg_add_product(cell->size, cell->size, cell->size - e->cell_size, 1,
                     pdwg_transposed(walk->jumps, n), walk->jumps, n, walk->local, n);
    pdwg_moment_rows(e, cell->sides, cell->trace, cell->moments, cell->rows, 1, walk->local + n * n,
                     cell->size);
    for (ptrdiff_t i = 0; i < n + cell->rows; i++)
        for (ptrdiff_t j = 0; j < n; j++)
            walk->local[i * n + j] *=
                scale[i < n ? cell->index[i] : cell->multipliers + i - n] * scale[cell->index[j]];
    for (ptrdiff_t i = 0; i < cell->rows; i++)
        walk->local[(n + cell->rows) * n + i] =
            -fmax(cell->compliance[i], walk->factor->system->has_constant ? SHIFT : 0) *
            scale[cell->multipliers + i] * scale[cell->multipliers + i];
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
            for (int j = i, end = row_end(e, cell.size, i); j < end; j++) {
                emit(walk, number[cell.index[i]], number[cell.index[j]], i * stride + j);
                if (j > i && cell.index[i] == cell.index[j]) /* one cell across a period */
                    emit(walk, number[cell.index[j]], number[cell.index[i]], j * stride + i);
            }
        for (int i = 0; i < cell.rows; i++) {
            pdwg_index row = number[cell.multipliers + i];
            for (int j = 0; j < cell.size; j++)
                emit(walk, row, number[cell.index[j]], (cell.size + i) * stride + j);
            emit(walk, row, row, (cell.size + cell.rows) * stride + i);
        }
    }
}

static void number_rows(const pdwg_system *system, const pdwg_subdomain *subdomain,
                        pdwg_index order, pdwg_index *number)
{
    int m = subdomain->element->multiplier_size;
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, system->version);
        for (int i = 0; i < m; i++)
            number[cell.multipliers + i] = system->free_count + subdomain->cells[c] * m + i;
        if (c == subdomain->pinned_cell)
            number[cell.multipliers + cell.rows - 1] = order - 1;
    }
    pdwg_index first = system->free_count + system->space->multiplier_count;
    for (const pdwg_row_face *face = subdomain->row_faces;
         face < subdomain->row_faces + subdomain->row_face_count; face++)
        for (int i = 0; i < pdwg_face_row_count(&system->boundary, face->slot); i++)
            number[pdwg_face_multipliers(subdomain, face) + i] =
                first + system->boundary.first_row[face->slot] + i;
}

/* The free degrees of freedom in the space's order, then the rows of cells, of faces, and the pin.
 */
static void number_unknowns(pdwg_factor *factor, unsigned char *fixed, pdwg_index *free_number)
{
    const pdwg_system *system = factor->system;
    const pdwg_boundary *boundary = &system->boundary;
    factor->matrix.order = system->free_count + system->space->multiplier_count +
                           boundary->first_row[boundary->count] + boundary->floating;
    pdwg_boundary_mark_fixed(boundary, system->space, fixed);
    for (pdwg_index i = 0, next = 0; i < system->space->dof_count; i++)
        free_number[i] = fixed[i] ? -1 : next++;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        pdwg_index *number = factor->number + subdomain->offset;
        for (int i = 0; i < subdomain->dof_count; i++)
            number[i] = free_number[subdomain->dofs[i]];
        number_rows(system, subdomain, factor->matrix.order, number);
    }
    factor->number[pdwg_constant_place(system)] = -1;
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
    int64_t room = (int64_t)(size + system->most_rows) * (size + 1);
    walk.local = pdwg_allocate(3 * room, sizeof *walk.local);
    if (!walk.local)
        return PDWG_ERROR_MEMORY;
    walk.jumps = walk.local + room;
    walk.matrices = walk.jumps + room;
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
