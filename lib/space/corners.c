/* Finds the singular corners of a domain. A *ridge* is where two boundary faces meet: a vertex in
 * 2D and an edge in 3D. A *facet* is a flat piece of the boundary, made of one face or many. */
#include "space/corners.h"

#include "mesh/curved.h"

/* Bends of the boundary, in radians; positive ones are re-entrant. Less than FLAT is the round-off
 * of a mesh file. Less than SLIGHT makes a singularity r^0.99, which no mesh will resolve. Up to
 * SHARP, the bend is taken for a vertex of a polygon that stands for a curve: one of 10 sides or
 * more. */
#define FLAT 1e-3
#define SLIGHT 0.03
#define SHARP 0.68

/* A sharp corner reaches this share of the domain's width. From 1/16 to 1 the answers on an L-shape
 * and a slit were alike; a short reach keeps the estimate near the plain H2 error. */
#define SHARP_REACH 0.125
/* Any other reaches this share of its facets' width, and so changes nothing until they have been
 * cut into several cells. */
#define MILD_REACH 0.25

/* The weight r^p keeps the jumps of a singularity r^s bounded if s > 1 - p / 2. With 2 that is
 * every continuous one, and an anisotropic `a` can bring s close to 0. */
#define SINGULAR_POWER 2
/* With 2, Monge-Ampere's cells crowd into the corners of a square, and the error at its centre
 * falls more slowly. 4 does no better. */
#define CONVEX_POWER 3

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
    const bool *chosen; /* for each face, such as the Dirichlet ones; NULL chooses all */
    ridge *ridges;      /* each is listed from both of its faces */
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

/* How much wider the angle at a ridge is for the true boundary than for one of its flat faces. */
static pdwg_status add_bulge(const pdwg_mesh *mesh, pdwg_index face, const ridge *r, double *bend)
{
    if (!pdwg_face_is_curved(mesh, face))
        return PDWG_OK;
    int d = mesh->dimension;
    double x[3];
    double y[3];
    double normal[3];
    double into[3];
    pdwg_face_centroid(mesh, face, x);
    for (int i = 0; i < d; i++) { /* just off the ridge, where the normal may jump */
        double middle =
            (pdwg_vertex_at(mesh, r->vertex[0])[i] + pdwg_vertex_at(mesh, r->vertex[1])[i]) / 2;
        x[i] = middle + (x[i] - middle) / 16;
    }
    PDWG_TRY(pdwg_true_boundary(mesh, face, 1, x, y, normal));
    direction_into(mesh, face, r, into);
    *bend += atan2(-pdwg_dot(d, normal, into),
                   pdwg_dot(d, normal, mesh->face_normal + (int64_t)d * face));
    return PDWG_OK;
}

/* Walks through the cells round a ridge, from its first face to the next one on the boundary.
 * Normals alone could not tell the tip of a slit from a cusp, nor pair the faces at a pinch. */
static pdwg_status walk_round(const pdwg_mesh *mesh, ridge *r)
{
    ridge here = *r; /* moves across periodic sides */
    pdwg_index face = r->face[0];
    pdwg_index cell = pdwg_first_cell(mesh, face);
    for (r->bend = -M_PI; cell >= 0 && r->bend < 3 * M_PI;) {
        pdwg_index next = other_face(mesh, cell, face, &here);
        if (next < 0)
            return PDWG_OK;
        r->bend += inner_angle(mesh, cell, face, next, &here);
        cell = pdwg_periodic_neighbour(mesh, cell, next);
        face = pdwg_face_twin(mesh, next) < 0 ? next : pdwg_face_twin(mesh, next);
        for (int end = 0; face != next && end < 2; end++)
            here.vertex[end] = pdwg_twin_vertex(mesh, next, here.vertex[end]);
    }
    if (cell >= 0)
        return PDWG_OK;
    r->face[1] = face;
    if (fabs(r->bend) <= SHARP)
        return PDWG_OK;
    PDWG_TRY(add_bulge(mesh, r->face[0], r, &r->bend));
    return add_bulge(mesh, face, &here, &r->bend);
}

static bool touches_chosen(const survey *s, const ridge *r)
{
    return !s->chosen || s->chosen[r->face[0]] || s->chosen[r->face[1]];
}

/* Where the kind of condition changes, or where a flux may jump along a side. */
static bool is_junction(const survey *s, const ridge *r)
{
    if (touches_chosen(s, r))
        return s->chosen && s->chosen[r->face[0]] != s->chosen[r->face[1]];
    return s->mesh->boundary[r->face[0]] != s->mesh->boundary[r->face[1]] && r->bend > -SHARP;
}

static facet *facet_of(const survey *s, pdwg_index face)
{
    facet *facets = s->facets;
    while (facets[face].root != face)
        face = facets[face].root = facets[facets[face].root].root;
    return &facets[face];
}

/* Joins faces into facets, and lists the ridges that are bent or are junctions. */
static pdwg_status list_ridges(pdwg_arena *arena, survey *s)
{
    const pdwg_mesh *mesh = s->mesh;
    int64_t most = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        most += pdwg_face_takes_condition(mesh, face) ? ridge_count(mesh, face) : 0;
    PDWG_ARRAY(arena, s->ridges, most);
    PDWG_ARRAY(arena, s->facets, mesh->face_count);
    PDWG_TRY_ARENA(arena);
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        s->facets[face].root = face;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        for (int i = 0; pdwg_face_takes_condition(mesh, face) && i < ridge_count(mesh, face); i++) {
            ridge r = ridge_of(mesh, face, i);
            PDWG_TRY(walk_round(mesh, &r));
            if (r.face[1] < 0)
                continue;
            if (fabs(r.bend) < FLAT)
                facet_of(s, face)->root = facet_of(s, r.face[1])->root;
            if (fabs(r.bend) >= FLAT || is_junction(s, &r))
                s->ridges[s->count++] = r;
        }
    return PDWG_OK;
}

static void measure_facets(const survey *s)
{
    const pdwg_mesh *mesh = s->mesh;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (pdwg_face_takes_condition(mesh, face))
            facet_of(s, face)->measure += mesh->face_measure[face];
    for (const ridge *r = s->ridges; r < s->ridges + s->count; r++) {
        double length = pdwg_distance(mesh->dimension, pdwg_vertex_at(mesh, r->vertex[0]),
                                      pdwg_vertex_at(mesh, r->vertex[1]));
        if (fabs(r->bend) >= FLAT)
            facet_of(s, r->face[0])->outline += mesh->dimension == 2 ? 1 : length;
    }
}

static void add_corner(const pdwg_mesh *mesh, const ridge *r, pdwg_corner corner,
                       pdwg_corners *corners)
{
    for (int end = 0; end < 2; end++)
        for (int i = 0; i < mesh->dimension; i++)
            corner.end[end][i] = pdwg_vertex_at(mesh, r->vertex[end])[i];
    corners->items[corners->count++] = corner;
}

/* Adds the corners, two at most, that a ridge makes. */
typedef void (*corner_rule)(const survey *s, const ridge *r, pdwg_corners *corners);

static void add_singular(const survey *s, const ridge *r, pdwg_corners *corners)
{
    pdwg_corner sharp = {.reach = SHARP_REACH * pdwg_mesh_width(s->mesh), .power = SINGULAR_POWER};
    if (r->bend > SHARP || is_junction(s, r)) {
        add_corner(s->mesh, r, sharp, corners);
        return;
    }
    if (r->bend < FLAT)
        return;
    double width[2];
    for (int side = 0; side < 2; side++)
        width[side] = 2 * facet_of(s, r->face[side])->measure / facet_of(s, r->face[side])->outline;
    pdwg_corner mild = sharp;
    mild.reach = fmin(sharp.reach, MILD_REACH * fmin(width[0], width[1]));
    if (r->bend > SLIGHT)
        add_corner(s->mesh, r, mild, corners);
    /* From afar, a small hole or a tight fillet is as singular as a sharp corner. */
    pdwg_corner rounded = sharp;
    rounded.radius = fmax(width[0], width[1]) / r->bend;
    if (rounded.radius < rounded.reach)
        add_corner(s->mesh, r, rounded, corners);
}

static void add_convex(const survey *s, const ridge *r, pdwg_corners *corners)
{
    if (touches_chosen(s, r) && r->bend < -SHARP)
        add_corner(s->mesh, r,
                   (pdwg_corner){.reach = pdwg_mesh_width(s->mesh) / 2, .power = CONVEX_POWER},
                   corners);
}

static pdwg_status find(pdwg_arena *arena, survey *s, corner_rule add, pdwg_corners *corners)
{
    PDWG_TRY(list_ridges(arena, s));
    measure_facets(s);
    *corners = (pdwg_corners){0};
    PDWG_ARRAY(arena, corners->items, 2 * (int64_t)s->count);
    PDWG_TRY_ARENA(arena);
    for (const ridge *r = s->ridges; r < s->ridges + s->count; r++)
        add(s, r, corners);
    return PDWG_OK;
}

pdwg_status pdwg_find_singular_corners(pdwg_arena *arena, const pdwg_mesh *mesh,
                                       const bool *dirichlet, pdwg_corners *corners)
{
    return find(arena, &(survey){.mesh = mesh, .chosen = dirichlet}, add_singular, corners);
}

pdwg_status pdwg_find_convex_corners(pdwg_arena *arena, const pdwg_mesh *mesh, const bool *chosen,
                                     pdwg_corners *corners)
{
    return find(arena, &(survey){.mesh = mesh, .chosen = chosen}, add_convex, corners);
}
