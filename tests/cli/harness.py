"""Runs the built program as a user would."""

import contextlib
import functools
import json
import os
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RINGWALK_BUILD", ROOT / "build"))
PROGRAM = BUILD / "ringwalk"
PAPER = ROOT / "config" / "paper.yaml"
LIBRARIES = tempfile.TemporaryDirectory()
MPI_FILES = tempfile.TemporaryDirectory()
# tests/run.sh installs CDO, so its tests may be skipped only where nothing may be installed.
SKIP_CDO = bool(os.environ.get("RINGWALK_NO_INSTALL")) and not shutil.which("cdo")

ENVIRONMENT = {
    **os.environ,
    "PYTHONPATH": str(BUILD / "python"),
    "PYTHONDONTWRITEBYTECODE": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    # Most of a small run's time is Open MPI's start: its search for hardware, and its plug-ins.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_coll": "basic,libnbc,self,tuned",
    "OMPI_MCA_osc": "sm",
    "HWLOC_PLUGINS_PATH": "",
    "HWLOC_COMPONENTS": "no_os,stop",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}
if os.getuid() == 0:
    ENVIRONMENT |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def launcher(ranks):
    return [os.environ.get("MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks else []


def without_daemon(folder):
    """A lone rank needs none. Runs that overlap then need separate folders for Open MPI's files."""
    return {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_orte_tmpdir_base": str(folder)}


def settings(**values):
    """--set options; samples__count=3 stands for samples.count=3."""
    return [x for k, v in values.items() for x in ("--set", f"{k.replace('__', '.')}={v}")]


def shell(command, status=0, env=None, **options):
    result = subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        text=True,
        timeout=300,
        env=ENVIRONMENT | (env or {}),
        check=False,
        **options,
    )
    assert result.returncode == status, result.stdout + result.stderr
    return result


def run(*arguments, ranks=None, prefix=(), env=None, **options):
    env = ({} if ranks else without_daemon(MPI_FILES.name)) | (env or {})
    return shell([*prefix, *launcher(ranks), PROGRAM, *arguments], env=env, **options)


def report(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def the_error(log):
    """The message of a failed run, which must be its only one."""
    messages = [line for line in log.splitlines() if line.startswith("ringwalk: ")]
    assert len(messages) == 1, log
    assert "HDF5-DIAG" not in log and "Segmentation" not in log, log
    return messages[0]


def refusal(*arguments, status=2, **options):
    return the_error(run(*arguments, status=status, **options).stderr)


def read(path, name="field"):
    with h5py.File(path, locking=False) as file:
        return file[name][:]


def generate(*arguments, config=PAPER, path="maps.h5", **options):
    run("generate", config, "-o", path, "--overwrite", *arguments, **options)
    return read(path)


def recorded(path):
    """How many samples a partial file marks as finished."""
    return int((read(path, "sample") >= 0).sum()) if os.path.exists(path) else 0


@functools.cache
def library_of(source):
    """The path of a shared library of this C code, for LD_PRELOAD."""
    library = f"{LIBRARIES.name}/{len(os.listdir(LIBRARIES.name))}.so"
    shell(["cc", "-shared", "-fPIC", "-xc", "-", "-o", library], input=source)
    return library


# Once the file is open, each batch of maps ends with a broadcast. A pause there leaves time to
# interrupt a run on a machine of any speed, and costs no processor time.
PAUSES = """
#include <unistd.h>
int PMPI_File_open(), PMPI_Bcast();
static int writing;
int MPI_File_open(void* ranks, char* name, int mode, void* info, void* file) {
  writing = 1;
  return PMPI_File_open(ranks, name, mode, info, file);
}
int MPI_Bcast(void* data, int count, void* type, int root, void* ranks) {
  if (writing) usleep(100000);
  return PMPI_Bcast(data, count, type, root, ranks);
}
"""

# A dozen batches or so on any rank count, yet small on disk.
SLOW_COUNT = 128
SLOW = settings(
    grid="{nlat: 64}", modes__m_max=4000, samples__count=SLOW_COUNT, parallel__ranks_per_map=64
)


class Job:
    """A run in the background, which pauses after each batch."""

    def __init__(self, *arguments, ranks, env=None):
        command = [*launcher(ranks), *map(str, (PROGRAM, *arguments))]
        env = ENVIRONMENT | (env or {})
        env["LD_PRELOAD"] = f"{env.get('LD_PRELOAD', '')} {library_of(PAUSES)}"
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=env)
        self.log = ""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.process.terminate()
            self.wait()

    def ranks(self):
        """Their process numbers, in the order of the ranks."""
        found = subprocess.run(
            ["pgrep", "-P", str(self.process.pid), "-x", "ringwalk"],
            capture_output=True,
            check=False,
        )
        return sorted(map(int, found.stdout.split()))

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert self.process.poll() is None, self.process.stderr.read()
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def wait(self):
        for _ in range(12):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.log = self.process.communicate(timeout=10)[1]
                return self.process.returncode
            if not self.ranks():
                # Open MPI 4.1's mpirun can deadlock in its own shutdown after a rank was killed.
                self.process.kill()
                self.log = self.process.communicate(timeout=10)[1]
                return 128 + signal.SIGKILL
        raise TimeoutError("the ranks hang")
