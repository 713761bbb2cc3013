"""scikit-build-core's backend, with an sdist that holds the engine.

An sdist takes in nothing above its pyproject.toml. So it is made from a copy of the sources that
has that file at its top.
"""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from scikit_build_core import build
from scikit_build_core.build import *  # noqa: F403 (the other hooks serve as they are)

HERE = Path(__file__).resolve().parent
FROM_THE_TOP = {
    '"../.."': '"."',
    '"../../': '"',
    'wheel.packages = ["': 'wheel.packages = ["src/python/',
    '"backend"\nbackend-path = ["."]': '"scikit_build_core.build"',
}


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    destination, start = os.path.abspath(sdist_directory), os.getcwd()
    project = (HERE / "pyproject.toml").read_text()
    for old, new in FROM_THE_TOP.items():
        project = project.replace(old, new)
    with tempfile.TemporaryDirectory() as top:
        unwanted = shutil.ignore_patterns("__pycache__", "dist", "pyproject.toml", "backend.py")
        shutil.copytree(HERE.parent, Path(top, "src"), ignore=unwanted)
        for name in ("CMakeLists.txt", "README.md"):
            shutil.copy(HERE.parents[1] / name, top)
        Path(top, "pyproject.toml").write_text(project)
        os.chdir(top)
        try:
            return build.build_sdist(destination, config_settings)
        finally:
            os.chdir(start)
