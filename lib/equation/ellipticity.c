#include "equation/ellipticity.h"

#include "base/dense.h"
#include "base/vector.h"

/* An eigenvalue this small, next to the largest entry, counts as zero. */
#define ROUND_OFF 1e-13

void pdwg_ellipticity_start(pdwg_ellipticity *record)
{
    *record = (pdwg_ellipticity){.cordes = {.value = 1, .cell = -1}, .semidefinite.cell = -1};
}

/* Whether sign a + shift I is positive definite, by the pivots of its LDL factorisation. */
static bool definite(int dimension, const double *a, double sign, double shift)
{
    double first = sign * a[0] + shift;
    if (!(first > 0))
        return false;
    double second = sign * a[dimension] + shift - a[1] * a[1] / first;
    if (dimension == 2 || !(second > 0))
        return second > 0;
    double coupling = sign * a[4] - a[1] * a[2] / first;
    return sign * a[5] + shift - a[2] * a[2] / first - coupling * coupling / second > 0;
}

static pdwg_finding finding_at(const pdwg_points *points, ptrdiff_t q, double value)
{
    pdwg_finding finding = {value, points->cell[q], {0}};
    pdwg_copy(points->dimension, points->x + q * points->dimension, finding.x);
    return finding;
}

static pdwg_status refuse(const pdwg_points *points, ptrdiff_t q, const char *kind,
                          const char *remedy)
{
    return PDWG_FAIL(PDWG_ERROR_NOT_ELLIPTIC, "a is %s at %s in cell %d; %s", kind,
                     pdwg_point_text(points->dimension, points->x + q * points->dimension).text,
                     points->cell[q], remedy);
}

/* An `a` of one shape is a multiple of the Laplacian in other coordinates, whatever its epsilon. */
static void note_shape(pdwg_ellipticity *record, const double *shape)
{
    bool first = true;
    bool differs = false;
    for (int i = 0; i < 6; i++) {
        first &= record->shape[i] == 0;
        differs |= fabs(record->shape[i] - shape[i]) > 1e-9;
    }
    if (first)
        pdwg_copy(6, shape, record->shape);
    else if (differs)
        record->varies = 1;
}

static pdwg_status check_point(pdwg_ellipticity *record, const pdwg_points *points, ptrdiff_t q,
                               const double *tensor)
{
    int d = points->dimension;
    double largest = 0;
    for (int i = 0; i < PDWG_TENSOR_SIZE(d); i++)
        largest = PDWG_MAX(largest, fabs(tensor[i]));
    if (largest < 1e-300)
        return refuse(points, q, "zero", "it must be positive definite");
    double a[6] = {0};
    for (int i = 0; i < PDWG_TENSOR_SIZE(d); i++)
        a[i] = tensor[i] * (1 / largest);

    double trace = pdwg_tensor_trace(d, a);
    if (record->varies == 0 && trace > 0)
        note_shape(record, (const double[6]){a[0] / trace, a[1] / trace, a[2] / trace, a[3] / trace,
                                             a[4] / trace, a[5] / trace});
    double epsilon = trace * trace / pdwg_tensor_dot(d, a, a) - (d - 1);
    if (epsilon < record->cordes.value)
        record->cordes = finding_at(points, q, epsilon);
    /* The Cordes condition is the cheaper test, and implies that a is definite. */
    if ((trace > 0 && epsilon > 1e-6) || definite(d, a, 1, -ROUND_OFF))
        return PDWG_OK;
    if (definite(d, a, -1, ROUND_OFF))
        return refuse(points, q, "negative definite",
                      "if it is so everywhere, flip the sign of the equation: of a, b, c and f");
    if (!definite(d, a, 1, ROUND_OFF))
        return refuse(points, q, "indefinite", "the equation is not elliptic there");
    if (record->semidefinite.cell < 0)
        record->semidefinite = finding_at(points, q, 0);
    return PDWG_OK;
}

pdwg_status pdwg_ellipticity_check(pdwg_ellipticity *record, const pdwg_points *points,
                                   const double *a)
{
    int size = PDWG_TENSOR_SIZE(points->dimension);
    for (ptrdiff_t q = 0; q < points->count; q++, a += size) {
        bool changed = q == 0;
        for (int i = 0; !changed && i < size; i++)
            changed = a[i] != a[i - size];
        if (changed)
            PDWG_TRY(check_point(record, points, q, a));
    }
    return PDWG_OK;
}

void pdwg_ellipticity_merge(pdwg_ellipticity *record, const pdwg_ellipticity *other)
{
    if (other->cordes.value < record->cordes.value)
        record->cordes = other->cordes;
    if (record->semidefinite.cell < 0)
        record->semidefinite = other->semidefinite;
    note_shape(record, other->shape);
    record->varies = fmax(record->varies, other->varies);
}

static pdwg_status warn(const pdwg_ellipticity *record, int dimension, bool linearised)
{
    const char *name = linearised ? "the linearisation's a" : "a";
    if (record->semidefinite.cell >= 0)
        return pdwg_warn(
            "%s is only semidefinite at %s in cell %.0f, so the equation is degenerate "
            "and the method may not converge",
            name, pdwg_point_text(dimension, record->semidefinite.x).text,
            record->semidefinite.cell);
    return pdwg_warn("%s fails the Cordes condition at %s in cell %.0f, with epsilon = %.3g; if a "
                     "also jumps, the solution may not be unique and the method may not converge",
                     name, pdwg_point_text(dimension, record->cordes.x).text, record->cordes.cell,
                     record->cordes.value);
}

pdwg_status pdwg_ellipticity_warn(const pdwg_ellipticity *record, int dimension, bool linearised,
                                  bool smooth, unsigned *warned)
{
    bool beyond_cordes = record->cordes.value <= ROUND_OFF && record->varies != 0 && !smooth;
    unsigned kind = record->semidefinite.cell >= 0 ? 1 : beyond_cordes ? 2 : 0;
    if (kind & ~*warned)
        PDWG_TRY(warn(record, dimension, linearised));
    *warned = kind ? *warned | kind : 0;
    return PDWG_OK;
}
