/* The inside of a space: its numbering, and the polynomials of each cell and face. */
#ifndef PDWG_SPACE_SPACE_H
#define PDWG_SPACE_SPACE_H

#include "element/cell.h"
#include "element/lagrange.h"
#include "mesh/curved.h"

#include <pdwg/space.h>

#include <pthread.h>

/* Cells and faces are sampled and given polynomials by the same code. */
typedef enum {
    PDWG_CELLS,
    PDWG_FACES
} pdwg_entity;

/* A face uses only the basis among the tables. */
typedef struct {
    pdwg_affine_map map;
    pdwg_tables tables;
} pdwg_basis_tables;

struct pdwg_space {
    atomic_int references;
    const pdwg_mesh *mesh;
    pdwg_element element;
    int quadrature; /* the degree asked for, or 0 */

    pthread_mutex_t lock; /* guards the building of all that follows */
    atomic_bool ready;
    pdwg_arena arena;
    int max_sides, max_tiles[2];

    /* Coefficients of v0 come first, then side_size of them for each face. */
    pdwg_index dof_count, first_face_dof, multiplier_count;
    pdwg_index boundary_face_count;
    pdwg_index *side_face;  /* as mesh->cell_face; in a simplex, side i faces sorted vertex i */
    pdwg_index *face_slot;  /* which block of those a face has; NULL unless twins share one */
    pdwg_index *cell_index; /* see pdwg_cell_indices */
    pdwg_node *nodes;       /* of a C0 element */

    _Atomic(struct pdwg_true_points *) *true_points; /* of each face, on a curved mesh */

    pdwg_tables simplex[2]; /* by pdwg_entity */
    pdwg_basis_tables *
        *polytopes[2]; /* NULL for each simplex, and NULL itself if all are simplices */
};

/* Fixes the element and builds the numbering and tables, once. */
pdwg_status pdwg_space_prepare(const pdwg_space *space);
pdwg_status pdwg_number_dofs(pdwg_space *space);
pdwg_status pdwg_build_basis_tables(pdwg_space *space);

/* Checks a cell that the caller named, and prepares the space. */
pdwg_status pdwg_check_cell(const pdwg_space *space, pdwg_index cell);

/* The quadrature degrees for the equation's terms, and for projections and errors. */
int pdwg_term_quadrature(const pdwg_space *space);
int pdwg_fine_quadrature(const pdwg_space *space);

/* The number of each dof in a cell's local vector. */
static inline pdwg_index *pdwg_cell_indices(const pdwg_space *space, pdwg_index cell)
{
    return space->cell_index + (int64_t)cell * space->element.cell_size +
           (int64_t)space->mesh->cell_face_start[cell] * space->element.side_size;
}

static inline const pdwg_index *pdwg_cell_sides(const pdwg_space *space, pdwg_index cell)
{
    return space->side_face + space->mesh->cell_face_start[cell];
}

static inline int pdwg_side_of(const pdwg_space *space, pdwg_index cell, pdwg_index face)
{
    int side = 0;
    while (pdwg_cell_sides(space, cell)[side] != face)
        side++;
    return side;
}

static inline pdwg_index pdwg_first_cell(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->face_cell[2 * (int64_t)face];
}

static inline pdwg_index pdwg_face_dofs(const pdwg_space *space, pdwg_index face)
{
    pdwg_index slot = space->face_slot ? space->face_slot[face] : face;
    return space->first_face_dof + slot * space->element.side_size;
}

/* The normal along which a face keeps un. Periodic twins share that of the one that leads. */
static inline const double *pdwg_shared_normal(const pdwg_mesh *mesh, pdwg_index face)
{
    return pdwg_face_normal(mesh, pdwg_leading_face(mesh, face));
}

/* 1 if that normal points out of the cell, and otherwise -1. */
static inline double pdwg_shared_sign(const pdwg_mesh *mesh, pdwg_index cell, pdwg_index face)
{
    return pdwg_first_cell(mesh, face) == cell && !pdwg_face_follows(mesh, face) ? 1 : -1;
}

/* Whether a dof is 1, rather than 0, in the function that is 1 everywhere. */
static inline bool pdwg_carries_constant(const pdwg_space *space, pdwg_index dof)
{
    const pdwg_element *e = &space->element;
    if (dof < space->first_face_dof)
        return e->continuous || dof % e->cell_size == 0;
    return !e->continuous && (dof - space->first_face_dof) % e->side_size == 0;
}

static inline int pdwg_entity_dimension(const pdwg_space *space, pdwg_entity entity)
{
    return space->element.dimension - (entity == PDWG_FACES);
}

static inline pdwg_index pdwg_entity_count(const pdwg_mesh *mesh, pdwg_entity entity)
{
    return entity == PDWG_CELLS ? mesh->cell_count : mesh->face_count;
}

/* Writes a simplex's vertices by ascending pdwg_vertex_rank and returns their number; 0 if it is no
 * simplex. In that order all simplices see a shared face or edge the same way round. */
int pdwg_sorted_vertices(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index,
                         pdwg_index *vertices);

/* The simplex with its vertices in that order. False if it is no simplex. */
bool pdwg_sorted_simplex(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index,
                         pdwg_tile *simplex);

int pdwg_tile_count(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index);

/* Places a rule on each tile, as pdwg_place_rule does, and returns the number of points. The
 * weights, unless NULL, add up to 1. */
int pdwg_sample(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index, const pdwg_rule *rule,
                const pdwg_affine_map *map, int axes, double *points, double *weights);

/* As pdwg_true_boundary, for the points x of a quadrature rule on a curved face. The result for the
 * first rule that a face is asked about is kept, and known by its number of points. */
pdwg_status pdwg_true_points(const pdwg_space *space, pdwg_index face, int count, const double *x,
                             double *y, double *normals);
void pdwg_forget_true_points(pdwg_space *space);

/* The map and the tables of a cell or face. */
const pdwg_tables *pdwg_basis_tables_of(const pdwg_space *space, pdwg_entity entity,
                                        pdwg_index index, pdwg_affine_map *map);

/* Sets marks[i] to 1 for each dof of ub on a boundary face. */
void pdwg_mark_face_values(const pdwg_space *space, pdwg_index face, unsigned char *marks);

/* Sets fixed[i] to whether dof i is one of those, on any boundary face. */
void pdwg_mark_fixed(const pdwg_space *space, unsigned char *fixed);

#endif
