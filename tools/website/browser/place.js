// After a reload, a notebook opens at the cell that was at the top of the screen.
import { holdInView } from "./links.js";

const KEY = "vlmcsim place";
const SLIVER = 20; // pixels of a cell that do not count as having it in view

function topCell(notebook) {
  const top = notebook.node.getBoundingClientRect().top + SLIVER;
  return notebook.widgets.findIndex((cell) => cell.node.getBoundingClientRect().bottom > top);
}

// This tab's storage, unless the browser blocks it.
function storage() {
  try {
    return sessionStorage;
  } catch {
    return null;
  }
}

// The place that a notebook has yet to return to, if any.
function placeOf(panel) {
  const place = JSON.parse(storage()?.getItem(KEY) ?? "{}");
  return place.path === panel.context.path ? place : null;
}

export function keepPlace(app) {
  addEventListener("pagehide", () => {
    const panel = app.shell.currentWidget;
    if (!panel?.model?.cells) return;
    if (placeOf(panel)) return; // it is still on its way there, so the screen shows some earlier cell
    storage()?.setItem(KEY, JSON.stringify({ path: panel.context.path, index: topCell(panel.content) }));
  });
}

export async function returnToPlace(panel) {
  const place = placeOf(panel);
  if (!place) return;
  const cell = panel.content.widgets[place.index];
  if (place.index > 0 && cell) {
    panel.content.activeCellIndex = place.index;
    await holdInView(panel, cell);
  }
  storage().removeItem(KEY);
}
