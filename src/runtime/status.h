#ifndef SRC_RUNTIME_STATUS_H
#define SRC_RUNTIME_STATUS_H

#include "expression/expression.h"
#include "runtime/console.h"

#include <pdwg/status.h>

/* Whether a call into the library succeeded. If not, it reports why, naming `flag` unless NULL. */
static inline bool accepted(const char *flag, pdwg_status status)
{
    if (status == PDWG_OK)
        return true;
    if (expression_fault()) /* which names its own flag */
        console_error("%s", expression_fault());
    else
        console_error("%s%s%s", flag ? flag : "", flag ? ": " : "", pdwg_error_message());
    return false;
}

static inline bool succeeded(pdwg_status status)
{
    return accepted(NULL, status);
}

/* Whether an allocation succeeded. If not, it says so. */
static inline bool allocated(const void *memory)
{
    if (!memory)
        console_error("out of memory");
    return memory != NULL;
}

#endif
