"""A map depends on its config, seed and number, and on nothing else."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import PAPER, ROOT, generate, read, refusal, run, settings, shell

SUM = "{sum: [{matern: {nu: 1.5, kappa: 8}, variance: 1}, {factors: [2, 30, 40], variance: 2}]}"
CASES = {
    "transposed": settings(grid="{nlat: 601, nlon: 1201}", samples__count=3),
    "fewer rings than ranks": settings(grid="{nlat: 2, nlon: 3}", samples__count=1),
    "split by sample": settings(grid="{nlat: 32}", samples__count=101),
    "poles": settings(grid="{nlat: 73, nlon: 144, poles: true}", spectrum=SUM, samples__count=1),
    "gauss_legendre": settings(
        grid="{type: gauss_legendre, nlat: 70}", modes__m_max=300, output__precision="float32"
    ),
    "healpix": settings(grid="{type: healpix, nside: 37}", spectrum=SUM, samples__count=2),
    "octahedral": settings(
        grid="{type: octahedral, n: 40}", field__distribution="lognormal", samples__count=1
    ),
    "rings": settings(
        grid="{type: rings, latitudes: [5, -30, 6, 90, 7, -6], nlon: 8192}", samples__count=1
    ),
    "peaked": settings(
        grid="{nlat: 256}", spectrum="{polynomial: [1e8, -19990, 1]}", samples__count=1
    ),
    "harmonic": settings(
        grid="{nlat: 150, nlon: 200}",
        spectrum="{power_law: {slope: 2}, lmax: 170}",
        samples__count=5,
    ),
    "all sources in time": settings(
        grid="{type: gauss_legendre, nlat: 5, nlon: [45, 101, 128, 90, 7]}",
        spectrum="{sum: [{matern: {nu: 1, kappa: 8}, lmin: 20, timescale_hours: 3}, "
        "{gaussian: {length_deg: 5}, timescale_hours: 100}]}",
        time="{step_hours: 1, first: 1021, count: 7}",
        samples__count=2,
    ),
    "layers in time": settings(
        grid="{type: healpix, nside: 9}",
        spectrum="{sum: [{matern: {nu: 1, kappa: 8}, lmin: 3, "
        "layer_correlation: {exponential: 2}}, "
        "{gaussian: {length_deg: 9}}], layer_correlation: {gaussian: 9}, timescale_hours: 5}",
        layers="{count: 11}",
        time="{step_hours: 1, count: 3}",
        samples__count=1,
    ),
    "winds": settings(
        grid="{nlat: 61, poles: true}",
        spectrum="{winds: {stream_function: {power_law: {slope: 2}}}, lmax: 60}",
        layers="{count: 2}",
        samples__count=1,
    ),
}


def sharing(ranks_per_map, threads=1):
    return settings(parallel=f"{{ranks_per_map: {ranks_per_map}, threads: {threads}}}")


@pytest.mark.parametrize("case", CASES)
def test_bits_do_not_depend_on_the_rank_count(case):
    alone = generate(*CASES[case])
    assert np.isfinite(alone).all() and alone.all()
    for ranks, options in ((2, []), (3, sharing(3, 2)), (4, sharing(2)), (7, sharing(7))):
        assert generate(*CASES[case], *options, ranks=ranks).tobytes() == alone.tobytes(), ranks


@pytest.mark.parametrize(
    ("ranks", "members", "count"), [(32, 32, 1), (16, 16, 9), (32, 8, 9), (16, 2, 3)]
)
def test_many_ranks_as_one_group_and_as_several(ranks, members, count):
    case = settings(grid="{nlat: 520}", samples__count=count)
    assert generate(*case, *sharing(members), ranks=ranks).tobytes() == generate(*case).tobytes()


def test_groups_that_do_not_divide_the_ranks_are_refused():
    assert "divisor" in refusal("generate", PAPER, *sharing(2), ranks=3)
    assert not list(Path().iterdir())


def test_a_sample_is_the_same_in_any_run():
    grid = settings(grid="{nlat: 48}")
    whole = generate(*grid, *settings(samples__count=9), ranks=2)
    one = generate(*grid, *settings(samples__first=5, samples__count=1), ranks=3)
    assert one[0].tobytes() == whole[5].tobytes()
    assert list(read("maps.h5", "sample")) == [5]


def test_a_random_seed_is_printed_and_the_stored_config_makes_the_maps_again():
    unseeded = settings(grid="{nlat: 16}", samples__seed="")
    log = run("generate", PAPER, *unseeded, "-o", "first.h5", ranks=2).stderr
    with h5py.File("first.h5") as file:
        Path("stored.yaml").write_text(file.attrs["config"])
    assert f"seed: {log.split('seed ')[1].split()[0]}\n" in Path("stored.yaml").read_text()
    assert (generate(config="stored.yaml") == read("first.h5")).all()
    assert (generate(*unseeded) != read("first.h5")).all()


@pytest.mark.parametrize("stored", sorted((ROOT / "tests/data").glob("*.h5")), ids=lambda p: p.stem)
def test_released_files_open_and_are_made_again(stored):
    with h5py.File(stored, locking=False) as file:
        Path("stored.yaml").write_text(file.attrs["config"])
        deviation = np.sqrt(file.attrs["model_variance"])
    flags = Path("/proc/cpuinfo").read_text().split()
    for target, flag in (("avx512", "avx512dq"), ("avx2", "avx2"), ("portable", None)):
        if flag and flag not in flags:
            assert "cannot run" in refusal("plan", PAPER, "--vector", target)
            continue
        again = generate("--vector", target, config="stored.yaml")
        assert np.abs(again - read(stored)).max() < 1e-10 * deviation, target
    run("plot", stored, "-o", "stored.png")
    shell(["cp", stored, "copy.h5"])
    assert "complete" in run("generate", "stored.yaml", "-o", "copy.h5", "--resume").stderr
