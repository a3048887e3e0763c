/* The adjoint's handle, and the choice of the element that gives its density. */
#include "solver/adjoint.h"

#include "solver/collective.h"

/* A solver for the C0 element with the normal gradient, with the options of `model`. It borrows the
 * model's communicator, and carries on its statistics. */
static pdwg_status create_companion(const pdwg_solver *model, pdwg_solver **solver)
{
    pdwg_space *space;
    PDWG_TRY(pdwg_space_create(model->space->mesh, model->space->element.degree, &space));
    space->quadrature = model->space->quadrature;
    space->element.normal_gradient = true;
    pdwg_status status = pdwg_solver_create(space, solver);
    pdwg_space_destroy(space);
    PDWG_TRY(status);
    (*solver)->form = model->form;
    (*solver)->precision = model->precision;
    (*solver)->chosen = model->chosen;
    (*solver)->chosen.pending = true;
    (*solver)->threads = model->threads;
    (*solver)->tolerance = model->tolerance;
    (*solver)->disabled = model->disabled;
    (*solver)->warned = model->warned;
    (*solver)->statistics = model->statistics;
    (*solver)->comm = model->comm;
    return PDWG_OK;
}

static pdwg_status solve_with_companion(const pdwg_adjoint *adjoint,
                                        pdwg_adjoint_solution *solution)
{
    pdwg_solver *companion = NULL;
    pdwg_status status =
        pdwg_comm_agree(&adjoint->solver->comm, create_companion(adjoint->solver, &companion));
    if (!companion)
        return status;
    if (status == PDWG_OK)
        status = pdwg_solve_adjoint(companion, &adjoint->problem, solution);
    adjoint->solver->statistics = companion->statistics;
    pdwg_solver_reset(companion);
    companion->comm = (pdwg_comm){.size = 1};
    pdwg_solver_destroy(companion);
    return status;
}

static pdwg_status check_element(const pdwg_adjoint *adjoint, bool *sound)
{
    const pdwg_solver *solver = adjoint->solver;
    PDWG_TRY(pdwg_comm_agree(&solver->comm,
                             pdwg_check_density_element(solver->space, &adjoint->problem, sound)));
    return pdwg_compare_facts(&solver->comm, 1, &(pdwg_fact){"the jumps of a", *sound});
}

static pdwg_status copy_solution(const pdwg_function *u, pdwg_adjoint_problem *problem)
{
    pdwg_function *copy;
    PDWG_TRY(pdwg_function_create(u->space, &copy));
    problem->u = copy;
    return pdwg_function_copy(copy, u);
}

/* Without `u` there are no derivatives, so any element that gives the density will do. */
static pdwg_status solve(pdwg_adjoint *adjoint, const pdwg_function *u)
{
    bool sound = true;
    if (u) {
        PDWG_TRY(pdwg_compare_functions(&adjoint->solver->comm, u));
        PDWG_TRY(pdwg_comm_agree(&adjoint->solver->comm, copy_solution(u, &adjoint->problem)));
    } else {
        PDWG_TRY(check_element(adjoint, &sound));
    }
    return sound ? pdwg_solve_adjoint(adjoint->solver, &adjoint->problem, &adjoint->solution)
                 : solve_with_companion(adjoint, &adjoint->solution);
}

static pdwg_status check_problem(const pdwg_solver *solver, const pdwg_coefficients *coefficients,
                                 const pdwg_function *u)
{
    if (coefficients->nonlinear.own_column)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED, "optimal transport has no adjoint");
    if (u)
        return pdwg_solver_check_space(solver, u);
    if (coefficients->nonlinear.linearise ||
        pdwg_conditions_are_nonlinear(&coefficients->conditions))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "`u` is NULL, but the adjoint of a nonlinear equation needs its solution");
    return PDWG_OK;
}

pdwg_status pdwg_adjoint_create(pdwg_solver *solver, const pdwg_coefficients *coefficients,
                                const pdwg_function *u, pdwg_field source, void *context,
                                pdwg_adjoint **adjoint)
{
    if (adjoint)
        *adjoint = NULL;
    PDWG_REQUIRE(solver);
    pdwg_status given = adjoint ? PDWG_GIVEN(coefficients) : PDWG_GIVEN(adjoint);
    PDWG_TRY(pdwg_solver_enter(solver, __func__,
                               given ? given : check_problem(solver, coefficients, u)));
    const pdwg_fact facts[] = {{"whether `u` is given", u != NULL},
                               {"whether there is a source", source != NULL}};
    PDWG_TRY(pdwg_compare_facts(&solver->comm, 2, facts));
    pdwg_adjoint *created = pdwg_allocate(1, sizeof *created);
    pdwg_status status = pdwg_comm_agree(&solver->comm, created ? PDWG_OK : PDWG_ERROR_MEMORY);
    if (!created)
        return status;
    pdwg_retain(&solver->references);
    pdwg_retain(&coefficients->references);
    created->solver = solver;
    created->problem = (pdwg_adjoint_problem){coefficients, NULL, {source, context, "the source"}};
    if (status == PDWG_OK)
        status = solve(created, u);
    if (status == PDWG_OK)
        *adjoint = created;
    else
        pdwg_adjoint_destroy(created);
    return status;
}

void pdwg_adjoint_destroy(pdwg_adjoint *adjoint)
{
    if (!adjoint)
        return;
    pdwg_adjoint_solution_free(&adjoint->solution);
    pdwg_function_destroy((pdwg_function *)adjoint->problem.u);
    pdwg_coefficients_destroy((pdwg_coefficients *)adjoint->problem.coefficients);
    pdwg_solver_destroy(adjoint->solver);
    pdwg_free(adjoint);
}

pdwg_status pdwg_adjoint_density(pdwg_adjoint *adjoint, pdwg_function **density)
{
    if (density)
        *density = NULL;
    PDWG_REQUIRE(adjoint);
    const pdwg_solver *solver = adjoint->solver;
    PDWG_TRY(pdwg_solver_enter(solver, __func__, PDWG_GIVEN(density)));
    bool sound = true;
    if (adjoint->problem.u)
        PDWG_TRY(check_element(adjoint, &sound));
    pdwg_adjoint_solution other = {0};
    pdwg_status status = sound ? PDWG_OK : solve_with_companion(adjoint, &other);
    if (status == PDWG_OK)
        status = pdwg_comm_agree(
            &solver->comm,
            pdwg_create_density(&adjoint->problem, sound ? &adjoint->solution : &other, density));
    pdwg_adjoint_solution_free(&other);
    if (status != PDWG_OK) {
        pdwg_function_destroy(*density);
        *density = NULL;
    }
    return status;
}
