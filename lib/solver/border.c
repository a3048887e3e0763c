/* Block elimination of [M e; e^T 0] [x; kappa] = [r; m]:
 *
 *     kappa = (e^T M^-1 r - m) / (e^T M^-1 e),      x = M^-1 r - kappa M^-1 e.
 */
#include "solver/border.h"

#include "base/dense.h"

static pdwg_status apply(void *state, double *x, double *scratch)
{
    const pdwg_border *border = state;
    const pdwg_system *system = border->inner.system;
    int64_t last = pdwg_constant_place(system);
    double m = x[last];
    PDWG_TRY(border->inner.apply(border->inner.state, x, scratch));
    x[last] = system->has_constant ? (pdwg_column_product(system, x) - m) / border->pivot : 0;
    for (int64_t i = 0; system->has_constant && i < last; i++)
        x[i] -= x[last] * border->response[i];
    return PDWG_OK;
}

pdwg_status pdwg_border_create(pdwg_arena *arena, const pdwg_inverse *inner, double *scratch,
                               pdwg_border *border, pdwg_inverse *whole)
{
    const pdwg_system *system = inner->system;
    *border = (pdwg_border){.inner = *inner};
    *whole = *inner;
    whole->state = border;
    whole->apply = apply;
    if (!system->has_constant)
        return PDWG_OK;
    PDWG_ARRAY(arena, border->response, system->size);
    PDWG_TRY(pdwg_agree_arena(system, arena));
    pdwg_copy(system->size, system->column, border->response);
    PDWG_TRY(inner->apply(inner->state, border->response, scratch));
    border->pivot = pdwg_column_product(system, border->response);
    if (!(border->pivot < 0))
        return PDWG_FAIL(PDWG_ERROR_SINGULAR, "the equation does not determine its constant");
    return PDWG_OK;
}
