/* Remembers where the quadrature points of curved faces lie on the true boundary. Finding them
 * costs dozens of calls to a level set, and every Newton step and time step asks again. */
#include "space/space.h"

#include "base/dense.h"

struct pdwg_true_points {
    int count;
    double numbers[]; /* the points, then the normals */
};

pdwg_status pdwg_true_points(const pdwg_space *space, pdwg_index face, int count, const double *x,
                             double *y, double *normals)
{
    ptrdiff_t size = (ptrdiff_t)count * space->element.dimension;
    struct pdwg_true_points *known = atomic_load(&space->true_points[face]);
    if (known && known->count == count) {
        pdwg_copy(size, known->numbers, y);
        pdwg_copy(size, known->numbers + size, normals);
        return PDWG_OK;
    }
    PDWG_TRY(pdwg_true_boundary(space->mesh, face, count, x, y, normals));
    if (known)
        return PDWG_OK;
    struct pdwg_true_points *found = pdwg_allocate(1, sizeof *found + 2 * (size_t)size * sizeof *y);
    if (!found)
        return PDWG_ERROR_MEMORY;
    found->count = count;
    pdwg_copy(size, y, found->numbers);
    pdwg_copy(size, normals, found->numbers + size);
    if (!atomic_compare_exchange_strong(&space->true_points[face], &known, found))
        pdwg_free(found); /* another thread was first */
    return PDWG_OK;
}

void pdwg_forget_true_points(pdwg_space *space)
{
    if (!atomic_load(&space->ready) || !space->true_points)
        return;
    for (pdwg_index face = 0; face < space->mesh->face_count; face++)
        pdwg_free(atomic_load(&space->true_points[face]));
}
