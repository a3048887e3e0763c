/* How well a function meets the assembled equation, next to the size of the equation's terms. */
#include "system/system.h"

#include "base/vector.h"
#include "element/split.h"
#include "space/workspace.h"

#include <float.h>

/* The first three are in the equation's units, where a region with large coefficients could hide
 * the rest. The next three are the same with each cell's rows scaled, and could hide that region.
 */
enum {
    MISFIT,
    TERMS,
    ROUND_OFF,
    SCALED,
    JUMPS = 2 * SCALED,
    NORMS
};

typedef struct {
    const pdwg_system *system;
    const pdwg_function *u;
    pdwg_workspace *workspaces; /* for each worker */
    double *products;           /* most_rows for each worker */
    double *norms;              /* NORMS for each subdomain of every rank */
} measurement;

/* |a| |H| + |b| |grad u| + |c| |u| + |f|. The share of |u| in |H| keeps it from vanishing when u is
 * affine, where the other terms are round-off. */
static double size_of_terms(pdwg_workspace *workspace, const pdwg_function *u,
                            const pdwg_cell_sizes *sizes, double value)
{
    double width = u->space->mesh->diameter;
    double hessian = pdwg_workspace_size(workspace, u, PDWG_CELL_HESSIAN) + value / (width * width);
    double drift = sizes->b > 0 ? sizes->b * pdwg_workspace_size(workspace, u, PDWG_GRADIENT) : 0;
    return sizes->a / u->space->element.dimension * hessian + drift + sizes->c * value + sizes->f;
}

/* |F - B u - kappa e + D lambda| over the equation's rows and those without springs. */
PDWG_INLINE double misfit_of(const measurement *work, const pdwg_subdomain *subdomain, int c,
                             const double *moments, const double *split, double *product)
{
    const pdwg_system *system = work->system;
    int m = subdomain->element->multiplier_size;
    pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, system->version);
    ptrdiff_t rows = subdomain->offset + cell.multipliers;
    pdwg_combine(cell.size, cell.rows, moments, split, product);
    for (int i = 0; system->has_constant && i < m; i++)
        product[i] += *pdwg_constant_of(work->u) * system->column[rows + i];
    if (cell.compliance[0] > 0) {
        double lambda[PDWG_MAX_MODES];
        pdwg_load_multipliers(system, subdomain, c, work->u, lambda);
        for (int i = 0; i < m; i++)
            product[i] -= cell.compliance[i] * lambda[i];
    }
    pdwg_norm_sum misfit = {0};
    for (int i = 0; i < cell.rows; i++)
        if (i < m || cell.compliance[i] == 0)
            pdwg_add_square(&misfit, system->data[rows + i] - product[i], 1);
    return pdwg_norm_of(&misfit);
}

PDWG_VECTORISED static pdwg_status measure_subdomain(void *context, pdwg_subdomain *subdomain,
                                                     int worker)
{
    const measurement *work = context;
    const pdwg_system *system = work->system;
    const pdwg_element *e = subdomain->element;
    pdwg_workspace *workspace = &work->workspaces[worker];
    pdwg_norm_sum sums[NORMS] = {{0}};
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, system->version);
        const pdwg_cell_sizes *sizes = &subdomain->sizes[c];
        ptrdiff_t rows = subdomain->offset + cell.multipliers;
        pdwg_workspace_enter(workspace, subdomain->cells[c]);
        cell.index = pdwg_cell_indices(system->space, subdomain->cells[c]);
        pdwg_cell_split(e, &cell, work->u->values, workspace->split);
        pdwg_need_moments(e, &cell, workspace->moments);
        double value = fabs(workspace->split[0]) + fabs(workspace->split[1]);
        double in_cell[SCALED] = {0};
        in_cell[MISFIT] = misfit_of(work, subdomain, c, cell.moments, workspace->split,
                                    work->products + (ptrdiff_t)worker * system->most_rows);
        pdwg_weigh(e, cell.sides, cell.weights, workspace->split + e->cell_size);
        for (int j = e->cell_size; j < cell.size; j++)
            pdwg_add_square(&sums[JUMPS], workspace->split[j], 1);
        in_cell[TERMS] = size_of_terms(workspace, work->u, sizes, value) * sizes->row_scale;
        /* Rounding the coefficients of u alone leaves this much. */
        in_cell[ROUND_OFF] =
            DBL_EPSILON * value *
            sqrt(pdwg_long_dot(e->cell_size * cell.rows, cell.moments, cell.moments) +
                 1 / (system->unit[rows] * system->unit[rows]));
        for (int i = 0; i < SCALED; i++) {
            pdwg_add_square(&sums[i], in_cell[i] / sizes->row_scale, workspace->cell.measure);
            pdwg_add_square(&sums[SCALED + i], in_cell[i], 1);
        }
    }
    for (int i = 0; i < NORMS; i++)
        work->norms[NORMS * (system->first_subdomain + (subdomain - system->subdomains)) + i] =
            pdwg_norm_of(&sums[i]);
    return PDWG_OK;
}

static pdwg_status prepare(pdwg_arena *arena, measurement *work)
{
    PDWG_ARRAY(arena, work->workspaces, pdwg_workers(work->system));
    PDWG_ARRAY(arena, work->products,
               pdwg_workers(work->system) * (int64_t)work->system->most_rows);
    PDWG_ARRAY(arena, work->norms, NORMS * (int64_t)work->system->total_subdomains);
    PDWG_TRY_ARENA(arena);
    for (int worker = 0; worker < pdwg_workers(work->system); worker++)
        PDWG_TRY(pdwg_workspace_create(arena, work->system->space, &work->workspaces[worker]));
    return PDWG_OK;
}

/* MISFIT or ROUND_OFF over the terms, under the weights that make it larger. */
static double relative(const double *norms, int which)
{
    double most = 0;
    for (const double *set = norms; set <= norms + SCALED; set += SCALED) {
        double ratio = set[which] / fmax(fmax(set[TERMS], set[MISFIT]), DBL_MIN);
        most = isnan(ratio) ? INFINITY : fmax(most, ratio);
    }
    return most;
}

pdwg_status pdwg_equation_residual(const pdwg_system *system, const pdwg_function *u,
                                   pdwg_misfit *misfit)
{
    pdwg_arena arena = {0};
    measurement work = {.system = system, .u = u};
    pdwg_status status = pdwg_comm_agree(system->comm, prepare(&arena, &work));
    if (status == PDWG_OK)
        status = pdwg_sweep(system, NULL, measure_subdomain, &work);
    if (status == PDWG_OK) {
        pdwg_comm_sum(system->comm, NORMS * (int64_t)system->total_subdomains, work.norms);
        double norms[NORMS] = {0};
        for (int i = 0; i < NORMS * system->total_subdomains; i++)
            norms[i % NORMS] = hypot(norms[i % NORMS], work.norms[i]);
        *misfit = (pdwg_misfit){.norm = norms[MISFIT],
                                .terms = norms[TERMS],
                                .relative = relative(norms, MISFIT),
                                .round_off = relative(norms, ROUND_OFF),
                                .scaled = norms[SCALED + MISFIT],
                                .jumps = norms[JUMPS]};
    }
    pdwg_arena_free(&arena);
    return status;
}
