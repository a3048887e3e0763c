#include "space/batch.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"

pdwg_status pdwg_batch_create(pdwg_arena *arena, const pdwg_space *space, pdwg_entity entity,
                              int degree, pdwg_batch **batch)
{
    pdwg_batch *b;
    PDWG_ARRAY(arena, b, 1);
    PDWG_TRY_ARENA(arena);
    PDWG_TRY(pdwg_rule_create(arena, pdwg_entity_dimension(space, entity), degree, &b->rule));
    const pdwg_basis *basis = &space->simplex[entity].basis;
    int d = space->element.dimension;
    int64_t capacity = PDWG_MAX(PDWG_BATCH_POINTS, space->max_tiles[entity] * b->rule.count);
    b->space = space;
    b->entity = entity;
    b->capacity = (int)capacity;
    b->basis_size = basis->size;
    PDWG_ARRAY(arena, b->simplex_basis, (int64_t)b->rule.count * basis->size);
    PDWG_ARRAY(arena, b->x, capacity * (2 * d + 1 + (space->mesh->simplicial ? 0 : basis->size)));
    PDWG_ARRAY(arena, b->cell, capacity);
    PDWG_ARRAY(arena, b->region, 2 * capacity);
    PDWG_TRY_ARENA(arena);
    b->xi = b->x + capacity * d;
    b->weight = b->xi + capacity * d;
    b->basis = b->weight + capacity;
    b->boundary = entity == PDWG_FACES ? b->region + capacity : NULL;
    b->points = (pdwg_points){
        .dimension = d, .x = b->x, .cell = b->cell, .region = b->region, .boundary = b->boundary};
    pdwg_basis_evaluate(basis, b->rule.count, b->rule.point, b->simplex_basis);
    *batch = b;
    return PDWG_OK;
}

static const pdwg_basis_tables *own_tables(const pdwg_batch *b, pdwg_index index)
{
    return b->space->mesh->simplicial ? NULL : b->space->polytopes[b->entity][index];
}

static void add_item(pdwg_batch *b, pdwg_index index)
{
    const pdwg_mesh *mesh = b->space->mesh;
    const pdwg_basis_tables *polytope = own_tables(b, index);
    ptrdiff_t first = b->points.count;
    int count = pdwg_sample(mesh, b->entity, index, &b->rule, NULL, mesh->dimension,
                            b->x + first * mesh->dimension, polytope ? b->weight + first : NULL);
    pdwg_samples samples = {count, b->rule.weight, b->simplex_basis, b->basis_size};
    if (polytope) {
        pdwg_sample(mesh, b->entity, index, &b->rule, &polytope->map, b->rule.dimension, b->xi,
                    NULL);
        pdwg_basis_evaluate(&polytope->tables.basis, count, b->xi,
                            b->basis + first * b->basis_size);
        samples.weight = b->weight + first;
        samples.basis = b->basis + first * b->basis_size;
    }
    pdwg_index cell = b->entity == PDWG_CELLS ? index : pdwg_first_cell(mesh, index);
    int region = mesh->region[cell];
    for (ptrdiff_t q = first; q < first + count; q++) {
        b->cell[q] = cell;
        b->region[q] = region;
    }
    for (ptrdiff_t q = first; b->boundary && q < first + count; q++)
        b->boundary[q] = mesh->boundary[index];
    b->item[b->count] = index;
    b->first[b->count] = b->points.count;
    b->samples[b->count++] = samples;
    b->points.count += count;
}

void pdwg_batch_fill(pdwg_batch *batch, const pdwg_index *list, pdwg_index first, pdwg_index end)
{
    batch->count = batch->points.count = 0;
    for (pdwg_index i = first; i < end && batch->count < PDWG_BATCH_POINTS; i++) {
        pdwg_index index = list ? list[i] : i;
        int tiles = own_tables(batch, index)
                        ? pdwg_tile_count(batch->space->mesh, batch->entity, index)
                        : 1;
        if (batch->points.count + tiles * batch->rule.count > batch->capacity)
            break;
        add_item(batch, index);
    }
}

PDWG_VECTORISED static bool all_finite(ptrdiff_t count, const double *values)
{
    int64_t bad = 0;
    for (ptrdiff_t i = 0; i < count; i++)
        bad |= !isfinite(values[i]);
    return !bad;
}

pdwg_status pdwg_check_finite(const char *name, const pdwg_points *points, int components,
                              const double *values)
{
    if (all_finite((ptrdiff_t)points->count * components, values))
        return PDWG_OK;
    ptrdiff_t i = 0;
    while (isfinite(values[i]))
        i++;
    ptrdiff_t q = i / components;
    return PDWG_FAIL(PDWG_ERROR_DATA, "%s is %s at %s in cell %d", name,
                     isnan(values[i]) ? "NaN" : "infinite",
                     pdwg_point_text(points->dimension, points->x + q * points->dimension).text,
                     points->cell[q]);
}

pdwg_status pdwg_check_callback(const char *name, const pdwg_points *points, int code)
{
    if (code == 0)
        return PDWG_OK;
    return PDWG_FAIL(PDWG_ERROR_CALLBACK,
                     "the callback for %s returned %d for %d points, from %s in cell %d on", name,
                     code, points->count, pdwg_point_text(points->dimension, points->x).text,
                     points->cell[0]);
}

pdwg_status pdwg_source_call(const pdwg_source *source, const pdwg_points *points, int components,
                             double *values)
{
    pdwg_zero((ptrdiff_t)points->count * components, values);
    PDWG_TRY(
        pdwg_check_callback(source->name, points, source->field(source->context, points, values)));
    return pdwg_check_finite(source->name, points, components, values);
}
