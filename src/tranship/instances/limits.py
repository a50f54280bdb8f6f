"""How much memory generated instances take, and the sizes that are refused."""

import math
from contextlib import suppress
from pathlib import Path

import psutil

from tranship.instances.generate.settings import Settings, spelled
from tranship.model.errors import InputError
from tranship.model.numbers.kind import KINDS

LARGEST_TABLE = 25_000_000  # routes in one instance
_WORKING_TABLES = 5  # beside the data, while they are drawn or solved
_WORKING_LINES = 12
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def instance_bytes(shape: tuple[int, int], tables: int) -> int:
    """About the most memory that one instance with this many cost arrays takes, work on it included."""
    return 8 * ((tables + _WORKING_TABLES) * math.prod(shape) + _WORKING_LINES * sum(shape))


def family_bytes(settings: Settings) -> int:
    """`instance_bytes` for an instance of this family."""
    corners = 1 if settings.uncertain == "amounts" else KINDS[settings.numbers].size
    return instance_bytes(settings.shape, corners * settings.objectives + 3 * (settings.capacitated > 0))


def check_size(settings: Settings, count: int = 1) -> None:
    """Refuse an instance past the limit, or more instances than this machine can hold at once."""
    routes, size = math.prod(settings.shape), spelled("size", settings.size)
    if routes > LARGEST_TABLE:
        raise InputError(
            f"size {size} has {routes:,} routes, past the limit of {LARGEST_TABLE:,}: "
            f"one instance would need about {in_units(family_bytes(settings))} of memory"
        )
    if (needed := count * family_bytes(settings)) > (memory := machine_memory()):
        raise InputError(
            f"{count:,} instances of size {size} would need about {in_units(needed)} of memory, and this "
            f"machine has {in_units(memory)}. Make them in parts, with first=, or let a run do so"
        )


def machine_memory() -> float:
    """The bytes of memory of this machine or its container; infinite where the system does not say."""
    memory = math.inf
    with suppress(OSError):
        memory = psutil.virtual_memory().total
    for limit in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            memory = min(memory, int(Path(limit).read_text()))
    return memory


def in_units(size: float) -> str:
    """A number of bytes for people to read."""
    power = min(max(int(math.log2(max(size, 1))) // 10, 1), 5)
    return f"{size / 1024**power:,.1f} {'KMGTP'[power - 1]}iB"
