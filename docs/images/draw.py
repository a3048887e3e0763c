#!/usr/bin/python3
"""Draws the manual's pictures of meshes, solutions and convergence. From the top folder:

    make build/bench/pictures build/bench/adaptivity && docs/images/draw.py

time-against-cells.png comes from `make bench STUDIES=growth`.
"""
import csv
import io
import json
import math
import subprocess
from pathlib import Path
from typing import Any

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image

Panel = dict[str, Any]


def output_of(program: str, *arguments: str) -> str:
    return subprocess.check_output([f"build/bench/{program}", *arguments], text=True)


def save(figure: Figure, name: str) -> None:
    """A palette keeps the file small."""
    stream = io.BytesIO()
    figure.savefig(stream, dpi=100, bbox_inches="tight")
    image = Image.open(stream).convert("RGB").quantize(128, Image.FASTOCTREE)
    image.save(Path(__file__).with_name(name), optimize=True)


def draw_meshes(panels: list[Panel], titles: list[str], line_width: float) -> Figure:
    figure = Figure(figsize=(9, 3.25), layout="constrained")
    for axes, panel, title in zip(figure.subplots(1, len(panels)), panels, titles):
        if "values" in panel:
            values = panel["values"]
            side = math.isqrt(len(values))
            rows = [values[first:first + side] for first in range(0, len(values), side)]
            axes.contourf(rows, levels=20, origin="lower", extent=(-1, 1, -1, 1), cmap="RdYlBu_r")
        axes.add_collection(PolyCollection(panel["cells"], facecolors="none", edgecolors="0.1",
                                           linewidths=line_width))
        axes.use_sticky_edges = False
        axes.margins(0.005)
        axes.set(title=title, aspect="equal")
        axes.set_axis_off()
    return figure


def draw_convergence(rounds: list[dict[str, str]]) -> Figure:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    curves = [("0", "h2", "-", "adaptive"), ("0", "estimate", ":", "estimate"),
              ("1", "h2", "o--", "uniform")]
    for colour, degree in enumerate("234"):
        for uniform, column, style, label in curves:
            rows = [row for row in rounds if (row["degree"], row["uniform"]) == (degree, uniform)]
            axes.loglog([int(row["cells"]) for row in rows], [float(row[column]) for row in rows],
                        style, color=f"C{colour}", markersize=3, label=f"k = {degree}, {label}")
    axes.set(xlabel="cells", ylabel="broken $H^2$ error")
    axes.grid(color="0.9")
    axes.legend(fontsize="small")
    return figure


def main() -> None:
    data = json.loads(output_of("pictures"))
    shapes = ["Voronoi cells", "Non-convex cells", "Cells that are not star-shaped"]
    save(draw_meshes(data["solutions"], shapes, 0.6), "polygons.png")
    studies = ["A singular point", "The same from 9 Voronoi cells", "Jumps across cells"]
    save(draw_meshes(data["refined"], studies, 0.35), "refined.png")
    rounds = csv.DictReader(io.StringIO(output_of("adaptivity", "--csv", "radial")))
    save(draw_convergence(list(rounds)), "adaptive-convergence.png")


if __name__ == "__main__":
    main()
