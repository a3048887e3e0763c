/* The table through which a solver factors its sparse symmetric matrix. */
#ifndef PDWG_BACKEND_H
#define PDWG_BACKEND_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

/* What a backend can do beyond a positive definite matrix of doubles, given as triplets. */
enum {
    PDWG_BACKEND_INDEFINITE = 1, /* factors the saddle-point form too */
    PDWG_BACKEND_BLOCKS = 2,     /* needs no triplets for a definite matrix */
    PDWG_BACKEND_SINGLE = 4,     /* reads single_values when single_precision is set */
    PDWG_BACKEND_DISTRIBUTED = 8 /* works across ranks that each hold a share of the entries */
};

/* A symmetric matrix as a sum of entries of its lower triangle: entries with the same row and
 * column add up. The struct and its index arrays stay valid until `destroy`. Later
 * releases may add members at the end. */
typedef struct pdwg_matrix {
    pdwg_index order;
    int definite;         /* 1 if positive definite, 0 for the saddle-point form */
    int ordered;          /* 1 to eliminate in the order 0, 1, 2, ..., a nested dissection */
    int single_precision; /* 1 if the entries come in single_values */
    int threads;          /* that the backend may use */

    int64_t entry_count;        /* on this rank */
    const pdwg_index *rows;     /* rows[e] >= columns[e] */
    const pdwg_index *columns;  /* both NULL where PDWG_BACKEND_BLOCKS makes them needless */
    const double *values;       /* valid during `factor` only */
    const float *single_values; /* likewise */

    /* The same entries as dense blocks, if the matrix is definite. Block b couples the ascending
     * indices from block_indices[block_starts[b]] up to block_starts[b + 1]. Its lower triangle,
     * column by column, follows that of block b - 1 among the values. */
    pdwg_index block_count;
    const int64_t *block_starts;
    const pdwg_index *block_indices;

    /* With several ranks every call is collective, and the matrix is the sum of their shares. */
    int rank;
    int rank_count;
    int communicator; /* its Fortran handle, from MPI_Comm_c2f, if rank_count > 1 */
} pdwg_matrix;

/* Each call returns PDWG_OK, PDWG_ERROR_MEMORY, PDWG_ERROR_SINGULAR (also for a `definite` matrix
 * that is not), PDWG_ERROR_LIMIT or PDWG_ERROR_BACKEND.
 *
 * The matrix is what is left after condensation; if nothing is, the backend is not called. `factor`
 * may come again after it has failed. A change of form or precision brings `destroy` and a new
 * `analyse`, so `context` must stay valid for as long as the solver uses the backend. */
typedef struct pdwg_backend {
    size_t size;           /* sizeof(pdwg_backend) */
    const char *name;      /* for messages; must outlive the solver */
    unsigned capabilities; /* a sum of PDWG_BACKEND_ bits */

    /* Studies the pattern and stores what the other calls need in *state. If *state is not NULL
     * afterwards, `destroy` gets it in the end, even after a failure. */
    pdwg_status (*analyse)(void *context, const pdwg_matrix *matrix, void **state);
    /* Factors the matrix that `analyse` saw, each time with new values. */
    pdwg_status (*factor)(void *state, const pdwg_matrix *matrix);
    /* Overwrites the right-hand side x, whole on every rank, with the solution. The solver
     * refines it, so the backend need not. */
    pdwg_status (*solve)(void *state, double *x);
    void (*destroy)(void *state);
    /* Optional: the floating-point operations of the last `factor`. */
    double (*flops)(const void *state);
} pdwg_backend;

/* For a backend's calls: records `message` as the cause of a failure, and returns `status`. */
PDWG_API pdwg_status pdwg_backend_fail(pdwg_status status, const char *message);

/* Sparse, on MUMPS. Calls from different solvers take turns, since MUMPS is not thread-safe. */
PDWG_API const pdwg_backend *pdwg_backend_mumps(void);

/* Dense, on LAPACK, for matrices of order up to PDWG_MAX_DENSE_ORDER. */
PDWG_API const pdwg_backend *pdwg_backend_lapack(void);

#define PDWG_MAX_DENSE_ORDER 20000

PDWG_END_DECLARATIONS

#endif
