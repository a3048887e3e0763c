/* MFEM's own format, for conforming meshes with straight cells. Attributes become tags. */
#include "io/readers.h"

#define ADVICE "in MFEM, save it with Mesh::PrintVTK or Mesh::PrintVTU"

/* Raises *highest to the highest vertex number, since the vertices come later. */
static pdwg_status read_elements(pdwg_scanner *in, pdwg_raw_mesh *raw, int64_t *highest)
{
    /* The point, segment, triangle, square, tetrahedron, cube, prism and pyramid. */
    static const int dimensions[] = {0, 1, 2, 2, 3, 3, 3, 3}, corners[] = {1, 2, 3, 4, 4, 8, 6, 5};
    int64_t count, tag, shape, vertex;
    PDWG_TRY(pdwg_scan_count(in, "elements", 6, &count));
    for (int64_t label = 0; label < count; label++) {
        PDWG_TRY(pdwg_scan_integer(in, "an attribute", -INT32_MAX, INT32_MAX, &tag));
        PDWG_TRY(pdwg_scan_integer(in, "a geometry type", 0, PDWG_COUNT(corners) - 1, &shape));
        for (int i = 0; i < corners[shape]; i++) {
            PDWG_TRY(pdwg_scan_integer(in, "a vertex number", 0, PDWG_MAX_VERTICES, &vertex));
            PDWG_TRY(pdwg_raw_mesh_push(raw, dimensions[shape], vertex));
            *highest = vertex > *highest ? vertex : *highest;
        }
        PDWG_TRY(pdwg_raw_mesh_close(raw, dimensions[shape], label, (int)tag));
        PDWG_TRY(pdwg_scan_progress(in, label));
    }
    return PDWG_OK;
}

static pdwg_status read_vertices(pdwg_scanner *in, pdwg_raw_mesh *raw, int64_t highest)
{
    int64_t count, components;
    PDWG_TRY(pdwg_scan_integer(in, "the number of vertices", highest + 1, INT64_MAX, &count));
    if (pdwg_word_is(pdwg_scan_peek(in), "nodes"))
        return PDWG_SCAN_REFUSE(in, "an MFEM mesh with `nodes` is not read; " ADVICE);
    PDWG_TRY(pdwg_scan_check_count(in, "vertices", 2, count));
    PDWG_TRY(pdwg_scan_integer(in, "the number of coordinates", 1, 3, &components));
    for (int64_t label = 0; label < count; label++) {
        double x[3] = {0};
        for (int k = 0; k < components; k++)
            PDWG_TRY(pdwg_scan_real(in, "a coordinate", &x[k]));
        PDWG_TRY(pdwg_raw_mesh_add_point(raw, label, x));
        PDWG_TRY(pdwg_scan_progress(in, label));
    }
    if (pdwg_scan_more(in) && !pdwg_word_is(pdwg_scan_peek(in), "mfem_mesh_end"))
        return PDWG_SCAN_EXPECTED(in, "the end after the last vertex of the count");
    return PDWG_OK;
}

pdwg_status pdwg_read_mfem(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    int64_t dimension, highest = -1;
    in->comments = true;
    pdwg_scan_more(in);
    pdwg_scanner start = *in;
    if (!pdwg_scan_accept(in, "MFEM") || !pdwg_scan_accept(in, "mesh") ||
        !pdwg_scan_accept(in, "v1.0"))
        return PDWG_SCAN_REFUSE(&start, "only `MFEM mesh v1.0` is read; " ADVICE);
    PDWG_TRY(pdwg_scan_keyword(in, "dimension"));
    PDWG_TRY(pdwg_scan_integer(in, "the dimension", 2, 3, &dimension));
    PDWG_TRY(pdwg_scan_keyword(in, "elements"));
    PDWG_TRY(read_elements(in, raw, &highest));
    PDWG_TRY(pdwg_scan_keyword(in, "boundary"));
    PDWG_TRY(read_elements(in, raw, &highest));
    PDWG_TRY(pdwg_scan_keyword(in, "vertices"));
    return read_vertices(in, raw, highest);
}
