/* Orders k - 1 in H2 and k in H1; in L2, k + 1 for smooth `a` and r >= 1, and otherwise k. */
#include "support/studies.h"
#include "support/sweep.h"

#define PLANE_PROBLEMS 5
#define SLACK 0.25 /* for an order between two coarse meshes */

/* The elements, as bits in the order of element_variant. LOW has a multiplier of degree k - 2. */
enum {
    DISCONTINUOUS_FULL = 1 << 0, /* the default on polytopes */
    DISCONTINUOUS_NORMAL = 1 << 1,
    DISCONTINUOUS_FULL_LOW = 1 << 2,
    DISCONTINUOUS_NORMAL_LOW = 1 << 3,
    C0_FULL = 1 << 4, /* the default on simplices */
    C0_NORMAL = 1 << 5,
    C0_FULL_LOW = 1 << 6,
    C0_NORMAL_LOW = 1 << 7,
    EVERY_ELEMENT = (1 << 8) - 1
};

typedef struct {
    const problem *problem;
    mesh_family family;
    int degree, coarse, fine;
    unsigned also; /* the elements to run beside the default one; all of them if 0 */
} ladder;

#define ASSERT_ORDERS(p, ...) assert_orders((ladder){.problem = (p), __VA_ARGS__})

static void assert_orders(ladder steps)
{
    const problem *p = steps.problem;
    int k = steps.degree;
    bool simplices = steps.family == MESH_TRIANGLES || steps.family == MESH_TETRAHEDRA;
    unsigned elements = steps.also ? steps.also : EVERY_ELEMENT;
    elements |= simplices ? C0_FULL : DISCONTINUOUS_FULL;
    for (int variant = 0; variant < variant_count(steps.family); variant++) {
        if (!(elements >> variant & 1))
            continue;
        element_choice element = element_variant(k, variant);
        error_norms orders, errors;
        ASSERT_OK(measure_orders(p, steps.family, p == &chequer_problem ? 0.125 : 1, element,
                                 steps.coarse, steps.fine, &orders, &errors));
        int l2 = k + (!p->a && k - element.low_multiplier > 1);
        ck_assert_msg(orders.l2 > l2 - SLACK && orders.h1 > k - SLACK && orders.h2 > k - 1 - SLACK,
                      "%s, %s, %s, k = %d, r = %d: orders %.2f, %.2f, %.2f",
                      family_name(steps.family), element.discontinuous ? "discontinuous" : "C0",
                      element.normal ? "normal" : "full", k, k - 1 - element.low_multiplier,
                      orders.l2, orders.h1, orders.h2);
    }
}

static const problem *const plane_problems[PLANE_PROBLEMS] = {
    &constant_problem, &drift_problem, &continuous_problem, &cordes_problem, &cordes_sine_problem};

START_TEST(on_triangles)
{
    ASSERT_ORDERS(plane_problems[_i], MESH_TRIANGLES, 2, 16, 24);
    ASSERT_ORDERS(plane_problems[_i], MESH_TRIANGLES, 3, 12, 16);
    ASSERT_ORDERS(plane_problems[_i], MESH_TRIANGLES, 4, 8, 12);
}
END_TEST

/* On the larger square the errors stay above round-off. */
START_TEST(at_high_degree)
{
    problem wide = drift_problem;
    wide.high = 4;
    int coarse = _i < 8 ? 8 : 4;
    ASSERT_ORDERS(&wide, MESH_TRIANGLES, _i, coarse, 2 * coarse);
    ASSERT_ORDERS(&cordes_problem, MESH_TRIANGLES, _i, coarse, 2 * coarse);
}
END_TEST

START_TEST(with_a_rough_anisotropic_coefficient)
{
    ASSERT_ORDERS(&chequer_problem, MESH_TRIANGLES, 2, 32, 64,
                  .also = DISCONTINUOUS_FULL | C0_NORMAL);
    ASSERT_ORDERS(&chequer_problem, MESH_TRIANGLES, 3, 32, 64, .also = C0_NORMAL | C0_NORMAL_LOW);
}
END_TEST

START_TEST(on_polygons)
{
    for (int k = 2; k <= 3; k++) {
        ASSERT_ORDERS(&drift_problem, _i, k, 8, 16);
        ASSERT_ORDERS(&cordes_sine_problem, _i, k, 8, 16);
    }
    ASSERT_ORDERS(&drift_problem, _i, 4, 6, 12);
}
END_TEST

START_TEST(on_polyhedra)
{
    bool simplices = _i == MESH_TETRAHEDRA;
    ASSERT_ORDERS(&drift3d_problem, _i, 2, 2 + 2 * simplices,
                  _i <= MESH_HEXAHEDRA ? 4 + 2 * simplices : 3);
    ASSERT_ORDERS(&drift3d_problem, _i, 3, 2, 3 + (_i == MESH_HEXAHEDRA),
                  .also = DISCONTINUOUS_NORMAL | C0_NORMAL | C0_NORMAL_LOW);
}
END_TEST

/* The orders show only on meshes that are too slow here for the discontinuous elements. */
START_TEST(with_jumps_in_3d)
{
    ASSERT_ORDERS(&cordes3d_problem, MESH_TETRAHEDRA, _i, _i == 2 ? 8 : 4, _i == 2 ? 12 : 8,
                  .also = C0_NORMAL);
}
END_TEST

/* r^1.6 is in H^2.6 only, and on the larger square its singular point is inside. */
START_TEST(a_singular_solution_limits_the_order)
{
    problem corner = radial_problem;
    corner.low = 0;
    error_norms orders, errors;
    element_choice element = element_variant(2, _i);
    ASSERT_OK(measure_orders(&corner, MESH_TRIANGLES, 1, element, 8, 16, &orders, &errors));
    ck_assert_double_eq_tol(orders.h1, 1.6, 0.1);
    ck_assert_double_eq_tol(orders.h2, 0.6, 0.05);
    ASSERT_OK(
        measure_orders(&radial_problem, MESH_TRIANGLES, 1, element, 12, 24, &orders, &errors));
    ck_assert_double_eq_tol(orders.h1, 1.2, 0.2);
    ck_assert_double_eq_tol(orders.h2, 0.6, 0.05);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, on_triangles, 0, PLANE_PROBLEMS);
    tcase_add_loop_test(tests, at_high_degree, 5, 9);
    tcase_add_test(tests, with_a_rough_anisotropic_coefficient);
    tcase_add_loop_test(tests, on_polygons, MESH_QUADRILATERALS, MESH_FIRST_3D);
    tcase_add_loop_test(tests, on_polyhedra, MESH_FIRST_3D, MESH_FAMILY_COUNT);
    tcase_add_loop_test(tests, with_jumps_in_3d, 2, 4);
    tcase_add_loop_test(tests, a_singular_solution_limits_the_order, 0, 8);
}
