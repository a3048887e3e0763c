/* Makes the controls of a Bellman equation comparable at one point.
 *
 * Multiplying a control by a positive weight leaves the equation's solution as it is. The discrete
 * equation, though, is a mean over each cell, in which a large control would drown a small one. So
 * controls far from the size of the reference, the one with the most diffusion, are weighted to its
 * size. And a control with no diffusion to speak of, such as an obstacle, gets a little. */
#ifndef PDWG_OPERATORS_BALANCE_H
#define PDWG_OPERATORS_BALANCE_H

#include "equation/coefficients.h"

/* The mean eigenvalue of a, |b|, |c|, and the |c| that a step in time adds. */
typedef struct {
    double a, b, c, step;
} pdwg_control_size;

typedef struct {
    double length; /* the distance between nodes, or the blur if that is larger */
    pdwg_control_size reference;
    double least, most; /* of the controls' sizes without their drift */
    double least_range; /* of a / |c|, the square of the distance over which a control spreads */
} pdwg_balance;

pdwg_balance pdwg_balance_start(const pdwg_setting *setting, pdwg_index cell);

/* Call it once for each control. It takes the drift from `b`, not from `size`. */
void pdwg_balance_note(pdwg_balance *balance, pdwg_control_size size, int dimension,
                       const double *b);

/* Whether some control gets a floor. */
bool pdwg_balance_has_obstacle(const pdwg_balance *balance);

/* False if every floor is 0 and every weight is 1. */
bool pdwg_balance_is_needed(const pdwg_balance *balance);

/* The multiple of I to add to a control's a, and the weight of the result. */
double pdwg_balance_floor(const pdwg_balance *balance, pdwg_control_size size);
double pdwg_balance_weight(const pdwg_balance *balance, pdwg_control_size size);

#endif
