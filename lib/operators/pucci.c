/* Pucci's operators. They are homogeneous, F(H) = a:H, so the linearisation keeps f. */
#include "operators/operator.h"
#include "operators/spectrum.h"

typedef struct {
    double positive, negative;
} weights;

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    (void)setting;
    const weights *given = state;
    int d = points->dimension;
    ptrdiff_t size = PDWG_TENSOR_SIZE(d);
    for (ptrdiff_t q = 0; q < points->count; q++) {
        pdwg_spectrum spectrum;
        double weight[3];
        pdwg_spectrum_of(d, points->hessian + q * size, &spectrum);
        for (int i = 0; i < d; i++) {
            /* An eigenvalue of 0, as at a cold start, is likely to take the sign of f. */
            double sign = spectrum.value[i] != 0 ? spectrum.value[i]
                                                 : terms->f[q] - terms->c[q] * points->value[q];
            weight[i] = sign > 0 ? given->positive : given->negative;
        }
        pdwg_spectral_tensor(d, &spectrum, weight, terms->a + q * size);
    }
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_set_pucci(pdwg_coefficients *coefficients, double positive,
                                        double negative)
{
    PDWG_REQUIRE(coefficients);
    if (!(positive > 0 && negative > 0 && isfinite(positive) && isfinite(negative)))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "the weights are %g and %g, but both must be finite and above 0", positive,
                         negative);
    weights *given = pdwg_allocate(1, sizeof *given);
    if (!given)
        return PDWG_ERROR_MEMORY;
    *given = (weights){positive, negative};
    return pdwg_install_operator(coefficients,
                                 (pdwg_linearisation){linearise, pdwg_free, .state = given});
}
