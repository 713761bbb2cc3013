"""The build switches fast math off, and the source refuses to compile under it."""

import os
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2] / "src"
GUARD = SOURCE / "ringwalk/model/strict_math.cpp"

PROBE = """
int main() {
  volatile double zero = 0, tiny = 1e-310, large = 1e20;
  const double nan = zero / zero, big = large;
  volatile double half = tiny / 2;
  return (__builtin_isnan(nan) ? 0 : 1) + (half > 0 ? 0 : 2) + ((1 + big) - big == 0 ? 0 : 4);
}
"""


def call(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("flag", ["-ffast-math", "-Ofast", "-ffinite-math-only"])
def test_the_source_refuses_fast_math(flag):
    compiler = os.environ.get("CXX", "c++")
    assert "cannot be built with fast math" in call(compiler, flag, "-fsyntax-only", GUARD).stderr


def test_the_build_switches_it_off():
    Path("probe.cpp").write_text(PROBE)
    Path("CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.21)\n"
        "project(probe CXX)\n"
        "add_executable(fast probe.cpp)\n"
        "add_subdirectory(strict)\n"
    )
    Path("strict").mkdir()
    Path("strict/CMakeLists.txt").write_text(
        f'include("{SOURCE}/cmake/strict_math.cmake")\n'
        f'add_executable(strict ../probe.cpp "{GUARD}")\n'
    )
    flags = "-DCMAKE_CXX_FLAGS=-Ofast -ffast-math -funsafe-math-optimizations -ffinite-math-only"
    for arguments in (["-S", ".", "-B", "build", flags], ["--build", "build"]):
        result = call("cmake", *arguments)
        assert result.returncode == 0, result.stderr
    assert call("build/fast").returncode != 0
    assert call("build/strict/strict").returncode == 0
