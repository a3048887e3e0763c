/* S couples no two faces, so their unknowns can be eliminated one by one. The multipliers of the
 * boundary conditions go with their faces. What remains is the *reduced* system
 *
 *     [ J   A^T ] [ u0     ]      J penalises the kinks and jumps of u0,
 *     [ A   -C  ] [ lambda ]      C the jumps of lambda a n,
 *
 * with the multipliers of the equation only. A is of second order, which multigrid is good at.
 *
 * A cycle works on it with lambda in the units of u, and with the whole matrix divided by
 * `stiffness`, so that the entries fit a float whatever the units of the problem. */
#ifndef PDWG_MULTIGRID_ELIMINATION_H
#define PDWG_MULTIGRID_ELIMINATION_H

#include "space/workspace.h"
#include "system/system.h"

/* A cell with rows beyond the equation's. Its sides that have such rows are *closed*. */
typedef struct {
    int cell;
    uint64_t closed; /* a bit for each side */
    int count;       /* of the unknowns of those sides and rows */
    int *places;     /* in the subdomain's vector */
    double *inverse; /* of their block of the whole matrix */
    float *reduced;  /* what they add to the scaled matrix on the cell's u0 and lambda */
} pdwg_closed_cell;

#define PDWG_MULTIGRID_SIDES 64

typedef struct {
    pdwg_arena arena;
    const pdwg_system *system;
    double length, stiffness;   /* of a typical cell */
    double *compliance;         /* a vector: 1 / S_ii on the sides that are not closed, or else 0 */
    int *first_closed;          /* for each subdomain; one more at the end */
    pdwg_closed_cell *closed;   /* by ascending cell */
    pdwg_workspace *workspaces; /* for each worker; the cycles use them too */
    double *scratch;
    int64_t scratch_size; /* of one worker */
} pdwg_elimination;

/* The order of a cell's block of the reduced matrix. */
static inline int pdwg_block_size(const pdwg_element *e)
{
    return e->cell_size + e->multiplier_size;
}

/* The cell's entry in the list, or NULL. Start `next` at first_closed, and visit cells in order. */
static inline const pdwg_closed_cell *pdwg_next_closed(const pdwg_elimination *elimination,
                                                       int subdomain, int cell, int *next)
{
    bool found =
        *next < elimination->first_closed[subdomain + 1] && elimination->closed[*next].cell == cell;
    return found ? &elimination->closed[(*next)++] : NULL;
}

static inline bool pdwg_side_is_closed(const pdwg_closed_cell *closed, int side)
{
    return closed && closed->closed >> side & 1;
}

/* Both are collective. Free `arena` even after a failure. The second follows each new B. */
pdwg_status pdwg_elimination_create(pdwg_elimination *elimination, const pdwg_system *system);
pdwg_status pdwg_elimination_set_up(pdwg_elimination *elimination);

/* x_e += M_ee^-1 r_e on one subdomain's vectors, where M is the whole matrix and e the eliminated
 * unknowns. The interfaces of r must have been added up in system->schur. */
void pdwg_solve_eliminated(const pdwg_elimination *elimination, int subdomain, const double *r,
                           double *x);

#endif
