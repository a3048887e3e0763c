/* What the system does on each boundary face. Nothing else decides that. */
#ifndef PDWG_SYSTEM_BOUNDARY_H
#define PDWG_SYSTEM_BOUNDARY_H

#include "equation/coefficients.h"
#include "parallel/communicator.h"

typedef enum {
    PDWG_FACE_FIXED,   /* ub = g */
    PDWG_FACE_HELD,    /* springs pull ub to g: beside a thin layer, or on a curved boundary */
    PDWG_FACE_OBLIQUE, /* rows of B impose beta.grad u + sigma u = g */
    PDWG_FACE_OPEN     /* no condition */
} pdwg_face_kind;

/* What the equation's terms say of the solution beside a face. All members are doubles, so that
 * ranks can add up arrays in which each fills only its own. */
typedef struct {
    double width;      /* of a boundary layer, if the face's cell is too thick to resolve it */
    double compliance; /* of the springs that this calls for; 0 if there is no such layer */
    double unposed;    /* 1 if the face is open, but the equation needs a condition there */
} pdwg_layer;

/* A *slot* is a place in the list of boundary faces. */
typedef struct {
    pdwg_arena arena;
    pdwg_index count;
    pdwg_index *faces; /* by ascending tag */
    unsigned char *kind;
    pdwg_layer *layers;
    pdwg_index *first_row; /* among the rows of all faces; one more at the end */
    bool floating;         /* no face has boundary values */
    bool has_layers;       /* some are too thin for their cells */
} pdwg_boundary;

/* Each step below takes the result of the one before. Free `arena` even after a failure. */

/* Lists the faces, and gives each the kind that its condition and shape call for. */
pdwg_status pdwg_boundary_create(pdwg_boundary *boundary, const pdwg_space *space,
                                 const pdwg_conditions *conditions);

/* Fills `layers` from the terms in the cells at the boundary. Collective. */
pdwg_status pdwg_find_layers(pdwg_boundary *boundary, const pdwg_space *space,
                             const pdwg_comm *comm, const pdwg_coefficients *coefficients,
                             const pdwg_function *about);

/* Puts springs where there are layers, and numbers the rows. */
void pdwg_boundary_finish(pdwg_boundary *boundary, const pdwg_element *e);

static inline bool pdwg_has_values(const pdwg_boundary *boundary, pdwg_index slot)
{
    return boundary->kind[slot] == PDWG_FACE_FIXED || boundary->kind[slot] == PDWG_FACE_HELD;
}

static inline int pdwg_face_row_count(const pdwg_boundary *boundary, pdwg_index slot)
{
    return boundary->first_row[slot + 1] - boundary->first_row[slot];
}

/* Whether the two give a system the same unknowns and rows. */
bool pdwg_same_kinds(const pdwg_boundary *a, const pdwg_boundary *b);

/* Whether each face has the kind of condition that it had when the boundary was created. */
bool pdwg_boundary_fits(const pdwg_boundary *boundary, const pdwg_mesh *mesh,
                        const pdwg_conditions *conditions);

/* Sets fixed[i] to whether degree of freedom i is fixed. */
void pdwg_boundary_mark_fixed(const pdwg_boundary *boundary, const pdwg_space *space,
                              unsigned char *fixed);

/* Writes g to the fixed degrees of freedom. */
pdwg_status pdwg_boundary_values(const pdwg_boundary *boundary, const pdwg_space *space,
                                 const pdwg_coefficients *coefficients, double *dofs);

/* How far the cell of a boundary face reaches from the face's plane. */
double pdwg_thickness_at(const pdwg_mesh *mesh, pdwg_index face);

#endif
