/* Time and peak memory of cordes3d at degree 2 on all ranks, as solve.c measures them on one. */
#include "support/bench_problems.h"

#include <pdwg/mpi.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

static void check(pdwg_status status)
{
    if (status != PDWG_OK) {
        fprintf(stderr, "ranks: %s: %s\n", pdwg_status_name(status), pdwg_error_message());
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
}

/* The peak so far of the rank that has needed most. */
static double peak_megabytes(void)
{
    struct rusage resources;
    getrusage(RUSAGE_SELF, &resources);
    double peak = (double)resources.ru_maxrss / 1024;
    MPI_Allreduce(MPI_IN_PLACE, &peak, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return peak;
}

static void measure(int n)
{
    const bench_problem *cordes = find_bench_problem("cordes3d");
    pdwg_mesh *mesh;
    pdwg_coefficients *coefficients;
    pdwg_solver *solver;
    pdwg_function *u;
    double at_start = peak_megabytes();
    double seconds = -MPI_Wtime();
    check(bent_mesh(cordes->exact, n, &mesh));
    pdwg_space *space = chosen_space(mesh, (element_choice){.degree = 2});
    check(pdwg_solver_create(space, &solver));
    check(pdwg_function_create(space, &u));
    check(bench_coefficients(cordes, &coefficients));
    check(pdwg_solver_set_communicator(solver, MPI_COMM_WORLD));
    check(pdwg_solver_set_tolerance(solver, 1e-9));
    double with_space = peak_megabytes();
    check(pdwg_solver_assemble(solver, coefficients));
    check(pdwg_solver_solve(solver, u));
    seconds += MPI_Wtime();
    double peak = peak_megabytes();

    int rank;
    int ranks;
    error_norms errors;
    pdwg_statistics did = {.size = sizeof did};
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    check(pdwg_solver_get_statistics(solver, &did));
    check(measure_errors(u, cordes->exact, &errors));
    if (rank == 0)
        printf("{\"n\": %d, \"ranks\": %d, \"dofs\": %lld, \"backend_dofs\": %lld, \"l2\": %.9g, "
               "\"gflop\": %.4g, \"t_setup\": %.4g, \"t_factor\": %.4g, \"t_passes\": %.4g, "
               "\"t_total\": %.4g, \"start_mb\": %.1f, \"space_mb\": %.1f, \"rss_mb\": %.1f}\n",
               n, ranks, (long long)did.unknowns, (long long)did.backend_unknowns, errors.l2,
               did.flops / 1e9, did.seconds_setup, did.seconds_factor, did.seconds_solve, seconds,
               at_start, with_space - at_start, peak);
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
}

int main(int argc, char **argv)
{
    long n = argc == 2 ? strtol(argv[1], NULL, 10) : 0;
    if (n < 2 || n > 250 || n % 2) {
        fputs("usage: ranks_mpi N, with an even N up to 250\n", stderr);
        return 2;
    }
    MPI_Init(&argc, &argv);
    measure((int)n);
    MPI_Finalize();
    return 0;
}
