/* The user's own operators, in the domain and on its boundary. */
#include "operators/operator.h"

#include "base/dense.h"
#include "operators/differences.h"

pdwg_status pdwg_check_not_control(const pdwg_coefficients *coefficients)
{
    if (coefficients->uses_as_control > 0)
        return PDWG_FAIL(PDWG_ERROR_STATE, "these coefficients are a control of a Bellman "
                                           "operator, so they must stay linear");
    return PDWG_OK;
}

pdwg_status pdwg_install_operator(pdwg_coefficients *coefficients, pdwg_linearisation nonlinear)
{
    pdwg_status status = pdwg_check_not_control(coefficients);
    if (status == PDWG_OK)
        pdwg_coefficients_set_linearisation(coefficients, nonlinear);
    else if (nonlinear.release)
        nonlinear.release(nonlinear.state);
    return status;
}

static pdwg_status linearise_with(const pdwg_user_operator *user, const pdwg_points *points,
                                  const pdwg_terms *terms, double *value)
{
    pdwg_derivatives out = {value, terms->a, terms->b, value + points->count};
    PDWG_TRY(pdwg_call_operator(user, points, &out));
    PDWG_TRY(pdwg_check_finite("the operator F", points, 1, value));
    if (user->gives != PDWG_GIVES_ALL)
        PDWG_TRY(pdwg_difference_operator(user, points, &out));
    int d = points->dimension;
    PDWG_TRY(pdwg_check_finite("the operator's d_hessian", points, PDWG_TENSOR_SIZE(d), terms->a));
    PDWG_TRY(pdwg_check_finite("the operator's d_gradient", points, d, terms->b));
    PDWG_TRY(pdwg_check_finite("the operator's d_value", points, 1, out.d_value));
    for (ptrdiff_t q = 0; q < points->count; q++) {
        pdwg_terms derivatives = {terms->a, terms->b, out.d_value, NULL};
        terms->f[q] += pdwg_apply_terms(&derivatives, points, q) - value[q];
        terms->c[q] += out.d_value[q];
    }
    return PDWG_OK;
}

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    (void)setting;
    double *value = pdwg_allocate(points->count, 2 * sizeof *value);
    pdwg_status status = value ? linearise_with(state, points, terms, value) : PDWG_ERROR_MEMORY;
    pdwg_free(value);
    return status;
}

static pdwg_status keep_operator(pdwg_user_operator given, pdwg_user_operator **user)
{
    if (given.gives > PDWG_GIVES_ALL)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`gives` is %u, which is no sum of PDWG_GIVES flags",
                         given.gives);
    *user = pdwg_allocate(1, sizeof **user);
    if (!*user)
        return PDWG_ERROR_MEMORY;
    **user = given;
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_set_operator(pdwg_coefficients *coefficients, pdwg_operator callback,
                                           unsigned gives, void *context)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(callback);
    pdwg_user_operator *user;
    PDWG_TRY(keep_operator((pdwg_user_operator){callback, context, gives}, &user));
    return pdwg_install_operator(coefficients,
                                 (pdwg_linearisation){linearise, pdwg_free, .state = user});
}

/* beta and sigma are the derivatives of G, and g = beta.p + sigma u - G. */
static pdwg_status linearise_condition(const pdwg_condition *condition, const pdwg_points *points,
                                       const pdwg_oblique_terms *terms)
{
    const pdwg_user_operator *user = condition->context;
    int d = points->dimension;
    pdwg_derivatives out = {terms->g, NULL, terms->beta, terms->sigma};
    pdwg_zero((ptrdiff_t)points->count * d, terms->beta);
    PDWG_TRY(pdwg_call_operator(user, points, &out));
    PDWG_TRY(pdwg_check_finite("the boundary operator G", points, 1, terms->g));
    if (user->gives != PDWG_GIVES_ALL)
        PDWG_TRY(pdwg_difference_operator(user, points, &out));
    for (ptrdiff_t q = 0; q < points->count; q++)
        terms->g[q] = pdwg_dot(d, terms->beta + q * d, points->gradient + q * d) +
                      terms->sigma[q] * points->value[q] - terms->g[q];
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_set_boundary_operator(pdwg_coefficients *coefficients, int tag,
                                                    pdwg_operator callback, unsigned gives,
                                                    void *context)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(callback);
    pdwg_user_operator *user;
    PDWG_TRY(keep_operator((pdwg_user_operator){callback, context, gives | PDWG_GIVES_D_HESSIAN},
                           &user));
    pdwg_condition condition = {.tag = tag,
                                .kind = PDWG_OBLIQUE,
                                .evaluate = linearise_condition,
                                .nonlinear = true,
                                .varies = true,
                                .context = user,
                                .release = pdwg_free};
    return pdwg_conditions_set(&coefficients->conditions, condition);
}
