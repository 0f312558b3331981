// One open notebook, and what there is to say about it.
import { aboutOtherWork, originalOf, storedCopies } from "./copies.js";
import { published, update } from "./editions.js";
import { Gate } from "./gate.js";
import { aboutFiles, aboutPython, aboutSaving } from "./notices.js";
import { returnToPlace } from "./place.js";
import { hasWork, latestStart } from "./python.js";
import { Saver } from "./saving.js";
import { aboutCopies } from "./sets.js";

const couldNotAsk = (error) => ({ text: `The site could not be asked for a newer copy (${error.message}).` });

class Reading {
  dismissed = new Set();
  #app;
  #edition = null;
  #copies = null;
  #otherWork = null;
  #start = null;
  #interruptedOn = null; // the start of Python on which waiting cells were cancelled
  #runsOfAll = 0; // how many are under way
  #ranAllOn = null; // the start of Python on which the last one succeeded

  constructor(app, panel) {
    this.#app = app;
    this.panel = panel;
    this.saver = new Saver(app, panel);
    this.gate = new Gate(app, panel, this.saver);
    this.updated = update(app, panel).catch(couldNotAsk).then((notice) => (this.#edition = notice));
    this.updated.then(() => returnToPlace(panel));
  }

  // The reader has turned to this notebook, and may have worked elsewhere meanwhile.
  async resume() {
    await this.updated;
    await this.saver.catchUp();
    this.#copies = await aboutCopies(this.#app, this.panel).catch(() => this.#copies);
    this.#otherWork = await this.#findOtherWork().catch(() => this.#otherWork);
  }

  async #findOtherWork() {
    const original = originalOf(this.panel);
    const isOfTheBook = this.panel.model.getMetadata("vlmcsim") || (await published(original));
    if (!isOfTheBook) return null;
    const copies = await storedCopies(this.#app.serviceManager.contents, original);
    return aboutOtherWork(this.#app, this.panel, copies, (this.#copies ?? this.#edition)?.leadsTo);
  }

  run() {
    this.#interruptedOn = null;
    this.saver.save();
  }

  interrupt() {
    this.gate.cancel();
    this.#interruptedOn = this.#start;
    this.saver.save();
  }

  // Running a cell unfolds its output. After a whole run, fold again what the book folds.
  async runAll(run) {
    this.#runsOfAll++;
    const succeeded = await run.catch(() => false);
    this.#runsOfAll--;
    if (succeeded) this.#ranAllOn = this.#start;
    for (const cell of this.panel.content.widgets) {
      const failed = cell.model.outputs?.toJSON().some((output) => output.output_type === "error");
      if (cell.model.getMetadata("tags")?.includes("hide-cell") && !failed) cell.outputHidden = true;
    }
  }

  async #aboutPython(lasts) {
    const start = (this.#start = await latestStart(this.#app, this.panel));
    const interrupted = this.#interruptedOn === start && hasWork(this.panel);
    const ranAll = this.#runsOfAll > 0 || this.#ranAllOn === start;
    return aboutPython(this.#app, this.panel, { start, interrupted, ranAll, lasts });
  }

  async notices(lasts) {
    return [
      aboutSaving(this.#app, this.panel, { lasts, trouble: this.saver.trouble }),
      this.#copies ?? this.#edition,
      this.#otherWork,
      aboutFiles(),
      await this.#aboutPython(lasts).catch(() => null),
    ];
  }
}

// Two views of one notebook share its context, and so its reading.
const readings = new WeakMap();

export function readingOf(app, panel) {
  if (!panel?.model?.cells || !panel.context?.isReady) return null;
  if (readings.get(panel.context)?.panel.isDisposed ?? true) readings.set(panel.context, new Reading(app, panel));
  return readings.get(panel.context);
}
