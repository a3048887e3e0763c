/* The inside of a solver. */
#ifndef PDWG_SOLVER_SOLVER_H
#define PDWG_SOLVER_SOLVER_H

#include "direct/factor.h"
#include "multigrid/multigrid.h"

/* What the review of a solution needs to know of the coefficients that were assembled. */
typedef struct {
    bool linearised; /* from a nonlinear operator */
    bool given;      /* a and c are the user's data, even so */
    bool smooth;     /* a does not jump */
    bool stepping;   /* a step in time */
    bool in_loop;    /* a step in time, or an equation that depends on an attached function */
} pdwg_origin;

/* A warning is not repeated until its cause has been absent. */
typedef struct {
    unsigned ellipticity;
    bool layers, open_faces, coarse_mesh;
} pdwg_warned;

struct pdwg_solver {
    atomic_int references;
    const pdwg_space *space;

    pdwg_form form;
    pdwg_precision precision;
    pdwg_backend backend; /* the one in use */
    struct {
        pdwg_backend backend;
        void *context;
        bool pending; /* see pdwg_solver_settle */
    } chosen;
    int threads;
    double tolerance;
    unsigned disabled; /* safeguards */
    pdwg_comm comm;

    pdwg_system system; /* built by the first assembly, and again if faces change their kind */
    pdwg_factor factor; /* of B as it is now, or as it was in the subdomains' other version */
    pdwg_multigrid multigrid;
    bool has_operator, has_data;
    bool single_failed, multigrid_failed;
    pdwg_origin origin;
    pdwg_warned warned;
    pdwg_statistics statistics;
};

/* The calls for drivers. They are collective, and follow pdwg_solver_enter. */

/* As pdwg_solver_assemble, with `about` in place of the attached function, and without warnings.
 * With `keep_springs` the layers are those of the last assembly, which lets a Newton loop settle.
 */
pdwg_status pdwg_solver_assemble_about(pdwg_solver *solver, const pdwg_coefficients *coefficients,
                                       const pdwg_function *about, bool keep_springs);

typedef struct {
    bool correcting;  /* as pdwg_solver_correct */
    double tolerance; /* 0 for the solver's own */
    double misfit;    /* multigrid may stop sooner, once |F - B u| is below this */
} pdwg_solve_options;

/* Solves as the public calls do, but leaves the review to the caller. */
pdwg_status pdwg_solver_solve_with(pdwg_solver *solver, pdwg_function *u,
                                   pdwg_solve_options options);

/* Solves for any right-hand side, laid out as system->data. `x` is a vector. A rough solve gives
 * about two digits, and leaves the statistics of the last solve alone. */
pdwg_status pdwg_solver_solve_vector(pdwg_solver *solver, const double *data, bool rough,
                                     double *x);

/* Checks `u`, a solution of the assembled system, and gives all the warnings that are due. */
pdwg_status pdwg_solver_review(pdwg_solver *solver, const pdwg_function *u);

/* The part of that which concerns `a` alone. */
pdwg_status pdwg_solver_review_diffusion(pdwg_solver *solver);

/* Whether the next solve would try multigrid. Not collective. */
bool pdwg_solver_wants_multigrid(const pdwg_solver *solver);

/* Makes the solver ask for a new assembly before it is used on its own. Not collective. */
void pdwg_solver_forget_operator(pdwg_solver *solver);

/* Both check that `u` is in the solver's space, and the second that the solver is assembled too.
 * Not collective. */
pdwg_status pdwg_solver_check_space(const pdwg_solver *solver, const pdwg_function *u);
pdwg_status pdwg_solver_check(const pdwg_solver *solver, const pdwg_function *u);

/* Drops all that it has built, as before a change of communicator. */
void pdwg_solver_reset(pdwg_solver *solver);

#endif
