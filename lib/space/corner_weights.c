/* Weighs each cell by its nearest corner, which a tree of balls finds. */
#include "space/corners.h"

#include "base/dense.h"
#include "mesh/geometry.h"

#include <stdlib.h>

/* A run of corners splits at its middle one, which keeps the ball round the whole run. */
typedef struct {
    pdwg_corner corner;
    double key; /* for sorting */
    double centre[3], radius;
    double longest_reach, least_radius; /* of the corners in the run */
} node;

typedef struct {
    pdwg_index first, end;
} run;

#define MAX_DEPTH 64

static pdwg_index middle_of(run r)
{
    return r.first + (r.end - r.first) / 2;
}

static int compare_keys(const void *first, const void *second)
{
    double x = ((const node *)first)->key;
    double y = ((const node *)second)->key;
    return (x > y) - (x < y);
}

/* Sorts a run along the longest side of its box, and sets its ball. */
static void split(node *nodes, run r)
{
    double low[3] = {INFINITY, INFINITY, INFINITY};
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    double reach = 0;
    double radius = INFINITY;
    for (const node *n = nodes + r.first; n < nodes + r.end; n++) {
        reach = fmax(reach, n->corner.reach);
        radius = fmin(radius, n->corner.radius);
        for (int i = 0; i < 3; i++) {
            low[i] = fmin(low[i], fmin(n->corner.end[0][i], n->corner.end[1][i]));
            high[i] = fmax(high[i], fmax(n->corner.end[0][i], n->corner.end[1][i]));
        }
    }
    int axis = 0;
    for (int i = 1; i < 3; i++)
        if (high[i] - low[i] > high[axis] - low[axis])
            axis = i;
    for (node *n = nodes + r.first; n < nodes + r.end; n++)
        n->key = n->corner.end[0][axis] + n->corner.end[1][axis];
    qsort(nodes + r.first, (size_t)(r.end - r.first), sizeof *nodes, compare_keys);

    node *middle = &nodes[middle_of(r)];
    for (int i = 0; i < 3; i++)
        middle->centre[i] = (low[i] + high[i]) / 2;
    middle->radius = pdwg_distance(3, low, high) / 2;
    middle->longest_reach = reach;
    middle->least_radius = radius;
}

/* Pushes those halves of a run that are not empty, and returns the new depth of the stack. */
static int push_halves(run *stack, int depth, run r)
{
    if (middle_of(r) > r.first)
        stack[depth++] = (run){r.first, middle_of(r)};
    if (middle_of(r) + 1 < r.end)
        stack[depth++] = (run){middle_of(r) + 1, r.end};
    return depth;
}

static void build_tree(node *nodes, pdwg_index count)
{
    run stack[MAX_DEPTH] = {{0, count}};
    for (int depth = 1; depth > 0;) {
        run r = stack[--depth];
        split(nodes, r);
        depth = push_halves(stack, depth, r);
    }
}

static double ratio_to(const pdwg_corner *corner, const double x[3], double h)
{
    double along[3];
    double offset[3];
    pdwg_subtract(3, corner->end[1], corner->end[0], along);
    pdwg_subtract(3, x, corner->end[0], offset);
    double square = pdwg_dot(3, along, along);
    double t = square > 0 ? fmin(1, fmax(0, pdwg_dot(3, offset, along) / square)) : 0;
    for (int i = 0; i < 3; i++)
        offset[i] -= t * along[i];
    return (sqrt(pdwg_dot(3, offset, offset)) + h + corner->radius) / corner->reach;
}

/* The weight before its power. `nearest` carries the corner over from the last cell, as a first
 * guess. */
static double least_ratio(const node *nodes, pdwg_index count, const double x[3], double h,
                          pdwg_index *nearest)
{
    double least = fmin(1, ratio_to(&nodes[*nearest].corner, x, h));
    run stack[MAX_DEPTH] = {{0, count}};
    for (int depth = 1; depth > 0;) {
        run r = stack[--depth];
        const node *n = &nodes[middle_of(r)];
        double gap = fmax(0, pdwg_distance(3, x, n->centre) - n->radius);
        if (gap + h + n->least_radius >= least * n->longest_reach)
            continue;
        double ratio = ratio_to(&n->corner, x, h);
        if (ratio < least) {
            least = ratio;
            *nearest = middle_of(r);
        }
        depth = push_halves(stack, depth, r);
    }
    return least;
}

static pdwg_status create_ones(pdwg_arena *arena, pdwg_index count, double **ones)
{
    if (!PDWG_ARRAY(arena, *ones, count))
        return PDWG_ERROR_MEMORY;
    for (pdwg_index i = 0; i < count; i++)
        (*ones)[i] = 1;
    return PDWG_OK;
}

/* For corners of one power. */
static pdwg_status weigh_by(pdwg_arena *arena, const pdwg_mesh *mesh, node *nodes, pdwg_index count,
                            double **weights)
{
    build_tree(nodes, count);
    for (pdwg_index cell = 0, nearest = 0; cell < mesh->cell_count; cell++) {
        double x[3] = {0};
        pdwg_copy(mesh->dimension, mesh->cell_centroid + (int64_t)cell * mesh->dimension, x);
        double ratio = least_ratio(nodes, count, x, mesh->cell_diameter[cell], &nearest);
        if (ratio == 1)
            continue;
        if (!*weights)
            PDWG_TRY(create_ones(arena, mesh->cell_count, weights));
        (*weights)[cell] = fmin((*weights)[cell], pow(ratio, nodes->corner.power));
    }
    return PDWG_OK;
}

pdwg_status pdwg_weigh_cells(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_corners corners,
                             double **weights)
{
    if (corners.count == 0)
        return PDWG_OK;
    node *nodes = pdwg_allocate(corners.count, sizeof *nodes);
    if (!nodes)
        return PDWG_ERROR_MEMORY;
    /* Each power gets its own tree, and so do the rounded corners, whose bounds are far apart. */
    for (pdwg_index i = 0; i < corners.count; i++) {
        nodes[i].corner = corners.items[i];
        nodes[i].key =
            corners.items[i].radius > 0 ? -corners.items[i].power : corners.items[i].power;
    }
    qsort(nodes, (size_t)corners.count, sizeof *nodes, compare_keys);
    pdwg_status status = PDWG_OK;
    for (pdwg_index first = 0, end = 0; first < corners.count && status == PDWG_OK; first = end) {
        while (end < corners.count && nodes[end].key == nodes[first].key)
            end++;
        status = weigh_by(arena, mesh, nodes + first, end - first, weights);
    }
    pdwg_free(nodes);
    return status;
}

pdwg_status pdwg_corner_weights(pdwg_arena *arena, const pdwg_space *space, const bool *dirichlet,
                                double **weights)
{
    pdwg_arena scratch = {0};
    pdwg_corners corners;
    *weights = NULL;
    pdwg_status status = pdwg_find_singular_corners(&scratch, space->mesh, dirichlet, &corners);
    if (status == PDWG_OK)
        status = pdwg_weigh_cells(arena, space->mesh, corners, weights);
    pdwg_arena_free(&scratch);
    return status;
}
