/* Transport problems whose theta is known, and for some the map too. */
#ifndef TESTS_SUPPORT_TRANSPORT_PAIRS_H
#define TESTS_SUPPORT_TRANSPORT_PAIRS_H

#include "support/problems.h"

typedef enum {
    /* These have a smooth map, a Gaussian density on the target, and theta = 3. */
    BOX_TO_BOX,
    BALL_TO_ELLIPSOID,
    BALL_TO_SHEARED, /* an ellipsoid given by its level set */
    /* These have uniform densities, and a map that is singular at the corners. */
    BOX_TO_BALL,
    BALL_TO_BOX,
    BOX_TO_THIN,   /* an ellipsoid of 10 to 1 */
    BOX_TO_TURNED, /* a box turned by 30 degrees, given by its level set */
    TRANSPORT_PAIR_COUNT,
    FIRST_UNIFORM_PAIR = BOX_TO_BALL
} transport_pair;

extern const char *const transport_pair_names[TRANSPORT_PAIR_COUNT];

typedef struct {
    transport_pair pair;
    int dimension;
    bool cubes;
    element_choice element;
} transport_case;

typedef struct {
    int steps;
    double theta_error; /* relative */
    double map_error;   /* in L2, if the map is known */
} transport_result;

/* From a cold start, on (-1, 1)^d or the unit ball with an even number n of cells across. */
pdwg_status solve_transport(transport_case description, int n, transport_result *result);

#endif
