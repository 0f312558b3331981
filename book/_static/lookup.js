// Sphinx ignores numbers and finds whole pages. Put first the statement or plot that a query names.
// tools/website/search.py lists them in PLACES.
(() => {
  const SHORT_FORMS = {
    algorithm: "alg algo algorithms",
    chapter: "ch chap chapters",
    corollary: "cor coro corol corollaries",
    definition: "def defn dfn definitions",
    figure: "fig figs figures",
    formula: "eq eqn equation",
    lemma: "lem lm lemmas",
    observation: "obs",
    plot: "plots",
    proposition: "prop propn",
    section: "sec sect subsection",
    theorem: "th thm theo theorems",
  };
  const KINDS = new Map(
    Object.entries(SHORT_FORMS).flatMap(([kind, forms]) => [kind, ...forms.split(" ")].map((form) => [form, kind])),
  );
  const FILLERS = ["the", "of"];
  const WORD = /algorithm\d|\d+(\.\d+)?|[\p{L}_]+/gu; // algorithm1, with no space, is a function
  const STRONG = 17; // Sphinx scores a page under this, and a term of the glossary far over it

  // "The Thm.5.1" becomes "theorem 5.1".
  const spell = (text) => {
    const plain = text.toLowerCase().trim().replace(/^an? /, "").replace(/^\(\d+(\.\d+)?\)$/, "formula $&");
    const words = (plain.replace("§", "section ").match(WORD) ?? []).filter((word) => !FILLERS.includes(word));
    return words.map((word) => KINDS.get(word) ?? word).join(" ");
  };
  const holds = (text, phrase) => ` ${text} `.includes(` ${phrase} `);

  const places = PLACES.map((place) => ({ ...place, names: place.names.map(spell) }));
  const called = (test) => places.filter((place) => place.names.some(test));

  // By any name, or by a formal one among other words, as in "proof of Lemma 6.2".
  const named = (query) => {
    const exact = called((name) => name === query);
    const mentioned = places.filter(({ names }) => names[0].includes(" ") && holds(query, names[0]));
    return [...exact, ...mentioned];
  };

  // "6.1" alone, or "Theorem 6.1" where Lemma 6.1 was meant.
  const numberedAlike = (query) => {
    const [, kind, number] = query.match(/^(?:(\w+) )?(\d+\.\d+)$/) ?? [];
    if (!number || (kind && !KINDS.has(kind))) return [];
    return places.filter(({ names }) => holds(names[0], number));
  };

  // A part of a name and then a kind, as in "regeneration theorem". Those of that kind come first.
  const described = (query) => {
    const [, part, kind] = query.match(/^(\D+) (theorem|lemma|proposition|corollary)$/) ?? [];
    if (!kind) return [];
    const ofKind = called((name) => holds(name, part)).filter(({ names }) => holds(names[0], kind));
    return [...ofKind, ...called((name) => name === part)];
  };

  // The first few words of a long name, such as a caption.
  const begun = (query) => (query.includes(" ") ? called((name) => name.startsWith(`${query} `)) : []);

  const sayIfMissing = (query) => {
    const [, kind, number] = query.match(/^(\w+) ([\d.]+)$/) ?? [];
    if (!KINDS.has(kind)) return;
    const note = document.createElement("p");
    note.append(`The book has no ${kind} ${number}. See the `);
    note.insertAdjacentHTML("beforeend", '<a href="book/results.html">list of results</a>.');
    Search.output.before(note);
  };

  const asResult = ({ page, title, anchor }) => [page, title, anchor && `#${anchor}`, null, STRONG, page];
  const address = ([page, , anchor]) => page + anchor;

  // Sphinx keeps its results with the best last.
  const searchText = Search._performSearch;
  Search._performSearch = (typed, ...terms) => {
    const query = spell(typed);
    const inText = searchText(typed, ...terms).reverse();
    const sure = named(query);
    if (!sure.length) sayIfMissing(query);
    const alike = [...numberedAlike(query), ...described(query)];
    const firstWeak = inText.findIndex(([, , , , score]) => score < STRONG);
    inText.splice(firstWeak < 0 ? inText.length : firstWeak, 0, ...begun(query).map(asResult));
    const all = [...(sure.length ? sure : alike).map(asResult), ...inText];
    const addresses = all.map(address);
    return all.filter((result, k) => addresses.indexOf(address(result)) === k).reverse();
  };
})();
