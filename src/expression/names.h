/* The names that an expression may use: variables, and the constants of --set. */
#ifndef SRC_EXPRESSION_NAMES_H
#define SRC_EXPRESSION_NAMES_H

#include <stdbool.h>
#include <stddef.h>

/* The entries of a vector follow one another, and so do those of a 3D tensor, by rows. */
enum {
    VARIABLE_X,
    VARIABLE_REGION = VARIABLE_X + 3,
    VARIABLE_TIME,
    VARIABLE_BOUNDARY,
    VARIABLE_NORMAL,
    VARIABLE_U = VARIABLE_NORMAL + 3,
    VARIABLE_GRADIENT,
    VARIABLE_HESSIAN = VARIABLE_GRADIENT + 3,
    VARIABLES = VARIABLE_HESSIAN + 6
};

/* Each flag's expression knows some of these groups of variables. */
enum {
    KNOWS_POINT = 1,    /* x, y, z */
    KNOWS_REGION = 2,   /* region */
    KNOWS_TIME = 4,     /* t */
    KNOWS_BOUNDARY = 8, /* boundary */
    KNOWS_NORMAL = 16,  /* nx, ny, nz */
    KNOWS_U = 32,       /* u, ux, uy, uz */
    KNOWS_HESSIAN = 64  /* uxx, uxy and so on */
};

typedef struct variable_spec {
    const char *name;
    int slot; /* uxy and uyx share one */
    unsigned group;
    int dimension; /* the least in which it is not 0 */
} variable_spec;

/* Ends with a variable that has no name. */
extern const variable_spec variables[];

/* Why the first `length` characters of `name` are unknown to some expressions, or NULL if they are
 * no variable. */
const char *names_explain(const char *name, size_t length);

enum {
    MAX_CONSTANTS = 256,
    NAME_SIZE = 64
};

typedef struct named_constant {
    char name[NAME_SIZE];
    double value;
} named_constant;

/* The length of the name at the start of `text`, or 0. */
size_t names_length(const char *text);

/* Defines or redefines the constant whose name starts `text`, for all later expressions. */
bool names_define(const char *text, double value);

/* The constants so far. They end with an empty name. */
const named_constant *names_constants(void);

#endif
