"""Seeded random configs that cross every feature, and the checks that each must pass.

    python3 -m tests.combinations 0 2000 --jobs 8

`configs` and `spectra` draw config number k from seed k. `model`, `lognormal`, `correlations` and
`allowances` are the oracle, which is written from the manual and never calls ringwalk. `probes`
holds maps against it. `checks` and `interruption` run ringwalk.
"""

import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))

from harness import BUILD  # noqa: E402

sys.path.insert(0, str(BUILD / "python"))
