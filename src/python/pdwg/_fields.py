"""Carries NumPy arrays to and from the library: users' arrays, and the batches of callbacks."""
from __future__ import annotations

import ctypes
import inspect
from typing import Any, Callable, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _c, errors
from ._calls import Callback, Handle, choice

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]
Field = Union[ArrayLike, Callable[..., Any]]
"""A constant, or a function of the coordinates x[0], x[1] and x[2] of a batch of points."""

SCALAR, VECTOR, TENSOR = 0, 1, 2

# Where the library keeps entry (i, j) of a symmetric tensor, and the entries in its order.
PLACES = {2: np.array([[0, 1], [1, 2]]), 3: np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])}
ENTRIES = {d: [(i, j) for i in range(d) for j in range(i, d)] for d in (2, 3)}


def components(rank: int, dimension: int) -> int:
    return (1, dimension, dimension * (dimension + 1) // 2)[rank]


def floats(values: ArrayLike, name: str) -> Floats:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    return np.asarray(array, np.float64, order="C")


def integers(values: ArrayLike, name: str) -> Integers:
    array = floats(values, name)
    if not np.all((np.abs(array) < 2**31) & (array == np.round(array))):
        raise errors.from_status(1, f"{name} must hold integers that fit in 32 bits")
    return array.astype(np.int32)


def shaped(array: NDArray[Any], shape: tuple[int, ...], name: str) -> NDArray[Any]:
    if array.shape != shape:
        raise errors.from_status(1, f"{name} must have shape {shape}, not {array.shape}")
    return array


def box_bounds(bounds: ArrayLike) -> Floats:
    ends = floats(bounds, "bounds")
    if ends.shape not in ((2, 2), (3, 2), (4,), (6,)):
        raise errors.from_status(1, "bounds must be a pair (low, high) for each of 2 or 3 axes")
    return ends.reshape(-1, 2)


def point_array(coordinates: Sequence[ArrayLike], dimension: int) -> Floats:
    """Takes one array whose last axis is a point, or one array for each coordinate."""
    if len(coordinates) == 1:
        points = floats(coordinates[0], "the points")
    else:
        points = floats(np.stack(np.broadcast_arrays(*coordinates), axis=-1), "the points")
    if points.shape[-1:] != (dimension,):
        raise errors.from_status(1, f"the points have shape {points.shape}; give an array of shape "
                                    f"(..., {dimension}), or {dimension} coordinates as in u(*x)")
    return points


def view(address: int, rows: int, columns: int, kind: Any = ctypes.c_double) -> NDArray[Any]:
    """The library's memory as an array. It must not reach users, who could keep it too long."""
    memory = (kind * (rows * columns)).from_address(address)
    return np.ndarray((rows, columns), _DTYPES[kind], memory)


_DTYPES: dict[Any, Any] = {ctypes.c_double: np.dtype(np.float64), ctypes.c_int: np.dtype(np.intc)}

# What a function may ask for by the name of a parameter: the member of pdwg_points, its rank and
# type, and where it is known.
_NONLINEAR = "in a nonlinear operator or an adjoint's source"
_ARGUMENTS = {
    "x": ("x", VECTOR, ctypes.c_double, "at points"),
    "cell": ("cell", SCALAR, ctypes.c_int, "in the mesh"),
    "region": ("region", SCALAR, ctypes.c_int, "in the mesh"),
    "boundary": ("boundary", SCALAR, ctypes.c_int, "on the boundary"),
    "normal": ("normal", VECTOR, ctypes.c_double, "in a Neumann, oblique or nonlinear condition"),
    "u": ("value", SCALAR, ctypes.c_double, _NONLINEAR),
    "gradient": ("gradient", VECTOR, ctypes.c_double, _NONLINEAR),
    "hessian": ("hessian", TENSOR, ctypes.c_double, "in a nonlinear operator"),
}


def parameters(function: Callable[..., Any], name: str) -> list[str]:
    """The names that a function asks for after x. One with a default keeps it, as in
    `lambda x, t=t:`."""
    try:
        listed = list(inspect.signature(function).parameters.values())
    except ValueError:  # NumPy's own functions have no signature
        return []
    if not listed or listed[0].name in {"t", *_ARGUMENTS} - {"x"}:
        raise TypeError(f"the function for {name} must take the points x first")
    asked = [p.name for p in listed[1:]
             if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    for unknown in set(asked) - {"t", *_ARGUMENTS}:
        raise TypeError(f"the function for {name} asks for `{unknown}`. It gets all coordinates as "
                        f"x[0], x[1], ..., and may also ask for t, {', '.join([*_ARGUMENTS][1:])}")
    return asked


class Term:
    """A user's scalar, vector or tensor field, which fills the library's arrays."""

    def __init__(self, field: Field, rank: int, name: str) -> None:
        if isinstance(field, Handle) and callable(field):  # a Function takes coordinates apart
            function = field
            field = lambda x: function(*x)  # noqa: E731
        self.field, self.rank, self.name = field, rank, name
        self.asked = parameters(field, name) if callable(field) else []

    def constant(self, dimension: int) -> Floats:
        out = np.zeros((1, components(self.rank, dimension)))
        self._store(self.field, dimension, out)
        return out

    def fill(self, points: _c.pdwg_points, address: int, chosen: Any = None) -> None:
        """Writes the values at all points, or at those where `chosen` is true."""
        out = view(address, points.count, components(self.rank, points.dimension))
        values = self.field
        if callable(values):
            values = values(self._read(points, "x", chosen),
                            **{name: self._read(points, name, chosen) for name in self.asked})
        if chosen is None:
            self._store(values, points.dimension, out)
        else:
            part = out[chosen]
            self._store(values, points.dimension, part)
            out[chosen] = part

    def callback(self) -> Callback:
        return Callback(_c.pdwg_field, lambda points, out: self.fill(points[0], out))

    def _read(self, points: _c.pdwg_points, name: str, chosen: Any) -> Any:
        if name == "t":
            return points.time
        member, rank, kind, where = _ARGUMENTS[name]
        address = getattr(points, member)
        if not address:
            raise TypeError(f"the function for {self.name} asks for `{name}`, which is known only "
                            + where)
        rows = view(address, points.count, components(rank, points.dimension), kind)
        columns = (rows if chosen is None else rows[chosen]).T
        if rank == TENSOR:
            return columns[PLACES[points.dimension]]
        return (columns if rank == VECTOR else columns[0]).copy()

    def _store(self, values: Any, d: int, out: Floats) -> None:
        n = len(out)
        if self.rank == SCALAR:
            out[:, 0] = self._scalar(values, n)
        elif self.rank == VECTOR:
            for i, entry in enumerate(self._entries(values, d, n)):
                out[:, i] = self._scalar(entry, n)
        elif not isinstance(values, (list, tuple)) and np.ndim(values) < 2:
            out[:] = 0
            out[:, PLACES[d].diagonal()] = np.reshape(self._scalar(values, n), (-1, 1))
        else:
            rows = [self._entries(row, d, n) for row in self._entries(values, d, n)]
            for k, (i, j) in enumerate(ENTRIES[d]):
                entry = self._scalar(rows[i][j], n)
                if i != j and rows[j][i] is not rows[i][j]:  # a:H sees only the symmetric part
                    entry = 0.5 * (entry + self._scalar(rows[j][i], n))
                out[:, k] = entry

    def _entries(self, values: Any, d: int, n: int) -> Any:
        listed = isinstance(values, (list, tuple)) or np.ndim(values) > 0
        if not listed or len(values) != d:
            raise self._misshapen(f"{len(values)} entries" if listed else "a single value", d, n)
        return values

    def _scalar(self, value: Any, n: int) -> Any:
        if type(value) in (int, float):
            return value
        array = np.asarray(value)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"{self.name} must be made of real numbers, not {value!r:.60}")
        if array.shape and array.shape != (n,):
            raise self._misshapen(f"an entry of shape {array.shape}", 0, n)
        return array.astype(np.float64, copy=False)

    def _misshapen(self, found: str, d: int, n: int) -> Exception:
        size = d or "d"
        wanted = ("one entry", f"{size} entries", f"one entry or {size} rows of {size}")[self.rank]
        each = f"a number or an array of shape ({n},)" if callable(self.field) else "a number"
        return errors.from_status(1, f"{self.name} must have {wanted}, each {each}; found {found}")


def struct_callback(prototype: Any, terms: dict[str, Term]) -> Callback:
    """A callback that fills the named members of a struct of arrays."""
    def fill(points: Any, arrays: Any) -> None:
        for member, term in terms.items():
            term.fill(points[0], getattr(arrays[0], member))

    return Callback(prototype, fill)


def operator_callback(name: str, value: Field, d_u: Field | None, d_gradient: Field | None,
                      d_hessian: Field | None = None) -> tuple[Callback, int]:
    """A pdwg_operator, and the mask of the derivatives that it gives."""
    derivatives = {"d_value": (d_u, SCALAR, "d_u"),
                   "d_gradient": (d_gradient, VECTOR, "d_gradient"),
                   "d_hessian": (d_hessian, TENSOR, "d_hessian")}
    terms = {member: Term(field, rank, label)
             for member, (field, rank, label) in derivatives.items() if field is not None}
    gives = sum(choice("GIVES", member) for member in terms)
    return struct_callback(_c.pdwg_operator, {"value": Term(value, SCALAR, name), **terms}), gives
