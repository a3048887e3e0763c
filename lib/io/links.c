/* Joins the sides that a file lists as periodic. Each link pairs the nodes of one side with those
 * of another, and takes the boundary faces that have only such nodes. */
#include "io/raw_mesh.h"
#include "mesh/curved.h"

/* Of the mesh's size: nodes that differ by less share one translation. */
#define SAME_SHIFT 1e-5

typedef struct {
    const pdwg_raw_mesh *raw;
    pdwg_mesh *mesh;
    pdwg_arena arena;
    /* The boundary faces by their first vertex. Entries are 1 + a face, and 0 ends a chain. */
    pdwg_index *first_face, *next_face;
    int64_t *link_of; /* for each vertex, 1 + the latest link that lists it */
    PDWG_LIST(pdwg_face_shift) sources;
} linker;

static const char *side_kind(const linker *work)
{
    return work->mesh->dimension == 2 ? "curve" : "surface";
}

static pdwg_status mark_link(linker *work, int64_t number, double shift[3])
{
    const pdwg_mesh *mesh = work->mesh;
    const pdwg_link *link = &work->raw->links.items[number];
    bool first = true;
    for (int64_t i = link->first; i < link->end; i += 2) {
        pdwg_index from = work->raw->vertex_of[work->raw->link_points.items[i]];
        pdwg_index to = work->raw->vertex_of[work->raw->link_points.items[i + 1]];
        if (from < 0 || to < 0) /* no corner of a cell */
            continue;
        double step[3];
        pdwg_subtract(mesh->dimension, pdwg_vertex_at(mesh, to), pdwg_vertex_at(mesh, from), step);
        for (int k = 0; k < 3 && first; k++)
            shift[k] = step[k];
        first = false;
        if (pdwg_distance(3, step, shift) > SAME_SHIFT * mesh->diameter)
            return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                             "the periodic %s %d is no translate of %s %d; sides that are rotated "
                             "or reflected cannot be joined",
                             side_kind(work), link->entity, side_kind(work), link->master);
        work->link_of[from] = number + 1;
    }
    return PDWG_OK;
}

static pdwg_status follow_link(linker *work, int64_t number)
{
    const pdwg_mesh *mesh = work->mesh;
    const pdwg_link *link = &work->raw->links.items[number];
    pdwg_face_shift source = {0};
    int64_t before = work->sources.count;
    PDWG_TRY(mark_link(work, number, source.shift));
    for (int64_t i = link->first; i < link->end; i += 2) {
        pdwg_index vertex = work->raw->vertex_of[work->raw->link_points.items[i]];
        for (pdwg_index f = vertex < 0 ? 0 : work->first_face[vertex]; f;
             f = work->next_face[f - 1]) {
            bool within = true;
            source.face = f - 1;
            for (int j = 0; j < pdwg_face_vertex_count(mesh, source.face); j++) {
                pdwg_index v = pdwg_face_vertices(mesh, source.face)[j];
                for (int c = 0; c < 4 && v >= mesh->first_centre; c++)
                    within &= work->link_of[pdwg_centre_corners(mesh, v)[c]] == number + 1;
                within &= v >= mesh->first_centre || work->link_of[v] == number + 1;
            }
            if (within)
                PDWG_TRY(PDWG_APPEND(work->sources, source));
        }
    }
    if (work->sources.count > before)
        return PDWG_OK;
    return pdwg_warn(
        "the file pairs no boundary face of the periodic %s %d, so it is not joined to "
        "%s %d",
        side_kind(work), link->entity, side_kind(work), link->master);
}

static pdwg_status join_links(linker *work)
{
    pdwg_mesh *mesh = work->mesh;
    PDWG_ARRAY(&work->arena, work->first_face, mesh->vertex_count);
    PDWG_ARRAY(&work->arena, work->next_face, mesh->face_count);
    PDWG_ARRAY(&work->arena, work->link_of, mesh->vertex_count);
    PDWG_TRY_ARENA(&work->arena);
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        if (!pdwg_face_on_boundary(mesh, face))
            continue;
        const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
        pdwg_index *first = &work->first_face[PDWG_MIN(vertices[0], vertices[1])]; /* no centre */
        work->next_face[face] = *first;
        *first = face + 1;
    }
    for (int64_t i = 0; i < work->raw->links.count; i++)
        if (work->raw->links.items[i].dimension == mesh->dimension - 1)
            PDWG_TRY(follow_link(work, i));
    if (!work->sources.count)
        return PDWG_FAIL(PDWG_ERROR_FORMAT,
                         "periodic sides were asked for, but no $Periodic section pairs any "
                         "boundary faces; in Gmsh, use Periodic %s and save as version 4.1",
                         mesh->dimension == 2 ? "Curve" : "Surface");
    pdwg_status status = pdwg_mesh_join(mesh, (pdwg_index)work->sources.count, work->sources.items,
                                        PDWG_ALL_TAGS, false);
    if (status == PDWG_ERROR_MESH)
        return PDWG_FAIL(status, "the periodic sides do not match: %s", pdwg_error_message());
    return status;
}

pdwg_status pdwg_raw_mesh_join(const pdwg_raw_mesh *raw, pdwg_mesh *mesh)
{
    linker work = {.raw = raw, .mesh = mesh};
    pdwg_status status = join_links(&work);
    pdwg_free(work.sources.items);
    pdwg_arena_free(&work.arena);
    return status;
}
