/* Statuses, error messages, warnings and progress. */
#ifndef PDWG_STATUS_H
#define PDWG_STATUS_H

#include <pdwg/types.h>

PDWG_BEGIN_DECLARATIONS

/* The numbers never change; later releases may add more. */
typedef enum pdwg_status {
    PDWG_OK = 0,
    PDWG_ERROR_ARGUMENT = 1,      /* NULL, out of range, or handles that do not belong together */
    PDWG_ERROR_STATE = 2,         /* the call comes too early or too late */
    PDWG_ERROR_MEMORY = 3,        /* an allocation failed, here or in the backend */
    PDWG_ERROR_LIMIT = 4,         /* a size is past a stated limit */
    PDWG_ERROR_UNSUPPORTED = 5,   /* valid, but not offered for this mesh, element or backend */
    PDWG_ERROR_MESH = 6,          /* flat, overlapping or non-conforming cells */
    PDWG_ERROR_FILE = 7,          /* a file cannot be opened, read or written */
    PDWG_ERROR_FORMAT = 8,        /* a file's content is damaged or of an unknown kind */
    PDWG_ERROR_CALLBACK = 9,      /* a callback returned a failure */
    PDWG_ERROR_DATA = 10,         /* NaN, infinity, or a value that the equation does not allow */
    PDWG_ERROR_NOT_ELLIPTIC = 11, /* `a` is indefinite, negative or zero somewhere */
    PDWG_ERROR_SINGULAR = 12,     /* the linear system is singular to working precision */
    PDWG_ERROR_BACKEND = 13,      /* the backend failed in another way */
    PDWG_ERROR_OUTSIDE = 14,      /* a point lies outside the mesh, or its named cell or face */
    PDWG_ERROR_CANCELLED = 15,    /* a monitor asked to stop */
    PDWG_ERROR_STAGNATED = 16,    /* Newton's method stopped improving */
    PDWG_ERROR_STEP_LIMIT = 17,   /* Newton's method used all its steps */
    PDWG_ERROR_VERSION = 18       /* the running library does not serve the version asked for */
} pdwg_status;

/* A few words for a status, such as "out of memory". Never NULL. */
PDWG_API const char *pdwg_status_name(pdwg_status status);

/* The cause and place of this thread's latest failure. Valid until its next call into the library.
 * Never NULL. */
PDWG_API const char *pdwg_error_message(void);

typedef enum pdwg_event_kind {
    PDWG_EVENT_WARNING = 0,
    PDWG_EVENT_PROGRESS = 1
} pdwg_event_kind;

/* Valid during one call of the monitor. Later releases may add kinds, and members at the end. */
typedef struct pdwg_event {
    pdwg_event_kind kind;
    const char *text; /* the warning, or the name of the running phase */
    double fraction;  /* of that phase that is done, from 0 to 1 */
} pdwg_event;

/* Returns 0 to go on. Anything else ends the running call with PDWG_ERROR_CANCELLED. */
typedef int (*pdwg_monitor)(void *context, const pdwg_event *event);

/* Sends the warnings and progress of this thread's calls to `monitor`, always on this thread.
 * NULL, the default, drops them. */
PDWG_API void pdwg_monitor_set(pdwg_monitor monitor, void *context);

/* This thread's monitor, so that a caller can put it back later. Either result may be NULL. */
PDWG_API void pdwg_monitor_get(pdwg_monitor *monitor, void **context);

PDWG_END_DECLARATIONS

#endif
