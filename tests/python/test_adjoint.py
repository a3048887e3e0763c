"""Densities against closed forms, and derivatives against differences."""
import gc

import numpy as np
import pytest

import pdwg


def test_the_invariant_density_of_a_drift_between_walls():
    solver = pdwg.Solver(pdwg.Space(pdwg.Mesh.box([(0, 1), (0, 1)], 4), 4))
    rho = pdwg.Adjoint(solver, pdwg.Linear(b=[1, 0], boundary=pdwg.Neumann())).density()
    assert rho.integrate() == pytest.approx(1)
    assert rho.error(lambda x: np.exp(x[0]) / (np.e - 1)) < 1e-4

    space = rho.space
    del rho, solver
    gc.collect()
    assert pdwg.Function(space, 2).integrate() == pytest.approx(2)


@pytest.mark.parametrize("term, direction", [("a", [[1, 0.5], [0.5, 0]]), ("b", [1, 2]), ("c", 1),
                                             ("f", 1), ("g", 1)])
def test_derivatives_agree_with_differences(square, term, direction):
    solver = pdwg.Solver(square, tolerance=1e-13)
    terms = {"a": np.eye(2), "b": np.array([0.5, 0]), "c": -1, "f": -1, "g": 0.3}

    def moved(step):
        return pdwg.Linear(**{**terms, term: terms[term] + step * np.array(direction)})

    ahead, behind = (solver.solve(moved(step)).norm()**2 for step in (1e-4, -1e-4))
    adjoint = pdwg.Adjoint(solver, moved(0), solver.solve(moved(0)), source=lambda x, u: 2 * u)
    derivative = adjoint.derivative(term, direction)
    assert derivative == pytest.approx((ahead - behind) / 2e-4, rel=1e-5)
    assert adjoint.gradient(term, direction).sum() == pytest.approx(derivative)
