#include "equation/roughness.h"

#include "base/vector.h"

#include <string.h>

/* Between these variances of the size of `a` the weights fade in. Below the first, averaging errs
 * by a quarter of a percent, and the method stays the paper's. */
#define SMOOTH 0.0025
#define ROUGH 0.01

/* The mean square of `scale` times the values, less that of their affine fit. The basis is
 * orthonormal, and starts with the affine functions. */
static double variance(const pdwg_samples *samples, int dimension, const double *values,
                       ptrdiff_t stride, double scale)
{
    double square = 0;
    double modes[4] = {0};
    for (ptrdiff_t q = 0; q < samples->count; q++) {
        double value = values[q * stride] * scale;
        square += samples->weight[q] * value * value;
        for (int i = 0; i <= dimension; i++)
            modes[i] += samples->weight[q] * value * samples->basis[q * samples->stride + i];
    }
    return fmax(0, square - pdwg_dot(4, modes, modes));
}

static bool is_constant(const pdwg_samples *samples, int size, const double *a)
{
    return memcmp(a, a + size, (size_t)(samples->count - 1) * (size_t)size * sizeof *a) == 0;
}

/* The mean of tr a + h |b|, and the share of it that is the drift's. */
static double mean_size(const pdwg_evaluator *evaluator, int item, double *drift)
{
    const pdwg_mesh *mesh = evaluator->batch->space->mesh;
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    pdwg_terms terms = pdwg_evaluator_terms(evaluator, item);
    int d = mesh->dimension;
    double trace = 0;
    *drift = 0;
    for (ptrdiff_t q = 0; q < samples->count; q++) {
        trace += samples->weight[q] * pdwg_tensor_trace(d, terms.a + q * PDWG_TENSOR_SIZE(d));
        for (int i = 0; i < d; i++)
            *drift = PDWG_MAX(*drift, fabs(terms.b[q * d + i]));
    }
    *drift *= mesh->cell_diameter[evaluator->batch->item[item]];
    return trace + *drift;
}

double pdwg_roughness(const pdwg_evaluator *evaluator, int item)
{
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    const double *a = pdwg_evaluator_terms(evaluator, item).a;
    int d = evaluator->batch->points.dimension;
    int size = PDWG_TENSOR_SIZE(d);
    if (is_constant(samples, size, a))
        return 0;
    double drift;
    double scale = 1 / mean_size(evaluator, item, &drift);
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += variance(samples, d, a + i, size, scale) / pdwg_entry_picker(d, i)[i];
    return d * sum; /* a multiple of I has |a|^2 = (tr a)^2 / d */
}

bool pdwg_equilibration(const pdwg_evaluator *evaluator, int item, double *weights)
{
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    const double *a = pdwg_evaluator_terms(evaluator, item).a;
    int d = evaluator->batch->points.dimension;
    /* Weights that follow an iterate would spoil Newton's method. */
    if (evaluator->follows || is_constant(samples, PDWG_TENSOR_SIZE(d), a))
        return false;
    double drift;
    double mean = mean_size(evaluator, item, &drift);
    for (ptrdiff_t q = 0; q < samples->count; q++)
        weights[q] = (pdwg_tensor_trace(d, a + q * PDWG_TENSOR_SIZE(d)) + drift) / mean;
    double power = fmin(1, (variance(samples, d, weights, 1, 1) - SMOOTH) / (ROUGH - SMOOTH));
    if (!(power > 0))
        return false;
    for (int q = 0; q < samples->count; q++)
        weights[q] = pow(weights[q], -power);
    return true;
}

void pdwg_equilibrate(const pdwg_evaluator *evaluator, int item, const double *weights, bool only_f)
{
    pdwg_terms terms = pdwg_evaluator_terms(evaluator, item);
    ptrdiff_t d = evaluator->batch->points.dimension;
    for (ptrdiff_t q = 0; q < evaluator->batch->samples[item].count; q++) {
        terms.f[q] *= weights[q];
        if (only_f)
            continue;
        for (ptrdiff_t i = 0; i < PDWG_TENSOR_SIZE(d); i++)
            terms.a[q * PDWG_TENSOR_SIZE(d) + i] *= weights[q];
        for (ptrdiff_t i = 0; i < d; i++)
            terms.b[q * d + i] *= weights[q];
        terms.c[q] *= weights[q];
        evaluator->column[evaluator->batch->first[item] + q] *= weights[q];
    }
}
