#ifndef SRC_OUTPUT_TABLE_H
#define SRC_OUTPUT_TABLE_H

#include "solve/solution.h"

/* Writes a CSV file with a row for each vertex: its place, u, grad u and any best control. */
bool table_write(const problem_data *problem, const mesh_solution *solution, const char *path);

#endif
