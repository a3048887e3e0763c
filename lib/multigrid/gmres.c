/* Arnoldi's process runs on the cycle's error operator E = I - M A, which has the same Krylov
 * spaces as M A. Since E v is far from parallel to v, one pass of classical Gram-Schmidt is enough.
 */
#include "multigrid/gmres.h"

#include "base/dense.h"
#include "base/vector.h"
#include "multigrid/lanes.h"
#include "parallel/threads.h"

enum {
    WIDTH = PDWG_GMRES_STEPS + 1,
    CHUNK = 1024 /* lanes in a task: 32 KB, which stay in the cache while the basis streams by */
};

typedef struct {
    const pdwg_gmres *gmres;
    float *const *vectors;
    int count;
    float *target, *copy; /* `copy`, unless NULL, gets the result too */
    float own, weights[WIDTH];
} job;

static int chunk_count(const pdwg_cycle *cycle)
{
    return (int)((cycle->size / PDWG_LANES + CHUNK - 1) / CHUNK);
}

static int chunk_length(const pdwg_cycle *cycle, int chunk)
{
    return (int)PDWG_MIN(CHUNK, cycle->size / PDWG_LANES - (int64_t)chunk * CHUNK);
}

static pdwg_lanes *chunk_of(float *vector, int chunk)
{
    return (pdwg_lanes *)vector + (ptrdiff_t)chunk * CHUNK;
}

pdwg_status pdwg_gmres_create(pdwg_arena *arena, const pdwg_cycle *cycle, pdwg_gmres *gmres)
{
    *gmres = (pdwg_gmres){.cycle = cycle};
    float *pool = (float *)pdwg_lanes_allocate(arena, cycle->size / PDWG_LANES * (WIDTH + 5));
    PDWG_ARRAY(arena, gmres->partial, (int64_t)chunk_count(cycle) * WIDTH);
    PDWG_TRY(pdwg_agree_arena(cycle->system, arena));
    for (int i = 0; i < WIDTH; i++)
        gmres->basis[i] = pool + (i + 1) * cycle->size;
    gmres->right_side = pool;
    for (int i = 0; i < 2; i++) {
        gmres->terms[i] = pool + (WIDTH + 1 + i) * cycle->size;
        gmres->images[i] = pool + (WIDTH + 3 + i) * cycle->size;
    }
    return PDWG_OK;
}

PDWG_VECTORISED static pdwg_status project_chunk(void *context, int chunk, int worker)
{
    (void)worker;
    const job *work = context;
    const pdwg_gmres *gmres = work->gmres;
    const pdwg_lanes *w = chunk_of(work->target, chunk);
    int length = chunk_length(gmres->cycle, chunk);
    for (int j = 0; j < work->count; j += 4) {
        const pdwg_lanes *v[4];
        pdwg_lanes sums[4] = {{0}};
        for (int k = 0; k < 4; k++)
            v[k] = chunk_of(work->vectors[PDWG_MIN(j + k, work->count - 1)], chunk);
        for (int i = 0; i < length; i++)
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++)
                sums[k] += v[k][i] * w[i];
        for (int k = 0; k < 4 && j + k < work->count; k++) {
            double sum = 0;
            for (int lane = 0; lane < PDWG_LANES; lane++)
                sum += sums[k][lane];
            gmres->partial[(ptrdiff_t)chunk * WIDTH + j + k] = sum;
        }
    }
    return PDWG_OK;
}

/* target = own target + the weighted sum of the vectors. */
PDWG_VECTORISED static pdwg_status combine_chunk(void *context, int chunk, int worker)
{
    (void)worker;
    const job *work = context;
    const pdwg_gmres *gmres = work->gmres;
    pdwg_lanes *w = chunk_of(work->target, chunk);
    int length = chunk_length(gmres->cycle, chunk);
    for (int j = 0; j == 0 || j < work->count; j += 4) {
        const pdwg_lanes *v[4];
        float own = j == 0 ? work->own : 1;
        float weight[4];
        for (int k = 0; k < 4; k++) {
            v[k] = j + k < work->count ? chunk_of(work->vectors[j + k], chunk) : w;
            weight[k] = j + k < work->count ? work->weights[j + k] : 0;
        }
        for (int i = 0; i < length; i++)
            w[i] = own * w[i] + weight[0] * v[0][i] + weight[1] * v[1][i] + weight[2] * v[2][i] +
                   weight[3] * v[3][i];
    }
    if (work->copy)
        memcpy(chunk_of(work->copy, chunk), w, (size_t)length * sizeof *w);
    return PDWG_OK;
}

static void run_chunks(job *work, pdwg_task task)
{
    const pdwg_cycle *cycle = work->gmres->cycle;
    int chunks = chunk_count(cycle); /* a thread's start costs as much as several chunks */
    (void)pdwg_run_tasks(PDWG_MIN(cycle->system->threads, 1 + chunks / 16), chunks, NULL, task,
                         work);
}

/* The inner products of the target with the vectors. */
static void project(job *work, double *products)
{
    const pdwg_gmres *gmres = work->gmres;
    run_chunks(work, project_chunk);
    pdwg_zero(work->count, products);
    for (ptrdiff_t chunk = 0; chunk < chunk_count(gmres->cycle); chunk++)
        for (int i = 0; i < work->count; i++)
            products[i] += gmres->partial[chunk * WIDTH + i];
    pdwg_comm_sum(gmres->cycle->system->comm, work->count, products);
}

/* x = E x */
static pdwg_status apply_error_operator(const pdwg_gmres *gmres, float *x)
{
    const pdwg_cycle *cycle = gmres->cycle;
    if (!cycle->system->has_constant)
        return cycle->steps->run(cycle, NULL, x);
    job work = {.gmres = gmres, .vectors = gmres->terms, .count = 2, .target = x, .own = 1};
    double products[2];
    project(&work, products);
    PDWG_TRY(cycle->steps->run(cycle, NULL, x));
    work.vectors = gmres->images;
    for (int i = 0; i < 2; i++)
        work.weights[i] = (float)-products[i];
    run_chunks(&work, combine_chunk);
    return PDWG_OK;
}

/* Makes basis vector j orthonormal to those before it, and copies it to the next place. `h` gets
 * its coefficients in all j + 1. */
static void orthonormalise(const pdwg_gmres *gmres, int j, double *h)
{
    job work = {.gmres = gmres, .vectors = gmres->basis, .count = j + 1, .target = gmres->basis[j]};
    project(&work, h);
    /* Pythagoras spares a pass over the vector. Below the floor, only round-off is left of it. */
    h[j] = sqrt(fmax(h[j] - pdwg_dot(j, h, h), 1e-6 * h[j]));
    if (!(h[j] > 0))
        return;
    work.count = j;
    work.own = (float)(1 / h[j]);
    for (int i = 0; i < j; i++)
        work.weights[i] = (float)(-h[i] / h[j]);
    work.copy = j + 1 < WIDTH ? gmres->basis[j + 1] : NULL;
    run_chunks(&work, combine_chunk);
}

/* The least-squares problem, kept triangular by Givens rotations. */
typedef struct {
    double columns[PDWG_GMRES_STEPS][WIDTH];
    double cosine[PDWG_GMRES_STEPS], sine[PDWG_GMRES_STEPS];
    double rhs[WIDTH];
} hessenberg;

static void rotate(const hessenberg *h, int i, double *x)
{
    double upper = h->cosine[i] * x[i] + h->sine[i] * x[i + 1];
    x[i + 1] = h->cosine[i] * x[i + 1] - h->sine[i] * x[i];
    x[i] = upper;
}

/* Column j holds the coefficients of E v_j, and becomes that of M A. */
static void absorb_column(hessenberg *h, int j)
{
    double *column = h->columns[j];
    for (int i = 0; i <= j + 1; i++)
        column[i] = (i == j) - column[i];
    for (int i = 0; i < j; i++)
        rotate(h, i, column);
    double length = hypot(column[j], column[j + 1]);
    h->cosine[j] = column[j] / length;
    h->sine[j] = column[j + 1] / length;
    rotate(h, j, column);
    rotate(h, j, h->rhs);
}

static void form_solution(const pdwg_gmres *gmres, hessenberg *h)
{
    job work = {
        .gmres = gmres, .vectors = gmres->basis, .count = gmres->steps, .target = gmres->basis[0]};
    for (int j = gmres->steps - 1; j >= 0; j--) {
        double weight = h->rhs[j] / h->columns[j][j];
        for (int i = 0; i < j; i++)
            h->rhs[i] -= weight * h->columns[j][i];
        *(j > 0 ? &work.weights[j] : &work.own) = (float)weight;
    }
    run_chunks(&work, combine_chunk);
}

static pdwg_status measure_chunk(void *context, int chunk, int worker)
{
    (void)worker;
    const job *work = context;
    const float *x = (const float *)chunk_of(work->target, chunk);
    float most[PDWG_LANES] = {0};
    for (int i = chunk_length(work->gmres->cycle, chunk); i > 0; i--, x += PDWG_LANES)
        for (int lane = 0; lane < PDWG_LANES; lane++)
            most[lane] = PDWG_MAX(fabsf(x[lane]), most[lane]);
    for (int lane = 1; lane < PDWG_LANES; lane++)
        most[0] = PDWG_MAX(most[lane], most[0]);
    work->gmres->partial[chunk] = most[0];
    return PDWG_OK;
}

pdwg_status pdwg_gmres_start(pdwg_gmres *gmres, double *size)
{
    const pdwg_cycle *cycle = gmres->cycle;
    PDWG_TRY(cycle->steps->run(cycle, gmres->right_side, gmres->basis[0]));
    run_chunks(&(job){.gmres = gmres, .target = gmres->basis[0]}, measure_chunk);
    *size = 0;
    for (int chunk = 0; chunk < chunk_count(cycle); chunk++)
        *size = fmax(*size, gmres->partial[chunk]);
    pdwg_comm_max(cycle->system->comm, 1, size);
    orthonormalise(gmres, 0, &gmres->start);
    return PDWG_OK;
}

pdwg_status pdwg_gmres_solve(pdwg_gmres *gmres, double goal, double slowest, double done)
{
    hessenberg h = {.rhs = {gmres->start}};
    gmres->steps = 0;
    gmres->reduction = gmres->start == 0 ? 0 : isfinite(gmres->start) ? 1 : NAN;
    while (gmres->reduction > goal && gmres->steps < PDWG_GMRES_STEPS) {
        int j = gmres->steps++;
        PDWG_TRY(pdwg_comm_agree(gmres->cycle->system->comm, pdwg_progress("solving", done)));
        PDWG_TRY(apply_error_operator(gmres, gmres->basis[j + 1]));
        orthonormalise(gmres, j + 1, h.columns[j]);
        absorb_column(&h, j);
        gmres->reduction = fabs(h.rhs[j + 1]) / gmres->start;
        if (gmres->steps >= PDWG_GMRES_TRIAL && gmres->reduction > pow(slowest, gmres->steps))
            break;
    }
    form_solution(gmres, &h);
    return PDWG_OK;
}
