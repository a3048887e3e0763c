/* The prolongation of smoothed aggregation, after Vanek, Mandel and Brezina. */
#ifndef PDWG_AMG_AGGREGATION_H
#define PDWG_AMG_AGGREGATION_H

#include "amg/sparse.h"

/* For a symmetric matrix with a positive diagonal, whose smooth vectors are nearly constant. An
 * unknown that is strongly coupled to no other gets an empty row, so `p` may have no columns. */
pdwg_status pdwg_aggregate(pdwg_arena *arena, const pdwg_sparse *a, const float *diagonal,
                           pdwg_sparse *p);

#endif
