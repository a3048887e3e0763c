/* What keeps the ranks of a solver in step, whatever their callers do between calls. */
#ifndef PDWG_SOLVER_COLLECTIVE_H
#define PDWG_SOLVER_COLLECTIVE_H

#include "solver/solver.h"

/* Something that must be the same on every rank. */
typedef struct {
    const char *name;
    double value;
} pdwg_fact;

/* Fails on every rank, with the name of the first fact that differs between any two. */
pdwg_status pdwg_compare_facts(const pdwg_comm *comm, int count, const pdwg_fact *facts);

pdwg_status pdwg_compare_spaces(const pdwg_comm *comm, const pdwg_space *space);
pdwg_status pdwg_compare_boundaries(const pdwg_comm *comm, const pdwg_boundary *boundary);
pdwg_status pdwg_compare_functions(const pdwg_comm *comm, const pdwg_function *u);

/* Begins the collective call named `call`. `arguments` is what this rank found of its own. */
pdwg_status pdwg_solver_agree(const pdwg_solver *solver, const char *call, pdwg_status arguments);

/* The same, in a form that shows the analyser that bad arguments never pass. */
static inline pdwg_status pdwg_solver_enter(const pdwg_solver *solver, const char *call,
                                            pdwg_status arguments)
{
    pdwg_status status = pdwg_solver_agree(solver, call, arguments);
    return status != PDWG_OK ? status : arguments;
}

/* Setters are not collective, so they may leave the ranks with different factors, or with a change
 * of backend still to make. This follows pdwg_solver_enter in a call that may use the factor. */
void pdwg_solver_settle(pdwg_solver *solver);

#endif
