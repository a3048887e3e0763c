/* Pairs the faces of periodic sides, and identifies their vertices. */
#include "mesh/periodic.h"

#include "base/disjoint_sets.h"
#include "mesh/curved.h"

#include <stdlib.h>
#include <string.h>

/* A face's twin is sought within this share of its width. */
#define SEARCH_RADIUS 0.05
/* Their vertices must then agree to single precision, and to this share of the width. */
#define MISMATCH 1e-3

static void mean_vertex(const pdwg_mesh *mesh, pdwg_index face, double mean[3])
{
    int count = pdwg_face_vertex_count(mesh, face);
    mean[0] = mean[1] = mean[2] = 0;
    for (int i = 0; i < count; i++)
        for (int k = 0; k < mesh->dimension; k++)
            mean[k] += pdwg_vertex_at(mesh, pdwg_face_vertices(mesh, face)[i])[k] / count;
}

static void shift_between(const pdwg_mesh *mesh, pdwg_index face, pdwg_index twin, double shift[3])
{
    double from[3], to[3];
    mean_vertex(mesh, face, from);
    mean_vertex(mesh, twin, to);
    pdwg_subtract(3, to, from, shift);
}

void pdwg_face_period(const pdwg_mesh *mesh, pdwg_index face, double shift[3])
{
    shift_between(mesh, face, mesh->twin[face], shift);
}

/* The vertex of `face` that is nearest to a shifted vertex, and how far it is from there. */
static pdwg_index nearest_vertex(const pdwg_mesh *mesh, pdwg_index face, pdwg_index vertex,
                                 const double shift[3], double *least)
{
    pdwg_index nearest = -1;
    *least = INFINITY;
    for (int i = 0; i < pdwg_face_vertex_count(mesh, face); i++) {
        pdwg_index other = pdwg_face_vertices(mesh, face)[i];
        double step[3];
        pdwg_subtract(mesh->dimension, pdwg_vertex_at(mesh, other), pdwg_vertex_at(mesh, vertex),
                      step);
        if (pdwg_distance(3, step, shift) < *least) {
            *least = pdwg_distance(3, step, shift);
            nearest = other;
        }
    }
    return nearest;
}

pdwg_index pdwg_twin_vertex(const pdwg_mesh *mesh, pdwg_index face, pdwg_index vertex)
{
    double shift[3], miss;
    pdwg_face_period(mesh, face, shift);
    return nearest_vertex(mesh, mesh->twin[face], vertex, shift, &miss);
}

/* Sorts by group, and then along an oblique line, on which the points of a grid spread out. */
typedef struct {
    pdwg_index group, item;
    double place;
} entry;

static double place_of(int dimension, const double *x)
{
    return (x[0] + x[1] / M_PI + (dimension == 3 ? x[2] / (M_PI * M_PI) : 0)) / 2;
}

static int compare_entries(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    return a->place != b->place ? (a->place < b->place ? -1 : 1) : a->item - b->item;
}

typedef struct {
    const pdwg_mesh *mesh;
    pdwg_arena scratch;
    entry *targets; /* faces */
    pdwg_index target_count;
    pdwg_index *twin, *root, *rank; /* the mesh's to be */
} joiner;

static pdwg_status list_targets(joiner *work, int tag)
{
    const pdwg_mesh *mesh = work->mesh;
    PDWG_ARRAY(&work->scratch, work->targets, mesh->face_count);
    PDWG_TRY_ARENA(&work->scratch);
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (pdwg_face_takes_condition(mesh, face) &&
            (tag == PDWG_ALL_TAGS || mesh->boundary[face] == tag)) {
            double x[3];
            mean_vertex(mesh, face, x);
            work->targets[work->target_count++] = (entry){0, face, place_of(3, x)};
        }
    qsort(work->targets, (size_t)work->target_count, sizeof *work->targets, compare_entries);
    return PDWG_OK;
}

/* The nearest target that is free and faces the other way, or -1. */
static pdwg_index find_target(const joiner *work, const pdwg_face_shift *source)
{
    const pdwg_mesh *mesh = work->mesh;
    double x[3], least = SEARCH_RADIUS * pdwg_face_width(mesh, source->face);
    mean_vertex(mesh, source->face, x);
    for (int k = 0; k < 3; k++)
        x[k] += source->shift[k];
    pdwg_index first = 0, best = -1;
    for (pdwg_index end = work->target_count; first < end;) {
        pdwg_index middle = first + (end - first) / 2;
        if (work->targets[middle].place < place_of(3, x) - least)
            first = middle + 1;
        else
            end = middle;
    }
    for (; first < work->target_count && work->targets[first].place <= place_of(3, x) + least;
         first++) {
        pdwg_index face = work->targets[first].item;
        double y[3];
        mean_vertex(mesh, face, y);
        if (work->twin[face] < 0 && pdwg_distance(3, x, y) < least &&
            pdwg_face_vertex_count(mesh, face) == pdwg_face_vertex_count(mesh, source->face) &&
            pdwg_dot(mesh->dimension, pdwg_face_normal(mesh, face),
                     pdwg_face_normal(mesh, source->face)) < 0) {
            least = pdwg_distance(3, x, y);
            best = face;
        }
    }
    return best;
}

static pdwg_status join_face(joiner *work, const pdwg_face_shift *source, bool trusted)
{
    const pdwg_mesh *mesh = work->mesh;
    int d = mesh->dimension;
    pdwg_index face = source->face, twin = find_target(work, source);
    double x[3], width = pdwg_face_width(mesh, face);
    mean_vertex(mesh, face, x);
    if (twin < 0)
        return PDWG_FAIL(PDWG_ERROR_MESH, "the face at %s has no counterpart at a shift of %s",
                         pdwg_point_text(d, x).text, pdwg_point_text(d, source->shift).text);
    double slack =
        fmin(4 * FLT_EPSILON * (mesh->diameter + pdwg_magnitude(d, x)), MISMATCH * width);
    for (int i = 0; i < pdwg_face_vertex_count(mesh, face); i++) {
        pdwg_index vertex = pdwg_face_vertices(mesh, face)[i];
        double miss;
        pdwg_index image = nearest_vertex(mesh, twin, vertex, source->shift, &miss);
        if (miss > (trusted ? SEARCH_RADIUS * width : slack))
            return PDWG_FAIL(PDWG_ERROR_MESH,
                             "after a shift of %s, the vertex at %s misses its counterpart by %.2g",
                             pdwg_point_text(d, source->shift).text,
                             pdwg_point_text(d, pdwg_vertex_at(mesh, vertex)).text, miss);
        pdwg_unite_sets(work->root, vertex, image);
    }
    work->twin[face] = twin;
    work->twin[twin] = face;
    return PDWG_OK;
}

/* A translation changes neither a vertex's root nor the order of points along a line. Places decide
 * only between vertices that are a period apart, so rounding has no say. */
static pdwg_status rank_vertices(joiner *work)
{
    const pdwg_mesh *mesh = work->mesh;
    entry *order;
    PDWG_ARRAY(&work->scratch, order, mesh->vertex_count);
    PDWG_TRY_ARENA(&work->scratch);
    for (pdwg_index v = 0; v < mesh->vertex_count; v++) {
        work->root[v] = pdwg_set_root(work->root, v);
        order[v] = (entry){work->root[v], v, place_of(mesh->dimension, pdwg_vertex_at(mesh, v))};
    }
    qsort(order, (size_t)mesh->vertex_count, sizeof *order, compare_entries);
    for (pdwg_index i = 0; i < mesh->vertex_count; i++)
        work->rank[order[i].item] = i;
    return PDWG_OK;
}

static pdwg_status join(joiner *work, pdwg_index count, const pdwg_face_shift *sources, int target,
                        bool trusted)
{
    const pdwg_mesh *mesh = work->mesh;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        work->twin[face] = pdwg_face_twin(mesh, face);
    for (pdwg_index v = 0; v < mesh->vertex_count; v++)
        work->root[v] = pdwg_vertex_root(mesh, v);
    PDWG_TRY(list_targets(work, target));
    for (pdwg_index i = 0; i < count; i++) {
        PDWG_TRY(pdwg_progress_at("joining periodic sides", i, count));
        if (work->twin[sources[i].face] < 0)
            PDWG_TRY(join_face(work, &sources[i], trusted));
    }
    return rank_vertices(work);
}

pdwg_status pdwg_mesh_join(pdwg_mesh *mesh, pdwg_index count, const pdwg_face_shift *sources,
                           int target, bool trusted)
{
    joiner work = {.mesh = mesh};
    pdwg_mesh_reopen(mesh);
    PDWG_ARRAY(&mesh->arena, work.twin, mesh->face_count);
    PDWG_ARRAY(&mesh->arena, work.root, mesh->vertex_count);
    PDWG_ARRAY(&mesh->arena, work.rank, mesh->vertex_count);
    PDWG_TRY_ARENA(&mesh->arena);
    pdwg_status status = join(&work, count, sources, target, trusted);
    pdwg_arena_free(&work.scratch);
    PDWG_TRY(status);
    mesh->periodic_measure = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        mesh->periodic_measure += work.twin[face] >= 0 ? mesh->face_measure[face] : 0;
    mesh->twin = work.twin;
    mesh->vertex_root = work.root;
    mesh->vertex_rank = work.rank;
    mesh->bisection = NULL; /* older labels need not agree on twins */
    return PDWG_OK;
}

/* Counts the faces of a side, and finds the lowest corner of the box about it. */
static pdwg_status survey_side(const pdwg_mesh *mesh, int tag, pdwg_index *count, double low[3])
{
    *count = 0;
    for (int k = 0; k < 3; k++)
        low[k] = k < mesh->dimension ? INFINITY : 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        if (!pdwg_face_on_boundary(mesh, face) || mesh->boundary[face] != tag)
            continue;
        if (pdwg_face_twin(mesh, face) >= 0)
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "boundary %s is periodic already",
                             pdwg_boundary_text(mesh, tag).text);
        ++*count;
        for (int i = 0; i < pdwg_face_vertex_count(mesh, face); i++)
            for (int k = 0; k < PDWG_MIN(mesh->dimension, 3); k++)
                low[k] = fmin(low[k], pdwg_vertex_at(mesh, pdwg_face_vertices(mesh, face)[i])[k]);
    }
    return *count ? PDWG_OK : PDWG_FAIL(PDWG_ERROR_ARGUMENT, "no boundary face has tag %d", tag);
}

static pdwg_status join_sides(pdwg_mesh *mesh, int tag, int other, const double *translation)
{
    pdwg_index count, other_count;
    double from[3], to[3];
    PDWG_TRY(survey_side(mesh, tag, &count, from));
    PDWG_TRY(survey_side(mesh, other, &other_count, to));
    if (count != other_count)
        return PDWG_FAIL(PDWG_ERROR_MESH, "they have %d and %d faces", count, other_count);
    pdwg_face_shift source = {0};
    for (int k = 0; k < mesh->dimension; k++)
        source.shift[k] = translation ? translation[k] : to[k] - from[k];
    pdwg_face_shift *sources = pdwg_allocate(count, sizeof *sources);
    if (!sources)
        return PDWG_ERROR_MEMORY;
    for (pdwg_index i = 0; i < count; source.face++)
        if (pdwg_face_on_boundary(mesh, source.face) && mesh->boundary[source.face] == tag)
            sources[i++] = source;
    pdwg_status status = pdwg_mesh_join(mesh, count, sources, other, false);
    pdwg_free(sources);
    return status;
}

pdwg_status pdwg_mesh_set_periodic(pdwg_mesh *mesh, int tag, int other, const double *translation)
{
    PDWG_REQUIRE(mesh);
    PDWG_TRY(pdwg_mesh_check_unused(mesh, "its periodic sides"));
    if (tag == other)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "`tag` and `other` are both %d; give each side a tag of its own", tag);
    for (int k = 0; translation && k < mesh->dimension; k++)
        if (!isfinite(translation[k]))
            return PDWG_FAIL(PDWG_ERROR_DATA, "`translation` is not finite: %s",
                             pdwg_point_text(mesh->dimension, translation).text);
    pdwg_status status = join_sides(mesh, tag, other, translation);
    if (status != PDWG_ERROR_MESH)
        return status;
    return PDWG_FAIL(status,
                     "boundaries %s and %s do not match, so they cannot be periodic: %s. One must "
                     "be a translate of the other, face for face",
                     pdwg_boundary_text(mesh, tag).text, pdwg_boundary_text(mesh, other).text,
                     pdwg_error_message());
}
