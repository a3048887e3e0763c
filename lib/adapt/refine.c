/* Chooses the way to refine a mesh. */
#include "adapt/cutter.h"
#include "mesh/build.h"

#include <pdwg/adapt.h>

/* A NULL `marked` asks for uniform refinement. */
static pdwg_status cut(pdwg_cutter *cutter, const unsigned char *marked, pdwg_mesh **refined)
{
    if (marked && cutter->coarse->simplicial)
        return pdwg_bisect(cutter, marked, refined);
    if (cutter->coarse->dimension == 2)
        return pdwg_split_polygons(cutter, marked, refined);
    return pdwg_split_solids(cutter, refined);
}

static pdwg_status refine(const pdwg_mesh *mesh, const unsigned char *marked, int64_t least_cells,
                          pdwg_mesh **refined)
{
    pdwg_status status = pdwg_mesh_check_counts(mesh->vertex_count, least_cells);
    if (status != PDWG_OK)
        return PDWG_FAIL(status, "the refined mesh would be too large: %s", pdwg_error_message());
    pdwg_cutter cutter;
    status = pdwg_cutter_start(&cutter, mesh);
    if (status == PDWG_OK)
        status = cut(&cutter, marked, refined);
    pdwg_cutter_free(&cutter);
    if (status != PDWG_OK) {
        pdwg_mesh_destroy(*refined);
        *refined = NULL;
    }
    return status;
}

static pdwg_status refuse(const pdwg_mesh *mesh, pdwg_index cell, const char *reason)
{
    return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED, "cannot refine cell %d at %s: %s", cell,
                     pdwg_point_text(3, mesh->cell_centroid + 3 * (int64_t)cell).text, reason);
}

/* A polygon's number of children is known only once it is cut. */
static int least_children(const pdwg_mesh *mesh, pdwg_index cell)
{
    if (mesh->dimension == 2)
        return mesh->simplicial || pdwg_cell_vertex_count(mesh, cell) <= 4 ? 4 : 2;
    return pdwg_cell_shape(mesh, cell) == PDWG_SHAPE_PYRAMID ? 10 : 8;
}

pdwg_status pdwg_mesh_refine(const pdwg_mesh *mesh, pdwg_mesh **refined)
{
    PDWG_REQUIRE(refined);
    *refined = NULL;
    PDWG_REQUIRE(mesh);
    int64_t least_cells = 0;
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        if (mesh->dimension == 3 && pdwg_cell_shape(mesh, cell) == PDWG_SHAPE_POLYTOPE)
            return refuse(mesh, cell,
                          "it is not given as a tetrahedron, pyramid, prism or hexahedron; "
                          "generate a finer mesh instead");
        least_cells += least_children(mesh, cell);
    }
    return refine(mesh, NULL, least_cells, refined);
}

pdwg_status pdwg_mesh_refine_marked(const pdwg_mesh *mesh, const unsigned char *marked,
                                    pdwg_mesh **refined)
{
    PDWG_REQUIRE(refined);
    *refined = NULL;
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(marked);
    int64_t least_cells = 0;
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        if (mesh->dimension == 3 && !pdwg_cell_is_simplex(mesh, cell))
            return refuse(mesh, cell, "local refinement in 3D needs a mesh of tetrahedra alone");
        least_cells += marked[cell] ? 2 : 1;
    }
    return refine(mesh, marked, least_cells, refined);
}
