/* Finds the singular corners of a domain. A *ridge* is where two boundary faces meet: a vertex in
 * 2D and an edge in 3D. A *facet* is a flat piece of the boundary, made of one face or many. */
#include "space/corners.h"

#include "mesh/geometry.h"

/* Bends of the boundary, in radians; positive ones are re-entrant. Less than FLAT is the round-off
 * of a mesh file. Less than SLIGHT makes a singularity r^0.99, which no mesh will resolve. Up to
 * SHARP, the bend is taken for a vertex of a polygon that stands for a curve: one of 10 sides or
 * more. */
#define FLAT 1e-3
#define SLIGHT 0.03
#define SHARP 0.68

/* A sharp corner reaches this share of the domain's width. */
#define SHARP_REACH 0.5
/* Any other reaches this share of its facets' width, and so changes nothing until they have been
 * cut into several cells. */
#define MILD_REACH 0.25

typedef struct {
    pdwg_index vertex[2]; /* the same one twice in 2D */
    pdwg_index face[2];
    double bend;
} ridge;

typedef struct {
    pdwg_index root; /* of the union-find forest */
    double measure, outline;
} facet;

typedef struct {
    const pdwg_mesh *mesh;
    const bool *dirichlet;
    ridge *ridges;
    pdwg_index count;
    facet *facets; /* for each face */
} survey;

static int ridge_count(const pdwg_mesh *mesh, pdwg_index face)
{
    return pdwg_face_vertex_count(mesh, face);
}

static ridge ridge_of(const pdwg_mesh *mesh, pdwg_index face, int i)
{
    const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
    int next = mesh->dimension == 2 ? i : (i + 1) % ridge_count(mesh, face);
    return (ridge){{vertices[i], vertices[next]}, {face, -1}, 0};
}

/* Which of the face's ridges this is, or -1. */
static int find_ridge(const pdwg_mesh *mesh, pdwg_index face, const ridge *r)
{
    for (int i = 0; i < ridge_count(mesh, face); i++) {
        ridge own = ridge_of(mesh, face, i);
        if ((own.vertex[0] == r->vertex[0] && own.vertex[1] == r->vertex[1]) ||
            (own.vertex[0] == r->vertex[1] && own.vertex[1] == r->vertex[0]))
            return i;
    }
    return -1;
}

/* The direction that leads from a ridge straight into one of its faces. */
static void direction_into(const pdwg_mesh *mesh, pdwg_index face, const ridge *r, double into[3])
{
    int i = find_ridge(mesh, face, r);
    const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
    double along[3];
    pdwg_subtract(mesh->dimension,
                  pdwg_vertex_at(mesh, vertices[(i + 1) % ridge_count(mesh, face)]),
                  pdwg_vertex_at(mesh, vertices[i]), mesh->dimension == 2 ? into : along);
    if (mesh->dimension == 3)
        pdwg_cross(mesh->face_normal + 3 * (int64_t)face, along, into);
    pdwg_normalise(into);
}

/* The angle inside a cell between two of its faces, from 0 to 2 pi. */
static double inner_angle(const pdwg_mesh *mesh, pdwg_index cell, pdwg_index from, pdwg_index to,
                          const ridge *r)
{
    int d = mesh->dimension;
    double first[3];
    double second[3];
    direction_into(mesh, from, r, first);
    direction_into(mesh, to, r, second);
    double inward = pdwg_first_cell(mesh, from) == cell ? -1 : 1;
    double angle = atan2(inward * pdwg_dot(d, second, mesh->face_normal + (int64_t)d * from),
                         pdwg_dot(d, first, second));
    return angle > 0 ? angle : angle + 2 * M_PI;
}

static pdwg_index other_face(const pdwg_mesh *mesh, pdwg_index cell, pdwg_index face,
                             const ridge *r)
{
    for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++)
        if (mesh->cell_face[i] != face && find_ridge(mesh, mesh->cell_face[i], r) >= 0)
            return mesh->cell_face[i];
    return -1;
}

/* Walks through the cells round a ridge, from its first face to the next one on the boundary.
 * Normals alone could not tell the tip of a slit from a cusp, nor pair the faces at a pinch. */
static bool walk_round(const pdwg_mesh *mesh, ridge *r)
{
    pdwg_index face = r->face[0];
    pdwg_index cell = pdwg_first_cell(mesh, face);
    for (r->bend = -M_PI; cell >= 0; cell = pdwg_neighbour(mesh, cell, face)) {
        pdwg_index next = other_face(mesh, cell, face, r);
        if (next < 0 || r->bend > 3 * M_PI)
            return false;
        r->bend += inner_angle(mesh, cell, face, next, r);
        face = next;
    }
    r->face[1] = face;
    return true;
}

static bool is_junction(const survey *s, const ridge *r)
{
    return s->dirichlet && s->dirichlet[r->face[0]] != s->dirichlet[r->face[1]];
}

static facet *facet_of(const survey *s, pdwg_index face)
{
    facet *facets = s->facets;
    while (facets[face].root != face)
        face = facets[face].root = facets[facets[face].root].root;
    return &facets[face];
}

/* Joins faces into facets, and lists the ridges that are bent or are junctions. */
static void list_ridges(survey *s)
{
    const pdwg_mesh *mesh = s->mesh;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        s->facets[face].root = face;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        for (int i = 0; pdwg_face_on_boundary(mesh, face) && i < ridge_count(mesh, face); i++) {
            ridge r = ridge_of(mesh, face, i);
            if (!walk_round(mesh, &r) || r.face[1] < face)
                continue;
            if (fabs(r.bend) < FLAT)
                facet_of(s, face)->root = facet_of(s, r.face[1])->root;
            if (fabs(r.bend) >= FLAT || is_junction(s, &r))
                s->ridges[s->count++] = r;
        }
}

static void measure_facets(const survey *s)
{
    const pdwg_mesh *mesh = s->mesh;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        facet_of(s, face)->measure += mesh->face_measure[face];
    for (const ridge *r = s->ridges; r < s->ridges + s->count; r++) {
        double length = mesh->dimension == 2 ? 1
                                             : pdwg_distance(3, pdwg_vertex_at(mesh, r->vertex[0]),
                                                             pdwg_vertex_at(mesh, r->vertex[1]));
        for (int side = 0; side < 2 && fabs(r->bend) >= FLAT; side++)
            facet_of(s, r->face[side])->outline += length;
    }
}

/* 0 for a ridge that needs no weight. */
static double reach_of(const survey *s, const ridge *r)
{
    const pdwg_mesh *mesh = s->mesh;
    double width = 2 * mesh->dimension * mesh->measure / mesh->boundary_measure;
    double reach = SHARP_REACH * width;
    if (r->bend > SHARP || is_junction(s, r))
        return reach;
    if (r->bend < SLIGHT)
        return 0;
    for (int side = 0; side < 2; side++) {
        const facet *beside = facet_of(s, r->face[side]);
        reach = fmin(reach, MILD_REACH * 2 * beside->measure / beside->outline);
    }
    return reach;
}

pdwg_status pdwg_find_corners(pdwg_arena *arena, const pdwg_mesh *mesh, const bool *dirichlet,
                              pdwg_corner **corners, pdwg_index *count)
{
    survey s = {.mesh = mesh, .dirichlet = dirichlet};
    int64_t most = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        most += pdwg_face_on_boundary(mesh, face) ? ridge_count(mesh, face) : 0;
    PDWG_ARRAY(arena, s.ridges, most);
    PDWG_ARRAY(arena, s.facets, mesh->face_count);
    PDWG_TRY_ARENA(arena);
    list_ridges(&s);
    measure_facets(&s);

    PDWG_ARRAY(arena, *corners, s.count);
    PDWG_TRY_ARENA(arena);
    *count = 0;
    for (const ridge *r = s.ridges; r < s.ridges + s.count; r++) {
        pdwg_corner corner = {.reach = reach_of(&s, r)};
        for (int end = 0; end < 2; end++)
            for (int i = 0; i < mesh->dimension; i++)
                corner.end[end][i] = pdwg_vertex_at(mesh, r->vertex[end])[i];
        if (corner.reach > 0)
            (*corners)[(*count)++] = corner;
    }
    return PDWG_OK;
}
