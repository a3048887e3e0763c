#include "equation/coefficients.h"

#include "base/dense.h"
#include "base/vector.h"

static const char *const term_names[] = {"a", "b", "c", "f", "g"};

pdwg_status pdwg_coefficients_create(pdwg_coefficients **coefficients)
{
    PDWG_REQUIRE(coefficients);
    *coefficients = pdwg_allocate(1, sizeof **coefficients);
    if (!*coefficients)
        return PDWG_ERROR_MEMORY;
    atomic_init(&(*coefficients)->references, 1);
    return PDWG_OK;
}

void pdwg_coefficients_destroy(pdwg_coefficients *coefficients)
{
    if (!coefficients || !pdwg_release(&coefficients->references))
        return;
    pdwg_coefficients_set_linearisation(coefficients, (pdwg_linearisation){0});
    pdwg_function_destroy((pdwg_function *)coefficients->attached);
    pdwg_conditions_free(&coefficients->conditions);
    pdwg_free(coefficients);
}

static pdwg_status check_term(pdwg_term term)
{
    if ((unsigned)term > PDWG_TERM_G)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%d is no pdwg_term", (int)term);
    return PDWG_OK;
}

static int term_size(pdwg_term term, int dimension)
{
    if (term == PDWG_TERM_A)
        return PDWG_TENSOR_SIZE(dimension);
    return term == PDWG_TERM_B ? dimension : 1;
}

static bool suits(pdwg_term term, int count, int dimension)
{
    return count == term_size(term, dimension) || (term == PDWG_TERM_A && count == 1);
}

pdwg_status pdwg_coefficients_set_field(pdwg_coefficients *coefficients, pdwg_term term,
                                        pdwg_field field, void *context)
{
    PDWG_REQUIRE(coefficients);
    PDWG_TRY(check_term(term));
    coefficients->term[term] = (struct pdwg_term_source){.field = field, .context = context};
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_set_constant(pdwg_coefficients *coefficients, pdwg_term term,
                                           int count, const double *values)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(values);
    PDWG_TRY(check_term(term));
    if (!suits(term, count, 2) && !suits(term, count, 3))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`count` is %d, but %s has %d in 2D and %d in 3D",
                         count, term_names[term], term_size(term, 2), term_size(term, 3));
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return PDWG_FAIL(PDWG_ERROR_DATA, "entry %d of %s is %s", i, term_names[term],
                             isnan(values[i]) ? "NaN" : "infinite");
    coefficients->term[term] = (struct pdwg_term_source){.count = count};
    pdwg_copy(count, values, coefficients->term[term].constant);
    return PDWG_OK;
}

void pdwg_coefficients_set_linearisation(pdwg_coefficients *coefficients,
                                         pdwg_linearisation nonlinear)
{
    if (coefficients->nonlinear.release)
        coefficients->nonlinear.release(coefficients->nonlinear.state);
    coefficients->nonlinear = nonlinear;
    coefficients->equation = NULL;
}

pdwg_status pdwg_coefficients_set_equation(pdwg_coefficients *coefficients, pdwg_equation equation,
                                           void *context)
{
    PDWG_REQUIRE(coefficients);
    pdwg_coefficients_set_linearisation(coefficients, (pdwg_linearisation){0});
    coefficients->equation = equation;
    coefficients->equation_context = context;
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_attach(pdwg_coefficients *coefficients, const pdwg_function *u)
{
    PDWG_REQUIRE(coefficients);
    if (u)
        pdwg_retain(&u->references);
    pdwg_function_destroy((pdwg_function *)coefficients->attached);
    coefficients->attached = u;
    return PDWG_OK;
}

static pdwg_status fill_constant(const struct pdwg_term_source *source, pdwg_term term,
                                 const pdwg_points *points, double *values)
{
    int d = points->dimension;
    ptrdiff_t size = term_size(term, d);
    ptrdiff_t total = points->count * size;
    if (source->count > 0 && !suits(term, source->count, d))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "%s was given %d entries, but has %d on a %dD mesh",
                         term_names[term], source->count, (int)size, d);
    pdwg_copy(size, source->constant, values);
    for (int i = 0; term == PDWG_TERM_A && source->count <= 1 && i < d; i++)
        values[pdwg_tensor_index(d, i, i)] = source->count ? source->constant[0] : 1;
    for (ptrdiff_t filled = size; filled < total; filled *= 2)
        pdwg_copy(PDWG_MIN(filled, total - filled), values, values + filled);
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_term(const pdwg_coefficients *coefficients, pdwg_term term,
                                   const pdwg_points *points, double *values)
{
    const struct pdwg_term_source *source = &coefficients->term[term];
    if (!source->field)
        return fill_constant(source, term, points, values);
    return pdwg_source_call(&(pdwg_source){source->field, source->context, term_names[term]},
                            points, term_size(term, points->dimension), values);
}

void pdwg_coefficients_add_step(const pdwg_coefficients *coefficients, const double *past,
                                int count, const pdwg_terms *terms)
{
    for (int q = 0; coefficients->past && q < count; q++) {
        terms->c[q] -= coefficients->inverse_step;
        terms->f[q] -= coefficients->inverse_step * past[q];
    }
}

pdwg_status pdwg_coefficients_evaluate(const pdwg_coefficients *coefficients,
                                       const pdwg_setting *setting, const pdwg_points *points,
                                       const pdwg_terms *terms)
{
    const pdwg_linearisation *nonlinear = &coefficients->nonlinear;
    double *const arrays[] = {terms->a, terms->b, terms->c, terms->f};
    for (pdwg_term term = PDWG_TERM_A; term <= PDWG_TERM_F; term++)
        if (nonlinear->linearise && term != PDWG_TERM_F)
            pdwg_zero((ptrdiff_t)points->count * term_size(term, points->dimension), arrays[term]);
        else
            PDWG_TRY(pdwg_coefficients_term(coefficients, term, points, arrays[term]));

    if (coefficients->equation)
        PDWG_TRY(pdwg_check_callback(
            "the equation", points,
            coefficients->equation(coefficients->equation_context, points, terms)));
    pdwg_coefficients_add_step(coefficients, setting->past, points->count, terms);
    if (nonlinear->linearise)
        PDWG_TRY(nonlinear->linearise(nonlinear->state, setting, points, terms));
    else if (!coefficients->equation)
        return PDWG_OK;
    for (pdwg_term term = PDWG_TERM_A; term <= PDWG_TERM_F; term++)
        PDWG_TRY(pdwg_check_finite(term_names[term], points, term_size(term, points->dimension),
                                   arrays[term]));
    return PDWG_OK;
}

/* g at the coefficients' time, as a field. */
static int boundary_values(void *context, const pdwg_points *points, double *values)
{
    const pdwg_coefficients *coefficients = context;
    const struct pdwg_term_source *g = &coefficients->term[PDWG_TERM_G];
    if (!g->field)
        return fill_constant(g, PDWG_TERM_G, points, values) != PDWG_OK;
    pdwg_points timed = *points;
    timed.time = coefficients->time;
    return g->field(g->context, &timed, values);
}

pdwg_source pdwg_coefficients_g(const pdwg_coefficients *coefficients)
{
    return (pdwg_source){boundary_values, (void *)coefficients, "g"};
}
