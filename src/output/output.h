/* The file of --output. Without that flag these calls do nothing. Each reports its own failure. */
#ifndef SRC_OUTPUT_OUTPUT_H
#define SRC_OUTPUT_OUTPUT_H

#include "solve/solution.h"

/* These find out, before any work, whether the file can be written, and whether it can show what
 * was asked for. They leave nothing behind. */
bool output_check_path(const command_options *options);
bool output_check_content(const problem_data *problem);

/* Writes the solution, or the mesh if there is no solution, in the format of the file's ending. */
bool output_write(const problem_data *problem, const mesh_solution *solution);

/* The same as VTU, to any path. */
bool output_write_vtu(const problem_data *problem, const mesh_solution *solution, const char *path);

#endif
