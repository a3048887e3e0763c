/* The driver's handle and its options. */
#include "time/evolution.h"

pdwg_status pdwg_evolution_create(pdwg_solver *solver, pdwg_evolution **evolution)
{
    PDWG_REQUIRE(evolution);
    *evolution = NULL;
    PDWG_REQUIRE(solver);
    pdwg_newton *newton;
    PDWG_TRY(pdwg_newton_create(solver, &newton));
    *evolution = pdwg_allocate(1, sizeof **evolution);
    if (!*evolution) {
        pdwg_newton_destroy(newton);
        return PDWG_ERROR_MEMORY;
    }
    **evolution = (pdwg_evolution){.newton = newton, .scheme = PDWG_SCHEME_BDF2};
    return PDWG_OK;
}

void pdwg_evolution_destroy(pdwg_evolution *evolution)
{
    if (evolution)
        pdwg_newton_destroy(evolution->newton);
    pdwg_free(evolution);
}

pdwg_status pdwg_evolution_set_scheme(pdwg_evolution *evolution, pdwg_scheme scheme)
{
    PDWG_REQUIRE(evolution);
    if ((unsigned)scheme > PDWG_SCHEME_EULER)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_scheme", (int)scheme);
    evolution->scheme = scheme;
    return PDWG_OK;
}

pdwg_newton *pdwg_evolution_newton(pdwg_evolution *evolution)
{
    return evolution ? evolution->newton : NULL;
}

pdwg_status pdwg_evolution_set_monitor(pdwg_evolution *evolution, pdwg_evolution_monitor monitor,
                                       void *context)
{
    PDWG_REQUIRE(evolution);
    evolution->monitor = monitor;
    evolution->context = context;
    return PDWG_OK;
}
