/* Builds the blocks and the coarse matrices of the discontinuous element's cycle. */
#include "multigrid/discontinuous.h"

#include "base/dense.h"
#include "base/vector.h"

/* A cell takes the linear function that fits its vertices' values best. */
static void fit_vertices(const pdwg_discontinuous *c, pdwg_index cell)
{
    const pdwg_space *space = c->cycle.system->space;
    const pdwg_mesh *mesh = space->mesh;
    int modes = mesh->dimension + 1;
    pdwg_index sorted[4];
    const pdwg_index *vertices = pdwg_corner_vertices(mesh, cell, sorted);
    pdwg_affine_map map;
    pdwg_basis linear = pdwg_basis_tables_of(space, PDWG_CELLS, cell, &map)->basis;
    float *fits = pdwg_fits_of(c, cell);
    double gram[16] = {0};
    for (int v = 0; v < pdwg_cell_vertex_count(mesh, cell); v++) {
        double xi[3];
        double psi[PDWG_MAX_MODES];
        pdwg_map_point(&map, mesh->dimension, pdwg_vertex_at(mesh, vertices[v]), xi);
        pdwg_basis_evaluate(&linear, 1, xi, psi);
        for (int i = 0; i < modes; i++) {
            fits[v * modes + i] = (float)psi[i];
            for (int j = 0; j < modes; j++)
                gram[i * modes + j] += psi[i] * psi[j];
        }
    }
    (void)pdwg_invert(modes, gram, (int[4]){0}); /* the vertices do not lie in a plane */
    for (int v = 0; v < pdwg_cell_vertex_count(mesh, cell); v++, fits += modes) {
        double psi[4];
        for (int i = 0; i < modes; i++)
            psi[i] = fits[i];
        for (ptrdiff_t i = 0; i < modes; i++)
            fits[i] = (float)pdwg_dot(modes, gram + i * modes, psi);
    }
}

static pdwg_status fit_cells(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    for (int i = 0; i < subdomain->cell_count; i++)
        fit_vertices(context, subdomain->cells[i]);
    return PDWG_OK;
}

static pdwg_status allocate(pdwg_discontinuous *c)
{
    const pdwg_system *system = c->cycle.system;
    const pdwg_mesh *mesh = system->space->mesh;
    pdwg_arena *arena = &c->cycle.arena;
    if (system->size > INT32_MAX)
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "a rank has over %d unknowns", INT32_MAX);
    PDWG_ARRAY(arena, c->ranges, system->subdomain_count + 1);
    PDWG_TRY_ARENA(arena);
    int interface = 0;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *part = &system->subdomains[p];
        c->ranges[p + 1].first_cell = c->ranges[p].first_cell + part->cell_count;
        c->ranges[p + 1].first_row =
            c->ranges[p].first_row + 2 * (int64_t)part->cell_count * c->order +
            (int64_t)part->first_side[part->cell_count] * part->element->side_size;
        interface += pdwg_interface_count(part);
    }
    const pdwg_block_range *all = &c->ranges[system->subdomain_count];
    c->cycle.size = all->first_cell * c->width * PDWG_LANES;
    c->rows = pdwg_lanes_allocate(arena, all->first_row * c->width);
    PDWG_ARRAY(arena, c->fits,
               (int64_t)mesh->cell_vertex_start[mesh->cell_count] * (mesh->dimension + 1));
    PDWG_ARRAY(arena, c->scales, all->first_cell);
    PDWG_ARRAY(arena, c->faces, 2 * system->size);
    PDWG_ARRAY(arena, c->copies.place, 2 * (int64_t)interface);
    PDWG_TRY_ARENA(arena);
    c->before = c->faces + system->size;
    c->copies.item = c->copies.place + interface;
    for (const pdwg_subdomain *part = system->subdomains;
         part < system->subdomains + system->subdomain_count; part++)
        for (int i = 0; i < pdwg_interface_count(part); i++)
            pdwg_add_copy(&c->copies, (int)part->offset + part->inner_count + i, part->schur[i]);
    return PDWG_OK;
}

pdwg_status pdwg_discontinuous_lay_out(pdwg_cycle *cycle)
{
    pdwg_discontinuous *c = (pdwg_discontinuous *)cycle;
    const pdwg_system *system = cycle->system;
    c->order = pdwg_block_size(&system->space->element);
    c->width = pdwg_batches(c->order);
    c->sweeps = 1;
    PDWG_TRY(pdwg_comm_agree(system->comm, allocate(c)));
    PDWG_TRY(pdwg_copies_number(&cycle->arena, system, 1, &c->copies));
    return pdwg_sweep(system, "ordering", fit_cells, c);
}

typedef struct {
    const pdwg_discontinuous *c;
    double *scratch;
    int64_t scratch_size; /* of one worker */
} builder;

/* One cell's matrices in double precision, scaled as the cycle's. */
typedef struct {
    pdwg_subdomain_cell stored;
    const pdwg_closed_cell *closed;
    double unit;
    double *g, *k;
    double diffusion[4][4]; /* -(a grad u0, grad lambda) on the linear modes, by the sides */
} cell_draft;

/* With w the weight of a jump, T the trace of u0 and M its moments, a row of G is (w^2 T, M) over
 * the root of S_ii, and K gets T^T (w^2 T, M). The first pass leaves out that root. */
PDWG_INLINE void build_own(const pdwg_discontinuous *c, cell_draft *cell)
{
    const pdwg_element *e = &c->cycle.system->space->element;
    const pdwg_subdomain_cell *stored = &cell->stored;
    double scale = 1 / c->cycle.elimination->stiffness;
    ptrdiff_t n = e->cell_size;
    ptrdiff_t b = c->order;
    pdwg_zero((stored->size - n + b) * b, cell->k);
    for (ptrdiff_t j = 0; j < stored->size - n; j++) {
        if (pdwg_side_is_closed(cell->closed, (int)(j / e->side_size)))
            continue;
        double *row = cell->g + j * b;
        double stiffness = scale * stored->weights[j] * stored->weights[j];
        pdwg_combine(1, (int)n, stored->trace + j * n, &stiffness, row);
        pdwg_combine(1, (int)(b - n), stored->moments + (n + j) * stored->rows,
                     &(double){scale / cell->unit}, row + n);
        for (int i = 0; j % e->side_size >= e->value_size && i <= e->dimension; i++)
            for (int l = 0; l <= e->dimension; l++)
                cell->diffusion[i][l] += row[n + i] * stored->trace[j * n + l];
    }
    pdwg_add_product((int)n, (int)b, (int)(stored->size - n), 1, pdwg_transposed(stored->trace, n),
                     cell->g, b, cell->k, b);
    for (ptrdiff_t i = n; i < b; i++) {
        cell->k[i * b + i] = -stored->compliance[i - n] * scale / (cell->unit * cell->unit);
        for (ptrdiff_t j = 0; j < n; j++)
            cell->k[i * b + j] = cell->k[j * b + i] +=
                stored->moments[j * stored->rows + i - n] * scale / cell->unit;
    }
    for (ptrdiff_t i = 0; cell->closed && i < b * b; i++)
        cell->k[i] += cell->closed->reduced[i];
}

PDWG_INLINE void round_rows(const pdwg_discontinuous *c, int count, const double *from,
                            pdwg_lanes *rows)
{
    for (ptrdiff_t i = 0; i < count; i++)
        for (ptrdiff_t j = 0; j < c->order; j++)
            ((float *)(rows + i * c->width))[j] = (float)from[i * c->order + j];
}

/* The product of the linear fits with `modes` between them, and its trace. */
static double on_vertices(int d, int vertices, const float *fits, double modes[4][4], float *matrix)
{
    double trace = 0;
    for (ptrdiff_t v = 0; v < vertices; v++) {
        double row[4] = {0};
        for (int i = 0; i <= d; i++)
            for (int j = 0; j <= d; j++)
                row[j] += fits[v * (d + 1) + i] * modes[i][j];
        for (ptrdiff_t w = 0; w < vertices; w++) {
            double entry = 0;
            for (int j = 0; j <= d; j++)
                entry += row[j] * fits[w * (d + 1) + j];
            matrix[v * vertices + w] += (float)entry;
            trace += v == w ? entry : 0;
        }
    }
    return trace;
}

/* The equation in divergence form, as the lowest virtual element has it: exact on the linear fit,
 * with a penalty on what the fit misses. The Galerkin product took half as many iterations again.
 */
static void build_coarse(const pdwg_discontinuous *c, const cell_draft *cell, pdwg_index index,
                         double scale)
{
    const pdwg_mesh *mesh = c->cycle.system->space->mesh;
    int d = mesh->dimension;
    int n = c->cycle.system->space->element.cell_size;
    ptrdiff_t vertices = pdwg_cell_vertex_count(mesh, index);
    const float *fits = pdwg_fits_of(c, index);
    float *matrix = pdwg_coarse_matrix(c->cycle.coarse, index);
    double modes[4][4];
    for (int i = 0; i <= d; i++)
        for (int j = 0; j <= d; j++)
            modes[i][j] = scale * cell->diffusion[i][j];
    double penalty = fabs(on_vertices(d, (int)vertices, fits, modes, matrix)) / d;
    for (int i = 0; i <= d; i++)
        for (int j = 0; j <= d; j++) {
            modes[i][j] = scale * cell->stored.moments[j * cell->stored.rows + i] /
                          (cell->unit * c->cycle.elimination->stiffness);
            modes[i][j] += cell->closed ? scale * cell->closed->reduced[(n + i) * c->order + j] : 0;
        }
    on_vertices(d, (int)vertices, fits, modes, matrix);
    if (vertices == d + 1)
        return;

    /* The projection on linear functions is F (F^T F)^-1 F^T, with F the fits. */
    double gram[16] = {0};
    for (ptrdiff_t v = 0; v < vertices; v++) {
        matrix[v * vertices + v] -= (float)penalty;
        for (int i = 0; i < (d + 1) * (d + 1); i++)
            gram[i] += (double)fits[v * (d + 1) + i / (d + 1)] * fits[v * (d + 1) + i % (d + 1)];
    }
    (void)pdwg_invert(d + 1, gram, (int[4]){0});
    for (int i = 0; i < (d + 1) * (d + 1); i++)
        modes[i / (d + 1)][i % (d + 1)] = penalty * gram[i];
    on_vertices(d, (int)vertices, fits, modes, matrix);
}

PDWG_VECTORISED static pdwg_status build_blocks(void *context, pdwg_subdomain *subdomain,
                                                int worker)
{
    const builder *work = context;
    const pdwg_discontinuous *c = work->c;
    const pdwg_system *system = c->cycle.system;
    const pdwg_elimination *elimination = c->cycle.elimination;
    int p = (int)(subdomain - system->subdomains);
    int b = c->order;
    for (int i = 0, next = elimination->first_closed[p]; i < subdomain->cell_count; i++) {
        pdwg_cell_block block = pdwg_block_of(c, p, i);
        cell_draft cell = {.stored = pdwg_cell_of(subdomain, i, system->version),
                           .closed = pdwg_next_closed(elimination, p, i, &next),
                           .k = work->scratch + worker * work->scratch_size};
        cell.g = cell.k + (ptrdiff_t)b * b;
        cell.unit = system->unit[subdomain->offset + cell.stored.multipliers];
        build_own(c, &cell);
        for (ptrdiff_t j = 0; j < block.jumps; j++) {
            double root = sqrt(elimination->stiffness *
                               elimination->compliance[subdomain->offset + block.places[j]]);
            pdwg_combine(1, b, cell.g + j * b, &root, cell.g + j * b);
        }
        round_rows(c, block.jumps, cell.g, block.g);
        round_rows(c, b, cell.k, block.k);
        pdwg_add_product(b, b, block.jumps, -1, pdwg_transposed(cell.g, b), cell.g, b, cell.k, b);
        if (!pdwg_invert(b, cell.k, (int *)cell.g))
            return PDWG_FAIL(PDWG_ERROR_SINGULAR, "the smoother is singular in cell %d",
                             subdomain->cells[i]);
        round_rows(c, b, cell.k, block.inverse);
        double scale = pdwg_coarse_scale(system, subdomain, i, elimination->length);
        c->scales[c->ranges[p].first_cell + i] = (float)scale;
        build_coarse(c, &cell, subdomain->cells[i], scale);
    }
    return PDWG_OK;
}

pdwg_status pdwg_discontinuous_set_up(pdwg_cycle *cycle)
{
    const pdwg_discontinuous *c = (const pdwg_discontinuous *)cycle;
    const pdwg_system *system = cycle->system;
    const pdwg_space *space = system->space;
    builder work = {.c = c};
    work.scratch_size =
        (int64_t)c->order * (c->order + space->max_sides * space->element.side_size);
    cycle->traffic = (3.0 + 4 * c->sweeps) * (double)sizeof(pdwg_lanes) * c->width *
                     (double)c->ranges[system->subdomain_count].first_row;
    pdwg_arena arena = {0};
    PDWG_ARRAY(&arena, work.scratch, pdwg_workers(system) * work.scratch_size);
    pdwg_status status = pdwg_agree_arena(system, &arena);
    if (status == PDWG_OK)
        status = pdwg_sweep(system, "factoring", build_blocks, &work);
    pdwg_arena_free(&arena);
    return status;
}
