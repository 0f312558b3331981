// The book's additions to JupyterLite. This joins the other scripts to the application.
import { Banner } from "./banner.js";
import { exists } from "./files.js";
import { followHeadings, leadToPages, pause } from "./links.js";
import { aboutEarlierWork } from "./migration.js";
import { keepPlace } from "./place.js";
import { readingOf } from "./reading.js";
import { storageLasts } from "./saving.js";

const RUN = /^(notebook|runmenu):(restart-(and-)?)?run/;
const RUN_ALL = "notebook:run-all-cells"; // the menu and a restart call this in turn
const INTERRUPT = /^(notebook:interrupt-kernel|kernelmenu:interrupt)$/;
const NARROW = matchMedia("(max-width: 760px)");
const TICK = 200; // milliseconds between looks at the application

while (!window.jupyterapp) await pause(100);
const app = window.jupyterapp;
await app.started;
const { contents } = app.serviceManager;
const lasts = await storageLasts(app).catch(() => true);
const banner = new Banner(app);

const current = () => readingOf(app, app.shell.currentWidget);

// JupyterLite takes the notebook out of the address, where a reload or a bookmark needs it.
function keepInAddress(path) {
  const address = new URL(location);
  if (address.searchParams.get("path") === path) return;
  if (path) address.searchParams.set("path", path);
  else address.searchParams.delete("path");
  history.replaceState(history.state, "", address.href.replaceAll("%2F", "/"));
}

contents.fileChanged.connect(async (_, { type }) => {
  const path = new URL(location).searchParams.get("path");
  if (type === "delete" && path && !(await exists(contents, path))) keepInAddress(null);
});

// On a phone there is room for the list of files or for a notebook, not for both.
function makeRoom() {
  if (!NARROW.matches) return;
  app.shell.collapseLeft();
  if (app.shell.isSideTabBarVisible("right")) app.shell.toggleSideTabBarVisibility("right");
}

app.commands.commandExecuted.connect(async (_, { id, result }) => {
  if (RUN.test(id)) current()?.run();
  if (id === RUN_ALL) current()?.runAll(result);
  if (INTERRUPT.test(id)) current()?.interrupt();
  if (id === "docmanager:show-in-file-browser") result.then(makeRoom);
});

document.addEventListener("visibilitychange", () => (document.hidden ? current()?.saver.save() : current()?.resume()));
addEventListener("focus", () => current()?.resume());

// A notebook becomes current when it takes the focus, which now and then it fails to do as it opens.
function ensureCurrent() {
  if (app.shell.currentWidget) return;
  const shown = [...app.shell.widgets("main")].find((widget) => widget.isVisible);
  if (shown) app.shell.activateById(shown.id);
}

let inFront = null;
const dismissedWithNoNotebook = new Set();

async function look() {
  ensureCurrent();
  for (const widget of app.shell.widgets("main")) readingOf(app, widget);
  const path = app.shell.currentWidget?.context?.path;
  if (path) keepInAddress(path);
  const reading = current();
  if (reading && reading !== inFront) {
    makeRoom();
    reading.resume();
  }
  inFront = reading;
  const notices = [aboutEarlierWork(), ...(reading ? await reading.notices(lasts) : [])];
  banner.show(notices.filter(Boolean), reading?.dismissed ?? dismissedWithNoNotebook);
}

setInterval(look, TICK);

// These come last, so that a failure in one cannot silence the banner.
followHeadings(app);
leadToPages();
keepPlace(app);
