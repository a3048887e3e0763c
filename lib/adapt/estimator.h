/* The parts of the error estimate. The square of a cell's indicator is
 *
 *     w_T (s_T(u, u) + |residual|^2_T / alpha_T^2 + the misfits of its boundary conditions),
 *
 * where w_T is 1 except near a singular corner. Each part is scaled like a second derivative. */
#ifndef PDWG_ADAPT_ESTIMATOR_H
#define PDWG_ADAPT_ESTIMATOR_H

#include "mesh/geometry.h"
#include "system/boundary.h"

typedef struct {
    pdwg_arena arena;
    const pdwg_function *u;
    const pdwg_coefficients *coefficients;
    pdwg_boundary boundary;
    pdwg_norm_sum *eta; /* for each cell, before its weight */
    pdwg_norm_sum size; /* of the solution, in the estimate's norm */
} pdwg_estimator;

/* Both add to `eta`. */
pdwg_status pdwg_estimate_cells(pdwg_estimator *estimator);
pdwg_status pdwg_estimate_faces(pdwg_estimator *estimator);

/* The diameter of the inscribed ball of a simplex or cube. */
static inline double pdwg_cell_width(const pdwg_cell *cell)
{
    double surface = 0;
    for (int s = 0; s < cell->side_count; s++)
        surface += cell->sides[s].measure;
    return 2 * cell->element->dimension * cell->measure / surface;
}

/* The length over which a jump or a misfit on a face of this width fades into the domain. It is the
 * cell's diameter, except on the narrow faces of a stretched cell. The factors leave the simplices
 * of a box as they are: those are 2.4 and 4.2 widths across. */
static inline double pdwg_fading_length(const pdwg_cell *cell, double face_width)
{
    double factor = cell->element->dimension == 2 ? 3 : 5;
    return fmin(cell->diameter, factor * fmax(face_width, pdwg_cell_width(cell)));
}

/* The least and the greatest extent of a face, roughly. */
static inline void pdwg_face_extents(const pdwg_mesh *mesh, pdwg_index face, double *width,
                                     double *length)
{
    const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
    int count = pdwg_face_vertex_count(mesh, face);
    *length = 0;
    for (int i = 0; i < count; i++)
        *length += pdwg_distance(mesh->dimension, pdwg_vertex_at(mesh, vertices[i]),
                                 pdwg_vertex_at(mesh, vertices[(i + 1) % count])) /
                   2;
    *width = mesh->dimension == 2 ? *length : 2 * mesh->face_measure[face] / *length;
}

#endif
