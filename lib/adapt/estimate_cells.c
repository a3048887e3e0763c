/* The estimate's terms within the cells: the jumps of u, and the residual of the equation. */
#include "adapt/estimator.h"

#include "element/split.h"
#include "equation/evaluator.h"
#include "mesh/periodic.h"

/* Adds weight times the mean square of the gradient, along a face, of a polynomial on it. */
static void add_tangential_gradient(const pdwg_space *space, pdwg_index face, const double *modes,
                                    double weight, pdwg_norm_sum *eta)
{
    const pdwg_element *e = &space->element;
    pdwg_affine_map map;
    const pdwg_basis *basis = &pdwg_basis_tables_of(space, PDWG_FACES, face, &map)->basis;
    for (int mode = 0; mode < e->gradient_size; mode++)
        for (int i = 0; i < e->dimension; i++) {
            double slope = 0;
            for (int a = 0; a < basis->dimension; a++)
                for (int p = 0; p < e->value_size; p++)
                    slope += map.matrix[a][i] * modes[p] *
                             basis->derivative[(a * e->value_size + p) * e->gradient_size + mode];
            pdwg_add_square(eta, slope, weight);
        }
}

/* The stabiliser divides by the diameter, and so overlooks a jump that varies across a thin cell.
 * This counts the jumps of the gradient, also along each face, at the fading length. */
static void add_stretch(const pdwg_workspace *workspace, pdwg_norm_sum *eta)
{
    const pdwg_cell *cell = &workspace->cell;
    const pdwg_element *e = cell->element;
    for (int s = 0; s < cell->side_count; s++) {
        pdwg_index face = pdwg_cell_sides(workspace->space, workspace->index)[s];
        double width;
        double length;
        pdwg_face_extents(workspace->space->mesh, face, &width, &length);
        double fading = pdwg_fading_length(cell, width);
        if (fading == cell->diameter)
            continue;
        const double *jumps = workspace->split + pdwg_local_size(e, s);
        double weight = (1 / fading - 1 / cell->diameter) * cell->sides[s].measure;
        for (int p = e->value_size; p < e->side_size; p++)
            pdwg_add_square(eta, jumps[p], weight);
        if (!e->continuous)
            add_tangential_gradient(workspace->space, face, jumps, weight, eta);
    }
}

/* ug enters the equation only through a. Where that is a small `share` of the equation, ug must
 * stray far to balance a small residual, which says nothing of the error of u0. So this moves ug
 * back towards the mean of grad u0 from the two sides, until that share of the distance is left. */
static void relax_gradient(pdwg_workspace *workspace, pdwg_workspace *other, const pdwg_function *u,
                           double share)
{
    const pdwg_mesh *mesh = u->space->mesh;
    const pdwg_element *e = workspace->cell.element;
    for (int s = 0; s < workspace->cell.side_count; s++) {
        pdwg_index face = pdwg_cell_sides(u->space, workspace->index)[s];
        pdwg_index neighbour = pdwg_periodic_neighbour(mesh, workspace->index, face);
        double *ours = workspace->split + pdwg_local_size(e, s);
        const double *theirs = ours;
        if (neighbour >= 0) {
            pdwg_index twin = pdwg_face_twin(mesh, face);
            pdwg_workspace_enter(other, neighbour);
            pdwg_workspace_split(other, u->values);
            theirs = other->split +
                     pdwg_local_size(e, pdwg_side_of(u->space, neighbour, twin < 0 ? face : twin));
        }
        for (int p = e->value_size; p < e->side_size; p++)
            ours[p] -= (1 - share) * (ours[p] + theirs[p]) / 2;
    }
}

static void add_jumps(pdwg_evaluator *evaluator, double diffusive_share, pdwg_norm_sum *eta)
{
    pdwg_workspace *workspace = &evaluator->workspace;
    const pdwg_element *e = workspace->cell.element;
    double *jumps = workspace->split + e->cell_size;
    pdwg_workspace_split(workspace, evaluator->about->values);
    if (diffusive_share < 1)
        relax_gradient(workspace, &evaluator->about_workspace, evaluator->about, diffusive_share);
    add_stretch(workspace, eta);
    pdwg_cell_weights(&workspace->cell, workspace->weights);
    pdwg_weigh(e, workspace->cell.side_count, workspace->weights, jumps);
    for (int i = 0; i < workspace->cell.side_count * e->side_size; i++)
        pdwg_add_square(eta, jumps[i], 1);
}

/* |b| times the mean length of the cell's chords along b. */
static double drift_across(const pdwg_cell *cell, const double b[3])
{
    double speed = hypot(hypot(b[0], b[1]), b[2]);
    double shadow = 0;
    for (int s = 0; speed > 0 && s < cell->side_count; s++)
        shadow += cell->sides[s].measure * fabs(pdwg_dot(3, b, cell->sides[s].normal)) / speed / 2;
    return speed > 0 ? speed * cell->measure / shadow : 0;
}

/* The residual that an error of 1 in the Hessian leaves. */
typedef struct {
    double diffusion; /* the mean eigenvalue of a */
    double alpha;     /* the greatest of that, l |b| and l^2 |c| */
} equation_size;

/* An error on a cell varies over a length l of about the cell's size over 2k. */
static equation_size measure_equation(const pdwg_cell *cell, const pdwg_samples *samples,
                                      pdwg_terms terms)
{
    const pdwg_element *e = cell->element;
    ptrdiff_t d = e->dimension;
    double a = 0;
    double b[3] = {0};
    double c = 0;
    for (ptrdiff_t q = 0; q < samples->count; q++) {
        double weight = samples->weight[q];
        a += weight * fabs(pdwg_tensor_trace(e->dimension, terms.a + q * e->tensor_size));
        for (int i = 0; i < d; i++)
            b[i] += weight * terms.b[q * d + i];
        c += weight * terms.c[q];
    }
    double share = 0.5 / e->degree;
    double length = share * pdwg_cell_width(cell);
    /* A positive c cancels diffusion, and so must not shrink the estimate. */
    double lower_order = fmax(share * drift_across(cell, b), -c * length * length);
    equation_size size = {a / e->dimension, fmax(a / e->dimension, lower_order)};
    return size.alpha > 0 ? size : (equation_size){1, 1}; /* an operator may be flat at u0 */
}

/* A nonlinear equation is linearised about u0 itself, so this is its residual too. */
static void add_residual(const pdwg_evaluator *evaluator, int item, double alpha,
                         pdwg_norm_sum *eta)
{
    const pdwg_cell *cell = &evaluator->workspace.cell;
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    const pdwg_terms *terms = &evaluator->terms;
    int d = cell->element->dimension;
    ptrdiff_t size = PDWG_TENSOR_SIZE(d);
    double kappa = *pdwg_constant_of(evaluator->about);
    for (ptrdiff_t i = 0, q = evaluator->batch->first[item]; i < samples->count; i++, q++) {
        double residual = pdwg_tensor_dot(d, terms->a + q * size, evaluator->hessian + q * size) +
                          pdwg_dot(d, terms->b + q * d, evaluator->gradient + q * d) +
                          terms->c[q] * evaluator->value[q] + evaluator->column[q] * kappa -
                          terms->f[q];
        pdwg_add_square(eta, residual / alpha, cell->measure * samples->weight[i]);
    }
}

pdwg_status pdwg_estimate_cells(pdwg_estimator *estimator)
{
    const pdwg_function *u = estimator->u;
    pdwg_index count = u->space->mesh->cell_count;
    pdwg_evaluator evaluator;
    PDWG_TRY(pdwg_evaluator_create(&estimator->arena, u->space, estimator->coefficients, u,
                                   pdwg_fine_quadrature(u->space), &evaluator));
    evaluator.classical = true;
    for (pdwg_index first = 0; first < count; first += evaluator.batch->count) {
        PDWG_TRY(pdwg_progress("estimating", (double)first / count));
        PDWG_TRY(pdwg_evaluator_fill(&evaluator, NULL, first, count, false));
        for (int i = 0; i < evaluator.batch->count; i++) {
            pdwg_workspace_enter(&evaluator.workspace, first + i);
            equation_size size =
                measure_equation(&evaluator.workspace.cell, &evaluator.batch->samples[i],
                                 pdwg_evaluator_terms(&evaluator, i));
            add_jumps(&evaluator, size.diffusion / size.alpha, &estimator->eta[first + i]);
            add_residual(&evaluator, i, size.alpha, &estimator->eta[first + i]);
        }
    }
    return PDWG_OK;
}
