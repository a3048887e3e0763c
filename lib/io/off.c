/* Geomview's OFF: the keyword, the counts, a line for each vertex and a line for each polygon. */
#include "io/readers.h"

/* The length of the prefixes in [ST][C][N][4][n]OFF, or -1. */
static int prefix_length(pdwg_word word)
{
    for (int i = 0; i < 7 && i + 3 <= word.length; i++) {
        if (pdwg_word_starts((pdwg_word){word.text + i, 3}, "OFF"))
            return i + 3 == word.length || pdwg_is_digit(word.text[i + 3]) ? i : -1;
        char c = word.text[i];
        if (c != 'S' && c != 'T' && c != 'C' && c != 'N' && c != '4' && c != 'n')
            break;
    }
    return -1;
}

bool pdwg_is_off_keyword(pdwg_word word)
{
    return prefix_length(word) >= 0;
}

static pdwg_status read_keyword(pdwg_scanner *in, int64_t *dimension)
{
    pdwg_word word = pdwg_scan_peek(in);
    int length = prefix_length(word);
    if (length < 0)
        return PDWG_SCAN_EXPECTED(in, "OFF");
    in->at = word.text + length + 3; /* some writers leave no blank before the first count */
    bool has_dimension = length && word.text[length - 1] == 'n';
    length -= has_dimension;
    if (length && word.text[length - 1] == '4')
        return PDWG_SCAN_REFUSE(in, "homogeneous coordinates (4OFF) are not read; save plain OFF");
    if (pdwg_scan_accept(in, "BINARY"))
        return PDWG_SCAN_REFUSE(in, "binary OFF is not read; save the file as text");
    *dimension = 3;
    return has_dimension ? pdwg_scan_integer(in, "a dimension", 2, 3, dimension) : PDWG_OK;
}

/* Normals and colours may follow on the line, and many planar meshes leave out z. */
static pdwg_status read_vertex(pdwg_scanner *in, pdwg_raw_mesh *raw, int64_t dimension,
                               int64_t label)
{
    double x[3] = {0};
    PDWG_TRY(pdwg_scan_real(in, "a coordinate", &x[0]));
    if (!pdwg_scan_more_on_line(in) && in->at < in->end)
        return PDWG_SCAN_FAIL(in, "vertex %" PRId64 " has only one coordinate", label);
    PDWG_TRY(pdwg_scan_real(in, "a coordinate", &x[1]));
    if (dimension == 3 && pdwg_scan_more_on_line(in))
        PDWG_TRY(pdwg_scan_real(in, "a coordinate", &x[2]));
    pdwg_scan_line(in);
    PDWG_TRY(pdwg_scan_progress(in, label));
    return pdwg_raw_mesh_add_point(raw, label, x);
}

pdwg_status pdwg_read_off(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    in->comments = true;
    int64_t dimension, vertices, faces, edges, size;
    PDWG_TRY(read_keyword(in, &dimension));
    PDWG_TRY(pdwg_scan_count(in, "vertices", 4, &vertices));
    PDWG_TRY(pdwg_scan_count(in, "faces", 4, &faces));
    if (pdwg_scan_more_on_line(in))
        PDWG_TRY(pdwg_scan_integer(in, "a count of edges", INT64_MIN, INT64_MAX, &edges));
    for (int64_t i = 0; i < vertices; i++)
        PDWG_TRY(read_vertex(in, raw, dimension, i));
    for (int64_t i = 0; i < faces; i++) {
        PDWG_TRY(pdwg_scan_integer(in, "a face's number of vertices", 1, INT64_MAX, &size));
        PDWG_TRY(pdwg_raw_mesh_scan_polygon(raw, in, size, 0, i));
        pdwg_scan_line(in); /* a colour may follow */
    }
    if (pdwg_scan_more(in))
        return PDWG_SCAN_EXPECTED(in, "the end of the file after the last face of the count");
    return PDWG_OK;
}
