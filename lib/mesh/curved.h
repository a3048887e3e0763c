/* The true boundary, for which the flat boundary faces of a mesh stand in. */
#ifndef PDWG_MESH_CURVED_H
#define PDWG_MESH_CURVED_H

#include "mesh/periodic.h"
#include "mesh/surface.h"

/* On the boundary, and not joined to a periodic twin. */
static inline bool pdwg_face_takes_condition(const pdwg_mesh *mesh, pdwg_index face)
{
    return pdwg_face_on_boundary(mesh, face) && pdwg_face_twin(mesh, face) < 0;
}

static inline bool pdwg_face_is_curved(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->face_surface && mesh->face_surface[face] >= 0 && pdwg_face_twin(mesh, face) < 0;
}

/* For points x on or near a boundary face, writes the points y of the true boundary and, unless
 * `normals` is NULL, its outward unit normals there. Each array is count x dimension, and none may
 * overlap another. A face that is not curved stands for its own plane. Thread-safe. */
pdwg_status pdwg_true_boundary(const pdwg_mesh *mesh, pdwg_index face, int count, const double *x,
                               double *y, double *normals);

/* Copies `count` more surfaces into the mesh. choice[face] is the one among them that a face takes,
 * or -1 if the face is to stay as it is. So does a face that its surface does not leave. Warns if
 * a gap is too wide. A failure changes nothing. */
pdwg_status pdwg_mesh_add_surfaces(pdwg_mesh *mesh, int count, const pdwg_surface *surfaces,
                                   const int *choice);

#endif
