/* Telling a file's encoding and format by its content. */
#include "io/readers.h"

#include <string.h>

static bool starts_with(const pdwg_scanner *in, const char *bytes)
{
    return (size_t)(in->end - in->at) >= strlen(bytes) && memcmp(in->at, bytes, strlen(bytes)) == 0;
}

/* With no byte-order mark, the zero halves of the first ASCII characters give it away. */
static bool is_utf16(const pdwg_scanner *in, bool *big_endian)
{
    const char *c = in->at;
    if (in->end - c < 4 || (!c[2] && !c[3]) || (!c[0] && !c[1]))
        return false;
    *big_endian = starts_with(in, "\xfe\xff") || (!c[0] && !c[2]);
    return *big_endian || starts_with(in, "\xff\xfe") || (!c[1] && !c[3]);
}

static int put_utf8(uint32_t code, char *to)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    to[0] = (char)(leads[more] | code >> 6 * more);
    for (int i = 1; i <= more; i++)
        to[i] = (char)(0x80 | (code >> 6 * (more - i) & 0x3f));
    return more + 1;
}

static pdwg_status decode_utf16(pdwg_scanner *in, bool big_endian, pdwg_arena *arena)
{
    char *text;
    PDWG_ARRAY(arena, text, (in->end - in->at) / 2 * 3);
    PDWG_TRY_ARENA(arena);
    char *to = text;
    for (const char *at = in->at; in->end - at >= 2; at += 2) {
        uint32_t code = (uint32_t)pdwg_decode_bits(at, 2, big_endian);
        if (code >> 10 == 0xd800 >> 10 && in->end - at >= 4) {
            at += 2;
            code = 0x10000 + ((code & 0x3ff) << 10 | (pdwg_decode_bits(at, 2, big_endian) & 0x3ff));
        }
        to += put_utf8(code, to);
    }
    *in = (pdwg_scanner){text, text, to, .transcoded = true};
    return PDWG_OK;
}

static pdwg_status decode(pdwg_scanner *in, pdwg_arena *arena)
{
    bool big_endian;
    if (is_utf16(in, &big_endian))
        PDWG_TRY(decode_utf16(in, big_endian, arena));
    while (starts_with(in, "\xef\xbb\xbf"))
        in->at += 3;
    return PDWG_OK;
}

static bool contains(pdwg_scanner in, const char *text)
{
    if (in.end - in.at > 4096)
        in.end = in.at + 4096;
    return pdwg_scan_past(&in, text);
}

/* Nastran and LS-DYNA files start with a `$` too, but it opens a comment. */
static bool is_section(pdwg_word word)
{
    return word.length > 1 && word.text[0] == '$' && (word.text[1] | 0x20) >= 'a' &&
           (word.text[1] | 0x20) <= 'z';
}

static pdwg_reader *reader_for(pdwg_scanner in)
{
    pdwg_scan_more(&in);
    pdwg_word start = {in.at, in.end - in.at};
    if (pdwg_word_starts(start, "<"))
        return pdwg_read_vtu;
    if (pdwg_word_starts(start, "# vtk DataFile"))
        return pdwg_read_vtk;
    in.comments = true;
    pdwg_word first = pdwg_scan_peek(&in);
    if (pdwg_is_off_keyword(first))
        return pdwg_read_off;
    if (pdwg_word_is(first, "vertices"))
        return pdwg_read_typ2;
    if (pdwg_word_is(first, "MFEM"))
        return pdwg_read_mfem;
    return is_section(first) || contains(in, "\n$MeshFormat") ? pdwg_read_gmsh : NULL;
}

/* What a file of some other kind seems to be, and what to do about it. */
static const char *diagnosis(const pdwg_scanner *in)
{
    static const struct {
        const char *mark;
        bool at_start;
        const char *advice;
    } kinds[] = {
        {"\x1f\x8b", true, "it is compressed with gzip; unpack it with gunzip"},
        {"PK\x03\x04", true, "it is a zip archive; unpack it with unzip"},
        {"BZh", true, "it is compressed with bzip2; unpack it with bunzip2"},
        {"\xfd\x37zXZ", true, "it is compressed with xz; unpack it with unxz"},
        {"\x28\xb5\x2f\xfd", true, "it is compressed with zstd; unpack it with unzstd"},
        {"\xff\xfe", true, "it is text in UTF-32; save it as UTF-8"},
        {"\x89HDF", true, "it is an HDF5 file; convert it to .vtu with ParaView or meshio"},
        {"version https://git-lfs", true, "it is a Git LFS pointer; fetch it with git lfs pull"},
        {"solid", true, "it seems to be STL, which holds only a surface; mesh the solid in Gmsh"},
        {"(1 \"meshio", true, "it is meshio's ANSYS .msh; write it with file_format=\"gmsh\""},
        {"(0 ", true, "it seems to be an ANSYS Fluent .msh; convert it to .vtu with meshio"},
        {"ISO-10303", true, "it is a STEP model; mesh it with gmsh -3"},
        {"SetFactory", false, "it is a Gmsh .geo script; mesh it with gmsh -2 or gmsh -3"},
        {"Point(", false, "it is a Gmsh .geo script; mesh it with gmsh -2 or gmsh -3"},
        {"Point (", false, "it is a Gmsh .geo script; mesh it with gmsh -2 or gmsh -3"},
    };
    for (int i = 0; i < PDWG_COUNT(kinds); i++)
        if (kinds[i].at_start ? starts_with(in, kinds[i].mark) : contains(*in, kinds[i].mark))
            return kinds[i].advice;
    return "convert it to one of those, for instance with meshio";
}

static pdwg_status identify(pdwg_scanner *in, pdwg_arena *arena, pdwg_reader **reader)
{
    PDWG_TRY(decode(in, arena));
    *reader = reader_for(*in);
    if (*reader)
        return PDWG_OK;
    pdwg_scanner ahead = *in;
    if (!pdwg_scan_more(&ahead))
        return PDWG_FAIL(PDWG_ERROR_FORMAT, "the file is empty");
    pdwg_word line = pdwg_scan_line(&ahead);
    ahead.at = line.text;
    return PDWG_SCAN_FAIL(
        &ahead, "not a Gmsh, VTU, legacy VTK, OFF or typ2 file, since it starts with %s: %s",
        pdwg_quote(line).text, diagnosis(in));
}

pdwg_status pdwg_check_start(const char *bytes, int64_t size)
{
    pdwg_scanner in = {bytes, bytes, .end = bytes + size};
    pdwg_arena arena = {0};
    pdwg_reader *reader;
    pdwg_status status = identify(&in, &arena, &reader);
    pdwg_arena_free(&arena);
    return status;
}

pdwg_status pdwg_read_any(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    pdwg_reader *reader;
    PDWG_TRY(identify(in, &raw->arena, &reader));
    if (raw->tag_array && reader != pdwg_read_vtu && reader != pdwg_read_vtk)
        PDWG_TRY(pdwg_warn("the tag array `%s` is ignored: only VTK files have cell arrays",
                           raw->tag_array));
    return reader(in, raw);
}
