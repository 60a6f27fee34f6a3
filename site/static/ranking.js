// Which passages answer a query, the best first. excerpts.py writes PAGES, and Sphinx supplies the stemmer.
/* global PAGES, Stemmer, stopwords */

/** Words, and numbers such as 5.1, are at the odd positions. What stands between them is at the even ones. */
const pieces = (text) => text.split(/((?:\d+|\b[A-Z])(?:\.\d+)+|[\p{Letter}\p{Number}\p{Mark}]+)/u);
const wordsOf = (text) => pieces(text).filter((_, i) => i % 2);
/** So that Peyre finds Peyré, and x1 finds x₁. */
const folded = (text) => text.normalize("NFKD").replace(/\p{Mark}/gu, "").toLowerCase();

const stemmer = new Stemmer();
const stems = new Map();
function stem(word) {
  if (!stems.has(word)) stems.set(word, stemmer.stemWord(folded(word)));
  return stems.get(word);
}
const stemsOf = (text) => wordsOf(text).map(stem);
/** A title such as prodsplit.LeastSquares also has the words "least" and "squares". */
const stemsOfTitle = (title) => [...new Set(stemsOf(`${title} ${title.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")}`))];
const withoutPackage = (name) => name.replace(/(?<![\w.])(ps|prodsplit)\.(?=\w)/g, "");

const PASSAGES = PAGES.flatMap((page) =>
  page.places.map(([id, title, name, text, isCode], position) => ({
    page, id, title, text, isCode,
    names: [name, position === 0 && page.chapter].filter(Boolean),
    inText: stemsOf(text),
    inTitle: stemsOfTitle(withoutPackage(title)),
  })),
);
const VOCABULARY = [...stems].map(([word, root]) => [folded(word), root]);

/** For each word of the query, what each stem is worth as a match. The start of a longer word counts a little. */
function termsOf(query) {
  const words = wordsOf(query);
  const telling = words.filter((word) => !stopwords.includes(folded(word)));
  return [...new Set((telling.length ? telling : words).map(folded))].map((word) => {
    const start = /^\D{3}/.test(word) ? word : `${word}.`; // 3 begins 3.1, but not 30
    const longer = VOCABULARY.filter(([other]) => other.startsWith(start));
    return new Map([...longer.map(([, root]) => [root, 0.3]), [stem(word), 1]]);
  });
}

/** How exactly the query gives an entry's name: in full, by its last parts, or but for case and spacing. */
function namingEntry(name, query) {
  if (name === `prodsplit.${query}`) return 4;
  if (name.endsWith(`.${query}`)) return 3;
  const loose = (text) => text.toLowerCase().replace(/[ _]/g, "");
  return loose(name).endsWith(`.${loose(query)}`) ? 2 : 0;
}

/** The same for any name. A numbered one may stand among other words, or be given by its number alone. */
function naming(name, query) {
  if (name.startsWith("prodsplit.")) return namingEntry(name, query);
  const [named, asked] = [name, query].map((text) => ` ${text.toLowerCase()} `);
  if (named === asked) return 2;
  const number = name.match(/^(?:[A-Z]\w+ |\()((?:\w+\.)?\d+)\)?$/)?.[1];
  return number && (number === query || asked.includes(named)) ? 1 : 0;
}

/** Zero unless the passage or its title has every term. */
function fitness({ inText, inTitle, names, isCode }, terms, phrase) {
  if (!terms.every((term) => [inText, inTitle].some((roots) => roots.some((root) => term.has(root))))) return 0;
  const worth = (roots) => terms.map((term) => Math.max(0, ...roots.map((root) => term.get(root) ?? 0)));
  const [text, title] = [worth(inText), worth(inTitle)];
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const inOrder = terms.length > 1 && ` ${inText.join(" ")} `.includes(phrase);
  const repeats = inText.filter((root) => terms.some((term) => term.get(root) === 1)).length / terms.length;
  // A title that the query nearly fills is what was asked for, and its first passage speaks for it.
  const ofTitle = mean(title) * (1 + (names.length ? 3 : 1) * Math.min(1, terms.length / Math.max(1, inTitle.length)));
  return (2 * mean(text) + ofTitle + 2 * inOrder + Math.min(repeats, 4) / 4) * (isCode ? 0.4 : 1);
}

/** The best passage under each title, and the terms that it matched. Equals stay in the order of reading. */
function ranked(typed) {
  const query = withoutPackage(typed.replace(/`|\(\)/g, "").trim().replace(/\s+/g, " "));
  const terms = termsOf(query);
  if (!terms.length) return { passages: [], terms };
  const phrase = ` ${stemsOf(query).join(" ")} `;
  const scored = PASSAGES.map((passage) => ({
    passage,
    named: Math.max(0, ...passage.names.map((name) => naming(name, query))),
    fit: fitness(passage, terms, phrase),
  })).filter(({ named, fit }) => named || fit);
  const best = new Map();
  for (const one of scored.sort((a, b) => b.named - a.named || b.fit - a.fit)) {
    const holder = `${one.passage.page.address} ${one.passage.title}`;
    // A name wins the title its rank, but a passage that has all the words is the one to quote.
    if (!best.has(holder) || (one.fit && !best.get(holder).fit)) best.set(holder, one);
  }
  return { passages: [...best.values()].map(({ passage }) => passage), terms };
}

// A page opened from disk may not import modules.
Object.assign(window, { pieces, ranked, stem, wordsOf });
