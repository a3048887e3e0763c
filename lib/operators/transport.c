/* Optimal transport: det H = theta^d f / rho(p), with p on the target's boundary where x is on the
 * source's. The equation is t = 0 as for Monge-Ampere, and theta is the system's constant. As t is
 * homogeneous in H and theta together, its linearisation is
 *
 *     a:D2v + b.grad v - (d m / theta) theta' = b.p,      b = m grad log rho. */
#include "operators/monge_ampere.h"

#include "base/dense.h"
#include "operators/target.h"

#define DENSITY_STEP 1e-6 /* of central differences, in the target's least radius */

/* A cold start is flat, and stands for the map of everything to the target's centre. */
static bool is_flat(const pdwg_points *points, ptrdiff_t q)
{
    const double *p = points->gradient + q * points->dimension;
    return points->value[q] == 0 && pdwg_dot(points->dimension, p, p) == 0;
}

/* Where the iterate sends the points, in the array p. */
static pdwg_points images(const pdwg_convex_target *target, const pdwg_points *points, double *p)
{
    ptrdiff_t d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++)
        pdwg_copy(d, is_flat(points, q) ? target->given.centre : points->gradient + q * d,
                  p + q * d);
    pdwg_points moved = *points;
    moved.x = p;
    return moved;
}

static pdwg_status check_dimension(const pdwg_convex_target *target, const pdwg_points *points)
{
    if (points->dimension != target->given.dimension)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the target is %dD, but the mesh is %dD",
                         target->given.dimension, points->dimension);
    return PDWG_OK;
}

/* Writes rho, and adds grad log rho to `slope`. Behind rho there is room for 1 + d more arrays. */
static pdwg_status sample_density(const pdwg_convex_target *target, const pdwg_points *points,
                                  double *rho, double *slope)
{
    ptrdiff_t d = points->dimension;
    ptrdiff_t count = points->count;
    double *aside = rho + count;
    double *p = aside + count;
    double step = DENSITY_STEP * target->least_radius;
    pdwg_points moved = images(target, points, p);
    PDWG_TRY(pdwg_target_density(target, &moved, rho));
    for (int i = 0; i < d; i++)
        for (int side = -1; side <= 1; side += 2) {
            moved = images(target, points, p);
            for (ptrdiff_t q = 0; q < count; q++)
                p[q * d + i] += side * step;
            PDWG_TRY(pdwg_target_density(target, &moved, aside));
            for (ptrdiff_t q = 0; q < count; q++)
                slope[q * d + i] += side * (aside[q] / rho[q] - 1) / (2 * step);
        }
    return PDWG_OK;
}

/* An iterate without a theta, such as a guess, gets at each point one that suits its Hessian. */
static double usable_theta(double theta, int dimension, const pdwg_spectrum *hessian, double ratio)
{
    if (theta > 0)
        return theta;
    double size = fabs(hessian->value[0]) + fabs(hessian->value[dimension - 1]);
    return (size > 0 ? size / 2 : 1) / pow(ratio, 1.0 / dimension);
}

static pdwg_status linearise_with(const pdwg_convex_target *target, const pdwg_setting *setting,
                                  const pdwg_points *points, const pdwg_terms *terms, double *rho)
{
    int d = points->dimension;
    ptrdiff_t size = PDWG_TENSOR_SIZE(d);
    if (target->given.density)
        PDWG_TRY(sample_density(target, points, rho, terms->b));
    for (ptrdiff_t q = 0; q < points->count; q++) {
        if (!(terms->f[q] > 0))
            return PDWG_FAIL(
                PDWG_ERROR_DATA,
                "the source's density, the term f, is %g at %s in cell %d, but must be positive",
                terms->f[q], pdwg_point_text(d, points->x + q * d).text, points->cell[q]);
        bool uniform = !target->given.density || is_flat(points, q);
        double ratio = terms->f[q] / (uniform ? target->mean_density : rho[q]);
        pdwg_spectrum hessian;
        pdwg_spectrum_of(d, points->hessian + q * size, &hessian);
        double theta = usable_theta(setting->constant, d, &hessian, ratio);
        double m = pdwg_monge_ampere_tangent(d, &hessian, pow(theta, d) * ratio, setting->rounding,
                                             terms->a + q * size);
        for (int i = 0; i < d; i++)
            terms->b[q * d + i] *= uniform ? 0 : m;
        terms->f[q] = pdwg_dot(d, terms->b + q * d, points->gradient + q * d);
        if (setting->column)
            setting->column[q] = -d * m / theta;
    }
    return PDWG_OK;
}

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    PDWG_TRY(check_dimension(state, points));
    if (terms->c[0] != 0)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED, "optimal transport takes no steps in time");
    double *rho = pdwg_allocate(points->count, (2 + points->dimension) * sizeof *rho);
    pdwg_status status =
        rho ? linearise_with(state, setting, points, terms, rho) : PDWG_ERROR_MEMORY;
    pdwg_free(rho);
    return status;
}

static pdwg_status linearise_condition(const pdwg_condition *condition, const pdwg_points *points,
                                       const pdwg_oblique_terms *terms)
{
    const pdwg_convex_target *target = condition->context;
    PDWG_TRY(check_dimension(target, points));
    double *p = pdwg_allocate(points->count, points->dimension * sizeof *p);
    if (!p)
        return PDWG_ERROR_MEMORY;
    pdwg_points moved = images(target, points, p);
    pdwg_status status = pdwg_target_tangents(target, &moved, terms->beta, terms->g);
    pdwg_free(p);
    return status;
}

pdwg_status pdwg_coefficients_set_transport(pdwg_coefficients *coefficients,
                                            const pdwg_target *target)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(target);
    PDWG_TRY(pdwg_check_not_control(coefficients));
    pdwg_convex_target *surveyed;
    PDWG_TRY(pdwg_target_create(target, &surveyed));
    pdwg_condition condition = {.tag = PDWG_ALL_TAGS,
                                .kind = PDWG_OBLIQUE,
                                .evaluate = linearise_condition,
                                .nonlinear = true,
                                .varies = true,
                                .context = surveyed,
                                .release = pdwg_target_release};
    PDWG_TRY(pdwg_conditions_set(&coefficients->conditions, condition));
    pdwg_retain(&surveyed->references);
    return pdwg_install_operator(
        coefficients, (pdwg_linearisation){linearise, pdwg_target_release, surveyed, .convex = true,
                                           .smooth = true, .own_column = true});
}
