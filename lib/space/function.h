/* The inside of a function, and what its projections share with the solver. */
#ifndef PDWG_SPACE_FUNCTION_H
#define PDWG_SPACE_FUNCTION_H

#include "space/batch.h"

#include <pdwg/function.h>

struct pdwg_function {
    atomic_int references;
    const pdwg_space *space;
    /* The degrees of freedom, the multipliers, the stretches and last the constant kappa. */
    double *values;
    bool has_constant;
};

/* Where springs hold the boundary values, their *stretch* U - g is a polynomial of degree k on each
 * face. This is the place in `values` of that on face `slot` of pdwg_list_boundary. */
static inline int64_t pdwg_stretch_place(const pdwg_space *space, pdwg_index slot)
{
    const pdwg_element *e = &space->element;
    return (int64_t)space->dof_count + space->multiplier_count +
           (int64_t)slot * pdwg_polynomial_count(e->dimension - 1, e->degree);
}

static inline int64_t pdwg_function_size(const pdwg_space *space)
{
    return pdwg_stretch_place(space, space->boundary_face_count) + 1;
}

static inline double *pdwg_constant_of(const pdwg_function *u)
{
    return u->values + pdwg_function_size(u->space) - 1;
}

/* The mean of v0 over a cell whose degrees of freedom are x[index[0]], x[index[1]] and so on. Only
 * the first of the orthonormal polynomials has a mean. */
static inline double pdwg_cell_mean(const pdwg_space *space, const pdwg_index *index,
                                    const double *x)
{
    const pdwg_element *e = &space->element;
    double mean = x[index[0]];
    for (ptrdiff_t j = 1; e->continuous && j < e->cell_size; j++)
        mean += (x[index[j]] - x[index[0]]) * space->simplex[PDWG_CELLS].value[j * e->cell_size];
    return mean;
}

/* Writes those of a function's dofs that the boundary values decide. */
pdwg_status pdwg_project_boundary(const pdwg_space *space, const pdwg_source *source, double *dofs);

/* The same on the listed boundary faces only. */
pdwg_status pdwg_project_on_faces(pdwg_arena *arena, const pdwg_space *space,
                                  const pdwg_source *source, const pdwg_index *faces,
                                  pdwg_index count, double *dofs);

/* Sets each ug, and if asked each ub, from 0 to the mean of u0's from both sides. */
pdwg_status pdwg_average_on_faces(pdwg_arena *arena, const pdwg_space *space, bool values_too,
                                  double *dofs);

/* Lists the boundary faces in `arena`, by ascending tag. */
pdwg_status pdwg_list_boundary(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_index **faces,
                               pdwg_index *count);

/* Interpolates at the nodes of a C0 space that lie on the given faces, or at all nodes if `faces`
 * is NULL. The first face or cell to hold a node gives its value. */
pdwg_status pdwg_interpolate(pdwg_arena *arena, const pdwg_space *space, const pdwg_source *source,
                             const pdwg_index *faces, pdwg_index count, double *dofs);

#endif
