"""The wheel that make has left beside the library."""
import os

import pytest

import installed
import pdwg


def test_the_wheel_runs_the_readme_outside_the_checkout(root, tmp_path):
    pytest.importorskip("matplotlib")
    pytest.importorskip("pip")
    wheel, = (root / os.environ["PDWG_LIBRARY"]).parent.glob(f"pdwg-{pdwg.__version__}-py3-*.whl")
    installed.install(wheel, tmp_path)
    installed.check_readme(root, tmp_path)
    assert (tmp_path / f"site/pdwg-{pdwg.__version__}.dist-info/LICENSE").exists()
