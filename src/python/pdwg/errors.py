"""An exception for each status of the library, and the category of its warnings."""
from typing import Any


class SolverWarning(UserWarning):
    """The library doubts a mesh, an equation or a solution, and goes on."""


class Error(Exception):
    """A call of the library failed. `status` is the number of its pdwg_status."""
    status = 0


class ArgumentError(Error, ValueError):
    """An argument is out of range, or objects do not belong together."""


class StateError(Error, RuntimeError):
    """The call comes too early or too late."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class LimitError(Error, ValueError):
    """A size is past a stated limit."""


class UnsupportedError(Error, NotImplementedError):
    """The request is valid, but not offered for this mesh or element."""


class MeshError(Error, ValueError):
    """Cells are flat, overlap or do not conform."""


class FileError(Error, OSError):
    """A file cannot be opened, read or written, or its content is damaged."""


class DataError(Error, ValueError):
    """A coefficient is NaN or infinite, or has a value that the equation does not allow."""


class NotEllipticError(DataError):
    """The coefficient `a` is indefinite, negative or zero somewhere."""


class SingularError(Error, ArithmeticError):
    """The linear system is singular to working precision."""


class OutsideError(Error, ValueError):
    """A point lies outside the mesh."""


class ConvergenceError(Error, ArithmeticError):
    """Newton's method stopped improving or used all its steps. `iterate` is its best Function."""
    iterate: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A Function cannot be pickled, so the error leaves a worker process without it."""
        return type(self), self.args, {"status": self.status}


_CLASSES = {1: ArgumentError, 2: StateError, 3: OutOfMemoryError, 4: LimitError,
            5: UnsupportedError, 6: MeshError, 7: FileError, 8: FileError, 10: DataError,
            11: NotEllipticError, 12: SingularError, 14: OutsideError, 16: ConvergenceError,
            17: ConvergenceError}


def from_status(status: int, message: str) -> Error:
    error = _CLASSES.get(status, Error)(message)
    error.status = status
    return error
