"""Random choices as plain Python values, short enough to read in a config."""

import math
import random


def rounded(value, digits=3):
    return float(f"{value:.{digits}g}")


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def pick(self, *choices):
        return self.choice(choices)

    def weighted(self, **weights):
        return self.choices(list(weights), list(weights.values()))[0]

    def between(self, low, high):
        return rounded(self.uniform(low, high))

    def size(self, low, high):
        """Uniform in the logarithm."""
        return rounded(math.exp(self.uniform(math.log(low), math.log(high))))
