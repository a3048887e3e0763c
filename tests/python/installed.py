"""Installs the package with pip, and runs the README's program on that copy alone."""
import os
import re
import subprocess
import sys

CLEAN = {key: value for key, value in os.environ.items()
         if key not in ("PDWG_LIBRARY", "PYTHONPATH", "LD_LIBRARY_PATH", "MAKEFLAGS")}


def install(source, folder, **environment):
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                    "--no-cache-dir", "--disable-pip-version-check", "--target", folder / "site",
                    source], env={**CLEAN, **environment}, check=True)


def check_readme(root, folder):
    program = re.search(r"```python\n(.*?)```", (root / "README.md").read_text(), re.S).group(1)
    library = folder / "site/pdwg/libpdwg.so.1"
    program += f"assert {str(library)!r} in open('/proc/self/maps').read()"
    printed = subprocess.run([sys.executable, "-c", program], cwd=folder, check=True, text=True,
                             env={**CLEAN, "PYTHONPATH": str(folder / "site"), "MPLBACKEND": "agg"},
                             stdout=subprocess.PIPE).stdout
    assert printed.strip() and f"# {printed}" in program
    assert (folder / "u.png").read_bytes().startswith(b"\x89PNG")
