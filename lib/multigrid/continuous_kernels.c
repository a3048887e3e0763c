/* The inner loops of the C0 cycle. Each is compiled with constant sizes for the common elements. */
#include "multigrid/continuous.h"

/* GCC 12 builds a gathered vector in its target, lane by lane, and then takes that for a read. */
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

enum {
    MAX_SLOPES = 120,    /* P_7 on a tetrahedron */
    MAX_FACE_SLOPES = 36 /* and on a triangle */
};

/* How many batches ahead the kernels fetch their data. */
enum {
    AHEAD = 2,
    BLOCK_AHEAD = 96 /* in lanes */
};

#define WITH_SIZES(kernel, c, ...)                                                                 \
    do {                                                                                           \
        int dimension_ = (c)->sizes.d;                                                             \
        int modes_ = (c)->sizes.m;                                                                 \
        if (dimension_ == 2 && modes_ == 3)                                                        \
            kernel((pdwg_sizes){2, 6, 3, 2}, c, __VA_ARGS__);                                      \
        else if (dimension_ == 2 && modes_ == 6)                                                   \
            kernel((pdwg_sizes){2, 10, 6, 3}, c, __VA_ARGS__);                                     \
        else if (dimension_ == 2 && modes_ == 10)                                                  \
            kernel((pdwg_sizes){2, 15, 10, 4}, c, __VA_ARGS__);                                    \
        else if (dimension_ == 3 && modes_ == 4)                                                   \
            kernel((pdwg_sizes){3, 10, 4, 3}, c, __VA_ARGS__);                                     \
        else if (dimension_ == 3 && modes_ == 10)                                                  \
            kernel((pdwg_sizes){3, 20, 10, 6}, c, __VA_ARGS__);                                    \
        else                                                                                       \
            kernel((c)->sizes, c, __VA_ARGS__);                                                    \
    } while (0)

/* The traces of a batch, and its r_lambda as far as it does not depend on the neighbours. */
PDWG_INLINE void trace_batch(pdwg_sizes s, const pdwg_continuous *c, int batch, const float *b,
                             const float *x)
{
    const pdwg_places *nodes = c->cell_nodes + (ptrdiff_t)batch * s.n;
    const pdwg_lanes *lambda = pdwg_multipliers_of(c, x, batch);
    pdwg_lanes *r = pdwg_multipliers_of(c, c->residual, batch);
    pdwg_lanes u[PDWG_MAX_MODES];
    pdwg_prefetch(nodes, AHEAD * s.n, s.n);
    for (int j = 0; j < s.n; j++)
        u[j] = PDWG_GATHER(x, nodes[j].at);
    for (int j = 1; j < s.n; j++)
        u[j] -= u[0];
    for (int i = 0; i < s.m; i++)
        r[i] = c->compliance[batch] * lambda[i];
    for (int i = 0; b && i < s.m; i++)
        r[i] += pdwg_multipliers_of(c, b, batch)[i];
    for (int i = 0; i < c->volume_columns[batch]; i++) {
        const pdwg_lanes *column = pdwg_volume_column(c, batch, i);
        pdwg_lanes sum = {0};
        pdwg_prefetch(column, AHEAD * s.n, s.n);
        for (int j = 0; j < s.n; j++)
            sum += column[j] * u[j];
        r[i] -= sum;
    }

    pdwg_lanes gradient[3 * MAX_SLOPES];
    pdwg_lanes_apply(s.d * s.m, s.n - 1, c->gradient, u + 1, gradient);
    for (ptrdiff_t side = 0; side <= s.d; side++) {
        ptrdiff_t slot = (ptrdiff_t)batch * (s.d + 1) + side;
        const pdwg_lanes *normal = c->normals + slot * s.d;
        const float *trace = c->trace + side * s.g * s.m;
        pdwg_lanes outward[MAX_SLOPES];
        pdwg_prefetch(normal, AHEAD * (s.d + 1) * s.d, s.d);
        pdwg_prefetch(c->traces, (slot + AHEAD * (s.d + 1)) * 2 * s.g, 2 * s.g);
        for (int i = 0; i < s.m; i++) {
            outward[i] = normal[0] * gradient[i] + normal[1] * gradient[s.m + i];
            if (s.d == 3)
                outward[i] += normal[2] * gradient[2 * s.m + i];
        }
        pdwg_lanes traces[2 * MAX_FACE_SLOPES];
        pdwg_lanes_apply(s.g, s.m, trace, outward, traces);
        pdwg_lanes_apply(s.g, s.m, trace, lambda, traces + s.g);
        pdwg_write_records(2 * s.g, traces, (float *)(c->traces + slot * 2 * s.g));
    }
}

PDWG_INLINE void take_traces(pdwg_sizes s, const pdwg_continuous *c, const pdwg_batch_range *range,
                             const float *b, const float *x)
{
    for (int batch = range->first_batch; batch < range->end_batch; batch++)
        trace_batch(s, c, batch, b, x);
}

PDWG_VECTORISED void pdwg_take_traces(const pdwg_continuous *c, int subdomain, const float *b,
                                      const float *x)
{
    WITH_SIZES(take_traces, c, &c->ranges[subdomain], b, x);
}

PDWG_INLINE void take_fluxes(pdwg_sizes s, const pdwg_continuous *c, const pdwg_batch_range *range,
                             const float *x)
{
    int size = pdwg_flux_size(c);
    int width = pdwg_flux_width(c);
    pdwg_lanes flux[3 * MAX_FACE_SLOPES] = {{0}};
    for (int batch = range->first_batch; batch < range->end_batch; batch++) {
        const pdwg_lanes *lambda = pdwg_multipliers_of(c, x, batch);
        for (ptrdiff_t side = 0, slot = (ptrdiff_t)batch * (s.d + 1); side <= s.d; side++, slot++) {
            for (int i = 0; i < size; i++) {
                const pdwg_lanes *row = c->moments + (slot * size + i) * s.m;
                pdwg_lanes sum = {0};
                pdwg_prefetch(row, BLOCK_AHEAD, s.m);
                for (int j = 0; j < s.m; j++)
                    sum += row[j] * lambda[j];
                flux[i] = sum;
            }
            pdwg_write_records(width, flux, (float *)(c->fluxes + slot * width));
        }
    }
}

PDWG_VECTORISED void pdwg_take_fluxes(const pdwg_continuous *c, int subdomain, const float *x)
{
    WITH_SIZES(take_fluxes, c, &c->ranges[subdomain], x);
}

/* The records on both sides of one side of a batch. */
PDWG_INLINE void read_sides(pdwg_sizes s, const pdwg_continuous *c, ptrdiff_t slot, int width,
                            const pdwg_lanes *array, pdwg_lanes *own, pdwg_lanes *across)
{
    const float *records = (const float *)array;
    ptrdiff_t later = slot + AHEAD * (s.d + 1);
    pdwg_prefetch(array, later * width, width);
    pdwg_prefetch(c->neighbours, later + 2 * AHEAD * (s.d + 1), 1);
    if (later < (ptrdiff_t)c->batch_count * (s.d + 1))
#pragma GCC unroll 8
        for (int lane = 0; lane < PDWG_LANES; lane++)
            __builtin_prefetch(records + (ptrdiff_t)c->neighbours[later].at[lane] * width +
                               width / 2);
    pdwg_read_records(width, (const float *)(array + slot * width), NULL, own);
    pdwg_read_records(width, records, c->neighbours[slot].at, across);
}

/* As side_forces, for the exact product. */
PDWG_INLINE void exact_forces(pdwg_sizes s, const pdwg_continuous *c, ptrdiff_t slot,
                              const pdwg_lanes *kink, pdwg_lanes *on_t, pdwg_lanes *on_lambda)
{
    int size = pdwg_flux_size(c);
    const pdwg_lanes *k = c->balances + slot * PDWG_BALANCES;
    pdwg_lanes own[3 * MAX_FACE_SLOPES];
    pdwg_lanes other[3 * MAX_FACE_SLOPES];
    pdwg_prefetch(k, AHEAD * (s.d + 1) * PDWG_BALANCES, PDWG_BALANCES);
    read_sides(s, c, slot, pdwg_flux_width(c), c->fluxes, own, other);
    for (int j = 0; j < s.m; j++)
        on_lambda[j] = (pdwg_lanes){0};
    for (int p = 0; p < s.g; p++) {
        on_t[p] = c->couplings[slot * PDWG_COUPLINGS + PDWG_STIFF] * kink[p];
        for (int i = p, direction = 0; i < size; i += s.g, direction++) {
            const pdwg_lanes *row = c->moments + (slot * size + i) * s.m;
            pdwg_lanes outward = k[PDWG_OUTWARD + direction];
            pdwg_lanes jump = k[PDWG_OWN_SHARE] * outward * kink[p] - k[PDWG_OWN_GIVE] * own[i] -
                              k[PDWG_OTHER_GIVE] * other[i];
            on_t[p] += outward * (k[PDWG_OWN_SHARE] * own[i] - k[PDWG_OTHER_SHARE] * other[i]);
            pdwg_prefetch(row, BLOCK_AHEAD, s.m);
            for (int j = 0; j < s.m; j++)
                on_lambda[j] += row[j] * jump;
        }
    }
}

/* The two forces of multigrid/continuous.h on one side of a batch; that on l is taken to lambda. */
PDWG_INLINE void side_forces(pdwg_sizes s, const pdwg_continuous *c, ptrdiff_t slot, bool exact,
                             const float *lift, pdwg_lanes *on_t, pdwg_lanes *on_lambda)
{
    const pdwg_lanes *k = c->couplings + slot * PDWG_COUPLINGS;
    pdwg_lanes own[2 * MAX_FACE_SLOPES];
    pdwg_lanes other[2 * MAX_FACE_SLOPES];
    pdwg_lanes kink[MAX_FACE_SLOPES];
    pdwg_lanes on_l[MAX_FACE_SLOPES];
    pdwg_prefetch(k, AHEAD * (s.d + 1) * PDWG_COUPLINGS, PDWG_COUPLINGS);
    pdwg_prefetch(c->normals, (slot + AHEAD * (s.d + 1)) * s.d, s.d);
    read_sides(s, c, slot, 2 * s.g, c->traces, own, other);
    for (int p = 0; p < s.g; p++)
        kink[p] = own[p] + other[p];
    if (exact) {
        exact_forces(s, c, slot, kink, on_t, on_lambda);
        return;
    }
    for (int p = 0, l = s.g; p < s.g; p++, l++) {
        on_t[p] = k[PDWG_STIFF] * kink[p] + k[PDWG_OWN] * own[l] + k[PDWG_OTHER] * other[l];
        on_l[p] = k[PDWG_OWN] * kink[p] - k[PDWG_SELF] * own[l] - k[PDWG_CROSS] * other[l];
    }
    pdwg_lanes_apply(s.m, s.g, lift, on_l, on_lambda);
}

PDWG_INLINE void force_batch(pdwg_sizes s, const pdwg_continuous *c, int batch, const float *x,
                             bool exact)
{
    pdwg_lanes *r = pdwg_multipliers_of(c, c->residual, batch);
    pdwg_lanes gradient[3 * MAX_SLOPES];
    for (int i = 0; i < s.d * s.m; i++)
        gradient[i] = (pdwg_lanes){0};
    for (ptrdiff_t side = 0; side <= s.d; side++) {
        ptrdiff_t slot = (ptrdiff_t)batch * (s.d + 1) + side;
        const float *lift = c->trace_transposed + side * s.g * s.m;
        pdwg_lanes on_t[MAX_FACE_SLOPES];
        pdwg_lanes lifted[MAX_SLOPES];
        side_forces(s, c, slot, exact, lift, on_t, lifted);
        for (int i = 0; i < s.m; i++)
            r[i] -= lifted[i];
        pdwg_lanes_apply(s.m, s.g, lift, on_t, lifted);
        for (int a = 0; a < s.d; a++)
            for (int i = 0; i < s.m; i++)
                gradient[a * s.m + i] -= c->normals[slot * s.d + a] * lifted[i];
    }

    pdwg_lanes u[PDWG_MAX_MODES];
    pdwg_prefetch(c->cell_nodes, (ptrdiff_t)(batch + AHEAD) * s.n, s.n);
    u[0] = (pdwg_lanes){0};
    pdwg_lanes_apply(s.n - 1, s.d * s.m, c->gradient_transposed, gradient, u + 1);
    for (int i = 0; i < c->volume_columns[batch]; i++) {
        const pdwg_lanes *column = pdwg_volume_column(c, batch, i);
        pdwg_lanes lambda = pdwg_multipliers_of(c, x, batch)[i];
        pdwg_prefetch(column, AHEAD * s.n, s.n);
        for (int j = 0; j < s.n; j++)
            u[j] -= column[j] * lambda;
    }
    for (int j = 1; j < s.n; j++)
        u[0] -= u[j];
    for (int j = 0; j < s.n; j++)
        pdwg_scatter_add(c->residual, &c->cell_nodes[(ptrdiff_t)batch * s.n + j], &u[j]);
}

PDWG_INLINE void apply_forces(pdwg_sizes s, const pdwg_continuous *c, const pdwg_batch_range *range,
                              const float *x, bool exact)
{
    for (int batch = range->first_batch; batch < range->end_batch; batch++)
        force_batch(s, c, batch, x, exact);
}

PDWG_INLINE void apply_closed(const pdwg_continuous *c, const pdwg_batch_range *range,
                              const pdwg_closed_cell *closed, const float *x)
{
    const pdwg_sizes s = c->sizes;
    ptrdiff_t batch = range->first_batch + closed->cell / PDWG_LANES;
    int lane = closed->cell % PDWG_LANES;
    ptrdiff_t order = s.n + s.m;
    ptrdiff_t places[2 * PDWG_MAX_MODES];
    float sums[2 * PDWG_MAX_MODES];
    for (ptrdiff_t i = 0; i < order; i++) {
        places[i] = i < s.n ? c->cell_nodes[batch * s.n + i].at[lane]
                            : c->node_count + (batch * s.m + i - s.n) * PDWG_LANES + lane;
        sums[i] = 0;
    }
    for (ptrdiff_t j = 0; j < order; j++)
        for (ptrdiff_t i = 0; i < order; i++)
            sums[i] += closed->reduced[j * order + i] * x[places[j]];
    for (ptrdiff_t i = 0; i < order; i++)
        c->residual[places[i]] -= sums[i];
}

PDWG_VECTORISED void pdwg_apply_forces(const pdwg_continuous *c, int subdomain, const float *b,
                                       const float *x, bool exact)
{
    const pdwg_batch_range *range = &c->ranges[subdomain];
    const pdwg_elimination *elimination = c->cycle.elimination;
    size_t bytes = (size_t)(range->spare_node - range->first_node) * sizeof *x;
    if (b)
        memcpy(c->residual + range->first_node, b + range->first_node, bytes);
    else
        memset(c->residual + range->first_node, 0, bytes);
    WITH_SIZES(apply_forces, c, range, x, exact);
    for (int i = elimination->first_closed[subdomain]; i < elimination->first_closed[subdomain + 1];
         i++)
        apply_closed(c, range, &elimination->closed[i], x);
    c->residual[range->spare_node] = 0;
}

/* y = the packed symmetric matrix times r. Two rows at a time halve the stores to y. */
PDWG_INLINE void apply_block(int order, const pdwg_lanes *row, const pdwg_lanes *r, pdwg_lanes *y)
{
    int i = order % 2;
    if (i)
        y[0] = *row++ * r[0];
    for (; i < order; row += 2 * i + 3, i += 2) {
        const pdwg_lanes *next = row + i + 1;
        pdwg_lanes upper = row[i] * r[i] + next[i] * r[i + 1];
        pdwg_lanes lower = next[i] * r[i] + next[i + 1] * r[i + 1];
        pdwg_prefetch(row, BLOCK_AHEAD + 2 * i, 3);
        for (int j = 0; j < i; j++) {
            pdwg_prefetch(row, BLOCK_AHEAD + 2 * j, 1);
            upper += row[j] * r[j];
            lower += next[j] * r[j];
            y[j] = y[j] + row[j] * r[i] + next[j] * r[i + 1];
        }
        y[i] = upper;
        y[i + 1] = lower;
    }
}

PDWG_INLINE void relax(pdwg_sizes s, const pdwg_continuous *c, const pdwg_batch_range *range,
                       float *x)
{
    for (int batch = range->first_batch; batch < range->end_batch; batch++) {
        const pdwg_places *nodes = c->cell_nodes + (ptrdiff_t)batch * s.n;
        pdwg_lanes r[PDWG_MAX_MODES + MAX_SLOPES];
        pdwg_lanes y[PDWG_MAX_MODES + MAX_SLOPES];
        for (int j = 0; j < s.n; j++)
            r[j] = PDWG_GATHER(c->residual, nodes[j].at);
        for (int i = 0; i < s.m; i++)
            r[s.n + i] = pdwg_multipliers_of(c, c->residual, batch)[i];
        apply_block(s.n + s.m, c->blocks + (ptrdiff_t)batch * pdwg_block_entries(s), r, y);
        for (int j = 0; j < s.n; j++)
            pdwg_scatter_add(c->change, &nodes[j], &y[j]);
        for (int i = 0; i < s.m; i++)
            pdwg_multipliers_of(c, x, batch)[i] -= c->damping * y[s.n + i];
    }
}

/* A node takes the mean of its cells' corrections. The blocks hold minus the inverses. */
PDWG_VECTORISED void pdwg_relax(const pdwg_continuous *c, int subdomain, float *x)
{
    const pdwg_batch_range *range = &c->ranges[subdomain];
    WITH_SIZES(relax, c, range, x);
    for (int node = range->first_node; node <= range->spare_node; node += PDWG_LANES) {
        pdwg_lanes *value = (pdwg_lanes *)(x + node);
        pdwg_lanes *change = (pdwg_lanes *)(c->change + node);
        *value = *value * *(const pdwg_lanes *)(c->per_copy + node) -
                 c->damping * *(const pdwg_lanes *)(c->per_cell + node) * *change;
        *change = (pdwg_lanes){0};
    }
}

PDWG_INLINE void restrict_residual(int corners, const pdwg_continuous *c,
                                   const pdwg_batch_range *range, const float *r)
{
    float *values = (float *)c->cycle.coarse->values;
    for (int i = range->first_node; i < range->spare_node; i++) {
        const pdwg_free_node *node = &c->nodes[i];
        float force = r[i];
        for (int v = 0; v < corners; v++)
            values[2 * (ptrdiff_t)node->corners[v] + 1] +=
                c->barycentric[node->local * corners + v] * force;
    }
    for (int batch = range->first_batch; batch < range->end_batch; batch++) {
        pdwg_lanes forces[4];
        pdwg_lanes_apply(corners, corners, c->hats_transposed, pdwg_multipliers_of(c, r, batch),
                         forces);
        for (int v = 0; v < corners; v++) {
            const int *at = c->cell_corners[(ptrdiff_t)batch * corners + v].at;
            forces[v] *= c->coarse_scale[batch];
            for (int lane = 0; lane < PDWG_LANES; lane++)
                values[2 * (ptrdiff_t)at[lane]] += forces[v][lane];
        }
    }
}

PDWG_VECTORISED void pdwg_restrict(const pdwg_continuous *c, int subdomain, const float *r)
{
    pdwg_coarse_clear(c->cycle.coarse, subdomain);
    if (c->sizes.d == 2)
        restrict_residual(3, c, &c->ranges[subdomain], r);
    else
        restrict_residual(4, c, &c->ranges[subdomain], r);
}

PDWG_INLINE void prolong(int corners, const pdwg_continuous *c, const pdwg_batch_range *range,
                         float *x)
{
    const pdwg_pair *values = c->cycle.coarse->values;
    for (int i = range->first_node; i < range->spare_node; i++) {
        const pdwg_free_node *node = &c->nodes[i];
        float sum = 0;
        for (int v = 0; v < corners; v++)
            sum += c->barycentric[node->local * corners + v] * values[node->corners[v]][0];
        x[i] += sum;
    }
    for (int batch = range->first_batch; batch < range->end_batch; batch++) {
        pdwg_lanes at_corners[4];
        pdwg_lanes modes[4];
        for (int v = 0; v < corners; v++) {
            pdwg_places places = c->cell_corners[(ptrdiff_t)batch * corners + v];
            for (int lane = 0; lane < PDWG_LANES; lane++)
                places.at[lane] = 2 * places.at[lane] + 1;
            at_corners[v] = PDWG_GATHER((const float *)values, places.at);
        }
        pdwg_lanes_apply(corners, corners, c->hats, at_corners, modes);
        for (int i = 0; i < corners; i++)
            pdwg_multipliers_of(c, x, batch)[i] += c->coarse_scale[batch] * modes[i];
    }
}

PDWG_VECTORISED void pdwg_prolong(const pdwg_continuous *c, int subdomain, float *x)
{
    if (c->sizes.d == 2)
        prolong(3, c, &c->ranges[subdomain], x);
    else
        prolong(4, c, &c->ranges[subdomain], x);
}
