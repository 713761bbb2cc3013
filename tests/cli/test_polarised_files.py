"""Several spectra from one file, in the orders of CAMB, CLASS, Planck and healpy."""

import gzip
import sys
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
