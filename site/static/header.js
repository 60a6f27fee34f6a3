// The buttons above the article, and the drawers that they open on a narrow screen.

// The theme takes the focus from a button once it is pressed, to hide its tooltip. A keyboard would lose its place.
for (const button of document.querySelectorAll(".bd-header-article button")) {
  button.blur = () => button.matches(":focus-visible") || HTMLElement.prototype.blur.call(button);
}

// The theme leaves a drawer open over the section that was chosen in it.
for (const drawer of document.querySelectorAll("dialog[id$=sidebar-modal]")) {
  drawer.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href^='#']");
    if (!link) return;
    // Closing hands the focus back to the drawer's button. Following the link again takes it to the section.
    drawer.addEventListener("close", () => location.replace(link.href), { once: true });
    drawer.close();
  });
}
