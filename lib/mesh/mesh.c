/* The public constructors from arrays, and queries. */
#include "mesh/build.h"
#include "mesh/periodic.h"
#include "mesh/tree.h"

static pdwg_status create(int dimension, pdwg_index vertex_count, const double *vertices,
                          pdwg_index cell_count, const pdwg_index *offsets, const pdwg_index *cells,
                          pdwg_mesh **mesh)
{
    pdwg_mesh_input input = {.dimension = dimension,
                             .vertex_count = vertex_count,
                             .vertices = vertices,
                             .cell_count = cell_count,
                             .offsets = offsets,
                             .cells = cells};
    return pdwg_mesh_build(&input, mesh);
}

pdwg_status pdwg_mesh_create_simplices(int dimension, pdwg_index vertex_count,
                                       const double *vertices, pdwg_index cell_count,
                                       const pdwg_index *cells, pdwg_mesh **mesh)
{
    PDWG_REQUIRE(mesh);
    *mesh = NULL;
    PDWG_REQUIRE(vertices);
    PDWG_REQUIRE(cells);
    return create(dimension, vertex_count, vertices, cell_count, NULL, cells, mesh);
}

pdwg_status pdwg_mesh_create(int dimension, pdwg_index vertex_count, const double *vertices,
                             pdwg_index cell_count, const pdwg_index *offsets,
                             const pdwg_index *cells, pdwg_mesh **mesh)
{
    PDWG_REQUIRE(mesh);
    *mesh = NULL;
    PDWG_REQUIRE(vertices);
    PDWG_REQUIRE(offsets);
    PDWG_REQUIRE(cells);
    return create(dimension, vertex_count, vertices, cell_count, offsets, cells, mesh);
}

void pdwg_mesh_destroy(pdwg_mesh *mesh)
{
    if (!mesh || !pdwg_release(&mesh->references))
        return;
    void *grown[] = {mesh->cell_vertex,       mesh->cell_face,   mesh->cell_tile, mesh->extra_point,
                     mesh->face_vertex_start, mesh->face_vertex, mesh->face_cell, mesh->face_tile};
    for (size_t i = 0; i < sizeof grown / sizeof *grown; i++)
        pdwg_free(grown[i]);
    pdwg_tree_destroy(atomic_load(&mesh->cell_tree));
    pdwg_arena_free(&mesh->arena);
    pdwg_free(mesh);
}

pdwg_status pdwg_mesh_check_unused(const pdwg_mesh *mesh, const char *what)
{
    if (atomic_load(&mesh->references) > 1)
        return PDWG_FAIL(PDWG_ERROR_STATE, "a space uses the mesh; set %s before that", what);
    return PDWG_OK;
}

int pdwg_mesh_dimension(const pdwg_mesh *mesh)
{
    return mesh ? mesh->dimension : 0;
}

pdwg_index pdwg_mesh_vertex_count(const pdwg_mesh *mesh)
{
    return mesh ? mesh->vertex_count : 0;
}

pdwg_index pdwg_mesh_face_count(const pdwg_mesh *mesh)
{
    return mesh ? mesh->face_count : 0;
}

pdwg_index pdwg_mesh_cell_count(const pdwg_mesh *mesh)
{
    return mesh ? mesh->cell_count : 0;
}

double pdwg_mesh_measure(const pdwg_mesh *mesh)
{
    return mesh ? mesh->measure : 0;
}

double pdwg_mesh_boundary_measure(const pdwg_mesh *mesh)
{
    return mesh ? mesh->boundary_measure : 0;
}

const double *pdwg_mesh_vertices(const pdwg_mesh *mesh)
{
    return mesh ? mesh->vertex : NULL;
}

static pdwg_status check_range(const char *name, pdwg_index index, pdwg_index count)
{
    if (index < 0 || index >= count)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%s %d is out of range: the mesh has 0 to %d", name,
                         index, count - 1);
    return PDWG_OK;
}

pdwg_status pdwg_mesh_get_cell(const pdwg_mesh *mesh, pdwg_index cell, pdwg_cell_info *info)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(info);
    PDWG_TRY(check_range("cell", cell, mesh->cell_count));
    pdwg_cell_info ours = {.size = sizeof ours,
                           .region = mesh->region[cell],
                           .vertex_count = pdwg_cell_corner_count(mesh, cell),
                           .face_count = pdwg_cell_face_count(mesh, cell),
                           .parent = mesh->parent ? mesh->parent[cell] : -1,
                           .vertices = pdwg_cell_vertices(mesh, cell),
                           .faces = mesh->cell_face + mesh->cell_face_start[cell],
                           .measure = mesh->cell_measure[cell],
                           .diameter = mesh->cell_diameter[cell]};
    for (int k = 0; k < mesh->dimension; k++)
        ours.centroid[k] = mesh->cell_centroid[(int64_t)mesh->dimension * cell + k];
    return pdwg_copy_sized(info, &ours, PDWG_SIZE_THROUGH(pdwg_cell_info, centroid),
                           "pdwg_cell_info");
}

pdwg_status pdwg_mesh_get_face(const pdwg_mesh *mesh, pdwg_index face, pdwg_face_info *info)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(info);
    PDWG_TRY(check_range("face", face, mesh->face_count));
    const pdwg_index *cells = mesh->face_cell + 2 * (int64_t)face;
    pdwg_face_info ours = {.size = sizeof ours,
                           .boundary = mesh->boundary[face],
                           .vertex_count = pdwg_face_vertex_count(mesh, face),
                           .cells = {cells[0], cells[1]},
                           .vertices = pdwg_face_vertices(mesh, face),
                           .measure = mesh->face_measure[face],
                           .twin = pdwg_face_twin(mesh, face)};
    for (int k = 0; k < mesh->dimension; k++)
        ours.normal[k] = mesh->face_normal[(int64_t)mesh->dimension * face + k];
    pdwg_face_centroid(mesh, face, ours.centroid);
    return pdwg_copy_sized(info, &ours, PDWG_SIZE_THROUGH(pdwg_face_info, centroid),
                           "pdwg_face_info");
}
