/* Builds the C0 cycle's operator and its coarse matrices from the system's B. */
#include "multigrid/continuous.h"

#include "base/vector.h"

/* A column of moments this small, next to the first, is round-off. */
#define NEGLIGIBLE 1e-12

/* Above this misfit, the outer steps that the exact product saves outweigh its cost. */
#define MOST_MISFIT 1e-3

typedef struct {
    pdwg_continuous *c;
    pdwg_lanes *sides; /* PDWG_SIDE_VALUES for each slot */
    double *misfits;   /* the sum of squares over the sides of each subdomain of every rank */
} builder;

/* One cell, and its place. */
typedef struct {
    pdwg_subdomain_cell stored;
    const pdwg_cell *view;
    ptrdiff_t batch;
    int lane;
    double unit;  /* of its multipliers */
    double scale; /* takes B to the scaled matrix */
} lane_cell;

/* The vector f for which f times the trace of lambda is nearest to a side's moments. Returns the
 * squared relative distance. */
PDWG_INLINE double fit_flux(const lane_cell *cell, int side, double *flux)
{
    const pdwg_element *e = cell->view->element;
    const double *trace = pdwg_tables_side(e, cell->view->tables, side).lift;
    ptrdiff_t rows = cell->stored.rows;
    const double *moments = cell->stored.moments + pdwg_local_size(e, side) * rows;
    int m = e->multiplier_size;
    int g = e->gradient_size;
    int pieces = rows == m ? 1 : g;
    int length = g * m / pieces;
    double norm = pdwg_long_dot(g * m, trace, trace);
    double all = 0;
    double fitted = 0;
    for (int i = 0; i < e->directions; i++, moments += g * rows) {
        double overlap = 0;
        for (ptrdiff_t p = 0; p < pieces; p++) {
            overlap += pdwg_long_dot(length, moments + p * rows, trace + p * m);
            all += pdwg_long_dot(length, moments + p * rows, moments + p * rows);
        }
        double component = overlap / norm;
        fitted += component * overlap;
        for (int axis = 0; axis < 3; axis++)
            flux[axis] += component * pdwg_side_direction(e, &cell->view->sides[side], i)[axis];
    }
    return all > fitted ? 1 - fitted / all : 0;
}

/* A closed side has no flux, and so no forces. */
PDWG_INLINE double describe_side(const builder *work, const lane_cell *cell, int side, bool closed)
{
    const pdwg_continuous *c = work->c;
    const pdwg_elimination *elimination = c->cycle.elimination;
    const pdwg_side *view = &cell->view->sides[side];
    int d = c->sizes.d;
    int lane = cell->lane;
    double h = elimination->length;
    pdwg_lanes *values = work->sides + (cell->batch * (d + 1) + side) * PDWG_SIDE_VALUES;
    double flux[3] = {0};
    double misfit = closed ? 0 : fit_flux(cell, side, flux);
    double weight = cell->stored.weights[side * cell->view->element->weight_size];
    values[PDWG_SIDE_WEIGHT][lane] = (float)(weight * weight / (elimination->stiffness * h * h));
    for (int axis = 0; axis < 3; axis++)
        values[PDWG_SIDE_FLUX + axis][lane] = (float)(flux[axis] * (cell->scale / h));
    values[PDWG_SIDE_OUTFLOW][lane] =
        (float)(view->sign * pdwg_dot(3, flux, view->normal) * (cell->scale / h));
    values[PDWG_SIDE_SCALE][lane] = c->coarse_scale[cell->batch][lane];

    double slopes[4];
    pdwg_map_direction(&cell->view->map, view->normal, slopes + 1);
    slopes[0] = -slopes[1] - slopes[2] - slopes[3];
    for (int a = 0; a < d; a++) {
        c->normals[(cell->batch * (d + 1) + side) * d + a][lane] =
            (float)(view->sign * h * slopes[a + 1]);
        values[PDWG_SIDE_SLOPE + a][lane] = (float)(view->sign * h * slopes[a + (a >= side)]);
    }
    return misfit;
}

PDWG_INLINE void copy_volume(const pdwg_continuous *c, const lane_cell *cell)
{
    const double *moments = cell->stored.moments;
    ptrdiff_t rows = cell->stored.rows;
    int n = c->sizes.n;
    double first = 0;
    for (ptrdiff_t j = 0; j < n; j++)
        first += fabs(moments[j * rows]);
    unsigned char *columns = &c->volume_columns[cell->batch];
    for (int i = c->sizes.m - 1; i >= *columns; i--) {
        double size = 0;
        for (ptrdiff_t j = 0; j < n; j++)
            size += fabs(moments[j * rows + i]);
        for (; size > NEGLIGIBLE * first && *columns <= i; ++*columns)
            memset(pdwg_volume_column(c, (int)cell->batch, *columns), 0, n * sizeof(pdwg_lanes));
    }
    for (int i = 0; i < *columns; i++) {
        pdwg_lanes *column = pdwg_volume_column(c, (int)cell->batch, i);
        for (ptrdiff_t j = 0; j < n; j++)
            column[j][cell->lane] = (float)(cell->scale * moments[j * rows + i]);
    }
}

PDWG_INLINE lane_cell enter_cell(const pdwg_continuous *c, const pdwg_subdomain *subdomain, int i,
                                 pdwg_workspace *workspace)
{
    const pdwg_system *system = c->cycle.system;
    lane_cell cell = {.stored = pdwg_cell_of(subdomain, i, system->version),
                      .view = &workspace->cell,
                      .batch =
                          c->ranges[subdomain - system->subdomains].first_batch + i / PDWG_LANES,
                      .lane = i % PDWG_LANES};
    cell.unit = system->unit[subdomain->offset + cell.stored.multipliers];
    cell.scale = 1 / (cell.unit * c->cycle.elimination->stiffness);
    pdwg_workspace_enter(workspace, subdomain->cells[i]);
    pdwg_need_moments(subdomain->element, &cell.stored, workspace->moments);
    return cell;
}

PDWG_VECTORISED static pdwg_status describe_cells(void *context, pdwg_subdomain *subdomain,
                                                  int worker)
{
    const builder *work = context;
    const pdwg_continuous *c = work->c;
    const pdwg_system *system = c->cycle.system;
    const pdwg_elimination *elimination = c->cycle.elimination;
    pdwg_workspace *workspace = &elimination->workspaces[worker];
    int p = (int)(subdomain - system->subdomains);
    double misfit = 0;
    for (int i = 0, next = elimination->first_closed[p]; i < subdomain->cell_count; i++) {
        lane_cell cell = enter_cell(c, subdomain, i, workspace);
        c->coarse_scale[cell.batch][cell.lane] =
            (float)pdwg_coarse_scale(system, subdomain, i, elimination->length);
        c->compliance[cell.batch][cell.lane] =
            (float)(cell.stored.compliance[0] * cell.scale / cell.unit);
        if (cell.lane == 0)
            c->volume_columns[cell.batch] = 0;
        copy_volume(c, &cell);
        const pdwg_closed_cell *closed = pdwg_next_closed(elimination, p, i, &next);
        for (int side = 0; side <= c->sizes.d; side++)
            misfit += describe_side(work, &cell, side, pdwg_side_is_closed(closed, side));
    }
    work->misfits[system->first_subdomain + p] = misfit;
    return PDWG_OK;
}

PDWG_INLINE void copy_side(const pdwg_continuous *c, const lane_cell *cell, int side, bool closed)
{
    const pdwg_element *e = cell->view->element;
    const pdwg_side *view = &cell->view->sides[side];
    ptrdiff_t slot = cell->batch * (c->sizes.d + 1) + side;
    ptrdiff_t rows = cell->stored.rows;
    ptrdiff_t size = pdwg_flux_size(c);
    const double *moments = cell->stored.moments + pdwg_local_size(e, side) * rows;
    double scale = closed ? 0 : cell->scale / c->cycle.elimination->length;
    for (ptrdiff_t i = 0; i < size; i++)
        for (int j = 0; j < c->sizes.m; j++)
            c->moments[(slot * size + i) * c->sizes.m + j][cell->lane] =
                (float)(scale * moments[i * rows + j]);
    for (int i = 0; i < e->directions; i++)
        c->balances[slot * PDWG_BALANCES + PDWG_OUTWARD + i][cell->lane] =
            (float)(view->sign * pdwg_dot(3, pdwg_side_direction(e, view, i), view->normal));
}

PDWG_VECTORISED static pdwg_status copy_sides(void *context, pdwg_subdomain *subdomain, int worker)
{
    const pdwg_continuous *c = context;
    const pdwg_elimination *elimination = c->cycle.elimination;
    int p = (int)(subdomain - c->cycle.system->subdomains);
    for (int i = 0, next = elimination->first_closed[p]; i < subdomain->cell_count; i++) {
        lane_cell cell = enter_cell(c, subdomain, i, &elimination->workspaces[worker]);
        const pdwg_closed_cell *closed = pdwg_next_closed(elimination, p, i, &next);
        for (int side = 0; side <= c->sizes.d; side++)
            copy_side(c, &cell, side, pdwg_side_is_closed(closed, side));
    }
    return PDWG_OK;
}

static pdwg_status set_up_exact_product(pdwg_continuous *c)
{
    pdwg_arena *arena = &c->cycle.arena;
    int64_t sides = (int64_t)c->batch_count * (c->sizes.d + 1);
    if (!c->moments) {
        c->moments = pdwg_lanes_allocate(arena, sides * pdwg_flux_size(c) * c->sizes.m);
        c->fluxes = pdwg_lanes_allocate(arena, (int64_t)c->slot_batches * pdwg_flux_width(c));
        c->balances = pdwg_lanes_allocate(arena, sides * PDWG_BALANCES);
        c->defect = (float *)pdwg_lanes_allocate(arena, c->cycle.size / PDWG_LANES);
        c->correction = (float *)pdwg_lanes_allocate(arena, c->cycle.size / PDWG_LANES);
    }
    PDWG_TRY(pdwg_agree_arena(c->cycle.system, arena));
    return pdwg_sweep(c->cycle.system, NULL, copy_sides, c);
}

/* Sets the couplings of one side of a batch, and `pull` to the force on l of a unit kink, summed
 * over both cells for the coarse lambda that is 1. */
PDWG_INLINE void couple_side(const builder *work, ptrdiff_t side, pdwg_lanes *pull)
{
    const pdwg_continuous *c = work->c;
    const pdwg_lanes *own = work->sides + side * PDWG_SIDE_VALUES;
    pdwg_places across = pdwg_across(c, side, PDWG_SIDE_VALUES);
    pdwg_lanes inner;
    pdwg_lanes padding;
    for (int lane = 0; lane < PDWG_LANES; lane++) {
        inner[lane] = (float)(c->neighbours[side].at[lane] != side * PDWG_LANES + lane);
        padding[lane] = (float)(own[PDWG_SIDE_WEIGHT][lane] == 0);
    }
    pdwg_lanes other[PDWG_SIDE_SLOPE];
    for (ptrdiff_t v = 0; v < PDWG_SIDE_SLOPE; v++)
        other[v] = inner * PDWG_GATHER((const float *)(work->sides + v), across.at);
    pdwg_lanes soft = 1 / (own[PDWG_SIDE_WEIGHT] + other[PDWG_SIDE_WEIGHT] + padding);
    pdwg_lanes *k = c->couplings + side * PDWG_COUPLINGS;
    k[PDWG_STIFF] = soft * own[PDWG_SIDE_WEIGHT] * other[PDWG_SIDE_WEIGHT];
    k[PDWG_OWN] = soft * other[PDWG_SIDE_WEIGHT] * own[PDWG_SIDE_OUTFLOW];
    k[PDWG_OTHER] = soft * own[PDWG_SIDE_WEIGHT] * other[PDWG_SIDE_OUTFLOW];
    k[PDWG_SELF] = k[PDWG_CROSS] = (pdwg_lanes){0};
    for (int v = PDWG_SIDE_FLUX; v < PDWG_SIDE_FLUX + 3; v++) {
        k[PDWG_SELF] += soft * own[v] * own[v];
        k[PDWG_CROSS] += soft * own[v] * other[v];
    }
    if (c->exact) {
        pdwg_lanes *balance = c->balances + side * PDWG_BALANCES;
        balance[PDWG_OWN_SHARE] = soft * other[PDWG_SIDE_WEIGHT];
        balance[PDWG_OTHER_SHARE] = inner * soft * own[PDWG_SIDE_WEIGHT];
        balance[PDWG_OWN_GIVE] = soft;
        balance[PDWG_OTHER_GIVE] = inner * soft;
    }
    *pull = k[PDWG_OWN] * own[PDWG_SIDE_SCALE] + k[PDWG_OTHER] * other[PDWG_SIDE_SCALE];
}

/* Q^T A E on a batch. A hat function has the mean 1 / d on a side that holds its vertex. */
PDWG_INLINE void couple_batch(const builder *work, int batch, pdwg_lanes matrix[4][4])
{
    const pdwg_continuous *c = work->c;
    int d = c->sizes.d;
    memset(matrix, 0, 4 * sizeof *matrix);
    for (int s = 0; s <= d; s++) {
        ptrdiff_t side = (ptrdiff_t)batch * (d + 1) + s;
        pdwg_lanes pull;
        couple_side(work, side, &pull);
        for (int a = 0; a < d; a++) {
            pdwg_lanes entry = pull * c->normals[side * d + a] / (float)d;
            for (int v = 0; v < d; v++) {
                matrix[v + (v >= s)][a + 1] += entry;
                matrix[v + (v >= s)][0] -= entry;
            }
        }
    }
    for (int i = 0; i < PDWG_MIN(d + 1, c->volume_columns[batch]); i++) {
        const pdwg_lanes *column = pdwg_volume_column(c, batch, i);
        for (int w = 0; w <= d; w++) {
            float first = c->barycentric[w];
            pdwg_lanes moment = first * column[0];
            for (int j = 1; j < c->sizes.n; j++)
                moment += (c->barycentric[j * (d + 1) + w] - first) * column[j];
            for (int v = 0; v <= d; v++)
                matrix[v][w] += c->hats[i * (d + 1) + v] * c->coarse_scale[batch] * moment;
        }
    }
}

static void add_closed(const pdwg_continuous *c, const pdwg_closed_cell *closed, float scale,
                       float *matrix)
{
    const pdwg_sizes s = c->sizes;
    int corners = s.d + 1;
    for (int i = 0; i < corners; i++)
        for (int w = 0; w < corners; w++) {
            float moment = 0;
            for (int j = 0; j < s.n; j++)
                moment +=
                    closed->reduced[(s.n + i) * (s.n + s.m) + j] * c->barycentric[j * corners + w];
            for (int v = 0; v < corners; v++)
                matrix[v * corners + w] += c->hats[i * corners + v] * scale * moment;
        }
}

PDWG_VECTORISED static pdwg_status couple_cells(void *context, pdwg_subdomain *subdomain,
                                                int worker)
{
    (void)worker;
    const builder *work = context;
    const pdwg_continuous *c = work->c;
    int p = (int)(subdomain - c->cycle.system->subdomains);
    int corners = c->sizes.d + 1;
    pdwg_lanes matrices[4][4];
    for (int i = 0, next = c->cycle.elimination->first_closed[p]; i < subdomain->cell_count; i++) {
        int batch = c->ranges[p].first_batch + i / PDWG_LANES;
        int lane = i % PDWG_LANES;
        if (lane == 0)
            couple_batch(work, batch, matrices);
        float *matrix = pdwg_coarse_matrix(c->cycle.coarse, subdomain->cells[i]);
        for (int v = 0; v < corners; v++)
            for (int w = 0; w < corners; w++)
                matrix[v * corners + w] = matrices[v][w][lane];
        const pdwg_closed_cell *closed = pdwg_next_closed(c->cycle.elimination, p, i, &next);
        if (closed)
            add_closed(c, closed, c->coarse_scale[batch][lane], matrix);
    }
    return PDWG_OK;
}

/* The bytes of one run: for each sweep a product and a relaxation, and one more product. */
static double count_traffic(const pdwg_continuous *c)
{
    const pdwg_sizes s = c->sizes;
    double columns = 0;
    for (int batch = 0; batch < c->batch_count; batch++)
        columns += c->volume_columns[batch];
    double side = 2 * s.d + PDWG_COUPLINGS + 1 + 4 * s.g;
    double product = 2 * s.n * columns + c->batch_count * (2 * s.n + 1 + (s.d + 1) * side);
    double relaxation = (double)c->batch_count * (s.n + pdwg_block_entries(s));
    double fluxes = c->exact * c->batch_count * (s.d + 1.0) *
                    (pdwg_flux_size(c) * (2 * s.m + 2) + PDWG_BALANCES);
    return sizeof(pdwg_lanes) * ((c->sweeps + 1) * product + c->sweeps * relaxation + fluxes) +
           (double)sizeof(float) * (double)c->cycle.size * (8 * c->sweeps + 5);
}

static pdwg_status set_up(pdwg_arena *scratch, pdwg_continuous *c)
{
    const pdwg_system *system = c->cycle.system;
    builder work = {.c = c};
    work.sides = pdwg_lanes_allocate(scratch, (int64_t)c->slot_batches * PDWG_SIDE_VALUES);
    PDWG_ARRAY(scratch, work.misfits, system->total_subdomains);
    PDWG_TRY(pdwg_agree_arena(system, scratch));
    PDWG_TRY(pdwg_sweep(system, "condensing", describe_cells, &work));
    pdwg_comm_sum(system->comm, system->total_subdomains, work.misfits);
    double sum = 0;
    for (int p = 0; p < system->total_subdomains; p++)
        sum += work.misfits[p];
    double misfit = sqrt(sum / (c->sizes.d + 1) / system->space->mesh->cell_count);
    c->exact = misfit > MOST_MISFIT;
    c->cycle.misfit = c->exact ? 0 : misfit;
    if (c->exact)
        PDWG_TRY(set_up_exact_product(c));

    pdwg_exchange_slots(c, PDWG_SIDE_VALUES, work.sides);
    PDWG_TRY(pdwg_sweep(system, NULL, couple_cells, &work));
    c->cycle.traffic = count_traffic(c);
    return pdwg_build_blocks(scratch, c, work.sides);
}

pdwg_status pdwg_continuous_set_up(pdwg_cycle *cycle)
{
    pdwg_arena scratch = {0};
    pdwg_status status = set_up(&scratch, (pdwg_continuous *)cycle);
    pdwg_arena_free(&scratch);
    return status;
}
