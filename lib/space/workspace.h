/* Room to run the kernels on one cell of a space at a time, and to read a function there. */
#ifndef PDWG_SPACE_WORKSPACE_H
#define PDWG_SPACE_WORKSPACE_H

#include "space/function.h"

typedef struct {
    const pdwg_space *space;
    pdwg_index index;
    pdwg_cell cell;
    double *trace, *weights, *moments, *split; /* each large enough for any cell */
    double *modes;                             /* up to tensor_size polynomials, in the basis psi */
} pdwg_workspace;

pdwg_status pdwg_workspace_create(pdwg_arena *arena, const pdwg_space *space,
                                  pdwg_workspace *workspace);

/* Sets workspace->cell. */
void pdwg_workspace_enter(pdwg_workspace *workspace, pdwg_index cell);

/* Sets workspace->trace, and workspace->split to the split form of a function's dofs. */
void pdwg_workspace_split(pdwg_workspace *workspace, const double *dofs);

int pdwg_quantity_size(int dimension, pdwg_quantity quantity);

/* How often a stored component counts in a squared norm: twice off a tensor's diagonal. */
static inline double pdwg_component_copies(int dimension, pdwg_quantity quantity, int component)
{
    bool tensor = quantity == PDWG_WEAK_HESSIAN || quantity == PDWG_CELL_HESSIAN;
    return tensor && pdwg_entry_picker(dimension, component)[component] < 1 ? 2 : 1;
}

/* Sets workspace->modes to the components of a quantity, and returns the length of each. */
int pdwg_workspace_modes(pdwg_workspace *workspace, const pdwg_function *u, pdwg_quantity quantity);

/* Writes a quantity's components at each sample of the cell. */
void pdwg_workspace_values(pdwg_workspace *workspace, const pdwg_function *u,
                           pdwg_quantity quantity, const pdwg_samples *samples, double *values);

/* The root mean square of a quantity over the cell. */
double pdwg_workspace_size(pdwg_workspace *workspace, const pdwg_function *u,
                           pdwg_quantity quantity);

#endif
