#include "problem/periodic.h"

#include "problem/tags.h"
#include "runtime/status.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char flag[] = "--periodic";

/* Of the mesh's extent: above the rounding of coordinates in files, and below any cell's size. */
static const double flatness = 1e-9;

typedef struct mesh_side {
    int axis;
    double position, tolerance;
} mesh_side;

static bool lies_on(const pdwg_mesh *mesh, const pdwg_face_info *face, mesh_side side)
{
    const double *x = pdwg_mesh_vertices(mesh) + side.axis;
    size_t dimension = pdwg_mesh_dimension(mesh);
    for (int v = 0; v < face->vertex_count; v++)
        if (fabs(x[face->vertices[v] * dimension] - side.position) > side.tolerance)
            return false;
    return face->cells[1] < 0;
}

/* Whether the faces on the side are exactly those with the tag. */
static bool is_tag_of(const pdwg_mesh *mesh, mesh_side side, int tag)
{
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = tags_face(mesh, f);
        if (face.cells[1] < 0 && lies_on(mesh, &face, side) != (face.boundary == tag))
            return false;
    }
    return true;
}

static bool give_new_tag(pdwg_mesh *mesh, mesh_side side, int *tag)
{
    *tag = INT_MAX;
    while (tags_on_boundary(mesh, *tag))
        --*tag;
    int *tags = calloc(pdwg_mesh_face_count(mesh), sizeof *tags);
    if (!tags)
        return console_error("out of memory");
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = tags_face(mesh, f);
        tags[f] = lies_on(mesh, &face, side) ? *tag : face.boundary;
    }
    bool good = accepted(flag, pdwg_mesh_set_boundaries(mesh, tags));
    free(tags);
    return good;
}

/* A side that has no tag to itself, as in a file without tags, is given one. */
static bool find_side(pdwg_mesh *mesh, mesh_side side, int *tag)
{
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = tags_face(mesh, f);
        if (!lies_on(mesh, &face, side))
            continue;
        *tag = face.boundary;
        return is_tag_of(mesh, side, *tag) || give_new_tag(mesh, side, tag);
    }
    return console_error("%s: the mesh has no flat side at %c = %g; name two tags, as in 1:2", flag,
                         'x' + side.axis, side.position);
}

static bool find_opposite_sides(domain_data *domain, int axis, int pair[2])
{
    if (axis >= domain->dimension)
        return console_error("%s: a %dD mesh has no axis %c", flag, domain->dimension, 'x' + axis);
    double low[3];
    double high[3];
    domain_bounds(domain->mesh, low, high);
    double tolerance = flatness * (high[axis] - low[axis]);
    return find_side(domain->mesh, (mesh_side){axis, low[axis], tolerance}, &pair[0]) &&
           find_side(domain->mesh, (mesh_side){axis, high[axis], tolerance}, &pair[1]);
}

static bool find_pair(domain_data *domain, text_span item, int pair[2])
{
    if (item.length == 1 && strchr("xyz", *item.start))
        return find_opposite_sides(domain, *item.start - 'x', pair);
    if (!memchr(item.start, ':', item.length))
        return console_error("%s takes axes such as x,y, pairs of tags such as 1:2, or the one "
                             "word 'file', not '%.*s'",
                             flag, item.length, item.start);
    text_span first = span_next(&item, ':');
    text_span second = span_next(&item, '\0');
    return tags_find_boundary(domain->mesh, flag, first, &pair[0]) &&
           tags_find_boundary(domain->mesh, flag, second, &pair[1]);
}

bool periodic_join(domain_data *domain, const char *text)
{
    /* All tags are settled first, since they cannot change on a mesh that has joined sides. */
    for (int joining = 0; joining < 2; joining++)
        for (text_span rest = span_of(text); rest.start;) {
            int pair[2] = {0};
            if (!find_pair(domain, span_next(&rest, ','), pair))
                return false;
            if (joining &&
                !accepted(flag, pdwg_mesh_set_periodic(domain->mesh, pair[0], pair[1], NULL)))
                return false;
        }
    return true;
}
