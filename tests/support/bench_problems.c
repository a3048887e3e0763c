#include "support/bench_problems.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int smooth(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + 2 * q;
        memcpy(terms->a + 3 * q, constant_problem.constant_a, 3 * sizeof(double));
        terms->f[q] = 2 * cos(x[0]) * cos(x[1]) - 5 * sin(x[0]) * sin(x[1]);
    }
    return 0;
}

/* w(t) = t (1 - exp(1 - |t|)), with its first derivative times sign(t), and its second. */
typedef struct {
    double value, slope, curve;
} factor;

static factor kink(double t)
{
    double e = exp(1 - fabs(t));
    return (factor){t * (1 - e), copysign(1, t) * (1 - e) + t * e, (copysign(2, t) - t) * e};
}

static int cordes2d(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + 2 * q;
        factor u = kink(x[0]);
        factor v = kink(x[1]);
        double *a = terms->a + 3 * q;
        a[0] = a[2] = 2;
        a[1] = copysign(1, x[0] * x[1]);
        terms->f[q] = 2 * (u.curve * v.value + u.value * v.curve + u.slope * v.slope);
    }
    return 0;
}

static int cordes3d(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + 3 * q;
        factor u = kink(x[0]);
        factor v = kink(x[1]);
        factor w = kink(x[2]);
        double *a = terms->a + 6 * q;
        a[0] = a[3] = a[5] = 3;
        a[1] = copysign(1, x[0] * x[1]);
        a[2] = copysign(1, x[0] * x[2]);
        a[4] = copysign(1, x[1] * x[2]);
        terms->f[q] = w.value * (3 * u.curve * v.value + 2 * u.slope * v.slope) +
                      u.value * (3 * v.curve * w.value + 2 * v.slope * w.slope) +
                      v.value * (3 * w.curve * u.value + 2 * w.slope * u.slope);
    }
    return 0;
}

/* The Hessian of u = exp(|x|^2 / 2) is u (I + x x^T). */
static jet bowl(const problem *p, const double *x)
{
    (void)p;
    jet u = {.value = exp((x[0] * x[0] + x[1] * x[1] + x[2] * x[2]) / 2)};
    for (int i = 0, entry = 0; i < 3; i++) {
        u.gradient[i] = u.value * x[i];
        for (int j = i; j < 3; j++)
            u.hessian[entry++] = u.value * ((i == j) + x[i] * x[j]);
    }
    return u;
}

static int bowl_determinant(void *context, const pdwg_points *points, double *f)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + 3 * q;
        double square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
        f[q] = (1 + square) * exp(1.5 * square);
    }
    return 0;
}

/* The Monge-Ampere equation of the bowl, linearised about it and divided by u^2. */
static int varying3d(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + 3 * q;
        double square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
        double *a = terms->a + 6 * q;
        for (int i = 0; i < 3; i++)
            for (int j = i; j < 3; j++)
                *a++ = (i == j) * (1 + square) - x[i] * x[j];
        terms->f[q] = 3 * (1 + square) * exp(square / 2);
    }
    return 0;
}

static const double wave_numbers[3] = {1, 2, 3};
static const double controls[2][6] = {{3, 1, 0, 1, 0, 2}, {1, -0.5, 0, 2, 0.5, 2}};

static jet wave(const problem *p, const double *x)
{
    (void)p;
    double phase = x[0] * wave_numbers[0] + x[1] * wave_numbers[1] + x[2] * wave_numbers[2];
    jet u = {.value = sin(phase)};
    for (int i = 0, entry = 0; i < 3; i++) {
        u.gradient[i] = wave_numbers[i] * cos(phase);
        for (int j = i; j < 3; j++)
            u.hessian[entry++] = -wave_numbers[i] * wave_numbers[j] * u.value;
    }
    return u;
}

/* The two controls take the wave to -29 and -31 times itself. */
static int better_control(void *context, const pdwg_points *points, double *f)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + 3 * q;
        double u = sin(x[0] * wave_numbers[0] + x[1] * wave_numbers[1] + x[2] * wave_numbers[2]);
        f[q] = fmax(-29 * u, -31 * u);
    }
    return 0;
}

static pdwg_status set_controls(pdwg_coefficients *coefficients)
{
    pdwg_coefficients *each[2] = {0};
    pdwg_status status = PDWG_OK;
    for (int i = 0; i < 2 && status == PDWG_OK; i++) {
        status = pdwg_coefficients_create(&each[i]);
        if (status == PDWG_OK)
            status = pdwg_coefficients_set_constant(each[i], PDWG_TERM_A, 6, controls[i]);
    }
    if (status == PDWG_OK)
        status = pdwg_coefficients_set_bellman(coefficients, 2, each);
    pdwg_coefficients_destroy(each[0]);
    pdwg_coefficients_destroy(each[1]);
    return status;
}

const bench_problem *find_bench_problem(const char *name)
{
    static const problem bowl_problem = {.dimension = 3, .high = 1, .u = bowl};
    static const problem wave_problem = {.dimension = 3, .high = 1, .u = wave};
    static const bench_problem all[] = {
        {"smooth2d", &constant_problem, smooth, NULL, NULL},
        {"cordes2d", &cordes_problem, cordes2d, NULL, NULL},
        {"cordes3d", &cordes3d_problem, cordes3d, NULL, NULL},
        {"varying3d", &bowl_problem, varying3d, NULL, NULL},
        {"ma3d", &bowl_problem, NULL, pdwg_coefficients_set_monge_ampere, bowl_determinant},
        {"bellman3d", &wave_problem, NULL, set_controls, better_control}};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        if (strcmp(name, all[i].name) == 0)
            return &all[i];
    return NULL;
}

pdwg_status bench_coefficients(const bench_problem *p, pdwg_coefficients **coefficients)
{
    pdwg_status status = pdwg_coefficients_create(coefficients);
    if (status == PDWG_OK)
        status =
            pdwg_coefficients_set_field(*coefficients, PDWG_TERM_G, exact_value, (void *)p->exact);
    if (status == PDWG_OK && p->equation)
        return pdwg_coefficients_set_equation(*coefficients, p->equation, NULL);
    if (status == PDWG_OK)
        status = p->set_operator(*coefficients);
    return status != PDWG_OK ? status
                             : pdwg_coefficients_set_field(*coefficients, PDWG_TERM_F, p->f, NULL);
}

pdwg_status cube_mesh(const problem *p, int n, pdwg_mesh **mesh)
{
    const double bounds[] = {p->low, p->high, p->low, p->high, p->low, p->high};
    return pdwg_mesh_create_box(p->dimension, bounds, (pdwg_index[]){n, n, n}, PDWG_BOX_CUBES,
                                mesh);
}

static void place_vertices(const problem *p, int n, ptrdiff_t count, double *x)
{
    int d = p->dimension;
    for (ptrdiff_t v = 0; v < count; v++, x += d) {
        double bend = 0.05;
        for (ptrdiff_t i = 0, rest = v; i < d; i++, rest /= n + 1) {
            x[i] = p->low + (p->high - p->low) * (double)(rest % (n + 1)) / n;
            bend *= sin(M_PI * x[i]);
        }
        for (int i = 0; i < d; i++)
            x[i] += bend;
    }
}

/* Each simplex walks from a cube's lowest corner to its highest, along the axes in some order. */
static void list_simplices(int d, int n, ptrdiff_t cubes, pdwg_index *cells)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const int stride[3] = {1, n + 1, (n + 1) * (n + 1)};
    for (int cube = 0; cube < cubes; cube++) {
        int corner = cube % n + cube / n % n * stride[1] + cube / n / n * stride[2];
        for (int s = 0; s < (d == 2 ? 2 : 6); s++) {
            *cells++ = corner;
            for (int i = 0; i < d; i++, cells++)
                cells[0] = cells[-1] + stride[orders[s][i]];
        }
    }
}

pdwg_status bent_mesh(const problem *p, int n, pdwg_mesh **mesh)
{
    int d = p->dimension;
    ptrdiff_t vertex_count = (ptrdiff_t)pow(n + 1, d);
    ptrdiff_t cubes = (ptrdiff_t)pow(n, d);
    ptrdiff_t cell_count = cubes * (d == 2 ? 2 : 6);
    double *x = calloc((size_t)vertex_count * d, sizeof *x);
    pdwg_index *cells = calloc((size_t)cell_count * (d + 1), sizeof *cells);
    pdwg_status status = PDWG_ERROR_MEMORY;
    if (x && cells) {
        place_vertices(p, n, vertex_count, x);
        list_simplices(d, n, cubes, cells);
        status = pdwg_mesh_create_simplices(d, (pdwg_index)vertex_count, x, (pdwg_index)cell_count,
                                            cells, mesh);
    }
    free(x);
    free(cells);
    return status;
}
