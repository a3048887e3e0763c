/* The inside of a solver. */
#ifndef PDWG_SOLVER_SOLVER_H
#define PDWG_SOLVER_SOLVER_H

#include "direct/factor.h"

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
    pdwg_comm comm;

    pdwg_system system; /* built by the first assembly */
    pdwg_factor factor; /* of B as it is now, or as it was in the subdomains' other version */
    bool has_operator, has_data;
    bool single_failed;
    unsigned warned;
    pdwg_statistics statistics;
};

/* As pdwg_solver_assemble, with `about` in place of the attached function. */
pdwg_status pdwg_solver_assemble_about(pdwg_solver *solver, const pdwg_coefficients *coefficients,
                                       const pdwg_function *about);

/* Both check that `u` is in the solver's space, and the second that the solver is assembled too.
 * Not collective. */
pdwg_status pdwg_solver_check_space(const pdwg_solver *solver, const pdwg_function *u);
pdwg_status pdwg_solver_check(const pdwg_solver *solver, const pdwg_function *u);

/* Drops all that it has built, as before a change of communicator. */
void pdwg_solver_reset(pdwg_solver *solver);

#endif
