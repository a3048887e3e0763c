#include "options/options.h"

#include "options/checks.h"
#include "options/flags.h"
#include "options/values.h"
#include "runtime/console.h"
#include "runtime/span.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const command_names[] = {"solve", "converge", "mesh", "help"};

static const command_options defaults = {
    .shape = UNSET,
    .levels = 4,
    .control_count = 1,
    .eigenvalues = {1, 3},
    .steps = UNSET,
    .scheme = UNSET,
    .degree = 2,
    .multiplier_degree = UNSET,
    .continuity = UNSET,
    .gradient = UNSET,
    .stabiliser = UNSET,
    .quadrature = UNSET,
    .adapt = UNSET,
    .max_cells = UNSET,
    .max_steps = UNSET,
    .tolerance = UNSET,
    .threads = 1,
    .plot = UNSET,
    .slice_axis = UNSET,
};

/* What the terms a, b, c and f mean depends on --equation, which may come after them. */
typedef struct flag_reader {
    command_options *options;
    const char *before_a;     /* a term's flag that came before any --a */
    const char *repeated;     /* one that came twice */
    const char *twice_in_one; /* one that came twice in one control */
    bool seen[CONTROL_TERMS];
} flag_reader;

static bool read_integer(const flag_spec *flag, const char *text, int *result)
{
    char *end = NULL;
    long long number = strtoll(text, &end, 10);
    if (end == text || *end || number < flag->least || number > flag->most)
        return console_error("%s takes a whole number from %d to %d, not '%s'", flag->name,
                             flag->least, flag->most, text);
    *result = (int)number;
    return true;
}

static bool read_real(const flag_spec *flag, const char *text, double *result)
{
    char *end = NULL;
    *result = strtod(text, &end);
    if (end == text || *end || !isfinite(*result) || *result < 0)
        return console_error("%s takes a number that is not negative, not '%s'", flag->name, text);
    return true;
}

static bool read_choice(const flag_spec *flag, text_span text, int *result)
{
    text_span words = span_of(flag->value);
    for (*result = 0; words.start; ++*result) {
        text_span word = span_next(&words, '|');
        if (word.length == text.length && strncmp(word.start, text.start, word.length) == 0)
            return true;
    }
    return console_error("%s takes %s, not '%.*s'", flag->name, flag->value, text.length,
                         text.start);
}

static bool read_choices(const flag_spec *flag, const char *text, unsigned *result)
{
    bool all = strcmp(text, "all") == 0;
    for (text_span rest = span_of(all ? flag->value : text); rest.start;) {
        int choice = 0;
        if (!read_choice(flag, span_next(&rest, all ? '|' : ','), &choice))
            return false;
        *result |= 1U << choice;
    }
    return true;
}

static bool read_repeated(const flag_spec *flag, const char *text, text_list *list)
{
    if (list->count == MAX_REPEATS)
        return console_error("%s is given more than %d times", flag->name, MAX_REPEATS);
    list->texts[list->count++] = text;
    return true;
}

static bool read_term(flag_reader *reader, const flag_spec *flag, const char *text)
{
    command_options *options = reader->options;
    int term = flag->least;
    if (reader->seen[term])
        reader->repeated = flag->name;
    if (term == PDWG_TERM_A && reader->seen[term] && ++options->control_count > MAX_CONTROLS)
        return console_error("--a opens more than %d controls", MAX_CONTROLS);
    reader->seen[term] = true;
    if (!reader->seen[PDWG_TERM_A])
        reader->before_a = flag->name;
    const char **slot = &options->terms[options->control_count - 1][term];
    if (*slot)
        reader->twice_in_one = flag->name;
    *slot = text;
    return true;
}

static bool read_value(flag_reader *reader, const flag_spec *flag, const char *text)
{
    void *member = (char *)reader->options + flag->offset;
    if (flag->kind == FLAG_SWITCH) {
        *(bool *)member = true;
        return !text || console_error("%s takes no value", flag->name);
    }
    if (!text || !*text)
        return console_error("%s needs a value: %s", flag->name, flag->value);
    switch (flag->kind) {
    case FLAG_TERM:
        return read_term(reader, flag, text);
    case FLAG_INTEGER:
        return read_integer(flag, text, member);
    case FLAG_REAL:
        return read_real(flag, text, member);
    case FLAG_CHOICE:
        return read_choice(flag, span_of(text), member);
    case FLAG_CHOICES:
        return read_choices(flag, text, member);
    case FLAG_REPEATED:
        return read_repeated(flag, text, member);
    default:
        *(const char **)member = text;
        return true;
    }
}

static bool refuse_argument(const char *argument, bool first)
{
    if (strncmp(argument, "--", 2) == 0)
        return console_error("unknown flag '%s'", argument);
    char long_form[64];
    snprintf(long_form, sizeof long_form, "-%s", argument);
    if (flag_find(long_form))
        return console_error("unknown flag '%s'; write -%s", argument, argument);
    return console_error("'%s' belongs to no flag; %s", argument,
                         first ? "name a file with --mesh" : "put a value with blanks in quotes");
}

/* `arguments` ends with NULL. A value may start with '-', unless it is itself a flag. */
static bool read_flags(flag_reader *reader, char **arguments)
{
    command_kind command = reader->options->command;
    for (char **first = arguments; *arguments; arguments++) {
        const flag_spec *flag = flag_find(*arguments);
        if (!flag)
            return refuse_argument(*arguments, arguments == first);
        if (!(flag->commands & 1U << command))
            return console_error("%s does not apply to 'pdwg %s'", flag->name,
                                 command_names[command]);
        const char *value = strchr(*arguments, '=');
        if (value)
            value++;
        else if (flag->kind != FLAG_SWITCH && arguments[1] && !flag_find(arguments[1]))
            value = *++arguments;
        if (!read_value(reader, flag, value))
            return false;
    }
    return true;
}

static bool check_terms(const flag_reader *reader)
{
    const bool *seen = reader->seen;
    if (reader->options->equation == EQUATION_HJB) {
        if (!seen[PDWG_TERM_A])
            return console_error("--equation hjb needs an --a for each control");
        if (reader->before_a)
            return console_error("%s must follow the --a that opens its control", reader->before_a);
        if (reader->twice_in_one)
            return console_error("%s is given twice in one control", reader->twice_in_one);
        return true;
    }
    if (reader->options->equation != EQUATION_LINEAR &&
        (seen[PDWG_TERM_A] || seen[PDWG_TERM_B] || seen[PDWG_TERM_C]))
        return console_error("this --equation takes no --a, --b or --c; only linear and hjb do");
    if (reader->repeated)
        return console_error("%s is given twice; only --equation hjb has several controls",
                             reader->repeated);
    return true;
}

static bool is_among(char **arguments, const char *word)
{
    for (; *arguments; arguments++)
        if (strcmp(*arguments, word) == 0)
            return true;
    return false;
}

static bool read_command(char **arguments, command_kind *command)
{
    if (is_among(arguments, "--help") || is_among(arguments, "-h")) {
        *command = COMMAND_HELP;
        return true;
    }
    if (is_among(arguments, "--version")) {
        *command = COMMAND_VERSION;
        return true;
    }
    for (*command = COMMAND_SOLVE; *command <= COMMAND_HELP; ++*command)
        if (strcmp(*arguments, command_names[*command]) == 0)
            return true;
    return console_error("unknown command '%s'; begin with solve, converge or mesh", *arguments);
}

bool options_parse(int argc, char **argv, command_options *options)
{
    *options = defaults;
    if (argc < 2 || !argv[1])
        return console_error("give a command: solve, converge or mesh");
    if (!read_command(argv + 1, &options->command))
        return false;
    if (options->command >= COMMAND_HELP)
        return true;
    flag_reader reader = {.options = options};
    if (!read_flags(&reader, argv + 2) || !values_read(options) || !checks_pass(options) ||
        !check_terms(&reader))
        return false;
    if (options->steps == UNSET)
        options->steps = 100;
    if (options->shape == UNSET)
        options->shape = PDWG_BOX_SIMPLICES;
    if (options->max_cells == UNSET)
        options->max_cells = 100000;
    return true;
}
