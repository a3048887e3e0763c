/* The command line, the help and the manual. */
#include "command/run.h"

static const char *const bad_usage[][2] = {
    {"", "give a command"},
    {"slove " SQUARE, "unknown command 'slove'"},
    {"solve", "give a mesh"},
    {"solve " SQUARE "--colour red", "unknown flag '--colour'"},
    {"solve " SQUARE "--deg 3", "unknown flag '--deg'"},
    {"solve " SQUARE "-f 1", "write --f"},
    {"solve part.msh", "name a file with --mesh"},
    {"solve " SQUARE "--max-steps 9", "--max-steps needs --equation"},
    {"solve " SQUARE "--a 2, 1, 2", "in quotes"},
    {"solve " SQUARE "--f", "--f needs a value"},
    {"solve " SQUARE "--f=", "--f needs a value"},
    {"solve " SQUARE "--output --json", "--output needs a value"},
    {"solve " SQUARE "--json=no", "--json takes no value"},
    {"solve " SQUARE "--cells 0", "--cells takes a whole number"},
    {"solve " SQUARE "--cells 2.5", "--cells takes a whole number"},
    {"solve " SQUARE "--cells 4294967298", "--cells takes a whole number"},
    {"solve " SQUARE "--refine -1", "--refine takes"},
    {"solve " SQUARE "--degree 9", "from 2 to 8"},
    {"solve " SQUARE "--threads 100000", "--threads takes"},
    {"solve " SQUARE "--adapt nan", "--adapt takes"},
    {"solve " SQUARE "--adapt -1", "--adapt takes"},
    {"solve " SQUARE "--shape cub", "simplex|cube"},
    {"solve " SQUARE "--backend other", "mumps|lapack"},
    {"solve --box 0,1,0", "4 or 6 numbers"},
    {"solve --box 0,1,0,1,0,1,0,1", "4 or 6 numbers"},
    {"solve --box 0,1,0,x", "--box: position 7"},
    {"solve " SQUARE DISC, "not both"},
    {"solve " DISC "--cells 4", "need --box"},
    {"solve " DISC "--shape cube", "need --box"},
    {"solve " SQUARE "--tag-array t", "needs --mesh"},
    {"solve " SQUARE "--max-cells 9", "needs --adapt"},
    {"solve " SQUARE "--levels 2", "does not apply to 'pdwg solve'"},
    {"converge " SQUARE "--adapt 1", "does not apply to 'pdwg converge'"},
    {"mesh " SQUARE "--f 1", "does not apply to 'pdwg mesh'"},
    {"solve " SQUARE "--a 1 --a 2", "only --equation hjb"},
    {"solve " SQUARE "--f 1 --a 2 --f 2", "--f is given twice"},
    {"solve " SQUARE "--c 1 --equation monge-ampere", "takes no --a, --b or --c"},
    {"solve " SQUARE "--equation hjb", "needs an --a"},
    {"solve " SQUARE "--equation hjb --f 1 --a 1", "--f must follow"},
    {"solve " SQUARE "--equation hjb --a 1 --c 0 --c 1", "twice in one control"},
    {"solve " SQUARE "--equation hjb $(yes -- --a 1 | head -n 1025)", "more than 1024 controls"},
    {"solve " SQUARE "$(yes -- --probe 0,0 | head -n 1025)", "more than 1024 times"},
    {"solve " SQUARE "--cells 2,", "--cells takes a whole number"},
    {"solve " SQUARE "--cells 2,2,2", "the box is 2D"},
    {"solve " SQUARE "--tolerance 0", "--tolerance takes"},
    {"solve " SQUARE "--disable layers,all", "layers|corners|check"},
    {"solve " SQUARE "--set 2k=1", "NAME=VALUE"},
    {"solve " SQUARE "--set x=1", "'x' already has a meaning"},
    {"solve " SQUARE "--set sin=1", "'sin' already has a meaning"},
    {"solve " SQUARE "--set k=1/0", "infinite"},
    {"solve " SQUARE "--set k=1,5", "takes 1 number"},
    {"solve " SQUARE "--F uxx", "--F needs --equation general"},
    {"solve " SQUARE "--equation general", "needs --F"},
    {"solve " SQUARE "--equation pucci --ellipticity 2,1", "0 < LOW <= HIGH"},
    {"solve " SQUARE "--minimum", "--minimum needs"},
    {"solve " SQUARE "--guess x", "--guess needs"},
    {"solve " SQUARE "--equation transport", "needs --target"},
    {"solve " SQUARE "--equation transport --target box:0,1,0,1 --open 1", "takes no other"},
    {"solve --box 0,1 --equation monge-ampere", "2D or 3D"},
    {"solve " SQUARE "--steps 3", "need --time"},
    {"solve " SQUARE "--time 0", "positive"},
    {"solve " SQUARE "--time 1 --adapt 1", "does not go with --time"},
    {"solve " SQUARE "--time 1 --density", "does not go with --time"},
    {"solve " SQUARE "--density --adapt 1", "no estimate"},
    {"solve " SQUARE "--curved", "--curved needs --mesh"},
    {"solve " SQUARE "--periodic file", "needs --mesh"},
    {"solve " SQUARE "--output u.pvd", "needs --time"},
    {"mesh " SQUARE "--output u.csv", "holds a solution"},
    {"solve " SQUARE "--plot mesh", "FILE.png"},
    {"solve " SQUARE "--plot control --output u.png", "needs --equation hjb"},
    {"solve " CUBE "--slice w=1 --output u.png", "--slice takes"},
};

START_TEST(bad_usage_gives_status_2)
{
    assert_refused(bad_usage[_i][0], 2, bad_usage[_i][1]);
}

static const char *const bad_input[][2] = {
    {"mesh --mesh absent.msh", "absent.msh"},
    {"mesh --box 1,0,0,1", "--box: "},
    {"mesh --box 0,1/0,0,1", "--box: "},
    {"mesh --box 0,1,0,1 --cells 100000000", "past the limit"},
    {"mesh " CUBE "--refine 100", "past the limit"},
    {"converge " DISC "--levels 12", "past the limit"},
    {"solve " SQUARE "--degree 4 --multiplier-degree 1", "--multiplier-degree: "},
    {"solve " SQUARE "--degree 4 --quadrature 2", "--quadrature: "},
    {"solve " SQUARE "--shape cube --continuity c0", "--continuity: "},
    {"solve " SQUARE "--degree 3 --stabiliser nodal", "nodal"},
    {"solve " SQUARE "--a -1", "sign"},
    {"solve " SQUARE "--a 1,2,1", "indefinite"},
    {"solve " SQUARE "--equation monge-ampere --f -1", "negative"},
    {"solve " SQUARE "--equation monge-ampere --f 1 --max-steps 2", "limit of 2 steps"},
    {"solve --box 0,1e40,0,1e40 --cells 2 --f 1e250", "overflows"},
    {"solve " SQUARE "--a -1 --probe 2,0", "--probe 2,0 lies outside the mesh"},
    {"solve " SQUARE "--probe 0,0,0", "--probe takes 2 numbers"},
    {"solve " SQUARE "--slice x=0 --output u.png", "needs a 3D mesh"},
    {"solve " CUBE "--slice y=2 --output u.png", "y runs from 0 to 1"},
    {"solve " SQUARE "--equation transport --target disc:0,0,1", "--target takes box:"},
    {"solve " SQUARE "--equation transport --target box:0,1,1,0", "do not increase"},
    {"solve " CUBE "--equation transport --target ellipse:0,0,1,1", "takes 6 numbers"},
    {"mesh " SQUARE "--periodic z", "no axis z"},
    {"mesh " SQUARE "--periodic xy", "--periodic takes axes"},
    {"mesh " DISC "--periodic x", "no flat side at x = -1"},
    {"solve " DISC "--open edge", "no boundary 'edge'; its tags are 1 (rim)"},
    {"solve " SQUARE "--oblique 1,0,0,0", "must begin with tags"},
    {"solve " SQUARE "--oblique 1:1,0,0", "4 entries in 2D: beta, then sigma, then g"},
    {"solve --box 0,1 --open 3", "the tags 1 and 2"},
    {"solve " CUBE "--shape cube --f 1 --adapt 1e-9", "--adapt: "},
};

START_TEST(bad_input_gives_status_1)
{
    assert_refused(bad_input[_i][0], 1, bad_input[_i][1]);
}

START_TEST(values_may_start_with_a_minus_and_the_last_holds)
{
    ck_assert_double_eq_tol(number(json_of("mesh --box -1,1,-2,2"), "measure"), 8, 1e-13);
    const char *json = json_of("mesh --box=-1,1,-pi,pi --cells=9 --cells 3");
    ck_assert_double_eq_tol(number(json, "measure"), 4 * M_PI, 1e-13);
    ck_assert_double_eq(number(json, "cells"), 18);
}

START_TEST(version_is_the_library_s)
{
    ck_assert_str_eq(shell("pdwg --version | head -n 1")->out, "pdwg " PDWG_VERSION_STRING "\n");
    ASSERT_HAS(shell("pdwg --version")->out, "MUMPS, which is under the CeCILL-C licence");
}

START_TEST(help_and_manual_name_the_same_flags)
{
    const outcome *help = shell("pdwg solve --help");
    ck_assert_int_eq(help->status, 0);
    ASSERT_HAS(help->out, "--exact-hessian LIST");
    const outcome *difference = shell(
        "flags() { tr -d '\\\\' | grep -o -- '--[a-z][a-z-]*' | grep -vx -- --flag | sort -u; }\n"
        "pdwg --help | flags >help; flags <\"$ROOT/docs/pdwg.1\" | diff help -");
    ck_assert_msg(difference->status == 0, "%s", difference->out);
}

START_TEST(examples_in_the_manual_run)
{
    const outcome *result =
        shell("sed -n '/^.EX/,/^.EE/{/^[.]/d; s/\\\\-/-/g; s/\\\\(aq/\"/g; s/\\\\(ha/^/g;"
              "s/\\\\e/\\\\/; p}' \"$ROOT/docs/pdwg.1\" >examples; set -e; . ./examples; ls");
    ck_assert_msg(result->status == 0 && !*result->err, "%s", result->err);
    ASSERT_HAS(result->out, "Newton steps");
    ASSERT_HAS(result->out, "u.vtu");
}

START_TEST(examples_in_the_guide_run)
{
    const outcome *result =
        shell("ln -s \"$ROOT/docs\" docs; sed -n '/^```sh/,/^```$/{/^```/d; p}' docs/command.md "
              ">examples; set -e; . ./examples >log; ls");
    ck_assert_msg(result->status == 0 && !*result->err, "%s", result->err);
    ASSERT_HAS(result->out, "density.png");
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, bad_usage_gives_status_2, 0, COUNT(bad_usage));
    tcase_add_loop_test(tests, bad_input_gives_status_1, 0, COUNT(bad_input));
    tcase_add_test(tests, values_may_start_with_a_minus_and_the_last_holds);
    tcase_add_test(tests, version_is_the_library_s);
    tcase_add_test(tests, help_and_manual_name_the_same_flags);
    tcase_add_test(tests, examples_in_the_manual_run);
    tcase_add_test(tests, examples_in_the_guide_run);
}
