"""The pages for a screen reader, in both themes, and on a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tools import ROOT, SITE

# One of each kind: a figure first, folds, tables with links, a glossary, listings, the API, search.
PAGES = [
    "book/welcome.html",
    "notebooks/10_final_comments.html",
    "notebooks/05_algorithm_and_results.html",
    "book/paper-map.html",
    "book/results.html",
    "book/glossary.html",
    "book/sampling.html",
    "book/api/sampling.html",
    "search.html?q=Seattle",
    "search.html?q=coupling lemma",  # with highlighted words in the results' titles
]
SOURCES = {
    path.relative_to(ROOT).with_suffix(".html").as_posix(): path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("book/**/*.md")])
}
WITH_FORMULAS = [name for name, source in SOURCES.items() if "$$" in source]
NARROW = {"width": 390, "height": 844}  # the commonest width of a phone

# WCAG 2.1, levels A and AA. The rule on labels is off unless it is asked for.
RULES = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "rules": {"label-content-name-mismatch": {"enabled": True}},
    "resultTypes": ["violations"],
    "preload": False,  # axe would look for the theme's imported style sheet in the wrong folder
}

# A colour that is caught while it fades in has too little contrast.
NO_FADING = "*, ::before, ::after { transition: none !important; animation: none !important; }"

UNFOLD = """() => document.querySelectorAll("article details").forEach((f) => (f.open = true))"""

TOO_WIDE = """() => [...document.querySelectorAll("article div.math")].flatMap((box) => {
  const drawn = box.querySelector("mjx-container");
  const excess = Math.max(box.scrollWidth, drawn.scrollWidth) - box.clientWidth;
  const text = box.querySelector("mjx-assistive-mml").textContent.slice(0, 50);
  const number = box.querySelector("mjx-labels > mjx-itable")?.getBoundingClientRect();
  const body = box.querySelector("mjx-table")?.getBoundingClientRect();
  if (number && number.top < body.bottom - 1) return [`its number is not below it: ${text}`];
  return excess > 1 ? [`${excess} px too wide: ${text}`] : [];
})"""

# The marks that are on another line than the formula they touch. A line may end at each space of
# a paragraph that has no width, so that shows what could happen on a screen of any size.
STRANDED = """(squeezed) => {
  const article = document.querySelector("article.bd-article");
  const formulas = [...article.querySelectorAll("mjx-container:not([display])")];
  const paragraph = (formula) => formula.closest("p, dt, summary, li, td, th, div, h1, h2, h3");
  for (const formula of squeezed ? formulas : []) {
    paragraph(formula).style.width = 0;
    formula.closest(".math").style.maxWidth = "none"; // or it would shrink with the paragraph
  }
  const neighbour = (formula, step) => {
    const walker = document.createTreeWalker(paragraph(formula), NodeFilter.SHOW_TEXT);
    walker.currentNode = formula;
    while (walker[step]() && formula.contains(walker.currentNode));
    return formula.contains(walker.currentNode) ? {} : walker.currentNode;
  };
  const apart = (formula, text, mark) => {
    const found = text.data?.match(mark);
    if (!found) return [];
    const range = new Range();
    range.setStart(text, found.index);
    range.setEnd(text, found.index + 1);
    const sign = range.getBoundingClientRect();
    const drawn = formula.querySelector("mjx-math").getBoundingClientRect();
    const gap = Math.min(Math.abs(sign.left - drawn.right), Math.abs(drawn.left - sign.right));
    const middle = (sign.top + sign.bottom) / 2;
    const beside = gap < 4 && middle > drawn.top - 8 && middle < drawn.bottom + 8;
    return beside ? [] : [`${formula.textContent} | ${text.data.slice(0, 30)}`];
  };
  return formulas.flatMap((formula) => [
    ...apart(formula, neighbour(formula, "nextNode"), /^[,.;:?!)]/),
    ...apart(formula, neighbour(formula, "previousNode"), /[(]$/),
  ]);
}"""


def violations(page):
    page.evaluate(Axe().axe_script)
    found = page.evaluate("rules => axe.run(rules).then((all) => all.violations)", RULES)
    return [(rule["id"], node["html"][:120]) for rule in found for node in rule["nodes"]]


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", PAGES)
def test_axe_finds_nothing(visit, name, theme):
    page = visit(name, color_scheme=theme)
    page.add_style_tag(content=NO_FADING)
    page.evaluate("theme => (document.documentElement.dataset.theme = theme)", theme)
    page.evaluate(UNFOLD)
    if name.startswith("search"):
        page.locator("p.context").first.wait_for()
        page.wait_for_load_state("networkidle")
        page.evaluate("MathJax.startup.promise")
    assert violations(page) == []


def test_axe_sees_faint_text_and_badly_named_folds(visit):
    page = visit("book/bibliography.html")
    faults = (
        '<p style="color: #ccc">Faint words</p><details><summary></summary></details>'
        '<button aria-label="Toggle">Show the code</button>'
    )
    page.eval_on_selector(
        "article h1", "(h, html) => h.insertAdjacentHTML('afterend', html)", faults
    )
    rules = {rule for rule, _ in violations(page)}
    assert rules == {"color-contrast", "summary-name", "label-content-name-mismatch"}


@pytest.mark.parametrize("name", WITH_FORMULAS)
def test_no_displayed_formula_overflows_on_a_phone(visit, name):
    page = visit(name, NARROW)
    page.evaluate(UNFOLD)
    page.evaluate("document.fonts.ready")
    faults = page.evaluate(TOO_WIDE)
    assert not faults, "\n".join(faults)


def test_the_check_sees_a_wide_formula_with_or_without_a_number(visit):
    page = visit("book/notation.html", NARROW)
    wide = "x + " * 30 + "x"
    formulas = rf'<div class="math">\[{wide}\]</div><div class="math">\[{wide} \tag{{1}}\]</div>'
    page.eval_on_selector("article.bd-article", "(a, html) => a.innerHTML += html", formulas)
    page.evaluate("MathJax.typesetPromise()")
    assert ["too wide" in fault for fault in page.evaluate(TOO_WIDE)] == [True, True]


@pytest.mark.parametrize("name", SOURCES)
def test_no_punctuation_is_parted_from_its_formula(visit, name):
    page = visit(name, NARROW)
    page.evaluate(UNFOLD)
    page.evaluate("document.fonts.ready")
    assert page.evaluate(STRANDED, False) == []
    assert page.evaluate(STRANDED, True) == []


def test_the_check_sees_punctuation_that_is_not_tied(visit):
    page = visit("notebooks/06_proof_in_pictures.html", NARROW)
    page.add_style_tag(content=".tied { white-space: normal !important; }")
    assert page.evaluate(STRANDED, True)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_highlighted_word_in_a_result_s_title_is_easy_to_read(visit, theme):
    page = visit("search.html?q=regeneration", color_scheme=theme)
    page.add_style_tag(content=NO_FADING)
    page.evaluate("theme => (document.documentElement.dataset.theme = theme)", theme)
    words = "ul.search a span.highlighted"
    page.locator(words).first.wait_for()
    page.evaluate(Axe().axe_script)
    rules = {"runOnly": ["color-contrast"], "preload": False}
    found = page.evaluate("([words, rules]) => axe.run(words, rules)", [words, rules])
    assert found["passes"] and not found["violations"]


# Each table in view that is wider than its frame: its first words, and whether it says so.
CUT_TABLES = """async () => {
  await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  return [...document.querySelectorAll("article table")]
    .filter((table) => table.checkVisibility() && !table.closest(".vlmcsim-explorable"))
    .map((table) => table.closest(".text_html") ?? table)
    .filter((frame) => frame.scrollWidth > frame.clientWidth + 1)
    .map((frame) => [frame.innerText.slice(0, 40), getComputedStyle(frame, "::before").content]);
}"""


@pytest.mark.parametrize("chapter", ["06", "11", "12", "15"])
def test_a_phone_shows_every_column_of_a_chapter_s_tables(visit, chapter):
    [path] = SITE.glob(f"notebooks/{chapter}_*.html")
    assert visit(f"notebooks/{path.name}", NARROW).evaluate(CUT_TABLES) == []


def test_a_table_that_is_too_wide_says_that_it_scrolls(visit):
    page = visit("notebooks/11_how_far_back.html", NARROW)
    page.add_style_tag(content="article td { min-width: 200px; }")
    page.wait_for_selector(".scrolls")
    cut = page.evaluate(CUT_TABLES)
    assert cut and all("scrolls sideways" in sign for _, sign in cut)


def test_a_searched_word_puts_no_tint_behind_the_labels_of_a_figure(visit):
    page = visit("notebooks/01_introduction.html?highlight=lookback", color_scheme="dark")
    page.wait_for_selector("article span.highlighted")
    tints = page.locator(".vlmcsim-explorable rect.highlighted").all()
    assert tints and not any(tint.is_visible() for tint in tints)
