"""The keys of a config's sections, for editors and type checkers. Pass them as plain dicts.

Throughout, k = l(l+1). The config page of the manual gives the limits.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    import datetime
    import os

    import numpy as np
    from numpy.typing import ArrayLike

    Distribution = Literal["gaussian", "lognormal", "logistic"]
    Quantity = Literal["Cl", "Dl", "degree_variance", "lensing_potential"]


class Matern(TypedDict, total=False):
    """C_l = (κ² + k)^-(ν+1). Give `nu`, and one of `kappa`, `range_deg` and `range_km`."""

    nu: float
    """The smoothness ν, from 0.25 to 5, or 0."""
    kappa: float
    """κ, an inverse length on the unit sphere."""
    range_deg: float
    """The distance √(8ν)/κ, at which the correlation is about 0.14, in degrees."""
    range_km: float
    """The same distance in kilometres."""
    radius_km: float
    """The sphere's radius; 6371 by default."""


class Gaussian(TypedDict, total=False):
    """C_l = (l+½)^-slope exp(-k L²/2), so the correlation at distance d is near exp(-d²/2L²)."""

    length_deg: float
    """L in degrees."""
    length_km: float
    """L in kilometres."""
    radius_km: float
    """The sphere's radius; 6371 by default."""
    slope: float
    """The exponent of the factor (l+½)^-slope; 0 by default."""


class PowerLaw(TypedDict, total=False):
    """C_l = (l + offset)^-slope. It needs an `lmax` beside it."""

    slope: float
    """The exponent, without its minus sign."""
    offset: float
    """The shift of l. With the default of 0, C_0 is 0."""


class Window(TypedDict, total=False):
    """A value for each l, from a file or a list."""

    path: str | os.PathLike[str]
    """A text, CSV, FITS, .npy or .npz file, gzipped or not."""
    column: str | int
    """A name in the file's header, or a number from 1; by default, the first after l."""
    l_column: str | int
    """The column of l, by name or number; or "none" if the rows count from l = 0."""
    hdu: str | int
    """Which part of a FITS file, by name or number."""
    values: ArrayLike
    """In place of a file: the values from l = 0, a Series that is indexed by l, or a table."""


class Table(Window, total=False):
    """A spectrum from a file or a list. It ends at its last l."""

    quantity: Quantity
    """Dl is k C_l/2π, degree_variance (2l+1) C_l/4π, and lensing_potential k² C_l/2π.

    Cl is the default, except for text.
    """


class Cross(TypedDict, total=False):
    """C_l for each pair of layers. This also sets the number of layers."""

    path: str | os.PathLike[str]
    """A .npy or .npz file."""
    column: str
    """Which array of a .npz file."""
    values: ArrayLike | Sequence[ArrayLike | None]
    """An array (layer, layer, l), or a flat list of spectra in which an empty one is 0."""
    order: Literal["rows", "diagonals", "glass"]
    """The order of a flat list: 00 01 02 11 12 22, 00 11 22 01 12 02, or 00 11 10 22 21 20."""
    quantity: Quantity
    """What the numbers are: see `Table.quantity`."""
    repair: bool
    """Whether to replace an invalid matrix by the nearest valid one; False by default."""
    components: Sequence[Literal["T", "E", "B"]]
    """Gives each layer T, Q and U. The matrix then has these fields of each layer in turn."""
    convention: Literal["cosmo", "iau"]
    """The sign of U, with `components`: cosmo (the default, as in healpy) or iau, its opposite."""


class Polarised(TypedDict, total=False):
    """TT, EE, BB and TE, and optionally TB and EB. The components are T, Q and U."""

    path: str | os.PathLike[str]
    """A file of CAMB, CLASS, Planck or HEALPix, say."""
    l_column: str | int
    """The column of l, by name or number; or "none" if the rows count from l = 0."""
    hdu: str | int
    """Which part of a FITS file, by name or number."""
    values: ArrayLike | Mapping[str, ArrayLike]
    """{"TT": tt, ...}, a table with named columns, a 2-D array with `columns`, or (3, 3, l)."""
    columns: Sequence[str]
    """The spectra's names in order, such as ["TT", "EE", "BB", "TE"], if the data has no names."""
    quantity: Quantity
    """What the numbers are: see `Table.quantity`."""
    convention: Literal["cosmo", "iau"]
    """The sign of U; cosmo, as in healpy, by default."""
    repair: bool
    """Whether to replace an invalid matrix by the nearest valid one; False by default."""


class Winds(TypedDict, total=False):
    """Either potential or both, in m²/s and with a band limit. The components are u and v."""

    stream_function: Spectrum
    """The spectrum of ψ, which gives a wind without divergence."""
    velocity_potential: Spectrum
    """The spectrum of χ, which gives a wind without vorticity."""
    radius_km: float
    """The sphere's radius; 6371 by default."""


class LayerCorrelation(TypedDict, total=False):
    """The correlation of two layers a distance Δ apart. Give one key."""

    exponential: float
    """L in exp(-|Δ|/L)."""
    gaussian: float
    """L in exp(-Δ²/2L²)."""
    path: str | os.PathLike[str]
    """A .npy file of the matrix."""
    values: ArrayLike
    """The matrix."""


class Spectrum(TypedDict, total=False):
    """One of the first ten keys gives the shape of C_l, and the others modify it."""

    polynomial: ArrayLike
    """[c0, c1, ...] for 1/C_l = c0 + c1 k + ..., of order 1 to 6."""
    factors: ArrayLike
    """The κ_i of C_l = Π 1/(κ_i + k). Complex ones come in conjugate pairs."""
    matern: Matern
    """Such as {"nu": 1, "range_km": 500}."""
    table: Table
    """Such as {"values": cl}, or {"path": "cls.dat", "column": "TT", "quantity": "Dl"}."""
    gaussian: Gaussian
    """Such as {"length_km": 500}."""
    power_law: PowerLaw
    """Such as {"slope": 3}."""
    cross: Cross
    """Such as {"values": cl}, of the shape (layer, layer, l)."""
    polarised: Polarised
    """Such as {"path": "lensedCls.dat", "quantity": "Dl"}."""
    winds: Winds
    """Such as {"stream_function": {"gaussian": {"length_km": 500}}}."""
    sum: Sequence[Spectrum]
    """Up to 8 independent fields, added up."""
    lmin: int
    """C_l = 0 below it."""
    lmax: int
    """C_l = 0 above it."""
    beam_fwhm_arcmin: float
    """Multiplies C_l by exp(-k fwhm²/(8 ln 2))."""
    window: Window
    """Multiplies C_l by the squares of these amplitudes."""
    scale: float
    """Multiplies C_l."""
    variance: float
    """Scales C_l, last of all, to this variance at a point."""
    timescale_hours: float
    """τ in the correlation exp(-t/τ), given a `time` section; 0 makes the steps independent."""
    layer_correlation: LayerCorrelation | ArrayLike
    """Such as {"exponential": 0.2}, or a matrix. Without it, the layers are independent."""
    layer_amplitudes: ArrayLike
    """A factor for each layer, applied after `variance`."""


class Layers(TypedDict, total=False):
    """Several fields in each sample. Give at least one key."""

    count: int
    """The number of layers. Their positions are 0, 1, 2, ... unless `at` gives them."""
    at: ArrayLike
    """Their positions, in the unit of `layer_correlation`."""
    names: Sequence[str]
    """Such as ["rain", "sun"]."""


class Region(TypedDict):
    """A cap of the sphere."""

    lat: float
    """The latitude of its centre, in degrees."""
    lon: float
    """The longitude of its centre, in degrees."""
    radius_km: float
    """Its radius, measured along the Earth's surface."""


class Grid(TypedDict, total=False):
    """Rings of equally spaced pixels, or any points."""

    type: Literal["equiangular", "gauss_legendre", "healpix", "octahedral", "rings", "points"]
    """equiangular by default."""
    nlat: int
    """The number of rings of an equiangular or gauss_legendre grid."""
    nside: int
    """The resolution of a healpix grid, which has 12 nside² pixels."""
    n: int
    """The resolution of an octahedral grid: 96 for O96."""
    latitudes: ArrayLike
    """The latitudes in degrees of a `rings` grid, or of points. Points may have any shape."""
    longitudes: ArrayLike
    """The longitudes of points in degrees, in the same shape as `latitudes`."""
    nlon: ArrayLike
    """Pixels in a ring; 2 nlat by default. gauss_legendre and rings also take one for each ring."""
    poles: bool
    """Whether an equiangular grid has rings on the poles; False by default."""
    first_longitude: float
    """The longitude in degrees of a rectangular grid's first column; 0 by default."""
    lon_count: int
    """Keeps only this many longitudes of each ring, from the first."""
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
    """A file of points, or a list of one mesh's tiles. netCDF needs the package netCDF4."""
    lat_name: str
    """The file's variable or column of latitudes, if it is not found automatically."""
    lon_name: str
    """The file's variable or column of longitudes."""
    units: Literal["degrees", "radians"]
    """The unit of the file's coordinates, if the file does not state it."""
    resolution_km: float
    """The spacing of the hidden grid for walked parts. The default resolves the closest points."""
    region: Region | Literal["global"]
    """The area that the hidden grid covers. The default is a cap around the points."""


class Field(TypedDict, total=False):
    """How the Gaussian field T is transformed into the map."""

    distribution: Distribution | Sequence[Distribution]
    """The default, gaussian, gives mean + T. A list gives each layer its own distribution.

    lognormal gives mean exp(T - variance/2), and logistic gives 2 mean/(1 + exp(-T)).
    """
    mean: ArrayLike
    """0 by default, or 1 if lognormal or logistic. There may be one for each layer."""
    spectrum_of: Literal["gaussian", "field"]
    """Whether the spectrum is that of T, the default, or of the lognormal maps themselves."""
    clip: ArrayLike | Sequence[ArrayLike]
    """The lowest and the highest value, applied last. Either may be infinite.

    There may be a pair for each layer.
    """


class Time(TypedDict, total=False):
    """Gives each sample a series of steps. Each part of the spectrum needs `timescale_hours`."""

    step_hours: float
    """The time between steps."""
    count: int
    """For `ringwalk generate`. A generator gives any step that it is asked for."""
    first: int
    """For `ringwalk generate`. A generator counts steps from 0 whatever this is."""
    start: str | datetime.date | np.datetime64
    """The date of step 0, which labels a `data_array`."""


class Modes(TypedDict, total=False):
    """The azimuthal modes of a spectrum without a band limit."""

    m_max: int
    """The highest mode that is walked. The default depends on the grid's resolution."""
    tail: bool
    """Whether to add the variance of all higher modes; True by default."""
    exact_centre: bool
    """Makes a field with lmin exact at a region's centre; on by default if the points need it."""


class Samples(TypedDict, total=False):
    """Which maps a seed gives."""

    noise_version: int
    """1 by default, and 2 on points. Without a band limit, 2 is faster and gives different maps."""
    antithetic: bool
    """Whether the Gaussian field of sample 2k + 1 is minus that of sample 2k."""
    seed: int
    """The seed. The `seed` argument of `Generator` overrides it."""
    count: int
    """Only `ringwalk generate` uses `count` and `first`. A generator ignores them."""
    first: int


class Parallel(TypedDict, total=False):
    """How the work is shared. It changes no map."""

    ranks_per_map: int
    """How many ranks share each map. By default, ringwalk picks the fastest number."""
    threads: int
    """The number of threads on each rank; by default, the number of usable cores."""
