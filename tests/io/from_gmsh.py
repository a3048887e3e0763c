"""Reads what Gmsh writes, in each version, encoding, order and option."""
import itertools
import os
import shutil
import subprocess

from harness import Reading, bend, run, skip

SQUARE = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size; Mesh.MeshSizeFromPoints = 0;
"""
FLAT = """
Physical Surface("steel plate", 7) = {-1};
Physical Curve("inlet", 5) = {-1, 2}; Physical Point(3) = {1};
"""
SOLID = 'Physical Volume("steel plate", 7) = {1}; Physical Surface("inlet", 5) = {1, 26};'
QUADS = "Transfinite Curve{1:4} = 1 + 1 / size; Transfinite Surface{1}; Recombine Surface{1};"
LAYERS = "Extrude {0, 0, 1} {Surface{1}; Layers{1 / size}; Recombine;}"
FREE = "Extrude {0, 0, 1} {Surface{1};}"
MODELS = {
    "triangles": FLAT, "quadrangles": QUADS + FLAT, "tetrahedra": FREE + SOLID,
    "prisms": LAYERS + SOLID, "hexahedra": QUADS + LAYERS + SOLID, "pyramids": QUADS + FREE + SOLID,
}
FORMATS = [f"-format {version}{binary}" for version in ("msh22", "msh41")
           for binary in ("", " -bin")]


def gmsh(script, options, size=0.5):
    with open("model.geo", "w") as file:
        file.write(f"size = {size};{SQUARE}{script}\n")
    command = ["gmsh", "-v", "0", "-3", "model.geo", "-o", "out.msh", *options.split()]
    assert subprocess.run(command).returncode == 0, command


def expect_box(reading, model, warning=None):
    reading.expect({7: 1}, {5: 2, 0: 2 if FLAT in MODELS[model] else 4}, warning)
    assert reading.names["cell", 7] == "steel plate" and reading.names["face", 5] == "inlet"


def saved_with(model, options):
    gmsh(MODELS[model], options)
    if "-save_all" in options and "msh22" in options:  # this drops the groups
        Reading("out.msh").expect({0: 1}, {0: 4 if FLAT in MODELS[model] else 6}, "-save_all")
    else:
        expect_box(Reading("out.msh"), model)


def every_order(model):
    """Binary files leave no room for a wrong number of nodes. High solids take minutes."""
    top = 10 if FLAT in MODELS[model] else int(os.environ.get("PDWG_GMSH_ORDER", 3))
    for order, incomplete in itertools.product(range(2, top + 1), "01"):
        gmsh(MODELS[model] + f"Mesh.SecondOrderIncomplete = {incomplete};",
             f"-bin -order {order}", size=1)
        expect_box(Reading("out.msh"), model, "corners")


def one_partition(options):
    gmsh(FLAT, "-part 2 -part_split " + options)
    halves = [Reading(f"out_{part}.msh") for part in (1, 2)]
    assert all("only partition" in half.messages for half in halves)
    assert abs(sum(half.measures["cell"][7] for half in halves) - 1) < 1e-12


def periodic(options):
    gmsh(FLAT + "Periodic Curve{3} = {-1};", options)
    expect_box(Reading("out.msh"), "triangles", "$Periodic")


def joined(model, options):
    """Gmsh writes the links of MSH 2 only for entities that it saves."""
    flat = FLAT in MODELS[model]
    links = ("Periodic Curve{3} = {-1}; Physical Curve(6) = {3};" if flat else
             "Periodic Surface{17} = {25} Translate{1, 0, 0}; Physical Surface(6) = {17, 25};")
    gmsh(MODELS[model] + links, options)
    Reading("--periodic", "out.msh").expect({7: 1}, {5: 1, 0: 1} if flat else {5: 2, 0: 2})


def rotated():
    gmsh(FLAT + "Periodic Curve{2} = {1};", "")
    Reading("--periodic", "out.msh").expect_error("curve 2 is no translate of curve 1")


def curved(model, order, incomplete):
    """An incomplete face holds a quadratic map, but need not hold any higher one."""
    dimension, degree = 2 if FLAT in MODELS[model] else 3, 2 if incomplete else order
    gmsh(MODELS[model] + f"Mesh.SecondOrderIncomplete = {incomplete};",
         f"-format msh22 -order {order}", size=1)
    with open("out.msh") as file:
        lines = file.read().splitlines()
    for i in range(lines.index("$Nodes") + 2, lines.index("$EndNodes")):
        label, *x = lines[i].split()
        lines[i] = " ".join([label, *map(repr, bend(list(map(float, x)), dimension, degree))])
    with open("out.msh", "w") as file:
        file.write("\n".join(lines))
    Reading("--curved", "out.msh").expect_bent_box(dimension, degree)


def overlapping(extra, words, options):
    gmsh(FLAT + extra, options)
    expect_box(Reading("out.msh"), "triangles", words)


def as_vtk(options):
    gmsh(MODELS["pyramids"], "-format vtk " + options)
    Reading("out.msh").expect({7: 1}, {5: 2, 0: 4})


def refused(script, options, words):
    gmsh(script, options)
    Reading("out.msh").expect_error(words)
    Reading("model.geo").expect_error("mesh it with gmsh")


if not shutil.which("gmsh"):
    skip("gmsh is not installed")
run([
    *itertools.product([saved_with], MODELS, FORMATS),
    *((saved_with, model, f"{form} {option}") for model, form, option in itertools.product(
        ["triangles", "tetrahedra"], FORMATS,
        ["-save_parametric", "-save_all", "-part 3 -part_ghosts", "-save_topology"])),
    *itertools.product([every_order], MODELS),
    *itertools.product([one_partition], ["", "-bin -part_ghosts", "-format msh22"]),
    *itertools.product([periodic], ["", "-bin"]),
    *((overlapping, *case, form) for case, form in itertools.product([
        ('Physical Surface("all", 8) = {1};', 'tag 8 ("all") is hidden: cells'),
        ("Physical Curve(6) = {2};", "tag 6 is hidden: boundary faces")], FORMATS)),
    *itertools.product([joined], ["triangles", "tetrahedra"], FORMATS),
    (joined, "quadrangles", "-save_parametric"),
    (rotated,),
    *((curved, model, *kind)
      for model, kind in itertools.product(MODELS, [(2, 1), (3, 1), (4, 0)])),
    *itertools.product([as_vtk], ["", "-bin"]),
    (refused, "Physical Curve(1) = {1:4};", "", "only lines"),
    (refused, FREE + "Physical Surface(1) = {1, 13, 17, 21, 25, 26};", "", "Physical Volume"),
    (refused, FLAT, "-format msh1", "version 1.0"),
    (refused, FLAT, "-format msh3", "version 3.0"),
    (refused, FLAT, "-format msh40", "version 4.0"),
    (refused, FLAT, "-format stl", "STL"),
])
