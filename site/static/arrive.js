// A link shows its target: folds around it open, and so does a folded cell that is the target itself.

/** Says whether any fold was closed. */
function unfold(target) {
  const closed = [];
  const own = target.matches(".cell") && target.querySelector(":scope > details");
  for (let fold = own || target.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    if (!fold.open) closed.push(fold);
  }
  closed.forEach((fold) => (fold.open = true));
  return closed.length > 0;
}

/** Unless told otherwise, this scrolls only if a fold opened: the Back button restores a position of its own. */
function arrive({ alwaysScroll = false } = {}) {
  let target = document.querySelector("article :target");
  if (!target || !(unfold(target) || alwaysScroll)) return;
  while (!target.getClientRects().length) target = target.parentElement; // an editor may stand in for a listing
  target.scrollIntoView();
}

addEventListener("hashchange", () => arrive());
// A link to where the reader already is changes no hash, but they may have closed the fold since.
addEventListener("click", ({ target }) => target.closest("a")?.href === location.href && arrive());

// On a reload, or on coming back, the browser restores the reader's own position.
if (performance.getEntriesByType("navigation")[0]?.type !== "navigate") {
  addEventListener("load", () => arrive());
} else {
  // Formulas and figures above the target change their height as the page loads. Follow until the reader acts.
  const follower = new ResizeObserver(() => arrive({ alwaysScroll: true }));
  follower.observe(document.querySelector("main"));
  for (const act of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(act, () => follower.disconnect(), { capture: true, passive: true, once: true });
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    setTimeout(() => follower.disconnect(), 1000); // a scroll bar can be dragged without any of those events
  });
}
