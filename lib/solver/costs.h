/* A model of what the forms cost. It counts, and reads no clock, so that every run and every rank
 * makes the same choice. */
#ifndef PDWG_SOLVER_COSTS_H
#define PDWG_SOLVER_COSTS_H

#include "space/space.h"

/* The time of a direct solve, in multigrid cycles. */
double pdwg_direct_cost(const pdwg_space *space);

/* Whether multigrid is the faster on well-shaped cells, by enough to be worth the risk. */
bool pdwg_multigrid_pays(const pdwg_space *space);

/* Whether many solves with one matrix are faster by a factor than by multigrid. */
bool pdwg_factor_repays(const pdwg_space *space);

#endif
