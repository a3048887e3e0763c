/* det H = f as F(H) = t = 0, where t <= lambda_min(H) is the root of det(H - t I) = f. Unlike the
 * determinant, this F is concave, elliptic at every H, and zero only where H is convex. */
#include "operators/monge_ampere.h"

#include "operators/operator.h"

#define LEAST_DETERMINANT 1e-100 /* keeps `a` from vanishing where H and f both do */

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

/* t is the least of a:H - d (f det a)^(1/d) over all a of trace 1. This finds the least among those
 * with no eigenvalue below `least`, given that the bound holds the last one. The others are
 * m / (lambda - t), or at the bound too; the fixed point for their ratio contracts. */
static double round_weights(int dimension, double gap, double f, double least, double *weight)
{
    if (dimension == 2) {
        weight[0] = 1 - least;
        weight[1] = least;
        return sqrt(f * weight[0] * weight[1]);
    }
    double ratio = weight[1] / weight[0];
    for (double before = -1; gap > 0 && fabs(ratio - before) > 1e-14;) {
        double s = cbrt(f * ratio * (1 + ratio) * least / (1 - least));
        before = ratio;
        ratio = fmax(s / (s + gap), least / (1 - 2 * least));
    }
    weight[0] = (1 - least) / (1 + ratio);
    weight[1] = ratio * weight[0];
    weight[2] = least;
    return cbrt(f * weight[0] * weight[1] * weight[2]);
}

double pdwg_monge_ampere_tangent(int dimension, const pdwg_spectrum *hessian, double f,
                                 double rounding, double *a)
{
    double gap[3] = {0};
    for (int i = 1; i < dimension; i++)
        gap[i] = hessian->value[i] - hessian->value[0];
    double s = lowest_shifted_eigenvalue(dimension, gap, f);
    double weight[3] = {1, 0, 0};
    for (int i = 1; i < dimension; i++)
        weight[i] = gap[i] > 0 ? s / (s + gap[i]) : 1;
    double share = 1 / (weight[0] + weight[1] + weight[2]);
    for (int i = 0; i < dimension; i++)
        weight[i] *= share;
    bool bound = weight[dimension - 1] < rounding;
    double m = bound ? round_weights(dimension, gap[1], f, rounding, weight) : s * share;
    pdwg_spectral_tensor(dimension, hessian, weight, a);
    return m;
}

/* In a step in time the determinant itself sets the speed, so the equation is det H + c u = f. An H
 * that is not convex is first shifted to one with a determinant of the size at hand. */
static void linearise_step(int dimension, const pdwg_spectrum *hessian, double cu, double *a,
                           double *f)
{
    double det = fabs(hessian->value[0] * hessian->value[1]);
    det *= dimension == 3 ? fabs(hessian->value[2]) : 1;
    if (!(hessian->value[0] > 0))
        det = fmax(det, fabs(*f - cu));
    det = fmax(det, LEAST_DETERMINANT);
    double cofactor_trace = det / pdwg_monge_ampere_tangent(dimension, hessian, det, 0, a);
    for (int i = 0; i < PDWG_TENSOR_SIZE(dimension); i++)
        a[i] *= cofactor_trace;
    *f += (dimension - 1) * det;
}

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    (void)state;
    int d = points->dimension;
    ptrdiff_t size = PDWG_TENSOR_SIZE(d);
    for (ptrdiff_t q = 0; q < points->count; q++) {
        pdwg_spectrum hessian;
        double *a = terms->a + q * size;
        pdwg_spectrum_of(d, points->hessian + q * size, &hessian);
        if (terms->c[q] != 0) {
            linearise_step(d, &hessian, terms->c[q] * points->value[q], a, &terms->f[q]);
            continue;
        }
        double f = terms->f[q] - setting->constant;
        if (f < 0)
            return PDWG_FAIL(
                PDWG_ERROR_DATA,
                "f%s is negative (%g) at %s in cell %d, but a convex u has det D2u >= 0",
                setting->constant ? " - kappa" : "", f, pdwg_point_text(d, points->x + q * d).text,
                points->cell[q]);
        double m = pdwg_monge_ampere_tangent(d, &hessian, f, setting->rounding, a);
        double column = f > 0 ? m / f : 0;
        terms->f[q] = d * m + column * setting->constant;
        if (setting->column)
            setting->column[q] = column;
    }
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_set_monge_ampere(pdwg_coefficients *coefficients)
{
    PDWG_REQUIRE(coefficients);
    return pdwg_install_operator(
        coefficients, (pdwg_linearisation){.linearise = linearise, .convex = true, .smooth = true});
}
