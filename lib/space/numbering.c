/* Numbers the dofs. A C0 node is numbered where a cell first meets its vertex, edge or face.
 * Periodic twins then pool their nodes, and share one block of face dofs. */
#include "space/space.h"

#include "base/disjoint_sets.h"
#include "base/vector.h"

#include <string.h>

/* Finds the edges of tetrahedra by their two vertices. */
typedef struct {
    struct edge_slot {
        pdwg_index low, high, first; /* high is 0 in an empty slot */
    } * slots;
    uint64_t mask;
} edge_table;

/* For each entity, 1 + the number of its first node, or 0 until it has one. */
typedef struct {
    pdwg_index *vertex, *face;
    edge_table edges;
    pdwg_index count;
} node_numbers;

static pdwg_index *find_edge(const edge_table *table, pdwg_index low, pdwg_index high)
{
    uint64_t hash = ((uint64_t)low << 32 | (uint64_t)high) * 0x9E3779B97F4A7C15U >> 32;
    for (;; hash++) {
        struct edge_slot *slot = &table->slots[hash & table->mask];
        if (slot->high == 0)
            *slot = (struct edge_slot){low, high, 0};
        if (slot->low == low && slot->high == high)
            return &slot->first;
    }
}

/* The number of the first node on the part of a cell that `support` spans. */
static pdwg_index first_node(const pdwg_space *space, node_numbers *numbers, pdwg_index cell,
                             const pdwg_index *vertices, unsigned support)
{
    static const int bits[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    int dimension = bits[support] - 1;
    pdwg_index inside = 0;
    pdwg_index *first = &inside;
    if (dimension == 0)
        first = &numbers->vertex[vertices[__builtin_ctz(support)]];
    else if (dimension == space->element.dimension - 1)
        first = &numbers->face[pdwg_cell_sides(space, cell)[__builtin_ctz(~support)]];
    else if (dimension == 1)
        first = find_edge(&numbers->edges, vertices[__builtin_ctz(support)],
                          vertices[31 - __builtin_clz(support)]);
    if (*first == 0) {
        *first = numbers->count + 1;
        numbers->count += pdwg_polynomial_count(dimension, space->element.degree - dimension - 1);
    }
    return *first - 1;
}

static pdwg_status number_nodes(pdwg_space *space, pdwg_arena *scratch)
{
    const pdwg_mesh *mesh = space->mesh;
    const pdwg_element *e = &space->element;
    node_numbers numbers = {0};
    while (e->dimension == 3 && numbers.edges.mask < 7 * (uint64_t)mesh->cell_count)
        numbers.edges.mask = 2 * numbers.edges.mask + 1;
    PDWG_ARRAY(scratch, numbers.vertex, mesh->vertex_count);
    PDWG_ARRAY(scratch, numbers.face, mesh->face_count);
    PDWG_ARRAY(scratch, numbers.edges.slots, (int64_t)numbers.edges.mask + 1);
    PDWG_TRY_ARENA(scratch);

    pdwg_lagrange_nodes(e->dimension, e->degree, space->nodes);
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++) {
        PDWG_TRY(pdwg_progress_at("numbering", cell, mesh->cell_count));
        pdwg_index vertices[4];
        pdwg_index first[16];
        pdwg_sorted_vertices(mesh, PDWG_CELLS, cell, vertices);
        pdwg_index *index = pdwg_cell_indices(space, cell);
        for (int j = 0; j < e->cell_size; j++) {
            const pdwg_node *node = &space->nodes[j];
            if (node->rank == 0)
                first[node->support] = first_node(space, &numbers, cell, vertices, node->support);
            index[j] = first[node->support] + node->rank;
        }
    }
    space->first_face_dof = numbers.count;
    return PDWG_OK;
}

/* The number of the node on `twin` that matches a node on one side of a cell. */
static pdwg_index twin_node(const pdwg_space *space, const pdwg_node *node, int side,
                            pdwg_index twin)
{
    pdwg_index cell = pdwg_first_cell(space->mesh, twin);
    int twin_side = pdwg_side_of(space, cell, twin);
    /* Take out the bit of the vertex that the side lacks, and put in that of the twin's. */
    unsigned below = (1U << side) - 1, twin_below = (1U << twin_side) - 1;
    unsigned on_face = (node->support & below) | (node->support >> 1 & ~below);
    unsigned support = (on_face & twin_below) | (on_face & ~twin_below) << 1;
    int j = 0;
    while (space->nodes[j].support != support || space->nodes[j].rank != node->rank)
        j++;
    return pdwg_cell_indices(space, cell)[j];
}

static pdwg_status pool_nodes(pdwg_space *space, pdwg_arena *scratch)
{
    const pdwg_mesh *mesh = space->mesh;
    int size = space->element.cell_size;
    pdwg_index *parent, *number, count = 0;
    PDWG_ARRAY(scratch, parent, space->first_face_dof);
    PDWG_ARRAY(scratch, number, space->first_face_dof);
    PDWG_TRY_ARENA(scratch);
    for (pdwg_index i = 0; i < space->first_face_dof; i++)
        parent[i] = i;
    for (pdwg_index face = 0; face < mesh->face_count; face++) {
        if (!pdwg_face_follows(mesh, face))
            continue;
        pdwg_index cell = pdwg_first_cell(mesh, face);
        int side = pdwg_side_of(space, cell, face);
        for (int j = 0; j < size; j++)
            if (!(space->nodes[j].support >> side & 1))
                pdwg_unite_sets(parent, pdwg_cell_indices(space, cell)[j],
                                twin_node(space, &space->nodes[j], side, mesh->twin[face]));
    }
    for (pdwg_index i = 0; i < space->first_face_dof; i++)
        number[i] = parent[i] == i ? count++ : number[parent[i]];
    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        for (int j = 0; j < size; j++)
            pdwg_cell_indices(space, cell)[j] = number[pdwg_cell_indices(space, cell)[j]];
    space->first_face_dof = count;
    return PDWG_OK;
}

static void number_modes(pdwg_space *space)
{
    int size = space->element.cell_size;
    for (pdwg_index cell = 0; cell < space->mesh->cell_count; cell++)
        for (int j = 0; j < size; j++)
            pdwg_cell_indices(space, cell)[j] = cell * size + j;
    space->first_face_dof = space->mesh->cell_count * size;
}

static void order_sides(pdwg_space *space, pdwg_index cell)
{
    const pdwg_mesh *mesh = space->mesh;
    const pdwg_index *faces = mesh->cell_face + mesh->cell_face_start[cell];
    pdwg_index *sides = space->side_face + mesh->cell_face_start[cell];
    int count = pdwg_cell_face_count(mesh, cell);
    space->max_sides = PDWG_MAX(space->max_sides, count);
    memcpy(sides, faces, (size_t)count * sizeof *sides);
    if (!pdwg_cell_is_simplex(mesh, cell))
        return;
    /* The lower the vertex that a face leaves out, the higher the sum of those it has. */
    int64_t sum[4] = {0};
    for (int i = 0; i < count; i++)
        for (int v = 0; v < mesh->dimension; v++)
            sum[i] += pdwg_vertex_rank(mesh, pdwg_face_vertices(mesh, faces[i])[v]);
    for (int i = 0; i < count; i++) {
        int place = 0;
        for (int j = 0; j < count; j++)
            place += sum[j] > sum[i];
        sides[place] = faces[i];
    }
}

static void number_sides(pdwg_space *space)
{
    const pdwg_mesh *mesh = space->mesh;
    const pdwg_element *e = &space->element;
    pdwg_index slots = mesh->twin ? 0 : mesh->face_count;
    for (pdwg_index face = 0; mesh->twin && face < mesh->face_count; face++)
        space->face_slot[face] =
            pdwg_face_follows(mesh, face) ? space->face_slot[mesh->twin[face]] : slots++;
    for (pdwg_index cell = 0; cell < space->mesh->cell_count; cell++) {
        pdwg_index *index = pdwg_cell_indices(space, cell) + e->cell_size;
        for (int s = 0; s < pdwg_cell_face_count(space->mesh, cell); s++) {
            pdwg_index first = pdwg_face_dofs(space, pdwg_cell_sides(space, cell)[s]);
            for (int p = 0; p < e->side_size; p++)
                *index++ = first + p;
        }
    }
    space->dof_count = space->first_face_dof + slots * e->side_size;
}

pdwg_status pdwg_number_dofs(pdwg_space *space)
{
    const pdwg_mesh *mesh = space->mesh;
    const pdwg_element *e = &space->element;
    int64_t sides = mesh->cell_face_start[mesh->cell_count];
    int64_t entries = (int64_t)mesh->cell_count * e->cell_size + sides * e->side_size;
    int64_t multipliers = (int64_t)mesh->cell_count * e->multiplier_size;
    if (entries + multipliers > INT32_MAX)
        return PDWG_FAIL(PDWG_ERROR_LIMIT,
                         "the cells' unknowns add up to %lld at degree %d, but indices end at %d; "
                         "use fewer cells or a lower degree",
                         (long long)(entries + multipliers), e->degree, INT32_MAX);
    space->multiplier_count = (pdwg_index)multipliers;
    PDWG_ARRAY(&space->arena, space->side_face, sides);
    PDWG_ARRAY(&space->arena, space->cell_index, entries);
    PDWG_ARRAY(&space->arena, space->nodes, e->cell_size);
    if (mesh->twin)
        PDWG_ARRAY(&space->arena, space->face_slot, mesh->face_count);
    PDWG_TRY_ARENA(&space->arena);

    for (pdwg_index cell = 0; cell < mesh->cell_count; cell++)
        order_sides(space, cell);
    if (e->continuous) {
        pdwg_arena scratch = {0};
        pdwg_status status = number_nodes(space, &scratch);
        if (status == PDWG_OK && mesh->twin)
            status = pool_nodes(space, &scratch);
        pdwg_arena_free(&scratch);
        PDWG_TRY(status);
    } else {
        number_modes(space);
    }
    number_sides(space);
    return PDWG_OK;
}

void pdwg_mark_face_values(const pdwg_space *space, pdwg_index face, unsigned char *marks)
{
    const pdwg_element *e = &space->element;
    memset(marks + pdwg_face_dofs(space, face), 1, (size_t)e->value_size);
    pdwg_index cell = pdwg_first_cell(space->mesh, face);
    unsigned opposite = e->continuous ? 1U << pdwg_side_of(space, cell, face) : 0;
    for (int j = 0; e->continuous && j < e->cell_size; j++)
        if (!(space->nodes[j].support & opposite))
            marks[pdwg_cell_indices(space, cell)[j]] = 1;
}

void pdwg_mark_fixed(const pdwg_space *space, unsigned char *fixed)
{
    memset(fixed, 0, (size_t)space->dof_count);
    for (pdwg_index face = 0; face < space->mesh->face_count; face++)
        if (pdwg_face_takes_condition(space->mesh, face))
            pdwg_mark_face_values(space, face, fixed);
}
