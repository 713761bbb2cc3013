"""Each of three ranks names its rings or points, and gets them as it would without MPI."""

import os
import pickle
import signal
import warnings

import numpy as np
import pytest
from mpi4py import MPI

import ringwalk

world = MPI.COMM_WORLD
sections = {
    "spectrum": {
        "sum": [{"matern": {"nu": 1.5, "kappa": 3}}, {"table": {"values": np.ones(30)}}],
        "timescale_hours": 6,
    },
    "grid": {"nlat": 24},
    "time": {"step_hours": 1},
}
rings = [[0, 1, 2, 9], [], [23, 9, 2]][world.rank]

for ranks_per_map in (1, 3):
    noise = ringwalk.Generator(**sections, parallel={"ranks_per_map": ranks_per_map}, comm=world)
    (seed,) = set(world.allgather(noise.seed))
    whole = ringwalk.Generator(**sections, seed=seed).samples(4, 5, time=7)
    assert np.array_equal(noise.sample(4, time=7), whole[0])

    noise.select_rings(rings)
    with pytest.raises(ValueError, match="no ring 24"):
        noise.select_rings([22 + world.rank])
    with pytest.raises(ValueError, match="out has the shape"):
        noise.sample(0, out=np.empty(1) if world.rank == 1 else None)
    with pytest.raises(ValueError, match="different samples"):
        noise.sample(world.rank)
    assert np.array_equal(noise.samples(4, 5, time=7), whole[:, rings])
    assert np.array_equal(pickle.loads(pickle.dumps(noise)).sample(4, time=7), whole[0, rings])

if (child := os.fork()) == 0:
    signal.alarm(60)
    os._exit(int(not np.array_equal(noise.sample(4, time=7), whole[0, rings])))
assert os.waitpid(child, 0)[1] == 0

lat, lon = np.meshgrid([50.0, 45, 40], [0.0, 8, 16, 24], indexing="ij")
on_points = sections | {"grid": {"type": "points", "latitudes": lat, "longitudes": lon}, "seed": 1}
whole = ringwalk.Generator(**on_points, layers={"count": 2}).sample(4, time=7)
noise = ringwalk.Generator(**on_points, layers={"count": 2}, comm=world)
assert np.array_equal(noise.sample(4, time=7), whole) and np.array_equal(noise.lat, lat)
rows = [[0, 1], [], [2, 1]][world.rank]
noise.select_points(lat[rows], lon[rows])
for wrong in (np.nan, 91):
    with pytest.raises(ValueError, match=str(wrong)):
        noise.select_points([wrong if world.rank == 1 else 45], [8])
for each in (noise, pickle.loads(pickle.dumps(noise))):
    assert np.array_equal(each.sample(4, time=7), whole[:, rows])

with warnings.catch_warnings(), pytest.raises(UserWarning, match="tail"):
    warnings.simplefilter("error")
    ringwalk.Generator({"factors": [1]}, {"nlat": 4}, comm=world)
with pytest.raises(ValueError, match="grid.nlat"):
    ringwalk.Generator(**sections | {"grid": {"nlat": -1}}, comm=world)
with pytest.raises(ValueError, match="COMM_NULL"):
    ringwalk.Generator(**sections, comm=MPI.Intracomm())
MPI.Finalize()  # before the last generator goes
del noise
print("same")
