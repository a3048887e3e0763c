#ifndef SRC_OPTIONS_VALUES_H
#define SRC_OPTIONS_VALUES_H

#include "options/options.h"

/* Defines the names of --set, and fills the members that are read from texts. Reports a fault. */
bool values_read(command_options *options);

/* Evaluates a list of constant expressions, which must be `count` finite numbers. A fault is
 * reported with `layout`, as in "x,y". */
bool values_read_numbers(const char *flag, const char *text, const char *layout, int count,
                         double *numbers);

#endif
