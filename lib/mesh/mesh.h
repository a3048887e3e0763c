/* The inside of a mesh. Item i of a list `x` runs from x[x_start[i]] up to x[x_start[i + 1]]. */
#ifndef PDWG_MESH_MESH_H
#define PDWG_MESH_MESH_H

#include "base/memory.h"

#include <pdwg/mesh.h>

typedef struct {
    int tag;
    const char *text;
} pdwg_name;

typedef struct {
    int count;
    const pdwg_name *items;
} pdwg_name_list;

/* The named solids list their vertices in the order that pdwg_mesh_create documents. */
typedef enum {
    PDWG_SHAPE_SIMPLEX = 0,
    PDWG_SHAPE_POLYTOPE, /* any other polygon, or a polyhedron known only by its faces */
    PDWG_SHAPE_PYRAMID,
    PDWG_SHAPE_PRISM,
    PDWG_SHAPE_HEXAHEDRON
} pdwg_shape;

struct pdwg_mesh {
    atomic_int references; /* pdwg_retain takes one, and pdwg_mesh_destroy gives it back */
    pdwg_arena arena;      /* holds the arrays whose length is known beforehand */
    int dimension;
    bool simplicial; /* every cell is a triangle or a tetrahedron */
    pdwg_index vertex_count, face_count, cell_count;
    double measure, boundary_measure;
    double periodic_measure; /* the part of the boundary's that has twins */
    double diameter;         /* of the bounding box of the vertices that cells use */
    double *vertex;          /* vertex_count x dimension; some may belong to no cell */

    /* In 2D both lists run anticlockwise, and face i joins vertices i and i + 1. */
    pdwg_index *cell_vertex_start, *cell_vertex;
    pdwg_index *cell_face_start, *cell_face;
    double *cell_measure, *cell_diameter;
    double *cell_centroid; /* cell_count x dimension */
    int *region;
    unsigned char *cell_shape; /* see pdwg_cell_shape; NULL if simplicial */

    /* Faces are flat, and their vertices turn about the normal by the right-hand rule. */
    pdwg_index *face_vertex_start, *face_vertex;
    pdwg_index *face_cell; /* face_count x 2; the second is -1 on the boundary */
    double *face_measure;
    double *face_normal; /* face_count x dimension, out of the first cell */
    int *boundary;

    pdwg_name_list region_names, boundary_names;

    /* The vertices from first_centre on were added at the centres of warped quadrilaterals, and
     * follow the corners in a cell's list. centre_corner is NULL if diagonals split such faces. */
    pdwg_index first_centre, *centre_corner;

    /* Periodic sides, or all NULL; read them through mesh/periodic.h. */
    pdwg_index *twin, *vertex_root, *vertex_rank;

    /* The true boundary; read it through mesh/curved.h. */
    int surface_count;
    const struct pdwg_surface *surfaces;
    int *face_surface; /* of each face, or -1; NULL if the mesh has no surfaces */
    double widest_gap; /* between a face and its surface */

    /* Read these through pdwg_cell_tile and pdwg_face_tile. A simplex stores no tile, and a corner
     * i < 0 of a cell's tile is the extra point ~i. */
    pdwg_index *cell_tile_start, *cell_tile, *face_tile;
    double *extra_point;

    _Atomic(struct pdwg_tree *) cell_tree; /* built by the first pdwg_mesh_locate */

    /* A refined mesh knows its parent by a number that no other mesh of the process has. */
    uint64_t serial, parent_serial;
    pdwg_index *parent;                      /* of each cell; NULL unless refined */
    struct pdwg_labelled_simplex *bisection; /* of each cell; NULL unless bisected */
};

/* Fails if a space uses the mesh. `what` completes "set ... before that". */
pdwg_status pdwg_mesh_check_unused(const pdwg_mesh *mesh, const char *what);

/* Lets a setter allocate in the mesh's arena, even if an earlier one ran out of memory. */
static inline void pdwg_mesh_reopen(pdwg_mesh *mesh)
{
    mesh->arena.failed = false;
}

/* 3, or 3 ("inlet"), for a message: pdwg_boundary_text(mesh, tag).text */
typedef struct {
    char text[80];
} pdwg_tag_string;
pdwg_tag_string pdwg_named_tag(pdwg_name_list names, int tag);

static inline pdwg_tag_string pdwg_boundary_text(const pdwg_mesh *mesh, int tag)
{
    return pdwg_named_tag(mesh->boundary_names, tag);
}

/* A simplex, of positive measure, within a cell or face. Unused entries of `corner` are 0. */
typedef struct {
    double corner[4][3];
    double measure;
} pdwg_tile;

/* Tiles cover their cell or face without overlap, convex or not, so quadrature on them has positive
 * weights and points strictly inside. A simplex is its own single tile. */
int pdwg_cell_tile_count(const pdwg_mesh *mesh, pdwg_index cell);
int pdwg_face_tile_count(const pdwg_mesh *mesh, pdwg_index face);
void pdwg_cell_tile(const pdwg_mesh *mesh, pdwg_index cell, int index, pdwg_tile *tile);
void pdwg_face_tile(const pdwg_mesh *mesh, pdwg_index face, int index, pdwg_tile *tile);

/* Whether x lies in the cell, or within round-off of it. True wherever pdwg_mesh_locate says so. */
bool pdwg_cell_contains(const pdwg_mesh *mesh, pdwg_index cell, const double *x);

/* The side of a square or cube, and the diameter of a disc or ball. Periodic sides do not confine a
 * domain, so they do not count. */
static inline double pdwg_mesh_width(const pdwg_mesh *mesh)
{
    double wall = mesh->boundary_measure - mesh->periodic_measure;
    double volume = 2 * mesh->dimension * mesh->measure;
    return volume < wall * mesh->diameter ? volume / wall : mesh->diameter;
}

static inline const double *pdwg_vertex_at(const pdwg_mesh *mesh, pdwg_index vertex)
{
    return mesh->vertex + (int64_t)mesh->dimension * vertex;
}

static inline int pdwg_cell_face_count(const pdwg_mesh *mesh, pdwg_index cell)
{
    return mesh->cell_face_start[cell + 1] - mesh->cell_face_start[cell];
}

static inline int pdwg_cell_vertex_count(const pdwg_mesh *mesh, pdwg_index cell)
{
    return mesh->cell_vertex_start[cell + 1] - mesh->cell_vertex_start[cell];
}

static inline int pdwg_face_vertex_count(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->face_vertex_start[face + 1] - mesh->face_vertex_start[face];
}

static inline bool pdwg_cell_is_simplex(const pdwg_mesh *mesh, pdwg_index cell)
{
    return pdwg_cell_vertex_count(mesh, cell) == mesh->dimension + 1;
}

static inline pdwg_shape pdwg_cell_shape(const pdwg_mesh *mesh, pdwg_index cell)
{
    return mesh->cell_shape ? (pdwg_shape)mesh->cell_shape[cell] : PDWG_SHAPE_SIMPLEX;
}

/* The four corners of the quadrilateral that has this centre. */
static inline pdwg_index *pdwg_centre_corners(const pdwg_mesh *mesh, pdwg_index centre)
{
    return mesh->centre_corner + 4 * (int64_t)(centre - mesh->first_centre);
}

/* The number of a cell's vertices that are not such centres. */
static inline int pdwg_cell_corner_count(const pdwg_mesh *mesh, pdwg_index cell)
{
    int count = pdwg_cell_vertex_count(mesh, cell);
    while (mesh->cell_vertex[mesh->cell_vertex_start[cell] + count - 1] >= mesh->first_centre)
        count--;
    return count;
}

static inline bool pdwg_face_on_boundary(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->face_cell[2 * (int64_t)face + 1] < 0;
}

/* The cell across `face` from `cell`, or -1. */
static inline pdwg_index pdwg_neighbour(const pdwg_mesh *mesh, pdwg_index cell, pdwg_index face)
{
    const pdwg_index *sides = mesh->face_cell + 2 * (int64_t)face;
    return sides[0] == cell ? sides[1] : sides[0];
}

#endif
