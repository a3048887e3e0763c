#include "solver/anderson.h"

#include "base/dense.h"
#include "base/simd.h"

#include <math.h>

PDWG_VECTORISED static double inner_product(const pdwg_anderson *history, const double *x,
                                            const double *y)
{
    const pdwg_system *system = history->system;
    double inverse = 1 / history->scale;
    double sum = 0;
    for (int64_t i = 0; i < system->size; i++) {
        double weight = system->unit[i] * inverse;
        sum += (weight * x[i]) * (weight * y[i]);
    }
    pdwg_comm_sum(system->comm, 1, &sum);
    return sum;
}

PDWG_VECTORISED static void add(int64_t size, double alpha, const double *x, double *y)
{
    for (int64_t i = 0; i < size; i++)
        y[i] += alpha * x[i];
}

static pdwg_status allocate_pair(pdwg_anderson *history, double **first, double **second)
{
    if (!*first) {
        PDWG_ARRAY(&history->arena, *first, history->system->size);
        PDWG_ARRAY(&history->arena, *second, history->system->size);
    }
    return pdwg_agree_arena(history->system, &history->arena);
}

static pdwg_status remember_change(pdwg_anderson *history, const double *z)
{
    int64_t size = history->system->size;
    int count = history->count %= PDWG_ANDERSON_DEPTH; /* a full history starts afresh */
    PDWG_TRY(allocate_pair(history, &history->z_change[count], &history->x_change[count]));
    double *dz = history->z_change[count];
    double *dx = history->x_change[count];
    for (int64_t i = 0; i < size; i++) {
        dz[i] = z[i] - history->last_z[i];
        dx[i] = history->last_step[i] + dz[i];
    }
    double before = inner_product(history, dz, dz);
    for (int j = 0; j < count; j++) {
        double overlap = inner_product(history, history->z_change[j], dz);
        add(size, -overlap, history->z_change[j], dz);
        add(size, -overlap, history->x_change[j], dx);
    }
    double after = inner_product(history, dz, dz);
    if (!(after > 1e-16 * before)) /* nothing new but round-off */
        return PDWG_OK;
    for (int64_t i = 0; i < size; i++) {
        dz[i] *= 1 / sqrt(after);
        dx[i] *= 1 / sqrt(after);
    }
    history->count++;
    return PDWG_OK;
}

pdwg_status pdwg_anderson_improve(pdwg_anderson *history, double *z)
{
    int64_t size = history->system->size;
    PDWG_TRY(history->primed ? remember_change(history, z)
                             : allocate_pair(history, &history->last_z, &history->last_step));
    history->primed = true;
    pdwg_copy(size, z, history->last_z);
    for (int j = 0; j < history->count; j++)
        add(size, -inner_product(history, history->z_change[j], history->last_z),
            history->x_change[j], z);
    pdwg_copy(size, z, history->last_step);
    return PDWG_OK;
}
