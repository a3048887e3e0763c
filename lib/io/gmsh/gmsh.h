/* What the two layouts of Gmsh's MSH format share. */
#ifndef PDWG_IO_GMSH_GMSH_H
#define PDWG_IO_GMSH_GMSH_H

#include "io/raw_mesh.h"

/* Bytes of an `int` in a binary file. */
enum {
    PDWG_GMSH_INT = 4
};

/* Which partitions own the cells met so far. */
typedef struct {
    int latest; /* 0 for none */
    bool whole; /* they are several, or there are no others */
} pdwg_gmsh_owners;

static inline void pdwg_gmsh_note_owner(pdwg_gmsh_owners *owners, int owner)
{
    owners->whole |= owners->latest && owners->latest != owner;
    owners->latest = owner;
}

/* The first two different tags of a list, or 0. */
typedef struct {
    int first, second;
} pdwg_gmsh_groups;

typedef struct {
    pdwg_scanner *in;
    pdwg_raw_mesh *raw;
    int version;         /* 2 or 4 */
    int wide;            /* bytes of a count, or of a node's or element's tag, in a binary file */
    pdwg_table nodes;    /* numbers the tags as the raw mesh does its points */
    pdwg_table entities; /* numbers each dimension and tag as `groups` does */
    PDWG_LIST(pdwg_gmsh_groups) groups; /* of each entity */
    bool has_elements;
    bool has_names;
    bool has_groups; /* some element is in one */
    pdwg_gmsh_owners owners;
} pdwg_gmsh;

typedef struct {
    int dimension, corners, nodes;
    bool complete; /* or else it has nodes only on its edges */
} pdwg_gmsh_type;

/* These read text or bytes, whichever the file holds. */
pdwg_status pdwg_gmsh_integer(pdwg_gmsh *file, int width, const char *what, int64_t low,
                              int64_t high, int64_t *value);
pdwg_status pdwg_gmsh_int(pdwg_gmsh *file, const char *what, int *value);
pdwg_status pdwg_gmsh_label(pdwg_gmsh *file, const char *what, int64_t *label);
pdwg_status pdwg_gmsh_count(pdwg_gmsh *file, const char *things, int64_t *count);
pdwg_status pdwg_gmsh_skip_reals(pdwg_gmsh *file, int count);
pdwg_status pdwg_gmsh_read_type(pdwg_gmsh *file, pdwg_gmsh_type *type);

/* Read a node's coordinates, or an element's nodes, into the raw mesh. */
pdwg_status pdwg_gmsh_read_node(pdwg_gmsh *file, int64_t label);
pdwg_status pdwg_gmsh_read_element(pdwg_gmsh *file, pdwg_gmsh_type type, int64_t label, int tag);

/* The sections, each from the line after its heading. */
typedef pdwg_status pdwg_gmsh_section(pdwg_gmsh *file);
pdwg_gmsh_section pdwg_gmsh_periodic;
pdwg_gmsh_section pdwg_gmsh2_nodes, pdwg_gmsh2_parametric_nodes, pdwg_gmsh2_elements;
pdwg_gmsh_section pdwg_gmsh4_entities, pdwg_gmsh4_partitioned_entities, pdwg_gmsh4_nodes,
    pdwg_gmsh4_elements;

#endif
