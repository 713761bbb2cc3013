"""What must hold for every config. Each check raises a Fault."""

import json
import math
import re
import signal
import tempfile
import traceback
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import yaml
from harness import read, settings

from .allowances import allowances
from .case import Case, as_yaml
from .configs import TOP_UP_EVERY
from .interruption import LongRun
from .pairs import choose_pairs
from .probes import Oracle
from .program import Fault, run

# What an ensemble and its probes may cost, in units of a hidden pixel. No timing enters, so a
# config has one verdict on every machine.
ENSEMBLE_PIXELS = 1.5e7
FEWEST_SAMPLES, MOST_SAMPLES, TOP_UP_SAMPLES = 40, 1000, 1200


@dataclass
class Verdict:
    refusal: str = ""
    faults: list = field(default_factory=list)  # of (kind, message)


def examine(number, config, other_build=None):
    verdict = Verdict()

    def attempt(check, *arguments):
        try:
            return check(*arguments)
        except Fault as fault:
            verdict.faults.append((fault.kind, str(fault)))
        except Exception:
            verdict.faults.append(("exception", traceback.format_exc()))
        return None

    with tempfile.TemporaryDirectory() as folder:
        case = attempt(generate, number, config, Path(folder))
        if isinstance(case, str):
            verdict.refusal = case
        elif case:
            for check in CHECKS:
                attempt(check, case)
            if other_build:
                attempt(other_build_agrees, case, other_build)
    return verdict


def generate(number, config, folder):
    """On several ranks and threads. Gives a Case, or the message of a refusal."""
    (folder / "config.yaml").write_text(as_yaml(config))
    ranks = 3 if number % 5 == 0 else 2
    sharing = settings(
        parallel__threads=1 + number % 7 % 3, parallel__ranks_per_map=(ranks, 1)[number % 11 % 2]
    )
    arguments = folder / "config.yaml", "-o", folder / "maps.h5", *sharing
    status, _, log = run("generate", *arguments, ranks=ranks)
    if status == 0:
        return Case(number, config, folder, log)
    messages = [line for line in log.splitlines() if line.startswith("ringwalk: ")]
    if status != 2 or len(messages) != 1:
        raise Fault("generate", f"status {status}\n{log}")
    return messages[0].replace(f"{folder}/", "")


def same_bits(a, b):
    return a.dtype == b.dtype and a.tobytes() == b.tobytes()


def python_has_the_bits(case):
    """Python has one rank and one thread."""
    if not same_bits(case.maps, case.from_python):
        gap = abs(case.maps - case.from_python).max()
        raise Fault("bits", f"Python and the program on several ranks differ by {gap:.3g}")


def one_layer_has_the_bits(case):
    step, sample = len(case.steps) - 1, case.count - 1
    names = case.config.get("layers", {}).get("names")
    for layer in range(len(case.generator.layers)):
        with warnings.catch_warnings(action="ignore"):
            alone = case.generator.sample(
                case.first + sample,
                time=case.steps[step],
                dtype=case.precision,
                layer=names[layer] if names else layer,
            )
        whole = case.from_python[step, sample, layer]
        if alone.shape != case.generator.shape[1:] or not same_bits(alone, whole):
            raise Fault("one layer", f"layer {layer} alone differs from that of the whole sample")


def verify_passes(case):
    status, results, log = run("verify", case.folder / "config.yaml", "--json")
    if status == 0:
        return
    if status != 1 or not results:
        raise Fault("verify", f"status {status}\n{log}")
    report = json.loads(results)
    report.pop("pairs", None)
    roughness = abs((report["roughness"] or {}).get("relative_error", 0))
    if case.config["grid"]["type"] == "points":
        noticed = roughness > 0.03 and case.noticed("too close for")
    else:
        noticed = roughness > 0.022 and case.noticed("with m_max = ") or case.noticed("C_l peaks")
        noticed = noticed or case.noticed("the variance nearest the poles")
    fields, time = report.get("fields") or {}, report.get("time") or {}
    never_noticed = (
        (report.get("variance_error"), 1e-4),
        (report.get("interpolation_error"), 2e-8),
        (fields.get("factor_error"), 1e-9),
        (fields.get("spin_error"), 1e-7 if "variance_error" in report else 1e-10),
        (time.get("max_error"), 1e-12),
    )
    if not noticed or any(error and error > limit for error, limit in never_noticed):
        raise Fault("verify", f"it fails with no notice of that error: {report}")


def samples_to_draw(case, stored, steps):
    if case.number % TOP_UP_EVERY == 0:
        return TOP_UP_SAMPLES
    hidden = re.findall(r"(\d+) rings of (\d+) pixels", case.log)
    pixels = sum(int(rings) * int(length) for rings, length in hidden)
    if not hidden:
        pixels = 8 * stored["modes"]["m_max"] * len(case.generator.rings)
    elif any(term.walked and term.shares[1][0, 0, 0, 0, 0] == 0 for term in case.terms):
        pixels *= 8  # for the harmonic sum that lmin adds
    probes = 60 * min(case.maps.shape[-1], 200)
    cost = (pixels * len(case.terms) + probes) * steps**2 * math.prod(case.maps.shape[2:4])
    return int(np.clip(ENSEMBLE_PIXELS / cost, FEWEST_SAMPLES, MOST_SAMPLES))


def covariance_is_the_models(case):
    if case.noticed("repaired"):
        return  # The maps have another spectrum than the config, and the user was told.
    stored = yaml.safe_load(case.stored)
    lags = np.array([0, 1 + case.number % 3] if case.step_hours else [0])
    count = samples_to_draw(case, stored, len(lags))
    maps = case.gaussian(case.first, count, case.steps[0] + lags).swapaxes(0, 1)
    lat, lon = case.coordinates()
    allowed = allowances(stored, case.log, np.degrees(lat))
    oracle = Oracle(case.terms, case.positions, case.step_hours * lags, allowed)
    if misfits := list(oracle.misfits(maps, lat, lon)):
        heading = f"{len(misfits)} misfits in {count} samples; a map is (step, layer, component)"
        raise Fault("covariance", "\n  ".join([heading, *misfits[:4]]))


def field_section_acts(case):
    """The output is the Gaussian field that the oracle saw, under the distribution and the clip."""
    if case.noticed("repaired"):
        return
    gaussian = case.beneath_the_maps()
    exact = case.distributions.apply(gaussian, case.variances)
    clipped = case.distributions.clip(exact)
    # A lognormal map rests on the oracle's variance, which is a quadrature.
    share = 1e-6 if "lognormal" in case.distributions.names else 1e-14
    share += np.finfo(case.precision).eps
    wrong = ~(abs(case.maps - clipped) <= share * abs(exact) + 1e-14 * abs(gaussian) + 1e-37)
    wrong &= case.maps != clipped.astype(case.precision)
    if wrong.any():
        raise Fault("field", f"{case.maps[wrong][:3]} should be {clipped[wrong][:3]}")
    spin = case.terms[0].spin
    if spin and (clipped != exact)[..., -2:, :].any() and not case.noticed("clip"):
        raise Fault("clip", "it cuts Q, U or a wind with no notice")


def float32_keeps_the_field(case):
    """A notice is due at 1% of the difference between neighbours. Few maps tell that roughly."""
    if case.precision != "float32" or case.noticed("float32"):
        return
    groups = choose_pairs(*case.coordinates(), np.random.default_rng(0))
    near = [pairs.pixels for name, pairs in groups.items() if name.startswith("neighbours")]
    if not near:
        return
    exact = case.distributions.apply(case.gaussian(case.first, 8, case.steps[:1]), case.variances)
    first, second = (exact[..., pixels] for pixels in np.concatenate(near, axis=1))
    rounding, difference = (
        np.sqrt(np.mean(x**2, axis=(0, 1, 4)))
        for x in (first - first.astype("float32"), first - second)
    )
    for index in np.argwhere((rounding > 0.05 * difference) & (difference > 0)):
        share = rounding[tuple(index)] / difference[tuple(index)]
        raise Fault("float32", f"map {index} is rounded by {share:.2g} of a neighbour's difference")


def stops_and_resumes(case):
    """From the stored config, on one rank."""
    (case.folder / "stored.yaml").write_text(case.stored)
    long = LongRun(case.folder / "stored.yaml", case.maps[:, 0], "time" in case.config)
    number = (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1)[case.number % 3]
    before = 0
    for kind, threads in (("stored config", 1), ("resume", 2)):
        log = long.run_until_signal(number, *settings(parallel__threads=threads))
        if log is None or not long.partial.exists():
            return
        after = long.finished()
        if after < before or (before and "resuming after" not in log):
            raise Fault("resume", f"{before} samples were safe, and then {after}\n{log}")
        for row in {0, before - 1, before, after - 1}:
            if 0 <= row < after and not same_bits(long.read(row), case.draw(case.first + row, 1)):
                raise Fault(kind, f"sample {row} has other bits; {before} had been safe")
        before = after


def other_build_agrees(case, build):
    output = case.folder / "other.h5"
    arguments = case.folder / "config.yaml", "-o", output
    status, _, log = run("generate", *arguments, program=Path(build) / "ringwalk")
    if status == 2:
        return  # An older build does not know every key, nor every form of a value.
    if status != 0:
        raise Fault("other build", f"status {status}\n{log}")
    other = read(output).reshape(case.maps.shape).astype(float)
    # The field's deviation is at least as large as its spread, which on a small region is tiny.
    scale = np.maximum(np.sqrt(case.variances)[:, None, None], other.std(axis=(0, 1, 4))[..., None])
    if "distribution" in case.field:
        scale = scale + abs(other)
    gaps = abs(case.maps - other) - np.finfo(case.precision).eps * abs(other)
    if (gaps <= 1e-10 * scale).all():
        return
    # Maps may differ where the other build's own check finds them wrong.
    if run("verify", case.folder / "config.yaml", program=Path(build) / "ringwalk")[0] != 1:
        raise Fault("other build", f"the maps differ by {gaps.max():.3g}")


CHECKS = (
    python_has_the_bits,
    one_layer_has_the_bits,
    verify_passes,
    covariance_is_the_models,
    field_section_acts,
    float32_keeps_the_field,
    stops_and_resumes,
)
