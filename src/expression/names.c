#include "expression/names.h"

#include "runtime/console.h"

#include <ctype.h>
#include <string.h>

const variable_spec variables[] = {
    {"x", VARIABLE_X, KNOWS_POINT, 1},
    {"y", VARIABLE_X + 1, KNOWS_POINT, 2},
    {"z", VARIABLE_X + 2, KNOWS_POINT, 3},
    {"region", VARIABLE_REGION, KNOWS_REGION, 1},
    {"t", VARIABLE_TIME, KNOWS_TIME, 1},
    {"boundary", VARIABLE_BOUNDARY, KNOWS_BOUNDARY, 1},
    {"nx", VARIABLE_NORMAL, KNOWS_NORMAL, 1},
    {"ny", VARIABLE_NORMAL + 1, KNOWS_NORMAL, 2},
    {"nz", VARIABLE_NORMAL + 2, KNOWS_NORMAL, 3},
    {"u", VARIABLE_U, KNOWS_U, 1},
    {"ux", VARIABLE_GRADIENT, KNOWS_U, 1},
    {"uy", VARIABLE_GRADIENT + 1, KNOWS_U, 2},
    {"uz", VARIABLE_GRADIENT + 2, KNOWS_U, 3},
    {"uxx", VARIABLE_HESSIAN, KNOWS_HESSIAN, 1},
    {"uxy", VARIABLE_HESSIAN + 1, KNOWS_HESSIAN, 2},
    {"uyx", VARIABLE_HESSIAN + 1, KNOWS_HESSIAN, 2},
    {"uxz", VARIABLE_HESSIAN + 2, KNOWS_HESSIAN, 3},
    {"uzx", VARIABLE_HESSIAN + 2, KNOWS_HESSIAN, 3},
    {"uyy", VARIABLE_HESSIAN + 3, KNOWS_HESSIAN, 2},
    {"uyz", VARIABLE_HESSIAN + 4, KNOWS_HESSIAN, 3},
    {"uzy", VARIABLE_HESSIAN + 4, KNOWS_HESSIAN, 3},
    {"uzz", VARIABLE_HESSIAN + 5, KNOWS_HESSIAN, 3},
    {0},
};

static const char *const built_in[] = {
    "pi",    "_pi",  "_e",    "sin",  "cos",   "tan",   "asin",  "acos", "atan",
    "atan2", "sinh", "cosh",  "tanh", "asinh", "acosh", "atanh", "exp",  "log",
    "ln",    "log2", "log10", "sqrt", "abs",   "sign",  "floor", "ceil", "rint",
    "pow",   "min",  "max",   "sum",  "avg",   "erf",   "erfc",  "_one",
};

static named_constant constants[MAX_CONSTANTS + 1];

static bool spells(const char *text, size_t length, const char *name)
{
    return strlen(name) == length && strncmp(text, name, length) == 0;
}

static const variable_spec *find_variable(const char *name, size_t length)
{
    for (const variable_spec *variable = variables; variable->name; variable++)
        if (spells(name, length, variable->name))
            return variable;
    return NULL;
}

const char *names_explain(const char *name, size_t length)
{
    const variable_spec *variable = find_variable(name, length);
    switch (variable ? variable->group : 0) {
    case 0:
        return NULL;
    case KNOWS_TIME:
        return "unknown name ('t' needs --time, and is only for the equation and its data)";
    case KNOWS_BOUNDARY:
        return "unknown name (only --g knows 'boundary', as do the other boundary conditions)";
    case KNOWS_NORMAL:
        return "unknown name (only --neumann, --oblique and --condition know the normal)";
    case KNOWS_U:
        return "unknown name (only --F and --condition know u and its gradient)";
    case KNOWS_HESSIAN:
        return "unknown name (only --F knows the second derivatives)";
    default:
        return "unknown name (this flag cannot depend on it)";
    }
}

size_t names_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return isdigit((unsigned char)*text) ? 0 : length;
}

static bool is_taken(const char *name, size_t length)
{
    for (size_t i = 0; i < sizeof built_in / sizeof *built_in; i++)
        if (spells(name, length, built_in[i]))
            return true;
    return find_variable(name, length) != NULL;
}

bool names_define(const char *text, double value)
{
    size_t length = names_length(text);
    if (length >= NAME_SIZE)
        return console_error("--set: a name has at most %d characters", NAME_SIZE - 1);
    if (is_taken(text, length))
        return console_error("--set: '%.*s' already has a meaning in expressions", (int)length,
                             text);
    named_constant *constant = constants;
    while (*constant->name && !spells(text, length, constant->name))
        constant++;
    if (constant == constants + MAX_CONSTANTS)
        return console_error("--set defines more than %d names", MAX_CONSTANTS);
    memcpy(constant->name, text, length);
    constant->value = value;
    return true;
}

const named_constant *names_constants(void)
{
    return constants;
}
