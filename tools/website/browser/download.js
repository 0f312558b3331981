// Download gives an open file as it is on the screen. It saves nothing, since saving can fail.
import { bodyOf } from "./files.js";

const OPEN_FILE = "docmanager:download";
const LISTED_FILES = "filebrowser:download";
const LINK_LASTS = 60_000; // milliseconds

async function bodyAt(app, path) {
  const contexts = [...app.shell.widgets("main")].map((widget) => widget.context);
  const open = contexts.find((context) => context?.isReady && context.path === path);
  if (open?.model.cells) return bodyOf({ format: "json", content: open.model.toJSON() });
  if (open?.model.dirty) return open.model.toString();
  return bodyOf(await app.serviceManager.contents.get(path, { content: true }));
}

async function download(app, path, name) {
  const body = new Blob([await bodyAt(app, path)], { type: "application/octet-stream" });
  const href = URL.createObjectURL(body);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LASTS);
}

export function addDownloads(app, fileLists, menus, palette) {
  const inFront = () => app.shell.currentWidget?.context?.path;
  app.commands.addCommand(OPEN_FILE, {
    label: "Download",
    isEnabled: () => Boolean(inFront()),
    execute: () => download(app, inFront(), inFront()),
  });
  app.commands.addCommand(LISTED_FILES, {
    label: "Download",
    async execute() {
      for (const { type, path, name } of [...fileLists.tracker.currentWidget.selectedItems()]) {
        if (type !== "directory") await download(app, path, name);
      }
    },
  });
  // The places that JupyterLite gives its own.
  menus.fileMenu.addGroup([{ command: OPEN_FILE }], 6);
  palette.addItem({ command: OPEN_FILE, category: "File Operations" });
  app.contextMenu.addItem({ command: LISTED_FILES, selector: '.jp-DirListing-item[data-isdir="false"]', rank: 9 });
}
