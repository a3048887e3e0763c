/* An approximate inverse of the system whose cost grows linearly: GMRES with a multigrid cycle on
 * the reduced system of multigrid/elimination.h. It chooses how accurately to solve from what the
 * outer iteration still needs, and gives up where it is too slow. */
#ifndef PDWG_MULTIGRID_MULTIGRID_H
#define PDWG_MULTIGRID_MULTIGRID_H

#include "multigrid/gmres.h"
#include "system/inverse.h"

/* Start from {0}. */
typedef struct {
    pdwg_arena arena;
    const pdwg_system *system;
    int threads; /* for which it was laid out */
    pdwg_elimination elimination;
    pdwg_coarse coarse;
    pdwg_cycle *cycle;
    pdwg_gmres gmres;
    double *solution, *force; /* two vectors */

    bool ready;   /* it was set up for the present B */
    bool strong;  /* the smoother has been strengthened */
    double total; /* the cycles of all solves with this B */

    /* The present solve. */
    pdwg_demand demand;
    double rival; /* what the direct solve would cost, in cycles */
    double spent; /* likewise */
    int cycles;   /* counted whatever their strength */
    double last_step, last_claim, optimism, roughness; /* see needed_gain */
} pdwg_multigrid;

/* Whether it has a cycle for the space's element and cells. */
bool pdwg_multigrid_covers(const pdwg_space *space);

/* Builds what depends on B, and what does not if that is missing. Collective. A breakdown gives
 * PDWG_ERROR_SINGULAR. */
pdwg_status pdwg_multigrid_set_up(pdwg_multigrid *multigrid, const pdwg_system *system);

/* Begins a solve. The inverse is of the whole matrix, with the row and column of kappa. It gives
 * PDWG_ERROR_SINGULAR once a direct solve that costs `rival` cycles looks cheaper. */
pdwg_inverse pdwg_multigrid_inverse(pdwg_multigrid *multigrid, double rival);

/* Frees everything, and leaves {0}. */
void pdwg_multigrid_reset(pdwg_multigrid *multigrid);

#endif
