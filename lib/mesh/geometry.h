/* Measures and normals, computed from differences so that distance from the origin does no harm. */
#ifndef PDWG_MESH_GEOMETRY_H
#define PDWG_MESH_GEOMETRY_H

#include "base/vector.h"
#include "mesh/mesh.h"

#include <float.h>

/* x - y, with a third entry of 0 in 2D. */
static inline void pdwg_subtract(int dimension, const double *x, const double *y,
                                 double difference[3])
{
    difference[0] = x[0] - y[0];
    difference[1] = x[1] - y[1];
    difference[2] = dimension == 3 ? x[2] - y[2] : 0;
}

/* The size of the largest coordinate, which sets the size of round-off. */
static inline double pdwg_magnitude(int dimension, const double *x)
{
    double planar = PDWG_MAX(fabs(x[0]), fabs(x[1]));
    return dimension == 3 ? PDWG_MAX(planar, fabs(x[2])) : planar;
}

/* Scales x to length 1, unless it is 0, and returns its former length. */
static inline double pdwg_normalise(double x[3])
{
    double length = sqrt(pdwg_dot(3, x, x));
    for (int k = 0; k < 3 && length > 0; k++)
        x[k] /= length;
    return length;
}

/* Twice the area of a plane triangle; positive if it runs anticlockwise. */
static inline double pdwg_turn(const double *a, const double *b, const double *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Positive if d lies on the side to which a, b, c point by the right-hand rule. */
double pdwg_signed_volume(const double *a, const double *b, const double *c, const double *d);

static inline double pdwg_signed_measure(int dimension, const double *const *corner)
{
    return dimension == 2 ? pdwg_turn(corner[0], corner[1], corner[2]) / 2
                          : pdwg_signed_volume(corner[0], corner[1], corner[2], corner[3]);
}

/* The unit normal times the area of a triangle in 3D. */
void pdwg_triangle_area(const double *a, const double *b, const double *c, double area[3]);

/* The unit normal times the measure of the face with these vertices. */
static inline void pdwg_area_vector(const pdwg_mesh *mesh, int count, const pdwg_index *vertices,
                                    double area[3])
{
    const double *first = pdwg_vertex_at(mesh, vertices[0]);
    const double *second = pdwg_vertex_at(mesh, vertices[1]);
    if (mesh->dimension == 2) {
        area[0] = second[1] - first[1];
        area[1] = first[0] - second[0];
        area[2] = 0;
        return;
    }
    pdwg_triangle_area(first, second, pdwg_vertex_at(mesh, vertices[2]), area);
    for (int i = 3; i < count; i++) {
        double part[3];
        pdwg_triangle_area(first, pdwg_vertex_at(mesh, vertices[i - 1]),
                           pdwg_vertex_at(mesh, vertices[i]), part);
        for (int k = 0; k < 3; k++)
            area[k] += part[k];
    }
}

/* Completes a unit vector to a right-handed orthonormal basis u, v, normal. */
void pdwg_plane_basis(const double normal[3], double u[3], double v[3]);

/* Whether x comes before y when points are sorted along an oblique line. Along an axis, round-off
 * would order the points of a grid, and a face and its half-size copy could be split differently.
 */
static inline bool pdwg_precedes(const double x[3], const double y[3])
{
    double ahead = (y[0] - x[0]) + (y[1] - x[1]) / M_PI + (y[2] - x[2]) / (M_PI * M_PI);
    if (ahead != 0)
        return ahead > 0;
    int k = x[0] != y[0] ? 0 : x[1] != y[1] ? 1 : 2;
    return x[k] < y[k];
}

/* Where `vertex` stands in the list, or -1. */
static inline int pdwg_position(int count, const pdwg_index *vertices, pdwg_index vertex)
{
    for (int i = 0; i < count; i++)
        if (vertices[i] == vertex)
            return i;
    return -1;
}

static inline const pdwg_index *pdwg_cell_vertices(const pdwg_mesh *mesh, pdwg_index cell)
{
    return mesh->cell_vertex + mesh->cell_vertex_start[cell];
}

static inline const pdwg_index *pdwg_face_vertices(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->face_vertex + mesh->face_vertex_start[face];
}

static inline const double *pdwg_face_normal(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->face_normal + (int64_t)mesh->dimension * face;
}

/* A typical length of a face. */
static inline double pdwg_face_width(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->dimension == 2 ? mesh->face_measure[face] : sqrt(mesh->face_measure[face]);
}

/* How far x lies from a face's plane, along its normal. */
static inline double pdwg_height_above(const pdwg_mesh *mesh, pdwg_index face, const double *x)
{
    double offset[3];
    pdwg_subtract(mesh->dimension, x, pdwg_vertex_at(mesh, pdwg_face_vertices(mesh, face)[0]),
                  offset);
    return pdwg_dot(mesh->dimension, offset, pdwg_face_normal(mesh, face));
}

/* The `dimension` vertices of a face's tile, which turn as the face's do. */
static inline const pdwg_index *pdwg_face_tile_vertices(const pdwg_mesh *mesh, pdwg_index face,
                                                        int index)
{
    if (pdwg_face_vertex_count(mesh, face) == mesh->dimension)
        return pdwg_face_vertices(mesh, face);
    /* Each face before this one has two tiles fewer than it has vertices. */
    return mesh->face_tile + 3 * (mesh->face_vertex_start[face] - 2 * (int64_t)face + index);
}

/* The mean of the tiles of a cell or face, weighted by measure. Both return the whole measure. */
double pdwg_cell_centroid(const pdwg_mesh *mesh, pdwg_index cell, double *centroid);
double pdwg_face_centroid(const pdwg_mesh *mesh, pdwg_index face, double *centroid);

#endif
