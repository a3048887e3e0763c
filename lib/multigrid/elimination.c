#include "multigrid/elimination.h"

#include "base/dense.h"
#include "base/vector.h"
#include "element/split.h"

static int closed_count(const pdwg_closed_cell *closed)
{
    return __builtin_popcountll(closed->closed);
}

static void find_closed_cell(const pdwg_system *system, const pdwg_subdomain *subdomain,
                             pdwg_closed_cell *closed)
{
    const pdwg_element *e = subdomain->element;
    pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, closed->cell, system->version);
    for (int j = e->cell_size; j < cell.size; j++)
        if (pdwg_side_is_closed(closed, (j - e->cell_size) / e->side_size))
            closed->places[closed->count++] = cell.index[j];
    for (int i = e->multiplier_size; i < cell.rows; i++)
        closed->places[closed->count++] = cell.multipliers + i;
}

static int extra_rows(const pdwg_subdomain *subdomain, int c)
{
    return subdomain->first_row[c + 1] - subdomain->first_row[c] -
           subdomain->element->multiplier_size;
}

/* `entry` is scratch with a number for each cell. */
static void list_closed(pdwg_elimination *elimination, int p, int *entry)
{
    const pdwg_system *system = elimination->system;
    const pdwg_subdomain *subdomain = &system->subdomains[p];
    int count = elimination->first_closed[p];
    for (int c = 0; c < subdomain->cell_count; c++)
        if (extra_rows(subdomain, c) > 0)
            elimination->closed[entry[c] = count++].cell = c;
    elimination->first_closed[p + 1] = count;
    for (int f = 0; f < subdomain->row_face_count; f++) {
        const pdwg_row_face *face = &subdomain->row_faces[f];
        int side = pdwg_side_of(system->space, subdomain->cells[face->cell],
                                system->boundary.faces[face->slot]);
        elimination->closed[entry[face->cell]].closed |= (uint64_t)1 << side;
    }
}

static pdwg_status place_closed(pdwg_elimination *elimination, int p)
{
    const pdwg_subdomain *subdomain = &elimination->system->subdomains[p];
    const pdwg_element *e = subdomain->element;
    pdwg_closed_cell *first = elimination->closed + elimination->first_closed[p];
    pdwg_closed_cell *end = elimination->closed + elimination->first_closed[p + 1];
    if (first == end)
        return PDWG_OK;
    int64_t b = pdwg_block_size(e);
    int64_t unknowns = 0;
    int64_t entries = 0;
    for (const pdwg_closed_cell *closed = first; closed < end; closed++) {
        int64_t count = closed_count(closed) * e->side_size + extra_rows(subdomain, closed->cell);
        unknowns += count;
        entries += count * count;
        elimination->scratch_size =
            PDWG_MAX(elimination->scratch_size, 6 * (b + count) * (b + count));
    }
    int *places;
    double *inverses;
    float *reduced;
    PDWG_ARRAY(&elimination->arena, places, unknowns);
    PDWG_ARRAY(&elimination->arena, inverses, entries);
    PDWG_ARRAY(&elimination->arena, reduced, (end - first) * b * b);
    PDWG_TRY_ARENA(&elimination->arena);
    for (pdwg_closed_cell *closed = first; closed < end; closed++) {
        closed->places = places;
        find_closed_cell(elimination->system, subdomain, closed);
        places += closed->count;
        closed->inverse = pdwg_take(&inverses, (ptrdiff_t)closed->count * closed->count);
        closed->reduced = reduced + (closed - first) * b * b;
    }
    return PDWG_OK;
}

static pdwg_status allocate(pdwg_elimination *elimination)
{
    const pdwg_system *system = elimination->system;
    pdwg_arena *arena = &elimination->arena;
    int64_t most = 1; /* the pinned cell */
    for (int p = 0; p < system->subdomain_count; p++)
        most += system->subdomains[p].row_face_count;
    int *entry;
    PDWG_ARRAY(arena, entry, system->longest);
    PDWG_ARRAY(arena, elimination->compliance, system->size);
    PDWG_ARRAY(arena, elimination->first_closed, system->subdomain_count + 1);
    PDWG_ARRAY(arena, elimination->closed, most);
    PDWG_ARRAY(arena, elimination->workspaces, pdwg_workers(system));
    PDWG_TRY_ARENA(arena);
    for (int p = 0; p < system->subdomain_count; p++) {
        list_closed(elimination, p, entry);
        PDWG_TRY(place_closed(elimination, p));
    }
    for (int worker = 0; worker < pdwg_workers(system); worker++)
        PDWG_TRY(pdwg_workspace_create(arena, system->space, &elimination->workspaces[worker]));
    PDWG_ARRAY(arena, elimination->scratch, pdwg_workers(system) * elimination->scratch_size);
    PDWG_TRY_ARENA(arena);
    return PDWG_OK;
}

static pdwg_status add_weights(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pdwg_elimination *elimination = context;
    const pdwg_element *e = subdomain->element;
    double *diagonal = elimination->compliance + subdomain->offset;
    int p = (int)(subdomain - elimination->system->subdomains);
    for (int c = 0, next = elimination->first_closed[p]; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, elimination->system->version);
        const pdwg_closed_cell *closed = pdwg_next_closed(elimination, p, c, &next);
        for (int s = 0, j = 0; s < cell.sides; s++)
            for (int i = 0; i < e->side_size; i++, j++)
                if (!pdwg_side_is_closed(closed, s))
                    diagonal[cell.index[e->cell_size + j]] += cell.weights[j] * cell.weights[j];
    }
    return PDWG_OK;
}

static pdwg_status invert_weights(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pdwg_elimination *elimination = context;
    double *diagonal = elimination->compliance + subdomain->offset;
    for (int i = 0; i < subdomain->dof_count; i++)
        diagonal[i] = i < subdomain->free_count && diagonal[i] > 0 ? 1 / diagonal[i] : 0;
    return PDWG_OK;
}

pdwg_status pdwg_elimination_create(pdwg_elimination *elimination, const pdwg_system *system)
{
    const pdwg_mesh *mesh = system->space->mesh;
    *elimination = (pdwg_elimination){.system = system};
    elimination->length = pow(mesh->measure / mesh->cell_count, 1.0 / mesh->dimension);
    elimination->stiffness = pow(elimination->length, mesh->dimension - 4);
    PDWG_TRY(pdwg_comm_agree(system->comm, allocate(elimination)));
    PDWG_TRY(pdwg_sweep(system, NULL, add_weights, elimination));
    pdwg_collect_interfaces(system, elimination->compliance, system->schur);
    pdwg_spread_interfaces(system, system->schur, elimination->compliance);
    return pdwg_sweep(system, NULL, invert_weights, elimination);
}

/* The cell as if it had only its closed sides, and its equation had no terms in u0 itself. */
static pdwg_subdomain_cell keep_closed(const pdwg_element *e, const pdwg_subdomain_cell *cell,
                                       const pdwg_closed_cell *closed, bool pinned, double **pool)
{
    ptrdiff_t n = e->cell_size;
    ptrdiff_t side = e->side_size;
    pdwg_subdomain_cell kept = *cell;
    kept.sides = closed_count(closed);
    kept.size = pdwg_local_size(e, kept.sides);
    kept.trace = pdwg_take(pool, kept.sides * side * n);
    kept.weights = pdwg_take(pool, kept.sides * side);
    kept.moments = pdwg_take(pool, (ptrdiff_t)kept.size * kept.rows);
    pdwg_copy(n * kept.rows, cell->moments, kept.moments);
    for (ptrdiff_t j = 0; j < n; j++)
        pdwg_zero(e->multiplier_size, kept.moments + j * kept.rows);
    if (pinned) /* see multigrid/constant.h */
        kept.moments[kept.rows - 1] = 0;
    for (int s = 0, t = 0; s < cell->sides; s++) {
        if (!pdwg_side_is_closed(closed, s))
            continue;
        pdwg_copy(side * n, cell->trace + s * side * n, kept.trace + t * side * n);
        pdwg_copy(side, cell->weights + s * side, kept.weights + t * side);
        pdwg_copy(side * kept.rows, cell->moments + (n + s * side) * kept.rows,
                  kept.moments + (n + t++ * side) * kept.rows);
    }
    return kept;
}

/* Writes [S B^T; B -D] for a cell, with u0 and the equation's multipliers first. */
static void build_matrix(const pdwg_element *e, const pdwg_subdomain_cell *cell, double *matrix,
                         double *scratch)
{
    int n = e->cell_size;
    int m = e->multiplier_size;
    ptrdiff_t size = cell->size;
    ptrdiff_t order = size + cell->rows;
    double *stabiliser = pdwg_take(&scratch, size * size);
    double *rows = scratch;
    pdwg_jump_rows(e, cell->sides, cell->trace, cell->weights, rows, cell->size);
    pdwg_zero(size * size, stabiliser);
    pdwg_add_product(cell->size, cell->size, cell->size - n, 1, pdwg_transposed(rows, size), rows,
                     size, stabiliser, size);
    pdwg_moment_rows(e, cell->sides, cell->trace, cell->moments, cell->rows, 1, rows, cell->size);
    pdwg_zero(order * order, matrix);
    for (ptrdiff_t j = 0; j < size; j++) {
        ptrdiff_t column = j < n ? j : j + m;
        for (ptrdiff_t i = 0; i < size; i++)
            matrix[(i < n ? i : i + m) * order + column] = stabiliser[i * size + j];
        for (ptrdiff_t i = 0; i < cell->rows; i++) {
            ptrdiff_t row = i < m ? n + i : size + i;
            matrix[row * order + column] = matrix[column * order + row] = rows[i * size + j];
        }
    }
    for (ptrdiff_t i = m; i < cell->rows; i++)
        matrix[(size + i) * (order + 1)] = -cell->compliance[i];
}

static pdwg_status eliminate_cell(const pdwg_elimination *elimination,
                                  const pdwg_subdomain *subdomain, const pdwg_closed_cell *closed,
                                  int worker)
{
    const pdwg_system *system = elimination->system;
    const pdwg_element *e = subdomain->element;
    pdwg_workspace *workspace = &elimination->workspaces[worker];
    double *pool = elimination->scratch + worker * elimination->scratch_size;
    int b = pdwg_block_size(e);
    int count = closed->count;
    ptrdiff_t order = b + count;
    pdwg_subdomain_cell whole = pdwg_cell_of(subdomain, closed->cell, system->version);
    pdwg_need_trace(e, &whole, workspace->trace);
    pdwg_subdomain_cell cell =
        keep_closed(e, &whole, closed, closed->cell == subdomain->pinned_cell, &pool);
    double *matrix = pdwg_take(&pool, order * order);
    build_matrix(e, &cell, matrix, pool);

    const double *lower = matrix + b * order;
    for (ptrdiff_t i = 0; i < count; i++)
        pdwg_copy(count, lower + i * order + b, closed->inverse + i * count);
    if (!pdwg_invert(count, closed->inverse, (int *)pool))
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "the boundary rows of cell %d are dependent",
                         subdomain->cells[closed->cell]);
    pdwg_zero((ptrdiff_t)count * b, pool);
    pdwg_add_product(count, b, count, 1, pdwg_plain(closed->inverse, count), lower, order, pool, b);
    pdwg_add_product(b, b, count, -1, pdwg_transposed(lower, order), pool, b, matrix, order);

    double unit = system->unit[subdomain->offset + cell.multipliers];
    for (ptrdiff_t i = 0; i < b; i++)
        for (ptrdiff_t j = 0; j < b; j++)
            closed->reduced[i * b + j] =
                (float)(matrix[i * order + j] / (i < e->cell_size ? 1 : unit) /
                        (j < e->cell_size ? 1 : unit) / elimination->stiffness);
    return PDWG_OK;
}

static pdwg_status eliminate_cells(void *context, pdwg_subdomain *subdomain, int worker)
{
    const pdwg_elimination *elimination = context;
    const int *first = elimination->first_closed + (subdomain - elimination->system->subdomains);
    for (int i = first[0]; i < first[1]; i++)
        PDWG_TRY(eliminate_cell(elimination, subdomain, &elimination->closed[i], worker));
    return PDWG_OK;
}

pdwg_status pdwg_elimination_set_up(pdwg_elimination *elimination)
{
    return pdwg_sweep(elimination->system, "condensing", eliminate_cells, elimination);
}

PDWG_VECTORISED void pdwg_solve_eliminated(const pdwg_elimination *elimination, int subdomain,
                                           const double *r, double *x)
{
    const pdwg_system *system = elimination->system;
    const pdwg_subdomain *part = &system->subdomains[subdomain];
    const double *compliance = elimination->compliance + part->offset;
    for (int i = 0; i < part->inner_count; i++)
        x[i] += compliance[i] * r[i];
    for (int i = part->inner_count; i < part->free_count; i++)
        x[i] += compliance[i] * system->schur[part->schur[i - part->inner_count]];
    for (int c = elimination->first_closed[subdomain]; c < elimination->first_closed[subdomain + 1];
         c++) {
        const pdwg_closed_cell *closed = &elimination->closed[c];
        const double *inverse = closed->inverse;
        for (int i = 0; i < closed->count; i++) {
            double sum = 0;
            for (int j = 0; j < closed->count; j++)
                sum += *inverse++ * r[closed->places[j]];
            x[closed->places[i]] += sum;
        }
    }
}
