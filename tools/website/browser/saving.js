// Saves what a reader types and runs, and nothing else. Merely to open a notebook changes its
// metadata, which JupyterLite would count as unsaved work.
import { hasWork } from "./python.js";

const DELAY = 2000; // milliseconds from a change to its save

// Whether the browser keeps what is saved. If it refuses, JupyterLite saves to memory.
export async function storageLasts(app) {
  const storage = await app.serviceManager.contents.defaultDrive.storage;
  await storage.ready();
  return storage.driver() !== "memoryStorageDriver";
}

function snapshot(panel) {
  const cells = [...panel.model.cells];
  return {
    text: JSON.stringify(cells.map((cell) => [cell.type, cell.sharedModel.getSource()])),
    results: JSON.stringify(cells.map((cell) => [cell.executionCount, cell.outputs?.length])),
  };
}

export class Saver {
  // Why saving has stopped, if it has: "elsewhere" or "failed". A save by hand starts it again.
  trouble = null;
  #panel;
  #contents;
  #saved;
  #ran = false; // whether results have changed since the last save, even if they changed back
  #timer = null;
  #queue = Promise.resolve();
  #saveAtOnce;

  constructor(app, panel) {
    this.#panel = panel;
    this.#contents = app.serviceManager.contents;
    this.#saved = snapshot(panel);
    panel.model.contentChanged.connect(() => this.#look());
    panel.model.stateChanged.connect(() => this.#look());
    // Ctrl-S waits its turn too. A save that overlaps another takes it for a change on disk.
    this.#saveAtOnce = panel.context.save.bind(panel.context);
    panel.context.save = () => this.#inTurn(this.#saveAtOnce);
    this.#followSaves();
    this.#look();
  }

  // Save now, if anything has changed.
  save() {
    return this.#inTurn(() => this.#write()).catch(() => (this.trouble ??= "failed"));
  }

  // Save until what has been typed is stored, or saving has stopped.
  async saveEdits() {
    await this.#queue;
    while (!this.#panel.isDisposed && !this.trouble && this.#edited()) {
      this.#look();
      await this.save();
    }
  }

  #inTurn(job) {
    const done = this.#queue.then(job);
    this.#queue = done.catch(() => {});
    return done;
  }

  // Take up what another tab has saved, unless there is work here that this would replace.
  // It takes its turn with the saves, for which a notebook half read in would look like an edit.
  catchUp() {
    return this.#inTurn(() => this.#readAgain());
  }

  async #readAgain() {
    if (this.#panel.model.dirty || hasWork(this.#panel) || !(await this.#savedElsewhere())) return;
    await this.#panel.context.revert();
    this.#saved = snapshot(this.#panel);
    this.#ran = false;
    this.#look();
  }

  #followSaves() {
    let saving;
    this.#panel.context.saveState.connect((_, state) => {
      if (state === "started") saving = snapshot(this.#panel);
      if (state !== "completed") return;
      this.#saved = saving;
      this.#ran = false;
      this.trouble = null;
      this.#look();
    });
  }

  #edited() {
    return snapshot(this.#panel).text !== this.#saved.text;
  }

  #look() {
    if (this.#panel.isDisposed) return;
    const { text, results } = snapshot(this.#panel);
    this.#ran ||= results !== this.#saved.results;
    this.#panel.model.dirty = this.#ran || text !== this.#saved.text;
    if (this.#panel.model.dirty && !this.trouble) this.#timer ??= setTimeout(() => this.#whenDue(), DELAY);
  }

  #whenDue() {
    this.#timer = null;
    if (this.#panel.isDisposed || this.trouble) return;
    // Results are large, so they wait for the end of the run.
    if (this.#edited() || !hasWork(this.#panel)) this.save();
    else this.#look();
  }

  async #savedElsewhere() {
    const { path, contentsModel } = this.#panel.context;
    const stored = await this.#contents.get(path, { content: false });
    return new Date(stored.last_modified) > new Date(contentsModel.last_modified);
  }

  async #write() {
    if (this.#panel.isDisposed || !this.#panel.model.dirty) return;
    this.trouble = (await this.#savedElsewhere()) ? "elsewhere" : null;
    if (!this.trouble) await this.#saveAtOnce();
  }
}
