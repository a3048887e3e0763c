/* Threads and the form of the solve do not change the answer, whatever the kind of boundary. */
#include "support/boundary_cases.h"
#include "support/rig.h"

START_TEST(threads_and_forms_give_the_same_answer)
{
    posed_case posed[3];
    case_result result[3];
    for (int i = 0; i < 3; i++) {
        ASSERT_OK(pose_case(sample_cases[_i].description, sample_cases[_i].n, &posed[i]));
        ASSERT_OK(pdwg_solver_set_threads(posed[i].solver, i == 1 ? 3 : 1));
        ASSERT_OK(pdwg_solver_set_form(posed[i].solver,
                                       i == 2 ? PDWG_FORM_SADDLE_POINT : PDWG_FORM_CHOLESKY));
        ASSERT_OK(solve_posed_case(&posed[i], &result[i]));
    }
    ck_assert_double_lt(coefficient_gap(posed[0].u, posed[1].u), 1e-12);
    ck_assert_double_eq_tol(result[0].constant_error, result[1].constant_error, 1e-12);
    ck_assert_double_lt(coefficient_gap(posed[0].u, posed[2].u), 1e-9);
    for (int i = 0; i < 3; i++)
        release_case(&posed[i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_and_forms_give_the_same_answer, 0, SAMPLE_CASES);
}
