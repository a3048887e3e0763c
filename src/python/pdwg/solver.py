"""Solving linear and nonlinear equations."""
from __future__ import annotations

import contextlib
import functools
import threading
from dataclasses import dataclass, fields
from typing import Any, Callable, Iterable, Iterator

from . import _c, errors
from ._calls import Callback, Handle, call, choice, integer, run, word_for
from ._fields import Field, parameters
from .equations import Equation, coefficients_for
from .space import Function, Space


@dataclass(frozen=True)
class Statistics:
    """The figures of pdwg_statistics in pdwg/solver.h, and those of the last Newton run."""
    unknowns: int
    cordes_epsilon: float
    residual: float
    passes: int
    form: str
    precision: str
    factorisations: int
    suspected_error: float
    seconds_setup: float
    seconds_assembly: float
    seconds_factor: float
    seconds_solve: float
    newton_steps: int
    newton_residual: float


class Newton(Handle):
    _kind = "newton"

    def __init__(self, solver: Solver) -> None:
        self._create("newton_create", solver)


class Evolution(Handle):
    _kind = "evolution"

    def __init__(self, solver: Solver) -> None:
        self._create("evolution_create", solver)


class Solver(Handle):
    """Solves equations in one space, and keeps between solves what does not change.

    `form` is "cholesky", "saddle-point" or "multigrid", and `precision` is "single" or "double".
    `without` turns off the safeguards "layers", "corners" and "check", or "all" of them.
    None leaves an option to the library; pdwg/solver.h and pdwg/nonlinear.h describe them all.
    """
    _kind = "solver"

    def __init__(self, space: Space, *, form: str | None = None, precision: str | None = None,
                 tolerance: float | None = None, threads: int | None = None,
                 newton_tolerance: float | None = None, newton_steps: int | None = None,
                 without: str | Iterable[str] = ()) -> None:
        self.space = Space._checked(space)
        self._create("solver_create", space)
        for option, word in ("form", form), ("precision", precision):
            if word is not None:
                self._set(option, choice(option.upper(), word))
        if tolerance is not None:
            self._set("tolerance", float(tolerance))
        if threads is not None:
            self._set("threads", integer(threads, "threads"))
        disabled = 0
        for word in [without] if isinstance(without, str) else without:
            disabled |= choice("SAFEGUARD", word)
        run("solver_disable_safeguards", self, disabled)
        self._newton_options: dict[str, float] = {}
        if newton_tolerance is not None:
            self._newton_options["tolerance"] = float(newton_tolerance)
        if newton_steps is not None:
            self._newton_options["step_limit"] = integer(newton_steps, "newton_steps")
        self._configured(Newton(self))  # to refuse a bad option at once
        self._newton_report = _c.pdwg_newton_report()
        self._lock = threading.Lock()

    def solve(self, equation: Equation, guess: Field | None = None,
              monitor: Callable[[int, float], object] | None = None) -> Function:
        """Returns the solution. A nonlinear equation starts from `guess`, or else cold, and calls
        monitor(steps, residual) after each step of Newton's method."""
        coefficients = coefficients_for(equation, self.space.mesh)
        with self._reserved():
            if not equation._is_linear():
                return self._iterate(coefficients, Function(self.space, guess), monitor)
            run("solver_assemble", self, coefficients)
            run("solver_solve", self, u := Function(self.space))
            return u

    def _iterate(self, coefficients: Handle, u: Function,
                 monitor: Callable[[int, float], object] | None) -> Function:
        def stepped(report: Any) -> None:
            if monitor:
                monitor(report[0].steps, report[0].residual)

        newton = self._configured(Newton(self))
        newton._set("monitor", Callback(_c.pdwg_newton_monitor, stepped), None)
        try:
            run("newton_solve", newton, coefficients, u)
        except errors.ConvergenceError as error:
            error.iterate = u
            raise
        finally:
            run("newton_get_report", newton, self._newton_report)
        return u

    def evolve(self, equation: Equation, initial: Field, end: float, steps: int, *,
               start: float = 0.0, scheme: str = "bdf2",
               monitor: Callable[[float, Function], object] | None = None) -> Function:
        """Solves u_t = F - f, where F = f is the equation, and returns u at time `end`. It takes
        equal steps of "bdf2" or "euler", and after each calls monitor(t, u) with a copy of u."""
        coefficients = coefficients_for(equation, self.space.mesh)
        if callable(initial) and "t" in parameters(initial, "the initial value"):
            initial = functools.partial(initial, t=float(start))
        u = Function(self.space, initial)

        def stepped(report: Any) -> None:
            if monitor:
                monitor(report[0].time, u.copy())

        evolution = Evolution(self)
        evolution._set("scheme", choice("SCHEME", scheme))
        evolution._set("monitor", Callback(_c.pdwg_evolution_monitor, stepped), None)
        self._configured(Newton._borrowed(call("evolution_newton", evolution), evolution))
        with self._reserved():
            run("evolution_advance", evolution, coefficients, float(start), float(end),
                integer(steps, "steps"), u)
        return u

    @contextlib.contextmanager
    def _reserved(self) -> Iterator[None]:
        """The library would not notice a second thread or a nested solve, and might crash."""
        if self._lock.locked():
            raise errors.from_status(2, "this Solver is in the middle of a solve; use another")
        with self._lock:
            yield

    def _configured(self, newton: Newton) -> Newton:
        for option, value in self._newton_options.items():
            newton._set(option, value)
        return newton

    @property
    def statistics(self) -> Statistics:
        run("solver_get_statistics", self, linear := _c.pdwg_statistics())
        newton = self._newton_report
        figures = {field.name: getattr(linear, field.name, None) for field in fields(Statistics)}
        figures.update(form=word_for("FORM", linear.form), newton_steps=newton.steps,
                       precision=word_for("PRECISION", linear.precision),
                       newton_residual=newton.residual)
        return Statistics(**figures)  # type: ignore[arg-type]


def solve(equation: Equation, space: Space, guess: Field | None = None, **options: Any) -> Function:
    """Solves once, with a Solver that has these options."""
    return Solver(space, **options).solve(equation, guess)
