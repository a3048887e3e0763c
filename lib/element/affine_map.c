#include "element/affine_map.h"

#include "base/simd.h"
#include "base/vector.h"

void pdwg_map_of_simplex(pdwg_affine_map *map, int dimension, const pdwg_tile *simplex,
                         const double *normal)
{
    int axes = normal ? dimension - 1 : dimension;
    double edge[3][3] = {[2] = {0, 0, 1}};
    for (int a = 0; a < axes; a++)
        for (int i = 0; i < 3; i++)
            edge[a][i] = simplex->corner[a + 1][i] - simplex->corner[0][i];
    for (int i = 0; normal && i < dimension; i++)
        edge[axes][i] = normal[i];

    /* The rows of the matrix are the basis dual to the edges. */
    pdwg_cross(edge[1], edge[2], map->matrix[0]);
    pdwg_cross(edge[2], edge[0], map->matrix[1]);
    pdwg_cross(edge[0], edge[1], map->matrix[2]);
    double inverse = 1 / pdwg_dot(3, map->matrix[0], edge[0]);
    for (int a = 0; a < 3; a++) {
        map->origin[a] = simplex->corner[0][a];
        for (int i = 0; i < 3; i++)
            map->matrix[a][i] *= a < axes ? inverse : 0;
    }
}

static double mean_product(int axes, int points, const double *xi, const double *weight, int a,
                           int b)
{
    double sum = 0;
    for (int q = 0; q < points; q++)
        sum += weight[q] * xi[q * axes + a] * xi[q * axes + b];
    return sum;
}

/* Coordinate a += factor * coordinate b, then times `scale`. */
static void shear(pdwg_affine_map *map, int axes, int points, double *xi, int a, int b,
                  double factor, double scale)
{
    for (int i = 0; i < 3; i++)
        map->matrix[a][i] = (map->matrix[a][i] + factor * map->matrix[b][i]) * scale;
    for (int q = 0; q < points; q++)
        xi[q * axes + a] = (xi[q * axes + a] + factor * xi[q * axes + b]) * scale;
}

void pdwg_map_whiten(pdwg_affine_map *map, int axes, int points, double *xi, const double *weight)
{
    for (int a = 0; a < axes; a++) {
        for (int b = 0; b < a; b++)
            shear(map, axes, points, xi, a, b, -mean_product(axes, points, xi, weight, a, b), 1);
        shear(map, axes, points, xi, a, a, 0,
              1 / sqrt(mean_product(axes, points, xi, weight, a, a)));
    }
}

PDWG_VECTORISED void pdwg_place_rule(const pdwg_rule *rule, const pdwg_tile *tile,
                                     const pdwg_affine_map *map, int axes, double *points)
{
    /* Mapping the corners, not the points, keeps the rule exact on a tiny tile far from 0. */
    pdwg_quad corner[4];
    for (int v = 0; v <= rule->dimension; v++) {
        double xi[3];
        if (map)
            pdwg_map_point(map, 3, tile->corner[v], xi);
        corner[v] = PDWG_QUAD(map ? xi : tile->corner[v], 3);
        if (v > 0)
            corner[v] -= corner[0];
    }
    for (int q = 0; q < rule->count; q++, points += axes) {
        pdwg_quad point = {0};
        for (int a = 0; a < rule->dimension; a++)
            point += rule->point[q * rule->dimension + a] * corner[a + 1];
        point += corner[0];
        points[0] = point[0];
        if (axes > 1)
            points[1] = point[1];
        if (axes > 2)
            points[2] = point[2];
    }
}
