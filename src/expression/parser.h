/* One muparser with its variables. Only one thread at a time may use it. */
#ifndef SRC_EXPRESSION_PARSER_H
#define SRC_EXPRESSION_PARSER_H

#include "expression/names.h"

typedef struct parser {
    void *handle;
    double variables[VARIABLES];
    double constants[MAX_CONSTANTS + 1]; /* those of --set, then _one */
    int entry_count;
    struct parser *next; /* for the owner's list */
} parser;

/* Compiles a list in the groups of variables that it `knows`. Returns NULL on a fault, and reports
 * it with its position unless `flag` is NULL. */
parser *parser_create(const char *flag, const char *text, unsigned knows);
void parser_destroy(parser *self);

/* A bit for the slot of each variable that the list uses. */
unsigned parser_used_variables(parser *self);

/* The entries at the present variables, valid until the next call. The result is NULL if a NaN
 * arose on the way, even one that a comparison or a maximum then dropped. */
const double *parser_evaluate(parser *self);

#endif
