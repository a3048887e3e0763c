"""Equations and their boundary conditions. They belong to no mesh, so one serves many."""
from __future__ import annotations

import ctypes
from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _c, errors
from ._calls import Callback, Handle, callbacks_of, choice, integer, run
from ._fields import (SCALAR, TENSOR, VECTOR, Field, Integers, Term, box_bounds, floats,
                      operator_callback, point_array, shaped, view)
from .boundary import Condition, Dirichlet, NonlinearCondition
from .mesh import Mesh, Tag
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

    def set_boundary(self, g: Field, conditions: Mapping[Tag, Condition]) -> None:
        by_number = {self.mesh._tag(tag): condition for tag, condition in conditions.items()}
        if len(by_number) < len(conditions):
            raise errors.from_status(1, "a boundary has two conditions, by its name and its number")
        for tag, condition in by_number.items():
            if not isinstance(condition, Condition):
                raise TypeError(f"expected a condition such as pdwg.Dirichlet, not {condition!r}")
            condition._set_on(self, tag)
        own = {tag: g if one.g is None else one.g for tag, one in by_number.items()
               if isinstance(one, Dirichlet)}
        g = own.pop(_c.ALL_TAGS, g)
        if own:
            self._set("field", choice("TERM", "g"), _piecewise(own, g), None)
        else:
            self.set_term("g", g, SCALAR)


def _piecewise(fields: dict[int, Field], otherwise: Field) -> Callback:
    """The library has one g, so this hands each field the points of its own tag."""
    terms = {tag: Term(field, SCALAR, f"g on the tag {tag}") for tag, field in fields.items()}
    rest = Term(otherwise, SCALAR, "g")

    def fill(pointer: Any, values: int) -> None:
        points = pointer[0]
        tags = view(points.boundary, points.count, 1, ctypes.c_int)[:, 0]
        for tag in set(tags.tolist()):
            terms.get(tag, rest).fill(points, values, tags == tag)

    return Callback(_c.pdwg_field, fill)


@dataclass(eq=False)
class Equation:
    """What all equations have: a right-hand side `f`, and u = `g` on the boundary.

    `boundary` puts another Condition on the whole boundary, or maps tags and their names to
    conditions. There the key ALL_TAGS stands for all the other tags.
    """
    _: KW_ONLY
    f: Field = 0.0
    g: Field = 0.0
    boundary: Condition | Mapping[Tag, Condition] | None = None

    def _on(self, mesh: Mesh) -> Coefficients:
        coefficients = Coefficients(mesh)
        coefficients.set_term("f", self.f, SCALAR)
        self._set_operator(coefficients)
        coefficients.set_boundary(self.g, self._conditions())
        return coefficients

    def _conditions(self) -> Mapping[Tag, Condition]:
        if isinstance(self.boundary, Mapping):
            return self.boundary
        return {} if self.boundary is None else {_c.ALL_TAGS: self.boundary}

    def _is_linear(self) -> bool:
        return isinstance(self, Linear) and not any(
            isinstance(condition, NonlinearCondition) for condition in self._conditions().values())

    def _set_operator(self, coefficients: Coefficients) -> None:
        raise TypeError("Equation is only a base class; use Linear or another of its kinds")


def coefficients_for(equation: Equation, mesh: Mesh) -> Coefficients:
    if not isinstance(equation, Equation):
        raise TypeError(f"expected an equation such as pdwg.Linear, not {equation!r:.60}")
    return equation._on(mesh)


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
        callback, gives = operator_callback("F", self.F, self.d_u, self.d_gradient, self.d_hessian)
        coefficients._set("operator", callback, gives, None)


@dataclass(eq=False)
class Target:
    """A convex set that is the target of a Transport. Use one of the three functions below."""
    shape: str
    centre: ArrayLike
    radii: ArrayLike | None = None
    function: Field | None = None

    @classmethod
    def box(cls, bounds: ArrayLike) -> Target:
        """`bounds` is [(x0, x1), (y0, y1), ...], as for a mesh."""
        low, high = box_bounds(bounds).T
        return cls("box", (low + high) / 2, (high - low) / 2)

    @classmethod
    def ellipsoid(cls, centre: ArrayLike, radii: ArrayLike) -> Target:
        """`radii` is one number, or a semi-axis along each axis."""
        return cls("ellipsoid", centre, radii)

    @classmethod
    def level_set(cls, function: Field, centre: ArrayLike) -> Target:
        """The set where a field is negative. `centre` is any point well inside."""
        return cls("level_set", centre, function=function)


@dataclass(eq=False)
class Transport(Equation):
    """∇u is the optimal map from the density `f` on the mesh to `density` on the target.

    Neither need be normalised. The solution's `constant`, to the power of the dimension, is the
    target's mass over the mesh's.
    """
    target: Target
    _: KW_ONLY
    f: Field = 1.0
    density: Field | None = None

    def _set_operator(self, coefficients: Coefficients) -> None:
        d = coefficients.mesh.dimension
        target = _c.pdwg_target()
        target.dimension, target.shape = d, choice("TARGET", self.target.shape)
        target.centre[:d] = shaped(floats(self.target.centre, "centre"), (d,), "the centre")
        if self.target.radii is not None:
            radii = floats(self.target.radii, "radii")
            target.radii[:d] = shaped(radii, (d,), "the radii") if radii.ndim else [radii] * d
        for member, field in ("level_set", self.target.function), ("density", self.density):
            if field is not None:
                callback = Term(field, SCALAR, "the target's " + member).callback()
                setattr(target, member, callback._as_parameter_)
                coefficients._callbacks.add(callback)
        coefficients._set("transport", target)
