/* One lock guards the built-in backends: MUMPS is not thread-safe, and OpenBLAS has one thread
 * count for the whole process. */
#ifndef PDWG_PARALLEL_BACKEND_LOCK_H
#define PDWG_PARALLEL_BACKEND_LOCK_H

#include <pdwg/status.h>

/* Makes the BLAS take the work space for that many threads, if there is room. Call it before a
 * factorisation: OpenBLAS hangs or exits when it finds no room itself. */
pdwg_status pdwg_blas_prepare(int threads);

/* Takes the lock, and gives the BLAS and OpenMP that many threads. */
void pdwg_backend_lock(int threads);

/* Puts back the host's thread counts, and releases the lock. */
void pdwg_backend_unlock(void);

#endif
