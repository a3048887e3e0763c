"""What crosses between C and Python: errors, warnings, exceptions, signals and lifetimes."""
import _thread
import copy
import gc
import signal
import threading
import traceback
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pdwg

SLIT = [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)], [(0, 1, 2), (3, 4, 5)]


class Mine(Exception):
    pass


def test_a_status_is_an_exception_with_the_message(square):
    with pytest.raises(pdwg.NotEllipticError) as caught:
        pdwg.solve(pdwg.Linear(a=[[1, 2], [2, 1]]), square)
    assert caught.value.status == 11 and "cell" in str(caught.value)
    with pytest.raises(ValueError, match="NaN"):
        pdwg.solve(pdwg.Linear(f=lambda x: np.where(x[0] > 0, np.nan, 1)), square)
    with pytest.raises(OSError, match="absent.msh"):
        pdwg.Mesh.read("absent.msh")
    with pytest.raises(pdwg.OutsideError):
        pdwg.Function(square)(2, 0)


def test_a_warning_points_at_the_users_line():
    with pytest.warns(pdwg.SolverWarning) as caught:
        pdwg.Mesh(*SLIT)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(pdwg.SolverWarning):
        warnings.simplefilter("error")
        pdwg.Mesh(*SLIT)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", [Mine, KeyboardInterrupt, StopIteration])
def test_an_exception_comes_back_whole(threads, kind):
    error = kind("mine")

    def failing(x):
        raise error

    solver = pdwg.Solver(pdwg.Space(pdwg.Mesh.box([0, 1, 0, 1], 24)), threads=threads)
    for equation in (pdwg.Linear(a=failing), pdwg.Linear(g=failing), pdwg.Nonlinear(failing),
                     pdwg.Bellman([pdwg.Linear(), pdwg.Linear(f=failing)])):
        with pytest.raises(kind) as caught:
            solver.solve(equation)
        assert caught.value is error
        assert traceback.extract_tb(error.__traceback__)[-1].name == "failing"
    assert solver.solve(pdwg.Linear(g=3))(0.5, 0.5) == pytest.approx(3)


@pytest.mark.parametrize("f", [1, lambda x: x[0]])
def test_ctrl_c_cancels_wherever_it_lands(f, capfd):
    solver = pdwg.Solver(pdwg.Space(pdwg.Mesh.box([0, 1, 0, 1], 32)))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    for delay in np.linspace(0.001, 0.02, 10):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(delay, _thread.interrupt_main).start()
            for count in range(1000):
                solver.solve(pdwg.Linear(f=f, c=-count))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    signal.signal(signal.SIGINT, before)
    assert capfd.readouterr().err == ""
    assert solver.solve(pdwg.Linear(g=3))(0.5, 0.5) == pytest.approx(3)


def test_progress_is_reported_and_can_cancel(square):
    phases = set()
    with pdwg.progress(lambda phase, fraction: phases.add(phase)):
        pdwg.solve(pdwg.Linear(f=1), square)
    assert {"assembling", "solving"} <= phases
    with pytest.raises(ZeroDivisionError), pdwg.progress(lambda phase, fraction: 1 / 0):
        pdwg.solve(pdwg.Linear(f=1), square)


def test_python_threads_keep_their_own_errors(square):
    def job(number):
        def g(x):
            if number % 2:
                raise Mine(number)
            return number
        try:
            return round(pdwg.solve(pdwg.Linear(g=g), square)(0, 0))
        except Mine as error:
            return error.args[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(job, range(12))) == list(range(12))


def test_a_callback_may_solve_with_another_solver_only(square):
    solver = pdwg.Solver(square)
    with pytest.raises(pdwg.StateError, match="middle of a solve"):
        solver.solve(pdwg.Linear(g=lambda x: solver.solve(pdwg.Linear(g=2))(*x)))
    u = solver.solve(pdwg.Linear(g=lambda x: pdwg.solve(pdwg.Linear(g=2), square)(*x)))
    assert u(0, 0) == pytest.approx(2)


def test_a_callback_may_keep_and_change_its_points(square):
    kept = []

    def f(x):
        kept.append((x, x.copy()))
        return 4

    def g(x):
        x **= 2
        return x.sum(axis=0)

    u = pdwg.solve(pdwg.Linear(f=f, g=g), square)
    assert u(0.3, 0.4) == pytest.approx(0.25)
    assert all(np.array_equal(*pair) for pair in kept)


def test_objects_are_freed_without_the_collector():
    gc.disable()
    try:
        solver = pdwg.Solver(pdwg.Space(pdwg.Mesh.box([0, 1, 0, 1], 2)))
        u = solver.solve(pdwg.MongeAmpere(f=lambda x: 4, g=lambda x: x[0]**2 + x[1]**2))
        alive = [weakref.ref(one) for one in (solver, u, u.space, u.space.mesh)]
        del solver, u
        assert [one() for one in alive] == [None] * 4
    finally:
        gc.enable()


@pytest.mark.parametrize("mistake, words", [
    (lambda V: pdwg.Space(V), "expected a pdwg.Mesh"),
    (lambda V: pdwg.Space(V.mesh, 2**32 + 2), "32 bits"),
    (lambda V: pdwg.Space(V.mesh, 2.5), "integer"),
    (lambda V: pdwg.Space(V.mesh, gradient="half"), "'full', 'normal'"),
    (lambda V: pdwg.solve(pdwg.Linear(), V.mesh), "expected a pdwg.Space"),
    (lambda V: pdwg.solve(V, V), "expected an equation"),
    (lambda V: pdwg.solve(pdwg.Linear(f=lambda x, y: x), V), r"asks for `y`"),
    (lambda V: pdwg.solve(pdwg.Linear(f=lambda x, u: u), V), "only in a nonlinear"),
    (lambda V: pdwg.solve(pdwg.Nonlinear(lambda hessian: 0), V), "points x first"),
    (lambda V: pdwg.solve(pdwg.Linear(f=lambda x: None), V), "real numbers, not None"),
    (lambda V: pdwg.solve(pdwg.Linear(f=1j), V), "real numbers"),
    (lambda V: pdwg.solve(pdwg.Linear(f="x"), V), "real numbers"),
    (lambda V: pdwg.solve(pdwg.Linear(f=lambda x: x), V), "f must have one entry"),
    (lambda V: pdwg.solve(pdwg.Linear(f=lambda x: x[:, 0]), V), "f must have one entry"),
    (lambda V: pdwg.solve(pdwg.Linear(b=1), V), "b must have 2 entries"),
    (lambda V: pdwg.solve(pdwg.Linear(b=lambda x: x.T), V), "b must have 2 entries"),
    (lambda V: pdwg.solve(pdwg.Linear(a=[1, 2]), V), "2 rows of 2"),
    (lambda V: pdwg.solve(pdwg.Linear(a=np.eye(3)), V), "2 rows of 2"),
    (lambda V: pdwg.solve(pdwg.Bellman([]), V), "control"),
    (lambda V: pdwg.Function(V)(np.zeros((2, 5))), r"u\(\*x\)"),
    (lambda V: pdwg.Function(V).write("u.vtu", [1, 2]), "shape"),
    (lambda V: setattr(pdwg.Function(V), "dofs", [1]), "shape"),
    (lambda V: V.mesh.refine([0, 1]), "shape"),
    (lambda V: V.mesh.write("a\0b"), "null"),
    (lambda V: V.mesh.set_regions(V.mesh.regions), "space"),
    (lambda V: copy.copy(V), "copied"),
    (lambda V: pdwg.Mesh(SLIT[0], [(0, 1, 2**32 + 2)]), "32 bits"),
    (lambda V: pdwg.Mesh(SLIT[0], [(0, 1, 1.5)]), "integers"),
    (lambda V: pdwg.Mesh(SLIT[0], [0, 1, 2]), "cell 0"),
    (lambda V: pdwg.Mesh.box([0, 1], 2), "2 or 3 axes"),
])
def test_a_mistake_is_named(square, mistake, words):
    with pytest.raises((TypeError, pdwg.Error), match=words):
        mistake(square)
