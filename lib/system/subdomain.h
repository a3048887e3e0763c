/* A subdomain is a bounded group of neighbouring cells, and the unit of work for threads and ranks.
 *
 * Its vector lists the inner unknowns, its copy of the interface unknowns
 * that it shares with other subdomains, the fixed boundary values, and each cell's multipliers. In
 * a solution all copies of an interface unknown are equal; in a residual they add up. */
#ifndef PDWG_SYSTEM_SUBDOMAIN_H
#define PDWG_SYSTEM_SUBDOMAIN_H

#include "element/simplex.h"
#include "space/space.h"
#include "system/boundary.h"
#include "system/dissection.h"

/* The sizes of a cell's terms, and the number by which its rows of B and F were multiplied. */
typedef struct {
    double a, b, c, f;
    double typical_a; /* |a|^2 / tr a, of the mean of a */
    double row_scale;
    double softness;  /* the compliance of the rows before that */
    int first_weight; /* of its points in subdomain->point_weights; -1 if it has none */
} pdwg_cell_sizes;

/* A boundary face that has rows of B. */
typedef struct {
    pdwg_index slot;
    int cell, row; /* in the subdomain, and its first among that cell's rows */
    double scale;  /* by which its condition was multiplied */
    double height; /* of the layer that makes up for a misfit of 1 in that condition */
    bool absorbs;  /* sigma is not 0 all over it */
} pdwg_row_face;

typedef struct {
    pdwg_arena arena;
    const pdwg_element *element;
    int cell_count;
    pdwg_index *cells;
    int *first_side;   /* of each cell, counted over the subdomain; one more at the end */
    pdwg_index *index; /* each cell's places in the vector */

    /* A cell's rows of B are the equation's, then those of its boundary faces, and on one cell of
     * a floating system a last one that can pin u. */
    int *first_row;        /* of each cell, counted over the subdomain; one more at the end */
    int64_t *first_moment; /* likewise */
    int row_face_count;
    pdwg_row_face *row_faces; /* by ascending slot */
    int pinned_cell;          /* or -1 */

    int inner_count, free_count, dof_count, size; /* where the vector's four parts end */
    int64_t offset;                               /* of the vector among those of this rank */
    pdwg_index *dofs;  /* the space's number for each of the first three parts */
    pdwg_index *schur; /* the backend's number for each interface unknown, ascending */

    /* Read these through system/cell.h. B and D have two versions: now, and as last factored. */
    const pdwg_simplex_tables *simplex;
    double *geometry, *weights;
    double *moments[2], *compliance[2]; /* the compliances are followed by the cells' tensors */
    pdwg_cell_sizes *sizes;
    double *point_weights; /* of pdwg_equilibration, which a new f needs too */
    int64_t weight_count, weight_capacity;
} pdwg_subdomain;

/* The length of the local vectors of the cells before this one. */
static inline ptrdiff_t pdwg_subdomain_entries(const pdwg_subdomain *subdomain, int cell)
{
    return (ptrdiff_t)cell * subdomain->element->cell_size +
           (ptrdiff_t)subdomain->first_side[cell] * subdomain->element->side_size;
}

/* The numbers in one version of the compliances and tensors. */
static inline int64_t pdwg_compliance_size(const pdwg_subdomain *subdomain)
{
    return subdomain->first_row[subdomain->cell_count] +
           (int64_t)subdomain->cell_count * subdomain->element->tensor_size;
}

/* The place of a face's multipliers in the vector. */
static inline int pdwg_face_multipliers(const pdwg_subdomain *subdomain, const pdwg_row_face *face)
{
    return subdomain->dof_count + subdomain->first_row[face->cell] + face->row;
}

static inline int pdwg_interface_count(const pdwg_subdomain *subdomain)
{
    return subdomain->free_count - subdomain->inner_count;
}

/* The role of a dof: its number in the backend, or one of these. */
enum {
    PDWG_ROLE_INNER = -1,
    PDWG_ROLE_FIXED = -2
};

/* Numbers the unknowns of some cells. `places` is scratch with a zero for each dof of the space,
 * and is left so after a success. */
pdwg_status pdwg_subdomain_build(pdwg_subdomain *subdomain, const pdwg_space *space, pdwg_part part,
                                 const pdwg_index *role, pdwg_index *places);

/* Gives each cell its rows, and so completes the vector. `slots` has that of each face, or -1. */
pdwg_status pdwg_subdomain_add_rows(pdwg_subdomain *subdomain, const pdwg_space *space,
                                    const pdwg_boundary *boundary, const pdwg_index *slots);

void pdwg_subdomain_free(pdwg_subdomain *subdomain);

#endif
