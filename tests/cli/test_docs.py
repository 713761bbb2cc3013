"""The examples in config/ and the snippets in the docs run as they stand.

A page's snippets run in order, in one folder. Those marked `sh` are run; those marked `console`
need a cluster, a network or minutes, and are not. A whole program in C or Fortran is saved for the
next `sh` snippet to build; other compiled code must be part of a file in tests/embed. The
tutorial's Python snippets build on one another, so test_tutorial.py runs them.
"""

import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, ROOT, read, report, run, shell

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("config", sorted((ROOT / "config").glob("*.yaml")), ids=lambda p: p.stem)
def test_example_config(config):
    run("generate", config, ranks=2)
    (output,) = Path().glob("*.h5")
    assert np.isfinite(read(output)).all()
    assert report("verify", config, ranks=2)["max_relative_error"] < 0.01


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_page(page):
    os.symlink(ROOT / "config", "config")
    os.symlink(BUILD, "build")
    text = page.read_text()
    env = {"PATH": f"{BUILD}:{os.environ['PATH']}", "MPLBACKEND": "agg"}
    if "$(pkg-config" in text:
        shell(["cmake", "--install", BUILD, "--prefix", "prefix"])
        (library,) = Path("prefix").resolve().rglob("libringwalk.so")
        env["PKG_CONFIG_PATH"] = str(library.parent / "pkgconfig")
        env["LD_LIBRARY_PATH"] = str(library.parent)
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "sh":
            shell(["bash", "-euc", code], env=env)
        elif language == "python":
            if page.stem != "tutorial":
                shell([sys.executable, "-c", code], env=env)
        elif language == "yaml":
            Path("run.yaml").write_text(code)
            run("plan", "run.yaml")
        elif language == "c" or (language == "fortran" and code.startswith("program")):
            Path("example.c" if language == "c" else "example.f90").write_text(code)
        elif language in ("cpp", "cmake", "fortran"):
            assert any(code in path.read_text() for path in (ROOT / "tests/embed").rglob("*.*"))
        else:
            assert language in ("console", "text")
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / link).exists(), link
