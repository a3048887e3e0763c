/* Legacy VTK, versions 1 to 5.1: unstructured grids and polygonal data. */
#include "io/readers.h"
#include "io/vtk/vtk_array.h"
#include "io/vtk/vtk_grid.h"

#include <string.h>

/* Polygonal data numbers its cells in this order, whatever that of the file. */
static const struct {
    const char *keyword;
    int type; /* 0 if CELL_TYPES gives them */
} cell_sections[] = {{"CELLS", 0},
                     {"VERTICES", PDWG_VTK_POLY_VERTEX},
                     {"LINES", PDWG_VTK_POLY_LINE},
                     {"POLYGONS", PDWG_VTK_POLYGON},
                     {"TRIANGLE_STRIPS", PDWG_VTK_TRIANGLE_STRIP}};

typedef struct {
    pdwg_numbers ends, entries;
} cell_list;

typedef struct {
    pdwg_scanner *in;
    pdwg_vtk_grid grid;
    cell_list cells[PDWG_COUNT(cell_sections)];
    pdwg_vtk_tag_choice choice;
    bool in_cell_data;
    int64_t tuples; /* of each attribute, from the latest CELL_DATA or POINT_DATA */
} vtk_file;

static pdwg_status read_header(pdwg_scanner *in)
{
    pdwg_scan_more(in);
    pdwg_scan_line(in);
    pdwg_word title = pdwg_scan_line(in);
    bool binary = pdwg_scan_accept(in, "BINARY");
    if (!binary && !pdwg_scan_accept(in, "ASCII") && !pdwg_word_is(title, "ASCII"))
        return PDWG_SCAN_EXPECTED(in, "ASCII or BINARY");
    PDWG_TRY(pdwg_scan_keyword(in, "DATASET"));
    if (!pdwg_scan_more(in))
        return PDWG_SCAN_EXPECTED(in, "UNSTRUCTURED_GRID");
    pdwg_word kind = pdwg_scan_word(in);
    if (!pdwg_word_is(kind, "UNSTRUCTURED_GRID") && !pdwg_word_is(kind, "POLYDATA"))
        return PDWG_SCAN_REFUSE(in, "a VTK data set of kind %s is not read, " PDWG_VTK_CONVERT,
                                pdwg_quote(kind).text);
    in->binary = binary;
    return PDWG_OK;
}

static pdwg_status read_points(vtk_file *file)
{
    pdwg_scanner *in = file->in;
    pdwg_vtk_grid *grid = &file->grid;
    PDWG_TRY(pdwg_scan_count(in, "points", 3, &grid->point_count));
    return pdwg_vtk_read_array(in, pdwg_scan_word(in), grid->point_count, 3,
                               &grid->arrays[PDWG_VTK_POINTS]);
}

/* From version 5 there are offsets, which start with a 0. */
static pdwg_status read_offset_cells(pdwg_scanner *in, int64_t count, int64_t size,
                                     cell_list *cells)
{
    pdwg_numbers *ends = &cells->ends;
    PDWG_TRY(pdwg_vtk_read_array(in, pdwg_scan_word(in), count, 1, ends));
    if (count && (ends->items[0] != 0 || ends->items[count - 1] != (double)size))
        return PDWG_SCAN_FAIL(in, "the OFFSETS must run from 0 to %" PRId64, size);
    if (count)
        memmove(ends->items, ends->items + 1, (size_t)--ends->count * sizeof *ends->items);
    PDWG_TRY(pdwg_scan_keyword(in, "CONNECTIVITY"));
    return pdwg_vtk_read_array(in, pdwg_scan_word(in), size, 1, &cells->entries);
}

/* Before version 5 each cell starts with its length. */
static pdwg_status read_counted_cells(pdwg_scanner *in, int64_t count, int64_t size,
                                      cell_list *cells)
{
    PDWG_TRY(pdwg_vtk_read_array(in, pdwg_word_of("int"), size, 1, &cells->entries));
    double *entries = cells->entries.items;
    int64_t from = 0, to = 0;
    while (from < size && cells->ends.count < count) {
        double length = entries[from];
        if (!(length >= 0 && length < (double)(size - from)) || length != (double)(int64_t)length)
            break;
        from++;
        for (int64_t end = to + (int64_t)length; to < end;)
            entries[to++] = entries[from++];
        PDWG_TRY(PDWG_APPEND(cells->ends, (double)to));
    }
    if (from < size || cells->ends.count < count)
        return PDWG_SCAN_FAIL(in,
                              "the heading promises %" PRId64 " cells in %" PRId64
                              " numbers, which fails at cell %" PRId64 "; correct the counts",
                              count, size, cells->ends.count);
    cells->entries.count = to;
    return PDWG_OK;
}

static pdwg_status read_cells(pdwg_scanner *in, cell_list *cells)
{
    int64_t count, size;
    if (cells->ends.count)
        return PDWG_SCAN_FAIL(in, "this section of cells comes twice");
    PDWG_TRY(pdwg_scan_count(in, "cells", 1, &count));
    PDWG_TRY(pdwg_scan_count(in, "cell entries", 1, &size));
    return pdwg_scan_accept(in, "OFFSETS") ? read_offset_cells(in, count, size, cells)
                                           : read_counted_cells(in, count, size, cells);
}

static pdwg_status read_types(vtk_file *file)
{
    int64_t count;
    PDWG_TRY(pdwg_scan_count(file->in, "cell types", 1, &count));
    return pdwg_vtk_read_array(file->in, pdwg_word_of("int"), count, 1,
                               &file->grid.arrays[PDWG_VTK_TYPES]);
}

static int hexadecimal(char c)
{
    int letter = (c | 0x20) - 'a';
    if (letter >= 0 && letter < 6)
        return 10 + letter;
    return pdwg_is_digit(c) ? c - '0' : -1;
}

/* Names write a blank as %20. */
static pdwg_word unescape(pdwg_word name, char *buffer, int capacity)
{
    int length = 0;
    for (int64_t i = 0; i < name.length && length < capacity; i++) {
        const char *c = name.text + i;
        bool escape =
            *c == '%' && i + 2 < name.length && hexadecimal(c[1]) >= 0 && hexadecimal(c[2]) >= 0;
        buffer[length++] = (char)(escape ? 16 * hexadecimal(c[1]) + hexadecimal(c[2]) : *c);
        i += escape ? 2 : 0;
    }
    return (pdwg_word){buffer, length};
}

static pdwg_status read_data(vtk_file *file, pdwg_word name, pdwg_word type, int64_t tuples,
                             int64_t components)
{
    pdwg_vtk_role role = PDWG_VTK_UNWANTED;
    pdwg_number_type numeric;
    char buffer[256];
    if (file->in_cell_data && pdwg_vtk_find_type(type, &numeric))
        role =
            pdwg_vtk_offer_tags(&file->choice, unescape(name, buffer, sizeof buffer), components);
    return pdwg_vtk_read_array(file->in, type, tuples, components,
                               role == PDWG_VTK_UNWANTED ? NULL : &file->grid.arrays[role]);
}

static pdwg_status read_components(pdwg_scanner *in, int64_t *components)
{
    return pdwg_scan_integer(in, "a number of components", 0, INT32_MAX, components);
}

static pdwg_status read_field(vtk_file *file)
{
    pdwg_scanner *in = file->in;
    int64_t count, components, tuples;
    pdwg_scan_word(in);
    PDWG_TRY(pdwg_scan_count(in, "arrays", 1, &count));
    for (int64_t i = 0; i < count; i++) {
        pdwg_word name = pdwg_scan_word(in);
        if (pdwg_word_is(name, "NULL_ARRAY"))
            continue;
        PDWG_TRY(read_components(in, &components));
        PDWG_TRY(pdwg_scan_integer(in, "a number of tuples", 0, INT64_MAX, &tuples));
        PDWG_TRY(read_data(file, name, pdwg_scan_word(in), tuples, components));
    }
    return PDWG_OK;
}

static pdwg_status read_scalars(vtk_file *file)
{
    pdwg_scanner *in = file->in;
    pdwg_word name = pdwg_scan_word(in);
    pdwg_word type = pdwg_scan_word(in);
    int64_t components = 1;
    if (pdwg_scan_more_on_line(in) && pdwg_is_digit(*in->at))
        PDWG_TRY(read_components(in, &components));
    if (pdwg_scan_accept(in, "LOOKUP_TABLE"))
        pdwg_scan_word(in);
    return read_data(file, name, type, file->tuples, components);
}

/* Colours are bytes in a binary file. */
static pdwg_status skip_colours(vtk_file *file, bool table)
{
    int64_t size;
    pdwg_scan_word(file->in);
    PDWG_TRY(read_components(file->in, &size));
    return pdwg_vtk_read_array(file->in, pdwg_word_of("char"), table ? 4 : file->tuples, size,
                               NULL);
}

static pdwg_status read_attribute(vtk_file *file)
{
    static const struct {
        const char *keyword;
        int components; /* 0 if the file gives them */
    } kinds[] = {
        {"VECTORS", 3},    {"NORMALS", 3},      {"TENSORS", 9},    {"TENSORS6", 6},
        {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}, {"EDGE_FLAGS", 1}, {"TEXTURE_COORDINATES", 0}};
    pdwg_scanner *in = file->in;
    if (pdwg_scan_accept(in, "SCALARS"))
        return read_scalars(file);
    if (pdwg_scan_accept(in, "COLOR_SCALARS"))
        return skip_colours(file, false);
    if (pdwg_scan_accept(in, "LOOKUP_TABLE"))
        return skip_colours(file, true);
    for (int i = 0; i < PDWG_COUNT(kinds); i++) {
        if (!pdwg_scan_accept(in, kinds[i].keyword))
            continue;
        pdwg_word name = pdwg_scan_word(in);
        int64_t components = kinds[i].components;
        if (!components)
            PDWG_TRY(read_components(in, &components));
        return read_data(file, name, pdwg_scan_word(in), file->tuples, components);
    }
    return PDWG_SCAN_EXPECTED(in, "a keyword, such as CELLS, after the last value of the count");
}

static pdwg_status read_section(vtk_file *file)
{
    pdwg_scanner *in = file->in;
    if (*in->at == '#') {
        pdwg_scan_line(in);
        return PDWG_OK;
    }
    if (pdwg_scan_accept(in, "POINTS"))
        return read_points(file);
    for (int i = 0; i < PDWG_COUNT(cell_sections); i++)
        if (pdwg_scan_accept(in, cell_sections[i].keyword))
            return read_cells(in, &file->cells[i]);
    if (pdwg_scan_accept(in, "CELL_TYPES"))
        return read_types(file);
    if (pdwg_scan_accept(in, "FIELD"))
        return read_field(file);
    bool cell_data = pdwg_scan_accept(in, "CELL_DATA");
    if (!cell_data && !pdwg_scan_accept(in, "POINT_DATA"))
        return read_attribute(file);
    file->in_cell_data = cell_data;
    return pdwg_scan_integer(in, "a number of tuples", 0, INT64_MAX, &file->tuples);
}

static pdwg_status gather_cells(pdwg_vtk_grid *grid, cell_list *cells, int type)
{
    pdwg_numbers *entries = &grid->arrays[PDWG_VTK_CONNECTIVITY];
    for (int64_t c = 0; c < cells->ends.count; c++) {
        double end = (double)entries->count + cells->ends.items[c];
        PDWG_TRY(PDWG_APPEND(grid->arrays[PDWG_VTK_OFFSETS], end));
        if (type)
            PDWG_TRY(PDWG_APPEND(grid->arrays[PDWG_VTK_TYPES], type));
    }
    grid->cell_count += cells->ends.count;
    if (!entries->items) {
        *entries = cells->entries;
        cells->entries = (pdwg_numbers){0};
    }
    for (int64_t i = 0; i < cells->entries.count; i++)
        PDWG_TRY(PDWG_APPEND(*entries, cells->entries.items[i]));
    return PDWG_OK;
}

static pdwg_status read_file(vtk_file *file, pdwg_raw_mesh *raw)
{
    pdwg_vtk_grid *grid = &file->grid;
    PDWG_TRY(read_header(file->in));
    while (pdwg_scan_more(file->in))
        PDWG_TRY(read_section(file));
    for (int i = 0; i < PDWG_COUNT(cell_sections); i++)
        PDWG_TRY(gather_cells(grid, &file->cells[i], cell_sections[i].type));
    if (!grid->point_count)
        return PDWG_SCAN_EXPECTED(file->in, "POINTS");
    if (!grid->cell_count)
        return PDWG_SCAN_EXPECTED(file->in, "CELLS or POLYGONS");
    if (!grid->arrays[PDWG_VTK_TYPES].count)
        return PDWG_SCAN_EXPECTED(file->in, "CELL_TYPES");
    PDWG_TRY(pdwg_vtk_check_choice(&file->choice));
    return pdwg_vtk_add_grid(grid, 0, raw);
}

pdwg_status pdwg_read_vtk(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    vtk_file file = {
        .in = in, .grid = {.components = 3, .legacy = true}, .choice.wanted = raw->tag_array};
    pdwg_status status = read_file(&file, raw);
    for (int i = 0; i < PDWG_COUNT(cell_sections); i++) {
        pdwg_free(file.cells[i].ends.items);
        pdwg_free(file.cells[i].entries.items);
    }
    pdwg_vtk_grid_free(&file.grid);
    return status;
}
