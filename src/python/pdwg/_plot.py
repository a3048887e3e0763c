"""Pictures with matplotlib, which only this module imports."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection

from . import errors

if TYPE_CHECKING:
    from .mesh import Mesh
    from .space import Function


def edges(mesh: Mesh, axes: Any, style: dict[str, Any]) -> Any:
    if mesh.dimension != 2:
        raise errors.from_status(5, "only a 2D mesh can be drawn; write a 3D one for ParaView")
    axes = plt.gca() if axes is None else axes
    lines = LineCollection(list(mesh.vertices[[face.vertices[:2] for face in mesh._faces()]]),
                           colors="black", linewidths=0.3)
    lines.update(style)
    axes.add_collection(lines)
    axes.autoscale_view()
    axes.set_aspect("equal")
    return lines


def image(u: Function, axes: Any, cut: tuple[float | None, ...], pixels: int, colorbar: bool,
          style: dict[str, Any]) -> Any:
    """Samples u at pixels, which shows every degree and every shape of cell as it is."""
    mesh = u.space.mesh
    vertices = mesh.vertices
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    fixed = {axis: value for axis, value in enumerate(cut) if value is not None}
    if mesh.dimension == 3 and not fixed:
        fixed = {2: (low[2] + high[2]) / 2}
    if len(fixed) != mesh.dimension - 2:
        raise errors.from_status(1, "a slice needs a 3D mesh, and just one of x, y and z")
    across, up = (axis for axis in range(mesh.dimension) if axis not in fixed)

    points = np.empty((pixels, pixels, mesh.dimension))
    centres = low + np.outer(np.arange(pixels) + 0.5, high - low) / pixels
    points[..., across], points[..., up] = np.meshgrid(centres[:, across], centres[:, up])
    for axis, value in fixed.items():
        points[..., axis] = value
    inside = mesh.locate(points) >= 0
    if not inside.any():
        raise errors.from_status(14, "the slice misses the mesh")
    values = np.full(inside.shape, np.nan)
    values[inside] = u(points[inside])

    axes = plt.gca() if axes is None else axes
    extent = low[across], high[across], low[up], high[up]
    drawn = axes.imshow(values, **{"origin": "lower", "extent": extent, **style})
    axes.set(xlabel="xyz"[across], ylabel="xyz"[up])
    if colorbar:
        axes.figure.colorbar(drawn, ax=axes)
    return drawn
