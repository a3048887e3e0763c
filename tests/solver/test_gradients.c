/* Derivatives of a functional, against central differences of solves. */
#include "support/meshes.h"
#include "support/rig.h"
#include "support/shorthand.h"

#include <stdlib.h>

#define STEP 1e-4
#define AGREEMENT 1e-7

typedef enum {
    DIRICHLET,
    ROBIN,      /* on one side */
    CURVED,     /* on a disc */
    REFLECTING, /* I is the integral of q u, where u has mean 0 */
    ERGODIC,    /* I is the constant */
    BELLMAN,
    SETTINGS
} setting;

/* The equation with one term moved by `shift` along the direction, in one cell or all. */
typedef struct {
    setting setting;
    pdwg_term term;
    double shift;
    pdwg_index cell;
    double ripple; /* of a_11, which the cells do not resolve */
} variation;

static int term_size(pdwg_term term, int d)
{
    return term == PDWG_TERM_A ? PDWG_TENSOR_SIZE(d) : term == PDWG_TERM_B ? d : 1;
}

static double direction_at(const variation *v, const pdwg_points *points, ptrdiff_t q, int entry)
{
    const double *x = points->x + q * points->dimension;
    return v->cell < 0 || v->cell == points->cell[q] ? cos(entry + 2 * x[0] - x[1]) : 0;
}

static int direction(void *context, const pdwg_points *points, double *values)
{
    const variation *v = context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        for (int i = 0; i < term_size(v->term, points->dimension); i++)
            *values++ = direction_at(v, points, q, i);
    return 0;
}

static void move(const variation *v, const pdwg_points *points, double *values)
{
    for (ptrdiff_t q = 0; q < points->count; q++)
        for (int i = 0; i < term_size(v->term, points->dimension); i++)
            *values++ += v->shift * direction_at(v, points, q, i);
}

/* The arrays arrive with a = I, and with a control's drift. */
static int terms(void *context, const pdwg_points *points, const pdwg_terms *out)
{
    const variation *v = context;
    ptrdiff_t d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + q * d;
        out->a[q * PDWG_TENSOR_SIZE(d)] += x[1] / 2 + v->ripple * sin(40 * x[0]);
        out->a[q * PDWG_TENSOR_SIZE(d) + 1] = x[0] < 0.5 ? 0.4 : -0.3;
        out->b[q * d] += x[1];
        out->c[q] = v->setting == REFLECTING || v->setting == ERGODIC ? 0 : -1 - x[0];
        out->f[q] = 3 * exp(x[0] * x[1]);
    }
    double *const arrays[] = {out->a, out->b, out->c, out->f};
    if (v->term != PDWG_TERM_G)
        move(v, points, arrays[v->term]);
    return 0;
}

static int boundary_values(void *context, const pdwg_points *points, double *g)
{
    const variation *v = context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        g[q] = 1 + sin(points->x[q * points->dimension]);
    if (v->term == PDWG_TERM_G)
        move(v, points, g);
    return 0;
}

static int robin(void *context, const pdwg_points *points, const pdwg_oblique_terms *out)
{
    (void)context;
    for (int q = 0; q < points->count; q++)
        out->sigma[q] = out->g[q] = 1;
    return 0;
}

static int circle(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = hypot(points->x[2 * q], points->x[2 * q + 1]) - 1;
    return 0;
}

/* dI/du for I = the integral of u^2 / 2 + x u. */
static int value_and_x(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->value[q] + points->x[q * points->dimension];
    return 0;
}

static int abscissa(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = points->x[q * points->dimension];
    return 0;
}

static pdwg_mesh *fan(void)
{
    enum {
        SIDES = 16
    };
    double vertices[SIDES + 1][2] = {{0.1, 0}};
    pdwg_index cells[SIDES][3];
    for (int i = 0; i < SIDES; i++) {
        vertices[i + 1][0] = cos(2 * M_PI * i / SIDES);
        vertices[i + 1][1] = sin(2 * M_PI * i / SIDES);
        memcpy(cells[i], (pdwg_index[]){0, i + 1, (i + 1) % SIDES + 1}, sizeof *cells);
    }
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_simplices(2, SIDES + 1, *vertices, SIDES, *cells, &mesh));
    ASSERT_OK(pdwg_mesh_set_level_set(mesh, PDWG_ALL_TAGS, circle, NULL));
    return mesh;
}

static void set_controls(pdwg_coefficients *equation, variation *v)
{
    pdwg_coefficients *controls[2];
    for (int i = 0; i < 2; i++) {
        ASSERT_OK(pdwg_coefficients_create(&controls[i]));
        ASSERT_OK(pdwg_coefficients_set_constant(controls[i], PDWG_TERM_B, 2, (double[]){0, i}));
        ASSERT_OK(pdwg_coefficients_set_equation(controls[i], terms, v));
    }
    ASSERT_OK(pdwg_coefficients_set_bellman(equation, 2, controls));
    pdwg_coefficients_destroy(controls[0]);
    pdwg_coefficients_destroy(controls[1]);
}

/* Takes over the mesh. */
static rig pose(variation *v, pdwg_mesh *mesh, element_choice element)
{
    rig r = {.space = chosen_space(mesh, element)};
    pdwg_mesh_destroy(mesh);
    ASSERT_OK(pdwg_solver_create(r.space, &r.solver));
    ASSERT_OK(pdwg_solver_set_tolerance(r.solver, 1e-14));
    ASSERT_OK(pdwg_function_create(r.space, &r.u));
    ASSERT_OK(pdwg_coefficients_create(&r.coefficients));
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, terms, v));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, boundary_values, v));
    if (v->setting == ROBIN)
        ASSERT_OK(pdwg_coefficients_set_oblique(r.coefficients, 2, robin, NULL));
    if (v->setting == REFLECTING || v->setting == ERGODIC)
        ASSERT_OK(pdwg_coefficients_set_neumann(r.coefficients, PDWG_ALL_TAGS, NULL, NULL));
    if (v->setting == BELLMAN) {
        set_controls(r.coefficients, v);
        ASSERT_OK(pdwg_coefficients_attach(r.coefficients, r.u));
    }
    return r;
}

/* I is the constant, or the integral of u^2 / 2 + x u. Policy iteration ends within a few steps. */
static double functional(const rig *r, variation *v, double shift)
{
    double norm, moment;
    v->shift = shift;
    for (int step = 0; step < (v->setting == BELLMAN ? 6 : 1); step++)
        rig_solve(r);
    if (v->setting == ERGODIC) {
        ASSERT_OK(pdwg_function_get_constant(r->u, &moment));
        return moment;
    }
    ASSERT_OK(pdwg_function_norm(r->u, PDWG_NORM_L2, &norm));
    ASSERT_OK(pdwg_function_integrate(r->u, abscissa, NULL, &moment));
    return norm * norm / 2 + moment;
}

static double difference(const rig *r, variation *v)
{
    double slope = (functional(r, v, STEP) - functional(r, v, -STEP)) / (2 * STEP);
    v->shift = 0;
    return slope;
}

static void check_derivatives(variation v, pdwg_mesh *mesh, element_choice element)
{
    setting s = v.setting;
    double *shares = numbers(pdwg_mesh_cell_count(mesh));
    rig r = pose(&v, mesh, element);
    pdwg_adjoint *adjoint;
    functional(&r, &v, 0);
    ASSERT_OK(pdwg_adjoint_create(r.solver, r.coefficients, r.u, s == ERGODIC ? NULL : value_and_x,
                                  NULL, &adjoint));
    for (v.term = PDWG_TERM_A; v.term <= PDWG_TERM_G; v.term++) {
        double total;
        if ((s == REFLECTING || s == ERGODIC) && (v.term == PDWG_TERM_C || v.term == PDWG_TERM_G))
            continue;
        v.cell = -1;
        ASSERT_OK(pdwg_adjoint_derivative(adjoint, v.term, direction, &v, shares, &total));
        double whole = difference(&r, &v);
        v.cell = 0;
        double part = difference(&r, &v);
        double scale = AGREEMENT * fmax(fabs(whole), fabs(part));
        ck_assert_msg(scale > 0 && fabs(total - whole) <= scale && fabs(shares[0] - part) <= scale,
                      "term %d: %.10g and %.10g, but differences give %.10g and %.10g", v.term,
                      total, shares[0], whole, part);
    }
    pdwg_adjoint_destroy(adjoint);
    rig_destroy(&r);
    free(shares);
}

static pdwg_mesh *unit_box(int dimension, int n)
{
    return problem_box(&(problem){.dimension = dimension, .high = 1}, n);
}

START_TEST(in_every_setting)
{
    setting s = _i % SETTINGS;
    check_derivatives((variation){.setting = s}, s == CURVED ? fan() : unit_box(2, 4),
                      (element_choice){2, .discontinuous = _i / SETTINGS});
}
END_TEST

/* The equation is divided by the size of `a`, in part for the smaller ripple. */
START_TEST(where_a_is_rough)
{
    variation v = {.setting = (setting[]){ROBIN, REFLECTING, ERGODIC}[_i % 3],
                   .ripple = _i < 3 ? 0.8 : 0.35};
    check_derivatives(v, unit_box(2, 4), (element_choice){2, .discontinuous = _i % 2});
}
END_TEST

START_TEST(for_every_element)
{
    check_derivatives((variation){.setting = ROBIN}, unit_box(2, 2), element_variant(3, _i));
}
END_TEST

START_TEST(on_other_cells)
{
    const mesh_family families[] = {MESH_VORONOI_2D, MESH_TETRAHEDRA, MESH_PRISMS};
    check_derivatives((variation){.setting = DIRICHLET}, family_mesh(families[_i], _i ? 2 : 3, 1),
                      (element_choice){2, .discontinuous = _i != 1});
}
END_TEST

/* For -Lap u = 1, u is inversely proportional to a, proportional to f, and shifted by g. */
START_TEST(no_direction_means_one)
{
    double integral, by_a, by_f, by_g;
    pdwg_adjoint *adjoint;
    variation v = {0};
    rig r = pose(&v, unit_box(2, 3), (element_choice){.degree = 2});
    ASSERT_OK(pdwg_coefficients_set_equation(r.coefficients, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_G, NULL, NULL));
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_F, 1, &(double){-1}));
    rig_solve(&r);
    ASSERT_OK(pdwg_function_integrate(r.u, abscissa, NULL, &integral));
    ASSERT_OK(pdwg_adjoint_create(r.solver, r.coefficients, r.u, abscissa, NULL, &adjoint));
    rig_destroy(&r);
    ASSERT_OK(pdwg_adjoint_derivative(adjoint, PDWG_TERM_A, NULL, NULL, NULL, &by_a));
    ASSERT_OK(pdwg_adjoint_derivative(adjoint, PDWG_TERM_F, NULL, NULL, NULL, &by_f));
    ASSERT_OK(pdwg_adjoint_derivative(adjoint, PDWG_TERM_G, NULL, NULL, NULL, &by_g));
    ck_assert_double_eq_tol(by_a, -integral, 1e-12);
    ck_assert_double_eq_tol(by_f, -integral, 1e-12);
    ck_assert_double_eq_tol(by_g, 0.5, 1e-11);
    ASSERT_FAILS(pdwg_adjoint_derivative(adjoint, PDWG_TERM_B, NULL, NULL, NULL, &by_a),
                 PDWG_ERROR_ARGUMENT, "direction");
    ASSERT_FAILS(pdwg_adjoint_derivative(adjoint, (pdwg_term)5, NULL, NULL, NULL, &by_a),
                 PDWG_ERROR_ARGUMENT, "pdwg_term");
    pdwg_adjoint_destroy(adjoint);
}
END_TEST

START_TEST(derivatives_that_do_not_exist_are_refused)
{
    double total;
    pdwg_adjoint *adjoint;
    variation v = {.setting = ERGODIC};
    rig r = pose(&v, unit_box(2, 2), (element_choice){.degree = 2});
    rig_solve(&r);
    ASSERT_OK(pdwg_adjoint_create(r.solver, r.coefficients, _i ? r.u : NULL, NULL, NULL, &adjoint));
    ASSERT_FAILS(pdwg_adjoint_derivative(adjoint, PDWG_TERM_C, NULL, NULL, NULL, &total),
                 PDWG_ERROR_STATE, _i ? "level of u" : "without `u`");
    pdwg_adjoint_destroy(adjoint);
    rig_destroy(&r);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, in_every_setting, 0, 2 * SETTINGS);
    tcase_add_loop_test(tests, where_a_is_rough, 0, 6);
    tcase_add_loop_test(tests, for_every_element, 0, 8);
    tcase_add_loop_test(tests, on_other_cells, 0, 3);
    tcase_add_test(tests, no_direction_means_one);
    tcase_add_loop_test(tests, derivatives_that_do_not_exist_are_refused, 0, 2);
}
