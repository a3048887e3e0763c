/* Reading meshes and writing solutions. */
#ifndef PDWG_FILE_H
#define PDWG_FILE_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

/* Reads a Gmsh (2.2, 4.1), VTU, legacy VTK, OFF, FVCA5 typ2 or MFEM file, told apart by content.
 * `tag_array` names the cell array of a VTK file that holds the tags, and may be NULL. What is
 * doubtful but readable gives a warning; see pdwg_monitor_set. */
PDWG_API pdwg_status pdwg_mesh_read(const char *path, const char *tag_array, pdwg_mesh **mesh);

typedef enum pdwg_read_flags {
    PDWG_READ_PERIODIC = 1, /* join the sides that a Gmsh file's $Periodic section pairs */
    PDWG_READ_CURVED = 2 /* take the true boundary from a Gmsh or VTK file's higher-order cells */
} pdwg_read_flags;

/* As pdwg_mesh_read, with any of those flags joined by |. A file that lacks what a flag asks for
 * gives PDWG_ERROR_FORMAT. */
PDWG_API pdwg_status pdwg_mesh_read_with(const char *path, const char *tag_array, unsigned flags,
                                         pdwg_mesh **mesh);

/* Writes the mesh, its tags and their names as a VTU file that pdwg_mesh_read reads back. The file
 * holds neither periodic sides nor the true boundary. */
PDWG_API pdwg_status pdwg_mesh_write(const pdwg_mesh *mesh, const char *path);

/* Writes u0, its gradient, the weak Hessian, the multiplier and the tags as a VTU file, with each
 * cell subdivided to show its polynomial. `indicators` is NULL or one error estimate for each cell.
 *
 * Both writers replace `path` in one step, so a failure leaves an old file as it was. */
PDWG_API pdwg_status pdwg_function_write(const pdwg_function *u, const double *indicators,
                                         const char *path);

/* The same with one more cell array, such as the best control of a Bellman equation. `field` gives
 * one number at the centroid of each subdivision, and gets no attached function. `name` consists of
 * letters, digits and underscores, and differs from the names of the file's other arrays. */
PDWG_API pdwg_status pdwg_function_write_with(const pdwg_function *u, const double *indicators,
                                              const char *name, pdwg_field field, void *context,
                                              const char *path);

PDWG_END_DECLARATIONS

#endif
