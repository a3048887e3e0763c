#include "adapt/inherit.h"

#include "adapt/untangle.h"
#include "mesh/curved.h"

#include <string.h>

/* At an edge, each face is asked for its surface this share of the way to its own middle, since a
 * level set may have a kink along the edge. */
#define NUDGE 0.02
/* Cosines above which two surfaces count as one: patches of a coarse mesh differ by a few degrees,
 * while a plane is exact. */
#define SMOOTH_BETWEEN_CURVED 0.97
#define SMOOTH_BESIDE_FLAT 0.9999
#define MAX_CREASE_STEPS 30

/* The coarse boundary faces, up to two, in which a new vertex lies. */
typedef struct {
    int count;
    pdwg_index face[2];
} holders;

/* Moves x to where the planes through y[i] with the normals n[i] meet, and returns how far. */
static double meet_planes(double y[2][3], double n[2][3], double *x)
{
    double cosine = pdwg_dot(3, n[0], n[1]), rise[2], step[3];
    for (int i = 0; i < 2; i++) {
        pdwg_subtract(3, y[i], x, step);
        rise[i] = pdwg_dot(3, step, n[i]);
    }
    for (int k = 0; k < 3; k++) {
        step[k] =
            ((rise[0] - cosine * rise[1]) * n[0][k] + (rise[1] - cosine * rise[0]) * n[1][k]) /
            (1 - cosine * cosine);
        x[k] += step[k];
    }
    return sqrt(pdwg_dot(3, step, step));
}

static pdwg_status move_to_crease(const pdwg_mesh *mesh, const pdwg_index faces[2], double y[2][3],
                                  double n[2][3], double *x)
{
    double enough = 4 * DBL_EPSILON * (pdwg_magnitude(3, x) + pdwg_face_width(mesh, faces[0]));
    for (int step = 0; step < MAX_CREASE_STEPS && meet_planes(y, n, x) > enough; step++)
        for (int i = 0; i < 2; i++) {
            pdwg_status status = pdwg_true_boundary(mesh, faces[i], 1, x, y[i], NULL);
            /* Just past its kink a level set may have no zero. The tangent planes then serve. */
            if (status != PDWG_OK)
                return status == PDWG_ERROR_DATA ? PDWG_OK : status;
        }
    return PDWG_OK;
}

/* A point on an edge in 3D, where faces[0] is curved. */
static pdwg_status move_edge_point(const pdwg_mesh *mesh, const pdwg_index faces[2], double *x)
{
    double y[2][3], n[2][3], near[3];
    for (int i = 0; i < 2; i++) {
        pdwg_face_centroid(mesh, faces[i], near);
        for (int k = 0; k < 3; k++)
            near[k] = x[k] + NUDGE * (near[k] - x[k]);
        PDWG_TRY(pdwg_true_boundary(mesh, faces[i], 1, near, y[i], n[i]));
    }
    double smooth =
        pdwg_face_is_curved(mesh, faces[1]) ? SMOOTH_BETWEEN_CURVED : SMOOTH_BESIDE_FLAT;
    if (fabs(pdwg_dot(3, n[0], n[1])) < smooth)
        return move_to_crease(mesh, faces, y, n, x);
    for (int i = 0; i < 2; i++)
        PDWG_TRY(pdwg_true_boundary(mesh, faces[i], 1, x, y[i], NULL));
    for (int k = 0; k < 3; k++)
        near[k] = (y[0][k] + y[1][k]) / 2;
    return pdwg_true_boundary(mesh, faces[0], 1, near, x, NULL);
}

static pdwg_status move_vertex(const pdwg_mesh *mesh, const holders *held, double *x)
{
    if (held->count == 2 && mesh->dimension == 3)
        return move_edge_point(mesh, held->face, x);
    double start[3];
    memcpy(start, x, sizeof *x * (size_t)mesh->dimension);
    return pdwg_true_boundary(mesh, held->face[0], 1, start, x, NULL);
}

/* Keeps a curved face first. */
static void add_holder(const pdwg_mesh *mesh, holders *held, pdwg_index face)
{
    if (held->count == 2 || pdwg_position(held->count, held->face, face) >= 0)
        return;
    held->face[held->count++] = face;
    if (held->count == 2 && !pdwg_face_is_curved(mesh, held->face[0]))
        *held = (holders){2, {face, held->face[0]}};
}

static void find_holders(const pdwg_cutter *cutter, pdwg_index child, holders *held)
{
    const pdwg_mesh *mesh = cutter->coarse;
    pdwg_index cell = cutter->parent[child];
    for (pdwg_index i = mesh->cell_face_start[cell]; i < mesh->cell_face_start[cell + 1]; i++) {
        pdwg_index face = mesh->cell_face[i];
        if (!pdwg_face_on_boundary(mesh, face))
            continue;
        /* The centres of warped faces become corners now, so they count as new. */
        for (pdwg_index j = cutter->offset[child]; j < cutter->offset[child + 1]; j++)
            if (cutter->corner[j] >= mesh->first_centre &&
                pdwg_cutter_lies_in(cutter, cutter->corner[j], face))
                add_holder(mesh, &held[cutter->corner[j]], face);
    }
}

/* New vertices may give way unless they lie on the boundary or between regions. */
static pdwg_status find_loose(pdwg_cutter *cutter, const holders *held, bool *loose)
{
    const pdwg_mesh *mesh = cutter->coarse;
    int *region;
    PDWG_ARRAY(&cutter->scratch, region, cutter->vertex_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    for (pdwg_index v = mesh->first_centre; v < cutter->vertex_count; v++)
        loose[v] = held[v].count == 0;
    for (int pass = 0; pass < 2; pass++)
        for (pdwg_index child = 0; child < cutter->cell_count; child++)
            for (pdwg_index j = cutter->offset[child]; j < cutter->offset[child + 1]; j++) {
                if (pass == 0)
                    region[cutter->corner[j]] = mesh->region[cutter->parent[child]];
                else if (region[cutter->corner[j]] != mesh->region[cutter->parent[child]])
                    loose[cutter->corner[j]] = false;
            }
    return PDWG_OK;
}

pdwg_status pdwg_move_to_boundary(pdwg_cutter *cutter, bool *reshaped)
{
    const pdwg_mesh *mesh = cutter->coarse;
    if (!mesh->face_surface)
        return PDWG_OK;
    int64_t coordinates = (int64_t)mesh->dimension * cutter->vertex_count;
    holders *held;
    double *straight;
    bool *moved, *loose;
    PDWG_ARRAY(&cutter->scratch, held, cutter->vertex_count);
    PDWG_ARRAY(&cutter->scratch, straight, coordinates);
    PDWG_ARRAY(&cutter->scratch, moved, cutter->vertex_count);
    PDWG_ARRAY(&cutter->scratch, loose, cutter->vertex_count);
    PDWG_TRY_ARENA(&cutter->scratch);
    memcpy(straight, cutter->vertex, (size_t)coordinates * sizeof *straight);
    for (pdwg_index child = 0; child < cutter->cell_count; child++)
        find_holders(cutter, child, held);
    for (pdwg_index v = 0; v < cutter->vertex_count; v++) {
        PDWG_TRY(pdwg_progress_at("moving vertices to the boundary", v, cutter->vertex_count));
        moved[v] = held[v].count > 0 && pdwg_face_is_curved(mesh, held[v].face[0]);
        if (moved[v])
            PDWG_TRY(move_vertex(mesh, &held[v], cutter->vertex + (int64_t)mesh->dimension * v));
    }
    PDWG_TRY(find_loose(cutter, held, loose));
    PDWG_TRY(pdwg_untangle(cutter, straight, loose, moved));
    for (pdwg_index child = 0; child < cutter->cell_count; child++)
        for (pdwg_index j = cutter->offset[child]; j < cutter->offset[child + 1]; j++)
            reshaped[cutter->parent[child]] |= moved[cutter->corner[j]];
    return PDWG_OK;
}

static pdwg_status inherit_twins(pdwg_cutter *cutter, pdwg_mesh *fine, const pdwg_index *origin)
{
    const pdwg_mesh *coarse = cutter->coarse;
    pdwg_index count = 0;
    for (pdwg_index face = 0; face < fine->face_count; face++)
        count += origin[face] >= 0 && pdwg_face_twin(coarse, origin[face]) >= 0;
    pdwg_face_shift *sources;
    PDWG_ARRAY(&cutter->scratch, sources, count);
    PDWG_TRY_ARENA(&cutter->scratch);
    for (pdwg_index face = 0, i = 0; face < fine->face_count; face++)
        if (origin[face] >= 0 && pdwg_face_twin(coarse, origin[face]) >= 0) {
            sources[i].face = face;
            pdwg_face_period(coarse, origin[face], sources[i++].shift);
        }
    pdwg_status status = pdwg_mesh_join(fine, count, sources, PDWG_ALL_TAGS, true);
    if (status == PDWG_ERROR_MESH)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "cannot refine: the periodic sides would no longer match, since %s",
                         pdwg_error_message());
    return status;
}

pdwg_status pdwg_inherit_boundary(pdwg_cutter *cutter, pdwg_mesh *fine)
{
    const pdwg_mesh *coarse = cutter->coarse;
    pdwg_index *origin;
    int *surface;
    PDWG_ARRAY(&cutter->scratch, origin, fine->face_count);
    PDWG_ARRAY(&cutter->scratch, surface, coarse->face_surface ? fine->face_count : 0);
    PDWG_TRY_ARENA(&cutter->scratch);
    for (pdwg_index face = 0; face < fine->face_count; face++) {
        origin[face] =
            pdwg_face_on_boundary(fine, face) ? pdwg_cutter_parent_face(cutter, fine, face) : -1;
        if (origin[face] >= 0)
            fine->boundary[face] = coarse->boundary[origin[face]];
    }
    if (coarse->twin)
        PDWG_TRY(inherit_twins(cutter, fine, origin));
    if (!coarse->face_surface)
        return PDWG_OK;
    for (pdwg_index face = 0; face < fine->face_count; face++) {
        bool curved = origin[face] >= 0 && pdwg_face_is_curved(coarse, origin[face]);
        surface[face] = curved ? coarse->face_surface[origin[face]] : -1;
    }
    return pdwg_mesh_add_surfaces(fine, coarse->surface_count, coarse->surfaces, surface);
}
