#include "command/run.h"

#include <limits.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static char folder[PATH_MAX];

static void enter_folder(void)
{
    char path[PATH_MAX];
    ck_assert(realpath(BUILD_DIR "/pdwg", path) && setenv("PDWG", path, 1) == 0);
    ck_assert(getcwd(path, sizeof path) && setenv("ROOT", path, 1) == 0);
    const char *base = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/pdwg-XXXXXX", base ? base : "/tmp");
    ck_assert(mkdtemp(folder) && setenv("FOLDER", folder, 1) == 0);
}

static void remove_folder(void)
{
    shell("rm -r \"$FOLDER\"");
}

void use_scratch_folder(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, remove_folder);
}

static void read_and_close(FILE *file, char *text, size_t size)
{
    rewind(file);
    text[fread(text, 1, size - 1, file)] = '\0';
    fclose(file);
}

const outcome *shell(const char *format, ...)
{
    static outcome result;
    char script[8192] = "pdwg() { \"$PDWG\" \"$@\"; }; cd \"$FOLDER\" || exit; ";
    size_t used = strlen(script);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(script + used, sizeof script - used, format, arguments);
    va_end(arguments);

    FILE *out = tmpfile();
    FILE *err = tmpfile();
    ck_assert(out && err);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(err), STDERR_FILENO);
    pid_t child = 0;
    int status = 0;
    char *words[] = {"sh", "-c", script, NULL};
    ck_assert_int_eq(posix_spawnp(&child, "sh", &actions, NULL, words, environ), 0);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    posix_spawn_file_actions_destroy(&actions);

    result.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    read_and_close(out, result.out, sizeof result.out);
    read_and_close(err, result.err, sizeof result.err);
    /* A sanitizer ends the command with status 1, as bad input does. */
    ASSERT_LACKS(result.err, "Sanitizer");
    ASSERT_LACKS(result.err, "runtime error");
    return &result;
}

const char *json_of(const char *arguments)
{
    const outcome *result = shell("pdwg %s --json", arguments);
    ck_assert_msg(result->status == 0 && !*result->err, "%s: %.2000s", arguments, result->err);
    return result->out;
}

const char *solved(const char *format, ...)
{
    char command[4096] = "solve ";
    size_t used = strlen(command);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command + used, sizeof command - used, format, arguments);
    va_end(arguments);
    return json_of(command);
}

void assert_refused(const char *arguments, int status, const char *words)
{
    const outcome *result = shell("pdwg %s", arguments);
    ck_assert_msg(result->status == status && strstr(result->err, words) && !*result->out,
                  "%s: status %d: %.2000s", arguments, result->status, result->err);
}

double nth_number(const char *json, const char *key, int n)
{
    char quoted[64];
    snprintf(quoted, sizeof quoted, "\"%s\": ", key);
    for (int i = 0; i <= n; i++) {
        ASSERT_HAS(json, quoted);
        json = strstr(json, quoted) + strlen(quoted);
    }
    char *end = NULL;
    double value = strtod(json, &end);
    ck_assert_msg(end > json, "%s is not a number", key);
    return value;
}

double number(const char *json, const char *key)
{
    return nth_number(json, key, 0);
}

double probe(const char *json, int n)
{
    static const char key[] = "\"probes\": ";
    ASSERT_HAS(json, key);
    const char *at = strstr(json, key) + strlen(key);
    double value = 0;
    for (int i = 0; i <= n; i++) {
        char *end = NULL;
        value = strtod(at + 1, &end);
        ck_assert_msg(*at != ']' && end > at + 1, "no probe %d in: %.2000s", n, json);
        at = end;
    }
    return value;
}
