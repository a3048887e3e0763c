/* The convex target of a transport problem: its tangent planes and its density. */
#ifndef PDWG_OPERATORS_TARGET_H
#define PDWG_OPERATORS_TARGET_H

#include "operators/operator.h"

#define PDWG_TARGET_RAYS 256

typedef struct {
    atomic_int references;
    pdwg_target given;
    double least_radius, mean_radius, mean_density;
    double rim[PDWG_TARGET_RAYS * 3]; /* points all round the boundary, less the centre */
} pdwg_convex_target;

/* Checks the user's description, and surveys the set and its density. */
pdwg_status pdwg_target_create(const pdwg_target *given, pdwg_convex_target **target);
void pdwg_target_release(void *target);

/* In both calls, points->x are points of the target's space. */

/* The density at each point, or for one outside, where its ray from the centre leaves the set. */
pdwg_status pdwg_target_density(const pdwg_convex_target *target, const pdwg_points *points,
                                double *density);

/* The linearisation beta.p = g of "p lies on the boundary" about each point. It is a plane that
 * touches the target, and beta has a positive component along points->normal. */
pdwg_status pdwg_target_tangents(const pdwg_convex_target *target, const pdwg_points *points,
                                 double *beta, double *g);

#endif
