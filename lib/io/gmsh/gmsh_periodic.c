/* The $Periodic section: for each entity that copies the mesh of a master, the pairs of nodes. In
 * MSH 2 it is text even in a binary file. */
#include "io/gmsh/gmsh.h"

/* The pairs tell the map too, and are always there. */
static pdwg_status skip_affine_map(pdwg_gmsh *file)
{
    int64_t count = 0;
    if (file->version == 4)
        PDWG_TRY(pdwg_gmsh_integer(file, file->wide, "the size of an affine map", 0, 16, &count));
    else if (pdwg_scan_accept(file->in, "Affine"))
        count = 16;
    return pdwg_gmsh_skip_reals(file, (int)count);
}

static pdwg_status read_link(pdwg_gmsh *file)
{
    pdwg_raw_mesh *raw = file->raw;
    pdwg_link link = {.first = raw->link_points.count};
    int64_t count, node[2];
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's dimension", &link.dimension));
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &link.entity));
    PDWG_TRY(pdwg_gmsh_int(file, "an entity's tag", &link.master));
    PDWG_TRY(skip_affine_map(file));
    PDWG_TRY(pdwg_gmsh_count(file, "pairs of nodes", &count));
    for (int64_t i = 0; i < count; i++) {
        pdwg_index point[2];
        for (int j = 0; j < 2; j++) {
            PDWG_TRY(pdwg_gmsh_label(file, "a node tag", &node[j]));
            point[j] = pdwg_table_find(&file->nodes, &node[j]);
        }
        /* Gmsh also pairs nodes that it has not saved. */
        for (int j = 0; j < 2 && point[0] >= 0 && point[1] >= 0; j++)
            PDWG_TRY(PDWG_APPEND(raw->link_points, point[j]));
    }
    link.end = raw->link_points.count;
    return PDWG_APPEND(raw->links, link);
}

pdwg_status pdwg_gmsh_periodic(pdwg_gmsh *file)
{
    bool binary = file->in->binary;
    int64_t count;
    file->in->binary &= file->version == 4;
    PDWG_TRY(pdwg_gmsh_count(file, "periodic links", &count));
    for (int64_t i = 0; i < count; i++)
        PDWG_TRY(read_link(file));
    file->in->binary = binary;
    return PDWG_OK;
}
