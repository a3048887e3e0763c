#include "solver/collective.h"

#include "space/function.h"

#include <string.h>
#include <zlib.h>

enum {
    FACTS_AT_ONCE = 8
};

#define COMPARE(comm, facts) pdwg_compare_facts(comm, sizeof(facts) / sizeof *(facts), facts)
#define CHECKSUM(sum, array, count)                                                                \
    crc32_z(sum, (const Bytef *)(array), (size_t)(count) * sizeof *(array))

pdwg_status pdwg_compare_facts(const pdwg_comm *comm, int count, const pdwg_fact *facts)
{
    for (int first = 0; first < count; first += FACTS_AT_ONCE) {
        double range[FACTS_AT_ONCE][2] = {{0}};
        for (int i = 0; i < FACTS_AT_ONCE && first + i < count; i++) {
            range[i][0] = facts[first + i].value;
            range[i][1] = -facts[first + i].value;
        }
        pdwg_comm_max(comm, sizeof range / sizeof(double), (double *)range);
        for (int i = 0; i < FACTS_AT_ONCE && first + i < count; i++)
            if (range[i][0] != -range[i][1])
                return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                                 "the ranks differ in %s, which must be the same on all",
                                 facts[first + i].name);
    }
    return PDWG_OK;
}

static double checksum_of_cells(const pdwg_mesh *mesh)
{
    pdwg_index cells = mesh->cell_count;
    uLong sum = CHECKSUM(0, mesh->cell_vertex, mesh->cell_vertex_start[cells]);
    sum = CHECKSUM(sum, mesh->cell_face, mesh->cell_face_start[cells]);
    return (double)CHECKSUM(sum, mesh->face_vertex, mesh->face_vertex_start[mesh->face_count]);
}

pdwg_status pdwg_compare_spaces(const pdwg_comm *comm, const pdwg_space *space)
{
    const pdwg_mesh *mesh = space->mesh;
    const pdwg_element *e = &space->element;
    uLong regions = CHECKSUM(0, mesh->region, mesh->cell_count);
    const pdwg_fact facts[] = {
        {"the number of cells of the mesh", mesh->cell_count},
        {"the vertices of the mesh",
         (double)CHECKSUM(0, mesh->vertex, (int64_t)mesh->vertex_count * mesh->dimension)},
        {"the cells of the mesh", checksum_of_cells(mesh)},
        {"the tags of the mesh", (double)CHECKSUM(regions, mesh->boundary, mesh->face_count)},
        {"the degree", e->degree},
        {"the multiplier degree", e->multiplier_degree},
        {"the element's continuity", e->continuous},
        {"the element's gradient", e->normal_gradient},
        {"the element's stabiliser", e->nodal_stabiliser},
        {"the quadrature", space->quadrature}};
    return COMPARE(comm, facts);
}

pdwg_status pdwg_compare_functions(const pdwg_comm *comm, const pdwg_function *u)
{
    if (comm->size == 1)
        return PDWG_OK;
    const pdwg_fact facts[] = {
        {"the values of `u`", (double)CHECKSUM(0, u->values, pdwg_function_size(u->space))}};
    return COMPARE(comm, facts);
}

pdwg_status pdwg_compare_boundaries(const pdwg_comm *comm, const pdwg_boundary *boundary)
{
    const pdwg_fact facts[] = {
        {"the kinds of boundary condition", (double)CHECKSUM(0, boundary->kind, boundary->count)}};
    return COMPARE(comm, facts);
}

pdwg_status pdwg_solver_agree(const pdwg_solver *solver, const char *call, pdwg_status arguments)
{
    if (solver->comm.size == 1)
        return arguments;
    PDWG_TRY(pdwg_comm_check_runtime());
    PDWG_TRY(pdwg_comm_agree(&solver->comm, arguments));
    const pdwg_backend *backend = &solver->chosen.backend;
    const pdwg_fact facts[] = {
        {"the function that they call", (double)CHECKSUM(0, call, strlen(call))},
        {"the form", solver->form},
        {"the precision", solver->precision},
        {"the backend",
         (double)CHECKSUM(backend->capabilities, backend->name, strlen(backend->name))},
        {"the number of threads", solver->threads},
        {"the safeguards", solver->disabled},
        {"the tolerance", solver->tolerance}};
    return COMPARE(&solver->comm, facts);
}

void pdwg_solver_settle(pdwg_solver *solver)
{
    double anywhere[] = {solver->chosen.pending, !solver->factor.ready, solver->single_failed,
                         solver->multigrid_failed};
    pdwg_comm_max(&solver->comm, 4, anywhere);
    solver->factor.ready = anywhere[1] == 0;
    solver->single_failed = anywhere[2] != 0;
    solver->multigrid_failed = anywhere[3] != 0;
    if (anywhere[0] == 0)
        return;
    pdwg_factor_reset(&solver->factor);
    solver->backend = solver->chosen.backend;
    solver->factor.context = solver->chosen.context;
    solver->chosen.pending = false;
}
