"""For `make check-pip` alone, since it compiles the whole library again."""
import pytest

import installed


def test_pip_installs_from_a_git_url(root, tmp_path):
    if not (root / ".git").exists():
        pytest.skip("this is not a git checkout")
    installed.install(f"git+{root.as_uri()}#subdirectory=src/python", tmp_path, CFLAGS="-O0")
    installed.check_readme(root, tmp_path)
