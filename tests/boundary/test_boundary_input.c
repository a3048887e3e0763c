/* Bad boundary conditions get a message that names the cause, and the handles stay usable. */
#include "support/boundary_cases.h"
#include "support/rig.h"
#include "support/sweep.h"

static posed_case posed;

static void pose_square(void)
{
    boundary_case square = {2, ON_BOX, WITH_ROBIN, .element = {.degree = 2}, .polynomial = 2};
    ASSERT_OK(pose_case(square, 2, &posed));
}

static pdwg_status assemble(void)
{
    return pdwg_solver_assemble(posed.solver, posed.coefficients);
}

static void assert_recovers(void)
{
    case_result result;
    ASSERT_OK(pdwg_coefficients_set_dirichlet(posed.coefficients, 1));
    ASSERT_OK(solve_posed_case(&posed, &result));
    ck_assert_double_lt(result.errors.l2, 1e-12);
    release_case(&posed);
}

typedef struct {
    double normal, tangential, sigma, g;
    int code;
    pdwg_status status;
    const char *words;
} bad_terms;

static int write_terms(void *context, const pdwg_points *points, const pdwg_oblique_terms *terms)
{
    const bad_terms *bad = context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *n = points->normal + 2 * q;
        terms->beta[2 * q] = bad->normal * n[0] - bad->tangential * n[1];
        terms->beta[2 * q + 1] = bad->normal * n[1] + bad->tangential * n[0];
        terms->sigma[q] = bad->sigma;
        terms->g[q] = bad->g;
    }
    return bad->code;
}

static const bad_terms bad_conditions[] = {
    {0, 1, .status = PDWG_ERROR_DATA, .words = "beta is tangential"},
    {1e-3, 1, .status = PDWG_ERROR_DATA, .words = "on boundary tag 1"},
    {-1, 0.5, .status = PDWG_ERROR_DATA, .words = "beta points inward"},
    {0, 0, 1, .status = PDWG_ERROR_DATA, .words = "beta is zero"},
    {NAN, .status = PDWG_ERROR_DATA, .words = "beta is NaN"},
    {1, 0, INFINITY, .status = PDWG_ERROR_DATA, .words = "sigma is infinite"},
    {1, 0, 0, NAN, .status = PDWG_ERROR_DATA, .words = "g is NaN"},
    {1, .code = 7, .status = PDWG_ERROR_CALLBACK, .words = "returned 7"}};

START_TEST(a_bad_oblique_condition_is_refused_by_the_solver_and_the_estimate)
{
    bad_terms bad = bad_conditions[_i];
    pose_square();
    ASSERT_OK(pdwg_coefficients_set_oblique(posed.coefficients, 1, write_terms, &bad));
    ASSERT_FAILS(assemble(), bad.status, bad.words);
    ASSERT_FAILS(pdwg_solver_solve(posed.solver, posed.u), PDWG_ERROR_STATE, "assemble");
    ASSERT_FAILS(pdwg_function_estimate(posed.u, posed.coefficients, NULL, NULL), bad.status,
                 bad.words);
    assert_recovers();
}
END_TEST

START_TEST(a_tag_that_the_mesh_lacks_is_named)
{
    pose_square();
    ASSERT_OK(_i ? pdwg_coefficients_set_open(posed.coefficients, 42)
                 : pdwg_coefficients_set_neumann(posed.coefficients, 42, NULL, NULL));
    ASSERT_FAILS(assemble(), PDWG_ERROR_ARGUMENT, "42");
    release_case(&posed);
}
END_TEST

START_TEST(null_arguments_are_refused)
{
    double kappa;
    pose_square();
    ASSERT_NULL_REFUSED(pdwg_coefficients_set_dirichlet(NULL, 1));
    ASSERT_NULL_REFUSED(pdwg_coefficients_set_open(NULL, 1));
    ASSERT_NULL_REFUSED(pdwg_coefficients_set_neumann(NULL, 1, NULL, NULL));
    ASSERT_NULL_REFUSED(pdwg_coefficients_set_oblique(NULL, 1, write_terms, NULL));
    ASSERT_NULL_REFUSED(pdwg_coefficients_set_oblique(posed.coefficients, 1, NULL, NULL));
    ASSERT_NULL_REFUSED(pdwg_function_get_constant(NULL, &kappa));
    ASSERT_NULL_REFUSED(pdwg_function_get_constant(posed.u, NULL));
    assert_recovers();
}
END_TEST

START_TEST(only_a_floating_solution_has_a_constant)
{
    double kappa;
    case_result result;
    pose_square();
    ASSERT_FAILS(pdwg_function_get_constant(posed.u, &kappa), PDWG_ERROR_STATE, "constant");
    ASSERT_OK(pdwg_coefficients_set_neumann(posed.coefficients, 0, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_neumann(posed.coefficients, 1, NULL, NULL));
    ASSERT_OK(solve_posed_case(&posed, &result));
    ASSERT_OK(pdwg_function_get_constant(posed.u, &kappa));
    ASSERT_OK(pdwg_coefficients_set_dirichlet(posed.coefficients, 0));
    ASSERT_OK(solve_posed_case(&posed, &result));
    ASSERT_FAILS(pdwg_function_get_constant(posed.u, &kappa), PDWG_ERROR_STATE, "constant");
    assert_recovers();
}
END_TEST

static int absorb_on_the_left(void *context, const pdwg_points *points,
                              const pdwg_oblique_terms *terms)
{
    for (ptrdiff_t q = 0; q < points->count; q++)
        terms->sigma[q] = points->x[2 * q] < *(const double *)context;
    return 0;
}

START_TEST(each_piece_of_a_mesh_needs_its_level_fixed)
{
    const double vertices[] = {0, 0, 1, 0, 0, 1, 2, 0, 3, 0, 2, 1};
    pdwg_mesh *mesh;
    ASSERT_OK(
        pdwg_mesh_create_simplices(2, 6, vertices, 2, (pdwg_index[]){0, 1, 2, 3, 4, 5}, &mesh));
    rig r = rig_create(&constant_problem, mesh, (element_choice){0});
    double limit = -1;
    ASSERT_OK(pdwg_coefficients_set_oblique(r.coefficients, 0, absorb_on_the_left, &limit));
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_DATA, "several pieces");
    limit = 1.5;
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_DATA, "(2.33");
    limit = 4;
    rig_solve(&r);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_bad_oblique_condition_is_refused_by_the_solver_and_the_estimate, 0,
                        COUNT(bad_conditions));
    tcase_add_loop_test(tests, a_tag_that_the_mesh_lacks_is_named, 0, 2);
    tcase_add_test(tests, each_piece_of_a_mesh_needs_its_level_fixed);
    tcase_add_test(tests, null_arguments_are_refused);
    tcase_add_test(tests, only_a_floating_solution_has_a_constant);
}
