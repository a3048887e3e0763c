/* Conforming bisection: newest-vertex for triangles, and for tetrahedra the scheme of Arnold,
 * Mukherjee and Pouly. Each face of a tetrahedron is itself cut by newest-vertex bisection, which
 * is why neighbours agree. A cell's descendants have a bounded number of shapes. */
#include "adapt/cutter.h"
#include "adapt/edge_order.h"
#include "mesh/periodic.h"

#include <string.h>

/* The edge from vertex[0] to vertex[1] is halved next. The rest is for tetrahedra. */
typedef struct pdwg_labelled_simplex {
    pdwg_index vertex[4];
    /* In the face without vertex[1 - i], vertex[peak[i]] faces the edge that is halved first. */
    unsigned char peak[2];
    bool flagged;
} simplex;

typedef struct {
    simplex *item;
    int64_t count, room;
} simplex_list;

typedef struct {
    pdwg_cutter *cutter;
    const unsigned char *marked;
    const simplex *root; /* of each coarse cell */
    int *cuts;           /* of each coarse cell, when it was last expanded */
    pdwg_worklist waiting;
    simplex_list stack, leaves;
} bisection;

/* Reorders `vertex` so that its longest edge comes first. */
static void lead_with_longest(const pdwg_edge_order *order, int count, pdwg_index *vertex)
{
    pdwg_edge_rank best = {.length = -1};
    int ends[2] = {0, 1};
    for (int i = 0; i < count; i++)
        for (int j = i + 1; j < count; j++) {
            pdwg_edge_rank rank = pdwg_rank_edge(order, vertex[i], vertex[j]);
            if (pdwg_outranks(rank, best)) {
                best = rank;
                ends[0] = i;
                ends[1] = j;
            }
        }
    for (int i = 0; i < 2; i++) {
        pdwg_index displaced = vertex[i];
        vertex[i] = vertex[ends[i]];
        vertex[ends[i]] = displaced;
    }
}

/* Starting each cell and face at its longest edge suits any conforming mesh. */
static simplex first_labels(const pdwg_edge_order *order, pdwg_index cell)
{
    const pdwg_mesh *mesh = order->mesh;
    simplex s = {0};
    int count = mesh->dimension + 1;
    memcpy(s.vertex, pdwg_cell_vertices(mesh, cell), count * sizeof *s.vertex);
    lead_with_longest(order, count, s.vertex);
    for (int i = 0; i < 2 && count == 4; i++) {
        pdwg_index face[3] = {s.vertex[i], s.vertex[2], s.vertex[3]};
        lead_with_longest(order, 3, face);
        s.peak[i] = (unsigned char)pdwg_position(4, s.vertex, face[2]);
    }
    return s;
}

/* The half that holds vertex[i]. It goes on with the first edge of the face that it inherits, and
 * the midpoint is the peak of its other faces. That alone would halve edges in one plane for ever,
 * so the second planar cut in a row gives the shared face another peak. */
static simplex half(int dimension, const simplex *s, int i, pdwg_index midpoint)
{
    const pdwg_index *v = s->vertex;
    if (dimension == 2)
        return (simplex){.vertex = {v[i], v[2], midpoint}};
    int peak = s->peak[i];
    if (peak == i)
        return (simplex){.vertex = {v[2], v[3], v[i], midpoint}, .peak = {3, 3}};
    bool planar = s->peak[0] == s->peak[1];
    return (simplex){.vertex = {v[i], v[5 - peak], v[peak], midpoint},
                     .peak = {3, planar && s->flagged ? 2 : 3},
                     .flagged = planar && !s->flagged};
}

static bool has_halved_edge(const pdwg_cutter *cutter, const simplex *s)
{
    for (int i = 0; i < cutter->coarse->dimension; i++)
        for (int j = i + 1; j <= cutter->coarse->dimension; j++)
            if (pdwg_cutter_midpoint(cutter, s->vertex[i], s->vertex[j]) >= 0)
                return true;
    return false;
}

static pdwg_status append(simplex_list *list, simplex s)
{
    if (list->count == list->room)
        PDWG_TRY(pdwg_reserve(&list->item, &list->room, list->count + 1, sizeof s));
    list->item[list->count++] = s;
    return PDWG_OK;
}

/* Bisects a coarse cell from scratch until no part has a halved edge, and appends the parts to the
 * leaves. If that took more cuts than before, it and its neighbours need another look. */
static pdwg_status expand(bisection *work, pdwg_index cell)
{
    pdwg_cutter *cutter = work->cutter;
    const pdwg_mesh *mesh = cutter->coarse;
    int cuts = 0;
    cutter->cell = cell;
    PDWG_TRY(append(&work->stack, work->root[cell]));
    while (work->stack.count) {
        simplex s = work->stack.item[--work->stack.count];
        if ((cuts == 0 && work->marked[cell]) || has_halved_edge(cutter, &s)) {
            pdwg_index midpoint = pdwg_cutter_halve(cutter, s.vertex[0], s.vertex[1]);
            PDWG_TRY(cutter->status);
            PDWG_TRY(append(&work->stack, half(mesh->dimension, &s, 1, midpoint)));
            PDWG_TRY(append(&work->stack, half(mesh->dimension, &s, 0, midpoint)));
            cuts++;
        } else {
            PDWG_TRY(append(&work->leaves, s));
        }
    }
    if (cuts > work->cuts[cell]) {
        work->cuts[cell] = cuts;
        for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++)
            pdwg_worklist_add(&work->waiting,
                              pdwg_periodic_neighbour(mesh, cell, mesh->cell_face[i]));
        pdwg_worklist_add(&work->waiting, cell);
    }
    return PDWG_OK;
}

static pdwg_status spread(bisection *work)
{
    pdwg_index count = work->cutter->coarse->cell_count;
    for (int64_t visits = 0; work->waiting.count; visits++) {
        PDWG_TRY(pdwg_progress_at("closing the refinement", visits, visits + count));
        pdwg_index cell = work->waiting.cell[--work->waiting.count];
        work->waiting.holds[cell] = false;
        PDWG_TRY(expand(work, cell));
        work->leaves.count = 0;
    }
    return PDWG_OK;
}

/* Cuts spread through faces, and a sweep then collects the leaves. The sweep finds more to cut only
 * where cells touch along an edge with no chain of faces round it. */
static pdwg_status find_leaves(bisection *work)
{
    pdwg_cutter *cutter = work->cutter;
    for (pdwg_index cell = cutter->coarse->cell_count - 1; cell >= 0; cell--)
        if (work->marked[cell])
            pdwg_worklist_add(&work->waiting, cell);
    do {
        PDWG_TRY(spread(work));
        for (pdwg_index cell = 0; cell < cutter->coarse->cell_count; cell++) {
            PDWG_TRY(pdwg_cutter_visit(cutter, cell));
            PDWG_TRY(expand(work, cell));
        }
    } while (work->waiting.count);
    return PDWG_OK;
}

static pdwg_status bisect(bisection *work, pdwg_mesh **refined)
{
    pdwg_cutter *cutter = work->cutter;
    const pdwg_mesh *mesh = cutter->coarse;
    simplex *first = NULL;
    PDWG_ARRAY(&cutter->scratch, first, mesh->bisection ? 0 : mesh->cell_count);
    PDWG_ARRAY(&cutter->scratch, work->cuts, mesh->cell_count);
    PDWG_ARRAY(&cutter->scratch, work->waiting.cell, mesh->cell_count);
    PDWG_ARRAY(&cutter->scratch, work->waiting.holds, mesh->cell_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    pdwg_edge_order order;
    if (!mesh->bisection)
        PDWG_TRY(pdwg_edge_order_create(&cutter->scratch, mesh, &order));
    for (pdwg_index cell = 0; cell < mesh->cell_count && !mesh->bisection; cell++)
        first[cell] = first_labels(&order, cell);
    work->root = mesh->bisection ? mesh->bisection : first;
    PDWG_TRY(find_leaves(work));

    const simplex *leaf = work->leaves.item;
    for (cutter->cell = 0; cutter->cell < mesh->cell_count; cutter->cell++)
        for (int i = 0; i <= work->cuts[cutter->cell]; i++)
            pdwg_cutter_add_cell(cutter, mesh->dimension + 1, leaf++->vertex);
    PDWG_TRY(pdwg_cutter_finish(cutter, refined));

    pdwg_mesh *fine = *refined;
    PDWG_ARRAY(&fine->arena, fine->bisection, fine->cell_count);
    PDWG_TRY_ARENA(&fine->arena);
    for (int64_t i = 0; i < work->leaves.count; i++)
        fine->bisection[i] = work->leaves.item[i];
    return PDWG_OK;
}

pdwg_status pdwg_bisect(pdwg_cutter *cutter, const unsigned char *marked, pdwg_mesh **refined)
{
    bisection work = {.cutter = cutter, .marked = marked};
    pdwg_status status = bisect(&work, refined);
    pdwg_free(work.stack.item);
    pdwg_free(work.leaves.item);
    return status;
}
