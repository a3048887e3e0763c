#include "element/quadrature.h"

#include "element/quadrature_tables.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MAX_LINE_POINTS = PDWG_MAX_RULE_DEGREE / 2 + 1
};

/* The Jacobi polynomial of degree n >= 1 for the weight (1 - x)^a (1 + x)^b, and its slope inside
 * (-1, 1). Long doubles leave points and weights right to the last place. */
static long double jacobi(int n, int a, int b, long double x, long double *slope)
{
    long double before = 1;
    long double value = ((a + b + 2) * x + a - b) / 2;
    for (int k = 2; k <= n; k++) {
        long double s = 2 * k + a + b;
        long double next = ((s - 1) * (s * (s - 2) * x + a * a - b * b) * value -
                            2 * s * (k + a - 1) * (k + b - 1) * before) /
                           (2 * (s - 2) * k * (k + a + b));
        before = value;
        value = next;
    }
    long double s = 2 * n + a + b;
    *slope = (n * (a - b - s * x) * value + 2 * before * (n + a) * (n + b)) / (s * (1 - x * x));
    return value;
}

/* Its root i, counted from the left, by Newton's method from the asymptotic position. */
static long double jacobi_root(int n, int a, int b, int i, long double *slope)
{
    long double x = -cos(M_PI * (i + 0.75 + 0.5 * b) / (n + 0.5 * (a + b + 1)));
    for (int pass = 0; pass < 20; pass++) {
        long double step = jacobi(n, a, b, x, slope) / *slope;
        x -= step;
        if (fabsl(step) < DBL_EPSILON)
            break;
    }
    jacobi(n, a, b, x, slope);
    return x;
}

/* The Gauss rule for the density (a + 1) (1 - t)^a on [0, 1]. */
static void gauss_jacobi(int count, int a, long double *point, long double *weight)
{
    for (int i = 0; i < count; i++) {
        long double slope;
        long double x = jacobi_root(count, a, 0, i, &slope);
        point[i] = (1 + x) / 2;
        weight[i] = (a + 1) / ((1 - x * x) * slope * slope);
    }
}

static pdwg_status allocate_rule(pdwg_arena *arena, int dimension, int count, pdwg_rule *rule)
{
    *rule = (pdwg_rule){.dimension = dimension, .count = count};
    PDWG_ARRAY(arena, rule->point, (int64_t)count * dimension);
    PDWG_ARRAY(arena, rule->weight, count);
    PDWG_TRY_ARENA(arena);
    return PDWG_OK;
}

/* Collapses a cube onto the simplex by x_i = t_i (1 - t_0) ... (1 - t_{i-1}). Each axis takes its
 * factor of the Jacobian as its density. */
static pdwg_status conical_product(pdwg_arena *arena, int dimension, int degree, pdwg_rule *rule)
{
    long double point[3][MAX_LINE_POINTS];
    long double weight[3][MAX_LINE_POINTS];
    int line_count = degree / 2 + 1;
    int count = 1;
    for (int axis = 0; axis < dimension; axis++) {
        gauss_jacobi(line_count, dimension - 1 - axis, point[axis], weight[axis]);
        count *= line_count;
    }
    PDWG_TRY(allocate_rule(arena, dimension, count, rule));
    for (int q = 0; q < count; q++) {
        long double room = 1;
        long double product = 1;
        for (int axis = 0, rest = q; axis < dimension; axis++, rest /= line_count) {
            int i = rest % line_count;
            rule->point[q * dimension + axis] = (double)(room * point[axis][i]);
            room *= 1 - point[axis][i];
            product *= weight[axis][i];
        }
        rule->weight[q] = (double)product;
    }
    return PDWG_OK;
}

static void swap(double *x, int i, int j)
{
    double held = x[i];
    x[i] = x[j];
    x[j] = held;
}

/* Steps to the next arrangement in dictionary order, and from the last one to the first. */
static void permute(int count, double *x)
{
    int tail = count - 1;
    while (tail > 0 && x[tail - 1] >= x[tail])
        tail--;
    if (tail > 0) {
        int larger = count - 1;
        while (x[larger] <= x[tail - 1])
            larger--;
        swap(x, tail - 1, larger);
    }
    for (int last = count - 1; tail < last; tail++, last--)
        swap(x, tail, last);
}

/* Counts an orbit's points, and writes them unless `point` is NULL. */
static int unfold(int dimension, const pdwg_orbit *orbit, double *point)
{
    pdwg_orbit image = *orbit;
    for (int count = 1;; count++) {
        if (point)
            memcpy(point + (count - 1) * dimension, image.coordinate, dimension * sizeof *point);
        permute(dimension + 1, image.coordinate);
        int same = 0;
        while (same < dimension && image.coordinate[same] == orbit->coordinate[same])
            same++;
        if (same == dimension)
            return count;
    }
}

static pdwg_status symmetric_rule(pdwg_arena *arena, int dimension, const pdwg_orbit *first,
                                  pdwg_rule *rule)
{
    int count = 0;
    for (const pdwg_orbit *orbit = first; orbit->degree == first->degree; orbit++)
        count += unfold(dimension, orbit, NULL);
    PDWG_TRY(allocate_rule(arena, dimension, count, rule));
    for (int q = 0; q < count; first++) {
        int size = unfold(dimension, first, rule->point + q * dimension);
        for (int i = 0; i < size; i++)
            rule->weight[q++] = first->weight / size;
    }
    return PDWG_OK;
}

pdwg_status pdwg_rule_create(pdwg_arena *arena, int dimension, int degree, pdwg_rule *rule)
{
    if (dimension < 1 || dimension > 3 || degree < 0 || degree > PDWG_MAX_RULE_DEGREE)
        return PDWG_FAIL(
            PDWG_ERROR_ARGUMENT,
            "no quadrature rule of degree %d in dimension %d: degrees run from 0 to %d", degree,
            dimension, PDWG_MAX_RULE_DEGREE);
    /* The products on a segment and those with one point are symmetric already. */
    if (dimension > 1 && degree > 1)
        for (const pdwg_orbit *orbit = dimension == 2 ? pdwg_triangle_orbits
                                                      : pdwg_tetrahedron_orbits;
             orbit->degree; orbit++)
            if (orbit->degree >= degree)
                return symmetric_rule(arena, dimension, orbit, rule);
    return conical_product(arena, dimension, degree, rule);
}

void pdwg_lobatto_points(int degree, double *points)
{
    points[0] = 0;
    points[degree] = 1;
    for (int i = 1; i < degree; i++) {
        long double slope;
        points[i] = (double)((1 + jacobi_root(degree - 1, 1, 1, i - 1, &slope)) / 2);
    }
}
