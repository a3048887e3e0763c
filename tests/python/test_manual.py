import re

import pytest


def test_the_manual_runs(root, tmp_path, monkeypatch):
    plt = pytest.importorskip("matplotlib.pyplot")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "docs").symlink_to(root / "docs")
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.S)
    session = {}
    for block in blocks:
        exec(block, session)
    plt.close()
    assert len(session["levels"]) == 20 and (tmp_path / "u.vtu").exists()
