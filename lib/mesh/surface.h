/* A piece of the true boundary, as the user describes it. */
#ifndef PDWG_MESH_SURFACE_H
#define PDWG_MESH_SURFACE_H

#include "mesh/geometry.h"

enum {
    PDWG_MAX_PATCH_ORDER = 10, /* as in Gmsh */
    PDWG_SURFACE_BATCH = 256
};

typedef enum {
    PDWG_LEVEL_SET,
    PDWG_PROJECTION,
    PDWG_PATCH
} pdwg_surface_kind;

/* A polynomial image of the unit segment, triangle or square, which have 2, 3 and 4 corners. */
typedef struct {
    int corners, order;
    const double (*node)[3]; /* entry i + (order + 1) j is the image of (i, j) / order */
} pdwg_patch;

typedef struct pdwg_surface {
    pdwg_surface_kind kind;
    pdwg_field field; /* of a level set or projection */
    void *context;
    pdwg_patch patch;
} pdwg_surface;

static inline int pdwg_patch_size(const pdwg_patch *patch)
{
    return (patch->order + 1) * (patch->corners == 2 ? 1 : patch->order + 1);
}

/* Takes up to PDWG_SURFACE_BATCH points x, on or near a boundary face, to points y of the surface.
 * A level set or patch is sought along the face's normal; y is NaN if it is not near. */
pdwg_status pdwg_surface_project(const pdwg_surface *surface, const pdwg_mesh *mesh,
                                 pdwg_index face, int count, const double *x, double *y);

#endif
