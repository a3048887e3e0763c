/* The stabiliser, and the sizes that it gives the unknowns. Both depend on the mesh alone. */
#include "system/assembly.h"

#include "base/simd.h"
#include "base/vector.h"

PDWG_VECTORISED void pdwg_build_stabiliser(const pdwg_system *system,
                                           const pdwg_subdomain *subdomain,
                                           const pdwg_workspace *workspace,
                                           const pdwg_subdomain_cell *cell)
{
    const pdwg_element *e = subdomain->element;
    const pdwg_mesh *mesh = system->space->mesh;
    double *unit = system->unit + subdomain->offset;
    double *stiffness = system->scale + subdomain->offset; /* until all shares are in */
    double *trace = cell->axes ? workspace->trace : cell->trace;
    for (int i = 0; cell->axes && i < e->dimension * e->dimension; i++)
        cell->axes[i] = workspace->cell.map.matrix[i % e->dimension][i / e->dimension];
    pdwg_cell_trace(&workspace->cell, trace);
    pdwg_cell_weights(&workspace->cell, cell->weights);

    double corner = pdwg_corner_factor(system, workspace->index);
    double size = 0; /* the squared norm of the columns of J for v0 */
    const double *row = trace;
    for (int s = 0, j = e->cell_size; s < cell->sides; s++) {
        pdwg_index face = pdwg_cell_sides(system->space, workspace->index)[s];
        /* Every cell that shares the unknowns must give them the same unit. */
        double length = mesh->cell_diameter[pdwg_first_cell(mesh, pdwg_leading_face(mesh, face))];
        for (int p = 0; p < e->side_size; p++, j++, row += e->cell_size) {
            double weight = cell->weights[s * e->weight_size + p] *= corner;
            size += weight * weight * pdwg_long_dot(e->cell_size, row, row);
            unit[cell->index[j]] = p < e->value_size ? 1 : length;
        }
    }
    for (int j = 0; j < e->cell_size; j++)
        unit[cell->index[j]] = 1;
    for (int j = 0; j < cell->size; j++)
        stiffness[cell->index[j]] += size;
    for (int i = 0; i < cell->rows; i++) {
        unit[cell->multipliers + i] = 1 / sqrt(size);
        stiffness[cell->multipliers + i] = size;
    }
}

/* The errors of different cells have random signs, so their stiffnesses add in squares. */
static double fragility(const pdwg_system *system)
{
    const pdwg_mesh *mesh = system->space->mesh;
    double width = pdwg_mesh_width(mesh);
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

void pdwg_finish_scaling(pdwg_system *system)
{
    system->fragility = fragility(system);
    pdwg_collect_interfaces(system, system->scale, system->schur);
    pdwg_spread_interfaces(system, system->schur, system->scale);
    for (int64_t i = 0; i < pdwg_constant_place(system); i++)
        system->scale[i] = 1 / (system->unit[i] * sqrt(system->scale[i]));
    system->measured = true;
}

/* A change of kappa acts as one of f, which moves u by about diameter^2 / 10 times that over a. The
 * residual of its row is a sum of multipliers, each of which has its own unit. */
void pdwg_scale_constant(pdwg_system *system)
{
    const pdwg_mesh *mesh = system->space->mesh;
    int64_t place = pdwg_constant_place(system);
    system->unit[place] = system->scale[place] = 1;
    if (!system->has_constant)
        return;
    double sums[2] = {0};
    for (int64_t i = 0; i < place; i++) {
        sums[0] += system->column[i] * system->column[i];
        sums[1] += fabs(system->column[i]) / system->unit[i];
    }
    pdwg_comm_sum(system->comm, 2, sums);
    system->unit[place] = sqrt(sums[0] / mesh->measure) * mesh->diameter * mesh->diameter / 10;
    system->scale[place] = 1 / sqrt(system->unit[place] * sums[1]);
}
