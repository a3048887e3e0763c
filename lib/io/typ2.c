/* The polygonal meshes of the FVCA5 benchmark: `vertices`, then `cells`, numbered from 1. Its older
 * layout, with a section for each number of sides, is read too. */
#include "io/readers.h"

static pdwg_status read_vertices(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    int64_t count;
    PDWG_TRY(pdwg_scan_keyword(in, "vertices"));
    PDWG_TRY(pdwg_scan_count(in, "vertices", 4, &count));
    for (int64_t label = 1; label <= count; label++) {
        double x[3] = {0};
        PDWG_TRY(pdwg_scan_real(in, "a coordinate", &x[0]));
        PDWG_TRY(pdwg_scan_real(in, "a coordinate", &x[1]));
        PDWG_TRY(pdwg_scan_end_of_line(in));
        PDWG_TRY(pdwg_raw_mesh_add_point(raw, label, x));
        PDWG_TRY(pdwg_scan_progress(in, label));
    }
    return PDWG_OK;
}

/* With `sides` of 0, each cell gives its own number. */
static pdwg_status read_cells(pdwg_scanner *in, pdwg_raw_mesh *raw, int sides)
{
    int64_t count, size = sides;
    PDWG_TRY(pdwg_scan_count(in, "cells", 6, &count));
    for (int64_t i = 0; i < count; i++) {
        if (!sides)
            PDWG_TRY(pdwg_scan_integer(in, "a cell's number of vertices", 3, INT64_MAX, &size));
        PDWG_TRY(pdwg_raw_mesh_scan_polygon(raw, in, size, 1, raw->elements[2].tags.count + 1));
        PDWG_TRY(pdwg_scan_end_of_line(in));
    }
    return PDWG_OK;
}

/* Takes the heading of a section of cells and gives their number of sides, or else -1. */
static int accept_heading(pdwg_scanner *in)
{
    static const char *const headings[] = {"cells",    "triangles", "quadrangles", "pentagons",
                                           "hexagons", "heptagons", "octagons"};
    for (int i = 0; i < PDWG_COUNT(headings); i++)
        if (pdwg_scan_accept(in, headings[i]))
            return i ? i + 2 : 0;
    if (!pdwg_word_is(pdwg_scan_peek(in), "control"))
        return -1;
    pdwg_scan_more(in);
    pdwg_scan_line(in); /* Control volumes */
    return 0;
}

pdwg_status pdwg_read_typ2(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    in->comments = true;
    PDWG_TRY(read_vertices(in, raw));
    int sides = accept_heading(in);
    if (sides < 0)
        return PDWG_SCAN_EXPECTED(in, "`cells` after the last vertex of the count");
    for (; sides >= 0; sides = accept_heading(in))
        PDWG_TRY(read_cells(in, raw, sides));
    /* Sections of centres or edges may follow, and add nothing. */
    if (pdwg_scan_more(in) && pdwg_is_digit(*in->at))
        return PDWG_SCAN_EXPECTED(in, "a heading or the end after the last cell of the count");
    return PDWG_OK;
}
