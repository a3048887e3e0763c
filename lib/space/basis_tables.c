/* Builds the tables of the unit simplex, and those of each cell and face that is no simplex. */
#include "space/space.h"

#include "base/dense.h"
#include "base/vector.h"

typedef struct {
    pdwg_space *space;
    pdwg_rule rule[2];   /* by pdwg_entity; exact for products of two polynomials */
    double *simplex_chi; /* the unit face's basis at its rule */
    double *xi, *weight, *psi, *chi, *scratch;
} builder;

static pdwg_status count_tiles(pdwg_space *space)
{
    const pdwg_mesh *mesh = space->mesh;
    for (pdwg_entity entity = PDWG_CELLS; entity <= PDWG_FACES; entity++) {
        int most = 1;
        for (pdwg_index i = 0; !mesh->simplicial && i < pdwg_entity_count(mesh, entity); i++)
            most = PDWG_MAX(most, pdwg_tile_count(mesh, entity, i));
        space->max_tiles[entity] = most;
        /* No rule has more points than a product of Gauss rules, or than 100. */
        double degree = PDWG_MAX(pdwg_fine_quadrature(space), 2 * space->element.degree);
        if (most * fmax(100, pow(degree / 2 + 1, mesh->dimension)) > 1e8)
            return PDWG_FAIL(PDWG_ERROR_LIMIT,
                             "a cell of %d simplices needs over 1e8 quadrature points; split it, "
                             "or lower the quadrature degree",
                             most);
    }
    return PDWG_OK;
}

static pdwg_status start(builder *b, pdwg_arena *arena)
{
    const pdwg_space *space = b->space;
    const pdwg_element *e = &space->element;
    int points[2];
    for (pdwg_entity entity = PDWG_CELLS; entity <= PDWG_FACES; entity++) {
        PDWG_TRY(pdwg_rule_create(arena, pdwg_entity_dimension(space, entity), 2 * e->degree,
                                  &b->rule[entity]));
        points[entity] = space->max_tiles[entity] * b->rule[entity].count;
    }
    int most = PDWG_MAX(points[PDWG_CELLS], points[PDWG_FACES]);
    PDWG_ARRAY(arena, b->xi, 3 * (int64_t)most);
    PDWG_ARRAY(arena, b->weight, most);
    PDWG_ARRAY(arena, b->psi, (int64_t)points[PDWG_FACES] * e->cell_size);
    PDWG_ARRAY(arena, b->chi, (int64_t)points[PDWG_FACES] * e->cell_size);
    PDWG_ARRAY(arena, b->simplex_chi, (int64_t)b->rule[PDWG_FACES].count * e->cell_size);
    PDWG_ARRAY(arena, b->scratch, pdwg_basis_scratch(e->dimension, e->degree, most));
    PDWG_TRY_ARENA(arena);
    return PDWG_OK;
}

static int64_t storage(const pdwg_space *space, pdwg_entity entity, int sides)
{
    const pdwg_element *e = &space->element;
    return pdwg_basis_storage(pdwg_entity_dimension(space, entity), e->degree) +
           (entity == PDWG_CELLS ? pdwg_tables_storage(e, sides) : 0);
}

static void build_simplex_side(const builder *b, const pdwg_tables *tables, int side)
{
    const pdwg_element *e = &b->space->element;
    const pdwg_rule *rule = &b->rule[PDWG_FACES];
    pdwg_tile face = {0};
    for (int v = 1; v <= e->dimension; v++)
        if (v != side)
            face.corner[v - (v > side)][v - 1] = 1;
    pdwg_place_rule(rule, &face, NULL, e->dimension, b->xi);
    pdwg_basis_evaluate(&tables->basis, rule->count, b->xi, b->psi);
    pdwg_tables_build_side(e, tables, side, rule->count, rule->weight, b->psi, b->simplex_chi,
                           b->scratch);
}

static pdwg_status build_simplex(builder *b)
{
    pdwg_space *space = b->space;
    const pdwg_element *e = &space->element;
    int sides = e->dimension + 1;
    ptrdiff_t n = e->cell_size;
    double *pool;
    PDWG_ARRAY(&space->arena, pool,
               n * n + storage(space, PDWG_CELLS, sides) + storage(space, PDWG_FACES, 0));
    PDWG_TRY_ARENA(&space->arena);
    for (pdwg_entity entity = PDWG_CELLS; entity <= PDWG_FACES; entity++) {
        const pdwg_rule *rule = &b->rule[entity];
        pdwg_basis_build(&space->simplex[entity].basis, rule->dimension, e->degree, rule->count,
                         rule->point, rule->weight, &pool, b->scratch);
    }
    pdwg_basis_evaluate(&space->simplex[PDWG_FACES].basis, b->rule[PDWG_FACES].count,
                        b->rule[PDWG_FACES].point, b->simplex_chi);

    pdwg_tables *tables = &space->simplex[PDWG_CELLS];
    double *value = pdwg_take(&pool, n * n);
    for (ptrdiff_t j = 0; j < n; j++)
        value[j * n + j] = 1;
    if (e->continuous)
        PDWG_TRY(pdwg_lagrange_modes(&tables->basis, space->nodes, value));
    tables->value = value;
    pdwg_tables_build(e, tables, sides, &pool);
    for (int side = 0; side < sides; side++)
        build_simplex_side(b, tables, side);
    return PDWG_OK;
}

/* The axes of space for a cell, and two tangents for a face. */
static void choose_axes(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index,
                        pdwg_affine_map *map)
{
    if (entity == PDWG_CELLS) {
        for (int i = 0; i < mesh->dimension; i++)
            map->matrix[i][i] = 1;
        return;
    }
    const double *normal = mesh->face_normal + 3 * (int64_t)index;
    double across[3] = {0};
    across[fabs(normal[0]) < 0.8 ? 0 : 1] = 1;
    pdwg_cross(normal, across, map->matrix[0]);
    pdwg_cross(normal, map->matrix[0], map->matrix[1]);
}

static void build_basis(const builder *b, pdwg_entity entity, pdwg_index index,
                        pdwg_basis_tables *polytope, double **pool)
{
    const pdwg_mesh *mesh = b->space->mesh;
    const pdwg_rule *rule = &b->rule[entity];
    pdwg_affine_map *map = &polytope->map;
    int points = pdwg_sample(mesh, entity, index, rule, NULL, 3, b->xi, b->weight);
    pdwg_add_product(1, 3, points, 1, pdwg_plain(b->weight, points), b->xi, 3, map->origin, 3);
    choose_axes(mesh, entity, index, map);
    pdwg_sample(mesh, entity, index, rule, map, rule->dimension, b->xi, NULL);
    pdwg_map_whiten(map, rule->dimension, points, b->xi, b->weight);
    pdwg_sample(mesh, entity, index, rule, map, rule->dimension, b->xi, NULL);
    pdwg_basis_build(&polytope->tables.basis, rule->dimension, b->space->element.degree, points,
                     b->xi, b->weight, pool, b->scratch);
}

static void build_side(const builder *b, const pdwg_basis_tables *polytope, int side,
                       pdwg_index face)
{
    const pdwg_space *space = b->space;
    const pdwg_rule *rule = &b->rule[PDWG_FACES];
    int points = pdwg_sample(space->mesh, PDWG_FACES, face, rule, &polytope->map,
                             space->element.dimension, b->xi, b->weight);
    pdwg_basis_evaluate(&polytope->tables.basis, points, b->xi, b->psi);
    const pdwg_basis_tables *polygon = space->polytopes[PDWG_FACES][face];
    if (polygon) {
        pdwg_sample(space->mesh, PDWG_FACES, face, rule, &polygon->map, 2, b->xi, NULL);
        pdwg_basis_evaluate(&polygon->tables.basis, points, b->xi, b->chi);
    }
    pdwg_tables_build_side(&space->element, &polytope->tables, side, points, b->weight, b->psi,
                           polygon ? b->chi : b->simplex_chi, b->scratch);
}

static int side_count(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index)
{
    return entity == PDWG_CELLS ? pdwg_cell_face_count(mesh, index) : 0;
}

/* A face takes the basis of the twin that leads, which has been built, and moves it along. */
static void copy_from_twin(const pdwg_space *space, pdwg_index face, pdwg_basis_tables *polygon)
{
    double shift[3];
    pdwg_face_period(space->mesh, face, shift);
    *polygon = *space->polytopes[PDWG_FACES][space->mesh->twin[face]];
    for (int k = 0; k < 3; k++)
        polygon->map.origin[k] -= shift[k];
}

static void build_polytope(const builder *b, pdwg_entity entity, pdwg_index index,
                           pdwg_basis_tables *polytope, double **pool)
{
    const pdwg_space *space = b->space;
    build_basis(b, entity, index, polytope, pool);
    if (entity == PDWG_FACES)
        return;
    int sides = side_count(space->mesh, entity, index);
    polytope->tables.value = space->simplex[PDWG_CELLS].value; /* the identity */
    pdwg_tables_build(&space->element, &polytope->tables, sides, pool);
    for (int side = 0; side < sides; side++)
        build_side(b, polytope, side, pdwg_cell_sides(space, index)[side]);
}

static pdwg_status build_polytopes(const builder *b, pdwg_entity entity)
{
    pdwg_space *space = b->space;
    pdwg_index count = pdwg_entity_count(space->mesh, entity);
    pdwg_index vertices[4];
    int64_t polytopes = 0;
    int64_t numbers = 0;
    for (pdwg_index i = 0; i < count; i++)
        if (!pdwg_sorted_vertices(space->mesh, entity, i, vertices)) {
            polytopes++;
            numbers += storage(space, entity, side_count(space->mesh, entity, i));
        }
    pdwg_basis_tables *polytope;
    double *pool;
    space->polytopes[entity] =
        pdwg_arena_allocate(&space->arena, count, sizeof(pdwg_basis_tables *));
    PDWG_ARRAY(&space->arena, polytope, polytopes);
    PDWG_ARRAY(&space->arena, pool, numbers);
    PDWG_TRY_ARENA(&space->arena);
    for (pdwg_index i = 0; i < count; i++) {
        if (i % 256 == 0)
            PDWG_TRY(pdwg_progress("building bases", (double)i / count));
        if (pdwg_sorted_vertices(space->mesh, entity, i, vertices))
            continue;
        if (entity == PDWG_FACES && pdwg_face_follows(space->mesh, i))
            copy_from_twin(space, i, polytope);
        else
            build_polytope(b, entity, i, polytope, &pool);
        space->polytopes[entity][i] = polytope++;
    }
    return PDWG_OK;
}

static pdwg_status build_all(pdwg_space *space, pdwg_arena *scratch)
{
    builder b = {.space = space};
    PDWG_TRY(count_tiles(space));
    PDWG_TRY(start(&b, scratch));
    PDWG_TRY(build_simplex(&b));
    if (space->mesh->simplicial)
        return PDWG_OK;
    PDWG_TRY(build_polytopes(&b, PDWG_FACES));
    return build_polytopes(&b, PDWG_CELLS);
}

pdwg_status pdwg_build_basis_tables(pdwg_space *space)
{
    pdwg_arena scratch = {0};
    pdwg_status status = build_all(space, &scratch);
    pdwg_arena_free(&scratch);
    return status;
}
