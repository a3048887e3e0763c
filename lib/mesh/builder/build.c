#include "mesh/builder/builder.h"

#include <string.h>

static pdwg_status copy_names(pdwg_arena *arena, pdwg_name_list from, pdwg_name_list *to)
{
    if (from.count <= 0)
        return PDWG_OK;
    pdwg_name *items;
    PDWG_ARRAY(arena, items, from.count);
    for (int i = 0; i < from.count; i++) {
        size_t size = strlen(from.items[i].text) + 1;
        char *text = pdwg_arena_allocate(arena, (int64_t)size, 1);
        PDWG_TRY_ARENA(arena);
        items[i] = (pdwg_name){from.items[i].tag, memcpy(text, from.items[i].text, size)};
    }
    *to = (pdwg_name_list){from.count, items};
    return PDWG_OK;
}

static pdwg_status make_room_for_centres(pdwg_builder *builder)
{
    const pdwg_mesh_input *input = builder->input;
    builder->vertex_room = builder->mesh->first_centre = input->vertex_count;
    if (builder->warp_split != PDWG_WARP_CENTRES || input->dimension == 2 || !input->offsets)
        return PDWG_OK;
    /* No cell has more quadrilaterals than entries. */
    int64_t most = input->offsets[input->cell_count] - input->offsets[0];
    PDWG_TRY(pdwg_mesh_check_counts(input->vertex_count + most, input->cell_count));
    builder->vertex_room += (pdwg_index)most;
    PDWG_ARRAY(&builder->mesh->arena, builder->mesh->centre_corner, 4 * most);
    PDWG_TRY_ARENA(&builder->mesh->arena);
    PDWG_ARRAY(&builder->scratch, builder->next_centre, builder->vertex_room);
    PDWG_TRY_ARENA(&builder->scratch);
    return PDWG_OK;
}

static pdwg_status start_mesh(pdwg_mesh *mesh, const pdwg_mesh_input *input, int64_t vertex_room)
{
    static _Atomic uint64_t meshes_built;
    pdwg_arena *arena = &mesh->arena;
    int64_t cells = input->cell_count;
    int64_t coordinates = (int64_t)input->vertex_count * input->dimension;
    mesh->serial = ++meshes_built;
    mesh->dimension = input->dimension;
    mesh->vertex_count = input->vertex_count;
    mesh->simplicial = true;
    PDWG_ARRAY(arena, mesh->vertex, vertex_room * input->dimension);
    PDWG_ARRAY(arena, mesh->cell_vertex_start, cells + 1);
    PDWG_ARRAY(arena, mesh->cell_face_start, cells + 1);
    PDWG_ARRAY(arena, mesh->cell_measure, cells);
    PDWG_ARRAY(arena, mesh->cell_diameter, cells);
    PDWG_ARRAY(arena, mesh->cell_centroid, cells * input->dimension);
    PDWG_ARRAY(arena, mesh->region, cells);
    if (input->offsets) {
        PDWG_ARRAY(arena, mesh->cell_shape, cells);
        PDWG_ARRAY(arena, mesh->cell_tile_start, cells + 1);
    }
    if (input->parents)
        PDWG_ARRAY(arena, mesh->parent, cells);
    PDWG_TRY_ARENA(arena);
    memcpy(mesh->vertex, input->vertices, (size_t)coordinates * sizeof *mesh->vertex);

    const pdwg_mesh *coarse = input->coarse;
    mesh->parent_serial = coarse ? coarse->serial : 0;
    PDWG_TRY(copy_names(arena, coarse ? coarse->region_names : input->region_names,
                        &mesh->region_names));
    return copy_names(arena, coarse ? coarse->boundary_names : input->boundary_names,
                      &mesh->boundary_names);
}

/* The centroid is the mean of the vertices, which is right for a simplex. */
static PDWG_SPECIALISED void measure_outline(pdwg_mesh *mesh, int dimension, int count,
                                             const pdwg_outline *outline, pdwg_index cell)
{
    const double *origin = pdwg_vertex_at(mesh, outline->vertex[0]);
    double longest = 0, sum[3] = {0};
    for (int i = 1; i < count; i++) {
        const double *x = pdwg_vertex_at(mesh, outline->vertex[i]);
        for (int k = 0; k < dimension; k++)
            sum[k] += x[k] - origin[k];
        for (int j = 0; j < i; j++) {
            double chord[3];
            pdwg_subtract(dimension, x, pdwg_vertex_at(mesh, outline->vertex[j]), chord);
            longest = PDWG_MAX(longest, pdwg_dot(dimension, chord, chord));
        }
    }
    for (int k = 0; k < dimension; k++)
        mesh->cell_centroid[(int64_t)dimension * cell + k] = origin[k] + sum[k] / count;
    mesh->cell_diameter[cell] = sqrt(longest);
    mesh->cell_measure[cell] = outline->measure;
}

static pdwg_status store_outline(pdwg_builder *builder, pdwg_index cell)
{
    pdwg_mesh *mesh = builder->mesh;
    const pdwg_outline *outline = &builder->outline;
    int64_t start = mesh->cell_vertex_start[cell];
    PDWG_TRY(PDWG_GROW(builder, cell_vertex, start + outline->vertex_count, 1));
    for (int i = 0; i < outline->vertex_count; i++)
        mesh->cell_vertex[start + i] = outline->vertex[i];
    mesh->cell_vertex_start[cell + 1] = (pdwg_index)(start + outline->vertex_count);
    if (outline->vertex_count == 3)
        measure_outline(mesh, 2, 3, outline, cell);
    else
        measure_outline(mesh, mesh->dimension, outline->vertex_count, outline, cell);
    if (!mesh->cell_shape)
        return PDWG_OK;
    mesh->cell_shape[cell] = (unsigned char)outline->shape;
    pdwg_judge_cell(builder, cell);
    PDWG_TRY(pdwg_tile_cell(builder, cell));
    if (outline->shape != PDWG_SHAPE_SIMPLEX) {
        mesh->simplicial = false;
        mesh->cell_measure[cell] =
            pdwg_cell_centroid(mesh, cell, mesh->cell_centroid + (int64_t)mesh->dimension * cell);
    }
    return PDWG_OK;
}

static pdwg_status add_cell(pdwg_builder *builder)
{
    const pdwg_mesh_input *input = builder->input;
    pdwg_mesh *mesh = builder->mesh;
    bool repeated;
    PDWG_TRY(pdwg_outline_cell(builder));
    PDWG_TRY(pdwg_join_cell(builder, &repeated));
    if (repeated)
        return PDWG_OK;
    pdwg_index cell = mesh->cell_count++;
    if (builder->sources)
        builder->sources[cell] = builder->source;
    if (input->regions)
        mesh->region[cell] = input->regions[builder->source];
    if (input->parents)
        mesh->parent[cell] = input->parents[builder->source];
    return store_outline(builder, cell);
}

/* Compensated, so that a million cells add up to round-off. */
typedef struct {
    double value, lost;
} careful_sum;

static void add_to(careful_sum *sum, double term)
{
    double corrected = term + sum->lost, value = sum->value + corrected;
    sum->lost = corrected - (value - sum->value);
    sum->value = value;
}

static pdwg_status measure_faces(const pdwg_builder *builder)
{
    pdwg_mesh *mesh = builder->mesh;
    int dimension = mesh->dimension;
    PDWG_ARRAY(&mesh->arena, mesh->face_measure, mesh->face_count);
    PDWG_ARRAY(&mesh->arena, mesh->face_normal, (int64_t)mesh->face_count * dimension);
    PDWG_ARRAY(&mesh->arena, mesh->boundary, mesh->face_count);
    PDWG_TRY_ARENA(&mesh->arena);
    careful_sum boundary = {0};
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        int count = pdwg_face_vertex_count(mesh, face);
        const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
        double area[3];
        pdwg_area_vector(mesh, count, vertices, area);
        double measure = mesh->face_measure[face] = sqrt(pdwg_dot(3, area, area));
        if (measure == 0)
            return PDWG_FAIL(PDWG_ERROR_MESH, "cell %lld has a flat face, of measure 0, with %s",
                             pdwg_cell_label(builder, mesh->face_cell[2 * (int64_t)face]),
                             pdwg_vertices_text(builder, count, vertices).text);
        for (int k = 0; k < dimension; k++)
            mesh->face_normal[(int64_t)dimension * face + k] = area[k] / measure;
        if (pdwg_face_on_boundary(mesh, face))
            add_to(&boundary, measure);
    }
    mesh->boundary_measure = boundary.value;
    return PDWG_OK;
}

static void measure_mesh(pdwg_mesh *mesh)
{
    careful_sum measure = {0};
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        add_to(&measure, mesh->cell_measure[cell]);
    mesh->measure = measure.value;
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        if (!pdwg_face_on_boundary(mesh, face))
            continue;
        for (int i = 0; i < pdwg_face_vertex_count(mesh, face); i++) {
            const double *x = pdwg_vertex_at(mesh, pdwg_face_vertices(mesh, face)[i]);
            for (int k = 0; k < mesh->dimension; k++) {
                low[k] = PDWG_MIN(low[k], x[k]);
                high[k] = PDWG_MAX(high[k], x[k]);
            }
        }
    }
    mesh->diameter = pdwg_distance(mesh->dimension, low, high);
}

static pdwg_status warn_of_hidden(pdwg_hidden_tag hidden, const char *kind, pdwg_name_list names)
{
    if (hidden.lost == hidden.kept)
        return PDWG_OK;
    return pdwg_warn("groups overlap, so tag %s is hidden: %s that are also in group %s keep only "
                     "that tag. Put each in one group",
                     pdwg_named_tag(names, hidden.lost).text, kind,
                     pdwg_named_tag(names, hidden.kept).text);
}

static pdwg_status build(pdwg_builder *builder)
{
    const pdwg_mesh_input *input = builder->input;
    pdwg_mesh *mesh = builder->mesh;
    PDWG_TRY(make_room_for_centres(builder));
    PDWG_TRY(start_mesh(mesh, input, builder->vertex_room));
    if (input->offsets)
        PDWG_ARRAY(&builder->scratch, builder->slot, builder->vertex_room);
    if (input->drop_repeated_cells)
        PDWG_ARRAY(&builder->scratch, builder->sources, input->cell_count);
    PDWG_TRY(pdwg_prepare_faces(builder));
    for (; builder->source < input->cell_count; builder->source++) {
        PDWG_TRY(pdwg_progress_at("building the mesh", builder->source, input->cell_count));
        PDWG_TRY(add_cell(builder));
    }
    if (mesh->simplicial)
        mesh->cell_shape = NULL;
    PDWG_TRY(measure_faces(builder));
    measure_mesh(mesh);
    if (builder->warp_split == PDWG_WARP_AS_NEEDED && builder->warp.seen &&
        pdwg_diagonals_spoil(builder))
        return PDWG_FAIL(PDWG_ERROR_MESH, "some cells are too thin for the warp of their faces");
    if (!input->trusted)
        PDWG_TRY(pdwg_check_conformity(builder));
    PDWG_TRY(pdwg_tag_faces(builder));
    if (!input->grouped)
        return PDWG_OK;
    PDWG_TRY(warn_of_hidden(builder->hidden_region, "cells", mesh->region_names));
    return warn_of_hidden(builder->hidden_boundary, "boundary faces", mesh->boundary_names);
}

/* Sets *warped if a diagonal split some face. */
static pdwg_status attempt(const pdwg_mesh_input *input, pdwg_warp_split warp_split, bool *warped,
                           pdwg_mesh **mesh)
{
    pdwg_builder *builder = pdwg_allocate(1, sizeof *builder);
    if (!builder)
        return PDWG_ERROR_MEMORY;
    builder->input = input;
    builder->warp_split = warp_split;
    builder->mesh = pdwg_allocate(1, sizeof *builder->mesh);
    pdwg_status status = PDWG_ERROR_MEMORY;
    if (builder->mesh) {
        atomic_init(&builder->mesh->references, 1);
        status = build(builder);
    }
    if (status == PDWG_OK)
        *mesh = builder->mesh;
    else
        pdwg_mesh_destroy(builder->mesh);
    *warped = builder->warp.seen;
    pdwg_arena_free(&builder->scratch);
    pdwg_free(builder->link);
    pdwg_free(builder);
    return status;
}

static pdwg_status keep_diagonals(const pdwg_mesh_input *input, pdwg_mesh **mesh)
{
    bool warped;
    PDWG_TRY(attempt(input, PDWG_WARP_DIAGONALS, &warped, mesh));
    pdwg_status status =
        pdwg_warn("some cells are thin for the warp of their faces, which could only be split "
                  "along diagonals, so their volumes are inaccurate; use a finer mesh there");
    if (status != PDWG_OK) {
        pdwg_mesh_destroy(*mesh);
        *mesh = NULL;
    }
    return status;
}

pdwg_status pdwg_mesh_build(const pdwg_mesh_input *input, pdwg_mesh **mesh)
{
    *mesh = NULL;
    PDWG_TRY(pdwg_check_input(input));
    bool warped = false;
    pdwg_status status = attempt(input, input->warp_split, &warped, mesh);
    if (status != PDWG_ERROR_MESH || !warped || input->warp_split != PDWG_WARP_AS_NEEDED)
        return status;
    status = attempt(input, PDWG_WARP_CENTRES, &warped, mesh);
    /* Where a quadrilateral meets two triangles, only its diagonal fits. If that fails too, its
     * message speaks of the input's own vertices. */
    return status == PDWG_ERROR_MESH ? keep_diagonals(input, mesh) : status;
}
