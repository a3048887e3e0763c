"""Searches for symmetric quadrature rules and prints lib/element/quadrature_tables.c.

A rule has degree n if it gives the right mean of every monomial of degree
exactly n in the barycentric coordinates. Those are homogeneous, so a point x
and its weight w merge into one positive vector y = w^(1/n) x, and the sum of
y^p over the points must be the mean of x^p. By symmetry one point stands for
its orbit, and one equation for all permutations of p.

Levenberg-Marquardt steps solve the equations from random starts, and Newton
steps in 50 digits polish the answer. A run takes about a minute; pass its
output through clang-format.
"""
import itertools
import math
import sys
from decimal import Decimal, getcontext
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Kinds of orbit, by which barycentric coordinates are equal.
PATTERNS: dict[int, list[tuple[int, ...]]] = {
    2: [(0, 0, 0), (0, 0, 1), (0, 1, 2)],
    3: [(0, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 1), (0, 0, 1, 2), (0, 1, 2, 3)],
}

# For each degree, how many orbits of each kind to look for.
ORBIT_COUNTS: dict[int, dict[int, tuple[int, ...]]] = {
    2: {2: (0, 1, 0), 4: (0, 2, 0), 5: (1, 2, 0), 6: (0, 2, 1),
        7: (0, 3, 1), 8: (1, 3, 1), 9: (1, 4, 1), 10: (1, 2, 3),
        11: (1, 5, 2), 12: (0, 5, 3), 13: (1, 4, 4), 14: (0, 6, 4),
        15: (1, 6, 5), 16: (1, 6, 6), 17: (0, 8, 6), 18: (1, 6, 8),
        19: (1, 6, 9), 20: (1, 8, 9)},
    3: {2: (0, 1, 0, 0, 0), 3: (0, 2, 0, 0, 0), 5: (0, 2, 1, 0, 0),
        6: (0, 3, 0, 1, 0), 7: (1, 1, 1, 2, 0), 8: (0, 4, 1, 2, 0),
        9: (1, 4, 1, 3, 0), 10: (1, 3, 1, 5, 0), 11: (0, 5, 1, 4, 1),
        12: (1, 5, 1, 6, 1), 13: (1, 3, 2, 8, 1), 14: (1, 5, 2, 9, 2)},
}

# No point may come closer to a face, since coefficients may be singular there.
MARGIN = 1e-4

# A squared residual this small is mostly round-off.
SOLVED = 1e-18


def mean(powers: Array) -> Decimal:
    """The mean over the simplex of a barycentric monomial."""
    dimension = len(powers) - 1
    above = math.prod(math.factorial(p) for p in [dimension, *powers])
    return Decimal(above) / math.factorial(dimension + sum(powers))


class Equations:
    """The conditions on y, which lists each orbit's distinct coordinates."""

    def __init__(self, dimension: int, degree: int) -> None:
        self.degree = degree
        counts = ORBIT_COUNTS[dimension][degree]
        patterns = np.repeat(PATTERNS[dimension], counts, axis=0)
        ends = np.cumsum(patterns[:, -1] + 1)
        self.index = patterns + (ends - patterns[:, -1] - 1)[:, None]
        self.gather = np.eye(ends[-1])[self.index.ravel()]
        self.powers = np.array([
            p for p in itertools.product(range(degree + 1),
                                         repeat=dimension + 1)
            if sum(p) == degree])
        self.means = np.array([mean(p) for p in self.powers])
        self.rounded_means = self.means.astype(float)
        classes, of = np.unique(np.sort(self.powers), axis=0,
                                return_inverse=True)
        self.classes = np.eye(len(classes), dtype=int)[of]
        # An orthonormal basis makes the least-squares problem well scaled.
        gram = self.classes.T @ np.array([
            [float(mean(p + q)) for q in classes] for p in self.powers])
        gram *= self.classes.sum(axis=0)
        self.whiten = np.linalg.inv(np.linalg.cholesky(gram))
        self.basis = self.whiten @ self.classes.T

    def linearise(self, y: Array) -> tuple[Array, Array]:
        """The residual and its Jacobian."""
        points = y[self.index]
        terms = np.exp(self.powers @ np.log(points).T)
        slopes = terms[:, :, None] * self.powers[:, None, :] / points
        return (self.basis @ (terms.sum(axis=1) - self.rounded_means),
                self.basis @ slopes.reshape(len(terms), -1) @ self.gather)

    def weights(self, y: Array) -> Array:
        """The total weight of each orbit."""
        return np.array(y[self.index].sum(axis=1) ** self.degree)

    def margins(self, y: Array) -> Array:
        points = y[self.index]
        return np.array(points.min(axis=1) / points.sum(axis=1))

    def scatter(self, y: Array, orbits: Array, rng: Any) -> Array:
        """Moves some orbits to random places, with modest weights."""
        y = y.copy()
        for index in self.index[orbits]:
            y[index] = rng.gamma(0.7, size=len(index)) + 0.01
            weight = 0.3 / len(self.index)
            y[index] *= weight ** (1 / self.degree) / y[index].sum()
        return y

    def descend(self, y: Array) -> tuple[Array, float]:
        """Takes damped steps until they stop paying."""
        residual, jacobian = self.linearise(y)
        errors = [float(residual @ residual)]
        damping = 10.0
        while errors[-1] > SOLVED and (len(errors) < 10
                                       or errors[-1] < 0.9 * errors[-10]):
            matrix = jacobian.T @ jacobian + damping * np.eye(len(y))
            step = np.linalg.solve(matrix, jacobian.T @ residual)
            trial = np.maximum(y - step, y / 4)
            linear = self.linearise(trial)
            error = float(linear[0] @ linear[0])
            if error < errors[-1]:
                y, (residual, jacobian) = trial, linear
                damping = max(damping / 4, 1e-9)
            else:
                damping *= 6
            errors.append(min(error, errors[-1]))
        return y, errors[-1]

    def search(self, rng: Any) -> Array:
        """Hops between local minima, mostly by moving a light orbit."""
        count = len(self.index)
        y = self.scatter(self.gather[0], np.arange(count), rng)
        error = math.inf
        while True:
            doubt = self.weights(y) * rng.random(count) ** 2
            moved = np.argsort(doubt)[:rng.integers(1, 4)]
            trial, trial_error = self.descend(self.scatter(y, moved, rng))
            if trial_error < SOLVED:
                if self.margins(trial).min() > MARGIN:
                    return trial
            elif trial_error * rng.random() < error:
                y, error = trial, trial_error

    def polish(self, y: Array) -> Array:
        jacobian = self.linearise(y)[1]
        y = np.array([Decimal(value) for value in y])
        for _ in range(6):
            terms = (y[self.index][:, None] ** self.powers).prod(axis=2)
            exact = (terms.sum(axis=0) - self.means) @ self.classes
            residual = self.whiten @ exact.astype(float)
            step = np.linalg.lstsq(jacobian, residual, rcond=None)[0]
            y -= [Decimal(value) for value in step]
        assert np.linalg.norm(residual) < 1e-30
        return y


def rows(dimension: int, degree: int) -> Iterator[str]:
    """One rule, as C initialisers."""
    equations = Equations(dimension, degree)
    rng = np.random.default_rng([dimension, degree])
    y = equations.polish(equations.search(rng))
    for point, weight in zip(y[equations.index], equations.weights(y)):
        x = ", ".join(repr(float(value / point.sum())) for value in point)
        yield f"    {{{degree}, {float(weight)!r}, {{{x}}}}},"


def main() -> None:
    getcontext().prec = 50
    print("/* Written by tests/element/find_symmetric_rules.py. */")
    print('#include "element/quadrature_tables.h"')
    for dimension, name in (2, "triangle"), (3, "tetrahedron"):
        print(f"\nconst pdwg_orbit pdwg_{name}_orbits[] = {{")
        for degree in ORBIT_COUNTS[dimension]:
            print(f"{name}, degree {degree}", file=sys.stderr)
            print("\n".join(rows(dimension, degree)))
        print("    {0},\n};")


if __name__ == "__main__":
    main()
