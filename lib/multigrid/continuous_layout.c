/* Numbers the nodes, batches and slots of the C0 cycle, and moves vectors to and from them. */
#include "multigrid/continuous.h"

#include "base/dense.h"
#include "base/vector.h"

static void transpose(int rows, int columns, const float *a, float *result)
{
    for (ptrdiff_t i = 0; i < rows; i++)
        for (ptrdiff_t j = 0; j < columns; j++)
            result[j * rows + i] = a[i * columns + j];
}

static void fill_tables(const pdwg_continuous *c)
{
    const pdwg_space *space = c->cycle.system->space;
    const pdwg_tables *tables = &space->simplex[PDWG_CELLS];
    const pdwg_sizes s = c->sizes;
    for (int j = 1; j < s.n; j++)
        for (int a = 0; a < s.d; a++)
            for (int i = 0; i < s.m; i++)
                c->gradient[(a * s.m + i) * (s.n - 1) + j - 1] =
                    (float)tables->first[(a * s.n + j) * s.m + i];
    transpose(s.d * s.m, s.n - 1, c->gradient, c->gradient_transposed);
    for (int side = 0, first = 0; side <= s.d; side++, first += s.g * s.m) {
        for (int i = 0; i < s.g * s.m; i++)
            c->trace[first + i] = (float)pdwg_tables_side(&space->element, tables, side).lift[i];
        transpose(s.g, s.m, c->trace + first, c->trace_transposed + first);
    }
    for (int v = 0; v <= s.d; v++) {
        double psi[PDWG_MAX_MODES] = {0};
        for (int j = 0; j < s.n; j++) {
            double hat = space->nodes[j].barycentric[v];
            c->barycentric[j * (s.d + 1) + v] = (float)hat;
            for (int i = 0; i <= s.d; i++)
                psi[i] += (j > 0 ? hat - (v == 0) : hat) * tables->value[j * s.n + i];
        }
        for (int i = 0; i <= s.d; i++)
            c->hats[i * (s.d + 1) + v] = c->hats_transposed[v * (s.d + 1) + i] = (float)psi[i];
    }
}

static pdwg_status count_nodes(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pdwg_continuous *c = context;
    pdwg_batch_range *range = &c->ranges[subdomain - c->cycle.system->subdomains];
    for (int i = 0; i < subdomain->free_count; i++)
        range->spare_node += subdomain->dofs[i] < c->cycle.system->space->first_face_dof;
    return PDWG_OK;
}

static pdwg_status allocate(pdwg_continuous *c)
{
    const pdwg_system *system = c->cycle.system;
    pdwg_arena *arena = &c->cycle.arena;
    const pdwg_sizes s = c->sizes;
    for (int p = 0; p < system->subdomain_count; p++) {
        pdwg_batch_range *range = &c->ranges[p];
        range->first_node = c->node_count;
        range->spare_node += c->node_count;
        c->node_count = PDWG_LANES * pdwg_batches(range->spare_node + 1);
        range->first_batch = c->batch_count;
        range->end_batch = c->batch_count += pdwg_batches(system->subdomains[p].cell_count);
    }
    int64_t batches = c->batch_count;
    int64_t sides = batches * (s.d + 1);
    int64_t interface = 0;
    for (int p = 0; p < system->subdomain_count; p++)
        interface += pdwg_interface_count(&system->subdomains[p]);
    c->cycle.size = c->node_count + batches * s.m * PDWG_LANES;
    PDWG_ARRAY(arena, c->gradient, 2 * s.d * s.m * s.n);
    PDWG_ARRAY(arena, c->trace, 2 * (s.d + 1) * s.g * s.m);
    PDWG_ARRAY(arena, c->barycentric, (s.d + 1) * (s.n + 2 * (s.d + 1)));
    PDWG_ARRAY(arena, c->nodes, c->node_count);
    PDWG_ARRAY(arena, c->per_cell, 3 * (int64_t)c->node_count);
    PDWG_ARRAY(arena, c->node_copies.place, 5 * interface);
    PDWG_ARRAY(arena, c->neighbours, 2 * sides + batches * s.n);
    PDWG_ARRAY(arena, c->volume_columns, batches);
    c->normals = pdwg_lanes_allocate(arena, sides * (s.d + PDWG_COUPLINGS) +
                                                batches * (2 + pdwg_block_entries(s)) +
                                                c->cycle.size / PDWG_LANES + batches * s.n * s.m);
    PDWG_TRY_ARENA(arena);
    c->gradient_transposed = c->gradient + s.d * s.m * s.n;
    c->trace_transposed = c->trace + (s.d + 1) * s.g * s.m;
    c->hats = c->barycentric + (s.d + 1) * s.n;
    c->hats_transposed = c->hats + (s.d + 1) * (s.d + 1);
    c->per_copy = c->per_cell + c->node_count;
    c->change = c->per_copy + c->node_count;
    c->node_copies.item = c->node_copies.place + interface;
    c->slot_copies.place = c->node_copies.item + interface;
    c->slot_copies.item = c->slot_copies.place + interface;
    c->remote = c->slot_copies.item + interface;
    c->cell_corners = c->neighbours + sides;
    c->cell_nodes = c->cell_corners + sides;
    c->couplings = c->normals + sides * s.d;
    c->compliance = c->couplings + sides * PDWG_COUPLINGS;
    c->coarse_scale = c->compliance + batches;
    c->blocks = c->coarse_scale + batches;
    c->residual = (float *)(c->blocks + batches * pdwg_block_entries(s));
    c->volume = (pdwg_lanes *)(c->residual + c->cycle.size);
    fill_tables(c);
    return PDWG_OK;
}

typedef struct {
    const pdwg_continuous *c;
    int *seen; /* for each worker and place: 1 + the node there, or 1 + the first slot on that face
                */
} numbering;

static int slot_of(const pdwg_continuous *c, const pdwg_batch_range *range, int cell, int side)
{
    return ((range->first_batch + cell / PDWG_LANES) * (c->sizes.d + 1) + side) * PDWG_LANES +
           cell % PDWG_LANES;
}

static int *neighbour_of(const pdwg_continuous *c, int slot)
{
    return &c->neighbours[slot / PDWG_LANES].at[slot % PDWG_LANES];
}

/* Makes two slots neighbours, if `seen` holds the other already. */
static void meet(const pdwg_continuous *c, int slot, int *seen)
{
    int other = *seen ? *seen - 1 : slot;
    *neighbour_of(c, slot) = other;
    *neighbour_of(c, other) = slot;
    *seen = slot + 1;
}

static pdwg_status number_subdomain(void *context, pdwg_subdomain *subdomain, int worker)
{
    const numbering *work = context;
    const pdwg_continuous *c = work->c;
    const pdwg_system *system = c->cycle.system;
    const pdwg_sizes s = c->sizes;
    const pdwg_batch_range *range = &c->ranges[subdomain - system->subdomains];
    int *seen = work->seen + (ptrdiff_t)worker * system->longest;
    memset(seen, 0, (size_t)subdomain->free_count * sizeof *seen);
    int next = range->first_node;
    for (int i = 0; i < PDWG_LANES * (range->end_batch - range->first_batch); i++) {
        bool padding = i >= subdomain->cell_count;
        int cell = padding ? 0 : i;
        const pdwg_index *index = subdomain->index + pdwg_subdomain_entries(subdomain, cell);
        const int *corners = pdwg_coarse_corners(c->cycle.coarse, subdomain->cells[cell]);
        ptrdiff_t batch = range->first_batch + i / PDWG_LANES;
        for (int j = 0; j < s.n; j++) {
            bool fixed = padding || index[j] >= subdomain->free_count;
            if (!fixed && !seen[index[j]]) {
                c->nodes[next] = (pdwg_free_node){.place = index[j], .local = j};
                memcpy(c->nodes[next].corners, corners, (size_t)(s.d + 1) * sizeof *corners);
                c->per_copy[next] = 1;
                seen[index[j]] = ++next;
            }
            int node = fixed ? range->spare_node : seen[index[j]] - 1;
            c->cell_nodes[batch * s.n + j].at[i % PDWG_LANES] = node;
            c->per_cell[node] += 1;
        }
        for (int side = 0; side <= s.d; side++) {
            c->cell_corners[batch * (s.d + 1) + side].at[i % PDWG_LANES] = corners[side];
            meet(c, slot_of(c, range, i, side),
                 padding ? &(int){0} : &seen[index[pdwg_local_size(subdomain->element, side)]]);
        }
    }
    return PDWG_OK;
}

/* The place's number among the interface unknowns, or -1. */
static pdwg_index interface_number(const pdwg_subdomain *subdomain, int place)
{
    bool shared = place >= subdomain->inner_count && place < subdomain->free_count;
    return shared ? subdomain->schur[place - subdomain->inner_count] : -1;
}

/* Lists the nodes and the slots on the interfaces of one subdomain, and joins those slots. */
static void list_interface(pdwg_continuous *c, int p, int *seen)
{
    const pdwg_subdomain *subdomain = &c->cycle.system->subdomains[p];
    const pdwg_batch_range *range = &c->ranges[p];
    for (int node = range->first_node; node < range->spare_node; node++)
        if (c->nodes[node].place >= subdomain->inner_count)
            pdwg_add_copy(&c->node_copies, node, interface_number(subdomain, c->nodes[node].place));
    for (int cell = 0; cell < subdomain->cell_count; cell++)
        for (int side = 0; side <= c->sizes.d; side++) {
            int slot = slot_of(c, range, cell, side);
            if (*neighbour_of(c, slot) != slot)
                continue;
            pdwg_index number = interface_number(
                subdomain, subdomain->index[pdwg_subdomain_entries(subdomain, cell) +
                                            pdwg_local_size(subdomain->element, side)]);
            if (number < 0)
                continue;
            meet(c, slot, &seen[number]);
            pdwg_add_copy(&c->slot_copies, slot, number);
        }
}

/* The slots that are still alone face another rank. */
static void keep_remote_slots(pdwg_continuous *c)
{
    pdwg_copies *copies = &c->slot_copies;
    int listed = copies->count;
    int own = c->batch_count * (c->sizes.d + 1) * PDWG_LANES;
    copies->count = 0;
    for (int i = 0; i < listed; i++) {
        int slot = copies->place[i];
        if (*neighbour_of(c, slot) != slot)
            continue;
        c->remote[copies->count] = slot;
        *neighbour_of(c, slot) = own + copies->count;
        pdwg_add_copy(copies, own + copies->count, copies->item[i]);
    }
    c->slot_batches = pdwg_batches(own + copies->count);
}

static pdwg_status connect(pdwg_arena *scratch, pdwg_continuous *c)
{
    const pdwg_system *system = c->cycle.system;
    pdwg_arena *arena = &c->cycle.arena;
    int degree = system->space->element.degree;
    numbering work = {.c = c};
    int *seen;
    PDWG_ARRAY(scratch, work.seen, (int64_t)pdwg_workers(system) * system->longest);
    PDWG_ARRAY(scratch, seen, system->schur_size);
    PDWG_TRY(pdwg_agree_arena(system, scratch));
    PDWG_TRY(pdwg_sweep(system, "ordering", number_subdomain, &work));
    for (int p = 0; p < system->subdomain_count; p++)
        list_interface(c, p, seen);
    keep_remote_slots(c);
    c->traces = pdwg_lanes_allocate(arena, (int64_t)c->slot_batches * 2 * c->sizes.g);
    PDWG_TRY(pdwg_copies_number(arena, system, pdwg_edge_pairs(degree), &c->node_copies));
    PDWG_TRY(pdwg_copies_number(arena, system, pdwg_widest_slot(&system->space->element),
                                &c->slot_copies));
    pdwg_copies_add(&c->node_copies, 1, c->per_cell);
    pdwg_copies_add(&c->node_copies, 1, c->per_copy);
    for (int node = 0; node < c->node_count; node++) {
        c->per_cell[node] = c->per_copy[node] > 0 ? 1 / c->per_cell[node] : 0;
        c->per_copy[node] = c->per_copy[node] > 0 ? 1 / c->per_copy[node] : 0;
    }
    return PDWG_OK;
}

pdwg_status pdwg_continuous_lay_out(pdwg_cycle *cycle)
{
    pdwg_continuous *c = (pdwg_continuous *)cycle;
    const pdwg_system *system = cycle->system;
    const pdwg_element *e = &system->space->element;
    c->sizes = (pdwg_sizes){e->dimension, e->cell_size, e->multiplier_size, e->gradient_size};
    PDWG_ARRAY(&cycle->arena, c->ranges, system->subdomain_count);
    PDWG_TRY(pdwg_agree_arena(system, &cycle->arena));
    PDWG_TRY(pdwg_sweep(system, NULL, count_nodes, c));
    PDWG_TRY(pdwg_comm_agree(system->comm, allocate(c)));
    pdwg_arena scratch = {0};
    pdwg_status status = connect(&scratch, c);
    pdwg_arena_free(&scratch);
    return status;
}

static float *value_of(pdwg_lanes *slots, int width, bool records, int slot, ptrdiff_t v)
{
    return (float *)slots +
           (records ? (ptrdiff_t)slot * width + v : pdwg_lane_place(slot, width) + v * PDWG_LANES);
}

/* Both ranks add what they have, and then take their own part away again. */
static void exchange(const pdwg_continuous *c, int width, bool records, pdwg_lanes *slots)
{
    const pdwg_copies *copies = &c->slot_copies;
    if (copies->shared_count == 0)
        return;
    pdwg_zero((ptrdiff_t)copies->item_count * width, copies->sums);
    for (int i = 0; i < copies->count; i++)
        for (ptrdiff_t v = 0; v < width; v++)
            copies->sums[(ptrdiff_t)copies->item[i] * width + v] =
                *value_of(slots, width, records, c->remote[i], v);
    pdwg_comm_sum(copies->comm, (int64_t)copies->shared_count * width, copies->sums);
    for (int i = 0; i < copies->count; i++)
        for (ptrdiff_t v = 0; v < width; v++)
            *value_of(slots, width, records, copies->place[i], v) =
                (float)(copies->sums[(ptrdiff_t)copies->item[i] * width + v] -
                        *value_of(slots, width, records, c->remote[i], v));
}

void pdwg_exchange_slots(const pdwg_continuous *c, int width, pdwg_lanes *slots)
{
    exchange(c, width, false, slots);
}

void pdwg_exchange_records(const pdwg_continuous *c, int width, pdwg_lanes *records)
{
    exchange(c, width, true, records);
}

void pdwg_continuous_load(const pdwg_cycle *cycle, int subdomain, const double *r, double scale,
                          float *b)
{
    const pdwg_continuous *c = (const pdwg_continuous *)cycle;
    const pdwg_subdomain *part = &cycle->system->subdomains[subdomain];
    const pdwg_batch_range *range = &c->ranges[subdomain];
    const double *unit = cycle->system->unit + part->offset;
    for (int node = range->first_node; node < range->spare_node; node++)
        b[node] = (float)(scale * r[c->nodes[node].place]) * c->per_copy[node];
    for (int cell = 0; cell < part->cell_count; cell++) {
        pdwg_lanes *lambda = pdwg_multipliers_of(c, b, range->first_batch + cell / PDWG_LANES);
        int first = part->dof_count + part->first_row[cell];
        double factor = scale / unit[first];
        for (int i = 0; i < c->sizes.m; i++)
            lambda[i][cell % PDWG_LANES] = (float)(factor * r[first + i]);
    }
}

void pdwg_continuous_store(const pdwg_cycle *cycle, int subdomain, const float *x, double scale,
                           double *z)
{
    const pdwg_continuous *c = (const pdwg_continuous *)cycle;
    const pdwg_subdomain *part = &cycle->system->subdomains[subdomain];
    const pdwg_batch_range *range = &c->ranges[subdomain];
    const double *unit = cycle->system->unit + part->offset;
    for (int node = range->first_node; node < range->spare_node; node++)
        z[c->nodes[node].place] = scale * x[node];
    for (int cell = 0; cell < part->cell_count; cell++) {
        const pdwg_lanes *lambda =
            pdwg_multipliers_of(c, x, range->first_batch + cell / PDWG_LANES);
        int first = part->dof_count + part->first_row[cell];
        double factor = scale / unit[first];
        for (int i = 0; i < c->sizes.m; i++)
            z[first + i] = factor * lambda[i][cell % PDWG_LANES];
    }
}
