"""`tranship solve`: solve the problem in a file, compare methods on it, or judge a claimed plan."""

from typing import Any

import click

from tranship.cli.reading import notes_on_stderr, reading_options


@click.command("solve")
@click.argument("file")
@click.option(
    "--method", "-m", "methods", multiple=True, metavar="NAME", help="Repeat it to compare.  [default: exact]"
)
@click.option("--all", "every", is_flag=True, help="Compare all methods that take this problem.")
@click.option(
    "--steps", is_flag=True, help="Show the working, as a textbook does.  [default method: vam+modi]"
)
@click.option("--plan", metavar="FILE", help="Judge the plan in this file.")
@click.option(
    "--tolerance", type=float, metavar="AMOUNT", help="How far --plan may miss an amount.  [default: 0]"
)
@click.option(
    "--claimed", metavar="TOTAL", help="The total claimed for --plan, such as 100.00 or time=176,profit=175."
)
@click.option("--plot", metavar="FILE", help="Draw the plan, as .png, .svg or .pdf.")
@click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object a problem and method, a line each."
)
@click.option(
    "--problem", "which", metavar="NAME|N", help="Take one problem of a file of many, counted from 1."
)
@click.option(
    "--ranking",
    metavar="NAME|FORMULA",
    help="yager, graded_mean, centroid, mohanapriya, a plugin's, or a formula in x1, x2…  [default: yager]",
)
@click.option("--weights", metavar="LIST", help="Such as 0.8,0.2 or time=0.8,profit=0.2.  [default: equal]")
@click.option("--order", metavar="NAME", help="Of intervals: midpoint, lexicographic, length or containment.")
@click.option("--widths", metavar="max|min|mixed", help="The rule of Ma's arithmetic.  [default: max]")
@click.option("--dummy", metavar="zero|high|last", help="How a start treats the dummy.  [default: zero]")
@click.option("--ties", metavar="first|last|random", help="Which of equals a start takes.  [default: first]")
@click.option("--start", metavar="NAME", help="Of separation: zero_suffix or zero_point.")
@click.option("--max-pivots", type=int, metavar="N", help="Stop after so many pivots.")
@click.option("--no-improve", is_flag=True, help="Stop interval_vam, interval_asm or fuzzy_vam at its start.")
@click.option(
    "--looseness", type=float, metavar="SHARE", help="How wide hedged's ranges may be, such as 0.4."
)
@click.option(
    "--option", "named", multiple=True, metavar="NAME=VALUE", help="Any option of a method, such as your own."
)
@click.option(
    "--trial/--no-trial",
    default=None,
    help="Try the plans in scenarios of uncertain data.  [default: with several methods or --plan]",
)
@click.option("--samples", type=int, metavar="N", help="The trial's scenarios.  [default: 30]")
@click.option("--seed", type=int, metavar="N", help="Of the trial, and of random ties.  [default: 0]")
@click.option("--sampling", metavar="NAME", help="Of the trial: levels, density or ends.  [default: levels]")
@click.option(
    "--plugin",
    "plugins",
    multiple=True,
    metavar="FILE",
    help="Run this Python file, which registers methods or rankings.",
)
@reading_options
def command(**given: Any) -> None:
    """Solve the problem in FILE, and show the plan, its cost and its gap to the optimum.

    FILE is a table as papers print it (CSV, TSV, xlsx or Markdown), JSON, JSON Lines, an "m n" text or a
    Parquet batch. The papers' examples are built in: try example:interval_vam.
    """
    from tranship.cli.solve.flags import Request
    from tranship.cli.solve.session import carry_out

    with notes_on_stderr():
        carry_out(Request.of(**given))
