/* The quadrature points of several cells or faces, ready for a callback. */
#ifndef PDWG_SPACE_BATCH_H
#define PDWG_SPACE_BATCH_H

#include "space/space.h"

/* A NumPy callback costs only a fifth more for this many points than for 256, which left a solve
 * at the edge of the target of `make bench-python`. In C the two sizes take the same time. */
#define PDWG_BATCH_POINTS 1024

typedef struct {
    const pdwg_space *space;
    pdwg_entity entity;
    pdwg_rule rule;
    int capacity; /* in points */
    int basis_size;
    double *simplex_basis; /* at the rule's points */

    int count; /* of cells or faces */
    pdwg_index item[PDWG_BATCH_POINTS];
    int first[PDWG_BATCH_POINTS]; /* each item's first point */
    pdwg_samples samples[PDWG_BATCH_POINTS];
    pdwg_points points;

    double *x, *xi, *weight, *basis;
    pdwg_index *cell;
    int *region, *boundary;
} pdwg_batch;

pdwg_status pdwg_batch_create(pdwg_arena *arena, const pdwg_space *space, pdwg_entity entity,
                              int degree, pdwg_batch **batch);

/* Takes as many as fit, and at least one, of list[first] up to list[end]. A NULL list stands for
 * 0, 1, 2, ... */
void pdwg_batch_fill(pdwg_batch *batch, const pdwg_index *list, pdwg_index first, pdwg_index end);

/* A callback, and its name in messages. */
typedef struct {
    pdwg_field field;
    void *context;
    const char *name;
} pdwg_source;

/* Calls it, and checks that it succeeds with finite values. */
pdwg_status pdwg_source_call(const pdwg_source *source, const pdwg_points *points, int components,
                             double *values);

pdwg_status pdwg_check_finite(const char *name, const pdwg_points *points, int components,
                              const double *values);

/* The status and message for a callback that returned `code`. */
pdwg_status pdwg_check_callback(const char *name, const pdwg_points *points, int code);

#endif
