"""Each kind of boundary, and optimal transport, against polynomials and closed forms."""
import numpy as np
import pytest

import pdwg


def exact(x):
    return x[0]**2 + x[0] * x[1] + 2 * x[1]**2 + 1


def slope(x):
    return np.array([2 * x[0] + x[1], x[0] + 4 * x[1]])


def flux(x, normal):
    return (slope(x) * normal).sum(axis=0)


def disc(root):
    mesh = pdwg.Mesh.read(root / "docs/examples/disc.msh")
    mesh.set_level_set(lambda x: np.hypot(*x) - 1, "rim")
    return mesh


@pytest.mark.parametrize("boundary", [
    {1: pdwg.Dirichlet(lambda x: exact([-1, x[1]])), pdwg.ALL_TAGS: pdwg.Neumann(flux)},
    {1: pdwg.Dirichlet(lambda x: exact([-1, x[1]])), 4: pdwg.Dirichlet(lambda x: exact([x[0], 1])),
     pdwg.ALL_TAGS: pdwg.Dirichlet(exact)},
    pdwg.Oblique(sigma=2, g=lambda x, normal: flux(x, normal) + 2 * exact(x)),
    {2: pdwg.Oblique(beta=[1, 0.5], g=lambda x: slope(x)[0] + slope(x)[1] / 2),
     pdwg.ALL_TAGS: pdwg.Dirichlet(exact)},
    {2: pdwg.NonlinearCondition(
        lambda x, u, gradient: gradient[0] - slope(x)[0] + (u**3 - exact(x)**3) / 100),
     pdwg.ALL_TAGS: pdwg.Dirichlet(exact)},
])
def test_conditions_are_exact_on_a_quadratic(square, boundary):
    assert pdwg.solve(pdwg.Linear(f=6, boundary=boundary), square).error(exact) < 1e-8


def test_named_sides_and_an_open_one():
    mesh = pdwg.Mesh.box([(0, 1), (0, 1)], 4)
    mesh.tag_boundary(9, lambda x: x[0] < 1e-9, "axis")
    equation = pdwg.Linear(a=lambda x: [[x[0], 0], [0, 1]], b=[2, 0],
                           f=lambda x: 2 * x[0] + 4 + 2 * slope(x)[0],
                           g=lambda x: exact(x) + (x[0] == 0) * x[1] * (1 - x[1]),
                           boundary={"axis": pdwg.Open()})
    assert pdwg.solve(equation, pdwg.Space(mesh)).error(exact) < 1e-7
    for boundary, words in [({"axle": pdwg.Open()}, "'axis'"), ({77: pdwg.Open()}, "77"),
                            ({9: 0.0}, "condition"),
                            ({9: pdwg.Open(), "axis": pdwg.Open()}, "two")]:
        with pytest.raises((TypeError, ValueError), match=words):
            pdwg.solve(pdwg.Linear(boundary=boundary), pdwg.Space(mesh))


def test_the_constant_of_a_periodic_medium_is_the_harmonic_mean():
    mesh = pdwg.Mesh.box([(0, 1), (0, 1)], (16, 2))
    mesh.set_periodic(1, 2)
    mesh.set_periodic(3, 4, (0, 1))

    def alpha(x):
        return 2 + np.sin(2 * np.pi * x[0])

    u = pdwg.solve(pdwg.Linear(a=alpha, f=alpha), pdwg.Space(mesh, 4))
    assert u.constant == pytest.approx(np.sqrt(3), rel=1e-6)


def test_the_exit_time_from_a_disc(root):
    projected = pdwg.Mesh.read(root / "docs/examples/disc.msh")
    projected.set_projection(lambda x: x / np.hypot(*x))
    for mesh in disc(root).refine(), projected:
        u = pdwg.solve(pdwg.Linear(f=-4), pdwg.Space(mesh))
        assert u.error(lambda x: 1 - x[0]**2 - x[1]**2) < 1e-8


def test_an_exception_in_a_level_set_comes_back(root):
    radius = {"r": 1}
    mesh = pdwg.Mesh.read(root / "docs/examples/disc.msh")
    mesh.set_level_set(lambda x: np.hypot(*x) - radius["r"])
    mesh = mesh.refine()
    radius.clear()
    with pytest.raises(KeyError):
        mesh.refine()


@pytest.mark.parametrize("target", [
    pdwg.Target.ellipsoid((1, 0), (2, 0.5)),
    pdwg.Target.level_set(lambda x: (x[0] - 1)**2 / 4 + 4 * x[1]**2 - 1, centre=(1.2, 0)),
])
def test_a_disc_goes_to_an_ellipse_by_stretching(root, target):
    u = pdwg.solve(pdwg.Transport(target), pdwg.Space(disc(root)))
    assert u.error(lambda x: [1 + 2 * x[0], x[1] / 2], "H1") < 1e-6
    assert u.constant == pytest.approx(1)


def test_transport_between_densities():
    equation = pdwg.Transport(pdwg.Target.box([(1, 2), (0, 3)]), f=2, density=lambda x: x[0])
    u = pdwg.solve(equation, pdwg.Space(pdwg.Mesh.box([(0, 1), (0, 1)], 8), 3))
    assert u.error(lambda x: [np.sqrt(1 + 3 * x[0]), 3 * x[1]], "H1") < 1e-4
    assert u.constant**2 == pytest.approx(4.5 / 2, rel=1e-4)
