#include "expression/parser.h"

#include "expression/rewrite.h"
#include "runtime/console.h"

#include <muParserDLL.h>

#include <fenv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct syntax_fault {
    const char *reason; /* NULL if there is no fault */
    size_t position;
    bool unknown; /* a name, number or symbol */
} syntax_fault;

enum {
    UNKNOWN_TOKEN = 1
};

/* The codes are muparser's EErrorCodes, which its C header lacks. mupGetErrorMsg is no help: it
 * copies a token of any length into a fixed buffer. */
static const char *describe(int code)
{
    switch (code) {
    case 0:
        return "unexpected operator (a power is x^2)";
    case UNKNOWN_TOKEN:
        return "unknown name, number or symbol";
    case 2:
    case 25:
        return "the expression ends too early";
    case 3:
        return "misplaced comma (a list has no parentheses around it, and ?: picks one entry)";
    case 4:
        return "misplaced comma (a list has no parentheses around it)";
    case 5:
    case 6:
    case 12:
        return "an operator is missing (a product is 2*x)";
    case 7:
        return "unexpected parenthesis";
    case 11:
        return "a parenthesis is not closed";
    case 14:
        return "too many arguments";
    case 15:
        return "too few arguments";
    case 33:
        return "'?' has no ':'";
    case 37:
        return "the expression is too long";
    default:
        return "not a valid expression";
    }
}

/* How to write what other languages spell otherwise, or NULL. */
static const char *translate(const char *rest)
{
    static const char *const foreign[][2] = {
        {"e", "unknown name (write exp(x) or _e)"},
        {"and", "unknown name (write &&)"},
        {"&", "unknown symbol (write &&)"},
        {"or", "unknown name (write ||)"},
        {"|", "unknown symbol (write || or abs(x))"},
        {"if", "unknown name (write condition ? p : q)"},
    };
    size_t length = names_length(rest);
    if (names_explain(rest, length))
        return names_explain(rest, length);
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
        if (strlen(foreign[i][0]) == length + !length &&
            strncmp(rest, foreign[i][0], length + !length) == 0)
            return foreign[i][1];
    if (length && rest[length] == ' ' && rest[length + strspn(rest + length, " ")] == '(')
        return "no blank may come between a function's name and its parenthesis";
    return NULL;
}

static syntax_fault find_parser_fault(const parser *self, const char *text)
{
    if (!mupError(self->handle))
        return (syntax_fault){0};
    int position = mupGetErrorPos(self->handle);
    size_t length = strlen(text);
    syntax_fault fault = {describe(mupGetErrorCode(self->handle)),
                          position < 0 || (size_t)position > length ? length : (size_t)position,
                          false};
    fault.unknown = mupGetErrorCode(self->handle) == UNKNOWN_TOKEN;
    if (fault.unknown && translate(text + fault.position))
        fault.reason = translate(text + fault.position);
    return fault;
}

/* Whether a '<' or '>' comes after `c` in the same operand of any looser operator. */
static bool comparison_follows(const char *c)
{
    for (int depth = 0; *++c;) {
        depth += (*c == '(') - (*c == ')');
        if (depth < 0 || (depth == 0 && strchr("&|?:,", *c)))
            return false;
        if (depth == 0 && (*c == '<' || *c == '>'))
            return true;
    }
    return false;
}

/* muparser takes both x = 1 and 0 < x < 1, but not to mean what a mathematician does. */
static syntax_fault find_trap(const char *text)
{
    for (const char *c = text; *c; c++) {
        size_t position = (size_t)(c - text);
        if (*c == '=' && c[1] != '=' && (c == text || !strchr("<>!=", c[-1])))
            return (syntax_fault){"'=' would assign; to compare, write ==", position, false};
        if ((*c == '<' || *c == '>') && comparison_follows(c))
            return (syntax_fault){"comparisons do not chain; write 0 < x && x < 1", position,
                                  false};
    }
    return (syntax_fault){0};
}

static void report(const char *flag, const char *text, syntax_fault fault)
{
    const size_t context = 36; /* characters on either side */
    size_t before = fault.position < context ? fault.position : context;
    console_error("%s: position %zu: %s\n    %.*s\n    %*s^", flag, fault.position + 1,
                  fault.reason, (int)(before + context), text + fault.position - before,
                  (int)before, "");
}

static void define_functions(parser *self)
{
    /* muparser lacks some of these, and its own asinh, atanh and log2 lose digits. */
    static const struct {
        const char *name;
        double (*function)(double);
    } functions[] = {{"floor", floor}, {"ceil", ceil},   {"erf", erf},  {"erfc", erfc},
                     {"asinh", asinh}, {"atanh", atanh}, {"log2", log2}};
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        mupDefineFun1(self->handle, functions[i].name, functions[i].function, true);
    mupDefineFun2(self->handle, "pow", pow, true);
}

/* The constants of --set are variables to muparser, so that it does no early arithmetic on them. */
static void define_names(parser *self, unsigned knows)
{
    for (const variable_spec *variable = variables; variable->name; variable++)
        if (variable->group & knows)
            mupDefineVar(self->handle, variable->name, &self->variables[variable->slot]);
    double *value = self->constants;
    for (const named_constant *constant = names_constants(); *constant->name; constant++) {
        *value = constant->value;
        mupDefineVar(self->handle, constant->name, value++);
    }
    *value = 1;
    mupDefineVar(self->handle, "_one", value);
    mupDefineConst(self->handle, "pi", M_PI);
    mupDefineConst(self->handle, "_pi", M_PI); /* muparser's has 13 digits */
    define_functions(self);
}

static syntax_fault compile(parser *self, const char *text)
{
    mupSetExpr(self->handle, text);
    syntax_fault fault = find_parser_fault(self, text);
    if (fault.reason)
        return fault;
    mupEvalMulti(self->handle, &self->entry_count); /* the first evaluation compiles */
    return find_parser_fault(self, text);
}

/* An unknown word comes first, since in `0 < x and x < 1` it hides an operator. */
static syntax_fault check_and_compile(parser *self, const char *text)
{
    feclearexcept(FE_INVALID);
    syntax_fault fault = compile(self, text);
    bool met_nan = fetestexcept(FE_INVALID);
    syntax_fault trap = find_trap(text);
    if (trap.reason && !fault.unknown)
        return trap;
    if (fault.reason || (!met_nan && !strpbrk(text, "&|")))
        return fault;
    char *rewritten = rewrite_expression(text, met_nan);
    if (!rewritten)
        return (syntax_fault){"out of memory", 0, false};
    fault = compile(self, rewritten);
    free(rewritten);
    return (syntax_fault){fault.reason, 0, false};
}

parser *parser_create(const char *flag, const char *text, unsigned knows)
{
    parser *self = calloc(1, sizeof *self);
    if (!self) {
        if (flag)
            console_error("out of memory");
        return NULL;
    }
    self->handle = mupCreate(muBASETYPE_FLOAT);
    define_names(self, knows);
    syntax_fault fault = check_and_compile(self, text);
    if (!fault.reason)
        return self;
    if (flag)
        report(flag, text, fault);
    parser_destroy(self);
    return NULL;
}

void parser_destroy(parser *self)
{
    mupRelease(self->handle);
    free(self);
}

unsigned parser_used_variables(parser *self)
{
    unsigned used = 0;
    for (int i = mupGetExprVarNum(self->handle); i-- > 0;) {
        const char *name = NULL;
        double *address = NULL;
        mupGetExprVar(self->handle, (unsigned)i, &name, &address);
        for (int slot = 0; slot < VARIABLES; slot++)
            used |= (unsigned)(address == &self->variables[slot]) << slot;
    }
    parser_evaluate(self); /* asking drops the compiled form, which no thread may be left to make */
    return used;
}

/* Point by point: muparser's bulk mode starts OpenMP threads, and gives only a list's last entry.
 * Whatever makes a NaN of other numbers raises the processor's "invalid" flag, which is much
 * quicker to read than to clear. */
const double *parser_evaluate(parser *self)
{
    if (fetestexcept(FE_INVALID))
        feclearexcept(FE_INVALID);
    int count = 0;
    const double *entries = mupEvalMulti(self->handle, &count);
    return fetestexcept(FE_INVALID) ? NULL : entries;
}
