/* Boundary conditions, periodic sides and curved boundaries, against closed forms. */
#include "command/run.h"

/* Its gradient is (2x + y, x + 4y). */
#define QUADRATIC "--set s=3 --exact 'x^2 + x*y + 2*y^2' "
#define U "(x^2 + x*y + 2*y^2)"
#define FLUX "((2*x + y)*nx + (x + 4*y)*ny)"
#define CIRCLE DISC "--level-set 'x^2 + y^2 - 1' "

static const char *const exact_problems[] = {
    SQUARE QUADRATIC "--f 6 --neumann '2, 4:" FLUX "' --g 'boundary == 1 || boundary == 3 ? " U
                     " : 9'",
    SQUARE QUADRATIC "--f 6 --neumann 'all:" FLUX
                     "' --dirichlet 1 --neumann '2:2 + y' --shape cube",
    SQUARE QUADRATIC "--f 6 --g 9 --oblique 'all:nx, ny, s, " FLUX " + s*" U "'",
    SQUARE QUADRATIC "--f 6 --oblique '2:1, .5, 0, 2.5*x + 3*y'",
    SQUARE QUADRATIC "--f 7 --equation monge-ampere --neumann '2:2 + y'",
    SQUARE QUADRATIC "--f 6 --condition '2:ux + u^3 - (2 + y) - " U "^3'",
    DISC QUADRATIC "--f 6 --g 9 --oblique 'rim:nx, ny, 1, " FLUX " + " U "'",
    CIRCLE "--f -4 --g 0 --exact '1 - x^2 - y^2'",
    CIRCLE "--f -4 --oblique 'all:nx, ny, 1, -2' --exact '1 - x^2 - y^2'",
    CUBE "--f 2 --exact z^2 --g 0 --neumann 'all:2*z*nz' --dirichlet 5",
    CUBE "--f 2 --exact z^2 --periodic x,y --g z",
    SQUARE "--f 2 --exact y^2 --periodic 1:2 --g y",
    "--box 0,1 --cells 4 --f 2 --exact x^2 --g 0 --oblique 2:1,3,5",
    "--box 0,1 --cells 4 --f '2 - x^2' --c -1 --exact x^2 --g 9 --neumann 'all:2*x*nx'",
    SQUARE "--time 1 --steps 2 --exact '(1 + t)*x^2' --neumann 'all:2*(1 + t)*x*nx' --equation hjb "
           "--a 1 --f '2*(1 + t) - x^2' --a 2 --f 99",
    /* The diffusion vanishes at y = 0, and the drift leads away from there. */
    SQUARE "--a y --b 0,1 --f 1+2*y --exact 'x^2 + y' --open 3 --g 'boundary == 3 ? 9 : x^2 + y'",
};

START_TEST(quadratics_are_reproduced)
{
    ck_assert_double_lt(number(solved("%s", exact_problems[_i]), "error_l2"), 1e-8);
}

START_TEST(a_constant_is_found_where_nothing_fixes_the_level)
{
    const char *json = solved(SQUARE "--f 5 --neumann all --neumann 2:2 --exact 'x^2 - 1/3'");
    ck_assert_double_eq_tol(number(json, "constant"), 3, 1e-9);
    ck_assert_double_lt(number(json, "error_l2"), 1e-9);
    ASSERT_LACKS(solved(SQUARE "--f 5 --neumann 1"), "constant");
    /* The harmonic mean of 2 + sin is the square root of 3. */
    json = solved("--box 0,2*pi --cells 16 --degree 4 --periodic x --a '2 + sin(x)' "
                  "--f '2 + sin(x)'");
    ck_assert_double_eq_tol(number(json, "constant"), sqrt(3), 1e-8);
}

START_TEST(a_file_without_tags_can_be_periodic)
{
    shell("printf 'OFF\\n6 2 0\\n0 0 0\\n1 0 0\\n2 0 0\\n0 1 0\\n1 1 0\\n2 1 0\\n"
          "4 0 1 4 3\\n4 1 2 5 4\\n' >two.off");
    const char *json = solved("--mesh two.off --refine 1 --periodic x --f 2 --g y --exact y^2");
    ck_assert_double_lt(number(json, "error_l2"), 1e-9);
}

static const char *const perforations[] = {
    "--periodic file --curved",
    "--periodic y,x --level-set '(x - .5)^2 + (y - .5)^2 - .04'",
};

/* By the divergence theorem, kappa is minus the hole's perimeter over the true area. The polygon's
 * is 4% smaller. */
START_TEST(a_cell_with_a_hole_is_periodic_and_curved)
{
    const outcome *result =
        shell("pdwg solve --mesh \"$ROOT/tests/io/data/perforated_22.msh\" %s --degree 4 "
              "--refine 1 --neumann hole:1 --json",
              perforations[_i]);
    ck_assert_double_eq_tol(number(result->out, "constant"), -0.4 * M_PI / (1 - 0.04 * M_PI), 2e-3);
}

START_TEST(a_tag_takes_one_condition)
{
    assert_refused("solve " DISC "--neumann rim:0 --open 1", 1,
                   "--neumann: 'rim' already has a condition, from --open");
    assert_refused("solve " SQUARE "--periodic x --neumann 1:0", 1, "periodic");
    assert_refused("solve " SQUARE "--oblique 1:1,0,0,0", 1, "beta");
    assert_refused("solve " SQUARE "--neumann '1:log(nx)'", 1, "--neumann is NaN at (0, ");
}

START_TEST(a_level_set_gives_the_full_order_and_its_gap_can_be_probed)
{
    const char *json = json_of("converge " CIRCLE "--levels 2 --a '1 + x^2 + y^2' --g 0 "
                               "--f '-16*(x^2 + y^2)*(1 + x^2 + y^2)' --exact '1 - (x^2 + y^2)^2' "
                               "--probe 'cos(.1),sin(.1)'");
    ck_assert_double_gt(number(json, "order_l2"), 2.8);
    ck_assert_double_eq_tol(probe(json, 0), 0, 1e-2);
}

START_TEST(a_safeguard_can_be_turned_off)
{
    const char *layer = "pdwg solve --box 0,1,0,1 --a 1e-3 --b 1,0 --f -1 --probe .5,.5 --json";
    const outcome *result = shell("%s --disable corners,check", layer);
    ck_assert_double_eq_tol(probe(result->out, 0), 0.5, 1e-3);
    ASSERT_HAS(result->out, "boundary layer");
    ck_assert_double_lt(probe(shell("%s --disable layers", layer)->out, 0), 0.4);
    ASSERT_HAS(shell("%s --disable all", layer)->out, "\"warnings\": []");
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, quadratics_are_reproduced, 0, COUNT(exact_problems));
    tcase_add_test(tests, a_constant_is_found_where_nothing_fixes_the_level);
    tcase_add_test(tests, a_file_without_tags_can_be_periodic);
    tcase_add_loop_test(tests, a_cell_with_a_hole_is_periodic_and_curved, 0, COUNT(perforations));
    tcase_add_test(tests, a_tag_takes_one_condition);
    tcase_add_test(tests, a_level_set_gives_the_full_order_and_its_gap_can_be_probed);
    tcase_add_test(tests, a_safeguard_can_be_turned_off);
}
