/* A family of easier equations that leads to the user's own. Their `level` falls to 0.
 *
 * Blurring adds just the diffusion that makes each feature `level` node spacings wide: the layers
 * of a strong drift, and the edge of an obstacle. Rounding is for det D2u = f, and keeps the
 * eigenvalues of dF/dH, whose sum is 1, at or above `level`. */
#ifndef PDWG_NONLINEAR_EASING_H
#define PDWG_NONLINEAR_EASING_H

#include "equation/coefficients.h"
#include "parallel/communicator.h"

typedef enum {
    PDWG_EASE_NOTHING,
    PDWG_EASE_BY_BLURRING,
    PDWG_EASE_BY_ROUNDING
} pdwg_remedy;

typedef struct {
    pdwg_coefficients eased; /* a shallow copy of the user's, with this as its operator */
    const pdwg_linearisation *original;
    const pdwg_space *space;
    pdwg_remedy remedy;
    double level;
    double widest_blur; /* a layer of this width is no trouble on any mesh */
    struct pdwg_eased_cell *cells;
} pdwg_easing;

/* Starts at level 0. The easing must then stay at its address. */
pdwg_status pdwg_easing_create(pdwg_arena *arena, const pdwg_coefficients *coefficients,
                               const pdwg_space *space, pdwg_easing *easing);

/* What the last linearisation showed. */
typedef struct {
    double peclet;     /* the largest ratio of a node spacing to the width of a layer */
    double obstacle;   /* 1 if some control has next to no diffusion */
    double most_level; /* at which blurring covers the domain */
} pdwg_difficulty;

/* Collective. */
pdwg_difficulty pdwg_easing_difficulty(const pdwg_easing *easing, const pdwg_comm *comm);

/* The added diffusion follows the drift of the last linearisation, and then stays as it is. */
void pdwg_easing_set_level(pdwg_easing *easing, const pdwg_comm *comm, double level);

#endif
