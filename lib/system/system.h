/* The system  S u + B^T lambda = 0,  B u = F,  kept cell by cell in subdomains.
 *
 * A *vector* joins those of this rank's subdomains. The *schur* is all interface unknowns, numbered
 * for the backend. Each cell's rows of B and F are scaled so that |B u| is about the L2 norm of a
 * second derivative, as |J u| is; then the units of x and of the equation drop out.
 *
 * Whatever here returns a status is collective, and gives the same one on every rank. */
#ifndef PDWG_SYSTEM_SYSTEM_H
#define PDWG_SYSTEM_SYSTEM_H

#include "equation/coefficients.h"
#include "equation/ellipticity.h"
#include "parallel/communicator.h"
#include "system/subdomain.h"

typedef struct {
    pdwg_arena arena;
    const pdwg_space *space;
    const pdwg_comm *comm;
    int threads;

    int subdomain_count;                   /* on this rank */
    int first_subdomain, total_subdomains; /* over all ranks */
    pdwg_subdomain *subdomains;
    int *schedule; /* the order in which to work on them */
    int64_t size;  /* of a vector */
    int longest;   /* the longest vector of a subdomain */
    pdwg_index schur_size, free_count;
    double *schur;   /* scratch */
    double *results; /* scratch: a few numbers for each subdomain */

    bool measured; /* the stabiliser, `unit` and `scale` are built */
    double *unit;  /* a vector that converts each unknown to the units of u */
    double *scale; /* a vector D, for which the entries of D A D are near 1 at most */
    /* A relative error e in each entry of S acts like springs that tie the cells to the ground,
     * about e times this as strong as the domain's own resistance to bending. Tiny cells make it
     * large. */
    double fragility;

    int version;  /* which of the subdomains' is B */
    double *data; /* a vector with g in the fixed places and F in the multipliers' */
    pdwg_ellipticity ellipticity;
    double change; /* how far B is from the other version, relative to their size */
} pdwg_system;

/* Cuts the mesh into subdomains. Call pdwg_system_free even after a failure. */
pdwg_status pdwg_system_create(pdwg_system *system, const pdwg_space *space, const pdwg_comm *comm,
                               int threads);
void pdwg_system_free(pdwg_system *system);

typedef pdwg_status (*pdwg_subdomain_task)(void *context, pdwg_subdomain *subdomain, int worker);

/* Runs a task on each of this rank's subdomains, as pdwg_run_tasks does. */
pdwg_status pdwg_sweep(const pdwg_system *system, const char *phase, pdwg_subdomain_task task,
                       void *context);

static inline int pdwg_workers(const pdwg_system *system)
{
    return system->threads < system->subdomain_count ? system->threads : system->subdomain_count;
}

/* The status of the allocations in an arena, on all ranks. */
pdwg_status pdwg_agree_arena(const pdwg_system *system, const pdwg_arena *arena);

/* Adds up the interfaces of a vector in `schur`, and copies a schur into the interfaces. */
void pdwg_collect_interfaces(const pdwg_system *system, const double *vector, double *schur);
void pdwg_spread_interfaces(const pdwg_system *system, const double *schur, double *vector);

/* Builds B, F and g, or only the last two. `about` is the function that the callbacks see. If
 * `compare`, the drift of B from the other version is measured. */
pdwg_status pdwg_assemble(pdwg_system *system, const pdwg_coefficients *coefficients,
                          const pdwg_function *about, bool only_data, bool compare);

/* Between a function and a vector. Both are collective. */
void pdwg_load_vector(const pdwg_system *system, const pdwg_function *u, double *vector);
pdwg_status pdwg_store_vector(const pdwg_system *system, const double *vector, pdwg_function *u);

/* The numbers of scratch that the three calls below need, and condensed solves too. */
static inline int64_t pdwg_scratch_size(const pdwg_system *system)
{
    return system->longest + 8; /* a whole cache line parts those of two threads */
}

/* r = (-S u - B^T lambda, data - B u) on one subdomain, for x = (u, lambda). */
void pdwg_subdomain_residual(const pdwg_subdomain *subdomain, int version, const double *data,
                             const double *x, double *r, double *scratch);

/* In place: u += gamma B^T lambda, and lambda = gamma (B u - lambda). */
void pdwg_subdomain_augment(const pdwg_subdomain *subdomain, int version, double gamma, double *x,
                            double *scratch);
void pdwg_subdomain_multipliers(const pdwg_subdomain *subdomain, int version, double gamma,
                                double *x, double *scratch);

typedef struct {
    double norm, terms; /* of the projected residual and the terms, in the equation's units */
    double relative,
        round_off;        /* pdwg_solver_residual, and what rounding u alone may leave of it */
    double scaled, jumps; /* |F - B u| and |J u|, which can be compared */
} pdwg_misfit;

pdwg_status pdwg_equation_residual(const pdwg_system *system, const pdwg_function *u,
                                   pdwg_misfit *misfit);

#endif
