"""The package's one class."""

from __future__ import annotations

import os
import threading
import warnings
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np

from ._angles import Angles
from ._arguments import destination, ring_index, scalar, together, whole
from ._config import in_pythons_terms, seed_of, tree
from ._engine import Engine
from ._fields import Fields
from ._labels import labelled
from ._memory_files import MemoryFiles
from ._points import Points, split_points
from ._rings import Rings
from ._tables import Tables
from .sections import Field, Grid, Layers, Modes, Parallel, Samples, Spectrum, Time

if TYPE_CHECKING:
    import xarray
    from mpi4py.MPI import Intracomm
    from numpy.typing import ArrayLike, DTypeLike, NDArray

    from ._fields import Choice, Layer

    Seed = int | np.random.Generator | np.random.SeedSequence | np.random.RandomState


class Generator:
    """Draws maps of a random field: the ones that `ringwalk generate` writes for the same config.

    Args:
        spectrum: C_l, such as `{"matern": {"nu": 1, "range_km": 500}, "variance": 1}` or
            `{"table": {"values": cl}}`. The arguments from `spectrum` to `parallel` are the
            sections of a config, and `ringwalk.sections` describes their keys.
        grid: The pixels, such as `{"nlat": 180}` or `{"type": "healpix", "nside": 512}`.
        field: The distribution, mean and bounds of the values.
        time: `{"step_hours": 1}` gives each sample a series of steps.
        layers: `{"count": 30}` gives each sample several fields.
        modes: How many modes are walked.
        samples: `{"noise_version": 2}` is faster for a spectrum without a band limit.
        parallel: How ranks share a map.
        seed: An integer from 0 to 2**64 - 1, or a NumPy `Generator` or `SeedSequence` to draw one
            from. The default is a random seed. Equal seeds give the same noise.
        threads: How many threads share a map. The default is the number of usable cores, or
            OMP_NUM_THREADS if that is lower. The values do not depend on it.
        comm: An mpi4py communicator, whose ranks then share each map. All of them construct the
            generator and draw from it together. Only rank 0's config is used.
        **sections: Any other section of a config.

    Bad input raises ValueError, and notices are warnings. A generator can be pickled. Threads may
    share one, but their calls then run one at a time.
    """

    _pixels: Rings | Points

    def __init__(
        self,
        spectrum: Spectrum,
        grid: Grid,
        *,
        field: Field | None = None,
        time: Time | None = None,
        layers: Layers | None = None,
        modes: Modes | None = None,
        samples: Samples | None = None,
        parallel: Parallel | None = None,
        seed: Seed | None = None,
        threads: int | None = None,
        comm: Intracomm | None = None,
        **sections: object,
    ) -> None:
        sections.update(spectrum=spectrum, grid=grid, field=field, time=time)
        sections.update(layers=layers, modes=modes, samples=samples, parallel=parallel)
        self._start(None, sections, seed, threads, comm)

    @classmethod
    def from_config(
        cls,
        path: str | os.PathLike[str],
        *,
        seed: Seed | None = None,
        threads: int | None = None,
        comm: Intracomm | None = None,
    ) -> Generator:
        """Makes a generator from a YAML file. `seed` and `threads` override those in the file."""
        generator = cls.__new__(cls)
        generator._start(path, None, seed, threads, comm)
        return generator

    @property
    def seed(self) -> int:
        """The seed in use: the one that was given, or else a random one."""
        return self._facts["seed"]

    @property
    def variance(self) -> Any:
        """The variance Σ (2l+1) C_l / 4π of the Gaussian field, before `field` transforms it.

        With layers or components it is an array, with a value for each of them.
        """
        return self._fields.each(self._engine.variance)

    @property
    def lmax(self) -> int | None:
        """The band limit, which a beam may have lowered. It is None if any part is walked."""
        return self._facts["lmax"]

    @property
    def shape(self) -> tuple[int, ...]:
        """A sample's shape: (layer, component, pixels...), without any axis that the config lacks.

        The pixels are (lat, lon) on a rectangular grid, and (pixel,) on other rings. Points keep
        the shape of their coordinates.
        """
        return (*self._fields.sizes.values(), *self._pixels.sizes.values())

    @property
    def layers(self) -> NDArray[Any]:
        """The names of the layers, or else their positions. It is empty if there are no layers."""
        return np.array(self._facts["layer_names"] or self._facts["layers_at"])

    @property
    def components(self) -> tuple[str, ...]:
        """The components' names: ("T", "Q", "U"), ("u", "v"), or () for a scalar field."""
        return tuple(self._facts["components"])

    @property
    def lat(self) -> NDArray[np.float64]:
        """Latitudes in degrees, for each row of a (lat, lon) map, point, or pixel in RING order."""
        return self._pixels.coordinates(nested=False)[0]

    @property
    def lon(self) -> NDArray[np.float64]:
        """Longitudes in degrees, for each column of a (lat, lon) map, point, or pixel."""
        return self._pixels.coordinates(nested=False)[1]

    @property
    def rings(self) -> NDArray[np.void]:
        """The "lat" in degrees and the "size" in pixels of each ring of the whole grid."""
        return np.array(self._facts["rings"], [("lat", np.float64), ("size", np.int64)])

    def sample(
        self,
        index: SupportsIndex,
        *,
        time: SupportsIndex = 0,
        layer: Layer = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
        nested: bool = False,
    ) -> NDArray[Any]:
        """One sample, an array of `shape`. The same arguments always give the same values.

        Args:
            index: The sample's number, from 0.
            time: The time step, from 0, if the config has a `time` section. Steps may come in any
                order, but consecutive ones are fastest.
            layer: One layer, by its number or its name. The result then lacks the layer axis, and
                takes no memory for the other layers.
            dtype: float64, the default, or float32.
            out: A C-contiguous array of `shape` to fill and return.
            nested: Whether to return HEALPix pixels in NESTED order instead of RING.
        """
        return self._draw((index,), time, layer, dtype, out, nested)[0]

    def samples(
        self,
        first: SupportsIndex,
        count: SupportsIndex,
        *,
        time: SupportsIndex = 0,
        layer: Layer = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
        nested: bool = False,
    ) -> NDArray[Any]:
        """Samples first to first + count - 1, stacked: faster than `sample` in a loop."""
        return self._draw((first, count), time, layer, dtype, out, nested)[0]

    def data_array(
        self,
        index: SupportsIndex,
        *,
        time: SupportsIndex = 0,
        layer: Layer = None,
        dtype: DTypeLike | None = None,
        nested: bool = False,
    ) -> xarray.DataArray:
        """One sample as an xarray DataArray, labelled with its coordinates, number and time."""
        values, pixels = self._draw((index,), time, layer, dtype, None, nested)
        which = whole(index), whole(time), self._fields.layer_number(layer)
        return labelled(values, self._facts, pixels, *which, bool(nested))

    def alm(
        self,
        index: SupportsIndex,
        *,
        time: SupportsIndex = 0,
        layer: Layer = None,
        lmax: SupportsIndex | None = None,
    ) -> NDArray[np.complex128]:
        """The a_lm of a sample's Gaussian field, beam and window included. It needs a band limit.

        They are in healpy's order, as (layer, component, coefficient), without the axes that the
        config lacks. The components are T, E and B if polarised, and ψ and χ for winds. `layer`
        picks one layer, as in `sample`. `lmax` truncates the coefficients or pads them with zeros.
        """
        own = self._engine.alm_lmax()
        last = own if lmax is None else whole(lmax)
        if not 0 <= last < 2**20:
            raise ValueError(f"lmax is {last}; give a degree from 0 to {2**20 - 1}")
        number = self._fields.layer_number(layer)
        shape = (*self._fields.sizes_of(number).values(), (last + 1) * (last + 2) // 2)
        values = np.empty(shape, np.complex128)
        self._engine.alm(whole(index), whole(time), number, last, values)
        return values

    def select_rings(self, rings: Iterable[SupportsIndex]) -> None:
        """Restricts later maps to these rings, in this order. Each is an index into `self.rings`.

        `shape`, `lat` and `lon` change to match. With `comm`, each rank chooses its own rings,
        which may overlap with another rank's or be empty.
        """
        with self._locks[os.getpid()]:
            engine = self._usable_engine()
            indices = together(self._comm, lambda: [ring_index(ring) for ring in rings])
            engine.select_rings(indices)
            self._pixels = Rings(engine, self._facts, indices)

    def select_points(self, lat: ArrayLike, lon: ArrayLike) -> None:
        """Replaces the points of a `points` grid. `lat` and `lon` are degrees, of the same shape.

        `shape`, `lat` and `lon` change to match. With `comm`, each rank chooses its own points,
        which may overlap with another rank's or be empty.
        """
        with self._locks[os.getpid()]:
            engine = self._usable_engine()
            notices: list[str] = []
            points = together(self._comm, lambda: Points.at(lat, lon, notices))
            engine.select_points(points.lat, points.lon, True)
            self._pixels = points
            self._warn_since(self._notices, notices, stacklevel=5)

    def power(
        self, degrees: ArrayLike, *, layer: Choice = 0, component: Choice = 0
    ) -> NDArray[np.float64]:
        """The model's C_l at each degree l.

        `layer` and `component` are a number or a name, or a pair of them for a cross spectrum. The
        components here are T, E and B, or psi and chi.
        """
        values = np.array(degrees, np.float64, order="C")
        if not np.all((values >= 0) & (values <= 2**53) & (values == np.floor(values))):
            raise ValueError("a degree l must be a whole number from 0 to 2**53")
        self._engine.power(values, *self._fields.pairs(layer, component, harmonic=True))
        return values[()]

    def covariance(
        self, angles: ArrayLike, *, layer: Choice = 0, component: Choice = 0
    ) -> NDArray[np.float64]:
        """The model's Σ (2l+1) C_l P_l(cos γ) / 4π at each distance γ, from 0 to 180 degrees.

        `layer` and `component` work as in `power`, but the components are T, Q and U, or u and v.
        The two points lie on one meridian. A Matérn spectrum takes a few milliseconds for each
        distance, so for many distances, interpolate in a table.
        """
        notices: list[str] = []
        values = Angles(angles, "angles").in_degrees(notices)
        for notice in notices:
            warnings.warn(notice, stacklevel=2)
        pairs = self._fields.pairs(layer, component, harmonic=False)
        self._engine.covariance(np.radians(values, out=values), *pairs)
        return values[()]

    def __repr__(self) -> str:
        return f"<ringwalk.Generator of shape {self.shape}, seed {self.seed}>"

    def __getstate__(self) -> dict[str, Any]:
        """The resolved config holds the seed and any tables. A copy works without `comm`."""
        state = {"config": self._engine.yaml(), "threads": self._facts["threads"]}
        return state | self._pixels.state()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._locks: defaultdict[int, threading.Lock] = defaultdict(threading.Lock)
        self._restore(state)

    def _start(self, path: Any, sections: Any, seed: object, threads: object, comm: Any) -> None:
        def arguments() -> tuple[Any, ...]:
            file = None if sections else scalar(os.fspath(path))
            numbers = (None if n is None else scalar(n) for n in (seed_of(seed), threads))
            rest, points = split_points(sections, tables.notices)
            return file, None, tree(rest, tables), points, *numbers, comm

        # A lock for each process, as a forked child may inherit one that is held.
        self._locks = defaultdict(threading.Lock)
        with MemoryFiles() as files:
            tables = Tables(files)
            try:
                self._adopt(Engine(*together(comm, arguments)), comm)
            except ValueError as error:
                message = files.renamed(str(error))
                raise ValueError(in_pythons_terms(message) if sections else message) from None
        notices = [*tables.notices, *map(files.renamed, self._engine.notices())]
        self._warn_since(self._notices, notices)

    def _restore(self, state: dict[str, Any]) -> None:
        threads = None if state["threads"] is None else scalar(state["threads"])
        # The config fixes the value at each point, so a copy needs only those that are in use.
        points = Points(*state["points"]) if "points" in state else None
        engine = Engine(None, state["config"], None, points and Points.none(), None, threads, None)
        pixels: Rings | Points | None = points
        if points is not None and points.named:
            engine.select_points(points.lat, points.lon, True)
        elif state.get("rings") is not None:
            engine.select_rings(state["rings"])
            pixels = Rings(engine, engine.facts(), state["rings"])
        self._adopt(engine, None, pixels)

    def _adopt(self, engine: Engine, comm: Any, pixels: Rings | Points | None = None) -> None:
        self._engine = engine
        self._comm = comm
        self._process = os.getpid()
        self._facts = facts = engine.facts()
        self._fields = Fields(facts)
        if pixels is None:
            pixels = Points.of_config(engine) if facts["points"] else Rings(engine, facts, None)
        self._pixels = pixels
        self._notices = len(engine.notices())
        self._speaks = comm is None or comm.Get_rank() == 0

    def _usable_engine(self) -> Engine:
        """Call with the lock. A forked child rebuilds an engine that was busy or that uses MPI."""
        if self._engine.busy or (self._comm is not None and self._process != os.getpid()):
            self._inherited = self._engine  # to free it would call the parent's MPI
            self._restore(self.__getstate__())
        return self._engine

    def _warn_since(self, seen: int, own: Iterable[str] = (), stacklevel: int = 6) -> None:
        notices = self._engine.notices()
        self._notices = len(notices)

        def warn() -> None:
            for notice in [*dict.fromkeys(own), *notices[seen:]] if self._speaks else ():
                warnings.warn(notice, stacklevel=stacklevel)

        together(self._comm, warn)  # a warning may be set to raise

    def _draw(
        self, samples: tuple[Any, ...], time: Any, layer: Layer, dtype: Any, out: Any, nested: bool
    ) -> tuple[NDArray[Any], Rings | Points]:
        def arguments() -> tuple[int, int, int, int | None, NDArray[Any], bool]:
            stacked = len(samples) == 2  # as (first, count), rather than (index,)
            maps = whole(samples[0]), whole(samples[1]) if stacked else 1, whole(time)
            number = self._fields.layer_number(layer)
            shape = (*self._fields.sizes_of(number).values(), *self._pixels.sizes.values())
            if stacked:
                engine.check(*maps)
                shape = (maps[1], *shape)
            return *maps, number, destination(shape, dtype, out), bool(nested)

        with self._locks[os.getpid()]:
            engine = self._usable_engine()
            request = together(self._comm, arguments)
            engine.fill(*request)
            self._warn_since(self._notices)  # of rounding to float32
            return request[4], self._pixels
