/* The weak Hessian is convex by the equation, and a concave u hides in the jumps. So the test is on
 * values: at the middle of a chord, a convex function lies below the mean of the ends. */
#include "nonlinear/convexity.h"

#include "base/dense.h"
#include "base/vector.h"
#include "mesh/curved.h"

/* The ends of the chords. All their pairs cost less than a step on 2,000 triangles. */
#define BOUNDARY_ENDS 72
#define INNER_ENDS 24
#define ENDS (BOUNDARY_ENDS + INNER_ENDS)
#define MOST_POINTS (ENDS * (ENDS + 1) / 2)

/* The most that a function may rise above a chord, over the most that u sags below one. With f = 1
 * and g = 0 on a square of 8 triangles, the discretisation error alone makes it 0.15 for u. */
#define BULGE_OF_U 0.2
#define BULGE_OF_G 1e-3
#define NOISE 1e-8 /* relative to the values */

/* The ends come first among the points, and then the middles of those chords that are kept. */
typedef struct {
    pdwg_arena arena;
    const pdwg_mesh *mesh;
    pdwg_index face[BOUNDARY_ENDS]; /* of the first ends */
    int on_boundary, ends, count;
    double *x, *value;
    pdwg_index *cell;
    int (*joins)[2];
} chords;

typedef struct {
    double bulge, sag;
    const double *where; /* the bulge is */
    int count;
} finding;

static double *point(const chords *set, int i)
{
    return set->x + (ptrdiff_t)i * set->mesh->dimension;
}

static void add_face(chords *set, pdwg_index face)
{
    const pdwg_mesh *mesh = set->mesh;
    int d = mesh->dimension;
    pdwg_tile tile;
    pdwg_face_tile(mesh, face, 0, &tile);
    for (int corner = 0; corner < d; corner++)
        for (int i = 0; i < d; i++)
            point(set, set->ends)[i] += tile.corner[corner][i] / d;
    set->cell[set->ends] = pdwg_first_cell(mesh, face);
    set->face[set->ends++] = face;
}

/* Takes faces on the boundary, and then cells, at even strides. */
static void choose_ends(chords *set)
{
    const pdwg_mesh *mesh = set->mesh;
    int64_t faces = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        faces += pdwg_face_on_boundary(mesh, face);
    int64_t seen = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (pdwg_face_on_boundary(mesh, face) && seen++ * BOUNDARY_ENDS >= set->ends * faces)
            add_face(set, face);
    set->on_boundary = set->ends;
    int inner = PDWG_MIN(INNER_ENDS, mesh->cell_count);
    for (int64_t i = 0; i < inner; i++) {
        pdwg_index cell = (pdwg_index)((2 * i + 1) * mesh->cell_count / 2 / inner);
        pdwg_tile tile;
        pdwg_cell_tile(mesh, cell, 0, &tile);
        for (int corner = 0; corner <= mesh->dimension; corner++)
            for (int axis = 0; axis < mesh->dimension; axis++)
                point(set, set->ends)[axis] += tile.corner[corner][axis] / (mesh->dimension + 1);
        set->cell[set->ends++] = cell;
    }
}

static void move_chord(chords *set, int from, int to)
{
    for (int axis = 0; axis < set->mesh->dimension; axis++)
        point(set, to)[axis] = point(set, from)[axis];
    set->cell[to] = set->cell[from];
    set->joins[to][0] = set->joins[from][0];
    set->joins[to][1] = set->joins[from][1];
}

/* Keeps the chords whose middle is in the mesh. */
static pdwg_status draw_chords(chords *set)
{
    PDWG_ARRAY(&set->arena, set->x, 3 * (int64_t)MOST_POINTS);
    PDWG_ARRAY(&set->arena, set->value, MOST_POINTS);
    PDWG_ARRAY(&set->arena, set->cell, MOST_POINTS);
    PDWG_ARRAY(&set->arena, set->joins, MOST_POINTS);
    PDWG_TRY_ARENA(&set->arena);
    choose_ends(set);
    int all = set->ends;
    for (int i = 0; i < set->ends; i++)
        for (int j = 0; j < i; j++, all++) {
            for (int axis = 0; axis < set->mesh->dimension; axis++)
                point(set, all)[axis] = (point(set, i)[axis] + point(set, j)[axis]) / 2;
            set->joins[all][0] = i;
            set->joins[all][1] = j;
        }
    PDWG_TRY(
        pdwg_mesh_locate(set->mesh, all - set->ends, point(set, set->ends), set->cell + set->ends));
    set->count = set->ends;
    for (int q = set->ends; q < all; q++)
        if (set->cell[q] >= 0)
            move_chord(set, q, set->count++);
    return PDWG_OK;
}

static void note(finding *found, const double *where, double first, double second, double middle)
{
    double rise = middle - (first + second) / 2;
    found->count++;
    if (fabs(rise) <= NOISE * (fabs(first) + fabs(second)))
        return;
    found->sag = fmax(found->sag, -rise);
    if (rise > found->bulge) {
        found->bulge = rise;
        found->where = where;
    }
}

/* Whether a chord runs along a flat side with one formula for g. */
static bool lies_on_side(const chords *set, const pdwg_conditions *conditions, const int *ends)
{
    const pdwg_mesh *mesh = set->mesh;
    int d = mesh->dimension;
    if (ends[0] >= set->on_boundary)
        return false;
    pdwg_index face = set->face[ends[0]];
    const double *normal = mesh->face_normal + (int64_t)face * d;
    double gap =
        pdwg_dot(d, normal, point(set, ends[0])) - pdwg_dot(d, normal, point(set, ends[1]));
    return fabs(gap) <= 1e-10 * mesh->diameter && pdwg_face_takes_condition(mesh, face) &&
           !pdwg_face_is_curved(mesh, face) &&
           mesh->boundary[face] == mesh->boundary[set->face[ends[1]]] &&
           pdwg_condition_of(conditions, mesh->boundary[face])->kind == PDWG_DIRICHLET;
}

/* Each chord along a side gives its two ends and its middle to one batch. */
static pdwg_status test_g(chords *set, const pdwg_coefficients *coefficients, finding *found)
{
    const pdwg_mesh *mesh = set->mesh;
    ptrdiff_t d = mesh->dimension;
    int64_t most = 3 * (int64_t)set->count;
    double *x;
    pdwg_index *cells;
    int *regions;
    PDWG_ARRAY(&set->arena, x, most * (d + 1));
    PDWG_ARRAY(&set->arena, cells, most);
    PDWG_ARRAY(&set->arena, regions, 2 * most);
    PDWG_TRY_ARENA(&set->arena);
    double *g = x + most * d;
    int *tags = regions + most;
    int count = 0;
    for (int q = set->ends; q < set->count; q++) {
        const int three[] = {set->joins[q][0], set->joins[q][1], q};
        for (int i = lies_on_side(set, &coefficients->conditions, three) ? 0 : 3; i < 3; i++) {
            pdwg_copy(d, point(set, three[i]), x + count * d);
            cells[count] = set->cell[three[i]];
            regions[count] = mesh->region[cells[count]];
            tags[count++] = mesh->boundary[set->face[three[0]]];
        }
    }
    for (int q = 0; q < count; q += PDWG_BATCH_POINTS) {
        pdwg_points points = {.dimension = mesh->dimension,
                              .count = PDWG_MIN(PDWG_BATCH_POINTS, count - q),
                              .x = x + q * d,
                              .cell = cells + q,
                              .region = regions + q,
                              .boundary = tags + q,
                              .time = coefficients->time};
        PDWG_TRY(pdwg_coefficients_term(coefficients, PDWG_TERM_G, &points, g + q));
    }
    for (int q = 0; q < count; q += 3)
        note(found, x + (q + 2) * d, g[q], g[q + 1], g[q + 2]);
    return PDWG_OK;
}

static pdwg_status review(chords *set, const pdwg_coefficients *coefficients,
                          const pdwg_function *u, bool may_be_steep)
{
    int d = set->mesh->dimension;
    finding in_u = {.where = set->mesh->vertex};
    finding in_g = in_u;
    PDWG_TRY(draw_chords(set));
    PDWG_TRY(pdwg_function_evaluate(u, PDWG_VALUE, set->count, set->x, set->cell, set->value));
    for (int q = set->ends; q < set->count; q++)
        note(&in_u, point(set, q), set->value[set->joins[q][0]], set->value[set->joins[q][1]],
             set->value[q]);
    PDWG_TRY(test_g(set, coefficients, &in_g));
    if (in_g.bulge > BULGE_OF_G * in_u.sag)
        return pdwg_warn("the result is not convex, and no convex solution exists: g is not convex "
                         "along the flat side at %s",
                         pdwg_point_text(d, in_g.where).text);
    if (may_be_steep && d == 3 && in_g.count > 0 && in_g.sag <= BULGE_OF_G * in_u.sag)
        return pdwg_warn("g is affine on flat sides of a solid, where the convex solution has an "
                         "infinite slope; u converges slowly, and may be off by tens of percent");
    if (in_u.bulge > BULGE_OF_U * in_u.sag)
        return pdwg_warn("the result is not convex: at %s it lies %.2g above a chord; either the "
                         "domain is not convex or the mesh is too coarse",
                         pdwg_point_text(d, in_u.where).text, in_u.bulge);
    return PDWG_OK;
}

pdwg_status pdwg_review_convexity(const pdwg_coefficients *coefficients, const pdwg_function *u,
                                  bool may_be_steep)
{
    chords set = {.mesh = u->space->mesh};
    pdwg_status status = review(&set, coefficients, u, may_be_steep);
    pdwg_arena_free(&set.arena);
    return status;
}
