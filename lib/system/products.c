/* Products with S and B, cell by cell. S is applied as J^T (J u): the jumps of a smooth u are
 * small, so this loses far fewer digits than an assembled matrix would. */
#include "system/system.h"

#include "element/split.h"

PDWG_VECTORISED void pdwg_subdomain_residual(const pdwg_subdomain *subdomain, int version,
                                             const double *data, const double *x, double *r,
                                             double *scratch)
{
    const pdwg_element *e = subdomain->element;
    int m = e->multiplier_size;
    for (int i = 0; i < subdomain->dof_count; i++)
        r[i] = 0;
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, version);
        double *split = scratch;
        double *q = r + cell.multipliers;
        pdwg_split(e, cell.sides, cell.trace, cell.index, x, split);
        pdwg_combine(cell.size, m, cell.moments, split, q);
        for (int i = 0; i < m; i++)
            q[i] = data[cell.multipliers + i] - q[i];

        pdwg_weigh(e, cell.sides, cell.weights, split + e->cell_size);
        pdwg_weigh_transposed(e, cell.sides, cell.weights, split + e->cell_size);
        for (int j = 0; j < cell.size; j++)
            split[j] = -(j < e->cell_size ? 0 : split[j]) -
                       pdwg_long_dot(m, cell.moments + (ptrdiff_t)j * m, x + cell.multipliers);
        pdwg_unsplit(e, cell.sides, cell.trace, cell.index, split, r);
    }
    for (int i = subdomain->free_count; i < subdomain->dof_count; i++)
        r[i] = 0;
}

PDWG_VECTORISED void pdwg_subdomain_augment(const pdwg_subdomain *subdomain, int version,
                                            double gamma, double *x, double *scratch)
{
    const pdwg_element *e = subdomain->element;
    int m = e->multiplier_size;
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, version);
        for (int j = 0; j < cell.size; j++)
            scratch[j] =
                gamma * pdwg_long_dot(m, cell.moments + (ptrdiff_t)j * m, x + cell.multipliers);
        pdwg_unsplit(e, cell.sides, cell.trace, cell.index, scratch, x);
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
        double product[PDWG_MAX_MODES];
        pdwg_split(e, cell.sides, cell.trace, cell.index, x, scratch);
        pdwg_combine(cell.size, e->multiplier_size, cell.moments, scratch, product);
        for (int i = 0; i < e->multiplier_size; i++)
            x[cell.multipliers + i] = gamma * (product[i] - x[cell.multipliers + i]);
    }
}
