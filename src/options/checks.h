#ifndef SRC_OPTIONS_CHECKS_H
#define SRC_OPTIONS_CHECKS_H

#include "options/options.h"

/* Reports the first flag that lacks its companion, or does not go with another. */
bool checks_pass(const command_options *options);

#endif
