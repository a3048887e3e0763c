/* The built-in backends take turns: MUMPS is not thread-safe, and OpenBLAS has one thread count for
 * the whole process. */
#ifndef PDWG_PARALLEL_BACKEND_LOCK_H
#define PDWG_PARALLEL_BACKEND_LOCK_H

#include <pdwg/status.h>

/* Makes the BLAS take the work space for that many threads, if there is room. Call it before a
 * factorisation: OpenBLAS hangs or exits when it finds no room itself. */
pdwg_status pdwg_blas_prepare(int threads);

/* Waits for the turn, and gives the BLAS that many threads. */
void pdwg_backend_lock(int threads);

/* Gives the BLAS back the host's thread count. */
void pdwg_backend_unlock(void);

#endif
