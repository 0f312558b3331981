// The reader's files, as JupyterLite stores them.

export const exists = (contents, path) => contents.get(path, { content: false }).then(() => true, () => false);
export const list = async (contents, folder) => (await contents.get(folder, { content: true })).content;
export const folderOf = (path) => path.split("/").slice(0, -1).join("/");
export const baseName = (path) => path.split("/").at(-1);
export const nameOf = (path) => `“${baseName(path)}”`;

// What a file holds, as a text or as bytes. An upload is stored in base64, even if it is a notebook.
export function bodyOf({ format, content }) {
  if (format === "base64") return Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  return format === "json" ? JSON.stringify(content, null, 2) : content;
}

// The notebook in a file, or null if it holds none.
export async function notebookIn(file) {
  try {
    const notebook = file.format === "json" ? file.content : JSON.parse(await new Blob([bodyOf(file)]).text());
    return Array.isArray(notebook.cells) ? notebook : null;
  } catch {
    return null;
  }
}

// A path beside this one that is free, such as "… (your copy 2).ipynb".
export async function freePath(contents, path, label) {
  const [, stem, suffix] = path.match(/^(.*?)(\.[^./]*|)$/s);
  let free = `${stem} (${label})${suffix}`;
  for (let count = 2; await exists(contents, free); count++) free = `${stem} (${label} ${count})${suffix}`;
  return free;
}

// Save a notebook beside `path`. Returns where.
export async function saveBeside(contents, path, label, content) {
  const free = await freePath(contents, path, label);
  await contents.save(free, { type: "notebook", format: "json", content });
  return free;
}
