/* Any number of ranks gives the answer of one, whatever the kind of boundary. */
#include "mpi/world.h"
#include "support/boundary_cases.h"

START_TEST(each_kind_of_boundary_in_each_form)
{
    const sample_case *sample = &sample_cases[_i / 2];
    posed_case posed[2];
    case_result result[2];
    for (int i = 0; i < 2; i++) {
        ASSERT_OK(pose_case(sample->description, sample->n, &posed[i]));
        ASSERT_OK(pdwg_solver_set_form(posed[i].solver,
                                       _i % 2 ? PDWG_FORM_SADDLE_POINT : PDWG_FORM_CHOLESKY));
        if (i == 0)
            ASSERT_OK(pdwg_solver_set_communicator(posed[i].solver, MPI_COMM_WORLD));
        ASSERT_OK(solve_posed_case(&posed[i], &result[i]));
    }
    assert_same_answer(MPI_COMM_WORLD, &(rig){.space = posed[0].space, .u = posed[0].u},
                       &(rig){.space = posed[1].space, .u = posed[1].u});
    ck_assert_double_eq_tol(result[0].constant_error, result[1].constant_error, 1e-10);
    release_case(&posed[0]);
    release_case(&posed[1]);
}
END_TEST

void add_tests(TCase *tests)
{
    enter_world();
    tcase_add_loop_test(tests, each_kind_of_boundary_in_each_form, 0, 2 * SAMPLE_CASES);
}
