/* Finds the cell of a point, and the face of some vertices. */
#include "mesh/curved.h"
#include "mesh/tree.h"

static bool in_bounding_box(int dimension, const pdwg_tile *tile, const double *x, double slack)
{
    for (int k = 0; k < dimension; k++) {
        double low = tile->corner[0][k], high = low;
        for (int i = 1; i <= dimension; i++) {
            low = PDWG_MIN(low, tile->corner[i][k]);
            high = PDWG_MAX(high, tile->corner[i][k]);
        }
        if (!(x[k] >= low - slack && x[k] <= high + slack))
            return false;
    }
    return true;
}

/* The box keeps the slack from reaching far beyond a sharp corner. */
static bool in_tile(int dimension, const pdwg_tile *tile, const double *x, double slack)
{
    if (!in_bounding_box(dimension, tile, x, slack))
        return false;
    const double *corner[] = {tile->corner[0], tile->corner[1], tile->corner[2], tile->corner[3]};
    for (int i = 0; i <= dimension; i++) {
        corner[i] = x;
        double cone = pdwg_signed_measure(dimension, corner);
        corner[i] = tile->corner[i];
        if (cone >= 0)
            continue;
        double side[3];
        if (dimension == 2)
            pdwg_subtract(2, corner[(i + 1) % 3], corner[(i + 2) % 3], side);
        else
            pdwg_triangle_area(corner[(i + 1) % 4], corner[(i + 2) % 4], corner[(i + 3) % 4], side);
        if (-dimension * cone > slack * sqrt(pdwg_dot(3, side, side)))
            return false;
    }
    return true;
}

static bool in_cell(const pdwg_mesh *mesh, pdwg_index cell, const double *x, double slack)
{
    slack += 4 * DBL_EPSILON * mesh->cell_diameter[cell];
    for (int t = 0; t < pdwg_cell_tile_count(mesh, cell); t++) {
        pdwg_tile tile;
        pdwg_cell_tile(mesh, cell, t, &tile);
        if (in_tile(mesh->dimension, &tile, x, slack))
            return true;
    }
    return false;
}

/* The rounding of the point's own coordinates. */
static double tight_slack(const pdwg_mesh *mesh, const double *x)
{
    return 4 * DBL_EPSILON * pdwg_magnitude(mesh->dimension, x);
}

/* The rounding of a short calculation at the mesh's scale, and the warp that a flat face may have.
 * It is the second resort, since a graded mesh may have cells that are smaller. */
static double loose_slack(const pdwg_mesh *mesh, const double *x)
{
    return 4 * tight_slack(mesh, x) + 2e-12 * mesh->diameter;
}

bool pdwg_cell_contains(const pdwg_mesh *mesh, pdwg_index cell, const double *x)
{
    double slack = loose_slack(mesh, x);
    return isfinite(slack) && in_cell(mesh, cell, x, slack);
}

static pdwg_index lowest_cell(const pdwg_mesh *mesh, const pdwg_tree *tree, const double *x,
                              double slack)
{
    pdwg_search search;
    pdwg_search_start(&search, tree, x, slack);
    for (pdwg_index cell; (cell = pdwg_search_next(&search)) >= 0;)
        if (in_cell(mesh, cell, x, slack))
            search.below = cell;
    return search.below < mesh->cell_count ? search.below : -1;
}

static double distance_to_segment(const double *x, const double *a, const double *b)
{
    double edge[3], offset[3];
    pdwg_subtract(3, b, a, edge);
    pdwg_subtract(3, x, a, offset);
    double share = fmin(1, fmax(0, pdwg_dot(3, offset, edge) / pdwg_dot(3, edge, edge)));
    for (int k = 0; k < 3; k++)
        edge[k] *= share;
    return pdwg_distance(3, offset, edge);
}

static double distance_to_face(const pdwg_mesh *mesh, pdwg_index face, const double x[3])
{
    double least = INFINITY;
    for (int t = 0; t < pdwg_face_tile_count(mesh, face); t++) {
        pdwg_tile tile;
        pdwg_face_tile(mesh, face, t, &tile);
        if (mesh->dimension == 2)
            return distance_to_segment(x, tile.corner[0], tile.corner[1]);
        bool over = true;
        for (int i = 0; i < 3; i++) {
            double area[3];
            pdwg_triangle_area(tile.corner[i], tile.corner[(i + 1) % 3], x, area);
            over &= pdwg_dot(3, area, pdwg_face_normal(mesh, face)) >= 0;
            least = fmin(least, distance_to_segment(x, tile.corner[i], tile.corner[(i + 1) % 3]));
        }
        if (over)
            return fabs(pdwg_height_above(mesh, face, x));
    }
    return least;
}

/* Of the boundary faces within `radius` of a point, the nearest curved one, and the distance of the
 * nearest flat one that has the point on its outer side. */
typedef struct {
    pdwg_index curved;
    double to_curved, to_flat;
} surroundings;

static surroundings look_around(const pdwg_mesh *mesh, const pdwg_tree *tree, const double x[3],
                                double radius)
{
    surroundings found = {-1, radius, INFINITY};
    pdwg_search search;
    pdwg_search_start(&search, tree, x, radius);
    for (pdwg_index cell; (cell = pdwg_search_next(&search)) >= 0;)
        for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++) {
            pdwg_index face = mesh->cell_face[i];
            if (!pdwg_face_on_boundary(mesh, face))
                continue;
            double distance = distance_to_face(mesh, face, x);
            if (pdwg_face_is_curved(mesh, face) && distance < found.to_curved)
                found = (surroundings){face, distance, found.to_flat};
            else if (!pdwg_face_is_curved(mesh, face) &&
                     pdwg_height_above(mesh, face, x) > loose_slack(mesh, x))
                found.to_flat = fmin(found.to_flat, distance);
        }
    return found;
}

/* For a point outside the mesh: sets *cell if the point lies within the true boundary. */
static pdwg_status locate_in_gap(const pdwg_mesh *mesh, const pdwg_tree *tree, const double *x,
                                 pdwg_index *cell)
{
    int d = mesh->dimension;
    double point[3] = {x[0], x[1], d == 3 ? x[2] : 0}, y[3], slack = loose_slack(mesh, x);
    /* The widest gap is known only from samples. */
    surroundings near = look_around(mesh, tree, point, 2 * mesh->widest_gap);
    if (near.curved < 0 || near.to_flat <= near.to_curved + slack)
        return PDWG_OK;
    const pdwg_surface *surface = &mesh->surfaces[mesh->face_surface[near.curved]];
    PDWG_TRY(pdwg_surface_project(surface, mesh, near.curved, 1, x, y));
    if (pdwg_height_above(mesh, near.curved, x) <= pdwg_height_above(mesh, near.curved, y) + slack)
        *cell = mesh->face_cell[2 * (int64_t)near.curved];
    return PDWG_OK;
}

/* Threads that arrive together each build a tree, and all use the first to be finished. */
static pdwg_status get_tree(const pdwg_mesh *mesh, pdwg_tree **tree)
{
    _Atomic(pdwg_tree *) *shared = &((pdwg_mesh *)mesh)->cell_tree;
    *tree = atomic_load(shared);
    if (*tree)
        return PDWG_OK;
    pdwg_tree *built;
    PDWG_TRY(pdwg_tree_create(mesh, mesh->cell_count, mesh->cell_vertex_start, mesh->cell_vertex,
                              &built));
    if (atomic_compare_exchange_strong(shared, tree, built))
        *tree = built;
    else
        pdwg_tree_destroy(built);
    return PDWG_OK;
}

pdwg_status pdwg_mesh_locate(const pdwg_mesh *mesh, pdwg_index count, const double *x,
                             pdwg_index *cells)
{
    PDWG_REQUIRE(mesh);
    if (count < 0)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`count` is %d; it must not be negative", count);
    if (count == 0)
        return PDWG_OK;
    PDWG_REQUIRE(x);
    PDWG_REQUIRE(cells);
    pdwg_tree *tree;
    PDWG_TRY(get_tree(mesh, &tree));
    for (pdwg_index i = 0; i < count; i++, x += mesh->dimension) {
        if (i > 0) /* a call for a few points is no phase */
            PDWG_TRY(pdwg_progress_at("locating points", i, count));
        for (int k = 0; k < mesh->dimension; k++)
            if (!isfinite(x[k]))
                return PDWG_FAIL(PDWG_ERROR_DATA, "point %d has a coordinate that is %s", i,
                                 isnan(x[k]) ? "NaN" : "infinite");
        cells[i] = lowest_cell(mesh, tree, x, tight_slack(mesh, x));
        if (cells[i] < 0)
            cells[i] = lowest_cell(mesh, tree, x, loose_slack(mesh, x));
        if (cells[i] < 0 && mesh->face_surface)
            PDWG_TRY(locate_in_gap(mesh, tree, x, cells + i));
    }
    return PDWG_OK;
}

static bool has_vertices(const pdwg_mesh *mesh, pdwg_index face, int count,
                         const pdwg_index *vertices)
{
    bool same = pdwg_face_vertex_count(mesh, face) == count;
    for (int i = 0; i < count && same; i++)
        same = pdwg_position(count, vertices, pdwg_face_vertices(mesh, face)[i]) >= 0;
    return same;
}

pdwg_status pdwg_mesh_find_face(const pdwg_mesh *mesh, int count, const pdwg_index *vertices,
                                pdwg_index *face)
{
    PDWG_REQUIRE(face);
    *face = -1;
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(vertices);
    int d = mesh->dimension;
    if (count < d || count > (d == 2 ? 2 : PDWG_MAX_CELL_VERTICES))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "`count` is %d, but no face in %dD has that many "
                         "vertices",
                         count, d);
    double mean[3] = {0};
    for (int i = 0; i < count; i++) {
        if (vertices[i] < 0 || vertices[i] >= mesh->vertex_count)
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "vertex %d is out of range: the mesh has 0 to %d",
                             vertices[i], mesh->vertex_count - 1);
        for (int k = 0; k < d; k++)
            mean[k] += pdwg_vertex_at(mesh, vertices[i])[k] / count;
    }
    pdwg_tree *tree;
    PDWG_TRY(get_tree(mesh, &tree));
    pdwg_search search;
    pdwg_search_start(&search, tree, mean, count * loose_slack(mesh, mean));
    for (pdwg_index cell; (cell = pdwg_search_next(&search)) >= 0;)
        for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++)
            if (has_vertices(mesh, mesh->cell_face[i], count, vertices)) {
                *face = mesh->cell_face[i];
                return PDWG_OK;
            }
    return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "no face has just the %d vertices %d, %d%s near %s%s",
                     count, vertices[0], vertices[1], count > 2 ? ", ..." : "",
                     pdwg_point_text(d, mean).text,
                     count > 3 ? "; a face that is not flat is split into triangles" : "");
}
