/* A function at the caller's points, in cells and on faces. */
#include "space/workspace.h"

#include "base/dense.h"
#include "base/vector.h"

enum {
    RUN = 64
}; /* points of one cell that are evaluated together */

typedef struct {
    pdwg_arena arena;
    const pdwg_function *u;
    pdwg_workspace workspace;
    double *basis; /* RUN x cell_size */
} evaluator;

static pdwg_status start(evaluator *work, pdwg_index count)
{
    if (count < 0)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`count` is %d, but must not be negative", count);
    PDWG_ARRAY(&work->arena, work->basis,
               (int64_t)PDWG_MIN(count, RUN) * work->u->space->element.cell_size);
    return pdwg_workspace_create(&work->arena, work->u->space, &work->workspace);
}

/* Far from its cell a polynomial means nothing, so the caller must have mixed up the arrays. */
static pdwg_status check_place(const pdwg_mesh *mesh, pdwg_entity entity, int64_t point,
                               const double *x, pdwg_index index)
{
    const char *name = entity == PDWG_CELLS ? "cell" : "face";
    int d = mesh->dimension;
    if (index < 0 || index >= pdwg_entity_count(mesh, entity))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "point %lld names %s %d, but the mesh has %d",
                         (long long)point, name, index, pdwg_entity_count(mesh, entity));
    pdwg_index cell = entity == PDWG_CELLS ? index : pdwg_first_cell(mesh, index);
    double reach = 2 * mesh->cell_diameter[cell];
    bool near = pdwg_distance(d, x, mesh->cell_centroid + (int64_t)cell * d) <= reach;
    if (near && entity == PDWG_FACES) {
        const double *normal = mesh->face_normal + (int64_t)index * d;
        const double *corner =
            pdwg_vertex_at(mesh, mesh->face_vertex[mesh->face_vertex_start[index]]);
        near = fabs(pdwg_dot(d, normal, x) - pdwg_dot(d, normal, corner)) <= 1e-3 * reach;
    }
    if (!near)
        return PDWG_FAIL(PDWG_ERROR_OUTSIDE, "point %lld, %s, is not in %s %d", (long long)point,
                         pdwg_point_text(d, x).text, name, index);
    return PDWG_OK;
}

static void evaluate_basis(const pdwg_basis *basis, const pdwg_affine_map *map, int dimension,
                           int count, const double *x, double *values)
{
    double xi[3 * RUN + 2];
    for (ptrdiff_t q = 0; q < count; q++)
        pdwg_map_point(map, dimension, x + q * dimension, xi + q * basis->dimension);
    pdwg_basis_evaluate(basis, count, xi, values);
}

static void evaluate_run(evaluator *work, pdwg_quantity quantity, pdwg_index cell, int count,
                         const double *x, double *values)
{
    const pdwg_cell *view = &work->workspace.cell;
    pdwg_workspace_enter(&work->workspace, cell);
    evaluate_basis(&view->tables->basis, &view->map, view->element->dimension, count, x,
                   work->basis);
    pdwg_samples samples = {count, NULL, work->basis, view->element->cell_size};
    pdwg_workspace_values(&work->workspace, work->u, quantity, &samples, values);
}

static pdwg_status locate(evaluator *work, pdwg_index count, const double *x,
                          const pdwg_index **cells)
{
    const pdwg_mesh *mesh = work->u->space->mesh;
    pdwg_index *found;
    PDWG_ARRAY(&work->arena, found, count);
    PDWG_TRY_ARENA(&work->arena);
    PDWG_TRY(pdwg_mesh_locate(mesh, count, x, found));
    for (int64_t i = 0; i < count; i++)
        if (found[i] < 0)
            return PDWG_FAIL(PDWG_ERROR_OUTSIDE, "point %lld, %s, is outside the mesh",
                             (long long)i,
                             pdwg_point_text(mesh->dimension, x + i * mesh->dimension).text);
    *cells = found;
    return PDWG_OK;
}

static pdwg_status evaluate_cells(evaluator *work, pdwg_quantity quantity, pdwg_index count,
                                  const double *x, const pdwg_index *cells, double *values)
{
    const pdwg_mesh *mesh = work->u->space->mesh;
    int d = mesh->dimension;
    PDWG_TRY(start(work, count));
    if (!cells)
        PDWG_TRY(locate(work, count, x, &cells));
    for (int64_t i = 0; i < count; i++)
        PDWG_TRY(check_place(mesh, PDWG_CELLS, i, x + i * d, cells[i]));
    for (int64_t first = 0, end = 0; first < count; first = end) {
        if (first >> 16 != (first + RUN) >> 16)
            PDWG_TRY(pdwg_progress("evaluating", (double)first / count));
        while (end < count && end - first < RUN && cells[end] == cells[first])
            end++;
        evaluate_run(work, quantity, cells[first], (int)(end - first), x + first * d,
                     values + first * pdwg_quantity_size(d, quantity));
    }
    return PDWG_OK;
}

pdwg_status pdwg_function_evaluate(const pdwg_function *u, pdwg_quantity quantity, pdwg_index count,
                                   const double *x, const pdwg_index *cells, double *values)
{
    PDWG_REQUIRE(u);
    if ((unsigned)quantity > PDWG_WEAK_GRADIENT)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_quantity", (int)quantity);
    if (count == 0)
        return PDWG_OK;
    PDWG_REQUIRE(x);
    PDWG_REQUIRE(values);
    evaluator work = {.u = u};
    pdwg_status status = evaluate_cells(&work, quantity, count, x, cells, values);
    pdwg_arena_free(&work.arena);
    return status;
}

/* Turns `gradient` into that of ub along the face, plus un times the normal. */
static void add_tangents(evaluator *work, pdwg_index face, const double *x, const pdwg_basis *basis,
                         const pdwg_affine_map *map, double un, double *gradient)
{
    const pdwg_space *space = work->u->space;
    const pdwg_element *e = &space->element;
    const double *normal = pdwg_shared_normal(space->mesh, face);
    const double *ub = work->u->values + pdwg_face_dofs(space, face);
    pdwg_zero(e->dimension, gradient);
    if (e->continuous)
        evaluate_run(work, PDWG_GRADIENT, pdwg_first_cell(space->mesh, face), 1, x, gradient);
    const double *derivative = basis->derivative;
    for (int a = 0; a < basis->dimension; a++)
        for (int p = 0; p < e->value_size; p++, derivative += e->gradient_size)
            for (int i = 0; i < e->dimension; i++)
                gradient[i] +=
                    map->matrix[a][i] * ub[p] * pdwg_dot(e->gradient_size, derivative, work->basis);
    double change = un - pdwg_dot(e->dimension, gradient, normal);
    for (int i = 0; i < e->dimension; i++)
        gradient[i] += change * normal[i];
}

static void evaluate_on_face(evaluator *work, pdwg_quantity quantity, pdwg_index face,
                             const double *x, double *values)
{
    const pdwg_space *space = work->u->space;
    const pdwg_element *e = &space->element;
    if (quantity == PDWG_VALUE && e->continuous) {
        evaluate_run(work, quantity, pdwg_first_cell(space->mesh, face), 1, x, values);
        return;
    }
    pdwg_affine_map map;
    const pdwg_basis *basis = &pdwg_basis_tables_of(space, PDWG_FACES, face, &map)->basis;
    evaluate_basis(basis, &map, e->dimension, 1, x, work->basis);
    const double *modes = work->u->values + pdwg_face_dofs(space, face);
    if (quantity == PDWG_VALUE) {
        values[0] = pdwg_dot(e->value_size, modes, work->basis);
        return;
    }
    for (ptrdiff_t i = 0; i < e->directions; i++)
        values[i] =
            pdwg_dot(e->gradient_size, modes + e->value_size + i * e->gradient_size, work->basis);
    if (e->normal_gradient)
        add_tangents(work, face, x, basis, &map, values[0], values);
}

static pdwg_status evaluate_faces(evaluator *work, pdwg_quantity quantity, pdwg_index count,
                                  const double *x, const pdwg_index *faces, double *values)
{
    const pdwg_mesh *mesh = work->u->space->mesh;
    int d = mesh->dimension;
    PDWG_TRY(start(work, count));
    for (int64_t i = 0; i < count; i++) {
        PDWG_TRY(check_place(mesh, PDWG_FACES, i, x + i * d, faces[i]));
        evaluate_on_face(work, quantity, faces[i], x + i * d,
                         values + i * pdwg_quantity_size(d, quantity));
    }
    return PDWG_OK;
}

pdwg_status pdwg_function_evaluate_faces(const pdwg_function *u, pdwg_quantity quantity,
                                         pdwg_index count, const double *x, const pdwg_index *faces,
                                         double *values)
{
    PDWG_REQUIRE(u);
    if (quantity != PDWG_VALUE && quantity != PDWG_GRADIENT)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "the quantity is %d, but a face has only PDWG_VALUE and PDWG_GRADIENT",
                         (int)quantity);
    if (count == 0)
        return PDWG_OK;
    PDWG_REQUIRE(x);
    PDWG_REQUIRE(faces);
    PDWG_REQUIRE(values);
    evaluator work = {.u = u};
    pdwg_status status = evaluate_faces(&work, quantity, count, x, faces, values);
    pdwg_arena_free(&work.arena);
    return status;
}
