/* Independent tasks on a few threads, which live for one call. */
#ifndef PDWG_PARALLEL_THREADS_H
#define PDWG_PARALLEL_THREADS_H

#include "base/error.h"

/* `worker` is below the number of threads, and no two running tasks share one. */
typedef pdwg_status (*pdwg_task)(void *context, int index, int worker);

/* Runs tasks 0 to count - 1, and reports their progress as `phase` unless that is NULL. After a
 * failure no more are started, and the lowest failed task gives the status and message. */
pdwg_status pdwg_run_tasks(int threads, int count, const char *phase, pdwg_task task,
                           void *context);

/* Elapsed time, from an arbitrary start. */
double pdwg_seconds(void);

#endif
