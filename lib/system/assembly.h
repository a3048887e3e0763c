/* The parts of pdwg_assemble, which fill one subdomain. */
#ifndef PDWG_SYSTEM_ASSEMBLY_H
#define PDWG_SYSTEM_ASSEMBLY_H

#include "equation/evaluator.h"
#include "equation/face_evaluator.h"
#include "system/system.h"

/* The compliance of the stiffest springs. On curved boundaries errors were alike from 1e-2 to 1e-4,
 * larger at 1, and the C0 element began to lock at 1e-6. */
#define PDWG_LEAST_COMPLIANCE 1e-2

static inline double pdwg_corner_factor(const pdwg_system *system, pdwg_index cell)
{
    return system->corner_weights ? sqrt(system->corner_weights[cell]) : 1;
}

/* The rows of a face's condition, which come before any that tie its gradient. */
static inline int pdwg_condition_rows(const pdwg_system *system, const pdwg_row_face *face)
{
    const pdwg_element *e = &system->space->element;
    return pdwg_has_values(&system->boundary, face->slot) ? pdwg_face_modes(e) : e->gradient_size;
}

/* Both take the evaluator's cell `item`, which is the subdomain's cell `c`. The first builds the
 * equation's rows of B, D and e, with the cell entered in the workspace; the second those of F. */
void pdwg_build_cell_rows(const pdwg_system *system, const pdwg_subdomain *subdomain, int c,
                          const pdwg_evaluator *evaluator, int item);
void pdwg_build_cell_load(const pdwg_system *system, const pdwg_subdomain *subdomain, int c,
                          const pdwg_evaluator *evaluator, int item);

/* Builds the rows of the boundary faces, after those of the cells, and notes their sigma and g. */
pdwg_status pdwg_build_face_rows(const pdwg_system *system, const pdwg_subdomain *subdomain,
                                 pdwg_face_evaluator *evaluator, bool only_data,
                                 pdwg_term_ranges *ranges);

/* Builds the stabiliser of the cell in the workspace, and adds its share to `unit` and `scale`. */
void pdwg_build_stabiliser(const pdwg_system *system, const pdwg_subdomain *subdomain,
                           const pdwg_workspace *workspace, const pdwg_subdomain_cell *cell);

/* Once all cells have added theirs, completes `unit`, `scale` and `fragility`. Collective. */
void pdwg_finish_scaling(pdwg_system *system);

/* Fails if the mesh is in several pieces, and nothing fixes the level of u on one of them.
 * Collective. */
pdwg_status pdwg_check_pieces(const pdwg_system *system);

/* Sets the entries of `unit` and `scale` for kappa. Collective. */
void pdwg_scale_constant(pdwg_system *system);

#endif
