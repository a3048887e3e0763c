/* NULL in place of each pointer, and handles destroyed in every order. */
#include "support/nonlinear_problems.h"
#include "support/rig.h"

#include <ctype.h>
#include <glob.h>
#include <stdio.h>

static int pointers_seen, nulled;
static char calls_made[1 << 15];

static bool next_is_null(void)
{
    return pointers_seen++ == nulled;
}

/* P marks a pointer that the call needs. */
#define P(pointer) (next_is_null() ? NULL : (pointer))

static void note(const char *call)
{
    size_t used = strlen(calls_made);
    snprintf(calls_made + used, sizeof calls_made - used, "%s\n", call);
}

static bool refused(pdwg_status status, const char *call)
{
    bool complete = nulled >= pointers_seen;
    ck_assert_msg(complete ? status == PDWG_OK
                           : status == PDWG_ERROR_ARGUMENT && strstr(pdwg_error_message(), "NULL"),
                  "%s, with NULL as pointer %d of %d: %s: %s", call, nulled + 1, pointers_seen,
                  pdwg_status_name(status), pdwg_error_message());
    if (complete)
        note(call);
    pointers_seen = 0;
    nulled = complete ? 0 : nulled + 1;
    pdwg_backend_fail(PDWG_OK, NULL); /* clears the message */
    return !complete;
}

/* Makes the call with each P in turn NULL, and then with none, when it must succeed. */
#define TRY_NULLS(call)                                                                            \
    while (refused(call, #call))                                                                   \
    continue

#define GIVES_ZERO(call) ck_assert((note(#call), !(call)))
#define SURVIVES(call) (note(#call), call)

static const double corners[] = {0, 0, 1, 0, 0, 1}, box[] = {0, 1, 0, 1}, x[] = {0.25, 0};
static const pdwg_index triangle[] = {0, 1, 2}, offsets[] = {0, 3}, divisions[] = {2, 2}, first = 0;
static double numbers[1024], number;
static pdwg_index indices[64];
static int integers[64];
static unsigned char flags[256];

static pdwg_mesh *try_meshes(void)
{
    const char *path = BUILD_DIR "/safety-nulls.vtu";
    pdwg_mesh *made[7];
    TRY_NULLS(pdwg_mesh_create_box(2, P(box), P(divisions), PDWG_BOX_SIMPLICES, P(&made[0])));
    TRY_NULLS(pdwg_mesh_create_simplices(2, 3, P(corners), 1, P(triangle), P(&made[1])));
    TRY_NULLS(pdwg_mesh_create(2, 3, P(corners), 1, P(offsets), P(triangle), P(&made[2])));
    pdwg_mesh *mesh = made[0];
    TRY_NULLS(pdwg_mesh_set_regions(P(mesh), P(integers)));
    TRY_NULLS(pdwg_mesh_set_boundaries(P(mesh), P(integers)));
    TRY_NULLS(pdwg_mesh_get_cell(P(mesh), 0, P(&(pdwg_cell_info){.size = sizeof(pdwg_cell_info)})));
    TRY_NULLS(pdwg_mesh_get_face(P(mesh), 0, P(&(pdwg_face_info){.size = sizeof(pdwg_face_info)})));
    TRY_NULLS(pdwg_mesh_locate(P(mesh), 1, P(x), P(indices)));
    TRY_NULLS(pdwg_mesh_mark(P(mesh), P(numbers), 0.5, P(flags)));
    TRY_NULLS(pdwg_mesh_refine(P(mesh), P(&made[3])));
    TRY_NULLS(pdwg_mesh_refine_marked(P(mesh), P(flags), P(&made[4])));
    TRY_NULLS(pdwg_mesh_write(P(mesh), P(path)));
    TRY_NULLS(pdwg_mesh_read(P(path), NULL, P(&made[5])));
    TRY_NULLS(pdwg_mesh_read_with(P(path), NULL, 0, P(&made[6])));
    remove(path);
    for (int i = 1; i <= 6; i++)
        pdwg_mesh_destroy(made[i]);
    return mesh;
}

static int disc(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++)
        values[q] = hypot(points->x[2 * q] - 0.5, points->x[2 * q + 1] - 0.5) - M_SQRT1_2;
    return 0;
}

static int unmoved(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    memcpy(values, points->x, 2 * sizeof *values * (size_t)points->count);
    return 0;
}

static void try_sides(void)
{
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_box(2, box, (pdwg_index[]){1, 1}, PDWG_BOX_SIMPLICES, &mesh));
    TRY_NULLS(pdwg_mesh_find_face(P(mesh), 2, P(triangle), P(indices)));
    TRY_NULLS(pdwg_mesh_set_region_name(P(mesh), 0, P("water")));
    TRY_NULLS(pdwg_mesh_set_boundary_name(P(mesh), 1, P("inlet")));
    TRY_NULLS(pdwg_mesh_set_periodic(P(mesh), 1, 2, NULL));
    TRY_NULLS(pdwg_mesh_set_level_set(P(mesh), 3, P(disc), NULL));
    TRY_NULLS(pdwg_mesh_set_projection(P(mesh), 4, P(unmoved), NULL));
    pdwg_mesh_destroy(mesh);
}

static pdwg_space *try_spaces(const pdwg_mesh *mesh)
{
    pdwg_space *space = NULL;
    TRY_NULLS(pdwg_space_create(P(mesh), 2, P(&space)));
    TRY_NULLS(pdwg_space_set_continuity(P(space), PDWG_CONTINUITY_C0));
    TRY_NULLS(pdwg_space_set_gradient(P(space), PDWG_GRADIENT_FULL));
    TRY_NULLS(pdwg_space_set_stabiliser(P(space), PDWG_STABILISER_INTEGRAL));
    TRY_NULLS(pdwg_space_set_multiplier_degree(P(space), 1));
    TRY_NULLS(pdwg_space_set_quadrature(P(space), 6));
    TRY_NULLS(pdwg_space_get_fixed(P(space), P(flags)));
    TRY_NULLS(pdwg_element_indices(P(space), 0, P(integers), NULL));
    TRY_NULLS(pdwg_element_weak_hessian(P(space), 0, P(numbers)));
    TRY_NULLS(pdwg_element_stabiliser(P(space), 0, P(numbers)));
    return space;
}

static pdwg_function *try_functions(const pdwg_space *space)
{
    const char *path = BUILD_DIR "/safety-nulls.vtu";
    void *exact = (void *)&drift_problem;
    pdwg_space_info info = {.size = sizeof info};
    pdwg_face_info face = {.size = sizeof face};
    pdwg_function *u = NULL, *v = NULL;
    ASSERT_OK(pdwg_mesh_get_face(pdwg_space_mesh(space), first, &face));
    TRY_NULLS(pdwg_space_get_info(P(space), P(&info)));
    TRY_NULLS(pdwg_function_create(P(space), P(&u)));
    TRY_NULLS(pdwg_function_create(space, &v));
    TRY_NULLS(pdwg_function_project(P(u), P(exact_value), NULL, exact));
    TRY_NULLS(pdwg_function_project_boundary(P(u), P(exact_value), exact));
    TRY_NULLS(pdwg_function_copy(P(v), P(u)));
    TRY_NULLS(pdwg_function_transfer(P(v), P(u)));
    TRY_NULLS(pdwg_function_axpy(P(v), 2, P(u)));
    TRY_NULLS(pdwg_function_scale(P(v), 2));
    TRY_NULLS(pdwg_function_get_coefficients(P(u), info.coefficient_count, P(numbers)));
    TRY_NULLS(pdwg_function_set_coefficients(P(u), info.coefficient_count, P(numbers)));
    TRY_NULLS(pdwg_function_get_multipliers(P(u), info.multiplier_count, P(numbers)));
    TRY_NULLS(pdwg_function_set_multipliers(P(u), info.multiplier_count, P(numbers)));
    TRY_NULLS(pdwg_function_evaluate(P(u), PDWG_VALUE, 1, P(x), NULL, P(numbers)));
    TRY_NULLS(
        pdwg_function_evaluate_faces(P(u), PDWG_VALUE, 1, P(face.centroid), P(&first), P(numbers)));
    TRY_NULLS(pdwg_function_norm(P(u), PDWG_NORM_L2, P(&number)));
    TRY_NULLS(pdwg_function_error(P(u), PDWG_NORM_L2, P(exact_value), exact, P(&number)));
    TRY_NULLS(pdwg_function_range(P(u), P(numbers), P(&number)));
    TRY_NULLS(pdwg_function_integrate(P(u), NULL, NULL, P(&number)));
    TRY_NULLS(pdwg_function_write(P(u), NULL, P(path)));
    TRY_NULLS(pdwg_function_write_with(P(u), NULL, P("disc"), P(disc), NULL, P(path)));
    remove(path);
    pdwg_function_destroy(v);
    return u;
}

static pdwg_coefficients *try_coefficients(const pdwg_function *u)
{
    pdwg_coefficients *c = NULL, *control = NULL;
    TRY_NULLS(pdwg_coefficients_create(P(&c)));
    TRY_NULLS(pdwg_coefficients_create(&control));
    TRY_NULLS(pdwg_coefficients_set_field(P(c), PDWG_TERM_G, NULL, NULL));
    TRY_NULLS(pdwg_coefficients_set_constant(P(c), PDWG_TERM_F, 1, P(&(double){1})));
    TRY_NULLS(pdwg_coefficients_set_equation(P(c), NULL, NULL));
    TRY_NULLS(
        pdwg_element_constraint(P(pdwg_function_space(u)), 0, P(c), P(numbers), P(numbers + 512)));
    TRY_NULLS(pdwg_coefficients_set_operator(P(c), P(rotations_operator), PDWG_GIVES_ALL, NULL));
    TRY_NULLS(pdwg_coefficients_set_monge_ampere(P(c)));
    TRY_NULLS(pdwg_coefficients_set_pucci(P(c), 2, 1));
    TRY_NULLS(pdwg_coefficients_set_bellman_minimum(P(c), 1, P(&control)));
    TRY_NULLS(pdwg_coefficients_set_bellman(P(c), 1, P(&control)));
    TRY_NULLS(pdwg_coefficients_set_bellman(c, 1, (pdwg_coefficients *[]){P(control)}));
    TRY_NULLS(pdwg_coefficients_attach(P(c), NULL));
    TRY_NULLS(pdwg_coefficients_attach(c, u));
    TRY_NULLS(pdwg_function_best_control(P(u), P(c), 1, P(x), NULL, P(integers)));
    TRY_NULLS(pdwg_function_estimate(P(u), P(c), NULL, NULL));
    TRY_NULLS(pdwg_function_relative_estimate(P(u), P(c), NULL, NULL, NULL));
    pdwg_coefficients_destroy(control);
    return c;
}

static int reflecting(void *context, const pdwg_points *points, const pdwg_oblique_terms *terms)
{
    (void)context, (void)points, (void)terms;
    return 0;
}

static void try_conditions(void)
{
    pdwg_coefficients *c;
    pdwg_target target = {.size = sizeof target, .dimension = 2, .radii = {1, 1}};
    ASSERT_OK(pdwg_coefficients_create(&c));
    TRY_NULLS(pdwg_coefficients_set_dirichlet(P(c), 1));
    TRY_NULLS(pdwg_coefficients_set_open(P(c), 1));
    TRY_NULLS(pdwg_coefficients_set_neumann(P(c), 1, NULL, NULL));
    TRY_NULLS(pdwg_coefficients_set_oblique(P(c), 1, P(reflecting), NULL));
    TRY_NULLS(pdwg_coefficients_set_boundary_operator(P(c), 1, P(rotations_operator), 0, NULL));
    TRY_NULLS(pdwg_coefficients_set_transport(P(c), P(&target)));
    pdwg_coefficients_destroy(c);
}

static void try_adjoints_and_steps(pdwg_solver *solver, pdwg_function *u)
{
    pdwg_coefficients *c;
    pdwg_adjoint *adjoint = NULL;
    pdwg_evolution *evolution = NULL;
    pdwg_function *density = NULL;
    ASSERT_OK(pdwg_coefficients_create(&c));
    ASSERT_OK(pdwg_coefficients_set_neumann(c, PDWG_ALL_TAGS, NULL, NULL));
    ASSERT_OK(pdwg_solver_assemble(solver, c));
    ASSERT_OK(pdwg_solver_solve(solver, u));
    TRY_NULLS(pdwg_function_get_constant(P(u), P(&number)));
    TRY_NULLS(pdwg_adjoint_create(P(solver), P(c), u, NULL, NULL, P(&adjoint)));
    TRY_NULLS(pdwg_adjoint_density(P(adjoint), P(&density)));
    TRY_NULLS(pdwg_adjoint_derivative(P(adjoint), PDWG_TERM_F, NULL, NULL, NULL, NULL));
    TRY_NULLS(pdwg_evolution_create(P(solver), P(&evolution)));
    TRY_NULLS(pdwg_evolution_set_scheme(P(evolution), PDWG_SCHEME_EULER));
    TRY_NULLS(pdwg_evolution_set_monitor(P(evolution), NULL, NULL));
    TRY_NULLS(pdwg_evolution_advance(P(evolution), P(c), 0, 1, 1, P(u)));
    pdwg_evolution_destroy(evolution);
    pdwg_function_destroy(density);
    pdwg_adjoint_destroy(adjoint);
    pdwg_coefficients_destroy(c);
}

static void try_solvers(pdwg_coefficients *c, pdwg_function *u)
{
    pdwg_solver *solver = NULL;
    pdwg_newton *newton = NULL;
    pdwg_statistics statistics = {.size = sizeof statistics};
    pdwg_newton_report report = {.size = sizeof report};
    TRY_NULLS(pdwg_solver_create(P(pdwg_function_space(u)), P(&solver)));
    TRY_NULLS(pdwg_solver_set_form(P(solver), PDWG_FORM_AUTOMATIC));
    TRY_NULLS(pdwg_solver_set_precision(P(solver), PDWG_PRECISION_DOUBLE));
    TRY_NULLS(pdwg_solver_set_backend(P(solver), NULL, NULL));
    TRY_NULLS(pdwg_solver_set_threads(P(solver), 1));
    TRY_NULLS(pdwg_solver_set_tolerance(P(solver), 1e-11));
    TRY_NULLS(pdwg_solver_disable_safeguards(P(solver), 0));
    TRY_NULLS(pdwg_solver_assemble(P(solver), P(c)));
    TRY_NULLS(pdwg_solver_solve(P(solver), P(u)));
    TRY_NULLS(pdwg_solver_correct(P(solver), P(u)));
    TRY_NULLS(pdwg_solver_residual(P(solver), P(u), P(&number)));
    TRY_NULLS(pdwg_solver_get_statistics(P(solver), P(&statistics)));
    TRY_NULLS(pdwg_newton_create(P(solver), P(&newton)));
    TRY_NULLS(pdwg_newton_set_tolerance(P(newton), 1e-8));
    TRY_NULLS(pdwg_newton_set_step_limit(P(newton), 5));
    TRY_NULLS(pdwg_newton_set_monitor(P(newton), NULL, NULL));
    TRY_NULLS(pdwg_newton_solve(P(newton), P(c), P(u)));
    TRY_NULLS(pdwg_newton_get_report(P(newton), P(&report)));
    ASSERT_OK(pdwg_coefficients_set_equation(c, NULL, NULL));
    TRY_NULLS(pdwg_solver_assemble_data(P(solver), P(c)));
    try_adjoints_and_steps(solver, u);
    pdwg_newton_destroy(newton);
    pdwg_solver_destroy(solver);
}

static void try_the_rest(void)
{
    GIVES_ZERO(pdwg_mesh_region_name(NULL, 0) || pdwg_mesh_boundary_name(NULL, 0));
    GIVES_ZERO(pdwg_mesh_dimension(NULL) || pdwg_mesh_vertices(NULL));
    GIVES_ZERO(pdwg_mesh_vertex_count(NULL) || pdwg_mesh_face_count(NULL) ||
               pdwg_mesh_cell_count(NULL));
    GIVES_ZERO(pdwg_mesh_measure(NULL) != 0 || pdwg_mesh_boundary_measure(NULL) != 0);
    GIVES_ZERO(pdwg_space_mesh(NULL) || pdwg_function_space(NULL));
    GIVES_ZERO(pdwg_evolution_newton(NULL));
    GIVES_ZERO(pdwg_backend_fail(PDWG_OK, NULL));
    SURVIVES(pdwg_monitor_set(NULL, NULL));
    SURVIVES(pdwg_monitor_get(NULL, NULL));
    SURVIVES(pdwg_mesh_destroy(NULL));
    SURVIVES(pdwg_space_destroy(NULL));
    SURVIVES(pdwg_function_destroy(NULL));
    SURVIVES(pdwg_coefficients_destroy(NULL));
    SURVIVES(pdwg_solver_destroy(NULL));
    SURVIVES(pdwg_newton_destroy(NULL));
    SURVIVES(pdwg_adjoint_destroy(NULL));
    SURVIVES(pdwg_evolution_destroy(NULL));
}

/* Every function that takes a pointer, in each header that pdwg.h gathers, must have been tried. */
static void assert_all_tried(const char *header)
{
    static char text[1 << 15];
    FILE *file = fopen(header, "r");
    ck_assert_ptr_nonnull(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    for (char *at = text; (at = strstr(at + 1, "\nPDWG_API"));) {
        char *open = strchr(at, '(');
        char *start = open;
        while (isalnum(start[-1]) || start[-1] == '_')
            start--;
        char name[80];
        snprintf(name, sizeof name, "%.*s", (int)(open + 1 - start), start);
        ck_assert_msg(open[strcspn(open, "*;")] == ';' || strstr(calls_made, name),
                      "%s) is not tried", name);
    }
}

START_TEST(null_is_refused_everywhere)
{
    pdwg_mesh *mesh = try_meshes();
    pdwg_space *space = try_spaces(mesh);
    pdwg_function *u = try_functions(space);
    pdwg_coefficients *coefficients = try_coefficients(u);
    try_solvers(coefficients, u);
    try_sides();
    try_conditions();
    try_the_rest();
    pdwg_coefficients_destroy(coefficients);
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);

    glob_t headers;
    ck_assert_int_eq(glob("include/pdwg/*.h", 0, NULL, &headers), 0);
    for (size_t i = 0; i < headers.gl_pathc; i++)
        if (!strstr(headers.gl_pathv[i], "mpi"))
            assert_all_tried(headers.gl_pathv[i]);
    globfree(&headers);
}
END_TEST

typedef struct {
    pdwg_mesh *mesh;
    rig r;
    pdwg_newton *newton;
} family;

enum {
    MEMBERS = 6,
    ORDERS = 720
};

#define DROP(number, destroy, handle)                                                              \
    if (member == (number)) {                                                                      \
        destroy(handle);                                                                           \
        (handle) = NULL;                                                                           \
    }

static void drop_member(family *f, int member)
{
    DROP(0, pdwg_mesh_destroy, f->mesh)
    DROP(1, pdwg_space_destroy, f->r.space)
    DROP(2, pdwg_function_destroy, f->r.u)
    DROP(3, pdwg_coefficients_destroy, f->r.coefficients)
    DROP(4, pdwg_solver_destroy, f->r.solver)
    DROP(5, pdwg_newton_destroy, f->newton)
}

/* Uses whichever handles are left, and through them those that they hold. */
static void use_survivors(const family *f)
{
    const rig *r = &f->r;
    if (r->space)
        ck_assert_int_eq(pdwg_mesh_cell_count(pdwg_space_mesh(r->space)), 2);
    if (r->u)
        ASSERT_OK(pdwg_function_evaluate(r->u, PDWG_VALUE, 1, x, NULL, &number));
    if (r->solver && r->coefficients)
        ASSERT_OK(pdwg_solver_assemble(r->solver, r->coefficients));
    if (f->newton && r->coefficients && r->u)
        ASSERT_OK(pdwg_newton_solve(f->newton, r->coefficients, r->u));
}

START_TEST(handles_go_in_any_order)
{
    for (int order = 0; order < ORDERS; order++) {
        family f = {.mesh = problem_box(&drift_problem, 1)};
        f.r.space = chosen_space(f.mesh, (element_choice){0});
        f.r.coefficients = nonlinear_coefficients(&nonlinear_problems[HJB_TWO]);
        ASSERT_OK(pdwg_function_create(f.r.space, &f.r.u));
        ASSERT_OK(pdwg_coefficients_attach(f.r.coefficients, f.r.u));
        ASSERT_OK(pdwg_solver_create(f.r.space, &f.r.solver));
        ASSERT_OK(pdwg_solver_set_backend(f.r.solver, pdwg_backend_lapack(), NULL));
        ASSERT_OK(pdwg_newton_create(f.r.solver, &f.newton));
        int members[MEMBERS] = {0, 1, 2, 3, 4, 5};
        for (int left = MEMBERS, code = order; left > 0; code /= left--) {
            drop_member(&f, members[code % left]);
            members[code % left] = members[left - 1];
            use_survivors(&f);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, null_is_refused_everywhere);
    tcase_add_test(tests, handles_go_in_any_order);
}
