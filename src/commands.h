#ifndef SRC_COMMANDS_H
#define SRC_COMMANDS_H

#include "options/options.h"

/* Runs solve, converge or mesh. Reports a failure and returns false. */
bool command_run(const command_options *options);

#endif
