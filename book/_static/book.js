// Sphinx's search stops at an error if the browser blocks storage. Give it one that keeps nothing.
for (const name of ["localStorage", "sessionStorage"]) {
  try {
    window[name].length;
  } catch {
    Object.defineProperty(window, name, { value: { getItem: () => null, setItem() {}, removeItem() {} } });
  }
}

// JupyterLite cannot start from a file, so a page opened that way says what to do instead.
addEventListener("DOMContentLoaded", () => {
  if (location.protocol !== "file:") return;
  for (const link of document.querySelectorAll("a.run-in-browser")) {
    link.removeAttribute("href");
    link.insertAdjacentText("afterend", " needs a web server: type “make serve” and open the book there.");
  }
});

// For a screen reader, the theme's arrow that unfolds a part of the menu has no name, and the name
// of its search field differs from the words on it.
addEventListener("DOMContentLoaded", () => {
  document.querySelector(".search-button-field")?.removeAttribute("aria-label");
  for (const arrow of document.querySelectorAll(".bd-sidenav details > summary")) {
    const part = arrow.closest("li").querySelector("a").textContent.trim();
    arrow.setAttribute("aria-label", `Pages under ${part}`);
  }
});

// A phone shows no scroll bar, so a table that is too wide for it says so.
addEventListener("DOMContentLoaded", () => {
  for (const table of document.querySelectorAll("article table")) {
    if (table.closest(".vlmcsim-explorable")) continue;
    const frame = table.closest(".text_html") ?? table;
    const mark = () => frame.classList.toggle("scrolls", frame.scrollWidth > frame.clientWidth + 1);
    // The mark changes the frame's height, which an observer may not do while it is being told.
    const observer = new ResizeObserver(() => requestAnimationFrame(mark));
    observer.observe(frame);
    observer.observe(table.tBodies[0] ?? table);
  }
});
