/* The differences are central, so that at a kink, such as a maximum has at a cold start, they give
 * a mean of both sides.
 *
 * No step may depend on the units of x, u or F, and the iterate may be 0. Ellipticity provides a
 * scale: F grows along H + t I, so a search finds the shortest t that round-off does not blur. F
 * need not depend on the gradient or value, so their searches end at t times a length or its
 * square. A boundary operator has no Hessian, and grows along the normal instead. */
#include "operators/differences.h"

#include "base/dense.h"
#include "operators/spectrum.h"

#define RELATIVE_STEP 1e-7
#define GROWTH 1e3     /* from one probe to the next */
#define AGREEMENT 1e-4 /* between two slopes that are both clear of round-off */
#define SHORTEST 1e-70 /* fourth powers of steps in this range are still normal numbers */
#define LONGEST 1e70
#define FLAT 1e-20

/* The Hessian, gradient or value. */
typedef struct {
    int size;
    const double *given;
    double *moved;
} argument;

typedef struct {
    const pdwg_user_operator *user;
    const pdwg_points *points;
    const double *centre; /* F at the points */
    pdwg_points moved;
    pdwg_terms answers;          /* at the moved points, with F in the place of f */
    double *step, *probe, *kept; /* one for each point */
} stencil;

static pdwg_status evaluate_moved(const stencil *work)
{
    const pdwg_terms *to = &work->answers;
    pdwg_zero((ptrdiff_t)work->moved.count * pdwg_terms_size(work->moved.dimension), to->a);
    return pdwg_call_operator(
        work->user, &work->moved,
        &(pdwg_derivatives){to->f, work->moved.hessian ? to->a : NULL, to->b, to->c});
}

static double usual_step(const argument *by, ptrdiff_t q)
{
    double most = 0;
    for (int i = 0; i < by->size; i++)
        most = PDWG_MAX(most, fabs(by->given[q * by->size + i]));
    return RELATIVE_STEP * most;
}

/* Moves each point by its probe: a Hessian along I, a gradient on the boundary along the normal,
 * and any other argument in all components. */
static void move_by_probes(const stencil *work, const argument *by)
{
    int d = work->points->dimension;
    bool tensor = by->moved == work->moved.hessian;
    const double *normal = by->moved == work->moved.gradient ? work->points->normal : NULL;
    for (int i = 0; i < (tensor ? d : by->size); i++) {
        ptrdiff_t at = tensor ? pdwg_tensor_index(d, i, i) : i;
        for (int q = 0; q < work->points->count; q++, at += by->size)
            by->moved[at] = by->given[at] + work->probe[q] * (normal ? normal[at] : 1);
    }
}

/* Lengthens each point's probe until two slopes in a row agree. That is then its step, unless the
 * probe has passed the step that the point came with. Near the usual step there is no search. */
static pdwg_status shorten_steps(const stencil *work, const argument *by)
{
    int searching = 0;
    for (ptrdiff_t q = 0; q < work->points->count; q++) {
        double usual = usual_step(by, q);
        work->step[q] += usual;
        work->probe[q] = work->step[q] > GROWTH * usual ? PDWG_MAX(usual / GROWTH, SHORTEST) : 0;
        work->kept[q] = 0;
        searching += work->probe[q] > 0;
    }
    while (searching > 0) {
        move_by_probes(work, by);
        PDWG_TRY(evaluate_moved(work));
        for (int q = 0; q < work->points->count; q++) {
            if (work->probe[q] == 0)
                continue;
            double slope = (work->answers.f[q] - work->centre[q]) / work->probe[q];
            bool found = fabs(slope - work->kept[q]) < AGREEMENT * fabs(slope);
            if (found)
                work->step[q] = work->probe[q];
            else if (!isfinite(slope) || work->probe[q] * GROWTH >= LONGEST) /* F is degenerate */
                work->step[q] = PDWG_MAX(usual_step(by, q), SHORTEST);
            work->kept[q] = slope;
            work->probe[q] *= work->probe[q] * GROWTH < work->step[q] ? GROWTH : 0;
            searching -= work->probe[q] == 0;
        }
    }
    move_by_probes(work, by);
    return PDWG_OK;
}

/* Where F is not finite on one side, as at the end of its domain, the other side serves alone. */
static double slope_between(double below, double centre, double above, double step)
{
    if (!isfinite(below))
        return (above - centre) / step;
    return isfinite(above) ? (above - below) / (2 * step) : (centre - below) / step;
}

/* About the moved points, which it leaves as they were. */
static pdwg_status differentiate(const stencil *work, const argument *by, double *derivative)
{
    int count = work->points->count;
    double *middle = work->probe;
    for (int i = 0; i < by->size; i++) {
        for (ptrdiff_t q = 0, at = i; q < count; q++, at += by->size) {
            middle[q] = by->moved[at];
            by->moved[at] -= work->step[q];
        }
        PDWG_TRY(evaluate_moved(work));
        pdwg_copy(count, work->answers.f, work->kept);
        for (ptrdiff_t q = 0, at = i; q < count; q++, at += by->size)
            by->moved[at] = middle[q] + work->step[q];
        PDWG_TRY(evaluate_moved(work));
        for (ptrdiff_t q = 0, at = i; q < count; q++, at += by->size) {
            derivative[at] =
                slope_between(work->kept[q], work->centre[q], work->answers.f[q], work->step[q]);
            by->moved[at] = middle[q];
        }
    }
    return PDWG_OK;
}

/* A stored entry off the diagonal stands for two. And the error of the differences must not make a
 * semidefinite tensor indefinite. False if it is so beyond that error. */
static bool finish_tensor(int dimension, double *a)
{
    for (int i = 0; i < dimension; i++)
        for (int j = i + 1; j < dimension; j++)
            a[pdwg_tensor_index(dimension, i, j)] /= 2;
    double trace = pdwg_tensor_trace(dimension, a);
    if (trace * trace > (dimension - 1) * pdwg_tensor_dot(dimension, a, a))
        return true; /* by the Cordes condition */
    pdwg_spectrum spectrum;
    pdwg_spectrum_of(dimension, a, &spectrum);
    if (!(spectrum.value[0] >= -AGREEMENT * trace))
        return false;
    for (int i = 0; i < dimension; i++)
        a[pdwg_tensor_index(dimension, i, i)] -= PDWG_MIN(spectrum.value[0], 0);
    return true;
}

/* At a kink each entry may come from another piece of F, and their mix need not be elliptic. Such a
 * point is tried again a little aside, in a direction that no likely kink follows. */
static pdwg_status differentiate_by_hessian(const stencil *work, const argument *by, double *a)
{
    static const double aside[] = {731, 217, -389, 563, -149, 937};
    bool again = true;
    for (int attempt = 0; attempt < 2 && again; attempt++) {
        PDWG_TRY(differentiate(work, by, a));
        again = false;
        for (ptrdiff_t q = 0; q < work->points->count; q++) {
            if (finish_tensor(work->points->dimension, a + q * by->size))
                continue;
            again = true;
            for (int i = 0; i < by->size; i++)
                by->moved[q * by->size + i] += aside[i] * work->step[q];
        }
    }
    pdwg_copy((ptrdiff_t)work->points->count * by->size, by->given, by->moved);
    return PDWG_OK;
}

/* About the width of the batch. */
static double extent(const pdwg_points *points)
{
    double length = 0;
    for (ptrdiff_t q = 1; q < points->count; q++)
        for (int i = 0; i < points->dimension; i++)
            length = PDWG_MAX(length, fabs(points->x[q * points->dimension + i] - points->x[i]));
    return length;
}

/* At a flat point, as u^3 has at 0, the differences leave a tiny dF/du. With no Dirichlet face that
 * would make the system singular, where 0 makes it gain a constant. */
static void drop_flat_slopes(const pdwg_points *points, double length, const pdwg_derivatives *out)
{
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double leading =
            points->hessian
                ? pdwg_tensor_trace(d, out->d_hessian + q * PDWG_TENSOR_SIZE(d)) / (length * length)
                : pdwg_dot(d, out->d_gradient + q * d, points->normal + q * d) / length;
        if (fabs(out->d_value[q]) < FLAT * leading)
            out->d_value[q] = 0;
    }
}

static pdwg_status complete(const stencil *work, const argument *arguments,
                            const pdwg_derivatives *out)
{
    int count = work->points->count;
    double *const derivatives[] = {out->d_hessian, out->d_gradient, out->d_value};
    const unsigned flags[] = {PDWG_GIVES_D_HESSIAN, PDWG_GIVES_D_GRADIENT, PDWG_GIVES_D_VALUE};
    double length = extent(work->points);
    unsigned missing = PDWG_GIVES_ALL & ~work->user->gives;
    int first = work->points->hessian ? 0 : 1;
    for (int i = first; i < 3 && missing >= flags[i]; i++) {
        for (int q = 0; q < count; q++)
            work->step[q] = i == first ? LONGEST : work->step[q] * length;
        PDWG_TRY(shorten_steps(work, &arguments[i]));
        if (missing & flags[i])
            PDWG_TRY((i == 0 ? differentiate_by_hessian : differentiate)(work, &arguments[i],
                                                                         derivatives[i]));
    }
    if (missing & PDWG_GIVES_D_VALUE && length > 0)
        drop_flat_slopes(work->points, length, out);
    return PDWG_OK;
}

/* Points one of the moved arrays at a copy of itself. */
static argument take_argument(double **pool, ptrdiff_t count, int size, const double **array)
{
    argument taken = {size, *array, pdwg_take(pool, count * size)};
    pdwg_copy(count * size, taken.given, taken.moved);
    *array = taken.moved;
    return taken;
}

pdwg_status pdwg_difference_operator(const pdwg_user_operator *user, const pdwg_points *points,
                                     const pdwg_derivatives *out)
{
    ptrdiff_t count = points->count;
    int d = points->dimension;
    double *memory = pdwg_allocate(count * (2 * pdwg_terms_size(d) + 2), sizeof *memory);
    if (!memory)
        return PDWG_ERROR_MEMORY;
    double *pool = memory;
    stencil work = {.user = user, .points = points, .centre = out->value, .moved = *points};
    argument arguments[3] = {0};
    if (points->hessian)
        arguments[0] = take_argument(&pool, count, PDWG_TENSOR_SIZE(d), &work.moved.hessian);
    arguments[1] = take_argument(&pool, count, d, &work.moved.gradient);
    arguments[2] = take_argument(&pool, count, 1, &work.moved.value);
    work.step = pdwg_take(&pool, count);
    work.kept = pdwg_take(&pool, count);
    work.probe = pdwg_take(&pool, count);
    work.answers = pdwg_terms_in(pool, points);
    pdwg_status status = complete(&work, arguments, out);
    pdwg_free(memory);
    return status;
}
