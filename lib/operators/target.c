/* All rests on the gauge: the factor by which the target must grow about its centre to reach a
 * point. It is convex, and 1 on the boundary, whatever level set the user chose. */
#include "operators/target.h"

#include "base/dense.h"

#include <float.h>

/* A plane that is tilted further from the source's normal is replaced by the one that faces it.
 * This is 5 times the least that an oblique condition allows. */
#define LEAST_COSINE 0.05
#define RETREATS 4 /* from a side that is tilted so; the last is by half the way to the centre */
#define NORMAL_STEP 1e-5 /* of central differences, in radii; near the cube root of round-off */
#define GOLDEN_ANGLE 2.399963229728653
#define SHELLS 8           /* on which the density is surveyed */
#define MOST_DOUBLINGS 200 /* of a ray in search of the boundary */
#define INSIDE (1 - 1e-12) /* a gauge at which round-off cannot put a point outside */

static pdwg_points moved_to(const pdwg_points *points, const double *x)
{
    return (pdwg_points){.dimension = points->dimension,
                         .count = points->count,
                         .x = x,
                         .cell = points->cell,
                         .region = points->region,
                         .time = points->time};
}

static pdwg_status call_level_set(const pdwg_target *given, const pdwg_points *points,
                                  const double *x, double *values)
{
    pdwg_points moved = moved_to(points, x);
    pdwg_source source = {given->level_set, given->level_set_context, "the target's level set"};
    return pdwg_source_call(&source, &moved, 1, values);
}

/* x = centre + factor (points - centre) */
static void scale_about_centre(const pdwg_target *given, const pdwg_points *points,
                               const double *factor, double *x)
{
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++)
        for (int i = 0; i < d; i++)
            x[q * d + i] = given->centre[i] + factor[q] * (points->x[q * d + i] - given->centre[i]);
}

/* Doubles each ray until it ends outside, then bisects it. A gauge below `floor` is left at 0. */
static pdwg_status bisect_rays(pdwg_arena *arena, const pdwg_target *given,
                               const pdwg_points *points, double floor, double *gauge)
{
    ptrdiff_t count = points->count;
    double *inner;
    PDWG_ARRAY(arena, inner, count * (4 + points->dimension));
    PDWG_TRY_ARENA(arena);
    double *outer = inner + count;
    double *trial = outer + count;
    double *level = trial + count;
    double *x = level + count;
    for (ptrdiff_t q = 0; q < count; q++)
        trial[q] = 1;
    for (bool searching = true; searching;) {
        scale_about_centre(given, points, trial, x);
        PDWG_TRY(call_level_set(given, points, x, level));
        searching = false;
        for (ptrdiff_t q = 0; q < count; q++) {
            *(level[q] < 0 ? &inner[q] : &outer[q]) = trial[q];
            gauge[q] = outer[q] > 0 ? 1 / fmax(inner[q], DBL_MIN) : 0;
            if (outer[q] > 0 ? outer[q] - inner[q] <= 2 * DBL_EPSILON * outer[q] + DBL_MIN
                             : inner[q] * floor >= 1)
                continue;
            trial[q] = outer[q] > 0 ? (inner[q] + outer[q]) / 2 : 2 * inner[q];
            searching = true;
        }
    }
    return PDWG_OK;
}

static pdwg_status find_gauges(pdwg_arena *arena, const pdwg_target *given,
                               const pdwg_points *points, double floor, double *gauge)
{
    if (given->shape == PDWG_TARGET_LEVEL_SET)
        return bisect_rays(arena, given, points, floor, gauge);
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double most = 0;
        double sum = 0;
        for (int i = 0; i < d; i++) {
            double y = (points->x[q * d + i] - given->centre[i]) / given->radii[i];
            most = PDWG_MAX(most, fabs(y));
            sum += y * y;
        }
        gauge[q] = given->shape == PDWG_TARGET_BOX ? most : sqrt(sum);
    }
    return PDWG_OK;
}

static pdwg_status density_inside(pdwg_arena *arena, const pdwg_target *given,
                                  const pdwg_points *points, double *density)
{
    ptrdiff_t d = points->dimension;
    double *x;
    PDWG_ARRAY(arena, x, points->count * d);
    PDWG_TRY_ARENA(arena);
    double *factor = density;
    PDWG_TRY(find_gauges(arena, given, points, 1, factor));
    for (ptrdiff_t q = 0; q < points->count; q++)
        factor[q] = factor[q] > INSIDE ? INSIDE / factor[q] : 1;
    scale_about_centre(given, points, factor, x);
    pdwg_points inside = moved_to(points, x);
    pdwg_source source = {given->density, given->density_context, "the target's density"};
    PDWG_TRY(pdwg_source_call(&source, &inside, 1, density));
    for (ptrdiff_t q = 0; q < points->count; q++)
        if (!(density[q] > 0))
            return PDWG_FAIL(PDWG_ERROR_DATA,
                             "the target's density is %g at %s, but must be positive", density[q],
                             pdwg_point_text(points->dimension, x + q * d).text);
    return PDWG_OK;
}

pdwg_status pdwg_target_density(const pdwg_convex_target *target, const pdwg_points *points,
                                double *density)
{
    pdwg_arena arena = {0};
    pdwg_status status = density_inside(&arena, &target->given, points, density);
    pdwg_arena_free(&arena);
    return status;
}

/* The greatest n.(p - centre) in the target. For a level set it is a little too small, which does
 * no harm: it only leads Newton's method to where true tangents serve. */
static double support(const pdwg_convex_target *target, const double *n)
{
    const pdwg_target *given = &target->given;
    int d = given->dimension;
    double most = 0;
    if (given->shape == PDWG_TARGET_LEVEL_SET)
        for (ptrdiff_t ray = 0; ray < PDWG_TARGET_RAYS; ray++)
            most = fmax(most, pdwg_dot(d, n, target->rim + ray * d));
    else
        for (int i = 0; i < d; i++)
            most = given->shape == PDWG_TARGET_BOX ? most + fabs(n[i]) * given->radii[i]
                                                   : hypot(most, n[i] * given->radii[i]);
    return most;
}

/* Of the sides that face n, the one that p is farthest beyond. */
static void side_of_box(const pdwg_target *given, const double *p, const double *n, double *beta)
{
    int best = 0;
    double farthest = -INFINITY;
    for (int i = 0; i < given->dimension; i++) {
        double beyond = copysign(1, n[i]) * (p[i] - given->centre[i]) - given->radii[i];
        if (fabs(n[i]) >= LEAST_COSINE && beyond > farthest) {
            farthest = beyond;
            best = i;
        }
        beta[i] = 0;
    }
    beta[best] = copysign(1, n[best]);
}

/* Outward normals of any length at the points y of the boundary, which are left as they were. */
static pdwg_status find_normals(const pdwg_convex_target *target, const pdwg_points *points,
                                double *y, double *normals, double *scratch)
{
    const pdwg_target *given = &target->given;
    ptrdiff_t d = points->dimension;
    ptrdiff_t count = points->count;
    if (given->shape == PDWG_TARGET_ELLIPSOID) {
        for (ptrdiff_t i = 0; i < count * d; i++)
            normals[i] = (y[i] - given->centre[i % d]) / given->radii[i % d] / given->radii[i % d];
        return PDWG_OK;
    }
    double step = NORMAL_STEP * target->least_radius;
    pdwg_zero(count * d, normals);
    for (int i = 0; i < d; i++)
        for (int side = -1; side <= 1; side += 2) {
            double *x = scratch + count;
            pdwg_copy(count * d, y, x);
            for (ptrdiff_t q = 0; q < count; q++)
                x[q * d + i] += side * step;
            PDWG_TRY(call_level_set(given, points, x, scratch));
            for (ptrdiff_t q = 0; q < count; q++)
                normals[q * d + i] += side * scratch[q];
        }
    return PDWG_OK;
}

/* Writes the gauge's gradient, times the mean radius so that it has no units. Near the centre,
 * where a ray has no direction to speak of, it writes 0. */
static pdwg_status gauge_gradients(pdwg_arena *arena, const pdwg_convex_target *target,
                                   const pdwg_points *points, double *beta)
{
    const double least_gauge = 1e-3;
    const pdwg_target *given = &target->given;
    int d = points->dimension;
    ptrdiff_t count = points->count;
    double *factor;
    PDWG_ARRAY(arena, factor, 2 * count * (1 + d));
    PDWG_TRY_ARENA(arena);
    double *y = factor + count;
    PDWG_TRY(find_gauges(arena, given, points, least_gauge, factor));
    for (ptrdiff_t q = 0; q < count; q++)
        factor[q] = factor[q] > least_gauge ? 1 / factor[q] : 0;
    scale_about_centre(given, points, factor, y);
    PDWG_TRY(find_normals(target, points, y, beta, y + count * d));
    for (ptrdiff_t q = 0; q < count; q++) {
        double height = 0;
        for (int i = 0; i < d; i++)
            height += beta[q * d + i] * (y[q * d + i] - given->centre[i]);
        for (int i = 0; i < d; i++)
            beta[q * d + i] *= factor[q] > 0 && height > 0 ? target->mean_radius / height : 0;
    }
    return PDWG_OK;
}

static bool faces(int dimension, const double *beta, const double *n)
{
    return pdwg_dot(dimension, beta, n) > LEAST_COSINE * sqrt(pdwg_dot(dimension, beta, beta));
}

/* Beside an edge of the target, a ray may meet a side that does not face n. The point is then drawn
 * back from that side, ever further, until its ray meets the neighbouring one. */
static pdwg_status facing_gradients(pdwg_arena *arena, const pdwg_convex_target *target,
                                    const pdwg_points *points, double *beta)
{
    int d = points->dimension;
    double *p;
    PDWG_ARRAY(arena, p, (int64_t)points->count * d);
    PDWG_TRY_ARENA(arena);
    pdwg_copy((ptrdiff_t)points->count * d, points->x, p);
    pdwg_points moved = moved_to(points, p);
    bool again = true;
    for (int round = 0; again && round <= RETREATS; round++) {
        PDWG_TRY(gauge_gradients(arena, target, &moved, beta));
        again = false;
        for (ptrdiff_t q = 0; q < points->count; q++) {
            const double *side = beta + q * d;
            double square = pdwg_dot(d, side, side);
            if (square == 0 || faces(d, side, points->normal + q * d))
                continue;
            double height = pdwg_dot(d, side, p + q * d) - pdwg_dot(d, side, target->given.centre);
            for (int i = 0; i < d; i++)
                p[q * d + i] -= ldexp(height, round - RETREATS) * side[i] / square;
            again = true;
        }
    }
    return PDWG_OK;
}

pdwg_status pdwg_target_tangents(const pdwg_convex_target *target, const pdwg_points *points,
                                 double *beta, double *g)
{
    const pdwg_target *given = &target->given;
    int d = points->dimension;
    bool box = given->shape == PDWG_TARGET_BOX;
    pdwg_arena arena = {0};
    pdwg_status status = box ? PDWG_OK : facing_gradients(&arena, target, points, beta);
    pdwg_arena_free(&arena);
    PDWG_TRY(status);
    for (ptrdiff_t q = 0; q < points->count; q++, beta += d) {
        const double *p = points->x + q * d;
        const double *n = points->normal + q * d;
        bool central = pdwg_distance(d, p, given->centre) == 0;
        if (box)
            side_of_box(given, p, n, beta);
        bool facing = faces(d, beta, n);
        if (central || !facing)
            pdwg_copy(d, n, beta);
        g[q] = pdwg_dot(d, beta, given->centre) +
               (box || central || !facing ? support(target, beta) : target->mean_radius);
    }
    return PDWG_OK;
}

/* Evenly spread: on the sphere, along Fibonacci's spiral. */
static void ray_direction(int dimension, int ray, double *direction)
{
    double z = dimension == 2 ? 0 : (2 * ray + 1.0) / PDWG_TARGET_RAYS - 1;
    double angle = ray * (dimension == 2 ? 2 * M_PI / PDWG_TARGET_RAYS : GOLDEN_ANGLE);
    double all[] = {sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
    pdwg_copy(dimension, all, direction);
}

static pdwg_status survey_rim(pdwg_arena *arena, pdwg_convex_target *target,
                              const pdwg_points *points, double *x)
{
    const pdwg_target *given = &target->given;
    int d = given->dimension;
    double gauge[PDWG_TARGET_RAYS];
    double length = fmax(1, sqrt(pdwg_dot(d, given->centre, given->centre)));
    for (int ray = 0; ray < PDWG_TARGET_RAYS; ray++)
        ray_direction(d, ray, target->rim + (ptrdiff_t)ray * d);
    for (int i = 0; i < PDWG_TARGET_RAYS * d; i++)
        x[i] = given->centre[i % d] + length * target->rim[i];
    PDWG_TRY(find_gauges(arena, given, points, ldexp(1, -MOST_DOUBLINGS), gauge));
    target->least_radius = INFINITY;
    for (ptrdiff_t ray = 0; ray < PDWG_TARGET_RAYS; ray++) {
        double radius = length / gauge[ray];
        if (!isfinite(radius))
            return PDWG_FAIL(PDWG_ERROR_DATA,
                             "the target has no end in the direction %s; its level set must be "
                             "negative inside and positive outside",
                             pdwg_point_text(d, target->rim + ray * d).text);
        for (int i = 0; i < d; i++)
            target->rim[ray * d + i] *= radius;
        target->least_radius = fmin(target->least_radius, radius);
        target->mean_radius += radius / PDWG_TARGET_RAYS;
    }
    return PDWG_OK;
}

/* The mean over shells of equal volume, with each ray weighted by that of its cone. */
static pdwg_status survey_density(pdwg_convex_target *target, const pdwg_points *points, double *x)
{
    int d = points->dimension;
    double density[PDWG_TARGET_RAYS];
    double mass = 0;
    double volume = 0;
    for (int shell = 0; shell < SHELLS; shell++) {
        for (int i = 0; i < PDWG_TARGET_RAYS * d; i++)
            x[i] =
                target->given.centre[i % d] + pow((shell + 0.5) / SHELLS, 1.0 / d) * target->rim[i];
        PDWG_TRY(pdwg_target_density(target, points, density));
        for (ptrdiff_t ray = 0; ray < PDWG_TARGET_RAYS; ray++) {
            const double *end = target->rim + ray * d;
            double cone = pow(sqrt(pdwg_dot(d, end, end)) / target->mean_radius, d);
            mass += cone * density[ray];
            volume += cone;
        }
    }
    target->mean_density = mass / volume;
    return PDWG_OK;
}

static pdwg_status survey(pdwg_arena *arena, pdwg_convex_target *target)
{
    static const pdwg_index cells[PDWG_TARGET_RAYS];
    static const int regions[PDWG_TARGET_RAYS];
    const pdwg_target *given = &target->given;
    double x[PDWG_TARGET_RAYS * 3];
    pdwg_points points = {given->dimension, 1, x, cells, .region = regions};
    double level = -1;
    if (given->shape == PDWG_TARGET_LEVEL_SET)
        PDWG_TRY(call_level_set(given, &points, given->centre, &level));
    if (!(level < 0))
        return PDWG_FAIL(PDWG_ERROR_DATA,
                         "the target's level set is %g at its centre, but must be negative inside",
                         level);
    points.count = PDWG_TARGET_RAYS;
    PDWG_TRY(survey_rim(arena, target, &points, x));
    target->mean_density = 1;
    return given->density ? survey_density(target, &points, x) : PDWG_OK;
}

static pdwg_status check_description(const pdwg_target *target)
{
    if (target->size < PDWG_SIZE_THROUGH(pdwg_target, density_context) || target->size > 4096)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`size` is %zu; set it to sizeof(pdwg_target)",
                         target->size);
    if (target->dimension != 2 && target->dimension != 3)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the target's `dimension` is %d, but must be 2 or 3",
                         target->dimension);
    if ((unsigned)target->shape > PDWG_TARGET_LEVEL_SET)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_target_shape", (int)target->shape);
    bool has_radii = target->shape != PDWG_TARGET_LEVEL_SET;
    if (!has_radii && !target->level_set)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the target's `level_set` is NULL");
    for (int i = 0; i < target->dimension; i++) {
        if (!isfinite(target->centre[i]))
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the target's `centre` is not finite");
        if (has_radii && !(target->radii[i] > 0 && isfinite(target->radii[i])))
            return PDWG_FAIL(
                PDWG_ERROR_ARGUMENT,
                "entry %d of the target's `radii` is %g, but must be finite and above 0", i,
                target->radii[i]);
    }
    return PDWG_OK;
}

pdwg_status pdwg_target_create(const pdwg_target *given, pdwg_convex_target **target)
{
    PDWG_TRY(check_description(given));
    pdwg_convex_target *created = pdwg_allocate(1, sizeof *created);
    if (!created)
        return PDWG_ERROR_MEMORY;
    atomic_init(&created->references, 1);
    created->given = *given;
    pdwg_arena arena = {0};
    pdwg_status status = survey(&arena, created);
    pdwg_arena_free(&arena);
    if (status == PDWG_OK)
        *target = created;
    else
        pdwg_free(created);
    return status;
}

void pdwg_target_release(void *target)
{
    if (pdwg_release(&((pdwg_convex_target *)target)->references))
        pdwg_free(target);
}
