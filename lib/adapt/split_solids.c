/* Uniform refinement of tetrahedra, pyramids, prisms and hexahedra. */
#include "adapt/cutter.h"

#include <string.h>

/* A node is the middle of a set of its parent's corners, with one bit for each. */
enum {
    A = 1,
    B = 2,
    C = 4,
    D = 8,
    E = 16,
    F = 32,
    G = 64,
    H = 128
};

/* Nodes in the order of pdwg_mesh_create, up to the first 0. */
typedef unsigned char child[8];

/* The inner octahedron is cut along the diagonal from A | B to C | D. */
static const child tetrahedron[] = {
    {A, A | B, A | C, A | D},     {A | B, B, B | C, B | D},     {A | C, B | C, C, C | D},
    {A | D, B | D, C | D, D},     {A | B, C | D, A | C, A | D}, {A | B, C | D, A | D, B | D},
    {A | B, C | D, B | D, B | C}, {A | B, C | D, B | C, A | C}, {0}};

enum {
    BASE = A | B | C | D
};

static const child pyramid[] = {{A, A | B, BASE, D | A, A | E},
                                {B, B | C, BASE, A | B, B | E},
                                {C, C | D, BASE, B | C, C | E},
                                {D, D | A, BASE, C | D, D | E},
                                {A | E, B | E, C | E, D | E, E},
                                {A | E, D | E, C | E, B | E, BASE},
                                {A | B, BASE, A | E, B | E},
                                {B | C, BASE, B | E, C | E},
                                {C | D, BASE, C | E, D | E},
                                {D | A, BASE, D | E, A | E},
                                {0}};

/* Prisms and hexahedra are two layers of these parts of their base. */
static const child triangle[] = {
    {A, A | B, C | A}, {A | B, B, B | C}, {C | A, B | C, C}, {B | C, C | A, A | B}};
static const child quadrilateral[] = {{A, A | B, BASE, D | A},
                                      {A | B, B, B | C, BASE},
                                      {BASE, B | C, C, C | D},
                                      {D | A, BASE, C | D, D}};

typedef struct {
    pdwg_cutter *cutter;
    pdwg_index corner[8];
    pdwg_index node[256]; /* of the current cell, by set; 0 until it is needed */
    pdwg_index *centre;   /* of each flat quadrilateral face; 0 until it is needed */
    /* For each face, how many of its cells took it as half of a warped quadrilateral. */
    unsigned char *claims;
} splitter;

static bool face_within(const pdwg_mesh *mesh, pdwg_index face, const pdwg_index *quad)
{
    for (pdwg_index i = mesh->face_vertex_start[face]; i < mesh->face_vertex_start[face + 1]; i++)
        if (pdwg_position(4, quad, mesh->face_vertex[i]) < 0)
            return false;
    return true;
}

/* The vertex that the mesh has at the centre of one of the current cell's faces, or -1. */
static pdwg_index given_centre(const pdwg_cutter *cutter, const pdwg_index *quad)
{
    const pdwg_mesh *mesh = cutter->coarse;
    const pdwg_index *vertices = pdwg_cell_vertices(mesh, cutter->cell);
    for (int i = pdwg_cell_corner_count(mesh, cutter->cell);
         i < pdwg_cell_vertex_count(mesh, cutter->cell); i++) {
        bool same = true;
        for (int j = 0; j < 4; j++)
            same &= pdwg_position(4, quad, pdwg_centre_corners(mesh, vertices[i])[j]) >= 0;
        if (same)
            return vertices[i];
    }
    return -1;
}

/* If the mesh holds a warped quadrilateral as two triangles, its centre must lie on their common
 * edge, so that the children fill the same space. */
static pdwg_index face_centre(splitter *work, const pdwg_index *quad)
{
    pdwg_cutter *cutter = work->cutter;
    const pdwg_mesh *mesh = cutter->coarse;
    pdwg_index given = given_centre(cutter, quad);
    if (given >= 0)
        return given;
    int uses[4] = {0};
    for (int i = 0; i < pdwg_cell_face_count(mesh, cutter->cell); i++) {
        pdwg_index face = mesh->cell_face[mesh->cell_face_start[cutter->cell] + i];
        const pdwg_index *ring = pdwg_face_vertices(mesh, face);
        if (!face_within(mesh, face, quad))
            continue;
        if (pdwg_face_vertex_count(mesh, face) == 4) {
            if (!work->centre[face])
                work->centre[face] = pdwg_cutter_add_mean(cutter, 4, ring);
            return work->centre[face];
        }
        work->claims[face]++;
        for (int j = 0; j < 3; j++)
            uses[pdwg_position(4, quad, ring[j])]++;
    }
    pdwg_index crease[4] = {0};
    for (int i = 0, count = 0; i < 4; i++)
        if (uses[i] == 2)
            crease[count++] = quad[i];
    return pdwg_cutter_halve(cutter, crease[0], crease[1]);
}

/* Any node but the centre of a hexahedron. */
static pdwg_index node(splitter *work, int set)
{
    if (!work->node[set]) {
        pdwg_index members[8] = {0};
        int count = 0;
        for (int i = 0; i < 8; i++)
            if (set >> i & 1)
                members[count++] = work->corner[i];
        if (count == 4)
            work->node[set] = face_centre(work, members);
        else if (count == 2)
            work->node[set] = pdwg_cutter_halve(work->cutter, members[0], members[1]);
        else
            return members[0];
    }
    return work->node[set];
}

static void add_child(splitter *work, const child sets)
{
    pdwg_index vertices[8];
    int count = 0;
    for (; count < 8 && sets[count]; count++)
        vertices[count] = node(work, sets[count]);
    pdwg_cutter_add_cell(work->cutter, count, vertices);
}

static void add_children(splitter *work, const child *children)
{
    for (; (*children)[0]; children++)
        add_child(work, *children);
}

static void add_layers(splitter *work, int base_count, const child *parts)
{
    int levels[3] = {1, 1 | 1 << base_count, 1 << base_count}; /* bottom, both, top */
    for (int layer = 0; layer < 2; layer++)
        for (int part = 0; part < 4; part++) {
            child sets = {0};
            for (int i = 0; i < 2 * base_count; i++)
                sets[i] = parts[part][i % base_count] * levels[layer + i / base_count];
            add_child(work, sets);
        }
}

static void add_hexahedron_centre(splitter *work)
{
    static const int faces[6] = {BASE,          E | F | G | H, A | B | E | F,
                                 B | C | F | G, C | D | G | H, D | A | H | E};
    pdwg_index centres[6];
    for (int i = 0; i < 6; i++)
        centres[i] = node(work, faces[i]);
    work->node[255] = pdwg_cutter_add_mean(work->cutter, 6, centres);
}

/* Puts the shortest diagonal of the inner octahedron between A | B and C | D, which keeps shapes
 * regular. It joins the two opposite edges with the greatest sum of squares. The tetrahedra of a
 * box have a tie, and preferring the more even pair makes their children those of the finer box. */
static void orient_tetrahedron(const pdwg_mesh *mesh, pdwg_index *corner)
{
    pdwg_index turn[4] = {corner[0], corner[1], corner[2], corner[3]};
    double best = -1;
    for (int i = 0; i < 3; i++) {
        double p = pdwg_distance(3, pdwg_vertex_at(mesh, turn[0]), pdwg_vertex_at(mesh, turn[1]));
        double q = pdwg_distance(3, pdwg_vertex_at(mesh, turn[2]), pdwg_vertex_at(mesh, turn[3]));
        double score = p * p + q * q - 0.01 * fabs(p * p - q * q);
        if (score > best) {
            best = score;
            memcpy(corner, turn, sizeof turn);
        }
        memcpy(turn, (pdwg_index[]){turn[0], turn[2], turn[3], turn[1]}, sizeof turn);
    }
}

static void split(splitter *work, pdwg_index cell)
{
    const pdwg_mesh *mesh = work->cutter->coarse;
    int count = pdwg_cell_corner_count(mesh, cell);
    memcpy(work->corner, pdwg_cell_vertices(mesh, cell), count * sizeof *work->corner);
    memset(work->node, 0, sizeof *work->node << count);
    switch (pdwg_cell_shape(mesh, cell)) {
    case PDWG_SHAPE_PYRAMID:
        add_children(work, pyramid);
        break;
    case PDWG_SHAPE_PRISM:
        add_layers(work, 3, triangle);
        break;
    case PDWG_SHAPE_HEXAHEDRON:
        add_hexahedron_centre(work);
        add_layers(work, 4, quadrilateral);
        break;
    default:
        orient_tetrahedron(mesh, work->corner);
        add_children(work, tetrahedron);
    }
}

pdwg_status pdwg_split_solids(pdwg_cutter *cutter, pdwg_mesh **refined)
{
    const pdwg_mesh *mesh = cutter->coarse;
    splitter work = {.cutter = cutter};
    PDWG_ARRAY(&cutter->scratch, work.centre, mesh->face_count);
    PDWG_ARRAY(&cutter->scratch, work.claims, mesh->face_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        PDWG_TRY(pdwg_cutter_visit(cutter, cell));
        split(&work, cell);
    }
    PDWG_TRY(cutter->status);
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (work.claims[face] == 1 && !pdwg_face_on_boundary(mesh, face))
            return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                             "cannot refine cells %d and %d: a triangular face of one meets half a "
                             "quadrilateral face of the other; put a pyramid between them",
                             mesh->face_cell[2 * (int64_t)face],
                             mesh->face_cell[2 * (int64_t)face + 1]);
    return pdwg_cutter_finish(cutter, refined);
}
