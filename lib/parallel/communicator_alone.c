/* The communicator of the sequential library. */
#include "parallel/communicator.h"

pdwg_status pdwg_comm_check_runtime(void)
{
    return PDWG_OK;
}

pdwg_status pdwg_comm_agree(const pdwg_comm *comm, pdwg_status status)
{
    (void)comm;
    return status;
}

void pdwg_comm_sum(const pdwg_comm *comm, int64_t count, double *values)
{
    (void)comm;
    (void)count;
    (void)values;
}

void pdwg_comm_max(const pdwg_comm *comm, int64_t count, double *values)
{
    pdwg_comm_sum(comm, count, values);
}

int pdwg_comm_communicator(const pdwg_comm *comm)
{
    (void)comm;
    return -987654; /* MUMPS's name for the default communicator */
}

void pdwg_comm_leave(pdwg_comm *comm)
{
    (void)comm;
}
