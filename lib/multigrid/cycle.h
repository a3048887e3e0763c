/* What an element family supplies: a two-level cycle for the reduced system A x = b of
 * multigrid/elimination.h, in single precision.
 *
 * A cycle chooses the layout of its own vectors. Their entries are in the units of u. Copies of an
 * interface unknown are equal in x, and add up in b. Calls with a status are collective. */
#ifndef PDWG_MULTIGRID_CYCLE_H
#define PDWG_MULTIGRID_CYCLE_H

#include "multigrid/coarse.h"
#include "multigrid/elimination.h"

/* The most that `strengthen` costs, in cycles. */
#define PDWG_STRENGTHENING_COST 4

typedef struct pdwg_cycle pdwg_cycle;

typedef struct {
    size_t state_size; /* of a struct that starts with a pdwg_cycle */

    /* Builds what depends only on the system's numbering, and sets `size`. */
    pdwg_status (*lay_out)(pdwg_cycle *cycle);

    /* Builds the operator and the smoother from the present B, and each cell's coarse matrix. */
    pdwg_status (*set_up)(pdwg_cycle *cycle);

    /* b = scale r on one subdomain, and the way back, for the unknowns that are not eliminated. The
     * interfaces of r hold their sums. */
    void (*load)(const pdwg_cycle *cycle, int subdomain, const double *r, double scale, float *b);
    void (*store)(const pdwg_cycle *cycle, int subdomain, const float *x, double scale, double *z);

    /* With M the cycle: x = M b; or, if b is NULL, x -= M A x. */
    pdwg_status (*run)(const pdwg_cycle *cycle, const float *b, float *x);

    /* Makes the smoother safer and dearer. `work` has room for two vectors. */
    pdwg_status (*strengthen)(pdwg_cycle *cycle, float *work);
} pdwg_cycle_steps;

struct pdwg_cycle {
    pdwg_arena arena;
    const pdwg_cycle_steps *steps;
    const pdwg_system *system;
    const pdwg_elimination *elimination;
    pdwg_coarse *coarse;
    int64_t size;   /* of a vector: a multiple of PDWG_LANES */
    double misfit;  /* about how far its A is from the true one, relative to that */
    double traffic; /* the bytes that one run reads and writes on this rank */
};

extern const pdwg_cycle_steps pdwg_continuous_cycle, pdwg_discontinuous_cycle;

#endif
