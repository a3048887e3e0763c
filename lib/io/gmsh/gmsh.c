/* Gmsh's MSH format: a series of sections from $Name to $EndName, in text or partly binary. */
#include "io/gmsh/gmsh.h"

#include "io/readers.h"

#include <stdio.h>
#include <stdlib.h>

static pdwg_status refuse_version(const pdwg_scanner *in, const char *version)
{
    return PDWG_SCAN_REFUSE(in,
                            "MSH format version %s is not read, only 2.2 and 4.1; convert it with "
                            "gmsh old.msh -save -format msh41 -o new.msh",
                            version);
}

/* A binary file follows its header with the integer 1. */
static pdwg_status read_byte_order(pdwg_scanner *in)
{
    const char *one;
    in->binary = true;
    PDWG_TRY(pdwg_scan_bytes(in, "the mark of byte order", PDWG_GMSH_INT, &one));
    in->big_endian = *one == 0;
    if (pdwg_decode_bits(one, PDWG_GMSH_INT, in->big_endian) != 1)
        return PDWG_SCAN_FAIL(in, "the header says binary, but no mark of byte order follows");
    return PDWG_OK;
}

static pdwg_status read_format(pdwg_gmsh *file)
{
    pdwg_scanner *in = file->in;
    double version;
    int64_t binary, size;
    in->binary = false;
    PDWG_TRY(pdwg_scan_real(in, "the MSH version", &version));
    int tenths = version > 0 && version < 100 ? (int)(10 * version + 0.5) : 0;
    if (tenths != 41 && tenths / 10 != 2) {
        char text[32];
        (void)snprintf(text, sizeof text, "%d.%d", tenths / 10, tenths % 10);
        return refuse_version(in, text);
    }
    PDWG_TRY(pdwg_scan_integer(in, "the file type", 0, 1, &binary));
    PDWG_TRY(pdwg_scan_integer(in, "the data size", 0, INT32_MAX, &size));
    file->version = (int)version;
    file->wide = file->version == 2 ? PDWG_GMSH_INT : (int)size;
    if (binary && size != 8 && (size != 4 || file->version == 2))
        return PDWG_SCAN_REFUSE(in, "a data size of %" PRId64 " is not read; save as text", size);
    PDWG_TRY(pdwg_scan_end_of_line(in));
    return binary ? read_byte_order(in) : PDWG_OK;
}

static pdwg_word unquoted(pdwg_word name)
{
    bool quoted = name.length >= 2 && name.text[0] == '"' && name.text[name.length - 1] == '"';
    return quoted ? (pdwg_word){name.text + 1, name.length - 2} : name;
}

static pdwg_status read_names(pdwg_gmsh *file)
{
    pdwg_scanner *in = file->in;
    int64_t count, dimension, tag;
    PDWG_TRY(pdwg_scan_count(in, "names", 4, &count));
    file->has_names |= count > 0;
    for (int64_t i = 0; i < count; i++) {
        PDWG_TRY(pdwg_scan_integer(in, "a group's dimension", 0, INT32_MAX, &dimension));
        /* Version 2.0 gives only a tag, which then names a group of any dimension. */
        bool only_tag = pdwg_word_starts(pdwg_scan_peek(in), "\"");
        tag = dimension;
        if (!only_tag) {
            PDWG_TRY(pdwg_scan_check_range(in, "a group's dimension", 0, 3, dimension));
            PDWG_TRY(pdwg_scan_integer(in, "a group's tag", -INT32_MAX, INT32_MAX, &tag));
            file->raw->solid |= dimension == 3;
        }
        pdwg_word name = unquoted(pdwg_scan_line(in));
        for (int d = 1; d <= 3; d++)
            if (name.length && (only_tag || d == dimension))
                PDWG_TRY(pdwg_raw_mesh_add_name(file->raw, d, abs((int)tag), name));
    }
    return PDWG_OK;
}

static pdwg_gmsh_section *section_reader(const pdwg_gmsh *file, pdwg_word name)
{
    static const struct {
        const char *name;
        int version; /* 0 for any */
        pdwg_gmsh_section *read;
    } sections[] = {
        {"$MeshFormat", 0, read_format},
        {"$PhysicalNames", 0, read_names},
        {"$Nodes", 2, pdwg_gmsh2_nodes},
        {"$ParametricNodes", 2, pdwg_gmsh2_parametric_nodes},
        {"$Elements", 2, pdwg_gmsh2_elements},
        {"$Entities", 4, pdwg_gmsh4_entities},
        {"$PartitionedEntities", 4, pdwg_gmsh4_partitioned_entities},
        {"$Nodes", 4, pdwg_gmsh4_nodes},
        {"$Elements", 4, pdwg_gmsh4_elements},
    };
    if (file->version && file->raw->wants_periodic && pdwg_word_is(name, "$Periodic"))
        return pdwg_gmsh_periodic;
    for (int i = 0; i < PDWG_COUNT(sections); i++)
        if (pdwg_word_is(name, sections[i].name) &&
            (!sections[i].version || sections[i].version == file->version))
            return sections[i].read;
    return NULL;
}

static pdwg_status read_section(pdwg_gmsh *file)
{
    pdwg_scanner *in = file->in;
    char closing[128];
    pdwg_word name = pdwg_scan_peek(in);
    if (name.length > 100 || pdwg_word_starts(name, "$End"))
        return PDWG_SCAN_EXPECTED(in, "a section, such as $Nodes");
    if (!file->version && pdwg_word_is(name, "$NOD"))
        return refuse_version(in, "1.0");
    if (!file->version && pdwg_word_is(name, "$Nodes"))
        return PDWG_SCAN_EXPECTED(in, "$MeshFormat");
    (void)snprintf(closing, sizeof closing, "$End%.*s", (int)name.length - 1, name.text + 1);
    pdwg_scan_word(in);
    pdwg_gmsh_section *read = section_reader(file, name);
    if (read) {
        PDWG_TRY(pdwg_scan_end_of_line(in));
        PDWG_TRY(read(file));
        return pdwg_scan_keyword(in, closing);
    }
    file->raw->periodic |= pdwg_word_is(name, "$Periodic");
    if (pdwg_scan_past(in, closing))
        return PDWG_OK;
    return PDWG_SCAN_FAIL(in, "section %s never ends: the file is truncated; save or copy it again",
                          pdwg_quote(name).text);
}

/* Like Gmsh, this passes over text between sections. */
static bool find_section(pdwg_scanner *in)
{
    while (pdwg_scan_more(in) && *in->at != '$')
        pdwg_scan_line(in);
    return in->at < in->end;
}

static pdwg_status warn_of_missing_parts(const pdwg_gmsh *file)
{
    if (file->owners.latest && !file->owners.whole)
        PDWG_TRY(pdwg_warn("the file holds only partition %d, so its cuts become boundary; for the "
                           "whole mesh, save it without -part_split",
                           file->owners.latest));
    if (file->has_names && !file->has_groups)
        PDWG_TRY(pdwg_warn("the file names physical groups, but no element is in one, so every tag "
                           "is 0; save it as version 4.1, or without -save_all"));
    return PDWG_OK;
}

static pdwg_status read_sections(pdwg_gmsh *file)
{
    while (find_section(file->in))
        PDWG_TRY(read_section(file));
    if (!file->has_elements)
        return PDWG_SCAN_FAIL(file->in, "there is no $Elements section: the file is truncated, or "
                                        "was saved before meshing (gmsh -2 or -3)");
    return warn_of_missing_parts(file);
}

pdwg_status pdwg_read_gmsh(pdwg_scanner *in, pdwg_raw_mesh *raw)
{
    pdwg_gmsh file = {.in = in, .raw = raw, .nodes.width = 1, .entities.width = 2};
    raw->grouped = true;
    pdwg_status status = read_sections(&file);
    pdwg_table_free(&file.nodes);
    pdwg_table_free(&file.entities);
    pdwg_free(file.groups.items);
    return status;
}
