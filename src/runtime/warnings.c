#include "runtime/warnings.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Moves on to a letter that cannot be part of a number, or to the end. */
static const char *next_letter(const char *c)
{
    while (*c && (!isalpha((unsigned char)*c) || *c == 'e'))
        c++;
    return c;
}

static bool have_same_words(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = next_letter(a);
        b = next_letter(b);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

bool warnings_have(const warning_list *list, const char *text)
{
    for (int i = 0; i < list->count; i++)
        if (have_same_words(list->texts[i], text))
            return true;
    return false;
}

bool warnings_add(warning_list *list, const char *text)
{
    char **texts = realloc(list->texts, (list->count + 1) * sizeof *texts);
    if (!texts)
        return false;
    list->texts = texts;
    texts[list->count] = strdup(text);
    return texts[list->count] && ++list->count;
}

void warnings_release(warning_list *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->texts[i]);
    free(list->texts);
    *list = (warning_list){0};
}
