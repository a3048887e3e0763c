/* What the files of jobs share. */
#ifndef TESTS_SAFETY_JOB_PLAN_H
#define TESTS_SAFETY_JOB_PLAN_H

#include "safety/jobs.h"
#include "support/meshes.h"
#include "support/nonlinear_problems.h"

typedef struct job_plan job_plan;
struct job_plan {
    const char *name;
    double (*run)(const job_plan *plan);
    mesh_family family;
    int n;
    element_choice element;
    pdwg_form form;
    pdwg_precision precision;
    bool dense;
    int threads;
    nonlinear_kind equation;
    const char *files;
};

void begin_step(void);
bool must_repeat(pdwg_status status, const char *call);

/* Makes a call that may be struck, and repeats it if it was. */
#define STEP(call)                                                                                 \
    do                                                                                             \
        begin_step();                                                                              \
    while (must_repeat(call, #call))

/* For the helpers that return a handle and hide the status. */
pdwg_status made(const void *handle);

pdwg_function *new_function(const job_plan *plan);
pdwg_solver *new_solver(const job_plan *plan, const pdwg_function *u);

/* A number that depends on all the values. The last two destroy their argument. */
double digest(int count, const double *values);
double digest_function(pdwg_function *u);
double digest_mesh(pdwg_mesh *mesh);

/* jobs_boundary.c */
double solve_with_conditions(const job_plan *plan);
double solve_beside_layer(const job_plan *plan);

/* jobs_nonlinear.c */
double follow_strong_drift(const job_plan *plan);
double meet_boundary_operator(const job_plan *plan);
double transport_to_disc(const job_plan *plan);

/* jobs_mesh.c */
double shape_boundary(const job_plan *plan);
double read_geometry(const job_plan *plan);

/* jobs_time.c */
double advance_in_time(const job_plan *plan);
double advance_nonlinear(const job_plan *plan);

/* jobs_adjoint.c */
double differentiate(const job_plan *plan);
double find_density(const job_plan *plan);

#endif
