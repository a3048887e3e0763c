/* The table of flags, from which the parser and the help both work. */
#ifndef SRC_OPTIONS_FLAGS_H
#define SRC_OPTIONS_FLAGS_H

#include "options/options.h"

typedef enum flag_kind {
    FLAG_SWITCH,   /* a bool */
    FLAG_TEXT,     /* a const char * */
    FLAG_TERM,     /* the text of term `least` of a control */
    FLAG_REPEATED, /* a text_list */
    FLAG_INTEGER,  /* an int from `least` to `most` */
    FLAG_REAL,     /* a double, not negative */
    FLAG_CHOICE,   /* an int: the position of a word in `value` */
    FLAG_CHOICES   /* an unsigned: a bit for each word of `value` in a list, or all of them */
} flag_kind;

typedef struct flag_spec {
    const char *name;
    const char *value; /* as the help shows it; choices are separated by | */
    const char *help;
    unsigned commands; /* a bit for each command_kind that takes it */
    flag_kind kind;
    size_t offset; /* in command_options */
    int least;
    int most;
} flag_spec;

/* Ends with a flag that has no name. */
extern const flag_spec flags[];

/* The flag that `argument`, up to any '=', names; or NULL. */
const flag_spec *flag_find(const char *argument);

void flags_print_help(void);

#endif
