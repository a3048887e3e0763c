/* Linear problems with known solutions, and a way to solve one in a single call. */
#ifndef TESTS_SUPPORT_PROBLEMS_H
#define TESTS_SUPPORT_PROBLEMS_H

#include <pdwg/pdwg.h>

#include <stdbool.h>

typedef struct {
    double value, gradient[3], hessian[6];
} jet;

/* Adds the jet of f(k.x), given f and its two derivatives there. */
void add_ridge(int d, const double *k, const double *f, jet *u);

typedef struct problem problem;
struct problem {
    int dimension;
    double low, high; /* the domain is (low, high)^dimension */
    void (*a)(const problem *p, const double *x, double *a); /* NULL for constant_a */
    jet (*u)(const problem *p, const double *x);
    double constant_a[6], b[3], c;
    int degree;             /* of the polynomial solution */
    double centre[3], lift; /* `radial` is singular at `centre`, where u = lift */
};

extern const problem constant_problem, continuous_problem, cordes_problem, cordes_sine_problem,
    radial_problem, chequer_problem, drift_problem, cordes3d_problem, drift3d_problem;

/* Constant a, b and c on the unit square or cube, and a solution with every monomial of a degree.
 */
problem polynomial_problem(int dimension, int degree);

/* The same with an `a` that is linear in x. */
problem varying_polynomial_problem(int dimension, int degree);

/* The coefficient `a` and the right-hand side at a point. */
double problem_terms(const problem *p, const double *x, double *a);

/* Fields whose context is a problem. */
int exact_value(void *context, const pdwg_points *points, double *values);
int exact_gradient(void *context, const pdwg_points *points, double *values);
int exact_hessian(void *context, const pdwg_points *points, double *values);

/* These three return NULL after a failure. */
pdwg_coefficients *problem_coefficients(const problem *p);
pdwg_mesh *problem_box(const problem *p, int n);

/* Zeros give the paper's element. */
typedef struct {
    int degree;
    bool discontinuous, normal, low_multiplier;
    int quadrature;
} element_choice;

pdwg_space *chosen_space(const pdwg_mesh *mesh, element_choice element);

/* Runs through the 8 elements of a degree as `variant` runs from 0 to 7; the first 4 suit any mesh.
 */
element_choice element_variant(int degree, int variant);

typedef struct {
    double l2, h1, h2;
} error_norms;

pdwg_status measure_errors(const pdwg_function *u, const problem *p, error_norms *errors);

/* Solves with a new default solver. */
pdwg_status solve_problem(const problem *p, pdwg_function *u);
pdwg_status problem_errors(const problem *p, const pdwg_mesh *mesh, element_choice element,
                           error_norms *errors);

#endif
