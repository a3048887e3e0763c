/* From a raw mesh to a mesh: the dimension, the vertices that count, and what deserves a warning.
 */
#include "base/vector.h"
#include "io/raw_mesh.h"
#include "mesh/build.h"

#include <float.h>
#include <string.h>

/* Both relative to the mesh's extent. A tilt of FLATNESS changes areas by round-off only. */
#define FLATNESS 1e-7
#define COINCIDENCE 1e-12
/* The most, of the extent, that single precision may excuse. */
#define SINGLE_FLATNESS 1e-4

enum {
    UNUSED = -1
};

typedef struct {
    double low[3], high[3];
    double extent; /* the longest side */
} box;

static const double *point_at(const pdwg_raw_mesh *raw, int64_t point)
{
    return raw->xyz.items + 3 * point;
}

/* Sets twin[p] to p for the corners of cells, and to UNUSED for other points. */
static void mark_corners(const pdwg_raw_mesh *raw, const pdwg_elements *cells, pdwg_index *twin)
{
    for (int64_t p = 0; p < raw->point_labels.count; p++)
        twin[p] = UNUSED;
    for (int64_t i = 0; i < cells->entries.count; i++)
        if (cells->entries.items[i] >= 0)
            twin[cells->entries.items[i]] = cells->entries.items[i];
}

static pdwg_status find_bounds(const pdwg_raw_mesh *raw, const pdwg_index *twin, box *bounds)
{
    *bounds = (box){{DBL_MAX, DBL_MAX, DBL_MAX}, {-DBL_MAX, -DBL_MAX, -DBL_MAX}, 0};
    for (int64_t p = 0; p < raw->point_labels.count; p++)
        for (int i = 0; i < 3 && twin[p] != UNUSED; i++) {
            double x = point_at(raw, p)[i];
            if (!(fabs(x) < DBL_MAX / 4))
                return PDWG_FAIL(PDWG_ERROR_DATA, "vertex %" PRId64 " is not finite: %s",
                                 raw->point_labels.items[p],
                                 pdwg_point_text(3, point_at(raw, p)).text);
            bounds->low[i] = PDWG_MIN(bounds->low[i], x);
            bounds->high[i] = PDWG_MAX(bounds->high[i], x);
        }
    for (int i = 0; i < 3; i++)
        bounds->extent = fmax(bounds->extent, bounds->high[i] - bounds->low[i]);
    return PDWG_OK;
}

/* The distance along an axis that round-off, or a fraction of the extent, explains. */
static double tolerance(const box *bounds, int axis, double fraction)
{
    double magnitude = fmax(fabs(bounds->low[axis]), fabs(bounds->high[axis]));
    return fraction * bounds->extent + 4 * DBL_EPSILON * magnitude + DBL_MIN;
}

/* A slice saved in single precision wavers in the last bits of its height. */
static double plane_thickness(const box *bounds, int axis)
{
    double waver = 4 * FLT_EPSILON * fabs(bounds->low[axis]);
    return tolerance(bounds, axis, FLATNESS) + fmin(waver, SINGLE_FLATNESS * bounds->extent);
}

static bool constant_along(const box *bounds, int axis)
{
    return bounds->high[axis] - bounds->low[axis] <= plane_thickness(bounds, axis);
}

static pdwg_status check_planar(const pdwg_raw_mesh *raw, const box *bounds)
{
    if (constant_along(bounds, 2))
        return PDWG_OK;
    if (constant_along(bounds, 0) || constant_along(bounds, 1))
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "the cells form a surface in 3D, at constant %c; turn it into a plane of "
                         "constant z for a 2D problem",
                         constant_along(bounds, 0) ? 'x' : 'y');
    const pdwg_elements *cells = &raw->elements[2];
    const pdwg_index *corners = cells->entries.items;
    double level = point_at(raw, corners[0])[2];
    double step = plane_thickness(bounds, 2) / 2;
    int64_t i = 0, cell = 0;
    while (i + 1 < cells->entries.count && fabs(point_at(raw, corners[i])[2] - level) <= step)
        cell += ++i == cells->offsets.items[cell + 1];
    return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                     "the cells form a surface in 3D: cell %" PRId64 " leaves the plane z = %.9g. "
                     "A 2D mesh needs a constant z. If this is only the boundary of a solid, mesh "
                     "and save its volume too (in Gmsh, use -3 and define a Physical Volume)",
                     cells->labels.items[cell], level);
}

/* The square, of a very fine grid, that holds x after a nudge of -1, 0 or 1 along each axis. */
static void grid_square(const box *bounds, const double *x, const int *nudge, int64_t *square)
{
    for (int i = 0; i < 3; i++) {
        double steps = (x[i] - bounds->low[i]) / tolerance(bounds, i, COINCIDENCE);
        square[i] = (int64_t)((steps + nudge[i] + 4) / 8);
    }
}

/* The first point to fall in each square. */
typedef struct {
    pdwg_table squares;
    PDWG_LIST(pdwg_index) points;
} point_grid;

static pdwg_index nearby_point(const point_grid *grid, const box *bounds, const double *x)
{
    int64_t low[3], high[3];
    grid_square(bounds, x, (const int[]){-1, -1, -1}, low);
    grid_square(bounds, x, (const int[]){1, 1, 1}, high);
    for (int64_t i = low[0]; i <= high[0]; i++)
        for (int64_t j = low[1]; j <= high[1]; j++)
            for (int64_t k = low[2]; k <= high[2]; k++) {
                pdwg_index found = pdwg_table_find(&grid->squares, (const int64_t[]){i, j, k});
                if (found >= 0 && grid->points.items)
                    return grid->points.items[found];
            }
    return UNUSED;
}

/* Gives each corner as its twin one of an earlier piece that lies at the same place. */
static pdwg_status find_twins(const pdwg_raw_mesh *raw, const box *bounds, point_grid *grid,
                              pdwg_index *twin)
{
    int64_t piece = 0, piece_start = 0, count = raw->point_labels.count;
    for (pdwg_index p = 0; p < count; p++) {
        PDWG_TRY(pdwg_progress_at("joining the pieces", p, count));
        while (p == raw->piece_ends.items[piece])
            piece_start = raw->piece_ends.items[piece++];
        if (twin[p] == UNUSED)
            continue;
        pdwg_index other = nearby_point(grid, bounds, point_at(raw, p));
        if (other == UNUSED) {
            int64_t square[3];
            grid_square(bounds, point_at(raw, p), (const int[]){0, 0, 0}, square);
            PDWG_TRY(pdwg_table_add(&grid->squares, square));
            PDWG_TRY(PDWG_APPEND(grid->points, p));
        } else if (other < piece_start) {
            twin[p] = other;
        }
    }
    return PDWG_OK;
}

/* A piece may hold only tagged facets, so their points need twins as well. */
static void find_facet_twins(const pdwg_raw_mesh *raw, const pdwg_elements *facets,
                             const box *bounds, const point_grid *grid, pdwg_index *twin)
{
    for (int64_t i = 0; i < facets->entries.count; i++) {
        pdwg_index p = facets->entries.items[i];
        const double *x = point_at(raw, p);
        bool within = twin[p] == UNUSED;
        for (int axis = 0; axis < 3; axis++) {
            double slack = tolerance(bounds, axis, COINCIDENCE);
            within &= x[axis] >= bounds->low[axis] - slack && x[axis] <= bounds->high[axis] + slack;
        }
        if (within)
            twin[p] = nearby_point(grid, bounds, x);
    }
}

static pdwg_status join_pieces(const pdwg_raw_mesh *raw, const pdwg_elements *facets,
                               const box *bounds, pdwg_index *twin)
{
    point_grid grid = {.squares.width = 3};
    pdwg_status status = find_twins(raw, bounds, &grid, twin);
    if (status == PDWG_OK)
        find_facet_twins(raw, facets, bounds, &grid, twin);
    pdwg_table_free(&grid.squares);
    pdwg_free(grid.points.items);
    return status;
}

/* Packs the points that are their own twins, and sets number[p] to the vertex that p became. */
static pdwg_index pack_vertices(pdwg_raw_mesh *raw, int dimension, const pdwg_index *twin,
                                pdwg_index *number)
{
    pdwg_index count = 0;
    for (pdwg_index p = 0; p < raw->point_labels.count; p++) {
        if (twin[p] != p)
            continue;
        memmove(raw->xyz.items + (int64_t)dimension * count, point_at(raw, p),
                (size_t)dimension * sizeof(double));
        raw->point_labels.items[count] = raw->point_labels.items[p];
        number[p] = count++;
    }
    for (pdwg_index p = 0; p < raw->point_labels.count; p++)
        number[p] = twin[p] == UNUSED ? UNUSED : number[twin[p]];
    return count;
}

static void renumber(pdwg_elements *elements, const pdwg_index *number)
{
    for (int64_t i = 0; i < elements->entries.count; i++) {
        pdwg_index entry = elements->entries.items[i];
        elements->entries.items[i] = entry < 0 ? -entry : number[entry];
    }
}

/* An untagged facet must not hide a later tag on the same face. */
static void drop_untagged(pdwg_elements *facets)
{
    int64_t kept = 0;
    pdwg_index from = 0, to = 0;
    for (int64_t f = 0; f < facets->tags.count; f++) {
        pdwg_index end = facets->offsets.items[f + 1];
        if (facets->tags.items[f]) {
            while (from < end)
                facets->entries.items[to++] = facets->entries.items[from++];
            facets->tags.items[kept] = facets->tags.items[f];
            facets->offsets.items[++kept] = to;
        }
        from = end;
    }
    facets->tags.count = kept;
    facets->entries.count = to;
}

static pdwg_status choose_vertices(pdwg_raw_mesh *raw, int dimension, pdwg_index *count)
{
    pdwg_elements *cells = &raw->elements[dimension], *facets = cells - 1;
    pdwg_index *twin, *number;
    PDWG_ARRAY(&raw->arena, twin, raw->point_labels.count);
    PDWG_ARRAY(&raw->arena, number, raw->point_labels.count);
    PDWG_TRY_ARENA(&raw->arena);
    mark_corners(raw, cells, twin);
    box bounds;
    PDWG_TRY(find_bounds(raw, twin, &bounds));
    if (dimension == 2)
        PDWG_TRY(check_planar(raw, &bounds));
    if (raw->piece_ends.count > 1)
        PDWG_TRY(join_pieces(raw, facets, &bounds, twin));
    if (raw->nodes.count) {
        double *copy;
        PDWG_ARRAY(&raw->arena, copy, raw->xyz.count);
        PDWG_TRY_ARENA(&raw->arena);
        raw->node_xyz = memcpy(copy, raw->xyz.items, (size_t)raw->xyz.count * sizeof *copy);
    }
    raw->vertex_of = number;
    *count = pack_vertices(raw, dimension, twin, number);
    renumber(cells, number);
    renumber(facets, number);
    return PDWG_OK;
}

static pdwg_status warn_of_losses(const pdwg_raw_mesh *raw, int dimension)
{
    if (raw->curved && !raw->wants_curved)
        PDWG_TRY(pdwg_warn("the file has curved (higher-order) cells, which are read by their "
                           "corners alone and so have straight sides; for the curved boundary, "
                           "read with PDWG_READ_CURVED or --curved"));
    if (raw->periodic)
        PDWG_TRY(pdwg_warn("the $Periodic section is ignored; to join its sides, read with "
                           "PDWG_READ_PERIODIC or --periodic file"));
    if (raw->solid && dimension == 2)
        PDWG_TRY(pdwg_warn("the model has volumes, but only flat 2D cells were saved, so the mesh "
                           "is 2D; for the solid, use gmsh -3 and define a Physical Volume"));
    return PDWG_OK;
}

static pdwg_name_list names_of(const pdwg_elements *elements)
{
    return (pdwg_name_list){(int)elements->names.count, elements->names.items};
}

pdwg_status pdwg_raw_mesh_build(pdwg_raw_mesh *raw, pdwg_mesh **mesh)
{
    int dimension = raw->elements[3].tags.count ? 3 : 2;
    pdwg_elements *cells = &raw->elements[dimension], *facets = cells - 1;
    if (!cells->tags.count)
        return PDWG_FAIL(PDWG_ERROR_MESH,
                         "there are no 2D or 3D cells%s; mesh and save the interior too (in Gmsh, "
                         "use -2 or -3 and define a Physical Surface or Volume)",
                         facets->tags.count ? ", only lines: just the boundary was saved" : "");
    pdwg_mesh_input input = {
        .dimension = dimension, .drop_repeated_cells = true, .grouped = raw->grouped};
    drop_untagged(facets);
    PDWG_TRY(choose_vertices(raw, dimension, &input.vertex_count));
    PDWG_TRY(warn_of_losses(raw, dimension));
    input.vertices = raw->xyz.items;
    input.vertex_labels = raw->point_labels.items;
    input.cell_count = (pdwg_index)cells->tags.count;
    input.offsets = cells->offsets.items;
    input.cells = cells->entries.items;
    input.regions = cells->tags.items;
    input.cell_labels = cells->labels.items;
    input.region_names = names_of(cells);
    input.facet_count = (pdwg_index)facets->tags.count;
    input.facet_offsets = facets->offsets.items;
    input.facets = facets->entries.items;
    input.facet_tags = facets->tags.items;
    input.boundary_names = names_of(facets);
    pdwg_status status = pdwg_mesh_build(&input, mesh);
    if (status == PDWG_OK && raw->wants_periodic)
        status = pdwg_raw_mesh_join(raw, *mesh);
    if (status == PDWG_OK && raw->wants_curved)
        status = pdwg_raw_mesh_curve(raw, *mesh);
    if (status != PDWG_OK) {
        pdwg_mesh_destroy(*mesh);
        *mesh = NULL;
    }
    return status;
}
