"""The commands on a file with senses."""

import pytest
from click.testing import CliRunner

from tranship.cli.main import cli


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve mixed.csv --all", "the trial cannot honour mixed constraints"),
        ("solve mixed.csv --plan plan.csv", "The plan is feasible, but not optimal"),
        ("solve mixed.csv --goal max", "none: the problem is unbounded"),
        ("solve mixed.csv --steps", "vam+modi cannot honour mixed constraints"),
        ("range mixed.csv", "the value range cannot honour mixed constraints"),
    ],
)
def test_each_command_honours_them_or_says_why_not(tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mixed.csv").write_text(',A,B,Supply\nP,"[1,2]",7,>= 5\nQ,6,3,5\nDemand,>= 4,6,\n')
    (tmp_path / "plan.csv").write_text(",A,B\nP,5,1\nQ,0,5\n")
    result = CliRunner().invoke(cli, arguments.split())
    assert words in (result.output if result.exit_code == 0 else str(result.exception))
