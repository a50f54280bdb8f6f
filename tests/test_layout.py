"""The rules of docs/architecture.md that the import contracts cannot state."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import tranship as ts

PACKAGE = Path(ts.__file__).parent
SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    ): path.read_text("utf-8")
    for path in PACKAGE.rglob("*.py")
}


def imported(source):
    """Also inside functions, and for type checkers alone."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            yield from (
                full if (full := f"{node.module}.{a.name}") in SOURCES else node.module for a in node.names
            )
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_form_no_circle():
    graph = {name: set(imported(source)) & SOURCES.keys() for name, source in SOURCES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES) > 100


def test_files_are_short():
    assert [name for name, source in SOURCES.items() if source.count("\n") > 350] == []


def test_the_kernels_are_in_their_rooms():
    assert len(list(PACKAGE.glob("kernels/*.py"))) <= 4


def test_only_the_model_reaches_into_its_objects():
    inside = re.compile(r"\._(stack|record|result|corners|kind)\b")
    outside = {name: source for name, source in SOURCES.items() if not name.startswith("tranship.model")}
    assert [name for name, source in outside.items() if inside.search(source.replace("self._", ""))] == []
