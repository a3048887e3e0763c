/* Failures of the operating system's calls. */
#ifndef PDWG_IO_SYSTEM_H
#define PDWG_IO_SYSTEM_H

#include "base/error.h"

#include <errno.h>
#include <string.h>

/* Fails with "cannot `verb` `path`" and the reason that errno gives. */
static inline pdwg_status pdwg_file_failure(const char *verb, const char *path)
{
    int error = errno;
    char buffer[128] = "unknown error";
#if defined(__GLIBC__) && defined(_GNU_SOURCE) /* whose version may leave the buffer unused */
    const char *reason = strerror_r(error, buffer, sizeof buffer);
#else
    const char *reason = buffer;
    (void)strerror_r(error, buffer, sizeof buffer);
#endif
    pdwg_set_message("cannot %s %.700s: %s", verb, path, reason);
    return error == ENOMEM ? PDWG_ERROR_MEMORY : PDWG_ERROR_FILE;
}

#endif
