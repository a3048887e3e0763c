/* Fills the subdomains with the stabiliser, once, and with B, D, e, F and g. */
#include "system/assembly.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"
#include "equation/roughness.h"

/* One cell counts for no more than this, so that a jump along a line, which weights mend, passes.
 */
#define MOST_ROUGHNESS 0.2

typedef struct {
    pdwg_arena arena;
    pdwg_system *system;
    const pdwg_coefficients *coefficients;
    const pdwg_function *about;
    bool only_data, compare;
    struct worker {
        pdwg_evaluator cells;
        pdwg_face_evaluator faces;
        pdwg_term_ranges ranges;
    } * workers;
    double *boundary; /* g, among a function's degrees of freedom */
    struct subdomain_report {
        pdwg_ellipticity ellipticity;
        double change, roughness;
    } * reports; /* for each subdomain of every rank */
} assembly;

/* The squared relative change of a cell's rows for v0, which hold all the terms, and of D. */
PDWG_VECTORISED static double change_of(const pdwg_element *e, const pdwg_subdomain_cell *now,
                                        const pdwg_subdomain_cell *old)
{
    int count = e->cell_size * now->rows;
    double before = pdwg_long_dot(count, old->moments, old->moments);
    double after = pdwg_long_dot(count, now->moments, now->moments);
    double change = fabs(before + after - 2 * pdwg_long_dot(count, now->moments, old->moments)) /
                    (before + after);
    for (int i = 0; i < now->rows; i++)
        if (now->compliance[i] != old->compliance[i])
            change = fmax(change, pow((now->compliance[i] - old->compliance[i]) /
                                          (now->compliance[i] + old->compliance[i]),
                                      2));
    return change;
}

static pdwg_status inspect_terms(const assembly *work, struct worker *worker,
                                 pdwg_ellipticity *ellipticity)
{
    const pdwg_points *points = &worker->cells.batch->points;
    const pdwg_terms *terms = &worker->cells.terms;
    pdwg_widen(&worker->ranges.f, points->count, terms->f);
    if (work->only_data)
        return PDWG_OK;
    pdwg_widen(&worker->ranges.c, points->count, terms->c);
    return pdwg_ellipticity_check(ellipticity, points, terms->a);
}

static pdwg_status note_roughness(pdwg_subdomain *subdomain, int c, const pdwg_evaluator *evaluator,
                                  int item, double *sum)
{
    double roughness = evaluator->follows ? 0 : pdwg_roughness(evaluator, item);
    subdomain->sizes[c].first_weight = -1;
    if (roughness == 0)
        return PDWG_OK;
    *sum += fmin(roughness, MOST_ROUGHNESS) *
            evaluator->batch->space->mesh->cell_measure[subdomain->cells[c]];
    int points = evaluator->batch->samples[item].count;
    PDWG_TRY(pdwg_reserve(&subdomain->point_weights, &subdomain->weight_capacity,
                          subdomain->weight_count + points, sizeof(double)));
    if (pdwg_equilibration(evaluator, item, subdomain->point_weights + subdomain->weight_count)) {
        subdomain->sizes[c].first_weight = (int)subdomain->weight_count;
        subdomain->weight_count += points;
    }
    return PDWG_OK;
}

static pdwg_status assemble_cells(const assembly *work, pdwg_subdomain *subdomain,
                                  struct worker *worker, struct subdomain_report *report)
{
    const pdwg_system *system = work->system;
    pdwg_evaluator *evaluator = &worker->cells;
    if (!work->only_data)
        subdomain->weight_count = 0;
    for (int c = 0; c < subdomain->cell_count;) {
        PDWG_TRY(pdwg_evaluator_fill(evaluator, subdomain->cells, c, subdomain->cell_count,
                                     work->only_data));
        PDWG_TRY(inspect_terms(work, worker, &report->ellipticity));
        for (int item = 0; item < evaluator->batch->count; item++, c++) {
            if (!work->only_data)
                PDWG_TRY(note_roughness(subdomain, c, evaluator, item, &report->roughness));
            if (subdomain->sizes[c].first_weight >= 0)
                pdwg_equilibrate(evaluator, item,
                                 subdomain->point_weights + subdomain->sizes[c].first_weight,
                                 work->only_data);
            if (!work->only_data) {
                pdwg_workspace_enter(&evaluator->workspace, subdomain->cells[c]);
                pdwg_build_cell_rows(system, subdomain, c, evaluator, item);
                pdwg_widen(&worker->ranges.b, 1, &subdomain->sizes[c].b);
            }
            if (!system->measured) {
                pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, system->version);
                pdwg_build_stabiliser(system, subdomain, &evaluator->workspace, &cell);
            }
            pdwg_build_cell_load(system, subdomain, c, evaluator, item);
        }
    }
    return PDWG_OK;
}

static pdwg_status assemble_subdomain(void *context, pdwg_subdomain *subdomain, int index)
{
    const assembly *work = context;
    const pdwg_system *system = work->system;
    struct worker *worker = &work->workers[index];
    struct subdomain_report *report =
        &work->reports[system->first_subdomain + (subdomain - system->subdomains)];
    double *data = system->data + subdomain->offset;
    pdwg_ellipticity_start(&report->ellipticity);
    if (!system->measured)
        pdwg_zero(subdomain->size, system->scale + subdomain->offset);
    for (int i = subdomain->free_count; i < subdomain->dof_count; i++) {
        data[i] = work->boundary[subdomain->dofs[i]];
        if (pdwg_carries_constant(system->space, subdomain->dofs[i]))
            pdwg_widen(&worker->ranges.g, 1, data + i);
    }
    PDWG_TRY(assemble_cells(work, subdomain, worker, report));
    PDWG_TRY(
        pdwg_build_face_rows(system, subdomain, &worker->faces, work->only_data, &worker->ranges));
    for (int c = 0; work->compare && c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell now = pdwg_cell_of(subdomain, c, system->version);
        pdwg_subdomain_cell old = pdwg_cell_of(subdomain, c, !system->version);
        pdwg_need_moments(subdomain->element, &now, worker->cells.workspace.moments);
        pdwg_need_moments(subdomain->element, &old, worker->cells.scratch);
        report->change += change_of(subdomain->element, &now, &old);
    }
    return PDWG_OK;
}

static pdwg_status allocate_version(pdwg_system *system)
{
    if (system->subdomain_count == 0 || system->subdomains[0].moments[system->version])
        return PDWG_OK;
    const pdwg_subdomain *end = system->subdomains + system->subdomain_count;
    int64_t entries[2] = {0};
    for (const pdwg_subdomain *subdomain = system->subdomains; subdomain < end; subdomain++) {
        entries[0] += subdomain->first_moment[subdomain->cell_count];
        entries[1] += pdwg_compliance_size(subdomain);
    }
    double *moments; /* apart, since uniform cells never touch these pages */
    double *compliance;
    system->arena.failed = false; /* the arena outlives a failed assembly */
    PDWG_ARRAY(&system->arena, moments, entries[0]);
    PDWG_ARRAY(&system->arena, compliance, entries[1]);
    PDWG_TRY_ARENA(&system->arena);
    for (pdwg_subdomain *subdomain = system->subdomains; subdomain < end; subdomain++) {
        subdomain->moments[system->version] =
            pdwg_take(&moments, subdomain->first_moment[subdomain->cell_count]);
        subdomain->compliance[system->version] =
            pdwg_take(&compliance, pdwg_compliance_size(subdomain));
    }
    return PDWG_OK;
}

static pdwg_status prepare(assembly *work)
{
    pdwg_system *system = work->system;
    const pdwg_space *space = system->space;
    PDWG_TRY(allocate_version(system));
    PDWG_ARRAY(&work->arena, work->workers, pdwg_workers(system));
    PDWG_ARRAY(&work->arena, work->boundary, space->dof_count);
    PDWG_ARRAY(&work->arena, work->reports, system->total_subdomains);
    PDWG_TRY_ARENA(&work->arena);
    for (struct worker *worker = work->workers; worker < work->workers + pdwg_workers(system);
         worker++) {
        worker->ranges = pdwg_no_ranges();
        PDWG_TRY(pdwg_evaluator_create(&work->arena, space, work->coefficients, work->about,
                                       pdwg_term_quadrature(space), &worker->cells));
        if (system->boundary.first_row[system->boundary.count] > 0)
            PDWG_TRY(pdwg_face_evaluator_create(&work->arena, space, work->coefficients,
                                                work->about, &worker->faces));
    }
    return pdwg_boundary_values(&system->boundary, space, work->coefficients, work->boundary);
}

static void gather_ranges(const assembly *work)
{
    pdwg_system *system = work->system;
    pdwg_term_ranges ranges = pdwg_no_ranges();
    double *joined = (double *)&ranges;
    for (int worker = 0; worker < pdwg_workers(system); worker++)
        for (size_t i = 0; i < PDWG_RANGE_NUMBERS; i++)
            joined[i] = fmax(joined[i], ((double *)&work->workers[worker].ranges)[i]);
    pdwg_comm_max(system->comm, PDWG_RANGE_NUMBERS, joined);
    if (work->only_data) {
        ranges.b = system->ranges.b;
        ranges.c = system->ranges.c;
        ranges.sigma = system->ranges.sigma;
    }
    system->ranges = ranges;
}

/* If u + 1 solves the equation whenever u does, a spring ties one value of u to 0. It bears no
 * force, and makes the matrix regular. The test is on the data, because the discrete problem
 * without kappa may have a solution by accident, and that one is wrong. */
static void find_level(pdwg_system *system)
{
    system->has_constant = system->boundary.floating && pdwg_range_size(system->ranges.c) == 0 &&
                           pdwg_range_size(system->ranges.sigma) == 0;
    for (int p = 0; system->has_constant && p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        if (subdomain->pinned_cell < 0)
            continue;
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, subdomain->pinned_cell, system->version);
        cell.moments[cell.rows - 1] = 1 / system->unit[subdomain->offset + cell.multipliers];
    }
    pdwg_scale_constant(system);
}

/* If B and D have come out as before, whatever was made from the other version is up to date. */
static void return_to_equal_version(pdwg_system *system)
{
    double differs = 0;
    for (int p = 0; differs == 0 && p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        differs =
            memcmp(subdomain->compliance[0], subdomain->compliance[1],
                   (size_t)pdwg_compliance_size(subdomain) * sizeof(double)) != 0 ||
            memcmp(subdomain->moments[0], subdomain->moments[1],
                   (size_t)subdomain->first_moment[subdomain->cell_count] * sizeof(double)) != 0;
    }
    pdwg_comm_max(system->comm, 1, &differs);
    if (differs == 0)
        system->version = !system->version;
}

static void summarise(const assembly *work)
{
    pdwg_system *system = work->system;
    pdwg_comm_sum(system->comm,
                  system->total_subdomains * (int64_t)(sizeof *work->reports / sizeof(double)),
                  (double *)work->reports);
    double change = 0;
    system->roughness = 0;
    pdwg_ellipticity_start(&system->ellipticity);
    for (int p = 0; p < system->total_subdomains; p++) {
        pdwg_ellipticity_merge(&system->ellipticity, &work->reports[p].ellipticity);
        change += work->reports[p].change;
        system->roughness += work->reports[p].roughness / system->space->mesh->measure;
    }
    system->change = sqrt(2 * change / system->space->mesh->cell_count);
    if (!system->measured)
        pdwg_finish_scaling(system);
    find_level(system);
    if (work->compare)
        return_to_equal_version(system);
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
    if (status == PDWG_OK)
        gather_ranges(&work);
    if (status == PDWG_OK && !only_data)
        summarise(&work);
    if (status == PDWG_OK && !only_data)
        status = pdwg_check_pieces(system);
    pdwg_arena_free(&work.arena);
    return status;
}
