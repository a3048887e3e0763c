/* Spaces of weak functions v = {v0, vb, vg} and their multipliers. */
#ifndef PDWG_SPACE_H
#define PDWG_SPACE_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

#define PDWG_MIN_DEGREE 2
#define PDWG_MAX_DEGREE 8
#define PDWG_MAX_QUADRATURE 40

typedef enum pdwg_continuity {
    PDWG_CONTINUITY_C0 = 0,           /* v0 is continuous and vb is its trace; simplices only */
    PDWG_CONTINUITY_DISCONTINUOUS = 1 /* any cells */
} pdwg_continuity;

typedef enum pdwg_gradient {
    PDWG_GRADIENT_FULL = 0,  /* the paper's: vg is a vector on each face */
    PDWG_GRADIENT_NORMAL = 1 /* vg = vn n + the tangential gradient of vb: faster, but unproven */
} pdwg_gradient;

typedef enum pdwg_stabiliser {
    PDWG_STABILISER_INTEGRAL = 0,
    PDWG_STABILISER_NODAL = 1 /* of the paper's tables; C0 triangles, degree 2, full gradient */
} pdwg_stabiliser;

/* Creates the space with v0 and vb of the given degree k, and vg of degree k - 1. */
PDWG_API pdwg_status pdwg_space_create(const pdwg_mesh *mesh, int degree, pdwg_space **space);
PDWG_API void pdwg_space_destroy(pdwg_space *space);

/* The element is fixed by the first solver or function on the space, or the first query of its
 * numbering or local matrices. That call gives PDWG_ERROR_UNSUPPORTED if the stabiliser does not
 * suit the rest. Once the element is fixed the setters give PDWG_ERROR_STATE. */

/* Default: C0 where the mesh allows it. */
PDWG_API pdwg_status pdwg_space_set_continuity(pdwg_space *space, pdwg_continuity continuity);
/* Default: full. */
PDWG_API pdwg_status pdwg_space_set_gradient(pdwg_space *space, pdwg_gradient gradient);
/* Default: integral. */
PDWG_API pdwg_status pdwg_space_set_stabiliser(pdwg_space *space, pdwg_stabiliser stabiliser);
/* k - 1, the default, or k - 2. */
PDWG_API pdwg_status pdwg_space_set_multiplier_degree(pdwg_space *space, int degree);
/* Integrates data and errors exactly up to `degree`, from 2k - 2 to PDWG_MAX_QUADRATURE.
 * Default: 2k + 1 for the equation's terms and 2k + 4 for the rest. */
PDWG_API pdwg_status pdwg_space_set_quadrature(pdwg_space *space, int degree);

/* The mesh, which lives at least as long as the space. */
PDWG_API const pdwg_mesh *pdwg_space_mesh(const pdwg_space *space);

typedef struct pdwg_space_info {
    size_t size; /* set by the caller to sizeof(pdwg_space_info) */
    int degree;
    int multiplier_degree;
    pdwg_continuity continuity;
    pdwg_gradient gradient;
    pdwg_stabiliser stabiliser;
    int multipliers_per_cell;
    pdwg_index coefficient_count; /* of a weak function, boundary values included */
    pdwg_index multiplier_count;
} pdwg_space_info;

/* Describes the space, and so fixes its element. */
PDWG_API pdwg_status pdwg_space_get_info(const pdwg_space *space, pdwg_space_info *info);

PDWG_END_DECLARATIONS

#endif
