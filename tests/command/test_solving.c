/* solve and converge, against exact solutions. */
#include "command/run.h"

#include <stdio.h>
#include <stdlib.h>

#define QUADRATIC                                                                                  \
    "--exact 'x^2 + x*y + 2*y^2' --exact-gradient '2*x + y, x + 4*y' --exact-hessian 2,1,4 "
#define SINES                                                                                      \
    "--a 3,1,2 --f '2*cos(x)*cos(y) - 5*sin(x)*sin(y)' --exact 'sin(x)*sin(y)' "                   \
    "--exact-gradient 'cos(x)*sin(y), sin(x)*cos(y)' "
#define RADIAL                                                                                     \
    "--box -1,1,-1,1 --cells 2 --a '1 + x^2/(x^2+y^2), x*y/(x^2+y^2), 1 + y^2/(x^2+y^2)' "         \
    "--f '3.52*(x^2+y^2)^-0.2' --exact '(x^2+y^2)^0.8' "

static void assert_exact(const char *json)
{
    static const char *const keys[] = {"error_l2", "error_h1", "error_h2", "estimate", "residual"};
    for (int i = 0; i < COUNT(keys); i++)
        ck_assert_msg(number(json, keys[i]) < 1e-8, "%s", json);
}

static const char *const exact_problems[] = {
    SQUARE QUADRATIC "--f 6",
    SQUARE QUADRATIC "--f 18 --a 3",
    SQUARE QUADRATIC "--a 3,1,2 --b 5,-3 --c -1 --f '16 + 7*x - 7*y - (x^2 + x*y + 2*y^2)'",
    SQUARE QUADRATIC "--f 6 --shape cube --refine 1",
    SQUARE QUADRATIC "--a 4 --f 24 --equation hjb",
    SQUARE QUADRATIC "--f 7 --equation monge-ampere",
    /* Only the second control attains the maximum, and it needs its own b, c and f. */
    SQUARE QUADRATIC "--a 1 --f 7 --a 3,1,2 --b 1,0 --c -1 "
                     "--f '16 + 2*x + y - (x^2 + x*y + 2*y^2)' --a 2 --f 20 --equation hjb",
    CUBE "--a 4,1,0.5,5,-1,6 --f 2*4+2*3*0.5-2*1 --exact 'x^2 + 3*x*z + y*z' "
         "--exact-gradient '2*x + 3*z, z, 3*x + y' --exact-hessian 2,0,3,0,1,0",
    CUBE "--a 2 --f 12 --exact 'y^2 + 2*z^2 + x*y' --exact-gradient 'y, 2*y + x, 4*z' "
         "--exact-hessian 0,1,0,2,0,4",
};

START_TEST(quadratics_are_reproduced)
{
    char arguments[512];
    snprintf(arguments, sizeof arguments, "solve %s", exact_problems[_i]);
    assert_exact(json_of(arguments));
}

static double error_with(const char *flags)
{
    char arguments[512];
    snprintf(arguments, sizeof arguments, "solve " SQUARE SINES "%s", flags);
    return number(json_of(arguments), "error_h1");
}

START_TEST(each_element_flag_changes_the_answer)
{
    static const char *const elements[] = {
        "--degree 3",        "--multiplier-degree 0", "--continuity discontinuous",
        "--gradient normal", "--stabiliser nodal",    "--quadrature 2",
    };
    double usual = error_with("");
    for (int i = 0; i < COUNT(elements); i++) {
        double error = error_with(elements[i]);
        ck_assert_msg(error < 0.1 && fabs(error - usual) > 1e-6 * usual, "%s", elements[i]);
    }
}

START_TEST(solver_flags_and_stated_defaults_do_not)
{
    double usual = error_with("");
    ck_assert_double_eq_tol(error_with("--backend lapack --form cholesky"), usual, 1e-10);
    ck_assert_double_eq_tol(error_with("--backend mumps --form saddle-point"), usual, 1e-10);
    ck_assert_double_eq(error_with("--degree 2 --multiplier-degree 1 --continuity c0 --gradient "
                                   "full --stabiliser integral --shape simplex --equation linear"),
                        usual);
}

START_TEST(only_what_was_computed_is_reported)
{
    /* u = 0, so the error is the norm of x. */
    const char *json = json_of("solve " SQUARE "--a 2,1,2 --g 0 --exact x");
    ck_assert_double_eq_tol(number(json, "error_l2"), sqrt(1.0 / 3), 1e-14);
    ck_assert_double_eq_tol(number(json, "cordes_epsilon"), 0.6, 1e-14);
    ck_assert_double_gt(number(json, "unknowns"), 8);
    ck_assert_double_gt(number(json, "seconds"), 0);
    ASSERT_LACKS(json, "error_h");
    ASSERT_LACKS(json, "newton_steps");
    ASSERT_LACKS(json_of("solve " SQUARE), "error_");
}

START_TEST(converge_shows_the_orders)
{
    const char *json = json_of("converge " SQUARE SINES "--levels 4 --degree 3");
    ck_assert_double_eq(nth_number(json, "cells", 3), 512);
    double order = log2(nth_number(json, "error_h1", 2) / nth_number(json, "error_h1", 3));
    ck_assert_double_eq_tol(order, 3, 0.15);
    ck_assert_double_eq_tol(nth_number(json, "order_h1", 2), order, 1e-12);

    char shown[32];
    snprintf(shown, sizeof shown, "%.3e  %.2f", nth_number(json, "error_h1", 3), order);
    const char *table = shell("pdwg converge " SQUARE SINES "--levels 4 --degree 3")->out;
    ASSERT_HAS(table, "L2 error order   H1 error order   estimate order");
    ASSERT_HAS(table, shown);
}

START_TEST(errors_of_zero_have_no_order)
{
    ASSERT_LACKS(json_of("converge " SQUARE "--exact 0 --levels 2"), "order");
}

START_TEST(a_warning_is_given_once)
{
    const outcome *result =
        shell("pdwg converge " CUBE "--cells 2 --levels 2 --a '1,0,0,1,0,x < .5 ? 9 : 99' --f 1");
    ck_assert_int_eq(result->status, 0);
    ASSERT_HAS(result->err, "Cordes");
    ASSERT_LACKS(result->err + 1, "pdwg: warning");
}

START_TEST(monge_ampere_counts_its_steps)
{
    const char *json = json_of("solve --box 0,1,0,1 --equation monge-ampere "
                               "--f '(1 + x^2 + y^2) * exp(x^2 + y^2)' --exact 'exp((x^2+y^2)/2)'");
    ck_assert_double_ge(number(json, "newton_steps"), 2);
    ck_assert_double_le(number(json, "newton_steps"), 6);
    ck_assert_double_le(number(json, "residual"), 1e-10);
    ck_assert_double_lt(number(json, "error_l2"), 1e-3);
}

START_TEST(adapt_reaches_the_tolerance_with_fewer_cells)
{
    const char *json = json_of("solve " RADIAL "--degree 3 --adapt 0.1");
    double cells = number(json, "cells");
    ck_assert_double_lt(number(json, "estimate"), 0.1);
    ck_assert_double_gt(number(json, "refinements"), 2);
    ASSERT_HAS(json, "\"tolerance_met\": true");
    ck_assert_double_eq_tol(number(json, "measure"), 4, 1e-12);
    json = json_of("solve " RADIAL "--degree 3 --refine 4");
    ck_assert(number(json, "cells") > cells && number(json, "estimate") > 0.1);
}

START_TEST(adapt_stops_at_the_cell_limit_with_a_warning)
{
    const outcome *result = shell("pdwg solve " RADIAL "--adapt 0 --max-cells 100 --json");
    ck_assert_int_eq(result->status, 0);
    ASSERT_HAS(result->err, "warning: stopped at");
    ASSERT_LACKS(result->err, "round");
    ck_assert(number(result->out, "cells") >= 100 && number(result->out, "cells") < 200);
    ck_assert_double_eq(number(json_of("solve " SQUARE "--adapt 0"), "refinements"), 0);
}

/* At a jump in g the estimate grows as the cells shrink, until a round fails. */
START_TEST(a_failed_round_leaves_the_last_good_solution)
{
    const char *jump = "solve --box 0,1,0,1 --g 'boundary == 1' --probe .5,.5";
    double first_error = fabs(probe(shell("pdwg %s --json", jump)->out, 0) - 0.25); /* symmetry */
    const outcome *result = shell("pdwg %s --adapt 1e-3 --output u.csv --json && ls", jump);
    ck_assert_int_eq(result->status, 0);
    ASSERT_HAS(result->out, "\"tolerance_met\": false");
    ASSERT_HAS(result->out, "the next round failed");
    ASSERT_HAS(result->out, "not in H2");
    ASSERT_HAS(result->out, "u.csv");
    ck_assert_double_lt(fabs(probe(result->out, 0) - 0.25), first_error);
}

/* A small step in g hardly shows in the first estimate, and then comes to dominate it. */
START_TEST(adapt_does_not_end_with_a_far_worse_estimate)
{
    const char *step = "solve " SQUARE "--f 2 --g 'x^2 + 1e-3*(x < .3)' --json";
    double first = number(shell("pdwg %s", step)->out, "estimate");
    const char *json = shell("pdwg %s --adapt 0 --max-cells 120", step)->out;
    ASSERT_HAS(json, "--adapt raised the estimate");
    ck_assert_double_le(number(json, "estimate"), first);
}

START_TEST(a_nan_in_a_later_round_fails_the_run)
{
    assert_refused("solve " SQUARE "--f '1/sqrt(x + y - 1e-2)' --adapt 0", 1, "--f is NaN");
}

START_TEST(only_the_warnings_of_the_last_round_are_shown)
{
    const char *layer = "pdwg solve " SQUARE "--cells 4 --a .06 --b 1,0 --f -1";
    ASSERT_HAS(shell("%s", layer)->err, "boundary layer");
    const outcome *result = shell("%s --adapt 0 --max-cells 200", layer);
    ASSERT_HAS(result->err, "stopped at");
    ASSERT_LACKS(result->err, "boundary layer");
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, quadratics_are_reproduced, 0, COUNT(exact_problems));
    tcase_add_test(tests, each_element_flag_changes_the_answer);
    tcase_add_test(tests, solver_flags_and_stated_defaults_do_not);
    tcase_add_test(tests, only_what_was_computed_is_reported);
    tcase_add_test(tests, converge_shows_the_orders);
    tcase_add_test(tests, errors_of_zero_have_no_order);
    tcase_add_test(tests, a_warning_is_given_once);
    tcase_add_test(tests, monge_ampere_counts_its_steps);
    tcase_add_test(tests, adapt_reaches_the_tolerance_with_fewer_cells);
    tcase_add_test(tests, a_failed_round_leaves_the_last_good_solution);
    tcase_add_test(tests, adapt_does_not_end_with_a_far_worse_estimate);
    tcase_add_test(tests, a_nan_in_a_later_round_fails_the_run);
    tcase_add_test(tests, only_the_warnings_of_the_last_round_are_shown);
    tcase_add_test(tests, adapt_stops_at_the_cell_limit_with_a_warning);
}
