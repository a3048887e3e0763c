"""`make bench-python`: the CPU time from mesh to solution, in Python and in python_twin.c.

Each run is a fresh process on one thread, and the table gives medians. a, f and g are callbacks.
"""
import math
import os
import subprocess
import sys
import time

import numpy as np

import pdwg

CASES = [("linear", 2, 2, 32), ("linear", 2, 2, 128), ("linear", 2, 4, 32), ("linear", 3, 2, 6),
         ("newton", 2, 2, 48), ("time", 2, 2, 48)]
TIME_STEPS = 20
RUNS = 5
TARGET = 1.3


def jumping_a(x):
    d = len(x)
    return [[d if i == j else np.sign(x[i] * x[j]) for j in range(d)] for i in range(d)]


def bell(x):
    return np.exp((x[0]**2 + x[1]**2) / 2)


def solve(problem, dimension, degree, divisions):
    start = time.process_time()
    solver = pdwg.Solver(pdwg.Space(pdwg.Mesh.box([(-1, 1)] * dimension, divisions), degree))
    linear = pdwg.Linear(a=jumping_a, f=bell, g=bell)
    if problem == "time":
        u = solver.evolve(linear, bell, 1, TIME_STEPS)
    else:
        u = solver.solve(linear if problem == "linear" else pdwg.MongeAmpere(f=bell, g=bell))
    print(time.process_time() - start, u.norm())


def measure(command):
    printed = subprocess.check_output(command, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
    return tuple(map(float, printed.split()))


def compare(twin):
    print("| Problem | Dimension | Degree | Divisions | C (s) | Python (s) | Ratio |")
    print("|---" * 7 + "|")
    worst = 0
    for case in CASES:
        words = list(map(str, case))
        runs = [(measure([twin, *words]), measure([sys.executable, __file__, *words]))
                for _ in range(RUNS)]
        (c, c_norm), (python, python_norm) = np.median(runs, axis=0)
        if not math.isclose(c_norm, python_norm, rel_tol=1e-8):
            sys.exit(f"{case}: the norm is {c_norm} from C and {python_norm} from Python")
        print("|", " | ".join(words), f"| {c:.3f} | {python:.3f} | {python / c:.2f} |", flush=True)
        worst = max(worst, python / c)
    if worst > TARGET:
        sys.exit(f"The target of {TARGET} is missed.")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        compare(sys.argv[1])
    else:
        solve(sys.argv[1], *map(int, sys.argv[2:]))
