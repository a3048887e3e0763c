/* The discontinuous element's cycle: symmetric block Gauss-Seidel over the cells of each subdomain,
 * before and after the coarse correction. A sweep sees other subdomains as they were before it. */
#include "multigrid/discontinuous.h"

/* Undamped sweeps diverge on distorted quadrilaterals. From 0.7 to 0.9 the cycles hardly differ. */
#define DAMPING 0.8F

enum {
    MAX_WIDTH = 2 * PDWG_MAX_MODES / PDWG_LANES
};

typedef enum {
    START,   /* v = G x; with a right-hand side, x = 0 first */
    FORWARD, /* the sweeps */
    BACKWARD,
    RESTRICT,
    PROLONG
} action;

typedef struct {
    const pdwg_discontinuous *c;
    const pdwg_lanes *b;
    pdwg_lanes *x;
    action action;
} pass;

/* v += G change. Meanwhile it fetches the rows that lie `ahead` of these. */
PDWG_INLINE void move_cell(int width, const pdwg_cell_block *block, ptrdiff_t ahead,
                           const pdwg_lanes *change, float *faces)
{
    for (ptrdiff_t j = 0; j < block->jumps; j++) {
        pdwg_lanes sum = block->g[j * width] * change[0];
        pdwg_prefetch(block->g, ahead + j * width, width);
        for (int w = 1; w < width; w++)
            sum += block->g[j * width + w] * change[w];
        sum += __builtin_shufflevector(sum, sum, 4, 5, 6, 7, 0, 1, 2, 3);
        sum += __builtin_shufflevector(sum, sum, 2, 3, 0, 1, 6, 7, 4, 5);
        faces[block->places[j]] += sum[0] + sum[1];
    }
}

/* y += sign times the combination of `count` rows, whose weights are x[places[j]], or x[j]. */
PDWG_INLINE void add_rows(int width, int count, const pdwg_lanes *rows, float sign, const float *x,
                          const pdwg_index *places, pdwg_lanes *y)
{
    for (int w = 0; w < width; w++) {
        pdwg_lanes sums[4] = {{0}};
        ptrdiff_t j = 0;
        for (; j + 4 <= count; j += 4)
#pragma GCC unroll 4
            for (int i = 0; i < 4; i++)
                sums[i] += x[places ? places[j + i] : j + i] * rows[(j + i) * width + w];
        for (; j < count; j++)
            sums[0] += x[places ? places[j] : j] * rows[j * width + w];
        y[w] += sign * ((sums[0] + sums[1]) + (sums[2] + sums[3]));
    }
}

PDWG_INLINE void find_residual(int width, const pass *work, const pdwg_cell_block *block,
                               const float *faces, pdwg_lanes *r)
{
    for (int w = 0; w < width; w++)
        r[w] = work->b ? work->b[block->at + w] : (pdwg_lanes){0};
    add_rows(width, block->jumps, block->g, 1, faces, block->places, r);
    add_rows(width, work->c->order, block->k, -1, (const float *)(work->x + block->at), NULL, r);
}

/* Restricts a cell's residual, or adds the coarse correction to its `values`. */
PDWG_INLINE void transfer(const pass *work, int subdomain, int i, float *values)
{
    const pdwg_discontinuous *c = work->c;
    const pdwg_space *space = c->cycle.system->space;
    pdwg_index cell = c->cycle.system->subdomains[subdomain].cells[i];
    const int *corners = pdwg_coarse_corners(c->cycle.coarse, cell);
    const float *fit = pdwg_fits_of(c, cell);
    float scale = c->scales[c->ranges[subdomain].first_cell + i];
    float *lambda = values + space->element.cell_size;
    for (int v = 0; v < pdwg_cell_vertex_count(space->mesh, cell); v++) {
        pdwg_pair *corner = &c->cycle.coarse->values[corners[v]];
        for (int j = 0; j <= space->element.dimension; j++, fit++)
            if (work->action == RESTRICT) {
                *corner += *fit * (pdwg_pair){scale * lambda[j], values[j]};
            } else {
                values[j] += *fit * (*corner)[0];
                lambda[j] += *fit * scale * (*corner)[1];
            }
    }
}

PDWG_INLINE void visit_cells(int width, const pass *work, int p, float *faces)
{
    int count = work->c->cycle.system->subdomains[p].cell_count;
    for (int step = 0; step < count; step++) {
        int i = work->action == BACKWARD ? count - 1 - step : step;
        pdwg_cell_block block = pdwg_block_of(work->c, p, i);
        ptrdiff_t ahead =
            (block.jumps + 2 * work->c->order) * width * (work->action == BACKWARD ? -1 : 1);
        pdwg_lanes r[MAX_WIDTH];
        pdwg_lanes change[MAX_WIDTH];
        for (int w = 0; w < width; w++)
            change[w] = (pdwg_lanes){0};
        if (work->action == START) {
            move_cell(width, &block, ahead, work->x + block.at, faces);
            continue;
        }
        if (work->action != PROLONG)
            find_residual(width, work, &block, faces, r);
        if (work->action == RESTRICT) {
            transfer(work, p, i, (float *)r);
            continue;
        }
        if (work->action == PROLONG)
            transfer(work, p, i, (float *)change);
        else
            add_rows(width, work->c->order, block.inverse, DAMPING, (const float *)r, NULL, change);
        for (int w = 0; w < width; w++)
            work->x[block.at + w] += change[w];
        move_cell(width, &block, ahead, change, faces);
    }
}

/* A face on an interface has two copies. Each ends as half the old value plus its own change. */
PDWG_VECTORISED static pdwg_status visit(void *context, pdwg_subdomain *subdomain, int worker)
{
    (void)worker;
    const pass *work = context;
    const pdwg_discontinuous *c = work->c;
    int p = (int)(subdomain - c->cycle.system->subdomains);
    float *faces = c->faces + subdomain->offset;
    float *before = c->before + subdomain->offset;
    if (work->action == START)
        memset(faces, 0, (size_t)subdomain->dof_count * sizeof *faces);
    if (work->action == START && work->b) {
        memset(work->x + c->ranges[p].first_cell * c->width, 0,
               (size_t)subdomain->cell_count * c->width * sizeof *work->x);
        return PDWG_OK;
    }
    if (work->action == RESTRICT)
        pdwg_coarse_clear(c->cycle.coarse, p);
    for (int i = subdomain->inner_count; i < subdomain->free_count; i++)
        before[i] = faces[i] / 2;
    if (c->width == 2)
        visit_cells(2, work, p, faces);
    else
        visit_cells(c->width, work, p, faces);
    for (int i = subdomain->inner_count; i < subdomain->free_count; i++)
        faces[i] -= before[i];
    return PDWG_OK;
}

static pdwg_status act(pass work, action what)
{
    work.action = what;
    PDWG_TRY(pdwg_sweep(work.c->cycle.system, NULL, visit, &work));
    pdwg_copies_add(&work.c->copies, 1, work.c->faces);
    return PDWG_OK;
}

static pdwg_status smooth(pass work)
{
    for (int sweep = 0; sweep < work.c->sweeps; sweep++) {
        PDWG_TRY(act(work, FORWARD));
        PDWG_TRY(act(work, BACKWARD));
    }
    return PDWG_OK;
}

static pdwg_status run(const pdwg_cycle *cycle, const float *b, float *x)
{
    pass work = {(const pdwg_discontinuous *)cycle, (const pdwg_lanes *)b, (pdwg_lanes *)x, START};
    PDWG_TRY(act(work, START));
    PDWG_TRY(smooth(work));
    PDWG_TRY(act(work, RESTRICT));
    pdwg_coarse_solve(cycle->coarse);
    PDWG_TRY(act(work, PROLONG));
    return smooth(work);
}

static void load(const pdwg_cycle *cycle, int subdomain, const double *r, double scale, float *b)
{
    const pdwg_discontinuous *c = (const pdwg_discontinuous *)cycle;
    const pdwg_subdomain *part = &cycle->system->subdomains[subdomain];
    int n = part->element->cell_size;
    for (int i = 0; i < part->cell_count; i++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(part, i, cycle->system->version);
        float *values = b + pdwg_block_of(c, subdomain, i).at * PDWG_LANES;
        double factor = scale / cycle->system->unit[part->offset + cell.multipliers];
        for (int j = 0; j < c->order; j++)
            values[j] =
                (float)(j < n ? scale * r[cell.index[j]] : factor * r[cell.multipliers + j - n]);
    }
}

static void store(const pdwg_cycle *cycle, int subdomain, const float *x, double scale, double *z)
{
    const pdwg_discontinuous *c = (const pdwg_discontinuous *)cycle;
    const pdwg_subdomain *part = &cycle->system->subdomains[subdomain];
    int n = part->element->cell_size;
    for (int i = 0; i < part->cell_count; i++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(part, i, cycle->system->version);
        const float *values = x + pdwg_block_of(c, subdomain, i).at * PDWG_LANES;
        double factor = scale / cycle->system->unit[part->offset + cell.multipliers];
        for (int j = 0; j < n; j++)
            z[cell.index[j]] = scale * values[j];
        for (int j = n; j < c->order; j++)
            z[cell.multipliers + j - n] = factor * values[j];
    }
}

static pdwg_status strengthen(pdwg_cycle *cycle, float *work)
{
    (void)work;
    ((pdwg_discontinuous *)cycle)->sweeps = 2;
    return PDWG_OK;
}

const pdwg_cycle_steps pdwg_discontinuous_cycle = {sizeof(pdwg_discontinuous),
                                                   pdwg_discontinuous_lay_out,
                                                   pdwg_discontinuous_set_up,
                                                   load,
                                                   store,
                                                   run,
                                                   strengthen};
