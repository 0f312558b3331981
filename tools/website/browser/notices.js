// What the banner says about a notebook's Python, and about the saving of its work.
import { isSet } from "./editions.js";
import { saveBeside } from "./files.js";
import { BOOK } from "./links.js";
import { hasWork, host } from "./python.js";

const PATIENCE = 120_000; // milliseconds, several times a usual start
const OTHER_WAYS = { "Other ways to run it": () => open(`${BOOK}book/run.html`) };

function whileStarting(panel, start, interrupted) {
  if (Date.now() - start.began > PATIENCE) {
    return { text: `Python is slow to start. The connection to ${host()} may be slow or blocked.`, buttons: OTHER_WAYS };
  }
  if (hasWork(panel) && !interrupted) return { text: "Python is starting, which can take a minute. Your cells will then run." };
  const next = isSet(panel) ? "run the cells in order" : "choose Run > Run All Cells to bring the figures to life";
  return { text: `Please wait while Python starts, which can take a minute. Then ${next}.` };
}

export function aboutPython(app, panel, { start, interrupted, ranAll, lasts }) {
  const session = panel.sessionContext;
  const restart = () => session.restartKernel();
  if (start.state === "off") {
    return {
      text: "Python is shut down, so no cell can run.",
      buttons: { "Start Python": () => session.changeKernel({ name: "python" }) },
    };
  }
  if (start.state === "failed") {
    return {
      text: `Python could not be fetched from ${host()}, so no cell can run. Check your connection or blocker. You can still read the notebook.`,
      buttons: { "Try again": restart, ...OTHER_WAYS },
    };
  }
  if (start.state === "starting") return whileStarting(panel, start, interrupted);
  if (interrupted) {
    return {
      text: "In a browser, Interrupt cannot stop a cell that is running. Restart Kernel will. Your text is safe, but you will need to run the cells again.",
      buttons: { "Restart Kernel": restart },
    };
  }
  if (isSet(panel)) {
    const kept = lasts ? " Your work is kept only in this browser: File > Download gives you a copy." : "";
    return { text: `Python is ready. Run each cell with Shift-Enter, the folded one first.${kept}` };
  }
  if (ranAll) return null;
  return {
    text: "Python is ready. Run the cells to bring the figures to life.",
    buttons: { "Run All Cells": () => app.commands.execute("notebook:run-all-cells") },
  };
}

async function keepInCopy(app, panel) {
  const path = await saveBeside(app.serviceManager.contents, panel.context.path, "your copy", panel.model.toJSON());
  await app.commands.execute("docmanager:open", { path });
  panel.dispose();
}

export function aboutSaving(app, panel, { lasts, trouble }) {
  const download = { Download: () => app.commands.execute("docmanager:download") };
  if (!lasts) {
    return {
      text: "This browser blocks the site's storage, so nothing will be kept when you reload or leave. Download your work first.",
      buttons: download,
    };
  }
  if (trouble === "elsewhere") {
    return {
      text: "This notebook was changed in another tab, so your changes here are not being saved.",
      buttons: { "Keep them in a copy": () => keepInCopy(app, panel), ...download },
    };
  }
  if (!trouble) return null;
  return {
    text: "Your changes could not be saved. The browser's storage may be full. Ctrl-S tries again.",
    buttons: download,
  };
}

// Python reaches the reader's files through a service worker, which needs HTTPS or localhost.
export function aboutFiles() {
  if (navigator.serviceWorker) return null;
  const cause = isSecureContext ? "this browser allows no service worker" : "this site is served over plain HTTP, not HTTPS";
  return { text: `Cells can run here, but Python cannot see uploaded files or add to the file list, because ${cause}.` };
}
