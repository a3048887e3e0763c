#include "support/refinement.h"

#include "mesh/mesh.h"

#include <stdlib.h>

/* Check logs every assertion that passes, which is slow in a loop over cells. */
#define EXPECT(condition, item)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg("%s fails at %d", #condition, item);                                      \
    } while (0)

pdwg_mesh *lone_cell(int dimension, int count, const double *vertices)
{
    pdwg_index ring[PDWG_MAX_CELL_VERTICES];
    for (int i = 0; i < count; i++)
        ring[i] = i;
    pdwg_mesh *mesh;
    ASSERT_OK(
        pdwg_mesh_create(dimension, count, vertices, 1, (pdwg_index[]){0, count}, ring, &mesh));
    return mesh;
}

pdwg_mesh *refinable_box(int dimension, int n, pdwg_box_shape shape, bool stretched)
{
    const double bounds[] = {0, 1, 0, stretched ? 2 : 1, 0, stretched ? 0.3 : 1};
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_box(dimension, bounds, (pdwg_index[]){n, n, n}, shape, &mesh));
    return mesh;
}

static void tag_by_number(pdwg_mesh *mesh)
{
    int *tags = calloc(mesh->face_count + mesh->cell_count, sizeof *tags);
    for (int i = 0; i < mesh->face_count + mesh->cell_count; i++)
        tags[i] = i + 1;
    ASSERT_OK(pdwg_mesh_set_regions(mesh, tags));
    ASSERT_OK(pdwg_mesh_set_boundaries(mesh, tags));
    free(tags);
}

/* A crack would add to the boundary, and the public constructor finds overlaps and hanging nodes.
 */
static void assert_conforming(const pdwg_mesh *coarse, const pdwg_mesh *fine)
{
    pdwg_mesh *rebuilt;
    record_warnings();
    ASSERT_OK(pdwg_mesh_create(fine->dimension, fine->vertex_count, fine->vertex, fine->cell_count,
                               fine->cell_vertex_start, fine->cell_vertex, &rebuilt));
    ck_assert_int_eq(warning_count(), 0);
    ck_assert_int_eq(rebuilt->face_count, fine->face_count);
    ck_assert_double_eq_tol(fine->measure / coarse->measure, 1, 1e-11);
    ck_assert_double_eq_tol(fine->boundary_measure / coarse->boundary_measure, 1, 1e-11);
    pdwg_mesh_destroy(rebuilt);
}

/* The measure and first moments of the parts of one cell or face, about its own centroid. */
typedef struct {
    double measure, moment[3];
} tally;

static void add_part(tally *sum, double measure, const double *centroid, const double *whole)
{
    sum->measure += measure;
    for (int axis = 0; axis < 3; axis++)
        sum->moment[axis] += measure * (centroid[axis] - whole[axis]);
}

/* `size` is the cell's diameter. Rounding moves new vertices in proportion to their coordinates. */
static bool adds_up(const tally *sum, double measure, const double *centroid, double size,
                    int dimension)
{
    double reach = size + fabs(centroid[0]) + fabs(centroid[1]) + fabs(centroid[2]);
    double noise = 1e-13 * reach * pow(size, dimension - 1);
    return fabs(sum->measure - measure) <= noise &&
           hypot(sum->moment[0], hypot(sum->moment[1], sum->moment[2])) <= noise * size;
}

static void assert_cells_tiled(const pdwg_mesh *coarse, const pdwg_mesh *fine,
                               const unsigned char *marked)
{
    pdwg_index child = 0;
    for (pdwg_index cell = 0; cell < coarse->cell_count; cell++) {
        pdwg_cell_info whole = cell_of(coarse, cell);
        tally sum = {0};
        pdwg_index first = child;
        for (; child < fine->cell_count && cell_of(fine, child).parent == cell; child++) {
            pdwg_cell_info part = cell_of(fine, child);
            EXPECT(part.region == whole.region, child);
            add_part(&sum, part.measure, part.centroid, whole.centroid);
        }
        EXPECT(child - first >= (!marked || marked[cell] ? 2 : 1), cell);
        EXPECT(adds_up(&sum, whole.measure, whole.centroid, whole.diameter, coarse->dimension),
               cell);
    }
    ck_assert_int_eq(child, fine->cell_count);
    ck_assert(fine->parent_serial == coarse->serial);
}

static void assert_boundary_tiled(const pdwg_mesh *coarse, const pdwg_mesh *fine)
{
    tally *sums = calloc(coarse->face_count, sizeof *sums);
    for (pdwg_index face = 0; face < fine->face_count; face++) {
        pdwg_face_info part = face_of(fine, face);
        EXPECT((part.boundary != 0) == (part.cells[1] < 0), face);
        if (part.boundary)
            add_part(&sums[part.boundary - 1], part.measure, part.centroid,
                     face_of(coarse, part.boundary - 1).centroid);
    }
    for (pdwg_index face = 0; face < coarse->face_count; face++) {
        pdwg_face_info whole = face_of(coarse, face);
        EXPECT(adds_up(&sums[face], whole.boundary ? whole.measure : 0, whole.centroid,
                       coarse->cell_diameter[whole.cells[0]], coarse->dimension - 1),
               face);
    }
    free(sums);
}

void refine_checked(pdwg_mesh **mesh, const unsigned char *marked)
{
    pdwg_mesh *coarse = *mesh;
    ck_assert_ptr_nonnull(coarse);
    tag_by_number(coarse);
    ASSERT_OK(marked ? pdwg_mesh_refine_marked(coarse, marked, mesh)
                     : pdwg_mesh_refine(coarse, mesh));
    assert_conforming(coarse, *mesh);
    assert_cells_tiled(coarse, *mesh, marked);
    assert_boundary_tiled(coarse, *mesh);
    pdwg_mesh_destroy(coarse);
}

void refine_randomly(pdwg_mesh **mesh, double share, uint64_t *seed)
{
    pdwg_index count = pdwg_mesh_cell_count(*mesh);
    unsigned char *marked = calloc(count, 1);
    for (pdwg_index cell = 0; cell < count; cell++)
        marked[cell] = random_uniform(seed) < share;
    refine_checked(mesh, marked);
    free(marked);
}

void refine_at(pdwg_mesh **mesh, const double *x)
{
    pdwg_index cell;
    ASSERT_OK(pdwg_mesh_locate(*mesh, 1, x, &cell));
    ck_assert_int_ge(cell, 0);
    unsigned char *marked = calloc(pdwg_mesh_cell_count(*mesh), 1);
    marked[cell] = 1;
    refine_checked(mesh, marked);
    free(marked);
}

double worst_shape(const pdwg_mesh *mesh)
{
    double worst = 0;
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        worst =
            fmax(worst, pow(mesh->cell_diameter[cell], mesh->dimension) / mesh->cell_measure[cell]);
    return worst;
}
