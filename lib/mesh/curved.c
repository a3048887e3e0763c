/* Gives boundary faces their true shape, and finds its points and normals. */
#include "mesh/curved.h"

#include <string.h>

/* Normals come from differences of fourth order. With this share of the face's width as the step,
 * truncation and round-off are both near 1e-12, and quadrature points keep clear of corners. */
#define DIFFERENCE_STEP (1.0 / 512)
/* Of the cell's thickness. A disc of six triangles is just past it. */
#define WIDEST_GAP 0.15
/* Of the mesh's size: coordinates that were saved with six digits still lie on their surface. */
#define SAVED_DIGITS 1e-5
/* Of a face's diameter. A face that cuts across a sphere, as in the lid of a half, has a gap of
 * at least 0.41, and one of an inscribed octahedron 0.30. */
#define DEEPEST_BULGE 0.35

enum {
    STENCIL = 4,
    SAMPLES = 9
};

static pdwg_status project_or_fail(const pdwg_surface *surface, const pdwg_mesh *mesh,
                                   pdwg_index face, int count, const double *x, double *y)
{
    static const char *const complaints[] = {
        [PDWG_LEVEL_SET] = "the level set is not finite, or does not change sign,",
        [PDWG_PROJECTION] = "the projection is NaN or infinite",
        [PDWG_PATCH] = "the file's curved cell is folded"};
    int d = mesh->dimension;
    PDWG_TRY(pdwg_surface_project(surface, mesh, face, count, x, y));
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count * d; i++)
        if (!isfinite(y[i]))
            return PDWG_FAIL(PDWG_ERROR_DATA, "%s near %s on boundary %s",
                             complaints[surface->kind], pdwg_point_text(d, x + i / d * d).text,
                             pdwg_boundary_text(mesh, mesh->boundary[face]).text);
    return PDWG_OK;
}

/* Writes, up to a factor, the derivative of the map x -> y along a direction. */
static pdwg_status differentiate(const pdwg_mesh *mesh, pdwg_index face, int count, const double *x,
                                 const double direction[3], double (*tangents)[3])
{
    static const double offsets[STENCIL] = {-2, -1, 1, 2};
    ptrdiff_t d = mesh->dimension;
    double step = fmax(DIFFERENCE_STEP * pdwg_face_width(mesh, face),
                       1e4 * DBL_EPSILON * pdwg_magnitude((int)d, x));
    double near[3 * PDWG_SURFACE_BATCH], image[3 * PDWG_SURFACE_BATCH];
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count * STENCIL; i++)
        for (int k = 0; k < d; k++)
            near[i * d + k] = x[i / STENCIL * d + k] + offsets[i % STENCIL] * step * direction[k];
    PDWG_TRY(project_or_fail(&mesh->surfaces[mesh->face_surface[face]], mesh, face, count * STENCIL,
                             near, image));
    for (ptrdiff_t q = 0; q < count; q++) {
        const double *y = image + q * STENCIL * d;
        for (int k = 0; k < 3; k++)
            tangents[q][k] = k < d ? 8 * (y[2 * d + k] - y[d + k]) - (y[3 * d + k] - y[k]) : 0;
    }
    return PDWG_OK;
}

static pdwg_status find_normals(const pdwg_mesh *mesh, pdwg_index face, int count, const double *x,
                                double *normals)
{
    ptrdiff_t d = mesh->dimension;
    const double *flat = pdwg_face_normal(mesh, face);
    double axes[2][3] = {{-flat[1], flat[0], 0}, {0, 0, 1}};
    double tangents[2][PDWG_SURFACE_BATCH / STENCIL][3];
    if (d == 3)
        pdwg_plane_basis(flat, axes[0], axes[1]);
    for (int a = 0; a < d - 1; a++)
        PDWG_TRY(differentiate(mesh, face, count, x, axes[a], tangents[a]));
    for (ptrdiff_t q = 0; q < count; q++) {
        double normal[3];
        pdwg_cross(tangents[0][q], d == 3 ? tangents[1][q] : axes[1], normal);
        pdwg_normalise(normal);
        if (!(pdwg_dot((int)d, normal, flat) > 0))
            return PDWG_FAIL(PDWG_ERROR_DATA,
                             "the true boundary has no outward normal near %s on boundary %s: "
                             "neighbouring points of the face are not taken to it in order",
                             pdwg_point_text((int)d, x + q * d).text,
                             pdwg_boundary_text(mesh, mesh->boundary[face]).text);
        memcpy(normals + q * d, normal, sizeof *normal * (size_t)d);
    }
    return PDWG_OK;
}

static void project_on_plane(const pdwg_mesh *mesh, pdwg_index face, int count, const double *x,
                             double *y, double *normals)
{
    int d = mesh->dimension;
    const double *normal = pdwg_face_normal(mesh, face);
    for (ptrdiff_t q = 0; q < count; q++) {
        double height = pdwg_height_above(mesh, face, x + q * d);
        for (int k = 0; k < d; k++)
            y[q * d + k] = x[q * d + k] - height * normal[k];
        if (normals)
            memcpy(normals + q * d, normal, sizeof *normal * (size_t)d);
    }
}

pdwg_status pdwg_true_boundary(const pdwg_mesh *mesh, pdwg_index face, int count, const double *x,
                               double *y, double *normals)
{
    if (!pdwg_face_is_curved(mesh, face)) {
        project_on_plane(mesh, face, count, x, y, normals);
        return PDWG_OK;
    }
    for (int first = 0; first < count; first += PDWG_SURFACE_BATCH / STENCIL) {
        int size = PDWG_MIN(count - first, PDWG_SURFACE_BATCH / STENCIL);
        ptrdiff_t at = (ptrdiff_t)first * mesh->dimension;
        PDWG_TRY(project_or_fail(&mesh->surfaces[mesh->face_surface[face]], mesh, face, size,
                                 x + at, y + at));
        if (normals)
            PDWG_TRY(find_normals(mesh, face, size, x + at, normals + at));
    }
    return PDWG_OK;
}

/* The middle of a face, then points towards some vertices and edges. The middle alone would miss
 * the gap at an inflection. */
static int sample_face(const pdwg_mesh *mesh, pdwg_index face, double *x)
{
    int d = mesh->dimension, corners = pdwg_face_vertex_count(mesh, face);
    int count = d == 2 ? 3 : PDWG_MIN(1 + 2 * corners, SAMPLES);
    const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
    pdwg_face_centroid(mesh, face, x);
    for (int i = 1; i < count; i++) {
        const double *a = pdwg_vertex_at(mesh, vertices[d == 2 ? i - 1 : (i - 1) / 2]);
        const double *b = d == 2 ? a : pdwg_vertex_at(mesh, vertices[i / 2 % corners]);
        for (int k = 0; k < d; k++)
            x[i * d + k] = x[k] + 0.6 * ((a[k] + b[k]) / 2 - x[k]);
    }
    return count;
}

static pdwg_status measure_gap(const pdwg_surface *surface, const pdwg_mesh *mesh, pdwg_index face,
                               double *gap)
{
    int d = mesh->dimension;
    double x[3 * SAMPLES], y[3 * SAMPLES];
    int count = sample_face(mesh, face, x);
    PDWG_TRY(project_or_fail(surface, mesh, face, count, x, y));
    *gap = 0;
    for (ptrdiff_t q = 0; q < count; q++)
        *gap = fmax(*gap, pdwg_distance(d, x + q * d, y + q * d));
    if (*gap <= 8 * DBL_EPSILON * (pdwg_magnitude(d, x) + pdwg_face_width(mesh, face)))
        *gap = 0;
    return PDWG_OK;
}

static double thickness_behind(const pdwg_mesh *mesh, pdwg_index face)
{
    pdwg_index cell = mesh->face_cell[2 * (int64_t)face];
    double thickness = 0;
    for (int i = 0; i < pdwg_cell_vertex_count(mesh, cell); i++) {
        const double *x = pdwg_vertex_at(mesh, pdwg_cell_vertices(mesh, cell)[i]);
        thickness = fmax(thickness, -pdwg_height_above(mesh, face, x));
    }
    return thickness;
}

static pdwg_status warn_of_gap(const pdwg_mesh *mesh, pdwg_index face, double ratio)
{
    double x[3];
    pdwg_face_centroid(mesh, face, x);
    return pdwg_warn("the gap between the mesh and the curved boundary %s is %.2g times the "
                     "thickness of the cell near %s; above %g it costs accuracy, so use shorter "
                     "faces there",
                     pdwg_boundary_text(mesh, mesh->boundary[face]).text, ratio,
                     pdwg_point_text(mesh->dimension, x).text, WIDEST_GAP);
}

static pdwg_status copy_surfaces(pdwg_mesh *mesh, int count, const pdwg_surface *surfaces,
                                 pdwg_surface *copies)
{
    for (int i = 0; i < count; i++) {
        copies[i] = surfaces[i];
        if (surfaces[i].kind != PDWG_PATCH)
            continue;
        double(*node)[3];
        int size = pdwg_patch_size(&surfaces[i].patch);
        PDWG_ARRAY(&mesh->arena, node, size);
        PDWG_TRY_ARENA(&mesh->arena);
        copies[i].patch.node = memcpy(node, surfaces[i].patch.node, sizeof *node * (size_t)size);
    }
    return PDWG_OK;
}

pdwg_status pdwg_mesh_add_surfaces(pdwg_mesh *mesh, int count, const pdwg_surface *surfaces,
                                   const int *choice)
{
    pdwg_surface *all;
    int *face_surface;
    pdwg_mesh_reopen(mesh);
    PDWG_ARRAY(&mesh->arena, all, (int64_t)mesh->surface_count + count);
    PDWG_ARRAY(&mesh->arena, face_surface, mesh->face_count);
    PDWG_TRY_ARENA(&mesh->arena);
    for (int i = 0; i < mesh->surface_count; i++)
        all[i] = mesh->surfaces[i];
    PDWG_TRY(copy_surfaces(mesh, count, surfaces, all + mesh->surface_count));
    double widest = mesh->widest_gap, worst_ratio = 0;
    pdwg_index worst = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        double gap = 0;
        PDWG_TRY(pdwg_progress_at("curving the boundary", face, mesh->face_count));
        if (choice[face] >= 0)
            PDWG_TRY(measure_gap(&surfaces[choice[face]], mesh, face, &gap));
        int before = mesh->face_surface ? mesh->face_surface[face] : -1;
        face_surface[face] = gap > 0 ? mesh->surface_count + choice[face] : before;
        widest = fmax(widest, gap);
        if (gap > 0 && gap > worst_ratio * thickness_behind(mesh, face)) {
            worst_ratio = gap / thickness_behind(mesh, face);
            worst = face;
        }
    }
    if (worst_ratio > WIDEST_GAP)
        PDWG_TRY(warn_of_gap(mesh, worst, worst_ratio));
    mesh->surfaces = all;
    mesh->surface_count += count;
    mesh->face_surface = face_surface;
    mesh->widest_gap = widest;
    return PDWG_OK;
}

/* Whether the surface passes through the face's vertices and then stays near the face. The second
 * test leaves out a face of a flat lid that has all its vertices on the rim. */
static pdwg_status lies_on(const pdwg_surface *surface, const pdwg_mesh *mesh, pdwg_index face,
                           bool *lies)
{
    int d = mesh->dimension;
    double x[3 * SAMPLES], y[3 * SAMPLES], width = pdwg_face_width(mesh, face);
    const pdwg_index *vertices = pdwg_face_vertices(mesh, face);
    double longest = 0;
    *lies = false;
    for (int i = 0, n = pdwg_face_vertex_count(mesh, face); i < n; i++) {
        const double *vertex = pdwg_vertex_at(mesh, vertices[i]);
        longest = fmax(longest,
                       pdwg_distance(d, vertex, pdwg_vertex_at(mesh, vertices[(i + n / 2) % n])));
        double slack = SAVED_DIGITS * fmax(mesh->diameter / 2, pdwg_magnitude(d, vertex));
        PDWG_TRY(pdwg_surface_project(surface, mesh, face, 1, vertex, y));
        if (!(pdwg_distance(d, vertex, y) <= fmin(slack, 0.01 * width)))
            return PDWG_OK;
    }
    int count = sample_face(mesh, face, x);
    PDWG_TRY(pdwg_surface_project(surface, mesh, face, count, x, y));
    for (ptrdiff_t q = 0; q < count; q++) {
        double gap = pdwg_distance(d, x + q * d, y + q * d);
        if (!(gap <= DEEPEST_BULGE * longest &&
              gap <= 4 * fabs(pdwg_height_above(mesh, face, y + q * d)) + 0.01 * width))
            return PDWG_OK;
    }
    *lies = true;
    return PDWG_OK;
}

static pdwg_status choose_faces(const pdwg_mesh *mesh, int tag, const pdwg_surface *surface,
                                int *choice)
{
    bool any = false;
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        PDWG_TRY(pdwg_progress_at("finding the curved faces", face, mesh->face_count));
        bool chosen = pdwg_face_takes_condition(mesh, face) &&
                      (tag == PDWG_ALL_TAGS || mesh->boundary[face] == tag);
        if (chosen && tag == PDWG_ALL_TAGS)
            PDWG_TRY(lies_on(surface, mesh, face, &chosen));
        choice[face] = chosen ? 0 : -1;
        any |= chosen;
    }
    if (any)
        return PDWG_OK;
    if (tag != PDWG_ALL_TAGS)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "no boundary face that is not periodic has tag %d",
                         tag);
    return PDWG_FAIL(PDWG_ERROR_MESH,
                     "no boundary face has all its vertices on the %s; check its formula, and give "
                     "it before the mesh is refined",
                     surface->kind == PDWG_LEVEL_SET ? "level set" : "image of the projection");
}

static pdwg_status set_surface(pdwg_mesh *mesh, int tag, pdwg_surface surface)
{
    PDWG_TRY(pdwg_mesh_check_unused(mesh, "its true boundary"));
    int *choice = pdwg_allocate(mesh->face_count, sizeof *choice);
    if (!choice)
        return PDWG_ERROR_MEMORY;
    pdwg_status status = choose_faces(mesh, tag, &surface, choice);
    if (status == PDWG_OK)
        status = pdwg_mesh_add_surfaces(mesh, 1, &surface, choice);
    pdwg_free(choice);
    return status;
}

pdwg_status pdwg_mesh_set_level_set(pdwg_mesh *mesh, int tag, pdwg_field level_set, void *context)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(level_set);
    return set_surface(
        mesh, tag, (pdwg_surface){.kind = PDWG_LEVEL_SET, .field = level_set, .context = context});
}

pdwg_status pdwg_mesh_set_projection(pdwg_mesh *mesh, int tag, pdwg_field projection, void *context)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(projection);
    return set_surface(
        mesh, tag,
        (pdwg_surface){.kind = PDWG_PROJECTION, .field = projection, .context = context});
}
