/* The rows of the boundary faces. They are scaled like the stabiliser's, so that they read
 *
 *     h^-1/2 <beta.G + sigma U - g, chi> / (|beta| + h |sigma|) = compliance lambda   if oblique,
 *     h^-3/2 <U - g, chi> = compliance lambda                                       if held.
 *
 * The second adds h^-3 |U - g|^2 / compliance to the stabiliser. An oblique face has a
 * compliance only beside a thin layer. */
#include "system/assembly.h"

#include "base/dense.h"
#include "base/vector.h"

/* |beta| + length |sigma| */
static double size_of_condition(const pdwg_face_view *view, const pdwg_oblique_terms *terms,
                                double length)
{
    int d = view->cell->element->dimension;
    double size = 0;
    for (ptrdiff_t q = 0; q < view->samples.count; q++) {
        const double *beta = terms->beta + q * d;
        size = fmax(size, hypot(hypot(beta[0], beta[1]), d == 3 ? beta[2] : 0) +
                              length * fabs(terms->sigma[q]));
    }
    return size;
}

/* Under a strong drift the C0 element has more equations than u0 can meet. The face gradients make
 * up the rest through `a`, at jumps that grow like 1 / a. Next to those, a spring or a jump on an
 * oblique face costs nothing, and the condition would be neglected. This is the factor by which
 * such jumps must shrink to be of the usual size; they stay so up to a cell Peclet number of 20. */
static double firmness(const pdwg_cell *cell, const pdwg_cell_sizes *sizes, double thickness)
{
    double drift = fmin(cell->diameter, 1.5 * thickness) * sizes->b;
    if (!cell->element->continuous || drift <= 10 * sizes->a)
        return 1;
    return fmax(1e-6, 10 * sizes->a / drift);
}

static void build_rows(const pdwg_system *system, const pdwg_subdomain *subdomain,
                       pdwg_row_face *face, pdwg_face_evaluator *evaluator, int item)
{
    const pdwg_boundary *boundary = &system->boundary;
    pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, face->cell, system->version);
    pdwg_face_view view = pdwg_face_evaluator_view(evaluator, item);
    pdwg_oblique_terms terms = pdwg_face_evaluator_terms(evaluator, item);
    bool held = pdwg_has_values(boundary, face->slot);
    double weight = sqrt(view.cell->sides[view.side].measure / view.cell->diameter) *
                    pdwg_corner_factor(system, subdomain->cells[face->cell]);
    double thickness = pdwg_thickness_at(system->space->mesh, boundary->faces[face->slot]);
    face->scale =
        weight / (held ? thickness : size_of_condition(&view, &terms, view.cell->diameter));
    const pdwg_layer *layer = &boundary->layers[face->slot];
    double width = fmax(layer->width, 1e-9 * view.cell->diameter); /* it may be 0 */
    face->height = held ? 1 : width / size_of_condition(&view, &terms, width);
    face->absorbs = false;
    for (int q = 0; q < view.samples.count; q++)
        face->absorbs |= terms.sigma[q] != 0;
    double *columns = cell.moments + face->row;
    int rows = pdwg_condition_rows(system, face);
    pdwg_face_condition(&view, terms.beta, terms.sigma, face->scale, rows, columns, cell.rows);
    double firm = firmness(view.cell, &subdomain->sizes[face->cell], thickness);
    for (int j = view.cell->element->cell_size; firm < 1 && j < cell.size; j++)
        for (int i = 0; i < rows; i++)
            columns[j * cell.rows + i] *= firm;
    if (!held)
        pdwg_face_tie(&view, weight, columns + rows, cell.rows);
    double compliance = layer->compliance + (held ? firm * firm * PDWG_LEAST_COMPLIANCE : 0);
    for (int i = 0; i < pdwg_face_row_count(boundary, face->slot); i++)
        cell.compliance[face->row + i] = i < rows ? compliance : 0;
}

static void build_load(const pdwg_system *system, const pdwg_subdomain *subdomain,
                       const pdwg_row_face *face, const pdwg_face_evaluator *evaluator, int item,
                       pdwg_term_ranges *ranges)
{
    const pdwg_samples *samples = &evaluator->faces.batch->samples[item];
    pdwg_oblique_terms terms = pdwg_face_evaluator_terms(evaluator, item);
    double *load = system->data + subdomain->offset + pdwg_face_multipliers(subdomain, face);
    pdwg_project_samples(samples, 1, terms.g, pdwg_condition_rows(system, face), load);
    for (int i = 0; i < pdwg_condition_rows(system, face); i++)
        load[i] *= face->scale;
    if (pdwg_has_values(&system->boundary, face->slot)) {
        pdwg_widen(&ranges->g, samples->count, terms.g);
    } else {
        pdwg_widen(&ranges->sigma, samples->count, terms.sigma);
        pdwg_widen(&ranges->flux, samples->count, terms.g);
    }
}

pdwg_status pdwg_build_face_rows(const pdwg_system *system, const pdwg_subdomain *subdomain,
                                 pdwg_face_evaluator *evaluator, bool only_data,
                                 pdwg_term_ranges *ranges)
{
    for (int f = 0; f < subdomain->row_face_count;) {
        pdwg_index faces[PDWG_BATCH_POINTS];
        int count = PDWG_MIN(PDWG_BATCH_POINTS, subdomain->row_face_count - f);
        for (int i = 0; i < count; i++)
            faces[i] = system->boundary.faces[subdomain->row_faces[f + i].slot];
        PDWG_TRY(pdwg_face_evaluator_fill(evaluator, faces, count));
        for (int item = 0; item < evaluator->faces.batch->count; item++, f++) {
            if (!only_data)
                build_rows(system, subdomain, &subdomain->row_faces[f], evaluator, item);
            build_load(system, subdomain, &subdomain->row_faces[f], evaluator, item, ranges);
        }
    }
    return PDWG_OK;
}
