/* The best control of a Bellman equation, as a field. */
#ifndef SRC_OUTPUT_CONTROL_H
#define SRC_OUTPUT_CONTROL_H

#include <pdwg/pdwg.h>

typedef struct control_source {
    const pdwg_function *u;
    const pdwg_coefficients *coefficients;
} control_source;

/* A pdwg_field whose context is a control_source. Controls count from 1, in the order of --a. */
int control_evaluate(void *context, const pdwg_points *points, double *values);

/* The same at one point of a cell. It looks a little way inside the cell, since the point may be a
 * vertex at which a term is singular. */
pdwg_status control_at(const control_source *source, const double *x, pdwg_index cell,
                       int *control);

#endif
