"""Stops a long run of a stored config with a signal, resumes it, and stops it again."""

import os
import re
import signal
import time
from pathlib import Path

import h5py
import numpy as np
from harness import settings

from .program import PATIENCE_SECONDS, Fault, start

# These are processor seconds, which a busy machine does not stretch.
LATEST_SIGNAL = 1.5
ALLOWED_AFTER_SIGNAL = 4

MOST_MAPS = 100_000
MOST_BYTES = 200e6


def processor_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def bytes_written(process):
    try:
        return int(re.search(r"wchar: (\d+)", Path(f"/proc/{process.pid}/io").read_text())[1])
    except PermissionError:  # It has just ended.
        return np.inf


class LongRun:
    """Far more samples than there is time for, so that only a signal ends it."""

    def __init__(self, stored_path, one_sample, timed):
        self.output = stored_path.with_name("long.h5")
        self.partial = stored_path.with_name("long.h5.partial")
        self.timed = timed
        maps = np.prod(one_sample.shape[:-1])
        self.count = int(min(MOST_MAPS / maps, MOST_BYTES / one_sample.nbytes))
        self.bytes = self.count * one_sample.nbytes
        self.arguments = ["generate", stored_path, "-o", self.output, "--resume"]
        self.arguments += settings(samples__count=self.count)

    def read(self, row):
        """All steps of one sample."""
        with h5py.File(self.partial, locking=False) as file:
            return file["field"][:, row] if self.timed else file["field"][row]

    def finished(self):
        with h5py.File(self.partial, locking=False) as file:
            return int((file["sample"][:] >= 0).sum())

    def begun(self, row):
        try:
            return np.nan_to_num(self.read(row)).any()
        except (OSError, KeyError):  # The file is still being made.
            return False

    def run_until_signal(self, number, *options):
        """Signals once a new sample is written. Returns the log, or None if the run got done."""
        row = self.finished() if self.partial.exists() else 0
        while row < self.count - 1 and self.begun(row):
            row = min(2 * row + 1, self.count - 1)
        with start(*self.arguments, *options) as process:

            def under_way():  # A clip can make maps of zeros, which look like unwritten ones.
                return self.begun(row) or bytes_written(process) > self.bytes / 8

            try:
                wait(process, LATEST_SIGNAL, under_way)
                # While it is frozen, the run cannot end between the look and the signal.
                process.send_signal(signal.SIGSTOP)
                in_time = process.poll() is None and not self.output.exists()
                in_time = in_time and not self.begun(self.count // 2)
                in_time = in_time and bytes_written(process) < self.bytes / 2
                process.send_signal(number)
                process.send_signal(signal.SIGCONT)
                if process.poll() is None:
                    wait(process, processor_seconds(process) + ALLOWED_AFTER_SIGNAL)
                if process.poll() is None:
                    raise Fault("stop signal", f"the run goes on after {number.name}")
            finally:
                process.kill()
            log = process.communicate()[1]
        if process.returncode == 3:
            return log
        if process.returncode != 0 or in_time:
            raise Fault("stop signal", f"status {process.returncode} after {number.name}\n{log}")
        return None


def wait(process, seconds, condition=lambda: False):
    """Until the process ends, has used these processor seconds, or meets the condition."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.poll() is None and processor_seconds(process) < seconds and not condition():
        if time.monotonic() > deadline:
            raise Fault("hang", "the long run neither works nor ends")
        time.sleep(0.03)
