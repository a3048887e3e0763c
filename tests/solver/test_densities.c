/* Densities against closed forms, on the unit square or cube. */
#include "support/meshes.h"
#include "support/rig.h"

typedef enum {
    SMOOTH,     /* a, b and c are a smooth factor times constants; Dirichlet sides */
    SCALED,     /* the same with a factor that jumps */
    SHEARED,    /* a_12 jumps at x = 1/2; Dirichlet sides */
    TORUS,      /* all of a jumps there; periodic */
    REFLECTING, /* a drift, and a = I; Neumann sides */
    SKEW,       /* a drift, and a_12 = 1/2; Neumann in x, so not along a n, and periodic in y */
    SETTINGS
} setting;

static bool is_invariant(setting s)
{
    return s >= TORUS;
}

static double factor(setting s, const double *x)
{
    if (s == SMOOTH || s == TORUS)
        return 2 / (2 + sin(2 * M_PI * x[0]) * cos(2 * M_PI * x[1]) / 2);
    return s == SCALED && (x[0] < 0.5) == (x[1] < 0.5) ? 5 : 1;
}

static double mixed(setting s, const double *x)
{
    if (s == SHEARED || s == TORUS)
        return x[0] < 0.5 ? 0.5 : -0.5;
    return s == REFLECTING ? 0 : 0.5;
}

static int terms(void *context, const pdwg_points *points, const pdwg_terms *out)
{
    setting s = *(setting *)context;
    ptrdiff_t d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + q * d;
        double *a = out->a + q * PDWG_TENSOR_SIZE(d);
        a[1] = mixed(s, x);
        a[0] = s == TORUS && x[0] < 0.5 ? 3 : 1;
        for (int i = 0; i < PDWG_TENSOR_SIZE(d); i++)
            a[i] *= factor(s, x);
        out->b[q * d] = s == SHEARED || s == TORUS ? 0 : 2 * factor(s, x);
        out->c[q] = s <= SCALED ? -factor(s, x) : 0;
    }
    return 0;
}

/* rho = sin(pi x) Y + P Y', where Y = sin^2(pi y), and P gives the kink that the jump calls for. */
static double sheared(const double *x, double *source)
{
    double s = sin(M_PI * x[0]), ds = M_PI * cos(M_PI * x[0]), w = 2 * M_PI;
    double y[] = {(1 - cos(w * x[1])) / 2, w * sin(w * x[1]) / 2, w * w * cos(w * x[1]) / 2,
                  -w * w * w * sin(w * x[1]) / 2};
    double right = x[0] > 0.5;
    double p[] = {right * 4 * (x[0] - 0.5) * (1 - x[0]), right * (6 - 8 * x[0]), right * -8};
    *source = -M_PI * M_PI * s * y[0] + p[2] * y[1] +
              2 * mixed(SHEARED, x) * (ds * y[1] + p[1] * y[2]) + s * y[2] + p[0] * y[3];
    return s * y[0] + p[0] * y[1];
}

static double density_at(setting s, int d, const double *x, double *source)
{
    if (s == SHEARED)
        return sheared(x, source);
    if (s == TORUS)
        return (x[0] < 0.5 ? 0.5 : 1.5) / factor(s, x);
    if (is_invariant(s))
        return 2 * exp(2 * x[0]) / (exp(2) - 1);
    double z = d == 3 ? sin(M_PI * x[2]) : 1;
    double hill = sin(M_PI * x[0]) * sin(M_PI * x[1]) * z;
    *source = -(d * M_PI * M_PI + 1) * hill +
              M_PI * cos(M_PI * x[0]) * z * (M_PI * cos(M_PI * x[1]) - 2 * sin(M_PI * x[1]));
    return hill / factor(s, x);
}

static int exact_density(void *s, const pdwg_points *points, double *rho)
{
    double source;
    for (ptrdiff_t q = 0; q < points->count; q++)
        rho[q] = density_at(*(setting *)s, points->dimension, points->x + q * points->dimension,
                            &source);
    return 0;
}

static int source(void *s, const pdwg_points *points, double *values)
{
    for (ptrdiff_t q = 0; q < points->count; q++)
        density_at(*(setting *)s, points->dimension, points->x + q * points->dimension, values + q);
    return 0;
}

static pdwg_mesh *box(setting s, int d, int n, pdwg_box_shape shape)
{
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_box(d, (double[]){0, 1, 0, 1, 0, 1}, (pdwg_index[]){n, n, n}, shape,
                                   &mesh));
    for (int axis = 0; axis < d; axis++)
        if (s == TORUS || (s == SKEW && axis > 0))
            ASSERT_OK(pdwg_mesh_set_periodic(mesh, 2 * axis + 1, 2 * axis + 2, NULL));
    return mesh;
}

/* Takes over the mesh. */
static rig pose(setting *s, pdwg_mesh *mesh, element_choice element)
{
    rig r = {.space = chosen_space(mesh, element)};
    pdwg_mesh_destroy(mesh);
    ASSERT_OK(pdwg_solver_create(r.space, &r.solver));
    ASSERT_OK(pdwg_function_create(r.space, &r.u));
    ASSERT_OK(pdwg_coefficients_create(&r.coefficients));
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, terms, s));
    if (*s >= REFLECTING)
        ASSERT_OK(pdwg_coefficients_set_neumann(r.coefficients, PDWG_ALL_TAGS, NULL, NULL));
    return r;
}

static pdwg_status find_density(const rig *r, setting *s, const pdwg_function *u,
                                pdwg_function **density)
{
    pdwg_adjoint *adjoint;
    pdwg_status status = pdwg_adjoint_create(r->solver, r->coefficients, u,
                                             is_invariant(*s) ? NULL : source, s, &adjoint);
    if (status == PDWG_OK)
        status = pdwg_adjoint_density(adjoint, density);
    pdwg_adjoint_destroy(adjoint);
    return status;
}

static double density_error(setting s, pdwg_mesh *mesh, element_choice element)
{
    double error, mass;
    pdwg_function *density;
    rig r = pose(&s, mesh, element);
    ASSERT_OK(find_density(&r, &s, NULL, &density));
    rig_destroy(&r);
    ASSERT_OK(pdwg_function_error(density, PDWG_NORM_L2, exact_density, &s, &error));
    ASSERT_OK(pdwg_function_integrate(density, NULL, NULL, &mass));
    if (is_invariant(s))
        ck_assert_double_eq_tol(mass, 1, 1e-9);
    pdwg_function_destroy(density);
    return error;
}

static void check_order(setting s, int d, int n, pdwg_box_shape shape, element_choice element)
{
    double coarse = density_error(s, box(s, d, n, shape), element);
    double fine = density_error(s, box(s, d, 2 * n, shape), element);
    ck_assert_msg(log2(coarse / fine) > element.degree - 0.35 && fine < 0.05,
                  "setting %d, k = %d: errors %.2e and %.2e", s, element.degree, coarse, fine);
}

START_TEST(the_default_element_has_order_k)
{
    check_order(_i % SETTINGS, 2, 6, PDWG_BOX_SIMPLICES,
                (element_choice){.degree = 2 + _i / SETTINGS});
}
END_TEST

START_TEST(so_have_the_other_elements)
{
    element_choice elements[] = {{2, .normal = true},
                                 {2, .discontinuous = true},
                                 {2, .discontinuous = true, .normal = true}};
    check_order(_i % SETTINGS, 2, 6, PDWG_BOX_SIMPLICES, elements[_i / SETTINGS]);
}
END_TEST

START_TEST(so_have_tetrahedra)
{
    check_order(_i ? SKEW : REFLECTING, 3, 2, PDWG_BOX_SIMPLICES, (element_choice){.degree = 2});
}
END_TEST

START_TEST(squares_have_order_k_or_refuse)
{
    setting s = _i;
    element_choice element = {3, .discontinuous = true};
    if (s == SMOOTH || s == SCALED || s == REFLECTING) {
        check_order(s, 2, 6, PDWG_BOX_CUBES, element);
        return;
    }
    pdwg_function *density;
    rig r = pose(&s, box(s, 2, 4, PDWG_BOX_CUBES), element);
    ASSERT_FAILS(find_density(&r, &s, NULL, &density), PDWG_ERROR_UNSUPPORTED, "mesh of triangles");
    rig_solve(&r);
    ASSERT_FAILS(find_density(&r, &s, r.u, &density), PDWG_ERROR_UNSUPPORTED,
                 s == SKEW ? "wall" : "jumps");
    rig_destroy(&r);
}
END_TEST

START_TEST(voronoi_cells_have_order_k)
{
    element_choice element = {2, .discontinuous = true};
    setting s = _i ? REFLECTING : SMOOTH;
    double coarse = density_error(s, family_mesh(MESH_VORONOI_2D, 6, 1), element);
    double fine = density_error(s, family_mesh(MESH_VORONOI_2D, 12, 1), element);
    ck_assert_double_ge(log2(coarse / fine), 1.65);
}
END_TEST

START_TEST(the_adjoint_uses_the_factor_or_cycle_of_the_solve)
{
    setting s = _i % SETTINGS;
    bool multigrid = _i >= SETTINGS;
    double error;
    pdwg_function *density;
    element_choice element = {.degree = 3};
    rig r = pose(&s, box(s, 2, 4, PDWG_BOX_SIMPLICES), element);
    ASSERT_OK(pdwg_solver_set_threads(r.solver, 2));
    ASSERT_OK(pdwg_solver_set_form(r.solver, multigrid ? PDWG_FORM_MULTIGRID : PDWG_FORM_CHOLESKY));
    rig_solve(&r);
    ASSERT_OK(find_density(&r, &s, r.u, &density));
    int solvers = s == SHEARED || s == TORUS ? 2 : 1; /* as the direction of `a` jumps */
    ck_assert_int_eq(rig_statistics(&r).factorisations, multigrid ? 0 : solvers);
    ASSERT_OK(pdwg_function_error(density, PDWG_NORM_L2, exact_density, &s, &error));
    ck_assert_double_eq_tol(error, density_error(s, box(s, 2, 4, PDWG_BOX_SIMPLICES), element),
                            1e-9);
    pdwg_function_destroy(density);
    rig_destroy(&r);
}
END_TEST

/* The density is a layer of width a against the wall x = 1. */
START_TEST(an_unresolved_density_gives_a_warning)
{
    setting s = REFLECTING;
    pdwg_function *density;
    rig r = pose(&s, box(s, 2, 8, PDWG_BOX_SIMPLICES), (element_choice){0});
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    ASSERT_OK(
        pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 1, &(double){_i ? 0.2 : 0.01}));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_B, 2, (double[]){1, 0}));
    record_warnings();
    ASSERT_OK(find_density(&r, &s, NULL, &density));
    ck_assert_int_eq(warned_of("too coarse for the density"), !_i);
    pdwg_function_destroy(density);
    rig_destroy(&r);
}
END_TEST

static int minus_one(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        values[q] = -1;
    return 0;
}

/* It should be 1, and fall to 0 within sqrt(a) of the boundary. */
START_TEST(so_does_a_thin_layer_at_an_absorbing_wall)
{
    setting s = SMOOTH;
    pdwg_function *density;
    rig r = pose(&s, box(s, 2, 8, PDWG_BOX_SIMPLICES), (element_choice){0});
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    ASSERT_OK(
        pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A, 1, &(double){_i ? 0.1 : 1e-5}));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_C, 1, &(double){-1}));
    pdwg_adjoint *adjoint;
    record_warnings();
    ASSERT_OK(pdwg_adjoint_create(r.solver, r.coefficients, NULL, minus_one, NULL, &adjoint));
    ASSERT_OK(pdwg_adjoint_density(adjoint, &density));
    ck_assert_int_eq(warned_of("should vanish at boundary"), !_i);
    pdwg_function_destroy(density);
    pdwg_adjoint_destroy(adjoint);
    rig_destroy(&r);
}
END_TEST

static int cut_jump(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        a[3 * q] = a[3 * q + 2] = points->x[2 * q] < 0.5 ? 1 : 100;
    return 0;
}

static int abscissa(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[2 * q];
    return 0;
}

/* The density is a multiple of 1 / a. The jump cuts the middle cells in half. */
START_TEST(a_jump_within_cells_keeps_the_mass_and_its_centre)
{
    setting s = REFLECTING;
    pdwg_adjoint *adjoint;
    pdwg_function *density;
    double mass, centre;
    rig r = pose(&s, box(s, 2, 7, PDWG_BOX_SIMPLICES), (element_choice){0});
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_A, cut_jump, NULL));
    rig_solve(&r);
    ASSERT_OK(pdwg_adjoint_create(r.solver, r.coefficients, _i ? r.u : NULL, NULL, NULL, &adjoint));
    ASSERT_OK(pdwg_adjoint_density(adjoint, &density));
    ASSERT_OK(pdwg_function_integrate(density, NULL, NULL, &mass));
    ASSERT_OK(pdwg_function_integrate(density, abscissa, NULL, &centre));
    ck_assert_double_eq_tol(mass, 1, 1e-10);
    ck_assert_double_eq_tol(centre, (0.25 + 0.0075) / 1.01, 1e-3);
    pdwg_function_destroy(density);
    pdwg_adjoint_destroy(adjoint);
    rig_destroy(&r);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    setting s = SMOOTH;
    pdwg_adjoint *adjoint;
    pdwg_function *density;
    rig r = pose(&s, box(s, 2, 2, PDWG_BOX_SIMPLICES), (element_choice){0});
    rig other = pose(&s, box(s, 2, 2, PDWG_BOX_SIMPLICES), (element_choice){0});
    ASSERT_FAILS(pdwg_adjoint_create(r.solver, r.coefficients, NULL, NULL, NULL, &adjoint),
                 PDWG_ERROR_ARGUMENT, "no invariant density");
    ck_assert_ptr_null(adjoint);
    ASSERT_FAILS(pdwg_adjoint_create(r.solver, r.coefficients, other.u, source, &s, &adjoint),
                 PDWG_ERROR_ARGUMENT, "space");
    ASSERT_FAILS(pdwg_adjoint_create(r.solver, NULL, NULL, source, &s, &adjoint),
                 PDWG_ERROR_ARGUMENT, "coefficients");
    ASSERT_FAILS(pdwg_adjoint_density(NULL, &density), PDWG_ERROR_ARGUMENT, "adjoint");
    ASSERT_OK(pdwg_coefficients_set_pucci(r.coefficients, 2, 1));
    ASSERT_FAILS(pdwg_adjoint_create(r.solver, r.coefficients, NULL, source, &s, &adjoint),
                 PDWG_ERROR_ARGUMENT, "nonlinear");
    rig_destroy(&r);
    rig_destroy(&other);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_default_element_has_order_k, 0, 3 * SETTINGS);
    tcase_add_loop_test(tests, so_have_the_other_elements, 0, 3 * SETTINGS);
    tcase_add_loop_test(tests, so_have_tetrahedra, 0, 2);
    tcase_add_loop_test(tests, squares_have_order_k_or_refuse, 0, SETTINGS);
    tcase_add_loop_test(tests, voronoi_cells_have_order_k, 0, 2);
    tcase_add_loop_test(tests, the_adjoint_uses_the_factor_or_cycle_of_the_solve, 0, 2 * SETTINGS);
    tcase_add_loop_test(tests, an_unresolved_density_gives_a_warning, 0, 2);
    tcase_add_loop_test(tests, so_does_a_thin_layer_at_an_absorbing_wall, 0, 2);
    tcase_add_loop_test(tests, a_jump_within_cells_keeps_the_mass_and_its_centre, 0, 2);
    tcase_add_test(tests, bad_arguments_are_named);
}
