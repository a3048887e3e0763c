/* Splits polygons. A first pass halves edges, and a second lists the children with every midpoint
 * on their rings, whichever side asked for it. */
#include "adapt/cut_plan.h"
#include "adapt/cutter.h"
#include "mesh/periodic.h"

#include <string.h>

typedef struct {
    pdwg_cutter *cutter;
    bool uniform;
    pdwg_worklist chosen;
    /* A stack of the current cell's pieces. Each diagonal adds two entries to `piece_vertex`. */
    int piece_count, piece_start[PDWG_MAX_CELL_VERTICES];
    pdwg_index piece_vertex[3 * PDWG_MAX_CELL_VERTICES];
    pdwg_index child[2 * PDWG_MAX_CELL_VERTICES + 1];
} splitter;

typedef void piece_action(splitter *work, const pdwg_ring *piece, const pdwg_spokes *spokes);

static pdwg_ring ring_of(const pdwg_mesh *mesh, pdwg_index cell)
{
    return (pdwg_ring){mesh, pdwg_cell_vertex_count(mesh, cell), pdwg_cell_vertices(mesh, cell)};
}

/* The vertex at a place that is numbered as in pdwg_spokes, or -1 if there is none. */
static pdwg_index vertex_at(const splitter *work, const pdwg_ring *ring, int place)
{
    pdwg_index start = ring->vertex[place / 2];
    if (place % 2 == 0)
        return start;
    return pdwg_cutter_midpoint(work->cutter, start, ring->vertex[(place / 2 + 1) % ring->count]);
}

/* Starts a child with the vertices from one place up to another, and counts them. */
static int trace(splitter *work, const pdwg_ring *ring, int from, int to)
{
    int count = 0;
    for (int place = from;; place = (place + 1) % (2 * ring->count)) {
        work->child[count] = vertex_at(work, ring, place);
        count += work->child[count] >= 0;
        if (place == to)
            return count;
    }
}

static void halve_edges(splitter *work, const pdwg_ring *piece, const pdwg_spokes *spokes)
{
    for (int i = 0; i < spokes->count; i++) {
        int edge = spokes->end[i] / 2;
        if (spokes->end[i] % 2)
            pdwg_cutter_halve(work->cutter, piece->vertex[edge],
                              piece->vertex[(edge + 1) % piece->count]);
    }
}

static void add_children(splitter *work, const pdwg_ring *piece, const pdwg_spokes *spokes)
{
    pdwg_index ends[PDWG_MAX_SIDES];
    for (int i = 0; i < spokes->count; i++)
        ends[i] = vertex_at(work, piece, spokes->end[i]);
    pdwg_index hub = spokes->hub ? pdwg_cutter_add_mean(work->cutter, spokes->count, ends) : -1;
    for (int i = 0; i < spokes->count; i++) {
        int count = trace(work, piece, spokes->end[i], spokes->end[(i + 1) % spokes->count]);
        work->child[count] = hub;
        pdwg_cutter_add_cell(work->cutter, count + spokes->hub, work->child);
    }
    if (!spokes->hub && spokes->count == 3)
        pdwg_cutter_add_cell(work->cutter, 3, ends);
}

static void push_piece(splitter *work, const pdwg_ring *ring, int from, int to)
{
    int end = work->piece_start[work->piece_count];
    for (int i = from; i != to; i = (i + 1) % ring->count)
        work->piece_vertex[end++] = ring->vertex[i];
    work->piece_vertex[end++] = ring->vertex[to];
    work->piece_start[++work->piece_count] = end;
}

/* Cuts the current cell along diagonals into convex pieces, and acts on each. */
static pdwg_status for_each_piece(splitter *work, piece_action *act)
{
    const pdwg_mesh *mesh = work->cutter->coarse;
    pdwg_index cell = work->cutter->cell;
    pdwg_ring whole = ring_of(mesh, cell);
    push_piece(work, &whole, 0, whole.count - 1);
    while (work->piece_count) {
        const int *start = &work->piece_start[--work->piece_count];
        pdwg_ring piece = {mesh, start[1] - start[0], work->piece_vertex + start[0]};
        int notch = pdwg_ring_notch(&piece);
        if (notch < 0) {
            pdwg_spokes spokes = pdwg_ring_spokes(&piece, work->uniform);
            act(work, &piece, &spokes);
            continue;
        }
        int end = pdwg_ring_diagonal(&piece, notch);
        if (end < 0)
            return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                             "cannot refine cell %d: it is too narrow to cut at %s", cell,
                             pdwg_point_text(2, pdwg_vertex_at(mesh, piece.vertex[notch])).text);
        piece.vertex = memcpy(work->child, piece.vertex, piece.count * sizeof *piece.vertex);
        push_piece(work, &piece, notch, end);
        push_piece(work, &piece, end, notch);
    }
    return work->cutter->status;
}

/* True if a node on the edge from `start` would be one too many: the second on a straight side. */
static bool would_crowd(const pdwg_mesh *mesh, pdwg_index cell, pdwg_index start)
{
    pdwg_ring ring = ring_of(mesh, cell);
    int i = pdwg_position(ring.count, ring.vertex, start);
    return ring.count > PDWG_MAX_CELL_VERTICES / 2 || pdwg_ring_is_straight(&ring, i) ||
           pdwg_ring_is_straight(&ring, i + 1);
}

static void choose_crowded_neighbours(splitter *work, pdwg_index cell)
{
    const pdwg_mesh *mesh = work->cutter->coarse;
    pdwg_ring ring = ring_of(mesh, cell);
    for (int i = 0; i < ring.count; i++) {
        pdwg_index face = mesh->cell_face[mesh->cell_face_start[cell] + i];
        pdwg_index other = pdwg_periodic_neighbour(mesh, cell, face);
        pdwg_index start = ring.vertex[(i + 1) % ring.count];
        if (pdwg_face_twin(mesh, face) >= 0)
            start = pdwg_twin_vertex(mesh, face, start);
        if (other >= 0 && !work->chosen.holds[other] && vertex_at(work, &ring, 2 * i + 1) >= 0 &&
            would_crowd(mesh, other, start))
            pdwg_worklist_add(&work->chosen, other);
    }
}

pdwg_status pdwg_split_polygons(pdwg_cutter *cutter, const unsigned char *marked,
                                pdwg_mesh **refined)
{
    const pdwg_mesh *mesh = cutter->coarse;
    splitter *work;
    PDWG_ARRAY(&cutter->scratch, work, 1);
    PDWG_TRY_ARENA(&cutter->scratch);
    work->cutter = cutter;
    work->uniform = !marked;
    PDWG_ARRAY(&cutter->scratch, work->chosen.cell, mesh->cell_count);
    PDWG_ARRAY(&cutter->scratch, work->chosen.holds, mesh->cell_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        if (!marked || marked[cell])
            pdwg_worklist_add(&work->chosen, cell);

    for (pdwg_index i = 0; i < work->chosen.count; i++) {
        PDWG_TRY(pdwg_progress_at("halving edges", i, mesh->cell_count));
        cutter->cell = work->chosen.cell[i];
        PDWG_TRY(for_each_piece(work, halve_edges));
        if (marked)
            choose_crowded_neighbours(work, cutter->cell);
    }
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        PDWG_TRY(pdwg_cutter_visit(cutter, cell));
        pdwg_ring whole = ring_of(mesh, cell);
        if (work->chosen.holds[cell])
            PDWG_TRY(for_each_piece(work, add_children));
        else
            pdwg_cutter_add_cell(cutter, trace(work, &whole, 0, 2 * whole.count - 1), work->child);
    }
    return pdwg_cutter_finish(cutter, refined);
}
