"""Builds a Mesh from the arrays of a meshio.Mesh, without importing meshio."""
from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from . import errors
from ._calls import c_string, warn
from ._fields import floats, integers
from .mesh import Mesh

# The dimension of each shape, and its number of corners if nodes of higher order may follow them.
SHAPES = {"vertex": (0, 1), "line": (1, 2), "triangle": (2, 3), "quad": (2, 4),
          "polygon": (2, None), "tetra": (3, 4), "pyramid": (3, 5), "wedge": (3, 6),
          "hexahedron": (3, 8), "polyhedron": (3, None)}
GMSH_TAGS = "gmsh:physical"


def convert(source: Any, tag_array: str | None) -> Mesh:
    if tag_array is not None and tag_array not in source.cell_data:
        raise errors.from_status(1, f"no cell data is named {tag_array!r}; the names are "
                                    f"{[*source.cell_data]}")
    tags = source.cell_data.get(tag_array or GMSH_TAGS)
    items: dict[int, list[Any]] = {dimension: [] for dimension in range(4)}
    for number, block in enumerate(source.cells):
        shape = block.type.rstrip("0123456789")
        if shape not in SHAPES:
            raise errors.from_status(5, f"cells of the type {block.type!r} are not supported")
        dimension, corners = SHAPES[shape]
        data = block.data if corners is None else np.asarray(block.data)[:, :corners].tolist()
        if corners and shape != block.type and dimension > 1:
            warn(f"only the corners of the cells of type {block.type} are used; to keep a curved "
                 "boundary, use Mesh.read with curved=True")
        block_tags = np.zeros(len(data)) if tags is None else np.ravel(tags[number])
        if (tag_array or GMSH_TAGS) == GMSH_TAGS:  # where a sign gives only the orientation
            block_tags = np.abs(block_tags)
        items[dimension] += zip(data, integers(block_tags, "the tags").tolist(), strict=True)

    dimension = 3 if items[3] else 2
    if not items[dimension]:
        raise errors.from_status(6, "the mesh has no cells of 2 or 3 dimensions")
    points = floats(source.points, "the points")
    if np.ptp(points[:, dimension:], axis=0).sum() > 1e-12 * np.ptp(points, axis=0).max():
        raise errors.from_status(6, "a 2D mesh must lie in a plane z = constant")
    cells, regions = zip(*items[dimension])
    mesh = Mesh(points[:, :dimension], cells, regions)
    if tags is not None:
        _tag_faces(mesh, items[dimension - 1], len(points))
    names = source.field_data if tags is source.cell_data.get(GMSH_TAGS, ()) else {}
    for name, (tag, of_dimension) in names.items():
        if of_dimension in (dimension, dimension - 1):
            mesh._set("region_name" if of_dimension == dimension else "boundary_name", int(tag),
                      c_string(name))
    return mesh


def _tag_faces(mesh: Mesh, facets: list[Any], vertex_count: int) -> None:
    """The library splits a facet that is not flat into triangles, perhaps about a new vertex at its
    centre. A face lies in the facet that has all its corners, and all that centre's neighbours."""
    faces = [face.vertices[:face.vertex_count] if face.cells[1] < 0 else []
             for face in mesh._faces()]
    neighbours: dict[int, set[int]] = defaultdict(set)
    for face in faces:
        if face and max(face) >= vertex_count:
            neighbours[max(face)] |= set(face) - {max(face)}
    facets_at = defaultdict(set)
    for number, (facet, _) in enumerate(facets):
        for vertex in facet:
            facets_at[vertex].add(number)
    tags = np.zeros(len(faces), np.int32)
    for number, face in enumerate(faces):
        if face:
            corners = neighbours.get(max(face), face)
            holders = sorted(set.intersection(*(facets_at[vertex] for vertex in corners)))
            found = [facets[holder][1] for holder in holders] or [0]
            if len(set(found)) > 1:
                warn(f"a face has the tags {found}, and keeps the first")
            tags[number] = found[0]
    mesh._set("boundaries", tags)
