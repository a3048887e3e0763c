/* The inside of the coefficients. */
#ifndef PDWG_EQUATION_COEFFICIENTS_H
#define PDWG_EQUATION_COEFFICIENTS_H

#include "space/function.h"

#include <pdwg/coefficients.h>

/* A nonlinear operator. It receives terms with f filled in, and the others 0. */
typedef struct {
    pdwg_status (*linearise)(const void *state, const pdwg_points *points, const pdwg_terms *terms);
    void (*release)(void *state); /* may be NULL */
    void *state;
} pdwg_linearisation;

struct pdwg_coefficients {
    atomic_int references;
    atomic_int uses_as_control; /* those of the references that Bellman operators hold */
    struct pdwg_term_source {
        pdwg_field field;
        void *context;
        int count; /* of constant entries; 0 for the default */
        double constant[6];
    } term[PDWG_TERM_G + 1];
    pdwg_equation equation;
    void *equation_context;
    pdwg_linearisation nonlinear;
    const pdwg_function *attached;
};

/* Releases any earlier operator, and removes any equation callback. */
void pdwg_coefficients_set_linearisation(pdwg_coefficients *coefficients,
                                         pdwg_linearisation nonlinear);

/* Evaluates one term, as it was set, and checks that it is finite. */
pdwg_status pdwg_coefficients_term(const pdwg_coefficients *coefficients, pdwg_term term,
                                   const pdwg_points *points, double *values);

/* Evaluates a, b, c and f, through the equation callback or operator if there is one. */
pdwg_status pdwg_coefficients_evaluate(const pdwg_coefficients *coefficients,
                                       const pdwg_points *points, const pdwg_terms *terms);

/* Writes those of a function's coefficients that g decides. */
pdwg_status pdwg_coefficients_boundary(const pdwg_coefficients *coefficients,
                                       const pdwg_space *space, double *values);

#endif
