/* The one way to make a mesh, for the public constructors, the readers and refinement. */
#ifndef PDWG_MESH_BUILD_H
#define PDWG_MESH_BUILD_H

#include "mesh/mesh.h"

/* How warped quadrilaterals are split; see builder/warp.c. */
typedef enum {
    PDWG_WARP_AS_NEEDED = 0,
    PDWG_WARP_DIAGONALS,
    PDWG_WARP_CENTRES
} pdwg_warp_split;

/* Start from {0}. The builder copies what it keeps. */
typedef struct {
    /* As for pdwg_mesh_create; `offsets` is NULL if every cell is a simplex. A vertex repeated in
     * succession around a polygon or face counts once, so a collapsed cell is reduced. */
    int dimension;
    pdwg_index vertex_count, cell_count;
    const double *vertices;
    const pdwg_index *offsets, *cells;
    const int *regions; /* one for each cell; NULL gives 0 */

    /* Tagged facets, each a list of vertices in any order. The first tag on a face wins, and a
     * facet that the mesh has in pieces tags them all. One on an inner face is ignored. Those that
     * match no face, or hold an index out of range, share one warning. */
    pdwg_index facet_count;
    const pdwg_index *facet_offsets; /* NULL if each facet has `dimension` vertices */
    const pdwg_index *facets;
    const int *facet_tags;

    /* Where a tag has several names the first wins. */
    pdwg_name_list region_names, boundary_names;

    /* What messages call each vertex and cell, such as a file's own numbers. NULL gives indices. */
    const int64_t *vertex_labels, *cell_labels;

    /* Keep only the first of cells that have the same vertices; later cells move up. */
    bool drop_repeated_cells;
    /* Tags are groups that may overlap: warn if a repeated cell or facet loses one. */
    bool grouped;
    /* Skip the search for overlaps, hanging nodes and coincident vertices. */
    bool trusted;
    pdwg_warp_split warp_split;

    /* For refinement: the mesh that was cut, whose names replace those above, and for each cell the
     * one that it was cut from. */
    const pdwg_mesh *coarse;
    const pdwg_index *parents;
} pdwg_mesh_input;

/* Sets *mesh to NULL on failure. Vertices keep their numbers. A simplex's face i lies opposite its
 * vertex i in 3D. A cell keeps its first vertex first, and the order of the others unless it had to
 * be turned over: then a polygon's are reversed, and a tetrahedron's last two swapped. A pyramid,
 * prism or hexahedron that is not collapsed always keeps the order given; see pdwg_cell_shape. */
pdwg_status pdwg_mesh_build(const pdwg_mesh_input *input, pdwg_mesh **mesh);

/* Refuses counts that are past the limits, so that a caller need not allocate first. */
pdwg_status pdwg_mesh_check_counts(int64_t vertex_count, int64_t cell_count);

#endif
