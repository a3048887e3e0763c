/* Each kind of boundary face, on solutions that the space holds exactly. */
#include "support/rig.h"
#include "support/sweep.h"

/* beta = n + a fixed vector, and the g that the problem's solution then has. */
typedef struct {
    const problem *p;
    double sigma;
} oblique_data;

static int oblique(void *context, const pdwg_points *points, const pdwg_oblique_terms *terms)
{
    static const double skew[3] = {0.3, -0.4, 0.2};
    const oblique_data *data = context;
    int d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        jet u = data->p->u(data->p, points->x + q * d);
        terms->sigma[q] = data->sigma;
        terms->g[q] = data->sigma * u.value;
        for (int i = 0; i < d; i++) {
            terms->beta[q * d + i] += skew[i];
            terms->g[q] += terms->beta[q * d + i] * u.gradient[i];
        }
    }
    return 0;
}

static double h1_error(const rig *r, const problem *p)
{
    error_norms errors;
    ASSERT_OK(measure_errors(r->u, p, &errors));
    return errors.h1;
}

static const mesh_family families[] = {MESH_TRIANGLES, MESH_VORONOI_2D, MESH_TETRAHEDRA,
                                       MESH_PRISMS};

static rig polynomial_rig(problem *p, mesh_family family, int variant)
{
    int d = family_dimension(family);
    *p = polynomial_problem(d, d == 2 ? 3 : 2);
    return rig_create(p, family_mesh(family, d == 2 ? 3 : 2, 5),
                      element_variant(p->degree, variant));
}

START_TEST(robin_conditions_are_exact)
{
    for (int variant = 0; variant < variant_count(families[_i]); variant++) {
        problem p;
        rig r = polynomial_rig(&p, families[_i], variant);
        oblique_data data = {&p, 2};
        ASSERT_OK(pdwg_coefficients_set_oblique(r.coefficients, PDWG_ALL_TAGS, oblique, &data));
        for (pdwg_form form = PDWG_FORM_CHOLESKY; form <= PDWG_FORM_SADDLE_POINT; form++) {
            ASSERT_OK(pdwg_solver_set_form(r.solver, form));
            rig_solve(&r);
            ck_assert_double_lt(h1_error(&r, &p), 1e-8);
        }
        double kappa;
        ASSERT_FAILS(pdwg_function_get_constant(r.u, &kappa), PDWG_ERROR_STATE, "no constant");
        rig_destroy(&r);
    }
}
END_TEST

static int raised_source(void *context, const pdwg_points *points, double *values)
{
    double a[6];
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = 7 + problem_terms(context, points->x + q * points->dimension, a);
    return 0;
}

START_TEST(a_floating_problem_gives_its_constant_and_mean_zero)
{
    for (int variant = 0; variant < variant_count(families[_i]); variant++) {
        problem p;
        rig r = polynomial_rig(&p, families[_i], variant);
        p.c = 0;
        pdwg_coefficients_destroy(r.coefficients);
        r.coefficients = problem_coefficients(&p);
        oblique_data data = {&p, 0};
        ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
        ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_A,
                                                 PDWG_TENSOR_SIZE(p.dimension), p.constant_a));
        ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_B, p.dimension, p.b));
        ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_F, raised_source, &p));
        ASSERT_OK(pdwg_coefficients_set_oblique(r.coefficients, PDWG_ALL_TAGS, oblique, &data));
        for (pdwg_form form = PDWG_FORM_CHOLESKY; form <= PDWG_FORM_SADDLE_POINT; form++) {
            ASSERT_OK(pdwg_solver_set_form(r.solver, form));
            rig_solve(&r);
            double kappa;
            double integral;
            double residual;
            ASSERT_OK(pdwg_function_get_constant(r.u, &kappa));
            ASSERT_OK(pdwg_function_integrate(r.u, NULL, NULL, &integral));
            ASSERT_OK(pdwg_solver_residual(r.solver, r.u, &residual));
            ck_assert_double_eq_tol(kappa, 7, 1e-8);
            ck_assert_double_eq_tol(integral, 0, 1e-12);
            ck_assert_double_lt(residual, 1e-9);
            ck_assert_double_lt(h1_error(&r, &p), 1e-8);
        }
        rig_destroy(&r);
    }
}
END_TEST

/* The drift makes the side x = 0 a layer's, so springs hold it; the side y = 1 is oblique. */
static rig mixed_rig(problem *p, oblique_data *data)
{
    *p = drift_problem;
    p->b[0] = 300;
    rig r = rig_create(p, problem_box(p, 6), (element_choice){.degree = 2});
    *data = (oblique_data){p, 1};
    ASSERT_OK(pdwg_coefficients_set_oblique(r.coefficients, 4, oblique, data));
    return r;
}

START_TEST(corrections_and_new_data_agree_with_a_plain_solve)
{
    problem p;
    oblique_data data;
    rig r = mixed_rig(&p, &data);
    pdwg_function *v;
    ASSERT_OK(pdwg_function_create(r.space, &v));
    rig_solve(&r);
    for (int repeat = 0; repeat < 2; repeat++) {
        ASSERT_OK(pdwg_solver_correct(r.solver, v));
        ck_assert_double_lt(coefficient_gap(r.u, v), 1e-9);
    }
    ASSERT_OK(pdwg_solver_assemble_data(r.solver, r.coefficients));
    ASSERT_OK(pdwg_solver_solve(r.solver, v));
    ck_assert_double_lt(coefficient_gap(r.u, v), 1e-9);
    ck_assert_int_eq(rig_solve(&r).factorisations, 1);

    ASSERT_OK(pdwg_coefficients_set_dirichlet(r.coefficients, 4));
    ASSERT_FAILS(pdwg_solver_assemble_data(r.solver, r.coefficients), PDWG_ERROR_STATE,
                 "another kind of condition");
    rig fresh = rig_create(&p, problem_box(&p, 6), (element_choice){.degree = 2});
    rig_solve(&fresh);
    rig_solve(&r);
    ck_assert_double_lt(coefficient_gap(r.u, fresh.u), 1e-9);
    pdwg_function_destroy(v);
    rig_destroy(&fresh);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, robin_conditions_are_exact, 0, COUNT(families));
    tcase_add_loop_test(tests, a_floating_problem_gives_its_constant_and_mean_zero, 0,
                        COUNT(families));
    tcase_add_test(tests, corrections_and_new_data_agree_with_a_plain_solve);
}
