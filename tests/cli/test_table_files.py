"""Tables as NumPy, pandas, healpy and Astropy write them. tests/input/table has more text ones."""

import gzip
import zipfile
from pathlib import Path

import healpy as hp
import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from harness import refusal, run

L = np.arange(40)
CL = (0.75 / (1 + L) ** 2).astype(np.float32).astype(float)
SIX = np.array([CL * factor for factor in (1, 2, 4, -1, -1, -1)])


def config(keys=""):
    table = f"table: {{path: table.dat, {keys}}}"
    Path("run.yaml").write_text(f"spectrum: {{{table}}}\ngrid: {{nlat: 64}}\n")
    return "run.yaml"


def read_back(keys=""):
    return np.loadtxt(run("spectrum", config(keys)).stdout.splitlines()[1:], delimiter=",")[:, 1]


def save_npy(array, version=None):
    with open("table.dat", "wb") as file:
        np.lib.format.write_array(file, np.asanyarray(array), version)


def save_fits(kind, **columns):
    made = [fits.Column(name, form, array=array) for name, (form, array) in columns.items()]
    kind.from_columns(made).writeto("table.dat", overwrite=True)


@pytest.mark.parametrize(
    "array",
    [
        CL,
        CL.astype(">f4"),
        CL[:, None],
        np.array([L, CL], dtype=">f8"),
        np.array([L, CL]).T,
        np.column_stack([L, CL, -CL]).astype("<f4")[::-1],
        np.asfortranarray(SIX),
        SIX.T.copy(),
    ],
    ids=lambda array: f"{array.dtype.str}{array.shape}",
)
def test_npy(array):
    save_npy(array)
    np.testing.assert_array_equal(read_back(), CL)


def test_npy_columns_and_versions():
    save_npy(SIX, version=(2, 0))
    np.testing.assert_array_equal(read_back("column: 3"), 4 * CL)
    save_npy([[2, 5], [3, 7], [4, 1]])
    np.testing.assert_array_equal(read_back(), [0, 0, 5, 7, 1])


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (CL.astype(complex), "plain real numbers"),
        (np.ones((9, 2, 2)), "3 dimensions"),
        (np.full((3, 3), 0.5), "either axis"),
        (np.empty(0), "empty array"),
        (np.where(L == 7, np.nan, CL), "index 7: the value at l = 7 is nan"),
        (np.array([np.maximum(L, 1), CL]), "index 1: l = 1 is repeated"),
        (np.array([L - 0.5, CL]), "index 0: l is -0.5"),
    ],
    ids=range(7),
)
def test_bad_npy(array, message):
    save_npy(array)
    assert message in refusal("spectrum", config())


def test_healpy_spectra():
    hp.write_cl("table.dat", SIX, dtype=np.float32)
    np.testing.assert_array_equal(read_back(), CL)
    np.testing.assert_array_equal(read_back("column: ee"), 2 * CL)
    assert "table.dat, row 1: the value at l = 0 is -0.75" in refusal(
        "spectrum", config("column: g-t")
    )


def test_ascii_tables_and_vector_cells():
    save_fits(fits.TableHDU, TEMPERATURE=("E15.7", CL))
    np.testing.assert_allclose(read_back(), CL, rtol=1e-7)
    save_fits(fits.BinTableHDU, TEMPERATURE=("8D", CL.reshape(5, 8)))
    np.testing.assert_array_equal(read_back(), CL)


def test_planck_fits():
    dl = L * (L + 1) * CL / (2 * np.pi)
    save_fits(fits.BinTableHDU, ELL=("J", L[2:]), D_ELL=("D", dl[2:]))
    np.testing.assert_allclose(read_back("quantity: Dl"), CL * (L >= 2), rtol=1e-14)
    assert "set quantity: Dl" in refusal("spectrum", config())


def test_healpix_jl_counts_its_rows_from_one():
    save_fits(fits.BinTableHDU, Index=("I", L + 1), C_l=("D", CL))
    np.testing.assert_array_equal(read_back(), CL)


def test_fits_images_and_later_hdus():
    fits.PrimaryHDU(CL).writeto("table.dat")
    np.testing.assert_array_equal(read_back(), CL)
    fits.append("table.dat", SIX)
    fits.append("table.dat", np.rec.fromarrays([L, 3 * CL], names="ell,cl"))
    fits.setval("table.dat", "EXTNAME", value="THRICE", ext=2)
    assert "as `hdu`, give" in run("spectrum", config()).stderr
    for keys, factor in [("", 3), ("hdu: 0", 1), ("hdu: 1, column: 3", 4), ("hdu: thrice", 3)]:
        np.testing.assert_array_equal(read_back(keys), factor * CL)
    assert "one of 0, 1, 2 'THRICE'" in refusal("spectrum", config("hdu: 3"))


def save_npz(save=np.savez, **arrays):
    with open("table.dat", "wb") as file:
        save(file, **arrays)


def test_npz():
    save_npz(np.savez_compressed, cl=CL[2:], ell=L[2:], nside=64, title="best fit")
    np.testing.assert_array_equal(read_back(), CL * (L >= 2))
    save_npz(spectra=SIX)
    np.testing.assert_array_equal(read_back("column: 2"), 2 * CL)
    save_npz(z=np.linspace(0, 1, 90), tt=CL, ee=2 * CL)
    np.testing.assert_array_equal(read_back("column: ee"), 2 * CL)
    assert "as `column`, give" in refusal("spectrum", config())
    save_npz(arr_0=CL[2:], arr_1=L[2:])
    assert "'arr_1' could be l; set `l_column`" in refusal("spectrum", config("column: 1"))
    with zipfile.ZipFile("table.dat", "w") as workbook:
        workbook.writestr("xl/workbook.xml", "<workbook/>")
    assert "is a workbook" in refusal("spectrum", config())


def test_gzip():
    np.savetxt("cl.txt.gz", SIX.T)
    Path("cl.txt.gz").rename("table.dat")
    np.testing.assert_array_equal(read_back("quantity: Cl, column: 2"), 2 * CL)
    hp.write_cl("cl.fits.gz", CL)
    Path("cl.fits.gz").rename("table.dat")
    np.testing.assert_array_equal(read_back(), CL)
    Path("table.dat").write_bytes(Path("table.dat").read_bytes()[:-20])
    assert "cut short" in refusal("spectrum", config())


FRAME = pd.DataFrame({"ell": L, "cl": CL * (L >= 2)})
UNNAMED = pd.DataFrame(FRAME.to_numpy())
EXACT = {"float_format": repr}


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_string(**EXACT),
        FRAME[2:].to_string(**EXACT),
        FRAME[2:].reset_index(drop=True).to_string(**EXACT),
        FRAME[2:].set_index("ell").to_string(**EXACT),
        FRAME[2:][["cl"]].to_string(**EXACT),
        FRAME.cl.to_csv(),
        UNNAMED[2:].reset_index(drop=True).to_string(**EXACT),
        UNNAMED[2:].reset_index(drop=True).to_csv(),
        UNNAMED[2:].to_csv(index=False, sep="\t"),
        UNNAMED[[1]].set_axis([0], axis=1).to_csv(index=False),
        UNNAMED[[1]].set_axis([0], axis=1).to_string(**EXACT),
        FRAME.set_axis([0, 1], axis=1).to_csv(index=False),
        FRAME[2:].set_axis([0, 1], axis=1).to_csv(index=False),
        pd.DataFrame(SIX.T * (L >= 2)[:, None]).to_csv(index=False),
    ],
    ids=range(14),
)
def test_pandas(text):
    Path("table.dat").write_text(text)
    np.testing.assert_array_equal(read_back("quantity: Cl"), FRAME.cl)


def test_the_log_says_what_was_read():
    Path("table.dat").write_text("# L TT EE\n2 6 3\n3 12 4\n")
    keys = config("column: ee, quantity: Dl")
    line = "read table.dat: column 3 'EE' as Dl, for l = 2 to 3 from column 1 'L'; C_2 = 3.141593\n"
    assert run("spectrum", keys, ranks=2).stderr.count(line) == 1
    assert run("spectrum", keys, "--quiet").stderr == ""


def test_listed_values_outside_the_range_are_not_judged():
    def spectrum(limits):
        table = "table: {values: [.inf, 1, 0.25, .nan]}"
        Path("run.yaml").write_text(f"spectrum: {{{table}, {limits}}}\ngrid: {{nlat: 8}}\n")
        return "spectrum", "run.yaml"

    lines = run(*spectrum("lmin: 1, lmax: 2")).stdout.splitlines()[1:]
    assert list(np.loadtxt(lines, delimiter=",")[:, 1]) == [0, 1, 0.25]
    assert "finite" in refusal(*spectrum("lmin: 1"))


@pytest.mark.parametrize(
    ("piece", "count", "message"),
    [
        (b"1 ", 10_001, "more than 10000 columns"),
        (b"1\n", 1_000_001, "more than 1000000 rows"),
        (b"1 " * 999 + b"\n", 10_100, "more than 10000000 cells"),
        (b"words\n", 100_000, "no row of numbers near its start"),
        (b" " * 1024, 65 << 10, "larger than 64 MiB"),
    ],
    ids=["columns", "rows", "cells", "title", "bytes"],
)
def test_limits(piece, count, message):
    Path("table.dat").write_bytes(gzip.compress(piece * count, 1))
    assert message in refusal("spectrum", config("quantity: Cl, l_column: none"))


def test_fits_that_is_no_spectrum():
    hp.write_map("table.dat", np.ones(48), dtype=float)
    assert "not a spectrum" in refusal("spectrum", config())
    fits.PrimaryHDU().writeto("table.dat", overwrite=True)
    assert "no FITS table" in refusal("spectrum", config())


@pytest.mark.parametrize(("kind", "length"), [("npy", 40), ("npy", -1), ("fits", 5800)])
def test_a_file_that_is_cut_short(kind, length):
    save_npy(CL) if kind == "npy" else hp.write_cl("table.dat", CL)
    Path("table.dat").write_bytes(Path("table.dat").read_bytes()[:length])
    assert "cut short" in refusal("spectrum", config())


def test_masked_stations_are_noticed_once():
    Path("list.csv").write_text("id,lat,lon\nA,51.5,-0.1\nB,,\nC,48.9,2.4\n")
    Path("run.yaml").write_text(
        "spectrum: {power_law: {slope: 2}, lmax: 4}\ngrid: {type: points, path: list.csv}\n"
    )
    assert run("plan", "run.yaml", ranks=2).stderr.count("no coordinates in 1 of its 3 rows") == 1
