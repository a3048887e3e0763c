/* Any number of ranks gives the answer of one. */
#include "mpi/world.h"
#include "parallel/communicator.h"

#include <stdlib.h>

typedef struct {
    const problem *problem;
    int n;
    element_choice element;
    int threads;
} linear_case;

static const linear_case linear_cases[] = {
    {&cordes_problem, 12, {0}, 1},
    {&drift_problem, 6, {.degree = 3, .discontinuous = true}, 2},
    {&drift_problem, 1, {0}, 1}, /* fewer cells than ranks */
    {&cordes3d_problem, 4, {.normal = true}, 1}};

static void compare_with_one_rank(MPI_Comm communicator, const linear_case *c, pdwg_form form,
                                  pdwg_precision precision)
{
    rig alone = rig_create(c->problem, problem_box(c->problem, c->n), c->element);
    rig r = rig_create(c->problem, problem_box(c->problem, c->n), c->element);
    ASSERT_OK(pdwg_solver_set_communicator(r.solver, communicator));
    ASSERT_OK(pdwg_solver_set_form(r.solver, form));
    ASSERT_OK(pdwg_solver_set_precision(r.solver, precision));
    ASSERT_OK(pdwg_solver_set_threads(r.solver, c->threads));
    pdwg_statistics together = rig_solve(&r);
    ck_assert_int_eq(together.form, form);
    ck_assert_int_eq(together.precision, precision);
    ck_assert_double_eq(together.cordes_epsilon, rig_solve(&alone).cordes_epsilon);
    assert_same_everywhere(communicator, &together.residual, sizeof together.residual);
    assert_same_answer(communicator, &r, &alone);
    rig_destroy(&r);
    rig_destroy(&alone);
}

START_TEST(linear_problems_in_each_form_and_precision)
{
    const linear_case *c = &linear_cases[_i];
    compare_with_one_rank(MPI_COMM_WORLD, c, PDWG_FORM_CHOLESKY, PDWG_PRECISION_DOUBLE);
    compare_with_one_rank(MPI_COMM_WORLD, c, PDWG_FORM_CHOLESKY, PDWG_PRECISION_SINGLE);
    compare_with_one_rank(MPI_COMM_WORLD, c, PDWG_FORM_SADDLE_POINT, PDWG_PRECISION_DOUBLE);
    compare_with_one_rank(MPI_COMM_WORLD, c, PDWG_FORM_MULTIGRID, PDWG_PRECISION_SINGLE);
}
END_TEST

START_TEST(monge_ampere)
{
    rig alone = boxed_rig(&nonlinear_problems[MA_SMOOTH], 6, 2);
    rig r = in_world(boxed_rig(&nonlinear_problems[MA_SMOOTH], 6, 2));
    ck_assert_int_eq(rig_newton(&r).steps, rig_newton(&alone).steps);
    assert_same_answer(MPI_COMM_WORLD, &r, &alone);
    ck_assert_double_lt(rig_residual(&r), 1e-10);
    rig_destroy(&r);
    rig_destroy(&alone);
}
END_TEST

/* The first rank takes another problem, and the others go on without it. */
START_TEST(groups_work_apart)
{
    MPI_Comm group;
    MPI_Comm_split(MPI_COMM_WORLD, world_rank() > 0, -world_rank(), &group);
    compare_with_one_rank(group, &linear_cases[world_rank() > 0], PDWG_FORM_CHOLESKY,
                          PDWG_PRECISION_DOUBLE);
    MPI_Comm_free(&group);
}
END_TEST

START_TEST(a_solver_without_a_communicator_needs_no_other_rank)
{
    problem p = polynomial_problem(2, 2);
    if (on_last_rank()) {
        error_norms errors;
        pdwg_mesh *mesh = problem_box(&p, 4);
        ASSERT_OK(problem_errors(&p, mesh, (element_choice){0}, &errors));
        ck_assert_double_lt(errors.l2, 1e-10);
        pdwg_mesh_destroy(mesh);
    }
    MPI_Barrier(MPI_COMM_WORLD);
}
END_TEST

START_TEST(the_communicator_is_copied_and_may_change)
{
    rig alone = rig_create(&drift_problem, problem_box(&drift_problem, 4), (element_choice){0});
    rig r = rig_create(&drift_problem, problem_box(&drift_problem, 4), (element_choice){0});
    rig_solve(&alone);
    rig_solve(&r);
    for (int round = 0; round < 2; round++) {
        MPI_Comm copy;
        MPI_Comm_dup(round == 0 ? MPI_COMM_WORLD : MPI_COMM_SELF, &copy);
        ASSERT_OK(pdwg_solver_set_communicator(r.solver, copy));
        MPI_Comm_free(&copy);
        ASSERT_FAILS(pdwg_solver_solve(r.solver, r.u), PDWG_ERROR_STATE, "assemble");
        rig_solve(&r);
        assert_same_answer(MPI_COMM_WORLD, &r, &alone);
    }
    ASSERT_FAILS(pdwg_solver_set_communicator(r.solver, MPI_COMM_NULL), PDWG_ERROR_ARGUMENT,
                 "MPI_COMM_NULL");
    rig_destroy(&r);
    rig_destroy(&alone);
}
END_TEST

/* With an old factor at hand a solve starts from `u`, which is only an output to its caller. */
START_TEST(a_solve_ignores_what_u_holds_on_each_rank)
{
    rig alone = rig_create(&drift_problem, problem_box(&drift_problem, 6), (element_choice){0});
    rig r = world_rig(&drift_problem, 6);
    rig_solve(&alone);
    rig_solve(&r);
    if (on_last_rank()) {
        pdwg_function_destroy(r.u);
        ASSERT_OK(pdwg_function_create(r.space, &r.u));
    }
    ck_assert_int_eq(rig_solve(&r).factorisations, 1);
    assert_same_answer(MPI_COMM_WORLD, &r, &alone);
    ASSERT_OK(pdwg_solver_assemble_data(r.solver, r.coefficients));
    ASSERT_OK(pdwg_solver_correct(r.solver, r.u));
    assert_same_answer(MPI_COMM_WORLD, &r, &alone);
    rig_destroy(&r);
    rig_destroy(&alone);
}
END_TEST

static int count_points(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    (void)terms;
    *(double *)context += points->count;
    return 0;
}

START_TEST(each_rank_assembles_its_share)
{
    double own = 0;
    double all;
    rig r = world_rig(&drift_problem, 24);
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, count_points, &own));
    ASSERT_OK(pdwg_solver_assemble(r.solver, r.coefficients));
    MPI_Allreduce(&own, &all, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    ck_assert_double_eq_tol(own * world_size() / all, 1, 0.15);
    rig_destroy(&r);
}
END_TEST

START_TEST(long_reductions_reach_the_end)
{
    const int count = 600000;
    pdwg_comm comm = {world_rank(), world_size(), MPI_Comm_c2f(MPI_COMM_WORLD)};
    double *values = calloc(count, sizeof *values);
    for (int i = 0; i < count; i++)
        values[i] = i;
    pdwg_comm_sum(&comm, count, values);
    int wrong = 0;
    for (int i = 0; i < count; i++)
        wrong += values[i] != i * comm.size;
    ck_assert_int_eq(wrong, 0);
    free(values);
}
END_TEST

void add_tests(TCase *tests)
{
    enter_world();
    tcase_add_loop_test(tests, linear_problems_in_each_form_and_precision, 0, COUNT(linear_cases));
    tcase_add_test(tests, monge_ampere);
    tcase_add_test(tests, groups_work_apart);
    tcase_add_test(tests, a_solver_without_a_communicator_needs_no_other_rank);
    tcase_add_test(tests, the_communicator_is_copied_and_may_change);
    tcase_add_test(tests, a_solve_ignores_what_u_holds_on_each_rank);
    tcase_add_test(tests, each_rank_assembles_its_share);
    tcase_add_test(tests, long_reductions_reach_the_end);
}
