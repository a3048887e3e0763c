/* Moves the vertices of a grid so that its cells crowd about a ring. The optimal transport map from
 * the uniform density to a `monitor` density gives every cell the same share of the monitor's mass,
 * and as the gradient of a convex function it cannot tangle them.
 *
 * The monitor's mass is known, which checks the constant theta and each cell's share.
 *
 *     moving_mesh [MESH.vtu] */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    N = 40, /* the moved grid has N x N cells */
    VERTICES = (N + 1) * (N + 1)
};

static const double pi = 3.14159265358979323846;
static const double radius = 0.5, width = 0.12, height = 4;

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "moving_mesh: %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static double monitor_at(double x, double y)
{
    return 1 + height / pow(cosh((x * x + y * y - radius * radius) / width), 2);
}

static int monitor(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++)
        values[i] = monitor_at(points->x[2 * i], points->x[2 * i + 1]);
    return 0;
}

/* The potential u, whose gradient maps (-1, 1)^2 onto itself. */
static pdwg_function *solve_transport(void)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_coefficients *equation;
    pdwg_solver *solver;
    pdwg_newton *newton;
    pdwg_function *u;
    pdwg_target target = {.size = sizeof target,
                          .dimension = 2,
                          .shape = PDWG_TARGET_BOX,
                          .radii = {1, 1},
                          .density = monitor};
    check(pdwg_mesh_create_box(2, (double[]){-1, 1, -1, 1}, (pdwg_index[]){32, 32},
                               PDWG_BOX_SIMPLICES, &mesh));
    check(pdwg_space_create(mesh, 4, &space));
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_constant(equation, PDWG_TERM_F, 1, (double[]){1}));
    check(pdwg_coefficients_set_transport(equation, &target));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_newton_create(solver, &newton));
    check(pdwg_function_create(space, &u));
    check(pdwg_newton_solve(newton, equation, u));

    pdwg_newton_destroy(newton);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return u;
}

static pdwg_mesh *move_grid(const pdwg_function *u)
{
    static double grid[VERTICES][2], moved[VERTICES][2];
    static pdwg_index cells[N * N][4], offsets[N * N + 1];
    for (int row = 0, v = 0; row <= N; row++)
        for (int column = 0; column <= N; column++, v++) {
            grid[v][0] = 2.0 * column / N - 1;
            grid[v][1] = 2.0 * row / N - 1;
        }
    for (int c = 0; c < N * N; c++) {
        int corner = c + c / N;
        cells[c][0] = corner;
        cells[c][1] = corner + 1;
        cells[c][2] = corner + N + 2;
        cells[c][3] = corner + N + 1;
        offsets[c + 1] = 4 * (c + 1);
    }
    pdwg_mesh *mesh;
    check(
        pdwg_function_evaluate(u, PDWG_GRADIENT, VERTICES, (double *)grid, NULL, (double *)moved));
    check(
        pdwg_mesh_create(2, VERTICES, (double *)moved, N * N, offsets, (pdwg_index *)cells, &mesh));
    return mesh;
}

/* How far a cell's mass, by the midpoint rule, is from an equal share at most. */
static double unevenness(const pdwg_mesh *mesh, double mass)
{
    double worst = 0;
    for (pdwg_index c = 0; c < N * N; c++) {
        pdwg_cell_info cell = {.size = sizeof cell};
        check(pdwg_mesh_get_cell(mesh, c, &cell));
        double share = cell.measure * monitor_at(cell.centroid[0], cell.centroid[1]) / mass;
        worst = fmax(worst, fabs(share * N * N - 1));
    }
    return worst;
}

int main(int argc, char **argv)
{
    pdwg_function *u = solve_transport();
    pdwg_mesh *mesh = move_grid(u);

    double mass = 4 + pi * height * width * (1 + tanh(radius * radius / width));
    double theta, exact = sqrt(mass / 4);
    double uneven = unevenness(mesh, mass);
    check(pdwg_function_get_constant(u, &theta));
    printf("theta = %.5f, exactly %.5f\n", theta, exact);
    printf("each cell's mass is within %.1f%% of an equal share\n", 100 * uneven);
    if (argc > 1)
        check(pdwg_mesh_write(mesh, argv[1]));

    pdwg_mesh_destroy(mesh);
    pdwg_function_destroy(u);
    return fabs(theta - exact) < 1e-3 && uneven < 0.05 ? EXIT_SUCCESS : EXIT_FAILURE;
}
