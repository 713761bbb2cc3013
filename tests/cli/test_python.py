"""The Python package, as built beside the program."""

import contextlib
import datetime
import os
import pickle
import re
import signal
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import healpy
import numpy as np
import pytest
import xarray
import yaml
from harness import BUILD, ROOT, generate, launcher, read, refusal, shell

sys.path.insert(0, str(BUILD / "python"))
ringwalk = pytest.importorskip("ringwalk", reason="the module needs pybind11")
Generator = ringwalk.Generator

MATERN = {"matern": {"nu": 1, "range_km": 3000}, "variance": 1}
MIXED = {"sum": [MATERN, {"table": {"values": [0, 0, 1.5, 0.8]}}], "timescale_hours": 6}
HEALPIX = {"type": "healpix", "nside": 4}


def small(**more):
    return Generator(**{"spectrum": MATERN, "grid": {"nlat": 8}, "seed": 42} | more)


def python(*arguments, ranks=None):
    return shell([*launcher(ranks), sys.executable, *arguments])


@pytest.mark.parametrize(
    "grid", [{"nlat": 9, "nlon": 20, "first_longitude": -180}, {"type": "octahedral", "n": 4}]
)
def test_maps_and_labels_are_those_of_generate(grid):
    sections = {
        "spectrum": MIXED,
        "grid": grid,
        "field": {"distribution": "logistic", "clip": [0.1, float("inf")]},
        "time": {"step_hours": 1 / 3, "first": 7, "start": datetime.datetime(2026, 1, 31, 18)},
        "samples": {"seed": 2**64 - 1, "first": 2, "count": 3},
    }
    Path("run.yaml").write_text(yaml.dump(sections))
    expected = generate(config="run.yaml")[0]
    for noise in (Generator(**sections), Generator.from_config(Path("run.yaml"), threads=3)):
        assert noise.seed == 2**64 - 1 and noise.shape == expected.shape[1:]
        assert np.array_equal(noise.samples(2, 3, time=7), expected)
        assert np.array_equal(noise.sample(3, time=7, dtype="f4"), expected[1].astype("f4"))
        assert np.array_equal(noise.lat, read("maps.h5", "lat"))
        assert np.array_equal(noise.lon, read("maps.h5", "lon"))
    with xarray.open_dataset("maps.h5") as file:
        stored = file["field"][0, 1].drop_vars("cell_area", errors="ignore")
        xarray.testing.assert_equal(noise.data_array(3, time=7), stored)


@pytest.mark.filterwarnings("ignore:lmax is 9")
def test_numpy_values_and_tables_beside_a_config():
    cl = np.arange(20, dtype="f4")[::2]
    Path("far").mkdir()
    np.save("far/cl.npy", cl)
    Path("far/run.yaml").write_text(
        "{spectrum: {table: {path: cl.npy}}, grid: {type: rings, latitudes: [30, 0], nlon: [9, 8]}}"
    )
    stored = Generator.from_config("far/run.yaml", seed=np.uint64(42))
    grid = {"type": "rings", "latitudes": np.array([30.0, 0]), "nlon": (np.int32(9), 8.0)}
    for table in ({"values": cl}, {"values": range(0, 20, 2)}, {"path": Path("far/cl.npy")}):
        assert np.array_equal(
            small(spectrum={"table": table}, grid=grid).sample(0), stored.sample(0)
        )
    assert small(spectrum={"factors": np.array([3j, -3j])}).power(1) == pytest.approx(1 / 13)


def test_nested_order():
    noise = small(grid=HEALPIX)
    assert np.array_equal(
        noise.samples(0, 2, nested=True), healpy.reorder(noise.samples(0, 2), r2n=True)
    )
    labelled = noise.data_array(0, nested=True)
    lon, lat = healpy.pix2ang(4, np.arange(192), nest=True, lonlat=True)
    np.testing.assert_allclose([labelled.lon, labelled.lat], [lon, lat], atol=1e-12)


def test_the_model():
    cl = np.array([0.5, 0, 1.5, 0.8])
    noise = small(spectrum={"table": {"values": cl}})
    assert noise.power(range(6)).tolist() == [*cl, 0, 0]
    angles = np.linspace(0, 180, 300).reshape(3, 100).T
    series = (2 * np.arange(4) + 1) * cl / (4 * np.pi)
    expected = np.polynomial.legendre.legval(np.cos(np.radians(angles)), series)
    np.testing.assert_allclose(noise.covariance(angles), expected, atol=1e-14)
    assert noise.variance == pytest.approx(series.sum()) == noise.covariance(0)


def test_out_is_filled_in_place_or_left_alone():
    noise = small()
    block = np.zeros((3, 8, 16))
    middle = block[1]
    assert noise.sample(0, out=middle) is middle
    assert np.array_equal(middle, noise.sample(0)) and not block[::2].any()
    assert noise.samples(5, 0).shape == (0, 8, 16)

    unaligned = np.zeros(1025, "u1")[1:].view("f8").reshape(8, 16)
    wrong = [np.zeros(shape) for shape in ((7, 16), (16, 8), 128, (1, 8, 16))]
    wrong += [np.zeros((8, 16), dtype) for dtype in ("i8", ">f8", "f2", "c8", "O")]
    wrong += [np.zeros((8, 16), order="F"), np.zeros((8, 32))[:, ::2], unaligned]
    for out in [*wrong, np.frombuffer(bytes(1024)).reshape(8, 16)]:
        with pytest.raises(ValueError, match="^out "):
            noise.sample(0, out=out)
        assert not out.any()
    with pytest.raises(TypeError, match="NumPy array"):
        noise.sample(0, out=[0.0] * 128)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("grid", [{"nlat": 600}, {"type": "healpix", "nside": 260}])
def test_a_large_array_gets_the_maps_that_small_ones_do(grid, threads):
    """Only an array of several MiB is filled past the caches."""
    noise = small(grid=grid, threads=threads, field={"mean": 3})
    size = int(np.prod(noise.shape))
    room = np.zeros(2 * size + 2)
    whole = noise.samples(4, 2, out=room[1:-1].reshape(2, *noise.shape))
    assert room[0] == room[-1] == 0

    parts = []
    for rings in np.array_split(np.arange(len(noise.rings)), 4):
        noise.select_rings(rings)
        parts.append(noise.samples(4, 2))
    assert (whole == np.concatenate(parts, axis=1)).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: small(seed=-1), "samples.seed is '-1'"),
        (lambda: small(threads=0), "parallel.threads is 0"),
        (lambda: small(grids={}), "unknown key 'grids'"),
        (lambda: small(grid="healpix"), "grid needs a dict;"),
        (lambda: small(grid={"é" * 31 + "xé": 1}), "unknown key"),
        (lambda: small(spectrum={"table": {"values": np.array([1, np.nan])}}), "nan at l = 1"),
        (lambda: small(spectrum={"table": {"values": np.ones((4, 9))}}), r"row values\[0\]"),
        (lambda: small(spectrum={"table": {"values": [[1, 2], [3, 4]]}}), "either axis"),
        (lambda: small(spectrum=np.ones(9)), 'pass it as {"table": {"values": cl}}'),
        (lambda: small(spectrum=[0, 1.5]), 'pass it as {"table": {"values": cl}}'),
        (lambda: small(spectrum={"table": np.ones(9)}), 'pass it as {"values": cl}'),
        (lambda: small(grid={"nlat": 8, "nlon": 3600.5}), "whole number"),
        (lambda: Generator.from_config("absent.yaml"), "absent.yaml"),
        (lambda: small().sample(-1), "samples"),
        (lambda: small().sample(2**70), "samples"),
        (lambda: small().samples(0, -1), "samples"),
        (lambda: small().sample(0, time=1), "step_hours"),
        (lambda: small().sample(0, nested=True), "HEALPix"),
        (lambda: small().sample(0, dtype=int), "float32 or float64"),
        (lambda: small().sample(0, dtype="f4", out=np.empty((8, 16))), "dtype is float32"),
        (lambda: small(field={"mean": 1e9}).sample(0, dtype="f4"), "round the field away"),
        (lambda: small(field={"clip": [1e300, np.inf]}).sample(0, dtype="f4"), "field.clip"),
        (lambda: small().select_rings([8]), "no ring 8"),
        (lambda: small().power(-1), "whole number"),
        (lambda: small().covariance(181), "180 degrees"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_mask_is_no_list_of_rings_and_none_is_no_count():
    noise = small()
    with pytest.raises(TypeError, match="flatnonzero"):
        noise.select_rings(noise.lat > 0)
    with pytest.raises(TypeError):
        noise.samples(0, None)


def test_an_error_is_the_programs():
    Path("run.yaml").write_text("grid: {nlat: 8}\nspectrum: {polynomial: [1, -1, 0.1]}")
    with pytest.raises(ValueError, match="run.yaml:2: ") as error:
        Generator.from_config("run.yaml")
    assert refusal("plan", "run.yaml") == f"ringwalk: {error.value}"


def test_notices_are_warnings_given_once():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pickle.loads(pickle.dumps(small(spectrum={"factors": [1]})))
        noise = small(field={"mean": 1e6})
        for dtype in ("f8", "f4", "f4"):
            noise.sample(0, dtype=dtype)
    tail, rounding = (str(warning.message) for warning in caught)
    assert "tail" in tail and "float32" in rounding
    assert {warning.filename for warning in caught} == {__file__}


def test_a_pickle_keeps_a_random_seed_a_table_and_the_rings():
    np.save("cl.npy", np.arange(9.0))
    noise = Generator({"table": {"path": "cl.npy"}}, HEALPIX)
    assert noise.seed != Generator(MATERN, HEALPIX).seed
    whole, lat = noise.sample(1), noise.lat
    noise.select_rings(np.flatnonzero(noise.rings["lat"] < 0))
    os.remove("cl.npy")
    copy = pickle.loads(pickle.dumps(noise))
    assert np.array_equal(copy.sample(1), whole[lat < 0]) and np.array_equal(copy.lat, lat[lat < 0])


def test_a_pickle_of_release_1_1_opens():
    config = (
        b"spectrum:\n  matern:\n    nu: 1\n    range_km: 3000\n    radius_km: 6371\n  variance: 1\n"
        b"grid:\n  type: equiangular\n  nlat: 8\n  nlon: 16\n  poles: false\nsamples:\n  seed: 42\n"
    )
    state = pickle.dumps({"config": config, "threads": None, "rings": [5, 2]}, protocol=0)
    noise = pickle.loads(b"cringwalk\nGenerator\n)\x81" + state[:-1] + b"b.")
    assert np.array_equal(noise.sample(0), small().sample(0)[[5, 2]])


def test_threads_share_a_generator():
    noise = small(spectrum=MIXED, grid={"nlat": 96}, time={"step_hours": 1}, threads=2)
    steps = range(24)
    expected = [noise.sample(0, time=step) for step in steps]
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(lambda t: noise.sample(0, time=t), steps)), expected)


def test_a_child_forked_amid_a_call_draws_the_same_map():
    noise = small(grid={"nlat": 64}, modes={"m_max": 30000}, threads=2)
    expected = noise.sample(0)
    worker = threading.Thread(target=noise.samples, args=(0, 30))
    worker.start()
    while not noise._engine.busy:  # this thread runs during the call only if the GIL is free
        assert worker.is_alive()
        time.sleep(0.001)
    if (child := os.fork()) == 0:
        signal.alarm(60)
        with contextlib.suppress(BaseException):
            os._exit(int(not np.array_equal(noise.sample(0), expected)))
        os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    worker.join()


def test_ctrl_c_stops_the_work_and_spoils_nothing():
    noise = small(modes={"m_max": 100000}, threads=2)
    expected = noise.sample(0)
    out = np.zeros((100000, 8, 16), "f4")
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        noise.samples(0, len(out), out=out)
    assert not out[-1].any()
    assert np.array_equal(noise.sample(0), expected)


def test_it_loads_no_mpi():
    code = """
import sys, ringwalk
ringwalk.Generator({"factors": [1, 2]}, {"nlat": 8}).sample(0)
print(open("/proc/self/maps").read(), *sys.modules, ringwalk.__version__)"""
    loaded = python("-c", code).stdout
    assert "_engine" in loaded and not re.search("libmpi|mpi4py|hdf5|xarray", loaded)


def test_ranks_of_mpi4py():
    assert python("-m", "mpi4py", ROOT / "tests/embed/ranks.py", ranks=3).stdout.count("same") == 3


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("Spectrum", "spectrum"),
        ("Matern", "spectrum.matern"),
        ("Gaussian", "spectrum.gaussian"),
        ("PowerLaw", "spectrum.power_law"),
        ("Table", "spectrum.table"),
        ("Window", "spectrum.window"),
        *((name, "spectrum." + name.lower()) for name in ("Cross", "Polarised", "Winds")),
        ("LayerCorrelation", "spectrum.layer_correlation"),
        ("Region", "grid.region"),
        ("Samples", "samples"),
        *((n, n.lower()) for n in ("Grid", "Layers", "Field", "Time", "Modes", "Parallel")),
    ],
)
def test_the_type_hints_list_the_readers_keys(name, path):
    value = {"qqqq": 1}
    for key in reversed(path.split(".")):
        value = {key: value}
    if name in ("Window", "LayerCorrelation"):
        value["spectrum"] |= MATERN
    if name == "Region":
        value["grid"]["type"] = "points"
    with pytest.raises(ValueError, match="qqqq") as error:
        small(**value)
    keys = str(error.value).split("keys are ")[1].split(", ")
    only_stored = {"lengths"}  # which a resolved config has, and no caller needs
    assert set(keys) - only_stored == set(getattr(ringwalk.sections, name).__annotations__)
