// A student can have several copies of a revised problem set. This says which is which.
import { nameBeside, originalOf, storedCopies } from "./copies.js";
import { published, untouched } from "./editions.js";
import { freePath, list, saveBeside } from "./files.js";

const FOLDER = "problem-sets";
const NEW_COPY = "new copy";

// Version 0.3 of the site put a new copy in a folder of its own, under the same name as the old.
async function moveOutOfFolders(contents) {
  for (const folder of await list(contents, FOLDER)) {
    if (folder.type !== "directory" || !/^revised-[0-9a-f]{8}$/.test(folder.name)) continue;
    for (const file of await list(contents, folder.path)) {
      const original = `${FOLDER}/${file.name}`;
      if (await published(original)) await contents.rename(file.path, await freePath(contents, original, NEW_COPY));
    }
    if (!(await list(contents, folder.path)).length) await contents.delete(folder.path);
  }
}

// The copies of the set that is published at `original`, oldest first, and those of `edition` last.
async function copiesOf(contents, original, edition) {
  const stored = await storedCopies(contents, original);
  // The edition of an upload with no stamp cannot be told.
  const copies = stored.filter((copy) => copy.edition || copy.path === original);
  if (!copies.some((copy) => copy.path === original)) copies.push({ path: original, made: 0, edition, begun: false });
  const isLatest = (copy) => Number(copy.edition === edition);
  return copies.sort((one, other) => isLatest(one) - isLatest(other) || one.made - other.made);
}

let moving = null;

// What to tell a student about the copy in this panel, if anything.
export async function aboutCopies(app, panel) {
  const { contents } = app.serviceManager;
  const open = (path) => app.commands.execute("docmanager:open", { path });
  const stamp = panel.model.getMetadata("vlmcsim");
  const original = originalOf(panel);
  const latest = original.startsWith(`${FOLDER}/`) && (await published(original));
  if (!latest) return null;
  await (moving ??= moveOutOfFolders(contents));

  const { edition } = latest.metadata.vlmcsim;
  const copies = await copiesOf(contents, original, edition);
  const place = copies.findIndex((copy) => copy.path === panel.context.path);
  const blank = untouched(panel.model.toJSON());
  // Other work on the same edition is for copies.js to tell, unless this copy is blank.
  const holdsOtherWork = (copy) => copy.begun && (blank || copy.edition !== stamp?.edition);
  const newer = place < 0 ? null : copies.slice(place + 1).findLast(holdsOtherWork);
  if (newer && !blank && newer.saved < copies[place].saved) {
    return {
      text: `This is your earlier copy of this problem set. You have also worked in a newer one, ${nameBeside(panel, newer.path)}.`,
      leadsTo: newer.path,
      buttons: { "Open the newer copy": () => open(newer.path) },
    };
  }
  if (newer) {
    return {
      text: `This is ${blank ? "a blank" : "your earlier"} copy of this problem set. Your newer work is in ${nameBeside(panel, newer.path)}.`,
      leadsTo: newer.path,
      buttons: { "Open your newer work": () => open(newer.path) },
    };
  }
  if (stamp?.edition !== edition) {
    const openNewCopy = async () => {
      const there = (await copiesOf(contents, original, edition)).findLast((copy) => copy.edition === edition);
      await open(there?.path ?? (await saveBeside(contents, original, NEW_COPY, latest)));
    };
    return {
      text: `This problem set ${stamp ? "has" : "may have"} been revised since you began it. This is your own copy, as you left it.`,
      buttons: { "Open the new copy beside it": openNewCopy },
    };
  }
  const earlier = copies.slice(0, Math.max(place, 0)).findLast(holdsOtherWork);
  if (!earlier) return null;
  return {
    text: `This is the new copy of this problem set. You have also worked in an earlier one, ${nameBeside(panel, earlier.path)}.`,
    leadsTo: earlier.path,
    buttons: { "Open the earlier copy": () => open(earlier.path) },
  };
}
