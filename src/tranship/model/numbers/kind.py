"""What a kind of number says of itself: how it is spelled, checked, ranked and cut."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar

from tranship.model.arrays import Corners, Floats

KINDS: dict[str, "Kind"] = {}


class Kind:
    """The figures that define a number are its *components*. Here they are corners that never decrease."""

    name: ClassVar[str]
    components: ClassVar[tuple[str, ...]]
    places: ClassVar[tuple[str, ...]]
    """The components in words, as in "at the lower ends"."""
    brackets: ClassVar[str] = "()"
    fuzzy: ClassVar[bool] = True
    """Whether a ranking function reduces it, and with it all other numbers of its problem."""
    holds: ClassVar[Mapping[str, tuple[int, ...]]] = {}
    """The simpler kinds that it can write, besides crisp numbers, with their component in each place."""
    levels: ClassVar[tuple[float, ...]] = (0.0,)
    cut_ends: ClassVar[tuple[int, ...]]
    """The components that end its α-cuts at those levels: the lower going up, the upper going down."""
    number: Any
    """The class of such numbers, as users see them."""

    def __reduce__(self) -> Any:
        return kind_named, (self.name,)

    def __repr__(self) -> str:
        return f"<Kind {self.name}>"

    @property
    def size(self) -> int:
        return len(self.components)

    @property
    def rule(self) -> str:
        return " <= ".join(self.components)

    def spelled(self, figures: Iterable[str]) -> str:
        return f"{self.brackets[:1]}{', '.join(figures)}{self.brackets[1:]}"

    def checks(self, parts: Corners) -> Iterator[tuple[Any, str]]:
        """For each part of the rule, where it holds, and what a number that breaks it "has"."""
        for (low, a), (high, b) in pairwise(zip(self.components, parts, strict=True)):
            yield a <= b, f"{low} > {high}"

    def rank(self, parts: Corners, ranking: str) -> Floats:
        """The crisp stand-in."""
        raise NotImplementedError

    def can_write(self, other: "Kind") -> bool:
        return other is self or other.size == 1 or other.name in self.holds

    def widened(self, parts: Sequence[Any], other: "Kind") -> tuple[Any, ...]:
        """The components of a number of the `other` kind, written as one of this."""
        if other is self:
            return tuple(parts)
        return tuple(parts[k] for k in self.holds.get(other.name, (0,) * self.size))

    def shown(self, parts: Sequence[Any], rounding: float = 0.0) -> Any:
        """The numbers with these components, as users see them. They are not checked."""
        return self.number._trusted(parts, rounding)

    def total(self, parts: Sequence[Any]) -> Any:
        """The same for a solution's value."""
        return self.shown(parts)


def register(kind: Kind, number: Any = None) -> Kind:
    """Add a kind, with the class of its numbers. Simpler kinds come first."""
    kinds: list[Kind] = [*KINDS.values(), kind]
    kinds.sort(key=lambda one: one.size)
    kind.number = number
    KINDS.clear()
    KINDS.update({one.name: one for one in kinds})
    if number is not None:
        number._kind = kind
    return kind


def kind_named(name: str) -> Kind:
    return KINDS[name]


def kind_of(figures: Sized) -> Kind:
    """The kind of a bare list of figures."""
    return sized_kinds()[len(figures)]


@cache
def sized_kinds() -> dict[int, Kind]:
    return {kind.size: kind for kind in reversed(KINDS.values())}


@cache
def common_kind(*kinds: Kind) -> Kind:
    """The simplest kind that can write all of these."""
    return next(kind for kind in KINDS.values() if all(map(kind.can_write, kinds)))


def alike(cells: Sequence[Sequence[Any]]) -> tuple[Kind, list[tuple[Any, ...]]]:
    """Bare lists of figures, all written as one kind."""
    kind = common_kind(*(sized_kinds()[size] for size in sorted(set(map(len, cells)))))
    return kind, [kind.widened(cell, kind_of(cell)) for cell in cells]
