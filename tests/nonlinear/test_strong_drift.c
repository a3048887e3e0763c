/* Cold starts of Bellman equations whose drift the mesh does not resolve. */
#include "support/posed.h"

#include "base/vector.h"

/* a Lap u + max |du/dx_i| = 1 with g = 0, whose limit is minus the distance to the boundary. */
static rig eikonal(pdwg_mesh *mesh, element_choice element, double a)
{
    int d = pdwg_mesh_dimension(mesh);
    rig r = blank_rig(mesh, element);
    pdwg_coefficients *controls[6];
    for (int i = 0; i < 2 * d; i++) {
        double b[3] = {0};
        b[i / 2] = i % 2 ? -1 : 1;
        controls[i] = new_control(a, 0, 1);
        ASSERT_OK(pdwg_coefficients_set_constant(controls[i], PDWG_TERM_B, d, b));
    }
    give_controls(&r, false, 2 * d, controls);
    return r;
}

/* -0.4915 is from monotone finite differences. */
START_TEST(the_eikonal_equation_reaches_its_viscosity_solution)
{
    rig r = eikonal(plain_box(2, 0, 32, false), (element_choice){0}, 0.005);
    record_warnings();
    ck_assert_int_le(rig_newton(&r).steps, 10);
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.5, 0), -0.4915, 0.01 * 0.4915);
    ck_assert_int_eq(warning_count(), 0);
    ck_assert_int_le(rig_newton(&r).steps, 4); /* a guess is not thrown away */
    rig_destroy(&r);
}
END_TEST

START_TEST(a_periodic_strip_is_as_wide_as_it_is_long)
{
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_box(2, (double[]){0, 1, 0, 1.0 / 32}, (pdwg_index[]){64, 2},
                                   PDWG_BOX_SIMPLICES, &mesh));
    ASSERT_OK(pdwg_mesh_set_periodic(mesh, 3, 4, NULL));
    rig r = eikonal(mesh, (element_choice){0}, 1e-3);
    rig_newton(&r);
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.01, 0), -0.5 + 1e-3, 1e-3);
    rig_destroy(&r);
}
END_TEST

/* Away from the ridges it is the distance, to a sixth of a cell, on any mesh and however small `a`
 * is. */
START_TEST(every_element_finds_the_distance)
{
    mesh_family family = _i < 4 ? MESH_HEXAGONS : _i < 8 ? MESH_TRIANGLES : MESH_PRISMS;
    element_choice element = element_variant(2, _i % 8);
    rig r = eikonal(family_box(family, 0, _i < 8 ? 8 : 3), element, _i % 3 ? 1e-3 : 0);
    rig_newton(&r);
    ck_assert_double_eq_tol(value_at(r.u, 0.2, 0.5, 0.5), -0.2, _i < 8 ? 0.02 : 0.03);
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.9, 0.5), -0.1, _i < 8 ? 0.02 : 0.03);
    rig_destroy(&r);
}
END_TEST

/* F = a Lap u - |grad u|^2 / 2 + r^2 / 2 - discount u + source */
typedef struct {
    double a, discount, weight, source;
    double lift; /* of g above the quadratic solution */
} regulator;

static int hamiltonian(void *context, const pdwg_points *points, const pdwg_derivatives *out)
{
    const regulator *p = context;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + q * d;
        const double *slope = points->gradient + q * d;
        out->value[q] = p->a * pdwg_tensor_trace(d, points->hessian + q * PDWG_TENSOR_SIZE(d)) +
                        (p->weight * pdwg_dot(d, x, x) - pdwg_dot(d, slope, slope)) / 2 -
                        p->discount * points->value[q] + p->source;
    }
    return 0;
}

/* From Riccati's equation. */
static int quadratic(void *context, const pdwg_points *points, double *values)
{
    const regulator *p = context;
    int d = points->dimension;
    double curvature = (sqrt(p->discount * p->discount + 4 * p->weight) - p->discount) / 2;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = curvature * pdwg_dot(d, points->x + q * d, points->x + q * d) / 2 +
                    (d * p->a * curvature + p->source) / p->discount + p->lift;
    return 0;
}

static rig regulator_rig(pdwg_mesh *mesh, element_choice element, regulator *p)
{
    rig r = blank_rig(mesh, element);
    ASSERT_OK(pdwg_coefficients_set_operator(r.coefficients, hamiltonian, PDWG_GIVES_NONE, p));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, quadratic, p));
    return r;
}

START_TEST(a_regulator_is_exact)
{
    uint64_t seed = _i;
    regulator p = {0.01, 0.1, .weight = 1};
    if (_i > 0)
        p = (regulator){pow(10, -1.5 - 3 * random_uniform(&seed)), 0.05 + random_uniform(&seed),
                        0.5 + 3 * random_uniform(&seed), .source = random_uniform(&seed) - 0.5};
    mesh_family family = _i < 5 ? MESH_VORONOI_2D : _i < 9 ? MESH_TRIANGLES : MESH_TETRAHEDRA;
    rig r = _i == 0 ? regulator_rig(plain_box(2, -1, 16, false), (element_choice){0}, &p)
                    : regulator_rig(family_box(family, -1, _i < 9 ? 6 : 2),
                                    element_variant(2, _i < 9 ? _i - 1 : 4), &p);
    double error;
    record_warnings();
    ck_assert_int_le(rig_newton(&r).steps, 13);
    ASSERT_OK(pdwg_function_error(r.u, PDWG_NORM_L2, quadratic, &p, &error));
    ck_assert_double_le(error, 1e-8);
    ck_assert_int_eq(warning_count(), 0);
    rig_destroy(&r);
}
END_TEST

START_TEST(a_costly_exit_makes_a_layer_and_a_cheap_one_is_taken)
{
    regulator p = {0.01, 0.1, 1, .lift = _i ? -2 : 0.1};
    rig r = regulator_rig(plain_box(2, -1, 12, false), (element_choice){0}, &p);
    record_warnings();
    rig_newton(&r);
    if (_i) /* leaving costs about 1/2, and g is about -1.33 at the middle of a side */
        ck_assert_double_lt(value_at(r.u, 0, 0, 0), -0.5);
    else
        ck_assert_double_eq_tol(value_at(r.u, 0, 0, 0), 0.19025, 0.002);
    ck_assert(_i || warned_of("boundary layer"));
    rig_destroy(&r);
}
END_TEST

/* a Lap u + 1/2 = |grad u|^2 / 2 */
START_TEST(diffusion_that_stays_is_reported)
{
    regulator p = {1e-7, .source = 0.5};
    rig r = regulator_rig(family_box(MESH_TRIANGLES, 0, 10), (element_choice){0}, &p);
    set_scalar(r.coefficients, PDWG_TERM_G, 0);
    record_warnings();
    rig_newton(&r);
    ck_assert(warned_of("diffusion was added"));
    ck_assert_double_eq_tol(value_at(r.u, 0.5, 0.5, 0), 0.5, 0.03);
    ck_assert_double_eq_tol(value_at(r.u, 0.2, 0.5, 0), 0.2, 0.005);
    rig_destroy(&r);
}
END_TEST

START_TEST(a_run_that_is_cut_short_fails)
{
    rig r = eikonal(plain_box(2, 0, 8, false), (element_choice){0}, 0.005);
    pdwg_newton *newton;
    ASSERT_OK(pdwg_newton_create(r.solver, &newton));
    ASSERT_OK(pdwg_newton_set_step_limit(newton, _i));
    ASSERT_FAILS(pdwg_newton_solve(newton, r.coefficients, r.u), PDWG_ERROR_STEP_LIMIT, "limit");
    pdwg_newton_destroy(newton);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_eikonal_equation_reaches_its_viscosity_solution);
    tcase_add_test(tests, a_periodic_strip_is_as_wide_as_it_is_long);
    tcase_add_loop_test(tests, every_element_finds_the_distance, 0, 9);
    tcase_add_loop_test(tests, a_regulator_is_exact, 0, 10);
    tcase_add_loop_test(tests, a_costly_exit_makes_a_layer_and_a_cheap_one_is_taken, 0, 2);
    tcase_add_test(tests, diffusion_that_stays_is_reported);
    tcase_add_loop_test(tests, a_run_that_is_cut_short_fails, 1, 6);
}
