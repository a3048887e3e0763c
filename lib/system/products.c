/* Products with S and B, cell by cell. S is applied as J^T (J u): the jumps of a smooth u are
 * small, so this loses far fewer digits than an assembled matrix would. */
#include "system/system.h"

#include "base/dense.h"
#include "element/split.h"

typedef struct {
    const pdwg_system *system;
    const double *data, *x;
    double *r, *scratch;
    bool reactions; /* keep what the fixed places get */
} residual_sweep;

/* r -= the cell's part of the matrix, times x. `rows` is a constant where it can be. */
PDWG_INLINE void subtract_cell(const pdwg_element *e, const pdwg_subdomain_cell *cell, int rows,
                               const double *x, double *r, double *restrict split)
{
    const double *lambda = x + cell->multipliers;
    double *product = split + cell->size;
    pdwg_cell_split(e, cell, x, split);
    pdwg_combine(cell->size, rows, cell->moments, split, product);
    for (int i = 0; i < rows; i++)
        r[cell->multipliers + i] += cell->compliance[i] * lambda[i] - product[i];

    pdwg_weigh(e, cell->sides, cell->weights, split + e->cell_size);
    pdwg_weigh_transposed(e, cell->sides, cell->weights, split + e->cell_size);
    for (int j = 0; j < e->cell_size; j++)
        split[j] = 0;
    for (ptrdiff_t j = 0; j < cell->size; j++)
        split[j] = -split[j] - pdwg_long_dot(rows, cell->moments + j * rows, lambda);
    pdwg_cell_unsplit(e, cell, split, r);
}

PDWG_VECTORISED static void subtract_any_cell(const pdwg_element *e, pdwg_subdomain_cell cell,
                                              const double *x, double *r, double *scratch)
{
    subtract_cell(e, &cell, cell.rows, x, r, scratch);
}

PDWG_INLINE void subtract_cells(const pdwg_element *e, const pdwg_subdomain *subdomain, int version,
                                const double *x, double *r, double *scratch)
{
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_sized_cell(e, subdomain, c, version);
        pdwg_need_moments(e, &cell, scratch + cell.size + cell.rows);
        if (cell.rows == e->multiplier_size)
            subtract_cell(e, &cell, e->multiplier_size, x, r, scratch);
        else
            subtract_any_cell(subdomain->element, cell, x, r, scratch);
    }
}

PDWG_VECTORISED static pdwg_status subdomain_residual(void *context, pdwg_subdomain *subdomain,
                                                      int worker)
{
    const residual_sweep *work = context;
    double *r = work->r + subdomain->offset;
    if (!work->data)
        pdwg_zero(subdomain->size, r);
    else if (work->data != work->r)
        pdwg_copy(subdomain->size, work->data + subdomain->offset, r);
    PDWG_WITH_ELEMENT(subtract_cells, subdomain->element, subdomain, work->system->version,
                      work->x + subdomain->offset, r,
                      work->scratch + worker * pdwg_scratch_size(work->system));
    if (!work->reactions)
        pdwg_zero(subdomain->dof_count - subdomain->free_count, r + subdomain->free_count);
    return PDWG_OK;
}

double pdwg_column_product(const pdwg_system *system, const double *x)
{
    double sum = 0;
    for (int64_t i = 0; i < pdwg_constant_place(system); i++)
        sum += system->column[i] * x[i];
    pdwg_comm_sum(system->comm, 1, &sum);
    return sum;
}

pdwg_status pdwg_system_residual(const pdwg_system *system, const double *data, const double *x,
                                 double *r, double *scratch)
{
    residual_sweep work = {system, data, x, r, scratch, false};
    PDWG_TRY(pdwg_sweep(system, NULL, subdomain_residual, &work));
    int64_t last = pdwg_constant_place(system);
    r[last] = system->has_constant ? (data ? data[last] : 0) - pdwg_column_product(system, x) : 0;
    for (int64_t i = 0; system->has_constant && i < last; i++)
        r[i] -= x[last] * system->column[i];
    return PDWG_OK;
}

pdwg_status pdwg_system_reactions(const pdwg_system *system, const double *load, const double *x,
                                  double *r, double *scratch)
{
    return pdwg_sweep(system, NULL, subdomain_residual,
                      &(residual_sweep){system, load, x, r, scratch, true});
}

void pdwg_keep_constraints(const pdwg_system *system, double *r)
{
    for (const pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++) {
        pdwg_zero(subdomain->dof_count, r + subdomain->offset);
        if (subdomain->pinned_cell >= 0)
            r[subdomain->offset + subdomain->dof_count +
              subdomain->first_row[subdomain->pinned_cell + 1] - 1] = 0;
    }
    r[pdwg_constant_place(system)] = 0;
}

PDWG_VECTORISED void pdwg_subdomain_augment(const pdwg_subdomain *subdomain, int version,
                                            double gamma, double *x, double *scratch)
{
    const pdwg_element *e = subdomain->element;
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, version);
        double *force = scratch + cell.size;
        pdwg_need_moments(e, &cell, force + cell.rows);
        for (int i = 0; i < cell.rows; i++)
            force[i] = pdwg_penalty(gamma, cell.compliance[i]) * x[cell.multipliers + i];
        pdwg_apply(cell.size, cell.rows, cell.moments, force, scratch);
        pdwg_cell_unsplit(e, &cell, scratch, x);
    }
    for (int i = subdomain->free_count; i < subdomain->dof_count; i++)
        x[i] = 0;
}

PDWG_VECTORISED void pdwg_subdomain_multipliers(const pdwg_subdomain *subdomain, int version,
                                                double gamma, double *x, double *scratch)
{
    const pdwg_element *e = subdomain->element;
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, version);
        double *product = scratch + cell.size;
        pdwg_need_moments(e, &cell, product + cell.rows);
        pdwg_cell_split(e, &cell, x, scratch);
        pdwg_combine(cell.size, cell.rows, cell.moments, scratch, product);
        for (int i = 0; i < cell.rows; i++)
            x[cell.multipliers + i] =
                pdwg_penalty(gamma, cell.compliance[i]) * (product[i] - x[cell.multipliers + i]);
    }
}
