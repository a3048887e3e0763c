/* The inside of a function, and what its projections share with the solver. */
#ifndef PDWG_SPACE_FUNCTION_H
#define PDWG_SPACE_FUNCTION_H

#include "space/batch.h"

#include <pdwg/function.h>

struct pdwg_function {
    atomic_int references;
    const pdwg_space *space;
    double *values; /* the dofs, then the multipliers */
};

static inline int64_t pdwg_function_size(const pdwg_space *space)
{
    return (int64_t)space->dof_count + space->multiplier_count;
}

/* Writes those of a function's dofs that the boundary values decide. */
pdwg_status pdwg_project_boundary(const pdwg_space *space, const pdwg_source *source, double *dofs);

/* The same on the listed boundary faces only. */
pdwg_status pdwg_project_on_faces(pdwg_arena *arena, const pdwg_space *space,
                                  const pdwg_source *source, const pdwg_index *faces,
                                  pdwg_index count, double *dofs);

/* Lists the boundary faces in `arena`, by ascending tag. */
pdwg_status pdwg_list_boundary(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_index **faces,
                               pdwg_index *count);

/* Interpolates at the nodes of a C0 space that lie on the given faces, or at all nodes if `faces`
 * is NULL. The first face or cell to hold a node gives its value. */
pdwg_status pdwg_interpolate(pdwg_arena *arena, const pdwg_space *space, const pdwg_source *source,
                             const pdwg_index *faces, pdwg_index count, double *dofs);

#endif
