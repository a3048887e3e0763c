#include "expression/expression.h"

#include "expression/parser.h"
#include "runtime/console.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct expression {
    char flag[FLAG_NAME_SIZE];
    const char *text;
    expression_shape shape;
    unsigned knows;
    unsigned uses; /* the groups of variables that appear in it */
    const expression_scope *scope;
    parser *idle; /* a thread takes one for each batch, or makes one more */
    expression *next;
};

enum {
    FAULT_SIZE = 256
};

/* Guards the idle lists, the faults, and the statics that muparser uses while it compiles. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char fault[FAULT_SIZE];
static char doubt[FAULT_SIZE];

static int size_of(expression_shape shape, int dimension)
{
    if (shape >= SHAPE_TENSOR)
        return PDWG_TENSOR_SIZE(dimension);
    return shape == SHAPE_SCALAR ? 1 : dimension + 2 * (shape == SHAPE_OBLIQUE);
}

static bool check_entry_count(const expression *list)
{
    static const char *const layouts[] = {
        [SHAPE_VECTOR] = "",
        [SHAPE_OBLIQUE] = ": beta, then sigma, then g",
        [SHAPE_TENSOR] = ", the upper triangle by rows",
        [SHAPE_TENSOR_OR_SCALAR] = ", the upper triangle by rows",
    };
    int count = list->idle->entry_count;
    int size = size_of(list->shape, list->scope->dimension);
    bool may_be_scalar = list->shape == SHAPE_TENSOR_OR_SCALAR;
    if (count == size || (count == 1 && may_be_scalar))
        return true;
    if (size == 1)
        return console_error("%s takes 1 entry, but has %d; a comma separates entries, and a "
                             "decimal is written 0.5",
                             list->flag, count);
    return console_error("%s takes %s%d entries in %dD%s, but has %d", list->flag,
                         may_be_scalar ? "1 or " : "", size, list->scope->dimension,
                         layouts[list->shape], count);
}

static void warn_if_zero(const expression *list, const variable_spec *variable)
{
    const expression_scope *scope = list->scope;
    if (variable->dimension > scope->dimension)
        console_warn("%s uses %s, which is 0 on this %dD mesh", list->flag, variable->name,
                     scope->dimension);
    if (variable->group == KNOWS_REGION && !scope->has_regions)
        console_warn("%s uses region, which is 0 everywhere: the mesh's cells have no tags",
                     list->flag);
    if (variable->group == KNOWS_BOUNDARY && !scope->has_boundaries)
        console_warn("%s uses boundary, which is 0 everywhere: the mesh's faces have no tags",
                     list->flag);
}

static void note_variables(expression *list)
{
    unsigned slots = parser_used_variables(list->idle);
    for (const variable_spec *variable = variables; variable->name; variable++) {
        if (!(slots >> variable->slot & 1))
            continue;
        slots &= ~(1U << variable->slot);
        list->uses |= variable->group;
        warn_if_zero(list, variable);
    }
}

bool expression_compile(expression_scope *scope, expression_spec spec, const char *text,
                        expression **result)
{
    *result = NULL;
    if (!text)
        return true;
    expression *list = malloc(sizeof *list);
    if (!list)
        return console_error("out of memory");
    unsigned knows = scope->has_time ? spec.knows : spec.knows & ~(unsigned)KNOWS_TIME;
    *list = (expression){.text = text,
                         .shape = spec.shape,
                         .knows = knows,
                         .scope = scope,
                         .idle = parser_create(spec.flag, text, knows),
                         .next = scope->members};
    snprintf(list->flag, sizeof list->flag, "%s", spec.flag);
    scope->members = list;
    if (!list->idle || !check_entry_count(list))
        return false;
    note_variables(list);
    *result = list;
    return true;
}

void expression_release_all(expression_scope *scope)
{
    while (scope->members) {
        expression *list = scope->members;
        scope->members = list->next;
        while (list->idle) {
            parser *first = list->idle;
            list->idle = first->next;
            parser_destroy(first);
        }
        free(list);
    }
}

bool expression_uses(const expression *list, unsigned groups)
{
    return (list->uses & groups) != 0;
}

static parser *borrow_parser(expression *list)
{
    pthread_mutex_lock(&lock);
    parser *own = list->idle;
    if (own)
        list->idle = own->next;
    else
        own = parser_create(NULL, list->text, list->knows);
    pthread_mutex_unlock(&lock);
    return own;
}

static void return_parser(expression *list, parser *own)
{
    pthread_mutex_lock(&lock);
    own->next = list->idle;
    list->idle = own;
    pthread_mutex_unlock(&lock);
}

/* On a strip u does not depend on y, so the Laplacian can stand for uxx. That keeps the equation
 * elliptic across the strip. */
static void load_hessian(int dimension, const double *hessian, double *slots)
{
    if (dimension == 3) {
        memcpy(slots, hessian, PDWG_TENSOR_SIZE(3) * sizeof *slots);
    } else if (dimension == 2) {
        slots[0] = hessian[0];
        slots[1] = hessian[1];
        slots[3] = hessian[2];
    } else {
        slots[0] = hessian[0] + hessian[2];
    }
}

static void load_variables(const expression *list, const pdwg_points *points, size_t i,
                           double *slots)
{
    int dimension = list->scope->dimension;
    for (int axis = 0; axis < dimension; axis++) {
        size_t at = i * points->dimension + axis;
        slots[VARIABLE_X + axis] = points->x[at];
        if (list->uses & KNOWS_NORMAL)
            slots[VARIABLE_NORMAL + axis] = points->normal[at];
        if (list->uses & KNOWS_U)
            slots[VARIABLE_GRADIENT + axis] = points->gradient[at];
    }
    slots[VARIABLE_TIME] = list->scope->time + points->time;
    if (list->uses & KNOWS_REGION)
        slots[VARIABLE_REGION] = points->region[i];
    if (list->uses & KNOWS_BOUNDARY)
        slots[VARIABLE_BOUNDARY] = points->boundary[i];
    if (list->uses & KNOWS_U)
        slots[VARIABLE_U] = points->value[i];
    if (list->uses & KNOWS_HESSIAN)
        load_hessian(dimension, points->hessian + i * PDWG_TENSOR_SIZE(points->dimension),
                     slots + VARIABLE_HESSIAN);
}

static void record(char *message, const expression *list, const char *what, const parser *own,
                   pdwg_index cell)
{
    const double *x = own->variables + VARIABLE_X;
    char place[128];
    int length = snprintf(place, sizeof place, "(%g", x[0]);
    for (int axis = 1; axis < list->scope->dimension; axis++)
        length += snprintf(place + length, sizeof place - length, ", %g", x[axis]);
    length += snprintf(place + length, sizeof place - length, ")");
    if (list->knows & KNOWS_TIME)
        length += snprintf(place + length, sizeof place - length, " and t = %g",
                           own->variables[VARIABLE_TIME]);
    if (cell >= 0)
        snprintf(place + length, sizeof place - length, ", in cell %d", (int)cell);
    pthread_mutex_lock(&lock);
    if (!*message)
        snprintf(message, FAULT_SIZE, "%s is %s at %s", list->flag, what, place);
    pthread_mutex_unlock(&lock);
}

/* The entries at point i; or NULL, with the reason in `message`. */
static const double *evaluate_point(const expression *list, parser *own, const pdwg_points *points,
                                    int i, char *message)
{
    load_variables(list, points, i, own->variables);
    const double *entries = parser_evaluate(own);
    const char *what = entries ? NULL : "NaN";
    for (int k = 0; !what && k < own->entry_count; k++)
        if (!isfinite(entries[k]))
            what = isnan(entries[k]) ? "NaN" : "infinite";
    if (!what)
        return entries;
    record(message, list, what, own, points->cell ? points->cell[i] : -1);
    return NULL;
}

static void set_multiple_of_identity(int dimension, double factor, double *tensor)
{
    for (int row = 0; row < dimension; row++)
        for (int column = row; column < dimension; column++)
            *tensor++ = row == column ? factor : 0;
}

/* On a strip a list has fewer entries than the library wants, and the rest are 0. */
static void store(const expression *list, const double *entries, int count, int dimension,
                  double *values)
{
    if (list->shape == SHAPE_TENSOR_OR_SCALAR && count == 1) {
        set_multiple_of_identity(dimension, entries[0], values);
        return;
    }
    for (int k = 0; k < size_of(list->shape, dimension); k++)
        values[k] = k < count ? entries[k] : 0;
}

int expression_evaluate(void *context, const pdwg_points *points, double *values)
{
    expression *list = context;
    parser *own = borrow_parser(list);
    if (!own)
        return 1;
    size_t size = size_of(list->shape, points->dimension);
    int i = 0;
    for (; i < points->count; i++) {
        const double *entries = evaluate_point(list, own, points, i, fault);
        if (!entries)
            break;
        store(list, entries, own->entry_count, points->dimension, values + i * size);
    }
    return_parser(list, own);
    return i < points->count;
}

int expression_evaluate_oblique(void *context, const pdwg_points *points,
                                const pdwg_oblique_terms *terms)
{
    expression *list = context;
    parser *own = borrow_parser(list);
    if (!own)
        return 1;
    int dimension = list->scope->dimension;
    int i = 0;
    for (; i < points->count; i++) {
        const double *entries = evaluate_point(list, own, points, i, fault);
        if (!entries)
            break;
        memcpy(terms->beta + (size_t)i * points->dimension, entries, dimension * sizeof *entries);
        terms->sigma[i] = entries[dimension];
        terms->g[i] = entries[dimension + 1];
    }
    return_parser(list, own);
    return i < points->count;
}

int expression_try(void *context, const pdwg_points *points, double *values)
{
    expression *list = context;
    parser *own = borrow_parser(list);
    if (!own)
        return 1;
    for (int i = 0; i < points->count; i++) {
        const double *entries = evaluate_point(list, own, points, i, doubt);
        values[i] = entries ? *entries : NAN;
    }
    return_parser(list, own);
    return 0;
}

const char *expression_fault(void)
{
    return *fault ? fault : NULL;
}

const char *expression_doubt(void)
{
    return *doubt ? doubt : NULL;
}

int expression_constants(const char *flag, const char *text, int capacity, double *values)
{
    parser *own = parser_create(flag, text, 0);
    if (!own)
        return 0;
    int count = own->entry_count;
    const double *entries = parser_evaluate(own);
    for (int k = 0; k < count && k < capacity; k++)
        values[k] = entries ? entries[k] : NAN;
    parser_destroy(own);
    return count;
}
