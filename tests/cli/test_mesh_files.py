"""Meshes and station lists, in the layouts of the models and spreadsheets that write them."""

import fcntl
import gzip
import pickle
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from astropy.io import fits
from harness import BUILD, library_of, read, refusal, run, shell

sys.path.insert(0, str(BUILD / "python"))
ringwalk = pytest.importorskip("ringwalk", reason="the module needs pybind11")

SPECTRUM = {"power_law": {"slope": 2}, "lmax": 4}
LAT = np.array([[-60.5, 10, 90], [0.25, -33, 45]])
LON = np.array([[350, -20.5, 0], [181, 75, 120.25]])
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}


def save(variables, kind="NETCDF4", path="mesh.dat"):
    """Each variable is (dimensions, values as stored, attributes)."""
    with netCDF4.Dataset(path, "w", format=kind) as file:
        for name, (dimensions, values, attributes) in variables.items():
            values, attributes = np.asarray(values), dict(attributes)
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            fill = attributes.pop("_FillValue", None)
            stored = file.createVariable(name, values.dtype, dimensions.split(), fill_value=fill)
            stored.set_auto_maskandscale(False)
            stored.setncatts(attributes)
            stored[...] = values


def pair(names, dimensions, lat=LAT, lon=LON, north=NORTH, east=EAST):
    lat_name, lon_name = names.split()
    return {lon_name: (dimensions, lon, east), lat_name: (dimensions, lat, north)}


def decoy(names, dimensions, shape, north=NORTH, east=EAST):
    return pair(names, dimensions, np.zeros(shape), np.zeros(shape), north, east)


def config(keys=""):
    grid = f"{{type: points, {'' if 'path' in keys else 'path: mesh.dat,'} {keys}}}"
    Path("run.yaml").write_text(f"spectrum: {SPECTRUM}\ngrid: {grid}\n")
    return "run.yaml"


def by_program(keys=""):
    run("generate", config(keys), "--overwrite")
    return read("maps.h5", "lat"), read("maps.h5", "lon")


def by_python(keys=""):
    generator = ringwalk.Generator.from_config(config(keys))
    return generator.lat, generator.lon


def python_refusal(keys=""):
    with pytest.raises(ValueError) as caught:
        by_python(keys)
    return str(caught.value)


def check(found, lat, lon, tolerance=1e-12):
    assert found[0].shape == found[1].shape == np.shape(lat)
    np.testing.assert_allclose(found, [lat, lon], rtol=0, atol=tolerance)


FLAT = LAT.ravel(), LON.ravel()
RADIANS = np.radians(FLAT)
RADIAN, DEGREES = {"units": "radian"}, {"units": "degrees"}
NAMED = {"standard_name": "latitude"}, {"standard_name": "longitude"}
TOPOLOGY = {"cf_role": "mesh_topology", "node_coordinates": "b a", "face_coordinates": "c d"}
AXES = {"yh": ("y", [1.0, 2], NORTH), "xh": ("x", [1.0, 2, 3], EAST)}

FLAT_LAYOUTS = {
    "ICON": decoy("vlat vlon", "vertex", 4, RADIAN, RADIAN)
    | decoy("clat_vertices clon_vertices", "cell nv", (6, 3), RADIAN, RADIAN)
    | decoy("lat_cell_barycenter lon_cell_barycenter", "cell", 6, RADIAN, RADIAN)
    | pair("clat clon", "cell", *RADIANS, RADIAN, RADIAN),
    "MPAS": decoy("latEdge lonEdge", "nEdges", 9, {}, {})
    | pair("latCell lonCell", "nCells", *RADIANS, {}, {}),
    "SCRIP": decoy("grid_corner_lat grid_corner_lon", "size four", (6, 4), DEGREES, DEGREES)
    | pair("grid_center_lat grid_center_lon", "size", *FLAT, DEGREES, DEGREES),
    "UGRID": decoy("a b", "node", 8, *NAMED)
    | pair("c d", "face", *FLAT, *NAMED)
    | {"mesh": ("", np.int32(0), TOPOLOGY)},
    "ESMF": {
        "nodeCoords": ("nodeCount coordDim", np.zeros((8, 2)), DEGREES),
        "centerCoords": ("elementCount coordDim", np.column_stack(FLAT[::-1]), DEGREES),
    },
}
CURVED_LAYOUTS = {
    "FV3": decoy("grid_lat grid_lon", "y1 x1", (3, 4))
    | {"grid_yt": AXES["yh"], "grid_xt": AXES["xh"]}
    | pair("grid_latt grid_lont", "y x", north={"units": "degrees_N"}, east={"units": "degrees_E"}),
    "GEOS": AXES | decoy("corner_lats corner_lons", "y1 x1", (3, 4)) | pair("lats lons", "y x"),
    "WRF": decoy("CLAT CLONG", "Time y x", (1, 2, 3), {}, {})
    | decoy("XLAT_U XLONG_U", "Time y x1", (1, 2, 4), {}, {})
    | pair("XLAT_M XLONG_M", "Time y x", [LAT], [LON], {"units": "degrees latitude"}, {}),
    "wrfout": pair("XLAT XLONG", "Time y x", [LAT] * 3, [LON] * 3),
    "NEMO": decoy("bounds_lat bounds_lon", "y x four", (2, 3, 4), {}, {})
    | pair("nav_lat nav_lon", "y x", LAT.astype("f4"), LON.astype("f4")),
    "rotated": pair("lat lon", "rlat rlon")
    | {"rlat": ("rlat", [1.0, 2], DEGREES), "rlon": ("rlon", [1.0, 2, 3], DEGREES)},
    "packed": pair(
        "lat lon",
        "y x",
        (4 * LAT).astype("i2"),
        (4 * LON - 400).astype("i2"),
        {"scale_factor": 0.25},
        {"scale_factor": 0.25, "add_offset": 100.0},
    ),
}


@pytest.mark.parametrize("layout", [*FLAT_LAYOUTS, *CURVED_LAYOUTS])
def test_layouts(layout):
    kind = ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA"][len(layout) % 3]
    save((FLAT_LAYOUTS | CURVED_LAYOUTS)[layout], kind)
    expected = FLAT if layout in FLAT_LAYOUTS else (LAT, LON)
    check(by_program(), *expected)
    check(by_python(), *expected)


@pytest.mark.parametrize("reader", [by_program, by_python])
def test_rectangles_groups_and_fill_values(reader):
    save({"lon": ("lon", LON[0], {}), "lat": ("lat", LAT[:, 0], {})})
    check(reader(), *np.meshgrid(LAT[:, 0], LON[0], indexing="ij"))
    save(pair("swath/latitude swath/longitude", "y x"))
    check(reader(), LAT, LON)

    land = LAT > 40
    lat = np.where(land, 1e20, LAT).astype("f4")
    mom = pair("geolat geolon", "y x", lat, LON, NORTH | {"_FillValue": 1e20})
    save(AXES | decoy("geolat_c geolon_c", "y1 x1", (3, 4)) | mom)
    check(reader(), np.where(land, np.nan, LAT), np.where(land, np.nan, LON))


def test_an_output_serves_as_a_mesh_while_another_is_written():
    save(FLAT_LAYOUTS["MPAS"])
    log = run("generate", config(), ranks=2).stderr
    assert log.count("read mesh.dat: 6 points, with latitude 'latCell' in radians") == 1
    Path("maps.h5").replace("mesh.dat")
    run("generate", config(), ranks=2)
    check((read("maps.h5", "lat"), read("maps.h5", "lon")), *FLAT)


def test_names_and_units_settle_what_a_file_leaves_open():
    save(pair("lat_a lon_a", "y x") | decoy("lat_b lon_b", "n", 5))
    assert "'lat_a' (2 x 3) with 'lon_a', 'lat_b' (5) with 'lon_b'" in python_refusal()
    check(by_python("lat_name: lat_a"), LAT, LON)
    assert "swap the names" in python_refusal("lat_name: lon_a, lon_name: lat_a")
    assert "same dimensions" in python_refusal("lat_name: lat_a, lon_name: lon_b")

    save(pair("p q", "n", *RADIANS, {}, {}))
    assert "set lat_name and lon_name; it has 'q' (6), 'p' (6)" in python_refusal()
    check(by_python("lat_name: p, lon_name: q, units: radians"), *FLAT)
    with pytest.warns(match="if it is in radians"):
        check(by_python("lat_name: p, lon_name: q"), *RADIANS)

    rotated = [{"standard_name": f"grid_{name}"} for name in ("latitude", "longitude")]
    save(pair("rlat rlon", "y x", LAT, LON, *rotated))
    assert "latitude of a rotated grid, and no grid_mapping" in python_refusal()


def test_bad_meshes():
    save(pair("lat lon", "y x", np.where(LAT == -33, 95, LAT)))
    assert "mesh.dat, y 1, x 1: the latitude 'lat' is 95 degrees" in refusal("plan", config())
    save(pair("lat lon", "y x", LAT, np.where(LAT == 90, np.nan, LON)))
    assert "y 0, x 2: the longitude 'lon' is nan" in python_refusal()

    with netCDF4.Dataset("mesh.dat", "w") as file:
        file.createDimension("n", 10**11)
        for name in ("lat", "lon"):
            file.createVariable(name, "f8", "n", chunksizes=[1024])
    assert "has 100000000000 points, and the limit is" in refusal("plan", config())

    for kind, message in [("NETCDF3_CLASSIC", "cut short"), ("NETCDF4", "is it whole")]:
        save(decoy("lat lon", "n", 4000), kind)
        Path("mesh.dat").write_bytes(Path("mesh.dat").read_bytes()[:-20_000])
        assert message in refusal("plan", config())
        assert message in python_refusal()


@pytest.mark.parametrize("reader", [by_program, by_python])
def test_stored_types_and_a_user_block(reader):
    lat = np.array([1000, -32767, 3000, 4000, 9500], "i2")
    lon = np.array([1000, 2000, 35000, 36001, 0], "u2").view("i2")
    north = {"scale_factor": 0.01, "valid_range": [-90.0, 90.0]}
    east = {"scale_factor": 0.01, "_Unsigned": "true", "valid_max": np.uint16(36000).view("i2")}
    save(pair("lat lon", "n", lat, lon, north, east))
    Path("mesh.dat").write_bytes(b"A user block".ljust(1024) + Path("mesh.dat").read_bytes())
    check(reader(), [10, np.nan, 30, np.nan, np.nan], [10, np.nan, 350, np.nan, np.nan])

    save(pair("lat lon", "n", np.array([5, 65535], "u2"), np.array([255, 7], "u1")))
    check(reader(), [5, np.nan], [255, np.nan])


def test_a_guess_is_a_notice_in_the_log_and_a_warning():
    topology = {"mesh": ("", np.int32(0), {"node_coordinates": "a b"})}
    save(topology | pair("a b", "n", *FLAT))
    notice = "mesh.dat: 'a' holds the mesh's nodes"
    assert run("generate", config(), ranks=2).stderr.count(notice) == 1
    with pytest.warns(match=notice):
        check(by_python(), *FLAT)


@pytest.mark.parametrize("kind", ["CLASSIC", "64BIT_OFFSET", "64BIT_DATA"])
@pytest.mark.parametrize("in_records", ["", "a", "ab"])
def test_a_classic_file_that_lacks_any_value_is_refused(kind, in_records):
    save(pair("lat lon", "x", LAT[0], LON[0]), f"NETCDF3_{kind}")
    with netCDF4.Dataset("mesh.dat", "a") as file:
        file.history = "x" * 1001
        file.createDimension("time", None)
        for name in in_records:
            file.createVariable(name, "i2", ("time", "x"))[:5] = np.full((5, 3), 0x0101)
    whole = Path("mesh.dat").read_bytes()
    if in_records:
        whole = whole[: whole.rindex(b"\1\1") + 2]  # without the padding, which holds nothing
    Path("mesh.dat").write_bytes(whole)
    check(by_python(), LAT[0], LON[0])
    for length in (len(whole) - 1, 500, 10):
        Path("mesh.dat").write_bytes(whole[:length])
        assert "cut short" in python_refusal()


def test_refused_locks_have_a_cure():
    save(pair("lat lon", "y x"))
    no_locks = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }"
    env = {"LD_PRELOAD": library_of(no_locks)}
    assert "refuses locks; set HDF5_USE_FILE_LOCKING=FALSE" in refusal(
        "generate", config(), env=env
    )
    run("generate", config(), env=env | {"HDF5_USE_FILE_LOCKING": "FALSE"})
    with Path("mesh.dat").open() as writer:
        fcntl.flock(writer, fcntl.LOCK_EX)
        assert "a program has it open for writing" in python_refusal()
    Path("mesh.dat").write_bytes(Path("mesh.dat").read_bytes()[:100])
    assert "is it whole" in refusal("plan", config(), env=env | {"HDF5_USE_FILE_LOCKING": "FALSE"})


def test_threads_read_meshes_at_once_and_in_silence():
    save(pair("lat lon", "y x"))
    script = f"""
import concurrent.futures, ringwalk
def latitudes(_):
    return ringwalk.Generator({SPECTRUM}, dict(path="mesh.dat"), seed=1, threads=1).lat.tolist()
with concurrent.futures.ThreadPoolExecutor(4) as pool:
    assert list(pool.map(latitudes, range(64))) == [{LAT.tolist()}] * 64
"""
    assert shell([sys.executable, "-c", script]).stderr == ""


def test_tiles():
    # The second tile starts on the last column of the first.
    lat, lon = np.meshgrid([10.5, 12], [20.5, 22, 24, 26, 28], indexing="ij")
    lat, lon = (np.stack([x[:, :3], x[:, 2:]]) for x in (lat, lon))
    for tile in (0, 1):
        save(pair("lat lon", "y x", lat[tile], lon[tile]), path=f"{tile}.nc")
    run("generate", config("path: [0.nc, 1.nc]"), ranks=2)
    check((read("maps.h5", "lat"), read("maps.h5", "lon")), lat, lon)
    with netCDF4.Dataset("maps.h5") as file:
        assert file["lat"].dimensions == ("tile", "y", "x")
        assert "0.nc" not in file.getncattr("config")  # the output stands in for the tiles

    grid = {"path": [Path("0.nc"), "1.nc"]}
    field = ringwalk.Generator({"matern": {"nu": 1, "range_km": 500}}, grid, seed=1).sample(0)
    assert list(field[0, :, -1]) == list(field[1, :, 0]) != list(field[0, :, 0])

    save(pair("lat lon", "n", *FLAT))
    message = python_refusal("path: [0.nc, mesh.dat]")
    assert "mesh.dat: has 6 points, and the first tile has 2 x 3" in message
    assert "lists 0.nc twice" in python_refusal("path: [0.nc, 0.nc]")
    assert "is an empty list" in python_refusal("path: []")


def test_a_global_region_gives_one_field_at_any_points():
    def generator(lat, lon, region="global"):
        grid = {"latitudes": lat, "longitudes": lon, "resolution_km": 300, "region": region}
        return ringwalk.Generator({"matern": {"nu": 1, "range_km": 3000}}, grid, seed=3)

    both = generator([59.9, -33.9], [10.7, 151.2])
    oslo, sydney = both.sample(0)
    assert oslo != sydney
    assert generator([59.9], [10.7]).sample(0) == [oslo]
    assert generator([-33.9], [151.2], {"lat": 90, "lon": 0, "radius_km": 20016}).sample(0) == [
        sydney
    ]
    assert b"region: global" in pickle.dumps(both)
    assert list(pickle.loads(pickle.dumps(both)).sample(0)) == [oslo, sydney]
    with pytest.raises(ValueError, match="must be 'global', or a cap"):
        generator([0], [0], "Europe")


def test_python_without_netcdf4(monkeypatch):
    save(pair("lat lon", "y x"))
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    assert "pip install netCDF4" in python_refusal()


PLACES = [51.5, -33.875], [-0.125, 151.25]


@pytest.mark.parametrize(
    "text",
    [
        'name,lon,lat\n"London, UK",-0.125,51.5\nStation #5,151.25,-33.875\n',
        "Stations by lat and lon;;\r\n;;\r\nName;Latitude (°N);Longitude (°E)\r\n"
        "A;51,5;-0,125\r\n;;\r\nB;-33,875;151,25\r\n",
        "# lat lon are in degrees\n# name lat lon height\nGreater London 51.5 -0.125 11\n"
        "# closed 0 0 0\nSydney -33.875 151.25 58\n",
        "Lat\tLong\tDec\ndeg\tdeg\tmm\n51.5\t-0.125\t\n-33.875\t151.25\t77\n",
        '"lat" "lng"\n"1" 51.5 -0.125\n"2" -33.875 151.25\n',
        'remark,lat,lon\n"two\nlines",51°30\'0"N,0°07\'30"W\n,-33.875,151.25\n',
        ",lat,lon\n0,51.5,-0.125\n1,-33.875,151.25\n",
        'lat,lon\n51°30\'N,"0°07\'30""W"\n33.875 S,E151.25\n',
        "| lat | lon |\n|---|---|\n| 51 30 | -0 07 30 |\n| -33:52:30 | 151d15m |\n",
        "id,ra,ra_error,dec,dec_error,pmra,pmdec\n7,-0.125,1,51.5,1,2,2\n8,151.25,1,-33.875,1,2,2\n",
        "RAJ2000 DEJ2000\n-00:00:30 +51:30:00\n10h05m00s -33:52:30\n",
    ],
    ids=range(11),
)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_station_lists(text, encoding):
    Path("mesh.dat").write_bytes(text.encode(encoding))
    check(by_python(), *PLACES)


def test_station_lists_that_need_more():
    Path("mesh.dat").write_bytes(gzip.compress(b"A -0.125 51.5\nB 151.25 -33.875\n"))
    assert "no header names a latitude" in python_refusal()
    check(by_python("lat_name: 3, lon_name: 2"), *PLACES)
    Path("mesh.dat").write_text("lat,lon (W)\n40,74\n")
    check(by_python(), [40], [-74])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon\n1,2\n\n-151,33\n", ":4, point 1: the latitude 'lat' is -151"),
        ("lat,lon\n51,5,0,1\n", ":2: has 4 cells where the header has 2"),
        ("id lat lon z\n1 2 3 4\n5 6 7\n", ":3: has 3 cells"),
        ("lat,lon\n20 E,50 N\n", ":2: 'lat' of point 0 is '20 E'"),
        ("id,lat,lon\nA,1,2\nTotal,1,2\n", ":3: seems to sum up"),
        ("lat,lon\n", ": holds no points"),
        ("x,y\n1,2\n", ": no header names"),
    ],
    ids=range(7),
)
def test_bad_station_lists(text, message):
    Path("mesh.dat").write_text(text)
    assert "mesh.dat" + message in python_refusal()


def test_fits_catalogue():
    columns = [
        fits.Column("NAME", "8A", array=["a", "b"]),
        fits.Column("RA", "D", "rad", array=np.radians(PLACES[1])),
        fits.Column("DEC", "E", "deg", array=PLACES[0]),
    ]
    fits.BinTableHDU.from_columns(columns).writeto("mesh.dat")
    check(by_python(), *PLACES)
