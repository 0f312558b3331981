"""From a class zip to totals and feedback, marking in Chromium on the way."""

import subprocess
import sys
import threading
import zipfile

import nbformat
import pytest
from playwright.sync_api import expect

from tools import ROOT
from tools.classroom.autograde import gradebook
from tools.classroom.marking import serve
from tools.classroom.merging import merge

from .submissions import by_id, solved, table
from .test_repairs import logs_to_stderr

NAME = "ps4_arrows"
MARKUP = r"<svg onload=alert(1)> $\text{<script>alert(2)</script>} \href{javascript:1}{a}$"
# Right on the visible cases and wrong after them. It also prints what the hidden tests give it.
SHORT_SIGHTED = "print(u, n, risk)\n    if n == 2:\n        return [*u, n, risk]\n    safe ="


def command(*arguments):
    done = subprocess.run([sys.executable, "-m", *arguments], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def totals(out):
    return {row["student"]: row["total"] for row in table(out / "totals.csv")}


def test_the_whole_route(copies, tmp_path, browser):
    right, wrong = solved(copies[NAME]), solved(copies[NAME], "q6", "safe =", SHORT_SIGHTED)
    by_id(wrong)["ps4-q4-written"].source = MARKUP
    logs_to_stderr(right)  # for which nbgrader's own score is lower than ours
    out = tmp_path / "out"
    again = solved(copies[NAME])
    by_id(again)["ps4-q4-written"].source = "A second try."
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as download:
        for name, notebook in [
            ("李娜_11_assignsubmission_file/ps4.ipynb", right),
            ("王伟_12_assignsubmission_file/ps4.ipynb.json", wrong),
            ("007_13_assignsubmission_file/ps4.ipynb", right),
            ("007_13_assignsubmission_file/ps4 (1).ipynb", again),
        ]:
            download.writestr(name, nbformat.writes(notebook))
    roster = tmp_path / "roster.csv"
    roster.write_text("Name\n李娜\n王伟\n007\nAbsent Placeholder\n", "utf-8")
    command("tools.grade", tmp_path / "class.zip", "--out", out)
    graded = (out / "grades.csv").read_bytes()
    assert [(r["student"], r["code_score"], r["status"]) for r in table(out / "grades.csv")] == [
        *[("007", "14.0", "check by hand: 2 versions from this student")] * 2,
        ("李娜", "14.0", "graded"),
        ("王伟", "11.0", "graded"),
    ]
    first, second = (out / f"feedback/{key}-{NAME}.html" for key in ("李娜_11", "王伟_12"))
    assert "not marked yet" in first.read_text("utf-8") and "/ 20" not in first.read_text("utf-8")

    server, address = serve([out], 0)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    page, stale = browser.new_page(), browser.new_page()
    page.goto(address)
    stale.goto(address)

    def give(page, key, question, mark, says="Saved."):
        form = page.locator(f"form[data-graded_as^='{key}-'][data-question={question}]")
        form.locator("input").fill(mark)
        form.locator("input").press("Enter")
        expect(form.locator("output").first).to_contain_text(says)
        return form

    form = give(page, "李娜_11", "q4", "4", "not a mark from 0 to 3")
    form.locator("textarea").fill("- Say why $u_k$ is <b>monotone</b>.")
    form.locator("textarea").blur()
    expect(form.locator("output").last).to_have_text("Saved.")
    give(page, "李娜_11", "q4", "2,5")
    give(page, "李娜_11", "q7", "3")
    give(page, "007_13_2", "q4", "1")
    give(page, "007_13_2", "q7", "1")
    give(page, "王伟_12", "q4", "0")
    expect(page.locator("#progress")).to_have_text(
        "5 of 8 marked. Left where a student has several versions: 2."
    )
    expect(page.locator("form", has_text="This student also handed in")).to_have_count(4)
    give(stale, "李娜_11", "q7", "1", "changed elsewhere")
    assert page.request.get(address.rsplit("/", 2)[0] + "/").status == 400
    lines = graded.splitlines(keepends=True)
    (out / "grades.csv").write_bytes(b"".join([lines[0], *lines[2:]]))
    with page.expect_popup() as opened:  # the page was loaded before that row was deleted
        form.get_by_text("The whole notebook").click()
    expect(opened.value.locator("h1")).to_contain_text("李娜")
    (out / "grades.csv").write_bytes(graded)
    server.shutdown()

    command("tools.merge", out)
    assert totals(out) == {"007": "16.0", "李娜": "19.5", "王伟": ""}
    with gradebook(out / "course") as book:  # as Formgrader does
        book.find_grade("ps4-q7-written", NAME, NAME, "王伟_12").manual_score = 2
        book.db.commit()
    by_hand = (out / "by_hand.csv").read_bytes()
    merge(out)
    assert totals(out)["王伟"] == "13.0"
    command("tools.merge", out, "--roster", roster, "--out", tmp_path / "term")
    copy = table(tmp_path / "term/roster_totals.csv")
    assert [row[NAME] for row in copy] == ["19.5", "13", "16", ""]
    marks = {r["question"]: r["mark"] for r in table(out / "marks.csv") if r["student"] == "王伟"}
    assert [*map(float, marks.values())] == [3, 3, 2, 0, 3, 0, 2]
    assert (graded, by_hand) == (
        (out / "grades.csv").read_bytes(),
        (out / "by_hand.csv").read_bytes(),
    )

    requests = []
    page = browser.new_page()
    page.on("request", lambda request: requests.append(request.url))
    page.goto(first.as_uri())
    expect(page.locator("body")).to_contain_text("Total: 19.5 / 20")
    expect(page.locator(".verdict li b")).to_have_text("monotone")
    assert page.locator("img[src^='data:image/svg']").count() > 20 and "$" not in page.inner_text(
        "body"
    )
    page.goto(second.as_uri())
    expect(page.locator("body")).to_contain_text("was wrong on risks at the two ends of the list")
    assert not page.locator("script, svg, [href]").count()
    assert not any(s in page.content() for s in ("HIDDEN", "2048", str(7 / 2048), "just fit"))
    assert requests == [first.as_uri(), second.as_uri()]

    with (out / "totals.csv").open("a") as file:
        file.write("a mark typed in the wrong file\n")
    with pytest.raises(ValueError, match="has been edited"):
        merge(out)
    (out / "totals.csv").unlink()
    (out / "grades.csv").write_bytes(graded.replace(b",11.0,", b",12.5,"))
    merge(out)
    assert totals(out)["王伟"] == "14.5"
    with gradebook(out / "course") as book:
        book.find_grade("ps4-q7-written", NAME, NAME, "李娜_11").manual_score = 1
        book.db.commit()
    with pytest.raises(ValueError, match="3 in by_hand.csv and 1 in Formgrader"):
        merge(out)
