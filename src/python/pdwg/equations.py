"""Equations and their boundary conditions. They belong to no mesh, so one serves many."""
from __future__ import annotations

import ctypes
from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _c
from ._calls import Callback, Handle, callbacks_of, choice, integer, run
from ._fields import SCALAR, TENSOR, VECTOR, Field, Integers, Term, point_array
from .mesh import Mesh
from .space import Function


class Coefficients(Handle):
    """An equation as the library holds it."""
    _kind = "coefficients"

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._create("coefficients_create")

    def set_term(self, name: str, field: Field | None, rank: int) -> None:
        if field is None:
            return
        term = Term(field, rank, name)
        if callable(field):
            self._set("field", choice("TERM", name), term.callback(), None)
        else:
            values = term.constant(self.mesh.dimension)
            self._set("constant", choice("TERM", name), values.size, values)


@dataclass(eq=False)
class Equation:
    """What all equations have: a right-hand side `f` and boundary values `g`."""
    _: KW_ONLY
    f: Field = 0.0
    g: Field = 0.0

    def _on(self, mesh: Mesh) -> Coefficients:
        coefficients = Coefficients(mesh)
        coefficients.set_term("f", self.f, SCALAR)
        coefficients.set_term("g", self.g, SCALAR)
        self._set_operator(coefficients)
        return coefficients

    def _set_operator(self, coefficients: Coefficients) -> None:
        raise TypeError("Equation is only a base class; use Linear or another of its kinds")


@dataclass(eq=False, kw_only=True)
class Linear(Equation):
    """a:D²u + b·∇u + c u = f. A scalar `a` stands for that multiple of the identity."""
    a: Field = 1.0
    b: Field | None = None
    c: Field = 0.0

    def _set_operator(self, coefficients: Coefficients) -> None:
        coefficients.set_term("a", self.a, TENSOR)
        coefficients.set_term("b", self.b, VECTOR)
        coefficients.set_term("c", self.c, SCALAR)


@dataclass(eq=False)
class MongeAmpere(Equation):
    """det D²u = f, for the convex solution."""

    def _set_operator(self, coefficients: Coefficients) -> None:
        coefficients._set("monge_ampere")


@dataclass(eq=False)
class Pucci(Equation):
    """`positive` times the sum of the positive eigenvalues of D²u, plus `negative` times the sum
    of the negative ones, is f."""
    positive: float
    negative: float

    def _set_operator(self, coefficients: Coefficients) -> None:
        coefficients._set("pucci", float(self.positive), float(self.negative))


@dataclass(eq=False)
class Bellman(Equation):
    """The maximum, or the minimum, over the controls i of a_i:D²u + b_i·∇u + c_i u - f_i is f."""
    controls: Sequence[Linear]
    _: KW_ONLY
    minimum: bool = False

    def _set_operator(self, coefficients: Coefficients) -> None:
        if not all(isinstance(control, Linear) for control in self.controls):
            raise TypeError("each control must be a pdwg.Linear")
        controls = tuple(control._on(coefficients.mesh) for control in self.controls)
        handles = (ctypes.c_void_p * len(controls))(*(one._as_parameter_ for one in controls))
        coefficients._set("bellman_minimum" if self.minimum else "bellman", len(controls), handles)
        coefficients._callbacks |= callbacks_of(controls)

    def policy(self, u: Function, *points: ArrayLike) -> Integers:
        """The number of the best control for `u` at points, given as for calling `u`."""
        mesh = Function._checked(u).space.mesh
        x = point_array(points, mesh.dimension)
        best = np.empty(x.shape[:-1], np.int32)
        run("function_best_control", u, self._on(mesh), integer(best.size, "the number of points"),
            x, None, best)
        return best


@dataclass(eq=False)
class Nonlinear(Equation):
    """F(x, u, gradient, hessian) = f, where F names only the parameters that it needs.

    The derivatives of F are fields like F, and those left out come from finite differences.
    `d_hessian` is the tensor a with dF = a:dH, and must be positive definite.
    """
    F: Callable[..., Any]
    _: KW_ONLY
    d_hessian: Field | None = None
    d_gradient: Field | None = None
    d_u: Field | None = None

    def _set_operator(self, coefficients: Coefficients) -> None:
        coefficients._set("operator", *_operator("F", self.F, self.d_u, self.d_gradient,
                                                 self.d_hessian), None)


def _operator(name: str, value: Field, *derivatives: Field | None) -> tuple[Callback, int]:
    """A pdwg_operator, and which derivatives it gives, from those by u, gradient and Hessian."""
    terms = {member: Term(field, rank, member.replace("value", "u"))
             for rank, (member, field) in enumerate(zip(("d_value", "d_gradient", "d_hessian"),
                                                        derivatives)) if field is not None}
    gives = sum(choice("GIVES", member) for member in terms)
    terms["value"] = Term(value, SCALAR, name)

    def evaluate(points: Any, out: Any) -> None:
        for member, term in terms.items():
            term.fill(points[0], getattr(out[0], member))

    return Callback(_c.pdwg_operator, evaluate), gives
