"""`tranship run`: run an experiment, and print its totals."""

import atexit
import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click


@click.command("run")
@click.argument("config")
@click.option("--out", metavar="DIR", help="The results folder.  [default: runs/ and the config's name]")
@click.option("--jobs", type=int, metavar="N", help="The number of workers.  [default: one a core]")
@click.option("--backend", metavar="loky|threading|dask", help="What the workers are.  [default: loky]")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler.  [default: a local cluster]")
@click.option("--chunk-size", type=int, metavar="N", help="Instances in one task.  [default: by memory]")
@click.option("--fresh", is_flag=True, help="Delete the folder's rows first.")
@click.option("--report/--no-report", default=True, help="Whether to write report.html at the end.")
@click.option("--quiet", is_flag=True, help="Show no progress and no table.")
def command(config: str, report: bool, quiet: bool, **options: Any) -> None:
    """Run the experiment that a config describes.

    CONFIG is a TOML file, or a starter experiment: `demo` compares the methods for uncertain data, and
    `quick` the classic starts. Only rows that the folder lacks are made, so the same command finishes an
    interrupted run, or adds what is new in the config.
    """
    with _leaving_promptly():
        from tranship.runner.running import run

        folder = run(config, report=False, progress=not quiet, **options)
        if not quiet:
            _print_totals(folder)
        if report:
            from tranship.analysis.report.page import write_report

            click.echo(f"\nReport: {write_report(folder)}")


@contextmanager
def _leaving_promptly() -> Iterator[None]:
    """On Ctrl-C, let libraries tidy up for a second at most, and wait for no thread in compiled code."""
    leave = partial(os._exit, 1)
    atexit.register(leave)  # before the libraries' own handlers, so that it runs after them
    try:
        yield
    except BaseException as error:  # in the middle of an import, Ctrl-C may come wrapped in another error
        if not any(isinstance(part, KeyboardInterrupt) for part in (error, error.__cause__)):
            atexit.unregister(leave)
            raise
        click.echo("\nInterrupted. Finished chunks are safe: run again (without --fresh) to go on.", err=True)
        for worker in multiprocessing.active_children():  # idle ones are slow to unload
            worker.terminate()
        timer = threading.Timer(1, leave)
        timer.daemon = True
        timer.start()
        sys.exit(1)
    atexit.unregister(leave)


def _print_totals(folder: Path) -> None:
    from tranship.analysis.report.terminal_totals import summarize
    from tranship.analysis.wording import duration, number, percent
    from tranship.runner.store.trial_totals import trial_totals

    totals = summarize(folder)
    columns = {
        "instances": totals.instances.map("{:,}".format),
        "not applicable": (totals.instances - totals.applicable).map("{:,}".format),
        "failed": totals.failed.map("{:,}".format),
        "mean gap": totals.mean_gap.map(percent),
        "optimal": totals.optimal_share.map(percent),
        "pivots": totals.mean_pivots.map(number),
        "time each": totals.seconds.map(duration),
    }
    for name in ("not applicable", "failed"):
        if (columns[name] == "0").all():
            del columns[name]
    _print_table({"cell": totals.cell, "method": totals.method, **columns})
    if len(tried := trial_totals(folder)):
        tried = totals[["cell", "method"]].merge(tried.reset_index())
        click.echo(
            "\nOn uncertain data, the gaps above are those of the reduced, crisp problem."
            "\nThe trial follows each plan in random scenarios. In each of its means, less is better:"
        )
        means = {name: tried[name].map(percent) for name in ("regret", "replanned", "looseness")}
        plans = tried.plans.map("{:,}".format)
        _print_table({"cell": tried.cell, "method": tried.method, "plans": plans, **means})


def _print_table(columns: dict[str, Any]) -> None:
    """Two columns of labels and then figures, with a blank line between cells."""
    widths = [max(map(len, [name, *texts])) for name, texts in columns.items()]

    def line(texts: Any) -> str:
        cells = enumerate(zip(texts, widths, strict=True))
        return "  ".join(text.ljust(width) if k < 2 else text.rjust(width) for k, (text, width) in cells)

    click.secho("\n" + line(columns), bold=True)
    previous = None
    for row in zip(*columns.values(), strict=True):
        click.echo(("\n" if previous not in (None, row[0]) else "") + line(row))
        previous = row[0]
