#include "support/round_meshes.h"

#include "base/vector.h"
#include "support/draft.h"
#include "support/shorthand.h"

#include <stdlib.h>

pdwg_status tag_facing(pdwg_mesh *mesh, bool radial)
{
    int *tags = (int *)numbers(pdwg_mesh_face_count(mesh));
    for (pdwg_index i = 0; i < pdwg_mesh_face_count(mesh); i++) {
        pdwg_face_info face = face_of(mesh, i);
        tags[i] = pdwg_dot(3, face.normal, radial ? face.centroid : (double[]){1, 1, 1}) > 0;
    }
    pdwg_status status = pdwg_mesh_set_boundaries(mesh, tags);
    free(tags);
    return status;
}

static pdwg_mesh *finish(draft *cells)
{
    pdwg_mesh *mesh = draft_finish(cells);
    if (mesh && tag_facing(mesh, true) == PDWG_OK)
        return mesh;
    pdwg_mesh_destroy(mesh);
    return NULL;
}

/* Each cube about the origin moves onto a sphere, and the boxes' diagonals point outward. */
pdwg_mesh *ball_mesh(int dimension, int n, bool cubes)
{
    draft mesh = {.dimension = dimension};
    int side = n + 1;
    for (int v = 0; v < side * side * (dimension == 3 ? side : 1); v++) {
        int place[3] = {v % side, v / side % side, v / side / side};
        double x[3] = {0}, largest = 0;
        for (int i = 0; i < dimension; i++) {
            x[i] = 2.0 * place[i] / n - 1;
            largest = fmax(largest, fabs(x[i]));
        }
        double length = sqrt(pdwg_dot(3, x, x));
        for (int i = 0; i < dimension && length > 0; i++)
            x[i] *= largest / length;
        draft_vertex(&mesh, x);
    }
    for (int box = 0; box < n * n * (dimension == 3 ? n : 1); box++) {
        int place[3] = {box % n, box / n % n, box / n / n};
        pdwg_index corner[8] = {0};
        for (int v = 0; v < 8; v++)
            for (int i = dimension - 1; i >= 0; i--)
                corner[v] = corner[v] * side + place[i] + ((v >> i & 1) ^ (2 * place[i] < n));
        draft_box(&mesh, corner, cubes);
    }
    return finish(&mesh);
}

pdwg_mesh *annulus_mesh(double inner, int sides, int rings, bool cubes)
{
    draft mesh = {.dimension = 2};
    for (int ring = 0; ring <= rings; ring++)
        for (int i = 0; i < sides; i++) {
            double r = pow(inner, 1 - (double)ring / rings), angle = 2 * M_PI * i / sides;
            draft_vertex(&mesh, (double[]){r * cos(angle), r * sin(angle), 0});
        }
    for (int first = 0; first < rings * sides; first++) {
        int next = (first + 1) % sides ? first + 1 : first + 1 - sides;
        draft_box(&mesh, (pdwg_index[8]){first, next, first + sides, next + sides}, cubes);
    }
    return finish(&mesh);
}
