"""Feeds mangled tables, station lists and dates to the readers, through the Python module.

    python3 tests/fuzz/parsers.py [--seconds 60] [--seed 0]

Each input must be refused with a ValueError, or give finite numbers, within 2 s. The input is left
in build/fuzz/, so the one that crashes the process is there to look at. To catch bad reads too, set
RINGWALK_BUILD to a build with RINGWALK_SANITIZE=ON, and preload AddressSanitizer's library.
"""

import argparse
import datetime
import faulthandler
import gzip
import io
import os
import random
import re
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

BUILD = Path(os.environ.get("RINGWALK_BUILD", Path(__file__).resolve().parents[2] / "build"))
sys.path.insert(0, str(BUILD / "python"))
import ringwalk  # noqa: E402

INPUT = BUILD / "fuzz" / "input"
GRID = {"type": "healpix", "nside": 1}
SPECTRUM = {"power_law": {"slope": 2}, "lmax": 2}

TEXTS = [
    b"# L TT EE BB TE PP\n2 1.5E+03 0.03 0 2 1e-7\n3 1.0D+03 0.05 0 -3 2e-7\n4 9.4-100 1 0 3 0\n",
    b'"L" "TT"\n"1" 2 25\n"2" 3 11.1\n"3" 4 6.25\n',
    b"sep=;\nTitle;\nl;Cl\n2;1.234,5\n3;0,25\n",
    b",0,1\n0,2.0,8.5\n1,3.0,4.5\n2,4.0,1.0\n",
    b"0\n0.0\n8.5\n4.5\n",
    b"      cl\nell\n2.5  8.0\n7.5  4.0\n",
    b"| l | Cl |\n|---|---|\n| 2 | 5 |\n| 9 | 1 |\n",
    "l\tCl\r\n2\t1\r\n3\t2\r\n".encode("utf-16"),
]
STATIONS = [
    b'name,lat,lon\n"Paris, France",48.9,2.4\nQuito,-0.2,-78.5\n',
    b"id RA Dec\nM 87 12:30:49.4 +12:23:28\nM 31 00h42m44s 41d16m09s\n",
    "Lat;Long\ndeg;deg\n51°30'26\u2033N;0,13 W\n33,9 S;151,2 E\n".encode(),
    b'"lat" "lon"\n"1" 10 20\n"2" 30 40\n',
    b"ID  WMO  SITE NAME    LAT N     LON\n1   101  Pier 7     51 30   -0.10\n"
    b"2        K\xc3\xb6ln                    \n3   103  South Bay  48 42    2.36\n",
    b"id,lat,min,NS,lon,min,EW\nA,33,57,S,70,47,W\nB,NA,,,-999,,\n",
    b"id;lat_S;lon_W\nNew York;09-25;74\n",
    b"name lat lon z state\nNew York 40.7 N 74 W 10 New York\nRome 41.9 12.5 20 Lazio\n",
]
DATES = [b"2026-01-31", b"2024-02-29T06:00:00Z", b"20261231 2359+01:30", b"0001-01-01T00:00:00.0"]
WORDS = [
    *(bytes([c]) for c in b"\n\r\t ,;|\"'#.-+eEdD019:()\0\xff"),
    *(b"nan", b"inf", b"1e999", b"65536", b"18446744073709551616", b"l", b"index", b"True"),
]


def saved(save: Callable[..., None], *arrays: Any, **named: Any) -> bytes:
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def binary_samples() -> list[bytes]:
    ell = np.arange(2, 8)
    table = np.array([ell, 1 / ell])
    return [
        saved(np.save, table),
        saved(np.save, np.asfortranarray(table.T, ">f4")),
        saved(np.save, ell),
        saved(np.savez, ell=ell, cl=table[1]),
        saved(np.savez_compressed, table),
        gzip.compress(TEXTS[0]),
    ]


def mangled(samples: list[bytes], rng: random.Random) -> bytes:
    data = bytearray(rng.choice(samples))
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at = rng.randrange(len(data) + 1)
        span = slice(at, at + rng.choice([0, 1, 1, 1, 4, 1000]))
        other = rng.choice(samples)
        data[span] = rng.choice(
            [
                b"",
                rng.choice(WORDS),
                rng.randbytes(len(data[span])),
                bytes(data[span]) * rng.choice([2, 50]),
                other[rng.randrange(len(other)) :],
            ]
        )
    return bytes(data)


def try_table(rng: random.Random) -> None:
    table = {"path": str(INPUT), "quantity": rng.choice(["Cl", "Cl", "Dl"])}
    for key, choices in [("column", ["0", "1", "2", "TT"]), ("l_column", ["none", "1", "2"])]:
        if rng.random() < 0.2:
            table[key] = rng.choice(choices)
    power = ringwalk.Generator({"table": table, "lmax": 12}, GRID).power(np.arange(13))
    assert np.isfinite(power).all() and (power >= 0).all()


def try_stations(rng: random.Random) -> None:
    grid = {"type": "points", "path": str(INPUT)}
    if rng.random() < 0.2:
        grid |= {"lat_name": rng.choice("234"), "lon_name": rng.choice("135")}
    generator = ringwalk.Generator(SPECTRUM, grid)
    assert np.array_equal(np.isfinite(generator.sample(0)), np.isfinite(generator.lat))


def try_date(_: random.Random) -> None:
    start = INPUT.read_text("latin-1")
    axis = {"step_hours": 1, "start": start}
    spectrum = SPECTRUM | {"timescale_hours": 1}
    config = ringwalk.Generator(spectrum, GRID, time=axis).__getstate__()["config"].decode()
    found = re.search(r"\d{4}-\d\d-\d\dT[\d:]{8}", config)
    assert found, start
    datetime.datetime.fromisoformat(found[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    warnings.simplefilter("ignore")
    INPUT.parent.mkdir(exist_ok=True)
    targets = {
        "text": (TEXTS, try_table),
        "NumPy and gzip": (binary_samples(), try_table),
        "stations": (STATIONS, try_stations),
        "dates": (DATES, try_date),
    }
    for name, (samples, attempt) in targets.items():
        read = refused = 0
        end = time.monotonic() + arguments.seconds / len(targets)
        while time.monotonic() < end:
            INPUT.write_bytes(mangled(samples, rng))
            faulthandler.dump_traceback_later(2, exit=True)
            try:
                attempt(rng)
                read += 1
            except UnicodeError:  # a message must reach the user, whatever bytes it quotes
                raise
            except ValueError:
                refused += 1
        faulthandler.cancel_dump_traceback_later()
        print(f"{name}: {read} read, {refused} refused")
        assert read and refused


if __name__ == "__main__":
    main()
