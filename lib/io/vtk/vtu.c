/* VTK's XML format for unstructured grids. Expat finds where each wanted array lies, and then each
 * piece is decoded in turn, since appended data comes only at the end. */
#include "base/vector.h"
#include "io/readers.h"
#include "io/vtk/vtk_array.h"
#include "io/vtk/vtk_grid.h"
#include "io/vtk/vtu_array.h"
#include "mesh/build.h"

#include <expat.h>
#include <string.h>

/* The most values for each byte of the file. Regular grids reach about 4 under zlib. */
#define MAX_EXPANSION 32
#define CHUNK_SIZE (8 << 20)

typedef struct {
    int64_t line, point_count, cell_count, components;
    pdwg_vtu_array arrays[PDWG_VTK_ROLE_COUNT];
} piece;

typedef struct {
    pdwg_word name;
    bool boundary;
    pdwg_vtu_array tag;
} tag_name;

/* Nesting: VTKFile, UnstructuredGrid, Piece or FieldData, then one of these, then DataArray. */
typedef enum {
    ELSEWHERE,
    IN_FIELD_DATA,
    IN_POINTS,
    IN_CELLS,
    IN_CELL_DATA
} section;
enum {
    FILE_DEPTH = 1,
    GRID_DEPTH,
    PIECE_DEPTH,
    SECTION_DEPTH,
    MAX_DEPTH = 64
};

typedef struct {
    pdwg_scanner *in;
    pdwg_raw_mesh *raw;
    XML_Parser parser;
    pdwg_status status;
    bool stopped;
    int depth, section_depth;
    section section;
    bool in_piece;
    piece piece;
    PDWG_LIST(piece) pieces;
    PDWG_LIST(tag_name) names;
    pdwg_vtu_array *open_array; /* the one whose text is being collected */
    pdwg_vtk_tag_choice choice;
    pdwg_vtu_store store;
    pdwg_vtk_grid grid;
} vtu_file;

static int64_t current_line(const vtu_file *file)
{
    return file->in->lines_before + (int64_t)XML_GetCurrentLineNumber(file->parser);
}

#define XML_FAIL(file, status, format, ...)                                                        \
    PDWG_FAIL(status, "line %" PRId64 ": " format, current_line(file), __VA_ARGS__)

/* Empty if it is absent. */
static pdwg_word attribute(const XML_Char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (pdwg_word_is(pdwg_word_of(*attributes), name))
            return pdwg_word_of(attributes[1]);
    return pdwg_word_of("");
}

static pdwg_status bad_attribute(const vtu_file *file, const char *name, pdwg_word value,
                                 const char *expected)
{
    return XML_FAIL(file, PDWG_ERROR_FORMAT, "attribute %s is %s; expected %s", name,
                    value.length ? pdwg_quote(value).text : "missing", expected);
}

static pdwg_status count_attribute(const vtu_file *file, const XML_Char **attributes,
                                   const char *name, int64_t *count)
{
    pdwg_word value = attribute(attributes, name);
    pdwg_scanner in = {value.text, value.text, .end = value.text + value.length};
    if (pdwg_scan_integer(&in, name, 0, INT64_MAX, count) != PDWG_OK || pdwg_scan_more(&in))
        return bad_attribute(file, name, value, "a count");
    return PDWG_OK;
}

/* Whether an attribute with two values has the second. The first is the default. */
static pdwg_status either(const vtu_file *file, const XML_Char **attributes, const char *name,
                          const char *first, const char *second, bool *is_second)
{
    pdwg_word value = attribute(attributes, name);
    *is_second = pdwg_word_is(value, second);
    if (*is_second || !value.length || pdwg_word_is(value, first))
        return PDWG_OK;
    return XML_FAIL(file, PDWG_ERROR_FORMAT, "attribute %s is %s; expected %s or %s", name,
                    pdwg_quote(value).text, first, second);
}

static pdwg_status refuse_root(const vtu_file *file, const char *element)
{
    if (pdwg_word_is(pdwg_word_of(element), "Xdmf"))
        return XML_FAIL(file, PDWG_ERROR_FORMAT, "%s",
                        "this is an XDMF file: it starts with `Xdmf`, not VTKFile; convert it to "
                        ".vtu with ParaView or meshio");
    return XML_FAIL(file, PDWG_ERROR_FORMAT,
                    "this XML file starts with %s, not VTKFile; convert it to .vtu with meshio",
                    pdwg_quote(pdwg_word_of(element)).text);
}

static pdwg_status start_file(vtu_file *file, const char *element, const XML_Char **attributes)
{
    if (strcmp(element, "VTKFile") != 0)
        return refuse_root(file, element);
    pdwg_word kind = attribute(attributes, "type");
    if (pdwg_word_is(kind, "PUnstructuredGrid") || pdwg_word_is(kind, "Collection"))
        return XML_FAIL(file, PDWG_ERROR_UNSUPPORTED,
                        "a %s file (.pvtu or .pvd) only lists other files; open it in ParaView and "
                        "save it as one .vtu",
                        pdwg_quote(kind).text);
    if (!pdwg_word_is(kind, "UnstructuredGrid"))
        return XML_FAIL(file, PDWG_ERROR_UNSUPPORTED,
                        "a VTK data set of kind %s is not read, " PDWG_VTK_CONVERT,
                        pdwg_quote(kind).text);
    pdwg_vtu_store *store = &file->store;
    bool wide;
    PDWG_TRY(
        either(file, attributes, "byte_order", "LittleEndian", "BigEndian", &store->big_endian));
    PDWG_TRY(either(file, attributes, "header_type", "UInt32", "UInt64", &wide));
    store->header_size = wide ? 8 : 4;
    pdwg_word compressor = attribute(attributes, "compressor");
    if (compressor.length)
        store->compressor = pdwg_quote(compressor);
    store->zlib = pdwg_word_is(compressor, "vtkZLibDataCompressor");
    return PDWG_OK;
}

static pdwg_status start_piece(vtu_file *file, const XML_Char **attributes)
{
    piece *p = &file->piece;
    *p = (piece){.line = current_line(file), .components = 3};
    file->in_piece = true;
    file->choice = (pdwg_vtk_tag_choice){.wanted = file->raw->tag_array};
    PDWG_TRY(count_attribute(file, attributes, "NumberOfPoints", &p->point_count));
    PDWG_TRY(count_attribute(file, attributes, "NumberOfCells", &p->cell_count));
    if (PDWG_MAX(p->point_count, p->cell_count) > file->store.credit)
        return XML_FAIL(file, PDWG_ERROR_FORMAT,
                        "%" PRId64 " points and %" PRId64 " cells cannot fit in the file: it is "
                        "truncated or the count is wrong; save or copy it again",
                        p->point_count, p->cell_count);
    return pdwg_mesh_check_counts(PDWG_MAX(p->point_count, 1), PDWG_MAX(p->cell_count, 1));
}

static pdwg_status end_piece(vtu_file *file)
{
    file->in_piece = false;
    if (!file->piece.cell_count)
        return PDWG_OK;
    PDWG_TRY(pdwg_vtk_check_choice(&file->choice));
    return PDWG_APPEND(file->pieces, file->piece);
}

static pdwg_status open_array(vtu_file *file, const XML_Char **attributes, pdwg_vtu_array *array)
{
    *array = (pdwg_vtu_array){.line = current_line(file), .offset = file->store.text.count};
    pdwg_word type = attribute(attributes, "type"), format = attribute(attributes, "format");
    if (!pdwg_vtk_find_type(type, &array->type))
        return bad_attribute(file, "type", type, "a numeric type, such as Float64 or Int32");
    if (pdwg_word_is(format, "appended")) {
        array->format = PDWG_VTU_APPENDED;
        return count_attribute(file, attributes, "offset", &array->offset);
    }
    bool binary = pdwg_word_is(format, "binary");
    if (!binary && format.length && !pdwg_word_is(format, "ascii"))
        return bad_attribute(file, "format", format, "ascii, binary or appended");
    array->format = binary ? PDWG_VTU_BASE64 : PDWG_VTU_ASCII;
    file->open_array = array;
    return PDWG_OK;
}

static pdwg_status start_field_array(vtu_file *file, const XML_Char **attributes, pdwg_word name)
{
    tag_name entry = {.boundary = pdwg_word_starts(name, PDWG_VTK_BOUNDARY_PREFIX)};
    if ((!entry.boundary && !pdwg_word_starts(name, PDWG_VTK_REGION_PREFIX)) ||
        !pdwg_word_is(attribute(attributes, "type"), "Int32") || file->raw->tag_array)
        return PDWG_OK;
    const char *text = strchr(name.text, ':') + 1;
    char *copy;
    PDWG_ARRAY(&file->raw->arena, copy, name.length);
    PDWG_TRY_ARENA(&file->raw->arena);
    entry.name = pdwg_word_of(memcpy(copy, text, strlen(text) + 1));
    PDWG_TRY(PDWG_APPEND(file->names, entry));
    return open_array(file, attributes, &file->names.items[file->names.count - 1].tag);
}

static pdwg_status start_array(vtu_file *file, const XML_Char **attributes)
{
    pdwg_word name = attribute(attributes, "Name");
    if (file->section == IN_FIELD_DATA)
        return start_field_array(file, attributes, name);
    int64_t components = file->section == IN_POINTS ? 3 : 1;
    if (attribute(attributes, "NumberOfComponents").length)
        PDWG_TRY(count_attribute(file, attributes, "NumberOfComponents", &components));
    pdwg_vtk_role role = PDWG_VTK_UNWANTED;
    pdwg_number_type numeric;
    if (file->section == IN_POINTS && !file->piece.arrays[PDWG_VTK_POINTS].format) {
        if (components != 2 && components != 3)
            return XML_FAIL(file, PDWG_ERROR_FORMAT, "points have %" PRId64 " components, not 3",
                            components);
        file->piece.components = components;
        role = PDWG_VTK_POINTS;
    }
    for (int r = 0; r < PDWG_VTK_POINTS && file->section == IN_CELLS; r++)
        if (pdwg_word_is(name, pdwg_vtk_role_names[r]))
            role = (pdwg_vtk_role)r;
    if (file->section == IN_CELL_DATA &&
        pdwg_vtk_find_type(attribute(attributes, "type"), &numeric))
        role = pdwg_vtk_offer_tags(&file->choice, name, components);
    return role == PDWG_VTK_UNWANTED ? PDWG_OK
                                     : open_array(file, attributes, &file->piece.arrays[role]);
}

/* Raw bytes are not XML, so expat's work ends here. */
static pdwg_status start_appended_data(vtu_file *file, const XML_Char **attributes)
{
    bool raw;
    PDWG_TRY(either(file, attributes, "encoding", "base64", "raw", &raw));
    pdwg_scanner rest = *file->in;
    rest.at += XML_GetCurrentByteIndex(file->parser) + XML_GetCurrentByteCount(file->parser);
    if (pdwg_scan_more(&rest) && *rest.at == '_')
        file->store.appended = (pdwg_word){rest.at + 1, rest.end - rest.at - 1};
    file->store.appended_base64 = !raw;
    file->stopped = true;
    rest.at = rest.end - PDWG_MIN(rest.end - rest.at, 4096);
    if (!pdwg_scan_past(&rest, "</VTKFile"))
        return XML_FAIL(file, PDWG_ERROR_FORMAT, "%s",
                        "AppendedData never ends: the file is truncated; save or copy it again");
    return PDWG_OK;
}

static section section_named(const vtu_file *file, const char *element)
{
    if (file->depth == PIECE_DEPTH && strcmp(element, "FieldData") == 0)
        return IN_FIELD_DATA;
    if (file->depth != SECTION_DEPTH || !file->in_piece)
        return ELSEWHERE;
    if (strcmp(element, "Points") == 0)
        return IN_POINTS;
    if (strcmp(element, "Cells") == 0)
        return IN_CELLS;
    return strcmp(element, "CellData") == 0 ? IN_CELL_DATA : ELSEWHERE;
}

static pdwg_status start_element(vtu_file *file, const char *element, const XML_Char **attributes)
{
    if (++file->depth > MAX_DEPTH)
        return XML_FAIL(file, PDWG_ERROR_FORMAT, "elements are nested over %d deep", MAX_DEPTH);
    if (file->depth == FILE_DEPTH)
        return start_file(file, element, attributes);
    if (file->depth == GRID_DEPTH && strcmp(element, "AppendedData") == 0)
        return start_appended_data(file, attributes);
    if (file->depth == PIECE_DEPTH && strcmp(element, "Piece") == 0)
        return start_piece(file, attributes);
    if (file->section == ELSEWHERE) {
        file->section = section_named(file, element);
        file->section_depth = file->depth;
    } else if (file->depth == file->section_depth + 1 &&
               (strcmp(element, "DataArray") == 0 || strcmp(element, "Array") == 0)) {
        return start_array(file, attributes);
    }
    return PDWG_OK;
}

static pdwg_status end_element(vtu_file *file)
{
    int depth = file->depth--;
    if (depth == file->section_depth)
        file->section = ELSEWHERE;
    if (depth == file->section_depth + 1 && file->open_array) {
        pdwg_vtu_array *array = file->open_array;
        file->open_array = NULL;
        array->length = file->store.text.count + 1 - array->offset;
        return pdwg_bytes_append(&file->store.text, " ", 1);
    }
    return depth == PIECE_DEPTH && file->in_piece ? end_piece(file) : PDWG_OK;
}

/* Expat may still call a handler after it has been stopped, so each checks `stopped` first. */
static void settle(vtu_file *file, pdwg_status status)
{
    file->status = status;
    file->stopped |= status != PDWG_OK;
    if (file->stopped)
        XML_StopParser(file->parser, XML_FALSE);
}

static void XMLCALL on_start(void *context, const XML_Char *element, const XML_Char **attributes)
{
    vtu_file *file = context;
    if (!file->stopped)
        settle(file, start_element(file, element, attributes));
}

static void XMLCALL on_end(void *context, const XML_Char *element)
{
    vtu_file *file = context;
    (void)element;
    if (!file->stopped)
        settle(file, end_element(file));
}

static void XMLCALL on_text(void *context, const XML_Char *text, int length)
{
    vtu_file *file = context;
    if (!file->stopped && file->open_array && file->depth == file->section_depth + 1)
        settle(file, pdwg_bytes_append(&file->store.text, text, length));
}

/* Only a document type's inner subset can declare entities, and so multiply the text. */
static void XMLCALL on_doctype(void *context, const XML_Char *name, const XML_Char *system_id,
                               const XML_Char *public_id, int has_subset)
{
    vtu_file *file = context;
    (void)system_id, (void)public_id;
    if (file->stopped || !has_subset)
        return;
    if (pdwg_word_is(pdwg_word_of(name), "Xdmf"))
        settle(file, refuse_root(file, name));
    else
        settle(file, XML_FAIL(file, PDWG_ERROR_FORMAT, "%s",
                              "a VTU file may not declare entities; remove its DOCTYPE"));
}

static pdwg_status report_xml_error(const vtu_file *file)
{
    enum XML_Error error = XML_GetErrorCode(file->parser);
    if (error == XML_ERROR_NO_MEMORY)
        return PDWG_FAIL(PDWG_ERROR_MEMORY, "out of memory while parsing XML");
    bool early = error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN ||
                 error == XML_ERROR_PARTIAL_CHAR || error == XML_ERROR_UNCLOSED_CDATA_SECTION;
    if (early)
        return XML_FAIL(file, PDWG_ERROR_FORMAT, "%s",
                        "the XML ends early: the file is truncated; save or copy it again");
    return XML_FAIL(file, PDWG_ERROR_FORMAT, "bad XML: %s; correct it, and save it as UTF-8",
                    XML_ErrorString(error));
}

static pdwg_status parse_xml(vtu_file *file)
{
    XML_SetUserData(file->parser, file);
    XML_SetElementHandler(file->parser, on_start, on_end);
    XML_SetCharacterDataHandler(file->parser, on_text);
    XML_SetStartDoctypeDeclHandler(file->parser, on_doctype);
    const char *text = file->in->at;
    int64_t size = file->in->end - text, done = 0;
    do {
        int length = (int)PDWG_MIN(size - done, CHUNK_SIZE);
        PDWG_TRY(pdwg_progress("parsing XML", (double)done / (double)(size + 1)));
        if (XML_Parse(file->parser, text + done, length, done + length == size) != XML_STATUS_OK)
            return file->stopped ? file->status : report_xml_error(file);
        done += length;
    } while (done < size);
    return file->status;
}

static pdwg_status add_piece(vtu_file *file, const piece *p, int64_t first_cell)
{
    pdwg_vtk_grid *grid = &file->grid;
    grid->point_count = p->point_count;
    grid->cell_count = p->cell_count;
    grid->components = (int)p->components;
    for (int role = 0; role < PDWG_VTK_ROLE_COUNT; role++)
        PDWG_TRY(pdwg_vtu_decode(&file->store, &p->arrays[role], pdwg_vtk_role_names[role],
                                 &grid->arrays[role]));
    pdwg_status status = pdwg_vtk_add_grid(grid, first_cell, file->raw);
    if (status == PDWG_ERROR_FORMAT)
        pdwg_set_message("the piece at line %" PRId64 ": %s", p->line, pdwg_error_message());
    return status;
}

static pdwg_status add_name(vtu_file *file, const tag_name *entry)
{
    pdwg_numbers *tag = &file->grid.arrays[PDWG_VTK_TAGS];
    PDWG_TRY(pdwg_vtu_decode(&file->store, &entry->tag, "of a tag's name", tag));
    if (tag->count != 1 || fabs(*tag->items) > INT32_MAX)
        return PDWG_OK;
    int dimension = (file->raw->elements[3].tags.count ? 3 : 2) - entry->boundary;
    return pdwg_raw_mesh_add_name(file->raw, dimension, (int)*tag->items, entry->name);
}

static pdwg_status read_file(vtu_file *file)
{
    PDWG_TRY(parse_xml(file));
    int64_t cells = 0;
    for (int64_t i = 0; i < file->pieces.count; i++) {
        PDWG_TRY(add_piece(file, &file->pieces.items[i], cells));
        cells += file->pieces.items[i].cell_count;
    }
    for (int64_t i = 0; i < file->names.count; i++)
        PDWG_TRY(add_name(file, &file->names.items[i]));
    return PDWG_OK;
}

static void *expat_reallocate(void *memory, size_t size)
{
    int64_t capacity = 0;
    return pdwg_reserve(&memory, &capacity, (int64_t)(size | 1), 1) == PDWG_OK ? memory : NULL;
}

static void *expat_allocate(size_t size)
{
    return expat_reallocate(NULL, size);
}

pdwg_status pdwg_read_vtu(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    static const XML_Memory_Handling_Suite memory = {expat_allocate, expat_reallocate, pdwg_free};
    /* XML allows nothing ahead of its declaration. */
    pdwg_scan_more(in);
    for (const char *c = in->start; c < in->at; c++)
        in->lines_before += *c == '\n';
    vtu_file file = {.in = in, .raw = raw};
    file.store.credit = MAX_EXPANSION * (in->end - in->start) + (1 << 16);
    file.parser = XML_ParserCreate_MM(in->transcoded ? "UTF-8" : NULL, &memory, NULL);
    if (!file.parser)
        return PDWG_ERROR_MEMORY;
    pdwg_status status = read_file(&file);
    XML_ParserFree(file.parser);
    pdwg_vtk_grid_free(&file.grid);
    pdwg_free(file.store.text.items);
    pdwg_free(file.pieces.items);
    pdwg_free(file.names.items);
    return status;
}
