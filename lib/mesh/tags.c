/* The tags of regions and boundaries, and their names. */
#include "mesh/mesh.h"

#include <stdio.h>
#include <string.h>

pdwg_status pdwg_mesh_set_regions(pdwg_mesh *mesh, const int *tags)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(tags);
    PDWG_TRY(pdwg_mesh_check_unused(mesh, "its tags"));
    memcpy(mesh->region, tags, (size_t)mesh->cell_count * sizeof *tags);
    return PDWG_OK;
}

pdwg_status pdwg_mesh_set_boundaries(pdwg_mesh *mesh, const int *tags)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(tags);
    PDWG_TRY(pdwg_mesh_check_unused(mesh, "its tags"));
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        mesh->boundary[face] = pdwg_face_on_boundary(mesh, face) ? tags[face] : 0;
    return PDWG_OK;
}

static const char *find_name(pdwg_name_list names, int tag)
{
    for (int i = 0; i < names.count; i++)
        if (names.items[i].tag == tag)
            return names.items[i].text;
    return NULL;
}

const char *pdwg_mesh_region_name(const pdwg_mesh *mesh, int tag)
{
    return mesh ? find_name(mesh->region_names, tag) : NULL;
}

const char *pdwg_mesh_boundary_name(const pdwg_mesh *mesh, int tag)
{
    return mesh ? find_name(mesh->boundary_names, tag) : NULL;
}

pdwg_tag_string pdwg_named_tag(pdwg_name_list names, int tag)
{
    pdwg_tag_string string;
    const char *name = find_name(names, tag);
    if (name)
        (void)snprintf(string.text, sizeof string.text, "%d (\"%.60s\")", tag, name);
    else
        (void)snprintf(string.text, sizeof string.text, "%d", tag);
    return string;
}

/* Earlier names stay in the arena, since a caller may still hold them. */
static pdwg_status set_name(pdwg_mesh *mesh, pdwg_name_list *names, int tag, const char *name)
{
    PDWG_TRY(pdwg_mesh_check_unused(mesh, "its names"));
    if (!*name)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the name for tag %d is empty", tag);
    pdwg_name *items;
    char *text;
    size_t size = strlen(name) + 1;
    pdwg_mesh_reopen(mesh);
    PDWG_ARRAY(&mesh->arena, items, (int64_t)names->count + 1);
    PDWG_ARRAY(&mesh->arena, text, (int64_t)size);
    PDWG_TRY_ARENA(&mesh->arena);
    int count = 0;
    for (int i = 0; i < names->count; i++)
        if (names->items[i].tag != tag)
            items[count++] = names->items[i];
    items[count++] = (pdwg_name){tag, memcpy(text, name, size)};
    *names = (pdwg_name_list){count, items};
    return PDWG_OK;
}

pdwg_status pdwg_mesh_set_region_name(pdwg_mesh *mesh, int tag, const char *name)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(name);
    return set_name(mesh, &mesh->region_names, tag, name);
}

pdwg_status pdwg_mesh_set_boundary_name(pdwg_mesh *mesh, int tag, const char *name)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(name);
    return set_name(mesh, &mesh->boundary_names, tag, name);
}
