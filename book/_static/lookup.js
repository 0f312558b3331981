// Sphinx ignores numbers and finds whole pages. Put first the statement, plot, term or function that a
// query names. tools/website/search.py lists them in PLACES, TERMS and FUNCTIONS.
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
  const WHERE_ELSE =
    'the <a href="book/glossary.html">glossary</a>, or the <a href="book/results.html">list of results</a>.';

  // "The Thm.5.1" becomes "theorem 5.1".
  const spell = (text) => {
    const plain = text.toLowerCase().trim().replace(/^an? /, "").replace(/^\(\d+(\.\d+)?\)$/, "formula $&");
    const words = (plain.replace("§", "section ").match(WORD) ?? []).filter((word) => !FILLERS.includes(word));
    return words.map((word) => KINDS.get(word) ?? word).join(" ");
  };
  const holds = (text, phrase) => ` ${text} `.includes(` ${phrase} `);

  const spelt = (place) => ({ ...place, names: place.names.map(spell) });
  const places = PLACES.map(spelt);
  const terms = TERMS.map(spelt);
  const everyName = [...places, ...terms, ...FUNCTIONS.map(spelt)].flatMap(({ names }) => names);
  const VOCABULARY = [...new Set([...Object.keys(SHORT_FORMS), ...everyName.join(" ").split(" ")])];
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

  const defined = (query) => terms.filter(({ names }) => names.includes(query));

  // The parts of a name in code, as in "vs.exact.word_bounds(tree, word)". None if it is not one.
  const dotted = (typed) => {
    const [, name] = typed.replaceAll("`", "").trim().match(/^([a-z_]\w*(?:\.[a-z_]\w*)*)(\(.*)?$/i) ?? [];
    return name?.replace(/^vs\./, "vlmcsim.").split(".") ?? [];
  };

  // Capitals tell the class Sample from the function, but a reader may not type them.
  const endingIn = (parts) => {
    const end = `.${parts.join(".")}`;
    const exact = FUNCTIONS.filter(({ title }) => `.${title}`.endsWith(end));
    const loose = FUNCTIONS.filter(({ title }) => `.${title}`.toLowerCase().endsWith(end.toLowerCase()));
    return [...exact, ...loose];
  };

  // The whole name; or the module of "vs.paper.D", or the method of "tree.growth".
  const documented = (parts) => {
    if (!parts.length) return [];
    const whole = endingIn(parts);
    if (whole.length || parts.length === 1) return whole;
    const module = parts[0] === "vlmcsim" && parts.length > 2 ? endingIn(parts.slice(0, -1)) : [];
    return [...module, ...endingIn(parts.slice(-1))];
  };

  const say = (words, links = "") => {
    const note = document.createElement("p");
    note.append(words);
    note.insertAdjacentHTML("beforeend", links);
    Search.output.before(note);
  };

  const missingStatement = (query) => {
    const [, kind, number] = query.match(/^(\w+) ([\d.]+)$/) ?? [];
    return KINDS.has(kind) && !named(query).length ? `The book has no ${kind} ${number}. ` : "";
  };

  const asResult = ({ page, title, anchor }) => [page, title, anchor && `#${anchor}`, null, STRONG, page];
  const address = ([page, , anchor]) => page + anchor;

  // Sphinx keeps its results with the best last, and ours are with the best first.
  const searchText = Search._performSearch;
  const inText = (typed) => searchText(...Search._parseQuery(typed)).reverse();

  const find = (typed) => {
    const query = spell(typed);
    const parts = dotted(typed);
    const isCode = parts.length > 1 || (parts.length === 1 && typed.includes("("));
    const sure = named(query);
    if (isCode && !sure.length) return [...documented(parts).map(asResult), ...inText(parts.at(-1))];

    const alike = [...numberedAlike(query), ...described(query)];
    const first = [...(sure.length ? sure : alike), ...defined(query), ...documented(parts)];
    const others = inText(typed);
    const firstWeak = others.findIndex(([, , , , score]) => score < STRONG);
    others.splice(firstWeak < 0 ? others.length : firstWeak, 0, ...begun(query).map(asResult));
    return [...first.map(asResult), ...others];
  };

  Search._performSearch = (typed) => {
    let found = find(typed);
    const meant = found.length ? typed : respell(typed, VOCABULARY);
    if (meant !== typed) {
      found = find(meant);
      if (found.length) say(`Showing results for “${meant}”.`);
    }
    const missing = missingStatement(spell(meant));
    if (missing || !found.length) say(`${missing}See `, WHERE_ELSE);
    const addresses = found.map(address);
    return found.filter((result, k) => addresses.indexOf(address(result)) === k).reverse();
  };
})();
