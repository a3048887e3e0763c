/* Finds the point of a level set, projection or polynomial patch that belongs to one of a face. */
#include "mesh/surface.h"

#include <string.h>

/* Both iterations converge faster than linearly, so a step of this share of the face's width leaves
 * an error at round-off. They take about five steps. */
#define LAST_STEP 1e-10
#define MAX_STEPS 100
/* Where a level set is flat or has a kink, a change of sign is sought on either side in turn, from
 * this share of the width outwards. */
#define FIRST_PROBE (1.0 / 64)

typedef struct {
    const pdwg_surface *surface;
    const pdwg_mesh *mesh;
    pdwg_index face;
    double normal[3];
    double width;
    double reach; /* how far from the face the surface may lie */
} projector;

static pdwg_status call_field(const projector *from, int count, const double *x, double *values)
{
    const pdwg_mesh *mesh = from->mesh;
    bool level_set = from->surface->kind == PDWG_LEVEL_SET;
    pdwg_index cell[PDWG_SURFACE_BATCH];
    int region[PDWG_SURFACE_BATCH], boundary[PDWG_SURFACE_BATCH];
    for (int q = 0; q < count; q++) {
        cell[q] = mesh->face_cell[2 * (int64_t)from->face];
        region[q] = mesh->region[cell[q]];
        boundary[q] = mesh->boundary[from->face];
    }
    memset(values, 0, sizeof *values * (size_t)(level_set ? count : count * mesh->dimension));
    pdwg_points points = {.dimension = mesh->dimension,
                          .count = count,
                          .x = x,
                          .cell = cell,
                          .region = region,
                          .boundary = boundary};
    int code = from->surface->field(from->surface->context, &points, values);
    if (code == 0)
        return PDWG_OK;
    return PDWG_FAIL(PDWG_ERROR_CALLBACK, "the callback for the %s returned %d near %s",
                     level_set ? "level set" : "projection", code,
                     pdwg_point_text(mesh->dimension, x).text);
}

static double tolerance_at(const projector *from, const double *x)
{
    return LAST_STEP * from->width + 8 * DBL_EPSILON * pdwg_magnitude(from->mesh->dimension, x);
}

/* The secant method for phi(x + t n) = 0, kept in a bracket once it has one. Start from {0}. */
typedef struct {
    double t; /* NaN after a failure */
    double previous_t, previous_value;
    double near, far; /* phi has the sign of phi(x) at the first, and the other at the second */
    double probe;
    bool negative, bracketed, done;
} secant;

static double next_trial(const projector *from, secant *root, int step, double value)
{
    double t = root->t - value * (root->t - root->previous_t) / (value - root->previous_value);
    if (root->bracketed)
        return (t - root->near) * (t - root->far) <= 0 ? t : (root->near + root->far) / 2;
    if (root->probe == 0 && step < MAX_STEPS / 5 && fabs(t) <= from->width / 2)
        return t;
    root->probe =
        root->probe == 0 ? FIRST_PROBE * from->width : root->probe * (root->probe > 0 ? -1 : -2);
    return root->probe;
}

static void advance(const projector *from, secant *root, int step, double value, double tolerance)
{
    root->negative = step == 0 ? value < 0 : root->negative;
    if ((value < 0) != root->negative) {
        root->far = root->t;
        root->bracketed = true;
    } else if (root->bracketed) {
        root->near = root->t;
    }
    double t = root->t;
    if (value != 0)
        t = step == 0 ? 1e-3 * from->width : next_trial(from, root, step, value);
    root->previous_t = root->t;
    root->previous_value = value;
    root->t = fabs(t) <= from->reach && isfinite(value) ? t : NAN;
    root->done = !(fabs(root->t - root->previous_t) > tolerance);
}

static pdwg_status meet_level_set(const projector *from, int count, const double *x, double *y)
{
    int d = from->mesh->dimension;
    secant root[PDWG_SURFACE_BATCH];
    double value[PDWG_SURFACE_BATCH];
    memset(root, 0, sizeof *root * (size_t)count);
    for (int step = 0; step < MAX_STEPS; step++) {
        int open = 0;
        for (int q = 0; q < count; q++) {
            for (int k = 0; k < d && !root[q].done; k++)
                y[open * d + k] = x[q * d + k] + root[q].t * from->normal[k];
            open += !root[q].done;
        }
        if (open == 0)
            break;
        PDWG_TRY(call_field(from, open, y, value));
        for (ptrdiff_t q = 0, i = 0; q < count; q++)
            if (!root[q].done)
                advance(from, &root[q], step, value[i++], tolerance_at(from, x + q * d));
    }
    for (int q = 0; q < count; q++)
        for (int k = 0; k < d; k++)
            y[q * d + k] = root[q].done ? x[q * d + k] + root[q].t * from->normal[k] : NAN;
    return PDWG_OK;
}

/* Silvester's factors P_i(s) = prod_{m < i} (order s - m) / (m + 1), and their derivatives. A
 * Lagrange function is the product of one for each barycentric coordinate. */
typedef struct {
    double value[PDWG_MAX_PATCH_ORDER + 1], slope[PDWG_MAX_PATCH_ORDER + 1];
} factors;

static factors factors_at(int order, double s)
{
    factors p = {.value = {1}};
    for (int m = 0; m < order; m++) {
        p.value[m + 1] = p.value[m] * (order * s - m) / (m + 1);
        p.slope[m + 1] = (p.slope[m] * (order * s - m) + p.value[m] * order) / (m + 1);
    }
    return p;
}

/* Row 0 is the image of xi less the first node. Rows 1 and 2 are its derivatives. */
static void evaluate_patch(const pdwg_patch *patch, const double xi[2], double image[3][3])
{
    int n = patch->order;
    bool square = patch->corners == 4;
    factors s = factors_at(n, xi[0]), t = factors_at(n, xi[1]);
    factors rest = factors_at(n, 1 - xi[0] - (square ? 0 : xi[1])), top = factors_at(n, 1 - xi[1]);
    memset(image, 0, 3 * sizeof *image);
    for (int j = 0; j <= (patch->corners == 2 ? 0 : n); j++)
        for (int i = 0, last = square ? n : n - j; i <= last; i++) {
            double along = s.value[i] * rest.value[last - i];
            double falling = s.value[i] * rest.slope[last - i];
            double across = t.value[j] * (square ? top.value[n - j] : 1);
            double rising =
                square ? t.slope[j] * top.value[n - j] - t.value[j] * top.slope[n - j] : t.slope[j];
            double weight[] = {along * across,
                               (s.slope[i] * rest.value[last - i] - falling) * across,
                               along * rising - (square ? 0 : falling * across)};
            for (int row = 0; row < 3; row++)
                for (int k = 0; k < 3; k++)
                    image[row][k] +=
                        weight[row] * (patch->node[i + (n + 1) * j][k] - patch->node[0][k]);
        }
    if (patch->corners == 2) /* a curve is a cylinder along z */
        memcpy(image[2], (double[]){0, 0, 1}, sizeof image[2]);
}

/* Newton's method for patch(xi) = x + t n, by Cramer's rule. */
static void meet_patch(const projector *from, const double *x, double *y)
{
    const pdwg_patch *patch = &from->surface->patch;
    int d = from->mesh->dimension;
    double xi[2] = {0.4, d == 3 ? 0.4 : 0}, target[3], t = NAN;
    pdwg_subtract(d, x, patch->node[0], target);
    for (int step = 0; step < MAX_STEPS && isnan(t); step++) {
        double image[3][3], miss[3], dual[3][3];
        evaluate_patch(patch, xi, image);
        pdwg_subtract(3, target, image[0], miss);
        pdwg_cross(image[2], from->normal, dual[0]);
        pdwg_cross(from->normal, image[1], dual[1]);
        pdwg_cross(image[1], image[2], dual[2]);
        double determinant = pdwg_dot(3, dual[2], from->normal), change = 0;
        for (int a = 0; a < d - 1; a++) {
            xi[a] += pdwg_dot(3, dual[a], miss) / determinant;
            change += fabs(pdwg_dot(3, dual[a], miss) / determinant);
        }
        if (change <= LAST_STEP)
            t = -pdwg_dot(3, dual[2], miss) / determinant;
    }
    for (int k = 0; k < d; k++)
        y[k] = x[k] + t * from->normal[k];
}

pdwg_status pdwg_surface_project(const pdwg_surface *surface, const pdwg_mesh *mesh,
                                 pdwg_index face, int count, const double *x, double *y)
{
    int d = mesh->dimension;
    projector from = {.surface = surface,
                      .mesh = mesh,
                      .face = face,
                      .width = pdwg_face_width(mesh, face),
                      .reach = 2 * mesh->cell_diameter[mesh->face_cell[2 * (int64_t)face]]};
    memcpy(from.normal, pdwg_face_normal(mesh, face), sizeof *from.normal * (size_t)d);
    if (surface->kind == PDWG_LEVEL_SET)
        return meet_level_set(&from, count, x, y);
    if (surface->kind == PDWG_PROJECTION)
        return call_field(&from, count, x, y);
    for (ptrdiff_t q = 0; q < count; q++)
        meet_patch(&from, x + q * d, y + q * d);
    return PDWG_OK;
}
