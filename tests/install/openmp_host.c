/* A host that uses OpenMP. No solve may change its thread count, and a solver with one thread may
 * start none. test_release.sh runs it on both of Debian's threaded builds of OpenBLAS. */
#include <pdwg/pdwg.h>

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>

int omp_get_max_threads(void); /* not from omp.h, which a linter of another compiler lacks */
void omp_set_num_threads(int threads);

static void require(int holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "%s %s\n", what, pdwg_error_message());
        exit(EXIT_FAILURE);
    }
}

static int running_threads(void)
{
    DIR *tasks = opendir("/proc/self/task");
    require(tasks != NULL, "cannot list the threads");
    int count = -2; /* for . and .. */
    while (readdir(tasks))
        count++;
    closedir(tasks);
    return count;
}

static void solve(const pdwg_backend *backend, int threads)
{
    pdwg_mesh *mesh = NULL;
    pdwg_space *space = NULL;
    pdwg_coefficients *equation = NULL;
    pdwg_solver *solver = NULL;
    pdwg_function *u = NULL;
    require(!(pdwg_mesh_create_box(2, (double[]){0, 1, 0, 1}, (pdwg_index[]){6, 6},
                                   PDWG_BOX_SIMPLICES, &mesh) ||
              pdwg_space_create(mesh, 2, &space) || pdwg_function_create(space, &u) ||
              pdwg_coefficients_create(&equation) ||
              pdwg_coefficients_set_constant(equation, PDWG_TERM_F, 1, (double[]){1}) ||
              pdwg_solver_create(space, &solver) || pdwg_solver_set_threads(solver, threads) ||
              pdwg_solver_set_backend(solver, backend, NULL) ||
              pdwg_solver_set_form(solver, PDWG_FORM_SADDLE_POINT) ||
              pdwg_solver_assemble(solver, equation) || pdwg_solver_solve(solver, u)),
            "the solve failed:");
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

int main(void)
{
    int running = running_threads();
    omp_set_num_threads(5);
    for (int threads = 1; threads <= 2; threads++) {
        solve(pdwg_backend_mumps(), threads);
        solve(pdwg_backend_lapack(), threads);
        require(omp_get_max_threads() == 5, "the host's thread count has changed");
        require(threads > 1 || running_threads() == running, "a thread was started");
    }
    return 0;
}
