"""Runs the program, and names what goes wrong."""

import contextlib
import subprocess

from harness import ENVIRONMENT, PROGRAM, launcher

PATIENCE_SECONDS = 300


class Fault(Exception):
    def __init__(self, kind, detail=""):
        super().__init__(f"{kind}: {detail}")
        self.kind = kind


def start(command, config, *options, ranks=None, program=PROGRAM):
    # A lone rank needs no daemon, whose start would take as long as the run. Without one, all runs
    # would share a folder for Open MPI's own files, and remove it under each other.
    alone = {"OMPI_MCA_ess_singleton_isolated": "1", "TMPDIR": str(config.parent)}
    return subprocess.Popen(
        [*launcher(ranks), *map(str, (program, command, config, *options))],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=ENVIRONMENT if ranks else ENVIRONMENT | alone,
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
