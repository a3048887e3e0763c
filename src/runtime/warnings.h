/* A list of warnings without repeats. */
#ifndef SRC_RUNTIME_WARNINGS_H
#define SRC_RUNTIME_WARNINGS_H

#include <stdbool.h>

/* Starts as zeros. */
typedef struct warning_list {
    int count;
    char **texts;
} warning_list;

/* Whether it has one that differs from `text` at most in its numbers. */
bool warnings_have(const warning_list *list, const char *text);

/* Adds a copy. Returns false if memory ran out. */
bool warnings_add(warning_list *list, const char *text);
void warnings_release(warning_list *list);

#endif
