/* What the operators share. Each turns F = f into a:D2v + b.grad v + c v = a:H + b.p + c u - F + f,
 * where a, b and c are the derivatives of F at the iterate's value u, gradient p and Hessian H. */
#ifndef PDWG_OPERATORS_OPERATOR_H
#define PDWG_OPERATORS_OPERATOR_H

#include "base/vector.h"
#include "equation/coefficients.h"

#include <pdwg/nonlinear.h>

pdwg_status pdwg_check_not_control(const pdwg_coefficients *coefficients);

/* Gives the coefficients an operator. A failure releases its state. */
pdwg_status pdwg_install_operator(pdwg_coefficients *coefficients, pdwg_linearisation nonlinear);

/* The numbers that a, b, c and f have at one point. */
static inline int pdwg_terms_size(int dimension)
{
    return PDWG_TENSOR_SIZE(dimension) + dimension + 2;
}

/* Lays out terms for these points in `pool`. */
static inline pdwg_terms pdwg_terms_in(double *pool, const pdwg_points *points)
{
    ptrdiff_t count = points->count;
    double *b = pool + count * PDWG_TENSOR_SIZE(points->dimension);
    double *c = b + count * points->dimension;
    return (pdwg_terms){pool, b, c, c + count};
}

/* About the smallest length that the polynomials of a cell can follow. */
static inline double pdwg_node_spacing(const pdwg_space *space, pdwg_index cell)
{
    return space->mesh->cell_diameter[cell] / space->element.degree;
}

/* The length over which an operator spreads what has no width of its own. */
static inline double pdwg_resolution(const pdwg_setting *setting, pdwg_index cell)
{
    double spacing = pdwg_node_spacing(setting->space, cell);
    return fmax(spacing, fmin(setting->blur * spacing, setting->widest_blur));
}

/* Adds a multiple of I to a tensor. */
static inline void pdwg_add_identity(int dimension, double multiple, double *a)
{
    for (int i = 0; i < dimension; i++)
        a[pdwg_tensor_index(dimension, i, i)] += multiple;
}

/* a:H + b.p + c u at point q. */
static inline double pdwg_apply_terms(const pdwg_terms *terms, const pdwg_points *points,
                                      ptrdiff_t q)
{
    int d = points->dimension;
    ptrdiff_t entry = q * PDWG_TENSOR_SIZE(d);
    return pdwg_tensor_dot(d, terms->a + entry, points->hessian + entry) +
           pdwg_dot(d, terms->b + q * d, points->gradient + q * d) + terms->c[q] * points->value[q];
}

#endif
