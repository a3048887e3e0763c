/* Reports, files, and what happens when they cannot be written. */
#define _XOPEN_SOURCE 700

#include "command/run.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

START_TEST(mesh_describes_a_box)
{
    const char *json = json_of("mesh --box 0,1,0,2,0,3 --cells 2 --refine 1");
    ck_assert_double_eq(number(json, "dimension"), 3);
    ck_assert_double_eq(number(json, "cells"), 384);
    ck_assert_double_eq(number(json, "vertices"), 125);
    ck_assert_double_eq_tol(number(json, "measure"), 6, 1e-12);
    ck_assert_double_eq_tol(number(json, "boundary_measure"), 22, 1e-12);
    ASSERT_HAS(json, "{\"tag\": 6, \"faces\": 32, ");
    ASSERT_LACKS(json, "unknowns");
}

START_TEST(mesh_lists_tags_and_writes_them)
{
    const char *report = shell("pdwg mesh " DISC "--output disc.vtu")->out;
    ASSERT_HAS(report, "  negative\n");
    ASSERT_HAS(report, "  rim\n");
    double measure = number(json_of("mesh " DISC), "measure");
    const char *json = json_of("mesh --mesh disc.vtu --tag-array region");
    ck_assert_double_eq(nth_number(json, "tag", 1), 2);
    ck_assert_double_eq_tol(nth_number(json, "measure", 2), measure / 2, 1e-12);
    assert_refused("mesh --mesh disc.vtu --tag-array absent", 1, "absent");
}

START_TEST(any_name_gives_valid_json)
{
    /* A backslash, a control, UTF-8, Latin-1, a surrogate, and a sequence that is cut short. */
    shell("LC_ALL=C sed 's/\"rim\"/\"a\\\\b\\x01\\xc3\\xa9\\xe9-\\xed\\xa0\\x80\\xe2\\x82\"/' "
          "\"$ROOT/docs/examples/disc.msh\" >odd.msh");
    ASSERT_HAS(json_of("mesh --mesh odd.msh"),
               "\"name\": \"a\\\\b\\u0001\xc3\xa9\\u00e9-\\u00ed\\u00a0\\u0080\\u00e2\\u0082\"}");
    ASSERT_HAS(shell("pdwg mesh --mesh odd.msh")->out, "a\\b?");
}

START_TEST(python_reads_each_report)
{
    if (shell("command -v python3")->status != 0) {
        puts("SKIP reading the JSON back: python3 is missing");
        fflush(stdout);
        return;
    }
    const outcome *result =
        shell("for words in mesh 'solve --f z+1 --probe 0,0 --probe .1,0 --adapt 9' "
              "'converge --levels 2 --exact x*y*y'; do\n"
              "pdwg $words " DISC "--json | python3 -m json.tool || exit; done");
    ck_assert_msg(result->status == 0, "%s", result->err);
}

START_TEST(the_file_holds_the_solution_and_estimate)
{
    const outcome *result =
        shell("echo old >u.vtu; pdwg solve " SQUARE "--f 1 --output u.vtu >/dev/null; ls -A\n"
              "grep -ao 'Name=\"[a-z_]*\"' u.vtu");
    ck_assert_msg(strncmp(result->out, "u.vtu\nName", 10) == 0, "%s", result->out);
    ASSERT_HAS(result->out, "\"u\"");
    ASSERT_HAS(result->out, "estimate");
    ASSERT_HAS(shell("pdwg mesh " SQUARE "--output m.vtk")->err, "warning: --output writes VTU");
}

/* The solve would fail too, so the message shows which was tried first. */
START_TEST(an_unwritable_output_is_found_first)
{
    assert_refused("solve " SQUARE "--a -1 --output absent/u.vtu", 1,
                   "cannot write 'absent/u.vtu'");
    assert_refused("solve " SQUARE "--a -1 --output .", 1, "it is a folder");
    shell("mkfifo pipe.vtu; pdwg mesh " SQUARE "--output m.vtu");
    assert_refused("solve " SQUARE "--a -1 --output pipe.vtu", 1, "not a regular file");
    assert_refused("solve " SQUARE "--a -1 --output m.vtu/u.vtu", 1, "cannot write");
    assert_refused("solve --mesh m.vtu --output ./m.vtu", 1, "it is the --mesh file");
}

static const char *const failing_runs[][2] = {
    {"pdwg solve " SQUARE "--a -1", "sign"},
    {"pdwg solve " SQUARE "--g 0 --exact 'log(-1)'", "--exact is NaN"},
    {"pdwg converge " SQUARE "--json --levels 6 --f 'sqrt(x - 0.002)'", "--f is NaN"},
    {"pdwg solve " SQUARE ">/dev/full", "cannot write to stdout"},
    {"pdwg converge " SQUARE ">/dev/full", "cannot write to stdout"},
    {"pdwg mesh " SQUARE ">&-", "cannot write to stdout"},
    {"ulimit -f 8; pdwg solve " DISC "--f 1 >/dev/null", "--output: "},
};

START_TEST(a_failed_run_leaves_the_old_file)
{
    const outcome *result = shell("echo old >u.vtu; (%s --output u.vtu); echo $?; ls -A; cat u.vtu",
                                  failing_runs[_i][0]);
    ck_assert_str_eq(result->out, "1\nu.vtu\nold\n");
    ASSERT_HAS(result->err, failing_runs[_i][1]);
}

START_TEST(help_that_cannot_be_written_fails)
{
    assert_refused("--help >/dev/full", 1, "cannot write to stdout");
}

START_TEST(a_terminal_shows_progress)
{
    int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const outcome *result =
        shell("pdwg solve " SQUARE "--f 1 --adapt 0 --max-cells 9 --json 2>%s", ptsname(terminal));
    ck_assert_int_eq(result->out[0], '{');
    char shown[4096] = "";
    ck_assert(read(terminal, shown, sizeof shown - 1) > 0);
    ASSERT_HAS(shown, "round  1:");
    close(terminal);
}

START_TEST(progress_can_go_to_a_log)
{
    const outcome *result = shell("pdwg solve " SQUARE "--equation pucci --f 1 --adapt 0 "
                                  "--max-cells 9 --progress --json");
    ck_assert_int_eq(result->out[0], '{');
    ASSERT_HAS(result->err, "after Newton step 1\n");
    ASSERT_HAS(result->err, "\nround  1:");
    ASSERT_LACKS(result->err, "\r");
    ASSERT_HAS(shell("pdwg solve " SQUARE "--time 1 --steps 2 --progress")->err,
               "t = 0.5 after step 1 of 2\n");
}

START_TEST(the_json_repeats_the_warnings)
{
    ASSERT_HAS(shell("pdwg converge " SQUARE "--levels 2 --f z --json")->out,
               "}], \"warnings\": [\"--f uses z, which is 0 on this 2D mesh\"]}\n");
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_test(tests, mesh_describes_a_box);
    tcase_add_test(tests, mesh_lists_tags_and_writes_them);
    tcase_add_test(tests, any_name_gives_valid_json);
    tcase_add_test(tests, python_reads_each_report);
    tcase_add_test(tests, the_file_holds_the_solution_and_estimate);
    tcase_add_test(tests, an_unwritable_output_is_found_first);
    tcase_add_loop_test(tests, a_failed_run_leaves_the_old_file, 0, COUNT(failing_runs));
    tcase_add_test(tests, help_that_cannot_be_written_fails);
    tcase_add_test(tests, progress_can_go_to_a_log);
    tcase_add_test(tests, the_json_repeats_the_warnings);
    tcase_add_test(tests, a_terminal_shows_progress);
}
