/* The levels come from smoothed aggregation on the symmetric part of A, and restriction is the
 * transpose of prolongation. So the levels of the transpose are the transposes of A's. */
#include "amg/amg.h"

#include "amg/aggregation.h"
#include "base/dense.h"
#include "base/simd.h"

#include <math.h>

/* A dense inverse of this order costs about as much to apply as one more level. */
#define DENSE_SIZE 100

/* One level while it is built. Both matrices have ascending rows, and so the same pattern. */
typedef struct {
    pdwg_arena arena;
    pdwg_sparse a, transposed;
    float *diagonal;
} draft;

static float skew_part(const draft *d, int e)
{
    return fabsf(d->a.value[e] - d->transposed.value[e]) / 2;
}

/* Gauss-Seidel diverges where drift outweighs diffusion, as it does on coarse enough levels. Those
 * rows get the artificial diffusion of upwinding. */
static void add_diffusion(const draft *d, float *excess)
{
    const pdwg_sparse *a = &d->a;
    for (int i = 0; i < a->rows; i++) {
        float drift = 0;
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            drift += skew_part(d, e);
            d->diagonal[i] += a->column[e] == i ? a->value[e] : 0;
        }
        excess[i] = drift > d->diagonal[i] && drift > 0 ? 1 - d->diagonal[i] / drift : 0;
    }
    for (int i = 0; i < a->rows; i++) {
        for (int e = a->start[i]; e < a->start[i + 1]; e++) {
            float other = excess[a->column[e]];
            float added = (excess[i] > other ? excess[i] : other) * skew_part(d, e);
            a->value[e] -= added;
            d->transposed.value[e] -= added;
            d->diagonal[i] += added;
        }
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            if (a->column[e] == i)
                a->value[e] = d->transposed.value[e] = d->diagonal[i];
    }
}

static pdwg_status store_level(pdwg_arena *arena, const draft *d, pdwg_amg_level *level)
{
    const pdwg_sparse *a = &d->a;
    ptrdiff_t n = level->size = a->rows;
    PDWG_ARRAY(arena, level->start, 2 * n + 1);
    PDWG_ARRAY(arena, level->column, a->start[n]);
    PDWG_ARRAY(arena, level->value, a->start[n]);
    PDWG_ARRAY(arena, level->inverse_diagonal, 5 * n + 2);
    PDWG_TRY_ARENA(arena);
    level->upper = level->start + n + 1;
    level->residual = level->inverse_diagonal + n;
    level->first_x = level->residual + n;
    level->b = level->first_x + n;
    level->x = level->b + n + 1; /* both have a spare entry */
    for (int i = 0, count = 0; i < n; i++) {
        if (!(d->diagonal[i] > 0))
            return PDWG_FAIL(PDWG_ERROR_SINGULAR, "the coarse matrix is not elliptic");
        level->inverse_diagonal[i] = (pdwg_pair){1, 1} / d->diagonal[i];
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            if (a->column[e] == i) {
                level->upper[i] = count;
            } else {
                level->column[count] = a->column[e];
                level->value[count++] = (pdwg_pair){a->value[e], d->transposed.value[e]};
            }
        level->start[i + 1] = count;
    }
    return PDWG_OK;
}

static pdwg_status invert_level(pdwg_amg *amg, const pdwg_sparse *a)
{
    ptrdiff_t n = a->rows;
    PDWG_ARRAY(&amg->arena, amg->inverse, n * n);
    PDWG_TRY_ARENA(&amg->arena);
    for (int i = 0; i < n; i++)
        for (int e = a->start[i]; e < a->start[i + 1]; e++)
            amg->inverse[i * n + a->column[e]] = a->value[e];
    int pivots[DENSE_SIZE];
    if (!pdwg_invert(a->rows, amg->inverse, pivots))
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "the coarse matrix is singular");
    return PDWG_OK;
}

/* Adds the level of `a`, and leaves the matrix of the next one in `coarse`, if there is one. */
static pdwg_status add_level(pdwg_amg *amg, draft *d, const pdwg_sparse *a, pdwg_sparse *coarse)
{
    pdwg_amg_level *level = &amg->levels[amg->level_count++];
    float *excess;
    *coarse = (pdwg_sparse){0};
    PDWG_ARRAY(&d->arena, d->diagonal, a->rows);
    PDWG_ARRAY(&d->arena, excess, a->rows);
    PDWG_TRY(pdwg_sparse_transpose(&d->arena, a, &d->transposed));
    PDWG_TRY(pdwg_sparse_transpose(&d->arena, &d->transposed, &d->a));
    add_diffusion(d, excess);
    PDWG_TRY(store_level(&amg->arena, d, level));
    if (a->rows <= DENSE_SIZE)
        return invert_level(amg, &d->a);
    if (amg->level_count == PDWG_AMG_LEVELS)
        return PDWG_OK;

    pdwg_sparse symmetric = d->transposed;
    for (int e = 0; e < a->start[a->rows]; e++)
        symmetric.value[e] = (symmetric.value[e] + d->a.value[e]) / 2;
    pdwg_sparse p;
    pdwg_sparse image;
    PDWG_TRY(pdwg_aggregate(&d->arena, &symmetric, d->diagonal, &p));
    PDWG_TRY(pdwg_sparse_transpose(&amg->arena, &p, &level->restriction));
    PDWG_TRY(pdwg_sparse_multiply(&d->arena, &d->a, &p, &image));
    return pdwg_sparse_multiply(&d->arena, &level->restriction, &image, coarse);
}

pdwg_status pdwg_amg_create(pdwg_amg *amg, const pdwg_sparse *a)
{
    *amg = (pdwg_amg){0};
    pdwg_arena above = {0}; /* holds `next` */
    pdwg_sparse next = *a;
    pdwg_status status;
    do {
        draft d = {0};
        pdwg_sparse present = next;
        status = add_level(amg, &d, &present, &next);
        pdwg_arena_free(&above);
        above = d.arena;
    } while (status == PDWG_OK && next.rows > 0);
    pdwg_arena_free(&above);
    return status;
}

PDWG_INLINE pdwg_pair row_times(const pdwg_amg_level *level, int first, int end, const pdwg_pair *x)
{
    pdwg_pair sum = {0};
    for (int e = first; e < end; e++)
        sum += level->value[e] * x[level->column[e]];
    return sum;
}

/* A forward sweep from zero, which leaves a residual that only the upper triangle contributes to.
 */
PDWG_VECTORISED static void descend(const pdwg_amg_level *level, pdwg_pair *coarse)
{
    pdwg_pair *x = level->x;
    for (int i = 0; i < level->size; i++)
        x[i] = (level->b[i] - row_times(level, level->start[i], level->upper[i], x)) *
               level->inverse_diagonal[i];
    for (int i = 0; i < level->size; i++)
        level->residual[i] = -row_times(level, level->upper[i], level->start[i + 1], x);
    const pdwg_sparse *r = &level->restriction;
    for (int i = 0; coarse && i < r->rows; i++) {
        pdwg_pair sum = {0};
        for (int e = r->start[i]; e < r->start[i + 1]; e++)
            sum += r->value[e] * level->residual[r->column[e]];
        coarse[i] = sum;
    }
}

PDWG_INLINE void relax(const pdwg_amg_level *level, int i)
{
    level->x[i] = (level->b[i] - row_times(level, level->start[i], level->start[i + 1], level->x)) *
                  level->inverse_diagonal[i];
}

/* The second sweep costs less than the iterations that it saves in 2D. */
PDWG_VECTORISED static void ascend(const pdwg_amg_level *level, const pdwg_pair *coarse)
{
    pdwg_pair *x = level->x;
    const pdwg_sparse *r = &level->restriction;
    for (int i = 0; coarse && i < r->rows; i++)
        for (int e = r->start[i]; e < r->start[i + 1]; e++)
            x[r->column[e]] += r->value[e] * coarse[i];
    for (int i = level->size - 1; i >= 0; i--)
        relax(level, i);
    for (int i = 0; i < level->size; i++)
        relax(level, i);
}

static void solve_densely(const double *inverse, const pdwg_amg_level *level)
{
    ptrdiff_t n = level->size;
    for (ptrdiff_t i = 0; i < n; i++) {
        double sum[2] = {0};
        for (ptrdiff_t j = 0; j < n; j++) {
            sum[0] += inverse[i * n + j] * level->b[j][0];
            sum[1] += inverse[j * n + i] * level->b[j][1];
        }
        level->x[i] = (pdwg_pair){(float)sum[0], (float)sum[1]};
    }
}

/* A level is visited twice (a W-cycle) if it has under this share of the entries of the one above.
 */
#define CHEAP_LEVEL 0.4

static void cycle(const pdwg_amg *amg, int depth) /* NOLINT(misc-no-recursion) */
{
    const pdwg_amg_level *level = &amg->levels[depth];
    if (depth + 1 == amg->level_count) {
        if (amg->inverse) {
            solve_densely(amg->inverse, level);
        } else {
            descend(level, NULL);
            ascend(level, NULL);
        }
        return;
    }
    const pdwg_amg_level *next = level + 1;
    descend(level, next->b);
    cycle(amg, depth + 1);
    if (depth + 2 < amg->level_count &&
        next->start[next->size] < CHEAP_LEVEL * level->start[level->size]) {
        for (int i = 0; i < next->size; i++) {
            next->first_x[i] = next->x[i];
            next->b[i] -= next->x[i] / next->inverse_diagonal[i] +
                          row_times(next, next->start[i], next->start[i + 1], next->x);
        }
        cycle(amg, depth + 1);
        for (int i = 0; i < next->size; i++)
            next->x[i] += next->first_x[i];
    }
    ascend(level, next->x);
}

void pdwg_amg_cycle(const pdwg_amg *amg)
{
    cycle(amg, 0);
}
