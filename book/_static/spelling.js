// Mend a slip of the fingers in a query: a letter added, dropped or changed, or two swapped.
const respell = (() => {
  const SHORTEST = 4; // letters: a shorter word is one slip away from too many others

  const oneSlipApart = (typed, word) => {
    let same = 0;
    while (same < typed.length && typed[same] === word[same]) same++;
    const [a, b] = [typed.slice(same), word.slice(same)];
    const added = a.slice(1) === b;
    const dropped = a === b.slice(1);
    const changed = a.slice(1) === b.slice(1);
    const swapped = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
    return added || dropped || changed || swapped;
  };

  const isInTheBook = (word) => {
    const stem = new Stemmer().stemWord(word);
    return [Search._index.terms, Search._index.titleterms].some((index) => Object.hasOwn(index, stem));
  };

  // Each word that the book never uses becomes the first of `known` that it could be meant for.
  return (query, known) =>
    query.replace(/[\p{L}_]+/gu, (typed) => {
      const word = typed.toLowerCase();
      if (word.length < SHORTEST || known.includes(word) || isInTheBook(word)) return typed;
      return known.find((other) => oneSlipApart(word, other)) ?? typed;
    });
})();
