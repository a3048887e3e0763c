/* The communicator of the MPI library. A failure within MPI is fatal on its communicator, since
 * MUMPS would go on regardless; so the calls here need no checks. */
#include "parallel/communicator.h"

#include "base/vector.h"

#include <mpi.h>
#include <stdio.h>

enum {
    CHUNK = 1 << 18 /* numbers in one reduction: MPI counts in an int, and makes a copy */
};

static bool finalised(void)
{
    int flag;
    MPI_Finalized(&flag);
    return flag;
}

pdwg_status pdwg_comm_check_runtime(void)
{
    int initialised;
    MPI_Initialized(&initialised);
    if (!initialised)
        return PDWG_FAIL(PDWG_ERROR_STATE, "libpdwg-mpi needs MPI_Init first; call it, or link the "
                                           "sequential libpdwg");
    if (finalised())
        return PDWG_FAIL(PDWG_ERROR_STATE, "libpdwg-mpi cannot solve after MPI_Finalize");
    int level;
    int on_main;
    MPI_Query_thread(&level);
    MPI_Is_thread_main(&on_main);
    if (!on_main && level < MPI_THREAD_SERIALIZED)
        return PDWG_FAIL(PDWG_ERROR_STATE, "only the thread that started MPI may call it; ask "
                                           "MPI_Init_thread for MPI_THREAD_SERIALIZED");
    return PDWG_OK;
}

pdwg_status pdwg_comm_agree(const pdwg_comm *comm, pdwg_status status)
{
    if (comm->size == 1)
        return status;
    MPI_Comm all = MPI_Comm_f2c(comm->handle);
    int lowest[2] = {comm->size, comm->size}; /* rank that succeeded, and that failed */
    lowest[status != PDWG_OK] = comm->rank;
    MPI_Allreduce(MPI_IN_PLACE, lowest, 2, MPI_INT, MPI_MIN, all);
    if (lowest[1] == comm->size)
        return PDWG_OK;

    struct {
        pdwg_status status;
        char message[PDWG_MESSAGE_SIZE];
    } failure = {.status = status};
    (void)snprintf(failure.message, sizeof failure.message, "%s", pdwg_error_message());
    MPI_Bcast(&failure, sizeof failure, MPI_BYTE, lowest[1], all);
    if (lowest[0] == comm->size)
        return PDWG_FAIL(failure.status, "%s", failure.message);
    return PDWG_FAIL(failure.status, "on rank %d: %s", lowest[1], failure.message);
}

/* MPI_Allreduce may round differently on each rank, so one rank finds the result for all. */
static void reduce(const pdwg_comm *comm, int64_t count, double *values, MPI_Op operation)
{
    for (int64_t done = 0; comm->size > 1 && done < count; done += CHUNK) {
        MPI_Comm all = MPI_Comm_f2c(comm->handle);
        int length = (int)PDWG_MIN(count - done, CHUNK);
        double *chunk = values + done;
        MPI_Reduce(comm->rank == 0 ? MPI_IN_PLACE : chunk, comm->rank == 0 ? chunk : NULL, length,
                   MPI_DOUBLE, operation, 0, all);
        MPI_Bcast(chunk, length, MPI_DOUBLE, 0, all);
    }
}

void pdwg_comm_sum(const pdwg_comm *comm, int64_t count, double *values)
{
    reduce(comm, count, values, MPI_SUM);
}

void pdwg_comm_max(const pdwg_comm *comm, int64_t count, double *values)
{
    reduce(comm, count, values, MPI_MAX);
}

int pdwg_comm_communicator(const pdwg_comm *comm)
{
    return comm->size > 1 ? comm->handle : MPI_Comm_c2f(MPI_COMM_SELF);
}

void pdwg_comm_leave(pdwg_comm *comm)
{
    if (comm->size > 1 && !finalised()) {
        MPI_Comm all = MPI_Comm_f2c(comm->handle);
        MPI_Comm_free(&all);
    }
    *comm = (pdwg_comm){.size = 1};
}
