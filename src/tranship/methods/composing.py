"""`compose`: a new start of the grammar, from a table, lines, a score and a tie rule."""

from typing import Any

from tranship.kernels.starts.ruled.rule import SCORES
from tranship.methods import registry
from tranship.methods.method import Method
from tranship.methods.parts.ruled_start import of_grammar
from tranship.methods.starts import both
from tranship.model.errors import choice

PARTS = {
    "table": ("cost", "opportunity"),
    "lines": ("both", "rows", "columns"),
    "score": ("difference", *(score for score in SCORES if score != "difference")),
    "tie": ("first", "cheapest"),
}
"""The values of each part, the default first."""


def compose(
    name: str,
    table: str = "cost",
    lines: str = "both",
    score: str = "difference",
    tie: str = "first",
    *,
    paper: str = "Your own",
) -> None:
    """Add a start that scores lines before each pick, and takes the lowest entry of the best line.

    Afterwards `name` and `name+modi` work wherever a built-in method does. The defaults give `vam`.

    Args:
        table: `cost`, or `opportunity`: (cost − row minimum) + (cost − column minimum).
        lines: which are scored: `rows`, `columns` or `both`.
        score: `none`, `difference`, `distinct_difference`, `range`, `total_difference`,
            `squared_difference`, `mean`, `harmonic_mean`, `std_deviation` or `weighted_difference`.
        tie: equal scores go to the `first` line, or to the one with the `cheapest` entry.
    """
    registry.add(*composed(name, paper, table=table, lines=lines, score=score, tie=tie))


def composed(name: str, paper: str = "Your own", **given: Any) -> list[Method]:
    """The start, alone and with MODI. Its definition is its fingerprint."""
    parts = {key: choice(key, given.get(key, values[0]), values) for key, values in PARTS.items()}
    registry.check_own_name(name)
    definition = ", ".join(f"{key}={value}" for key, value in parts.items())
    start = of_grammar(parts["table"], parts["lines"], parts["score"], parts["tie"])
    summary = f"The lowest entry of the line with the largest score ({definition})"
    return both(name, start, summary, str(paper), grade="", fingerprint=definition)
