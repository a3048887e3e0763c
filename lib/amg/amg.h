/* Algebraic multigrid for a scalar elliptic matrix A and for its transpose, both at once. */
#ifndef PDWG_AMG_AMG_H
#define PDWG_AMG_AMG_H

#include "amg/sparse.h"

/* Entry 0 belongs to the system with A, and entry 1 to the one with its transpose. */
typedef float pdwg_pair __attribute__((vector_size(8), may_alias));

#define PDWG_AMG_LEVELS 24

typedef struct {
    int size;
    int *start, *upper, *column; /* rows hold no diagonal, and their lower part first */
    pdwg_pair *value, *inverse_diagonal;
    pdwg_sparse restriction;
    pdwg_pair *b, *x, *residual, *first_x;
} pdwg_amg_level;

typedef struct {
    pdwg_arena arena;
    int level_count;
    pdwg_amg_level levels[PDWG_AMG_LEVELS];
    double *inverse; /* of the last level, unless its smoother is enough */
} pdwg_amg;

/* A must have a symmetric pattern, and should have a positive diagonal. Free `arena` even after a
 * failure. A singular last level gives PDWG_ERROR_SINGULAR. */
pdwg_status pdwg_amg_create(pdwg_amg *amg, const pdwg_sparse *a);

/* One cycle, from levels[0].b to levels[0].x. */
void pdwg_amg_cycle(const pdwg_amg *amg);

#endif
