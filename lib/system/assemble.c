/* Fills the subdomains with the stabiliser, once, and with B, F and g. */
#include "system/system.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"
#include "equation/evaluator.h"

typedef struct {
    pdwg_arena arena;
    pdwg_system *system;
    const pdwg_coefficients *coefficients;
    const pdwg_function *about;
    bool only_data, compare;
    pdwg_evaluator *evaluators; /* for each worker */
    double *boundary;           /* g, among a function's coefficients */
    struct subdomain_report {
        pdwg_ellipticity ellipticity;
        double change;
    } * reports; /* for each subdomain of every rank */
} assembly;

/* Builds a cell's stabiliser, and adds its share to the sizes by which vectors are measured. */
PDWG_VECTORISED static void measure_cell(const pdwg_system *system, const pdwg_subdomain *subdomain,
                                         const pdwg_workspace *workspace,
                                         const pdwg_subdomain_cell *cell)
{
    const pdwg_element *e = subdomain->element;
    const pdwg_mesh *mesh = system->space->mesh;
    double *unit = system->unit + subdomain->offset;
    double *stiffness = system->scale + subdomain->offset; /* until all shares are in */
    pdwg_cell_trace(&workspace->cell, cell->trace);
    pdwg_cell_weights(&workspace->cell, cell->weights);

    double size = 0; /* the squared norm of the columns of J for v0 */
    const double *row = cell->trace;
    for (int s = 0, j = e->cell_size; s < cell->sides; s++) {
        pdwg_index face = pdwg_cell_sides(system->space, workspace->index)[s];
        double length = mesh->cell_diameter[pdwg_first_cell(mesh, face)];
        for (int p = 0; p < e->side_size; p++, j++, row += e->cell_size) {
            double weight = cell->weights[s * e->weight_size + p];
            size += weight * weight * pdwg_long_dot(e->cell_size, row, row);
            unit[cell->index[j]] = p < e->value_size ? 1 : length;
        }
    }
    for (int j = 0; j < e->cell_size; j++)
        unit[cell->index[j]] = 1;
    for (int j = 0; j < cell->size; j++)
        stiffness[cell->index[j]] += size;
    for (int i = 0; i < e->multiplier_size; i++) {
        unit[cell->multipliers + i] = 1 / sqrt(size);
        stiffness[cell->multipliers + i] = size;
    }
}

PDWG_INLINE double largest(int count, const double *values)
{
    double most = 0;
    for (int i = 0; i < count; i++)
        most = PDWG_MAX(most, fabs(values[i]));
    return most;
}

PDWG_VECTORISED static void assemble_constraint(const pdwg_evaluator *evaluator, int item,
                                                const pdwg_subdomain_cell *stored,
                                                pdwg_cell_sizes *sizes)
{
    const pdwg_cell *cell = &evaluator->workspace.cell;
    const pdwg_element *e = cell->element;
    const pdwg_samples *samples = &evaluator->batch->samples[item];
    pdwg_terms terms = pdwg_evaluator_terms(evaluator, item);
    sizes->a = 0;
    for (ptrdiff_t q = 0; q < samples->count; q++)
        sizes->a +=
            samples->weight[q] * pdwg_tensor_trace(e->dimension, terms.a + q * e->tensor_size);
    sizes->b = largest(samples->count * e->dimension, terms.b);
    sizes->c = largest(samples->count, terms.c);
    double h = cell->diameter;
    double surface = 0;
    for (int s = 0; s < cell->side_count; s++)
        surface += cell->sides[s].measure;
    /* Without this the rows of a thin cell would outweigh its stabiliser by its aspect ratio. */
    double thinness = fmin(1, 24 * cell->measure / (surface * h));
    sizes->row_scale = sqrt(cell->measure * thinness) / (sizes->a + h * (sizes->b + h * sizes->c));

    pdwg_cell_constraint(cell, samples, terms.a, terms.b, terms.c, stored->moments,
                         evaluator->scratch);
    pdwg_combine(1, stored->size * e->multiplier_size, stored->moments, &sizes->row_scale,
                 stored->moments);
}

static void assemble_load(const pdwg_evaluator *evaluator, int item, pdwg_cell_sizes *sizes,
                          double *load)
{
    int m = evaluator->batch->space->element.multiplier_size;
    pdwg_project_samples(&evaluator->batch->samples[item], 1,
                         pdwg_evaluator_terms(evaluator, item).f, m, load);
    sizes->f = largest(m, load);
    for (int i = 0; i < m; i++)
        load[i] *= sizes->row_scale;
}

/* The squared relative change of a cell's rows for v0, which hold all the terms. */
PDWG_VECTORISED static double change_of(const pdwg_element *e, const double *moments,
                                        const double *old)
{
    int count = e->cell_size * e->multiplier_size;
    double before = pdwg_long_dot(count, old, old);
    double after = pdwg_long_dot(count, moments, moments);
    return fabs(before + after - 2 * pdwg_long_dot(count, moments, old)) / (before + after);
}

static pdwg_status assemble_subdomain(void *context, pdwg_subdomain *subdomain, int worker)
{
    const assembly *work = context;
    const pdwg_system *system = work->system;
    pdwg_evaluator *evaluator = &work->evaluators[worker];
    struct subdomain_report *report =
        &work->reports[system->first_subdomain + (subdomain - system->subdomains)];
    double *data = system->data + subdomain->offset;
    pdwg_ellipticity_start(&report->ellipticity);
    if (!system->measured)
        pdwg_zero(subdomain->size, system->scale + subdomain->offset);
    for (int i = subdomain->free_count; i < subdomain->dof_count; i++)
        data[i] = work->boundary[subdomain->dofs[i]];

    for (int c = 0; c < subdomain->cell_count;) {
        PDWG_TRY(pdwg_evaluator_fill(evaluator, subdomain->cells, c, subdomain->cell_count,
                                     work->only_data));
        if (!work->only_data)
            PDWG_TRY(pdwg_ellipticity_check(&report->ellipticity, &evaluator->batch->points,
                                            evaluator->terms.a));
        for (int item = 0; item < evaluator->batch->count; item++, c++) {
            pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, system->version);
            if (!work->only_data) {
                pdwg_workspace_enter(&evaluator->workspace, subdomain->cells[c]);
                assemble_constraint(evaluator, item, &cell, &subdomain->sizes[c]);
            }
            if (!system->measured)
                measure_cell(system, subdomain, &evaluator->workspace, &cell);
            if (work->compare)
                report->change += change_of(subdomain->element, cell.moments,
                                            pdwg_cell_of(subdomain, c, !system->version).moments);
            assemble_load(evaluator, item, &subdomain->sizes[c], data + cell.multipliers);
        }
    }
    return PDWG_OK;
}

static pdwg_status allocate_moments(pdwg_system *system)
{
    if (system->subdomain_count == 0 || system->subdomains[0].moments[system->version])
        return PDWG_OK;
    int m = system->space->element.multiplier_size;
    int64_t entries = 0;
    for (int p = 0; p < system->subdomain_count; p++)
        entries += pdwg_subdomain_entries(&system->subdomains[p], system->subdomains[p].cell_count);
    double *pool;
    system->arena.failed = false; /* the arena outlives a failed assembly */
    PDWG_ARRAY(&system->arena, pool, entries * m);
    PDWG_TRY_ARENA(&system->arena);
    for (pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++)
        subdomain->moments[system->version] =
            pdwg_take(&pool, pdwg_subdomain_entries(subdomain, subdomain->cell_count) * m);
    return PDWG_OK;
}

static pdwg_status prepare(assembly *work)
{
    pdwg_system *system = work->system;
    const pdwg_space *space = system->space;
    PDWG_TRY(allocate_moments(system));
    PDWG_ARRAY(&work->arena, work->evaluators, pdwg_workers(system));
    PDWG_ARRAY(&work->arena, work->boundary, space->dof_count);
    PDWG_ARRAY(&work->arena, work->reports, system->total_subdomains);
    PDWG_TRY_ARENA(&work->arena);
    for (int worker = 0; worker < pdwg_workers(system); worker++)
        PDWG_TRY(pdwg_evaluator_create(&work->arena, space, work->coefficients, work->about,
                                       pdwg_term_quadrature(space), &work->evaluators[worker]));
    return pdwg_coefficients_boundary(work->coefficients, space, work->boundary);
}

/* The errors of different cells have random signs, so their stiffnesses add in squares. */
static double fragility(const pdwg_system *system)
{
    const pdwg_mesh *mesh = system->space->mesh;
    double width = 2 * mesh->dimension * mesh->measure / mesh->boundary_measure;
    double bending = 400 * mesh->measure / pow(width, 4); /* near (2 pi^2)^2 on the unit square */
    double sum = 0;
    for (int p = 0; p < system->subdomain_count; p++)
        for (int c = 0; c < system->subdomains[p].cell_count; c++) {
            const pdwg_subdomain *subdomain = &system->subdomains[p];
            double share = system->scale[subdomain->offset +
                                         pdwg_cell_of(subdomain, c, system->version).multipliers] /
                           bending;
            sum += share * share;
        }
    pdwg_comm_sum(system->comm, 1, &sum);
    return sqrt(sum);
}

static void summarise(const assembly *work)
{
    pdwg_system *system = work->system;
    pdwg_comm_sum(system->comm,
                  system->total_subdomains * (int64_t)(sizeof *work->reports / sizeof(double)),
                  (double *)work->reports);
    double change = 0;
    pdwg_ellipticity_start(&system->ellipticity);
    for (int p = 0; p < system->total_subdomains; p++) {
        pdwg_ellipticity_merge(&system->ellipticity, &work->reports[p].ellipticity);
        change += work->reports[p].change;
    }
    system->change = sqrt(2 * change / system->space->mesh->cell_count);
    if (!system->measured) {
        system->fragility = fragility(system);
        pdwg_collect_interfaces(system, system->scale, system->schur);
        pdwg_spread_interfaces(system, system->schur, system->scale);
        for (int64_t i = 0; i < system->size; i++)
            system->scale[i] = 1 / (system->unit[i] * sqrt(system->scale[i]));
        system->measured = true;
    }
}

pdwg_status pdwg_assemble(pdwg_system *system, const pdwg_coefficients *coefficients,
                          const pdwg_function *about, bool only_data, bool compare)
{
    assembly work = {.system = system,
                     .coefficients = coefficients,
                     .about = about,
                     .only_data = only_data,
                     .compare = compare};
    pdwg_status status = pdwg_comm_agree(system->comm, prepare(&work));
    if (status == PDWG_OK)
        status = pdwg_sweep(system, "assembling", assemble_subdomain, &work);
    if (status == PDWG_OK && !only_data)
        summarise(&work);
    pdwg_arena_free(&work.arena);
    return status;
}
