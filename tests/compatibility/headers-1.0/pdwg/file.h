/* Reading meshes and writing solutions. */
#ifndef PDWG_FILE_H
#define PDWG_FILE_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

/* Reads a Gmsh (2.2, 4.1), VTU, legacy VTK, OFF or FVCA5 typ2 file, told apart by content.
 * `tag_array` names the cell array of a VTK file that holds the tags, and may be NULL. What is
 * doubtful but readable gives a warning; see pdwg_monitor_set. */
PDWG_API pdwg_status pdwg_mesh_read(const char *path, const char *tag_array, pdwg_mesh **mesh);

/* Writes the mesh and its tags as a VTU file that pdwg_mesh_read reads back. */
PDWG_API pdwg_status pdwg_mesh_write(const pdwg_mesh *mesh, const char *path);

/* Writes u0, its gradient, the weak Hessian, the multiplier and the tags as a VTU file, with each
 * cell subdivided to show its polynomial. `indicators` is NULL or one error estimate for each cell.
 *
 * Both writers replace `path` in one step, so a failure leaves an old file as it was. */
PDWG_API pdwg_status pdwg_function_write(const pdwg_function *u, const double *indicators,
                                         const char *path);

PDWG_END_DECLARATIONS

#endif
