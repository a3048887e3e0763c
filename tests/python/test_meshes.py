"""Meshes from arrays, files and meshio, and pictures."""
import numpy as np
import pytest

import pdwg

CUBE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0),
                 (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)])
CUBE_FACES = [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]


def test_arrays_of_any_type_and_order():
    box = pdwg.Mesh.box([(0, 2), (0, 1)], (4, 2))
    mesh = pdwg.Mesh(np.asfortranarray(box.vertices, np.float32),
                     np.asfortranarray(box.cells, np.uint64), regions=range(16))
    assert mesh.cells == box.cells and mesh.measure == pytest.approx(2)
    assert mesh.locate(mesh.centroids).tolist() == mesh.regions.tolist()
    assert mesh.locate(3, 0) == -1
    assert mesh.refine().cell_count == 64


def test_polygons_and_polyhedra():
    house = pdwg.Mesh([(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 2)], [(0, 1, 2, 3), (2, 3, 4)])
    assert house.measure == pytest.approx(1.5)
    for cell in range(8), CUBE_FACES:
        assert pdwg.Mesh(CUBE, [cell]).measure == pytest.approx(1)


def test_files_keep_tags(root, tmp_path):
    mesh = pdwg.Mesh.read(root / "docs/examples/disc.msh")
    assert mesh.boundary_tags == {1: "rim"}
    assert mesh.region_tags == {1: "positive", 2: "negative"}
    mesh.tag_boundary(7, lambda x: x[1] > 0)
    mesh.write(tmp_path / "diśc.vtu")
    again = pdwg.Mesh.read(tmp_path / "diśc.vtu")
    assert list(again.boundary_tags) == [1, 7] and np.array_equal(again.regions, mesh.regions)


def test_meshio_reads_a_written_function(square, tmp_path):
    meshio = pytest.importorskip("meshio")
    pdwg.Function(square, lambda x: x[0]).write(tmp_path / "u.vtu", np.ones(32))
    written = meshio.read(tmp_path / "u.vtu")
    assert written.point_data["u"].ravel() == pytest.approx(written.points[:, 0], abs=1e-6)


def test_a_picture_shows_the_function_where_it_is(root):
    plt = pytest.importorskip("matplotlib.pyplot")
    mesh = pdwg.Mesh.read(root / "docs/examples/disc.msh")
    image = pdwg.Function(pdwg.Space(mesh), lambda x: x[0] + 10 * x[1]).plot(pixels=10)
    assert image.origin == "lower" and image.get_extent() == pytest.approx([-1, 1, -1, 1])
    assert image.get_array()[5, 7] == pytest.approx(0.5 + 1) and image.get_array().mask[0, 0]
    assert len(mesh.plot(color="white").get_segments()) > 1.5 * mesh.cell_count
    plt.gcf().canvas.draw()
    plt.close()

    u = pdwg.Function(pdwg.Space(pdwg.Mesh(CUBE, [range(8)])), lambda x: x[1] + 10 * x[2])
    assert u.plot(y=0.25, pixels=2).get_array()[:, 0].tolist() == pytest.approx([2.75, 7.75])
    with pytest.raises(pdwg.OutsideError):
        u.plot(x=2, pixels=2)
    plt.close()


def test_meshio_gives_what_the_reader_gives(root):
    path = root / "docs/examples/disc.msh"
    ours, theirs = pdwg.Mesh.read(path), pdwg.Mesh.from_meshio(
        pytest.importorskip("meshio").read(path))
    assert theirs.boundary_tags == ours.boundary_tags and theirs.region_tags == ours.region_tags
    assert np.array_equal(theirs.regions[theirs.locate(ours.centroids)], ours.regions)


@pytest.mark.parametrize("thickness", [1, 0.01])
def test_meshio_with_warped_faces(thickness):
    meshio = pytest.importorskip("meshio")
    warped = CUBE * (1, 1, thickness) + 0.2 * np.outer(CUBE[:, 0] * CUBE[:, 1], (0, 0, 1))
    source = meshio.Mesh(warped, [("hexahedron", [range(8)]), ("quad", CUBE_FACES)],
                         cell_data={"id": [[9], [1, 2, 3, 3, 3, 3]]})
    mesh = pdwg.Mesh.from_meshio(source, tag_array="id")
    assert (list(mesh.boundary_tags), list(mesh.region_tags)) == ([1, 2, 3], [9])
    with pytest.raises(ValueError, match="'id'"):
        pdwg.Mesh.from_meshio(source, tag_array="tags")


def test_meshio_with_polyhedra_surfaces_and_curved_cells():
    meshio = pytest.importorskip("meshio")
    source = meshio.Mesh(CUBE, [("polyhedron8", [CUBE_FACES])])
    assert pdwg.Mesh.from_meshio(source).measure == pytest.approx(1)
    with pytest.raises(pdwg.MeshError, match="plane"):
        pdwg.Mesh.from_meshio(meshio.Mesh(CUBE, [("quad", CUBE_FACES)]))
    nodes = [(0, 0), (1, 0), (0, 1), (0.5, 0), (0.6, 0.6), (0, 0.5)]
    with pytest.warns(pdwg.SolverWarning, match="corners"):
        mesh = pdwg.Mesh.from_meshio(meshio.Mesh(nodes, [("triangle6", [range(6)])]))
    assert pdwg.solve(pdwg.Linear(g=1), pdwg.Space(mesh))(0.2, 0.2) == pytest.approx(1)


def test_a_file_gives_its_curved_boundary_on_request(tmp_path):
    path = tmp_path / "bulge.msh"
    path.write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
                    "4 0.5 -0.02 0\n5 0.5 0.5 0\n6 0 0.5 0\n$EndNodes\n"
                    "$Elements\n1\n1 9 2 1 1 1 2 3 4 5 6\n$EndElements\n")
    assert pdwg.Mesh.read(path, curved=True).locate(0.5, [-0.01, -0.03]).tolist() == [0, -1]
    with pytest.raises(pdwg.FileError, match="[Pp]eriodic"):
        pdwg.Mesh.read(path, periodic=True, curved=True)
