/* The sections of MSH 4.1, where nodes and elements come in blocks, one for each entity of the
 * model, and physical groups belong to the entities. */
#include "io/gmsh/gmsh.h"

#include <stdlib.h>

/* Ghost entities have the mesh's dimension, which their list does not give. */
enum {
    GHOST_DIMENSION = -1
};

static pdwg_status read_dimension(pdwg_gmsh *file, int64_t *dimension)
{
    return pdwg_gmsh_integer(file, PDWG_GMSH_INT, "an entity's dimension", 0, 3, dimension);
}

/* Reads a count and that many tags. A tag's sign only tells an orientation. */
static pdwg_status read_tag_list(pdwg_gmsh *file, pdwg_gmsh_groups *kept)
{
    int64_t count;
    *kept = (pdwg_gmsh_groups){0};
    PDWG_TRY(pdwg_gmsh_count(file, "tags", &count));
    for (int64_t i = 0; i < count; i++) {
        int tag;
        PDWG_TRY(pdwg_gmsh_int(file, "a tag", &tag));
        if (i == 0)
            kept->first = abs(tag);
        else if (!kept->second && abs(tag) != kept->first)
            kept->second = abs(tag);
    }
    return PDWG_OK;
}

/* The entity's physical groups, or NULL if the file has not listed it. */
static const pdwg_gmsh_groups *find_entity(const pdwg_gmsh *file, int64_t dimension, int tag)
{
    pdwg_index found = pdwg_table_find(&file->entities, (const int64_t[]){dimension, tag});
    return found < 0 ? NULL : &file->groups.items[found];
}

static pdwg_status add_entity(pdwg_gmsh *file, int dimension, int tag, pdwg_gmsh_groups physical)
{
    if (file->has_elements && !file->entities.count)
        return PDWG_SCAN_FAIL(file->in, "$Entities must come before $Elements");
    const int64_t key[] = {dimension, tag};
    if (pdwg_table_find(&file->entities, key) >= 0)
        return PDWG_OK;
    PDWG_TRY(PDWG_APPEND(file->groups, physical));
    return pdwg_table_add(&file->entities, key);
}

static pdwg_status read_entity(pdwg_gmsh *file, int dimension, bool partitioned)
{
    int tag, parent;
    pdwg_gmsh_groups physical, owners, unused;
    int64_t parent_dimension = dimension;
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &tag));
    if (partitioned) {
        PDWG_TRY(read_dimension(file, &parent_dimension));
        PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &parent));
        PDWG_TRY(read_tag_list(file, &owners));
        if (dimension >= 2 && dimension == parent_dimension)
            pdwg_gmsh_note_owner(&file->owners, owners.first);
    }
    PDWG_TRY(pdwg_gmsh_skip_reals(file, dimension ? 6 : 3));
    PDWG_TRY(read_tag_list(file, &physical));
    if (dimension)
        PDWG_TRY(read_tag_list(file, &unused));
    file->raw->solid |= dimension == 3;
    /* A seam between partitions carries the groups of the entity that it cuts. */
    return add_entity(file, dimension, tag,
                      parent_dimension == dimension ? physical : (pdwg_gmsh_groups){0});
}

static pdwg_status read_entities(pdwg_gmsh *file, bool partitioned)
{
    int64_t counts[4];
    for (int dimension = 0; dimension <= 3; dimension++)
        PDWG_TRY(pdwg_gmsh_count(file, "entities", &counts[dimension]));
    for (int dimension = 0; dimension <= 3; dimension++)
        for (int64_t i = 0; i < counts[dimension]; i++)
            PDWG_TRY(read_entity(file, dimension, partitioned));
    return PDWG_OK;
}

pdwg_status pdwg_gmsh4_entities(pdwg_gmsh *file)
{
    return read_entities(file, false);
}

pdwg_status pdwg_gmsh4_partitioned_entities(pdwg_gmsh *file)
{
    int64_t partition_count, ghost_count;
    PDWG_TRY(pdwg_gmsh_label(file, "a count of partitions", &partition_count));
    PDWG_TRY(pdwg_gmsh_count(file, "ghost entities", &ghost_count));
    for (int64_t i = 0; i < ghost_count; i++) {
        int tag, partition;
        PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &tag));
        PDWG_TRY(pdwg_gmsh_int(file, "a partition", &partition));
        PDWG_TRY(add_entity(file, GHOST_DIMENSION, tag, (pdwg_gmsh_groups){0}));
    }
    file->owners.whole |= partition_count < 2;
    return read_entities(file, true);
}

/* Reads a block and takes its number of items from `left`. */
typedef pdwg_status block_reader(pdwg_gmsh *file, int64_t *left);

static pdwg_status read_blocks(pdwg_gmsh *file, const char *things, block_reader *read_block)
{
    int64_t block_count, left, bound;
    PDWG_TRY(pdwg_gmsh_count(file, "blocks", &block_count));
    PDWG_TRY(pdwg_gmsh_count(file, things, &left));
    for (int i = 0; i < 2; i++)
        PDWG_TRY(
            pdwg_gmsh_integer(file, file->wide, "the range of tags", INT64_MIN, INT64_MAX, &bound));
    int64_t total = left;
    for (int64_t i = 0; i < block_count; i++)
        PDWG_TRY(read_block(file, &left));
    if (left)
        return PDWG_SCAN_FAIL(file->in,
                              "the blocks hold %" PRId64 " %s, but their count is %" PRId64,
                              total - left, things, total);
    return PDWG_OK;
}

static pdwg_status read_node_block(pdwg_gmsh *file, int64_t *left)
{
    int64_t dimension, parametric, count, label;
    int entity;
    PDWG_TRY(read_dimension(file, &dimension));
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &entity));
    PDWG_TRY(pdwg_gmsh_integer(file, PDWG_GMSH_INT, "the parametric flag", 0, 1, &parametric));
    PDWG_TRY(pdwg_gmsh_count(file, "nodes", &count));
    *left -= count;
    /* All the tags come before all the coordinates, so a second cursor follows them. */
    pdwg_scanner cursor = *file->in;
    pdwg_gmsh labels = {.in = &cursor, .wide = file->wide};
    for (int64_t i = 0; i < count; i++)
        PDWG_TRY(pdwg_gmsh_label(file, "a node tag", &label));
    for (int64_t i = 0; i < count; i++) {
        PDWG_TRY(pdwg_gmsh_label(&labels, "a node tag", &label));
        PDWG_TRY(pdwg_gmsh_read_node(file, label));
        PDWG_TRY(pdwg_gmsh_skip_reals(file, (int)(parametric * dimension)));
    }
    return PDWG_OK;
}

pdwg_status pdwg_gmsh4_nodes(pdwg_gmsh *file)
{
    return read_blocks(file, "nodes", read_node_block);
}

static pdwg_status read_element_block(pdwg_gmsh *file, int64_t *left)
{
    int64_t dimension, count, label;
    int tag;
    pdwg_gmsh_type type;
    PDWG_TRY(read_dimension(file, &dimension));
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &tag));
    PDWG_TRY(pdwg_gmsh_read_type(file, &type));
    PDWG_TRY(pdwg_gmsh_count(file, "elements", &count));
    *left -= count;
    const pdwg_gmsh_groups *physical = find_entity(file, dimension, tag);
    /* Another partition's cells are filed with the points, which no mesh keeps. */
    if (!physical && find_entity(file, GHOST_DIMENSION, tag))
        type.dimension = 0;
    for (int64_t i = 0; i < count; i++) {
        PDWG_TRY(pdwg_gmsh_label(file, "an element tag", &label));
        PDWG_TRY(pdwg_gmsh_read_element(file, type, label, physical ? physical->first : 0));
        /* MSH 2 repeats an element for each group. One repeat is enough to raise the warning. */
        if (i == 0 && physical && physical->second)
            PDWG_TRY(pdwg_raw_mesh_repeat(file->raw, type.dimension, physical->second));
    }
    return PDWG_OK;
}

pdwg_status pdwg_gmsh4_elements(pdwg_gmsh *file)
{
    file->has_elements = true;
    return read_blocks(file, "elements", read_element_block);
}
