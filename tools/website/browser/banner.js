// The banner over the application. A notice is a `text`, and perhaps `buttons`: an action for each label.

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// A double click acts once, and so do clicks while the action is under way.
function addButton(row, label, action) {
  const button = add(row, "button", { textContent: label });
  let busy = false;
  button.onclick = async ({ detail: clicks }) => {
    if (busy || clicks > 1) return;
    busy = true;
    try {
      await action();
    } finally {
      busy = false;
    }
  };
}

export class Banner {
  #node = add(document.body, "div", { id: "vlmcsim-banner", role: "status" });
  #shown = {};

  constructor(app) {
    // The application lies under the banner, however many lines that takes.
    new ResizeObserver(() => {
      app.shell.node.style.top = `${this.#node.offsetHeight}px`;
      app.shell.fit();
    }).observe(this.#node);
  }

  // Show one notebook's notices. `dismissed` is its set of the texts that the reader has closed.
  // A notice stays closed only while it holds, so that a second failure is told like the first.
  show(notices, dismissed) {
    const texts = notices.map((notice) => notice.text);
    for (const text of dismissed) if (!texts.includes(text)) dismissed.delete(text);
    const open = notices.filter((notice) => !dismissed.has(notice.text));
    const words = open.map((notice) => notice.text).join();
    if (dismissed === this.#shown.dismissed && words === this.#shown.words) return;
    this.#shown = { dismissed, words };
    this.#node.replaceChildren();
    for (const { text, buttons = {} } of open) {
      const row = add(this.#node, "p");
      add(row, "span", { textContent: text });
      for (const [label, action] of Object.entries(buttons)) addButton(row, label, action);
      add(row, "button", { textContent: "×", ariaLabel: "Dismiss", onclick: () => dismissed.add(text) });
    }
  }
}
