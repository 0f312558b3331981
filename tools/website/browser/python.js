// The state of a notebook's Python. JupyterLite shows only a small icon, which a restart leaves stale.

const KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel";
// The slow imports that a notebook's first cell would make. They are made while the reader reads.
const SLOW_IMPORT = /^(import|from) (numpy|scipy|pandas|matplotlib|vlmcsim)\b[\w ,.]*$/gm;

// A problem set's first cell defines these. Until then Python would say only that they are unknown.
const STAND_INS = `
from IPython import get_ipython
from IPython.core.error import UsageError

def not_yet(line, cell):
    raise UsageError("Run the folded cell at the top first, and then your answers: Python has started afresh.")

for name in ("check", "given"):
    if not get_ipython().find_cell_magic(name):
        get_ipython().register_magic_function(not_yet, "cell", name)
`;

// Where Python comes from.
export function host() {
  const config = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  return new URL(config.litePluginSettings[KERNEL].loadPyodideOptions.indexURL, location.href).host;
}

const codeCells = (panel) => [...panel.model.cells].filter((cell) => cell.type === "code");

// Whether a cell is running, or waiting for its turn.
export const hasWork = (panel) => codeCells(panel).some((cell) => cell.executionState === "running");

// No cell runs before this has: see gate.js.
async function prepare(panel) {
  const first = codeCells(panel)[0]?.sharedModel.getSource() ?? "";
  const lines = [STAND_INS, ...(first.match(SLOW_IMPORT) ?? [])];
  const code = `exec(${JSON.stringify(lines.join("\n"))}, {})`; // this binds no name of the reader's
  await panel.sessionContext.session.kernel.requestExecute({ code, silent: true, store_history: false }).done;
}

const starts = new WeakMap();

function follow(worker, panel) {
  const start = { state: "starting", began: Date.now() };
  starts.set(worker, start);
  worker.ready.then(
    async () => {
      await prepare(panel).catch(() => {}); // the first cell will say what is wrong
      start.state = "ready";
    },
    () => (start.state = "failed"),
  );
}

// The latest start of a notebook's kernel: its `state`, and when it `began`. Each restart is a new
// object. The state is "starting", "ready", "failed" or "off".
export async function latestStart(app, panel) {
  const { hasNoKernel, isReady, prevKernelName, session } = panel.sessionContext;
  // A notebook also has no kernel in the moment before its first start.
  if (hasNoKernel && (isReady || prevKernelName)) return { state: "off" };
  const kernel = session?.kernel;
  // Only JupyterLite's own side of the kernel knows whether it started, and nothing public leads there.
  const worker = kernel && (await app.serviceManager.kernels._kernelAPIClient.getModel(kernel.id));
  if (!worker) return { state: "starting", began: Date.now() };
  if (!starts.has(worker)) follow(worker, panel);
  return starts.get(worker);
}
