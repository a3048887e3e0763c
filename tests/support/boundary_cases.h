/* Linear problems with known solutions for each kind of boundary. The tests run them small, and
 * tests/bench/boundaries.c runs them large for the manual. */
#ifndef TESTS_SUPPORT_BOUNDARY_CASES_H
#define TESTS_SUPPORT_BOUNDARY_CASES_H

#include "support/problems.h"

typedef enum {
    ON_BOX,    /* (-1, 1)^d */
    ON_BALL,   /* of radius 1; a disc in 2D */
    ON_ANNULUS /* 0.4 < r < 1 */
} case_domain;

/* The next three after WITH_DIRICHLET hold on the box's upper sides and on the annulus's outer
 * circle, with boundary values elsewhere. On a ball they hold everywhere. */
typedef enum {
    WITH_DIRICHLET,
    WITH_NEUMANN,
    WITH_ROBIN,    /* beta = n, sigma = 1 */
    WITH_OBLIQUE,  /* beta = n + t / 2, sigma = 1 */
    WITH_CONSTANT, /* beta = n + t / 2 and sigma = 0 everywhere, so that kappa is unknown */
    WITH_OPEN,     /* on the box's side y = -1, where `a` vanishes and b points inward */
    WITH_PERIODIC, /* in x */
    WITH_TORUS,    /* periodic along every axis, so that kappa is unknown */
    WITH_LOAD      /* f = 1 and g = 0 on a ball or annulus, with a smooth `a` of its own */
} case_condition;

typedef struct {
    int dimension;
    case_domain domain;
    case_condition condition;
    bool jumping;   /* a_ij = sign(x_i x_j) off the diagonal, or else smooth */
    bool polytopes; /* or else simplices */
    element_choice element;
    int polynomial; /* unless 0, the degree of a polynomial solution */
} boundary_case;

/* A few cases that between them have every kind of face, each on several subdomains. */
#define SAMPLE_CASES 7
typedef struct {
    boundary_case description;
    int n;
} sample_case;
extern const sample_case sample_cases[SAMPLE_CASES];

/* The handles of a case, before its assembly. */
typedef struct {
    boundary_case description;
    problem exact;
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_coefficients *coefficients;
    pdwg_solver *solver;
    pdwg_function *u;
} posed_case;

/* The cells are about 2 / n across; n is even. `posed` must stay in place, and be released even
 * after a failure. */
pdwg_status pose_case(boundary_case description, int n, posed_case *posed);
void release_case(posed_case *posed);

typedef struct {
    pdwg_index cells;
    error_norms errors;
    double constant_error, estimate;
    int passes;
} case_result;

pdwg_status solve_posed_case(posed_case *posed, case_result *result);
pdwg_status solve_case(boundary_case description, int n, case_result *result);

/* The orders from n = coarse to n = fine, and the result of the latter. */
pdwg_status case_orders(boundary_case description, int coarse, int fine, error_norms *orders,
                        case_result *result);

/* Valid until the next call. */
const char *case_name(boundary_case c);

#endif
