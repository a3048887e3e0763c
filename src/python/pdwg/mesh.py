"""Meshes of polygons and polyhedra."""
from __future__ import annotations

import os
from typing import Any, Callable, Iterator, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _c, errors
from ._calls import Handle, c_string, call, check, choice, integer, run, text
from ._fields import (SCALAR, VECTOR, Field, Floats, Integers, Term, box_bounds, floats, integers,
                      point_array, shaped, view)

Path = Union[str, "os.PathLike[str]"]
Tag = Union[int, str]
"""The number of a tag, or its name."""


class Mesh(Handle):
    """A 2D or 3D mesh. Give it its tags and its kinds of boundary before a Space uses it."""
    _kind = "mesh"

    def __init__(self, vertices: ArrayLike, cells: Any, regions: ArrayLike | None = None) -> None:
        """`vertices` has a row for each vertex, and `cells` a list of vertices for each cell.

        A polygon's vertices go around it. In 3D, 4, 5, 6 or 8 vertices are a tetrahedron, pyramid,
        prism or hexahedron in VTK's order, and any other polyhedron is a list of its faces.
        `regions` has a tag for each cell.
        """
        x = floats(vertices, "vertices")
        if x.ndim != 2:
            raise errors.from_status(1, f"vertices must have shape (count, 2 or 3), not {x.shape}")
        offsets, entries = _flatten(cells)
        self._create("mesh_create", x.shape[1], integer(len(x), "the number of vertices"), x,
                     len(offsets) - 1, offsets, entries)
        if regions is not None:
            self.set_regions(regions)

    @classmethod
    def _made_by(cls, creator: str, *arguments: object) -> Mesh:
        mesh = cls.__new__(cls)
        mesh._create(creator, *arguments)
        return mesh

    @classmethod
    def box(cls, bounds: ArrayLike, divisions: int | Sequence[int],
            shape: str = "simplices") -> Mesh:
        """A grid of "simplices" or "cubes" on `bounds` = [(x0, x1), (y0, y1), ...], with the same
        or its own number of divisions on each axis. Its sides have the tags 1, 2, ... in that
        order."""
        ends = box_bounds(bounds)
        dimension = len(ends)
        counts = integers(divisions, "divisions")
        counts = np.full(dimension, counts) if counts.ndim == 0 else counts
        return cls._made_by("mesh_create_box", dimension, ends,
                            shaped(counts, (dimension,), "divisions"), choice("BOX", shape))

    @classmethod
    def read(cls, path: Path, *, tag_array: str | None = None, periodic: bool = False,
             curved: bool = False) -> Mesh:
        """Reads a Gmsh, VTK or other mesh file. `tag_array` names a VTK file's array of tags.

        `periodic` joins the sides that a Gmsh file pairs, and `curved` takes the true boundary
        from the file's nodes of higher order.
        """
        wanted = {"periodic": periodic, "curved": curved}
        flags = sum(choice("READ", flag) for flag in wanted if wanted[flag])
        return cls._made_by("mesh_read_with", c_string(path),
                            None if tag_array is None else c_string(tag_array), flags)

    @classmethod
    def from_meshio(cls, source: Any, *, tag_array: str | None = None) -> Mesh:
        """Takes the cells of the highest dimension from a meshio.Mesh, with straight sides.

        `tag_array` names the cell data that tags them and the boundary faces among the other
        cells. The default is Gmsh's physical groups, with their names, if there are any.
        """
        from ._meshio import convert
        return convert(source, tag_array)

    def write(self, path: Path) -> None:
        """Writes the mesh and its tags as a VTU file."""
        run("mesh_write", self, c_string(path))

    @property
    def dimension(self) -> int:
        return int(call("mesh_dimension", self))

    @property
    def cell_count(self) -> int:
        return int(call("mesh_cell_count", self))

    @property
    def measure(self) -> float:
        """The area or volume."""
        return float(call("mesh_measure", self))

    @property
    def vertices(self) -> Floats:
        """A copy of the coordinates, with a row for each vertex."""
        count = call("mesh_vertex_count", self)
        return view(call("mesh_vertices", self), count, self.dimension).copy()

    @property
    def cells(self) -> list[list[int]]:
        """The vertices of each cell, anticlockwise in 2D."""
        return [cell.vertices[:cell.vertex_count] for cell in self._cells()]

    @property
    def centroids(self) -> Floats:
        """The centroid of each cell, with a row for each."""
        return np.array([cell.centroid[:] for cell in self._cells()])[:, :self.dimension]

    @property
    def regions(self) -> Integers:
        """The tag of each cell."""
        return np.array([cell.region for cell in self._cells()], np.int32)

    def _cells(self) -> Iterator[_c.pdwg_cell_info]:
        for number in range(self.cell_count):
            check(call("mesh_get_cell", self, number, cell := _c.pdwg_cell_info()))
            yield cell

    def _faces(self) -> Iterator[_c.pdwg_face_info]:
        for number in range(call("mesh_face_count", self)):
            check(call("mesh_get_face", self, number, face := _c.pdwg_face_info()))
            yield face

    def set_regions(self, tags: ArrayLike) -> None:
        """Sets the tag of each cell."""
        self._set("regions", shaped(integers(tags, "regions"), (self.cell_count,), "regions"))

    def tag_boundary(self, tag: int, where: Callable[[Floats], ArrayLike],
                     name: str | None = None) -> None:
        """Gives `tag`, and perhaps a name, to the boundary faces at whose centroids x `where(x)`
        is true."""
        faces = list(self._faces())
        tags = np.array([face.boundary for face in faces], np.int32)
        outer = np.flatnonzero([face.cells[1] < 0 for face in faces])
        x = np.array([faces[number].centroid[:] for number in outer]).T[:self.dimension]
        chosen = outer[np.broadcast_to(np.asarray(where(x), bool), outer.shape)]
        if not chosen.size:
            raise errors.from_status(1, f"`where` chose no boundary face for the tag {tag}")
        tags[chosen] = integer(tag, "the tag")
        self._set("boundaries", tags)
        if name is not None:
            self._set("boundary_name", integer(tag, "the tag"), c_string(name))

    def set_periodic(self, tag: Tag, other: Tag, translation: ArrayLike | None = None) -> None:
        """Joins two sides. `translation` takes the first to the other, and is found if left out."""
        if translation is not None:
            translation = shaped(floats(translation, "translation"), (self.dimension,),
                                 "translation")
        self._set("periodic", self._tag(tag), self._tag(other), translation)

    def set_level_set(self, level_set: Field, tag: Tag = _c.ALL_TAGS) -> None:
        """Makes the zero set of a smooth field the true boundary of the faces with `tag`, or by
        default of those whose vertices lie on it. Refinements inherit it."""
        self._set("level_set", self._tag(tag), Term(level_set, SCALAR, "the level set").callback(),
                  None)

    def set_projection(self, projection: Field, tag: Tag = _c.ALL_TAGS) -> None:
        """Like set_level_set, with a field that takes each point to one on the true boundary."""
        self._set("projection", self._tag(tag),
                  Term(projection, VECTOR, "the projection").callback(), None)

    def _tag(self, tag: Tag) -> int:
        if not isinstance(tag, str):
            return integer(tag, "a tag")
        known = {name: number for number, name in self.boundary_tags.items() if name is not None}
        if tag not in known:
            raise errors.from_status(1, f"no boundary is named {tag!r}; the names are {[*known]}")
        return known[tag]

    @property
    def boundary_tags(self) -> dict[int, str | None]:
        """The tags on the boundary, each with its name or None."""
        tags = sorted({face.boundary for face in self._faces() if face.cells[1] < 0})
        return {tag: self._name("boundary", tag) for tag in tags}

    @property
    def region_tags(self) -> dict[int, str | None]:
        """The tags of the cells, each with its name or None."""
        return {tag: self._name("region", tag) for tag in np.unique(self.regions).tolist()}

    def _name(self, kind: str, tag: int) -> str | None:
        name = call(f"mesh_{kind}_name", self, tag)
        return None if name is None else text(name)

    def locate(self, *points: ArrayLike) -> Integers:
        """The cell of each point, or -1 outside. The points are as for calling a Function."""
        x = point_array(points, self.dimension)
        cells = np.empty(x.shape[:-1], np.int32)
        run("mesh_locate", self, integer(cells.size, "the number of points"), x, cells)
        return cells

    def mark(self, indicators: ArrayLike, fraction: float = 0.5) -> NDArray[np.bool_]:
        """Marks the fewest cells whose squared indicators add up to `fraction` of the whole."""
        marked = np.empty(self.cell_count, np.uint8)
        run("mesh_mark", self, shaped(floats(indicators, "indicators"), marked.shape, "indicators"),
            float(fraction), marked)
        return marked.astype(bool)

    def refine(self, marked: ArrayLike | None = None) -> Mesh:
        """A new mesh, with all cells split, or those where the array `marked` is true."""
        if marked is None:
            return self._made_by("mesh_refine", self)
        flags = shaped(np.asarray(marked), (self.cell_count,), "marked")
        return self._made_by("mesh_refine_marked", self, flags.astype(bool).astype(np.uint8))

    def plot(self, axes: Any = None, **style: Any) -> Any:
        """Draws the edges of a 2D mesh with matplotlib, and returns their LineCollection."""
        from . import _plot
        return _plot.edges(self, axes, style)

    def __repr__(self) -> str:
        return f"<pdwg.Mesh of {self.cell_count} cells in {self.dimension}D>"


def _flatten(cells: Any) -> tuple[Integers, Integers]:
    """The offsets and entries that pdwg_mesh_create takes."""
    if isinstance(cells, np.ndarray) and cells.ndim == 2:
        offsets: Any = np.arange(len(cells) + 1) * cells.shape[1]
        return integers(offsets, "the offsets of cells"), integers(cells, "cells")
    offsets, entries = [0], []
    for cell in cells:
        if not hasattr(cell, "__len__") or len(cell) == 0:
            raise errors.from_status(1, f"cell {len(offsets) - 1} is not a list of vertices")
        if hasattr(cell[0], "__len__"):
            entries.append(len(cell))
            for face in cell:
                entries += [len(face), *face]
        else:
            entries.extend(cell)
        offsets.append(len(entries))
    return integers(offsets, "the offsets of cells"), integers(entries, "cells")
