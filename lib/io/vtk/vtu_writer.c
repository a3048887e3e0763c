#include "io/vtk/vtu_writer.h"

#include "io/vtk/vtk_grid.h"

#include <string.h>

static const struct {
    const char *name;
    int size;
} types[] = {{"UInt8", 1}, {"Int32", 4}, {"Int64", 8}, {"Float64", 8}};

static void flush(pdwg_vtu_writer *out)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[sizeof out->bytes / 3 * 4];
    int padding = (3 - out->pending % 3) % 3, length = 0;
    memset(out->bytes + out->pending, 0, (size_t)padding);
    for (const unsigned char *b = out->bytes; b < out->bytes + out->pending; b += 3) {
        int bits = b[0] << 16 | b[1] << 8 | b[2];
        for (int shift = 18; shift >= 0; shift -= 6)
            text[length++] = digits[bits >> shift & 63];
    }
    memset(text + length - padding, '=', (size_t)padding);
    (void)fwrite(text, 1, (size_t)length, out->stream);
    out->pending = 0;
}

/* Lowest byte first. Every size divides the header's and the buffer's, so no value is split. */
static void put_bits(pdwg_vtu_writer *out, uint64_t bits, int size)
{
    unsigned char *to = out->bytes + out->pending;
    for (int i = 0; i < size; i++)
        to[i] = (unsigned char)(bits >> 8 * i);
    out->pending += size;
    if (out->pending == sizeof out->bytes)
        flush(out);
}

void pdwg_vtu_put_integer(pdwg_vtu_writer *out, int64_t value)
{
    put_bits(out, (uint64_t)value, types[out->type].size);
}

void pdwg_vtu_put_real(pdwg_vtu_writer *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_bits(out, bits, sizeof bits);
}

void pdwg_vtu_put_vector(pdwg_vtu_writer *out, int dimension, const double *x)
{
    for (int i = 0; i < 3; i++)
        pdwg_vtu_put_real(out, i < dimension ? x[i] : 0);
}

void pdwg_vtu_markup(pdwg_vtu_writer *out, const char *line)
{
    (void)fprintf(out->stream, "%s\n", line);
}

/* The length of the UTF-8 sequence at `c`, or 0 unless it is valid and XML allows it. */
static int sequence_length(const unsigned char *c, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    int length = *c < 0xc0 || *c >= 0xf8 ? 0 : 2 + (*c >= 0xe0) + (*c >= 0xf0);
    *code = *c & 0x7fU >> length;
    for (int i = 1; i < length; i++) {
        if ((c[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (c[i] & 0x3f);
    }
    bool allowed = *code < 0xd800 || (*code >= 0xe000 && *code < 0xfffe) ||
                   (*code >= 0x10000 && *code <= 0x10ffff);
    return allowed && *code >= least[length] ? length : 0;
}

/* A byte that is not UTF-8 is taken for Latin-1. XML has no way to write most control codes. */
static void write_escaped(FILE *stream, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        uint32_t code;
        int length = sequence_length(c, &code);
        if (!length)
            code = *c < ' ' && *c != '\t' ? ' ' : *c;
        if (code >= ' ' && code <= '~' && !strchr("<>&\"'", (int)code))
            (void)fputc((int)code, stream);
        else
            (void)fprintf(stream, "&#%" PRIu32 ";", code);
        c += length ? length : 1;
    }
}

void pdwg_vtu_open_array(pdwg_vtu_writer *out, const char *name, pdwg_vtu_type type, int components,
                         int64_t tuples)
{
    (void)fprintf(out->stream, "<DataArray type=\"%s\" Name=\"%s\"", types[type].name, name);
    if (components > 1)
        (void)fprintf(out->stream, " NumberOfComponents=\"%d\"", components);
    pdwg_vtu_markup(out, " format=\"binary\">");
    out->type = type;
    put_bits(out, (uint64_t)(tuples * components * types[type].size), 8);
}

void pdwg_vtu_close_array(pdwg_vtu_writer *out)
{
    flush(out);
    pdwg_vtu_markup(out, "\n</DataArray>");
}

static void write_names(pdwg_vtu_writer *out, const char *prefix, pdwg_name_list names)
{
    for (int i = 0; i < names.count; i++) {
        (void)fprintf(out->stream, "<DataArray type=\"Int32\" Name=\"%s", prefix);
        write_escaped(out->stream, names.items[i].text);
        (void)fprintf(out->stream, "\" NumberOfTuples=\"1\" format=\"ascii\">%d</DataArray>\n",
                      names.items[i].tag);
    }
}

void pdwg_vtu_begin(pdwg_vtu_writer *out, const pdwg_mesh *mesh, int64_t point_count,
                    int64_t cell_count)
{
    pdwg_vtu_markup(out, "<?xml version=\"1.0\"?>\n"
                         "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
                         "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
                         "<UnstructuredGrid>");
    if (mesh->region_names.count || mesh->boundary_names.count) {
        pdwg_vtu_markup(out, "<FieldData>");
        write_names(out, PDWG_VTK_REGION_PREFIX, mesh->region_names);
        write_names(out, PDWG_VTK_BOUNDARY_PREFIX, mesh->boundary_names);
        pdwg_vtu_markup(out, "</FieldData>");
    }
    (void)fprintf(out->stream,
                  "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n",
                  point_count, cell_count);
}

void pdwg_vtu_end(pdwg_vtu_writer *out)
{
    pdwg_vtu_markup(out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>");
}
