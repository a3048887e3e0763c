/* Meshes of polygons and polyhedra. pdwg/file.h reads them and pdwg/adapt.h refines them. */
#ifndef PDWG_MESH_H
#define PDWG_MESH_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

#define PDWG_MAX_CELLS 100000000
#define PDWG_MAX_VERTICES 400000000
#define PDWG_MAX_CELL_VERTICES 1024
#define PDWG_MAX_CELL_FACES 2048

/* Builds a mesh of triangles or tetrahedra, each given as dimension + 1 entries of `cells`.
 * Otherwise as pdwg_mesh_create. */
PDWG_API pdwg_status pdwg_mesh_create_simplices(int dimension, pdwg_index vertex_count,
                                                const double *vertices, pdwg_index cell_count,
                                                const pdwg_index *cells, pdwg_mesh **mesh);

/* Builds a mesh of any cells, in either orientation. Cell c is cells[offsets[c]] up to, but not
 * including, cells[offsets[c + 1]], so `offsets` has cell_count + 1 entries.
 *
 * In 2D those entries are a simple polygon's vertices, in order around it. In 3D their number
 * tells the shape:
 *   4     a tetrahedron
 *   5     a pyramid: around the base, then the apex
 *   6, 8  a prism or hexahedron: around the bottom, then the vertices above them
 *   more  a polyhedron: the number of faces, then for each its number of vertices and the vertices
 *
 * Vertices and cells keep their numbers, and all tags start at 0. A face that is not flat is split
 * into triangles. If cells are thin for their warp, each such quadrilateral gets a further vertex
 * at its centre, numbered after the caller's. A vertex repeated in succession counts once. Flat,
 * self-intersecting or overlapping cells give PDWG_ERROR_MESH, as do cells that touch without
 * listing the same vertices and faces there, such as at a hanging node. Distinct vertices that
 * coincide make a slit, with a warning. Coordinates must be finite and at most 1e50 in size. The
 * arrays are copied. */
PDWG_API pdwg_status pdwg_mesh_create(int dimension, pdwg_index vertex_count,
                                      const double *vertices, pdwg_index cell_count,
                                      const pdwg_index *offsets, const pdwg_index *cells,
                                      pdwg_mesh **mesh);

typedef enum pdwg_box_shape {
    PDWG_BOX_SIMPLICES = 0, /* 2 triangles or 6 tetrahedra about each cube's main diagonal */
    PDWG_BOX_CUBES = 1
} pdwg_box_shape;

/* Builds a grid on the box `bounds` = x0, x1, y0, y1 (, z0, z1), with divisions[i] intervals along
 * axis i. The boundary tags are 1, 2, ... in the order of `bounds`. */
PDWG_API pdwg_status pdwg_mesh_create_box(int dimension, const double *bounds,
                                          const pdwg_index *divisions, pdwg_box_shape shape,
                                          pdwg_mesh **mesh);

PDWG_API void pdwg_mesh_destroy(pdwg_mesh *mesh);

/* Set one tag for each cell, or for each of pdwg_mesh_face_count faces; those of inner faces are
 * ignored. The library numbers the faces, and pdwg_mesh_get_face tells which is which. While a
 * space uses the mesh they give PDWG_ERROR_STATE. */
PDWG_API pdwg_status pdwg_mesh_set_regions(pdwg_mesh *mesh, const int *tags);
PDWG_API pdwg_status pdwg_mesh_set_boundaries(pdwg_mesh *mesh, const int *tags);

/* Finds the face that has just these vertices, in any order. If there is none, it sets *face to -1
 * and gives PDWG_ERROR_ARGUMENT. A face that is not flat has been split into triangles, which its
 * cell's list of faces shows. Several threads may call this at once. */
PDWG_API pdwg_status pdwg_mesh_find_face(const pdwg_mesh *mesh, int count,
                                         const pdwg_index *vertices, pdwg_index *face);

/* The setters from here to pdwg_mesh_set_projection also give PDWG_ERROR_STATE while a space uses
 * the mesh. A refined mesh inherits what they set, and a failure leaves the mesh as it was. */

/* Name a tag, or rename it. The text is copied. */
PDWG_API pdwg_status pdwg_mesh_set_region_name(pdwg_mesh *mesh, int tag, const char *name);
PDWG_API pdwg_status pdwg_mesh_set_boundary_name(pdwg_mesh *mesh, int tag, const char *name);

/* Joins two sides, so that functions are periodic across them and they take no boundary condition.
 * `translation` takes the faces of `tag` to those of `other`, one for one; with NULL it is found
 * from the two sides. On a box, join 1 to 2 for x, 3 to 4 for y, and 5 to 6 for z. Sides that do
 * not match give PDWG_ERROR_MESH. Faces keep their numbers and tags. */
PDWG_API pdwg_status pdwg_mesh_set_periodic(pdwg_mesh *mesh, int tag, int other,
                                            const double *translation);

/* Describe the true, curved boundary for which the flat faces of `tag` stand. With PDWG_ALL_TAGS
 * it is that of each boundary face whose vertices lie on it. Boundary conditions then hold on the
 * true boundary, and refinement puts new vertices there. Later calls add further pieces.
 *
 * A level set gives one value for each point, and changes sign at the boundary, either way round.
 * A projection gives for each point the `dimension` coordinates of a nearby point on the boundary,
 * such as the closest. Both must be smooth, and accurate to round-off, on either side of the
 * boundary. They are called, perhaps on several threads, as long as this mesh or a refinement of it
 * is used, and must always give the same answers. The points have no `value` or `normal`. A gap
 * that is wide for its cell gives a warning. */
PDWG_API pdwg_status pdwg_mesh_set_level_set(pdwg_mesh *mesh, int tag, pdwg_field level_set,
                                             void *context);
PDWG_API pdwg_status pdwg_mesh_set_projection(pdwg_mesh *mesh, int tag, pdwg_field projection,
                                              void *context);

/* The name that a setter or the mesh file gave a tag, or NULL. It lives as long as the mesh. */
PDWG_API const char *pdwg_mesh_region_name(const pdwg_mesh *mesh, int tag);
PDWG_API const char *pdwg_mesh_boundary_name(const pdwg_mesh *mesh, int tag);

/* Each gives 0 for a NULL mesh. */
PDWG_API int pdwg_mesh_dimension(const pdwg_mesh *mesh);
PDWG_API pdwg_index pdwg_mesh_vertex_count(const pdwg_mesh *mesh);
PDWG_API pdwg_index pdwg_mesh_face_count(const pdwg_mesh *mesh);
PDWG_API pdwg_index pdwg_mesh_cell_count(const pdwg_mesh *mesh);
PDWG_API double pdwg_mesh_measure(const pdwg_mesh *mesh);
PDWG_API double pdwg_mesh_boundary_measure(const pdwg_mesh *mesh);

/* vertex_count x dimension coordinates, which live as long as the mesh. */
PDWG_API const double *pdwg_mesh_vertices(const pdwg_mesh *mesh);

/* In the two structs below the caller sets `size` to the struct's size, and the lists live as long
 * as the mesh:  pdwg_cell_info cell = {.size = sizeof cell};  In 2D each z is 0. */
typedef struct pdwg_cell_info {
    size_t size;
    int region;
    int vertex_count;
    int face_count;
    pdwg_index parent;          /* the cell of the coarser mesh that it was cut from, or -1 */
    const pdwg_index *vertices; /* anticlockwise in 2D; without the centres of warped faces */
    const pdwg_index *faces;    /* in 2D face i joins vertices i and i + 1 */
    double measure;
    double diameter;
    double centroid[3];
} pdwg_cell_info;

typedef struct pdwg_face_info {
    size_t size;
    int boundary; /* the tag; 0 on an inner face */
    int vertex_count;
    pdwg_index cells[2];        /* cells[1] is -1 on the boundary */
    const pdwg_index *vertices; /* in order around the face */
    double measure;
    double normal[3]; /* of length 1, out of cells[0] */
    double centroid[3];
    /* Since 1.1. */
    pdwg_index twin; /* the boundary face to which this one is joined periodically, or -1 */
} pdwg_face_info;

PDWG_API pdwg_status pdwg_mesh_get_cell(const pdwg_mesh *mesh, pdwg_index cell,
                                        pdwg_cell_info *info);
PDWG_API pdwg_status pdwg_mesh_get_face(const pdwg_mesh *mesh, pdwg_index face,
                                        pdwg_face_info *info);

/* Finds the cell of each point: -1 outside the mesh, and the lowest-numbered one where cells meet.
 * A point within round-off of the boundary is inside, and so is one between a face and the true
 * boundary, which goes to the face's cell. NaN or infinity gives PDWG_ERROR_DATA. The
 * first call builds a spatial index. Several threads may call this at once. */
PDWG_API pdwg_status pdwg_mesh_locate(const pdwg_mesh *mesh, pdwg_index count, const double *x,
                                      pdwg_index *cells);

PDWG_END_DECLARATIONS

#endif
