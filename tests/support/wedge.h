/* Poisson's equation about a singular corner. The domain is made of the first few quadrants of
 * (-1, 1)^2, times (0, 1) in 3D: two give a straight side, three an L-shape and four a slit. */
#ifndef TESTS_SUPPORT_WEDGE_H
#define TESTS_SUPPORT_WEDGE_H

#include "support/problems.h"

/* The tags of the sides at the polar angle 0 and at the largest one. Other faces have tag 0. */
enum {
    WEDGE_FIRST_SIDE = 1,
    WEDGE_LAST_SIDE = 2
};

typedef struct {
    int dimension, quadrants;
    bool cubes;
    int neumann_sides; /* none, the last side, or both */
    bool loaded;       /* f = -1 and g = 0, in place of the singular function r^p sin(p theta) */
    element_choice element;
} wedge;

/* n cells along each side of a quadrant. */
pdwg_mesh *wedge_mesh(const wedge *w, int n);

typedef struct {
    pdwg_index cells;
    double estimate, relative;
    double l2, h1; /* the errors, unless the wedge is loaded */
    double probe;  /* u at (-0.5, 0.5), half way up */
    int passes;
} wedge_round;

/* Solves on one mesh. `indicators` may be NULL. */
pdwg_status solve_wedge(const wedge *w, const pdwg_mesh *mesh, double *indicators,
                        wedge_round *round);

#define MAX_WEDGE_ROUNDS 200

typedef struct {
    int count;
    wedge_round round[MAX_WEDGE_ROUNDS], last;
} wedge_history;

/* Adapts from n = 1 until there are this many cells, or the estimate is below the tolerance. */
pdwg_status adapt_wedge(const wedge *w, pdwg_index cells, double tolerance, wedge_history *history);

/* The least-squares p in error ~ N^-p, over the rounds with at least `cells` cells. */
typedef struct {
    double estimate, h1, l2;
} wedge_rates;

wedge_rates rates_of(const wedge_history *history, pdwg_index cells);

#endif
