import pytest

import vlmcsim as vs

from .models import binary

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("progress", "shown"), [(True, True), (False, False), (None, False)])
def test_a_bar_goes_to_a_log_only_on_request(capsys, monkeypatch, progress, shown):
    monkeypatch.setattr("vlmcsim._progress.DELAY", 0)
    vs.sample(binary(), 100, progress=progress)
    assert ("symbols" in capsys.readouterr().err) == shown


@pytest.mark.parametrize("tree", [binary(), vs.examples.geometric_tail()])
def test_a_long_simulation_shows_a_person_a_bar(capsys, monkeypatch, tree):
    monkeypatch.setattr("vlmcsim._progress.DELAY", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    vs.simulate(tree, 5, past=[1, 2, 2] * 9, rng=0)
    assert "symbols" in capsys.readouterr().err


def test_a_bar_in_a_live_notebook_leaves_no_output_to_store():
    import nbformat  # only here, since it takes seconds to load
    from nbclient import NotebookClient

    code = (
        "import vlmcsim as vs\n"
        "vs._progress.DELAY = 0\n"
        "get_ipython().kernel._allow_stdin = True\n"  # as when a person runs the cell
        "draw = vs.sample(vs.examples.bounded(), 20_000)"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    NotebookClient(notebook).execute()
    assert [output.data for output in notebook.cells[0].outputs] == [{}]
