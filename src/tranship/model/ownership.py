"""Arrays that nobody else can change: a problem keeps these, and copies all others."""

from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

_OURS: WeakValueDictionary[int, NDArray[Any]] = WeakValueDictionary()


def adopted(array: NDArray[Any]) -> NDArray[Any]:
    """Note that nobody else holds this array's memory, and make it read-only."""
    owner = _owner(array)
    owner.setflags(write=False)
    array.setflags(write=False)
    _OURS[id(owner)] = owner
    return array


def is_ours(array: NDArray[Any]) -> bool:
    """Whether this is an adopted array, or a view of one."""
    owner = _owner(array)
    return _OURS.get(id(owner)) is owner


def _owner(array: NDArray[Any]) -> NDArray[Any]:
    return array.base if isinstance(array.base, np.ndarray) else array
