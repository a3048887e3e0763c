"""Each kind of equation, against polynomials and closed forms."""
import pickle

import numpy as np
import pytest

import pdwg

H = np.array([[2, 0.5, -0.3], [0.5, 3, 0.7], [-0.3, 0.7, 4]])


def quadratic(x):
    return np.einsum("in,ij,jn->n", x, H[:len(x), :len(x)], x) / 2


def cube(d, divisions=3, **element):
    shape = element.pop("shape", "simplices")
    return pdwg.Space(pdwg.Mesh.box([(-1, 1)] * d, divisions, shape), **element)


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize("element", [{}, {"gradient": "normal", "degree": 3}, {"shape": "cubes"}])
def test_every_entry_of_every_term_reaches_its_place(d, element):
    def a(x):
        return 3 * np.eye(d)[..., None] + 0.3 * x[:, None] * x + 0.1 * H[:d, :d, None]

    def b(x):
        return [1, x[0], -x[1]][:d]

    def f(x):
        drift = sum(one * other for one, other in zip(b(x), H[:d, :d] @ x))
        return np.einsum("ijn,ij->n", a(x), H[:d, :d]) + drift - 2 * quadratic(x)

    u = pdwg.solve(pdwg.Linear(a=a, b=b, c=-2, f=f, g=quadratic), cube(d, 2, **element))
    points = np.random.default_rng(1).uniform(-1, 1, (7, d))
    assert u(points) == pytest.approx(quadratic(points.T), abs=1e-9)
    assert u.gradient(points) == pytest.approx(points @ H[:d, :d], abs=1e-8)
    assert u.hessian(points[0]) == pytest.approx(H[:d, :d], abs=1e-7)
    assert u.error(quadratic) + u.error(lambda x: H[:d, :d] @ x, "H1") < 1e-8
    assert u.error(H[:d, :d], "H2") < 1e-7


def test_all_spellings_of_a_tensor_agree(square):
    def centre(a):
        return pdwg.solve(pdwg.Linear(a=a, f=1), square)(0, 0)

    for a in 2 * np.eye(2), lambda x: 2, lambda x: 2 + 0 * x[0], [[2, 1], [-1, 2]]:
        assert centre(a) == pytest.approx(centre(1) / 2, rel=1e-9)
    for a in [[2, 2], [0, 3]], lambda x: [[2, 1 + 0 * x[0]], [True, 3]]:
        assert centre(a) == pytest.approx(centre(np.array([[2, 1], [1, 3]])), rel=1e-9)


def test_the_torsion_of_a_square():
    odd = np.arange(1, 40, 2)
    centre = 0.5 - 16 / np.pi**3 * np.sum((-1)**(odd // 2) / odd**3 / np.cosh(odd * np.pi / 2))
    u = pdwg.solve(pdwg.Linear(f=-1), cube(2, 16))
    assert u(0, 0) == pytest.approx(centre, rel=1e-3)
    assert u.range() == pytest.approx((0, centre), abs=1e-3)


def test_a_function_gets_the_tags_that_it_names():
    mesh = pdwg.Mesh.box([(-1, 1), (-1, 1)], 4)
    mesh.set_regions(tags := 1 + (mesh.centroids[:, 0] > 0))
    equation = pdwg.Linear(a=lambda x, region: region, f=lambda x, cell, t=2: t * tags[cell],
                           g=lambda x, boundary: np.where(boundary <= 2, 1, x[0]**2))
    assert pdwg.solve(equation, pdwg.Space(mesh)).error(lambda x: x[0]**2) < 1e-9


def test_a_function_is_a_field(square):
    w = pdwg.Function(square, quadratic)
    u = pdwg.solve(pdwg.Linear(c=-1, f=lambda x: 5 - w(*x), g=w), square)
    assert (u - w).norm() < 1e-9
    assert (np.float64(2) * u + -w).error(w) < 1e-9
    assert u.integrate() == pytest.approx(10 / 3)
    assert u.integrate(lambda x: x[0] * x[1]) == pytest.approx(2 / 9)
    assert pdwg.Function(cube(2, degree=3), u).error(quadratic) < 1e-9
    w.dofs = 3 * u.dofs
    assert w(np.ones((4, 1)), [0, 1]) == pytest.approx(np.tile([3, 9], (4, 1)))
    assert w(np.empty((0, 2))).shape == (0,)


@pytest.mark.parametrize("equation", [
    pdwg.MongeAmpere(f=5.75), pdwg.Pucci(2, 1, f=10),
    pdwg.Bellman([pdwg.Linear(f=5), pdwg.Linear(a=2, f=11)]),
    pdwg.Bellman([pdwg.Linear(f=5), pdwg.Linear(a=2, f=9)], minimum=True),
    pdwg.Nonlinear(lambda x, u, gradient, hessian: np.trace(hessian) - u**3 + gradient[1],
                   f=lambda x: 5 - quadratic(x)**3 + H[1, :2] @ x),
    pdwg.Nonlinear(lambda x, u, gradient, hessian: np.trace(hessian) - u**3 + gradient[1],
                   d_hessian=1, d_gradient=[0, 1], d_u=lambda x, u: -3 * u**2,
                   f=lambda x: 5 - quadratic(x)**3 + H[1, :2] @ x),
], ids=lambda equation: type(equation).__name__)
def test_newton_finds_the_quadratic(square, equation):
    equation.g = quadratic
    solver, history = pdwg.Solver(square), []
    u = solver.solve(equation, monitor=lambda *step: history.append(step))
    assert u.error(quadratic) < 1e-8
    assert history[-1] == (solver.statistics.newton_steps, solver.statistics.newton_residual)
    assert len(history) <= 10
    solver.solve(equation, guess=u)
    assert solver.statistics.newton_steps == 1
    if isinstance(equation, pdwg.Bellman):
        assert equation.policy(u, [(0, 0), (0.3, 0.2)]).tolist() == [0, 0]


def test_a_failed_newton_run_leaves_its_iterate(square):
    equation = pdwg.MongeAmpere(f=5.75, g=quadratic)
    with pytest.raises(pdwg.ConvergenceError) as caught:
        pdwg.solve(equation, square, newton_steps=1)
    assert 1e-6 < caught.value.iterate.error(quadratic) < 1
    assert pickle.loads(pickle.dumps(caught.value)).status == 17
    with pytest.raises(pdwg.ConvergenceError):
        pdwg.Solver(square, newton_steps=1).evolve(equation, lambda x: sum(x**2), 1, 1)


def test_options_reach_the_solver(square):
    solver = pdwg.Solver(square, form="saddle-point", precision="double", tolerance=1e-9)
    solver.solve(pdwg.Linear(f=1))
    assert (solver.statistics.form, solver.statistics.precision) == ("saddle-point", "double")
    assert solver.statistics.cordes_epsilon == pytest.approx(1)


def test_multigrid_gives_the_direct_answer():
    space, equation = cube(2, 16), pdwg.Linear(a=lambda x: 2 + x[0], f=1)
    solver = pdwg.Solver(space, form="multigrid")
    assert (solver.solve(equation) - pdwg.solve(equation, space, form="cholesky")).norm() < 1e-9
    assert solver.statistics.form == "multigrid"


def test_a_layer_warns_unless_its_safeguard_is_off():
    equation = pdwg.Linear(a=1e-4, b=[1, 0], f=-1, boundary={3: pdwg.Neumann(), 4: pdwg.Neumann()})
    with pytest.warns(pdwg.SolverWarning, match="layer"):
        assert pdwg.solve(equation, cube(2, 8))(0, 0) == pytest.approx(1, abs=0.01)
    assert abs(pdwg.solve(equation, cube(2, 8), without=["layers", "check"])(0, 0) - 1) > 0.1


@pytest.mark.filterwarnings("ignore::pdwg.SolverWarning")
def test_adapting_beats_uniform_refinement():
    def exact(x):
        return np.hypot(*x)**1.5

    def hessian(x):
        return 1.5 * (np.eye(2)[..., None] - 0.5 * x[:, None] * x / sum(x**2)) / np.hypot(*x)**0.5

    equation = pdwg.Linear(f=lambda x: 2.25 / np.hypot(*x)**0.5, g=exact)
    mesh = pdwg.Mesh.box([0, 1, 0, 1], 2)
    while mesh.cell_count < 300:
        u = pdwg.solve(equation, pdwg.Space(mesh, 3))
        mesh = mesh.refine(mesh.mark(u.estimate(equation).indicators))
    uniform = pdwg.solve(equation, pdwg.Space(pdwg.Mesh.box([0, 1, 0, 1], 13), 3))
    assert u.error(hessian, "H2") < uniform.error(hessian, "H2") / 4
    estimate = u.estimate(equation)
    assert estimate.total == pytest.approx(np.linalg.norm(estimate.indicators))
    assert estimate.relative == pytest.approx(estimate.total / u.norm("H2"), rel=0.5)


@pytest.mark.parametrize("scheme, order", [("euler", 1), ("bdf2", 2)])
def test_orders_in_time(square, scheme, order):
    def exact(x, t):
        return np.exp(t) * quadratic(x)

    equation = pdwg.Linear(f=lambda x, t: 5 * np.exp(t) - exact(x, t), g=exact)
    errors = [pdwg.Solver(square).evolve(equation, exact, 2, steps, start=1, scheme=scheme)
              .error(lambda x: exact(x, 2)) for steps in (16, 32)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.2)


def test_a_nonlinear_evolution_shows_each_level(square):
    levels = {}
    pdwg.Solver(square).evolve(pdwg.Pucci(2, 1, g=lambda x, t: quadratic(x) + 10 * t), quadratic,
                               end=1, steps=4, monitor=levels.__setitem__)
    assert {t: u(0, 0) for t, u in levels.items()} == pytest.approx(
        {0.25: 2.5, 0.5: 5, 0.75: 7.5, 1: 10})
