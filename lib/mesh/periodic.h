/* Periodic sides. Two boundary faces that a translation takes into each other are *twins*. Each
 * keeps its own vertices, cell and outward normal; a space gives both the unknowns of the one with
 * the lower number, which *leads*. */
#ifndef PDWG_MESH_PERIODIC_H
#define PDWG_MESH_PERIODIC_H

#include "mesh/geometry.h"

/* The face's twin, or -1. */
static inline pdwg_index pdwg_face_twin(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->twin ? mesh->twin[face] : -1;
}

/* Whether the face has a twin that leads. */
static inline bool pdwg_face_follows(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->twin && mesh->twin[face] >= 0 && mesh->twin[face] < face;
}

/* The face itself, unless it follows a twin. */
static inline pdwg_index pdwg_leading_face(const pdwg_mesh *mesh, pdwg_index face)
{
    return pdwg_face_follows(mesh, face) ? mesh->twin[face] : face;
}

/* As pdwg_neighbour, but also across a periodic side. It may then be `cell` itself. */
static inline pdwg_index pdwg_periodic_neighbour(const pdwg_mesh *mesh, pdwg_index cell,
                                                 pdwg_index face)
{
    pdwg_index twin = pdwg_face_twin(mesh, face);
    return twin < 0 ? pdwg_neighbour(mesh, cell, face) : mesh->face_cell[2 * (int64_t)twin];
}

/* The lowest-numbered of the vertices that periodic sides identify with this one. */
static inline pdwg_index pdwg_vertex_root(const pdwg_mesh *mesh, pdwg_index vertex)
{
    return mesh->twin ? mesh->vertex_root[vertex] : vertex;
}

/* Orders the vertices so that those of twins come in the same order. */
static inline pdwg_index pdwg_vertex_rank(const pdwg_mesh *mesh, pdwg_index vertex)
{
    return mesh->twin ? mesh->vertex_rank[vertex] : vertex;
}

/* The translation that takes a face to its twin, and the twin's vertex for one of the face's. */
void pdwg_face_period(const pdwg_mesh *mesh, pdwg_index face, double shift[3]);
pdwg_index pdwg_twin_vertex(const pdwg_mesh *mesh, pdwg_index face, pdwg_index vertex);

/* A boundary face that wants a twin, and where that lies. */
typedef struct {
    pdwg_index face;
    double shift[3];
} pdwg_face_shift;

/* Gives each of these faces its twin, from among the boundary faces that have none and carry the
 * tag `target`, which may be PDWG_ALL_TAGS. With `trusted`, the vertices of twins need only be
 * near each other. A failure changes nothing. */
pdwg_status pdwg_mesh_join(pdwg_mesh *mesh, pdwg_index count, const pdwg_face_shift *sources,
                           int target, bool trusted);

#endif
