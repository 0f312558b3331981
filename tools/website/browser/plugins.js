// What must be in place before a notebook opens. lite.py turns off the plugins that these replace.
import { addDownloads } from "./download.js";
import { bringEarlierWork } from "./migration.js";
import { readingOf } from "./reading.js";

async function migration() {
  return { id: "vlmcsim:migration", autoStart: true, activate: bringEarlierWork };
}

async function download(shared) {
  const { IFileBrowserFactory } = await shared("@jupyterlab/filebrowser");
  const { IMainMenu } = await shared("@jupyterlab/mainmenu");
  const { ICommandPalette } = await shared("@jupyterlab/apputils");
  return {
    id: "vlmcsim:download",
    autoStart: true,
    requires: [IFileBrowserFactory, IMainMenu, ICommandPalette],
    activate: addDownloads,
  };
}

async function cellExecutor(shared) {
  const { INotebookCellExecutor, runCell } = await shared("@jupyterlab/notebook");

  async function runWhenReady(app, options) {
    const panel = [...app.shell.widgets("main")].find((widget) => widget.model === options.notebook);
    const reading = readingOf(app, panel);
    if (reading && options.cell.model.type === "code") {
      const mayRun = await reading.gate.admit(options.cell, options.sessionDialogs);
      if (!mayRun) return false;
    }
    return runCell(options);
  }

  return {
    id: "vlmcsim:cell-executor",
    autoStart: true,
    provides: INotebookCellExecutor,
    activate: (app) => ({ runCell: (options) => runWhenReady(app, options) }),
  };
}

// One that cannot be made leaves the others in place.
export async function makePlugins(shared) {
  const attempts = [migration, download, cellExecutor].map((make) => make(shared).catch(console.error));
  return (await Promise.all(attempts)).filter(Boolean);
}
