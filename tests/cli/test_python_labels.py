"""Spectra and angles as CLASS, healpy, astropy, pandas, xarray and h5py hold them."""

import os
import pickle
import sys

import h5py
import healpy as hp
import numpy as np
import pandas as pd
import pytest
import xarray
from astropy import units
from astropy.coordinates import Angle
from astropy.table import Column, Table
from harness import BUILD

sys.path.insert(0, str(BUILD / "python"))
Generator = pytest.importorskip("ringwalk", reason="the module needs pybind11").Generator

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GRID = {"type": "healpix", "nside": 16}
SMOOTH = {"gaussian": {"length_km": 5000}}
L = np.arange(24)
CL = (L > 1) / (1.0 + L) ** 2
SKY = {"TT": 4 * CL, "EE": 2 * CL, "BB": CL, "TE": -CL}
LAT, LON = np.array([51.5, -33.9]), np.array([7.5, 187.5])


def power(spectrum, **more):
    return pickle.loads(pickle.dumps(Generator(spectrum, GRID))).power(L, **more)


def test_tables_of_one_spectrum():
    frame = pd.DataFrame({"wavenumber": L, "Cl": CL})
    dl = pd.Series(L * (L + 1) * CL / (2 * np.pi), pd.Index(L, name="ell"), name="cl")[2:]
    descriptors = os.listdir("/proc/self/fd")
    for table in (
        {"values": frame},
        {"values": frame[2:]},
        {"values": frame[2:].rename(columns={"wavenumber": "ell_centre"}).iloc[:, ::-1]},
        {"values": frame[2:].to_records(index=False)},
        {"values": Table.from_pandas(frame[2:])},
        {"values": {"ell": L[2:], "Cl": CL[2:]}},
        {"values": np.c_[L, CL][2:]},
        {"values": (L[2:], CL[2:])},
        {"values": np.array([2 * CL, CL, CL]), "column": 2},
        {"values": pd.DataFrame({"l": L, "note": "a, b", **SKY}), "column": "bb"},
        {"values": dl, "quantity": "Dl"},
        {"values": dl.reset_index(), "quantity": "Dl"},
        {"values": dl.rename("Dl") * 2 * np.pi / (L * (L + 1))[2:]},
    ):
        np.testing.assert_allclose(power({"table": table}), CL, rtol=1e-14)
    assert os.listdir("/proc/self/fd") == descriptors


def test_a_table_is_refused_by_its_key_and_not_by_a_path():
    for values, words in (
        (pd.DataFrame({"l": L, "Dl": CL}), r"^spectrum.table.values: .* set quantity: Dl"),
        (pd.DataFrame({"l": L, "Cl": -CL}), r"^spectrum.table.values, index 2: .* at l = 2 "),
        ({"l": L, "Cl": CL[2:]}, "differ in length"),
    ):
        with pytest.raises(ValueError, match=words):
            power({"table": {"values": values}})


def test_polarised_tables():
    tt, ee, bb, te = SKY.values()
    matrix = np.array([[tt, te, 0 * L], [te, ee, 0 * L], [0 * L, 0 * L, bb]])
    for table in (
        {"values": {"tt": tt, "ee": ee, "te": te, "bb": bb, "pp": CL, "tp": CL, "ell": L}},
        {"values": np.c_[L, tt, ee, bb, te][2:], "columns": ["l", *SKY]},
        {"values": np.c_[L, tt, ee, bb, te][2:], "columns": list(SKY)},
        {"values": matrix},
        {"values": matrix.T},
        {"values": Table(SKY)},
        {"values": pd.DataFrame({"ell": L, **SKY, "EE": np.where(L < 2, np.nan, ee)})},
        {"values": Table({"ell": L, **SKY, "PP": CL})[2:]},
        {"values": pd.DataFrame({f"Cl_{name}": cl for name, cl in SKY.items()})},
        {"values": {name: pd.Series(cl).rename_axis("l")[2:] for name, cl in SKY.items()}},
    ):
        sky = Generator({"polarised": table}, GRID)
        for name, cl in SKY.items():
            np.testing.assert_allclose(sky.power(L, component=tuple(name)), cl, rtol=1e-14)
    alone = pd.DataFrame({"ell": L, "TT": tt})[2:]
    with pytest.warns(UserWarning, match="has no (BB|TE)"):
        np.testing.assert_allclose(power({"polarised": {"values": alone}}), tt)
    with pytest.raises(ValueError, match="both triangles"):
        power({"polarised": {"values": matrix * np.tri(3)[..., None]}})


def test_the_readers_doubts_are_warnings():
    with pytest.warns(UserWarning, match="^spectrum.polarised.values .* header of CAMB"):
        power({"polarised": {"values": pd.DataFrame({"L": L, **SKY})}})


def test_healpys_polarised_beam():
    beam = hp.gauss_beam(0.2, L[-1], pol=True)

    def check(values):
        sky = Generator({"polarised": {"values": SKY}, "window": {"values": values}}, GRID)
        for name, amplitudes in zip(("TT", "EE", "BB"), beam.T[:3], strict=True):
            np.testing.assert_allclose(sky.power(L, component=name[0]), SKY[name] * amplitudes**2)

    check(beam.T[:2])
    check(pd.DataFrame({"l": L, "T": beam[:, 0], "E": beam[:, 1]}))
    with pytest.warns(UserWarning, match="column 2 of spectrum.window.values .* E and B"):
        check(beam)


def test_cross_spectra_at_sparse_degrees():
    ell = pd.Index([2, 10, 1000, 1e5], name="ell")
    law = pd.Series([2.0**-2, 10.0**-2, 1000.0**-2, np.nan], ell)
    cross = {"values": [law, law / 2, law], "order": "rows"}
    with pytest.warns(UserWarning, match="spectrum.cross.values has gaps in l"):
        found = power({"cross": cross, "lmax": 23}, layer=(0, 1))
    np.testing.assert_allclose(found[2:], 0.5 / L[2:] ** 2)
    for spectrum, words in (({"lmax": 1001}, "nan at l = 1001"), ({}, "set lmax")):
        with pytest.raises(ValueError, match=words):
            power({"cross": cross} | spectrum)


def places(lat, lon):
    points = Generator(SMOOTH, {"latitudes": lat, "longitudes": lon})
    first = points.lat, points.lon
    points.select_points(lat, lon)
    np.testing.assert_array_equal(first, [points.lat, points.lon])
    return first


def labelled(values, name=None, **attrs):
    return xarray.DataArray(values, dims="nCells", name=name, attrs=attrs)


def test_angles_with_a_unit_of_their_own():
    lat, lon = np.radians([LAT, LON])
    with h5py.File("mesh.h5", "w") as file:
        file["clat"], file["clon"] = lat, lon
        file["clat"].attrs["units"] = np.array([b"radian"])
        file["clon"].attrs["units"] = np.array(["radian"], h5py.string_dtype())
        for pair in (
            (Angle(["51d30m", "-33d54m"]), Angle(["0h30m", "12h30m"])),
            (LAT * 60 * units.arcmin, Column(LON * 3600, unit="arcsec")),
            (file["clat"], file["clon"]),
            (labelled(lat, "latCell"), labelled(lon, "lonCell")),
            (labelled(lat, "latCell") * 180 / np.pi, labelled(lon, "lonCell") * 180 / np.pi),
            (labelled(lat, "y", units="radians"), labelled(lon, "x")),
            (labelled(lat, units="radians"), LON),
            (labelled(-LAT, units="degrees_south"), labelled(LON, units="degrees_east")),
            (pd.Series(LAT, name="Dec"), pd.Series(LON / 15, name="RA (h)")),
        ):
            np.testing.assert_allclose(places(*pair), [LAT, LON], rtol=1e-14)
    np.testing.assert_allclose(places(Angle(["12d"]), Angle(["1h"])), [[12], [15]])


def test_angles_in_doubt_or_as_a_file_stores_them():
    for pair, words in (
        ((labelled([0.9], "clat"), labelled([0.1], "clon")), "if they are in radians"),
        ((pd.Series([12], name="dec"), pd.Series([12.5], name="ra")), "if it is in hours"),
        ((labelled([9], units="km"), [1]), "the units 'km'"),
    ):
        with pytest.warns(UserWarning, match=words):
            np.testing.assert_array_equal(places(*pair), pair)
    lat, _ = places([10, 20], labelled([5, -999], _FillValue=-999))
    np.testing.assert_array_equal(lat, [10, np.nan])
    with h5py.File("packed.h5", "w") as file:
        file["lon"] = np.array([750, 35000, 36001], "u2").view("i2")
        file["lon"].attrs.update(scale_factor=0.01, _Unsigned=b"true", valid_max=np.uint16(36000))
        np.testing.assert_allclose(
            places([1, 2, 3], file["lon"]), [[1, 2, np.nan], [7.5, 350, np.nan]]
        )


def test_other_angles_with_units():
    grid = {"type": "rings", "latitudes": Angle(LAT, "deg").to("rad"), "nlon": 4}
    with pytest.warns(UserWarning, match="alias"):
        rings = Generator(SMOOTH, grid)
    np.testing.assert_allclose(rings.lat, LAT)
    np.testing.assert_allclose(
        rings.covariance([60, 600] * units.arcmin), rings.covariance([1, 10])
    )
    with pytest.raises(ValueError, match="beam_fwhm_arcmin has a unit of its own"):
        Generator(SMOOTH | {"beam_fwhm_arcmin": 1 * units.deg}, GRID)


def test_a_track_along_time_in_a_series():
    xarray.Dataset({"lat": ("time", LAT), "lon": ("time", LON)}).to_netcdf("track.nc")
    noise = Generator(SMOOTH | {"timescale_hours": 6}, {"path": "track.nc"}, time={"step_hours": 2})
    field = noise.data_array(0, time=3)
    assert field.dims == field.lat.dims == ("point",) and field.time == 6
    np.testing.assert_array_equal([field, field.lat], [noise.sample(0, time=3), LAT])
