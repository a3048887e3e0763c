#include "nonlinear/level.h"

#include <math.h>

/* Shifts are in the size of u. The farthest still leaves 10 digits of its variation. */
#define NEAREST (1.0 / 16)
#define FARTHEST 1e6
#define NEGLIGIBLE 1e-8 /* kappa, next to the terms */

static double size_of(const pdwg_function *u)
{
    double most = 0;
    for (pdwg_index i = 0; i < u->space->first_face_dof; i++)
        most = fmax(most, fabs(u->values[i]));
    return most;
}

/* Linearises about stepper->start plus a constant. A level where F is not defined tells nothing. */
static pdwg_status probe(pdwg_stepper *stepper, double shift, bool *felt)
{
    pdwg_function *u = stepper->u;
    pdwg_step_copy(stepper, stepper->start, u->values);
    for (pdwg_index i = 0; i < u->space->dof_count; i++)
        u->values[i] += pdwg_carries_constant(u->space, i) ? shift : 0;
    *pdwg_constant_of(u) *= shift == 0;
    pdwg_status status = pdwg_step_linearise(stepper, &stepper->now);
    *felt = status == PDWG_OK && !pdwg_step_is_ergodic(stepper);
    bool undefined = status == PDWG_ERROR_DATA || status == PDWG_ERROR_NOT_ELLIPTIC;
    return undefined ? PDWG_OK : status;
}

/* F + kappa = f, and F falls as u rises. So only a shift against the sign of kappa can replace it.
 */
static pdwg_status find_level(pdwg_stepper *stepper, bool *moved)
{
    const pdwg_mesh *mesh = stepper->u->space->mesh;
    double kappa = *pdwg_constant_of(stepper->u);
    if (fabs(kappa) * sqrt(mesh->measure) <= NEGLIGIBLE * stepper->now.terms)
        return PDWG_OK;
    /* Where the data are constant, u is 0 but for round-off. */
    double size = fmax(size_of(stepper->u), fabs(kappa) * mesh->diameter * mesh->diameter);
    double unit = -copysign(size, kappa);
    PDWG_TRY(probe(stepper, FARTHEST * unit, moved));
    bool felt = false;
    for (int doublings = 0; *moved && !felt; doublings++)
        PDWG_TRY(probe(stepper, fmin(ldexp(NEAREST, doublings), FARTHEST) * unit, &felt));
    if (*moved)
        return PDWG_OK;
    PDWG_TRY(probe(stepper, -FARTHEST * unit, &felt));
    if (felt)
        return PDWG_FAIL(PDWG_ERROR_STAGNATED,
                         "the equation has no solution: it depends on u itself, so it has no "
                         "ergodic constant, but however far u %s, F misses f by %g",
                         kappa > 0 ? "falls" : "rises", fabs(kappa));
    return probe(stepper, 0, &felt);
}

pdwg_status pdwg_check_level(pdwg_stepper *stepper, bool *moved)
{
    pdwg_misfit before = stepper->now;
    *moved = false;
    pdwg_step_copy(stepper, stepper->u->values, stepper->start);
    pdwg_status status = find_level(stepper, moved);
    if (status != PDWG_OK) {
        pdwg_step_copy(stepper, stepper->start, stepper->u->values);
        stepper->now = before;
    }
    return status;
}
