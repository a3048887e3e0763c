/* An American put with strike 1 on the geometric mean of two correlated assets. With x and y the
 * logarithms of their prices, and t the time to expiry, the option is worth u in
 *
 *     u_t = max(a:D2u + b.grad u - r u,  haste (payoff - u)),    u = payoff at t = 0.
 *
 * The first control holds the option and the second exercises it. The geometric mean is itself a
 * lognormal asset, so a binomial tree gives an independent price.    american_put [PRICE.vtu] */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double rate = 0.06, expiry = 1, haste = 1e6;
static const double a[] = {0.045, 0.012, 0.02}; /* half the covariance: 30%, 20%, correlation 0.4 */

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "american_put: %s\n", pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static int payoff(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++)
        values[i] = fmax(1 - exp((points->x[2 * i] + points->x[2 * i + 1]) / 2), 0);
    return 0;
}

static int reward(void *context, const pdwg_points *points, double *f)
{
    payoff(context, points, f);
    for (int i = 0; i < points->count; i++)
        f[i] *= -haste;
    return 0;
}

static pdwg_coefficients *hold_or_exercise(void)
{
    pdwg_coefficients *equation, *hold, *exercise;
    check(pdwg_coefficients_create(&hold));
    check(pdwg_coefficients_set_constant(hold, PDWG_TERM_A, 3, a));
    check(
        pdwg_coefficients_set_constant(hold, PDWG_TERM_B, 2, (double[]){rate - a[0], rate - a[2]}));
    check(pdwg_coefficients_set_constant(hold, PDWG_TERM_C, 1, &(double){-rate}));
    check(pdwg_coefficients_create(&exercise));
    check(pdwg_coefficients_set_constant(exercise, PDWG_TERM_A, 1, &(double){0}));
    check(pdwg_coefficients_set_constant(exercise, PDWG_TERM_C, 1, &(double){-haste}));
    check(pdwg_coefficients_set_field(exercise, PDWG_TERM_F, reward, NULL));
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_bellman(equation, 2, (pdwg_coefficients *[]){hold, exercise}));
    check(pdwg_coefficients_set_field(equation, PDWG_TERM_G, payoff, NULL));
    pdwg_coefficients_destroy(hold); /* the equation keeps them alive */
    pdwg_coefficients_destroy(exercise);
    return equation;
}

static double tree_price(void)
{
    enum {
        LEVELS = 2000
    };
    double value[LEVELS + 2] = {0};
    double dt = expiry / LEVELS;
    double jump = sqrt((a[0] + 2 * a[1] + a[2]) / 2 * dt);
    double up = 0.5 + (rate - (a[0] + a[2]) / 2) * dt / (2 * jump);
    for (int level = LEVELS; level >= 0; level--)
        for (int i = 0; i <= level; i++)
            value[i] = fmax(exp(-rate * dt) * (up * value[i + 1] + (1 - up) * value[i]),
                            1 - exp((2 * i - level) * jump));
    return value[0];
}

int main(int argc, char **argv)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_solver *solver;
    pdwg_evolution *evolution;
    pdwg_function *u;
    pdwg_coefficients *equation = hold_or_exercise();
    check(pdwg_mesh_create_box(2, (double[]){-1, 1, -1, 1}, (pdwg_index[]){20, 20},
                               PDWG_BOX_SIMPLICES, &mesh));
    check(pdwg_space_create(mesh, 2, &space));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_evolution_create(solver, &evolution));
    check(pdwg_function_create(space, &u));
    check(pdwg_function_project(u, payoff, NULL, NULL));
    check(pdwg_evolution_advance(evolution, equation, 0, expiry, 12, u));

    double price, reference = tree_price();
    check(pdwg_function_evaluate(u, PDWG_VALUE, 1, (double[]){0, 0}, NULL, &price));
    printf("with both assets at 1 the price is %.5f; the tree gives %.5f\n", price, reference);
    if (argc > 1)
        check(pdwg_function_write(u, NULL, argv[1]));

    pdwg_function_destroy(u);
    pdwg_evolution_destroy(evolution);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return fabs(price / reference - 1) < 0.005 ? EXIT_SUCCESS : EXIT_FAILURE;
}
