#!/usr/bin/python3
"""Draws the solutions that the examples write. From the top folder:

    make examples && docs/images/draw_examples.py
"""
import subprocess
import tempfile
from pathlib import Path

import meshio
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from draw import save


def run(example: str, files: int = 1) -> list[meshio.Mesh]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.vtu") for number in range(files)]
        subprocess.run([f"build/examples/{example}", *paths], check=True)
        return [meshio.read(path) for path in paths]


def fill(figure: Figure, axes: Axes, written: meshio.Mesh, title: str = "") -> None:
    x, y, _ = written.points.T
    filled = axes.tricontourf(x, y, written.cells_dict["triangle"], written.point_data["u"].ravel(),
                              levels=16)
    axes.set(aspect="equal", title=title)
    figure.colorbar(filled, ax=axes)


def draw(example: str) -> Figure:
    figure = Figure(figsize=(4.8, 4), layout="constrained")
    fill(figure, figure.subplots(), run(example)[0])
    return figure


def draw_control() -> Figure:
    """The best push goes against each component of the gradient."""
    value, density = run("reflected_control", 2)
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    fill(figure, left, value, "The value u, and the best push")
    fill(figure, right, density, "The stationary density")
    x, y = (grid.ravel() for grid in np.meshgrid(*[np.linspace(-0.875, 0.875, 8)] * 2))
    nearest = np.hypot(value.points[:, :1] - x, value.points[:, 1:2] - y).argmin(axis=0)
    push = -np.sign(value.point_data["gradient"][nearest])
    left.quiver(x, y, push[:, 0], push[:, 1], color="white", pivot="middle")
    return figure


def draw_put() -> Figure:
    price = run("american_put")[0]
    figure = Figure(figsize=(4.8, 4), layout="constrained")
    axes = figure.subplots()
    x, y, _ = price.points.T
    price.point_data["u"] = price.point_data["u"].ravel() - np.maximum(1 - np.exp((x + y) / 2), 0)
    fill(figure, axes, price, "The price less the payoff")
    axes.set(xlabel="log of the first asset", ylabel="log of the second asset")
    return figure


def draw_moved_mesh() -> Figure:
    mesh = run("moving_mesh")[0]
    figure = Figure(figsize=(4, 4), layout="constrained")
    axes = figure.subplots()
    outlines = [mesh.points[cell, :2] for block in mesh.cells for cell in block.data]
    axes.add_collection(PolyCollection(outlines, facecolors="none", linewidths=0.5, edgecolors="k"))
    axes.set(aspect="equal", xlim=(-1, 1), ylim=(-1, 1))
    return figure


if __name__ == "__main__":
    save(draw("capture"), "gallery-capture.png")
    save(draw("growing_surface"), "gallery-growing-surface.png")
    save(draw("homogenise"), "homogenise.png")
    save(draw_control(), "reflected-control.png")
    save(draw_put(), "american-put.png")
    save(draw_moved_mesh(), "moving-mesh.png")
