"""Conditions on the faces of one boundary tag."""
from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable

from . import _c
from ._calls import Handle
from ._fields import SCALAR, VECTOR, Field, Term, operator_callback, struct_callback


class Condition:
    """The base of the boundary conditions."""

    def _set_on(self, coefficients: Handle, tag: int) -> None:
        raise TypeError("Condition is only a base class; use Neumann or another of its kinds")


@dataclass(eq=False)
class Dirichlet(Condition):
    """u = g, by default with the equation's own g."""
    g: Field | None = None

    def _set_on(self, coefficients: Handle, tag: int) -> None:
        coefficients._set("dirichlet", tag)


@dataclass(eq=False)
class Open(Condition):
    """No condition, for a side where `a` degenerates or a strong drift points inward."""

    def _set_on(self, coefficients: Handle, tag: int) -> None:
        coefficients._set("open", tag)


@dataclass(eq=False)
class Neumann(Condition):
    """The outward normal derivative of u is g."""
    g: Field = 0.0

    def _set_on(self, coefficients: Handle, tag: int) -> None:
        coefficients._set("neumann", tag, Term(self.g, SCALAR, "the Neumann g").callback(), None)


@dataclass(eq=False, kw_only=True)
class Oblique(Condition):
    """beta·∇u + sigma u = g. By default beta is the outward normal, which is Robin's condition."""
    beta: Field | None = None
    sigma: Field = 0.0
    g: Field = 0.0

    def _set_on(self, coefficients: Handle, tag: int) -> None:
        terms = {"sigma": Term(self.sigma, SCALAR, "sigma"),
                 "g": Term(self.g, SCALAR, "the oblique g")}
        if self.beta is not None:
            terms["beta"] = Term(self.beta, VECTOR, "beta")
        coefficients._set("oblique", tag, struct_callback(_c.pdwg_oblique, terms), None)


@dataclass(eq=False)
class NonlinearCondition(Condition):
    """G(x, u, gradient, normal) = 0, where G names only the parameters that it needs.

    Derivatives that are left out come from finite differences. `d_gradient` must point outward.
    """
    G: Callable[..., Any]
    _: KW_ONLY
    d_gradient: Field | None = None
    d_u: Field | None = None

    def _set_on(self, coefficients: Handle, tag: int) -> None:
        coefficients._set("boundary_operator", tag,
                          *operator_callback("G", self.G, self.d_u, self.d_gradient), None)
