/* An approximate inverse of the system, by way of the backend. All calls are collective. */
#ifndef PDWG_DIRECT_FACTOR_H
#define PDWG_DIRECT_FACTOR_H

#include "direct/plan.h"
#include "system/inverse.h"

#include <pdwg/solver.h>

typedef struct {
    bool saddle_point, single;
    double gamma, shift; /* of the Cholesky form; see pdwg_condenser */
} pdwg_factor_options;

/* How much too stiff round-off may make the factor in its worst mode, next to that mode's energy.
 */
static inline double pdwg_distortion(const pdwg_system *system, pdwg_factor_options options)
{
    return ((options.single ? 6e-8 : 1e-16) + options.shift) * (1 + options.gamma) *
           system->fragility;
}

typedef struct {
    pdwg_arena arena;
    const pdwg_system *system;
    const pdwg_backend *backend;
    void *context;
    pdwg_statistics *statistics;

    pdwg_factor_options options;
    int version; /* which of the subdomains' it was made from */
    bool analysed, ready;
    pdwg_matrix matrix;
    void *state; /* the backend's */
    double *rhs;
    int64_t *first_entry; /* of each subdomain in the matrix */
    int plan_count;
    pdwg_plan *plans;   /* Cholesky: for each subdomain */
    pdwg_index *number; /* saddle point: the backend's number for each place in a vector, or -1 */
} pdwg_factor;

/* Whether B has been assembled anew since the factor was made. */
static inline bool pdwg_factor_is_old(const pdwg_factor *factor)
{
    return factor->version != factor->system->version;
}

/* Analyses, unless the last options had the same pattern and precision, and factors. A breakdown
 * gives PDWG_ERROR_SINGULAR. */
pdwg_status pdwg_factor_compute(pdwg_factor *factor, pdwg_factor_options options);

/* The factor, which must be ready, as the outer iteration takes it. */
pdwg_inverse pdwg_factor_inverse(pdwg_factor *factor);

/* Frees all that it has computed. */
void pdwg_factor_reset(pdwg_factor *factor);

/* Solves in place for factor->rhs. */
pdwg_status pdwg_factor_solve_backend(const pdwg_factor *factor);

/* What each form supplies. `describe` fills the pattern of the matrix and `first_entry`,
 * and is not collective. */
typedef struct {
    pdwg_status (*describe)(pdwg_factor *factor);
    pdwg_status (*fill)(pdwg_factor *factor, void *values);
    pdwg_status (*apply)(const pdwg_factor *factor, double *x, double *scratch);
} pdwg_form_steps;

extern const pdwg_form_steps pdwg_cholesky_steps, pdwg_saddle_point_steps;

#endif
