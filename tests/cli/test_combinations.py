"""The first random configs of tests/combinations, and what its oracle can tell."""

import sys

import numpy as np
import pytest
from harness import ROOT

sys.path.append(str(ROOT))

from tests.combinations.case import as_yaml, draw_maps, generator_of  # noqa: E402
from tests.combinations.checks import examine  # noqa: E402
from tests.combinations.configs import draw  # noqa: E402
from tests.combinations.model import read_terms  # noqa: E402
from tests.combinations.probes import Oracle  # noqa: E402

NUMBERS = range(30)


@pytest.mark.parametrize("number", NUMBERS)
def test_a_random_config_is_refused_with_a_cause_or_is_right(number):
    config = draw(number)
    faults = examine(number, config).faults
    assert not faults, "\n".join([*(message for _, message in faults), as_yaml(config)])


def test_most_random_configs_are_accepted():
    refused = []
    for number in NUMBERS:
        try:
            generator_of(draw(number))
        except ValueError as error:
            refused.append(f"{number}: {error}")
    assert len(refused) <= len(NUMBERS) // 6, refused


def flip_u(maps):
    return maps * np.array([[1], [1], [-1]])


def reorder_one_step(maps):
    return np.stack([maps[:, 0], maps[::-1, 1]], axis=1)


def add_noise_to_one_pixel(maps):
    noise = np.random.default_rng(1).normal(size=maps.shape[:-1])
    return maps + noise[..., None] * (np.arange(maps.shape[-1]) == 0)


@pytest.mark.parametrize(
    "spoil", [lambda maps: 1.05 * maps, flip_u, reorder_one_step, add_noise_to_one_pixel]
)
def test_the_oracle_tells_spoilt_maps_from_sound_ones(spoil):
    power = [0, 0] + [0.1] * 9
    values = {"TT": power, "EE": power, "TE": [0.8 * x for x in power]}
    spectrum = {"polarised": {"values": values, "convention": "cosmo"}, "timescale_hours": 2}
    sky = generator_of(
        {"spectrum": spectrum, "grid": {"type": "healpix", "nside": 3}}
        | {"time": {"step_hours": 1}, "seed": 1}
    )
    maps = draw_maps(sky, 0, 200, [0, 1]).swapaxes(0, 1)
    oracle = Oracle(read_terms(spectrum), np.zeros(1), np.arange(2), allowances=None)
    places = np.radians([sky.lat, sky.lon])
    assert not list(oracle.misfits(maps, *places))
    assert list(oracle.misfits(spoil(maps), *places))
