/* The version of these headers, and a check against the library that is running. */
#ifndef PDWG_VERSION_H
#define PDWG_VERSION_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

#define PDWG_VERSION_MAJOR 1
#define PDWG_VERSION_MINOR 0
#define PDWG_VERSION_PATCH 0
#define PDWG_VERSION_STRING "1.0.0"

/* The running library's version, as "major.minor.patch". */
PDWG_API const char *pdwg_version(void);

/* Succeeds if the running library serves a program written for version major.minor: the same major
 * version, and that minor version or a later one. Otherwise PDWG_ERROR_VERSION. */
PDWG_API pdwg_status pdwg_version_check(int major, int minor);

#define PDWG_VERSION_CHECK() pdwg_version_check(PDWG_VERSION_MAJOR, PDWG_VERSION_MINOR)

PDWG_END_DECLARATIONS

#endif
