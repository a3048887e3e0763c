/* Moves numbers between vectors and functions. */
#include "system/assembly.h"

#include "base/dense.h"

/* Takes a multiplier of the scaled rows to one of the rows (., psi)_T. */
static double multiplier_scale(const pdwg_space *space, const pdwg_subdomain *subdomain, int cell)
{
    return subdomain->sizes[cell].row_scale / space->mesh->cell_measure[subdomain->cells[cell]];
}

/* Takes a multiplier of a face to the stretch of its springs. A function keeps that, since it
 * means the same under the other springs of a later assembly. */
static double stretch_scale(const pdwg_system *system, const pdwg_subdomain *subdomain,
                            const pdwg_row_face *face)
{
    return pdwg_cell_of(subdomain, face->cell, system->version).compliance[face->row] *
           face->height / face->scale;
}

/* A solve may start from a `u` that differs between ranks, which must then agree on what they
 * share. */
static void unify_shared(const pdwg_system *system, double *vector)
{
    for (pdwg_index i = 0; i < system->schur_size; i++)
        system->schur[i] = -INFINITY;
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int i = 0; i < pdwg_interface_count(subdomain); i++)
            system->schur[subdomain->schur[i]] =
                vector[subdomain->offset + subdomain->inner_count + i];
    }
    pdwg_comm_max(system->comm, system->schur_size, system->schur);
    pdwg_spread_interfaces(system, system->schur, vector);
    pdwg_comm_max(system->comm, 1, vector + pdwg_constant_place(system));
}

void pdwg_load_multipliers(const pdwg_system *system, const pdwg_subdomain *subdomain, int cell,
                           const pdwg_function *u, double *lambda)
{
    ptrdiff_t m = subdomain->element->multiplier_size;
    const double *stored = u->values + u->space->dof_count + subdomain->cells[cell] * m;
    double scale = 1 / multiplier_scale(system->space, subdomain, cell);
    for (int i = 0; i < m; i++)
        lambda[i] = stored[i] * scale;
}

static void load_subdomain(const pdwg_system *system, const pdwg_subdomain *subdomain,
                           const pdwg_function *u, double *x)
{
    for (int i = 0; i < subdomain->dof_count; i++)
        x[i] = u->values[subdomain->dofs[i]];
    pdwg_zero(subdomain->size - subdomain->dof_count, x + subdomain->dof_count);
    for (int c = 0; c < subdomain->cell_count; c++)
        pdwg_load_multipliers(system, subdomain, c, u,
                              x + pdwg_cell_of(subdomain, c, system->version).multipliers);
    for (const pdwg_row_face *face = subdomain->row_faces;
         face < subdomain->row_faces + subdomain->row_face_count; face++) {
        if (stretch_scale(system, subdomain, face) == 0)
            continue;
        const double *stretch = u->values + pdwg_stretch_place(u->space, face->slot);
        for (int i = 0; i < pdwg_condition_rows(system, face); i++)
            x[pdwg_face_multipliers(subdomain, face) + i] =
                stretch[i] / stretch_scale(system, subdomain, face);
    }
}

void pdwg_load_vector(const pdwg_system *system, const pdwg_function *u, double *vector)
{
    for (int p = 0; p < system->subdomain_count; p++)
        load_subdomain(system, &system->subdomains[p], u, vector + system->subdomains[p].offset);
    vector[pdwg_constant_place(system)] = system->has_constant ? *pdwg_constant_of(u) : 0;
    if (system->comm->size > 1)
        unify_shared(system, vector);
}

static pdwg_status check_multipliers(const pdwg_system *system, const double *vector)
{
    for (int p = 0; p < system->subdomain_count; p++) {
        const pdwg_subdomain *subdomain = &system->subdomains[p];
        for (int c = 0; c < subdomain->cell_count; c++) {
            const double *lambda = vector + subdomain->offset +
                                   pdwg_cell_of(subdomain, c, system->version).multipliers;
            double scale = multiplier_scale(system->space, subdomain, c);
            for (int i = 0; i < subdomain->element->multiplier_size; i++)
                if (!isfinite(lambda[i] * scale))
                    return PDWG_FAIL(PDWG_ERROR_DATA,
                                     "the multiplier overflows in cell %d; rescale the equation",
                                     subdomain->cells[c]);
        }
    }
    return PDWG_OK;
}

static void store_subdomain(const pdwg_system *system, const pdwg_subdomain *subdomain,
                            const double *x, pdwg_function *u)
{
    const pdwg_space *space = system->space;
    ptrdiff_t m = space->element.multiplier_size;
    for (int i = 0; i < subdomain->dof_count; i++)
        u->values[subdomain->dofs[i]] = x[i];
    for (int c = 0; c < subdomain->cell_count; c++) {
        const double *lambda = x + pdwg_cell_of(subdomain, c, system->version).multipliers;
        double *stored = u->values + space->dof_count + subdomain->cells[c] * m;
        double scale = multiplier_scale(space, subdomain, c);
        for (int i = 0; i < m; i++)
            stored[i] = lambda[i] * scale;
    }
    for (const pdwg_row_face *face = subdomain->row_faces;
         face < subdomain->row_faces + subdomain->row_face_count; face++) {
        if (stretch_scale(system, subdomain, face) == 0)
            continue;
        double *stretch = u->values + pdwg_stretch_place(space, face->slot);
        for (int i = 0; i < pdwg_condition_rows(system, face); i++)
            stretch[i] = x[pdwg_face_multipliers(subdomain, face) + i] *
                         stretch_scale(system, subdomain, face);
    }
}

pdwg_status pdwg_store_vector(const pdwg_system *system, const double *vector, pdwg_function *u)
{
    PDWG_TRY(pdwg_comm_agree(system->comm, check_multipliers(system, vector)));
    const pdwg_space *space = system->space;
    int64_t stretches = pdwg_stretch_place(space, 0);
    int64_t rest = pdwg_function_size(space) - stretches;
    /* Ranks that share a degree of freedom hold the same value, so the maximum finds it. */
    for (int64_t i = 0; system->comm->size > 1 && i < stretches; i++)
        u->values[i] = -INFINITY;
    pdwg_zero(rest, u->values + stretches);
    for (int p = 0; p < system->subdomain_count; p++)
        store_subdomain(system, &system->subdomains[p], vector + system->subdomains[p].offset, u);
    pdwg_comm_max(system->comm, stretches, u->values);
    pdwg_comm_sum(system->comm, rest, u->values + stretches);
    u->has_constant = system->has_constant;
    *pdwg_constant_of(u) = system->has_constant ? vector[pdwg_constant_place(system)] : 0;
    return PDWG_OK;
}

void pdwg_raise_vector(const pdwg_system *system, double height, double *x)
{
    for (const pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++)
        for (int i = 0; i < subdomain->free_count; i++)
            if (pdwg_carries_constant(system->space, subdomain->dofs[i]))
                x[subdomain->offset + i] += height;
}

double pdwg_vector_mean(const pdwg_system *system, const double *x)
{
    const pdwg_space *space = system->space;
    double sum = 0;
    for (const pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++)
        for (int c = 0; c < subdomain->cell_count; c++)
            sum += space->mesh->cell_measure[subdomain->cells[c]] *
                   pdwg_cell_mean(space, pdwg_cell_of(subdomain, c, system->version).index,
                                  x + subdomain->offset);
    pdwg_comm_sum(system->comm, 1, &sum);
    return sum / space->mesh->measure;
}
