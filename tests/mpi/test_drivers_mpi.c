/* The adjoint and the steps in time give the same on any number of ranks. */
#include "mpi/world.h"

static int abscissa(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[2 * q];
    return 0;
}

enum {
    RESULTS = 4
};

/* The jumps of `a` make the density take a second solver. */
static void study_adjoint(const rig *r, bool reflecting, double *results)
{
    pdwg_adjoint *adjoint;
    pdwg_function *density;
    if (reflecting)
        ASSERT_OK(pdwg_coefficients_set_neumann(r->coefficients, PDWG_ALL_TAGS, NULL, NULL));
    rig_solve(r);
    ASSERT_OK(pdwg_adjoint_create(r->solver, r->coefficients, r->u, abscissa, NULL, &adjoint));
    ASSERT_OK(pdwg_adjoint_derivative(adjoint, PDWG_TERM_A, NULL, NULL, NULL, &results[0]));
    ASSERT_OK(pdwg_adjoint_derivative(adjoint, PDWG_TERM_G, abscissa, NULL, NULL, &results[1]));
    ASSERT_OK(pdwg_adjoint_density(adjoint, &density));
    ASSERT_OK(pdwg_function_integrate(density, abscissa, NULL, &results[2]));
    ASSERT_OK(pdwg_function_norm(density, PDWG_NORM_L2, &results[3]));
    pdwg_function_destroy(density);
    pdwg_adjoint_destroy(adjoint);
}

START_TEST(the_adjoint)
{
    const problem *p = &cordes_sine_problem;
    double expected[RESULTS], results[RESULTS];
    rig alone = rig_create(p, problem_box(p, 8), (element_choice){0});
    rig r = world_rig(p, 8);
    study_adjoint(&alone, _i, expected);
    study_adjoint(&r, _i, results);
    assert_same_everywhere(MPI_COMM_WORLD, results, sizeof results);
    for (int i = 0; i < RESULTS; i++)
        ck_assert_double_eq_tol(results[i], expected[i], 1e-9);
    rig_destroy(&r);
    rig_destroy(&alone);
}
END_TEST

static int stop_on_last_rank(void *context, const pdwg_evolution_report *report)
{
    (void)context;
    return report->step == 3 && on_last_rank();
}

START_TEST(steps_in_time_that_one_rank_stops)
{
    const problem *p = &cordes_sine_problem;
    pdwg_evolution *evolution;
    rig alone = rig_create(p, problem_box(p, 8), (element_choice){0});
    rig r = world_rig(p, 8);
    ASSERT_OK(pdwg_evolution_create(alone.solver, &evolution));
    ASSERT_OK(pdwg_evolution_advance(evolution, alone.coefficients, 0, 0.003, 3, alone.u));
    pdwg_evolution_destroy(evolution);
    ASSERT_OK(pdwg_evolution_create(r.solver, &evolution));
    ASSERT_OK(pdwg_evolution_set_monitor(evolution, stop_on_last_rank, NULL));
    ASSERT_FAILS(pdwg_evolution_advance(evolution, r.coefficients, 0, 0.01, 10, r.u),
                 PDWG_ERROR_CANCELLED, "step 3");
    assert_same_answer(MPI_COMM_WORLD, &r, &alone);
    if (world_size() > 1)
        ASSERT_FAILS(
            pdwg_evolution_advance(evolution, r.coefficients, 0, 1, 1 + on_last_rank(), r.u),
            PDWG_ERROR_ARGUMENT, "number of steps");
    pdwg_evolution_destroy(evolution);
    rig_destroy(&r);
    rig_destroy(&alone);
}
END_TEST

void add_tests(TCase *tests)
{
    enter_world();
    tcase_add_loop_test(tests, the_adjoint, 0, 2);
    tcase_add_test(tests, steps_in_time_that_one_rank_stops);
}
