"""The adjoint equation: stationary densities, and derivatives of functionals of a solution."""
from __future__ import annotations

import ctypes

import numpy as np

from . import _c
from ._calls import Handle, call, choice, run
from ._fields import SCALAR, TENSOR, VECTOR, Field, Floats, Term
from .equations import Equation, coefficients_for
from .solver import Solver
from .space import Function, Space


class Adjoint(Handle):
    """Solves D²:(a rho) - div(b rho) + c rho = source, for a functional I of the solution `u`.

    I is the integral of `source` times u. For the integral of j(x, u), the source is dj/du and
    asks for `u`. With no source, I is `u.constant` and rho is the invariant density. A nonlinear
    equation is linearised about `u`, and the density of a linear one needs no `u`.
    """
    _kind = "adjoint"

    def __init__(self, solver: Solver, equation: Equation, u: Function | None = None,
                 source: Field | None = None) -> None:
        self._solver = Solver._checked(solver)
        self._mesh = solver.space.mesh
        callback = (_c.pdwg_field(0) if source is None else
                    Term(source, SCALAR, "the source").callback())
        with solver._reserved():
            self._create("adjoint_create", solver, coefficients_for(equation, self._mesh),
                         None if u is None else Function._checked(u), callback, None)

    def density(self) -> Function:
        """rho, in a discontinuous space of its own."""
        owner = Function.__new__(Function)
        with self._solver._reserved():
            owner._create("adjoint_density", self)
        space = Space._borrowed(call("function_space", owner), owner)
        space._describe(self._mesh)
        run("function_copy", density := Function(space), owner)
        return density

    def derivative(self, term: str, direction: Field = 1.0) -> float:
        """The derivative of I as the term "a", "b", "c", "f" or "g" moves along a field like it."""
        self._differentiate(term, direction, None, total := ctypes.c_double())
        return total.value

    def gradient(self, term: str, direction: Field = 1.0) -> Floats:
        """Each cell's share of that derivative: the gradient for a parameter in each cell."""
        self._differentiate(term, direction, shares := np.empty(self._mesh.cell_count), None)
        return shares

    def _differentiate(self, term: str, direction: Field, *results: object) -> None:
        rank = {"a": TENSOR, "b": VECTOR}.get(term.lower(), SCALAR)
        run("adjoint_derivative", self, choice("TERM", term),
            Term(direction, rank, "the direction").callback(), None, *results)
