#include "adapt/edge_order.h"

#include "base/disjoint_sets.h"
#include "mesh/periodic.h"

#include <stdlib.h>

static int64_t number_of(pdwg_index a, pdwg_index b)
{
    return (int64_t)PDWG_MIN(a, b) << 32 | PDWG_MAX(a, b);
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Where an edge stands among the periodic ones, or -1. */
static pdwg_index find_edge(const pdwg_edge_order *order, int64_t number)
{
    if (order->count == 0)
        return -1;
    const int64_t *found =
        bsearch(&number, order->numbers, (size_t)order->count, sizeof number, compare_numbers);
    return found ? (pdwg_index)(found - order->numbers) : -1;
}

static pdwg_status list_edges(pdwg_arena *arena, pdwg_edge_order *order)
{
    const pdwg_mesh *mesh = order->mesh;
    int64_t listed = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        listed += mesh->twin[face] >= 0 ? 3 : 0;
    PDWG_ARRAY(arena, order->numbers, listed);
    PDWG_ARRAY(arena, order->leader, listed);
    PDWG_TRY_ARENA(arena);
    int64_t *next = order->numbers;
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        const pdwg_index *v = pdwg_face_vertices(mesh, face);
        for (int i = 0; i < 3 && mesh->twin[face] >= 0; i++)
            *next++ = number_of(v[i], v[(i + 1) % 3]);
    }
    qsort(order->numbers, (size_t)listed, sizeof *order->numbers, compare_numbers);
    for (int64_t i = 0; i < listed; i++)
        if (i == 0 || order->numbers[i] != order->numbers[order->count - 1]) {
            order->leader[order->count] = order->count;
            order->numbers[order->count++] = order->numbers[i];
        }
    return PDWG_OK;
}

pdwg_status pdwg_edge_order_create(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_edge_order *order)
{
    *order = (pdwg_edge_order){.mesh = mesh};
    if (!mesh->twin || mesh->dimension == 2) /* an edge has only one way to be halved */
        return PDWG_OK;
    PDWG_TRY(list_edges(arena, order));
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        if (!pdwg_face_follows(mesh, face))
            continue;
        const pdwg_index *v = pdwg_face_vertices(mesh, face);
        pdwg_index w[3];
        for (int i = 0; i < 3; i++)
            w[i] = pdwg_twin_vertex(mesh, face, v[i]);
        for (int i = 0; i < 3; i++)
            pdwg_unite_sets(order->leader, find_edge(order, number_of(v[i], v[(i + 1) % 3])),
                            find_edge(order, number_of(w[i], w[(i + 1) % 3])));
    }
    for (pdwg_index i = 0; i < order->count; i++)
        order->leader[i] = pdwg_set_root(order->leader, i);
    return PDWG_OK;
}

/* The explicit fma rounds alike wherever it is inlined, so all the cells about an edge agree. */
pdwg_edge_rank pdwg_rank_edge(const pdwg_edge_order *order, pdwg_index a, pdwg_index b)
{
    const pdwg_mesh *mesh = order->mesh;
    pdwg_edge_rank rank = {.number = number_of(a, b)};
    pdwg_index found = find_edge(order, rank.number);
    if (found >= 0)
        rank.number = order->numbers[order->leader[found]];
    const double *x = pdwg_vertex_at(mesh, (pdwg_index)(rank.number >> 32));
    const double *y = pdwg_vertex_at(mesh, (pdwg_index)(rank.number & INT32_MAX));
    for (int axis = 0; axis < mesh->dimension; axis++)
        rank.length = fma(x[axis] - y[axis], x[axis] - y[axis], rank.length);
    return rank;
}
