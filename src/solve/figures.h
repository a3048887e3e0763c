/* The numbers that describe one mesh and the solve on it. */
#ifndef SRC_SOLVE_FIGURES_H
#define SRC_SOLVE_FIGURES_H

#include "options/options.h"

/* In the order of the report. The errors are in the order of pdwg_norm, and each figure from
 * FIGURE_ERROR_L2 to FIGURE_ESTIMATE has its order of convergence ORDER_OF it. */
typedef enum figure {
    FIGURE_DIMENSION,
    FIGURE_CELLS,
    FIGURE_FACES,
    FIGURE_VERTICES,
    FIGURE_MEASURE,
    FIGURE_BOUNDARY_MEASURE,
    FIGURE_H,
    FIGURE_H_MIN,
    FIGURE_REFINEMENTS,
    FIGURE_TOLERANCE_MET,
    FIGURE_TIME,
    FIGURE_STEPS,
    FIGURE_UNKNOWNS,
    FIGURE_CORDES_EPSILON,
    FIGURE_NEWTON_STEPS,
    FIGURE_FORM,
    FIGURE_ITERATIONS,
    FIGURE_RESIDUAL,
    FIGURE_ERROR_L2,
    FIGURE_ERROR_H1,
    FIGURE_ERROR_H2,
    FIGURE_ESTIMATE,
    FIGURE_ORDER_L2,
    FIGURE_ORDER_H1,
    FIGURE_ORDER_H2,
    FIGURE_ORDER_ESTIMATE,
    FIGURE_RELATIVE_ESTIMATE,
    FIGURE_SUSPECTED_ERROR,
    FIGURE_SECONDS,
    FIGURE_CONSTANT,
    FIGURE_INTEGRAL,
    FIGURE_U_MIN,
    FIGURE_U_MAX,
    FIGURES
} figure;

#define ORDER_OF(error) ((error) + (FIGURE_ORDER_L2 - FIGURE_ERROR_L2))

typedef struct probe_reading {
    double value;
    double gradient[3];
} probe_reading;

typedef struct probe_set {
    int count;
    int dimension;
    const char *const *places; /* as the user wrote them */
    probe_reading readings[MAX_REPEATS];
} probe_set;

typedef struct figure_set {
    bool known[FIGURES];
    double value[FIGURES];
    probe_set probes;
} figure_set;

void figures_set(figure_set *figures, figure which, double value);

/* The word for a value of FIGURE_FORM. */
const char *figures_form_name(double form);

/* Forgets all figures and takes those of the mesh. */
void figures_of_mesh(figure_set *figures, const pdwg_mesh *mesh);

/* Adds the orders in h at which the errors fell from the coarser mesh. */
void figures_add_orders(figure_set *figures, const figure_set *coarser);

#endif
