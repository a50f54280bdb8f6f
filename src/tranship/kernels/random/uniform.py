"""Counter-based random numbers: each is a function of a key, an instance's number and a position.

The mixing function is SplitMix64's. Only integer and exactly rounded operations are used, so the numbers are
the same on every machine. Published seeds depend on every constant here.
"""

from typing import Any

import numpy as np

from tranship.kernels.machine.jit import inline, kernel

_STEP = np.uint64(0x9E3779B97F4A7C15)


@inline
def _mixed(bits: Any) -> Any:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def stream(key: Any, instance: int, scenario: int, part: int) -> Any:
    """The state from which one part of an instance's scenario is drawn."""
    state = _mixed(key ^ _mixed(np.uint64(instance) * _STEP))
    return _mixed(_mixed(state + np.uint64(scenario + 1) * _STEP) + np.uint64(part + 1) * _STEP)


@inline
def next_uniform(state: Any) -> tuple[Any, float]:
    """The next state, and a number uniform on [0, 1)."""
    return state + _STEP, np.int64(_mixed(state + _STEP) >> np.uint64(11)) * 2.0**-53


@kernel
def fill_uniform(key: Any, first: int, low: float, span: float, whole: bool, out: Any) -> None:
    """Fill row k of `out` (B, K) with instance `first + k`'s numbers, uniform on [low, low + span).

    With `whole`, their offsets from `low` are rounded down.
    """
    for k in range(out.shape[0]):
        state = _mixed(key ^ _mixed(np.uint64(first + k) * _STEP))
        for position in range(out.shape[1]):
            state += _STEP
            offset = np.int64(_mixed(state) >> np.uint64(11)) * 2.0**-53 * span
            out[k, position] = low + (np.floor(offset) if whole else offset)
