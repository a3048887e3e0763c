/* Checks that `a` is positive definite, and keeps what is worth a warning. */
#ifndef PDWG_EQUATION_ELLIPTICITY_H
#define PDWG_EQUATION_ELLIPTICITY_H

#include "base/error.h"

/* All members are doubles, so that ranks can add up arrays in which each fills only its own. */
typedef struct {
    double value;
    double cell; /* -1 until something is found */
    double x[3];
} pdwg_finding;

typedef struct {
    pdwg_finding cordes;       /* the smallest epsilon */
    pdwg_finding semidefinite; /* the first such point */
    double shape[6];           /* a over its trace at the first point; 0 before that */
    double varies;             /* 1 if another point has another shape */
} pdwg_ellipticity;

void pdwg_ellipticity_start(pdwg_ellipticity *record);
pdwg_status pdwg_ellipticity_check(pdwg_ellipticity *record, const pdwg_points *points,
                                   const double *a);
void pdwg_ellipticity_merge(pdwg_ellipticity *record, const pdwg_ellipticity *other);

/* Warns of a semidefinite `a`, or else of a failed Cordes condition if `a` may jump, unless *warned
 * says that it has done so since `a` was last sound. */
pdwg_status pdwg_ellipticity_warn(const pdwg_ellipticity *record, int dimension, bool linearised,
                                  bool smooth, unsigned *warned);

#endif
