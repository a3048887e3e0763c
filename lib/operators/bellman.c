/* The maximum or minimum over a finite set of linear equations. Newton's method for it is policy
 * iteration: each point takes the terms of the control that is best there. */
#include "operators/operator.h"

#include "base/dense.h"
#include "operators/balance.h"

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

/* The search for the best control at each point of a batch. */
typedef struct {
    const control_set *set;
    const pdwg_setting *setting;
    const pdwg_points *points;
    const pdwg_terms *shared; /* the c and f that all controls have in common */
    pdwg_terms control, best;
    double *score, *weight; /* of the best control */
    int *number;            /* its number; may be NULL */
    pdwg_balance *balance;
} search;

static void keep(const search *work, ptrdiff_t q, double weight)
{
    ptrdiff_t d = work->points->dimension;
    for (ptrdiff_t size = PDWG_TENSOR_SIZE(d), i = q * size; i < (q + 1) * size; i++)
        work->best.a[i] = weight * work->control.a[i];
    for (ptrdiff_t i = q * d; i < (q + 1) * d; i++)
        work->best.b[i] = weight * work->control.b[i];
    work->best.c[q] = weight * (work->control.c[q] + work->shared->c[q]);
    work->best.f[q] = weight * (work->control.f[q] + work->shared->f[q]);
    work->weight[q] = weight;
}

/* The first round takes the controls as they are, and notes their sizes for a second one. */
static void compare(const search *work, int control, bool balancing)
{
    const pdwg_points *points = work->points;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double *a = work->control.a + q * PDWG_TENSOR_SIZE(d);
        const double *b = work->control.b + q * d;
        pdwg_control_size size = {pdwg_tensor_trace(d, a) / d, 0, fabs(work->control.c[q]),
                                  fabs(work->shared->c[q])};
        double weight = 1;
        if (balancing) {
            size.b = sqrt(pdwg_dot(d, b, b));
            pdwg_add_identity(d, pdwg_balance_floor(&work->balance[q], size), a);
            weight = pdwg_balance_weight(&work->balance[q], size);
        } else {
            pdwg_balance_note(&work->balance[q], size, d, b);
        }
        double residual = pdwg_apply_terms(&work->control, points, q) - work->control.f[q];
        if (balancing)
            residual += work->shared->c[q] * points->value[q] - work->shared->f[q] +
                        work->setting->constant;
        double score = work->set->sign * weight * residual;
        if (control > 0 && !(score > work->score[q]))
            continue;
        work->score[q] = score;
        keep(work, q, weight);
        if (work->number)
            work->number[q] = control;
    }
}

static pdwg_status compare_all(const search *work, bool balancing)
{
    for (int i = 0; i < work->set->count; i++) {
        pdwg_status status = pdwg_coefficients_evaluate(work->set->controls[i], work->setting,
                                                        work->points, &work->control);
        if (status != PDWG_OK)
            return PDWG_FAIL(status, "control %d: %s", i, pdwg_error_message());
        compare(work, i, balancing);
    }
    return PDWG_OK;
}

static pdwg_status find_best(pdwg_arena *arena, search *work)
{
    const pdwg_points *points = work->points;
    ptrdiff_t count = points->count;
    ptrdiff_t terms = count * pdwg_terms_size(points->dimension);
    double *pool;
    PDWG_ARRAY(arena, pool, 2 * (terms + count));
    PDWG_ARRAY(arena, work->balance, count);
    PDWG_TRY_ARENA(arena);
    work->control = pdwg_terms_in(pdwg_take(&pool, terms), points);
    work->best = pdwg_terms_in(pdwg_take(&pool, terms), points);
    work->score = pdwg_take(&pool, count);
    work->weight = pool;
    for (ptrdiff_t q = 0; q < count; q++)
        work->balance[q] = pdwg_balance_start(work->setting, points->cell[q]);
    PDWG_TRY(compare_all(work, false));
    bool needed = false;
    for (ptrdiff_t q = 0; q < count; q++)
        needed |= pdwg_balance_is_needed(&work->balance[q]);
    for (ptrdiff_t q = 0; needed && work->setting->has_obstacle && q < count; q++)
        *work->setting->has_obstacle |= pdwg_balance_has_obstacle(&work->balance[q]);
    return needed ? compare_all(work, true) : PDWG_OK;
}

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    pdwg_arena arena = {0};
    search work = {.set = state, .setting = setting, .points = points, .shared = terms};
    pdwg_status status = find_best(&arena, &work);
    if (status == PDWG_OK) {
        ptrdiff_t count = points->count;
        pdwg_copy(count * PDWG_TENSOR_SIZE(points->dimension), work.best.a, terms->a);
        pdwg_copy(count * points->dimension, work.best.b, terms->b);
        pdwg_copy(count, work.best.c, terms->c);
        pdwg_copy(count, work.best.f, terms->f);
        if (setting->column)
            pdwg_copy(count, work.weight, setting->column);
    }
    pdwg_arena_free(&arena);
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
    return pdwg_install_operator(
        coefficients, (pdwg_linearisation){linearise, release, .state = set, .given_terms = true});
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

static pdwg_status number_best(pdwg_arena *arena, const pdwg_function *u,
                               const pdwg_coefficients *coefficients, pdwg_points *all,
                               int *numbers)
{
    pdwg_terms shared = {0};
    PDWG_TRY(sample(arena, u, all));
    PDWG_ARRAY(arena, shared.c, all->count);
    PDWG_ARRAY(arena, shared.f, all->count);
    PDWG_TRY_ARENA(arena);
    PDWG_TRY(pdwg_coefficients_term(coefficients, PDWG_TERM_F, all, shared.f));
    pdwg_setting setting = {.space = u->space, .constant = *pdwg_constant_of(u)};
    search work = {coefficients->nonlinear.state, &setting, all, .shared = &shared};
    work.number = numbers;
    return find_best(arena, &work);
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
    pdwg_status status = number_best(&arena, u, coefficients, &all, controls);
    pdwg_arena_free(&arena);
    return status;
}
