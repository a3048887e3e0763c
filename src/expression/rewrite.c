#include "expression/rewrite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Operators that bind less tightly than ||. With a parenthesis, they bound a chain of operands. */
#define LOOSER ",?:"

/* The character that ends the operand at `c`: one of `ends` outside its parentheses, a parenthesis
 * that it did not open, or the end of the text. */
static char operand_end(const char *c, const char *ends)
{
    for (int depth = 0; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (depth < 0 || (depth == 0 && strchr(ends, *c)))
            break;
    }
    return *c;
}

/* The same backwards, for the operand that ends before `c`. */
static char operand_start(const char *text, const char *c, const char *starts)
{
    for (int depth = 0; c-- > text;) {
        depth += (*c == ')') - (*c == '(');
        if (depth < 0 || (depth == 0 && strchr(starts, *c)))
            return *c;
    }
    return '\0';
}

/* p || q becomes ((p)!=0?1:(q)!=0?1:0), and p && q becomes ((p)==0?0:(q)==0?0:1). */
static void open_chains(FILE *out, const char *c, bool after_or)
{
    if (!after_or && operand_end(c, LOOSER "|") == '|')
        fputs("((", out);
    if (operand_end(c, LOOSER "|&") == '&')
        fputs("((", out);
}

static void close_chains(FILE *out, const char *text, const char *c)
{
    if (operand_start(text, c, LOOSER "|&") == '&')
        fputs(")==0?0:1)", out);
    if (*c != '|' && operand_start(text, c, LOOSER "|") == '|')
        fputs(")!=0?1:0)", out);
}

static void rewrite(FILE *out, const char *text, bool defer)
{
    open_chains(out, text, false);
    const char *c = text;
    for (; *c; c++) {
        if (strchr(LOOSER ")|", *c))
            close_chains(out, text, c);
        if (*c == '|' || *c == '&')
            fputs(*c++ == '|' ? ")!=0?1:(" : ")==0?0:(", out);
        else
            fputc(*c, out);
        if (strchr(LOOSER "(|", *c))
            open_chains(out, c + 1, *c == '|');
        if (defer && (*c == '/' || *c == '('))
            fputs(*c == '/' ? "_one/" : "_one*", out);
    }
    close_chains(out, text, c);
}

char *rewrite_expression(const char *text, bool defer)
{
    char *result = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&result, &length);
    if (!out)
        return NULL;
    rewrite(out, text, defer);
    bool complete = !ferror(out);
    if (fclose(out) == 0 && complete)
        return result;
    free(result);
    return NULL;
}
