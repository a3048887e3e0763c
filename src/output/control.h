/* The best control of a Bellman equation, as a field. */
#ifndef SRC_OUTPUT_CONTROL_H
#define SRC_OUTPUT_CONTROL_H

#include <pdwg/pdwg.h>

typedef struct control_source {
    const pdwg_function *u;
    const pdwg_coefficients *coefficients;
} control_source;

/* Finds it at points inside their cells. Controls count from 1, in the order of --a. */
pdwg_status control_find(const control_source *source, int count, const double *x,
                         const pdwg_index *cells, double *values);

/* The same as a pdwg_field, whose context is a control_source. */
int control_evaluate(void *context, const pdwg_points *points, double *values);

#endif
