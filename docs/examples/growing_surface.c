/* A periodic surface that grows along its normal, so that hills widen and valleys sharpen:
 *
 *     u_t = nu (u_xx + u_yy) + |grad u|^2 / 2.
 *
 * The substitution u = 2 nu log w of Cole and Hopf turns this into the heat equation for w, which
 * gives the exact solution. An argument names a VTU file for the last surface. */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double pi = 3.14159265358979323846, nu = 0.25, end = 1;

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "growing_surface: %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

/* The context points to the time. */
static int exact(void *context, const pdwg_points *points, double *u)
{
    double t = *(const double *)context;
    const double *x = points->x;
    for (int i = 0; i < points->count; i++, x += 2)
        u[i] = 2 * nu * log(1 + 0.8 * exp(-2 * nu * t) * cos(x[0]) * cos(x[1]));
    return 0;
}

static int growth(void *context, const pdwg_points *points, const pdwg_derivatives *out)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++) {
        const double *slope = points->gradient + 2 * i;
        const double *h = points->hessian + 3 * i;
        out->value[i] = nu * (h[0] + h[2]) + (slope[0] * slope[0] + slope[1] * slope[1]) / 2;
        out->d_hessian[3 * i] = out->d_hessian[3 * i + 2] = nu;
        out->d_gradient[2 * i] = slope[0];
        out->d_gradient[2 * i + 1] = slope[1];
    }
    return 0;
}

static int show(void *u, const pdwg_evolution_report *report)
{
    double valley, hill;
    if (report->step % 4 == 0 && pdwg_function_range(u, &valley, &hill) == PDWG_OK)
        printf("t = %.2f: heights from %.4f to %.4f\n", report->time, valley, hill);
    return 0;
}

int main(int count, char **arguments)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_coefficients *equation;
    pdwg_solver *solver;
    pdwg_evolution *evolution;
    pdwg_function *u;
    check(pdwg_mesh_create_box(2, (double[]){-pi, pi, -pi, pi}, (pdwg_index[]){8, 8},
                               PDWG_BOX_SIMPLICES, &mesh));
    check(pdwg_mesh_set_periodic(mesh, 1, 2, NULL));
    check(pdwg_mesh_set_periodic(mesh, 3, 4, NULL));
    check(pdwg_space_create(mesh, 4, &space));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_operator(equation, growth, PDWG_GIVES_ALL, NULL));
    check(pdwg_function_create(space, &u));
    check(pdwg_function_project(u, exact, NULL, &(double){0}));

    check(pdwg_evolution_create(solver, &evolution));
    check(pdwg_evolution_set_monitor(evolution, show, u));
    check(pdwg_evolution_advance(evolution, equation, 0, end, 16, u));

    double error, norm;
    check(pdwg_function_error(u, PDWG_NORM_L2, exact, &(double){end}, &error));
    check(pdwg_function_norm(u, PDWG_NORM_L2, &norm));
    printf("relative L2 error %.1e\n", error / norm);
    if (count > 1)
        check(pdwg_function_write(u, NULL, arguments[1]));

    pdwg_evolution_destroy(evolution);
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return error < 2e-3 * norm ? EXIT_SUCCESS : EXIT_FAILURE;
}
