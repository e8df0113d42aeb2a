"""Stored compiled code is reused only while no kernel has changed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from symmetry.kernels import compiled

CALLEE = "from .compiled import {0}\n@{0}\ndef answer():\n    return {1}\n"
CALLER = "from .callee import answer\nfrom .compiled import {0}\n@{0}\ndef ask():\n    return answer()\n"


@pytest.mark.slow
@pytest.mark.parametrize(("caller", "callee"), [("kernel", "kernel"), ("entry", "inner")])
def test_a_caller_is_compiled_again_when_the_kernel_that_it_calls_changes(tmp_path, caller, callee):
    package = tmp_path / "copy_of_symmetry" / "kernels"
    package.mkdir(parents=True)
    shutil.copytree(Path(compiled.__file__).parents[1] / "base", package.parent / "base")
    shutil.copy(compiled.__file__, package)
    (package / "caller.py").write_text(CALLER.format(caller))

    def run_with(value):
        (package / "callee.py").write_text(CALLEE.format(callee, value))
        os.utime(package / "callee.py", (10**9, 10**9))  # as an installer that fixes every date would leave it
        code = "from copy_of_symmetry.kernels.caller import ask; print(ask(), len(ask.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True).split()

    assert [run_with(1), run_with(1), run_with(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_every_kernel_lies_where_the_digest_covers_it():
    folder = Path(compiled.__file__).parent
    users = [
        path for path in folder.parent.rglob("*.py") if re.search("@(kernel|entry|inner)", path.read_text("utf-8"))
    ]
    assert users and all(folder in path.parents for path in users)
