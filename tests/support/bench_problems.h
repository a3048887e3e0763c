/* The problems and meshes of tests/bench/fenicsx_peer.py, written as a user who wants speed would.
 */
#ifndef TESTS_SUPPORT_BENCH_PROBLEMS_H
#define TESTS_SUPPORT_BENCH_PROBLEMS_H

#include "support/problems.h"

typedef struct {
    const char *name;
    const problem *exact;
    pdwg_equation equation; /* NULL for a nonlinear problem, which has the next two */
    pdwg_status (*set_operator)(pdwg_coefficients *coefficients);
    pdwg_field f;
} bench_problem;

/* One of those that docs/performance.md defines; otherwise NULL. */
const bench_problem *find_bench_problem(const char *name);

pdwg_status bench_coefficients(const bench_problem *p, pdwg_coefficients **coefficients);

/* A grid of simplices, bent so that no two are alike; the axes and the boundary stay put. */
pdwg_status bent_mesh(const problem *p, int n, pdwg_mesh **mesh);

/* A grid of squares or cubes. */
pdwg_status cube_mesh(const problem *p, int n, pdwg_mesh **mesh);

#endif
