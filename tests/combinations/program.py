"""Runs the program, and names what goes wrong."""

import contextlib
import subprocess

from harness import ENVIRONMENT, PROGRAM, launcher, without_daemon

PATIENCE_SECONDS = 300


class Fault(Exception):
    def __init__(self, kind, detail=""):
        super().__init__(f"{kind}: {detail}")
        self.kind = kind


def start(command, config, *options, ranks=None, program=PROGRAM):
    return subprocess.Popen(
        [*launcher(ranks), *map(str, (program, command, config, *options))],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=ENVIRONMENT if ranks else ENVIRONMENT | without_daemon(config.parent),
    )


def run(*arguments, **options):
    """The status, the results and the log."""
    with start(*arguments, **options) as process:
        try:
            results, log = process.communicate(timeout=PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            process.terminate()  # mpirun passes this on to its ranks
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()
            raise Fault("hang", arguments[0]) from None
    return process.returncode, results, log
