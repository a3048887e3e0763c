/* Seeded problems with f = -1 and g = 0, solved with default options and compared with the monotone
 * scheme. */
#ifndef TESTS_SUPPORT_RANDOM_CASES_H
#define TESTS_SUPPORT_RANDOM_CASES_H

#include "support/monotone.h"

#include <pdwg/pdwg.h>

typedef enum {
    DRIFT_NONE,
    DRIFT_UNIFORM,
    DRIFT_OUTWARD,
    DRIFT_INWARD,
    DRIFT_TURNING,
    DRIFT_COUNT
} drift_kind;

typedef struct {
    posed_problem problem;
    drift_kind drift;
    int cells; /* across the square */
    int degree;
    bool quadrilaterals, shaken;
} posed_run;

posed_run random_case(uint64_t seed);

/* A run is right if its error is below this share of the largest |u|. */
#define POSED_TOLERANCE 0.05

typedef struct {
    pdwg_status status;
    double error; /* the largest away from layers, beyond the reference's own; NaN if unknown */
    double suspected_error;
    bool warned; /* of a coarse mesh. A warning of a layer does not count: it trusts u elsewhere */
} posed_outcome;

posed_outcome try_case(const posed_run *c);

#endif
