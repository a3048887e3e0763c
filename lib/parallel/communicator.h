/* The ranks that share one solve. Calls are collective, and trivial for a single rank,
 * which is the only kind in the sequential library. */
#ifndef PDWG_PARALLEL_COMMUNICATOR_H
#define PDWG_PARALLEL_COMMUNICATOR_H

#include "base/error.h"

typedef struct {
    int rank, size;
    int handle; /* its Fortran handle, if size > 1 */
} pdwg_comm;

/* Not collective: whether this thread may call MPI now, as MUMPS does even for a communicator of
 * one rank. */
pdwg_status pdwg_comm_check_runtime(void);

/* Gives every rank the status and message of the lowest rank that failed. A rank that may have
 * failed alone must call this before any other collective call. */
pdwg_status pdwg_comm_agree(const pdwg_comm *comm, pdwg_status status);

/* Every rank gets the same bits, so all take the same decisions from them. */
void pdwg_comm_sum(const pdwg_comm *comm, int64_t count, double *values);
void pdwg_comm_max(const pdwg_comm *comm, int64_t count, double *values);

/* The communicator to hand to MUMPS. */
int pdwg_comm_communicator(const pdwg_comm *comm);

/* Lets go of the communicator, and leaves a communicator of one rank. */
void pdwg_comm_leave(pdwg_comm *comm);

#endif
