/* The simplex at each corner of a child must keep a share of the measure that it had. Sweeps of
 * Kaczmarz's method restore one such constraint at a time, by the shortest move of its vertices. */
#include "adapt/untangle.h"

/* A corner that falls below the first share is restored to the second. A displacement then passes
 * through thin layers in a number of sweeps that grows like the square of theirs. */
#define SQUASHED 0.25
#define RESTORED 0.5
#define MAX_SWEEPS 2000

typedef struct {
    pdwg_cutter *cutter;
    const double *straight;
    const bool *loose;
    int *latest; /* for each vertex, the sweep that last moved it, counted from 1; or 0 */
    int sweep;
    bool changed;
} untangler;

static int corner_count(int dimension, int vertices)
{
    return vertices == dimension + 1 ? 1 : dimension == 3 && vertices == 5 ? 4 : vertices;
}

/* A corner of a polygon, tetrahedron, pyramid, prism or hexahedron, and its neighbours. */
static void corner_simplex(int dimension, int count, const pdwg_index *vertex, int i,
                           pdwg_index simplex[4])
{
    int ring = dimension == 2 ? count : count <= 5 ? PDWG_MAX(count - 1, 3) : count / 2;
    int base = i - i % ring;
    simplex[0] = vertex[i];
    simplex[1] = vertex[base + (i + 1) % ring];
    simplex[2] = vertex[base + (i + ring - 1) % ring];
    simplex[3] = vertex[count <= 5 ? count - 1 : (i + ring) % count];
}

static void restore(untangler *work, const pdwg_index simplex[4])
{
    int d = work->cutter->coarse->dimension;
    const double *before[4], *now[4];
    for (int i = 0; i < 4; i++) {
        before[i] = work->straight + (int64_t)d * simplex[i];
        now[i] = pdwg_cutter_point(work->cutter, simplex[i]);
    }
    double measure = pdwg_signed_measure(d, before), present = pdwg_signed_measure(d, now);
    double sides = pdwg_distance(d, before[0], before[1]) * pdwg_distance(d, before[0], before[2]);
    if ((d == 2 && fabs(measure) < 1e-8 * sides) /* a hanging node */ ||
        !(present / measure < SQUASHED))
        return;
    /* The measure is affine in each vertex, so a difference gives its gradient. */
    double gradient[4][3] = {{0}}, square = 0, step = sqrt(sides);
    for (int i = 0; i <= d; i++)
        for (int k = 0; k < d && work->loose[simplex[i]]; k++) {
            const double *kept = now[i];
            double x[3] = {kept[0], kept[1], d == 3 ? kept[2] : 0};
            x[k] += step;
            now[i] = x;
            gradient[i][k] = (pdwg_signed_measure(d, now) - present) / step;
            now[i] = kept;
            square += gradient[i][k] * gradient[i][k];
        }
    for (int i = 0; i <= d && square > 0; i++) {
        if (!work->loose[simplex[i]])
            continue;
        for (int k = 0; k < d; k++)
            work->cutter->vertex[(int64_t)d * simplex[i] + k] +=
                (RESTORED * measure - present) / square * gradient[i][k];
        work->latest[simplex[i]] = work->sweep;
        work->changed = true;
    }
}

static void visit_child(untangler *work, pdwg_index child)
{
    const pdwg_cutter *cutter = work->cutter;
    const pdwg_index *vertex = cutter->corner + cutter->offset[child];
    int d = cutter->coarse->dimension, count = cutter->offset[child + 1] - cutter->offset[child];
    bool stirred = false;
    for (int i = 0; i < count; i++)
        stirred |= work->latest[vertex[i]] >= work->sweep - 1;
    for (int i = 0; stirred && i < corner_count(d, count); i++) {
        pdwg_index simplex[4];
        corner_simplex(d, count, vertex, i, simplex);
        restore(work, simplex);
    }
}

pdwg_status pdwg_untangle(pdwg_cutter *cutter, const double *straight, const bool *loose,
                          bool *moved)
{
    untangler work = {.cutter = cutter, .straight = straight, .loose = loose, .changed = true};
    PDWG_ARRAY(&cutter->scratch, work.latest, cutter->vertex_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    for (pdwg_index v = 0; v < cutter->vertex_count; v++)
        work.latest[v] = moved[v];
    for (work.sweep = 2; work.changed && work.sweep < MAX_SWEEPS; work.sweep++) {
        PDWG_TRY(pdwg_progress("untangling", (double)work.sweep / MAX_SWEEPS));
        work.changed = false;
        for (pdwg_index child = 0; child < cutter->cell_count; child++)
            visit_child(&work, child);
    }
    for (pdwg_index v = 0; v < cutter->vertex_count; v++)
        moved[v] = work.latest[v] > 0;
    return PDWG_OK;
}
