/* Extends an approximate inverse to the row and column of the constant kappa. */
#ifndef PDWG_SOLVER_BORDER_H
#define PDWG_SOLVER_BORDER_H

#include "system/inverse.h"

typedef struct {
    pdwg_inverse inner;
    double *response; /* the inner inverse applied to the column e */
    double pivot;     /* e^T response */
} pdwg_border;

/* Sets `whole` to an inverse that refers to `border`. Collective. */
pdwg_status pdwg_border_create(pdwg_arena *arena, const pdwg_inverse *inner, double *scratch,
                               pdwg_border *border, pdwg_inverse *whole);

#endif
