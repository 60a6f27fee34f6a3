// The search page. Each result quotes a passage, and links to that passage. ranking.js chooses them.
/* global pieces, ranked, stem, wordsOf */

const EXCERPT_LENGTH = 260;

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

const isMatch = (word, terms) => terms.some((term) => term.has(stem(word)));

/** Whole sentences or lines, from the one that has most of the terms. */
function excerpt({ text, isCode }, terms) {
  const [parts, joint] = isCode ? [text.split("\n"), "\n"] : [text.split(/(?<=[.?!]) (?=\p{Lu})/u), " "];
  const counts = parts.map((part) => terms.filter((term) => wordsOf(part).some((word) => term.has(stem(word)))).length);
  let first = counts.indexOf(Math.max(...counts));
  let last = first + 1;
  const fits = (from, to) => parts.slice(from, to).join(joint).length <= EXCERPT_LENGTH;
  if (first > 0 && fits(first - 1, last)) first--;
  while (last < parts.length && fits(first, last + 1)) last++;
  while (first > 0 && fits(first - 1, last)) first--;
  return parts.slice(first, last).join(joint);
}

function result(passage, terms) {
  const { page, id, title, isCode } = passage;
  const text = excerpt(passage, terms);
  const marked = pieces(text).map((piece, i) =>
    i % 2 && isMatch(piece, terms) ? element("span", { className: "highlighted" }, piece) : piece,
  );
  // Sphinx marks these on arrival, also within other words, so short ones would be marked everywhere.
  const highlight = [...new Set(wordsOf(text).filter((word) => word.length > 3 && isMatch(word, terms)))].join(" ");
  const href = `${page.address}${highlight && `?${new URLSearchParams({ highlight })}`}#${id}`;
  return element(
    "li", {},
    element("a", { href }, title),
    element("p", { className: "whence" }, [page.chapter, page.title].filter(Boolean).join(": ")),
    element("p", { className: isCode ? "context code" : "context" }, ...marked),
  );
}

function summary(query, count) {
  if (!query) return "Search for words, for a name such as ps.solve, or for a number such as Theorem 3.3, Figure 4 or (5.1).";
  if (!count) return "No passage has all of these words. Try fewer, or other ones.";
  return `${count} ${count === 1 ? "result" : "results"}.`;
}

function search(query) {
  const { passages, terms } = ranked(query);
  document.querySelector(".bd-search-container input").value = query;
  document.getElementById("search-results").append(
    element("p", { className: "search-summary", role: "status" }, summary(query, passages.length)),
    element("ul", { className: "search" }, ...passages.map((passage) => result(passage, terms))),
  );
}

search(new URLSearchParams(location.search).get("q")?.trim() ?? "");
