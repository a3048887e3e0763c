/* The boundary conditions that the user has set, by tag. */
#ifndef PDWG_EQUATION_CONDITIONS_H
#define PDWG_EQUATION_CONDITIONS_H

#include "mesh/mesh.h"

#include <pdwg/coefficients.h>

typedef enum {
    PDWG_DIRICHLET,
    PDWG_OPEN,
    PDWG_OBLIQUE
} pdwg_condition_kind;

typedef struct pdwg_condition {
    int tag;
    pdwg_condition_kind kind;

    /* The rest is for an oblique condition. The terms arrive as the normal, 0 and 0. A nonlinear
     * condition leaves in them its linearisation about the value and gradient in `points`. */
    pdwg_status (*evaluate)(const struct pdwg_condition *condition, const pdwg_points *points,
                            const pdwg_oblique_terms *terms);
    bool nonlinear;
    bool varies; /* beta and sigma come from a callback, so they may depend on time */
    union {
        pdwg_field flux;
        pdwg_oblique terms;
    } callback;
    void *context;
    void (*release)(void *context); /* may be NULL */
} pdwg_condition;

typedef struct {
    pdwg_condition *items;
    int64_t count, capacity;
} pdwg_conditions;

/* Replaces the condition of the same tag. It owns the context from here on, also after a failure.
 */
pdwg_status pdwg_conditions_set(pdwg_conditions *conditions, pdwg_condition condition);
void pdwg_conditions_free(pdwg_conditions *conditions);

/* Never NULL: a face that no condition names is a Dirichlet face. */
const pdwg_condition *pdwg_condition_of(const pdwg_conditions *conditions, int tag);

bool pdwg_conditions_are_nonlinear(const pdwg_conditions *conditions);

/* Fails if a condition names a tag that none of the listed boundary faces has. */
pdwg_status pdwg_conditions_check_tags(const pdwg_conditions *conditions, const pdwg_mesh *mesh,
                                       const pdwg_index *faces, pdwg_index count);

/* A boundary tag for a message, with its name if it has one: 3, or 3 ("inlet"). */
pdwg_point_string pdwg_tag_text(const pdwg_mesh *mesh, int tag);

#endif
