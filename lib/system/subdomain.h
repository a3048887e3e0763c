/* A subdomain is a bounded group of neighbouring cells, and the unit of work for threads and ranks.
 *
 * Its vector lists the inner unknowns in order of elimination, its copy of the interface unknowns
 * that it shares with other subdomains, the fixed boundary values, and each cell's multipliers. In
 * a solution all copies of an interface unknown are equal; in a residual they add up. */
#ifndef PDWG_SYSTEM_SUBDOMAIN_H
#define PDWG_SYSTEM_SUBDOMAIN_H

#include "space/space.h"
#include "system/boundary.h"
#include "system/dissection.h"

/* One step of the elimination: the unknowns that lie within a branch of the dissection. */
typedef struct {
    int left; /* as in pdwg_branch */
    int first_cell, end_cell;
    int first_pivot, pivots; /* in the subdomain's vector */
    int others;              /* later unknowns that they couple to */
    int64_t first_other;     /* in subdomain->others */
    int64_t first_entry;     /* in subdomain->factor */
} pdwg_front;

/* The sizes of a cell's terms, and the number by which its rows of B and F were multiplied. */
typedef struct {
    double a, b, c, f;
    double typical_a; /* |a|^2 / tr a, of the mean of a */
    double row_scale;
    double softness; /* the compliance of the rows before that */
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
    bool repeats;      /* a cell may have one place twice, on a periodic mesh */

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

    int front_count;
    pdwg_front *fronts;
    pdwg_index *others;
    int64_t factor_size, stack_size;
    double flops;

    double *trace, *weights; /* for each cell, as in element/cell.h */
    double *moments[2];      /* two versions of B, each followed by D: now and as last factored */
    pdwg_cell_sizes *sizes;
    void *factor;
} pdwg_subdomain;

/* What a subdomain keeps for one cell. */
typedef struct {
    int sides, size, rows;
    const pdwg_index *index;
    double *trace, *weights;
    double *moments, *compliance; /* size x rows, and rows */
    int multipliers;              /* their place in the vector */
} pdwg_subdomain_cell;

/* The length of the local vectors of the cells before this one. */
static inline ptrdiff_t pdwg_subdomain_entries(const pdwg_subdomain *subdomain, int cell)
{
    return (ptrdiff_t)cell * subdomain->element->cell_size +
           (ptrdiff_t)subdomain->first_side[cell] * subdomain->element->side_size;
}

static inline pdwg_subdomain_cell pdwg_cell_of(const pdwg_subdomain *subdomain, int cell,
                                               int version)
{
    const pdwg_element *e = subdomain->element;
    ptrdiff_t first_side = subdomain->first_side[cell];
    ptrdiff_t first_entry = pdwg_subdomain_entries(subdomain, cell);
    int sides = subdomain->first_side[cell + 1] - subdomain->first_side[cell];
    return (pdwg_subdomain_cell){
        .sides = sides,
        .size = pdwg_local_size(e, sides),
        .rows = subdomain->first_row[cell + 1] - subdomain->first_row[cell],
        .index = subdomain->index + first_entry,
        .trace = subdomain->trace + first_side * e->side_size * e->cell_size,
        .weights = subdomain->weights + first_side * e->weight_size,
        .moments = subdomain->moments[version] + subdomain->first_moment[cell],
        .compliance = subdomain->moments[version] + subdomain->first_moment[subdomain->cell_count] +
                      subdomain->first_row[cell],
        .multipliers = subdomain->dof_count + subdomain->first_row[cell]};
}

/* The numbers in one version of B and D. */
static inline int64_t pdwg_version_size(const pdwg_subdomain *subdomain)
{
    return subdomain->first_moment[subdomain->cell_count] +
           subdomain->first_row[subdomain->cell_count];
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

/* Room for a matrix of some order, aligned and with padded rows, in either precision. */
static inline int64_t pdwg_front_storage(int order)
{
    return (order + 1) * (int64_t)(order + 8);
}

/* The role of a dof: its number in the backend, or one of these. */
enum {
    PDWG_ROLE_INNER = -1,
    PDWG_ROLE_FIXED = -2
};

/* Dissects a part, numbers its unknowns and plans their elimination. `places` is scratch with a
 * zero for each dof of the space, and is left so after a success. */
pdwg_status pdwg_subdomain_build(pdwg_subdomain *subdomain, const pdwg_space *space,
                                 const pdwg_graph *graph, pdwg_part part, const pdwg_index *role,
                                 pdwg_index *places);

/* Gives each cell its rows, and so completes the vector. `slots` has that of each face, or -1. */
pdwg_status pdwg_subdomain_add_rows(pdwg_subdomain *subdomain, const pdwg_space *space,
                                    const pdwg_boundary *boundary, const pdwg_index *slots);

/* Lists the unknowns that each front couples to, and sizes the factor. */
pdwg_status pdwg_subdomain_plan(pdwg_subdomain *subdomain);

void pdwg_subdomain_free(pdwg_subdomain *subdomain);

#endif
