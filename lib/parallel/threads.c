#include "parallel/threads.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

typedef struct {
    int count;
    const char *phase;
    pdwg_task task;
    void *context;
    atomic_int next_task, next_worker;
    pthread_mutex_t lock; /* guards the failure */
    int failed_task;
    pdwg_status status;
    char message[PDWG_MESSAGE_SIZE];
} job;

static void record_failure(job *shared, int index, pdwg_status status)
{
    atomic_store(&shared->next_task, shared->count);
    pthread_mutex_lock(&shared->lock);
    if (index < shared->failed_task) {
        shared->failed_task = index;
        shared->status = status;
        (void)snprintf(shared->message, sizeof shared->message, "%s", pdwg_error_message());
    }
    pthread_mutex_unlock(&shared->lock);
}

static void work(job *shared, int worker)
{
    for (int index; (index = atomic_fetch_add(&shared->next_task, 1)) < shared->count;) {
        pdwg_status status = PDWG_OK;
        if (worker == 0 && shared->phase && index > 0)
            status = pdwg_progress(shared->phase, (double)index / shared->count);
        if (status == PDWG_OK)
            status = shared->task(shared->context, index, worker);
        if (status != PDWG_OK)
            record_failure(shared, index, status);
    }
}

static void *start_worker(void *context)
{
    job *shared = context;
    work(shared, atomic_fetch_add(&shared->next_worker, 1));
    return NULL;
}

pdwg_status pdwg_run_tasks(int threads, int count, const char *phase, pdwg_task task, void *context)
{
    if (phase)
        PDWG_TRY(pdwg_progress(phase, 0));
    job shared = {.count = count,
                  .phase = phase,
                  .task = task,
                  .context = context,
                  .next_worker = 1,
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .failed_task = count};
    pthread_t others[PDWG_MAX_THREADS];
    int started = 0;
    /* The work of a thread that cannot be started falls to the others. */
    while (started + 1 < threads && started + 1 < count &&
           pthread_create(&others[started], NULL, start_worker, &shared) == 0)
        started++;
    work(&shared, 0);
    while (started > 0)
        pthread_join(others[--started], NULL);
    pthread_mutex_destroy(&shared.lock);
    return shared.status == PDWG_OK ? PDWG_OK : PDWG_FAIL(shared.status, "%s", shared.message);
}

double pdwg_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
