/* Vanka's smoother for the C0 cycle: each cell's block of the reduced matrix, inverted.
 *
 * The entry of J for a pair of nodes has a share from every cell that holds both. Those are the
 * cells around the smallest vertex, edge or triangle that holds both, so the shares are added up
 * there. Approximating them costs half as many iterations again from k = 3. */
#include "multigrid/continuous.h"

#include "base/vector.h"

/* From k = 4 the block of C is singular. Raising its diagonal by this share lets the elimination go
 * without pivoting; the iterations were the same at 1e-5. */
#define SHIFT 1e-3F

/* Where the shares of one pair meet. */
typedef struct {
    enum {
        IN_CELL,
        AT_NODE,
        ON_SIDE
    } where;
    int holder, rank; /* the node or side, and the place among its pairs */
} meeting;

typedef struct {
    const pdwg_continuous *c;
    const pdwg_lanes *sides;
    meeting *meetings; /* for each packed entry of J */
    float *slopes;     /* (d + 1) x g x n x d: on each side, the derivatives of each phi_j */
    int node_width, side_width;
    pdwg_lanes *at_nodes, *on_sides;
} builder;

/* Cells list their nodes in an order that agrees on what they share, and so their pairs too. */
static void plan_meetings(const builder *work, const pdwg_node *nodes)
{
    const pdwg_sizes s = work->c->sizes;
    int first_node[16] = {0};
    int pairs[16] = {0};
    for (int j = s.n - 1; j >= 0; j--)
        first_node[nodes[j].support] = j;
    for (int i = 0; i < s.n; i++)
        for (int j = 0; j <= i; j++) {
            unsigned support = nodes[i].support | nodes[j].support;
            meeting *m = &work->meetings[pdwg_packed(i, j)];
            if (__builtin_popcount(support) <= 2)
                *m = (meeting){AT_NODE, first_node[support], pairs[support]++};
            else if (__builtin_popcount(support) == s.d)
                *m = (meeting){ON_SIDE, __builtin_ctz(~support), pairs[support]++};
        }
}

static void tabulate_slopes(const builder *work, const pdwg_space *space)
{
    const pdwg_sizes s = work->c->sizes;
    for (ptrdiff_t side = 0; side <= s.d; side++) {
        const double *slope =
            pdwg_tables_side(&space->element, &space->simplex[PDWG_CELLS], (int)side).slope;
        for (ptrdiff_t a = 0; a < s.d; a++)
            for (ptrdiff_t p = 0; p < s.g; p++, slope += s.n) {
                float *row = work->slopes + (side * s.g + p) * s.n * s.d + a;
                double others = 0;
                for (ptrdiff_t j = 1; j < s.n; j++) {
                    row[j * s.d] = (float)slope[j];
                    others += slope[j];
                }
                row[0] = (float)-others;
            }
    }
}

/* A node on a side has a basis function in the neighbour too, which is the same polynomial of the
 * barycentric coordinates. So its kink is a derivative in this cell, along this direction. */
PDWG_INLINE void add_mirror(const builder *work, ptrdiff_t slot, int side, pdwg_lanes *direction)
{
    int d = work->c->sizes.d;
    pdwg_places across = pdwg_across(work->c, slot, PDWG_SIDE_VALUES);
    pdwg_lanes slopes[4] = {{0}};
    for (int v = 0; v < d; v++) {
        slopes[v + (v >= side)] =
            PDWG_GATHER((const float *)(work->sides + PDWG_SIDE_SLOPE + v), across.at);
        slopes[side] -= slopes[v + (v >= side)];
    }
    for (int a = 0; a < d; a++)
        direction[a] = work->c->normals[slot * d + a] + slopes[a + 1];
}

/* Adds mode p of one side's forces. The two cells share the pairs on the side equally. */
PDWG_INLINE void add_mode(const builder *work, ptrdiff_t slot, int side, int p,
                          const pdwg_lanes *mirrored, pdwg_lanes *block)
{
    const pdwg_continuous *c = work->c;
    const pdwg_sizes s = c->sizes;
    const pdwg_node *nodes = c->cycle.system->space->nodes;
    const pdwg_lanes *k = c->couplings + slot * PDWG_COUPLINGS;
    const float *slope = work->slopes + ((ptrdiff_t)side * s.g + p) * s.n * s.d;
    const float *trace = c->trace + ((ptrdiff_t)side * s.g + p) * s.m;
    pdwg_lanes kink[PDWG_MAX_MODES];
    pdwg_lanes halved[PDWG_MAX_MODES];
    for (int i = 0; i < s.n; block += ++i) {
        bool inside = nodes[i].support >> side & 1;
        const pdwg_lanes *direction = inside ? c->normals + slot * s.d : mirrored;
        pdwg_lanes sum = {0};
        for (int a = 0; a < s.d; a++)
            sum += *slope++ * direction[a];
        kink[i] = sum;
        halved[i] = sum * (inside ? 1 : 0.5F);
        const pdwg_lanes *others = inside ? kink : halved;
        pdwg_lanes force = k[PDWG_STIFF] * sum;
        for (int j = 0; j <= i; j++)
            block[j] += force * others[j];
    }
    for (int i = 0; i < s.m; block += s.n + ++i) {
        if (trace[i] == 0)
            continue;
        pdwg_lanes own = trace[i] * k[PDWG_OWN];
        pdwg_lanes self = trace[i] * k[PDWG_SELF];
        for (int j = 0; j < s.n; j++)
            block[j] += own * kink[j];
        for (int j = 0; j <= i; j++)
            block[s.n + j] -= trace[j] * self;
    }
}

PDWG_INLINE void fill_block(const builder *work, int batch, pdwg_lanes *block)
{
    const pdwg_continuous *c = work->c;
    const pdwg_sizes s = c->sizes;
    memset(block, 0, (size_t)pdwg_block_entries(s) * sizeof *block);
    for (int i = 0; i < s.m; i++)
        block[pdwg_packed(s.n + i, s.n + i)] = -c->compliance[batch];
    for (int i = 0; i < c->volume_columns[batch]; i++) {
        pdwg_lanes *row = block + pdwg_packed(s.n + i, 0);
        memcpy(row, pdwg_volume_column(c, batch, i), (size_t)s.n * sizeof *row);
        for (int j = 1; j < s.n; j++)
            row[0] -= row[j];
    }
    for (int side = 0; side <= s.d; side++) {
        ptrdiff_t slot = (ptrdiff_t)batch * (s.d + 1) + side;
        pdwg_lanes mirrored[3];
        add_mirror(work, slot, side, mirrored);
        for (int p = 0; p < s.g; p++)
            add_mode(work, slot, side, p, mirrored, block);
    }
}

PDWG_INLINE pdwg_places places_at(const builder *work, int batch, const meeting *m)
{
    const pdwg_places *nodes =
        &work->c->cell_nodes[(ptrdiff_t)batch * work->c->sizes.n + m->holder];
    pdwg_places places;
    for (int lane = 0; lane < PDWG_LANES; lane++)
        places.at[lane] = (int)pdwg_lane_place(nodes->at[lane], work->node_width);
    return places;
}

PDWG_VECTORISED static pdwg_status fill_blocks(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const builder *work = context;
    const pdwg_continuous *c = work->c;
    const pdwg_elimination *elimination = c->cycle.elimination;
    const pdwg_sizes s = c->sizes;
    int p = (int)(subdomain - c->cycle.system->subdomains);
    int next = elimination->first_closed[p];
    for (int batch = c->ranges[p].first_batch, cell = 0; batch < c->ranges[p].end_batch; batch++) {
        pdwg_lanes *block = c->blocks + (ptrdiff_t)batch * pdwg_block_entries(s);
        fill_block(work, batch, block);
        for (int lane = 0; lane < PDWG_LANES; lane++) {
            const pdwg_closed_cell *closed = pdwg_next_closed(elimination, p, cell++, &next);
            for (int i = 0; closed && i < s.n + s.m; i++)
                for (int j = 0; j <= i; j++)
                    block[pdwg_packed(i, j)][lane] += closed->reduced[i * (s.n + s.m) + j];
        }
        for (int e = 0; e < s.n * (s.n + 1) / 2; e++) {
            const meeting *m = &work->meetings[e];
            if (m->where == AT_NODE) {
                pdwg_places places = places_at(work, batch, m);
                pdwg_scatter_add((float *)(work->at_nodes + m->rank), &places, &block[e]);
            } else if (m->where == ON_SIDE) {
                ptrdiff_t slot = (ptrdiff_t)batch * (s.d + 1) + m->holder;
                work->on_sides[slot * work->side_width + m->rank] = block[e];
            }
        }
    }
    return PDWG_OK;
}

PDWG_INLINE void collect_shares(const builder *work, int batch, pdwg_lanes *block)
{
    const pdwg_continuous *c = work->c;
    const pdwg_sizes s = c->sizes;
    pdwg_places across[4];
    pdwg_lanes inner[4];
    for (int side = 0; side <= s.d; side++) {
        ptrdiff_t slot = (ptrdiff_t)batch * (s.d + 1) + side;
        across[side] = pdwg_across(c, slot, work->side_width);
        for (int lane = 0; lane < PDWG_LANES; lane++)
            inner[side][lane] = (float)(c->neighbours[slot].at[lane] != slot * PDWG_LANES + lane);
    }
    for (int e = 0; e < s.n * (s.n + 1) / 2; e++) {
        const meeting *m = &work->meetings[e];
        if (m->where == AT_NODE) {
            pdwg_places places = places_at(work, batch, m);
            block[e] = PDWG_GATHER((const float *)(work->at_nodes + m->rank), places.at);
        } else if (m->where == ON_SIDE) {
            block[e] += inner[m->holder] * PDWG_GATHER((const float *)(work->on_sides + m->rank),
                                                       across[m->holder].at);
        }
    }
}

/* Gives each fixed node a row of the identity, and makes the block of C definite. */
PDWG_INLINE void regularise(const pdwg_continuous *c, int batch, int spare, pdwg_lanes *block)
{
    const pdwg_sizes s = c->sizes;
    for (int j = 0; j < s.n; j++)
        for (int lane = 0; lane < PDWG_LANES; lane++)
            if (c->cell_nodes[(ptrdiff_t)batch * s.n + j].at[lane] == spare)
                for (int i = 0; i < s.n + s.m; i++)
                    block[pdwg_packed(i, j)][lane] = (float)(i == j);
    pdwg_lanes shift = {0};
    for (int i = s.n; i < s.n + s.m; i++)
        shift += SHIFT / (float)s.m * block[pdwg_packed(i, i)];
    for (int lane = 0; lane < PDWG_LANES; lane++)
        shift[lane] = shift[lane] < 0 ? shift[lane] : -1; /* a lane without a cell */
    for (int i = s.n; i < s.n + s.m; i++)
        block[pdwg_packed(i, i)] += shift;
}

/* Gauss-Jordan elimination from the last unknown to the first, which leaves minus the inverse. The
 * pivots are those of -C, and then of J + A^T C^-1 A; both are definite. */
PDWG_INLINE void invert(int order, pdwg_lanes *block)
{
    pdwg_lanes column[2 * PDWG_MAX_MODES];
    for (int p = order - 1; p >= 0; p--) {
        for (int i = 0; i < order; i++)
            column[i] = block[pdwg_packed(i, p)];
        pdwg_lanes inverse = 1 / column[p];
        pdwg_lanes *row = block;
        for (int i = 0; i < order; row += ++i) {
            pdwg_lanes factor = column[i] * inverse;
            for (int j = 0; j <= i; j++)
                row[j] -= factor * column[j];
        }
        for (int i = 0; i < order; i++)
            block[pdwg_packed(i, p)] = column[i] * inverse;
        block[pdwg_packed(p, p)] = -inverse;
    }
}

PDWG_VECTORISED static pdwg_status invert_blocks(void *context, pdwg_subdomain *subdomain,
                                                 int worker)
{
    (void)worker;
    const builder *work = context;
    const pdwg_continuous *c = work->c;
    const pdwg_batch_range *range = &c->ranges[subdomain - c->cycle.system->subdomains];
    for (int batch = range->first_batch; batch < range->end_batch; batch++) {
        pdwg_lanes *block = c->blocks + (ptrdiff_t)batch * pdwg_block_entries(c->sizes);
        collect_shares(work, batch, block);
        regularise(c, batch, range->spare_node, block);
        invert(c->sizes.n + c->sizes.m, block);
    }
    return PDWG_OK;
}

pdwg_status pdwg_build_blocks(pdwg_arena *scratch, const pdwg_continuous *c,
                              const pdwg_lanes *sides)
{
    const pdwg_system *system = c->cycle.system;
    const pdwg_sizes s = c->sizes;
    int degree = system->space->element.degree;
    builder work = {.c = c,
                    .sides = sides,
                    .node_width = pdwg_edge_pairs(degree),
                    .side_width = s.d == 3 ? pdwg_triangle_pairs(degree) : 0};
    PDWG_ARRAY(scratch, work.meetings, s.n * (s.n + 1) / 2);
    PDWG_ARRAY(scratch, work.slopes, (s.d + 1) * s.g * s.n * s.d);
    work.at_nodes =
        pdwg_lanes_allocate(scratch, (int64_t)c->node_count / PDWG_LANES * work.node_width);
    work.on_sides = pdwg_lanes_allocate(scratch, (int64_t)c->slot_batches * work.side_width);
    PDWG_TRY(pdwg_agree_arena(system, scratch));
    plan_meetings(&work, system->space->nodes);
    tabulate_slopes(&work, system->space);
    PDWG_TRY(pdwg_sweep(system, NULL, fill_blocks, &work));
    pdwg_copies_add(&c->node_copies, work.node_width, (float *)work.at_nodes);
    pdwg_exchange_slots(c, work.side_width, work.on_sides);
    return pdwg_sweep(system, "factoring", invert_blocks, &work);
}
