/* Where a strong drift leads inward, the level of u is set by c alone, and weakly. An iterate that
 * overshoots g opens a way out through the boundary, with a kink that the mesh cannot follow, and
 * Newton's method then cycles. With the Dirichlet faces open that cannot happen. So this solves the
 * open problem, imposes g on its solution, and sees whether the true equation leads back to it. */
#include "nonlinear/confined.h"

#include "nonlinear/iterate.h"

#include <math.h>

#define OPEN_STEPS 20 /* on a quadratic Hamiltonian, each of the first only halves the gradient */
#define BLIND_STEPS 2 /* until then the drift is still that of the guess */
#define RETURN_STEPS 6
#define NEAR 0.02 /* the mean distance from the open solution, over that solution's variation */

typedef struct {
    pdwg_arena arena;
    pdwg_stepper *stepper;
    int first_step;
    pdwg_coefficients open;   /* a shallow copy, with conditions of its own */
    pdwg_index *faces, count; /* the Dirichlet ones */
} trial;

static pdwg_status open_faces(trial *work)
{
    const pdwg_mesh *mesh = work->stepper->u->space->mesh;
    const pdwg_conditions *given = &work->stepper->coefficients->conditions;
    pdwg_index all;
    PDWG_TRY(pdwg_list_boundary(&work->arena, mesh, &work->faces, &all));
    for (pdwg_index i = 0; i < all; i++)
        if (pdwg_condition_of(given, mesh->boundary[work->faces[i]])->kind == PDWG_DIRICHLET)
            work->faces[work->count++] = work->faces[i];

    work->open = *work->stepper->coefficients;
    pdwg_conditions *open = &work->open.conditions;
    PDWG_ARRAY(&work->arena, open->items, given->count + 1);
    PDWG_TRY_ARENA(&work->arena);
    for (int64_t i = 0; i < given->count; i++)
        open->items[i] = given->items[i];
    if (pdwg_condition_of(given, PDWG_ALL_TAGS)->kind == PDWG_DIRICHLET)
        open->items[open->count++] = (pdwg_condition){.tag = PDWG_ALL_TAGS, .kind = PDWG_OPEN};
    for (int64_t i = 0; i < given->count; i++)
        if (open->items[i].kind == PDWG_DIRICHLET)
            open->items[i].kind = PDWG_OPEN;
    return PDWG_OK;
}

static bool is_not_confined(const void *context)
{
    const trial *work = context;
    bool seeing = work->stepper->newton->report.steps >= work->first_step + BLIND_STEPS;
    return pdwg_step_is_ergodic(work->stepper) ||
           (seeing && 4 * pdwg_step_count_exits(work->stepper) > work->count);
}

static pdwg_status solve_open(const trial *work)
{
    pdwg_stepper *stepper = work->stepper;
    const pdwg_coefficients *given = stepper->coefficients;
    pdwg_goal goal = pdwg_goal_within(stepper, PDWG_AIM_ATTEMPT, OPEN_STEPS);
    goal.interrupt = is_not_confined;
    goal.context = work;
    stepper->coefficients = &work->open;
    pdwg_status status = pdwg_step_linearise(stepper, &stepper->now);
    if (status == PDWG_OK)
        status = pdwg_newton_iterate(stepper, goal);
    stepper->coefficients = given;
    return status;
}

static bool is_near(const pdwg_function *u, const double *values)
{
    double low = INFINITY;
    double high = -INFINITY;
    double sum = 0;
    double count = 0;
    for (pdwg_index i = 0; i < u->space->first_face_dof; i++)
        if (pdwg_carries_constant(u->space, i)) {
            low = fmin(low, values[i]);
            high = fmax(high, values[i]);
            sum += fabs(u->values[i] - values[i]);
            count++;
        }
    return sum <= NEAR * count * (high - low);
}

static pdwg_status try_confined(trial *work, double *open_solution)
{
    pdwg_stepper *stepper = work->stepper;
    const pdwg_comm *comm = pdwg_step_comm(stepper);
    PDWG_TRY(pdwg_comm_agree(comm, open_faces(work)));
    if (work->count == 0)
        return PDWG_ERROR_STAGNATED;
    PDWG_TRY(solve_open(work));
    pdwg_step_copy(stepper, stepper->u->values, open_solution);
    /* The steep slope to g shows the controls whether it pays to leave. */
    pdwg_source g = pdwg_coefficients_g(stepper->coefficients);
    PDWG_TRY(
        pdwg_comm_agree(comm, pdwg_project_on_faces(&work->arena, stepper->u->space, &g,
                                                    work->faces, work->count, stepper->u->values)));
    PDWG_TRY(pdwg_step_linearise(stepper, &stepper->now));
    PDWG_TRY(
        pdwg_newton_iterate(stepper, pdwg_goal_within(stepper, PDWG_AIM_ATTEMPT, RETURN_STEPS)));
    return is_near(stepper->u, open_solution) ? PDWG_OK : PDWG_ERROR_STAGNATED;
}

pdwg_status pdwg_solve_confined(pdwg_stepper *stepper, double *spare)
{
    trial work = {.stepper = stepper, .first_step = stepper->newton->report.steps};
    pdwg_status status = try_confined(&work, spare);
    pdwg_arena_free(&work.arena);
    return status;
}
