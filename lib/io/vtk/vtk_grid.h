/* VTK's unstructured grid, which its legacy and XML formats both hold. */
#ifndef PDWG_IO_VTK_VTK_GRID_H
#define PDWG_IO_VTK_VTK_GRID_H

#include "io/raw_mesh.h"

enum {
    PDWG_VTK_POLY_VERTEX = 2,
    PDWG_VTK_LINE = 3,
    PDWG_VTK_POLY_LINE = 4,
    PDWG_VTK_TRIANGLE = 5,
    PDWG_VTK_TRIANGLE_STRIP = 6,
    PDWG_VTK_POLYGON = 7,
    PDWG_VTK_QUAD = 9,
    PDWG_VTK_TETRA = 10,
    PDWG_VTK_HEXAHEDRON = 12,
    PDWG_VTK_WEDGE = 13,
    PDWG_VTK_PYRAMID = 14,
    PDWG_VTK_POLYHEDRON = 42
};

/* Offsets give where each item ends. */
typedef enum {
    PDWG_VTK_UNWANTED = -1,
    PDWG_VTK_CONNECTIVITY,
    PDWG_VTK_OFFSETS,
    PDWG_VTK_TYPES,
    /* Polyhedra in XML up to VTK 9.3: for each, the list that pdwg_mesh_create takes. A legacy file
     * has that list in the connectivity. */
    PDWG_VTK_FACE_STREAMS,
    PDWG_VTK_FACE_STREAM_OFFSETS,
    /* Polyhedra from VTK 9.4: the points of each face, and the faces of each cell. */
    PDWG_VTK_FACE_POINTS,
    PDWG_VTK_FACE_OFFSETS,
    PDWG_VTK_CELL_FACES,
    PDWG_VTK_CELL_FACE_OFFSETS,
    PDWG_VTK_POINTS,
    PDWG_VTK_TAGS,
    PDWG_VTK_BOUNDARY_TAGS,
    PDWG_VTK_ROLE_COUNT
} pdwg_vtk_role;

/* Those before PDWG_VTK_POINTS are the arrays' names in XML. */
extern const char *const pdwg_vtk_role_names[PDWG_VTK_ROLE_COUNT];

/* In the field data, an array named one of these and then a tag's name holds that tag. */
#define PDWG_VTK_REGION_PREFIX "region:"
#define PDWG_VTK_BOUNDARY_PREFIX "boundary:"

/* The remedy for every other kind of VTK data set. */
#define PDWG_VTK_CONVERT                                                                           \
    "only unstructured grids are; in ParaView, apply Append Datasets and save the result as .vtu"

typedef struct {
    int64_t point_count, cell_count;
    int components; /* of a point: 2 or 3 */
    bool legacy;
    pdwg_numbers arrays[PDWG_VTK_ROLE_COUNT];
} pdwg_vtk_grid;

/* Checks the grid and adds it to the raw mesh as one piece. `first_cell` labels its first cell. */
pdwg_status pdwg_vtk_add_grid(pdwg_vtk_grid *grid, int64_t first_cell, pdwg_raw_mesh *raw);
void pdwg_vtk_grid_free(pdwg_vtk_grid *grid);

/* Picks the arrays of tags from the cell data. Start from {.wanted = the caller's name or NULL}. */
typedef struct {
    const char *wanted;
    int merit[2];   /* of the best arrays so far, for cells and for the boundary */
    char seen[400]; /* the names on offer, for a message */
} pdwg_vtk_tag_choice;

/* The role that this array takes over from any earlier one, or PDWG_VTK_UNWANTED. */
pdwg_vtk_role pdwg_vtk_offer_tags(pdwg_vtk_tag_choice *choice, pdwg_word name, int64_t components);
/* Fails if the wanted array has not been on offer. */
pdwg_status pdwg_vtk_check_choice(const pdwg_vtk_tag_choice *choice);
/* Leaves each array of tags empty, or with one `int` for each cell. */
pdwg_status pdwg_vtk_check_tags(pdwg_vtk_grid *grid, int64_t first_cell, const char *wanted);

#endif
