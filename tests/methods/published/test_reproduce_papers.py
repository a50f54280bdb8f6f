"""experiments/reproduce_papers.py, run as a user would."""

import runpy
from pathlib import Path

SCRIPT = Path(__file__).parents[3] / "experiments" / "reproduce_papers.py"


def test_each_example_shows_the_published_figure_ours_and_the_reason(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(SCRIPT), run_name="__main__")
    blocks = [" ".join(block.split()) for block in capsys.readouterr().out.strip().split("\n\n")]
    expected = [
        ["ours [38, 44] (the same)", "[21, 67]"],
        ["ours [102, 202] (the same)", "[93, 202]"],
        ["ours [119, 232] (the same)", "alone costs 118", "[99, 235]"],
        ["ours [10, 14] (the same)", "[100, 150] from O2 to D2, and [0, 0] back"],
        ["published 224.01 ours 227.75 (differs)", "14.75", "96.6875"],
        ["ours time [161, 163], profit [286, 290] (differs)", "158.5, profit 229.5", "148.5, profit 259.5"],
    ]
    for block, parts in zip(blocks, expected, strict=True):
        assert all(part in block for part in parts), block
