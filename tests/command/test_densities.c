/* Densities from the adjoint, and optimal transport, against closed forms. */
#include "command/run.h"

/* With a = 1 and the drift b = (-1, 0) between reflecting walls. */
#define GIBBS "--exact 'exp(-x) / (1 - exp(-1))' "

static const char *const invariant_densities[] = {
    "--box 0,1,0,1 --cells 4 --b -1,0 --neumann all:0 " GIBBS,
    "--box 0,1,0,1 --cells 4 --shape cube --b -1,0 --neumann 1,2 --periodic y " GIBBS,
    "--box 0,1 --cells 4 --b -1 --neumann all " GIBBS,
    "--box 0,1,0,1 --cells 2 --periodic x,y --a 'x < .5 ? 1 : 4' --exact 'x < .5 ? 1.6 : .4'",
    /* u = x, so the first control is the best everywhere. */
    "--box 0,1,0,1 --cells 4 --equation hjb --minimum --a 1 --b -1,0 --a 1 --b 1,0 "
    "--neumann all:nx " GIBBS,
};

START_TEST(the_invariant_density_has_the_integral_1)
{
    const char *json = solved("--density --degree 3 %s", invariant_densities[_i]);
    ck_assert_double_eq_tol(number(json, "integral"), 1, 1e-9);
    ck_assert_double_lt(number(json, "error_l2"), 2e-3);
}

START_TEST(a_source_gives_a_density_of_order_k)
{
    /* a rho = sin(pi x) sin(pi y). The forward equation would have another solution. */
    const char *json = json_of("converge --box 0,1,0,1 --levels 2 --density --a '1 + x' "
                               "--f '-2*pi^2*sin(pi*x)*sin(pi*y)' "
                               "--exact 'sin(pi*x)*sin(pi*y) / (1 + x)' --probe .45,.5");
    ck_assert_double_gt(number(json, "order_l2"), 1.8);
    ck_assert_double_eq_tol(probe(json, 0), sin(0.45 * M_PI) / 1.45, 0.02);
    json = solved("--box 0,1 --cells 4 --degree 3 --density --equation hjb --a 2 --f 1 --a 1 --f 9 "
                  "--source -4 --exact 'x*(1 - x)'");
    ck_assert_double_lt(number(json, "error_l2"), 1e-8);
}

START_TEST(a_missing_or_idle_source_is_named)
{
    assert_refused("solve " SQUARE "--density", 1, "--density needs a source, --f");
    ASSERT_HAS(shell("pdwg solve " SQUARE "--density --neumann all --f 1")->err,
               "warning: --f is not used");
}

static const struct {
    const char *arguments;
    double theta;
} affine_maps[] = {
    {SQUARE "--target box:1,3,0,8 --exact-gradient '1 + 2*x, 8*y'", 4},
    {SQUARE "--f 2 --target box:0,1,0,1 --target-density 8 --exact-gradient x,y", 2},
    {CUBE "--target box:0,2,0,4,-1,0 --exact-gradient '2*x, 4*y, z - 1'", 2},
    {DISC "--level-set 'x^2 + y^2 - 1' --target ellipse:1,0,2,.5 --exact-gradient '1 + 2*x, y/2'",
     1},
};

START_TEST(transport_finds_affine_maps)
{
    const char *json = solved("--equation transport %s", affine_maps[_i].arguments);
    ck_assert_double_lt(number(json, "error_h1"), 1e-7);
    ck_assert_double_eq_tol(number(json, "constant"), affine_maps[_i].theta, 1e-7);
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, the_invariant_density_has_the_integral_1, 0,
                        COUNT(invariant_densities));
    tcase_add_test(tests, a_source_gives_a_density_of_order_k);
    tcase_add_test(tests, a_missing_or_idle_source_is_named);
    tcase_add_loop_test(tests, transport_finds_affine_maps, 0, COUNT(affine_maps));
}
