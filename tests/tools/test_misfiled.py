"""Which notebooks are flagged as handed in for another set, and which mixtures are ordinary."""

import pytest

from tools.classroom.grading import collect
from tools.classroom.status import Doubt, Status

from .test_download import PS1, PS2, STAMP, zipped


def flagged(tmp_path, first, second, download="class.zip"):
    """The files in doubt, where ``first`` are notebooks of set 1 and ``second`` of set 2."""
    files = dict.fromkeys(first, PS1) | dict.fromkeys(second, PS2)
    (tmp_path / download).write_bytes(zipped(files))
    rows = collect(tmp_path / download)
    return [row.file for row in rows if Status.read(row.status).has(Doubt.SET)]


CANVAS = ["b_2_9002_x.ipynb", "c_3_9003_x.ipynb"]
NAMED = ["b.ipynb", "c.ipynb", "d.ipynb"]


@pytest.mark.parametrize(
    ("wrong", "others"),
    [
        ("a_1_9001_ps1_context_trees.ipynb", CANVAS),
        ("b_2_9001_ps1_context_trees.ipynb", CANVAS),
        ("a.ipynb", NAMED),
        ("ps2-a/ps1_context_trees.ipynb", ["ps2-b/x.ipynb"]),
        (f"Problem set 2_a_{STAMP}_ps1.ipynb", []),
        ("Problem set 2/a_1_9001_ps1.ipynb", []),
        ("a_1_9001_ps2.ipynb", []),
    ],
)
def test_a_notebook_of_another_set_is_flagged(tmp_path, wrong, others):
    assert flagged(tmp_path, [wrong], others) == [wrong]


def test_the_downloads_name_says_its_set(tmp_path):
    assert flagged(tmp_path, ["a.ipynb"], [], "ps2-late.zip") == ["a.ipynb"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (["late/a_1_9001_x.ipynb"], [f"late/{name}" for name in CANVAS]),
        (["Homework 1/a.ipynb"], [f"Homework 2/{name}" for name in NAMED]),
        (["ps1_a.ipynb"], [f"ps2_{name}" for name in NAMED]),
        (["b/first.ipynb"], ["b/second.ipynb", "c/x.ipynb", "d/x.ipynb"]),
        (["a.ipynb", "e.ipynb"], NAMED),
        ([f"Problem set 2/{name}" for name in NAMED], []),  # the course's own numbering
    ],
)
def test_an_ordinary_mixture_is_not(tmp_path, first, second):
    assert not flagged(tmp_path, first, second)
