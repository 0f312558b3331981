// Finds the reader's copies of a published notebook, in whatever folder, and tells of other work.
import { untouched, writing } from "./editions.js";
import { baseName, folderOf, list, notebookIn } from "./files.js";

const BACKUP = / \(copy\)\.ipynb$/; // as the file list's Duplicate names it

// The notebooks that the browser has stored. A listing gives the content of these alone.
async function stored(contents, folder = "") {
  const found = [];
  for (const file of await list(contents, folder)) {
    if (file.type === "directory") found.push(...(await stored(contents, file.path)));
    else if (file.type === "notebook" && file.content) found.push(file);
  }
  return found;
}

export const originalOf = (panel) => panel.model.getMetadata("vlmcsim")?.path ?? panel.context.path;

// The stored copies of the notebook that is published at `original`.
export async function storedCopies(contents, original) {
  const stem = baseName(original).replace(/\.ipynb$/, "");
  const copies = [];
  for (const file of await stored(contents)) {
    const notebook = await notebookIn(file);
    const stamp = notebook?.metadata?.vlmcsim;
    // A notebook that came from one of the book's pages has no stamp.
    const isCopy = stamp ? stamp.path === original : file.name.includes(stem);
    if (!notebook || !isCopy) continue;
    copies.push({
      path: file.path,
      made: file.path === original ? 0 : Date.parse(file.created),
      saved: Date.parse(file.last_modified),
      edition: stamp?.edition,
      begun: !untouched(notebook),
      writing: writing(notebook),
    });
  }
  return copies;
}

// A copy's name, with its folder if that is not the folder of this panel.
export const nameBeside = (panel, path) => `“${folderOf(path) === folderOf(panel.context.path) ? baseName(path) : path}”`;

// The book's button opens the original, so that tells of all other work. A copy tells of later work.
// `told` is a path that another notice leads to already.
export function aboutOtherWork(app, panel, copies, told) {
  const { path } = panel.context;
  const here = writing(panel.model.toJSON());
  const saved = copies.find((copy) => copy.path === path)?.saved ?? 0;
  const isOriginal = path === originalOf(panel);
  const others = copies
    .filter((copy) => copy.path !== path && copy.path !== told)
    .filter((copy) => copy.begun && copy.writing !== here)
    .filter((copy) => copy.saved > saved || (isOriginal && !BACKUP.test(copy.path)))
    .sort((one, other) => other.saved - one.saved);
  if (!others.length) return null;
  const names = others.map((copy) => nameBeside(panel, copy.path)).join(", ");
  const open = () => app.commands.execute("docmanager:open", { path: others[0].path });
  return {
    text: `You have other work on this notebook in ${names}.`,
    buttons: { [others.length > 1 ? "Open the first of these" : "Open that work"]: open },
  };
}
