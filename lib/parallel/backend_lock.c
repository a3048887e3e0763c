#include "parallel/backend_lock.h"

#include "base/memory.h"
#include "base/vector.h"

#include <cblas.h>
#include <pthread.h>

/* Weak, so that another BLAS can stand in for OpenBLAS, and neither needs to use OpenMP. */
/* NOLINTBEGIN(readability-redundant-declaration) */
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));
/* NOLINTEND(readability-redundant-declaration) */
int omp_get_max_threads(void) __attribute__((weak));
void omp_set_num_threads(int threads) __attribute__((weak));

enum {
    BLAS_THREAD_BYTES = 144 << 20, /* OpenBLAS's buffer of 128 MB, a stack, and some to spare */
    SHARED_LENGTH = 16384          /* OpenBLAS shares an axpy this long among all its threads */
};

#ifndef __has_feature
#define __has_feature(feature) 0 /* NOLINT(bugprone-reserved-identifier): as Clang defines it */
#endif

/* The thread sanitizer cannot see how OpenBLAS's threads synchronise, so it gets none. */
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
enum {
    MOST_BLAS_THREADS = 1
};
#else
enum {
    MOST_BLAS_THREADS = PDWG_MAX_THREADS
};
#endif

/* An OpenBLAS that was built with OpenMP has two counts: its own, and that of the calling thread's
 * parallel regions. Setting the first overwrites the second, and a BLAS call may follow either. */
typedef struct {
    int blas, openmp;
} thread_counts;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static thread_counts host_threads;
static int prepared_threads;

static thread_counts exchange_threads(thread_counts wanted)
{
    thread_counts before = wanted;
    bool openmp = omp_get_max_threads && omp_set_num_threads;
    if (openmp)
        before.openmp = omp_get_max_threads();
    if (openblas_get_num_threads && openblas_set_num_threads) {
        before.blas = openblas_get_num_threads();
        if (before.blas != wanted.blas)
            openblas_set_num_threads(wanted.blas);
    }
    if (openmp)
        omp_set_num_threads(wanted.openmp);
    return before;
}

/* A thread of OpenBLAS takes its buffer as it starts, and a caller at its first triangular solve.
 * The buffers are kept for good. */
static pdwg_status take_buffers(int threads)
{
    static double x[SHARED_LENGTH], y[SHARED_LENGTH];
    int running = PDWG_MAX(openblas_get_num_threads(), prepared_threads);
    int buffers = PDWG_MAX(threads - running, 0) + (prepared_threads == 0);
    if (buffers > 0)
        PDWG_TRY(pdwg_check_room((int64_t)buffers * BLAS_THREAD_BYTES));
    thread_counts before = exchange_threads((thread_counts){threads, threads});
    if (threads > 1)
        cblas_daxpy(SHARED_LENGTH, 1, x, 1, y, 1);
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, 1, 1, 1, x, 1, y, 1);
    exchange_threads(before);
    prepared_threads = threads;
    return PDWG_OK;
}

pdwg_status pdwg_blas_prepare(int threads)
{
    threads = PDWG_MIN(threads, MOST_BLAS_THREADS);
    pthread_mutex_lock(&lock);
    bool needed = openblas_get_num_threads && threads > prepared_threads;
    pdwg_status status = needed ? take_buffers(threads) : PDWG_OK;
    pthread_mutex_unlock(&lock);
    return status;
}

void pdwg_backend_lock(int threads)
{
    threads = PDWG_MIN(threads, MOST_BLAS_THREADS);
    pthread_mutex_lock(&lock);
    host_threads = exchange_threads((thread_counts){threads, threads});
}

void pdwg_backend_unlock(void)
{
    exchange_threads(host_threads);
    pthread_mutex_unlock(&lock);
}
