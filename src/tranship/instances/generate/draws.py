"""Named streams of random numbers for a run of instances of one family."""

import hashlib
import json
import math
from dataclasses import dataclass

import numpy as np

from tranship.instances.generate.settings import DEFAULTS, Settings, spelled
from tranship.kernels.random.uniform import fill_uniform
from tranship.model.arrays import Floats

# Families that differ in these, or in size, are independent. Those that differ only in other settings are
# built from the same numbers. A setting at its default stays out of the key, so adding one changes no seed.
_KEYED = ("costs", "cost_range", "whole", "amount_range", "supply_ratio", "totals", "degeneracy", "forbidden")


@dataclass(frozen=True)
class Draws:
    """The random numbers of instances `first` to `first + count`. Each array has them on its first axis."""

    settings: Settings
    seed: int
    first: int
    count: int

    def uniform(
        self, stream: str, *shape: int, low: float = 0, span: float = 1, whole: bool = False
    ) -> Floats:
        """Numbers on [low, low + span). A longer draw from a stream begins with the shorter one."""
        out = np.empty((self.count, math.prod(shape)))
        fill_uniform(self._key(stream), self.first, float(low), float(span), whole, out)
        return out.reshape(self.count, *shape)

    def table(self, stream: str, low: float = 0, span: float = 1, whole: bool = False) -> Floats:
        """A number for each route. Transshipment and further hubs only add routes, and change none."""
        (m, n), nodes = self.settings.size, self.settings.shape[0]
        direct = self.uniform(stream, m, n, low=low, span=span, whole=whole)
        if self.settings.kind == "transportation":
            return direct
        i, j = np.ogrid[:nodes, :nodes]
        position = np.where(j >= i, j * j + i, i * i + i + j + 1)  # all routes of earlier nodes come first
        table = self.uniform(f"{stream} transit", nodes**2, low=low, span=span, whole=whole).take(position, 1)
        table[:, :m, m : m + n] = direct
        return table

    def _key(self, stream: str) -> np.uint64:
        values = {key: getattr(self.settings, key) for key in _KEYED}
        changed = {key: spelled(key, value) for key, value in values.items() if value != DEFAULTS[key]}
        text = json.dumps([self.seed, self.settings.size, changed, stream], sort_keys=True)
        return np.uint64(int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "little"))
