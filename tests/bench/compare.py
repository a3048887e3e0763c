#!/usr/bin/python3
"""Runs libpdwg and the FEniCSx peer in turn, and prints the tables of docs/performance.md."""
import argparse
import functools
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PEER = Path(__file__).with_name("fenicsx_peer.py")
TOLERANCE = "1e-9"  # the peer's


def run(command):
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(list(map(str, command)), env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    return json.loads(done.stdout.splitlines()[-1])


class Runner:
    """Each distinct run is made once, as the best of `repeats`."""

    def __init__(self, build, repeats):
        self.build, self.repeats = build, repeats

    @functools.cache
    def best(self, *command):
        return min((run(command) for _ in range(self.repeats)), key=lambda r: r["t_total"])

    def ours(self, problem, degree, n, *flags):
        return self.best(self.build / "bench/solve", "--problem", problem, "--degree", degree,
                         "--n", n, "--tolerance", TOLERANCE, *flags)

    def peer(self, problem, degree, n, solver):
        return self.best(sys.executable, PEER, "--problem", problem, "--degree", degree, "--n", n,
                         "--method", "fhn", "--solver", solver)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*names):
    print()
    row(*names)
    print("|---" * len(names) + "|")


def cost(result):
    return f"{result['t_total']:.2f} s, {result['rss_mb']:,.0f} MB" if result else ""


def ratio(first, second, key="t_total"):
    return f"{first[key] / second[key]:.2f}"


CASES = [("cordes3d", 2, 32), ("cordes3d", 3, 20), ("cordes2d", 2, 512), ("cordes2d", 4, 256)]


def peer(runner):
    header("Problem", "k", "n", "Cells", "libpdwg", "Peer, AMG", "Peer, LU", "Speed", "Memory",
           "H1 error")
    for case in CASES:
        amg, ours = runner.peer(*case, "amg"), runner.ours(*case)
        lu = runner.peer(*case, "lu") if case[0] == "cordes2d" else None  # in 3D, far behind
        best = lu if lu and lu["t_total"] < amg["t_total"] else amg
        row(*case, f"{ours['cells']:,}", cost(ours), cost(amg), cost(lu), ratio(best, ours),
            ratio(ours, best, "rss_mb"), ratio(ours, best, "h1"))


def phases(runner):
    bandwidth = run([runner.build / "bench/bandwidth"])
    header("Problem", "k", "n", "Mesh, space and numbering", "Assembly", "Multigrid's set-up",
           "Iterations", "Cycles", "GB/s in a cycle")
    for case in CASES:
        r = runner.ours(*case)
        times = r["t_mesh"] + r["t_space"] + r["t_setup"], r["t_assembly"], r["t_factor"]
        row(*case, *(f"{t / r['t_total']:.0%}" for t in (*times, r["t_passes"])), r["passes"],
            f"{r['cycle_gb_s']:.1f}")
    print(f"\nOne thread reads memory at {bandwidth['read_gb_s']:.1f} GB/s, and touches new "
          f"memory at {bandwidth['first_touch_gb_s']:.1f} GB/s.")


def plot(curves, path):
    import matplotlib
    matplotlib.use("Agg")
    import matplotlib.pyplot as plt
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    for name, points in curves.items():
        axes.loglog([6 * n ** 3 for n in points], [r["t_total"] for r in points.values()], "o-",
                    label=name)
    axes.set(xlabel="Tetrahedra", ylabel="Seconds", title="cordes3d, k = 2, one thread")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def growth(runner):
    """Also draws time-against-cells.png in the build folder."""
    case = ("cordes3d", 2)
    curves = {
        "libpdwg, multigrid": {n: runner.ours(*case, n) for n in (8, 12, 16, 32, 64)},
        "libpdwg, Cholesky": {n: runner.ours(*case, n, "--form", "cholesky") for n in (8, 12)},
        "FEniCSx, AMG": {n: runner.peer(*case, n, "amg") for n in (8, 16, 32)},
        "FEniCSx, LU": {n: runner.peer(*case, n, "lu") for n in (8, 16)}}
    header("n", "Cells", "Cycles", *curves)
    for n, ours in curves["libpdwg, multigrid"].items():
        row(n, f"{ours['cells']:,}", ours["passes"], *(cost(c.get(n)) for c in curves.values()))
    plot(curves, runner.build / "time-against-cells.png")


def newton(runner):
    header("Problem", "Cost", "Time / `cordes3d`", "Time / `varying3d`")
    linear = [runner.ours(problem, 2, 32) for problem in ("cordes3d", "varying3d")]
    for problem in ("varying3d", "ma3d", "bellman3d"):
        r = runner.ours(problem, 2, 32)
        row(problem, cost(r), *(ratio(r, other) for other in linear))


def threads(runner):
    header("Problem", "k", "n", "1 thread", "2 threads", "Speed-up")
    for case in CASES:
        one, two = runner.ours(*case), runner.ours(*case, "--threads", 2)
        row(*case, cost(one), cost(two), ratio(one, two))


def gmsh_cube(folder, size):
    script = Path(folder, f"cube{size}.geo")
    script.write_text('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n'
                      f"Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size};\n")
    subprocess.run(["gmsh", "-3", "-bin", script], check=True, capture_output=True)
    return script.with_suffix(".msh")


def meshes(runner):
    """The direct solve runs on the smaller mesh of each kind only."""
    header("Mesh", "Cells", "Cycles", "Multigrid", "Cholesky", "Speed-up")
    with tempfile.TemporaryDirectory() as folder:
        for name, n, flags, small in [
                ("Gmsh tetrahedra", 1, ("--mesh", gmsh_cube(folder, 0.08)), True),
                ("Gmsh tetrahedra", 1, ("--mesh", gmsh_cube(folder, 0.0357)), False),
                ("Cubes", 14, ("--family", "cubes"), True),
                ("Cubes", 47, ("--family", "cubes"), False)]:
            case = ("varying3d", 2, n, *flags)
            r = runner.ours(*case)
            direct = runner.ours(*case, "--form", "cholesky") if small else None
            row(name, f"{r['cells']:,}", r["passes"], cost(r), cost(direct),
                ratio(direct, r) if direct else "")


def elements(runner):
    header("Problem", "k", "n", "Continuity", "Gradient", "Form", "Cost", "H1 error")
    for case in [("cordes2d", 3, 64), ("cordes3d", 2, 8)]:
        for continuity in ("c0", "discontinuous"):
            for gradient in ("full", "normal"):
                r = runner.ours(*case, "--continuity", continuity, "--gradient", gradient)
                row(*case, continuity, gradient, r["form"], cost(r), f"{r['h1']:.2e}")


def main():
    studies = {study.__name__: study
               for study in (peer, phases, growth, newton, threads, meshes, elements)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds bench/solve")
    parser.add_argument("studies", nargs="+", choices=studies)
    parser.add_argument("--repeats", type=int, default=1)
    arguments = parser.parse_args()
    runner = Runner(arguments.build, arguments.repeats)
    for name in arguments.studies:
        studies[name](runner)


if __name__ == "__main__":
    main()
