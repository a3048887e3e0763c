"""Reads what the library writes, with VTK and meshio."""
import glob
import itertools
import os
import xml.etree.ElementTree

from harness import DATA, Reading, need, run

vtk, meshio, numpy = need("vtk"), need("meshio"), need("numpy")
to_numpy = need("vtk.util.numpy_support").vtk_to_numpy
assert_close = numpy.testing.assert_allclose


def read_with_vtk(path):
    """The grid, with each cell's signed measure as VTK computes it."""
    xml.etree.ElementTree.parse(path)
    complaints = vtk.vtkStringOutputWindow()
    vtk.vtkOutputWindow.SetInstance(complaints)
    reader, sizes = vtk.vtkXMLUnstructuredGridReader(), vtk.vtkCellSizeFilter()
    reader.SetFileName(path)
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    assert not complaints.GetOutput(), complaints.GetOutput()
    grid = sizes.GetOutput()
    kind = "Area" if grid.GetCell(0).GetCellDimension() == 2 else "Volume"
    return grid, to_numpy(grid.GetCellData().GetArray(kind))


def area_vector(corners):
    return numpy.cross(corners, numpy.roll(corners, -1, axis=0)).sum(axis=0) / 2


def cone_volumes(cell):
    """Those of the cones from the cell's centre to its faces; positive if a face points outward."""
    centre = to_numpy(cell.GetPoints().GetData()).mean(axis=0)
    faces = (to_numpy(cell.GetFace(number).GetPoints().GetData()) - centre
             for number in range(cell.GetNumberOfFaces()))
    return numpy.array([area_vector(x) @ x.mean(axis=0) / 3 for x in faces])


def mesh(name):
    original = Reading(os.path.join(DATA, name), "out.vtu")
    grid, measures = read_with_vtk("out.vtu")
    tags, wanted = zip(*original.cells)
    for c in range(len(tags)):
        if grid.GetCellType(c) == vtk.VTK_POLYGON:  # VTK's filter takes it to be convex
            measures[c] = area_vector(to_numpy(grid.GetCell(c).GetPoints().GetData()))[2]
        if grid.GetCellType(c) == vtk.VTK_POLYHEDRON:  # likewise
            measures[c] = cone_volumes(grid.GetCell(c)).sum()
    assert_close(measures[:len(tags)], wanted, rtol=1e-6)
    assert_close(to_numpy(grid.GetCellData().GetArray("region"))[:len(tags)], tags)
    if "warped_hex" not in name:  # those cells are not star-shaped
        assert all((cone_volumes(grid.GetCell(c)) > 0).all() for c in range(len(tags)))
    assert Reading("out.vtu").expect(*original.measures.values()).names == original.names


def picture(name, degree):
    tags, wanted = zip(*Reading(os.path.join(DATA, name), "out.vtu", degree).cells)
    grid, measures = read_with_vtk("out.vtu")
    found = meshio.read("out.vtu")
    cell = found.cell_data["cell"][0]
    assert measures.min() > 0
    assert_close(numpy.bincount(cell, measures), wanted, rtol=1e-12)
    assert_close(found.cell_data["region"][0], numpy.array(tags)[cell])
    assert_close(found.cell_data["estimate"][0], cell / 4)
    corners = found.cells[0].data.shape[1]
    assert not (numpy.bincount(cell) % degree ** (corners - 1)).any()

    slope = numpy.array([1, 2, 3 * (corners == 4)])
    ramp = 1 + found.points @ slope
    products = slope[[0, 1, 2, 0, 1, 0]] * slope[[0, 1, 2, 1, 2, 2]]
    exact = {"u": ramp ** degree, "multiplier": 0 * ramp,
             "gradient": numpy.outer(degree * ramp ** (degree - 1), slope),
             "hessian": numpy.outer(degree * (degree - 1) * ramp ** (degree - 2), products)}
    assert found.point_data.keys() == exact.keys()
    for key, values in exact.items():
        assert_close(found.point_data[key], values, atol=1e-7 * abs(values).max(), err_msg=key)
        assert_close(to_numpy(grid.GetPointData().GetArray(key)), found.point_data[key], rtol=0)


SAMPLES = [os.path.basename(path) for path in sorted(glob.glob(DATA + "/*"))
           if "boundary_only" not in path and "unmerged" not in path]
run([
    *itertools.product([mesh], SAMPLES),
    *itertools.product([picture], ["tagged_41.msh", "notched.off"], [2, 3, 8]),
    *itertools.product([picture], ["solids_22.msh", "polyhedra_vtk94.vtu"], [2, 5]),
])
