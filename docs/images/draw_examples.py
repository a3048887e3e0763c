#!/usr/bin/python3
"""Draws the solutions that two examples write. From the top folder:

    make examples && docs/images/draw_examples.py
"""
import subprocess
import tempfile
from pathlib import Path

import meshio
from matplotlib.figure import Figure

from draw import save


def draw(example: str) -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "u.vtu")
        subprocess.run([f"build/examples/{example}", path], check=True)
        written = meshio.read(path)
    figure = Figure(figsize=(4.8, 4), layout="constrained")
    axes = figure.subplots()
    x, y, _ = written.points.T
    filled = axes.tricontourf(x, y, written.cells_dict["triangle"], written.point_data["u"].ravel(),
                              levels=16)
    axes.set_aspect("equal")
    figure.colorbar(filled)
    return figure


if __name__ == "__main__":
    save(draw("capture"), "gallery-capture.png")
    save(draw("growing_surface"), "gallery-growing-surface.png")
