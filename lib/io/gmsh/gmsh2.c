/* The sections of MSH 2. Their counts are text even in a binary file. */
#include "io/gmsh/gmsh.h"

static pdwg_status read_count_line(pdwg_gmsh *file, const char *things, int64_t *count)
{
    PDWG_TRY(pdwg_scan_count(file->in, things, 8, count));
    return pdwg_scan_end_of_line(file->in);
}

static pdwg_status end_record(pdwg_gmsh *file)
{
    return file->in->binary ? PDWG_OK : pdwg_scan_end_of_line(file->in);
}

static pdwg_status skip_parameters(pdwg_gmsh *file)
{
    int dimension, entity;
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's dimension", &dimension));
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &entity));
    return pdwg_gmsh_skip_reals(file, dimension == 1 || dimension == 2 ? dimension : 0);
}

static pdwg_status read_nodes(pdwg_gmsh *file, bool parametric)
{
    int64_t count, label;
    PDWG_TRY(read_count_line(file, "nodes", &count));
    for (int64_t i = 0; i < count; i++) {
        PDWG_TRY(pdwg_gmsh_label(file, "a node tag", &label));
        PDWG_TRY(pdwg_gmsh_read_node(file, label));
        if (parametric)
            PDWG_TRY(skip_parameters(file));
        PDWG_TRY(end_record(file));
    }
    return PDWG_OK;
}

pdwg_status pdwg_gmsh2_nodes(pdwg_gmsh *file)
{
    return read_nodes(file, false);
}

pdwg_status pdwg_gmsh2_parametric_nodes(pdwg_gmsh *file)
{
    return read_nodes(file, true);
}

/* An element's tags, in order. Partitions that hold it as a ghost follow. */
enum {
    PHYSICAL,
    ENTITY,
    PARTITION_COUNT,
    PARTITION,
    OTHER
};

static pdwg_status read_tags_and_nodes(pdwg_gmsh *file, pdwg_gmsh_type type, int64_t label,
                                       int64_t tag_count)
{
    int tags[OTHER + 1] = {0};
    for (int64_t i = 0; i < tag_count; i++)
        PDWG_TRY(pdwg_gmsh_int(file, "a tag", &tags[i < OTHER ? i : OTHER]));
    if (type.dimension >= 2 && tags[PARTITION_COUNT] > 0 && tags[PARTITION] > 0)
        pdwg_gmsh_note_owner(&file->owners, tags[PARTITION]);
    PDWG_TRY(pdwg_gmsh_read_element(file, type, label, tags[PHYSICAL]));
    return end_record(file);
}

static pdwg_status read_text_element(pdwg_gmsh *file)
{
    int64_t label, tag_count;
    pdwg_gmsh_type type;
    PDWG_TRY(pdwg_gmsh_label(file, "an element tag", &label));
    PDWG_TRY(pdwg_gmsh_read_type(file, &type));
    PDWG_TRY(pdwg_gmsh_count(file, "tags", &tag_count));
    return read_tags_and_nodes(file, type, label, tag_count);
}

static pdwg_status read_binary_block(pdwg_gmsh *file, int64_t left, int64_t *count)
{
    int64_t label, tag_count;
    pdwg_gmsh_type type;
    PDWG_TRY(pdwg_gmsh_read_type(file, &type));
    PDWG_TRY(pdwg_gmsh_integer(file, PDWG_GMSH_INT, "a count of elements", 0, left, count));
    PDWG_TRY(pdwg_gmsh_count(file, "tags", &tag_count));
    for (int64_t i = 0; i < *count; i++) {
        PDWG_TRY(pdwg_gmsh_label(file, "an element tag", &label));
        PDWG_TRY(read_tags_and_nodes(file, type, label, tag_count));
    }
    return PDWG_OK;
}

pdwg_status pdwg_gmsh2_elements(pdwg_gmsh *file)
{
    int64_t left;
    PDWG_TRY(read_count_line(file, "elements", &left));
    for (int64_t count = 1; left > 0; left -= count)
        PDWG_TRY(file->in->binary ? read_binary_block(file, left, &count)
                                  : read_text_element(file));
    file->has_elements = true;
    return PDWG_OK;
}
