// JupyterLite saves an opened notebook in the browser, and that copy then hides the site's.
// This brings a reader the edition that the site now has, and never overwrites their own work.
import { folderOf, nameOf, saveBeside } from "./files.js";
import { hasWork } from "./python.js";

// The CRC-32 of a text, as copies.py computes it.
function fingerprint(text) {
  let crc = ~0;
  for (const byte of new TextEncoder().encode(text)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  }
  return (~crc >>> 0).toString(16).padStart(8, "0");
}

// The text of the cells that have any.
export function writing(notebook) {
  const texts = notebook.cells.map((cell) => [cell.source].flat().join(""));
  return texts.filter((text) => text.trim()).join("\n");
}

// Whether the cells are still as they were published. With no stamp, we cannot know that.
export const untouched = (notebook) => fingerprint(writing(notebook)) === notebook.metadata?.vlmcsim?.cells;

// The site's own copy of a notebook, or null if it has none.
export async function published(path) {
  const folder = folderOf(path);
  if (!["notebooks", "problem-sets"].includes(folder)) return null;
  const listing = await fetch(`../api/contents/${folder}/all.json`, { cache: "no-cache" });
  const { content } = await listing.json();
  if (!content.some((file) => file.path === path)) return null;
  const response = await fetch(`../files/${path}`, { cache: "no-cache" });
  return response.json();
}

export const isSet = (panel) => panel.context.path.startsWith("problem-sets/");

const withOutput = (notebook) => notebook.cells.filter((cell) => cell.outputs?.length).length;

// Bring an opened notebook up to date. Returns what to tell the reader, if anything.
// A problem set that has been begun stays as it is: see sets.js.
export async function update(app, panel) {
  const stamp = panel.model.getMetadata("vlmcsim");
  const { path } = panel.context;
  if (stamp && stamp.path !== path) return null; // a copy that the reader keeps
  const latest = await published(path);
  if (!latest) return null;
  const theirs = panel.model.toJSON();
  // A run clears the plots, and one that never ended has not brought them back.
  const lacksPlots = untouched(theirs) && !hasWork(panel) && withOutput(theirs) < withOutput(latest);
  if (latest.metadata.vlmcsim.edition === stamp?.edition && !lacksPlots) return null;

  const replace = async () => {
    panel.model.fromJSON(latest);
    panel.model.sharedModel.clearUndoHistory();
    await panel.context.save();
  };
  if (untouched(theirs)) {
    await replace();
    return isSet(panel) ? { text: "This problem set has been revised. You had not written in this copy, so it is up to date now." } : null;
  }
  if (isSet(panel)) return null;
  const kept = await saveBeside(app.serviceManager.contents, path, "your copy", theirs);
  await replace();
  return {
    text: `This chapter has been revised. Your earlier copy is kept as ${nameOf(kept)}.`,
    leadsTo: kept,
    buttons: { "Open your copy": () => app.commands.execute("docmanager:open", { path: kept }) },
  };
}
