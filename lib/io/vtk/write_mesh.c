/* A mesh as VTU: its cells, and then its tagged boundary faces as cells of one dimension less. */
#include "base/vector.h"
#include "io/output.h"
#include "io/vtk/vtk_grid.h"
#include "io/vtk/vtu_writer.h"

#include <pdwg/file.h>

/* A cell or a face, as VTK takes it. */
typedef struct {
    int type, tag;
    int vertex_count;
    const pdwg_index *vertices;
    int64_t stream_length; /* of a polyhedron's list of faces, or else 0 */
} item;

static int polygon_type(int vertex_count)
{
    static const int types[] = {0, 0, PDWG_VTK_LINE, PDWG_VTK_TRIANGLE, PDWG_VTK_QUAD};
    return vertex_count <= 4 ? types[vertex_count] : PDWG_VTK_POLYGON;
}

static const pdwg_index *faces_of(const pdwg_mesh *mesh, pdwg_index cell)
{
    return mesh->cell_face + mesh->cell_face_start[cell];
}

static const pdwg_index *vertices_of(const pdwg_mesh *mesh, pdwg_index face)
{
    return mesh->face_vertex + mesh->face_vertex_start[face];
}

/* VTK draws a quad as if it were convex. */
static bool is_convex(const pdwg_mesh *mesh, const pdwg_index *quad)
{
    for (int i = 0; i < 4; i++) {
        const double *a = pdwg_vertex_at(mesh, quad[i]);
        const double *b = pdwg_vertex_at(mesh, quad[(i + 1) % 4]);
        const double *c = pdwg_vertex_at(mesh, quad[(i + 2) % 4]);
        if ((b[0] - a[0]) * (c[1] - a[1]) <= (b[1] - a[1]) * (c[0] - a[0]))
            return false;
    }
    return true;
}

static item cell_item(const pdwg_mesh *mesh, pdwg_index cell)
{
    static const int solid_types[] = {[PDWG_SHAPE_SIMPLEX] = PDWG_VTK_TETRA,
                                      [PDWG_SHAPE_POLYTOPE] = PDWG_VTK_POLYHEDRON,
                                      [PDWG_SHAPE_PYRAMID] = PDWG_VTK_PYRAMID,
                                      [PDWG_SHAPE_PRISM] = PDWG_VTK_WEDGE,
                                      [PDWG_SHAPE_HEXAHEDRON] = PDWG_VTK_HEXAHEDRON};
    item it = {.tag = mesh->region[cell],
               .vertex_count = pdwg_cell_vertex_count(mesh, cell),
               .vertices = mesh->cell_vertex + mesh->cell_vertex_start[cell]};
    it.type = mesh->dimension == 2 ? polygon_type(it.vertex_count)
                                   : solid_types[pdwg_cell_shape(mesh, cell)];
    /* A reader could not tell from a named solid that its faces have centres. */
    if (pdwg_cell_corner_count(mesh, cell) < it.vertex_count)
        it.type = PDWG_VTK_POLYHEDRON;
    if (it.type == PDWG_VTK_QUAD && !is_convex(mesh, it.vertices))
        it.type = PDWG_VTK_POLYGON;
    if (it.type == PDWG_VTK_POLYHEDRON) {
        it.stream_length = 1;
        for (int i = 0; i < pdwg_cell_face_count(mesh, cell); i++)
            it.stream_length += 1 + pdwg_face_vertex_count(mesh, faces_of(mesh, cell)[i]);
    }
    return it;
}

/* Items are numbered through the cells and then the faces. False for a face that is not written. */
static bool get_item(const pdwg_mesh *mesh, int64_t number, item *it)
{
    if (number < mesh->cell_count) {
        *it = cell_item(mesh, (pdwg_index)number);
        return true;
    }
    pdwg_index face = (pdwg_index)(number - mesh->cell_count);
    int count = pdwg_face_vertex_count(mesh, face);
    *it = (item){count == 4 ? PDWG_VTK_POLYGON : polygon_type(count), mesh->boundary[face], count,
                 vertices_of(mesh, face), 0};
    return it->tag && pdwg_face_on_boundary(mesh, face);
}

/* Whether the first `sides` vertices turn about a normal that points into the cell. */
static bool base_faces_inward(const pdwg_mesh *mesh, pdwg_index cell, const item *it, int sides)
{
    double arm[4][3], product[3], volume = 0;
    for (int v = 0; v < sides; v++)
        for (int i = 0; i < 3; i++)
            arm[v][i] = mesh->cell_centroid[3 * (int64_t)cell + i] -
                        pdwg_vertex_at(mesh, it->vertices[v])[i];
    for (int v = 2; v < sides; v++) {
        pdwg_cross(arm[v - 1], arm[v], product);
        volume += pdwg_dot(3, arm[0], product);
    }
    return volume > 0;
}

/* VTK wants the base of a wedge to face outward, and that of any other solid inward. */
static void put_vertices(pdwg_vtu_writer *out, const pdwg_mesh *mesh, int64_t number,
                         const item *it)
{
    bool wedge = it->type == PDWG_VTK_WEDGE;
    int sides = wedge ? 3 : 4;
    bool turn = (wedge || it->type == PDWG_VTK_PYRAMID || it->type == PDWG_VTK_HEXAHEDRON) &&
                base_faces_inward(mesh, (pdwg_index)number, it, sides) == wedge;
    for (int v = 0; v < it->vertex_count; v++)
        pdwg_vtu_put_integer(out,
                             it->vertices[turn && v % sides ? v + sides - 2 * (v % sides) : v]);
}

static void put_faces(pdwg_vtu_writer *out, const pdwg_mesh *mesh, pdwg_index cell)
{
    pdwg_vtu_put_integer(out, pdwg_cell_face_count(mesh, cell));
    for (int i = 0; i < pdwg_cell_face_count(mesh, cell); i++) {
        pdwg_index face = faces_of(mesh, cell)[i];
        int count = pdwg_face_vertex_count(mesh, face);
        bool outward = mesh->face_cell[2 * (int64_t)face] == cell;
        pdwg_vtu_put_integer(out, count);
        for (int v = 0; v < count; v++)
            pdwg_vtu_put_integer(out, vertices_of(mesh, face)[outward ? v : count - 1 - v]);
    }
}

static pdwg_status write_array(pdwg_vtu_writer *out, const pdwg_mesh *mesh, pdwg_vtk_role role,
                               pdwg_vtu_type type, int64_t length)
{
    int64_t end = 0, numbers = (int64_t)mesh->cell_count + mesh->face_count;
    const char *name = role == PDWG_VTK_TAGS ? "region" : pdwg_vtk_role_names[role];
    pdwg_vtu_open_array(out, name, type, 1, length);
    for (int64_t number = 0; number < numbers; number++) {
        item it;
        PDWG_TRY(pdwg_progress_at("writing an array", number, numbers));
        if (!get_item(mesh, number, &it))
            continue;
        if (role == PDWG_VTK_CONNECTIVITY)
            put_vertices(out, mesh, number, &it);
        else if (role == PDWG_VTK_OFFSETS)
            pdwg_vtu_put_integer(out, end += it.vertex_count);
        else if (role == PDWG_VTK_FACE_STREAM_OFFSETS)
            pdwg_vtu_put_integer(out, it.stream_length ? (end += it.stream_length) : -1);
        else if (role != PDWG_VTK_FACE_STREAMS)
            pdwg_vtu_put_integer(out, role == PDWG_VTK_TYPES ? it.type : it.tag);
        else if (it.stream_length)
            put_faces(out, mesh, (pdwg_index)number);
    }
    pdwg_vtu_close_array(out);
    return PDWG_OK;
}

static void write_points(pdwg_vtu_writer *out, const pdwg_mesh *mesh)
{
    pdwg_vtu_markup(out, "<Points>");
    pdwg_vtu_open_array(out, "points", PDWG_VTU_FLOAT64, 3, mesh->vertex_count);
    for (pdwg_index v = 0; v < mesh->vertex_count; v++)
        pdwg_vtu_put_vector(out, mesh->dimension, pdwg_vertex_at(mesh, v));
    pdwg_vtu_close_array(out);
    pdwg_vtu_markup(out, "</Points>");
}

static pdwg_status write_mesh(FILE *stream, const void *context)
{
    const pdwg_mesh *mesh = context;
    int64_t count = 0, vertices = 0, streams = 0;
    item it;
    for (int64_t number = 0; number < (int64_t)mesh->cell_count + mesh->face_count; number++)
        if (get_item(mesh, number, &it)) {
            count++;
            vertices += it.vertex_count;
            streams += it.stream_length;
        }
    pdwg_vtu_writer out = {.stream = stream};
    pdwg_vtu_begin(&out, mesh, mesh->vertex_count, count);
    write_points(&out, mesh);
    pdwg_vtu_markup(&out, "<Cells>");
    PDWG_TRY(write_array(&out, mesh, PDWG_VTK_CONNECTIVITY, PDWG_VTU_INT32, vertices));
    PDWG_TRY(write_array(&out, mesh, PDWG_VTK_OFFSETS, PDWG_VTU_INT64, count));
    PDWG_TRY(write_array(&out, mesh, PDWG_VTK_TYPES, PDWG_VTU_UINT8, count));
    if (streams) {
        PDWG_TRY(write_array(&out, mesh, PDWG_VTK_FACE_STREAMS, PDWG_VTU_INT64, streams));
        PDWG_TRY(write_array(&out, mesh, PDWG_VTK_FACE_STREAM_OFFSETS, PDWG_VTU_INT64, count));
    }
    pdwg_vtu_markup(&out, "</Cells>\n<CellData Scalars=\"region\">");
    PDWG_TRY(write_array(&out, mesh, PDWG_VTK_TAGS, PDWG_VTU_INT32, count));
    pdwg_vtu_markup(&out, "</CellData>");
    pdwg_vtu_end(&out);
    return PDWG_OK;
}

pdwg_status pdwg_mesh_write(const pdwg_mesh *mesh, const char *path)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(path);
    return pdwg_replace_file(path, write_mesh, mesh);
}
