"""What the Python tests share. Each script takes the path of the `describe` program."""
import collections
import importlib
import math
import os
import subprocess
import sys
import tempfile

DESCRIBE = os.path.abspath(sys.argv[1])
DATA = os.path.join(os.path.dirname(os.path.abspath(__file__)), "data")


def skip(reason):
    print(f"SKIP  {sys.argv[0]}: {reason}")
    sys.exit(0)


def need(module):
    try:
        return importlib.import_module(module)
    except ImportError:
        skip(f"Python has no module {module}")


def bend(x, dimension, order):
    """A polynomial map that curves every side of the unit box."""
    return [x[k] + 0.15 / order * (0.2 * sum(x) + 0.3 * x[(k + 1) % dimension]) ** order
            if k < dimension else 0 for k in range(3)]


class Reading:
    """What the library makes of a file: the measure under each tag, names and messages."""

    def __init__(self, *arguments):
        run = subprocess.run([DESCRIBE, *map(str, arguments)], capture_output=True, text=True)
        assert run.returncode in (0, 1) and not run.stderr, run.stderr
        self.cells, self.points, self.messages, self.names = [], [], "", {}
        self.measures = {"cell": collections.Counter(), "face": collections.Counter()}
        for line in run.stdout.splitlines():
            kind, rest = line.split(" ", 1)
            if kind == "point":
                self.points.append([float(word) for word in rest.split()])
                continue
            if kind not in self.measures:
                self.messages += line + "\n"
                continue
            tag, measure, name = rest.split(" ", 2)
            self.measures[kind][int(tag)] += float(measure)
            self.names[kind, int(tag)] = name
            if kind == "cell":
                self.cells.append((int(tag), float(measure)))

    def expect(self, regions, boundaries=None, warning=None):
        assert warning in self.messages if warning else not self.messages, self.messages
        for found, wanted in (self.measures["cell"], regions), (self.measures["face"], boundaries):
            assert wanted is None or found.keys() == wanted.keys() and all(
                math.isclose(found[tag], wanted[tag], rel_tol=1e-6) for tag in wanted
            ), f"{dict(found)} in place of {wanted}; {self.messages}"
        return self

    def expect_bent_box(self, dimension, order):
        """The true boundary must be the image of the unit box's under `bend`."""
        assert self.points and not self.messages, self.messages
        for y in self.points:
            x = y
            for _ in range(40):
                x = [a + b - c for a, b, c in zip(x, y, bend(x, dimension, order))]
            assert min(min(abs(a), abs(a - 1)) for a in x[:dimension]) < 1e-11, x

    def expect_error(self, words):
        assert self.messages.startswith("error") and words in self.messages, self.messages


def run(cases):
    """Runs each (function, arguments...) in a scratch folder, and exits."""
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for function, *arguments in cases:
            try:
                function(*arguments)
                print("PASS", function.__name__, arguments)
            except AssertionError as error:
                print("FAIL", function.__name__, arguments, "--", error)
                failures += 1
    sys.exit(failures > 0)
