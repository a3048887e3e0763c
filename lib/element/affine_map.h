/* The affine coordinates xi in which a cell or face keeps its polynomials. */
#ifndef PDWG_ELEMENT_AFFINE_MAP_H
#define PDWG_ELEMENT_AFFINE_MAP_H

#include "element/quadrature.h"
#include "mesh/mesh.h"

/* xi = matrix (x - origin). Entries past the dimensions are 0. */
typedef struct {
    double origin[3];
    double matrix[3][3];
} pdwg_affine_map;

/* The map that takes a simplex to the unit one. `normal` is NULL for a cell; a face needs it. */
void pdwg_map_of_simplex(pdwg_affine_map *map, int dimension, const pdwg_tile *simplex,
                         const double *normal);

/* Changes a map so that its first `axes` coordinates, which are `xi` at the points of a rule,
 * become orthonormal in the mean. However thin a cell is, it looks round in them. Spoils `xi`. */
void pdwg_map_whiten(pdwg_affine_map *map, int axes, int points, double *xi, const double *weight);

/* The change in xi along a vector of three entries. */
static inline void pdwg_map_direction(const pdwg_affine_map *map, const double *vector, double *xi)
{
    for (int a = 0; a < 3; a++)
        xi[a] = map->matrix[a][0] * vector[0] + map->matrix[a][1] * vector[1] +
                map->matrix[a][2] * vector[2];
}

/* Writes the three coordinates xi of a point with `dimension` coordinates. */
static inline void pdwg_map_point(const pdwg_affine_map *map, int dimension, const double *x,
                                  double *xi)
{
    double offset[3] = {0};
    for (int i = 0; i < dimension; i++)
        offset[i] = x[i] - map->origin[i];
    pdwg_map_direction(map, offset, xi);
}

/* Writes the first `axes` coordinates of a rule's points on a tile: xi, or x if `map` is NULL. */
void pdwg_place_rule(const pdwg_rule *rule, const pdwg_tile *tile, const pdwg_affine_map *map,
                     int axes, double *points);

#endif
