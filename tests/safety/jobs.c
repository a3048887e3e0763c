#include "safety/job_plan.h"

#include <glob.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    ROOM = 1024 /* numbers in a job's largest array */
};

static struct {
    const char *job, *words;
    pdwg_status status;
    long chance; /* the one to strike, from 1 */
    atomic_long seen;
    bool armed, reported;
} fault;

bool fault_strikes(void)
{
    return fault.armed && atomic_fetch_add(&fault.seen, 1) + 1 == fault.chance;
}

void begin_step(void)
{
    if (!fault.job)
        return;
    pdwg_backend_fail(PDWG_OK, ""); /* clears the message */
    fault.armed = true;
}

bool must_repeat(pdwg_status status, const char *call)
{
    bool struck = fault.job && !fault.reported && fault.seen >= fault.chance;
    if (fault.job) {
        fault.armed = false;
        fault.reported |= struck;
    }
    if (struck ? status != fault.status || !strstr(pdwg_error_message(), fault.words) : status)
        ck_abort_msg("%s, %s chance %ld: %s: %s: %s", fault.job ? fault.job : "undisturbed",
                     struck ? "at" : "not at", fault.chance, call, pdwg_status_name(status),
                     pdwg_error_message());
    return struck;
}

pdwg_status made(const void *handle)
{
    if (handle)
        return PDWG_OK;
    return fault.job ? fault.status : PDWG_ERROR_STATE;
}

double digest(int count, const double *values)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += (1 + i % 7) * fabs(values[i]);
    return sum;
}

double digest_mesh(pdwg_mesh *mesh)
{
    double sum = pdwg_mesh_face_count(mesh) + pdwg_mesh_boundary_measure(mesh);
    for (pdwg_index c = 0; c < pdwg_mesh_cell_count(mesh); c++) {
        pdwg_cell_info cell = {.size = sizeof cell};
        pdwg_mesh_get_cell(mesh, c, &cell);
        sum += (1 + c % 7) * (cell.measure + digest(3, cell.centroid) + cell.region + cell.parent);
    }
    pdwg_mesh_destroy(mesh);
    return sum;
}

static const double inner_points[] = {0.3, 0.6, 0.2, 0.9, 0.1, 0.7};

static double build_meshes(const job_plan *plan)
{
    (void)plan;
    double sum = 0;
    pdwg_mesh *mesh;
    for (int family = 0; family < MESH_FAMILY_COUNT; family++) {
        pdwg_index cells[2];
        STEP(made(mesh = family_mesh(family, 1, 1)));
        STEP(pdwg_mesh_locate(mesh, 2, inner_points, cells));
        sum += digest_mesh(mesh) + cells[0] + 2 * cells[1];
    }
    return sum;
}

static double build_boxes(const job_plan *plan)
{
    const double bounds[] = {0, 1, 0, 1, 0, 1};
    const pdwg_index divisions[] = {plan->n, plan->n, 2};
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        pdwg_mesh *mesh;
        pdwg_index cells[2];
        STEP(pdwg_mesh_create_box(2 + i / 2, bounds, divisions, i % 2, &mesh));
        STEP(pdwg_mesh_locate(mesh, 2, inner_points, cells));
        sum += digest_mesh(mesh) + cells[0] + 2 * cells[1];
    }
    return sum;
}

static double refine(const job_plan *plan)
{
    pdwg_mesh *mesh = family_mesh(plan->family, plan->n, 1);
    pdwg_mesh *finer;
    STEP(pdwg_mesh_refine(mesh, &finer));
    double sum = digest_mesh(finer);
    for (int round = 0; round < 2 && plan->family <= MESH_TETRAHEDRA; round++) {
        const double indicators[ROOM] = {3, 1, 2, 3};
        unsigned char marked[ROOM];
        STEP(pdwg_mesh_mark(mesh, indicators, 0.5, marked));
        STEP(pdwg_mesh_refine_marked(mesh, marked, &finer));
        sum += digest_mesh(mesh);
        mesh = finer;
    }
    return sum + digest_mesh(mesh);
}

static double read_files(const job_plan *plan)
{
    glob_t found;
    ck_assert_int_eq(glob(plan->files, 0, NULL, &found), 0);
    double sum = 0;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        pdwg_mesh *mesh;
        STEP(pdwg_mesh_read(found.gl_pathv[i], NULL, &mesh));
        sum += digest_mesh(mesh);
    }
    globfree(&found);
    return sum;
}

static const problem *problem_of(const job_plan *plan)
{
    return family_dimension(plan->family) == 2 ? &drift_problem : &drift3d_problem;
}

/* A zero function, which alone holds its space and mesh. */
pdwg_function *new_function(const job_plan *plan)
{
    pdwg_mesh *mesh = family_mesh(plan->family, plan->n, 1);
    pdwg_space *space;
    pdwg_function *u;
    STEP(made(space = chosen_space(mesh, plan->element)));
    STEP(pdwg_function_create(space, &u));
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return u;
}

/* Destroys the function. */
double digest_function(pdwg_function *u)
{
    double norm = NAN;
    pdwg_function_norm(u, PDWG_NORM_H1, &norm);
    pdwg_function_destroy(u);
    return norm;
}

/* Removes the file. */
static double digest_file(const char *path)
{
    FILE *file = fopen(path, "r");
    ck_assert_ptr_nonnull(file);
    uint32_t hash = 0;
    for (int byte; (byte = getc_unlocked(file)) != EOF;)
        hash = 31 * hash + (uint32_t)byte;
    fclose(file);
    remove(path);
    return 1 + hash % 1000003;
}

static int abscissa(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (size_t i = 0; i < (size_t)points->count; i++)
        values[i] = points->x[i * points->dimension];
    return 0;
}

static double write_files(const job_plan *plan)
{
    char folder[] = BUILD_DIR "/safety-XXXXXX";
    char path[sizeof folder + 8];
    ck_assert_ptr_nonnull(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/u.vtu", folder);
    pdwg_function *u = new_function(plan);
    const double indicators[ROOM] = {0};
    STEP(pdwg_mesh_write(pdwg_space_mesh(pdwg_function_space(u)), path));
    double sum = digest_file(path);
    STEP(pdwg_function_write(u, indicators, path));
    sum += digest_file(path);
    STEP(pdwg_function_write_with(u, NULL, "x", abscissa, NULL, path));
    sum += digest_file(path);
    ck_assert_msg(rmdir(folder) == 0, "a temporary file was left");
    pdwg_function_destroy(u);
    return sum;
}

static double query(const pdwg_function *u, void *exact)
{
    const pdwg_mesh *mesh = pdwg_space_mesh(pdwg_function_space(u));
    pdwg_face_info face = {.size = sizeof face};
    const pdwg_index first = 0;
    double values[5][12] = {{0}};
    STEP(pdwg_mesh_get_face(mesh, first, &face));
    STEP(pdwg_function_evaluate(u, PDWG_VALUE, 2, inner_points, NULL, values[0]));
    STEP(pdwg_function_evaluate(u, PDWG_WEAK_HESSIAN, 2, inner_points, NULL, values[1]));
    STEP(pdwg_function_evaluate_faces(u, PDWG_GRADIENT, 1, face.centroid, &first, values[2]));
    STEP(pdwg_function_norm(u, PDWG_NORM_H2, values[3]));
    STEP(pdwg_function_error(u, PDWG_NORM_L2, exact_value, exact, values[4]));
    double sum = 0;
    for (int i = 0; i < COUNT(values); i++)
        sum += digest(12, values[i]);
    return sum;
}

static double project(const job_plan *plan)
{
    void *exact = (void *)problem_of(plan);
    pdwg_function *u = new_function(plan);
    pdwg_function *v;
    STEP(pdwg_function_project_boundary(u, exact_value, exact));
    STEP(pdwg_function_project(u, exact_value, NULL, exact));
    STEP(pdwg_function_create(pdwg_function_space(u), &v));
    STEP(pdwg_function_transfer(v, u));
    STEP(pdwg_function_project(u, exact_value, exact_gradient, exact));
    double sum = query(u, exact);
    return sum + digest_function(u) + digest_function(v);
}

static double form_matrices(const job_plan *plan)
{
    pdwg_mesh *mesh = family_mesh(plan->family, plan->n, 1);
    pdwg_space *space = chosen_space(mesh, plan->element);
    pdwg_coefficients *coefficients = problem_coefficients(problem_of(plan));
    double matrices[3][ROOM] = {{0}}, load[16] = {0};
    unsigned char fixed[ROOM];
    STEP(pdwg_element_weak_hessian(space, 0, matrices[0]));
    STEP(pdwg_element_stabiliser(space, 0, matrices[1]));
    STEP(pdwg_element_constraint(space, 0, coefficients, matrices[2], load));
    STEP(pdwg_space_get_fixed(space, fixed));
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return digest(ROOM, matrices[0]) + digest(ROOM, matrices[1]) + digest(ROOM, matrices[2]) +
           digest(COUNT(load), load) + fixed[0];
}

pdwg_solver *new_solver(const job_plan *plan, const pdwg_function *u)
{
    pdwg_solver *solver;
    STEP(pdwg_solver_create(pdwg_function_space(u), &solver));
    STEP(pdwg_solver_set_form(solver, plan->form));
    STEP(pdwg_solver_set_precision(solver, plan->precision));
    STEP(pdwg_solver_set_threads(solver, plan->threads ? plan->threads : 1));
    if (plan->dense)
        STEP(pdwg_solver_set_backend(solver, pdwg_backend_lapack(), NULL));
    return solver;
}

static double solve(const job_plan *plan)
{
    pdwg_function *u = new_function(plan);
    pdwg_solver *solver = new_solver(plan, u);
    pdwg_coefficients *coefficients;
    double results[3];
    STEP(made(coefficients = problem_coefficients(problem_of(plan))));
    STEP(pdwg_solver_assemble(solver, coefficients));
    STEP(pdwg_solver_solve(solver, u));
    STEP(pdwg_function_estimate(u, coefficients, NULL, &results[0]));

    STEP(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &(double){2}));
    STEP(pdwg_solver_assemble_data(solver, coefficients));
    STEP(pdwg_solver_residual(solver, u, &results[1]));
    STEP(pdwg_solver_correct(solver, u));
    pdwg_function_norm(u, PDWG_NORM_H1, &results[2]);

    STEP(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_A, 1, &(double){3}));
    STEP(pdwg_solver_assemble(solver, coefficients));
    STEP(pdwg_solver_solve(solver, u));
    pdwg_coefficients_destroy(coefficients);
    pdwg_solver_destroy(solver);
    return digest(COUNT(results), results) + digest_function(u);
}

/* A repeated run starts from zero again, since corrections make the result depend on the guess. */
static pdwg_status solve_cold(pdwg_newton *newton, const pdwg_coefficients *coefficients,
                              pdwg_function *u)
{
    pdwg_function_scale(u, 0);
    return pdwg_newton_solve(newton, coefficients, u);
}

static double iterate(const job_plan *plan)
{
    pdwg_function *u = new_function(plan);
    pdwg_solver *solver = new_solver(plan, u);
    pdwg_coefficients *coefficients;
    pdwg_newton *newton;
    double estimate;
    int controls[2] = {0};
    STEP(made(coefficients = nonlinear_coefficients(&nonlinear_problems[plan->equation])));
    if (plan->equation == HJB_ROTATIONS)
        STEP(pdwg_coefficients_set_operator(coefficients, rotations_operator, PDWG_GIVES_D_HESSIAN,
                                            NULL));
    STEP(pdwg_newton_create(solver, &newton));
    STEP(solve_cold(newton, coefficients, u));
    STEP(pdwg_function_estimate(u, coefficients, NULL, &estimate));
    if (plan->equation == HJB_TWO)
        STEP(pdwg_function_best_control(u, coefficients, 2, inner_points, NULL, controls));
    pdwg_newton_destroy(newton);
    pdwg_coefficients_destroy(coefficients);
    pdwg_solver_destroy(solver);
    return estimate + controls[0] + 2 * controls[1] + digest_function(u);
}

#define DATA "tests/io/data/"

static const job_plan plans[] = {
    {"meshes", .run = build_meshes},
    {"boxes", build_boxes, .n = 5},
    {"refining triangles", refine, MESH_TRIANGLES, .n = 2},
    {"refining hexagons", refine, MESH_HEXAGONS, .n = 2},
    {"refining U-shapes", refine, MESH_NONSTAR_2D, .n = 2},
    {"refining tetrahedra", refine, MESH_TETRAHEDRA, .n = 1},
    {"refining hexahedra", refine, MESH_HEXAHEDRA, .n = 2},
    {"refining pyramids", refine, MESH_PYRAMIDS, .n = 1},
    {"reading Gmsh 2.2", read_files, .files = DATA "[cs][uo]*_22.msh"},
    {"reading Gmsh 4.1", read_files, .files = DATA "*_41.msh"},
    {"reading VTU", read_files, .files = DATA "*.vtu"},
    {"reading VTK", read_files, .files = DATA "*.vtk"},
    {"reading OFF", read_files, .files = DATA "*.off"},
    {"reading typ2", read_files, .files = DATA "*.typ2"},
    {"reading MFEM", read_files, .files = DATA "*.mesh"},
    {"reading warped cells", read_geometry, .files = DATA "warped_hex_refused.msh"},
    {"reading curved and periodic sides", read_geometry, .files = DATA "perforated_22.msh",
     .n = PDWG_READ_PERIODIC | PDWG_READ_CURVED},
    {"curved and periodic sides", shape_boundary, .n = 2},
    {"writing polygons", write_files, MESH_NONSTAR_2D, .n = 1},
    {"writing polyhedra", write_files, MESH_NONCONVEX_3D, .n = 1},
    {"projecting on triangles", project, MESH_TRIANGLES, 2, .element = {.degree = 3}},
    {"projecting on polyhedra", project, MESH_PRISMS, 1, .element = {.normal = true}},
    {"local matrices", form_matrices, MESH_QUADRILATERALS, .n = 1},
    {"Cholesky", solve, MESH_TRIANGLES, .n = 2},
    {"saddle point", solve, MESH_TRIANGLES, 2, .form = PDWG_FORM_SADDLE_POINT},
    {"multigrid", solve, MESH_TRIANGLES, 2, .form = PDWG_FORM_MULTIGRID},
    {"multigrid on polygons", solve, MESH_HEXAGONS, 2, .form = PDWG_FORM_MULTIGRID},
    {"single precision", solve, MESH_TETRAHEDRA, 1, .precision = PDWG_PRECISION_SINGLE},
    {"dense", solve, MESH_TRIANGLES, 2, .dense = true},
    {"polygons", solve, MESH_HEXAGONS, 2, .element = {.normal = true}},
    {"threads", solve, MESH_TRIANGLES, 2, .element = {.discontinuous = true}, .threads = 2},
    {"boundary conditions", solve_with_conditions, .dense = true},
    {"a boundary layer", solve_beside_layer, .dense = true},
    {"Monge-Ampere", iterate, MESH_TRIANGLES, 2, .equation = MA_SMOOTH},
    {"Pucci", iterate, MESH_QUADRILATERALS, 2, .dense = true, .equation = PUCCI},
    {"Bellman", iterate, MESH_TRIANGLES, 2, .dense = true, .equation = HJB_TWO},
    {"differences", iterate, MESH_TRIANGLES, 2, .dense = true, .equation = HJB_ROTATIONS},
    {"strong drift", follow_strong_drift, MESH_TRIANGLES, 2, .dense = true},
    {"a boundary operator", meet_boundary_operator, MESH_TRIANGLES, 1, .dense = true},
    {"transport", transport_to_disc, MESH_TRIANGLES, 2, .dense = true},
    {"steps in time", advance_in_time, MESH_TRIANGLES, 2, .dense = true},
    {"nonlinear steps in time", advance_nonlinear, MESH_TRIANGLES, 1, .dense = true},
    {"gradients", differentiate, MESH_QUADRILATERALS, 2, .dense = true},
    {"invariant density", find_density, MESH_TRIANGLES, 2, .dense = true},
};

const int job_count = COUNT(plans);

double run_job(int job)
{
    return plans[job].run(&plans[job]);
}

const char *job_name(int job)
{
    return plans[job].name;
}

bool job_has_threads(int job)
{
    return plans[job].threads > 1;
}

void assert_same_answer(int job, double answer, double expected)
{
    ck_assert_msg(expected > 0 && fabs(answer - expected) <= 1e-9 * expected,
                  "%s, chance %ld: %.17g, not %.17g", job_name(job), fault.chance, answer,
                  expected);
}

void strike_each_chance(int job, pdwg_status status, const char *words)
{
    double expected = run_job(job);
    fault.job = job_name(job);
    fault.status = status;
    fault.words = words;
    fault.chance = 0;
    do {
        fault.chance++;
        fault.seen = 0;
        fault.reported = false;
        assert_same_answer(job, run_job(job), expected);
    } while (fault.reported);
    ck_assert_msg(fault.chance > 1, "%s had no chance to fail", fault.job);
    fault.job = NULL;
}
