#include "system/dissection.h"

#include "base/simd.h"
#include "base/vector.h"
#include "mesh/periodic.h"

#include <string.h>

enum {
    MAX_DIRECTIONS = 9,
    LEVELS = 64,  /* the cuts tried along each direction */
    SAMPLES = 48, /* the cells that decide where those lie */
    IMBALANCE = 4 /* each half has at least 1/4 of the cells */
};

/* The axes and the diagonals of their planes. The first four serve in 2D. */
static const double directions[MAX_DIRECTIONS][3] = {{1, 0, 0},  {0, 1, 0}, {1, -1, 0},
                                                     {1, 1, 0},  {0, 0, 1}, {1, 0, -1},
                                                     {0, 1, -1}, {1, 0, 1}, {0, 1, 1}};

/* Cutting by the lowest vertex, not by the centroid, leaves a seam without teeth. */
static void measure_heights(const pdwg_mesh *mesh, pdwg_index cell, int count, double *height)
{
    for (int k = 0; k < count; k++)
        height[k] = INFINITY;
    for (pdwg_index v = mesh->cell_vertex_start[cell]; v < mesh->cell_vertex_start[cell + 1]; v++) {
        const double *x = pdwg_vertex_at(mesh, mesh->cell_vertex[v]);
        double z = mesh->dimension == 3 ? x[2] : 0;
        for (int k = 0; k < count; k++) {
            double along = directions[k][0] * x[0] + directions[k][1] * x[1] + directions[k][2] * z;
            height[k] = PDWG_MIN(height[k], along);
        }
    }
}

pdwg_status pdwg_graph_create(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_graph *graph)
{
    int64_t count = mesh->dimension == 2 ? 4 : MAX_DIRECTIONS;
    *graph = (pdwg_graph){.directions = (int)count, .whole.cell_count = mesh->cell_count};
    PDWG_ARRAY(arena, graph->height, mesh->cell_count * count);
    PDWG_ARRAY(arena, graph->level, mesh->cell_count * count);
    PDWG_ARRAY(arena, graph->whole.cells, mesh->cell_count);
    PDWG_ARRAY(arena, graph->whole.links, mesh->face_count);
    PDWG_TRY_ARENA(arena);
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        graph->whole.cells[cell] = cell;
        measure_heights(mesh, cell, graph->directions, graph->height + cell * count);
    }
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        pdwg_index cell = mesh->face_cell[2 * (int64_t)face];
        pdwg_index link[2] = {cell, pdwg_periodic_neighbour(mesh, cell, face)};
        if (link[1] >= 0 && !pdwg_face_follows(mesh, face))
            memcpy(graph->whole.links[graph->whole.link_count++], link, sizeof link);
    }
    return PDWG_OK;
}

/* Cells up to `level` along `direction` go left. */
typedef struct {
    int direction, level;
} cut;

static void insert_sorted(double *sorted, int count, double value)
{
    for (; count > 0 && sorted[count - 1] > value; count--)
        sorted[count] = sorted[count - 1];
    sorted[count] = value;
}

/* The span of heights in which to look for a cut: in a large part the middle of a sample, so that
 * the levels are fine where a graded mesh has its cells. */
PDWG_INLINE void find_span(int count, const pdwg_graph *graph, const pdwg_part *part, double *low,
                           double *high)
{
    for (int k = 0; k < count; k++) {
        low[k] = INFINITY;
        high[k] = -INFINITY;
    }
    for (pdwg_index i = 0; part->cell_count <= 4 * LEVELS && i < part->cell_count; i++)
        for (int k = 0; k < count; k++) {
            double height = graph->height[(int64_t)part->cells[i] * count + k];
            low[k] = PDWG_MIN(low[k], height);
            high[k] = PDWG_MAX(high[k], height);
        }
    for (int k = 0; part->cell_count > 4 * LEVELS && k < count; k++) {
        double sorted[SAMPLES];
        for (int s = 0; s < SAMPLES; s++) {
            double place = (s + fmod(s * s * 0.618033988749895, 1)) / SAMPLES; /* never periodic */
            int64_t cell = part->cells[(pdwg_index)(place * part->cell_count)];
            insert_sorted(sorted, s, graph->height[cell * count + k]);
        }
        low[k] = sorted[SAMPLES / 5];
        high[k] = sorted[SAMPLES - 1 - SAMPLES / 5];
    }
}

typedef struct {
    int levels;
    pdwg_index cells[LEVELS][MAX_DIRECTIONS]; /* at each level */
    pdwg_index opened[LEVELS]
                     [MAX_DIRECTIONS]; /* links that start at each level, less those that end */
} census;

PDWG_INLINE void take_census(int count, const pdwg_graph *graph, const pdwg_part *part,
                             census *found)
{
    double low[MAX_DIRECTIONS];
    double scale[MAX_DIRECTIONS];
    int levels = found->levels = PDWG_MIN(LEVELS, part->cell_count / 2 + 4);
    find_span(count, graph, part, low, scale);
    for (int k = 0; k < count; k++)
        scale[k] = scale[k] > low[k] ? (levels - 1) / (scale[k] - low[k]) : 0;
    memset(found->cells, 0, (size_t)levels * sizeof *found->cells);
    memset(found->opened, 0, (size_t)levels * sizeof *found->opened);

    for (pdwg_index i = 0; i < part->cell_count; i++) {
        int64_t at = (int64_t)part->cells[i] * count;
        for (int k = 0; k < count; k++) {
            /* An odd offset keeps the rows of a regular grid away from the edges of the levels. */
            double place = (graph->height[at + k] - low[k]) * scale[k] + 0.4142;
            place = PDWG_MAX(place, 0);
            int level = (int)PDWG_MIN(place, levels - 1);
            graph->level[at + k] = (unsigned char)level;
            found->cells[level][k]++;
        }
    }
    for (pdwg_index i = 0; i < part->link_count; i++) {
        const unsigned char *a = graph->level + (int64_t)part->links[i][0] * count;
        const unsigned char *b = graph->level + (int64_t)part->links[i][1] * count;
        for (int k = 0; k < count; k++) {
            int change = (a[k] < b[k]) - (a[k] > b[k]);
            found->opened[a[k]][k] += change;
            found->opened[b[k]][k] -= change;
        }
    }
}

/* The balanced cut with the fewest links for the size of its halves; direction -1 if there is none.
 */
PDWG_INLINE cut best_cut_of(int count, const pdwg_graph *graph, const pdwg_part *part)
{
    census found;
    take_census(count, graph, part, &found);
    cut best = {-1, 0};
    double best_cost = INFINITY;
    for (int k = 0; k < count; k++) {
        int64_t left = 0;
        int64_t crossed = 0;
        for (int level = 0; level < found.levels; level++) {
            left += found.cells[level][k];
            crossed += found.opened[level][k];
            int64_t right = part->cell_count - left;
            if (IMBALANCE * PDWG_MIN(left, right) < part->cell_count)
                continue;
            double cost = ((double)crossed + 0.5) / (double)(left * right);
            if (cost < best_cost) {
                best_cost = cost;
                best = (cut){k, level};
            }
        }
    }
    return best;
}

PDWG_VECTORISED static cut best_cut(const pdwg_graph *graph, const pdwg_part *part)
{
    return graph->directions == 4 ? best_cut_of(4, graph, part)
                                  : best_cut_of(MAX_DIRECTIONS, graph, part);
}

static bool goes_left(const pdwg_graph *graph, cut where, pdwg_index cell)
{
    return graph->level[(int64_t)cell * graph->directions + where.direction] <= where.level;
}

/* Moves the links with both ends on the given side to the front, and returns their number. */
static pdwg_index keep_links(const pdwg_graph *graph, cut where, bool left, pdwg_index (*links)[2],
                             pdwg_index count)
{
    pdwg_index kept = 0;
    for (pdwg_index i = 0; i < count; i++) {
        pdwg_index link[2] = {links[i][0], links[i][1]};
        memmove(links[i], links[kept], sizeof link);
        memcpy(links[kept], link, sizeof link);
        kept += goes_left(graph, where, link[0]) + goes_left(graph, where, link[1]) == 2 * left;
    }
    return kept;
}

static void bisect(const pdwg_graph *graph, const pdwg_part *part, pdwg_part *left,
                   pdwg_part *right)
{
    cut where = best_cut(graph, part);
    if (where.direction < 0) { /* most cells share their lowest vertex, so halve the list */
        where = (cut){0, 0};
        for (pdwg_index i = 0; i < part->cell_count; i++)
            graph->level[(int64_t)part->cells[i] * graph->directions] = i >= part->cell_count / 2;
    }
    *left = (pdwg_part){part->cells, part->links, 0, 0};
    for (pdwg_index i = 0; i < part->cell_count; i++) {
        pdwg_index cell = part->cells[i];
        part->cells[i] = part->cells[left->cell_count];
        part->cells[left->cell_count] = cell;
        left->cell_count += goes_left(graph, where, cell);
    }
    left->link_count = keep_links(graph, where, true, part->links, part->link_count);
    *right = (pdwg_part){part->cells + left->cell_count, part->links + left->link_count,
                         part->cell_count - left->cell_count, 0};
    right->link_count =
        keep_links(graph, where, false, right->links, part->link_count - left->link_count);
}

/* Appends a subtree to the `count` branches so far. Balance bounds the depth by log n. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static int grow(const pdwg_graph *graph, pdwg_part part, pdwg_index leaf_cells, pdwg_branch *tree,
                int count)
{
    int left = -1;
    if (part.cell_count > leaf_cells) {
        pdwg_part halves[2];
        bisect(graph, &part, &halves[0], &halves[1]);
        left = grow(graph, halves[0], leaf_cells, tree, count) - 1;
        count = grow(graph, halves[1], leaf_cells, tree, left + 1);
        tree[left].parent = tree[count - 1].parent = count;
    }
    tree[count] = (pdwg_branch){part, -1, left};
    return count + 1;
}

int64_t pdwg_tree_capacity(pdwg_index cells, pdwg_index leaf_cells)
{
    return 2 * (int64_t)(cells / (leaf_cells / IMBALANCE + 1) + 1);
}

int pdwg_dissect(const pdwg_graph *graph, pdwg_part part, pdwg_index leaf_cells, pdwg_branch *tree)
{
    return grow(graph, part, leaf_cells, tree, 0);
}
