/* On large scales, a(x / epsilon):D2u with a periodic `a` acts like a constant tensor: the mean of
 * `a` under the invariant density of one period. One adjoint solve gives all its entries.
 *
 * Here a = A(x) / (3 + 2 sin 2 pi x cos 2 pi y), where A has two layers. The density is then a
 * multiple of 1 / a_11, which gives the exact answer.    homogenise [DENSITY.vtu] */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double pi = 3.14159265358979323846;
static const double layers[2][3] = {{1, 0.5, 1}, {2, -0.4, 4}};

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "homogenise: %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static double entry_at(const double *x, int entry)
{
    return layers[x[0] > 0.5][entry] / (3 + 2 * sin(2 * pi * x[0]) * cos(2 * pi * x[1]));
}

static int medium(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++)
        for (int entry = 0; entry < 3; entry++)
            a[3 * i + entry] = entry_at(points->x + 2 * i, entry);
    return 0;
}

static int one_entry(void *entry, const pdwg_points *points, double *values)
{
    for (ptrdiff_t i = 0; i < points->count; i++)
        values[i] = entry_at(points->x + 2 * i, *(int *)entry);
    return 0;
}

int main(int argc, char **argv)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_coefficients *equation;
    pdwg_solver *solver;
    pdwg_adjoint *adjoint;
    pdwg_function *density;
    check(pdwg_mesh_create_box(2, (double[]){0, 1, 0, 1}, (pdwg_index[]){16, 16},
                               PDWG_BOX_SIMPLICES, &mesh));
    check(pdwg_mesh_set_periodic(mesh, 1, 2, NULL));
    check(pdwg_mesh_set_periodic(mesh, 3, 4, NULL));
    check(pdwg_space_create(mesh, 4, &space));
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_field(equation, PDWG_TERM_A, medium, NULL));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_adjoint_create(solver, equation, NULL, NULL, NULL, &adjoint));
    check(pdwg_adjoint_density(adjoint, &density));

    double worst = 0;
    for (int entry = 0; entry < 3; entry++) {
        double mean;
        double exact = (layers[0][entry] / layers[0][0] + layers[1][entry] / layers[1][0]) /
                       (3 / layers[0][0] + 3 / layers[1][0]);
        check(pdwg_function_integrate(density, one_entry, &entry, &mean));
        printf("a_%d = %.10f, exactly %.10f\n", (int[]){11, 12, 22}[entry], mean, exact);
        worst = fmax(worst, fabs(mean - exact));
    }
    if (argc > 1)
        check(pdwg_function_write(density, NULL, argv[1]));

    pdwg_function_destroy(density);
    pdwg_adjoint_destroy(adjoint);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return worst < 1e-8 ? EXIT_SUCCESS : EXIT_FAILURE;
}
