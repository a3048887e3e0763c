/* The inside of the coefficients. */
#ifndef PDWG_EQUATION_COEFFICIENTS_H
#define PDWG_EQUATION_COEFFICIENTS_H

#include "equation/conditions.h"
#include "space/function.h"

#include <pdwg/coefficients.h>

/* What an operator knows of the discrete problem, besides the iterate at the points. */
typedef struct {
    const pdwg_space *space;
    double constant;    /* kappa of the iterate, or 0 if the equation has none */
    double *column;     /* the factor of kappa at each point, which arrives as 1; may be NULL */
    const double *past; /* in a step in time, the coefficients' `past` at each point */
    double blur, widest_blur, rounding; /* 0 outside continuation; see nonlinear/easing.h */
    bool *has_obstacle; /* for the operator to set if blur would help; may be NULL */
} pdwg_setting;

/* A nonlinear operator F. It receives terms with a = 0 and b = 0, and leaves in them the
 * linearisation of F + c u = f. Outside a step in time, c arrives as 0 too. */
typedef struct {
    pdwg_status (*linearise)(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms);
    void (*release)(void *state); /* may be NULL */
    void *state;
    bool convex;      /* its solution must be */
    bool given_terms; /* its a and c are data, as in a Bellman equation, and can make layers */
    bool smooth;      /* its a does not jump, so the Cordes condition does not matter */
    bool own_column;  /* its constant is not added to F, so `column` is no weight of the equation */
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
    pdwg_conditions conditions;

    /* Set only in the time driver's own copy. The equation is then F - f = inverse_step (u - past),
     * with `past` in the solver's space. */
    double time, inverse_step;
    const pdwg_function *past;
};

/* Releases any earlier operator, and removes any equation callback. */
void pdwg_coefficients_set_linearisation(pdwg_coefficients *coefficients,
                                         pdwg_linearisation nonlinear);

/* Evaluates one term, as it was set, and checks that it is finite. */
pdwg_status pdwg_coefficients_term(const pdwg_coefficients *coefficients, pdwg_term term,
                                   const pdwg_points *points, double *values);

/* Evaluates a, b, c and f, through the equation callback or operator if there is one. */
pdwg_status pdwg_coefficients_evaluate(const pdwg_coefficients *coefficients,
                                       const pdwg_setting *setting, const pdwg_points *points,
                                       const pdwg_terms *terms);

/* Adds the terms of a step in time, if there is one, to c and f. */
void pdwg_coefficients_add_step(const pdwg_coefficients *coefficients, const double *past,
                                int count, const pdwg_terms *terms);

/* The term g, to project. */
pdwg_source pdwg_coefficients_g(const pdwg_coefficients *coefficients);

#endif
