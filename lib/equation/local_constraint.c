/* The public constraint matrix of one cell. */
#include "element/split.h"
#include "equation/ellipticity.h"
#include "equation/evaluator.h"

#include <pdwg/element.h>

static pdwg_status write_constraint(pdwg_evaluator *evaluator, pdwg_index cell, double *constraint,
                                    double *load)
{
    pdwg_workspace *workspace = &evaluator->workspace;
    const pdwg_element *e = workspace->cell.element;
    const pdwg_terms *terms = &evaluator->terms;
    pdwg_ellipticity record;
    pdwg_ellipticity_start(&record);
    PDWG_TRY(pdwg_evaluator_fill(evaluator, NULL, cell, cell + 1, false));
    PDWG_TRY(pdwg_ellipticity_check(&record, &evaluator->batch->points, terms->a));

    const pdwg_samples *samples = evaluator->batch->samples;
    pdwg_workspace_enter(workspace, cell);
    pdwg_cell_trace(&workspace->cell, workspace->trace);
    pdwg_cell_constraint(&workspace->cell, samples, terms->a, terms->b, terms->c,
                         workspace->moments, evaluator->scratch);
    int sides = workspace->cell.side_count;
    pdwg_moment_rows(e, sides, workspace->trace, workspace->moments, e->multiplier_size,
                     workspace->cell.measure, constraint, pdwg_local_size(e, sides));
    pdwg_project_samples(samples, 1, terms->f, e->multiplier_size, load);
    for (int i = 0; i < e->multiplier_size; i++)
        load[i] *= workspace->cell.measure;
    return PDWG_OK;
}

pdwg_status pdwg_element_constraint(const pdwg_space *space, pdwg_index cell,
                                    const pdwg_coefficients *coefficients, double *constraint,
                                    double *load)
{
    PDWG_REQUIRE(space);
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(constraint);
    PDWG_REQUIRE(load);
    PDWG_TRY(pdwg_check_cell(space, cell));
    pdwg_arena arena = {0};
    pdwg_evaluator evaluator;
    pdwg_status status = pdwg_evaluator_create(&arena, space, coefficients, coefficients->attached,
                                               pdwg_term_quadrature(space), &evaluator);
    if (status == PDWG_OK)
        status = write_constraint(&evaluator, cell, constraint, load);
    pdwg_arena_free(&arena);
    return status;
}
