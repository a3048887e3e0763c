"""Reads what VTK and meshio write, in each version, encoding and cell type."""
import itertools

from harness import Reading, bend, need, run

vtk, meshio, numpy = need("vtk"), need("meshio"), need("numpy")
to_vtk = need("vtk.util.numpy_support").numpy_to_vtk


def add_array(data, name, values, dtype="f8"):
    array = to_vtk(numpy.array(values, dtype), deep=True)
    array.SetName(name)
    data.AddArray(array)
    return array


def add_clutter(grid):
    """Arrays of every kind, ahead of the tags, that a reader has to step over."""
    for data, count in [(grid.GetFieldData(), 2), (grid.GetPointData(), grid.GetNumberOfPoints()),
                        (grid.GetCellData(), grid.GetNumberOfCells())]:
        for array, value in [(vtk.vtkStringArray(), "a b" * 30), (vtk.vtkStringArray(), ""),
                             (vtk.vtkBitArray(), 1), (vtk.vtkIdTypeArray(), 9)]:
            array.SetName(f"clutter {data.GetNumberOfArrays()}")
            for _ in range(count):
                array.InsertNextValue(value)
            data.AddArray(array)
        for dtype in "bBhHiIlLqQfd":
            add_array(data, f"of type {dtype}", [10] * count, dtype)
        if data is not grid.GetFieldData():
            data.SetScalars(add_array(data, "colours", [[10] * 3] * count, "B"))
            data.SetTCoords(add_array(data, "texture", [[0.5] * 2] * count))
            data.SetTensors(add_array(data, "stress", [[0.1] * 9] * count))
            data.SetVectors(add_array(data, "flow", [[1, 2, 3]] * count))
            data.GetVectors().SetComponentName(1, "north")
            data.GetVectors().GetRange(-1)


def blocks(cell_type, n=2, order=1, tag_type="i"):
    """A grid of n x n (x n) unit blocks, all tagged 7."""
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetCellOrder(order)
    source.SetBlocksDimensions(n, n, n)
    source.SetOutputPrecision(vtk.vtkAlgorithm.DOUBLE_PRECISION)
    source.Update()
    grid = source.GetOutput()
    add_clutter(grid)
    add_array(grid.GetCellData(), "MaterialID", [7] * grid.GetNumberOfCells(), tag_type)
    return grid


def with_polyhedra():
    """Hexahedra, of which all but every third are given by their faces."""
    cubes, grid = blocks(vtk.VTK_HEXAHEDRON), vtk.vtkUnstructuredGrid()
    grid.SetPoints(cubes.GetPoints())
    for number in range(8):
        cube, stream = cubes.GetCell(number), vtk.vtkIdList()
        stream.InsertNextId(6)
        for face in range(6):
            for entry in [4] + [cube.GetFace(face).GetPointId(i) for i in range(4)]:
                stream.InsertNextId(entry)
        grid.InsertNextCell(*((42, stream) if number % 3 else (12, cube.GetPointIds())))
    grid.GetCellData().ShallowCopy(cubes.GetCellData())
    return grid


def save(grid, writer_name, *settings):
    writer = getattr(vtk, f"vtk{writer_name}Writer")()
    for setting in settings:
        name, *values = setting.split("=")
        getattr(writer, name)(*map(int, values))
    writer.SetInputData(grid)
    writer.SetFileName("out")
    assert writer.Write()
    return Reading("out")


def xml(*settings):
    for grid in blocks(vtk.VTK_TETRA), with_polyhedra():
        save(grid, "XMLUnstructuredGrid", "SetBlockSize=64", *settings).expect({7: 8}, {0: 24})


def legacy(*settings):
    for grid in blocks(vtk.VTK_WEDGE), with_polyhedra():
        save(grid, "UnstructuredGrid", *settings).expect({7: 8}, {0: 24})
    quads, surface = blocks(vtk.VTK_QUAD), vtk.vtkPolyData()
    surface.SetPoints(quads.GetPoints())
    surface.SetPolys(quads.GetCells())
    surface.GetCellData().ShallowCopy(quads.GetCellData())
    save(surface, "PolyData", *settings).expect({7: 4}, {0: 8})


def tags_of_type(dtype):
    grid = blocks(vtk.VTK_TRIANGLE, tag_type=dtype)
    save(grid, "XMLUnstructuredGrid", "SetByteOrderToBigEndian").expect({7: 4})
    save(grid, "UnstructuredGrid", "SetFileTypeToBinary").expect({7: 4})


def one_cell(name):
    """A cell at its own parametric coordinates."""
    cell = getattr(vtk, "vtk" + name)()
    x = numpy.array(cell.GetParametricCoords() if name != "QuadraticPolygon" else
                    [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, .5, 0, 0, 1, .5, 0, .5, 1, 0, 0, .5, 0])
    x = x.reshape(-1, 3)
    if "Prism" in name:
        base = x[:len(x) // 2]
        measure = abs(numpy.cross(base, numpy.roll(base, -1, axis=0)).sum()) / 2
    elif "Pyramid" in name:
        measure = (x[2, 0] - x[0, 0]) * (x[2, 1] - x[0, 1]) * (x[4, 2] - x[0, 2]) / 3
    else:
        measure = 1 / 6 if "Tetra" in name else 1 / 2 if name.endswith(("Triangle", "Wedge")) else 1
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(to_vtk(x, deep=True))
    grid.InsertNextCell(cell.GetCellType(), len(x), range(len(x)))
    save(grid, "XMLUnstructuredGrid").expect({0: measure}, None, not cell.IsLinear() and "corners")


def high_order(name):
    grid = blocks(getattr(vtk, "VTK_" + name), order=3)
    flat = grid.GetCell(0).GetCellDimension() == 2
    save(grid, "XMLUnstructuredGrid").expect(
        {7: 4 if flat else 8}, {0: 8 if flat else 24}, "corners")


def curved(name, order):
    grid = blocks(getattr(vtk, "VTK_" + name), n=1, order=order)
    dimension, points = grid.GetCell(0).GetCellDimension(), grid.GetPoints()
    for i in range(points.GetNumberOfPoints()):
        points.SetPoint(i, bend(points.GetPoint(i), dimension, order))
    save(grid, "XMLUnstructuredGrid")
    if "BEZIER" in name:
        Reading("--curved", "out").expect_error("quadratic or Lagrange")
    else:
        Reading("--curved", "out").expect_bent_box(dimension, order)


def pieces(*settings):
    """VTK cuts the grid, with or without a layer of ghost cells."""
    cutter, writer = vtk.vtkExtractUnstructuredGridPiece(), vtk.vtkXMLUnstructuredGridWriter()
    cutter.SetInputData(blocks(vtk.VTK_HEXAHEDRON, n=3))
    writer.SetInputConnection(cutter.GetOutputPort())
    writer.SetNumberOfPieces(4)
    writer.SetGhostLevel(*settings)
    writer.SetFileName("out")
    assert writer.Write()
    Reading("out").expect({7: 27}, {0: 54})


def refused(words, writer, *settings):
    grid = blocks(vtk.VTK_QUAD)
    if "Unstructured" not in writer:
        grid = vtk.vtkImageData()
        grid.SetDimensions(2, 2, 1)
    save(grid, writer, *settings).expect_error(words)


def from_meshio(writer, options):
    points = numpy.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [1, .5, 0]])
    cells = [("line", [[0, 1]]), ("triangle", [[0, 1, 4]]), ("quad", [[0, 4, 2, 3]])]
    tags = {"gmsh:geometrical": [[1], [1], [1]], "gmsh:physical": [[5], [7], [8]]}
    mesh = meshio.Mesh(points, cells, cell_data=tags)
    getattr(meshio, writer).write("out", mesh, **options)
    Reading("out").expect({7: 0.25, 8: 0.75}, {5: 1, 0: 3})


MODES = [["SetDataModeToBinary"], ["SetEncodeAppendedData=0"], ["SetEncodeAppendedData=1"]]
run([
    (xml, "SetDataModeToAscii"), (xml, "SetIdTypeToInt32"),
    *((xml, *mode, f"SetCompressorTypeTo{packer}", f"SetHeaderType={bits}", f"SetByteOrder={end}")
      for mode, packer, bits, end in itertools.product(MODES, ["None", "ZLib"], [32, 64], [0, 1])),
    *itertools.product([legacy], ["SetFileTypeToASCII", "SetFileTypeToBinary"],
                       ["SetFileVersion=42", "SetFileVersion=51"]),
    *itertools.product([tags_of_type], "bBhHiIlLqQfd"),
    *itertools.product([one_cell], """Triangle Pixel Quad Tetra Voxel Hexahedron Wedge Pyramid
        PentagonalPrism HexagonalPrism QuadraticTriangle QuadraticQuad QuadraticPolygon
        QuadraticTetra QuadraticHexahedron QuadraticWedge QuadraticPyramid BiQuadraticQuad
        TriQuadraticHexahedron TriQuadraticPyramid QuadraticLinearQuad QuadraticLinearWedge
        BiQuadraticQuadraticWedge BiQuadraticQuadraticHexahedron BiQuadraticTriangle""".split()),
    *((high_order, f"{family}_{shape}") for family in ("LAGRANGE", "BEZIER")
      for shape in ("TRIANGLE", "QUADRILATERAL", "TETRAHEDRON", "HEXAHEDRON", "WEDGE")),
    *((curved, f"LAGRANGE_{shape}", order) for order in (2, 4)
      for shape in ("TRIANGLE", "QUADRILATERAL", "TETRAHEDRON", "HEXAHEDRON", "WEDGE")),
    *((curved, f"QUADRATIC_{shape}", 2)
      for shape in ("TRIANGLE", "QUAD", "TETRA", "HEXAHEDRON", "WEDGE", "PYRAMID")),
    (curved, "BEZIER_TRIANGLE", 2),
    (pieces, 0), (pieces, 1),
    (refused, "vtkLZ4DataCompressor", "XMLUnstructuredGrid", "SetCompressorTypeToLZ4"),
    (refused, "vtkLZMADataCompressor", "XMLUnstructuredGrid", "SetCompressorTypeToLZMA"),
    (refused, "ImageData", "XMLImageData"),
    (refused, "STRUCTURED_POINTS", "StructuredPoints"),
    *((from_meshio, writer, {"binary": binary, **options}) for binary in (False, True)
      for writer, options in [("vtu", {}), ("vtu", {"compression": None, "header_type": "UInt64"}),
                              ("vtk", {"fmt_version": "4.2"}), ("vtk", {"fmt_version": "5.1"}),
                              ("gmsh", {"fmt_version": "2.2"})]),
])
