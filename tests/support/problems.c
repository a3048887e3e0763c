#include "support/problems.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

/* The jet of a product of functions of one coordinate each; factor[i] holds three derivatives. */
static jet product_jet(int d, double factor[3][3])
{
    jet u = {0};
    for (int i = -1, entry = 0; i < d; i++)
        for (int j = i; j < d; j++) {
            double product = 1;
            for (int axis = 0; axis < d; axis++)
                product *= factor[axis][(axis == i) + (axis == j)];
            *(j < 0 ? &u.value : i < 0 ? &u.gradient[j] : &u.hessian[entry++]) = product;
        }
    return u;
}

void add_ridge(int d, const double *k, const double *f, jet *u)
{
    u->value += f[0];
    for (int i = 0, entry = 0; i < d; i++) {
        u->gradient[i] += f[1] * k[i];
        for (int j = i; j < d; j++)
            u->hessian[entry++] += f[2] * k[i] * k[j];
    }
}

static jet sines(const problem *p, const double *x)
{
    double factor[3][3];
    for (int i = 0; i < p->dimension; i++)
        memcpy(factor[i], (double[]){sin(x[i]), cos(x[i]), -sin(x[i])}, sizeof factor[i]);
    return product_jet(p->dimension, factor);
}

/* Each factor is t (1 - exp(1 - |t|)). */
static jet kinked(const problem *p, const double *x)
{
    double factor[3][3];
    for (int i = 0; i < p->dimension; i++) {
        double e = exp(1 - fabs(x[i]));
        factor[i][0] = x[i] * (1 - e);
        factor[i][1] = 1 - e + fabs(x[i]) * e;
        factor[i][2] = (copysign(2, x[i]) - x[i]) * e;
    }
    return product_jet(p->dimension, factor);
}

static jet wave(const problem *p, const double *x)
{
    jet u = {0};
    double t = x[0] + 2 * x[1];
    add_ridge(p->dimension, (double[]){1, 2, 0}, (double[]){sin(t), cos(t), -sin(t)}, &u);
    return u;
}

/* Writes the point relative to the centre, and returns its squared length. */
static double from_centre(const problem *p, const double *at, double x[3])
{
    for (int i = 0; i < 3; i++)
        x[i] = i < p->dimension ? at[i] - p->centre[i] : 0;
    return x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
}

/* lift + r^1.6 */
static jet power(const problem *p, const double *at)
{
    int d = p->dimension;
    double x[3];
    double r2 = from_centre(p, at, x);
    jet u = {.value = p->lift};
    if (r2 == 0)
        return u;
    double slope = 1.6 * pow(r2, -0.2);
    add_ridge(d, x, (double[]){pow(r2, 0.8), slope, -0.4 * slope / r2}, &u);
    for (int i = 0; i < d; i++)
        u.hessian[i * (2 * d - i + 1) / 2] += slope;
    return u;
}

static jet polynomial(const problem *p, const double *x)
{
    static const double k[2][3] = {{0.5, -0.7, 0.4}, {-0.6, -0.3, 0.2}};
    jet u = {0};
    int n = p->degree;
    for (int i = 0; i < 2; i++) {
        double t = 0.6 + k[i][0] * x[0] + k[i][1] * x[1] + (p->dimension == 3 ? k[i][2] * x[2] : 0);
        double f[3] = {1, 0, 0}; /* t^n, by the product rule */
        for (int factor = 0; factor < n; factor++)
            memcpy(f, (double[]){f[0] * t, f[1] * t + f[0], f[2] * t + 2 * f[1]}, sizeof f);
        add_ridge(p->dimension, k[i], f, &u);
    }
    return u;
}

static void continuous_a(const problem *p, const double *x, double *a)
{
    (void)p;
    a[0] = 1 + fabs(x[0]);
    a[1] = cbrt(fabs(x[0] * x[1])) / 2;
    a[2] = 1 + fabs(x[1]);
}

static void cordes_a(const problem *p, const double *x, double *a)
{
    for (int i = 0; i < p->dimension; i++)
        for (int j = i; j < p->dimension; j++)
            *a++ = i == j ? p->dimension : copysign(1, x[i] * x[j]);
}

static void radial_a(const problem *p, const double *at, double *a)
{
    double x[3];
    double r2 = from_centre(p, at, x);
    for (int i = 0; i < p->dimension; i++)
        for (int j = i; j < p->dimension; j++)
            *a++ = (i == j) + x[i] * x[j] / r2;
}

static void chequer_a(const problem *p, const double *x, double *a)
{
    (void)p;
    double i = floor(8 * x[0]);
    double j = floor(8 * x[1]);
    double t = i * i + 3 * i * j + 2 * j;
    a[0] = 0.01 + 0.99 * cos(t) * cos(t);
    a[1] = 0.99 * cos(t) * sin(t);
    a[2] = 0.01 + 0.99 * sin(t) * sin(t);
}

const problem constant_problem = {2, 0, 1, .u = sines, .constant_a = {3, 1, 2}};
const problem continuous_problem = {2, -1, 1, .a = continuous_a, .u = sines};
const problem cordes_problem = {2, -1, 1, .a = cordes_a, .u = kinked};
const problem cordes_sine_problem = {2, -1, 1, .a = cordes_a, .u = wave};
const problem radial_problem = {2, -1, 1, .a = radial_a, .u = power};
const problem chequer_problem = {2, -1, 1, .a = chequer_a, .u = wave};
const problem drift_problem = {2,       0, 1, .u = sines, .constant_a = {3, 1, 2}, .b = {5, -3},
                               .c = -10};
const problem cordes3d_problem = {3, -1, 1, .a = cordes_a, .u = kinked};
const problem drift3d_problem = {
    3, 0, 1, .u = sines, .constant_a = {3, 1, -0.5, 2, 0.5, 3}, .b = {5, -3, 2}, .c = -10};

problem polynomial_problem(int dimension, int degree)
{
    problem p = dimension == 2 ? drift_problem : drift3d_problem;
    p.u = polynomial;
    p.degree = degree;
    return p;
}

static void linear_a(const problem *p, const double *x, double *a)
{
    for (int entry = 0; entry < PDWG_TENSOR_SIZE(p->dimension); entry++)
        a[entry] = p->constant_a[entry] + 0.3 * x[entry % p->dimension];
}

problem varying_polynomial_problem(int dimension, int degree)
{
    problem p = polynomial_problem(dimension, degree);
    p.a = linear_a;
    return p;
}

static int copy_part(const problem *p, const pdwg_points *points, size_t offset, size_t count,
                     double *values)
{
    for (ptrdiff_t q = 0; q < points->count; q++, values += count) {
        jet u = p->u(p, points->x + q * p->dimension);
        memcpy(values, (const char *)&u + offset, count * sizeof *values);
    }
    return 0;
}

int exact_value(void *context, const pdwg_points *points, double *values)
{
    return copy_part(context, points, offsetof(jet, value), 1, values);
}

int exact_gradient(void *context, const pdwg_points *points, double *values)
{
    return copy_part(context, points, offsetof(jet, gradient), points->dimension, values);
}

int exact_hessian(void *context, const pdwg_points *points, double *values)
{
    return copy_part(context, points, offsetof(jet, hessian), PDWG_TENSOR_SIZE(points->dimension),
                     values);
}

double problem_terms(const problem *p, const double *x, double *a)
{
    int d = p->dimension;
    jet u = p->u(p, x);
    memcpy(a, p->constant_a, PDWG_TENSOR_SIZE(d) * sizeof *a);
    if (p->a)
        p->a(p, x, a);
    return pdwg_tensor_dot(d, a, u.hessian) + pdwg_dot(d, p->b, u.gradient) + p->c * u.value;
}

static int equation(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    const problem *p = context;
    int d = p->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        terms->f[q] = problem_terms(p, points->x + q * d, terms->a + q * PDWG_TENSOR_SIZE(d));
        terms->c[q] = p->c;
        for (int i = 0; i < d; i++)
            terms->b[q * d + i] = p->b[i];
    }
    return 0;
}

pdwg_coefficients *problem_coefficients(const problem *p)
{
    pdwg_coefficients *coefficients;
    if (pdwg_coefficients_create(&coefficients) != PDWG_OK)
        return NULL;
    pdwg_coefficients_set_equation(coefficients, equation, (void *)p);
    pdwg_coefficients_set_field(coefficients, PDWG_TERM_G, exact_value, (void *)p);
    return coefficients;
}

pdwg_mesh *problem_box(const problem *p, int n)
{
    double bounds[] = {p->low, p->high, p->low, p->high, p->low, p->high};
    pdwg_mesh *mesh;
    pdwg_mesh_create_box(p->dimension, bounds, (pdwg_index[]){n, n, n}, PDWG_BOX_SIMPLICES, &mesh);
    return mesh;
}

element_choice element_variant(int degree, int variant)
{
    return (element_choice){degree, variant < 4, variant & 1, variant & 2, 0};
}

pdwg_space *chosen_space(const pdwg_mesh *mesh, element_choice element)
{
    int degree = element.degree ? element.degree : 2;
    pdwg_space *space;
    if (pdwg_space_create(mesh, degree, &space) != PDWG_OK)
        return NULL;
    if (element.discontinuous)
        pdwg_space_set_continuity(space, PDWG_CONTINUITY_DISCONTINUOUS);
    if (element.normal)
        pdwg_space_set_gradient(space, PDWG_GRADIENT_NORMAL);
    if (element.low_multiplier)
        pdwg_space_set_multiplier_degree(space, degree - 2);
    if (element.quadrature)
        pdwg_space_set_quadrature(space, element.quadrature);
    return space;
}

pdwg_status measure_errors(const pdwg_function *u, const problem *p, error_norms *errors)
{
    pdwg_status status = pdwg_function_error(u, PDWG_NORM_L2, exact_value, (void *)p, &errors->l2);
    if (status == PDWG_OK)
        status = pdwg_function_error(u, PDWG_NORM_H1, exact_gradient, (void *)p, &errors->h1);
    if (status == PDWG_OK)
        status = pdwg_function_error(u, PDWG_NORM_H2, exact_hessian, (void *)p, &errors->h2);
    return status;
}

pdwg_status solve_problem(const problem *p, pdwg_function *u)
{
    pdwg_coefficients *coefficients = problem_coefficients(p);
    pdwg_solver *solver;
    pdwg_status status = pdwg_solver_create(pdwg_function_space(u), &solver);
    if (status == PDWG_OK)
        status = pdwg_solver_assemble(solver, coefficients);
    if (status == PDWG_OK)
        status = pdwg_solver_solve(solver, u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(coefficients);
    return status;
}

pdwg_status problem_errors(const problem *p, const pdwg_mesh *mesh, element_choice element,
                           error_norms *errors)
{
    pdwg_space *space = chosen_space(mesh, element);
    pdwg_function *u;
    pdwg_status status = pdwg_function_create(space, &u);
    if (status == PDWG_OK)
        status = solve_problem(p, u);
    if (status == PDWG_OK)
        status = measure_errors(u, p, errors);
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
    return status;
}
