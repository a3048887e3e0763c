/* Threads give multigrid the answer of one, also when their number changes between solves. */
#include "support/meshes.h"
#include "support/rig.h"

START_TEST(threads_give_the_same_answer)
{
    rig r = rig_create(&drift_problem, family_mesh(_i ? MESH_HEXAGONS : MESH_TRIANGLES, 32, 1),
                       (element_choice){.degree = 2});
    rig other = r;
    ASSERT_OK(pdwg_function_create(r.space, &other.u));
    ASSERT_OK(pdwg_solver_set_form(r.solver, PDWG_FORM_MULTIGRID));
    rig_solve(&r);
    ASSERT_OK(pdwg_solver_set_threads(r.solver, 3));
    ck_assert_int_eq(rig_solve(&other).form, PDWG_FORM_MULTIGRID);
    ck_assert_double_eq(coefficient_gap(r.u, other.u), 0);
    pdwg_function_destroy(other.u);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_give_the_same_answer, 0, 2);
}
