/* What a reader finds in a file: points in space and elements of every dimension. Those of the
 * highest become the cells, and those one lower give the boundary tags. */
#ifndef PDWG_IO_RAW_MESH_H
#define PDWG_IO_RAW_MESH_H

#include "io/scanner.h"
#include "mesh/mesh.h"

/* An element that has more nodes than corners. */
typedef struct {
    int64_t element;
    int64_t first; /* in the raw mesh's `nodes`, which start with its corners */
    int count;
    bool complete; /* or else it has nodes only on its edges */
} pdwg_high_order_cell;

typedef enum {
    PDWG_GMSH_NODES,
    PDWG_VTK_NODES
} pdwg_node_order;

/* A part of the model whose mesh copies that of a master. */
typedef struct {
    int dimension, entity, master;
    int64_t first, end; /* in `link_points`, where each point is followed by its master */
} pdwg_link;

typedef struct {
    /* As for pdwg_mesh_create, but with a polyhedron's counts negated, to tell them from points. */
    PDWG_LIST(pdwg_index) entries, offsets;
    PDWG_LIST(int) tags;
    PDWG_LIST(int64_t) labels;
    PDWG_LIST(pdwg_name) names;
    PDWG_LIST(pdwg_high_order_cell) high_order; /* if they are wanted */
} pdwg_elements;

/* A label is the file's own number for a point or element, which messages use. */
typedef struct {
    const char *tag_array; /* the caller's choice, or NULL */
    bool wants_periodic, wants_curved;
    pdwg_numbers xyz;
    PDWG_LIST(int64_t) point_labels;
    PDWG_LIST(int64_t) piece_ends; /* in points, if the file comes in pieces that need joining */
    pdwg_elements elements[4];     /* by dimension */
    bool curved;                   /* some element has more nodes than corners */
    bool periodic;
    bool grouped; /* an element comes once for each group that it is in */
    bool solid;   /* the file's model has volumes, meshed or not */

    PDWG_LIST(pdwg_index) nodes;
    pdwg_node_order node_order;
    PDWG_LIST(pdwg_link) links;
    PDWG_LIST(pdwg_index) link_points;

    /* Set while the mesh is built, which packs `xyz`. */
    const double *node_xyz;      /* a copy of it, if curved cells are wanted */
    const pdwg_index *vertex_of; /* each point, or -1 */
    pdwg_arena arena;
} pdwg_raw_mesh;

pdwg_status pdwg_raw_mesh_add_point(pdwg_raw_mesh *raw, int64_t label, const double x[3]);

/* An element is the entries pushed since the last one of its dimension was closed. */
static inline pdwg_status pdwg_raw_mesh_push(pdwg_raw_mesh *raw, int dimension, int64_t entry)
{
    return PDWG_APPEND(raw->elements[dimension].entries, (pdwg_index)entry);
}
pdwg_status pdwg_raw_mesh_close(pdwg_raw_mesh *raw, int dimension, int64_t label, int tag);

/* Notes that the last `count` of the raw mesh's nodes are those of the element that is still open.
 */
pdwg_status pdwg_raw_mesh_note_nodes(pdwg_raw_mesh *raw, int dimension, int count, bool complete);

/* Adds the latest element of a dimension again, with another tag. */
pdwg_status pdwg_raw_mesh_repeat(pdwg_raw_mesh *raw, int dimension, int tag);

/* Reads an untagged polygon of `size` point numbers, which start from `first_point`. */
pdwg_status pdwg_raw_mesh_scan_polygon(pdwg_raw_mesh *raw, pdwg_scanner *in, int64_t size,
                                       int first_point, int64_t label);

pdwg_status pdwg_raw_mesh_add_name(pdwg_raw_mesh *raw, int dimension, int tag, pdwg_word name);

/* Uses the raw mesh up; it must still be freed. */
pdwg_status pdwg_raw_mesh_build(pdwg_raw_mesh *raw, pdwg_mesh **mesh);
void pdwg_raw_mesh_free(pdwg_raw_mesh *raw);

/* The last steps of the building, in links.c and high_order.c. */
pdwg_status pdwg_raw_mesh_join(const pdwg_raw_mesh *raw, pdwg_mesh *mesh);
pdwg_status pdwg_raw_mesh_curve(const pdwg_raw_mesh *raw, pdwg_mesh *mesh);

#endif
