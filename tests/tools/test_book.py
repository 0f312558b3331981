"""The sources of the book: stored outputs, the paper map, and the code on its pages."""

import ast
import base64
import builtins
import pkgutil
import re
import subprocess

import nbformat
import pytest

import vlmcsim as vs
from tools import ROOT
from tools.print import typeset
from tools.upkeep.notebooks import HEADLINE, fault
from tools.website import pages

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
CHAPTERS = [path for path in NOTEBOOKS if path.stem[0].isdigit()]
PAGES = [ROOT / "README.md", *sorted((ROOT / "book").glob("*.md"))]
NUMBERED = {
    "Definition": "2.1 2.2 2.3 2.4 2.5",
    "Theorem": "5.1 5.2",
    "Corollary": "5.1 5.2",
    "Observation": "5.1",
    "Lemma": "6.1 6.2",
    "Proposition": "6.1",
    "Algorithm": "1 2",
    "Figure": "1 2 3 4 5 6 7 8",
}


def cells(path):
    return nbformat.read(path, as_version=4).cells


def text(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_freshly_executed(path):
    """nbval passes a notebook that has no outputs, whatever it computes."""
    assert fault(path) is None, "make notebooks"
    assert f"notebooks/{path.stem}\n" in text(ROOT / "_toc.yml")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_each_figure_has_alt_text_numbers_and_a_caption(path):
    found, count = cells(path), 0
    for cell, following, after in zip(found, found[1:], [*found[2:], None], strict=False):
        images = [
            o.data["image/png"]
            for o in cell.get("outputs", ())
            if "image/png" in o.get("data", {}) and "text/html" not in o.data
        ]
        assert len(images) == ("image" in cell.metadata.get("mystnb", {})), cell.source
        if images:
            count += 1
            assert cell.metadata.mystnb.image.alt
            # nbval ignores images, so the numbers go beside the figure or in a fold after it.
            numbers = len(cell.outputs) > 1 or "hide-cell" in after.metadata.get("tags", ())
            assert numbers or "headline" in cell.metadata.tags, cell.source
            assert following.source.startswith(f"*Plot {int(path.stem[:2])}.{count}. ")
        if "headline" in cell.metadata.get("tags", ()):
            assert base64.b64decode(images[0]) == HEADLINE.read_bytes(), "make notebooks"
    assert count and found[-1].source.count("<details>") >= 2


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_link_to_a_heading_works_in_jupyter(path):
    """Jupyter names a heading by its own words, capitals and all, joined by hyphens."""
    for target, anchor in re.findall(r"\]\((\w+\.ipynb)#(.+?)\)", text(path)):
        prose = "\n".join(c.source for c in cells(path.with_name(target)))
        assert anchor in re.findall(r"^#+-(.*)", prose.replace(" ", "-"), re.MULTILINE)


def test_the_paper_map_is_complete_and_its_targets_exist():
    """The build finds each item's place in the book, and fails if there is none."""
    row = r"^\| \*\*(.+?)\*\*.* \|.*<(vlmcsim\..+?)>`<br>`(.+?)`: `(.+?)` \|$"
    rows = re.findall(row, text(ROOT / "book/paper-map.md"), re.MULTILINE)
    items = [f"{kind} {number}" for kind, numbers in NUMBERED.items() for number in numbers.split()]
    assert sorted(row[0] for row in rows) == sorted(items)
    for item, function, file, test in rows:
        assert callable(pkgutil.resolve_name(function)), item
        assert f"\ndef {test}(" in text(ROOT / "tests" / file), item


def test_the_paper_map_and_the_appendix_have_every_equation_in_order():
    numbers = [str(number) for number in range(1, 38)]
    row = r"^\| \*\*Equation \((\d+)\)\*\*.* `(\w+)` \|$"
    rows = dict(re.findall(row, text(ROOT / "book/paper-map.md"), re.MULTILINE))
    assert list(rows) == numbers
    assert all(callable(getattr(vs.paper, name)) for name in rows.values())
    appendix = "\n".join(cell.source for cell in cells(ROOT / "notebooks/paper_in_code.ipynb"))
    assert re.findall(r"\\tag\{(\d+)\}", appendix) == numbers


@pytest.mark.parametrize("path", [p for p in PAGES if "```python" in text(p)], ids=lambda p: p.stem)
def test_the_code_on_a_page_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", text(path), re.DOTALL)), names)
    assert "tree" in names


def test_the_guide_and_the_chapter_share_a_budget_that_keeps_its_word():
    guide = text(ROOT / "book/sampling.md")
    chapter = cells(ROOT / "notebooks/11_how_far_back.ipynb")
    [recipe] = [cell.source for cell in chapter if cell.source.startswith("def budget(")]
    assert recipe in guide
    names = {"vs": vs}
    exec(recipe, names)

    slow = vs.examples.simulation_study(0.1)
    depths = -vs.sample(slow, 1, size=500, rng=0).theta
    assert 5000 < depths.max() <= names["budget"](slow, 1, 1e-9)

    exec(recipe.replace(", 50_000, 200_000", ""), names)  # tables that end too soon
    with pytest.raises(ValueError, match="At depth 10,000 the bound is still"):
        names["budget"](slow, 1, 1e-9)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"execution_count": None}, "has not been run"),
        (
            {"outputs": [nbformat.v4.new_output("error", ename="E", evalue="", traceback=[])]},
            "error",
        ),
    ],
)
def test_the_build_refuses_a_stale_notebook(tmp_path, monkeypatch, damage, cause):
    notebook = nbformat.read(NOTEBOOKS[0], 4)
    notebook.cells[1].update(damage)
    nbformat.write(notebook, tmp_path / "stale.ipynb")
    monkeypatch.setattr(pages, "NOTEBOOKS", tmp_path)
    with pytest.raises(pages.ExtensionError, match=f"stale.ipynb: code cell 1.*{cause}"):
        pages._refuse_stale_notebooks(None)


def test_the_repository_is_linked_only_when_it_is_known(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "ROOT", tmp_path)
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    assert pages.repository() is None
    subprocess.run(
        ["git", "remote", "add", "origin", "git@github.com:owner/name.git"], cwd=tmp_path
    )
    assert pages.repository() == "https://github.com/owner/name"


def test_the_pdf_check_sees_a_missing_character_and_an_overrun():
    log = "Missing character: There is no x\nOverfull \\hbox ({}pt too wide) in alignment\n"
    assert [len(typeset.faults(log.format(size))) for size in (0.5, 31.2)] == [1, 2]


def names_from_folds(found):
    """The names that printed code uses, but that only a folded cell defines. Imports are exempt."""
    known, missing = set(dir(builtins)), set()
    for cell in found:
        if cell.cell_type != "code":
            continue
        nodes = list(ast.walk(ast.parse(cell.source.replace("%config", "#"))))
        known |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
        if not {"hide-input", "hide-cell"} & set(cell.metadata.get("tags", ())):
            names = [node for node in nodes if isinstance(node, ast.Name)]
            known |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
            known |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
            known |= {node.arg for node in nodes if isinstance(node, ast.arg)}
            missing |= {node.id for node in names} - known
    return missing


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_printed_code_uses_no_name_from_a_fold(path):
    assert names_from_folds(cells(path)) == set()


def test_a_name_from_a_fold_is_seen():
    folded = nbformat.v4.new_code_cell("a = 1", metadata={"tags": ["hide-input"]})
    assert names_from_folds([folded, nbformat.v4.new_code_cell("b = a")]) == {"a"}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_no_formula_has_a_backslash_that_github_drops(path):
    """Markdown takes a backslash before punctuation as an escape. Write \\lbrace, say."""
    formulas = re.findall(r"\$\$.*?\$\$|\$[^$]+\$", text(path), re.DOTALL)
    assert [formula for formula in formulas if re.search(r"\\[^\w\s]", formula)] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_table_prints_nan(path):
    outputs = [output for cell in cells(path) for output in cell.get("outputs", ())]
    printed = [o.get("text") or o.data.get("text/plain", "") for o in outputs]
    assert [words for words in printed if re.search(r"\b(NaN|nan)\b", words)] == []


def test_the_files_that_contributing_names_exist():
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
    guide = text(ROOT / "CONTRIBUTING.md")
    named = set(re.findall(r"`([\w/]+\.(?:py|js|css|sty|md))`", guide))
    assert len(named) > 30
    assert not [name for name in named if not any(f"/{t}".endswith(f"/{name}") for t in tracked)]
