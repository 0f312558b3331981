"""The package installs and samples outside the checkout, and nbval can fail."""

import subprocess
import sys
import venv

import nbformat

import vlmcsim as vs
from tools import ROOT, SITE

DRAW = "vs.sample(vs.examples.identity_lookback(), 30, rng=0).symbols.tolist()"


def test_installs_from_the_sites_wheel_and_from_git(tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    python = tmp_path / "env/bin/python"

    def run(*arguments):
        return subprocess.check_output([python, *arguments], cwd=tmp_path, text=True)

    code = f"import vlmcsim as vs; vs.plot.stepper(vs.examples.bounded(), 0, 3, 0); print({DRAW})"
    for source in (f"{next(SITE.glob('_downloads/*/vlmcsim-*.whl'))}[fit]", f"git+{ROOT.as_uri()}"):
        run("-m", "pip", "install", "--quiet", "--no-compile", source)
        assert run("-c", code).strip() == str(eval(DRAW, {"vs": vs}))
        run("-m", "pip", "uninstall", "--quiet", "--yes", "vlmcsim")


def test_the_site_tells_github_pages_to_keep_its_folders():
    assert (SITE / ".nojekyll").is_file()


def test_a_changed_number_fails_nbval(tmp_path):
    notebook = nbformat.read(ROOT / "notebooks/04_form_of_the_trees.ipynb", 4)
    output = next(o for cell in notebook.cells for o in cell.get("outputs", ()) if "text" in o)
    output.text = output.text.replace("distance: 2", "distance: 3")
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    assert (
        "1 failed" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    )
