"""Seeds, numbering and bad input."""

import hashlib

import numpy as np
import pytest

import tranship as ts
from tranship.kernels.random.uniform import fill_uniform

FAMILIES = {
    "default": {},
    "interval": {"numbers": "interval", "supply_ratio": 1.5},
    "triangle": {"numbers": "triangle", "skew": 0.5, "costs": "ties", "forbidden": 0.3},
    "trapezoid": {"numbers": "trapezoid", "whole": False, "costs": "euclidean", "degeneracy": 0.3},
    "hubs": {
        "kind": "transshipment",
        "hubs": 2,
        "costs": "clustered",
        "forbidden": 0.2,
        "numbers": "interval",
    },
    "objectives": {"objectives": 3, "correlation": -0.6, "cost_range": (-5, 50), "whole": False},
    "random totals": {"totals": "random", "supply_ratio": 0.5, "amount_range": (75, 125)},
}
# Published results rest on these. A change that alters one is wrong: never update them.
PINS = {
    "default": "ee77524b30f8d1f4",
    "interval": "f784cd9032ba9bf7",
    "triangle": "03fb92f06ba951b6",
    "trapezoid": "60283f5834a596f2",
    "hubs": "03833527c9b322ec",
    "objectives": "8dd29bb8c2c075f1",
    "random totals": "4f6c0de1ae544a4d",
}


def arrays(problem):
    stack = problem._stack
    return [corner for numbers in stack.arrays for corner in numbers.parts]


def same(one, other):
    return all(np.array_equal(a, b) for a, b in zip(arrays(one), arrays(other), strict=True))


def digest(name):
    problem = ts.generate(50, (4, 6), seed=7, first=10**9, **FAMILIES[name])
    return hashlib.sha256(b"".join(a.astype("<f8").tobytes() for a in arrays(problem))).hexdigest()[:16]


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_keeps_its_instances(name):
    assert digest(name) == PINS[name]


def test_a_seed_keeps_its_first_instance():
    problem = ts.generate(1, "2x3", seed=7)[0]
    assert (problem.cost.tolist(), problem.supply.tolist(), problem.demand.tolist()) == (
        [[11, 76, 58], [46, 80, 96]],
        [86, 82],
        [91, 51, 26],
    )


def test_the_kernel_matches_python_integers():
    def mixed(bits):
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        return bits ^ bits >> 31

    key, step, out = 2**64 - 12345, 0x9E3779B97F4A7C15, np.empty((3, 37))
    fill_uniform(np.uint64(key), 2**40, -2.5, 7.1, False, out)
    for k, position in np.ndindex(out.shape):
        state = mixed(key ^ mixed((2**40 + k) * step % 2**64)) + (position + 1) * step
        assert out[k, position] == -2.5 + (mixed(state % 2**64) >> 11) / 2**53 * 7.1


@pytest.mark.parametrize("settings", FAMILIES.values(), ids=FAMILIES)
def test_an_instance_does_not_depend_on_its_batch(settings):
    batch = ts.generate(40, (5, 3), seed=3, **settings)
    assert same(batch[:7], ts.generate(7, (5, 3), seed=3, **settings))
    assert same(batch[33:34], ts.generate(1, "5x3", seed=3, first=33, **settings))


def test_seeds_instances_and_families_are_uncorrelated():
    base = ts.generate(400, (10, 10), seed=1).cost
    others = [
        ts.generate(400, (10, 10), **changed).cost
        for changed in ({"seed": 2}, {"seed": 1, "first": 1}, {"seed": 1, "supply_ratio": 2})
    ]
    for other in [*others, np.roll(base, 1, axis=2)]:
        assert abs(np.corrcoef(base.ravel(), other.ravel())[0, 1]) < 0.02


def test_spelling_defaults_and_reduction_change_nothing():
    spelled_out = {"cost_range": "1..100", "supply_ratio": 1, "ranking": "centroid", "weights": [2]}
    assert same(ts.generate(5, (3, 4)), ts.generate(np.int64(5), "3×4", seed=0, **spelled_out))


def test_uncertain_instances_surround_the_crisp_ones():
    crisp = ts.generate(50, (4, 5), seed=2)
    for numbers, spread in (("interval", 0.1), ("triangle", 0.5), ("trapezoid", 1)):
        problem = ts.generate(50, (4, 5), seed=2, numbers=numbers, spread=spread)
        assert problem.numbers == numbers
        for part in ("cost", "supply", "demand"):
            number = getattr(problem, part)
            assert np.array_equal((number.lo + number.hi) / 2, getattr(crisp, part))


@pytest.mark.parametrize("costs", ["uniform", "euclidean", "clustered", "ties"])
def test_transshipment_and_hubs_only_add_routes(costs):
    settings = {"size": (3, 4), "costs": costs, "numbers": "interval", "forbidden": 0.2, "goal": "bottleneck"}
    direct = ts.generate(20, **settings)
    through, hubs = (ts.generate(20, kind="transshipment", hubs=k, **settings) for k in (0, 2))
    assert hubs.nodes == ("S1", "S2", "S3", "D1", "D2", "D3", "D4", "H1", "H2")
    assert (hubs.cost[:, :7, :7] == through.cost).all()
    assert (through.cost[:, :3, 3:] == direct.cost).all()
    assert (hubs.supply[:, :3] == direct.supply).all() and (hubs.supply[:, 3:] == 0).all()
    assert (hubs.demand[:, 3:7] == direct.demand).all() and (hubs.demand[:, [0, 1, 2, 7, 8]] == 0).all()


def test_an_empty_batch():
    assert len(ts.generate(0, (2, 2), numbers="trapezoid", forbidden=0.1)) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"count": -1}, "count must be a whole number"),
        ({"count": 10**13}, "would need about .* of memory"),
        ({"size": None}, "size is missing"),
        ({"size": 5}, "sources x destinations"),
        ({"size": "0x5"}, "sources x destinations"),
        ({"size": "100000x100000"}, "past the limit .* GiB"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"sprad": 0.1}, "Did you mean 'spread'"),
        ({"numbers": "intervals"}, "Did you mean 'interval'"),
        ({"spread": float("nan")}, "spread must be a number from 0 to 1"),
        ({"spread": True}, "spread must be a number"),
        ({"whole": 1}, "true or false"),
        ({"cost_range": [5, 1]}, "low <= high"),
        ({"cost_range": [0.5, 1]}, "whole = false"),
        ({"hubs": 2}, "no effect without kind"),
        ({"correlation": 0.5}, "no effect without objectives"),
        ({"kind": "transshipment", "goal": "max"}, "refused for transshipment"),
        ({"objectives": 2, "goal": "bottleneck"}, "several objectives"),
        ({"objectives": 3, "goal": {"a": "min", "b": "max"}}, "goal names 2"),
        ({"objectives": 2, "weights": [1, 2, 3]}, "each of the 2 objectives"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ts.InputError, match=message):
        ts.generate(**{"count": 3, "size": (3, 3), **arguments})
