/* Sizes past the stated limits, and problems too large for a cap on the address space. */
#include "safety/apart.h"
#include "support/rig.h"

#include <cblas.h>
#include <signal.h>
#include <sys/resource.h>

#define KB 1024L
#define MB (1024 * KB)

/* Caps the address space at `room` bytes more than is in use, or lifts the cap if that is negative.
 * What is in use at the start grows with the cores, since OpenBLAS keeps a buffer for each. */
static void leave_room(long room)
{
#ifdef SANITIZED
    room = -1;
#endif
    struct rlimit cap;
    getrlimit(RLIMIT_AS, &cap);
    cap.rlim_cur = cap.rlim_max;
    if (room >= 0) {
        char pages[64];
        FILE *file = fopen("/proc/self/statm", "r");
        ck_assert(file && fgets(pages, sizeof pages, file));
        fclose(file);
        cap.rlim_cur = (rlim_t)(strtol(pages, NULL, 10) * sysconf(_SC_PAGESIZE) + room);
    }
    ck_assert_int_eq(setrlimit(RLIMIT_AS, &cap), 0);
}

/* With little room and short arrays, a refusal that came late would be another error or a crash. */
static void pass_limits(long room)
{
    static pdwg_index cells[4 * PDWG_MAX_CELL_FACES + 5];
    static double circle[2 * (PDWG_MAX_CELL_VERTICES + 1)];
    const pdwg_index corners = PDWG_MAX_CELL_VERTICES + 1;
    const double bounds[] = {0, 1, 0, 1, 0, 1};
    for (int i = 0; i < corners; i++) {
        cells[i] = i;
        circle[2 * i] = cos(2 * M_PI * i / corners);
        circle[2 * i + 1] = sin(2 * M_PI * i / corners);
    }
    rig r = rig_create(&cordes_problem, problem_box(&cordes_problem, 1), (element_choice){0});
    pdwg_mesh *mesh;
    pdwg_space *space;
    leave_room(room);
#define REFUSED(call, words) ASSERT_FAILS(call, PDWG_ERROR_LIMIT, words)
    REFUSED(pdwg_mesh_create_simplices(2, 3, circle, PDWG_MAX_CELLS + 1, cells, &mesh), "cells");
    REFUSED(pdwg_mesh_create_simplices(3, PDWG_MAX_VERTICES + 1, circle, 1, cells, &mesh), "vert");
    REFUSED(pdwg_mesh_create(2, 3, circle, INT32_MAX, cells, cells, &mesh), "cells");
    REFUSED(pdwg_mesh_create(2, corners, circle, 1, (pdwg_index[]){0, corners}, cells, &mesh),
            "1024");
    REFUSED(pdwg_mesh_create(3, 4, circle, 1, (pdwg_index[]){0, INT32_MAX}, cells, &mesh),
            "entries");
    const pdwg_index divisions[][3] = {
        {7072, 7072, 1}, {65536, 65536, 65536}, {INT32_MAX, INT32_MAX, INT32_MAX}};
    for (int i = 0; i < 2 * COUNT(divisions); i++)
        REFUSED(
            pdwg_mesh_create_box(2 + i % 2, bounds, divisions[i / 2], PDWG_BOX_SIMPLICES, &mesh),
            "cells");
    REFUSED(pdwg_solver_set_threads(r.solver, PDWG_MAX_THREADS + 1), "256");
    REFUSED(pdwg_space_create(pdwg_space_mesh(r.space), PDWG_MAX_DEGREE + 1, &space), "degree");
    ASSERT_OK(pdwg_space_create(pdwg_space_mesh(r.space), 2, &space));
    REFUSED(pdwg_space_set_quadrature(space, PDWG_MAX_QUADRATURE + 1), "40");
    void *state = NULL;
    REFUSED(pdwg_backend_lapack()->analyse(NULL, &(pdwg_matrix){.order = PDWG_MAX_DENSE_ORDER + 1},
                                           &state),
            "20000");
    pdwg_space_destroy(space);
    rig_destroy(&r);
}

START_TEST(sizes_past_the_limits_are_refused_at_once)
{
    run_apart(pass_limits, 4 * MB);
}
END_TEST

#ifndef SANITIZED

/* An arrow, point first: its factor is dense, and needs 13 GB. */
static void overfill_mumps(void)
{
    enum {
        ORDER = 40000
    };
    static pdwg_index rows[2 * ORDER], columns[2 * ORDER];
    static double values[2 * ORDER];
    for (int i = 0; i < ORDER; i++) {
        rows[i] = columns[i] = rows[ORDER + i] = i;
        values[i] = ORDER;
        values[ORDER + i] = 1;
    }
    pdwg_matrix matrix = {ORDER, 1,       1,      .threads = 1,   .entry_count = COUNT(values),
                          rows,  columns, values, .rank_count = 1};
    const pdwg_backend *mumps = pdwg_backend_mumps();
    void *state = NULL;
    ASSERT_FAILS(mumps->analyse(NULL, &matrix, &state), PDWG_ERROR_MEMORY, "out of memory");
    mumps->destroy(state);
    matrix.definite = 0; /* now MUMPS allocates the factor itself */
    ASSERT_OK(mumps->analyse(NULL, &matrix, &state));
    ASSERT_FAILS(mumps->factor(state, &matrix), PDWG_ERROR_MEMORY, "out of memory (error -13");
    mumps->destroy(state);
}

static void ask_too_much(long room)
{
    const problem *p = &cordes3d_problem;
    leave_room(room);
    ck_assert_ptr_null(problem_box(p, 255));
    ck_assert_ptr_nonnull(strstr(pdwg_error_message(), "out of memory"));
    rig r =
        rig_create(p, problem_box(p, 9), (element_choice){PDWG_MAX_DEGREE, .discontinuous = true});
    ASSERT_FAILS(pdwg_solver_assemble(r.solver, r.coefficients), PDWG_ERROR_MEMORY,
                 "out of memory");
    rig_destroy(&r);
    overfill_mumps();
}

START_TEST(two_gigabytes_are_not_enough)
{
    run_apart(ask_too_much, 2048 * MB);
}
END_TEST

typedef struct {
    const problem *p;
    int n, threads;
    pdwg_form form;
    bool cold; /* the BLAS has yet to take its buffers */
    long most_room;
} sweep;

static const sweep sweeps[] = {
    {&cordes_problem, 8, 1, PDWG_FORM_AUTOMATIC, true, 320 * MB},
    {&cordes_problem, 8, 2, PDWG_FORM_AUTOMATIC, true, 480 * MB},
    {&cordes_problem, 8, 4, PDWG_FORM_AUTOMATIC, true, 900 * MB},
    {&cordes_problem, 24, 1, PDWG_FORM_AUTOMATIC, false, 16 * MB},
    {&cordes3d_problem, 3, 2, PDWG_FORM_AUTOMATIC, false, 32 * MB},
    {&cordes_problem, 24, 1, PDWG_FORM_SADDLE_POINT, false, 48 * MB},
    {&cordes3d_problem, 4, 2, PDWG_FORM_SADDLE_POINT, false, 200 * MB},
};
static const sweep *plan;

static rig planned_rig(int n)
{
    rig r = rig_create(plan->p, problem_box(plan->p, n), (element_choice){0});
    ASSERT_OK(pdwg_solver_set_form(r.solver, plan->form));
    ASSERT_OK(pdwg_solver_set_threads(r.solver, plan->threads));
    return r;
}

/* OpenBLAS restarts its threads after a fork, and they must have their buffers before the cap. */
static void start_blas_threads(void)
{
    static double x[1 << 14], y[COUNT(x)];
    cblas_daxpy(COUNT(x), 1, x, 1, y, 1);
}

static void solve_within(long room)
{
    signal(SIGALRM, SIG_DFL);
    alarm(120); /* only to end a hang */
    start_blas_threads();
    rig first = planned_rig(2);
    if (!plan->cold)
        rig_solve(&first);
    rig r = planned_rig(plan->n);
    leave_room(room);
    pdwg_status status = pdwg_solver_assemble(r.solver, r.coefficients);
    if (status == PDWG_OK)
        status = pdwg_solver_solve(r.solver, r.u);
    leave_room(-1);
    /* The heap of an earlier thread has room of its own. */
    if (status != PDWG_OK || (room == 0 && (plan->cold || plan->threads == 1))) {
        ASSERT_FAILS(status, PDWG_ERROR_MEMORY, "out of memory");
        ck_assert_msg(room < plan->most_room, "the sweep ends too early");
        ck_assert_double_lt(rig_solve(&r).residual, 1e-11);
    }
    rig_destroy(&r);
    rig_destroy(&first);
}

START_TEST(any_cap_gives_an_answer_or_a_status)
{
    const int steps = 16;
    plan = &sweeps[_i];
    for (int i = 0; i <= steps; i++)
        run_apart(solve_within, plan->most_room * i * i / steps / steps);
}
END_TEST

#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, sizes_past_the_limits_are_refused_at_once);
#ifdef SANITIZED
    puts("SKIP  caps on the address space, which a sanitizer cannot run under");
#else
    tcase_add_test(tests, two_gigabytes_are_not_enough);
    tcase_add_loop_test(tests, any_cap_gives_an_answer_or_a_status, 0, COUNT(sweeps));
#endif
}
