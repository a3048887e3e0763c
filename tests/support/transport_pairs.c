#include "support/transport_pairs.h"

#include "base/error.h"
#include "base/vector.h"
#include "support/nonlinear_problems.h"
#include "support/round_meshes.h"

#define THETA 3

const char *const transport_pair_names[] = {
    "box to box",  "ball to ellipsoid",     "ball to sheared ellipsoid", "box to ball",
    "ball to box", "box to 10:1 ellipsoid", "box to turned box"};

static const double shift[3] = {0.3, -0.2, 0.1};
static const double radii[3] = {1.5, 0.8, 1};
static const double shear = 0.4;

static bool from_ball(transport_pair pair)
{
    return pair == BALL_TO_ELLIPSOID || pair == BALL_TO_SHEARED || pair == BALL_TO_BOX;
}

/* Adds the derivatives of (1 - r^2)^2 exp(x) / 40, whose gradient vanishes on the sphere. */
static void add_round_bump(int d, const double *x, double *map, double hessian[3][3])
{
    double w = 1 - pdwg_dot(d, x, x);
    double e = exp(x[0]) / 40;
    for (int i = 0; i < d; i++) {
        map[i] += e * w * (w * (i == 0) - 4 * x[i]);
        for (int j = 0; j < d; j++)
            hessian[i][j] += e * (8 * x[i] * x[j] + w * w * (i + j == 0) -
                                  4 * w * ((i == j) + x[i] * (j == 0) + x[j] * (i == 0)));
    }
}

/* The same for the product of sin(pi x_i / 2) / 10, which has no normal derivative on the box. */
static void add_square_bump(int d, const double *x, double *map, double hessian[3][3])
{
    for (int i = 0; i < d; i++)
        for (int j = -1; j < d; j++) {
            double product = 0.1;
            for (int axis = 0; axis < d; axis++) {
                int order = (axis == i) + (axis == j);
                product *= pow(M_PI / 2, order) * sin(M_PI / 2 * (x[axis] + order));
            }
            *(j < 0 ? &map[i] : &hessian[i][j]) += product;
        }
}

/* Writes the map at x, and returns its Jacobian. */
static double exact_map_at(const transport_case *description, const double *x, double *map)
{
    int d = description->dimension;
    double off = description->pair == BALL_TO_SHEARED ? shear : 0;
    double hessian[3][3] = {{radii[0], off, 0}, {off, radii[1], 0}, {0, 0, radii[2]}};
    for (int i = 0; i < d; i++)
        map[i] = shift[i] + pdwg_dot(d, hessian[i], x);
    (from_ball(description->pair) ? add_round_bump : add_square_bump)(d, x, map, hessian);
    double minors[3];
    pdwg_cross(hessian[1], hessian[2], minors);
    return pdwg_dot(3, hessian[0], minors);
}

static int exact_map(void *description, const pdwg_points *points, double *values)
{
    for (ptrdiff_t q = 0, d = points->dimension; q < points->count; q++)
        exact_map_at(description, points->x + q * d, values + q * d);
    return 0;
}

static int gaussian(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = exp(-pdwg_dot(d, points->x + q * d, points->x + q * d) / 2);
    return 0;
}

static int source(void *description, const pdwg_points *points, double *values)
{
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double map[3];
        double jacobian = exact_map_at(description, points->x + q * d, map);
        values[q] = exp(-pdwg_dot(d, map, map) / 2) * jacobian / pow(THETA, d);
    }
    return 0;
}

static int sphere(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = pdwg_dot(d, points->x + q * d, points->x + q * d) - 1;
    return 0;
}

static int outline(void *description, const pdwg_points *points, double *values)
{
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double p[3] = {0};
        for (int i = 0; i < d; i++)
            p[i] = points->x[q * d + i] - shift[i];
        double det = radii[0] * radii[1] - shear * shear;
        double x[] = {(radii[1] * p[0] - shear * p[1]) / det,
                      (radii[0] * p[1] - shear * p[0]) / det, p[2]};
        double turned =
            fmax(fabs(sqrt(0.75) * p[0] + p[1] / 2), fabs(sqrt(0.75) * p[1] - p[0] / 2));
        bool sheared = ((const transport_case *)description)->pair == BALL_TO_SHEARED;
        values[q] = (sheared ? pdwg_dot(3, x, x) : fmax(turned, fabs(p[2]))) - 1;
    }
    return 0;
}

static pdwg_status pose(transport_case *description, pdwg_coefficients *coefficients)
{
    static const pdwg_target_shape shapes[] = {
        PDWG_TARGET_BOX, PDWG_TARGET_ELLIPSOID, PDWG_TARGET_LEVEL_SET, PDWG_TARGET_ELLIPSOID,
        PDWG_TARGET_BOX, PDWG_TARGET_ELLIPSOID, PDWG_TARGET_LEVEL_SET};
    bool smooth = description->pair < FIRST_UNIFORM_PAIR;
    pdwg_target target = {.size = sizeof target,
                          .dimension = description->dimension,
                          .shape = shapes[description->pair],
                          .level_set = outline,
                          .level_set_context = description,
                          .density = smooth ? gaussian : NULL};
    for (int i = 0; i < 3; i++) {
        target.centre[i] = shift[i];
        target.radii[i] = smooth ? radii[i] : i == 0 && description->pair == BOX_TO_THIN ? 10 : 1;
    }
    PDWG_TRY(pdwg_coefficients_set_transport(coefficients, &target));
    return smooth ? pdwg_coefficients_set_field(coefficients, PDWG_TERM_F, source, description)
                  : pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &(double){1});
}

static double exact_theta(const transport_case *description)
{
    double ball = description->dimension == 2 ? M_PI / 4 : M_PI / 6; /* over its box */
    const double ratios[] = {ball, 1 / ball, 10 * ball, 1};
    return description->pair < FIRST_UNIFORM_PAIR
               ? THETA
               : pow(ratios[description->pair - FIRST_UNIFORM_PAIR], 1.0 / description->dimension);
}

static pdwg_status create_mesh(const transport_case *description, int n, pdwg_mesh **mesh)
{
    if (!from_ball(description->pair))
        return pdwg_mesh_create_box(description->dimension, (double[]){-1, 1, -1, 1, -1, 1},
                                    (pdwg_index[]){n, n, n},
                                    description->cubes ? PDWG_BOX_CUBES : PDWG_BOX_SIMPLICES, mesh);
    *mesh = ball_mesh(description->dimension, n, description->cubes);
    return pdwg_mesh_set_level_set(*mesh, PDWG_ALL_TAGS, sphere, NULL);
}

static pdwg_status measure(transport_case *description, pdwg_coefficients *coefficients,
                           pdwg_function *u, transport_result *result)
{
    pdwg_newton_report report;
    double theta;
    PDWG_TRY(pose(description, coefficients));
    PDWG_TRY(solve_nonlinear(coefficients, u, &report));
    PDWG_TRY(pdwg_function_get_constant(u, &theta));
    *result = (transport_result){report.steps, fabs(theta / exact_theta(description) - 1), NAN};
    if (description->pair >= FIRST_UNIFORM_PAIR)
        return PDWG_OK;
    return pdwg_function_error(u, PDWG_NORM_H1, exact_map, description, &result->map_error);
}

pdwg_status solve_transport(transport_case description, int n, transport_result *result)
{
    pdwg_mesh *mesh = NULL;
    pdwg_coefficients *coefficients = NULL;
    pdwg_function *u = NULL;
    pdwg_status status = create_mesh(&description, n, &mesh);
    pdwg_space *space = status == PDWG_OK ? chosen_space(mesh, description.element) : NULL;
    if (status == PDWG_OK)
        status = pdwg_function_create(space, &u);
    if (status == PDWG_OK)
        status = pdwg_coefficients_create(&coefficients);
    if (status == PDWG_OK)
        status = measure(&description, coefficients, u, result);
    pdwg_coefficients_destroy(coefficients);
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return status;
}
