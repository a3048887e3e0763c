/* The maximum over a finite set of linear equations. Newton's method for it is policy iteration:
 * each point takes the terms of the control that is best there. */
#include "nonlinear/operator.h"

#include "base/dense.h"

typedef struct {
    int count;
    double sign; /* 1 for the maximum, and -1 for the minimum */
    pdwg_coefficients **controls;
} control_set;

static void release(void *state)
{
    control_set *set = state;
    for (int i = 0; i < set->count; i++) {
        set->controls[i]->uses_as_control--;
        pdwg_coefficients_destroy(set->controls[i]);
    }
    pdwg_free(set->controls);
    pdwg_free(set);
}

static void copy_point(int dimension, ptrdiff_t q, const pdwg_terms *from, const pdwg_terms *to)
{
    for (ptrdiff_t size = PDWG_TENSOR_SIZE(dimension), i = q * size; i < (q + 1) * size; i++)
        to->a[i] = from->a[i];
    for (ptrdiff_t i = q * dimension; i < (q + 1) * dimension; i++)
        to->b[i] = from->b[i];
    to->c[q] = from->c[q];
    to->f[q] = from->f[q];
}

/* Writes the best control's terms to `best` and its number to `numbers`, unless they are NULL. */
static pdwg_status maximise(const control_set *set, const pdwg_setting *setting,
                            const pdwg_points *points, const pdwg_terms *best, int *numbers)
{
    double *maximum =
        pdwg_allocate(points->count, (1 + pdwg_terms_size(points->dimension)) * sizeof *maximum);
    if (!maximum)
        return PDWG_ERROR_MEMORY;
    pdwg_terms terms = pdwg_terms_in(maximum + points->count, points);
    pdwg_status status = PDWG_OK;
    for (int i = 0; i < set->count; i++) {
        status = pdwg_coefficients_evaluate(set->controls[i], setting, points, &terms);
        if (status != PDWG_OK) {
            pdwg_set_message("control %d: %s", i, pdwg_error_message());
            break;
        }
        for (ptrdiff_t q = 0; q < points->count; q++) {
            double value = set->sign * (pdwg_apply_terms(&terms, points, q) - terms.f[q]);
            if (i > 0 && !(value > maximum[q]))
                continue;
            maximum[q] = value;
            if (best)
                copy_point(points->dimension, q, &terms, best);
            if (numbers)
                numbers[q] = i;
        }
    }
    pdwg_free(maximum);
    return status;
}

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    pdwg_terms best = *terms;
    best.f = pdwg_allocate(points->count, sizeof *best.f);
    pdwg_status status = best.f ? maximise(state, setting, points, &best, NULL) : PDWG_ERROR_MEMORY;
    for (int q = 0; status == PDWG_OK && q < points->count; q++)
        terms->f[q] += best.f[q];
    pdwg_free(best.f);
    return status;
}

/* As controls are and stay linear, they hold no controls, so references cannot form a cycle. */
static pdwg_status check_controls(const pdwg_coefficients *coefficients, int count,
                                  pdwg_coefficients *const *controls)
{
    if (count < 1)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`count` is %d, but there must be a control", count);
    for (int i = 0; i < count; i++) {
        if (!controls[i])
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "control %d is NULL", i);
        if (controls[i] == coefficients)
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                             "control %d is the Bellman equation itself; create coefficients for "
                             "each control, and one more for their maximum",
                             i);
        if (controls[i]->nonlinear.linearise)
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                             "control %d has a nonlinear operator, but must be linear", i);
    }
    return PDWG_OK;
}

static pdwg_status set_controls(pdwg_coefficients *coefficients, double sign, int count,
                                pdwg_coefficients *const *controls)
{
    PDWG_TRY(check_controls(coefficients, count, controls));
    pdwg_coefficients **list = pdwg_allocate(count, sizeof(pdwg_coefficients *));
    control_set *set = list ? pdwg_allocate(1, sizeof *set) : NULL;
    if (!set) {
        pdwg_free(list);
        return PDWG_ERROR_MEMORY;
    }
    *set = (control_set){count, sign, list};
    for (int i = 0; i < count; i++) {
        list[i] = controls[i];
        pdwg_retain(&list[i]->references);
        list[i]->uses_as_control++;
    }
    return pdwg_install_operator(coefficients, (pdwg_linearisation){linearise, release, set});
}

pdwg_status pdwg_coefficients_set_bellman(pdwg_coefficients *coefficients, int count,
                                          pdwg_coefficients *const *controls)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(controls);
    return set_controls(coefficients, 1, count, controls);
}

pdwg_status pdwg_coefficients_set_bellman_minimum(pdwg_coefficients *coefficients, int count,
                                                  pdwg_coefficients *const *controls)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(controls);
    return set_controls(coefficients, -1, count, controls);
}

/* The function at the caller's points, as one long batch. */
static pdwg_status sample(pdwg_arena *arena, const pdwg_function *u, pdwg_points *all)
{
    const pdwg_mesh *mesh = u->space->mesh;
    int64_t count = all->count;
    int d = mesh->dimension;
    pdwg_index *found;
    int *region;
    double *value;
    PDWG_ARRAY(arena, found, all->cell ? 0 : count);
    PDWG_ARRAY(arena, region, count);
    PDWG_ARRAY(arena, value, count * (1 + d + PDWG_TENSOR_SIZE(d)));
    PDWG_TRY_ARENA(arena);
    double *gradient = value + count;
    double *hessian = gradient + count * d;
    PDWG_TRY(pdwg_function_evaluate(u, PDWG_VALUE, all->count, all->x, all->cell, value));
    if (!all->cell) {
        PDWG_TRY(pdwg_mesh_locate(mesh, all->count, all->x, found));
        all->cell = found;
    }
    for (int64_t q = 0; q < count; q++)
        region[q] = mesh->region[all->cell[q]];
    all->dimension = d;
    all->region = region;
    all->value = value;
    all->gradient = gradient;
    all->hessian = hessian;
    PDWG_TRY(
        pdwg_function_evaluate(u, PDWG_WEAK_GRADIENT, all->count, all->x, all->cell, gradient));
    return pdwg_function_evaluate(u, PDWG_WEAK_HESSIAN, all->count, all->x, all->cell, hessian);
}

pdwg_status pdwg_function_best_control(const pdwg_function *u,
                                       const pdwg_coefficients *coefficients, pdwg_index count,
                                       const double *x, const pdwg_index *cells, int *controls)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(coefficients);
    if (coefficients->nonlinear.linearise != linearise)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the coefficients have no controls; "
                                              "pdwg_coefficients_set_bellman gives them some");
    if (count < 0)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`count` is %d, but must not be negative", count);
    if (count == 0)
        return PDWG_OK;
    PDWG_REQUIRE(x);
    PDWG_REQUIRE(controls);
    pdwg_arena arena = {0};
    pdwg_points all = {.count = count, .x = x, .cell = cells};
    pdwg_status status = sample(&arena, u, &all);
    if (status == PDWG_OK)
        status = maximise(coefficients->nonlinear.state, &(pdwg_setting){.space = u->space}, &all,
                          NULL, controls);
    pdwg_arena_free(&arena);
    return status;
}
