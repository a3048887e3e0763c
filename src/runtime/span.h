/* Pieces of a flag's value. */
#ifndef SRC_RUNTIME_SPAN_H
#define SRC_RUNTIME_SPAN_H

#include <stdbool.h>
#include <string.h>

typedef struct text_span {
    const char *start;
    int length;
} text_span;

static inline text_span span_of(const char *text)
{
    return (text_span){text, (int)strlen(text)};
}

static inline bool span_is(text_span span, const char *word)
{
    return (int)strlen(word) == span.length && strncmp(span.start, word, span.length) == 0;
}

/* Takes from `rest` the piece before the next separator, without blanks around it. After the last
 * piece rest->start is NULL. */
static inline text_span span_next(text_span *rest, char separator)
{
    text_span piece = *rest;
    const char *end = rest->start ? memchr(rest->start, separator, rest->length) : NULL;
    if (end)
        piece.length = (int)(end - piece.start);
    *rest = end ? (text_span){end + 1, rest->length - piece.length - 1} : (text_span){0};
    for (; piece.length > 0 && *piece.start == ' '; piece.length--)
        piece.start++;
    while (piece.length > 0 && piece.start[piece.length - 1] == ' ')
        piece.length--;
    return piece;
}

#endif
