/* Cuts faces and cells into as few simplices as is cheap to find. */
#include "mesh/builder/builder.h"
#include "mesh/builder/partition.h"

#include <string.h>

#define APEXES_TRIED 12
#define MAX_CELL_TILES 1000000

pdwg_status pdwg_tile_face(pdwg_builder *builder, pdwg_index face)
{
    pdwg_mesh *mesh = builder->mesh;
    int count = pdwg_face_vertex_count(mesh, face);
    const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
    int64_t first = mesh->face_vertex_start[face] - 2 * (int64_t)face;
    PDWG_TRY(PDWG_GROW(builder, face_tile, first + count - 2, 3));
    pdwg_polygon_set(&builder->polygon, mesh, count, vertices);
    if (!pdwg_polygon_cut(&builder->polygon, mesh->face_tile + 3 * first))
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH, "has a flat face, of no area, with %s",
                              pdwg_vertices_text(builder, count, vertices).text);
    return PDWG_OK;
}

static pdwg_status refuse_tangle(const pdwg_builder *builder)
{
    const pdwg_outline *outline = &builder->outline;
    return PDWG_FAIL_CELL(builder, PDWG_ERROR_MESH,
                          "intersects itself, or is too thin for the warp of its faces; it has %s",
                          pdwg_vertices_text(builder, outline->vertex_count, outline->vertex).text);
}

static pdwg_status tile_polygon(pdwg_builder *builder, pdwg_index cell)
{
    pdwg_mesh *mesh = builder->mesh;
    pdwg_polygon *polygon = &builder->polygon; /* as the outline left it */
    int64_t first = mesh->cell_tile_start[cell];
    PDWG_TRY(PDWG_GROW(builder, cell_tile, first + polygon->count, 3));
    pdwg_polygon_drop_straight_corners(polygon, builder->outline.measure);
    if (!pdwg_polygon_cut(polygon, mesh->cell_tile + 3 * first))
        return refuse_tangle(builder);
    mesh->cell_tile_start[cell + 1] += polygon->count - 2;
    return PDWG_OK;
}

/* A polyhedron that is being tiled. Its tiles end at cell_tile_start[cell + 1]. */
typedef struct {
    pdwg_builder *builder;
    pdwg_index cell;
    double volume; /* of the tiles so far */
    double doubt;  /* a volume that round-off and faces not quite flat can account for */
} tiling;

static void start_again(tiling *state)
{
    pdwg_index *start = state->builder->mesh->cell_tile_start + state->cell;
    start[1] = start[0];
    state->volume = 0;
}

static bool is_filled(const tiling *state)
{
    const pdwg_index *start = state->builder->mesh->cell_tile_start + state->cell;
    return start[1] > start[0] &&
           fabs(state->volume - state->builder->outline.measure) <= state->doubt;
}

static pdwg_status add_tile(tiling *state, const pdwg_index corners[4], double volume)
{
    pdwg_builder *builder = state->builder;
    pdwg_index *start = builder->mesh->cell_tile_start + state->cell;
    if (start[1] - start[0] == MAX_CELL_TILES)
        return PDWG_FAIL_CELL(builder, PDWG_ERROR_LIMIT,
                              "is so intricate that it is past the limit of %d tetrahedra for "
                              "quadrature; split it",
                              MAX_CELL_TILES);
    PDWG_TRY(PDWG_GROW(builder, cell_tile, (int64_t)start[1] + 1, 4));
    memcpy(builder->mesh->cell_tile + 4 * (int64_t)start[1]++, corners, 4 * sizeof *corners);
    state->volume += volume;
    return PDWG_OK;
}

static pdwg_status add_extra_point(pdwg_builder *builder, const double *x, pdwg_index *corner)
{
    PDWG_TRY(PDWG_GROW(builder, extra_point, (int64_t)builder->extra_point_count + 1, 3));
    memcpy(builder->mesh->extra_point + 3 * (int64_t)builder->extra_point_count, x, 3 * sizeof *x);
    *corner = ~builder->extra_point_count++;
    return PDWG_OK;
}

/* Joins the point `apex`, at x, to every face. That fills the cell if the point sees them all. */
static pdwg_status try_cone(tiling *state, pdwg_index apex, const double *x, bool *filled)
{
    const pdwg_mesh *mesh = state->builder->mesh;
    pdwg_index cell = state->cell;
    double negligible = 1e-14 * state->builder->outline.measure, hidden = 0;
    start_again(state);
    *filled = false;
    for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++) {
        pdwg_index face = mesh->cell_face[i];
        if (pdwg_position(pdwg_face_vertex_count(mesh, face), pdwg_face_vertices(mesh, face),
                          apex) >= 0)
            continue;
        int outward = mesh->face_cell[2 * (int64_t)face] == cell;
        for (int t = 0; t < pdwg_face_tile_count(mesh, face); t++) {
            const pdwg_index *base = pdwg_face_tile_vertices(mesh, face, t);
            pdwg_index tile[] = {base[0], base[1 + outward], base[2 - outward], apex};
            double volume =
                pdwg_signed_volume(pdwg_vertex_at(mesh, tile[0]), pdwg_vertex_at(mesh, tile[1]),
                                   pdwg_vertex_at(mesh, tile[2]), x);
            if (volume > negligible)
                PDWG_TRY(add_tile(state, tile, volume));
            else if ((hidden -= volume) > state->doubt / 256)
                return PDWG_OK;
        }
    }
    *filled = is_filled(state);
    return PDWG_OK;
}

/* Tries first the vertices whose own faces, which need no tiles, have the most triangles. */
static pdwg_status try_vertex_cones(tiling *state, bool *filled)
{
    const pdwg_builder *builder = state->builder;
    const pdwg_outline *outline = &builder->outline;
    const pdwg_face_list *faces = &outline->faces;
    int saving[PDWG_MAX_CELL_VERTICES];
    memset(saving, 0, (size_t)outline->vertex_count * sizeof *saving);
    for (int f = 0; f < faces->count; f++)
        for (int i = faces->start[f]; i < faces->start[f + 1]; i++)
            saving[builder->slot[faces->corner[i]]] += faces->start[f + 1] - faces->start[f] - 2;
    *filled = false;
    for (int tried = 0; tried < PDWG_MIN(outline->vertex_count, APEXES_TRIED) && !*filled;
         tried++) {
        int best = 0;
        for (int i = 1; i < outline->vertex_count; i++)
            if (saving[i] > saving[best])
                best = i;
        saving[best] = -1;
        pdwg_index apex = outline->vertex[best];
        PDWG_TRY(try_cone(state, apex, pdwg_vertex_at(builder->mesh, apex), filled));
    }
    return PDWG_OK;
}

static pdwg_status try_central_cone(tiling *state, bool *filled)
{
    pdwg_builder *builder = state->builder;
    const pdwg_outline *outline = &builder->outline;
    double centre[3] = {0};
    for (int i = 0; i < outline->vertex_count; i++)
        for (int k = 0; k < 3; k++)
            centre[k] += pdwg_vertex_at(builder->mesh, outline->vertex[i])[k];
    for (int k = 0; k < 3; k++)
        centre[k] /= outline->vertex_count;
    pdwg_index apex;
    PDWG_TRY(add_extra_point(builder, centre, &apex));
    return try_cone(state, apex, centre, filled);
}

static pdwg_status add_free_tile(void *context, const double corner[4][3])
{
    tiling *state = context;
    double volume = pdwg_signed_volume(corner[0], corner[1], corner[2], corner[3]);
    if (volume <= 0) /* a sliver that rounding has flattened */
        return PDWG_OK;
    pdwg_index tile[4];
    for (int i = 0; i < 4; i++)
        PDWG_TRY(add_extra_point(state->builder, corner[i], tile + i));
    return add_tile(state, tile, volume);
}

static pdwg_status tile_polyhedron(pdwg_builder *builder, pdwg_index cell)
{
    const pdwg_outline *outline = &builder->outline;
    tiling state = {builder, cell, 0, 1e-11 * outline->measure + 16 * outline->rounding};
    bool filled;
    PDWG_TRY(try_vertex_cones(&state, &filled));
    if (!filled)
        PDWG_TRY(try_central_cone(&state, &filled));
    if (filled)
        return PDWG_OK;
    start_again(&state);
    PDWG_TRY(pdwg_partition_cell(builder->mesh, cell, outline->rounding / outline->measure,
                                 add_free_tile, &state));
    state.doubt *= 16;
    return is_filled(&state) ? PDWG_OK : refuse_tangle(builder);
}

pdwg_status pdwg_tile_cell(pdwg_builder *builder, pdwg_index cell)
{
    pdwg_mesh *mesh = builder->mesh;
    mesh->cell_tile_start[cell + 1] = mesh->cell_tile_start[cell];
    if (builder->outline.shape == PDWG_SHAPE_SIMPLEX)
        return PDWG_OK;
    return mesh->dimension == 2 ? tile_polygon(builder, cell) : tile_polyhedron(builder, cell);
}
