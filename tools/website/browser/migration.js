// Earlier releases kept the work of every site on a host in one store. A site now has its own,
// and takes a copy of that one at its first visit. The old store is only ever read.
import { baseName, freePath } from "./files.js";

const OLD_STORE = "vlmcsim";
const FINISHED = "finished";

let failure = null;

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function fromIndexedDB(part) {
  const request = indexedDB.open(OLD_STORE);
  let absent = false;
  request.onupgradeneeded = () => {
    absent = true;
    request.transaction.abort(); // or asking for it would create it
  };
  const database = await settled(request).catch((error) => (absent ? null : Promise.reject(error)));
  try {
    if (!database?.objectStoreNames.contains(part)) return [];
    const store = database.transaction(part).objectStore(part);
    const [keys, values] = await Promise.all([settled(store.getAllKeys()), settled(store.getAll())]);
    return keys.map((key, index) => [key, values[index]]);
  } finally {
    database?.close();
  }
}

// JupyterLite uses this in a browser that has no IndexedDB.
function fromLocalStorage(part) {
  const prefix = `${OLD_STORE}/${part}/`;
  const entries = Object.entries(localStorage).filter(([key]) => key.startsWith(prefix));
  return entries.map(([key, text]) => [key.slice(prefix.length), JSON.parse(text)]);
}

// After a copy that failed, the reader may have worked under the same name. Then keep both.
async function copyFile(store, path, file, contents) {
  const present = await store.getItem(path);
  if (!present) return store.setItem(path, file);
  if (JSON.stringify(present.content) === JSON.stringify(file.content)) return;
  const beside = await freePath(contents, path, "earlier copy");
  await store.setItem(beside, { ...file, path: beside, name: baseName(beside) });
}

// These number the untitled files. One that started again would overwrite them.
async function copyCounter(store, kind, count) {
  await store.setItem(kind, Math.max(count, (await store.getItem(kind)) ?? 0));
}

async function copyCheckpoints(store, path, checkpoints) {
  if (!(await store.getItem(path))) await store.setItem(path, checkpoints);
}

async function copyOldStore(contents) {
  const drive = contents.defaultDrive;
  const files = await drive.storage;
  await files.ready();
  const driver = files.driver();
  if (driver === "memoryStorageDriver") return;
  // What has been copied is noted, so that a second try brings back nothing that was since deleted.
  const copied = files.createInstance({ name: `${files.config("name")} (copied)`, driver });
  if (await copied.getItem(FINISHED)) return;
  const read = driver === "asyncStorage" ? fromIndexedDB : fromLocalStorage;
  const parts = [
    ["counters", await drive.counters, copyCounter],
    ["files", files, copyFile],
    ["checkpoints", await drive.checkpoints, copyCheckpoints],
  ];
  for (const [part, store, copy] of parts) {
    for (const [key, value] of await read(part)) {
      if (await copied.getItem(`${part}/${key}`)) continue;
      await copy(store, key, value, contents);
      await copied.setItem(`${part}/${key}`, true);
    }
  }
  await copied.setItem(FINISHED, true).catch(() => {}); // with no room for this, the work is still here
}

// The application waits for this before it opens a notebook.
export async function bringEarlierWork(app) {
  await copyOldStore(app.serviceManager.contents).catch((error) => (failure = error));
  app.restored.then(() => app.commands.execute("filebrowser:refresh"));
}

export function aboutEarlierWork() {
  if (!failure) return null;
  return {
    text: `Work from your earlier visits could not all be copied to this site's storage, which may be full (${failure.name}). None of it is lost. Each visit tries again.`,
    buttons: { "Reload and copy again": () => location.reload() },
  };
}
