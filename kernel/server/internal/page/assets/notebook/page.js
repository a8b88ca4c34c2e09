// Opens a notebook, and wires its parts together.

import { Assist } from "../editor/assist.js";
import { acceptUploads } from "../files/actions.js";
import { request } from "../lib/api.js";
import { Notices, toast } from "../lib/dialogs.js";
import { button, h } from "../lib/dom.js";
import { contentsURL, dirName, openLink } from "../lib/paths.js";
import { lasting, thisTab } from "../lib/storage.js";
import { Cells } from "./cells.js";
import { commands } from "./commands.js";
import { Connection } from "./connection.js";
import { listenForKeys } from "./keyboard.js";
import { Notebook } from "./model.js";
import { Panel } from "./panel.js";
import { Runner } from "./runner.js";
import { isEarlier } from "./runs.js";
import { Saver } from "./saver.js";
import { Sources } from "./sources.js";
import { Toolbar } from "./toolbar.js";
import { modelOf, Widgets } from "./widgets.js";

/**
 * @typedef {object} Parts
 * @property {Notebook} notebook
 * @property {Saver} saver
 * @property {Connection} kernel
 * @property {Runner} runner
 * @property {Widgets} widgets
 * @property {Cells} cells
 * @property {Panel} panel
 * @property {Notices} notices
 * @property {() => void} chooseUploads
 */

/** @param {import("../lib/api.js").About} about @param {string} path */
export async function showNotebook(about, path) {
  const { data, etag } = await request("GET", `${contentsURL(path)}?type=notebook`);
  const notebook = new Notebook(data.content);
  const saver = new Saver(notebook, path, etag, about.id);
  const dir = () => dirName(saver.path);
  const kernel = new Connection(() => saver.path, notebook.rest.metadata.walkbook);
  const runner = new Runner(notebook, kernel);
  const widgets = new Widgets(kernel);
  const cells = new Cells({ notebook, runner, widgets, dir, sources: new Sources(kernel), assist: new Assist(kernel) });
  const panel = new Panel(notebook, cells, kernel);
  const parts = { notebook, saver, kernel, runner, widgets, cells, panel, notices: new Notices(), chooseUploads: acceptUploads(dir) };
  const all = commands(parts);
  const toolbar = new Toolbar(about, parts, all);

  cells.onDrawn = () => toolbar.update();
  widgets.onModels = () => cells.redraw(notebook.cells.filter((cell) => cell.outputs?.some(modelOf)));
  cells.onSelect = () => toolbar.followSelection();
  cells.element.classList.toggle("numbered", Boolean(lasting.get("numbers")));
  watchSaving(parts);
  watchKernel(parts);
  const restorePlace = keepPlace(parts);
  kernel.start();
  toolbar.update();
  await cells.drawAll();

  const append = (/** @type {string} */ type) => () => cells.insert(notebook.cells.length, type).edit();
  document.body.prepend(
    h("header.top", {}, toolbar.element, parts.notices.element),
    h("div.workspace", {},
      h("main.notebook", {}, cells.element,
        h("div.append", {}, button({ icon: "plus", label: "Code" }, append("code")), button({ icon: "text", label: "Text" }, append("markdown")))),
      panel.element));
  panel.showContents();
  listenForKeys(all, cells, notebook);
  restorePlace();

  const language = notebook.rest.metadata.kernelspec?.language ?? notebook.rest.metadata.language_info?.name ?? "go";
  if (String(language).toLowerCase() !== "go") parts.notices.show("language", `This notebook is written in ${language}. Walkbook runs only Go.`);
}

/** @param {Parts} parts */
function watchSaving({ saver, runner, cells, notices }) {
  let path = saver.path;
  saver.isRunning = (cell) => runner.isRunning(cell);
  saver.bookmark = () => runner.bookmark;
  saver.onConflict = () => notices.show("conflict", "A cell was also changed somewhere else. Both versions are kept; the other one is tagged “conflict”.");
  saver.onState = () => {
    if (saver.path !== path) history.replaceState(null, "", openLink((path = saver.path)));
    if (saver.gone) notices.show("save", "This notebook's file has been moved or deleted.", { label: "Save it here again", run: () => saver.recreate() });
    else if (saver.problem) notices.show("save", `Not saved yet; this browser keeps your edits meanwhile. ${saver.problem}`);
    else notices.hide("save");
    cells.redraw();
  };
}

/** @param {Parts} parts */
function watchKernel({ notebook, kernel, runner, widgets, cells, panel, notices }) {
  let wasOffline = false;
  kernel.onState = () => {
    const { state, problem } = kernel;
    if (state === "stopped") {
      runner.abandon();
      panel.showVariables();
    }
    if (!problem) notices.hide("kernel");
    else notices.show("kernel", problem, state === "stopped" ? { label: "Start a kernel", run: () => kernel.start() } : undefined);
    if (wasOffline && state !== "offline") cells.drawAll();
    wasOffline = state === "offline";
    cells.redraw();
  };
  runner.onJobs = () => cells.redraw();
  runner.onSettled = () => panel.showVariables();
  let pause = 0;
  widgets.onSettled = () => {
    clearTimeout(pause);
    pause = setTimeout(() => panel.showVariables(), 300); // not between the frames of a drag
  };
  runner.onTrouble = (text) => notices.show("trouble", text);
  runner.onFailure = (cell) => {
    const { ename, evalue = "" } = cell.outputs?.at(-1) ?? {};
    const upToHere = notebook.cells.slice(0, notebook.cells.indexOf(cell) + 1);
    if (evalue.includes("undefined") && upToHere.some((above) => isEarlier(above, runner.life))) {
      toast("Some cells above have not run in this kernel.", { action: { label: "Run all to here", run: () => runner.run(upToHere) } });
    }
    // A failure that stops other cells is brought into view, unless the user is writing or stopped it.
    if (runner.jobs.size && ename !== "Interrupted" && !document.activeElement?.matches("textarea, input")) {
      requestAnimationFrame(() => cells.select(notebook.find(cell.id)));
    }
  };
  setInterval(() => runner.jobs.size && cells.redraw(), 500); // the running cell's clock
}

/**
 * Remembers the scroll, the caret and the queue when the page unloads. Returns a function that brings the first two back.
 * @param {Parts} parts
 */
function keepPlace({ notebook, saver, runner, cells }) {
  history.scrollRestoration = "manual";
  addEventListener("pagehide", () => {
    const top = notebook.cells.find((cell) => cells.view(cell).element.getBoundingClientRect().bottom > 60);
    const { cell, editor } = cells.current;
    thisTab.set(`place:${saver.path}`, {
      top: top?.id,
      offset: top && cells.view(top).element.getBoundingClientRect().top,
      current: cell.id,
      caret: editor?.input === document.activeElement ? editor.state.start : undefined,
      jobs: [...runner.jobs].map(([id, { cellId }]) => [id, { cellId }]),
    });
  });
  const place = thisTab.get(`place:${saver.path}`);
  runner.jobs = new Map(place?.jobs);
  return () => {
    cells.select(notebook.find(place?.current) ?? notebook.cells[0], { scroll: false });
    if (place?.caret !== undefined || (notebook.cells.length === 1 && !notebook.cells[0].source)) cells.current.edit(place?.caret);
    const top = notebook.find(place?.top);
    if (top) scrollBy(0, cells.view(top).element.getBoundingClientRect().top - place.offset);
  };
}
