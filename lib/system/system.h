/* The discrete problem, kept cell by cell in subdomains:
 *
 *     S u + B^T lambda = q,      B u + kappa e - D lambda = F,      e^T lambda = m.
 *
 * S is the stabiliser. B has the rows of the equation and of the boundary conditions. D is a
 * diagonal *compliance*: a row with D > 0 holds only in the sense of least squares, as if by a
 * spring. The constant kappa and its row exist only if nothing fixes the level of u. The adjoint
 * alone has q and m other than 0.
 *
 * A *vector* joins those of this rank's subdomains, and ends with kappa. The unknowns of the Schur
 * complement are all those on interfaces between subdomains, numbered for the backend. Each cell's
 * rows are scaled so that |B u| is about the L2 norm of a second derivative, as |J u| is, where
 * S = J^T J; then the units of x and of the equation drop out.
 *
 * Whatever here returns a status is collective, and gives the same one on every rank. */
#ifndef PDWG_SYSTEM_SYSTEM_H
#define PDWG_SYSTEM_SYSTEM_H

#include "equation/coefficients.h"
#include "equation/ellipticity.h"
#include "equation/ranges.h"
#include "system/cell.h"

typedef struct {
    pdwg_arena arena;
    const pdwg_space *space;
    const pdwg_comm *comm;
    int threads;
    pdwg_boundary boundary;
    pdwg_simplex_tables simplex; /* for the default element */
    double *corner_weights;      /* of each cell of the mesh; NULL if all are 1 */

    int subdomain_count;                   /* on this rank */
    int first_subdomain, total_subdomains; /* over all ranks */
    pdwg_subdomain *subdomains;
    int *schedule; /* the order in which to work on them */
    int64_t size;  /* of a vector */
    int longest;   /* the longest vector of a subdomain, or of a cell with its rows and moments */
    int most_rows; /* of a cell */
    pdwg_index schur_size, free_count;
    double *schur;   /* scratch */
    double *results; /* scratch: a few numbers for each subdomain */

    double *unit;  /* a vector that converts each unknown to the units of u */
    double *scale; /* a vector that scales rows and columns to entries of about 1 at most */
    /* A relative error e in each entry of S acts like springs that tie the cells to the ground,
     * about e times this as strong as the domain's own resistance to bending. Tiny cells make it
     * large. */
    double fragility;

    int version;    /* which of the subdomains' two is B */
    double *data;   /* a vector with q in the free places, g in the fixed ones, then F and m */
    double *column; /* e, as a vector; NULL unless the boundary is floating */
    pdwg_term_ranges ranges;
    double roughness; /* the mean of pdwg_roughness, for a linear equation */
    pdwg_ellipticity ellipticity;
    double change; /* how far B is from the other version, relative to their size */

    bool for_factor; /* the subdomains are sized for a factor, not for multigrid */
    bool weighs_corners;
    bool measured; /* the stabiliser, `unit` and `scale` are built */
    bool has_constant;
    bool keeps_softening; /* the next assembly leaves the compliance of the equation as it is */
} pdwg_system;

/* Cuts the mesh into subdomains. The system takes over `boundary`. Call pdwg_system_free even after
 * a failure. */
pdwg_status pdwg_system_create(pdwg_system *system, const pdwg_space *space, const pdwg_comm *comm,
                               int threads, pdwg_boundary *boundary, bool weigh_corners,
                               bool for_factor);
void pdwg_system_free(pdwg_system *system);

typedef pdwg_status (*pdwg_subdomain_task)(void *context, pdwg_subdomain *subdomain, int worker);

/* Runs a task on each of this rank's subdomains, as pdwg_run_tasks does. */
pdwg_status pdwg_sweep(const pdwg_system *system, const char *phase, pdwg_subdomain_task task,
                       void *context);

static inline int pdwg_workers(const pdwg_system *system)
{
    return system->threads < system->subdomain_count ? system->threads : system->subdomain_count;
}

static inline int64_t pdwg_constant_place(const pdwg_system *system)
{
    return system->size - 1;
}

/* The status of the allocations in an arena, on all ranks. */
pdwg_status pdwg_agree_arena(const pdwg_system *system, const pdwg_arena *arena);

/* The two numbers that each subdomain left in `results`, at their largest; a NaN counts as
 * infinite. Collective. */
void pdwg_gather_results(const pdwg_system *system, double *most);

/* Adds up the interfaces of a vector in `schur`, and copies them back from there. */
void pdwg_collect_interfaces(const pdwg_system *system, const double *vector, double *schur);
void pdwg_spread_interfaces(const pdwg_system *system, const double *schur, double *vector);

/* Builds the whole system, or only F and g. `about` is the function that the callbacks see. If
 * `compare`, it measures the change from the other version, and returns to that if there is none.
 */
pdwg_status pdwg_assemble(pdwg_system *system, const pdwg_coefficients *coefficients,
                          const pdwg_function *about, bool only_data, bool compare);

/* Between a function and a vector. Both are collective. */
void pdwg_load_vector(const pdwg_system *system, const pdwg_function *u, double *vector);
pdwg_status pdwg_store_vector(const pdwg_system *system, const double *vector, pdwg_function *u);

/* The multipliers of one cell's equation, as they stand in a vector. */
void pdwg_load_multipliers(const pdwg_system *system, const pdwg_subdomain *subdomain, int cell,
                           const pdwg_function *u, double *lambda);

/* The mean of u0, which is collective; and adding a constant function to the free part of u. */
double pdwg_vector_mean(const pdwg_system *system, const double *x);
void pdwg_raise_vector(const pdwg_system *system, double height, double *x);

/* The numbers of scratch that one worker needs in the calls below, and in condensed solves. */
static inline int64_t pdwg_scratch_size(const pdwg_system *system)
{
    return system->longest + 8; /* a whole cache line parts those of two threads */
}

/* r = data - (the whole matrix) x, with 0 in the fixed places. `data` may be `r`, or NULL for 0. */
pdwg_status pdwg_system_residual(const pdwg_system *system, const double *data, const double *x,
                                 double *r, double *scratch);

/* Sets the fixed places of r to load - S u - B^T lambda, and spoils its others. */
pdwg_status pdwg_system_reactions(const pdwg_system *system, const double *load, const double *x,
                                  double *r, double *scratch);

/* Zeroes q and m in a residual, and what the pin leaves, so that only the constraints remain. */
void pdwg_keep_constraints(const pdwg_system *system, double *r);

/* e^T lambda. Collective. */
double pdwg_column_product(const pdwg_system *system, const double *x);

/* A row's weight Gamma in the augmented Lagrangian: gamma, unless it is softer than that. */
static inline double pdwg_penalty(double gamma, double compliance)
{
    return gamma * compliance > 1 ? 1 / compliance : gamma;
}

/* In place: u += B^T Gamma lambda, and lambda = Gamma (B u - lambda). */
void pdwg_subdomain_augment(const pdwg_subdomain *subdomain, int version, double gamma, double *x,
                            double *scratch);
void pdwg_subdomain_multipliers(const pdwg_subdomain *subdomain, int version, double gamma,
                                double *x, double *scratch);

typedef struct {
    double norm, terms;   /* of the projected residual and the terms, in the equation's units */
    double relative;      /* pdwg_solver_residual */
    double round_off;     /* what rounding u alone may leave of that */
    double scaled, jumps; /* |F - B u| and |J u|, which can be compared */
} pdwg_misfit;

/* It covers the equation and oblique conditions, but neither jumps nor boundary values. */
pdwg_status pdwg_equation_residual(const pdwg_system *system, const pdwg_function *u,
                                   pdwg_misfit *misfit);

#endif
