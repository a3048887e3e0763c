/* What expressions mean, which pins down what the manual says of muparser. */
#include "command/run.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static const struct {
    const char *text;
    double value;
} meanings[] = {
    {"pi", M_PI},
    {"_pi", M_PI},
    {"pow(2, ceil(2.5))", 8},
    {"rint(2.5) - rint(-1.5)", 4},
    {"log(_e^2) + ln(_e)", 3},
    {"log10(1000) + log2(8)", 6},
    {"10 + -3^2", 1},
    {"2^3^2", 512},
    {"2^-1", 0.5},
    {"5 + floor(-2.5)", 2},
    {"min(3, max(1, 2), 4)", 2},
    {"2 + sign(0) + sign(-3)", 1},
    {"atan2(1, 0)", M_PI / 2},
    {"-asinh(-sinh(30))", 30},
    {"1 <= 2 && 2 >= 2 && 1 != 2 && 2 == 2 ? 7 : 8", 7},
    {"erf(1) + erfc(1)", 1},
    {"(0.5 && 0.5) + (0 || 0.5) + (0 || 0)", 2},
    {"1 + (1 || 0 && 0) + 2 * (0 && 0 || 1) + 4 * ((1 || 0) && 0)", 4},
    {"max(0 || 0, 1 && (0 || 1) && 1 ? 3 : 0 && 1)", 3},
    /* What is not evaluated may be NaN, and infinity may pass on the way. */
    {"1 > 0 ? 2 : sqrt(-1)", 2},
    {"1 > 0 ? 6/2/(1/2) : 0/0", 6},
    {"(0 && sqrt(-1) > 0) + (1 || log(-1) > 0)", 1},
    {"min(1/0, 5)", 5},
    {"(1 < 2) + (2 < 3) < 3", 1},
};

START_TEST(constants_mean_what_the_manual_says)
{
    char arguments[256];
    snprintf(arguments, sizeof arguments, "mesh --cells 1 --shape cube --box '0, %s, 0, 1'",
             meanings[_i].text);
    double expected = meanings[_i].value;
    ck_assert_double_eq_tol(number(json_of(arguments), "measure"), expected, 2e-15 * expected);
}

static const char *const faults[][2] = {
    {"--f 'x + w'", "--f: position 5: unknown name"},
    {"--f 'x + w'", "\n    x + w\n        ^\n"},
    {"--c 2x", "--c: position 2: an operator is missing"},
    {"--c '2sin(x)'", "an operator is missing"},
    {"--g 'x**2'", "--g: position 3: unexpected operator"},
    {"--exact 'sin(x'", "--exact: position 6: a parenthesis is not closed"},
    {"--f '1 + sin (x)'", "position 5: no blank"},
    {"--f 'x)'", "unexpected parenthesis"},
    {"--f 'x+'", "ends too early"},
    {"--f ' '", "ends too early"},
    {"--f 'sin(x, y)'", "too many arguments"},
    {"--f 'atan2(x)'", "too few arguments"},
    {"--f 'x > 0 ? 1'", "has no ':'"},
    {"--f '\"text\"'", "not a valid expression"},
    {"--b '(1, 2)'", "misplaced comma"},
    {"--a 'region = 1 ? 1 : 2'", "--a: position 8: '=' would assign"},
    {"--f '0 < x <= 1'", "--f: position 3: comparisons do not chain"},
    {"--f 'x > 0 and y > 0'", "position 7: unknown name (write &&)"},
    {"--f 'x > 0 | y > 0'", "position 7: unknown symbol (write ||"},
    {"--f 'e^x'", "write exp(x)"},
    {"--f 'if (x > 0, 1, 2)'", "write condition ? p : q"},
    {"--f 'x + 1 = 2'", "'=' would assign"},
    {"--a 'x > 0 ? 1,0,1 : 2,0,2'", "?: picks one entry"},
    {"--equation hjb --a 1 --f 1 --a 2 --f x+", "--f of control 2: position 3"},
    {"--equation hjb --a 1 --f 'log(-x)' --a 2 --f 1", "--f of control 1 is NaN"},
    {"--f boundary", "only --g knows"},
    {"--f \"1+$(yes % | head -n 5000 | tr -d '\\n')\"", "position 3: unknown name"},
    {"--f \"$(yes 1+ | head -n 11000 | tr -d '\\n')1\"", "too long"},
    {"--a 1,2", "--a takes 1 or 3 entries in 2D"},
    {"--a 1,0,1 " CUBE, "--a takes 1 or 6 entries in 3D"},
    {"--b 1", "--b takes 2 entries in 2D, but has 1"},
    {"--f 0,5", "--f takes 1 entry, but has 2"},
    {"--exact-hessian 1", "--exact-hessian takes 3 entries"},
    {"--f 'sqrt(x - 0.5)'", "--f is NaN at (0."},
    {"--f 'max(0, sqrt(x - 2))'", "--f is NaN"},
    {"--f 'min(log(-x), 0)'", "--f is NaN"},
    {"--f 'sign((-x)^0.5)'", "--f is NaN"},
    {"--f 'acos(x + 1) > 0 ? 1 : 2'", "--f is NaN"},
    {"--f 'asin(x + 1) == 0'", "--f is NaN"},
    {"--f 'x > 0 && sqrt(-x)'", "--f is NaN"},
    {"--f 'sqrt(-x)^0'", "--f is NaN"},
    {"--f 'max(1, sqrt(-1))'", "--f is NaN"},
    {"--f '0/0 > 1 ? 1 : 2'", "--f is NaN"},
    {"--f 'x > 0.5 ? sign((-1)^0.5) : 2'", "--f is NaN at (0."},
    {"--set s=-1 --f 'max(1, s^0.5)'", "--f is NaN"},
    {"--f t", "'t' needs --time"},
    {"--g nx", "know the normal"},
    {"--c u", "only --F and --condition know u"},
    {"--equation general --F 'u + ux'", "must use second derivatives"},
    {"--equation general --F 'log(uxx*uyy)'", "--F is infinite at"},
    {"--equation general --F 'uxx*uyy' --f 1", "--guess"},
    {"--equation general --F 'uxx + uyy + max(0, sqrt(-x))'", "--F is NaN at"},
    {"--g 1/x", "--g is infinite at (0, "},
    {"--exact-gradient '0, log(-y)'", "--exact-gradient is NaN"},
};

START_TEST(faults_name_the_flag_and_place)
{
    char arguments[256];
    snprintf(arguments, sizeof arguments, "solve " SQUARE "%s", faults[_i][0]);
    assert_refused(arguments, 1, faults[_i][1]);
}

/* Random formulas of && and || over 0, 1 and NaN, with the meaning that C gives them. */
static int write_logic(char *text, unsigned *seed)
{
    static const char *const operands[] = {"0", "x > -1", "sqrt(-1 - x) > 0", "(0 || 1)",
                                           "(1 && 0)"};
    static const int values[] = {0, 1, -1, 1, 0};
    int either = 0; /* -1 stands for NaN */
    int both = 1;
    for (int i = 0; i < 5; i++) {
        int pick = rand_r(seed) % COUNT(operands);
        bool ends_product = i == 4 || rand_r(seed) % 2;
        text += sprintf(text, "%s%s", operands[pick], i == 4 ? "" : ends_product ? " || " : "&&");
        both = both == 1 ? values[pick] : both;
        if (ends_product) {
            either = either == 0 ? both : either;
            both = 1;
        }
    }
    return either;
}

START_TEST(logic_stops_where_c_would)
{
    unsigned seed = 1;
    for (int trial = 0; trial < 16; trial++) {
        char text[256];
        int expected = write_logic(text, &seed);
        const outcome *result = shell("pdwg solve " SQUARE "--g '%s' --json", text);
        ck_assert_msg(result->status == (expected < 0), "%s", text);
        if (expected >= 0)
            ck_assert_double_eq_tol(number(result->out, "u_max"), expected, 1e-12);
    }
}

START_TEST(z_in_2d_is_zero_with_a_warning)
{
    const outcome *result = shell("pdwg solve " SQUARE "--g x+z --exact x --json");
    ASSERT_HAS(result->err, "warning: --g uses z");
    ck_assert_double_lt(number(result->out, "error_l2"), 1e-11);
}

START_TEST(tags_that_the_mesh_lacks_give_a_warning)
{
    const outcome *result = shell("pdwg solve --mesh \"$ROOT/tests/io/data/hanging.typ2\" --f "
                                  "region --g x+boundary --exact x --json");
    ASSERT_HAS(result->err, "warning: --f uses region, which is 0");
    ASSERT_HAS(result->err, "warning: --g uses boundary, which is 0");
    ck_assert_double_lt(number(result->out, "error_l2"), 1e-11);
}

START_TEST(tags_reach_expressions)
{
    const char *json = json_of("solve " DISC "--a '2, region == 1 ? 1 : -1, 2' "
                               "--f '2*sign(x*y)' --exact 'x*y'");
    ck_assert_double_lt(number(json, "error_l2"), 1e-11);
    json = json_of("solve " SQUARE "--g 'boundary == 1 ? 0 : boundary == 2 ? 1 : x' --exact x");
    ck_assert_double_lt(number(json, "error_l2"), 1e-11);
}

START_TEST(a_decimal_comma_locale_changes_nothing)
{
    if (shell("localedef -i de_DE -f ISO-8859-1 ./comma")->status != 0) {
        puts("SKIP a decimal-comma locale: the locales package is missing");
        fflush(stdout);
        return;
    }
    const outcome *result = shell("export LOCPATH=\"$FOLDER\" LC_ALL=comma; locale decimal_point\n"
                                  "pdwg mesh --box 0,0.5,0,1 --cells 1 --json");
    ck_assert_int_eq(result->out[0], ',');
    ASSERT_HAS(result->out, "\"measure\": 0.5,");
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, constants_mean_what_the_manual_says, 0, COUNT(meanings));
    tcase_add_loop_test(tests, faults_name_the_flag_and_place, 0, COUNT(faults));
    tcase_add_test(tests, logic_stops_where_c_would);
    tcase_add_test(tests, z_in_2d_is_zero_with_a_warning);
    tcase_add_test(tests, tags_that_the_mesh_lacks_give_a_warning);
    tcase_add_test(tests, tags_reach_expressions);
    tcase_add_test(tests, a_decimal_comma_locale_changes_nothing);
}
