/* The nonlinear equations, problems in x alone, probes and steps in time, against closed forms. */
#include "command/run.h"

#define QUADRATIC "--exact 'x^2 + x*y + 2*y^2' "
#define SADDLE "--exact 'x^2 - 2*y^2' "
#define MIXED_3D "--exact '2*x^2 + 3*y^2 + 4*z^2 + x*y + 2*x*z + 3*y*z' "

static const char *const exact_problems[] = {
    SQUARE QUADRATIC "--equation hjb --minimum --a 1 --f 5 --a 3,1,2 --f 16",
    SQUARE SADDLE "--equation pucci --f '3*2 - 4'",
    SQUARE SADDLE "--equation pucci --minimum --f '2 - 3*4'",
    SQUARE SADDLE "--equation pucci --ellipticity 2,5 --f '5*2 - 2*4'",
    SQUARE QUADRATIC "--equation general --F 'uxx + uxy + 3*uyy + uyx/2 + ux - 2*uy - u' "
                     "--f '15.5 - 7*y - (x^2 + x*y + 2*y^2)'",
    SQUARE QUADRATIC "--equation general --F 'log(uxx*uyy - uxy^2)' --f 'log(7)' --guess x^2+y^2",
    CUBE MIXED_3D "--equation general --F '5*uxx + 6*uyy + 7*uzz + uxy + 2*uxz + 4*uyz + uz' "
                  "--f '129 + 8*z + 2*x + 3*y'",
    "--box 1,2 --cells 4 --a 3 --b x --c -1 --f '6 + x^2' --exact x^2",
    "--box 1,2 --cells 4 --shape cube --refine 1 --f 2 --exact x^2",
    "--box 1,2 --cells 4 --equation general --F 'uxx + uxx^3 + ux' --f '10 + 2*x' --exact x^2",
    SQUARE "--set k=2 --set 'm = k^2' --a m --f '2*k*m' --exact 'k*x^2' --box 0,m,0,k",
    /* Both schemes are exact for a u that is linear in t. */
    SQUARE "--time 2 --steps 3 --exact '(1 + t)*x^2' --a '1 + t' --f '2*(1 + t)^2 - x^2'",
    SQUARE "--time 1/2 --steps 2 --scheme euler --initial x^2 --g 'x^2 + 4*t' --exact 'x^2 + 4*t' "
           "--equation hjb --a 1 --a 2",
};

START_TEST(quadratics_are_reproduced)
{
    ck_assert_double_lt(number(solved("%s", exact_problems[_i]), "error_l2"), 1e-8);
}

START_TEST(probes_and_the_range_describe_u)
{
    const char *json = solved(SQUARE "--f -4 --g '1 - (x - .3)^2 - (y - .6)^2' "
                                     "--probe 1/3,.25 --probe 1,1");
    ck_assert_double_eq_tol(probe(json, 0), 1 - 1.0 / 900 - 0.1225, 1e-12);
    ck_assert_double_eq_tol(probe(json, 1), 0.35, 1e-12);
    ck_assert_double_eq_tol(number(json, "u_max"), 1, 1e-9); /* inside a cell */
    ck_assert_double_eq_tol(number(json, "u_min"), 0.15, 1e-12);
    ck_assert_double_eq_tol(number(json, "integral"), 1 - 0.37 / 3 - 0.28 / 3, 1e-12);
    ASSERT_HAS(json, "\"warnings\": []");
    const char *text = shell("pdwg solve " CUBE "--g x+2*y+3*z --probe .5,.5,.25")->out;
    ASSERT_HAS(text, "u max             6\n");
    ASSERT_HAS(text, "u(.5,.5,.25)      2.25              gradient 1, 2, 3\n");
}

START_TEST(each_axis_has_its_own_divisions)
{
    const char *json = json_of("mesh --box 0,2,0,3,0,5 --cells 2,3,5 --shape cube");
    ck_assert_double_eq(number(json, "cells"), 30);
    ck_assert_double_eq_tol(number(json, "h"), sqrt(3), 1e-14);
}

START_TEST(norms_in_1d_are_over_the_interval)
{
    const char *json = solved("--box 0,3 --cells 5 --g 2 --exact 0 --exact-gradient 5");
    ck_assert_double_eq_tol(number(json, "error_l2"), 2 * sqrt(3), 1e-10);
    ck_assert_double_eq_tol(number(json, "error_h1"), 5 * sqrt(3), 1e-10);
    ck_assert_double_eq_tol(number(json, "integral"), 6, 1e-10);
    json = json_of("converge --box 0,1 --cells 4 --levels 3 --f 'exp(x)' --exact 'exp(x)' "
                   "--exact-gradient 'exp(x)'");
    ck_assert_double_eq(nth_number(json, "cells", 2), 32);
    ck_assert_double_eq_tol(nth_number(json, "order_h1", 1), 2, 0.1);
}

static double decay_error(const char *scheme, int steps)
{
    const char *json = solved("--box 0,pi --cells 8 --degree 4 --initial 'sin(x)' --time 1 "
                              "--steps %d --scheme %s --probe pi/2",
                              steps, scheme);
    return probe(json, 0) - exp(-1);
}

START_TEST(the_schemes_have_orders_1_and_2)
{
    ck_assert_double_eq_tol(log2(decay_error("euler", 20) / decay_error("euler", 40)), 1, 0.05);
    ck_assert_double_eq_tol(log2(decay_error("bdf2", 20) / decay_error("bdf2", 40)), 2, 0.15);
}

START_TEST(a_guess_saves_steps)
{
    const char *problem = SQUARE QUADRATIC "--equation monge-ampere --f 7";
    double cold = number(solved("%s", problem), "newton_steps");
    double warm = number(solved("%s --guess 'x^2 + x*y + 2*y^2'", problem), "newton_steps");
    ck_assert(warm == 1 && cold > 1);
}

START_TEST(the_form_and_tolerance_are_obeyed)
{
    const char *problem = SQUARE "--cells 8 --f 'exp(x*y)'";
    ASSERT_HAS(solved("%s --form saddle-point", problem), "\"form\": \"saddle-point\"");
    ASSERT_HAS(solved("%s --form multigrid", problem), "\"form\": \"multigrid\"");
    const char *json = solved("%s --form cholesky", problem);
    ASSERT_HAS(json, "\"form\": \"cholesky\"");
    double iterations = number(json, "iterations");
    json = solved("%s --form cholesky --tolerance 1e-2", problem);
    ck_assert_double_lt(number(json, "iterations"), iterations);
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, quadratics_are_reproduced, 0, COUNT(exact_problems));
    tcase_add_test(tests, probes_and_the_range_describe_u);
    tcase_add_test(tests, each_axis_has_its_own_divisions);
    tcase_add_test(tests, norms_in_1d_are_over_the_interval);
    tcase_add_test(tests, the_schemes_have_orders_1_and_2);
    tcase_add_test(tests, a_guess_saves_steps);
    tcase_add_test(tests, the_form_and_tolerance_are_obeyed);
}
