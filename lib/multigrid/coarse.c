#include "multigrid/coarse.h"

#include "base/dense.h"
#include "base/vector.h"
#include "mesh/periodic.h"

const pdwg_index *pdwg_corner_vertices(const pdwg_mesh *mesh, pdwg_index cell, pdwg_index *sorted)
{
    return pdwg_sorted_vertices(mesh, PDWG_CELLS, cell, sorted)
               ? sorted
               : mesh->cell_vertex + mesh->cell_vertex_start[cell];
}

/* In the order in which the cells meet them, which keeps neighbours close if the mesh does. */
static void number_vertices(pdwg_coarse *coarse)
{
    enum {
        UNSEEN = -1,
        HELD = -2
    };
    const pdwg_mesh *mesh = coarse->system->space->mesh;
    const pdwg_boundary *boundary = &coarse->system->boundary;
    int *number = coarse->number;
    for (pdwg_index v = 0; v < mesh->vertex_count; v++)
        number[v] = UNSEEN;
    for (pdwg_index slot = 0; slot < boundary->count; slot++) {
        const pdwg_index *start = mesh->face_vertex_start + boundary->faces[slot];
        for (pdwg_index i = start[0]; pdwg_has_values(boundary, slot) && i < start[1]; i++)
            number[pdwg_vertex_root(mesh, mesh->face_vertex[i])] = HELD;
    }
    for (pdwg_index i = 0; i < mesh->cell_vertex_start[mesh->cell_count]; i++) {
        int *root = &number[pdwg_vertex_root(mesh, mesh->cell_vertex[i])];
        *root = *root == UNSEEN ? coarse->size++ : *root;
    }
    for (pdwg_index v = 0; v < mesh->vertex_count; v++) {
        int root = number[pdwg_vertex_root(mesh, v)];
        number[v] = root < 0 ? coarse->size : root;
    }
}

/* `seen` holds 1 + the last corner of each vertex number. */
static void list_corners(pdwg_coarse *coarse, int p, int *seen)
{
    const pdwg_subdomain *subdomain = &coarse->system->subdomains[p];
    const pdwg_mesh *mesh = coarse->system->space->mesh;
    int count = coarse->first_corner[p];
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_index cell = subdomain->cells[c];
        pdwg_index sorted[4];
        const pdwg_index *vertices = pdwg_corner_vertices(mesh, cell, sorted);
        int64_t corners = pdwg_cell_vertex_count(mesh, cell);
        for (int v = 0; v < corners; v++) {
            int number = coarse->number[vertices[v]];
            if (seen[number] <= coarse->first_corner[p]) {
                coarse->vertex[count] = number;
                seen[number] = ++count;
            }
            coarse->corners[mesh->cell_vertex_start[cell] + v] = seen[number] - 1;
        }
        coarse->first_entry[cell] = coarse->entry_count;
        coarse->entry_count += corners * corners;
    }
    coarse->first_corner[p + 1] = count;
}

static pdwg_status lay_out(pdwg_coarse *coarse)
{
    const pdwg_system *system = coarse->system;
    const pdwg_mesh *mesh = system->space->mesh;
    pdwg_index incidences = mesh->cell_vertex_start[mesh->cell_count];
    int *seen;
    PDWG_ARRAY(&coarse->arena, coarse->number, mesh->vertex_count);
    PDWG_ARRAY(&coarse->arena, seen, mesh->vertex_count + 1);
    PDWG_ARRAY(&coarse->arena, coarse->first_corner, system->subdomain_count + 1);
    PDWG_ARRAY(&coarse->arena, coarse->vertex, incidences);
    PDWG_ARRAY(&coarse->arena, coarse->corners, incidences);
    PDWG_ARRAY(&coarse->arena, coarse->first_entry, mesh->cell_count);
    PDWG_TRY_ARENA(&coarse->arena);
    number_vertices(coarse);
    coarse->entry_count = 1;
    for (int p = 0; p < system->subdomain_count; p++)
        list_corners(coarse, p, seen);
    PDWG_ARRAY(&coarse->arena, coarse->values, coarse->first_corner[system->subdomain_count]);
    PDWG_ARRAY(&coarse->arena, coarse->sums,
               system->comm->size > 1 ? 2 * (int64_t)coarse->size : 0);
    PDWG_TRY_ARENA(&coarse->arena);
    return PDWG_OK;
}

pdwg_status pdwg_coarse_create(pdwg_coarse *coarse, const pdwg_system *system)
{
    *coarse = (pdwg_coarse){.system = system};
    return pdwg_comm_agree(system->comm, lay_out(coarse));
}

static void drop_matrix(pdwg_coarse *coarse)
{
    pdwg_arena_free(&coarse->amg.arena);
    pdwg_free(coarse->entries);
    coarse->entries = NULL;
}

pdwg_status pdwg_coarse_begin(pdwg_coarse *coarse)
{
    drop_matrix(coarse);
    coarse->entries = pdwg_allocate(coarse->entry_count, sizeof *coarse->entries);
    return pdwg_comm_agree(coarse->system->comm, coarse->entries ? PDWG_OK : PDWG_ERROR_MEMORY);
}

/* The matrix that has a row for each vertex number, and a column for each cell around it. The value
 * is the vertex's place in the cell. */
static pdwg_status list_cells(pdwg_arena *arena, const pdwg_coarse *coarse, pdwg_sparse *by_cell,
                              pdwg_sparse *by_vertex)
{
    const pdwg_mesh *mesh = coarse->system->space->mesh;
    PDWG_TRY(pdwg_sparse_create(arena, mesh->cell_count, coarse->size + 1,
                                mesh->cell_vertex_start[mesh->cell_count], by_cell));
    for (pdwg_index cell = 0, e = 0; cell < mesh->cell_count; cell++) {
        pdwg_index sorted[4];
        const int *corners = pdwg_coarse_corners(coarse, cell);
        const pdwg_index *others =
            coarse->first_entry[cell] ? NULL : pdwg_corner_vertices(mesh, cell, sorted);
        for (int v = 0; v < pdwg_cell_vertex_count(mesh, cell); v++, e++) {
            by_cell->column[e] = others ? coarse->number[others[v]] : coarse->vertex[corners[v]];
            by_cell->value[e] = (float)v;
        }
        by_cell->start[cell + 1] = e;
    }
    return pdwg_sparse_transpose(arena, by_cell, by_vertex);
}

/* Builds -A1, which is positive, with the pattern of all cells and the values of this rank's. */
static pdwg_status add_cells(pdwg_arena *arena, const pdwg_coarse *coarse, pdwg_sparse *a)
{
    pdwg_sparse by_cell;
    pdwg_sparse by_vertex;
    int *seen;
    PDWG_ARRAY(arena, seen, coarse->size);
    PDWG_TRY(list_cells(arena, coarse, &by_cell, &by_vertex));
    int64_t most = 0;
    for (int cell = 0; cell < by_cell.rows; cell++) {
        int64_t corners = by_cell.start[cell + 1] - by_cell.start[cell];
        most += corners * corners;
    }
    PDWG_TRY(pdwg_sparse_create(arena, coarse->size, coarse->size, most, a));
    for (int i = 0; i < coarse->size; i++) {
        a->start[i + 1] = a->start[i];
        for (int e = by_vertex.start[i]; e < by_vertex.start[i + 1]; e++) {
            int cell = by_vertex.column[e];
            const int *columns = by_cell.column + by_cell.start[cell];
            ptrdiff_t corners = by_cell.start[cell + 1] - by_cell.start[cell];
            const float *row = pdwg_coarse_matrix(coarse, cell);
            for (ptrdiff_t j = 0, first = (ptrdiff_t)by_vertex.value[e] * corners; j < corners; j++)
                if (columns[j] < coarse->size)
                    a->value[pdwg_sparse_entry(a, i, columns[j], seen)] -=
                        coarse->first_entry[cell] ? row[first + j] : 0;
        }
    }
    return PDWG_OK;
}

/* Adds up floats over the ranks, by way of `count` doubles. */
static void add_ranks(const pdwg_comm *comm, int64_t count, float *values, double *sums)
{
    for (int64_t i = 0; i < count; i++)
        sums[i] = values[i];
    pdwg_comm_sum(comm, count, sums);
    for (int64_t i = 0; i < count; i++)
        values[i] = (float)sums[i];
}

static pdwg_status finish(pdwg_arena *arena, pdwg_coarse *coarse)
{
    const pdwg_comm *comm = coarse->system->comm;
    pdwg_sparse a = {0};
    pdwg_status status = add_cells(arena, coarse, &a);
    drop_matrix(coarse);
    PDWG_TRY(pdwg_comm_agree(comm, status));
    if (comm->size > 1 && a.start) {
        double *sums;
        PDWG_ARRAY(arena, sums, a.start[a.rows]);
        PDWG_TRY(pdwg_agree_arena(coarse->system, arena));
        add_ranks(comm, a.start[a.rows], a.value, sums);
    }
    return pdwg_comm_agree(comm, pdwg_amg_create(&coarse->amg, &a));
}

pdwg_status pdwg_coarse_finish(pdwg_coarse *coarse)
{
    pdwg_arena arena = {0};
    pdwg_status status = finish(&arena, coarse);
    pdwg_arena_free(&arena);
    return status;
}

void pdwg_coarse_solve(const pdwg_coarse *coarse)
{
    const pdwg_system *system = coarse->system;
    const pdwg_amg_level *level = coarse->amg.levels;
    int corners = coarse->first_corner[system->subdomain_count];
    memset(level->b, 0, ((size_t)coarse->size + 1) * sizeof *level->b);
    for (int i = 0; i < corners; i++)
        level->b[coarse->vertex[i]] -= coarse->values[i];
    if (system->comm->size > 1)
        add_ranks(system->comm, 2 * (int64_t)coarse->size, (float *)level->b, coarse->sums);
    pdwg_amg_cycle(&coarse->amg);
    for (int i = 0; i < corners; i++)
        coarse->values[i] = level->x[coarse->vertex[i]];
}

double pdwg_coarse_scale(const pdwg_system *system, const pdwg_subdomain *subdomain, int cell,
                         double length)
{
    const pdwg_mesh *mesh = system->space->mesh;
    const pdwg_cell_sizes *sizes = &subdomain->sizes[cell];
    double h = mesh->cell_diameter[subdomain->cells[cell]];
    /* The other terms stand in for `a` only where it all but vanishes. */
    double diffusion = fmax(sizes->typical_a, 0.01 * h * (sizes->b + h * sizes->c));
    double unit =
        system->unit[subdomain->offset + subdomain->dof_count + subdomain->first_row[cell]];
    return mesh->cell_measure[subdomain->cells[cell]] / (length * length) * unit /
           (sizes->row_scale * diffusion);
}

void pdwg_coarse_free(pdwg_coarse *coarse)
{
    drop_matrix(coarse);
    pdwg_arena_free(&coarse->arena);
}
