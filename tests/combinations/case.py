"""One config, with the maps that the program and Python make of it."""

import warnings

import h5py
import numpy as np
import yaml

import ringwalk

from .distributions import Distributions, layer_variances
from .model import layer_positions, read_terms


def as_yaml(config):
    return yaml.safe_dump(config, default_flow_style=None, sort_keys=False, width=100)


def generator_of(config, threads=1):
    with warnings.catch_warnings(action="ignore"):
        return ringwalk.Generator(**config, threads=threads)


def draw_maps(generator, first, count, steps, dtype="float64"):
    """As (step, sample, layer, component, pixel), which all maps here are."""
    with warnings.catch_warnings(action="ignore"):
        maps = [generator.samples(first, count, time=step, dtype=dtype) for step in steps]
    axes = max(len(generator.layers), 1), max(len(generator.components), 1)
    return np.reshape(maps, (len(steps), count, *axes, -1))


class Case:
    """A config that `generate` accepted, with its log and its output."""

    def __init__(self, number, config, folder, log):
        self.number, self.config, self.folder, self.log = number, config, folder, log
        self.first, self.count = config["samples"]["first"], config["samples"]["count"]
        time = config.get("time", {"first": 0, "count": 1, "step_hours": 0})
        self.steps = range(time["first"], time["first"] + time["count"])
        self.step_hours = time["step_hours"]
        self.precision = config["output"]["precision"]
        self.field = config.get("field", {})

        self.generator = generator_of(config)
        self.from_python = self.draw(self.first, self.count)
        with h5py.File(folder / "maps.h5") as file:
            self.maps = file["field"][:].reshape(self.from_python.shape)
            self.stored = file.attrs["config"]

        self.terms = read_terms(config["spectrum"])
        self.positions = layer_positions(config, self.terms)
        self.distributions = Distributions(self.field, len(self.positions))
        self.of_field = self.field.get("spectrum_of") == "field"
        if self.of_field:
            self.terms = self.distributions.gaussian_terms(self.terms, self.positions)
        self.variances = layer_variances(self.terms, self.positions)

        # The spectrum of a lognormal field can be asked for only with its distribution.
        plain = {key: value for key, value in self.field.items() if self.of_field and key != "clip"}
        samples = dict(config["samples"])
        self.antithetic = samples.pop("antithetic", False)
        self.plain = self.generator
        if self.field or self.antithetic:
            self.plain = generator_of(config | {"field": plain, "samples": samples})

    def draw(self, first, count):
        return draw_maps(self.generator, first, count, self.steps, self.precision)

    def beneath_the_maps(self):
        """An odd antithetic sample is minus the even one before it, which is as without the key."""
        if not self.antithetic:
            return self.gaussian(self.first, self.count, self.steps)
        numbers = range(self.first, self.first + self.count)
        samples = [(-1) ** k * self.gaussian(k - k % 2, 1, self.steps) for k in numbers]
        return np.concatenate(samples, axis=1)

    def gaussian(self, first, count, steps):
        """Independent samples of the Gaussian field."""
        maps = draw_maps(self.plain, first, count, steps)
        return self.distributions.undo(maps, self.variances) if self.of_field else maps

    def coordinates(self):
        """The latitude and the longitude of each pixel, in radians."""
        lat, lon = self.generator.lat, self.generator.lon
        if lat.size != self.maps.shape[-1] or lon.size != lat.size:
            lat, lon = np.meshgrid(lat, lon, indexing="ij")
        return np.radians(lat).ravel(), np.radians(lon).ravel()

    def noticed(self, words):
        return any(line.startswith("note: ") and words in line for line in self.log.splitlines())
