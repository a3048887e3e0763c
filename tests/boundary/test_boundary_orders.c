/* Exactness and orders under each kind of condition. tests/bench/boundaries.c goes further. */
#include "support/boundary_cases.h"
#include "support/harness.h"

/* 0 is the default element, 1 to 3 the others on simplices, and 4 and 5 those on polytopes. */
#define ELEMENTS 6

static boundary_case with_element(boundary_case c, int degree, int element)
{
    c.element = (element_choice){degree, .discontinuous = element >= 2, .normal = element % 2};
    c.polytopes = element >= 4;
    return c;
}

/* Fails unless the orders are within `slack` of k in H1, and of k + 1 in L2 if that is asked for.
 */
static void check_orders(boundary_case c, int coarse, int fine, double slack, bool in_l2)
{
    error_norms orders;
    case_result result;
    ck_assert_msg(case_orders(c, coarse, fine, &orders, &result) == PDWG_OK, "%s: %s", case_name(c),
                  pdwg_error_message());
    int k = c.element.degree;
    ck_assert_msg(orders.h1 > k - slack && (!in_l2 || orders.l2 > k + 1 - slack),
                  "%s: orders %.2f in L2 and %.2f in H1", case_name(c), orders.l2, orders.h1);
    ck_assert_msg(result.constant_error < result.errors.h1, "%s: kappa is off by %g", case_name(c),
                  result.constant_error);
    double ratio = result.estimate / result.errors.h2;
    ck_assert_msg(ratio > 0.5 && ratio < 2, "%s: the estimate is %g times the error", case_name(c),
                  ratio);
}

/* The default element always runs, and the others take turns. */
static void check_in_turns(boundary_case c, int top, int coarse, int fine, bool in_l2)
{
    for (int k = 2; k <= top; k++) {
        int other =
            1 + (k + 3 * (c.jumping + 2 * (int)c.condition + (int)c.domain)) % (ELEMENTS - 1);
        check_orders(with_element(c, k, 0), coarse, fine, 0.3, in_l2);
        check_orders(with_element(c, k, other), coarse, fine, 0.3, in_l2);
    }
}

START_TEST(each_condition_has_order_k_on_a_square)
{
    boundary_case c = {2, ON_BOX, WITH_NEUMANN + _i / 2, .jumping = _i % 2};
    check_in_turns(c, 4, 6, 12, false);
}
END_TEST

START_TEST(boundary_values_on_circles_have_order_k_plus_one)
{
    boundary_case c = {2, _i % 2 ? ON_ANNULUS : ON_BALL,
                       .condition = _i / 2 ? WITH_LOAD : WITH_DIRICHLET};
    for (int k = 2; k <= 5; k++) {
        check_orders(with_element(c, k, 0), 6, 12, 0.3, true);
        check_orders(with_element(c, k, 1 + (k + _i) % 3), 6, 12, 0.3, true);
    }
}
END_TEST

START_TEST(oblique_conditions_on_circles_have_order_k)
{
    static const boundary_case cases[] = {{2, ON_BALL, .condition = WITH_NEUMANN},
                                          {2, ON_BALL, WITH_CONSTANT, .jumping = true},
                                          {2, ON_ANNULUS, WITH_ROBIN, .jumping = true},
                                          {2, ON_ANNULUS, .condition = WITH_OBLIQUE}};
    check_in_turns(cases[_i], 3, 6, 12, false);
}
END_TEST

/* These meshes are too coarse for the full order, which the benchmark shows. */
START_TEST(orders_hold_in_three_dimensions)
{
    static const boundary_case cases[] = {
        {3, ON_BALL, WITH_DIRICHLET, .element = {.degree = 2}},
        {3, ON_BALL, WITH_LOAD, .element = {3, .normal = true}},
        {3, ON_BALL, WITH_CONSTANT, .jumping = true, .element = {2, .normal = true}},
        {3, ON_BOX, WITH_OBLIQUE, .jumping = true, .element = {.degree = 2}},
        {3, ON_BOX, WITH_NEUMANN, .polytopes = true, .element = {2, .normal = true}}};
    boundary_case c = cases[_i];
    check_orders(c, c.domain == ON_BALL ? 4 : 2, c.domain == ON_BALL ? 6 : 4, 0.45, _i < 2);
}
END_TEST

static void check_exactness(boundary_case c)
{
    case_result result;
    c.polynomial = c.element.degree;
    ck_assert_msg(solve_case(c, 2, &result) == PDWG_OK, "%s: %s", case_name(c),
                  pdwg_error_message());
    ck_assert_msg(result.errors.h1 + result.constant_error < 1e-9 && result.estimate < 1e-8,
                  "%s: error %g, in kappa %g, estimate %g", case_name(c), result.errors.h1,
                  result.constant_error, result.estimate);
}

START_TEST(polynomials_are_exact_on_flat_and_curved_faces)
{
    static const boundary_case domains[] = {{2, .domain = ON_BOX},
                                            {2, .domain = ON_BALL},
                                            {2, .domain = ON_ANNULUS},
                                            {3, .domain = ON_BALL}};
    boundary_case c = domains[_i];
    for (c.condition = WITH_DIRICHLET; c.condition <= WITH_CONSTANT; c.condition++)
        for (int element = 0; element < ELEMENTS; element++) {
            c.jumping = (element + c.condition) % 2;
            boundary_case chosen = with_element(c, c.dimension == 3 ? 2 : 2 + element % 3, element);
            check_exactness(chosen);
            chosen.element.low_multiplier = true;
            if (c.dimension == 2)
                check_exactness(chosen);
        }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_condition_has_order_k_on_a_square, 0,
                        2 * (WITH_OPEN - WITH_DIRICHLET));
    tcase_add_loop_test(tests, boundary_values_on_circles_have_order_k_plus_one, 0, 4);
    tcase_add_loop_test(tests, oblique_conditions_on_circles_have_order_k, 0, 4);
    tcase_add_loop_test(tests, orders_hold_in_three_dimensions, 0, 5);
    tcase_add_loop_test(tests, polynomials_are_exact_on_flat_and_curved_faces, 0, 4);
}
