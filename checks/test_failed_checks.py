"""What a student reads when a check fails."""

import re

import nbformat
import pytest

from .submissions import new_shell


@pytest.fixture
def failure(copies):
    """Run an answer and then a check. Gives the error, and the lines that the notebook shows."""
    shell, shown = new_shell(), []
    shell._showtraceback = lambda kind, error, parts: shown.append("\n".join(parts))
    shell.run_cell(nbformat.read(copies["ps3_algorithm2"], 4).cells[1].source).raise_error()

    def failure(answer, check="expect(f(), 2, 'Count again.')"):
        shell.run_cell(f"def f():\n    {answer}").raise_error()
        error = shell.run_cell(f"%%check\nwith own_work():\n    {check}").error_in_exec
        text = re.sub(r"\x1b\[[\d;]*m", "", shown[-1])
        assert "run_cell_magic" not in text
        return error, text.splitlines()

    failure.shell = shell
    return failure


def test_a_wrong_answer_gets_the_sentence_and_the_line(failure):
    error, lines = failure("return 1")
    assert lines == ["Got 1, expected 2. Count again.", "(Line 3 of this cell.)"]
    assert (type(error), str(error)) == (AssertionError, lines[0])  # what the grader reads


def test_a_number_from_numpy_is_shown_as_a_number(failure):
    _, lines = failure("return [np.float64(0.5)]")
    assert lines[0] == "Got [0.5], expected 2. Count again."


def test_a_check_without_a_sentence_still_says_where(failure):
    _, lines = failure("return 1", "assert f() == 2")
    assert lines == ["This check failed.", "(Line 3 of this cell.)"]


def test_a_missing_answer_is_named(failure):
    error, lines = failure("raise NotImplementedError()")
    assert isinstance(error, NotImplementedError)
    assert lines == ["Write f first, and run its cell."]


@pytest.mark.parametrize(
    ("answer", "first"),
    [("return [][0]", "IndexError: list index"), ("assert 1 < 0, 'mine'", "AssertionError: mine")],
)
def test_an_error_in_the_answer_comes_first_and_then_its_place(failure, answer, first):
    _, lines = failure(answer)
    assert lines[0].startswith(first)
    assert any(answer in line for line in lines[1:])


def test_a_check_before_the_given_cell_asks_for_that(failure):
    for answer, check in [("return 2", "expect(f(), given, '')"), ("return given", "f()")]:
        error, lines = failure(answer, check)
        assert isinstance(error, NameError)  # what the grader reads
        assert lines == ["Run the cell that opens with %%given first: name 'given' is not defined."]


def test_after_the_given_cell_a_missing_name_is_put_down_to_its_cause(failure):
    failure.shell.run_cell("%%given\npass").raise_error()
    _, lines = failure("return 2", "g()")
    assert lines == ["Run the cells above this one first, in order: name 'g' is not defined."]
    _, lines = failure("return slip")
    assert lines[0] == "NameError: name 'slip' is not defined"
