"""Looking a thing up: by search, in the list of results, in the paper map, and from the source."""

import re
from urllib.parse import urljoin

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tools import SITE

from . import DESKTOP, PHONE
from .places import FIGURES, NICKNAMES, PLOTS, STATEMENTS

PLACES = STATEMENTS | PLOTS
PATIENCE = 60_000  # milliseconds

# The words of what the address points to. Those of a picture are in its caption.
WORDS = """() => {
  const target = document.querySelector(":target");
  if (!target.matches(".plot:has(img)")) return `${target.localName}: ${target.textContent.trim()}`;
  return `img: ${target.closest(".cell").nextElementSibling.textContent.trim()}`;
}"""

# Its top is in the upper half of the screen, and nothing lies over it.
IN_VIEW = """() => {
  const target = document.querySelector(":target");
  const { left, width, top } = target.getBoundingClientRect();
  const atTheEnd = scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
  const seen = target.contains(document.elementFromPoint(left + width / 2, top + 3));
  return seen && (top < innerHeight / 2 || atTheEnd);
}"""

# Many searches on one page, without the passages that each result would fetch.
FIRST_RESULT = """async (query) => {
  DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
  document.querySelector("#search-results").replaceChildren();
  Search.performSearch(query);
  while (!Search.status.innerText) await new Promise((resolve) => setTimeout(resolve, 10));
  return Search.output.querySelector("a")?.href;
}"""


def arrive(page):
    """Wait until the place in the address has settled in view, and return the words there."""
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.evaluate("document.fonts.ready")
    page.wait_for_function(IN_VIEW)
    return page.evaluate(WORDS).replace("’", "'")


def follow(link):
    page, address = link.page, link.evaluate("a => a.href")
    link.click()
    page.wait_for_url(address, timeout=PATIENCE)
    return arrive(page)


def assert_at(page, label):
    kind = "img" if label in PLOTS else "blockquote"
    assert re.match(rf"{kind}: {re.escape(label)}(\.\s| \()", arrive(page))
    assert f"/{PLACES[label].page}#" in page.url


def assert_each_leads_to_its_place(page, addresses):
    for label, address in addresses.items():
        page.goto(address)
        assert_at(page, label)


def by_chapter(places):
    """The labels on each page. A chapter is slow to typeset, so a check loads it only once."""
    pages = sorted({place.page for place in places.values()})
    labels = [[label for label in places if places[label].page == page] for page in pages]
    return pytest.mark.parametrize("labels", labels, ids=pages)


def names(label):
    nickname = [NICKNAMES[label]] if label in NICKNAMES else []
    return [label.lower().removeprefix("the "), *PLACES[label].names, *nickname]


def first_result(page):
    expect(page.locator("#search-results")).to_contain_text("Search finished", timeout=PATIENCE)
    return page.locator("ul.search a").first


def listed(page):
    """Each result in the list, with its address."""
    links = page.locator("table.results td:first-child a")
    return links.evaluate_all("links => links.map((a) => [a.textContent, a.href])")


def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def links_in_the_map(site, label):
    rows = parsed(SITE / "book/paper-map.html").select("tbody tr")
    [links] = [row.select("td:nth-child(2) a") for row in rows if row.strong.text == label]
    return {" ".join(a.text.split()): urljoin(f"{site}book/", a["href"]) for a in links}


def test_the_notebooks_are_read_for_every_kind_of_place():
    expected = {"Theorem 5.1", "The coupling lemma", "Algorithm 1", "Algorithm 2", "Plot 9.1"}
    assert expected <= set(PLACES)
    assert set(NICKNAMES) <= {*STATEMENTS, *FIGURES}


@by_chapter(PLACES)
def test_search_lands_on_each_statement_and_plot(visit, labels):
    page = visit("search.html")
    addresses = {label: page.evaluate(FIRST_RESULT, label) for label in labels}
    for label in labels:
        for name in names(label):
            assert page.evaluate(FIRST_RESULT, name) == addresses[label], name
    page.evaluate(FIRST_RESULT, labels[-1])  # far down, where late formulas move the most
    follow(first_result(page))
    assert_each_leads_to_its_place(page, addresses)


@pytest.mark.parametrize("figure", FIGURES)
def test_search_and_the_paper_map_lead_to_the_plot_of_each_figure(visit, site, figure):
    page = visit("search.html", PHONE)
    [address] = {page.evaluate(FIRST_RESULT, name) for name in (figure, NICKNAMES[figure])}
    links = links_in_the_map(site, figure)
    assert address == next(iter(links.values()))
    for plot, address in links.items():
        page.goto(address)
        assert re.match(rf"img: {plot}\. [^.]*paper's Figures? {figure.split()[1]}", arrive(page))


@pytest.mark.parametrize("label", ["Theorem 14.3", "Plot 9.1"])
def test_a_result_quotes_its_statement_or_caption(visit, label):
    quoted = visit(f"search.html?q={label}").locator("ul.search li").first.locator("p.context")
    expect(quoted).to_contain_text(re.compile(rf"^\s*{label}"), timeout=PATIENCE)


def test_search_understands_what_people_type(visit):
    anchors = {
        "thm 5.1": "theorem-5-1",
        "THEOREM5.1": "theorem-5-1",
        "Gallo's Theorem 5.1.": "theorem-5-1",
        "proof of lemma 6.2": "lemma-6-2",
        "Theorem 6.2": "lemma-6-2",
        "Prop. 6.1": "proposition-6-1",
        "alg 2": "algorithm-2",
        "algorithm2": "vlmcsim.algorithm2",
        "fig. 7": "plot-9-1",
        "Figure 9.1": "plot-9-1",
        "Figure 3b": "plot-4-2",
        "(5.1)": "formula-5-1",
        "main theorem": "theorem-5-1",
        "regeneration theorem": "theorem-5-2",
        "critical base theorem": "theorem-14-3",
    }
    page = visit("search.html")
    for typed, anchor in anchors.items():
        assert f"#{anchor}" in page.evaluate(FIRST_RESULT, typed), typed
    for typed in ("Section 6.2", "§6.2"):
        assert "#lemma-6-2" not in (page.evaluate(FIRST_RESULT, typed) or "")


def test_search_forgives_a_slip_and_knows_functions_and_terms(visit):
    anchors = {
        "theorm 5.1": "theorem-5-1",
        "coupeling lemma": "coupling-lemma",
        "lookbakc": "term-lookback",
        "sample": "vlmcsim.sample",
        "Sample": "vlmcsim.Sample",
        "vs.sample": "vlmcsim.sample",
        "vs.sample(tree, 20, rng=0)": "vlmcsim.sample",
        "vs.exact.word_bounds": "vlmcsim.exact.word_bounds",
        "tree.growth()": "vlmcsim.ReferenceStringTree.growth",
        "vs.paper.D": "module-vlmcsim.paper",
        "contexts": "term-context",
        "tries": "term-try",
        "regeneration times": "term-regeneration-time",
        "CFTP": "term-coupling-from-the-past",
        "growth condition": "term-growth-condition",
    }
    page = visit("search.html")
    for typed, anchor in anchors.items():
        assert (page.evaluate(FIRST_RESULT, typed) or "").endswith(f"#{anchor}"), typed
    assert page.evaluate(FIRST_RESULT, "drought")
    expect(page.locator("#search-results")).not_to_contain_text("Showing results for")


def test_search_finds_each_function_as_the_book_prints_it(visit):
    pages = [*SITE.glob("notebooks/*.html"), *SITE.glob("book/*.html")]
    printed = " ".join(code.text for path in pages for code in parsed(path).select("article code"))
    names = set(re.findall(r"\bvs(?:\.\w+)+", printed))
    page = visit("search.html")
    assert len(names) > 30
    assert [name for name in names if not page.evaluate(FIRST_RESULT, name)] == []


def test_a_search_with_no_result_offers_the_glossary_and_the_list(visit):
    results = visit("search.html?q=zzyzx").locator("#search-results")
    expect(results.get_by_role("link")).to_have_text(["glossary", "list of results"])


def test_search_and_the_paper_map_lead_to_each_equation_and_subsection(visit, site):
    rows = parsed(SITE / "book/paper-map.html").select("#equations tbody tr, #subsections tbody tr")
    assert len(rows) == 37 + 18
    page, addresses = visit("search.html"), {}
    for row in rows:
        label = row.strong.text.removeprefix("Equation ")
        addresses[label] = urljoin(f"{site}book/", row.select_one("td:nth-child(2) a")["href"])
        kind = "section" if "§" in label else "equation"
        for typed in (label, f"{kind} {label.strip('§()')}"):
            assert page.evaluate(FIRST_RESULT, typed) == addresses[label], typed
    assert page.evaluate(FIRST_RESULT, "§8").endswith("08_visible_regeneration.html")
    for label, address in sorted(addresses.items(), key=lambda item: item[1]):
        assert re.search(r"/notebooks/\d\d_", address)
        page.goto(address)
        assert label in arrive(page)


def test_search_says_when_there_is_no_such_statement(visit):
    page = visit("search.html?q=Theorem 99.1")
    expect(page.locator("#search-results")).to_contain_text("The book has no theorem 99.1.")
    page.locator("#search-results").get_by_role("link", name="list of results", exact=True).click()
    expect(page.locator("article h1")).to_contain_text("List of results")


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_reader_types_a_name_reloads_and_comes_back(visit, viewport):
    page = visit("book/welcome.html", viewport)
    page.keyboard.press("Control+k")
    page.keyboard.type("coupling lemma\n")
    for _ in range(2):
        follow(first_result(page))
        assert_at(page, "The coupling lemma")
        page.reload()
        assert_at(page, "The coupling lemma")
        page.go_back()


def test_the_list_has_each_result_once(visit):
    results = listed(visit("book/results.html"))
    assert sorted(label for label, _ in results) == sorted(STATEMENTS)


def test_each_result_in_the_list_has_its_line(visit):
    rows = visit("book/results.html").locator("table.results tbody tr")
    cells = rows.evaluate_all("rows => rows.map((row) => [...row.cells].map((c) => c.innerText))")
    lacking = [result for result, line, _ in cells if not line.strip()]
    assert cells and not lacking, 'End each statement with "> <!-- In a line: ... -->"'


@by_chapter(STATEMENTS)
def test_the_list_and_the_paper_map_lead_to_each_statement(visit, site, labels):
    page = visit("book/results.html", PHONE)
    addresses = {label: address for label, address in listed(page) if label in labels}
    for label in set(labels) & set(NICKNAMES):
        assert list(links_in_the_map(site, label).values()) == [addresses[label]]
    results = page.locator("table.results td:first-child")
    follow(results.get_by_role("link", name=labels[-1], exact=True))
    assert_each_leads_to_its_place(page, addresses)


@pytest.mark.parametrize("name", ["glossary", "paper-map"])
def test_a_page_links_the_list(visit, name):
    page = visit(f"book/{name}.html")
    page.locator("article.bd-article").get_by_role("link", name="list of results").first.click()
    expect(page.locator("article h1")).to_contain_text("List of results")


def test_each_link_from_the_source_leads_to_its_own_description(visit, site):
    links = {}
    for path in SITE.glob("_modules/**/*.html"):
        here = site + path.relative_to(SITE).as_posix()
        for link in parsed(path).select("a.viewcode-back"):
            links[urljoin(here, link["href"])] = link.parent["id"]
    assert links
    page = visit("book/api.html")
    for address, name in sorted(links.items()):
        page.goto(address)
        described = page.evaluate("document.querySelector('dt:target')?.id ?? ''")
        assert described.endswith(f".{name}"), address
