/* The inside of the driver for steps in time. */
#ifndef PDWG_TIME_EVOLUTION_H
#define PDWG_TIME_EVOLUTION_H

#include "nonlinear/newton.h"

#include <pdwg/evolution.h>

struct pdwg_evolution {
    pdwg_newton *newton; /* which holds the solver */
    pdwg_scheme scheme;
    pdwg_evolution_monitor monitor;
    void *context;
};

#endif
