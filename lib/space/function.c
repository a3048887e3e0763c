#include "space/function.h"

#include "base/dense.h"

#include <math.h>

pdwg_status pdwg_function_create(const pdwg_space *space, pdwg_function **u)
{
    PDWG_REQUIRE(u);
    *u = NULL;
    PDWG_REQUIRE(space);
    PDWG_TRY(pdwg_space_prepare(space));
    double *values = pdwg_allocate(pdwg_function_size(space), sizeof *values);
    pdwg_function *created = values ? pdwg_allocate(1, sizeof *created) : NULL;
    if (!created) {
        pdwg_free(values);
        return PDWG_ERROR_MEMORY;
    }
    *created = (pdwg_function){.references = 1, .space = space, .values = values};
    pdwg_retain(&space->references);
    *u = created;
    return PDWG_OK;
}

void pdwg_function_destroy(pdwg_function *u)
{
    if (!u || !pdwg_release(&u->references))
        return;
    pdwg_space_destroy((pdwg_space *)u->space);
    pdwg_free(u->values);
    pdwg_free(u);
}

const pdwg_space *pdwg_function_space(const pdwg_function *u)
{
    return u ? u->space : NULL;
}

/* y = alpha x + beta y, unless that is not finite. */
static pdwg_status combine(pdwg_function *y, double alpha, const pdwg_function *x, double beta)
{
    if (x->space != y->space)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the two functions belong to different spaces; "
                                              "pdwg_function_transfer moves one to the other's");
    int64_t size = pdwg_function_size(y->space);
    for (int64_t i = 0; i < size; i++)
        if (!isfinite(alpha * x->values[i] + beta * y->values[i]))
            return PDWG_FAIL(PDWG_ERROR_DATA, "`alpha` is %g, and the result is not finite", alpha);
    for (int64_t i = 0; i < size; i++)
        y->values[i] = alpha * x->values[i] + beta * y->values[i];
    y->has_constant = x->has_constant || (beta != 0 && y->has_constant);
    return PDWG_OK;
}

pdwg_status pdwg_function_copy(pdwg_function *to, const pdwg_function *from)
{
    PDWG_REQUIRE(to);
    PDWG_REQUIRE(from);
    return combine(to, 1, from, 0);
}

pdwg_status pdwg_function_axpy(pdwg_function *y, double alpha, const pdwg_function *x)
{
    PDWG_REQUIRE(y);
    PDWG_REQUIRE(x);
    return combine(y, alpha, x, 1);
}

pdwg_status pdwg_function_scale(pdwg_function *u, double alpha)
{
    PDWG_REQUIRE(u);
    return combine(u, alpha, u, 0);
}

static pdwg_status copy_numbers(const char *name, pdwg_index count, pdwg_index expected,
                                const double *from, double *to)
{
    if (count != expected)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`count` is %d, but the function has %d %ss", count,
                         expected, name);
    for (pdwg_index i = 0; i < count; i++)
        if (!isfinite(from[i]))
            return PDWG_FAIL(PDWG_ERROR_DATA, "%s %d is %g", name, i, from[i]);
    pdwg_copy(count, from, to);
    return PDWG_OK;
}

pdwg_status pdwg_function_get_coefficients(const pdwg_function *u, pdwg_index count, double *values)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(values);
    return copy_numbers("coefficient", count, u->space->dof_count, u->values, values);
}

pdwg_status pdwg_function_set_coefficients(pdwg_function *u, pdwg_index count, const double *values)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(values);
    return copy_numbers("coefficient", count, u->space->dof_count, values, u->values);
}

pdwg_status pdwg_function_get_multipliers(const pdwg_function *u, pdwg_index count, double *values)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(values);
    return copy_numbers("multiplier", count, u->space->multiplier_count,
                        u->values + u->space->dof_count, values);
}

pdwg_status pdwg_function_set_multipliers(pdwg_function *u, pdwg_index count, const double *values)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(values);
    return copy_numbers("multiplier", count, u->space->multiplier_count, values,
                        u->values + u->space->dof_count);
}

pdwg_status pdwg_function_get_constant(const pdwg_function *u, double *constant)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(constant);
    if (!u->has_constant)
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "the function has no constant; a solve finds one only if no face has "
                         "boundary values, and c and sigma are 0 everywhere");
    *constant = *pdwg_constant_of(u);
    return PDWG_OK;
}
