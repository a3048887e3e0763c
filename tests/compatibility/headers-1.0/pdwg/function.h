/* Weak functions with their multipliers: solutions, Newton iterates and projections. */
#ifndef PDWG_FUNCTION_H
#define PDWG_FUNCTION_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

/* Creates the zero function. */
PDWG_API pdwg_status pdwg_function_create(const pdwg_space *space, pdwg_function **u);
PDWG_API void pdwg_function_destroy(pdwg_function *u);

/* The space, which lives at least as long as the function. */
PDWG_API const pdwg_space *pdwg_function_space(const pdwg_function *u);

/* to = from, y += alpha x, and u *= alpha, multipliers included. The functions share one space. */
PDWG_API pdwg_status pdwg_function_copy(pdwg_function *to, const pdwg_function *from);
PDWG_API pdwg_status pdwg_function_axpy(pdwg_function *y, double alpha, const pdwg_function *x);
PDWG_API pdwg_status pdwg_function_scale(pdwg_function *u, double alpha);

/* Read and write the raw numbers. `count` must be the coefficient_count or multiplier_count of
 * pdwg_space_info. They suit any space with the same element on a mesh built from the same input.
 */
PDWG_API pdwg_status pdwg_function_get_coefficients(const pdwg_function *u, pdwg_index count,
                                                    double *values);
PDWG_API pdwg_status pdwg_function_set_coefficients(pdwg_function *u, pdwg_index count,
                                                    const double *values);
PDWG_API pdwg_status pdwg_function_get_multipliers(const pdwg_function *u, pdwg_index count,
                                                   double *values);
PDWG_API pdwg_status pdwg_function_set_multipliers(pdwg_function *u, pdwg_index count,
                                                   const double *values);

/* Sets u0 and ub to the L2 projections of `value` (a C0 space interpolates it), ug to that of
 * `gradient`, and the multiplier to 0. If `gradient` is NULL, ug is the mean of grad u0 from both
 * sides. The points may lie on faces. A failure leaves `u` as it was. */
PDWG_API pdwg_status pdwg_function_project(pdwg_function *u, pdwg_field value, pdwg_field gradient,
                                           void *context);

/* Sets only the coefficients that boundary values decide, as a solver does. In a C0 space, where
 * tagged faces meet, the lowest tag gives the value. */
PDWG_API pdwg_status pdwg_function_project_boundary(pdwg_function *u, pdwg_field value,
                                                    void *context);

typedef enum pdwg_quantity {
    PDWG_VALUE = 0,        /* u0 in a cell, ub on a face: 1 number a point */
    PDWG_GRADIENT = 1,     /* grad u0 in a cell, ug on a face: `dimension` numbers */
    PDWG_WEAK_HESSIAN = 2, /* a symmetric tensor */
    PDWG_CELL_HESSIAN = 3, /* D2u0, a symmetric tensor */
    PDWG_MULTIPLIER = 4,   /* 1 number */
    PDWG_WEAK_GRADIENT = 5 /* Gu, which b multiplies: grad u0, corrected for the jumps u0 - ub */
} pdwg_quantity;

/* Evaluates at `count` points. cells[i] names the cell of point i; if `cells` is NULL the points
 * are located, and one outside the mesh gives PDWG_ERROR_OUTSIDE. A named cell's polynomial extends
 * past the cell, up to twice its diameter from its centroid. Runs of points in one cell are
 * fastest. */
PDWG_API pdwg_status pdwg_function_evaluate(const pdwg_function *u, pdwg_quantity quantity,
                                            pdwg_index count, const double *x,
                                            const pdwg_index *cells, double *values);

/* Evaluates ub (PDWG_VALUE) or ug (PDWG_GRADIENT) at points on the faces named. */
PDWG_API pdwg_status pdwg_function_evaluate_faces(const pdwg_function *u, pdwg_quantity quantity,
                                                  pdwg_index count, const double *x,
                                                  const pdwg_index *faces, double *values);

typedef enum pdwg_norm {
    PDWG_NORM_L2 = 0, /* of u0 */
    PDWG_NORM_H1 = 1, /* the broken seminorm: the L2 norm of grad u0 */
    PDWG_NORM_H2 = 2  /* the broken seminorm: the L2 norm of D2u0 */
} pdwg_norm;

PDWG_API pdwg_status pdwg_function_norm(const pdwg_function *u, pdwg_norm norm, double *result);

/* The norm of u0 - w, where `exact` gives w for L2, its gradient for H1 and its Hessian for H2. */
PDWG_API pdwg_status pdwg_function_error(const pdwg_function *u, pdwg_norm norm, pdwg_field exact,
                                         void *context, double *result);

PDWG_END_DECLARATIONS

#endif
