#include "support/effectivity.h"

#include "base/error.h"
#include "base/vector.h"

static jet planar(const problem *p, double u, const double gradient[2], const double hessian[3])
{
    jet result = {u, {gradient[0], gradient[1]}, {hessian[0], hessian[1]}};
    result.hessian[pdwg_tensor_index(p->dimension, 1, 1)] = hessian[2];
    return result;
}

static jet wave(const problem *p, const double *x)
{
    double s = sin(x[0] + 2 * x[1]), c = cos(x[0] + 2 * x[1]);
    return planar(p, s, (double[]){c, 2 * c}, (double[]){-s, -2 * s, -4 * s});
}

static jet decaying(const problem *p, const double *x)
{
    double s = exp(-M_PI * x[0]) * sin(M_PI * x[1]), c = exp(-M_PI * x[0]) * cos(M_PI * x[1]);
    double k = M_PI * M_PI;
    return planar(p, s, (double[]){-M_PI * s, M_PI * c}, (double[]){k * s, -k * c, -k * s});
}

static jet slow(const problem *p, const double *x)
{
    double k = 3e-3, s = sin(k * x[0]);
    return planar(p, s, (double[]){k * cos(k * x[0]), 0}, (double[]){-k * k * s, 0, 0});
}

static problem problem_of(hard_estimate kind, int dimension)
{
    problem p = {dimension, .u = kind == HARD_UNRESOLVED ? decaying
                                 : kind == HARD_ALIGNED  ? slow
                                                         : wave};
    for (int i = 0; i < dimension; i++)
        p.constant_a[pdwg_tensor_index(dimension, i, i)] = kind <= HARD_REACTION ? 1e-8 : 1;
    p.b[0] = kind == HARD_DRIFT;
    p.b[1] = 0.6 * p.b[0];
    p.c = kind == HARD_REACTION ? -1 : 0;
    return p;
}

pdwg_status measure_effectivity(hard_estimate kind, int dimension, bool cubes,
                                element_choice element, double *ratio)
{
    problem p = problem_of(kind, dimension);
    double bounds[] = {0, kind <= HARD_REACTION ? 1 : 1000, 0, 1, 0, 0.125};
    pdwg_mesh *mesh;
    PDWG_TRY(pdwg_mesh_create_box(dimension, bounds, (pdwg_index[]){8, 8, 1},
                                  cubes ? PDWG_BOX_CUBES : PDWG_BOX_SIMPLICES, &mesh));
    if (kind == HARD_UNRESOLVED) /* or no point of the error's rule would see the solution */
        element.quadrature = PDWG_MAX_QUADRATURE;
    pdwg_space *space = chosen_space(mesh, element);
    pdwg_coefficients *coefficients = problem_coefficients(&p);
    pdwg_function *u;
    double error = 0, estimate = 0;
    pdwg_status status = pdwg_function_create(space, &u);
    if (status == PDWG_OK)
        status = solve_problem(&p, u);
    if (status == PDWG_OK)
        status = pdwg_function_error(u, PDWG_NORM_H2, exact_hessian, &p, &error);
    if (status == PDWG_OK)
        status = pdwg_function_estimate(u, coefficients, NULL, &estimate);
    *ratio = estimate / error;
    pdwg_function_destroy(u);
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return status;
}
