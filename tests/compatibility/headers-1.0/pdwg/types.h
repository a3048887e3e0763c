/* Handles, indices, and the batches of points that callbacks receive. */
#ifndef PDWG_TYPES_H
#define PDWG_TYPES_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define PDWG_API __attribute__((visibility("default")))
#else
#define PDWG_API
#endif

#ifdef __cplusplus
#define PDWG_BEGIN_DECLARATIONS extern "C" {
#define PDWG_END_DECLARATIONS }
#else
#define PDWG_BEGIN_DECLARATIONS
#define PDWG_END_DECLARATIONS
#endif

PDWG_BEGIN_DECLARATIONS

typedef struct pdwg_mesh pdwg_mesh;
typedef struct pdwg_space pdwg_space;
typedef struct pdwg_coefficients pdwg_coefficients;
typedef struct pdwg_solver pdwg_solver;
typedef struct pdwg_function pdwg_function;

/* Numbers a vertex, face, cell or unknown. */
typedef int32_t pdwg_index;

#define PDWG_MAX_THREADS 256

/* The number of stored entries of a symmetric tensor: 3 in 2D, 6 in 3D. */
#define PDWG_TENSOR_SIZE(dimension) ((dimension) * ((dimension) + 1) / 2)

/* A batch of points, valid during one callback. The library allocates it; later releases may add
 * members at the end. */
typedef struct pdwg_points {
    int dimension;
    int count;
    const double *x;        /* count x dimension */
    const pdwg_index *cell; /* the cell of each point */
    const int *region;      /* that cell's tag */
    const int *boundary;    /* the face's tag when boundary values are asked for; otherwise NULL */
    /* The function attached to the coefficients; NULL if there is none. */
    const double *value;    /* count */
    const double *gradient; /* count x dimension: the weak gradient; grad u0 in a C0 space */
    const double *hessian;  /* count x PDWG_TENSOR_SIZE(dimension): the weak Hessian */
} pdwg_points;

/* Writes a scalar, vector or symmetric tensor for each point in turn to `values`, which arrives as
 * zeros. Returns 0, or anything else to fail the running call with PDWG_ERROR_CALLBACK. NaN or
 * infinity gives PDWG_ERROR_DATA. One batch may span several cells and regions. A solver that was
 * given several threads calls it from all of them at once. */
typedef int (*pdwg_field)(void *context, const pdwg_points *points, double *values);

PDWG_END_DECLARATIONS

#endif
