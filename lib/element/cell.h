/* The method on one cell. Nothing here allocates.
 *
 * The kernels work on the *split* form of a local vector: v0, then on each side the jumps v0 - vb
 * and grad v0 - vg in place of vb and vg. A smooth function has small jumps, so nothing large
 * cancels, and polynomials are exact whatever the quadrature.
 *
 * A *moment matrix* is a local_size x multiplier_size matrix. Its transpose takes a split vector to
 * the coefficients of a polynomial in the multiplier basis psi. */
#ifndef PDWG_ELEMENT_CELL_H
#define PDWG_ELEMENT_CELL_H

#include "element/affine_map.h"
#include "element/tables.h"

typedef struct {
    double normal[3]; /* the face's own */
    double sign;      /* 1 if that points out of the cell, otherwise -1 */
    double measure;
    const pdwg_basis *basis; /* this and the map are set for a tangential element only */
    pdwg_affine_map map;
} pdwg_side;

typedef struct {
    const pdwg_element *element;
    const pdwg_tables *tables;
    pdwg_affine_map map;
    double measure, diameter;
    int side_count;
    pdwg_side *sides;
} pdwg_cell;

/* The direction along which a side keeps component i of vg. */
static inline const double *pdwg_side_direction(const pdwg_element *e, const pdwg_side *side, int i)
{
    static const double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    return e->normal_gradient ? side->normal : axes[i];
}

/* The side_count side_size x cell_size matrix that takes v0 to its own vb and vg on the sides. */
void pdwg_cell_trace(const pdwg_cell *cell, double *trace);

/* The side_count x weight_size numbers that define U in s_T(v, v) = |U jumps|^2. */
void pdwg_cell_weights(const pdwg_cell *cell, double *weights);

/* The moment matrix of a:Hv, for a constant symmetric tensor a. */
void pdwg_cell_hessian_along(const pdwg_cell *cell, const double *a, double *moments);

/* The moment matrix of one component of Gv - grad v0, where G is the weak gradient. Not for C0,
 * where it is 0.
 */
void pdwg_cell_gradient_lift(const pdwg_cell *cell, int axis, double *moments);

/* The tensor a for which a:H is one stored entry of the symmetric part of H. */
static inline const double *pdwg_entry_picker(int dimension, int entry)
{
    static const double plane[3][3] = {{1}, {[1] = 0.5}, {[2] = 1}};
    static const double space[6][6] = {{1},       {[1] = 0.5}, {[2] = 0.5},
                                       {[3] = 1}, {[4] = 0.5}, {[5] = 1}};
    return dimension == 2 ? plane[entry] : space[entry];
}

/* The tensor_size weights of the tabulated second derivatives in a:D2v0. */
void pdwg_cell_pull_back(const pdwg_cell *cell, const double *a, double *weights);

/* A quadrature rule on a cell or face, with the basis at its points. */
typedef struct {
    int count;
    const double *weight; /* adds up to 1 */
    const double *basis;  /* count x stride */
    int stride;
} pdwg_samples;

/* Writes components x size: the first `size` coefficients of the L2 projection of each of the
 * count x components values. */
void pdwg_project_samples(const pdwg_samples *samples, int components, const double *values,
                          int size, double *modes);

/* The moment matrix of a:Hv + b.Gv + c v0, projected on psi, from the terms at the samples. */
void pdwg_cell_constraint(const pdwg_cell *cell, const pdwg_samples *samples, const double *a,
                          const double *b, const double *c, double *moments, double *scratch);

int64_t pdwg_constraint_scratch(const pdwg_element *e, int sides, int points);

#endif
