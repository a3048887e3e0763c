/* Quadrature points and affine maps of the cells and faces of a mesh. */
#include "space/space.h"

#include "base/vector.h"

static void order_pair(pdwg_index *low, pdwg_index *high)
{
    pdwg_index least = PDWG_MIN(*low, *high);
    *high = PDWG_MAX(*low, *high);
    *low = least;
}

static void sort_by_rank(const pdwg_mesh *mesh, int count, pdwg_index *vertices)
{
    for (int i = 1; i < count; i++) {
        pdwg_index vertex = vertices[i];
        int j = i;
        for (; j > 0 && mesh->vertex_rank[vertices[j - 1]] > mesh->vertex_rank[vertex]; j--)
            vertices[j] = vertices[j - 1];
        vertices[j] = vertex;
    }
}

int pdwg_sorted_vertices(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index,
                         pdwg_index *vertices)
{
    bool cells = entity == PDWG_CELLS;
    const pdwg_index *start = (cells ? mesh->cell_vertex_start : mesh->face_vertex_start) + index;
    const pdwg_index *list = (cells ? mesh->cell_vertex : mesh->face_vertex) + start[0];
    int count = start[1] - start[0];
    if (count != mesh->dimension + cells)
        return 0;
    for (int v = 0; v < 4; v++)
        vertices[v] = v < count ? list[v] : INT32_MAX;
    if (mesh->twin) {
        sort_by_rank(mesh, count, vertices);
        return count;
    }
    order_pair(&vertices[0], &vertices[1]);
    order_pair(&vertices[2], &vertices[3]);
    order_pair(&vertices[0], &vertices[2]);
    order_pair(&vertices[1], &vertices[3]);
    order_pair(&vertices[1], &vertices[2]);
    return count;
}

static double measure_of(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index)
{
    return (entity == PDWG_CELLS ? mesh->cell_measure : mesh->face_measure)[index];
}

bool pdwg_sorted_simplex(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index,
                         pdwg_tile *simplex)
{
    pdwg_index vertices[4];
    int count = pdwg_sorted_vertices(mesh, entity, index, vertices);
    for (int v = 0; v < count; v++) {
        const double *x = pdwg_vertex_at(mesh, vertices[v]);
        simplex->corner[v][0] = x[0];
        simplex->corner[v][1] = x[1];
        simplex->corner[v][2] = mesh->dimension == 3 ? x[2] : 0;
    }
    simplex->measure = measure_of(mesh, entity, index);
    return count > 0;
}

int pdwg_tile_count(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index)
{
    return (entity == PDWG_CELLS ? pdwg_cell_tile_count : pdwg_face_tile_count)(mesh, index);
}

int pdwg_sample(const pdwg_mesh *mesh, pdwg_entity entity, pdwg_index index, const pdwg_rule *rule,
                const pdwg_affine_map *map, int axes, double *points, double *weights)
{
    pdwg_tile tile;
    bool simplex = pdwg_sorted_simplex(mesh, entity, index, &tile);
    int tiles = simplex ? 1 : pdwg_tile_count(mesh, entity, index);
    double total = 0;
    for (int64_t t = 0; t < tiles; t++) {
        if (!simplex)
            (entity == PDWG_CELLS ? pdwg_cell_tile : pdwg_face_tile)(mesh, index, (int)t, &tile);
        pdwg_place_rule(rule, &tile, map, axes, points + t * rule->count * axes);
        for (int q = 0; weights && q < rule->count; q++)
            weights[t * rule->count + q] = rule->weight[q] * tile.measure;
        total += tile.measure;
    }
    for (int q = 0; weights && q < tiles * rule->count; q++)
        weights[q] *= 1 / total;
    return tiles * rule->count;
}

const pdwg_tables *pdwg_basis_tables_of(const pdwg_space *space, pdwg_entity entity,
                                        pdwg_index index, pdwg_affine_map *map)
{
    const pdwg_mesh *mesh = space->mesh;
    pdwg_tile simplex;
    if (!pdwg_sorted_simplex(mesh, entity, index, &simplex)) {
        *map = space->polytopes[entity][index]->map;
        return &space->polytopes[entity][index]->tables;
    }
    const double *normal =
        entity == PDWG_FACES ? mesh->face_normal + (int64_t)index * mesh->dimension : NULL;
    pdwg_map_of_simplex(map, mesh->dimension, &simplex, normal);
    return &space->simplex[entity];
}
