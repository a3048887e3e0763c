/* The user's nonlinear boundary condition. */
#include "nonlinear/differences.h"

pdwg_status pdwg_coefficients_set_boundary_operator(pdwg_coefficients *coefficients, int tag,
                                                    pdwg_operator callback, unsigned gives,
                                                    void *context)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(callback);
    (void)tag, (void)gives, (void)context;
    return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED, "the solver has no oblique conditions yet");
}
