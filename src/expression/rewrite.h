/* Rewrites a valid expression, so that muparser computes just what the expression's value needs. */
#ifndef SRC_EXPRESSION_REWRITE_H
#define SRC_EXPRESSION_REWRITE_H

#include <stdbool.h>

/* muparser evaluates both sides of && and ||, so these become chains of ?: that stop early.
 *
 * It also does arithmetic on literal numbers while it compiles, even in a branch that is never
 * taken. With `defer`, the variable _one enters every quotient and parenthesis to prevent that.
 *
 * The caller frees the result, which is NULL if memory ran out. */
char *rewrite_expression(const char *text, bool defer);

#endif
