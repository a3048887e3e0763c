#include "multigrid/constant.h"

#include "base/dense.h"

/* w^T 1 */
static double level_weight(const pdwg_system *system)
{
    return -1 / system->unit[pdwg_constant_place(system)];
}

/* x += factor w, as a residual: each cell puts its share on its first unknown. */
static void add_mean(const pdwg_system *system, double factor, double *x)
{
    const pdwg_mesh *mesh = system->space->mesh;
    factor *= level_weight(system) / mesh->measure;
    for (const pdwg_subdomain *part = system->subdomains;
         part < system->subdomains + system->subdomain_count; part++)
        for (int c = 0; c < part->cell_count; c++)
            x[part->offset + part->index[pdwg_subdomain_entries(part, c)]] +=
                factor * mesh->cell_measure[part->cells[c]];
}

void pdwg_add_level_term(const pdwg_cycle *cycle)
{
    const pdwg_system *system = cycle->system;
    for (const pdwg_subdomain *part = system->subdomains;
         part < system->subdomains + system->subdomain_count; part++)
        for (int c = 0; c < part->cell_count; c++) {
            int64_t row = part->offset + part->dof_count + part->first_row[c];
            ptrdiff_t corners = pdwg_cell_vertex_count(system->space->mesh, part->cells[c]);
            double term = level_weight(system) * system->column[row] / system->unit[row] *
                          pdwg_coarse_scale(system, part, c, cycle->elimination->length) /
                          cycle->elimination->stiffness;
            for (ptrdiff_t v = 0; v < corners; v++)
                pdwg_coarse_matrix(cycle->coarse, part->cells[c])[v * corners + v] +=
                    (float)(term / (double)corners);
        }
}

pdwg_status pdwg_set_rank_terms(pdwg_gmres *gmres, double *vector)
{
    const pdwg_cycle *cycle = gmres->cycle;
    const pdwg_system *system = cycle->system;
    pdwg_zero(system->size, vector);
    add_mean(system, 1, vector);
    pdwg_collect_interfaces(system, vector, system->schur);
    pdwg_spread_interfaces(system, system->schur, vector);
    double weight = level_weight(system);
    for (int p = 0; p < system->subdomain_count; p++) {
        int64_t offset = system->subdomains[p].offset;
        cycle->steps->load(cycle, p, vector + offset, 1 / weight, gmres->terms[0]);
        cycle->steps->load(cycle, p, system->column + offset,
                           weight / cycle->elimination->stiffness, gmres->terms[1]);
    }
    PDWG_TRY(cycle->steps->run(cycle, gmres->terms[1], gmres->images[0]));
    return cycle->steps->run(cycle, gmres->terms[0], gmres->images[1]);
}

/* The places of the pinned unknown and of its multiplier, and the entry of B between them. */
typedef struct {
    int64_t value, row;
    double entry;
} pin_place;

static bool find_pin(const pdwg_system *system, pin_place *pin)
{
    for (const pdwg_subdomain *part = system->subdomains;
         part < system->subdomains + system->subdomain_count; part++)
        if (part->pinned_cell >= 0) {
            pdwg_subdomain_cell cell = pdwg_cell_of(part, part->pinned_cell, system->version);
            *pin = (pin_place){part->offset + cell.index[0],
                               part->offset + cell.multipliers + cell.rows - 1,
                               cell.moments[cell.rows - 1]};
            return true;
        }
    return false;
}

/* S and B vanish on constants, so the pin bears the sum of all forces. What is left has the sum 0,
 * and adding m w to it makes e^T lambda = m. */
pdwg_pin pdwg_remove_constant(const pdwg_system *system, double *r)
{
    double force = 0;
    for (const pdwg_subdomain *part = system->subdomains;
         part < system->subdomains + system->subdomain_count; part++)
        for (int i = 0; i < part->free_count; i++)
            force += pdwg_carries_constant(system->space, part->dofs[i]) ? r[part->offset + i] : 0;
    pdwg_comm_sum(system->comm, 1, &force);
    pdwg_pin pin = {0};
    pin_place at;
    if (find_pin(system, &at)) {
        pin.multiplier = force / at.entry;
        pin.value = (r[at.row] + pin.multiplier) / at.entry;
        r[at.value] -= force;
        r[at.row] = 0;
    }
    add_mean(system, r[pdwg_constant_place(system)], r);
    return pin;
}

void pdwg_restore_constant(const pdwg_system *system, pdwg_pin pin, double *x)
{
    const pdwg_mesh *mesh = system->space->mesh;
    double sums[2] = {0}; /* for kappa, and for the level */
    for (const pdwg_subdomain *part = system->subdomains;
         part < system->subdomains + system->subdomain_count; part++)
        for (int c = 0; c < part->cell_count; c++)
            sums[0] += x[part->offset + part->index[pdwg_subdomain_entries(part, c)]] *
                       mesh->cell_measure[part->cells[c]];
    pin_place at;
    if (find_pin(system, &at)) {
        sums[1] = pin.value - x[at.value];
        x[at.row] = pin.multiplier;
    }
    pdwg_comm_sum(system->comm, 2, sums);
    x[pdwg_constant_place(system)] = level_weight(system) * sums[0] / mesh->measure;
    pdwg_raise_vector(system, sums[1], x);
}
