"""Calls into the library and back: handles, statuses, warnings, exceptions and Ctrl-C."""
from __future__ import annotations

import contextlib
import ctypes
import operator
import os
import signal
import sys
import threading
import warnings
from types import FrameType
from typing import Any, Callable, Iterator, NoReturn, TypeVar

from . import _c, errors


class Callback:
    """A Python function as a C callback. An exception cannot pass through C, so it waits in
    `errors` while the library unwinds."""

    def __init__(self, prototype: Any, function: Callable[..., object]) -> None:
        self.errors: list[BaseException] = []
        self._as_parameter_ = prototype(_entry(function, self.errors))


def _entry(function: Callable[..., object], raised: list[BaseException]) -> Callable[..., int]:
    def enter(_context: object, *arguments: object) -> int:
        try:
            function(*arguments)
        except BaseException as error:
            raised.append(error)
            return 1
        return 0
    return enter


_ENTRY_CODE = _entry(print, []).__code__


AnyHandle = TypeVar("AnyHandle", bound="Handle")


class Handle:
    """Owns a handle of the library, and keeps alive the callbacks that it may call."""
    _kind = ""
    _as_parameter_: ctypes.c_void_p | None = None
    _owner: Handle | None = None  # of a borrowed handle

    def _create(self, creator: str, *arguments: object) -> None:
        self._callbacks = callbacks_of(arguments)
        self._destroy = _c.functions[self._kind + "_destroy"]
        self._as_parameter_ = ctypes.c_void_p()
        run(creator, *arguments, ctypes.byref(self._as_parameter_))

    @classmethod
    def _borrowed(cls: type[AnyHandle], address: int, owner: Handle) -> AnyHandle:
        """A handle that the library made, and that lives as long as `owner`."""
        handle = cls.__new__(cls)
        handle._as_parameter_ = ctypes.c_void_p(address)
        handle._owner, handle._callbacks = owner, owner._callbacks
        return handle

    @classmethod
    def _checked(cls: type[AnyHandle], candidate: object) -> AnyHandle:
        """To C all handles look alike, and the wrong kind would crash it."""
        if not isinstance(candidate, cls):
            raise TypeError(f"expected a pdwg.{cls.__name__}, not {candidate!r:.60}")
        return candidate

    def _set(self, option: str, *arguments: object) -> None:
        self._callbacks = callbacks_of((self, *arguments))
        run(f"{self._kind}_set_{option}", self, *arguments)

    def __del__(self) -> None:
        if self._as_parameter_ and self._owner is None:
            self._destroy(self._as_parameter_)

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a pdwg.{type(self).__name__} cannot be pickled or copied in this way")


def callbacks_of(arguments: tuple[object, ...]) -> set[Callback]:
    found = {argument for argument in arguments if isinstance(argument, Callback)}
    return found.union(*(handle._callbacks for handle in arguments if isinstance(handle, Handle)))


def text(raw: bytes) -> str:
    return raw.decode(errors="replace")


def check(status: int) -> None:
    if status:
        raise errors.from_status(status, text(_c.functions["error_message"]()))


def call(name: str, *arguments: object) -> Any:
    """Calls a function that is quick and calls nothing back."""
    return _c.functions[name](*arguments)


def run(name: str, *arguments: object) -> None:
    """Calls a function that returns a status, and that may warn, call back or take long."""
    notes: list[str] = []
    interrupts: list[BaseException] = []
    report = getattr(_thread, "progress", None)

    def listen(pointer: Any) -> None:
        event = pointer[0]
        if event.kind == _c.ENUMS["EVENT"]["warning"]:
            notes.append(text(event.text))
        elif report and event.kind == _c.ENUMS["EVENT"]["progress"]:
            report(text(event.text), event.fraction)
        if interrupts:
            raise interrupts[0]

    monitor = Callback(_c.pdwg_monitor, listen)
    with _monitored(monitor), _signals_deferred(interrupts):
        status = call(name, *arguments)
        message = text(call("error_message")) if status else ""
    raised = interrupts + monitor.errors
    for callback in callbacks_of(arguments):
        raised += callback.errors
        callback.errors.clear()
    if raised:
        raise raised[0]
    for note in notes:
        warn(note)
    if status:
        raise errors.from_status(status, message)


@contextlib.contextmanager
def _monitored(monitor: Callback) -> Iterator[None]:
    outer, context = _c.pdwg_monitor(0), ctypes.c_void_p()
    call("monitor_get", outer, context)
    try:
        call("monitor_set", monitor, None)
        yield
    finally:
        call("monitor_set", outer, context)


@contextlib.contextmanager
def _signals_deferred(interrupts: list[BaseException]) -> Iterator[None]:
    """Python runs a signal's handler as soon as the library calls back, before any `try` begins,
    and ctypes would print and drop its KeyboardInterrupt. So this keeps it for the monitor."""
    handlers: dict[int, Any] = {}

    def defer(number: int, frame: FrameType | None) -> None:
        try:
            handlers[number](number, frame)
        except BaseException as error:
            if frame is None or frame.f_code is not _ENTRY_CODE:
                raise
            interrupts.append(error)

    try:
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM, signal.SIGALRM:
                if callable(handler := signal.getsignal(number)):
                    handlers[number] = handler
                    signal.signal(number, defer)
        yield
    finally:
        for restored, handler in handlers.items():
            signal.signal(restored, handler)


def warn(message: str) -> None:
    """Warns at the first frame outside this package."""
    depth, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        depth, frame = depth + 1, frame.f_back
    warnings.warn(message, errors.SolverWarning, depth)


_thread = threading.local()


@contextlib.contextmanager
def progress(report: Callable[[str, float], object]) -> Iterator[None]:
    """Within `with pdwg.progress(report):`, this thread's long calls tell report(phase, fraction)
    how far they are. It must not use the objects of the running call, and may raise to cancel."""
    outer = getattr(_thread, "progress", None)
    _thread.progress = report
    try:
        yield
    finally:
        _thread.progress = outer


def integer(value: Any, name: str) -> int:
    """Checks a C int, since ctypes would silently drop its high bits."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not -2**31 <= number < 2**31:
        raise errors.from_status(4, f"{name} is {number}, which does not fit in 32 bits")
    return number


def choice(enum: str, word: str) -> int:
    """The value of an enum of the library for one of its words."""
    for known, value in _c.ENUMS[enum].items():
        if known.lower() == str(word).lower():
            return value
    raise errors.from_status(1, f"{word!r} is not one of {', '.join(map(repr, _c.ENUMS[enum]))}")


def word_for(enum: str, value: int) -> str:
    return next((word for word, known in _c.ENUMS[enum].items() if known == value), str(value))


def c_string(string: str | os.PathLike[str]) -> bytes:
    raw = os.fsencode(string)
    if b"\0" in raw:
        raise errors.from_status(1, f"{string!r} holds a null character")
    return raw
