/* A particle diffuses between the reflecting walls of (-1, 1)^2. A controller pushes it with the
 * velocity b = (+-1, +-1), and pays |x|^2 in each unit of time. The least mean cost is -kappa in
 *
 *     min over b of (a Lap u + b.grad u) + kappa = -|x|^2,    du/dn = 0 on the walls.
 *
 * The best push is towards the centre, and the particle's density is then a multiple of
 * exp(-(|x| + |y|) / a).    reflected_control [VALUE.vtu DENSITY.vtu] */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static const double a = 0.5;
static const double pushes[4][2] = {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}};

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "reflected_control: %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static int minus_cost(void *context, const pdwg_points *points, double *f)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++)
        f[i] = -pow(points->x[2 * i], 2) - pow(points->x[2 * i + 1], 2);
    return 0;
}

static int exact_density(void *context, const pdwg_points *points, double *rho)
{
    (void)context;
    double mass = pow(2 * a * (1 - exp(-1 / a)), 2);
    for (ptrdiff_t i = 0; i < points->count; i++)
        rho[i] = exp(-(fabs(points->x[2 * i]) + fabs(points->x[2 * i + 1])) / a) / mass;
    return 0;
}

static pdwg_coefficients *control_problem(void)
{
    pdwg_coefficients *equation, *controls[4];
    for (int i = 0; i < 4; i++) {
        check(pdwg_coefficients_create(&controls[i]));
        check(pdwg_coefficients_set_constant(controls[i], PDWG_TERM_A, 1, &a));
        check(pdwg_coefficients_set_constant(controls[i], PDWG_TERM_B, 2, pushes[i]));
    }
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_bellman_minimum(equation, 4, controls));
    check(pdwg_coefficients_set_field(equation, PDWG_TERM_F, minus_cost, NULL));
    check(pdwg_coefficients_set_neumann(equation, PDWG_ALL_TAGS, NULL, NULL));
    for (int i = 0; i < 4; i++)
        pdwg_coefficients_destroy(controls[i]); /* the equation keeps them alive */
    return equation;
}

int main(int argc, char **argv)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_solver *solver;
    pdwg_newton *newton;
    pdwg_adjoint *adjoint;
    pdwg_function *u, *density;
    pdwg_coefficients *equation = control_problem();
    check(pdwg_mesh_create_box(2, (double[]){-1, 1, -1, 1}, (pdwg_index[]){16, 16},
                               PDWG_BOX_SIMPLICES, &mesh));
    check(pdwg_space_create(mesh, 4, &space));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_newton_create(solver, &newton));
    check(pdwg_function_create(space, &u));
    check(pdwg_newton_solve(newton, equation, u));
    check(pdwg_adjoint_create(solver, equation, u, NULL, NULL, &adjoint));
    check(pdwg_adjoint_density(adjoint, &density));

    int best;
    double kappa, error;
    double exact_cost = 2 * (2 * a * a - (1 + 2 * a) / (exp(1 / a) - 1));
    check(pdwg_function_get_constant(u, &kappa));
    check(pdwg_function_best_control(u, equation, 1, (double[]){0.3, -0.6}, NULL, &best));
    check(pdwg_function_error(density, PDWG_NORM_L2, exact_density, NULL, &error));
    printf("mean cost %.7f, exactly %.7f\n", -kappa, exact_cost);
    printf("at (0.3, -0.6) push with (%g, %g)\n", pushes[best][0], pushes[best][1]);
    printf("L2 error of the density %.1e\n", error);
    if (argc > 2) {
        check(pdwg_function_write(u, NULL, argv[1]));
        check(pdwg_function_write(density, NULL, argv[2]));
    }

    pdwg_function_destroy(density);
    pdwg_function_destroy(u);
    pdwg_adjoint_destroy(adjoint);
    pdwg_newton_destroy(newton);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    bool right = fabs(kappa + exact_cost) < 1e-6 && best == 2 && error < 1e-4;
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
