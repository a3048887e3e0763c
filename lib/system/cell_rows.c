/* The equation's rows on one cell. */
#include "system/assembly.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"

PDWG_INLINE double largest(int count, const double *values)
{
    double most = 0;
    for (int i = 0; i < count; i++)
        most = PDWG_MAX(most, fabs(values[i]));
    return most;
}

PDWG_INLINE void measure_diffusion(const pdwg_element *e, const pdwg_samples *samples,
                                   const double *a, pdwg_cell_sizes *sizes)
{
    double mean[6];
    pdwg_combine(samples->count, e->tensor_size, a, samples->weight, mean);
    sizes->a = pdwg_tensor_trace(e->dimension, mean);
    pdwg_combine(1, e->tensor_size, mean, &(double){sizes->a > 0 ? 1 / sizes->a : 0}, mean);
    sizes->typical_a = sizes->a * pdwg_tensor_dot(e->dimension, mean, mean);
}

/* Where -c h^2 outweighs a, as in a small step in time, the exact constraint leaves u no freedom to
 * damp its jumps, and errors grow from step to step. So there the equation holds only in the sense
 * of least squares, with this compliance. `ratio` is -c h^2 / a.
 *
 * Up to k^2 the cell resolves the equation's own length, and the method is the paper's. The factors
 * are from tests/bench/stability.c, where a quarter of the discontinuous element's is too little.
 * Its jumps grow faster on a thin cell, where the stabiliser does not. `aspect` is |dT| h / |T|,
 * which is about 10 for a right triangle. `drift` is the share of h |b| in what stands for a: that
 * is stable with far less, and more would only smear a travelling wave. */
static double softening(const pdwg_element *e, double ratio, double aspect, double drift)
{
    double resolved = e->degree * e->degree;
    double factor = e->continuous ? 1 : 3 * resolved * fmax(1, aspect / 10) * fmax(1, aspect / 24);
    return ((1 - drift) * factor + 0.2 * drift) * fmax(0, ratio - resolved);
}

/* Beside an inner layer of a strong drift, the exact constraint makes ripples that reach far. A
 * trace of compliance damps them, and halves the solver's iterations. In
 * tests/bench/hard_problems.c it gave fewer wrong runs than none, or than ten times as much, which
 * smears the layer. */
static double drift_softening(double peclet)
{
    return peclet > 10 ? 1e-6 * pow(1 - 10 / peclet, 2) : 0;
}

/* Sets the scale of the rows, and returns their compliance, which that scale keeps below 1. */
static double scale_rows(const pdwg_cell *cell, double mean_c, bool has_layers,
                         pdwg_cell_sizes *sizes)
{
    double h = cell->diameter;
    double surface = 0;
    for (int s = 0; s < cell->side_count; s++)
        surface += cell->sides[s].measure;
    /* Without this the rows of a thin cell would outweigh its stabiliser by its aspect ratio. */
    double thinness = fmin(1, 24 * cell->measure / (surface * h));
    double reaction = -mean_c * (h * thinness) * (h * thinness);
    double size = fmax(sizes->a + h * sizes->b, 1e-6 * reaction); /* or round-off would hide S */
    double compliance =
        softening(cell->element, reaction / size, surface * h / cell->measure, h * sizes->b / size);
    if (has_layers)
        compliance += drift_softening(h * sizes->b / sizes->a);
    sizes->row_scale = sqrt(cell->measure * thinness) /
                       (compliance > 0 ? size * sqrt(1 + compliance) : size + h * h * sizes->c);
    return compliance / (1 + compliance);
}

/* The mean of the c that calls for softening. Newton's method does not converge if that comes and
 * goes with the iterate. So of an operator's own c, only one that is as even as 1 / dt counts. */
static double steady_reaction(const pdwg_evaluator *evaluator, int item, double largest_c)
{
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    const pdwg_coefficients *coefficients = evaluator->coefficients;
    double mean =
        pdwg_dot(samples->count, samples->weight, pdwg_evaluator_terms(evaluator, item).c);
    if (!coefficients->nonlinear.linearise ||
        (!evaluator->has_obstacle && -mean > 0.99 * largest_c))
        return mean;
    return -coefficients->inverse_step *
           pdwg_dot(samples->count, samples->weight,
                    evaluator->column + evaluator->batch->first[item]);
}

static void project_scaled(const pdwg_samples *samples, const double *values, int count,
                           double scale, double *modes)
{
    pdwg_project_samples(samples, 1, values, count, modes);
    for (int i = 0; i < count; i++)
        modes[i] *= scale;
}

/* See system/cell.h. */
static bool is_uniform(const pdwg_element *e, int points, const double *a,
                       const pdwg_cell_sizes *sizes)
{
    return sizes->b == 0 && sizes->c == 0 && a[0] > 1e-8 * sizes->a &&
           memcmp(a, a + e->tensor_size, (size_t)(points - 1) * e->tensor_size * sizeof *a) == 0;
}

PDWG_INLINE void store_moments(const pdwg_evaluator *evaluator, int item, double scale,
                               const pdwg_subdomain_cell *cell)
{
    const pdwg_workspace *workspace = &evaluator->workspace;
    pdwg_terms terms = pdwg_evaluator_terms(evaluator, item);
    ptrdiff_t m = workspace->cell.element->multiplier_size;
    pdwg_zero(workspace->cell.element->tensor_size, cell->tensor);
    pdwg_cell_constraint(&workspace->cell, &evaluator->batch->samples[item], terms.a, terms.b,
                         terms.c, workspace->moments, evaluator->scratch);
    if (cell->rows == m) {
        pdwg_combine(1, cell->size * cell->rows, workspace->moments, &scale, cell->moments);
        return;
    }
    pdwg_zero((ptrdiff_t)cell->size * cell->rows, cell->moments);
    for (ptrdiff_t j = 0; j < cell->size; j++)
        pdwg_combine(1, (int)m, workspace->moments + j * m, &scale, cell->moments + j * cell->rows);
}

PDWG_VECTORISED void pdwg_build_cell_rows(const pdwg_system *system,
                                          const pdwg_subdomain *subdomain, int c,
                                          const pdwg_evaluator *evaluator, int item)
{
    const pdwg_workspace *workspace = &evaluator->workspace;
    const pdwg_element *e = subdomain->element;
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    pdwg_terms terms = pdwg_evaluator_terms(evaluator, item);
    pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, system->version);
    pdwg_cell_sizes *sizes = &subdomain->sizes[c];
    measure_diffusion(e, samples, terms.a, sizes);
    sizes->b = largest(samples->count * e->dimension, terms.b);
    sizes->c = largest(samples->count, terms.c);
    double compliance = scale_rows(&workspace->cell, steady_reaction(evaluator, item, sizes->c),
                                   system->boundary.has_layers && !evaluator->follows, sizes);
    sizes->row_scale *= pdwg_corner_factor(system, workspace->index);
    if (system->keeps_softening)
        compliance = sizes->softness * sizes->row_scale * sizes->row_scale;
    else
        sizes->softness = compliance / sizes->row_scale / sizes->row_scale;

    ptrdiff_t m = e->multiplier_size;
    if (cell.simplex && cell.rows == m && is_uniform(e, samples->count, terms.a, sizes))
        pdwg_combine(1, e->tensor_size, terms.a, &sizes->row_scale, cell.tensor);
    else
        store_moments(evaluator, item, sizes->row_scale, &cell);
    for (int i = 0; i < cell.rows; i++)
        cell.compliance[i] = i < m ? compliance : 1;
    if (system->column)
        project_scaled(samples, evaluator->column + evaluator->batch->first[item], (int)m,
                       sizes->row_scale, system->column + subdomain->offset + cell.multipliers);
}

void pdwg_build_cell_load(const pdwg_system *system, const pdwg_subdomain *subdomain, int c,
                          const pdwg_evaluator *evaluator, int item)
{
    int m = subdomain->element->multiplier_size;
    pdwg_cell_sizes *sizes = &subdomain->sizes[c];
    double *load =
        system->data + subdomain->offset + pdwg_cell_of(subdomain, c, system->version).multipliers;
    project_scaled(&evaluator->batch->samples[item], pdwg_evaluator_terms(evaluator, item).f, m,
                   sizes->row_scale, load);
    sizes->f = largest(m, load) / sizes->row_scale;
}
