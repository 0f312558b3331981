// Sphinx quotes the raw text of a whole page, with its menus and its TeX. Quote one passage instead.
(() => {
  const BEFORE = 100; // characters kept before the first match: about a line
  const LENGTH = 280; // and in all: about three lines
  const PASSAGES = "p:not(.subsection-line), dt, pre, summary";
  const PLACE = "blockquote, p:not(.subsection-line), div.math"; // a statement, caption or formula is quoted from its start
  const FURNITURE = "script, style, .headerlink, p.run, details.hide > summary, .vlmcsim-explorable";

  // A passage as a list of words and whole formulas, so that no cut falls inside a formula.
  const pieces = (node) => {
    if (node.nodeType === Node.TEXT_NODE) return node.data.split(/(?<=\s)/).map((word) => new Text(word));
    if (node.matches?.(".math, .tied")) return [node];
    return [...node.childNodes].flatMap(pieces);
  };

  const words = (parts) =>
    parts.map((part) => (part.nodeType === Node.TEXT_NODE ? part.data : " ")).join("").toLowerCase();

  // A plot's anchor is on its picture, and its words are in its caption.
  const find = (page, anchor) => {
    const target = page.getElementById(anchor.slice(1));
    return target?.matches(".plot") ? target.closest(".cell").nextElementSibling : target;
  };

  // What a result points to: the meaning of a term, a section, or the whole page.
  const scope = (page, target) => {
    if (target?.matches("dt")) return target.nextElementSibling;
    return target?.closest("section") ?? page.querySelector("article.bd-article");
  };

  // The first passage with the most keywords. Prose goes before code.
  const best = (root, keywords) => {
    const passages = [...root.querySelectorAll(PASSAGES)];
    const score = (passage) => {
      const text = words(pieces(passage));
      const matches = keywords.filter((keyword) => text.includes(keyword)).length;
      return passage.matches("pre") ? matches - 0.5 : matches;
    };
    const scores = passages.map(score);
    return passages[scores.indexOf(Math.max(...scores))];
  };

  const excerpt = (parts, keywords) => {
    const length = (start, end) => words(parts.slice(start, end)).length;
    const matches = (part) => keywords.some((keyword) => words([part]).includes(keyword));
    const first = Math.max(parts.findIndex(matches), 0);
    let start = first;
    while (start > 0 && length(start, first) < BEFORE) start--;
    let end = first;
    while (end < parts.length && length(start, end) < LENGTH) end++;
    return [start > 0 ? "… " : "", ...parts.slice(start, end), end < parts.length ? "…" : ""];
  };

  Search.makeSearchSummary = (html, terms, anchor) => {
    const keywords = [...terms].map((term) => term.toLowerCase());
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(FURNITURE).forEach((node) => node.remove());
    const target = find(page, anchor);
    const root = scope(page, target);
    const summary = document.createElement("p");
    summary.className = "context";
    if (root.matches("dd")) summary.append(`${root.previousElementSibling.textContent}: `);
    if (target?.matches(PLACE)) {
      summary.append(...excerpt(pieces(target), []));
    } else {
      const passage = best(root, keywords);
      if (passage) summary.append(...excerpt(pieces(passage), keywords));
    }
    summary.normalize();
    // Hidden until it is typeset. MathJax takes one job at a time.
    summary.style.visibility = "hidden";
    MathJax.startup.promise = MathJax.startup.promise
      .then(() => MathJax.typesetPromise([...summary.querySelectorAll(".math")]))
      .then(() => summary.style.removeProperty("visibility"));
    return summary;
  };
})();
