#include "nonlinear/review.h"

#include "base/vector.h"

#include <float.h>

#define LARGE_OFFSET 1e3 /* below it, the default tolerance leaves 7 digits of the variation */
#define NOISE 1e-9       /* the most that linear solves leave in a constant solution */
#define SPOILT 0.02      /* round-off in the Hessian, over its size */

/* The ends of the chords. All their pairs cost about 1% of a run on 2,000 triangles. */
#define BOUNDARY_ENDS 72
#define INNER_ENDS 24
/* The most that u may rise above a chord, over the most that it sags below one. */
#define TOLERATED_BULGE 0.01

double pdwg_offset_ratio(const pdwg_function *u, bool must_vary)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (pdwg_index i = 0; i < u->space->first_face_dof; i++)
        if (pdwg_carries_constant(u->space, i)) {
            low = PDWG_MIN(low, u->values[i]);
            high = PDWG_MAX(high, u->values[i]);
        }
    double ratio = fmax(fabs(low), fabs(high)) / (high - low);
    if (!(ratio > LARGE_OFFSET) || (!must_vary && ratio * NOISE > 1))
        return 1;
    return fmin(ratio, 1 / DBL_EPSILON);
}

pdwg_status pdwg_review_offset(double ratio, double round_off)
{
    if (ratio == 1 || round_off * ratio < SPOILT)
        return PDWG_OK;
    return pdwg_warn("u is %.0e times as large as its variation, so round-off spoils its second "
                     "derivatives and the result may be inaccurate; subtract a constant from g",
                     ratio);
}

static void add_end(int dimension, const double *x, double *ends, int *count)
{
    for (int i = 0; i < dimension; i++)
        ends[*count * dimension + i] = x[i];
    ++*count;
}

/* Takes vertices on the boundary, and centroids, at even strides. Returns their number. */
static int choose_ends(const pdwg_mesh *mesh, double *ends)
{
    int d = mesh->dimension;
    int count = 0;
    int64_t faces = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        faces += pdwg_face_on_boundary(mesh, face);
    int64_t seen = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (pdwg_face_on_boundary(mesh, face) && seen++ * BOUNDARY_ENDS >= count * faces)
            add_end(d, pdwg_vertex_at(mesh, mesh->face_vertex[mesh->face_vertex_start[face]]), ends,
                    &count);
    int inner = PDWG_MIN(INNER_ENDS, mesh->cell_count);
    for (int64_t i = 0; i < inner; i++)
        add_end(d, mesh->cell_centroid + (2 * i + 1) * mesh->cell_count / 2 / inner * d, ends,
                &count);
    return count;
}

/* u at each point, or NaN outside the mesh. */
static pdwg_status sample(pdwg_arena *arena, const pdwg_function *u, int count, const double *x,
                          double *values)
{
    int d = u->space->mesh->dimension;
    pdwg_index *cells;
    double *inside;
    PDWG_ARRAY(arena, cells, 2 * (int64_t)count);
    PDWG_ARRAY(arena, inside, (int64_t)count * d);
    PDWG_TRY_ARENA(arena);
    pdwg_index *found = cells + count;
    PDWG_TRY(pdwg_mesh_locate(u->space->mesh, count, x, found));
    int kept = 0;
    for (ptrdiff_t q = 0; q < count; q++)
        if (found[q] >= 0) {
            cells[kept] = found[q];
            add_end(d, x + q * d, inside, &kept);
        }
    PDWG_TRY(pdwg_function_evaluate(u, PDWG_VALUE, kept, inside, cells, values));
    for (int q = count - 1; q >= 0; q--)
        values[q] = found[q] >= 0 ? values[--kept] : NAN;
    return PDWG_OK;
}

/* The weak Hessian is convex by the equation, and a concave u hides in the jumps. So the test is on
 * values: at the middle of a chord, a convex function lies below the mean of the ends. */
static pdwg_status test_chords(pdwg_arena *arena, const pdwg_function *u)
{
    const int64_t most = (BOUNDARY_ENDS + INNER_ENDS) * (BOUNDARY_ENDS + INNER_ENDS + 1) / 2;
    int d = u->space->mesh->dimension;
    double *x;
    PDWG_ARRAY(arena, x, most * (d + 1));
    PDWG_TRY_ARENA(arena);
    double *value = x + most * d;
    int ends = choose_ends(u->space->mesh, x);
    int count = ends;
    for (int i = 0; i < ends; i++)
        for (int j = 0; j < i; j++, count++)
            for (int axis = 0; axis < d; axis++)
                x[count * d + axis] = (x[i * d + axis] + x[j * d + axis]) / 2;
    PDWG_TRY(sample(arena, u, count, x, value));
    double bulge = 0;
    double sag = 0;
    const double *worst = x;
    for (ptrdiff_t i = 0, q = ends; i < ends; i++)
        for (int j = 0; j < i; j++, q++) {
            double rise = value[q] - (value[i] + value[j]) / 2;
            sag = fmax(sag, -rise);
            if (rise > bulge && rise > sqrt(DBL_EPSILON) * (fabs(value[i]) + fabs(value[j]))) {
                bulge = rise;
                worst = x + q * d;
            }
        }
    if (bulge <= TOLERATED_BULGE * sag)
        return PDWG_OK;
    return pdwg_warn("the result is not convex: at %s it lies %.2g above a chord; there is no "
                     "convex solution unless the domain is convex and g is convex along each flat "
                     "side, and otherwise the mesh is too coarse",
                     pdwg_point_text(d, worst).text, bulge);
}

pdwg_status pdwg_review_convexity(const pdwg_function *u)
{
    pdwg_arena arena = {0};
    pdwg_status status = test_chords(&arena, u);
    pdwg_arena_free(&arena);
    return status;
}
