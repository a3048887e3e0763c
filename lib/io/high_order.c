/* Makes polynomial patches of the boundary faces of a file's high-order cells. Such a cell lists
 * its corners, then a block of nodes for each edge, then one for each face. The order within a
 * block differs between programs and their versions, so it is taken from where the nodes lie. */
#include "io/raw_mesh.h"
#include "mesh/curved.h"

#include <string.h>

/* A face is flat if its nodes leave its plane by less than this share of their coordinates. */
#define FLATNESS 1e-12

enum {
    MAX_SIDE = PDWG_MAX_PATCH_ORDER + 1
};

/* The corners of each edge and face, as digits, in the order of their blocks. */
typedef struct {
    int corners;
    const char *edges, *faces[7];
} solid;

static const solid solids[2][4] = {
    [PDWG_GMSH_NODES] = {{4, "011220303231", {"021", "013", "032", "312"}},
                         {5, "0103041214232434", {"014", "304", "124", "234", "0321"}},
                         {6, "010203121425343545", {"021", "345", "0143", "0352", "1254"}},
                         {8,
                          "010304121523263745475667",
                          {"0321", "0154", "0473", "1265", "2376", "4567"}}},
    [PDWG_VTK_NODES] = {
        {4, "011220031323", {"013", "231", "032", "021"}},
        {5, "0112233004142434", {"0123", "014", "124", "234", "304"}},
        {6, "011220344553031425", {"012", "345", "0143", "1254", "2035"}},
        {8, "011223304556677404152637", {"0374", "1265", "0154", "3267", "0123", "4567"}}}};

typedef struct {
    const pdwg_raw_mesh *raw;
    const pdwg_mesh *mesh;
    pdwg_arena arena;
    PDWG_LIST(pdwg_surface) surfaces;
    int *choice; /* of each face */

    /* The cell at hand. */
    const pdwg_high_order_cell *cell;
    const pdwg_index *corner; /* as vertices of the mesh */
    int corners, edges, order;
    const solid *solid; /* NULL in 2D */
} patcher;

static const double *node_at(const patcher *work, int node)
{
    return work->raw->node_xyz + 3 * (int64_t)work->raw->nodes.items[work->cell->first + node];
}

static pdwg_status refuse_cell(const patcher *work, const char *complaint)
{
    return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                     "cannot take the curved boundary from cell %" PRId64 ", with %d nodes: %s",
                     work->raw->elements[work->mesh->dimension].labels.items[work->cell->element],
                     work->cell->count, complaint);
}

static int node_count(const patcher *work, int p)
{
    if (!work->cell->complete)
        return work->corners + work->edges * (p - 1);
    int triangle = (p + 1) * (p + 2) / 2, square = (p + 1) * (p + 1);
    if (!work->solid)
        return work->corners == 3 ? triangle : square;
    if (work->corners <= 5)
        return triangle * (work->corners == 4 ? p + 3 : 2 * p + 3) / 3;
    return (p + 1) * (work->corners == 6 ? triangle : square);
}

static pdwg_status enter_cell(patcher *work)
{
    work->solid = NULL;
    work->edges = work->corners;
    for (int s = 0; s < 4 && work->mesh->dimension == 3; s++)
        if (solids[work->raw->node_order][s].corners == work->corners) {
            work->solid = &solids[work->raw->node_order][s];
            work->edges = (int)strlen(work->solid->edges) / 2;
        }
    for (work->order = 2; work->order <= PDWG_MAX_PATCH_ORDER; work->order++)
        if (node_count(work, work->order) == work->cell->count)
            return PDWG_OK;
    return refuse_cell(work, "it needs one order, of at most 10, in all directions");
}

/* How far a block of nodes is from lying along the edge from corner a to corner b. */
static double misfit(const patcher *work, int edge, int a, int b, bool backward)
{
    int first = work->corners + edge * (work->order - 1), last = first + work->order - 2;
    return pdwg_distance(3, node_at(work, backward ? last : first), node_at(work, a)) +
           pdwg_distance(3, node_at(work, backward ? first : last), node_at(work, b));
}

static int find_edge(const patcher *work, int a, int b)
{
    if (!work->solid)
        return a;
    const char *ends = work->solid->edges;
    int edge = 0;
    for (; ends[0] + ends[1] != 2 * '0' + a + b || (ends[0] != '0' + a && ends[0] != '0' + b);
         ends += 2)
        edge++;
    /* VTK has swapped the last two edges of its Lagrange hexahedron between versions. */
    if (work->raw->node_order == PDWG_VTK_NODES && edge >= 10 &&
        fmin(misfit(work, 21 - edge, a, b, false), misfit(work, 21 - edge, a, b, true)) <
            fmin(misfit(work, edge, a, b, false), misfit(work, edge, a, b, true)))
        return 21 - edge;
    return edge;
}

/* Copies corner a and the nodes on the way to corner b, a stride apart. */
static void place_edge(const patcher *work, int a, int b, double (*node)[3], ptrdiff_t stride)
{
    int n = work->order, edge = find_edge(work, a, b);
    bool backward = misfit(work, edge, a, b, true) < misfit(work, edge, a, b, false);
    memcpy(node[0], node_at(work, a), sizeof *node);
    for (int i = 1; i < n; i++)
        memcpy(node[i * stride],
               node_at(work, work->corners + edge * (n - 1) + (backward ? n - i : i) - 1),
               sizeof *node);
    memcpy(node[n * stride], node_at(work, b), sizeof *node);
}

/* Coordinate k of the inner node (i, j) by transfinite interpolation from the patch's edges. It is
 * exact for a quadratic. */
static double blend(const pdwg_patch *patch, int i, int j, int k)
{
    int n = patch->order, row = n + 1, rest = n - i - j;
    const double(*x)[3] = patch->node;
    const double(*top)[3] = x + (ptrdiff_t)n * row, (*left)[3] = x + (ptrdiff_t)j * row;
    if (patch->corners == 4)
        return ((n - i) * left[0][k] + i * left[n][k] + (n - j) * x[i][k] + j * top[i][k]) / n -
               ((n - j) * ((n - i) * x[0][k] + i * x[n][k]) +
                j * ((n - i) * top[0][k] + i * top[n][k])) /
                   (n * n);
    return ((rest * left[0][k] + i * left[n - j][k]) / (n - j) +
            (rest * x[i][k] + j * x[i + (n - i) * row][k]) / (n - i) +
            (i * x[i + j][k] + j * x[(ptrdiff_t)(i + j) * row][k]) / (i + j) -
            (rest * x[0][k] + i * x[n][k] + j * top[0][k]) / n) /
           2;
}

static int inner_node_count(int corners, int order)
{
    return corners == 4 ? (order - 1) * (order - 1) : (order - 1) * (order - 2) / 2;
}

/* Each inner place of a complete cell's face takes the node of its block that is nearest. */
static pdwg_status place_inner_nodes(const patcher *work, int side, const pdwg_patch *patch,
                                     double (*node)[3])
{
    int n = work->order, first = work->corners + work->edges * (n - 1);
    for (int f = 0; f < side; f++)
        first += inner_node_count((int)strlen(work->solid->faces[f]), n);
    bool taken[MAX_SIDE * MAX_SIDE] = {0};
    for (int j = 1; j < n; j++)
        for (int i = 1; i < (patch->corners == 4 ? n : n - j); i++) {
            double *x = node[i + (n + 1) * j];
            for (int k = 0; k < 3; k++)
                x[k] = blend(patch, i, j, k);
            if (!work->cell->complete)
                continue;
            int best = 0;
            for (int m = 1; m < inner_node_count(patch->corners, n); m++)
                if (pdwg_distance(3, x, node_at(work, first + m)) <
                    pdwg_distance(3, x, node_at(work, first + best)))
                    best = m;
            if (taken[best])
                return refuse_cell(work, "the nodes of a face are far from evenly spaced");
            taken[best] = true;
            memcpy(x, node_at(work, first + best), sizeof *node);
        }
    return PDWG_OK;
}

/* Writes the positions among the cell's corners of those of one side, and returns their number. */
static int side_corners(const patcher *work, int side, int local[4])
{
    if (!work->solid) {
        local[0] = side;
        local[1] = (side + 1) % work->corners;
        return side < work->corners ? 2 : 0;
    }
    int count = 0;
    for (const char *digit = work->solid->faces[side]; digit && *digit; digit++)
        local[count++] = *digit - '0';
    return count;
}

/* Whether a face of the mesh is this side of the cell, or one of the triangles that it became. */
static bool side_holds(const patcher *work, int count, const int *local, pdwg_index face)
{
    const pdwg_mesh *mesh = work->mesh;
    pdwg_index corners[4];
    for (int i = 0; i < count; i++)
        corners[i] = work->corner[local[i]];
    bool holds = true;
    for (int i = 0; i < pdwg_face_vertex_count(mesh, face); i++) {
        pdwg_index v = pdwg_face_vertices(mesh, face)[i];
        for (int j = 0; j < (v < mesh->first_centre ? 1 : 4); j++)
            holds &=
                pdwg_position(count, corners,
                              v < mesh->first_centre ? v : pdwg_centre_corners(mesh, v)[j]) >= 0;
    }
    return holds;
}

static bool leaves_plane(const pdwg_mesh *mesh, pdwg_index face, const pdwg_patch *patch)
{
    int n = patch->order;
    double slack =
        FLATNESS * (pdwg_magnitude(mesh->dimension, patch->node[0]) + pdwg_face_width(mesh, face));
    for (int i = 0; i < pdwg_patch_size(patch); i++)
        if ((patch->corners != 3 || i % (n + 1) + i / (n + 1) <= n) &&
            !(fabs(pdwg_height_above(mesh, face, patch->node[i])) <= slack))
            return true;
    return false;
}

static pdwg_status add_patch(patcher *work, pdwg_index face)
{
    int side = 0, local[4] = {0}, count;
    while ((count = side_corners(work, side, local)) && !side_holds(work, count, local, face))
        side++;
    if (!count)
        return refuse_cell(work, "it has collapsed");
    ptrdiff_t n = work->order, row = n + 1;
    pdwg_surface surface = {.kind = PDWG_PATCH, .patch = {count, work->order, NULL}};
    double(*node)[3];
    PDWG_ARRAY(&work->arena, node, pdwg_patch_size(&surface.patch));
    PDWG_TRY_ARENA(&work->arena);
    surface.patch.node = (const double(*)[3])node;
    place_edge(work, local[0], local[1], node, 1);
    if (count > 2) {
        place_edge(work, local[1], local[2], node + n, count == 4 ? row : n);
        place_edge(work, local[0], local[count - 1], node, row);
        if (count == 4)
            place_edge(work, local[3], local[2], node + n * row, 1);
        PDWG_TRY(place_inner_nodes(work, side, &surface.patch, node));
    }
    if (!leaves_plane(work->mesh, face, &surface.patch))
        return PDWG_OK;
    work->choice[face] = (int)work->surfaces.count;
    return PDWG_APPEND(work->surfaces, surface);
}

static pdwg_status patch_cell(patcher *work, pdwg_index cell)
{
    const pdwg_mesh *mesh = work->mesh;
    PDWG_TRY(enter_cell(work));
    for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++)
        if (pdwg_face_takes_condition(mesh, mesh->cell_face[i]))
            PDWG_TRY(add_patch(work, mesh->cell_face[i]));
    return PDWG_OK;
}

/* The mesh's cells are the file's in the same order, less those that repeat an earlier one. */
static pdwg_status make_patches(patcher *work)
{
    const pdwg_mesh *mesh = work->mesh;
    const pdwg_elements *cells = &work->raw->elements[mesh->dimension];
    PDWG_ARRAY(&work->arena, work->choice, mesh->face_count);
    PDWG_TRY_ARENA(&work->arena);
    memset(work->choice, -1, (size_t)mesh->face_count * sizeof *work->choice);
    int64_t next = 0;
    for (pdwg_index element = 0, cell = 0; cell < mesh->cell_count; element++) {
        PDWG_TRY(pdwg_progress_at("reading the curved cells", element, cells->tags.count));
        work->corner = cells->entries.items + cells->offsets.items[element];
        work->corners = cells->offsets.items[element + 1] - cells->offsets.items[element];
        bool curved =
            next < cells->high_order.count && cells->high_order.items[next].element == element;
        work->cell = curved ? &cells->high_order.items[next++] : NULL;
        bool kept = true;
        for (int i = 0; i < pdwg_cell_corner_count(mesh, cell); i++)
            kept &=
                pdwg_position(work->corners, work->corner, pdwg_cell_vertices(mesh, cell)[i]) >= 0;
        if (kept && curved)
            PDWG_TRY(patch_cell(work, cell));
        cell += kept;
    }
    return PDWG_OK;
}

pdwg_status pdwg_raw_mesh_curve(const pdwg_raw_mesh *raw, pdwg_mesh *mesh)
{
    if (!raw->elements[mesh->dimension].high_order.count)
        return PDWG_FAIL(PDWG_ERROR_FORMAT,
                         "a curved boundary was asked for, but the file has no higher-order cells; "
                         "in Gmsh, mesh with -order 2 or more");
    patcher work = {.raw = raw, .mesh = mesh};
    pdwg_status status = make_patches(&work);
    if (status == PDWG_OK)
        status = pdwg_mesh_add_surfaces(mesh, (int)work.surfaces.count, work.surfaces.items,
                                        work.choice);
    pdwg_free(work.surfaces.items);
    pdwg_arena_free(&work.arena);
    return status;
}
