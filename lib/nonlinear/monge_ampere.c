/* det H = f as F(H) = t = 0, where t <= lambda_min(H) is the root of det(H - t I) = f. Unlike the
 * determinant, this F is concave, elliptic at every H, and zero only where H is convex. */
#include "nonlinear/operator.h"
#include "nonlinear/spectrum.h"

/* s = lambda_min - t solves s (s + gap[1]) (s + gap[2]) = f, without the last factor in 2D. */
static double lowest_shifted_eigenvalue(int dimension, const double *gap, double f)
{
    if (f == 0)
        return 0;
    if (dimension == 2)
        return 2 * f / (gap[1] + sqrt(gap[1] * gap[1] + 4 * f));
    /* The cubic is convex, so Newton's method descends from a bound that is within a factor 2.2. */
    double s = cbrt(f);
    if (gap[2] > s)
        s = sqrt(f / gap[2]);
    if (gap[1] > s)
        s = f / (gap[1] * gap[2]);
    double change = s;
    while (change > 1e-8 * s) {
        double others = (s + gap[1]) * (s + gap[2]);
        change = (s * others - f) / (others + s * (2 * s + gap[1] + gap[2]));
        s -= change;
    }
    return s;
}

/* a = (H - t I)^-1 scaled to trace 1, and the new f is a:H - t. Where f = 0, a is the limit: the
 * projector on the lowest eigenspace. */
static void linearise_point(int dimension, const double *hessian, double *a, double *f)
{
    pdwg_spectrum spectrum;
    pdwg_spectrum_of(dimension, hessian, &spectrum);
    double gap[3] = {0};
    for (int i = 1; i < dimension; i++)
        gap[i] = spectrum.value[i] - spectrum.value[0];
    double s = lowest_shifted_eigenvalue(dimension, gap, *f);
    double weight[3] = {1, 0, 0};
    for (int i = 1; i < dimension; i++)
        weight[i] = gap[i] > 0 ? s / (s + gap[i]) : 1;
    double share = 1 / (weight[0] + weight[1] + weight[2]);
    for (int i = 0; i < dimension; i++)
        weight[i] *= share;
    pdwg_spectral_tensor(dimension, &spectrum, weight, a);
    *f = dimension * s * share;
}

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    (void)setting;
    (void)state;
    int d = points->dimension;
    ptrdiff_t size = PDWG_TENSOR_SIZE(d);
    for (ptrdiff_t q = 0; q < points->count; q++) {
        if (terms->f[q] < 0)
            return PDWG_FAIL(PDWG_ERROR_DATA,
                             "f is negative (%g) at %s in cell %d, but a convex u has det D2u >= 0",
                             terms->f[q], pdwg_point_text(d, points->x + q * d).text,
                             points->cell[q]);
        linearise_point(d, points->hessian + q * size, terms->a + q * size, &terms->f[q]);
    }
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_set_monge_ampere(pdwg_coefficients *coefficients)
{
    PDWG_REQUIRE(coefficients);
    return pdwg_install_operator(coefficients, (pdwg_linearisation){.linearise = linearise});
}
