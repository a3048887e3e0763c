#include "solver/check.h"

#include "base/dense.h"
#include "base/vector.h"
#include "solver/iteration.h"
#include "system/cell.h"

/* From the ratio of L2 norms to a figure for the largest error. In tests/bench/hard_problems.c this
 * factor gave the fewest misses and false alarms together. */
#define PEAK_TO_MEAN 2

double pdwg_solution_size(const pdwg_function *u)
{
    double size = 0;
    for (pdwg_index i = 0; i < u->space->first_face_dof; i++)
        if (pdwg_carries_constant(u->space, i))
            size = PDWG_MAX(size, fabs(u->values[i]));
    return size;
}

/* Adds each cell's jumps, times their stiffness, to `force`, and that stiffness to `stiffness`. */
PDWG_VECTORISED static void pull_on_faces(const pdwg_system *system,
                                          const pdwg_subdomain *subdomain, const double *x,
                                          double *force, double *stiffness, double *split)
{
    const pdwg_element *e = subdomain->element;
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_subdomain_cell cell = pdwg_cell_of(subdomain, c, system->version);
        pdwg_cell_split(e, &cell, x, split);
        for (int s = 0, j = e->cell_size; s < cell.sides; s++)
            for (int p = 0; p < e->side_size; p++, j++) {
                double weight = cell.weights[s * e->weight_size + p];
                force[cell.index[j]] += weight * weight * split[j];
                stiffness[cell.index[j]] += weight * weight;
            }
    }
}

static void add_up_interfaces(const pdwg_system *system, double *vector)
{
    pdwg_collect_interfaces(system, vector, system->schur);
    pdwg_spread_interfaces(system, system->schur, vector);
}

/* Gives the free unknowns on faces the values with the least jumps for this u0. Both work vectors
 * must be zero. */
static void relax_faces(const pdwg_system *system, double *x, double *force, double *stiffness,
                        double *scratch)
{
    const pdwg_subdomain *end = system->subdomains + system->subdomain_count;
    for (const pdwg_subdomain *s = system->subdomains; s < end; s++)
        pull_on_faces(system, s, x + s->offset, force + s->offset, stiffness + s->offset, scratch);
    add_up_interfaces(system, force);
    add_up_interfaces(system, stiffness);
    for (const pdwg_subdomain *s = system->subdomains; s < end; s++)
        for (int64_t i = s->offset; i < s->offset + s->free_count; i++)
            if (stiffness[i] > 0)
                x[i] += force[i] / stiffness[i];
}

/* The L2 norm of the means of u0 over cells. The largest value would mostly show the ripples beside
 * a kink, which stay there. */
static double size_of_means(const pdwg_system *system, const double *x)
{
    const pdwg_space *space = system->space;
    const pdwg_subdomain *end = system->subdomains + system->subdomain_count;
    double unit = pdwg_vector_size(system, x); /* so that the squares cannot overflow */
    double sum = 0;
    for (const pdwg_subdomain *s = system->subdomains; unit > 0 && s < end; s++)
        for (int c = 0; c < s->cell_count; c++) {
            pdwg_subdomain_cell cell = pdwg_cell_of(s, c, system->version);
            double mean = pdwg_cell_mean(space, cell.index, x + s->offset) / unit;
            sum += space->mesh->cell_measure[s->cells[c]] * mean * mean;
        }
    pdwg_comm_sum(system->comm, 1, &sum);
    return unit * sqrt(sum);
}

/* Without its multipliers, a softened equation shows its whole residual. */
static void drop_multipliers(const pdwg_system *system, double *x)
{
    const pdwg_subdomain *end = system->subdomains + system->subdomain_count;
    for (const pdwg_subdomain *s = system->subdomains; s < end; s++)
        for (int c = 0; c < s->cell_count; c++)
            pdwg_zero(s->element->multiplier_size,
                      x + s->offset + pdwg_cell_of(s, c, system->version).multipliers);
}

/* The cells that hold a thin layer have a warning of their own. */
static void ignore_layers(const pdwg_system *system, double *residual)
{
    const pdwg_subdomain *end = system->subdomains + system->subdomain_count;
    for (const pdwg_subdomain *s = system->subdomains; s < end; s++)
        for (int f = 0; f < s->row_face_count; f++) {
            pdwg_subdomain_cell cell = pdwg_cell_of(s, s->row_faces[f].cell, system->version);
            if (system->boundary.layers[s->row_faces[f].slot].compliance > 0)
                pdwg_zero(cell.rows, residual + s->offset + cell.multipliers);
        }
}

/* The unknowns on faces bend a little to meet the equation. The residual without that bending is of
 * the size of the discretisation error, and one more solve shows what the equation makes of it. */
static pdwg_status amplify(pdwg_arena *arena, pdwg_solver *solver, const pdwg_function *u,
                           double *error)
{
    const pdwg_system *system = &solver->system;
    double *x;
    double *data;
    double *stiffness;
    double *scratch;
    PDWG_ARRAY(arena, x, system->size);
    PDWG_ARRAY(arena, data, system->size);
    PDWG_ARRAY(arena, stiffness, system->size);
    PDWG_ARRAY(arena, scratch, pdwg_workers(system) * pdwg_scratch_size(system));
    PDWG_TRY(pdwg_agree_arena(system, arena));
    pdwg_load_vector(system, u, x);
    double size = size_of_means(system, x);
    relax_faces(system, x, data, stiffness, scratch);
    drop_multipliers(system, x);
    PDWG_TRY(pdwg_system_residual(system, system->data, x, data, scratch));
    pdwg_keep_constraints(system, data);
    ignore_layers(system, data);
    PDWG_TRY(pdwg_solver_solve_vector(solver, data, true, x));
    if (system->has_constant)
        pdwg_raise_vector(system, -pdwg_vector_mean(system, x), x);
    double change = size_of_means(system, x);
    *error = size > 0 ? PEAK_TO_MEAN * change / size : 0;
    return PDWG_OK;
}

/* The share of the squared norm of a wave that polynomials of this degree miss, on an interval
 * across which its phase grows by sqrt(phase_squared). */
static double missed_share(int degree, double phase_squared)
{
    double share = 1.0 / (2 * degree + 3);
    for (int i = degree + 2; i <= 2 * degree + 2; i++)
        share *= phase_squared / (i * i);
    return fmin(share, 1);
}

/* The multipliers do not see all of c u0. That shifts the eigenvalues by the share that they miss,
 * and leaves no jumps for amplify to find. The shift matters as much as u outgrows its data. */
static double detuning(const pdwg_system *system, const pdwg_function *u, double size)
{
    const pdwg_term_ranges *terms = &system->ranges;
    const pdwg_mesh *mesh = u->space->mesh;
    const pdwg_subdomain *end = system->subdomains + system->subdomain_count;
    double sums[2] = {0};
    for (const pdwg_subdomain *s = system->subdomains; s < end; s++)
        for (int c = 0; c < s->cell_count; c++) {
            pdwg_index cell = s->cells[c];
            double mean = pdwg_cell_mean(u->space, pdwg_cell_indices(u->space, cell), u->values);
            double weight = mesh->cell_measure[cell] * (mean / size) * (mean / size);
            double wave_squared = fmin(s->sizes[c].c, terms->c.high) / s->sizes[c].typical_a;
            double side_squared = pow(mesh->cell_diameter[cell], 2) / mesh->dimension;
            sums[0] +=
                weight * missed_share(s->element->multiplier_degree, wave_squared * side_squared);
            sums[1] += weight;
        }
    pdwg_comm_sum(system->comm, 2, sums);
    double data = pdwg_range_size(terms->f) / terms->c.high + pdwg_range_size(terms->g) +
                  pdwg_range_size(terms->flux) * mesh->diameter;
    return sums[1] > 0 && data > 0 ? sums[0] / sums[1] * size / data : 0;
}

/* Diffusion alone, with boundary values, damps errors. So does a short step in time. */
static bool may_amplify(const pdwg_solver *solver)
{
    const pdwg_system *system = &solver->system;
    const pdwg_term_ranges *terms = &system->ranges;
    if (terms->c.high > 0 || terms->sigma.minus_low > 0)
        return true;
    if (solver->origin.in_loop && terms->c.high < 0)
        return false;
    return terms->b.high > 0 || (system->boundary.floating && !system->has_constant);
}

/* The maximum principle's upper bound on u, or on -u from the mirrored ranges. At a maximum above
 * it, c u would exceed f inside, or sigma u its g on the boundary. */
static double upper_bound(const pdwg_term_ranges *terms, double g, double minus_f, double flux)
{
    double bound = g;
    if (pdwg_range_size(terms->c) > 0 || pdwg_range_size(terms->sigma) > 0)
        bound = fmax(bound, 0);
    if (minus_f > 0)
        bound = terms->c.high < 0 ? fmax(bound, minus_f / -terms->c.high) : INFINITY;
    if (flux > 0)
        bound = terms->sigma.minus_low < 0 ? fmax(bound, flux / -terms->sigma.minus_low) : INFINITY;
    return bound;
}

/* By how much the means of u0 over cells leave the bounds. A jump in g makes values overshoot
 * beside it on any mesh, but hardly their means. */
static double violation(const pdwg_system *system, const pdwg_function *u)
{
    const pdwg_term_ranges *terms = &system->ranges;
    if (terms->c.high > 0 || terms->sigma.minus_low > 0 || system->has_constant)
        return 0;
    double high = upper_bound(terms, terms->g.high, terms->f.minus_low, terms->flux.high);
    double low = -upper_bound(terms, terms->g.minus_low, terms->f.high, terms->flux.minus_low);
    double most = 0;
    for (pdwg_index cell = 0; cell < u->space->mesh->cell_count; cell++) {
        double mean = pdwg_cell_mean(u->space, pdwg_cell_indices(u->space, cell), u->values);
        most = PDWG_MAX(most, PDWG_MAX(mean - high, low - mean));
    }
    return most;
}

pdwg_status pdwg_check_solution(pdwg_solver *solver, const pdwg_function *u,
                                pdwg_check_result *result)
{
    double size = pdwg_solution_size(u);
    *result = (pdwg_check_result){0};
    if (size == 0)
        return PDWG_OK;
    /* A linearisation's terms say nothing of the bounds on the nonlinear equation's solution. */
    if (solver->origin.given)
        result->violation = violation(&solver->system, u) / size;
    if (!may_amplify(solver))
        return PDWG_OK;
    pdwg_arena arena = {0};
    pdwg_status status = amplify(&arena, solver, u, &result->amplification);
    pdwg_arena_free(&arena);
    if (status == PDWG_OK && solver->system.ranges.c.high > 0)
        result->amplification = fmax(result->amplification, detuning(&solver->system, u, size));
    return status;
}
