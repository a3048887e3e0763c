/* Finds the boundary layers that the mesh cannot resolve.
 *
 * The method picks the solution with the least jumps, and would sooner spoil it everywhere than
 * form a layer within one cell. So beside such a layer g is held only by springs, and the answer is
 * the solution outside the layer, as with upwinding. An oblique condition makes a layer in the
 * gradient, and is loosened in the same way.
 *
 * With n the inward normal, a layer exp(-distance / l) meets the equation if
 *
 *     a_nn / l^2 = b.n / l + decay,
 *
 * where the decay comes from -c, and from drift and diffusion along the face. */
#include "system/boundary.h"

#include "base/vector.h"
#include "equation/evaluator.h"
#include "equation/face_evaluator.h"

/* A wider share of the domain is the solution itself, not a layer: -Lap u = 1 gives 1 / pi. */
#define WIDEST_LAYER 0.1
/* Diffusion along a face makes a layer only if it is this much stronger than that across it. Up to
 * here fixed values gave the smaller error, even on 8 x 8 squares. */
#define STRONG_ANISOTROPY 150
/* The softened equation (see system/cell_rows.c) keeps the error of a reaction layer local, so its
 * springs wait until the resolution is this poor. */
#define THIN_REACTION 0.15
/* Springs this soft act as none at all. */
#define MOST_COMPLIANCE 1e12

typedef struct {
    pdwg_arena arena;
    pdwg_boundary *boundary;
    const pdwg_mesh *mesh;
    pdwg_evaluator cells;
    pdwg_face_evaluator faces;
    /* The sum of |e| n n^T / |domain| over the faces with boundary values. For a box its
     * eigenvalues are 2 / length, and 0 along an axis whose ends reflect or are periodic. */
    double closeness[3][3];
    bool given_diffusion, given_reaction; /* a and c are data, not those of a step of some loop */
} survey;

/* The terms in the cell of one face. */
typedef struct {
    double inward[3], thickness;
    double a[3][3], b[3], c; /* their means */
    double a_nn, b_n;
    double depth;     /* the mean distance from the face */
    double power;     /* a_nn grows like this power of the distance */
    double b_at_face; /* b.n, extrapolated */
} profile;

/* The straight line of least squares through weighted points. Start from {0}. */
typedef struct {
    double x, y, xx, xy;
} line_fit;

static void add_to_fit(line_fit *fit, double weight, double x, double y)
{
    fit->x += weight * x;
    fit->y += weight * y;
    fit->xx += weight * x * x;
    fit->xy += weight * x * y;
}

static double slope_of(const line_fit *fit)
{
    double variance = fit->xx - fit->x * fit->x;
    return variance > 0 ? (fit->xy - fit->x * fit->y) / variance : 0;
}

static double quadratic_form(int d, const double *a, const double *x)
{
    double sum = 0;
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            sum += x[i] * a[pdwg_tensor_index(d, i, j)] * x[j];
    return sum;
}

static profile profile_of(const survey *work, int item, pdwg_index face)
{
    const pdwg_mesh *mesh = work->mesh;
    const pdwg_batch *batch = work->cells.batch;
    const pdwg_samples *samples = &batch->samples[item];
    const double *origin = pdwg_vertex_at(mesh, mesh->face_vertex[mesh->face_vertex_start[face]]);
    int d = mesh->dimension;
    profile p = {.thickness = pdwg_thickness_at(mesh, face)};
    for (int i = 0; i < d; i++)
        p.inward[i] = -mesh->face_normal[(int64_t)face * d + i];
    pdwg_terms terms = pdwg_evaluator_terms(&work->cells, item);
    line_fit diffusion = {0};
    line_fit drift = {0};
    for (ptrdiff_t q = 0; q < samples->count; q++) {
        const double *a = terms.a + q * PDWG_TENSOR_SIZE(d);
        double weight = samples->weight[q];
        double a_nn = quadratic_form(d, a, p.inward);
        double depth = 0;
        for (int i = 0; i < d; i++) {
            depth += (batch->x[(batch->first[item] + q) * d + i] - origin[i]) * p.inward[i];
            p.b[i] += weight * terms.b[q * d + i];
            for (int j = 0; j < d; j++)
                p.a[i][j] += weight * a[pdwg_tensor_index(d, i, j)];
        }
        p.c += weight * terms.c[q];
        p.a_nn += weight * fmax(a_nn, 0);
        add_to_fit(&diffusion, weight, log(fmax(depth / p.thickness, 1e-9)),
                   log(fmax(a_nn, 1e-300)));
        add_to_fit(&drift, weight, depth, pdwg_dot(d, terms.b + q * d, p.inward));
    }
    p.b_n = drift.y;
    p.depth = drift.x;
    p.power = slope_of(&diffusion);
    p.b_at_face = drift.y - slope_of(&drift) * drift.x;
    return p;
}

/* y = P N P x, where P projects on the face and N is the closeness. */
static void closeness_along(const survey *work, const profile *p, const double *x, double *y)
{
    double tangent[3];
    for (int i = 0; i < 3; i++)
        tangent[i] = x[i] - pdwg_dot(3, x, p->inward) * p->inward[i];
    double image[3];
    for (int i = 0; i < 3; i++)
        image[i] = pdwg_dot(3, work->closeness[i], tangent);
    for (int i = 0; i < 3; i++)
        y[i] = image[i] - pdwg_dot(3, image, p->inward) * p->inward[i];
}

/* |b_t| / L + pi^2 a_tt / L^2, where L is the domain's length along the face. */
static double decay_along(const survey *work, const profile *p)
{
    double carried[3];
    closeness_along(work, p, p->b, carried);
    double decay = sqrt(pdwg_dot(3, carried, carried)) / 2;
    double a_tt = p->a[0][0] + p->a[1][1] + p->a[2][2] - p->a_nn;
    if (!work->given_diffusion || a_tt <= STRONG_ANISOTROPY * p->a_nn)
        return decay;
    for (int i = 0; i < 3; i++) {
        double once[3];
        double twice[3];
        closeness_along(work, p, p->a[i], once);
        closeness_along(work, p, once, twice);
        decay += M_PI * M_PI / 4 * twice[i];
    }
    return fmax(decay, 0);
}

static double layer_width(const profile *p, double decay)
{
    double root = hypot(p->b_n, 2 * sqrt(p->a_nn) * sqrt(decay));
    if (p->b_n > 0)
        return 2 * p->a_nn / (p->b_n + root);
    return decay > 0 ? (root - p->b_n) / (2 * decay) : INFINITY;
}

static bool is_narrow(const survey *work, const profile *p, double width)
{
    double closeness = 0;
    for (int i = 0; i < 3; i++)
        closeness += p->inward[i] * pdwg_dot(3, work->closeness[i], p->inward);
    return width * fmax(closeness / 2, 1 / work->mesh->diameter) < WIDEST_LAYER;
}

/* Whether a_nn vanishes at the face like the distance, as in Heston's model. */
static bool degenerates_linearly(const profile *p)
{
    return fabs(p->power - 1) < 0.25;
}

/* Whether g lies far from f / c, which is the solution beside a reaction layer. If it does not
 * there is no layer, and a loop over small time steps needs its boundary values fixed. */
static pdwg_status data_disagree(survey *work, int item, pdwg_index face, bool *disagree)
{
    pdwg_terms terms = pdwg_evaluator_terms(&work->cells, item);
    double low = INFINITY;
    double high = -INFINITY;
    for (int q = 0; q < work->cells.batch->samples[item].count; q++)
        if (terms.c[q] < 0) {
            low = fmin(low, terms.f[q] / terms.c[q]);
            high = fmax(high, terms.f[q] / terms.c[q]);
        }
    PDWG_TRY(pdwg_face_evaluator_fill(&work->faces, &face, 1));
    const pdwg_samples *samples = work->faces.faces.batch->samples;
    double g = pdwg_dot(samples->count, samples->weight, work->faces.terms.g);
    double margin = high - low + 1e-3 * fabs(g);
    *disagree = g < low - margin || g > high + margin;
    return PDWG_OK;
}

static pdwg_status survey_condition(survey *work, int item, pdwg_index slot)
{
    pdwg_index face = work->boundary->faces[slot];
    pdwg_layer *layer = &work->boundary->layers[slot];
    profile p = profile_of(work, item, face);
    /* A polynomial of degree k follows a layer down to a width of about 2 h / k. */
    double finest = 2 * p.thickness / work->cells.batch->space->element.degree;
    double decay = decay_along(work, &p);
    double width = layer_width(&p, decay);
    if (work->given_reaction && p.c < 0) {
        double with_reaction = layer_width(&p, decay - p.c);
        bool counts = width < finest;
        if (!counts && pdwg_has_values(work->boundary, slot) &&
            with_reaction < THIN_REACTION * finest)
            PDWG_TRY(data_disagree(work, item, face, &counts));
        width = counts ? with_reaction : width;
    }
    /* Fichera's condition: the process never reaches the face if b.n >= d a_nn / dn. */
    if (degenerates_linearly(&p) && p.b_at_face >= (1 - 1e-6) * p.a_nn / p.depth)
        width = 0;
    else if (degenerates_linearly(&p))
        width = INFINITY;
    if (width < finest && is_narrow(work, &p, width))
        *layer = (pdwg_layer){.width = width,
                              .compliance = fmin(pow(finest / width, 4) - 1, MOST_COMPLIANCE)};
    return PDWG_OK;
}

/* With no condition the method picks the smoothest solution. That is the one meant if any other
 * differs from it only in a narrow layer, or is singular at the face. */
static bool needs_condition(const survey *work, int item, pdwg_index face)
{
    profile p = profile_of(work, item, face);
    if (p.power > 0.5)
        return p.b_at_face < -0.1 * (fabs(p.b_n) + p.a_nn / p.depth);
    double reaction = work->given_reaction ? fmax(-p.c, 0) : 0;
    return !is_narrow(work, &p, layer_width(&p, decay_along(work, &p) + reaction));
}

static void measure_closeness(survey *work)
{
    const pdwg_mesh *mesh = work->mesh;
    int d = mesh->dimension;
    for (pdwg_index slot = 0; slot < work->boundary->count; slot++) {
        pdwg_index face = work->boundary->faces[slot];
        const double *n = mesh->face_normal + (int64_t)face * d;
        for (int i = 0; pdwg_has_values(work->boundary, slot) && i < d; i++)
            for (int j = 0; j < d; j++)
                work->closeness[i][j] += mesh->face_measure[face] / mesh->measure * n[i] * n[j];
    }
}

/* Surveys one rank's share of the faces. */
static pdwg_status survey_share(survey *work, const pdwg_comm *comm)
{
    pdwg_boundary *boundary = work->boundary;
    pdwg_index *slots;
    pdwg_index *cells;
    PDWG_ARRAY(&work->arena, slots, boundary->count);
    PDWG_ARRAY(&work->arena, cells, boundary->count);
    PDWG_TRY_ARENA(&work->arena);
    pdwg_index count = 0;
    for (pdwg_index slot = comm->rank; slot < boundary->count; slot += comm->size) {
        slots[count] = slot;
        cells[count++] = pdwg_first_cell(work->mesh, boundary->faces[slot]);
    }
    for (pdwg_index i = 0; i < count;) {
        PDWG_TRY(pdwg_evaluator_fill(&work->cells, cells, i, count, false));
        for (int item = 0; item < work->cells.batch->count; item++, i++) {
            pdwg_index face = boundary->faces[slots[i]];
            if (boundary->kind[slots[i]] != PDWG_FACE_OPEN)
                PDWG_TRY(survey_condition(work, item, slots[i]));
            else
                boundary->layers[slots[i]].unposed = needs_condition(work, item, face);
        }
    }
    return PDWG_OK;
}

pdwg_status pdwg_find_layers(pdwg_boundary *boundary, const pdwg_space *space,
                             const pdwg_comm *comm, const pdwg_coefficients *coefficients,
                             const pdwg_function *about)
{
    bool given = !about || coefficients->nonlinear.given_terms;
    survey work = {.boundary = boundary,
                   .mesh = space->mesh,
                   .given_diffusion = given,
                   .given_reaction = given && !coefficients->past};
    measure_closeness(&work);
    pdwg_status status = pdwg_evaluator_create(&work.arena, space, coefficients, about,
                                               pdwg_term_quadrature(space), &work.cells);
    if (status == PDWG_OK)
        status = pdwg_face_evaluator_create(&work.arena, space, coefficients, about, &work.faces);
    if (status == PDWG_OK)
        status = survey_share(&work, comm);
    pdwg_arena_free(&work.arena);
    PDWG_TRY(pdwg_comm_agree(comm, status));
    pdwg_comm_sum(comm, boundary->count * (int64_t)(sizeof(pdwg_layer) / sizeof(double)),
                  (double *)boundary->layers);
    return PDWG_OK;
}
