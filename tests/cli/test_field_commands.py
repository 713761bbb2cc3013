"""The commands on layers and components."""

import os
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import PAPER, ROOT, Job, generate, read, recorded, refusal, report, run, settings
from numpy.polynomial import legendre

SKY = "{polarised: {values: {TT: [0, 0, 9], EE: [0, 0, 2], BB: [0, 0, 1], TE: [0, 0, -3]}}}"
CROSS = "{cross: {values: [[1, 2, 3], [-0.5, 0, 1], [4, 5, 6]], order: rows}}"
WINDS = "{winds: {stream_function: {table: {values: [0, 3]}}, radius_km: 0.001}}"
LAYERS = settings(
    spectrum__layer_correlation="{exponential: 2}",
    spectrum__layer_amplitudes="[1, 3]",
    layers="{names: [rain, sun]}",
)
ANGLES = np.array([0, 20, 90, 130, 180])
X = np.cos(np.radians(ANGLES))


def columns(*arguments):
    heading, *lines = run(*arguments).stdout.splitlines()
    return dict(zip(heading.split(","), np.loadtxt(lines, delimiter=",").T, strict=True))


def covariances(*arguments):
    return columns("covariance", PAPER, "--angles", ",".join(map(str, ANGLES)), *arguments)


def test_spectrum_has_a_column_for_each_pair():
    sky = columns("spectrum", PAPER, *settings(spectrum=SKY))
    assert list(sky) == ["l", "TT", "EE", "BB", "TE", "EB", "TB"]
    np.testing.assert_allclose([values[2] for values in sky.values()], [2, 9, 2, 1, -3, 0, 0])
    np.testing.assert_allclose(
        columns("spectrum", PAPER, *settings(spectrum=CROSS))["0:1"], [-0.5, 0, 1]
    )
    sun = columns("spectrum", PAPER, *LAYERS, "--layer", "sun")
    assert list(sun) == ["l", "sun:rain", "sun:sun"]
    np.testing.assert_allclose([sun["sun:rain"][0], sun["sun:sun"][0]], [0.3 * np.exp(-0.5), 0.9])
    assert "rain, sun" in refusal("spectrum", PAPER, *LAYERS, "--layer", "snow")


def test_covariances_between_maps_are_the_closed_forms():
    def check(found, expected):
        np.testing.assert_allclose(4 * np.pi * found, expected, rtol=0, atol=1e-12)

    check(covariances(*LAYERS)["rain:sun"], 12 * np.pi * np.exp(-0.5) * covariances()["covariance"])
    check(covariances(*settings(spectrum=CROSS))["0:1"], legendre.legval(X, [-0.5, 0, 5]))
    sky = covariances(*settings(spectrum=SKY))
    check(sky["QQ"], 5 * (2 * (1 + X**2) / 4 + X / 2))
    check(sky["UU"], 5 * ((1 + X**2) / 4 + 2 * X / 2))
    check(sky["TQ"], 5 * 3 * np.sqrt(3 / 8) * (1 - X**2))
    wind = covariances(*settings(spectrum=WINDS))  # a solid body's rotation
    check(wind["uu"], 9 * X)
    check(wind["vv"], 9 + 0 * X)


@pytest.mark.parametrize(
    "case",
    [
        settings(spectrum=SKY, grid="{type: healpix, nside: 5}"),
        settings(spectrum="{polarised: {values: {BB: [0, 0, 1]}}}", grid="{nlat: 5, poles: true}"),
        settings(spectrum=CROSS, grid="{nlat: 8}"),
        settings(spectrum=WINDS, grid="{nlat: 8, first_longitude: 10}") + LAYERS,
        settings(spectrum__timescale_hours=3, time__step_hours=1, grid="{nlat: 16}") + LAYERS,
    ],
    ids=["polarised", "B alone", "cross", "winds in layers", "walked layers in time"],
)
def test_verify(case):
    found = report("verify", PAPER, *case, "--samples", 300, ranks=2)
    assert found["passed"] and found["fields"]["factor_error"] < 1e-14
    assert (found["fields"]["spin_error"] or 0) < 1e-13


def test_plan_and_bench_count_every_map():
    case = [*settings(spectrum=WINDS, grid="{nlat: 128}", samples__count=3), *LAYERS]
    assert report("bench", PAPER, *case)["maps"] == 12
    generate(*case)
    planned = report("plan", PAPER, *case)
    assert planned["maps_per_batch"] % 2 == 0
    assert planned["output_bytes"] == pytest.approx(os.path.getsize("maps.h5"), rel=0.01)


@pytest.mark.parametrize("name", ["cmb_polarised", "shells"])
def test_the_stored_config_makes_the_maps_again(name):
    first = generate(*settings(grid__nside=8), config=ROOT / "config" / f"{name}.yaml", ranks=2)
    with h5py.File("maps.h5") as file:
        Path("stored.yaml").write_text(file.attrs["config"])
    assert generate(config="stored.yaml", path="again.h5").tobytes() == first.tobytes()


def test_a_killed_run_of_layered_winds_resumes_to_the_same_bits():
    case = settings(
        spectrum="{winds: {stream_function: {power_law: {slope: 3}}}, lmax: 700, "
        "layer_correlation: {gaussian: 2}}",
        layers__count=3,
        grid="{nlat: 4}",
        samples__count=16,
        parallel__ranks_per_map=64,
    )
    with Job("generate", PAPER, *case, ranks=2) as job:
        job.wait_until(lambda: recorded("maps.h5.partial") > 0)
        os.kill(job.ranks()[1], signal.SIGKILL)
        job.wait()
    assert "resuming after" in run("generate", PAPER, *case, "--resume", ranks=3).stderr
    assert read("maps.h5").tobytes() == generate(*case, path="unbroken.h5").tobytes()
