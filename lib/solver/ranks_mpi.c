/* Gives a solver its communicator. */
#include "solver/collective.h"

#include <pdwg/mpi.h>

static pdwg_status join(MPI_Comm communicator, pdwg_comm *comm)
{
    PDWG_TRY(pdwg_comm_check_runtime());
    if (communicator == MPI_COMM_NULL)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`communicator` is MPI_COMM_NULL");
    int between_groups;
    int size;
    if (MPI_Comm_test_inter(communicator, &between_groups) != MPI_SUCCESS || between_groups)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`communicator` is not an intracommunicator");
    MPI_Comm_size(communicator, &size);
    if (size == 1)
        return PDWG_OK;
    MPI_Comm own;
    if (MPI_Comm_dup(communicator, &own) != MPI_SUCCESS)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "MPI cannot duplicate the communicator");
    MPI_Comm_set_errhandler(own, MPI_ERRORS_ARE_FATAL);
    *comm = (pdwg_comm){.size = size, .handle = MPI_Comm_c2f(own)};
    MPI_Comm_rank(own, &comm->rank);
    return PDWG_OK;
}

pdwg_status pdwg_solver_set_communicator(pdwg_solver *solver, MPI_Comm communicator)
{
    pdwg_comm comm = {.size = 1};
    PDWG_TRY(join(communicator, &comm));
    pdwg_status status = pdwg_comm_agree(&comm, PDWG_GIVEN(solver));
    if (status == PDWG_OK)
        status = pdwg_compare_spaces(&comm, solver->space);
    if (status != PDWG_OK) {
        pdwg_comm_leave(&comm);
        return status;
    }
    pdwg_solver_reset(solver);
    pdwg_comm_leave(&solver->comm);
    solver->comm = comm;
    return PDWG_OK;
}
