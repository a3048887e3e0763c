/* Running the command as a user does. */
#ifndef TESTS_COMMAND_RUN_H
#define TESTS_COMMAND_RUN_H

#include "support/harness.h"

#define SQUARE "--box 0,1,0,1 --cells 2 "
#define CUBE "--box 0,1,0,1,0,1 --cells 2 "
#define DISC "--mesh \"$ROOT/docs/examples/disc.msh\" "

typedef struct outcome {
    int status;
    char out[32768];
    char err[32768];
} outcome;

/* Gives each test an empty folder to work in. */
void use_scratch_folder(TCase *tests);

/* Runs a shell script there, in which `pdwg` is the command and $ROOT the project. The outcome is
 * valid until the next run. */
__attribute__((format(printf, 1, 2))) const outcome *shell(const char *format, ...);

/* Runs pdwg with --json, which must succeed without a word on stderr, and returns its stdout. */
const char *json_of(const char *arguments);

/* The same for `pdwg solve`. */
__attribute__((format(printf, 1, 2))) const char *solved(const char *format, ...);

/* pdwg must end with `status`, have `words` on stderr, and print nothing on stdout. */
void assert_refused(const char *arguments, int status, const char *words);

/* The number after the first `key` in the text, or after its `n`th occurrence, from 0. */
double number(const char *json, const char *key);
double nth_number(const char *json, const char *key, int n);

/* Entry `n`, from 0, of the first array of probes. */
double probe(const char *json, int n);

#define ASSERT_HAS(text, words)                                                                    \
    ck_assert_msg(strstr(text, words), "no '%s' in: %.2000s", words, text)
#define ASSERT_LACKS(text, words)                                                                  \
    ck_assert_msg(!strstr(text, words), "'%s' in: %.2000s", words, text)

#endif
