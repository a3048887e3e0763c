"""Spaces of weak functions, and the functions in them."""
from __future__ import annotations

import ctypes
import numbers
from typing import TYPE_CHECKING, Any, NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _c
from ._calls import Handle, c_string, choice, integer, run, word_for
from ._fields import (PLACES, SCALAR, TENSOR, VECTOR, Field, Floats, Term, components, floats,
                      point_array, shaped)
from .mesh import Mesh, Path

if TYPE_CHECKING:
    from .equations import Equation


class Space(Handle):
    """The weak functions of one degree, from 2 to 8, on a mesh.

    `continuity` is "c0" or "discontinuous", `gradient` is "full" or "normal", and `stabiliser` is
    "integral" or "nodal". None leaves an option to the library; pdwg/space.h describes them all.
    """
    _kind = "space"

    def __init__(self, mesh: Mesh, degree: int = 2, *, continuity: str | None = None,
                 gradient: str | None = None, stabiliser: str | None = None,
                 multiplier_degree: int | None = None, quadrature: int | None = None) -> None:
        self._create("space_create", Mesh._checked(mesh), integer(degree, "the degree"))
        words = {"continuity": continuity, "gradient": gradient, "stabiliser": stabiliser}
        for option, word in words.items():
            if word is not None:
                self._set(option, choice(option.upper(), word))
        for option, number in ("multiplier_degree", multiplier_degree), ("quadrature", quadrature):
            if number is not None:
                self._set(option, integer(number, option))
        self._describe(mesh)

    def _describe(self, mesh: Mesh) -> None:
        self.mesh = mesh
        run("space_get_info", self, info := _c.pdwg_space_info())
        self.degree: int = info.degree
        self.dof_count: int = info.coefficient_count
        self.continuity = word_for("CONTINUITY", info.continuity)
        self.gradient = word_for("GRADIENT", info.gradient)

    def __repr__(self) -> str:
        return (f"<pdwg.Space of degree {self.degree}, {self.continuity}, with the {self.gradient} "
                f"gradient, on {self.mesh.cell_count} cells>")


class Estimate(NamedTuple):
    """An indicator for each cell, their Euclidean norm, and that over the size of the solution."""
    indicators: Floats
    total: float
    relative: float


class Function(Handle):
    """A weak function. `value` is a field to project, or a Function to transfer from any space
    whose mesh covers this one."""
    _kind = "function"
    __array_ufunc__ = None  # so that a NumPy number times a Function comes to __rmul__

    def __init__(self, space: Space, value: Field | None = None) -> None:
        self.space = Space._checked(space)
        self._create("function_create", space)
        if isinstance(value, Function):
            run("function_copy" if value.space is space else "function_transfer", self, value)
        elif value is not None:
            run("function_project", self, Term(value, SCALAR, "the value").callback(),
                _c.pdwg_field(0), None)

    def __call__(self, *points: ArrayLike) -> Any:
        """The values at an array of shape (..., d), or at coordinates given as in u(x, y). One
        point gives a number."""
        return self._evaluate("value", SCALAR, points)[..., 0][()]

    def gradient(self, *points: ArrayLike) -> Floats:
        """The gradient at points, with shape (..., d)."""
        return self._evaluate("gradient", VECTOR, points)

    def hessian(self, *points: ArrayLike) -> Floats:
        """The weak Hessian at points, with shape (..., d, d)."""
        entries = self._evaluate("weak_hessian", TENSOR, points)
        return entries[..., PLACES[self.space.mesh.dimension]]

    def _evaluate(self, quantity: str, rank: int, points: Sequence[ArrayLike]) -> Floats:
        d = self.space.mesh.dimension
        x = point_array(points, d)
        values = np.empty((*x.shape[:-1], components(rank, d)))
        run("function_evaluate", self, choice("", quantity),
            integer(x.size // d, "the number of points"), x, None, values)
        return values

    def norm(self, norm: str = "L2") -> float:
        """The "L2" norm, or the broken "H1" or "H2" seminorm."""
        run("function_norm", self, choice("NORM", norm), result := ctypes.c_double())
        return result.value

    def error(self, exact: Field, norm: str = "L2") -> float:
        """The norm of u - w, where `exact` is w for "L2", its gradient for "H1" and its Hessian
        for "H2"."""
        order = choice("NORM", norm)
        name = "the exact " + ("value", "gradient", "Hessian")[order]
        run("function_error", self, order, Term(exact, order, name).callback(), None,
            result := ctypes.c_double())
        return result.value

    @property
    def constant(self) -> float:
        """The constant that the solve found, for a Transport or where nothing fixes u's level."""
        run("function_get_constant", self, constant := ctypes.c_double())
        return constant.value

    def range(self) -> tuple[float, float]:
        """The least and the greatest value."""
        run("function_range", self, low := ctypes.c_double(), high := ctypes.c_double())
        return low.value, high.value

    def integrate(self, weight: Field = 1.0) -> float:
        """The integral of u times `weight` over the mesh."""
        run("function_integrate", self, Term(weight, SCALAR, "the weight").callback(), None,
            result := ctypes.c_double())
        return result.value

    def estimate(self, equation: Equation) -> Estimate:
        """Estimates the H2 error of this function as a solution of the equation."""
        indicators = np.empty(self.space.mesh.cell_count)
        run("function_relative_estimate", self, equation._on(self.space.mesh), indicators,
            total := ctypes.c_double(), relative := ctypes.c_double())
        return Estimate(indicators, total.value, relative.value)

    @property
    def dofs(self) -> Floats:
        """A copy of the degrees of freedom. Assign to it to set them."""
        values = np.empty(self.space.dof_count)
        run("function_get_coefficients", self, len(values), values)
        values.flags.writeable = False  # u.dofs[i] = 0 would change only the copy
        return values

    @dofs.setter
    def dofs(self, values: ArrayLike) -> None:
        count = self.space.dof_count
        run("function_set_coefficients", self, count,
            shaped(floats(values, "dofs"), (count,), "dofs"))

    def copy(self) -> Function:
        return Function(self.space, self)

    def _plus(self, factor: float, other: object) -> Function:
        if not isinstance(other, Function):
            return NotImplemented
        run("function_axpy", result := self.copy(), factor, other)
        return result

    def __add__(self, other: Function) -> Function:
        return self._plus(1.0, other)

    def __sub__(self, other: Function) -> Function:
        return self._plus(-1.0, other)

    def __mul__(self, factor: float) -> Function:
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        run("function_scale", result := self.copy(), float(factor))
        return result

    __rmul__ = __mul__

    def __neg__(self) -> Function:
        return self * -1.0

    def write(self, path: Path, indicators: ArrayLike | None = None) -> None:
        """Writes a VTU file for ParaView, with an error indicator for each cell if given."""
        if indicators is not None:
            indicators = shaped(floats(indicators, "indicators"), (self.space.mesh.cell_count,),
                                "indicators")
        run("function_write", self, indicators, c_string(path))

    def plot(self, axes: Any = None, *, x: float | None = None, y: float | None = None,
             z: float | None = None, pixels: int = 500, colorbar: bool = True, **style: Any) -> Any:
        """Draws the function with matplotlib, and returns the image. In 3D it draws the slice at
        the given x, y or z, by default half way up. `style` goes to imshow."""
        from . import _plot
        return _plot.image(self, axes, (x, y, z), pixels, colorbar, style)

    def __repr__(self) -> str:
        return f"<pdwg.Function in {repr(self.space)[1:]}"
