"""What the users of NumPy, pandas and xarray pass to the Python package."""

import multiprocessing
import os
import sys

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray
from harness import BUILD, launcher, shell

sys.path.insert(0, str(BUILD / "python"))
Generator = pytest.importorskip("ringwalk", reason="the module needs pybind11").Generator

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GRID = {"type": "healpix", "nside": 16}


def power(values, count=6, **more):
    return Generator({"table": {"values": values}} | more, GRID).power(range(count)).tolist()


def test_values_that_are_indexed_by_l():
    series = pd.Series([8.0, 4, 2], pd.Index([2, 3, 4], name="ell"))
    beside = xarray.DataArray([8, 4, 2], {"bin": [7, 8, 9], "L": ("bin", [2, 3, 4])}, "bin")
    for values in (series, series[::-1], series.reset_index(), series.to_xarray(), beside):
        assert power(values) == [0, 0, 8, 4, 2, 0]
    assert power(np.ones(5), window={"values": series}) == [0, 0, 64, 16, 4, 0]
    for unlabelled in (pd.Series([8, 4, 2]), xarray.DataArray([8, 4, 2])):
        assert power(unlabelled) == [8, 4, 2, 0, 0, 0]
    with pytest.warns(UserWarning, match="index of spectrum.table.values is read as l, from 2"):
        assert power(series.rename_axis(None)) == [0, 0, 8, 4, 2, 0]
    for index in ([2, 2, 3], [-1, 0, 1], [1, 2, np.nan], [1, 2, 1e12]):
        with pytest.raises(ValueError, match=r"^spectrum.table.values.*(repeated|from 0|lmax)"):
            power(series.set_axis(index))


def test_gaps_in_an_index_are_filled_as_in_a_file():
    series = pd.Series([0, 8.0, 4, 0, 2], pd.Index([0, 2, 9, 12, 20], name="ell"), name="Cl")
    series.to_csv("cl.csv")
    with pytest.warns(UserWarning, match="interpolated"):
        stored = Generator({"table": {"path": "cl.csv", "quantity": "Cl"}}, GRID)
    with pytest.warns(UserWarning, match="^spectrum.table.values has gaps in l: 16 of"):
        assert power(series, 22) == pytest.approx(stored.power(range(22)), rel=1e-14)
    with pytest.warns(UserWarning, match="interpolated"):
        binned = power(pd.Series([1.5**-2, 4.5**-2], pd.Index([1.5, 4.5], name="l")))
    assert binned == pytest.approx([0, 0, 1 / 4, 1 / 9, 1 / 16, 0])


@pytest.mark.parametrize("code", "df")
def test_arrays_whose_format_names_the_byte_order(code):
    def shared(*arguments):
        return np.ctypeslib.as_array(multiprocessing.RawArray(code, *arguments))

    noise = Generator({"table": {"values": shared([0, 1, 0.5])}}, GRID)
    assert noise.power([1, 2]).tolist() == [1, 0.5]
    out = shared(noise.shape[0])
    assert memoryview(out).format == "<" + code
    assert np.array_equal(noise.sample(0, out=out), noise.sample(0, dtype=code))
    with h5py.File("cl.h5", "w") as file:
        file["cl"], file["l"] = np.array([0, 1, 0.5], code), np.array([1, 2], code)
        assert power(file["cl"]) == power(file["cl"][:]) == power(np.array(file["cl"], ">f8"))
        assert noise.power(file["l"][:]).tolist() == [1, 0.5]
        assert noise.covariance(file["l"][:]).tolist() == noise.covariance([1, 2]).tolist()


@pytest.mark.parametrize("bad", [np.inf, np.nan])
def test_values_outside_the_band_may_be_anything(bad):
    cl = np.array([bad, 1, 0.25, bad])
    for values in (cl, cl.tolist(), np.ma.masked_invalid(cl), cl[:, None]):
        assert power(values, lmin=1, lmax=2) == [0, 1, 0.25, 0, 0, 0]
        with pytest.raises(ValueError, match="at l = 3"):
            power(values, lmin=1)


@pytest.mark.parametrize("precision", ["f8", "f4"])
def test_a_count_that_comes_from_a_spacing(precision):
    lon = np.arange(5, 16, 0.1).astype(precision)
    grid = {"type": "rings", "latitudes": [47, 47.1], "nlon": 360 / (lon[1] - lon[0])}
    grid.update(first_longitude=lon[0], lon_count=11 / (lon[1] - lon[0]))
    noise = Generator({"gaussian": {"length_km": 500}}, grid)
    np.testing.assert_allclose(noise.lon, lon, rtol=1e-7)


def test_seeds_from_numpy():
    def white(seed):
        return Generator({"power_law": {"slope": 0}, "lmax": 31}, GRID, seed=seed)

    for source in (np.random.default_rng, np.random.RandomState):
        rng = source(42)
        first, second = white(rng), white(rng)
        assert first.seed == white(source(42)).seed
        assert abs(np.corrcoef(first.sample(0), second.sample(0))[0, 1]) < 4 / 32  # of 32² modes
    children = [white(child).seed for child in np.random.SeedSequence(42).spawn(2)]
    assert children[0] != children[1] == white(np.random.SeedSequence(42).spawn(2)[1]).seed


THREADS = """
import os, ringwalk
from mpi4py.MPI import COMM_WORLD as world
def threads(**more):
    return ringwalk.Generator({"factors": [1, 2]}, {"nlat": 8}, **more)._engine.threads
cores = threads()
assert threads(comm=world) == max(cores // 2, 1)
for wish, count in {"1": 1, "1,4": 1, "": cores, "0": cores, "9999": cores}.items():
    os.environ["OMP_NUM_THREADS"] = wish
    assert threads() == count and threads(threads=3) == 3
os.environ["OMP_NUM_THREADS"] = ""

mask = sorted(os.sched_getaffinity(0))
if cores == len(mask) > 1:  # with no quota, a rank that is bound on its own keeps all its cores
    os.sched_setaffinity(0, mask[world.rank :])
    assert threads(comm=world) == cores - world.rank
"""


def test_the_default_thread_count():
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("one core gives one thread, whatever else is said")
    shell(
        [*launcher(2), sys.executable, "-m", "mpi4py", "-c", THREADS], env={"OMP_NUM_THREADS": ""}
    )
