/* The cycle for the C0 element, on batches of eight simplices.
 *
 * Its operator stores no matrices for the faces. On each side, the equation's moments for vg are
 * taken as a constant vector f times the trace l of lambda, which is exact if `a` is constant in
 * the cell. With t the outward derivative of u0, kink = t + t' and a prime for the neighbour,
 * eliminating vg leaves two forces on the side, which are tested with t and with l:
 *
 *     on t:   STIFF kink + OWN l + OTHER l',        on l:   OWN kink - SELF l - CROSS l'.
 *
 * Where `a` varies within cells, that serves the smoother only. GMRES then gets the *exact*
 * product, in which the flux f l is a stored matrix times lambda.
 *
 * A vector holds the free nodes of all subdomains, then the multipliers of each batch. */
#ifndef PDWG_MULTIGRID_CONTINUOUS_H
#define PDWG_MULTIGRID_CONTINUOUS_H

#include "base/vector.h"
#include "multigrid/copies.h"
#include "multigrid/cycle.h"
#include "multigrid/lanes.h"

enum {
    PDWG_STIFF,
    PDWG_OWN,
    PDWG_OTHER,
    PDWG_SELF,
    PDWG_CROSS,
    PDWG_COUPLINGS
};

/* What the exact product keeps for a side: the shares of a kink that this cell and its neighbour
 * take, the compliance of vg against each one's flux, and the outward normal in vg's directions. */
enum {
    PDWG_OWN_SHARE,
    PDWG_OTHER_SHARE,
    PDWG_OWN_GIVE,
    PDWG_OTHER_GIVE,
    PDWG_OUTWARD,
    PDWG_BALANCES = PDWG_OUTWARD + 3
};

/* The sizes that bound the kernels' loops. */
typedef struct {
    int d, n, m, g; /* the dimension; P_k and P_k-1 on a cell; P_k-1 on a face */
} pdwg_sizes;

typedef struct {
    int place;      /* in the subdomain's vector of the system */
    int local;      /* its number in a cell that has it, */
    int corners[4]; /* and that cell's corners */
} pdwg_free_node;

/* Each subdomain's nodes end with a spare one that is always 0, and stands for all fixed nodes. */
typedef struct {
    int first_node, spare_node;
    int first_batch, end_batch;
} pdwg_batch_range;

typedef struct {
    pdwg_cycle cycle;
    pdwg_sizes sizes;
    pdwg_batch_range *ranges; /* for each subdomain */
    int node_count, batch_count;

    /* Tables of the unit simplex, with the basis 1, phi_1, phi_2, ... of element/split.h. */
    float *gradient, *gradient_transposed; /* d m x (n - 1): the modes of the derivatives */
    float *trace, *trace_transposed;       /* for each side, g x m */
    float *barycentric;                    /* n x (d + 1): the hat functions at the nodes */
    float *hats, *hats_transposed;         /* (d + 1) x (d + 1): their modes, by columns */

    pdwg_free_node *nodes;
    float *per_cell, *per_copy; /* for each node: 1 / its cells, and 1 / its copies */
    pdwg_copies node_copies;

    /* A *slot* is a side of a cell, counted as (batch (d + 1) + side) 8 + lane. Sides on other
     * ranks get the slots after this rank's. */
    pdwg_places *neighbours; /* the slot across each slot; on the boundary, itself */
    int *remote;             /* the slots that face those of other ranks */
    pdwg_copies slot_copies;
    int slot_batches;
    pdwg_lanes *traces; /* a record of t and l, for each slot */

    /* For each batch: */
    pdwg_places *cell_nodes, *cell_corners;
    pdwg_lanes *normals;           /* (d + 1) x d: outward, in the cell's coordinates */
    pdwg_lanes *couplings;         /* (d + 1) x PDWG_COUPLINGS */
    pdwg_lanes *volume;            /* the moments for u0; see pdwg_volume_column */
    unsigned char *volume_columns; /* those after this many are 0 */
    pdwg_lanes *compliance, *coarse_scale;
    pdwg_lanes *blocks; /* the smoother's packed inverses */

    /* For the exact product, and NULL until it is needed. The first three are for each side. */
    pdwg_lanes *moments, *fluxes; /* directions g x m, and a record of directions g */
    pdwg_lanes *balances;         /* PDWG_BALANCES */
    float *defect, *correction;   /* two vectors */
    bool exact;

    float *residual, *change; /* a vector, and its nodes */
    float damping;
    int sweeps;
} pdwg_continuous;

static inline pdwg_lanes *pdwg_multipliers_of(const pdwg_continuous *c, const float *vector,
                                              int batch)
{
    return (pdwg_lanes *)(vector + c->node_count) + (ptrdiff_t)batch * c->sizes.m;
}

/* Each column is an array of its own, so that those that are 0 are never touched. */
static inline pdwg_lanes *pdwg_volume_column(const pdwg_continuous *c, int batch, int column)
{
    return c->volume + ((ptrdiff_t)column * c->batch_count + batch) * c->sizes.n;
}

/* Where the slots across one side of a batch lie, in an array with `width` values for each. */
PDWG_INLINE pdwg_places pdwg_across(const pdwg_continuous *c, ptrdiff_t side, int width)
{
    pdwg_places places;
#pragma GCC unroll 8
    for (int lane = 0; lane < PDWG_LANES; lane++)
        places.at[lane] = (int)pdwg_lane_place(c->neighbours[side].at[lane], width);
    return places;
}

static inline int pdwg_flux_size(const pdwg_continuous *c)
{
    return c->cycle.system->space->element.directions * c->sizes.g;
}

/* Of its record. */
static inline int pdwg_flux_width(const pdwg_continuous *c)
{
    return PDWG_MAX(pdwg_flux_size(c), 4);
}

static inline int pdwg_block_entries(pdwg_sizes sizes)
{
    return (sizes.n + sizes.m) * (sizes.n + sizes.m + 1) / 2;
}

/* What the set-up passes to the neighbour across a side. */
enum {
    PDWG_SIDE_WEIGHT,
    PDWG_SIDE_FLUX,                         /* three components of f */
    PDWG_SIDE_OUTFLOW = PDWG_SIDE_FLUX + 3, /* f.n */
    PDWG_SIDE_SCALE,                        /* the cell's factor in Q */
    PDWG_SIDE_SLOPE, /* n.grad of the hat function of each vertex of the side */
    PDWG_SIDE_VALUES = PDWG_SIDE_SLOPE + 3
};

/* The pairs of nodes that an edge or a triangle is the smallest to hold. */
static inline int pdwg_edge_pairs(int degree)
{
    return (degree + 1) * (degree + 2) / 2 - 2;
}

static inline int pdwg_triangle_pairs(int degree)
{
    int nodes = pdwg_polynomial_count(2, degree);
    return nodes * (nodes + 1) / 2 - 3 * pdwg_edge_pairs(degree) - 3;
}

/* The most values that a slot ever passes on. */
static inline int pdwg_widest_slot(const pdwg_element *e)
{
    int widest = PDWG_MAX(e->dimension * e->gradient_size, PDWG_SIDE_VALUES);
    return e->dimension == 3 ? PDWG_MAX(widest, pdwg_triangle_pairs(e->degree)) : widest;
}

/* The steps of the cycle, by file. */
pdwg_status pdwg_continuous_lay_out(pdwg_cycle *cycle);
void pdwg_continuous_load(const pdwg_cycle *cycle, int subdomain, const double *r, double scale,
                          float *b);
void pdwg_continuous_store(const pdwg_cycle *cycle, int subdomain, const float *x, double scale,
                           double *z);

/* Both fill the slots of other ranks, and are collective. */
void pdwg_exchange_slots(const pdwg_continuous *c, int width, pdwg_lanes *slots);
void pdwg_exchange_records(const pdwg_continuous *c, int width, pdwg_lanes *records);

pdwg_status pdwg_continuous_set_up(pdwg_cycle *cycle);

/* Builds the smoother's blocks. `sides` has PDWG_SIDE_VALUES for each slot. Collective. */
pdwg_status pdwg_build_blocks(pdwg_arena *scratch, const pdwg_continuous *c,
                              const pdwg_lanes *sides);

/* The kernels, on one subdomain. r = b - A x takes the traces, and the fluxes if it is to be exact,
 * and then applies the forces when all are known; b may be NULL. */
void pdwg_take_traces(const pdwg_continuous *c, int subdomain, const float *b, const float *x);
void pdwg_take_fluxes(const pdwg_continuous *c, int subdomain, const float *x);
void pdwg_apply_forces(const pdwg_continuous *c, int subdomain, const float *b, const float *x,
                       bool exact);

/* Leaves in x this subdomain's share of x + damping M r. */
void pdwg_relax(const pdwg_continuous *c, int subdomain, float *x);

/* To and from the subdomain's corners. */
void pdwg_restrict(const pdwg_continuous *c, int subdomain, const float *r);
void pdwg_prolong(const pdwg_continuous *c, int subdomain, float *x);

#endif
