"""Solves a:D²u + b·∇u + c u = f, and fully nonlinear equations, with libpdwg.

    mesh = pdwg.Mesh.box([(-1, 1), (-1, 1)], 32)
    equation = pdwg.Linear(a=lambda x: 1 + x[0]**2, f=-1)
    u = pdwg.solve(equation, pdwg.Space(mesh, degree=3))
    print(u(0, 0))

The manual is docs/python.md in libpdwg's source.
"""
from . import _calls
from ._c import ALL_TAGS
from ._calls import progress
from ._fields import Field
from .adjoint import Adjoint
from .boundary import Condition, Dirichlet, Neumann, NonlinearCondition, Oblique, Open
from .equations import Bellman, Equation, Linear, MongeAmpere, Nonlinear, Pucci, Target, Transport
from .errors import (ArgumentError, ConvergenceError, DataError, Error, FileError, LimitError,
                     MeshError, NotEllipticError, OutOfMemoryError, OutsideError, SingularError,
                     SolverWarning, StateError, UnsupportedError)
from .mesh import Mesh
from .solver import Solver, Statistics, solve
from .space import Estimate, Function, Space

__version__ = _calls.text(_calls.call("version"))

__all__ = [
    "Mesh", "Space", "Function", "Field", "Estimate",
    "Solver", "Statistics", "solve", "Adjoint", "progress",
    "Equation", "Linear", "MongeAmpere", "Pucci", "Bellman", "Nonlinear", "Transport", "Target",
    "Condition", "Dirichlet", "Neumann", "Oblique", "Open", "NonlinearCondition", "ALL_TAGS",
    "SolverWarning", "Error", "ArgumentError", "ConvergenceError", "DataError", "FileError",
    "LimitError", "MeshError", "NotEllipticError", "OutOfMemoryError", "OutsideError",
    "SingularError", "StateError", "UnsupportedError",
]
