/* The steps in time for ParaView: NAME.pvd lists the frames NAME_0000.vtu, NAME_0001.vtu and so on.
 * They wait in a folder of their own until the run has succeeded. Each call reports its failure. */
#ifndef SRC_OUTPUT_SERIES_H
#define SRC_OUTPUT_SERIES_H

#include "solve/solution.h"

#include <limits.h>

/* Starts as zeros, but for the problem. */
typedef struct time_series {
    const problem_data *problem;
    char folder[PATH_MAX]; /* empty until the first frame */
    int count;
} time_series;

/* For a step_watcher whose context is the series. */
bool series_add(void *context, const mesh_solution *solution, int step);

/* Puts the frames in their places, and writes the list. */
bool series_finish(time_series *series);

/* Removes whatever still waits. */
void series_release(time_series *series);

#endif
