#include "runtime/ranks.h"

#include "runtime/console.h"

#include <pdwg/mpi.h>

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

static int rank;
static bool abandoned; /* every rank knows of a failure, and is on its way to ranks_finish */

static int over_ranks(int value, MPI_Op operation)
{
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, operation, MPI_COMM_WORLD);
    return value;
}

void ranks_start(void)
{
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
}

bool ranks_first(void)
{
    return rank == 0;
}

bool ranks_agree(bool good)
{
    abandoned = abandoned || !over_ranks(good, MPI_MIN);
    return !abandoned;
}

pdwg_status ranks_share(pdwg_solver *solver)
{
    return pdwg_solver_set_communicator(solver, MPI_COMM_WORLD);
}

const char *ranks_first_text(const char *text)
{
    static char shared[1024];
    int lowest = over_ranks(text ? rank : INT_MAX, MPI_MIN);
    if (lowest == INT_MAX)
        return NULL;
    if (lowest == rank)
        snprintf(shared, sizeof shared, "%s", text);
    MPI_Bcast(shared, sizeof shared, MPI_CHAR, lowest, MPI_COMM_WORLD);
    return shared;
}

int ranks_finish(int status)
{
    ranks_agree(false); /* stops any rank that would go on */
    const char *error = ranks_first_text(console_first_error());
    status = over_ranks(status, MPI_MAX);
    if (status != EXIT_SUCCESS && !console_first_error())
        console_error("on another rank: %s", error ? error : "the command line or input differs");
    MPI_Finalize();
    return status;
}
