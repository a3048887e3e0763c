/* Boundary conditions, the solver's safeguards, and what is measured of a solution. */
#include "safety/job_plan.h"
#include "support/round_meshes.h"

static int circle(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = hypot(points->x[2 * q], points->x[2 * q + 1]) - 1;
    return 0;
}

static int robin(void *context, const pdwg_points *points, const pdwg_oblique_terms *terms)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        terms->sigma[q] = 2;
    return 0;
}

static double solve_and_measure(const job_plan *plan, const pdwg_coefficients *coefficients,
                                pdwg_function *u)
{
    double results[5];
    pdwg_solver *solver = new_solver(plan, u);
    STEP(pdwg_solver_assemble(solver, coefficients));
    STEP(pdwg_solver_solve(solver, u));
    STEP(pdwg_function_relative_estimate(u, coefficients, NULL, &results[0], &results[1]));
    STEP(pdwg_function_range(u, &results[2], &results[3]));
    STEP(pdwg_function_integrate(u, circle, NULL, &results[4]));
    pdwg_solver_destroy(solver);
    return digest(5, results);
}

/* A disc with an octagonal hole, so small that the cells at its corners are weighted. */
double solve_with_conditions(const job_plan *plan)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_function *u;
    pdwg_coefficients *coefficients;
    double kappa;
    STEP(made(mesh = annulus_mesh(1e-2, 8, 3, true)));
    STEP(pdwg_mesh_set_level_set(mesh, 1, circle, NULL));
    STEP(pdwg_space_create(mesh, 2, &space));
    STEP(pdwg_function_create(space, &u));
    STEP(pdwg_coefficients_create(&coefficients));
    STEP(pdwg_coefficients_set_field(coefficients, PDWG_TERM_F, circle, NULL));
    STEP(pdwg_coefficients_set_neumann(coefficients, PDWG_ALL_TAGS, NULL, NULL));
    double sum = solve_and_measure(plan, coefficients, u);
    STEP(pdwg_function_get_constant(u, &kappa));
    STEP(pdwg_coefficients_set_oblique(coefficients, 0, robin, NULL));
    STEP(pdwg_coefficients_set_dirichlet(coefficients, 1));
    sum += solve_and_measure(plan, coefficients, u);
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return sum + fabs(kappa) + digest_function(u);
}

static int onto_circle(void *context, const pdwg_points *points, double *x)
{
    (void)context;
    for (ptrdiff_t i = 0; i < 2 * (ptrdiff_t)points->count; i++)
        x[i] = points->x[i] / hypot(points->x[i - i % 2], points->x[i - i % 2 + 1]);
    return 0;
}

static int outward(void *speed, const pdwg_points *points, double *b)
{
    for (ptrdiff_t i = 0; i < 2 * (ptrdiff_t)points->count; i++)
        b[i] = *(double *)speed * points->x[i];
    return 0;
}

/* An outward drift leaves a thin layer at the hole, which gets springs, and the solve is checked.
 * The hole then becomes open, and at last the safeguards are turned off. */
double solve_beside_layer(const job_plan *plan)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_function *u;
    pdwg_coefficients *coefficients;
    double integrals[3];
    double speed = 300;
    STEP(made(mesh = annulus_mesh(0.5, 8, 1, true)));
    STEP(pdwg_mesh_set_projection(mesh, 1, onto_circle, NULL));
    STEP(pdwg_space_create(mesh, 2, &space));
    STEP(pdwg_function_create(space, &u));
    pdwg_solver *solver = new_solver(plan, u);
    STEP(pdwg_coefficients_create(&coefficients));
    STEP(pdwg_coefficients_set_field(coefficients, PDWG_TERM_B, outward, &speed));
    STEP(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &(double){-speed}));
    for (int i = 0; i < COUNT(integrals); i++) {
        if (i == 1)
            STEP(pdwg_coefficients_set_open(coefficients, 0));
        if (i == 2)
            STEP(pdwg_solver_disable_safeguards(solver, PDWG_SAFEGUARD_ALL));
        STEP(pdwg_solver_assemble(solver, coefficients));
        STEP(pdwg_solver_solve(solver, u));
        STEP(pdwg_function_integrate(u, NULL, NULL, &integrals[i]));
    }
    pdwg_coefficients_destroy(coefficients);
    pdwg_solver_destroy(solver);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return digest(COUNT(integrals), integrals) + digest_function(u);
}
