#include "support/growth.h"

#include "base/dense.h"
#include "space/function.h"
#include "support/shorthand.h"

#include <complex.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

static int value_of(void *u, const pdwg_points *points, double *values)
{
    return pdwg_function_evaluate(u, PDWG_VALUE, points->count, points->x, points->cell, values);
}

/* Only u0 of the past counts, and its dofs come first. */
static pdwg_status fill_columns(pdwg_solver *solver, pdwg_coefficients *equation, double span,
                                pdwg_function *u, double *matrix)
{
    ptrdiff_t size = u->space->first_face_dof;
    PDWG_TRY(pdwg_coefficients_set_constant(equation, PDWG_TERM_C, 1, &(double){-1 / span}));
    PDWG_TRY(pdwg_coefficients_set_field(equation, PDWG_TERM_F, value_of, u));
    PDWG_TRY(pdwg_solver_assemble(solver, equation));
    for (ptrdiff_t j = 0; j < size; j++) {
        pdwg_zero(size, u->values);
        u->values[j] = -1 / span;
        PDWG_TRY(pdwg_solver_assemble_data(solver, equation));
        PDWG_TRY(pdwg_solver_solve(solver, u));
        pdwg_copy(size, u->values, matrix + j * size);
    }
    return pdwg_coefficients_set_field(equation, PDWG_TERM_F, NULL, NULL);
}

/* An eigenvalue mu of Euler's step gives BDF2 the roots of 3 z^2 - 4 mu z + mu = 0. */
static growth_rates rates_of(int size, double *matrix, double span)
{
    double *real = numbers(2 * (ptrdiff_t)size);
    double *imaginary = real + size;
    if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, matrix, size, real, imaginary, NULL, 1,
                      NULL, 1))
        abort();
    double euler = 0, bdf2 = 0;
    for (int i = 0; i < size; i++) {
        double complex mu = real[i] + I * imaginary[i];
        double complex root = csqrt(4 * mu * mu - 3 * mu);
        euler = fmax(euler, cabs(mu));
        bdf2 = fmax(bdf2, fmax(cabs(2 * mu + root), cabs(2 * mu - root)) / 3);
    }
    free(real);
    return (growth_rates){log(euler) / span, log(bdf2) / (1.5 * span)};
}

pdwg_status measure_growth(const pdwg_space *space, pdwg_coefficients *equation, double span,
                           growth_rates *rates)
{
    pdwg_solver *solver;
    pdwg_function *u = NULL;
    PDWG_TRY(pdwg_solver_create(space, &solver));
    PDWG_TRY(pdwg_solver_disable_safeguards(solver, PDWG_SAFEGUARD_CHECK));
    double *matrix = numbers((ptrdiff_t)space->first_face_dof * space->first_face_dof);
    pdwg_status status = pdwg_function_create(space, &u);
    if (status == PDWG_OK)
        status = fill_columns(solver, equation, span, u, matrix);
    if (status == PDWG_OK)
        *rates = rates_of(space->first_face_dof, matrix, span);
    free(matrix);
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    return status;
}
