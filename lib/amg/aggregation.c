#include "amg/aggregation.h"

#include <math.h>
#include <stdlib.h>

/* A coupling is strong above this share of the diagonal. A vertex of a grid of tetrahedra has up to
 * 14 neighbours, so it must stay well below 1/14. */
#define STRONG 0.04F

/* The damping of the step that smooths the prolongation: 4/3 over the largest eigenvalue, 1.9. */
#define SMOOTHING 0.7F

typedef struct {
    const pdwg_sparse *a;
    const float *diagonal;
    int *group; /* 1 + the aggregate of each unknown, or 0; negated while it is only a guest */
    int count;
} grouping;

static bool is_strong(const grouping *g, int i, int e)
{
    int j = g->a->column[e];
    float value = g->a->value[e];
    return j != i && value < 0 &&
           (value / g->diagonal[i]) * (value / g->diagonal[j]) > STRONG * STRONG;
}

/* Makes an aggregate of i and its strong neighbours, if it has some and none of them is taken. */
static void found_aggregate(grouping *g, int i)
{
    const pdwg_sparse *a = g->a;
    bool coupled = false;
    for (int e = a->start[i]; e < a->start[i + 1]; e++)
        if (is_strong(g, i, e)) {
            if (g->group[a->column[e]])
                return;
            coupled = true;
        }
    if (!coupled)
        return;
    g->group[i] = ++g->count;
    for (int e = a->start[i]; e < a->start[i + 1]; e++)
        if (is_strong(g, i, e))
            g->group[a->column[e]] = g->count;
}

static void join_nearest(grouping *g, int i)
{
    const pdwg_sparse *a = g->a;
    float strongest = 0;
    for (int e = a->start[i]; e < a->start[i + 1]; e++)
        if (a->value[e] < strongest && g->group[a->column[e]] > 0 && is_strong(g, i, e)) {
            strongest = a->value[e];
            g->group[i] = -g->group[a->column[e]];
        }
}

/* One step of Jacobi's method on the aggregates' indicator functions. Weak couplings move to the
 * diagonal, which keeps constants and lets the supports grow only where errors are smooth. */
static void smooth_row(const grouping *g, int i, pdwg_sparse *p, int *seen)
{
    const pdwg_sparse *a = g->a;
    float sum = 0;
    float pull = 0;
    for (int e = a->start[i]; e < a->start[i + 1]; e++) {
        sum += a->value[e];
        pull -= is_strong(g, i, e) ? a->value[e] : 0;
    }
    p->start[i + 1] = p->start[i];
    if (!g->group[i])
        return;
    p->value[pdwg_sparse_entry(p, i, abs(g->group[i]) - 1, seen)] = 1 - SMOOTHING;
    float weight = SMOOTHING / (pull + fmaxf(sum, 0));
    for (int e = a->start[i]; e < a->start[i + 1]; e++)
        if (is_strong(g, i, e) && g->group[a->column[e]])
            p->value[pdwg_sparse_entry(p, i, abs(g->group[a->column[e]]) - 1, seen)] -=
                weight * a->value[e];
}

pdwg_status pdwg_aggregate(pdwg_arena *arena, const pdwg_sparse *a, const float *diagonal,
                           pdwg_sparse *p)
{
    grouping g = {.a = a, .diagonal = diagonal};
    int *seen;
    PDWG_ARRAY(arena, g.group, a->rows);
    PDWG_ARRAY(arena, seen, a->rows);
    PDWG_TRY_ARENA(arena);
    for (int i = 0; i < a->rows; i++)
        if (!g.group[i])
            found_aggregate(&g, i);
    for (int i = 0; i < a->rows; i++)
        if (!g.group[i])
            join_nearest(&g, i);
    PDWG_TRY(pdwg_sparse_create(arena, a->rows, g.count, a->start[a->rows], p));
    for (int i = 0; i < a->rows; i++)
        smooth_row(&g, i, p, seen);
    return PDWG_OK;
}
