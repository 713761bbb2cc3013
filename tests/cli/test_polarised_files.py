"""Several spectra from one file, in the orders of CAMB, CLASS, Planck and healpy."""

import gzip
import sys
import zipfile
from pathlib import Path

import healpy as hp
import numpy as np
import pytest
import yaml
from astropy.io import fits
from harness import BUILD

sys.path.insert(0, str(BUILD / "python"))
ringwalk = pytest.importorskip("ringwalk", reason="the module needs pybind11")
pytestmark = pytest.mark.filterwarnings("error")

L = np.arange(20)
SIZES = {"TT": 9, "EE": 4, "BB": 2, "TE": -3, "EB": 0.5, "TB": -0.25, "PP": 7}
CL = {name: size * (L >= 2) / (1 + L) ** 2 for name, size in SIZES.items()}
SIX = ["TT", "EE", "BB", "TE", "EB", "TB"]


def stored(spectrum, key):
    """The spectra as the resolved config holds them."""
    generator = ringwalk.Generator(spectrum, {"type": "healpix", "nside": 16})
    section = yaml.safe_load(generator.__getstate__()["config"])["spectrum"][key]
    parts = np.split(section["values"], np.cumsum(section["lengths"])[:-1])
    return np.array([np.pad(part, (0, L.size - part.size)) for part in parts])


def check_sky(present, **keys):
    expected = [CL[name] * (name in present) for name in SIX]
    found = stored({"polarised": {"path": "cl.dat", **keys}}, "polarised")
    np.testing.assert_allclose(found, expected, rtol=1e-14)


def save_text(order, header):
    rows = np.column_stack([L, *(L * (L + 1) / (2 * np.pi) * CL[name] for name in order.split())])
    np.savetxt("cl.dat", rows[2:], header=header)


@pytest.mark.parametrize(
    ("order", "header"),
    [
        ("TT EE BB TE PP", "L TT EE BB TE PP"),
        ("TT EE TE BB PP", "total [l(l+1)/2pi] C_l's\n1:l 2:TT 3:EE 4:TE 5:BB 6:phiphi"),
        ("TT TE EE BB PP", "L TT TE EE BB PP"),
        ("TT TE TB EE EB BB", "ell Dl_TT Dl_ET Dl_TB Dl_EE Dl_BE Dl_BB"),
    ],
    ids=["CAMB", "CLASS", "Planck", "NaMaster"],
)
def test_the_header_gives_the_order(order, header):
    save_text(order, header)
    check_sky(order, quantity="Dl")
    with pytest.raises(ValueError, match="remove `columns`"):
        check_sky(order, quantity="Dl", columns=["TT", "BB", "EE"])


def test_no_order_is_guessed():
    save_text("TT PP TE EE", "")
    with pytest.raises(ValueError, match="list those after l as `columns`"):
        check_sky("", quantity="Dl")
    for columns in (["TT", "PP", "TE", "EE"], ["l", "tt", "skip", "te", "ee"]):
        with pytest.warns(match="has no BB"):
            check_sky("TT TE EE", quantity="Dl", columns=columns)


def test_healpy_labels_the_last_two_of_anafast_wrongly():
    hp.write_cl("cl.dat", [CL[name] for name in SIX])
    check_sky(SIX, columns=SIX)
    hp.write_cl("cl.dat", [CL[name] for name in [*SIX[:4], "TB", "EB"]], overwrite=True)
    with pytest.warns(match="TB before EB"):
        check_sky(SIX)


def test_pixel_window():
    windows = [0.99**L, 0.98**L * (L >= 2)]
    table = np.rec.fromarrays(windows, names="TEMPERATURE,POLARIZATION")
    fits.BinTableHDU(table).writeto("window.fits")
    sky = {"values": {name: CL[name] for name in SIX}}
    found = stored({"polarised": sky, "window": {"path": "window.fits"}}, "window")
    np.testing.assert_array_equal(found, windows)


def test_arrays_of_cross_spectra():
    matrix = np.array([[CL["TT"], CL["TE"]], [CL["TE"], CL["EE"]]])

    def check(path, **keys):
        found = stored({"cross": {"path": path, **keys}}, "cross")
        np.testing.assert_array_equal(found, [CL["TT"], CL["TE"], CL["EE"]])

    np.save("cl.npy", np.asfortranarray(matrix, ">f8"))
    Path("cl.npy.gz").write_bytes(gzip.compress(Path("cl.npy").read_bytes()))
    check("cl.npy.gz")
    np.savez_compressed("cl.npz", ell=L, cls=matrix)
    check("cl.npz")
    np.savez("cl.npz", noise=2 * matrix, signal=matrix)
    check("cl.npz", column="signal")
    with pytest.raises(ValueError, match="'noise', 'signal'; name one as `column`"):
        check("cl.npz")
    np.savez("cl.npz", ell=L[2:], cls=matrix[..., 2:])
    with pytest.raises(ValueError, match="'ell' has 2 at index 0"):
        check("cl.npz")


def windows_from(*columns, header=""):
    np.savetxt("window.txt", np.column_stack([L, *columns]), header=header)
    sky = {"values": {name: CL[name] for name in SIX}}
    return stored({"polarised": sky, "window": {"path": "window.txt"}}, "window")


BEAM = np.exp(-L * (L + 1) / 500)


@pytest.mark.parametrize(
    ("errors", "header"),
    [(np.full(L.size, 1e-3), ""), (L**2 / 100, ""), (0.5 + 0 * L, "The last is an error in %.")],
)
def test_the_errors_of_a_beam_are_no_window(errors, header):
    with pytest.warns(match="column 3 of window.txt is taken for errors"):
        np.testing.assert_array_equal(windows_from(BEAM, errors, header=header), [BEAM, BEAM])


def test_windows_without_names():
    beams = hp.gauss_beam(0.1, L[-1], pol=True).T
    np.testing.assert_array_equal(windows_from(*beams), beams[:2])
    with pytest.warns(match="taken for the window of E and B"):
        np.testing.assert_array_equal(windows_from(BEAM, BEAM / 2), [BEAM, BEAM / 2])


def test_windows_by_name():
    expected = [BEAM, BEAM / 20]
    for header, columns in [
        ("l Bl_T Bl_E Bl_B", [BEAM, BEAM / 20, BEAM / 20]),
        ("l pol T", [BEAM / 20, BEAM]),
        ("l B_l err_pol B_l_pol", [BEAM, BEAM, BEAM / 20]),
    ]:
        np.testing.assert_array_equal(windows_from(*columns, header=header), expected)
    np.testing.assert_array_equal(windows_from(*expected, header="l B90 B150"), [BEAM, BEAM])


@pytest.mark.parametrize("header", ["l T E B", ""])
def test_a_window_of_b_is_not_ignored(header):
    with pytest.raises(ValueError, match="E and B share the window in column 3"):
        windows_from(BEAM, BEAM, BEAM / 2, header=header)
    with pytest.warns(match="differs by 0.001 of its peak"):
        windows_from(BEAM, BEAM, 0.999 * BEAM, header=header)


def test_rows_that_may_start_at_two():
    rows = np.column_stack([CL[name] for name in SIX[:4]])[2:]
    np.savetxt("cl.dat", rows, header="TT EE BB TE")
    file = {"path": "cl.dat", "quantity": "Cl"}
    for spectrum in (
        {"polarised": file},
        {"polarised": file, "lmin": 2},
        {"polarised": {"values": rows, "columns": SIX[:4]}},
        {"table": file | {"column": "EE"}},
        {"table": file | {"quantity": "Dl"}, "lmin": 2},
    ):
        with pytest.warns(match="start at l = 2"):
            ringwalk.Generator(spectrum, {"nlat": 64})
    assert stored({"polarised": file | {"l_column": "none"}}, "polarised")[1, 5] == CL["EE"][7]
    with pytest.raises(ValueError, match="add a column of l$"):
        stored({"polarised": file | {"quantity": "Dl"}}, "polarised")


@pytest.mark.parametrize("repair", [False, True])
def test_te_in_the_place_of_ee_is_blamed_on_the_order(repair):
    np.savetxt("cl.dat", np.column_stack([L, 1000.5 - L, 3.1 - L / 4, 0.03 + 0 * L, 0 * L])[2:])
    sky = {"path": "cl.dat", "quantity": "Dl", "columns": SIX[:4], "repair": repair}
    with pytest.raises(ValueError, match="EE at l = 13 to 19.*order of the columns") as error:
        stored({"polarised": sky}, "polarised")
    assert "lmax" not in str(error.value)
    assert "repair" not in str(error.value)
    with pytest.warns(match="check the order of `columns`"):
        stored({"polarised": sky, "lmax": 12}, "polarised")


def test_slightly_negative_power_is_repaired():
    bb = np.where(L < 9, -1e-9, CL["BB"])
    np.savetxt("cl.dat", np.column_stack([L, CL["TT"], CL["EE"], bb, CL["TE"]])[2:])
    sky = {"path": "cl.dat", "quantity": "Cl", "columns": SIX[:4]}
    with pytest.raises(ValueError, match="BB at l = 2 to 8, down to -1e-09; set repair"):
        stored({"polarised": sky}, "polarised")
    with pytest.warns(match="BB at l = 2 to 8.*became 0"):
        found = stored({"polarised": sky | {"repair": True}}, "polarised")
    np.testing.assert_array_equal(found[:4], [CL["TT"], CL["EE"], np.maximum(bb, 0), CL["TE"]])


def save_as_glass_does(spectra):
    split = np.cumsum([len(spectrum) for spectrum in spectra[:-1]])
    np.savez("cl.npz", values=np.concatenate(spectra), split=split)


def test_the_files_of_glass():
    cl = CL["TT"]
    save_as_glass_does([cl, 2 * cl, 0.1 * cl[:9], 3 * cl, -0.2 * cl, []])
    found = stored({"cross": {"path": "cl.npz"}}, "cross")
    np.testing.assert_array_equal(
        found, [cl, 0.1 * cl * (L < 9), 0 * cl, 2 * cl, -0.2 * cl, 3 * cl]
    )
    save_as_glass_does([cl])
    np.testing.assert_array_equal(stored({"cross": {"path": "cl.npz"}}, "cross"), [cl])
    np.savez("cl.npz", values=cl, split=[9, 5])
    with pytest.raises(ValueError, match="'split' has 5 at index 1"):
        stored({"cross": {"path": "cl.npz"}}, "cross")


def test_an_archive_from_macos():
    np.savez("cl.npz", cl=CL["TT"])
    with zipfile.ZipFile("cl.npz", "a") as archive:
        archive.writestr("__MACOSX/._cl.npy", b"\0\5\x16\7" + bytes(100))
    generator = ringwalk.Generator({"table": {"path": "cl.npz"}}, {"nlat": 64})
    table = yaml.safe_load(generator.__getstate__()["config"])["spectrum"]["table"]
    np.testing.assert_array_equal(table["values"], CL["TT"])
