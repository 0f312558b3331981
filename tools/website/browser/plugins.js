// What must be in place before a notebook opens. lite.py turns off the plugins that these replace.
import { addDownloads } from "./download.js";
import { bringEarlierWork } from "./migration.js";
import { readingOf } from "./reading.js";

export async function makePlugins(shared) {
  const { INotebookCellExecutor, runCell } = await shared("@jupyterlab/notebook");
  const { IFileBrowserFactory } = await shared("@jupyterlab/filebrowser");
  const { IMainMenu } = await shared("@jupyterlab/mainmenu");
  const { ICommandPalette } = await shared("@jupyterlab/apputils");

  async function runWhenReady(app, options) {
    const panel = [...app.shell.widgets("main")].find((widget) => widget.model === options.notebook);
    const reading = readingOf(app, panel);
    if (reading && options.cell.model.type === "code") {
      const mayRun = await reading.gate.admit(options.cell, options.sessionDialogs);
      if (!mayRun) return false;
    }
    return runCell(options);
  }

  return [
    { id: "vlmcsim:migration", autoStart: true, activate: bringEarlierWork },
    {
      id: "vlmcsim:download",
      autoStart: true,
      requires: [IFileBrowserFactory, IMainMenu, ICommandPalette],
      activate: addDownloads,
    },
    {
      id: "vlmcsim:cell-executor",
      autoStart: true,
      provides: INotebookCellExecutor,
      activate: (app) => ({ runCell: (options) => runWhenReady(app, options) }),
    },
  ];
}
