// A cell waits here until Python is ready and the notebook is saved. Running a cell clears its
// output, so one that cannot run must not begin. And one that does run may never end.
import { pause } from "./links.js";
import { latestStart } from "./python.js";

const BETWEEN_LOOKS = 100; // milliseconds
const SAVE_PATIENCE = 20_000; // milliseconds, after which the cells run unsaved

export class Gate {
  #app;
  #panel;
  #saver;
  #waiting = null; // the cells that will be let through together, in their order

  constructor(app, panel, saver) {
    this.#app = app;
    this.#panel = panel;
    this.#saver = saver;
    panel.sessionContext.statusChanged.connect((_, status) => status === "restarting" && this.cancel());
  }

  // Resolves to whether the cell may run.
  admit(cell, dialogs) {
    return new Promise((resolve) => {
      const isFirst = !this.#waiting;
      this.#waiting ??= [];
      this.#waiting.push({ cell, resolve });
      cell.model.executionState = "running";
      if (isFirst) this.#open(this.#waiting, dialogs);
    });
  }

  cancel() {
    this.#release(false);
  }

  #release(mayRun) {
    for (const { cell, resolve } of this.#waiting ?? []) {
      if (!cell.isDisposed) cell.model.executionState = "idle";
      resolve(mayRun && !cell.isDisposed);
    }
    this.#waiting = null;
  }

  async #open(batch, dialogs) {
    const isWanted = () => this.#waiting === batch && !this.#panel.isDisposed;
    // If the state of Python cannot be told, leave it to JupyterLite.
    const ready = await this.#pythonStarts(dialogs, isWanted).catch(() => true);
    if (ready && isWanted()) await Promise.race([this.#saver.saveEdits(), pause(SAVE_PATIENCE)]);
    if (this.#waiting === batch) this.#release(ready);
  }

  async #pythonStarts(dialogs, isWanted) {
    const session = this.#panel.sessionContext;
    if (session.hasNoKernel && (await session.startKernel())) await dialogs?.selectKernel(session);
    while (isWanted()) {
      const { state } = await latestStart(this.#app, this.#panel);
      if (state !== "starting") return state === "ready";
      await pause(BETWEEN_LOOKS);
    }
    return false;
  }
}
