#include "support/boundary_cases.h"

#include "base/error.h"
#include "base/vector.h"
#include "support/round_meshes.h"
#include "support/studies.h"

#include <stdio.h>

#define INNER_RADIUS 0.4
#define KAPPA 0.7

const sample_case sample_cases[SAMPLE_CASES] = {
    {{2, ON_BOX, WITH_OBLIQUE, .jumping = true}, 20},
    {{2, ON_BOX, WITH_CONSTANT, .polytopes = true}, 12},
    {{2, ON_BOX, WITH_OPEN, .element = {.normal = true}}, 16},
    {{2, ON_BOX, WITH_TORUS, .jumping = true}, 16},
    {{2, ON_ANNULUS, WITH_ROBIN, .element = {.degree = 3}}, 8},
    {{2, ON_BOX, WITH_CONSTANT, .element = {.degree = 2}}, 1}, /* fewer cells than ranks */
    {{3, ON_BALL, WITH_NEUMANN, .element = {.normal = true}}, 4}};

static jet waves(const problem *p, const double *x, const double k[2][3])
{
    jet u = {0};
    for (int i = 0; i < 2; i++) {
        double t = pdwg_dot(p->dimension, k[i], x) + 0.3 + i;
        add_ridge(p->dimension, k[i], (double[]){sin(t), cos(t), -sin(t)}, &u);
    }
    return u;
}

static jet slanted_waves(const problem *p, const double *x)
{
    return waves(p, x, (const double[2][3]){{1, 2, -0.5}, {-1.5, 0.5, 1}});
}

static jet periodic_waves(const problem *p, const double *x)
{
    return waves(p, x, (const double[2][3]){{M_PI, 0, 0}, {0, M_PI, M_PI}});
}

/* f(r^2), given f and its two derivatives there. */
static jet radial(int d, const double *x, double f, double slope, double curvature)
{
    jet u = {0};
    add_ridge(d, x, (double[]){f, 2 * slope, 4 * curvature}, &u);
    for (int i = 0; i < d; i++)
        u.hessian[pdwg_tensor_index(d, i, i)] += 2 * slope;
    return u;
}

/* With a = I the solution on a ball would be a quadratic, and would not test the order. */
static jet loaded_ball(const problem *p, const double *x)
{
    double e = exp(pdwg_dot(p->dimension, x, x) / 2);
    return radial(p->dimension, x, e - exp(0.5), e / 2, e / 4);
}

static void loaded_ball_a(const problem *p, const double *x, double *a)
{
    double s = pdwg_dot(p->dimension, x, x);
    for (int i = 0; i < p->dimension; i++)
        for (int j = i; j < p->dimension; j++)
            *a++ = (i == j) * exp(-s / 2) / (p->dimension + s);
}

static jet loaded_annulus(const problem *p, const double *x)
{
    double s = pdwg_dot(2, x, x);
    double factor = (1 - INNER_RADIUS * INNER_RADIUS) / (8 * log(INNER_RADIUS));
    return radial(p->dimension, x, (s - 1) / 4 + factor * log(s), 0.25 + factor / s,
                  -factor / s / s);
}

static void smooth_a(const problem *p, const double *x, double *a)
{
    for (int i = 0; i < p->dimension; i++)
        for (int j = i; j < p->dimension; j++)
            *a++ = i == j ? p->dimension + sin(M_PI * x[i]) / 2 : cos(M_PI * (x[i] - x[j])) / 2;
}

static problem problem_of(boundary_case c)
{
    problem p = {c.dimension,
                 -1,
                 1,
                 .a = c.jumping ? cordes_problem.a : smooth_a,
                 .u = slanted_waves,
                 .constant_a = {1, 0, 1},
                 .degree = c.polynomial};
    if (c.polynomial)
        p.u = polynomial_problem(c.dimension, c.polynomial).u;
    if (c.condition == WITH_PERIODIC || c.condition == WITH_TORUS)
        p.u = periodic_waves;
    if (c.condition == WITH_LOAD) {
        p.a = c.domain == ON_BALL ? loaded_ball_a : NULL;
        p.u = c.domain == ON_BALL ? loaded_ball : loaded_annulus;
    }
    return p;
}

static bool has_constant(boundary_case c)
{
    return c.condition == WITH_CONSTANT || c.condition == WITH_TORUS ||
           (c.condition == WITH_NEUMANN && c.domain == ON_BALL);
}

static int equation(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    const posed_case *posed = context;
    ptrdiff_t d = points->dimension, size = PDWG_TENSOR_SIZE(d);
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + q * d;
        double f = problem_terms(&posed->exact, x, terms->a + q * size);
        if (posed->description.condition == WITH_OPEN) {
            for (int i = 0; i < size; i++)
                terms->a[q * size + i] *= 1 + x[1];
            terms->b[q * d + 1] = 4;
            f = (1 + x[1]) * f + 4 * posed->exact.u(&posed->exact, x).gradient[1];
        }
        terms->f[q] = posed->description.condition == WITH_LOAD ? 1
                      : has_constant(posed->description)        ? f + KAPPA
                                                                : f;
    }
    return 0;
}

static int normal_derivative(void *context, const pdwg_points *points, double *values)
{
    const problem *p = context;
    for (ptrdiff_t q = 0, d = p->dimension; q < points->count; q++) {
        jet u = p->u(p, points->x + q * d);
        values[q] = pdwg_dot(p->dimension, u.gradient, points->normal + q * d);
    }
    return 0;
}

static int oblique(void *context, const pdwg_points *points, const pdwg_oblique_terms *terms)
{
    const posed_case *posed = context;
    case_condition condition = posed->description.condition;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double n[3] = {0}, tangent[3], *beta = terms->beta + q * d;
        for (int i = 0; i < d; i++)
            n[i] = points->normal[q * d + i];
        pdwg_cross(d == 2 ? (double[]){0, 0, 1} : (double[]){0.48, 0.6, 0.64}, n, tangent);
        for (int i = 0; i < d && condition != WITH_ROBIN; i++)
            beta[i] += tangent[i] / 2;
        jet u = posed->exact.u(&posed->exact, points->x + q * d);
        terms->sigma[q] = condition != WITH_CONSTANT;
        terms->g[q] = pdwg_dot(d, beta, u.gradient) + terms->sigma[q] * u.value;
    }
    return 0;
}

static int circles(void *context, const pdwg_points *points, double *values)
{
    const boundary_case *c = context;
    for (ptrdiff_t q = 0, d = points->dimension; q < points->count; q++) {
        double r = sqrt(pdwg_dot(points->dimension, points->x + q * d, points->x + q * d));
        values[q] = (r - 1) * (c->domain == ON_ANNULUS ? r - INNER_RADIUS : 1);
    }
    return 0;
}

static pdwg_status create_mesh(posed_case *posed, int n)
{
    boundary_case c = posed->description;
    int d = c.dimension;
    if (c.domain != ON_BOX) {
        posed->mesh = c.domain == ON_BALL ? ball_mesh(d, n, c.polytopes)
                                          : annulus_mesh(INNER_RADIUS, 4 * n, n / 2, c.polytopes);
        return pdwg_mesh_set_level_set(posed->mesh, PDWG_ALL_TAGS, circles, &posed->description);
    }
    if (c.condition < WITH_OPEN) {
        mesh_family polytopes = d == 2 ? MESH_HEXAGONS : MESH_PRISMS;
        mesh_family simplices = d == 2 ? MESH_TRIANGLES : MESH_TETRAHEDRA;
        posed->mesh = study_mesh(&posed->exact, c.polytopes ? polytopes : simplices, n, 1);
        return tag_facing(posed->mesh, false);
    }
    PDWG_TRY(pdwg_mesh_create_box(d, (double[]){-1, 1, -1, 1, -1, 1}, (pdwg_index[]){n, n, n},
                                  c.polytopes ? PDWG_BOX_CUBES : PDWG_BOX_SIMPLICES, &posed->mesh));
    for (int i = 0; i < (c.condition == WITH_TORUS ? d : c.condition == WITH_PERIODIC); i++)
        PDWG_TRY(pdwg_mesh_set_periodic(posed->mesh, 2 * i + 1, 2 * i + 2, NULL));
    return PDWG_OK;
}

static pdwg_status set_conditions(posed_case *posed)
{
    pdwg_coefficients *terms = posed->coefficients;
    case_condition condition = posed->description.condition;
    PDWG_TRY(pdwg_coefficients_set_equation(terms, equation, posed));
    if (condition != WITH_LOAD)
        PDWG_TRY(pdwg_coefficients_set_field(terms, PDWG_TERM_G, exact_value, &posed->exact));
    switch (condition) {
    case WITH_NEUMANN:
        return pdwg_coefficients_set_neumann(terms, 1, normal_derivative, &posed->exact);
    case WITH_ROBIN:
    case WITH_OBLIQUE:
        return pdwg_coefficients_set_oblique(terms, 1, oblique, posed);
    case WITH_CONSTANT:
        return pdwg_coefficients_set_oblique(terms, PDWG_ALL_TAGS, oblique, posed);
    case WITH_OPEN:
        return pdwg_coefficients_set_open(terms, 3);
    default:
        return PDWG_OK;
    }
}

pdwg_status pose_case(boundary_case description, int n, posed_case *posed)
{
    description.element.discontinuous |= description.polytopes;
    *posed = (posed_case){description, .exact = problem_of(description)};
    PDWG_TRY(create_mesh(posed, n));
    posed->space = chosen_space(posed->mesh, description.element);
    PDWG_TRY(pdwg_function_create(posed->space, &posed->u));
    PDWG_TRY(pdwg_solver_create(posed->space, &posed->solver));
    PDWG_TRY(pdwg_coefficients_create(&posed->coefficients));
    return set_conditions(posed);
}

void release_case(posed_case *posed)
{
    pdwg_function_destroy(posed->u);
    pdwg_solver_destroy(posed->solver);
    pdwg_coefficients_destroy(posed->coefficients);
    pdwg_space_destroy(posed->space);
    pdwg_mesh_destroy(posed->mesh);
}

static int ones(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        values[q] = 1;
    return 0;
}

/* Adds the exact solution's mean over the mesh to u, which should have had mean 0. */
static pdwg_status restore_mean(posed_case *posed)
{
    pdwg_function *one;
    double integral = 0;
    PDWG_TRY(pdwg_function_create(posed->space, &one));
    pdwg_status status = pdwg_function_project(one, ones, NULL, NULL);
    if (status == PDWG_OK)
        status = pdwg_function_integrate(one, exact_value, &posed->exact, &integral);
    if (status == PDWG_OK)
        status = pdwg_function_axpy(posed->u, integral / pdwg_mesh_measure(posed->mesh), one);
    pdwg_function_destroy(one);
    return status;
}

pdwg_status solve_posed_case(posed_case *posed, case_result *result)
{
    pdwg_statistics statistics = {.size = sizeof statistics};
    PDWG_TRY(pdwg_solver_assemble(posed->solver, posed->coefficients));
    PDWG_TRY(pdwg_solver_solve(posed->solver, posed->u));
    PDWG_TRY(pdwg_solver_get_statistics(posed->solver, &statistics));
    *result = (case_result){pdwg_mesh_cell_count(posed->mesh), .passes = statistics.passes};
    PDWG_TRY(pdwg_function_estimate(posed->u, posed->coefficients, NULL, &result->estimate));
    if (has_constant(posed->description)) {
        PDWG_TRY(pdwg_function_get_constant(posed->u, &result->constant_error));
        result->constant_error = fabs(result->constant_error - KAPPA);
        PDWG_TRY(restore_mean(posed));
    }
    return measure_errors(posed->u, &posed->exact, &result->errors);
}

pdwg_status solve_case(boundary_case description, int n, case_result *result)
{
    posed_case posed;
    pdwg_status status = pose_case(description, n, &posed);
    if (status == PDWG_OK)
        status = solve_posed_case(&posed, result);
    release_case(&posed);
    return status;
}

pdwg_status case_orders(boundary_case description, int coarse, int fine, error_norms *orders,
                        case_result *result)
{
    PDWG_TRY(solve_case(description, coarse, result));
    error_norms before = result->errors;
    PDWG_TRY(solve_case(description, fine, result));
    double step = log((double)fine / coarse);
    *orders = (error_norms){log(before.l2 / result->errors.l2) / step,
                            log(before.h1 / result->errors.h1) / step,
                            log(before.h2 / result->errors.h2) / step};
    return PDWG_OK;
}

const char *case_name(boundary_case c)
{
    static const char *const domains[2][3] = {{"square", "disc", "annulus"}, {"cube", "ball"}};
    static const char *const conditions[] = {"Dirichlet", "Neumann",  "Robin",
                                             "oblique",   "constant", "open",
                                             "periodic",  "torus",    "load"};
    static char name[100];
    (void)snprintf(name, sizeof name, "%s, %s, %s a, %s, %s %s, k = %d%s",
                   domains[c.dimension - 2][c.domain], conditions[c.condition],
                   c.jumping ? "jumping" : "smooth", c.polytopes ? "polytopes" : "simplices",
                   c.element.discontinuous || c.polytopes ? "discontinuous" : "c0",
                   c.element.normal ? "normal" : "full", c.element.degree,
                   c.element.low_multiplier ? ", r = k - 2" : "");
    return name;
}
