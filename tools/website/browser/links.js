// Makes a chapter's links lead where they do in the book.

export const BOOK = new URL("../../", location.href).href;
const LOOKS = 30; // at a heading, once its cell has been drawn
const BETWEEN_LOOKS = 200; // milliseconds
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// Cells that are drawn late push a cell, or its heading, away. Bring it back, until the reader takes over.
// Jupyter's scrollToCell would focus the cell, which opens its editor if it is not yet drawn.
export async function holdInView(panel, cell, isNamed = () => false) {
  const done = new AbortController();
  const { signal } = done;
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, () => done.abort(), { capture: true, signal });
  const takenOver = new Promise((resolve) => (signal.onabort = resolve));
  let looks = 0;
  while (looks < LOOKS && !signal.aborted && !panel.isDisposed && !cell.isDisposed) {
    const target = [...cell.node.querySelectorAll("h2, h3")].find(isNamed) ?? cell.node;
    if (target.offsetParent) target.scrollIntoView();
    else panel.content.scrollToItem(panel.content.widgets.indexOf(cell), "start").catch(() => {});
    if (!cell.isPlaceholder()) looks++;
    await Promise.race([pause(BETWEEN_LOOKS), takenOver]);
  }
  done.abort();
}

// A link into another chapter looks for its heading before that is drawn.
export function followHeadings(app) {
  app.commands.commandExecuted.connect(async (_, { id, args, result }) => {
    if (id !== "rendermime:handle-local-link" || !args.id) return;
    await result;
    const panel = app.shell.currentWidget;
    await panel.context?.ready;
    const name = decodeURIComponent(args.id.replace("#", ""));
    const isNamed = (heading) => heading.dataset.jupyterId === name || heading.id === name;
    const cell = panel.content?.widgets?.find((widget) => {
      const lines = widget.model.sharedModel.getSource().split("\n");
      return lines.some((line) => line.replace(/^#+ /, "#").replaceAll(" ", "-") === `#${name}`);
    });
    if (cell) await holdInView(panel, cell, isNamed);
  });
}

// A chapter links to the Markdown of the book's other pages. Here it leads to the page itself.
export function leadToPages() {
  new MutationObserver((changes) => {
    for (const { target } of changes) {
      const found = target.getAttribute("href")?.match(/\/live\/files\/(book\/.+)\.md(#.*)?$/);
      if (!found) continue;
      const link = document.createElement("a"); // without the handler that opens a file
      Object.assign(link, { href: `${BOOK}${found[1]}.html${found[2] ?? ""}`, target: "_blank" });
      link.append(...target.childNodes);
      target.replaceWith(link);
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["href"] });
}
