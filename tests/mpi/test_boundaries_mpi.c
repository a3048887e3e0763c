/* Any number of ranks gives the answer of one, whatever the kind of boundary. */
#include "mpi/world.h"
#include "support/boundary_cases.h"
#include "support/posed.h"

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

/* Each rank sees the springs of only its own faces, yet nodes are shared. */
START_TEST(springs_at_a_thin_layer)
{
    element_choice element = {.degree = 2, .discontinuous = _i};
    rig r[2];
    for (int i = 0; i < 2; i++)
        r[i] = layer_rig(plain_box(2, 0, 16, false), element, 1e-3);
    r[0] = in_world(r[0]);
    rig_solve(&r[0]);
    rig_solve(&r[1]);
    ck_assert_double_eq_tol(value_at(r[0].u, 0.5, 0.5, 0), 0.5, 0.005);
    assert_same_answer(MPI_COMM_WORLD, &r[0], &r[1]);
    rig_destroy(&r[0]);
    rig_destroy(&r[1]);
}
END_TEST

void add_tests(TCase *tests)
{
    enter_world();
    tcase_add_loop_test(tests, each_kind_of_boundary_in_each_form, 0, 2 * SAMPLE_CASES);
    tcase_add_loop_test(tests, springs_at_a_thin_layer, 0, 2);
}
