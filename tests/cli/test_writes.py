"""How the maps reach the disk."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import PAPER, generate, library_of, report, run, settings

MIB = 1 << 20

# Logs each transfer to or from a partial file. With CUT set, the first write of so many bytes or
# more stops short, says that it was whole, and leaves no error behind.
TRANSFERS = r"""
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int note(int file, int writing, size_t bytes, off_t offset) {
  char link[64], path[4096] = "";
  sprintf(link, "/proc/self/fd/%d", file);
  const ssize_t length = readlink(link, path, sizeof path - 1);
  if (length < 8 || strcmp(path + length - 8, ".partial") != 0) return 0;
  const int log = open("transfers", O_WRONLY | O_APPEND | O_CREAT, 0600);
  dprintf(log, "%d %zu %ld\n", writing, bytes, offset);
  return close(log) == 0;
}

ssize_t pread(int file, void* data, size_t bytes, off_t offset) {
  note(file, 0, bytes, offset);
  return syscall(SYS_pread64, file, data, bytes, offset);
}

ssize_t pwrite(int file, const void* data, size_t bytes, off_t offset) {
  static int cuts;
  if (note(file, 1, bytes, offset) && getenv("CUT") && bytes >= atol(getenv("CUT")) && !cuts++)
    return syscall(SYS_pwrite64, file, data, bytes / 2, offset) < 0 ? -1 : bytes;
  return syscall(SYS_pwrite64, file, data, bytes, offset);
}
"""


@pytest.fixture(scope="module")
def watched():
    return {"LD_PRELOAD": library_of(TRANSFERS)}


@pytest.mark.parametrize(
    ("grid", "count", "ranks"),
    [
        ("{nlat: 2048}", 1, 4),
        ("{nlat: 1080}", 3, 1),
        ("{type: octahedral, n: 400}", 5, 1),
        ("{nlat: 181}", 40, 2),
    ],
)
def test_large_files_are_written_in_large_pieces(watched, grid, count, ranks):
    options = [PAPER, *settings(grid=grid, samples__count=count)]
    run("generate", *options, ranks=ranks, env=watched)
    with h5py.File("maps.h5") as file:
        start, length = file["field"].id.get_offset(), file["field"].nbytes
    assert start % MIB == 0
    size = os.path.getsize("maps.h5")
    assert report("plan", *options)["output_bytes"] == pytest.approx(size, rel=1e-3)

    writing, sizes, offsets = np.loadtxt("transfers", dtype=int).T
    in_field = (start <= offsets) & (offsets < start + length)
    pieces = sizes[in_field & (writing == 1)]
    assert pieces[pieces >= MIB].sum() >= 0.9 * length
    # The end of each write is read back, and nothing else is.
    ends = [sorted((offsets + sizes)[in_field & (writing == way)]) for way in (0, 1)]
    assert ends[0] == ends[1] and (sizes[in_field & (writing == 0)] == 8).all()


def test_whole_large_maps_are_stored_as_shared_ones_are():
    """A rank that makes whole large maps puts them straight into the pages that it writes."""
    options = settings(grid="{nlat: 1500}", samples__count=3, field__mean=2)
    shared = generate(*options, *settings(parallel__ranks_per_map=2), ranks=2)
    for ranks, threads in ((1, 1), (1, 2), (2, 1)):
        split = settings(parallel__ranks_per_map=1, parallel__threads=threads)
        path = f"{ranks}_{threads}.h5"
        assert (generate(*options, *split, path=path, ranks=ranks) == shared).all()


def test_a_small_file_stays_small():
    field = generate(*settings(grid="{nlat: 8}"))
    assert os.path.getsize("maps.h5") < field.nbytes + 16384


@pytest.mark.parametrize("grid", ["{nlat: 64}", "{nlat: 1024}"])
def test_a_short_write_that_claims_success_is_caught(watched, grid):
    options = settings(grid=grid, samples__count=3)
    whole = generate(*options, path="whole.h5")
    log = run("generate", PAPER, *options, env=watched | {"CUT": "4096"}, status=1).stderr
    assert "cut short" in log and "0 of 3 maps are safe" in log
    assert not Path("maps.h5").exists()
    assert (generate(*options, "--resume") == whole).all()
