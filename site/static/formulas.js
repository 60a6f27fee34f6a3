// MathJax cannot break a formula, and one that is cut off can look complete.
// Ours are set in short lines. This shrinks any that is still wider than its column.
function fit(formula) {
  // Within a line, the copy for screen readers can be the wider one, so measure what is drawn.
  const drawn = formula.matches("span") && formula.querySelector("mjx-math");
  const width = () => (drawn ? drawn.offsetWidth - 1 : formula.scrollWidth);
  formula.style.fontSize = "";
  // The gap before an equation's number does not scale exactly, so it may take a few rounds.
  for (let round = 0; round < 4 && width() > formula.clientWidth; round++) {
    const size = parseFloat(getComputedStyle(formula).fontSize);
    formula.style.fontSize = `${(0.99 * size * formula.clientWidth) / width()}px`;
  }
}

// A line may break after a formula within it, which would leave the next line starting with a full stop.
function keepWithPunctuation(formula) {
  const following = formula.nextSibling;
  const marks = following?.nodeType === Node.TEXT_NODE && following.data.match(/^[.,;:?)]+/);
  if (!marks) return;
  following.splitText(marks[0].length);
  const pair = document.createElement("span");
  pair.style.whiteSpace = "nowrap";
  formula.replaceWith(pair);
  pair.append(formula, following);
}

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  document.querySelectorAll("article span.math").forEach(keepWithPunctuation);
  // Watching each formula's width also catches those in a solution that is opened later.
  const widths = new WeakMap();
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (widths.get(target) !== target.clientWidth) {
        widths.set(target, target.clientWidth);
        requestAnimationFrame(() => fit(target));
      }
    }
  });
  document.querySelectorAll("article .math").forEach((formula) => observer.observe(formula));
  // One that was shrunk within a line keeps its width when the line grows.
  addEventListener("resize", () => document.querySelectorAll("article span.math[style*=font-size]").forEach(fit));
  document.addEventListener("typeset", ({ target }) => observer.observe(target));
});
