/* The sparse backend, in either precision, on one rank or several. Controls and results carry their
 * numbers from the MUMPS users' guide, which counts from 1. */
#include "backend/entries.h"
#include "base/memory.h"
#include "base/vector.h"
#include "parallel/backend_lock.h"
#include "parallel/communicator.h"

#include <pdwg/backend.h>

#include <dmumps_c.h>
#include <smumps_c.h>
#include <string.h>

/* Such a MUMPS calls a BLAS with 64-bit integers, by the names that we call with 32-bit ones. */
_Static_assert(sizeof(MUMPS_INT) == sizeof(int32_t),
               "libpdwg needs a MUMPS with 32-bit integers, built without -DINTSIZE64");

enum {
    JOB_END = -2,
    JOB_START = -1,
    JOB_ANALYSE = 1,
    JOB_FACTOR = 2,
    JOB_SOLVE = 3
};

enum {
    ORDERING_AMD = 0,
    ORDERING_GIVEN = 1,
    ORDERING_AMF = 2,
    ORDERING_PORD = 4,
    LARGEST_FOR_AMF = 10000 /* the order at which MUMPS itself turns to nested dissection */
};

typedef struct {
    pdwg_arena arena;
    const pdwg_matrix *matrix;
    pdwg_comm comm;
    bool single, started;
    float *single_rhs;
    SMUMPS_STRUC_C s;
    DMUMPS_STRUC_C d;
} mumps;

#define MEMBER(m, name) (*((m)->single ? &(m)->s.name : &(m)->d.name))
#define ICNTL(m, i) MEMBER(m, icntl[(i)-1])
#define INFOG(m, i) MEMBER(m, infog[(i)-1])

static void run(mumps *m, int job)
{
    MEMBER(m, job) = job;
    int threads = job == JOB_FACTOR ? m->matrix->threads : 1;
    ICNTL(m, 16) = threads; /* for a MUMPS that was built with OpenMP */
    pdwg_backend_lock(threads);
    if (m->single)
        smumps_c(&m->s);
    else
        dmumps_c(&m->d);
    pdwg_backend_unlock();
}

/* INFOG is the same on all ranks. */
static pdwg_status outcome(const mumps *m)
{
    long long code = INFOG(m, 1);
    long long detail = INFOG(m, 2);
    if (code >= 0)
        return PDWG_OK;
    if (code == -5 || code == -7 || code == -13 || code == -19)
        return PDWG_FAIL(PDWG_ERROR_MEMORY, "out of memory (error %lld, %lld)", code, detail);
    if (code == -6 || code == -10 || code == -40)
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "the matrix is singular (error %lld)", code);
    if (code == -51)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "the matrix overflows 32-bit integers (error -51)");
    return PDWG_FAIL(PDWG_ERROR_BACKEND, "error %lld, %lld", code, detail);
}

/* Whether two versions, such as "5.5.0" and "5.5.1", differ in their last number at most. */
static bool same_series(const char *version, const char *other)
{
    return strncmp(version, other, (size_t)(strrchr(version, '.') - version) + 1) == 0;
}

static pdwg_status start(mumps *m)
{
    MEMBER(m, comm_fortran) = pdwg_comm_communicator(&m->comm);
    MEMBER(m, par) = 1; /* rank 0 works too */
    MEMBER(m, sym) = m->matrix->definite ? 1 : 2;
    run(m, JOB_START);
    if (INFOG(m, 1) >= 0 &&
        !same_series(MUMPS_VERSION, m->single ? m->s.version_number : m->d.version_number))
        return PDWG_FAIL(PDWG_ERROR_BACKEND,
                         "libpdwg was compiled for version %s, but is linked to another",
                         MUMPS_VERSION);
    PDWG_TRY(outcome(m));
    m->started = true;
    ICNTL(m, 48) = 0; /* from 5.7 on, threads over the tree would need one count in all phases */
    for (int stream = 1; stream <= 4; stream++)
        ICNTL(m, stream) = 0;
    if (m->matrix->definite) {
        ICNTL(m, 8) = 0;  /* Cholesky's method gains nothing from scaling */
        ICNTL(m, 14) = 5; /* with no pivoting, the workspace needs little margin */
    }
    return PDWG_OK;
}

/* A copy that counts from 1; of 0, 1, 2, ... if `indices` is NULL. */
static MUMPS_INT *from_one(mumps *m, int64_t count, const pdwg_index *indices)
{
    MUMPS_INT *copy;
    PDWG_ARRAY(&m->arena, copy, count);
    for (int64_t i = 0; copy && i < count; i++)
        copy[i] = (indices ? indices[i] : (MUMPS_INT)i) + 1;
    return copy;
}

static void describe_blocks(mumps *m)
{
    const pdwg_matrix *matrix = m->matrix;
    MUMPS_INT *starts;
    PDWG_ARRAY(&m->arena, starts, matrix->block_count + 1);
    for (pdwg_index b = 0; starts && b <= matrix->block_count; b++)
        starts[b] = (MUMPS_INT)matrix->block_starts[b] + 1;
    ICNTL(m, 5) = 1; /* elemental input */
    MEMBER(m, nelt) = matrix->block_count;
    MEMBER(m, eltptr) = starts;
    MEMBER(m, eltvar) =
        from_one(m, matrix->block_starts[matrix->block_count], matrix->block_indices);
}

static void describe_triplets(mumps *m)
{
    const pdwg_matrix *matrix = m->matrix;
    MUMPS_INT *rows = from_one(m, matrix->entry_count, matrix->rows);
    MUMPS_INT *columns = from_one(m, matrix->entry_count, matrix->columns);
    ICNTL(m, 18) = m->comm.size > 1 ? 3 : 0; /* distributed input, or all on rank 0 */
    MEMBER(m, nnz) = MEMBER(m, nnz_loc) = matrix->entry_count;
    MEMBER(m, irn) = MEMBER(m, irn_loc) = rows;
    MEMBER(m, jcn) = MEMBER(m, jcn_loc) = columns;
    if (!matrix->rows && rows && columns)
        pdwg_list_entries(matrix, 1, rows, columns);
}

static void mark_breaks(const pdwg_matrix *matrix, double *breaks)
{
    breaks[0] = breaks[matrix->order] = 1;
    for (pdwg_index b = 0; b < matrix->block_count; b++) {
        const pdwg_index *first = matrix->block_indices + matrix->block_starts[b];
        const pdwg_index *end = matrix->block_indices + matrix->block_starts[b + 1];
        for (const pdwg_index *i = first; i < end; i++) {
            if (i == first || i[-1] != *i - 1)
                breaks[*i] = 1;
            if (i + 1 == end || i[1] != *i + 1)
                breaks[*i + 1] = 1;
        }
    }
}

/* Rank 0 gathers the pattern of the whole matrix, which would outweigh its share of the factor. So
 * it is told of the runs of indices that no block begins or ends in, and gathers only theirs. */
static pdwg_status describe_runs(mumps *m)
{
    const pdwg_matrix *matrix = m->matrix;
    double *breaks = pdwg_allocate((int64_t)matrix->order + 1, sizeof *breaks);
    pdwg_status status = pdwg_comm_agree(&m->comm, breaks ? PDWG_OK : PDWG_ERROR_MEMORY);
    if (!breaks || status != PDWG_OK) {
        pdwg_free(breaks);
        return status;
    }
    mark_breaks(matrix, breaks);
    pdwg_comm_max(&m->comm, (int64_t)matrix->order + 1, breaks);
    MUMPS_INT *starts;
    MUMPS_INT count = 0;
    PDWG_ARRAY(&m->arena, starts, (int64_t)matrix->order + 1);
    for (int64_t i = 0; starts && i <= matrix->order; i++)
        if (breaks[i] != 0)
            starts[count++] = (MUMPS_INT)i + 1;
    pdwg_free(breaks);
    ICNTL(m, 15) = 1; /* analysis by blocks */
    MEMBER(m, nblk) = count - 1;
    MEMBER(m, blkptr) = starts;
    return PDWG_OK;
}

/* Left to itself MUMPS may pick Scotch, which starts threads unasked, and prints and hangs when it
 * cannot. PORD's fill is near Scotch's, but it exits when it finds no room. For elemental input
 * MUMPS has neither AMF nor PORD. */
static pdwg_status choose_ordering(mumps *m)
{
    const pdwg_matrix *matrix = m->matrix;
    int ordering = matrix->order <= LARGEST_FOR_AMF ? ORDERING_AMF : ORDERING_PORD;
    ICNTL(m, 7) = ICNTL(m, 5) == 1 ? ORDERING_AMD : ordering;
    ICNTL(m, 6) = 0; /* a matching on the pattern alone takes quadratic time */
    ICNTL(m, 12) = 1;
    PDWG_TRY_ARENA(&m->arena);
    if (ICNTL(m, 7) != ORDERING_PORD)
        return PDWG_OK;
    return pdwg_check_room(32 * matrix->entry_count + 256LL * matrix->order);
}

static pdwg_status describe(mumps *m)
{
    const pdwg_matrix *matrix = m->matrix;
    MEMBER(m, n) = matrix->order;
    if (matrix->definite && m->comm.size > 1)
        PDWG_TRY(describe_runs(m));
    if (matrix->rows || m->comm.size > 1) /* only rank 0 can give blocks */
        describe_triplets(m);
    else
        describe_blocks(m);
    if (matrix->ordered) {
        ICNTL(m, 7) = ORDERING_GIVEN;
        MEMBER(m, perm_in) = from_one(m, matrix->order, NULL);
    } else {
        PDWG_TRY(choose_ordering(m));
    }
    PDWG_ARRAY(&m->arena, m->single_rhs, m->single ? matrix->order : 0);
    PDWG_TRY_ARENA(&m->arena);
    return PDWG_OK;
}

/* MUMPS would take its main array anew for each factorisation, and in small pages. Its estimate of
 * the size, INFO(8), can be relied on where nothing is pivoted or moved between ranks. */
static pdwg_status lend_workspace(mumps *m)
{
    if (!m->matrix->definite || m->comm.size > 1)
        return PDWG_OK;
    int64_t estimate = MEMBER(m, info[7]); /* in millions if negative, as is lwk_user */
    int64_t millions = estimate < 0 ? 1 - estimate : 0;
    m->s.wk_user = pdwg_arena_allocate(&m->arena, millions ? millions * 1000000 : estimate,
                                       m->single ? sizeof(float) : sizeof(double));
    m->d.wk_user = (double *)m->s.wk_user;
    PDWG_TRY_ARENA(&m->arena);
    MEMBER(m, lwk_user) = (MUMPS_INT)(millions ? -millions : estimate);
    return PDWG_OK;
}

static pdwg_status analyse(void *context, const pdwg_matrix *matrix, void **state)
{
    (void)context;
    PDWG_TRY(pdwg_comm_check_runtime());
    pdwg_comm comm = {matrix->rank, matrix->rank_count, matrix->communicator};
    mumps *m = pdwg_allocate(1, sizeof *m);
    *state = m;
    pdwg_status status = pdwg_comm_agree(&comm, m ? PDWG_OK : PDWG_ERROR_MEMORY);
    if (!m || status != PDWG_OK)
        return status;
    m->matrix = matrix;
    m->comm = comm;
    m->single = matrix->single_precision;
    PDWG_TRY(start(m));
    PDWG_TRY(pdwg_comm_agree(&comm, describe(m)));
    run(m, JOB_ANALYSE);
    PDWG_TRY(outcome(m));
    return lend_workspace(m);
}

static bool wants_workspace(const mumps *m)
{
    long long code = INFOG(m, 1);
    return code == -8 || code == -9 || code == -17 || code == -20;
}

static pdwg_status factor(void *state, const pdwg_matrix *matrix)
{
    mumps *m = state;
    PDWG_TRY(pdwg_comm_check_runtime());
    PDWG_TRY(pdwg_comm_agree(&m->comm, pdwg_blas_prepare(matrix->threads)));
    /* MUMPS only reads the values, and from just one of these three places. */
    m->s.a = m->s.a_loc = m->s.a_elt = (float *)matrix->single_values;
    m->d.a = m->d.a_loc = m->d.a_elt = (double *)matrix->values;
    run(m, JOB_FACTOR);
    while (wants_workspace(m) && ICNTL(m, 14) < 5000) {
        ICNTL(m, 14) = 2 * ICNTL(m, 14) + 20; /* per cent above its own estimate */
        MEMBER(m, lwk_user) = 0;
        run(m, JOB_FACTOR);
    }
    m->s.a = m->s.a_loc = m->s.a_elt = NULL;
    m->d.a = m->d.a_loc = m->d.a_elt = NULL;
    if (wants_workspace(m) && !matrix->definite)
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "too many pivots are nearly zero");
    PDWG_TRY(outcome(m));
    /* On the last front, which ScaLAPACK shares among ranks, a negative pivot is error -40. */
    if (matrix->definite && INFOG(m, 12) > 0)
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "%d pivots are negative", (int)INFOG(m, 12));
    return PDWG_OK;
}

static void solve_single(mumps *m, double *x)
{
    pdwg_index n = m->matrix->order;
    double largest = 1e-300; /* dividing by it brings any x into the range of a float */
    for (pdwg_index i = 0; i < n; i++)
        largest = PDWG_MAX(largest, fabs(x[i]));
    for (pdwg_index i = 0; i < n; i++)
        m->single_rhs[i] = (float)(x[i] / largest);
    m->s.rhs = m->single_rhs;
    run(m, JOB_SOLVE);
    for (pdwg_index i = 0; i < n; i++)
        x[i] = m->single_rhs[i] * largest;
}

static pdwg_status solve(void *state, double *x)
{
    mumps *m = state;
    PDWG_TRY(pdwg_comm_check_runtime());
    m->d.rhs = x;
    if (m->single)
        solve_single(m, x);
    else
        run(m, JOB_SOLVE);
    PDWG_TRY(outcome(m));
    for (pdwg_index i = 0; m->comm.rank > 0 && i < m->matrix->order; i++)
        x[i] = 0; /* only rank 0 has the solution */
    pdwg_comm_sum(&m->comm, m->matrix->order, x);
    return PDWG_OK;
}

static void destroy(void *state)
{
    mumps *m = state;
    if (m->started && pdwg_comm_check_runtime() == PDWG_OK) /* or else MUMPS keeps its memory */
        run(m, JOB_END);
    pdwg_arena_free(&m->arena);
    pdwg_free(m);
}

static double flops(const void *state)
{
    const mumps *m = state;
    return m->single ? m->s.rinfog[2] : m->d.rinfog[2];
}

const pdwg_backend *pdwg_backend_mumps(void)
{
    static const pdwg_backend table = {sizeof table,
                                       "MUMPS",
                                       PDWG_BACKEND_INDEFINITE | PDWG_BACKEND_BLOCKS |
                                           PDWG_BACKEND_SINGLE | PDWG_BACKEND_DISTRIBUTED,
                                       analyse,
                                       factor,
                                       solve,
                                       destroy,
                                       flops};
    return &table;
}
