"""A file with a time axis: its dates, its interruptions, and its pictures."""

import os
import signal

import h5py
import healpy
import numpy as np
import pytest
import xarray
from harness import PAPER, SKIP_CDO, Job, generate, read, refusal, run, settings, shell
from PIL import Image, ImageSequence

PARTIAL = "maps.h5.partial"


def series(time, grid="{nlat: 4}", samples=2):
    return settings(spectrum__timescale_hours=6, time=time, grid=grid, samples__count=samples)


def finished(path, steps):
    if not os.path.exists(path):
        return 0
    marks = read(path, "sample")
    return int(np.where(marks >= 0, steps, -1 - marks).sum())


@pytest.mark.parametrize(
    ("time", "grid", "dates"),
    [
        (
            "{step_hours: 6, count: 2, first: 3, start: 2026-02-28T12:00}",
            "{nlat: 4}",
            ["2026-03-01T06:00:00", "2026-03-01T12:00:00"],
        ),
        (
            "{step_hours: 0.1, count: 2, first: 41}",
            "{type: octahedral, n: 2}",
            ["1970-01-01T04:06:00", "1970-01-01T04:12:00"],
        ),
        (
            "{step_hours: 1, count: 2, first: 1e9, start: 2026-01-01}",
            "{type: healpix, nside: 2}",
            ["116105-06-17T16:00:00", "116105-06-17T17:00:00"],
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:Unable to decode time axis into full")
def test_xarray_and_cdo_find_the_dates(time, grid, dates):
    field = generate(*series(time, grid, samples=3))
    with xarray.open_dataset("maps.h5", engine="netcdf4") as data:
        assert data.field.dims[:2] == ("time", "sample") and field.shape[:2] == (2, 3)
        assert [date.isoformat() for date in data.indexes["time"]] == dates
        assert data.format_version == 2
    if not SKIP_CDO:
        assert shell(["cdo", "-s", "showtimestamp", "maps.h5"]).stdout.split() == dates
        chosen = ["-seltimestep,2", "-sellevel,1", "maps.h5"]
        printed = shell(["cdo", "-s", "outputf,%.17g", *chosen]).stdout
        assert (np.array(printed.split(), dtype=float) == field[1, 1].ravel()).all()


def test_a_series_goes_on_in_a_new_file_on_another_rank_count():
    whole = generate(*series("{step_hours: 1, count: 9}", samples=3), ranks=2)
    assert len(np.unique(whole[:, :, 0, 0])) == 27
    later = series("{step_hours: 1, count: 4, first: 5}", samples=2) + settings(samples__first=1)
    assert generate(*later, ranks=3).tobytes() == whole[5:, 1:].tobytes()


def test_an_interrupted_series_loses_no_step():
    steps = 3001  # no batch ends where a sample does
    slow = series(f"{{step_hours: 1, count: {steps}}}") + settings(modes__m_max=4000)
    unbroken = generate(*slow, path="unbroken.h5", ranks=2)
    safe = 0
    for number, ranks in ((signal.SIGKILL, 1), (signal.SIGTERM, 2)):
        with Job("generate", PAPER, *slow, "--resume", ranks=ranks) as job:
            job.wait_until(lambda before=safe: finished(PARTIAL, steps) > before)
            os.kill(job.ranks()[0], number)
            assert job.wait() != 0
        assert (f"resuming after {safe}" in job.log) == (safe > 0)
        safe = finished(PARTIAL, steps)
        in_order = [
            maps.swapaxes(0, 1).reshape(2 * steps, -1) for maps in (read(PARTIAL), unbroken)
        ]
        assert (in_order[0][:safe] == in_order[1][:safe]).all()
    assert f"stopped with {safe} of {2 * steps} maps" in job.log
    assert f"after {safe}" in run("generate", PAPER, *slow, "--resume", ranks=3).stderr
    assert read("maps.h5").tobytes() == unbroken.tobytes()
    assert list(read("maps.h5", "sample")) == [0, 1]


def test_a_partial_series_shows_its_finished_steps_and_resumes_after_them():
    options = series("{step_hours: 1, count: 4, first: 10}", "{type: healpix, nside: 2}", samples=3)
    whole = generate(*options, path=PARTIAL)
    with h5py.File(PARTIAL, "r+") as file:
        file["sample"][1:] = [-3, -1]
        file["field"][2:, 1] = file["field"][:, 2] = np.nan
    run("export", PARTIAL, "-o", "a.fits", "--sample", 1, "--time", 11)
    sky, header = healpy.read_map("a.fits", dtype=None, h=True)
    assert (sky == whole[1, 1]).all() and dict(header)["STEP"] == 11
    unfinished = ["export", PARTIAL, "-o", "b.fits", "--sample"]
    assert "no step 12; choose one from 10 to 11" in refusal(*unfinished, 1, "--time", 12)
    assert "no sample 2; choose one from 0 to 1" in refusal(*unfinished, 2)
    assert "resuming after 6" in run("generate", PAPER, *options, "--resume").stderr
    assert (read("maps.h5") == whole).all()


def test_an_animation_has_one_colour_scale():
    generate(*series("{step_hours: 1, count: 3, first: 5}"))
    with h5py.File("maps.h5", "r+") as file:
        file["field"][:, 1] = np.reshape([2, -1, 0], (3, 1, 1))
    common = ["plot", "maps.h5", "--sample", 1, "--width", 200]
    run(*common, "-o", "a.GIF")
    with Image.open("a.GIF") as gif:
        assert gif.info["loop"] == 0
        frames = [np.array(frame.convert("L"), int) for frame in ImageSequence.Iterator(gif)]
    assert len(frames) == 3
    assert os.stat("a.GIF").st_mode == os.stat("maps.h5").st_mode
    for step, frame in enumerate(frames, 5):
        run(*common, "-o", f"{step}.png", "--time", step, "--range=-1,2")
        with Image.open(f"{step}.png") as still:
            difference = np.abs(np.array(still.convert("L"), int) - frame)
        # The palette's greys are 15 apart. The step's number lies above row 10, and the ticks blend
        # into the colour bar in row 119.
        assert difference[10:119].max() <= 7 and difference[120:].max() <= 7


def test_a_file_without_time_has_no_step_to_choose():
    generate(*settings(grid="{nlat: 4}"))
    assert "no time axis" in refusal("plot", "maps.h5", "-o", "a.png", "--time", 0)
