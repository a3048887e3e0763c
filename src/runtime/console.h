/* Everything that the command says, on stdout and stderr. */
#ifndef SRC_RUNTIME_CONSOLE_H
#define SRC_RUNTIME_CONSOLE_H

#include "runtime/warnings.h"

#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

/* Starts to show the library's warnings and progress. */
void console_open(void);

/* Writes to stdout. console_flush reports whether all of it has arrived. */
PRINTF_LIKE void console_print(const char *format, ...);
bool console_flush(void);

/* Writes an error line to stderr, and returns false. */
PRINTF_LIKE bool console_error(const char *format, ...);

/* The first of those lines, or NULL. On a rank that does not print, it has gone unheard. */
const char *console_first_error(void);

/* A warning that differs from an earlier one only in its numbers is dropped, since each mesh of a
 * sequence would repeat it. */
PRINTF_LIKE void console_warn(const char *format, ...);

/* Until the next call, warnings go to `list` and are not shown. NULL shows them again. */
void console_hold_warnings(warning_list *list);
void console_warn_all(const warning_list *list);

/* Those that have been shown. */
const warning_list *console_warnings(void);

/* Progress goes to stderr. A terminal has one line that changes; after console_force_progress,
 * anything else gets whole lines. A milestone stays, and a stage precedes the library's phases. */
void console_force_progress(void);
PRINTF_LIKE void console_milestone(const char *format, ...);
PRINTF_LIKE void console_set_stage(const char *format, ...);

#endif
