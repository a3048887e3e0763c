/* Quadrilateral faces that are not flat. Two triangles about a diagonal stand for such a face
 * unless that spoils the mesh: the two sides of a thin cell may fold apart, or through each other.
 * Then every warped quadrilateral becomes four triangles about a new vertex at its centre, which
 * enclose the same volume as the bilinear surface. */
#include "mesh/builder/builder.h"

#include <string.h>

/* Diagonals spoil a mesh if they change the volume of one cell, or that of the whole, by these
 * shares. Shaking the inner vertices of a grid by a seventh of its spacing stays below them. */
#define CELL_ERROR 0.5
#define MESH_ERROR 0.1
/* The second is stricter if a warped cell has less than THIN times its diameter cubed. A cube has
 * 0.19, and a square plate reaches THIN at a quarter of its width. */
#define THIN_MESH_ERROR 0.01
#define THIN 0.05

static void mean_of_quad(const pdwg_mesh *mesh, const pdwg_index *quad, double centre[3])
{
    const double *first = pdwg_vertex_at(mesh, quad[0]);
    for (int k = 0; k < 3; k++) {
        double sum = 0;
        for (int i = 1; i < 4; i++)
            sum += pdwg_vertex_at(mesh, quad[i])[k] - first[k];
        centre[k] = first[k] + sum / 4;
    }
}

void pdwg_note_diagonal(pdwg_builder *builder, const pdwg_index *quad, const pdwg_index *triangles)
{
    const pdwg_mesh *mesh = builder->mesh;
    double centre[3];
    mean_of_quad(mesh, quad, centre);
    for (const pdwg_index *t = triangles; t < triangles + 6; t += 3)
        builder->outline.bulge -=
            pdwg_signed_volume(pdwg_vertex_at(mesh, t[0]), pdwg_vertex_at(mesh, t[1]),
                               pdwg_vertex_at(mesh, t[2]), centre);
    builder->warp.seen = true;
}

void pdwg_judge_cell(pdwg_builder *builder, pdwg_index cell)
{
    double bulge = builder->outline.bulge, diameter = builder->mesh->cell_diameter[cell];
    double volume = builder->outline.measure - bulge;
    builder->warp.excess += bulge;
    builder->warp.spoilt_cell |= fabs(bulge) > CELL_ERROR * volume;
    builder->warp.thin_cell |= bulge != 0 && volume < THIN * diameter * diameter * diameter;
}

bool pdwg_diagonals_spoil(const pdwg_builder *builder)
{
    double share = fabs(builder->warp.excess) / (builder->mesh->measure - builder->warp.excess);
    return builder->warp.spoilt_cell ||
           share > (builder->warp.thin_cell ? THIN_MESH_ERROR : MESH_ERROR);
}

static pdwg_index lowest_of(const pdwg_index *quad)
{
    return PDWG_MIN(PDWG_MIN(quad[0], quad[1]), PDWG_MIN(quad[2], quad[3]));
}

pdwg_index pdwg_find_centre(const pdwg_builder *builder, const pdwg_index *quad)
{
    const pdwg_mesh *mesh = builder->mesh;
    if (!mesh->centre_corner)
        return -1;
    for (pdwg_index v = builder->next_centre[lowest_of(quad)]; v; v = builder->next_centre[v]) {
        bool same = true;
        for (int i = 0; i < 4; i++)
            same &= pdwg_position(4, quad, pdwg_centre_corners(mesh, v)[i]) >= 0;
        if (same)
            return v;
    }
    return -1;
}

pdwg_index pdwg_add_centre(pdwg_builder *builder, const pdwg_index *quad)
{
    pdwg_mesh *mesh = builder->mesh;
    pdwg_index centre = pdwg_find_centre(builder, quad);
    if (centre >= 0)
        return centre;
    centre = mesh->vertex_count++;
    mean_of_quad(mesh, quad, mesh->vertex + 3 * (int64_t)centre);
    memcpy(pdwg_centre_corners(mesh, centre), quad, 4 * sizeof *quad);
    builder->next_centre[centre] = builder->next_centre[lowest_of(quad)];
    builder->next_centre[lowest_of(quad)] = centre;
    builder->uses[centre] = UINT32_MAX; /* so that faces are filed under a corner */
    return centre;
}
