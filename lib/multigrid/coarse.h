/* The coarse level: one value of u and one of lambda at each vertex that has no boundary value.
 * With E and Q the maps from those to u0 and to lambda, and A1 near Q^T A E, the correction is
 *
 *     u0 += E A1^-1 Q^T r_lambda,      lambda += Q A1^-T E^T r_u.
 *
 * J and C are left out, since smooth functions have hardly any jumps. Every rank holds all of A1.
 */
#ifndef PDWG_MULTIGRID_COARSE_H
#define PDWG_MULTIGRID_COARSE_H

#include "amg/amg.h"
#include "system/system.h"

#include <string.h>

/* A subdomain has its own copy of each of its vertices: a *corner*. */
typedef struct {
    pdwg_arena arena;
    const pdwg_system *system;
    int size;
    int *number; /* of each vertex of the mesh; `size` if it has no unknown */

    int *first_corner; /* of each subdomain; one more at the end */
    int *vertex;       /* the number of each corner's vertex */
    int *corners;      /* of this rank's cells; see pdwg_coarse_corners */
    pdwg_pair
        *values; /* at the corners: (Q^T r_lambda, E^T r_u), then the corrections (u, lambda) */

    int64_t *first_entry; /* of each cell's matrix; 0 for the cells of other ranks */
    int64_t entry_count;
    float *entries; /* only during the set-up */
    double *sums;   /* scratch, on several ranks */
    pdwg_amg amg;
} pdwg_coarse;

/* A cell's vertices in the order of its corners. Those of a simplex are put in `sorted`. */
const pdwg_index *pdwg_corner_vertices(const pdwg_mesh *mesh, pdwg_index cell, pdwg_index *sorted);

static inline const int *pdwg_coarse_corners(const pdwg_coarse *coarse, pdwg_index cell)
{
    return coarse->corners + coarse->system->space->mesh->cell_vertex_start[cell];
}

/* The cell's share of A1 on its corners, which the cycle fills between the next two calls. */
static inline float *pdwg_coarse_matrix(const pdwg_coarse *coarse, pdwg_index cell)
{
    return coarse->entries + coarse->first_entry[cell];
}

/* Zeroes the values at a subdomain's corners. */
static inline void pdwg_coarse_clear(const pdwg_coarse *coarse, int subdomain)
{
    const int *first = coarse->first_corner + subdomain;
    memset(coarse->values + first[0], 0, (size_t)(first[1] - first[0]) * sizeof *coarse->values);
}

/* All four are collective. Call pdwg_coarse_free even after a failure. */
pdwg_status pdwg_coarse_create(pdwg_coarse *coarse, const pdwg_system *system);
pdwg_status pdwg_coarse_begin(pdwg_coarse *coarse);
pdwg_status pdwg_coarse_finish(pdwg_coarse *coarse);
void pdwg_coarse_solve(const pdwg_coarse *coarse);

/* The factor in Q on one cell. A smooth lambda is tr a / |a|^2 times a continuous function, as in
 * the proof under the Cordes condition. `length` is that of a typical cell. */
double pdwg_coarse_scale(const pdwg_system *system, const pdwg_subdomain *subdomain, int cell,
                         double length);

void pdwg_coarse_free(pdwg_coarse *coarse);

#endif
