/* Lists of muparser expressions, as callbacks for the library. */
#ifndef SRC_EXPRESSION_EXPRESSION_H
#define SRC_EXPRESSION_EXPRESSION_H

#include "expression/names.h"

#include <pdwg/pdwg.h>

typedef struct expression expression;

enum {
    FLAG_NAME_SIZE = 48
};

typedef enum expression_shape {
    SHAPE_SCALAR,
    SHAPE_VECTOR,
    SHAPE_OBLIQUE, /* a vector and two scalars */
    SHAPE_TENSOR,
    SHAPE_TENSOR_OR_SCALAR /* one entry is a multiple of the identity */
} expression_shape;

typedef struct expression_spec {
    const char *flag;
    expression_shape shape;
    unsigned knows; /* groups of variables */
} expression_spec;

/* What the problem gives the variables. It owns the expressions that are made in it. */
typedef struct expression_scope {
    int dimension;                    /* 1 on a strip, whose points are 2D all the same */
    bool has_regions, has_boundaries; /* a tag other than 0 */
    bool has_time;
    double time; /* is added to that of the points, which is 0 outside the steps in time */
    expression *members;
} expression_scope;

/* Compiles `text`, which must outlive the scope; NULL gives NULL. Reports a fault. */
bool expression_compile(expression_scope *scope, expression_spec spec, const char *text,
                        expression **result);
void expression_release_all(expression_scope *scope);

/* Whether it uses a variable of one of the groups. */
bool expression_uses(const expression *list, unsigned groups);

/* A pdwg_field whose context is an expression. Threads may call it at once. It fails on a value
 * that is not finite, and expression_fault then says where; before that it gives NULL. */
int expression_evaluate(void *context, const pdwg_points *points, double *values);
const char *expression_fault(void);

/* The same as a pdwg_oblique. */
int expression_evaluate_oblique(void *context, const pdwg_points *points,
                                const pdwg_oblique_terms *terms);

/* The same for an expression in u, where a value that is not finite is no failure but NaN: Newton's
 * method then shortens its step. expression_doubt says where that first happened, or gives NULL. */
int expression_try(void *context, const pdwg_points *points, double *values);
const char *expression_doubt(void);

/* Evaluates a list without variables, and stores at most `capacity` entries. Returns the number
 * that it has, or 0 after reporting a fault. */
int expression_constants(const char *flag, const char *text, int capacity, double *values);

#endif
