#include "mesh/builder/polygon.h"

#include <string.h>

/* Scales the merit of an ear that round-off alone may have made. */
#define LAST_RESORT 1e-60

static bool project_face(pdwg_polygon *polygon, const pdwg_mesh *mesh)
{
    double normal[3], u[3], v[3], warp = 0, size = 0;
    pdwg_area_vector(mesh, polygon->count, polygon->vertex, normal);
    pdwg_normalise(normal);
    pdwg_plane_basis(normal, u, v);
    const double *origin = pdwg_vertex_at(mesh, polygon->vertex[0]);
    for (int i = 0; i < polygon->count; i++) {
        double offset[3];
        pdwg_subtract(3, pdwg_vertex_at(mesh, polygon->vertex[i]), origin, offset);
        polygon->x[i][0] = pdwg_dot(3, offset, u);
        polygon->x[i][1] = pdwg_dot(3, offset, v);
        warp = PDWG_MAX(warp, fabs(pdwg_dot(3, offset, normal)));
        size = PDWG_MAX(size, pdwg_magnitude(3, offset));
    }
    return warp <= 1e-12 * size + polygon->rounding;
}

bool pdwg_polygon_set(pdwg_polygon *polygon, const pdwg_mesh *mesh, int count,
                      const pdwg_index *vertices)
{
    polygon->count = count;
    memcpy(polygon->vertex, vertices, (size_t)count * sizeof *vertices);
    polygon->rounding = 0;
    for (int i = 0; i < count; i++) {
        double magnitude = pdwg_magnitude(mesh->dimension, pdwg_vertex_at(mesh, vertices[i]));
        polygon->rounding = PDWG_MAX(polygon->rounding, 4 * DBL_EPSILON * magnitude);
    }
    if (mesh->dimension == 3)
        return project_face(polygon, mesh);
    for (int i = 0; i < count; i++)
        memcpy(polygon->x[i], pdwg_vertex_at(mesh, vertices[i]), sizeof polygon->x[i]);
    return true;
}

static double squared_length(const double *a, const double *b)
{
    return (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]);
}

/* Whether every corner clearly turns left, and the sides go round only once. */
static bool is_strictly_convex(const pdwg_polygon *polygon)
{
    int summits = 0;
    const double *a = polygon->x[polygon->count - 2], *b = polygon->x[polygon->count - 1];
    for (int i = 0; i < polygon->count; i++) {
        const double *c = polygon->x[i];
        double turn = pdwg_turn(b, c, a);
        if (turn <= 0 || turn * turn < 1e-8 * squared_length(a, b) * squared_length(b, c))
            return false;
        summits += b[1] > a[1] && c[1] <= b[1];
        a = b;
        b = c;
    }
    return summits == 1;
}

static bool straddles(const double *a, const double *b, const double *c, const double *d)
{
    double first = pdwg_turn(a, b, c), second = pdwg_turn(a, b, d);
    return PDWG_MIN(first, second) <= 0 && PDWG_MAX(first, second) >= 0;
}

static bool segments_meet(const double *a, const double *b, const double *c, const double *d)
{
    for (int k = 0; k < 2; k++)
        if (PDWG_MAX(a[k], b[k]) < PDWG_MIN(c[k], d[k]) ||
            PDWG_MAX(c[k], d[k]) < PDWG_MIN(a[k], b[k]))
            return false;
    return straddles(a, b, c, d) && straddles(c, d, a, b);
}

bool pdwg_polygon_is_simple(const pdwg_polygon *polygon)
{
    if (is_strictly_convex(polygon))
        return true;
    int count = polygon->count;
    for (int i = 0; i < count; i++)
        for (int j = i + 2; j < count - (i == 0); j++)
            if (segments_meet(polygon->x[i], polygon->x[i + 1], polygon->x[j],
                              polygon->x[j + 1 < count ? j + 1 : 0]))
                return false;
    return true;
}

void pdwg_polygon_drop_straight_corners(pdwg_polygon *polygon, double area)
{
    int count = polygon->count, kept = 0;
    for (int i = 0; i < count; i++) {
        const double *before = polygon->x[kept ? kept - 1 : count - 1];
        const double *after = polygon->x[i + 1 < count ? i + 1 : 0];
        if (fabs(pdwg_turn(polygon->x[i], after, before)) <= 1e-14 * area)
            continue;
        polygon->vertex[kept] = polygon->vertex[i];
        memmove(polygon->x[kept++], polygon->x[i], sizeof polygon->x[i]);
    }
    polygon->count = kept;
}

/* Cutting off an ear leaves a new side. Its merit is the squared distance from that side to the
 * nearest other corner, over the side's squared length; 0 if the corner is no ear. */
static double ear_merit(const pdwg_polygon *polygon, int tip)
{
    int before = polygon->previous[tip], after = polygon->next[tip];
    const double *a = polygon->x[before], *b = polygon->x[tip], *c = polygon->x[after];
    double side = squared_length(a, c), turn = pdwg_turn(b, c, a);
    if (turn <= 0)
        return 0;
    double nearest = turn * turn / side;
    for (int i = polygon->next[after]; i != before; i = polygon->next[i]) {
        const double *x = polygon->x[i];
        double height = pdwg_turn(c, a, x);
        if (height >= 0 && pdwg_turn(a, b, x) >= 0 && pdwg_turn(b, c, x) >= 0)
            return 0;
        double to_a = squared_length(x, a), to_c = squared_length(x, c);
        double distance = fabs(to_a - to_c) < side ? height * height / side : PDWG_MIN(to_a, to_c);
        nearest = PDWG_MIN(nearest, distance);
    }
    return nearest / side * (nearest > polygon->rounding * polygon->rounding ? 1 : LAST_RESORT);
}

/* Among near equals the first wins, so that round-off does not decide. */
static int best_ear(pdwg_polygon *polygon, int first, bool rate_again)
{
    int best = first, i = first;
    do {
        if (rate_again)
            polygon->merit[i] = ear_merit(polygon, i);
        if (polygon->merit[i] > 1.001 * polygon->merit[best])
            best = i;
        i = polygon->next[i];
    } while (i != first);
    return best;
}

bool pdwg_polygon_cut_well(pdwg_polygon *polygon, pdwg_index *triangles)
{
    int count = polygon->count, first = 0;
    for (int i = 0; i < count; i++) {
        polygon->previous[i] = i ? i - 1 : count - 1;
        polygon->next[i] = i + 1 < count ? i + 1 : 0;
    }
    for (int left = count; left >= 3; left--) {
        /* A cut can only raise the merit of ears further off, so old ratings are safe to use. */
        int tip = best_ear(polygon, first, left == count);
        if (polygon->merit[tip] < LAST_RESORT)
            tip = best_ear(polygon, first, true);
        if (!(polygon->merit[tip] > 0))
            return false;
        int before = polygon->previous[tip], after = polygon->next[tip];
        *triangles++ = polygon->vertex[before];
        *triangles++ = polygon->vertex[tip];
        *triangles++ = polygon->vertex[after];
        polygon->next[before] = after;
        polygon->previous[after] = before;
        first = tip == first ? after : first;
        if (left > 3) {
            polygon->merit[before] = ear_merit(polygon, before);
            polygon->merit[after] = ear_merit(polygon, after);
        }
    }
    return count >= 3;
}

bool pdwg_polygon_cut(pdwg_polygon *polygon, pdwg_index *triangles)
{
    if (polygon->count < 3 || !is_strictly_convex(polygon))
        return pdwg_polygon_cut_well(polygon, triangles);
    for (int i = 2; i < polygon->count; i++) {
        *triangles++ = polygon->vertex[0];
        *triangles++ = polygon->vertex[i - 1];
        *triangles++ = polygon->vertex[i];
    }
    return true;
}
