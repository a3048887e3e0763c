/* Boundary conditions beta.G + sigma U = g, as rows of a moment matrix (see element/cell.h).
 *
 * The condition holds at a point y of the true boundary, near the point x of the flat face. The
 * cell's own polynomial carries the face's values there:
 *
 *     U = vb(x) + v0(y) - v0(x),      G = vg(x) + grad v0(y) - grad v0(x).
 *
 * Where the boundary is flat, y = x, and these are vb and vg. */
#ifndef PDWG_ELEMENT_FACE_ROWS_H
#define PDWG_ELEMENT_FACE_ROWS_H

#include "element/cell.h"

/* One side of a cell, at the points of a quadrature rule. */
typedef struct {
    const pdwg_cell *cell;
    int side;
    pdwg_samples samples; /* with the face's basis chi at each x */
    const double *psi;    /* samples.count x cell_size: the cell's basis at each y */
    const pdwg_basis *basis;
    pdwg_affine_map map; /* of the face */
} pdwg_face_view;

/* The polynomials of degree k on a face, against which boundary values are tested. */
static inline int pdwg_face_modes(const pdwg_element *e)
{
    return pdwg_polynomial_count(e->dimension - 1, e->degree);
}

/* The rows of pdwg_face_tie. */
static inline int pdwg_tie_rows(const pdwg_element *e)
{
    return (e->directions - 1) * e->gradient_size;
}

/* The next two add to columns of a moment matrix that has `stride` of them in all. */

/* The means of scale (beta.G + sigma U) chi over the face, for the first `rows` of chi. */
void pdwg_face_condition(const pdwg_face_view *face, const double *beta, const double *sigma,
                         double scale, int rows, double *moments, int stride);

/* The same for the tangential part of vg less the gradient of vb. Without these rows, the full
 * gradient loses an order in L2 under an oblique condition, and its adjoint loses more. */
void pdwg_face_tie(const pdwg_face_view *face, double scale, double *moments, int stride);

/* U and G at each point, from a split vector. */
void pdwg_face_values(const pdwg_face_view *face, const double *split, double *value,
                      double *gradient);

#endif
