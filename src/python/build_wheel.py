"""Packs the package and the library into a wheel, with nothing but the standard library.

`make wheel` runs it as  build_wheel.py FOLDER LIBRARY NOTICE...  For pip it is a PEP 517 backend,
which runs `make wheel` in a temporary folder.
"""
import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path
from typing import NoReturn

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

METADATA = """\
Metadata-Version: 2.1
Name: pdwg
Version: {version}
Summary: Elliptic equations in non-divergence form, by the primal-dual weak Galerkin method
License: BSD-3-Clause; it holds MUMPS, under CeCILL-C
Requires-Python: >=3.10
Requires-Dist: numpy>=1.22
Provides-Extra: plot
Requires-Dist: matplotlib; extra == "plot"
Description-Content-Type: text/markdown

"""

WHEEL = """\
Wheel-Version: 1.0
Generator: libpdwg
Root-Is-Purelib: false
Tag: {tag}
"""


class UnsupportedOperation(Exception):
    """PEP 517's name for a refusal."""


def library_version() -> str:
    header = (ROOT / "include/pdwg/version.h").read_text()
    return str(re.findall(r'PDWG_VERSION_STRING "(.*)"', header)[0])


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def pack(folder: Path, library: Path, *notices: Path) -> Path:
    version = library_version()
    # Through ctypes the library serves any Python 3, but only this platform.
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"pdwg-{version}.dist-info"
    sources = [*sorted((HERE / "pdwg").glob("*.py")), HERE / "pdwg/py.typed"]
    files = {f"pdwg/{path.name}": path.read_bytes() for path in sources}
    files[f"pdwg/libpdwg.so.{version.split('.')[0]}"] = library.read_bytes()
    files.update({f"{info}/{path.name}": path.read_bytes() for path in notices})
    files[f"{info}/METADATA"] = (METADATA.format(version=version).encode()
                                 + (ROOT / "docs/python.md").read_bytes())
    files[f"{info}/WHEEL"] = WHEEL.format(tag=tag).encode()
    records = [record(name, content) for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*records, f"{info}/RECORD,,\n"]).encode()

    wheel = folder / f"pdwg-{version}-{tag}.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # with a fixed date, so that builds are reproducible
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    if not (ROOT / "Makefile").exists():
        raise UnsupportedOperation("the package builds only inside libpdwg's whole source")
    with tempfile.TemporaryDirectory() as build:
        subprocess.run(["make", "-C", str(ROOT), "wheel", f"BUILD={build}", "MPI=0",
                        f"PYTHON={shlex.quote(sys.executable)}",
                        f"CFLAGS={os.environ.get('CFLAGS', '-O3')}"], check=True)
        wheel, = Path(build).glob("*.whl")
        shutil.copy(wheel, wheel_directory)
        return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> NoReturn:
    raise UnsupportedOperation("`make dist` packs the source, with the library's")


if __name__ == "__main__":
    print(pack(*map(Path, sys.argv[1:])))
