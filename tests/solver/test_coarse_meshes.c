/* Where the mesh may be too coarse for the equation, u is right or the solve warns. */
#include "support/posed.h"
#include "support/random_cases.h"

/* Solves, and says whether u is within a share of the expected value at the centre. */
static bool is_right(rig r, double centre, double expected, double share)
{
    record_warnings();
    pdwg_statistics statistics = rig_solve(&r);
    ck_assert(warned_of("the mesh is too coarse") == (statistics.suspected_error > 0.03));
    bool right = fabs(value_at(r.u, centre, centre, centre) - expected) <= share * fabs(expected);
    rig_destroy(&r);
    return right;
}

static int towards_the_origin(void *context, const pdwg_points *points, double *b)
{
    (void)context;
    for (ptrdiff_t i = 0; i < 2 * points->count; i++)
        b[i] = -points->x[i];
    return 0;
}

/* The mean time that an Ornstein-Uhlenbeck process takes to leave (-1, 1)^2 from its centre. */
static bool exit_time_is_right(int n, element_choice element)
{
    rig r = blank_rig(plain_box(2, -1, n, false), element);
    set_scalar(r.coefficients, PDWG_TERM_A, 0.05);
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_B, towards_the_origin, NULL));
    set_scalar(r.coefficients, PDWG_TERM_F, -1);
    return is_right(r, 0, 3273.5, 0.05);
}

START_TEST(a_rare_exit_is_right_or_warned_of)
{
    for (int n = 8; n <= 32; n *= 2)
        ck_assert(exit_time_is_right(n, element_variant(2 + _i / 8, _i % 8)) ||
                  warned_of("the mesh is too coarse"));
}
END_TEST

START_TEST(a_rare_exit_is_warned_of_on_a_fine_mesh_too)
{
    ck_assert(exit_time_is_right(128, (element_choice){.degree = 2}) ||
              warned_of("the mesh is too coarse"));
}
END_TEST

START_TEST(a_higher_degree_finds_the_rare_exit)
{
    ck_assert(exit_time_is_right(32, (element_choice){.degree = 4}));
    ck_assert_int_eq(warning_count(), 0);
}
END_TEST

/* The first eigenvalue of the unit square is 19.7392. */
START_TEST(a_resonance_is_right_or_warned_of)
{
    for (int n = 6; n <= 24; n *= 2) {
        rig r = blank_rig(plain_box(2, 0, n, false), element_variant(2 + _i / 8, _i % 8));
        set_scalar(r.coefficients, PDWG_TERM_C, 19.739);
        set_scalar(r.coefficients, PDWG_TERM_F, 1);
        ck_assert(is_right(r, 0.5, -7764, 0.05) || warned_of("the mesh is too coarse"));
    }
}
END_TEST

static int oscillating(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++) {
        a[3 * i] = a[3 * i + 2] = 1 + 0.9 * sin(100 * M_PI * points->x[2 * i]);
        a[3 * i + 1] = 0;
    }
    return 0;
}

static int jumping(void *context, const pdwg_points *points, double *a)
{
    (void)context;
    for (ptrdiff_t i = 0; i < points->count; i++) {
        a[3 * i] = a[3 * i + 2] = points->x[2 * i] < 0.5 ? 1 : 1e6;
        a[3 * i + 1] = 0;
    }
    return 0;
}

static rig rough_rig(int n, element_choice element, pdwg_field a)
{
    rig r = blank_rig(plain_box(2, 0, n, false), element);
    ASSERT_OK(pdwg_coefficients_set_field(r.coefficients, PDWG_TERM_A, a, NULL));
    set_scalar(r.coefficients, PDWG_TERM_F, -1);
    return r;
}

/* For Lap u = -1 on the unit square. Both rough problems are Lap u = -1 / a. */
static const double torsion_at_centre = 0.0736713533;

START_TEST(a_coefficient_that_oscillates_within_cells)
{
    double harmonic_mean = sqrt(1 - 0.9 * 0.9);
    rig r = rough_rig(32, element_variant(2, _i), oscillating);
    ck_assert(is_right(r, 0.5, torsion_at_centre / harmonic_mean, 0.05));
}
END_TEST

START_TEST(a_jump_that_cuts_through_cells)
{
    rig r = rough_rig(15, element_variant(2, _i), jumping);
    ck_assert(is_right(r, 0.5, torsion_at_centre / 2, 0.01));
}
END_TEST

START_TEST(well_resolved_problems_raise_no_alarm)
{
    const problem *problems[] = {&constant_problem, &continuous_problem,
                                 &cordes_problem,   &cordes_sine_problem,
                                 &radial_problem,   &chequer_problem,
                                 &drift_problem,    &cordes3d_problem,
                                 &drift3d_problem,  NULL};
    for (int i = 0; problems[i]; i++) {
        const problem *p = problems[i];
        rig r = rig_create(p, problem_box(p, p->dimension == 2 ? 16 : 4), element_variant(2, _i));
        record_warnings();
        ck_assert_double_le(rig_solve(&r).suspected_error, 0.03);
        ck_assert_msg(warning_count() == 0, "problem %d", i);
        rig_destroy(&r);
    }
}
END_TEST

/* The start of the sweep in docs/hard-problems.md. */
START_TEST(random_problems_are_right_or_warned_of)
{
    int discounted = 0;
    int right = 0;
    for (uint64_t seed = 0; seed < 80; seed++) {
        posed_run c = random_case(seed);
        posed_outcome outcome = try_case(&c);
        ck_assert_int_eq(outcome.status, PDWG_OK);
        if (isnan(outcome.error))
            continue;
        ck_assert_msg(outcome.error <= POSED_TOLERANCE || outcome.warned, "seed %d: error %g",
                      (int)seed, outcome.error);
        discounted += c.problem.c < 0;
        right += c.problem.c < 0 && outcome.error <= POSED_TOLERANCE;
    }
    ck_assert_int_ge(discounted, 40);
    ck_assert_double_ge(right, 0.9 * discounted);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_rare_exit_is_right_or_warned_of, 0, 16);
    tcase_add_test(tests, a_rare_exit_is_warned_of_on_a_fine_mesh_too);
    tcase_add_test(tests, a_higher_degree_finds_the_rare_exit);
    tcase_add_loop_test(tests, a_resonance_is_right_or_warned_of, 0, 24);
    tcase_add_loop_test(tests, a_coefficient_that_oscillates_within_cells, 0, 8);
    tcase_add_loop_test(tests, a_jump_that_cuts_through_cells, 0, 8);
    tcase_add_loop_test(tests, well_resolved_problems_raise_no_alarm, 0, 8);
    tcase_add_test(tests, random_problems_are_right_or_warned_of);
}
