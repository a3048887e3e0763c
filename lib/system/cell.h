/* What a subdomain keeps for one cell, and the products with it. */
#ifndef PDWG_SYSTEM_CELL_H
#define PDWG_SYSTEM_CELL_H

#include "system/subdomain.h"

/* A cell of the default element keeps its `axes` in place of a trace matrix. If its equation is
 * a:D2u alone, with a constant `a`, it is *uniform*, and keeps that tensor in place of its moments.
 * See element/simplex.h. */
typedef struct {
    int sides, size, rows;
    const pdwg_index *index;
    const pdwg_simplex_tables *simplex; /* NULL for other elements */
    double *axes, *trace, *weights;
    double *tensor;               /* scaled as the rows; its first entry is 0 unless uniform */
    double *moments, *compliance; /* size x rows, and rows */
    int multipliers;              /* their place in the vector */
} pdwg_subdomain_cell;

/* `e` is the subdomain's element, perhaps with constant sizes. */
PDWG_INLINE pdwg_subdomain_cell pdwg_sized_cell(const pdwg_element *e,
                                                const pdwg_subdomain *subdomain, int cell,
                                                int version)
{
    bool simplex = pdwg_is_default_element(e);
    ptrdiff_t first_side = subdomain->first_side[cell];
    int sides = e->continuous ? e->dimension + 1
                              : subdomain->first_side[cell + 1] - subdomain->first_side[cell];
    double *compliance = subdomain->compliance[version];
    return (pdwg_subdomain_cell){
        .sides = sides,
        .size = pdwg_local_size(e, sides),
        .rows = subdomain->first_row[cell + 1] - subdomain->first_row[cell],
        .index = subdomain->index + (ptrdiff_t)cell * e->cell_size + first_side * e->side_size,
        .simplex = subdomain->simplex,
        .axes =
            simplex ? subdomain->geometry + (ptrdiff_t)cell * e->dimension * e->dimension : NULL,
        .trace = simplex ? NULL : subdomain->geometry + first_side * e->side_size * e->cell_size,
        .weights = subdomain->weights + first_side * e->weight_size,
        .tensor = compliance + subdomain->first_row[subdomain->cell_count] +
                  (ptrdiff_t)cell * e->tensor_size,
        .moments = subdomain->moments[version] + subdomain->first_moment[cell],
        .compliance = compliance + subdomain->first_row[cell],
        .multipliers = subdomain->dof_count + subdomain->first_row[cell]};
}

PDWG_INLINE pdwg_subdomain_cell pdwg_cell_of(const pdwg_subdomain *subdomain, int cell, int version)
{
    return pdwg_sized_cell(subdomain->element, subdomain, cell, version);
}

/* Each of these two builds the matrix in `room`, unless the cell keeps it. */
PDWG_INLINE void pdwg_need_moments(const pdwg_element *e, pdwg_subdomain_cell *cell, double *room)
{
    if (!pdwg_is_default_element(e) || cell->tensor[0] == 0)
        return;
    cell->moments = room;
    pdwg_simplex_hessian(e, cell->simplex, cell->axes, cell->tensor, room);
}

static inline void pdwg_need_trace(const pdwg_element *e, pdwg_subdomain_cell *cell, double *room)
{
    if (!pdwg_is_default_element(e))
        return;
    cell->trace = room;
    pdwg_simplex_trace(e, cell->simplex, cell->axes, room);
}

/* pdwg_split and pdwg_unsplit, at the cell's `index`. */
PDWG_INLINE void pdwg_cell_split(const pdwg_element *e, const pdwg_subdomain_cell *cell,
                                 const double *x, double *split)
{
    if (pdwg_is_default_element(e))
        pdwg_simplex_split(e, cell->simplex, cell->axes, cell->index, x, split);
    else
        pdwg_split(e, cell->sides, cell->trace, cell->index, x, split);
}

PDWG_INLINE void pdwg_cell_unsplit(const pdwg_element *e, const pdwg_subdomain_cell *cell,
                                   const double *split, double *x)
{
    if (pdwg_is_default_element(e))
        pdwg_simplex_unsplit(e, cell->simplex, cell->axes, cell->index, split, x);
    else
        pdwg_unsplit(e, cell->sides, cell->trace, cell->index, split, x);
}

#endif
