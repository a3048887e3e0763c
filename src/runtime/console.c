#include "runtime/console.h"

#include "runtime/clock.h"
#include "runtime/ranks.h"

#include <pdwg/status.h>

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    PROGRESS_WIDTH = 79
};

/* Seconds between two showings of the library's phases. */
static const double terminal_interval = 0.1;
static const double log_interval = 2;

static bool on_terminal;
static bool in_log; /* progress is wanted where there is no terminal */
static bool progress_shown;
static double progress_time;
static char stage[PROGRESS_WIDTH + 1];
static int stdout_errno;
static char first_error[1024];
static warning_list shown_warnings;
static warning_list *held_warnings;

/* All text leaves through here. */
__attribute__((format(printf, 2, 0))) static void emit_list(FILE *stream, const char *format,
                                                            va_list arguments)
{
    if (ranks_first() && vfprintf(stream, format, arguments) < 0 && stream == stdout)
        stdout_errno = errno;
}

PRINTF_LIKE static void emit_to_stderr(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    emit_list(stderr, format, arguments);
    va_end(arguments);
}

static void erase_progress(void)
{
    if (progress_shown)
        emit_to_stderr("\r%*s\r", PROGRESS_WIDTH, "");
    progress_shown = false;
}

__attribute__((format(printf, 2, 0))) static void say(const char *prefix, const char *format,
                                                      va_list arguments)
{
    erase_progress();
    emit_to_stderr("%s", prefix);
    emit_list(stderr, format, arguments);
    emit_to_stderr("\n");
}

static void show_progress(const char *phase, double fraction)
{
    double interval = on_terminal ? terminal_interval : log_interval;
    if (!(on_terminal || in_log) || clock_seconds() - progress_time < interval)
        return;
    char line[2 * PROGRESS_WIDTH];
    snprintf(line, sizeof line, "%s%s%s %.0f%%", stage, *stage ? "; " : "", phase, 100 * fraction);
    if (on_terminal)
        emit_to_stderr("\r%-*.*s", PROGRESS_WIDTH, PROGRESS_WIDTH, line);
    else
        emit_to_stderr("%s\n", line);
    progress_shown = on_terminal;
    progress_time = clock_seconds();
}

static int show_event(void *context, const pdwg_event *event)
{
    (void)context;
    if (event->kind == PDWG_EVENT_WARNING)
        console_warn("%s", event->text);
    else if (event->kind == PDWG_EVENT_PROGRESS)
        show_progress(event->text, event->fraction);
    return 0;
}

void console_open(void)
{
    on_terminal = isatty(STDERR_FILENO);
    progress_time = clock_seconds();
    pdwg_monitor_set(show_event, NULL);
}

void console_print(const char *format, ...)
{
    erase_progress();
    va_list arguments;
    va_start(arguments, format);
    emit_list(stdout, format, arguments);
    va_end(arguments);
}

bool console_flush(void)
{
    erase_progress();
    if (fflush(stdout) != 0)
        stdout_errno = errno;
    return !stdout_errno || console_error("cannot write to stdout: %s", strerror(stdout_errno));
}

bool console_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("pdwg: ", format, arguments);
    va_end(arguments);
    va_start(arguments, format);
    if (!*first_error)
        vsnprintf(first_error, sizeof first_error, format, arguments);
    va_end(arguments);
    return false;
}

const char *console_first_error(void)
{
    return *first_error ? first_error : NULL;
}

void console_warn(const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    warning_list *list = held_warnings ? held_warnings : &shown_warnings;
    if (warnings_have(list, text))
        return;
    if (warnings_add(list, text) && held_warnings)
        return;
    erase_progress();
    emit_to_stderr("pdwg: warning: %s\n", text);
}

void console_hold_warnings(warning_list *list)
{
    held_warnings = list;
}

void console_warn_all(const warning_list *list)
{
    for (int i = 0; i < list->count; i++)
        console_warn("%s", list->texts[i]);
}

const warning_list *console_warnings(void)
{
    return &shown_warnings;
}

void console_force_progress(void)
{
    in_log = !on_terminal;
    progress_time -= log_interval; /* the first phase is shown at once */
}

void console_milestone(const char *format, ...)
{
    if (!on_terminal && !in_log)
        return;
    va_list arguments;
    va_start(arguments, format);
    say("", format, arguments);
    va_end(arguments);
}

void console_set_stage(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(stage, sizeof stage, format, arguments);
    va_end(arguments);
    if (in_log && *stage)
        emit_to_stderr("%s\n", stage);
}
