// Starts Python, in the kernel's worker. JupyterLite takes this module for Pyodide's own.
// It loads only what every notebook needs, and a start that lacks anything fails as a whole.
import { limitOutput } from "./output.js";

// These wait until something imports them: see kernel.py. SciPy is the slowest of all to load.
const ON_DEMAND = ["scipy", "fonttools", "jedi", "parso", "prompt-toolkit", "wcwidth"];
const SOON_WANTED = "scipy";
const WASM = "application/wasm";

const canonical = (name) => name.toLowerCase().replaceAll("_", "-");

async function get(url, options) {
  const reply = await fetch(url, options);
  if (!reply.ok) throw new Error(`${url} could not be fetched (${reply.status})`);
  return reply;
}

// A file of the book's site, never an outdated one from the browser's cache: the library can
// change and keep its version number.
const current = (path) => get(new URL(path, import.meta.url), { cache: "no-cache" });

// The library, the packages that Pyodide lacks, and bytecode for those that it has.
async function ownWheels() {
  const names = await (await current("../wheels/index.json")).json();
  return Promise.all(names.map(async (name) => (await current(`../wheels/${name}`)).arrayBuffer()));
}

// An import cannot wait for a promise, so this blocks. A worker may. Gives nothing if it fails.
function getAtOnce(url) {
  const request = Object.assign(new XMLHttpRequest(), { responseType: "arraybuffer" });
  request.open("GET", url, false);
  try {
    request.send();
  } catch {
    return undefined;
  }
  return request.status === 200 ? request.response : undefined;
}

// A server may give a module the wrong type, as Debian 12's nginx does, and a browser then refuses it.
async function importModule(url) {
  try {
    return await import(url);
  } catch {
    const code = await (await get(url)).arrayBuffer();
    return import(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
  }
}

// The same holds for WebAssembly.
function withRightType(reply) {
  const isWrong = reply.url.endsWith(".wasm") && reply.headers.get("Content-Type") !== WASM;
  return isWrong ? new Response(reply.body, { headers: { "Content-Type": WASM } }) : reply;
}

// Pyodide waits for ever when a part of its core does not arrive. Make that an error.
async function unlessAFetchFails(start) {
  const usual = self.fetch;
  try {
    return await new Promise((resolve, reject) => {
      self.fetch = (...request) => {
        const reply = usual(...request);
        reply.then(({ ok, url }) => ok || reject(new Error(`${url} could not be fetched`)), reject);
        return reply.then(withRightType);
      };
      start().then(resolve, reject);
    });
  } finally {
    self.fetch = usual;
  }
}

async function startPyodide(options) {
  const host = options.indexURL;
  const [makers, core, lock] = await Promise.all([
    importModule(`${host}pyodide.mjs`),
    importModule(`${host}pyodide.asm.mjs`),
    get(`${host}pyodide-lock.json`).then((reply) => reply.json()),
  ]);
  const atStart = (name) => !ON_DEMAND.includes(canonical(name));
  const needed = new Set(options.packages.filter(atStart));
  for (const name of needed) {
    const entry = lock.packages[name];
    entry.depends = entry.depends.filter(atStart);
    for (const other of entry.depends) needed.add(canonical(other));
  }
  const settings = {
    ...options,
    packages: [...needed],
    lockFileContents: lock,
    packageBaseUrl: host,
    createPyodideModule: core.default,
  };
  const pyodide = await unlessAFetchFails(() => makers.loadPyodide(settings));
  const missing = [...needed].filter((name) => !pyodide.loadedPackages[lock.packages[name].name]);
  if (missing.length) throw new Error(`${missing.join(", ")} could not be fetched`);
  return { pyodide, lock };
}

export async function loadPyodide(options) {
  limitOutput(self);
  const [{ pyodide, lock }, wheels, code] = await Promise.all([
    startPyodide(options),
    ownWheels(),
    current("kernel.py").then((reply) => reply.text()),
  ]);
  const address = (entry) => new URL(entry.file_name, options.indexURL).href;
  const waiting = {};
  for (const entry of ON_DEMAND.map((name) => lock.packages[name])) {
    pyodide.loadedPackages[entry.name] = "default channel"; // or a cell that names it would load all of it
    for (const module of entry.imports) waiting[module] = [address(entry), entry.sha256];
  }
  const globals = pyodide.toPy({ __name__: "kernel" });
  pyodide.runPython(code, { globals, filename: "kernel.py" });
  globals.get("prepare")(wheels, pyodide.toPy(waiting), getAtOnce);

  // Have it in the browser's cache by the time that it is imported. If this fails, that tries again.
  get(address(lock.packages[SOON_WANTED])).then((reply) => reply.blob()).catch(() => {});
  return pyodide;
}
