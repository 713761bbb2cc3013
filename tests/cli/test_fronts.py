"""Programs in C and Fortran, built against the installed package, get the maps of `generate`."""

import re
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, ROOT, generate, launcher, settings, shell

EMBED = ROOT / "tests/embed"
STRICT = "-Wall -Wextra -Wpedantic -Werror"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    shell(["cmake", "--install", BUILD, "--prefix", folder])
    return folder


def build(project, prefix, flags):
    folder = prefix / project
    shell(["cmake", "-S", EMBED / project, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}", flags])
    shell(["cmake", "--build", folder])
    return folder


@pytest.fixture(scope="module")
def fortran(prefix):
    if not (BUILD / "libringwalk_fortran.so").exists():
        pytest.skip("there is no Fortran compiler")
    debugging = "-std=f2008 -fcheck=bounds -ffpe-trap=invalid,zero,overflow"
    return build("fortran", prefix, f"-DCMAKE_Fortran_FLAGS={STRICT} {debugging}")


def maps_of(config, *arguments):
    Path("run.yaml").write_text(config)
    return generate(*arguments, config="run.yaml")


def test_c(prefix):
    config = """
        spectrum: {matern: {nu: 1, kappa: 3}, timescale_hours: 6}
        grid: {nlat: 8, first_longitude: -180}
        time: {step_hours: 1, first: 7}
        samples: {seed: 42, first: 3}"""
    program = build("c", prefix, f"-DCMAKE_C_FLAGS=-std=c99 {STRICT}") / "checks"
    written = shell([*launcher(3), program, config]).stdout.split()
    assert [float.fromhex(word) for word in written] == maps_of(config).ravel().tolist()


def test_fortran(fortran):
    result = shell([*launcher(3), fortran / "checks"], status=1)
    assert "ringwalk: there is no generator" in result.stderr
    assert "fails" not in result.stdout


def test_fortran_fills_any_section_and_nothing_else(fortran):
    assert shell([fortran / "sections"]).stdout == ""


def test_fortran_threads_get_their_own_texts(fortran):
    shell([fortran / "threads"])
    # A race may not show in one run, but gfortran's static lengths show among the symbols.
    for binary in (fortran / "threads", BUILD / "libringwalk_fortran.so"):
        assert " slen." not in shell(["nm", binary]).stdout


def test_the_toy_model_restarts_on_another_rank_count(fortran):
    source = (EMBED / "fortran/toy_model.f90").read_text()
    assert source.count("\n") <= 40
    shell([*launcher(2), fortran / "toy_model", 0, 4])
    shell([*launcher(5), fortran / "toy_model", 5, 11])
    heat, pattern = np.fromfile("history.bin").reshape(12, 48, 2, 96).transpose(2, 0, 1, 3)

    config = "".join(re.findall(r'"(.*)"', source[: source.index("integer")]))
    assert np.array_equal(pattern, maps_of(config, "--set", "time.count=12")[:, 0])
    np.testing.assert_allclose(heat[1:], 0.9 * heat[:-1] + 1 + pattern[1:], atol=1e-13)


def test_the_cubed_sphere_is_the_same_on_any_ranks(fortran):
    runs = []
    for ranks in (1, 5):
        shell([*launcher(ranks), fortran / "cubed_sphere"])
        runs.append(np.fromfile("cube.bin").reshape(12, 8, 72).swapaxes(0, 1).reshape(8, -1))
        Path("cube.bin").unlink()
    assert np.array_equal(*runs)  # the heat too, which depends on the halos
    lat, lon, pattern = runs[0][0], runs[0][1], runs[0][2:5]
    assert len(set(zip(lat, lon, strict=True))) == 6 * 12 * 12

    source = (EMBED / "fortran/cubed_sphere.f90").read_text()
    config = "".join(re.findall(r'"(.*)"', source[: source.index("integer")]))
    points = settings(grid__latitudes=lat.tolist(), grid__longitudes=lon.tolist(), time__first=5)
    assert np.array_equal(pattern, maps_of(config, *points)[0, 0])
