/* b_T(v, sigma) = (a:Hv + b.Gv + c v0, sigma)_T
 *
 * Each term is a coefficient times a polynomial that has a table. So its moment matrix is that
 * table times the mass matrix of psi weighted by the coefficient. */
#include "element/cell.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"

PDWG_VECTORISED void pdwg_project_samples(const pdwg_samples *samples, int components,
                                          const double *values, int size, double *modes)
{
    enum {
        BLOCK = 64
    };
    pdwg_zero((ptrdiff_t)components * size, modes);
    for (int first = 0; first < samples->count; first += BLOCK) {
        int count = PDWG_MIN(BLOCK, samples->count - first);
        double weighted[BLOCK * 3];
        for (int i = 0; i < components; i++)
            for (int q = 0; q < count; q++)
                weighted[i * BLOCK + q] =
                    samples->weight[first + q] * values[(ptrdiff_t)(first + q) * components + i];
        pdwg_add_product(components, size, count, 1, pdwg_plain(weighted, BLOCK),
                         samples->basis + (ptrdiff_t)first * samples->stride, samples->stride,
                         modes, size);
    }
}

typedef struct {
    const pdwg_samples *samples;
    int multipliers;
    double *coefficient; /* at each sample */
    double *weighted, *mass, *table;
} integrator;

int64_t pdwg_constraint_scratch(const pdwg_element *e, int sides, int points)
{
    return (1 + (int64_t)e->multiplier_size) * points +
           (int64_t)e->multiplier_size * (e->cell_size + pdwg_local_size(e, sides));
}

/* form += table mass, for a table of rows x modes. */
PDWG_INLINE void add_term(const integrator *work, const double *table, int rows, int modes,
                          double *moments)
{
    const pdwg_samples *samples = work->samples;
    int m = work->multipliers;
    for (ptrdiff_t q = 0; q < samples->count; q++) {
        double weight = samples->weight[q] * work->coefficient[q];
        pdwg_combine(1, m, samples->basis + q * samples->stride, &weight, work->weighted + q * m);
    }
    pdwg_zero((ptrdiff_t)modes * m, work->mass);
    pdwg_add_product(modes, m, samples->count, 1, pdwg_transposed(samples->basis, samples->stride),
                     work->weighted, m, work->mass, m);
    pdwg_add_product(rows, m, modes, 1, pdwg_plain(table, modes), work->mass, m, moments, m);
}

/* True if all `count` values are equal to the one `period` places on. */
PDWG_INLINE bool repeats(int count, const double *values, int period)
{
    return memcmp(values, values + period, (size_t)(count - period) * sizeof *values) == 0;
}

PDWG_INLINE bool vanishes(int count, const double *values)
{
    return values[0] == 0 && repeats(count, values, 1);
}

PDWG_INLINE void add_varying_hessian(const pdwg_cell *cell, const integrator *work, const double *a,
                                     double *moments)
{
    const pdwg_element *e = cell->element;
    int size = pdwg_local_size(e, cell->side_count);
    for (int entry = 0; entry < e->tensor_size; entry++) {
        double unit[6] = {0};
        unit[entry] = 1;
        pdwg_cell_hessian_along(cell, unit, work->table);
        for (int q = 0; q < work->samples->count; q++)
            work->coefficient[q] = a[q * e->tensor_size + entry];
        add_term(work, work->table, size, e->multiplier_size, moments);
    }
}

PDWG_INLINE void add_drift(const pdwg_cell *cell, const integrator *work, const double *b,
                           double *moments)
{
    const pdwg_element *e = cell->element;
    ptrdiff_t d = e->dimension;
    for (ptrdiff_t axis = 0; axis < d; axis++) {
        for (int q = 0; q < work->samples->count; q++)
            work->coefficient[q] = pdwg_dot(e->dimension, cell->map.matrix[axis], b + q * d);
        add_term(work, cell->tables->first + axis * e->cell_size * e->slope_size, e->cell_size,
                 e->slope_size, moments);
        if (e->continuous)
            continue;
        for (int q = 0; q < work->samples->count; q++)
            work->coefficient[q] = b[q * d + axis];
        pdwg_cell_gradient_lift(cell, (int)axis, work->table);
        add_term(work, work->table, pdwg_local_size(e, cell->side_count), e->multiplier_size,
                 moments);
    }
}

PDWG_VECTORISED void pdwg_cell_constraint(const pdwg_cell *cell, const pdwg_samples *samples,
                                          const double *a, const double *b, const double *c,
                                          double *moments, double *scratch)
{
    const pdwg_element *e = cell->element;
    ptrdiff_t m = e->multiplier_size;
    integrator work = {.samples = samples, .multipliers = e->multiplier_size};
    work.coefficient = pdwg_take(&scratch, samples->count);
    work.weighted = pdwg_take(&scratch, samples->count * m);
    work.mass = pdwg_take(&scratch, e->cell_size * m);
    work.table = scratch;

    if (repeats(samples->count * e->tensor_size, a, e->tensor_size)) {
        pdwg_cell_hessian_along(cell, a, moments);
    } else {
        pdwg_zero(pdwg_local_size(e, cell->side_count) * m, moments);
        add_varying_hessian(cell, &work, a, moments);
    }
    if (!vanishes(samples->count * e->dimension, b))
        add_drift(cell, &work, b, moments);
    if (!vanishes(samples->count, c)) {
        pdwg_copy(samples->count, c, work.coefficient);
        add_term(&work, cell->tables->value, e->cell_size, e->cell_size, moments);
    }
}
